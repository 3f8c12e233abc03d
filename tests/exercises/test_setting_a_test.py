"""`compose`, `release --no-hints` and `paper`, from the choice of questions to the marks."""

import csv
import html
import re

import nbformat
import pytest
from lab_browser import chromium, new_page
from nbformat import v4

from arraycourse import cli, material
from arraycourse.compose.assemble import assemble
from arraycourse.compose.sheets import choose
from arraycourse.errors import CourseError
from arraycourse.export.sheet import questions_and_hints
from arraycourse.paper.answers import answer_text
from arraycourse.paper.students import read_students
from arraycourse.release import student_copy
from arraycourse.release.copy import proved

text, code = v4.new_markdown_cell, v4.new_code_cell
FROZEN = material.folder("solutions") / "earlier" / "second-edition"
PIXEL = (
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)
CLASS = (
    "No.,Name,Student ID\n1,Student <b>Ä,20260001\n2,Student B,20260002\n3,Student C,020260003\n"
)


def frozen(choice):
    number, _, questions = choice.partition(":")
    return f"{next(FROZEN.glob(f'{number}_*'))}:{questions}"


def composed(*choices):
    return assemble(choose(choices), "test", "Test")


def all_text(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


def line_sheet(axis="z", spacing=0.5, more=""):
    """Every such sheet has the same ids, variables and names of lists."""
    test = 'check.number("length", "x = count * %s", given=check.given("line"))'
    prompt = text(
        "## 4. Length\n\n*2 points*\n\n"
        f"{{{{count}}}} elements, {spacing} apart. Set `length`.{more}",
        attachments={"a line.png": {"image/png": PIXEL}},
    )
    cells = [
        text(f"# Lines\n\nFor [lesson 5](../notebooks/05.ipynb). All lie along ${axis}$."),
        code('student_number = ""'),
        code("from arraylib import check"),
        code(f"spacing = {spacing}"),
        prompt,
        code('given = check.given("line", count=[9, 5, 6, 7, 11, 12, 13])'),
        code("### BEGIN SOLUTION\nlength = given.count * spacing\n### END SOLUTION"),
        code(f"### BEGIN HIDDEN TESTS\n{test % spacing}\n### END HIDDEN TESTS"),
        text("<!-- BEGIN MARK SCHEME -->\nMultiply them.\n<!-- END MARK SCHEME -->"),
    ]
    for place, cell in enumerate(cells):
        cell.id = f"cell-{place}"
    return v4.new_notebook(cells=cells)


FIGURE = "\n\n![A line](attachment:a%20line.png)"
HINTS = "\n\n**Hint 1.** Take {{count}} gaps.\n\n**Hint 2.** See [this](../notebooks/05.ipynb#A)."


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")  # so that the commands' own setting is undone
    monkeypatch.chdir(tmp_path)
    nbformat.write(line_sheet("z", 0.5, FIGURE + HINTS), "a.ipynb")
    nbformat.write(line_sheet("x", 0.25), "b.ipynb")
    (tmp_path / "class.csv").write_text(CLASS, "utf-8")
    assert cli.main(["compose", "a.ipynb:4", "b.ipynb", "--out", "mine/test.ipynb"]) == 0
    return tmp_path


def test_answers_worked_from_the_paper_are_in_the_key_and_earn_full_marks(folder):
    assert cli.main(["release", "mine", "--out", "copies", "--no-hints", "--no-keys"]) == 0
    assert cli.main(["paper", "mine/test.ipynb", "--students", "class.csv", "--out", "p"]) == 0
    keys = (folder / "p/key.html").read_text("utf-8").split("<caption>")[1:]
    (folder / "in").mkdir()
    seen = set()
    for number, key in zip(("20260001", "20260002", "020260003"), keys, strict=True):
        page = (folder / f"p/sheets/student-{number}.html").read_text("utf-8")
        assert not re.search(r"Hint|gaps|Multiply|\.ipynb|<b>", page) and PIXEL in page
        lengths = [int(n) * float(d) for n, d in re.findall(r"(\d+) elements, ([\d.]+)", page)]
        assert [float(x) for x in re.findall(r"<strong>([\d.]+)</strong> ± 1%", key)] == lengths
        seen.add(tuple(lengths))
        copy = (folder / "copies/test.ipynb").read_text("utf-8")
        copy = copy.replace(r"number = \"\"", f"number = {int(number)}")
        for name, length in zip(("length", "length_2"), lengths, strict=True):
            copy = copy.replace(f"{name} = ...", f"{name} = {length}")
        (folder / f"in/{number}.ipynb").write_text(copy, "utf-8")
    assert len(seen) == 3
    assert cli.main(["grade", "in", "--solutions", "mine", "--out", "marks"]) == 0
    rows = csv.DictReader((folder / "marks/grades.csv").read_text("utf-8-sig").splitlines())
    assert [(row["status"], row["score"]) for row in rows] == [("ok", "4")] * 3


def test_nothing_of_two_sheets_collides(folder):
    notebook = nbformat.read("mine/test.ipynb", 4)
    ids = [flags.grade_id for cell in notebook.cells if (flags := cell.metadata.get("nbgrader"))]
    assert len(set(ids)) == len(ids)
    assert len({cell.id for cell in notebook.cells}) == len(notebook.cells)
    whole = all_text(notebook)
    assert re.findall(r"Set `(\w+)`", whole) == ["length", "length_2"]
    assert whole.count("student_number") == whole.count("import check") == 1
    assert "**For question 2.**\n\nAll lie along $x$." in whole and "lesson 5" not in whole


def test_questions_are_renumbered_and_keep_their_own_conventions():
    notebook, remarks = composed(*map(frozen, ["07:8", "05:7,1", "01:7", "09:6,5"]))
    numbers = re.findall(r"(?m)^##+ (\w+)\. ", all_text(notebook))
    assert " ".join(numbers) == "1 1a 1b 2 2a 2b 3 4 4a 4b 5 5a 5b 6 6a 6b"
    _, steering, broadside, second, loop, jammer, _ = re.split(r"(?m)^## ", all_text(notebook))
    assert "the $x$ axis" in steering and "and 1a a largest" in steering
    assert "$L = Nd$" in broadside and "that of 2a" in broadside
    assert "as in question 2" in second and "question 1 of sheet 01" in loop
    assert "method of question 6" in jammer and not remarks


def test_the_projects_questions_bring_its_specification_and_its_lists():
    notebook, remarks = composed(frozen("05:1"), frozen("13:7,2"))
    opening = all_text(notebook).partition("\n## ")[0]
    assert "For questions 2 and 3" in opening and "scan range" in opening
    assert "Questions 1 to 6" not in opening and "Questions 3 and 4" in remarks[0]
    notebook, _ = composed(frozen("05:1"), frozen("13:6"))  # The design takes seconds to prove.
    assert set(proved(notebook).trial.tables) == {"test/project", "test/collinear-beamwidth"}


def test_every_question_of_the_course_works_after_those_of_the_other_sheets(monkeypatch):
    # The standard numbers are enough here: releasing the course tries the others.
    monkeypatch.setattr("arraylib.check.versions._MOST_VERSIONS", 1)
    monkeypatch.setattr("arraylib.check.judging._prove_mistakes", lambda *_: None)
    questions = choose([path.stem for path in material.notebooks("solutions")])[::-1]
    trial = proved(assemble(questions, "all", "All")[0]).trial
    assert sum(map(bool, trial.keys.values())) >= len(questions) > 100


@pytest.mark.parametrize(
    ("words", "problem"),
    [(["99:1"], "no sheet '99'"), (["a.ipynb:5"], "a.ipynb:4  Length"), (["a.ipynb:"], "It has"),
     (["c.ipynb:1"], "no notebook"), (["a.ipynb", "a.ipynb:4"], "chosen twice"),
     ([frozen("05:7a")], "parts of a question"), (["b.ipynb"], "may hold your edits"),
     (["b.ipynb", "--out", "mine"], "--out takes")],
)  # fmt: skip
def test_a_bad_choice_is_explained_and_writes_nothing(folder, capsys, words, problem):
    before = (folder / "mine/test.ipynb").read_bytes()
    assert cli.main(["compose", "--out", "mine/test.ipynb", *words]) == 1
    assert problem in capsys.readouterr().err
    assert (folder / "mine/test.ipynb").read_bytes() == before


def test_a_varying_prompt_keeps_its_figure_and_its_hints():
    copy = student_copy(line_sheet(more=FIGURE + HINTS), "x")
    assert "attachment" not in nbformat.writes(copy)
    questions, (hints,) = questions_and_hints(copy)
    assert questions[-1].source.endswith(f"![A line](data:image/png;base64,{PIXEL})")
    assert hints.source.startswith("### 4. Length\n\n1. Take 9 gaps.\n2. See")


@pytest.mark.parametrize("hints", [HINTS, "\n\n**Hint.** Count the gaps.\n\nGive metres."])
def test_a_copy_with_no_hints_has_none_and_loses_nothing_else(hints):
    notebook = line_sheet(more=hints)
    how = text("Run it. If stuck, open the hints. Then save.", metadata={"tags": ["screen-only"]})
    notebook.cells.insert(1, how)
    copy = nbformat.writes(student_copy(notebook, "x", with_hints=False))
    assert not re.search(r"(?i)hint|gaps|\.ipynb", copy)
    assert "For lesson 5." in copy and "Run it. Then save." in copy and "9 elements" in copy
    assert ("Give metres" in copy) == ("Give metres" in hints)


@pytest.mark.parametrize(
    ("table", "column"),
    [("s1001\ns1002\n", None),
     ("Name;Seat;Matrikelnummer\nStudent A;12;s1001\nStudent B;7;s1002\n", None),
     ("Name,Phone,Student number\nStudent A,5550001,s1001\nStudent B,5550002,s1002\n", None),
     ("Student,ID,SIS User ID,Section,Exam (5)\nPoints Possible,,,,10\n"
      '"A, Student",7001,s1001,X,\n"B, Student",7002,s1002,X,\n', None),
     ("Name,Old,New\nStudent A,9001,s1001\nStudent B,9002,s1002\n", "new")],
)  # fmt: skip
def test_the_student_numbers_are_found_in_a_list(tmp_path, table, column):
    (tmp_path / "list.csv").write_text(table, "utf-8")
    students, _ = read_students(tmp_path / "list.csv", column, "")
    assert [student.number for student in students] == ["s1001", "s1002"]


@pytest.mark.parametrize(
    ("table", "problem"),
    [("Name,Old,New\nStudent A,9001,1001\nStudent B,9002,1002\n", "one of 'Old', 'New'"),
     ("Name\nStudent A\nStudent B\n", "Give --column"),
     (CLASS + "4,Student D,\n", "line 5: Student D has no student number"),
     (CLASS + "4,Student D,20260003\n", "line 5: the number 20260003 comes twice")],
)  # fmt: skip
def test_a_list_that_leaves_a_students_number_in_doubt_is_refused(tmp_path, table, problem):
    (tmp_path / "list.csv").write_text(table, "utf-8")
    with pytest.raises(CourseError, match=problem):
        read_students(tmp_path / "list.csv", None, "")


@pytest.mark.parametrize(
    ("fields", "written"),
    [({"expected": {"re": [123456.7]}}, "**123457** ± 1%"),
     ({"expected": {"re": [119]}, "unit": "count", "within": 1e-6}, "**119** exactly"),
     ({"expected": {"re": [-1], "im": [-2]}, "any_sign": True},
      "**−1 − j2** ± 1%, of either sign"),
     ({"expected": {"re": [35]}, "also": [{"re": [145]}], "unit": "deg", "within": 0.5},
      "**35 or 145°** ± 0.5")],
)  # fmt: skip
def test_the_key_says_all_that_passes(fields, written):
    plain = dict.fromkeys(["unit", "within", "any_order", "any_sign", "period"])
    assert answer_text({"kind": "number"} | plain | fields, None) == written


def test_a_paper_replaces_only_its_own_files(folder):
    command = ["paper", "mine/test.ipynb", "--students", "class.csv", "--out"]
    assert cli.main([*command, "p"]) == 0
    (folder / "class.csv").write_text(CLASS.replace("20260002", "20260004"), "utf-8")
    assert cli.main([*command, "p"]) == 0
    assert not (folder / "p/sheets/student-20260002.html").exists()
    (folder / "mine/key.html").write_text("mine", "utf-8")
    assert cli.main([*command, "mine"]) == 1
    assert (folder / "mine/key.html").read_text("utf-8") == "mine"


def test_each_student_begins_a_printed_page_with_no_network(folder):
    assert cli.main(["paper", "mine/test.ipynb", "--students", "class.csv", "--out", "p"]) == 0
    assert "Student <b>Ä" in html.unescape((folder / "p/key.html").read_text("utf-8"))
    with chromium(lean=True) as browser:
        for name, pages in (("all-sheets.html", 3), ("sheets/student-20260002.html", 1)):
            page = new_page(browser)
            page.goto((folder / "p" / name).as_uri())
            page.wait_for_selector("html[data-typeset=done] mjx-container")
            assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == pages
            assert page.outside_requests == []


@pytest.mark.parametrize("flags", [[], ["--no-hints"]])
def test_a_test_may_be_mended_after_handing_out_but_not_a_question(folder, flags):
    assert cli.main(["release", "mine", "--out", "copies", *flags]) == 0
    solution = folder / "mine/test.ipynb"
    for old, new, status in (
        ("x = count", "y = count", ",ok,"),
        ("apart", "long", "other version"),
    ):
        solution.write_text(solution.read_text("utf-8").replace(old, new), "utf-8")
        assert cli.main(["grade", "copies", "--solutions", "mine", "--out", "marks"]) == 0
        assert status in (folder / "marks/grades.csv").read_text("utf-8")
