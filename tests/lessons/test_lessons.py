"""The lessons run, and print what is stored in them."""

import copy
import io
import subprocess
import sys
from base64 import b64encode
from pathlib import Path

import nbformat
import pytest
from PIL import Image

from arraycourse import material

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
