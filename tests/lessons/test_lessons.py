"""The lessons run, print what is stored in them, and keep the course's form."""

import copy
import io
import re
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

import nbformat
import pytest
from PIL import Image

from arraycourse import material
from arraycourse.deck import deck_of, shown_cells, slide_type
from arraylib import explore

LESSONS = material.notebooks("notebooks")
each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def nbval(*paths):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--nbval"]
    options = ["--nbval-current-env", "--nbval-cell-timeout=120", "-p", "nbval_pictures"]
    options += ["--config-file", str(Path(__file__).parents[2] / "pyproject.toml")]
    return subprocess.run(
        [*command, *options, *paths], capture_output=True, encoding="utf-8", errors="replace"
    )


@pytest.mark.timeout(900)
@pytest.mark.parametrize("paths", [LESSONS[:7], LESSONS[7:]], ids=["first half", "second half"])
def test_nbval_finds_the_stored_outputs_current(paths):
    result = nbval(*paths)
    assert result.returncode == 0, f"If intended, run `arraycourse refresh`.\n{result.stdout}"


def test_nbval_notices_a_stale_number_in_a_table_and_a_picture_of_another_size(tmp_path):
    notebook = nbformat.read(LESSONS[0], 4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    table = next(cell for cell in code if "−6.02" in str(cell.outputs))
    shown = table.outputs[0].data
    shown.update({kind: text.replace("−6.02", "−6.03") for kind, text in shown.items()})
    drawn = [cell for cell in code if cell.source.endswith("plot.sketch.coordinates()")]
    current, stale = drawn[0], copy.deepcopy(drawn[0])
    tiny = io.BytesIO()
    Image.new("RGB", (1, 1)).save(tiny, "png")
    stale.id, stale.outputs[0].data["image/png"] = "stale", b64encode(tiny.getvalue()).decode()
    notebook.cells = [code[0], table, current, stale]
    nbformat.write(notebook, tmp_path / "stale.ipynb")
    assert "2 failed, 2 passed" in nbval(tmp_path / "stale.ipynb").stdout


@each_lesson
def test_a_stored_lesson_reads_well_without_a_kernel(path):
    notebook = nbformat.read(path, 4)
    assert path.stat().st_size < 1_000_000
    assert "widgets" not in notebook.metadata
    for cell in notebook.cells:
        assert cell.cell_type != "code" or cell.execution_count
        for output in cell.get("outputs", []):
            assert not any("widget" in kind for kind in output.get("data", {}))
            if "image/png" in output.get("data", {}):
                assert len(output.metadata["image/png"]["alt"]) > 30


@each_lesson
def test_links_lead_somewhere_and_each_explorer_follows_a_prediction(path):
    cells = nbformat.read(path, 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    links = re.findall(r"\]\(([^)]+\.ipynb)\)", text)
    assert links and all((path.parent / link).is_file() for link in links)
    assert "## Worth remembering" in text
    explorers = [i for i, cell in enumerate(cells) if "explore." in cell.source]
    assert explorers
    for index in explorers:
        question, situation, vote, _title = cells[index - 4 : index]
        assert "Predict first" in question.source
        assert "image/png" in situation.outputs[0].data
        options = re.findall(r"^- \*\*([A-Z])\.\*\*", vote.source, re.M)
        assert options in (list("AB"), list("ABC"), list("ABCD"))
        assert re.search(r"</summary>\s+\*\*(\w)", vote.source)[1] in options


@each_lesson
def test_a_lesson_has_its_parts_and_little_code_in_view(path):
    cells = nbformat.read(path, 4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert len(re.findall(r"^\d\. ", cells[1].source + cells[2].source, re.M)) in (3, 4)
    for part in ("**You need**", "## Worked example", "**Further reading.**"):
        assert part in text
    in_view = []
    for cell in cells:
        if cell.cell_type == "code":
            assert not re.search(r"\b(left|right)=|\bstep\(", cell.source)
            if cell.metadata.get("jupyter", {}).get("source_hidden"):
                assert re.match(r"# (Derivation|Figure|Table|Check): ", cell.source)
            else:
                in_view += filter(None, cell.source.splitlines())
    assert len(in_view) <= 45


@each_lesson
def test_each_slide_has_a_title_and_about_forty_words_at_most(path):
    slides = []
    for cell in shown_cells(deck_of(nbformat.read(path, 4))):
        if slide_type(cell) == "slide":
            assert cell.cell_type == "markdown" and cell.source.startswith("#"), cell.source
            slides.append("")
        if cell.cell_type == "markdown":
            slides[-1] += f"{cell.source}\n"
    not_prose = r"^[#|].*?$|<details>.*</details>|\$\$.*?\$\$|\$.*?\$"
    for slide in slides:
        prose = re.sub(not_prose, " ", slide, flags=re.M | re.S)
        assert len(re.findall(r"[A-Za-z][\w'-]*", prose)) <= 44, slide


def test_there_are_nineteen_lessons_and_they_use_every_explorer():
    assert [path.name[:2] for path in LESSONS] == [f"{number:02d}" for number in range(19)]
    used = {
        name for path in LESSONS for name in re.findall(r"explore\.(\w+)", path.read_text("utf-8"))
    }
    assert used == set(explore.__all__)
