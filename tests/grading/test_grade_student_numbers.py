"""Which numbers each student had, and the signs that they worked with others."""

import pytest
from grading.classroom import cell, code, grade, notebook, prose, question, release, write_files

from arraylib.check import versions

COUNTS, SPACINGS, ANGLES = [16, 12, 20, 24], [0.5, 0.6, 0.7], [30, 40, 50]


def solution():
    def varying(name, lists, text, answer, test):
        _, *cells = question(name, 1, answer, test)
        listing = code(f'from arraylib import check\n\ngiven = check.given("{name}", {lists})')
        return [prose(f"## Question {name}\n\n{text}"), listing, *cells]

    first = varying(
        "gaps", f"count={COUNTS}", "Of {{16}} elements.", "gaps = given.count - 1",
        'check.number("gaps", "gaps = count - 1", given=check.given("gaps"))',
    )  # fmt: skip
    second = varying(
        "phase", f"spacing={SPACINGS}", "At {{0.5}} apart.", "phase = 360 * given.spacing",
        'check.number("phase", "phase = 360 * spacing", given=given)',
    )  # fmt: skip
    fixed = question("fixed", 1, "one = 1", "assert one == 1")
    written = [
        prose("## 4. Why? (2 points)\n\nSteered to {{30}} degrees."),
        code(f'given = check.given("why", angle_deg={ANGLES})'),
        prose("BEGIN SOLUTION\nBecause.\nEND SOLUTION"),
    ]
    return notebook([code('student_number = ""'), *first, *second, *fixed, *written])


def own(name, values, number):
    table = versions.table({"value": values}, together=False)
    return table[versions.chosen(name, len(table), {"student_number": number})]["value"]


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    def work(typed, answered_for, *more):
        copy = release(solution(), "week")
        copy["cells"][0]["source"] = f"student_number = {typed}"
        for name, source in {
            "gaps": f"gaps = {own('gaps', COUNTS, answered_for) - 1}",
            "phase": f"phase = {360 * own('phase', SPACINGS, answered_for)}",
            "fixed": "one = 1",
        }.items():
            cell(copy, f"{name}-answer")["source"] = f"# Answer: {name}-answer\n{source}"
        return copy | {"cells": [*copy["cells"], *more]}

    students = {
        "honest": work("'S101'", "s101"),
        "wrong": work("'s102'", "s102"),
        "borrows": work("'s199'", "s199"),
        "unquoted": work("s104", ""),
        "afterwards": work("'s105'", ""),
        "below": work("''", "s106", code("student_number = 's106'")),
        "mistyped": work("'s777'", "s777"),
    }
    cell(students["wrong"], "gaps-answer")["source"] = "# Answer: gaps-answer\ngaps = 1000"
    rows = [f"{name},s{101 + k}\n" for k, name in enumerate(students)]
    files = {f"class/{name}.ipynb": each for name, each in students.items()}
    files["book.csv"] = "".join(["Name,ID\n", *rows, "absent,s199\n"]).encode()
    files["solutions/week.ipynb"] = solution()
    return write_files(tmp_path_factory.mktemp("numbers"), files)


def test_a_doubt_about_the_number_is_in_the_status_and_changes_no_mark(root):
    for _ in ("run", "from the records"):
        graded = grade(root, {}, "--gradebook", str(root / "book.csv"))
        assert {
            row["student"]: graded.result(row["student"]) for row in graded.table("grades")
        } == {
            "honest": ("ok", 3),
            "wrong": ("ok", 2),
            "borrows": ("classmate's number", 3),
            "unquoted": ("student number not used", 3),
            "afterwards": ("answered the standard numbers", 1),
            "below": ("student number not used", 1),
            "mistyped": ("number not in gradebook", 3),
        }
    assert "s199, which is that of absent" in graded.row("borrows", "files")["notes"]
    assert "in gaps, phase" in graded.row("afterwards", "files")["notes"]
    assert "absent" not in graded.page("borrows")
    assert "right for the standard numbers" in graded.page("afterwards")


def test_the_table_of_questions_has_each_students_numbers(root):
    write_files(root, {"out/by_hand.csv": b"student,question,score\nhonest,4,0"})
    rows = grade(root).table("questions")
    for student, number in (("honest", "s101"), ("unquoted", "")):
        assert [row["numbers"] for row in rows if row["student"] == student] == [
            f"count = {own('gaps', COUNTS, number)}",
            f"spacing = {own('phase', SPACINGS, number)}",
            "",
            f"angle_deg = {own('why', ANGLES, number)}",
        ]


def test_files_that_are_named_by_number_need_no_gradebook(root, tmp_path):
    files = {"class/s101.ipynb": b"%PDF-", "solutions/week.ipynb": solution()}
    files["class/s102.ipynb"] = (root / "class/honest.ipynb").read_bytes()
    assert grade(write_files(tmp_path, files)).result("s102") == ("classmate's number", 3)
