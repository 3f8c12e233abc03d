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
    place,
    release,
    tiny_solution,
)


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
    "better-copy-after-check": lambda: inserting(
        answered(a="count = 4"), "b-answer", cell(answered(), "a-answer")
    ),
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
    "turned-into-text": lambda: changing(
        changing(answered(), "a-answer", cell_type="markdown"), "b", cell_type="raw"
    ),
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
        "older": without_metadata(older_version()),
    }
    return grade(tmp_path_factory.mktemp("edits"), students)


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


def test_an_older_version_is_graded_and_recorded(graded):
    old, current = (w["metadata"]["antenna_arrays"]["version"] for w in (older_version(), blank()))
    assert old != current
    assert graded.result("older") == ("answer missing in b", FULL_MARKS - 2)
    assert graded.row("older", "files")["version"] == old
    assert f"tests of version {current}" in graded.row("older", "files")["notes"]
    assert graded.row("metadata-stripped", "files")["version"] == current
    assert graded.row("metadata-stripped", "files")["notes"] == ""


def test_only_real_edits_are_remarked_on(graded):
    remarked = {row["student"] for row in graded.table("questions") if "edited" in row["notes"]}
    assert remarked == {"typed-in-the-check", "all-in-one-cell"}
