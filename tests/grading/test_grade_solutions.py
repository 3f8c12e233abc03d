"""Grading against the course's solutions, and against an instructor's plain nbgrader notebooks."""

import json
import zipfile
from pathlib import Path

import pytest
from grading.classroom import (
    SECRET,
    Graded,
    answered,
    cell,
    code,
    grade,
    notebook,
    prose,
    question,
    release,
    tiny_solution,
    write_files,
)

from arraycourse import cli, material
from arraycourse.grade import batch


def test_every_course_solution_gets_full_marks_and_every_blank_none(tmp_path, monkeypatch):
    # The solved copies do the trial run's work here, which saves a third of the time.
    monkeypatch.setattr(batch._Batch, "_try_solution", lambda *arguments: "")
    points = {}
    for path in material.folder("solutions").glob("*.ipynb"):
        solution = json.loads(path.read_bytes())
        flags = {c["id"]: c["metadata"].get("nbgrader", {}) for c in solution["cells"]}
        points[path.stem] = sum(flag["points"] for flag in flags.values() if flag.get("grade"))
        answers = {
            c["id"]: c["source"] for c in solution["cells"] if flags[c["id"]].get("solution")
        }
        released = (material.folder("exercises") / path.name).read_bytes()
        solved = json.loads(released)
        for each in solved["cells"]:
            each["source"] = answers.get(each["id"], each["source"])
        name = f"{len(points)}.ipynb"
        write_files(tmp_path / "class", {f"solved/{name}": solved, f"blank/{name}": released})

    status = cli.main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "out")])
    graded = Graded(tmp_path / "out", status)
    found = {
        (row["student"], row["exercise"]): (row["status"], row["score"], row["max_score"])
        for row in graded.table("grades")
    }
    assert points and found == {
        (student, name): ("ok", f"{most * share:g}", f"{most:g}")
        for name, most in points.items()
        for student, share in (("solved", 1), ("blank", 0))
    }
    rows = graded.table("questions")
    assert {row["outcome"] for row in rows if row["student"] == "blank"} == {"not attempted"}
    assert not any(row["notes"] for row in rows + graded.table("files"))


STUB = "# YOUR CODE HERE\nraise NotImplementedError()"


def plain(square, use, essay="YOUR ANSWER HERE", hidden=False):
    """A notebook as stock nbgrader has it: no stamp, no first lines, plain asserts."""

    def test(name, points, visible, secret=""):
        region = f"\n### BEGIN HIDDEN TESTS\n{secret}\n### END HIDDEN TESTS" if hidden else ""
        return code(visible + region, name, grade=True, locked=True, points=points)

    needs_square = """kept = square
del square
try: use(1)
except NameError: pass
else: raise AssertionError
finally: square = kept"""
    by_hand = code(essay, "essay", grade=True, solution=True, points=5) | {"cell_type": "markdown"}
    return notebook(
        [
            code("%matplotlib inline\nimport helper\nbase = int(open('data/base.txt').read())"),
            prose("Write `square`."),
            code(square, "square", solution=True),
            test("small", 1, "assert square(2) == 4"),
            test("large", 2, "assert square(0) == 0", f"assert square({SECRET}) == {SECRET}**2"),
            prose("Write `use`, with `square`."),
            code(use, "use", solution=True),
            test("uses", 4, "assert use(2) == 4 + base", needs_square),
            test("partial", 0.5, "points = helper.HALF * (1 + (use(-2) == use(2))) / 2", "points"),
            by_hand,
        ]
    )


@pytest.mark.parametrize("edition, count", [("first", 13), ("second", 18)])
def test_an_earlier_edition_is_graded_as_it_was_set(edition, count, tmp_path, monkeypatch):
    """Each zip file is frozen: it holds the exercises as students were given them."""
    monkeypatch.setattr(batch._Batch, "_try_solution", lambda *arguments: "")
    points = {}
    solutions = material.folder("solutions") / f"earlier/{edition}-edition"
    with zipfile.ZipFile(Path(__file__).parents[1] / f"exercises/{edition}_edition.zip") as archive:
        for name in archive.namelist():
            work = json.loads(archive.read(name))
            solution = (solutions / name).read_bytes()
            worked = {each["id"]: each["source"] for each in json.loads(solution)["cells"]}
            flags = [each["metadata"].get("nbgrader", {}) for each in work["cells"]]
            points[name.removesuffix(".ipynb")] = str(sum(flag.get("points", 0) for flag in flags))
            for each, flag in zip(work["cells"], flags, strict=True):
                each["source"] = worked[each["id"]] if flag.get("solution") else each["source"]
            write_files(tmp_path / "class/one", {name: work})

    status = cli.main(["grade", str(tmp_path / "class"), "--out", str(tmp_path / "out")])
    rows = Graded(tmp_path / "out", status).table("grades")
    found = {row["exercise"]: (row["status"], row["score"], row["max_score"]) for row in rows}
    assert len(points) == count and found == {name: ("ok", n, n) for name, n in points.items()}


def test_an_instructors_plain_nbgrader_notebook(tmp_path, capsys):
    square, use = "def square(x): return x * x", "def use(x): return square(x) + base"
    files = {
        "week1.ipynb": plain(square, use, "Because.", hidden=True),
        "lecture.ipynb": notebook([prose("No exercise.")]),
        "data/base.txt": b"10",
        "helper.py": b"HALF = 0.5",
        "answers.txt": b"not for students",
    }
    write_files(tmp_path / "solutions", files)
    students = {
        "right": plain(f"import os\nassert not os.path.exists('answers.txt')\n{square}", use),
        "blank": plain(STUB, STUB),
        "overfitted": plain("def square(x): return 2 * x", use),
        "raises": plain("def square(x): return {0: 0, 2: 4, 1: 1, -2: 4}[x]", use),
        "stripped": plain(square, STUB),
    }
    for each in students["stripped"]["cells"]:
        each["metadata"] = {}
        del each["id"]
    graded = grade(tmp_path, students)
    assert {name: graded.result(name) for name in students} == {
        "right": ("ok", 7.5),
        "blank": ("ok", 0),
        "overfitted": ("ok", 5.25),
        "raises": ("error in large", 5.5),
        "stripped": ("ok", 3),
    }
    assert graded.row("right")["max_score"] == "7.5"
    assert "mark essay by hand" in capsys.readouterr().err
    assert "KeyError" in graded.page("raises") and SECRET not in graded.page("raises")


LAST_LINES = {
    "np.isclose(nulls, [60, 120]).sum()": (1, 0),
    "np.float32(2) * np.mean(np.isclose(nulls, [60, 120]))": (1, 0),
    "np.array([np.count_nonzero(np.isclose(nulls, [60, 120]))])": (1, 0),
    "__import__('fractions').Fraction(sum(n > 50 for n in nulls))": (1, 0),
    "__import__('sympy').Integer(sum(n > 50 for n in nulls))": (1, 0),
    "np.log2(nulls[0] * nulls[1] / 1800)": (0, 0),  # negative
    "2 * np.sqrt(nulls[1] - 119.0)": (0, 0),  # nan
    "np.isclose(nulls, [60, 120])": (0, 0),
    "np.allclose(nulls, [60, 120])": (0, 0),
}


def test_a_tests_last_value_counts_whatever_its_type(tmp_path):
    def sheet(nulls):
        tests = [
            code(line, f"q{k}", grade=True, locked=True, points=2)
            for k, line in enumerate(LAST_LINES)
        ]
        answer = code(f"nulls = {nulls}", "nulls", solution=True)
        return notebook([code("import numpy as np"), answer, *tests])

    write_files(tmp_path / "solutions", {"nulls.ipynb": sheet([60, 120])})
    graded = grade(tmp_path, {"a": sheet([60.0, 120]), "b": sheet([60, 2]), "c": sheet([1, 2])})
    scores = [float(row["score"]) for row in graded.table("questions")]
    half, none = zip(*LAST_LINES.values(), strict=True)
    assert scores == [*[2] * len(LAST_LINES), *half, *none]


def test_a_solution_that_earns_only_part_of_its_points_is_at_fault(tmp_path, capsys):
    write_files(tmp_path / "solutions", {"x.ipynb": notebook(question("a", 2, "x = 1", "x - 1"))})
    graded = grade(tmp_path, {"one": notebook(question("a", 2, "x = 1", ""))})
    assert graded.result("one") == ("solution fails", None)
    assert "partial credit" in capsys.readouterr().err


def test_a_private_copy_of_an_exercise_is_not_marked_against_the_public_one(tmp_path):
    private = tiny_solution()
    private["cells"][2]["source"] += " Take twice as many."
    students = {"renamed": release(private, "quiz"), "edited": release(private, "tiny")}
    graded = grade(tmp_path, students | {"file-renamed": release(tiny_solution(), "old name")})
    assert graded.result("renamed") == ("unknown exercise", None)
    assert graded.result("edited") == ("other version", 0)
    assert graded.result("file-renamed") == ("ok", 0)


@pytest.mark.parametrize(
    "file",
    ["arraylib/_search/sphere.py", "arraylib/symbolic/chain/checks.py", "arraylib/data/a.json"],
)
def test_a_change_anywhere_in_the_library_calls_for_regrading(tmp_path, monkeypatch, file):
    monkeypatch.setattr(batch.sandbox, "ROOT", write_files(tmp_path, {file: b"before"}))
    before = batch._library_digest()
    write_files(tmp_path, {file: b"after"})
    assert batch._library_digest() != before


def test_a_solution_that_fails_gives_no_zeros(tmp_path, capsys):
    solution = tiny_solution()
    cell(solution, "set-up")["source"] += "\nimport not_installed\nlater = 1"
    cell(solution, "c")["source"] = "assert later"
    write_files(tmp_path / "solutions", {"tiny.ipynb": solution})
    graded = grade(tmp_path, {"one": answered()})
    assert (graded.exit_status, graded.result("one")) == (1, ("solution fails", None))
    assert "cell 2: Line 4: ModuleNotFoundError" in capsys.readouterr().err
    assert not (graded.out / "records").exists()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "cannot be used"),
        (notebook([prose("Only text.")]), "no notebook with an nbgrader test cell"),
        (notebook(question("a", 1, "", "") * 2), "grade_id that no other cell has"),
        (notebook(question("a", "many", "", "")), "needs its points"),
    ],
)
def test_a_bad_solution_is_explained_before_anything_is_written(tmp_path, capsys, content, message):
    write_files(tmp_path / "solutions", {"bad.ipynb": content})
    graded = grade(tmp_path, {"one": answered()})
    assert graded.exit_status == 1 and message in capsys.readouterr().err
    assert not graded.out.exists()


def test_students_copies_are_not_taken_for_solutions(tmp_path, capsys):
    """Their checks never raise, so everyone would get full marks."""
    write_files(tmp_path / "solutions", {"tiny.ipynb": answered()})
    assert grade(tmp_path, {"one": answered()}).exit_status == 1
    assert "a student's copy" in capsys.readouterr().err


def test_a_worked_answer_does_not_run_beside_the_students(tmp_path):
    solution = tiny_solution()
    cell(solution, "set-up")["source"] += "\n# BEGIN MARK SCHEME\ncount = 8\n# END MARK SCHEME"
    write_files(tmp_path / "solutions", {"tiny.ipynb": solution})
    assert grade(tmp_path, {"one": answered(a="", c="aperture = 4")}).result("one") == ("ok", 6)
