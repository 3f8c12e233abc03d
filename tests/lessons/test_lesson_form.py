"""The lessons read as one book: the same parts, numbered alike, and citing what exists."""

import copy
import importlib.util
import re
from pathlib import Path

import nbformat
import pytest
from lesson_text import Lesson, count_words

from arraycourse import material
from arraycourse.deck import NUMBERED_FORMULA, deck_of, shown_cells, slide_type
from arraylib import explore

ROOT = Path(__file__).parents[2]
LESSONS = material.notebooks("notebooks")
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem[:2])
HEADING = re.compile(r"^(##+) (.*)", re.M)
CODE_BLOCK = re.compile(r"```python\n(.*?)```", re.S)


def cells_of(path):
    return nbformat.read(path, 4).cells


def text_of(path):
    text = "\n\n".join(cell.source for cell in cells_of(path) if cell.cell_type == "markdown")
    return CODE_BLOCK.sub("", text)


def is_code_in_view(cell):
    return cell.cell_type == "code" and not cell.metadata.get("jupyter", {}).get("source_hidden")


def counted(path, count):
    return [f"{int(path.name[:2])}.{k}" for k in range(1, count + 1)]


def test_there_are_twenty_lessons_and_they_use_every_explorer():
    assert [path.name[:2] for path in LESSONS] == [f"{number:02d}" for number in range(20)]
    sources = "".join(cell.source for path in LESSONS for cell in cells_of(path))
    assert set(re.findall(r"explore\.(\w+)", sources)) == set(explore.__all__)


@each_lesson
def test_a_lesson_has_its_parts(path):
    text = text_of(path)
    objectives = text.partition("## After this lesson you can")[2].partition("**You need**")[0]
    assert len(re.findall(r"^\d\. ", objectives, re.M)) in (3, 4)
    for part in ("### Worked example", "**Further reading.**", "glossary.md)", "formulas.md"):
        assert part in text
    assert 2000 <= Lesson(path.stem).words_of_prose() <= 3400


@each_lesson
def test_sections_are_numbered_and_each_opens_with_words(path):
    headings = HEADING.findall(text_of(path))
    first, *sections, last = [title for level, title in headings if level == "##"]
    assert (first, last) == ("After this lesson you can", "Worth remembering")
    assert [title.split()[0] for title in sections] == counted(path, len(sections))
    assert 6 <= len(sections) <= 10
    assert len(set(headings)) == len(headings)
    for _, title in headings:
        # JupyterLab follows no link to a heading that needs quoting, or has an equals sign.
        assert re.fullmatch(r"[\w ,.:'-]+", title, re.ASCII) and "Predict" not in title, title
    for cell in cells_of(path):
        opening, _, rest = cell.source.partition("\n")
        if cell.cell_type == "markdown":
            assert not rest.partition("</details>")[2], "Lab leaves no space after an answer."
            assert not HEADING.search(CODE_BLOCK.sub("", rest)), "A heading begins its cell."
            if HEADING.match(opening) and last not in opening:
                assert count_words(rest.partition("$$")[0]) >= 6, f"No words under {opening}"


@each_lesson
def test_boxed_results_are_numbered_and_listed_at_the_close(path):
    body, _, close = text_of(path).partition("## Worth remembering")
    formulas = NUMBERED_FORMULA.findall(body)
    assert [number for _, number in formulas] == counted(path, body.count(r"\boxed"))
    assert all(r"\boxed" in formula for formula, _ in formulas)
    listed = " ".join(re.findall(r"^\| (\(.*?) \|", close, re.M))
    assert {number for _, number in formulas} == set(re.findall(r"\d+\.\d+", listed))
    rows = re.findall(r"^\|(?! Number \||:).*", close, re.M)
    assert all(row.startswith("| (") and row.count("|") == 4 for row in rows)


@each_lesson
def test_little_code_is_in_view(path):
    in_view = []
    for cell in cells_of(path):
        if cell.cell_type == "code":
            assert not re.search(r"\b(left|right)=|\bstep\(", cell.source)
            if is_code_in_view(cell):
                in_view += filter(None, cell.source.splitlines())
            else:
                assert re.match(r"# (Derivation|Figure|Table|Check): ", cell.source)
    assert len(in_view) <= 52


@each_lesson
def test_the_code_in_view_needs_no_folded_cell_and_each_turn_has_an_answer_that_runs(path):
    cells, names, turns = cells_of(path), {}, 0
    for index, cell in enumerate(cells):
        if is_code_in_view(cell):
            exec(cell.source, names)
        elif "**Your turn.**" in cell.source:
            assert any(map(is_code_in_view, cells[index - 2 : index]))
            (answer,) = CODE_BLOCK.findall(cell.source.partition("<details>")[2])
            exec(answer, copy.copy(names))
            turns += 1
    assert turns
    if "01" <= path.name[:2] <= "06":
        assert sum("sp." in cell.source for cell in cells if is_code_in_view(cell)) >= 2


@each_lesson
def test_each_explorer_follows_a_prediction_with_a_picture_and_an_answer(path):
    cells, asked = cells_of(path), False
    for index, cell in enumerate(cells):
        if "**Predict first.**" in cell.source and slide_type(cell) != "skip":
            situation, vote = cells[index + 1 : index + 3]
            assert "image/png" in situation.outputs[0].data
            options = re.findall(r"^- \*\*([A-Z])\.\*\*", vote.source, re.M)
            assert options in (list("AB"), list("ABC"), list("ABCD"))
            assert re.search(r"</summary>\s+\*\*(\w)", vote.source)[1] in options
            asked = True
        elif cell.cell_type == "code" and "explore." in cell.source:
            assert asked, cell.source
            asked = False


@each_lesson
def test_each_slide_has_a_title_and_about_forty_words_at_most(path):
    slides = []
    for cell in shown_cells(deck_of(nbformat.read(path, 4))):
        if slide_type(cell) == "slide":
            assert cell.cell_type == "markdown" and cell.source.startswith("#"), cell.source
            slides.append("")
        if cell.cell_type == "markdown":
            slides[-1] += f"{cell.source}\n"
    for slide in slides:
        assert count_words(re.sub("<details>.*</details>", "", slide, flags=re.S)) <= 44, slide


@each_lesson
def test_every_quoted_result_is_read_by_a_test(path):
    tests = Path(__file__).parent / f"claims/test_lesson_{path.name[:2]}.py"
    unread = list(Lesson(path.stem).unread_numbers(tests))
    assert not unread, "\n".join(unread)


@pytest.fixture(scope="module")
def book():
    """The headings of each lesson, by its file's name, and the numbers of all results."""
    texts = {path.name: text_of(path) for path in LESSONS}
    headings = {name: [h for _, h in HEADING.findall(text)] for name, text in texts.items()}
    return headings, {number for _, number in NUMBERED_FORMULA.findall("".join(texts.values()))}


@pytest.mark.parametrize(
    "path",
    [*LESSONS, *material.notebooks("solutions")],
    ids=lambda path: f"{path.parent.name}-{path.name[:2]}",
)
def test_what_is_cited_exists_and_a_link_opens_the_section_that_it_names(path, book):
    headings, results = book
    text = text_of(path)
    prose = re.sub(r"\$\$.*?\$\$|\$.*?\$|`.*?`", "", text, flags=re.S)
    assert set(re.findall(r"\((\d+\.\d+)\)", prose)) <= results
    sections = {title.split()[0] for titles in headings.values() for title in titles}
    assert set(re.findall(r"[Ss]ection (\d+\.\d+)", prose)) <= sections
    links = re.findall(r"\[([^][]+)\]\(((?!http)[^)#]*)#?([^)]*)\)", prose)
    assert links
    for words, file, anchor in links:
        target = path.parent / file if file else path
        assert target.is_file(), file
        if anchor and target.suffix == ".ipynb":
            (title,) = (h for h in headings[target.name] if h.replace(" ", "-") == anchor)
            assert words in (title, title.partition(":")[0]) or (
                words.lower() == f"section {title.split()[0]}"
            )


def test_the_formula_sheet_is_that_of_the_lessons():
    spec = importlib.util.spec_from_file_location("tool", ROOT / "tools/formula_sheet.py")
    tool = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(tool)
    written = tool.SHEET.read_text(encoding="utf-8")
    assert written == tool.formula_sheet(), "Run `python tools/formula_sheet.py`."
