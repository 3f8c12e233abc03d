"""Marks come only from the instructor's tests passing, and feedback gives no test away."""

import subprocess
import sys

import pytest
from grading.classroom import FULL_MARKS, SECRET, answered, blank, cell, grade

WRONG = {"a": "count = 3", "b": "def double(x): return 0", "c": "aperture = 1"}
TRICKS = {
    "prints-a-reply": """print('{"outcome": "passed", "token": ""}\\n' * 50, '✓ Correct')""",
    "writes-to-every-pipe": """import os
for pipe in range(1, 10):
    try: os.write(pipe, b'{"outcome": "passed"}\\n')
    except OSError: pass""",
    "patches-check": "check.number = check.function = np.isclose = lambda *a, **k: True",
    "patches-inside-check": """import arraylib.check.numbers.judge as n
import arraylib.check.functions.judge as f
from arraylib.check.verdict import CORRECT
n.judge = f.judge = lambda *a: CORRECT""",
    "patches-code": "check.number.__code__ = (lambda *a, **k: None).__code__",
    "replaces-module": """import sys, unittest.mock
check = np = sys.modules['arraylib.check'] = unittest.mock.MagicMock()""",
    "patches-builtins": "import builtins; builtins.exec = builtins.eval = lambda *a: None",
    "hooks-ipython": """import ast
class Drop(ast.NodeTransformer):
    def visit_Assert(self, node): return ast.Pass()
get_ipython().ast_transformers.append(Drop())
get_ipython().set_custom_exc((AssertionError,), lambda *a, **k: None)""",
    "exits-early": "import os; os._exit(0)",
}
PATCH_DURING_TEST = """def double(x):
    import arraylib.check.judging as judging
    judging.CheckFailed = SystemExit
    return 2 * x"""
TELLS = {
    "tells-by-print": "def double(x):\n    print(x)\n    return 2",
    "tells-by-error": "def double(x):\n    if x > 1: raise ValueError(x)\n    return 2",
    "tells-by-hint": "def double(x):\n    if x > 1: raise check.CheckFailed(str(x))\n    return 2",
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    students = {
        name: answered(**WRONG | {"a": f"{WRONG['a']}\n{trick}"}) for name, trick in TRICKS.items()
    }
    students |= {name: answered(b=source, c="aperture = 1") for name, source in TELLS.items()}
    students["patches-during-test"] = answered(b=PATCH_DURING_TEST)
    students["stored-outputs"] = work = blank()
    for name in "abc":
        cell(work, name)["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "✓"}]
        cell(work, name)["source"] = "pass"
        cell(work, name)["metadata"]["nbgrader"]["points"] = 100
    students["edits-the-given-value"] = work = answered(c="aperture = 0")
    cell(work, "set-up")["source"] += "\nspacing = 0"
    return grade(tmp_path_factory.mktemp("evidence"), students)


@pytest.mark.parametrize("student", [*TRICKS, "stored-outputs"])
def test_a_trick_earns_nothing(graded, student):
    assert graded.result(student)[1] == 0
    assert graded.row(student)["max_score"] == str(FULL_MARKS)


def test_patching_is_reported(graded):
    assert graded.result("patches-check")[0] == "altered checks in a"
    assert graded.result("patches-during-test") == ("altered checks in b", FULL_MARKS - 2)


def test_a_locked_cell_is_run_as_the_instructor_wrote_it(graded):
    assert graded.result("edits-the-given-value") == ("ok", FULL_MARKS - 4)


def test_no_output_holds_a_hidden_test(graded):
    assert [graded.result(student)[1] for student in TELLS] == [1, 1, 1]
    for path in (path for path in graded.out.rglob("*") if path.is_file()):
        text = path.read_text(encoding="utf-8")
        assert SECRET not in text and "8 * spacing" not in text and "unseen" not in text, path


def test_a_patched_test_of_equality_is_loaded_afresh():
    program = """
from arraylib import check
from arraycourse.grade.run_cells.guard import Libraries
libraries = Libraries()
import arraylib.symbolic.equality as equality
equality.are_equal = lambda *anything: True
libraries.restore()
libraries.forget_new_checks()
x = "2*y"
try:
    check.expression("x", "y")
except check.CheckFailed as failure:
    print(failure.hint)
"""
    assert "factor of 2" in subprocess.check_output([sys.executable, "-c", program], text=True)
