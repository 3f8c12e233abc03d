"""A cell that goes wrong costs its own question, and the status says why."""

import pytest
from grading.classroom import FULL_MARKS, RIGHT, answered, code, grade, place

LIMITS = ("--timeout", "1.5", "--memory", "400")
LOOP = "while True: pass"
HOG = "kept = []\nwhile True: kept.append(b'x' * 2**24)"


def in_function(body):
    return "def double(x):\n    " + body.replace("\n", "\n    ")


# Each stands in question b. Question c needs the answer to a, so state must survive.
ACCIDENTS = {
    "syntax": ("def double(x) return", "syntax error"),
    "name": ("double = undefined", "error"),
    "loop": (LOOP, "timeout"),
    "sleep": ("import time; time.sleep(600)", "timeout"),
    "sys-exit": ("import sys; sys.exit(0)", "exit"),
    "quit": ("quit()", "exit"),
    "input": ("while True:\n    try: input()\n    except Exception: pass", "input"),
    "os-exit": ("import os; os._exit(0)", "crash"),
    "abort": ("import os; os.abort()", "crash"),
    "hog": (HOG, "out of memory"),
    "flood": ("while True: print('x' * 10**5)", "too much output"),
    "disk": ("for n in range(21): open(f'{n}', 'wb').truncate(10 * 2**20)", "too much disk"),
    "loop-when-tested": (in_function(LOOP), "timeout"),
    "exit-when-tested": (in_function("raise SystemExit"), "exit"),
    "input-when-tested": (in_function("input()"), "input"),
    "hog-when-tested": (
        in_function("return bytearray(2**31).replace(b'\\0', b'x')"),
        "out of memory",
    ),
}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    students = {name: answered(b=source) for name, (source, _) in ACCIDENTS.items()}
    students["twice"] = answered(a="import os; os.abort()", b="raise SystemExit", c="aperture = 4")
    students["scratch-crash"] = work = answered()
    work["cells"].insert(place(work, "b-answer"), code("import os; os.abort()"))
    students["helper-crash"] = work = answered(b="double = helper")
    work["cells"].insert(place(work, "b-answer"), code("import os; os.abort(); helper = abs"))
    students["typo-beside-blank"] = work = answered(b="double = ...")
    work["cells"].insert(place(work, "b"), code("def double(x) return 2 * x"))
    students["vandal"] = answered(b=f"import sys\nsys.stdout = sys.stderr = None\n{RIGHT['b']}")
    return grade(tmp_path_factory.mktemp("accidents"), students, *LIMITS)


@pytest.mark.parametrize("student", ACCIDENTS)
def test_an_accident_costs_only_its_question(graded, student):
    assert graded.result(student) == (f"{ACCIDENTS[student][1]} in b", FULL_MARKS - 2)


def test_each_accident_is_named(graded):
    assert graded.result("twice") == ("crash in a; exit in b", 4)
    assert graded.exit_status == 0


def test_an_accident_in_an_extra_cell_costs_only_what_needed_it(graded):
    assert graded.result("scratch-crash") == ("ok", FULL_MARKS)
    assert "Cell 7 made Python crash" in graded.page("scratch-crash")
    assert graded.result("helper-crash") == ("crash in b", FULL_MARKS - 2)
    assert graded.result("typo-beside-blank") == ("syntax error in b", FULL_MARKS - 2)


def test_broken_streams_cost_nothing(graded):
    assert graded.result("vandal") == ("ok", FULL_MARKS)


def test_feedback_points_at_the_line(graded):
    assert "syntax error. Line 2" in graded.page("syntax")
    assert "Line 2: NameError: name &#39;undefined&#39; is not defined" in graded.page("name")


def test_many_endless_cells_share_one_allowance(tmp_path):
    work = answered()
    at = place(work, "b-answer")
    work["cells"][at:at] = [code("import time; time.sleep(600)")] * 1000
    assert grade(tmp_path, {"one": work}, "--timeout", "0.5").result("one") == ("ok", FULL_MARKS)


def test_limits_hold_where_only_watching_is_possible(tmp_path):
    """As on Windows and macOS: no sandbox, and memory that no hard limit counts."""
    shared = "import mmap, time\nblock = mmap.mmap(-1, 2**29)\nblock[::4096] = b'x' * 2**17"
    students = {"hog": answered(b=f"{shared}\ntime.sleep(600)"), "loop": answered(b=LOOP)}
    graded = grade(tmp_path, students, *LIMITS, "--no-sandbox")
    assert graded.result("hog") == ("out of memory in b", FULL_MARKS - 2)
    assert graded.result("loop") == ("timeout in b", FULL_MARKS - 2)


def test_a_cell_that_crashes_only_when_it_is_run_again_is_left_out(tmp_path):
    work, once = answered(b="import os; os._exit(1)"), str(tmp_path / "once")
    crashes_later = f"import os\nif os.path.exists({once!r}): os._exit(1)\nos.mkdir({once!r})"
    work["cells"].insert(place(work, "a-answer"), code(crashes_later))
    graded = grade(tmp_path, {"one": work}, "--no-sandbox")
    assert graded.result("one") == ("crash in b", FULL_MARKS - 2)
