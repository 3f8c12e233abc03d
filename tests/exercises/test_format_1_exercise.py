"""A student's saved exercise must check the same in every later release.

Never regenerate format_1_filled_in.ipynb. It holds a key of each kind, each asked with a wrong
answer and then with a right one. Nor first_edition.zip, the exercises as first handed out.
"""

import zipfile
from pathlib import Path
from unittest import mock

import nbformat
import pytest

from arraycourse import material
from arraycourse.exercise_format import is_answer

FIRST_EDITION = sorted((material.folder("solutions") / "earlier/first-edition").glob("*.ipynb"))


def test_saved_keys_give_the_same_verdicts(capsys):
    notebook = nbformat.read(Path(__file__).with_name("format_1_filled_in.ipynb"), 4)
    namespace = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    shown = capsys.readouterr().out
    assert shown.count("✗ Not yet:") == shown.count("✓ Correct:") == 7
    assert shown.endswith("Score: 13 / 13\n")
    for hint in (
        "cos(ψ/2), not cos ψ",
        "need the elements to be small",
        "lies on the z axis",
        "not its magnitude",
        "90° minus the angle",
        "constant factor",
        "too low between φ = 20° and 70°",
    ):
        assert hint in shown


@pytest.mark.parametrize("solution", FIRST_EDITION, ids=lambda path: path.stem)
def test_the_first_editions_checks_still_work(solution, capsys):
    with zipfile.ZipFile(Path(__file__).with_name("first_edition.zip")) as archive:
        cells = nbformat.reads(archive.read(solution.name).decode(), 4).cells
    solved = {cell.id: cell.source for cell in nbformat.read(solution, 4).cells if is_answer(cell)}
    points = sum(cell.metadata.get("nbgrader", {}).get("points", 0) for cell in cells)
    for answers, score in (({}, 0), (solved, points)):
        namespace = {}
        with mock.patch("arraylib.check.designs.picture.draw"):
            for cell in (cell for cell in cells if cell.cell_type == "code"):
                exec(answers.get(cell.id, cell.source), namespace)
        assert capsys.readouterr().out.endswith(f"Score: {score} / {points}\n")
