"""A student's saved exercise must check the same in every later release.

Never regenerate format_1_filled_in.ipynb. It holds a key of each kind, each asked with a wrong
answer and then with a right one.
"""

from pathlib import Path

import nbformat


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
