"""Whatever a student or an editor did to the cells, the work grades as it was meant."""

import copy
import json

import pytest
from grading.classroom import (
    FULL_MARKS,
    HALF_HINT,
    RIGHT,
    answered,
    as_bytes,
    blank,
    cell,
    code,
    grade,
    notebook,
    other_solution,
    place,
    question,
    release,
    tiny_solution,
    write_files,
)

EARLIER = notebook(tiny_solution()["cells"][:5])
THIRD = notebook([code("y = 3"), *question("x", 5, "x = 1", "assert x == 1")])


def without_metadata(work):
    work["metadata"] = {"colab": {}, "kernelspec": {"name": "conda-env-mine"}}
    for number, each in enumerate(work["cells"]):
        each.pop("id", None)
        each["metadata"] = {"id": f"x{number}", "vscode": {"languageId": "python"}}
    return work


def without_comments(work):
    for each in work["cells"]:
        if each["cell_type"] == "code":
            lines = each["source"].split("\n")
            each["source"] = "\n".join(line for line in lines if not line.startswith("#"))
    return work


def inserting(work, before, *cells):
    at = place(work, before)
    work["cells"][at:at] = copy.deepcopy(cells)
    return work


def appending(work, *cells):
    return work | {"cells": [*work["cells"], *cells]}


def switched_off(grade_id):
    return cell(answered(a="count = 4"), grade_id) | {"cell_type": "raw"}


def with_another_exercise(has_stamp):
    """The stamped one shares the id a-answer with the first. The other has ids of its own."""
    other = release(other_solution(), "other") if has_stamp else release(THIRD, "third")
    pasted = [each | {"id": "pasted"} for each in other["cells"][0 if has_stamp else 1 :]]
    for each in pasted:
        each["source"] = each["source"].replace("# Your code here", "x = 1")
    return appending(answered(), *pasted)


def deleting(work, *grade_ids):
    for grade_id in grade_ids:
        work["cells"].remove(cell(work, grade_id))
    return work


def changing(work, grade_id, **fields):
    cell(work, grade_id).update(fields)
    return work


def all_in_one_cell():
    work = answered()
    sources = [each["source"] for each in work["cells"] if each["cell_type"] == "code"]
    return work | {"cells": [code("\n".join(sources))]}


def questions_swapped():
    work = answered()
    a, b, c = (place(work, f"{name}-answer") - 1 for name in "abc")
    work["cells"][a:c] = work["cells"][b:c] + work["cells"][a:b]
    return work


IPYTHON = """\
%matplotlib widget
%pip install something
%time n = 8
!echo hello
display(n)
len?
import asyncio
await asyncio.sleep(0)"""

MEANT_RIGHT = {
    "metadata-stripped": lambda: without_metadata(answered()),
    "first-lines-removed": lambda: without_comments(answered()),
    "both-removed": lambda: without_comments(without_metadata(answered())),
    "duplicated": lambda: inserting(answered(), "a", cell(answered(), "a-answer")),
    "blank-copy-below": lambda: inserting(answered(), "a", cell(blank(), "a-answer")),
    "scratch-copy-below-its-check": lambda: inserting(
        answered(c="aperture = 4"), "b-answer", cell(answered(a="count = 0"), "a-answer")
    ),
    "scratch-copy-at-the-end": lambda: appending(
        answered(), cell(answered(a="count = 0"), "a-answer")
    ),
    "old-try-switched-off": lambda: inserting(answered(), "a", switched_off("a-answer")),
    "switched-off-and-typed-afresh": lambda: inserting(
        changing(answered(a="count = 4"), "a-answer", cell_type="raw"), "a-answer", code(RIGHT["a"])
    ),
    "old-try-and-its-check-switched-off": lambda: appending(
        answered(), switched_off("a-answer"), switched_off("a")
    ),
    "check-turned-into-text": lambda: changing(answered(), "b", cell_type="raw"),
    "scratch-copy": lambda: inserting(
        answered(c="aperture = 4"), "c", cell(answered(), "a-answer") | {"source": "count = 0"}
    ),
    "checks-and-set-up-deleted": lambda: deleting(answered(), "set-up", "a", "b", "c"),
    "typed-in-a-new-cell": lambda: deleting(
        inserting(answered(), "a", code(RIGHT["a"])), "a-answer"
    ),
    "typed-above-the-blank": lambda: inserting(
        answered(a="count = ..."), "a-answer", code(RIGHT["a"])
    ),
    "typed-in-the-check": lambda: changing(answered(a="count = ..."), "a", source=RIGHT["a"]),
    "import-added-to-set-up": lambda: changing(
        answered(a="count = math.isqrt(64)"), "set-up", source="import math"
    ),
    "all-in-one-cell": all_in_one_cell,
    "questions-swapped": questions_swapped,
    "ipython-and-helpers": lambda: inserting(
        answered(a="count = helper()"),
        "a-answer",
        code("from google.colab import drive"),
        code(IPYTHON),
        code("%%time\ndef helper(): return n"),
    ),
    "names-reused": lambda: answered(a="count = check = np = abs = 8"),
    "utf-16-crlf": lambda: as_bytes(answered()).decode().replace("\\n", "\\r\\n").encode("utf-16"),
}


def older_version():
    """Released when question b was another question."""
    old = json.dumps(tiny_solution()).replace('"b"', '"old"').replace("b-answer", "old-answer")
    old = json.loads(old.replace("double", "twice"))
    for each in old["cells"]:
        each["id"] = f"old-{each['id']}"
    work = release(old, "tiny")
    for name, source in {"a": RIGHT["a"], "old": "twice = abs", "c": RIGHT["c"]}.items():
        cell(work, f"{name}-answer")["source"] = f"# Answer: {name}-answer\n{source}"
    return work


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    students = {name: make() for name, make in MEANT_RIGHT.items()} | {
        "blank": blank(),
        "wrong": answered(a="count = 4"),
        "answer-deleted": deleting(answered(), "c-answer", "c"),
        "turned-into-text": changing(answered(), "a-answer", cell_type="markdown"),
        "typed-under-the-check": inserting(answered(a="count = ..."), "b-answer", code(RIGHT["a"])),
        "better-copy-after-check": inserting(
            answered(a="count = 4"), "b-answer", cell(answered(), "a-answer")
        ),
        "two-stamps": with_another_exercise(has_stamp=True),
        "one-stamp": with_another_exercise(has_stamp=False),
        "two-editions": appending(answered(), *release(EARLIER, "tiny")["cells"]),
        "older": without_metadata(older_version()),
    }
    root = tmp_path_factory.mktemp("edits")
    solutions = {"tiny": tiny_solution(), "other": other_solution(), "third": THIRD}
    solutions["earlier/first/tiny"] = EARLIER
    write_files(root / "solutions", {f"{name}.ipynb": each for name, each in solutions.items()})
    return grade(root, students)


@pytest.mark.parametrize("student", MEANT_RIGHT)
def test_right_work_gets_full_marks(graded, student):
    assert graded.result(student) == ("ok", FULL_MARKS)


def test_a_blank_is_an_honest_zero(graded):
    assert graded.result("blank") == ("ok", 0)


def test_not_attempted_is_told_from_wrong(graded):
    rows = {(row["student"], row["question"]): row for row in graded.table("questions")}
    assert [rows["blank", name]["outcome"] for name in "abc"] == ["not attempted"] * 3
    assert [rows["wrong", name]["outcome"] for name in "abc"] == ["wrong", "passed", "wrong"]
    assert rows["wrong", "a"]["hint"] == HALF_HINT


def test_a_deleted_answer_is_not_an_honest_zero(graded):
    assert graded.result("answer-deleted") == ("answer missing in c", FULL_MARKS - 4)


def test_an_answer_that_run_all_would_miss_is_graded_and_called_a_guess(graded):
    assert graded.result("turned-into-text") == ("text run as code in a-answer", FULL_MARKS)
    assert graded.result("typed-under-the-check") == ("answer below check in a", FULL_MARKS)
    assert "below its check" in graded.page("typed-under-the-check")


def test_what_the_check_said_on_run_all_holds_against_a_later_copy(graded):
    assert graded.result("better-copy-after-check") == ("ok", FULL_MARKS - 1)
    assert "another answer, below the check" in graded.page("better-copy-after-check")


@pytest.mark.parametrize(
    ("student", "second", "points"), [("two-stamps", "other", "1"), ("one-stamp", "third", "5")]
)
def test_two_exercises_in_one_notebook_get_a_row_each(graded, student, second, points):
    rows = [row for row in graded.table("grades") if row["student"] == student]
    assert {row["exercise"]: row["score"] for row in rows} == {"tiny": "7", second: points}
    assert {row["status"] for row in rows} == {"shares its notebook"}


def test_a_blank_of_another_edition_does_not_hide_the_work_above_it(graded):
    assert graded.result("two-editions")[1] == FULL_MARKS


def test_an_older_version_is_graded_and_recorded(graded):
    old, current = (w["metadata"]["antenna_arrays"]["version"] for w in (older_version(), blank()))
    assert old != current
    assert graded.result("older") == ("answer missing in b; other version", FULL_MARKS - 2)
    assert graded.row("older", "files")["version"] == old
    assert f"tests of version {current}" in graded.row("older", "files")["notes"]
    assert graded.row("metadata-stripped", "files")["version"] == current
    assert graded.row("metadata-stripped", "files")["notes"] == ""


def test_only_real_edits_are_remarked_on(graded):
    remarked = {row["student"] for row in graded.table("questions") if "edited" in row["notes"]}
    assert remarked == {"typed-in-the-check", "all-in-one-cell"}
