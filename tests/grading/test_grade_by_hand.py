"""What an instructor does after the first run: written answers, appeals, penalties, comparing."""

import pytest
from bs4 import BeautifulSoup
from grading.classroom import (
    answered,
    cell,
    code,
    grade,
    notebook,
    prose,
    question,
    release,
    write_files,
)

ESSAY = (
    "The waves <b>from</b> all the elements arrive in step, and so they add up to the main beam."
)
SOLVED = (
    "def mean(values):\n    total = 0\n    for value in values:\n        total = total + value\n"
)
SOLVED += "    count = len(values)\n    return total / max(count, 1)"
OWN = (
    "def mean(v):\n    parts = [x / len(v) for x in sorted(v, key=abs)]\n    return sum(parts, 0.0)"
)
BOOK = "Name,Mark/100\nann,{}\nbob,{}\ncy,{}\ndi,{}\n=ed,{}\n"


def solution():
    essay = prose("BEGIN SOLUTION\nThey are in phase.\nEND SOLUTION")
    cells = question("mean", 6, SOLVED, "assert mean([1, 3]) == 2")
    return notebook([*cells, prose("## 2. Why? (4 points)"), essay])


def work(mean, essay="YOUR ANSWER HERE", *more):
    copy = release(solution(), "week")
    cell(copy, "mean-answer")["source"] = f"# Answer: mean-answer\n{mean}"
    cell(copy, "why-written")["source"] = essay
    return copy | {"cells": [*copy["cells"], *more]}


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root = tmp_path_factory.mktemp("by-hand")
    write_files(
        root, {"solutions/week.ipynb": solution(), "book.csv": BOOK.format(*[""] * 5).encode()}
    )
    students = {
        "ann": work(OWN, ESSAY, code("student_number = '0123'")),
        "bob": work(
            f"# Mine\n{OWN.replace(' / ', '/')}", ESSAY.lower(), code("student_number = 123")
        ),
        "cy": work(SOLVED, "YOUR ANSWER HERE", code("from arraylib.check.keys import unseal")),
        "di": b"%PDF-",
        "=ed": work("mean = max", "No idea."),
    }
    write_files(root / "class", {f"{name}.ipynb": each for name, each in students.items()})
    return root


def grade_with(root, table=None):
    (root / "out/by_hand.csv").unlink(missing_ok=True)
    if table:
        write_files(root / "out", {"by_hand.csv": table})
    return grade(root, {}, "--gradebook", str(root / "book.csv"))


def page(graded, name):
    return BeautifulSoup((graded.out / name).read_bytes(), "html.parser")


def uploaded(graded):
    return (graded.out / "upload/book.csv").read_text("utf-8").replace("'=", "=")


def test_written_answers_stand_side_by_side_and_wait_for_their_marks(root):
    graded = grade_with(root)
    cards = {
        a.h3.text: a.select_one(".answer").text for a in page(graded, "written.html")("article")
    }
    assert cards == {"ann": ESSAY, "bob": ESSAY.lower(), "cy": "", "=ed": "No idea."}
    waiting = [(row["student"], row["question"]) for row in graded.table("by_hand")]
    assert waiting == [(name, "why-written") for name in ("'=ed", "ann", "bob")]
    assert graded.row("ann")["max_score"] == "6"
    assert uploaded(graded) == BOOK.format("", "", 60, "", "")


TABLE = """\
Student;Exercise;Question;Score;Change;Comment
ann;;;;-10%;A day late
ann;week;why-written;3,5;;Très <i>bien</i>
bob;week;why-written;;;
di;;;5;;Marked from the PDF
'=ed;week;2;0;;
'=ed;;mean;2;;On appeal
""".encode("cp1252")


def test_marks_by_hand_reach_the_totals_the_feedback_and_the_upload(root, capsys):
    grade_with(root)
    graded = grade_with(root, TABLE)
    assert graded.exit_status == 0
    assert "by_hand.csv was read as cp1252" in capsys.readouterr().err
    rows = {r["student"]: (r["status"], r["score"], r["max_score"]) for r in graded.table("grades")}
    assert rows == {
        "ann": ("ok", "8.55", "10"),
        "bob": ("still to mark in why-written", "6", "10"),
        "cy": ("ok", "6", "10"),
        "di": ("PDF, not a notebook", "5", ""),
        "'=ed": ("ok", "2", "10"),
    }
    assert uploaded(graded) == BOOK.format(85.5, "", 60, 50, 20)
    text = page(graded, "feedback/ann.html").text
    assert all(s in text for s in ("8.55 / 10", "3.5 / 4", "Très <i>bien</i>", "A day late", ESSAY))
    assert "Marked from the PDF" in graded.page("di")

    for record in (graded.out / "records").iterdir():
        record.unlink()
    assert grade(root).result("ann") == ("ok", 8.55)
    assert (graded.out / "by_hand.csv").read_bytes() == TABLE


@pytest.mark.parametrize(
    ("line", "words"),
    [("anne,,,1", "nearest is 'ann'"), ("ann,,,,10%", "a penalty?"),
     ("ann,,7,1", "mean, why-written"),
     ("ann,,mean,7", "6 points"),
     ("ann,,,11", "10 points"), ("ann,other,,1", "handed in: week"), ("di,,mean,1", "give a total"),
     ("di,,,,-1", "no score to change"), ("ann,,,good", "not a number"), ("ann,,,-1", "change"),
     ("ann,,mean,,-1", "whole exercise"), ("ann,,,1,,Good, but late", "double quotes")],
)  # fmt: skip
def test_a_row_that_cannot_be_used_is_named_and_kept(root, capsys, line, words):
    grade_with(root)
    table = f"student,exercise,question,score,change,comment\n{line}\n".encode()
    graded = grade_with(root, table)
    said = capsys.readouterr().err
    assert graded.exit_status == 1 and "line 2" in said and words in said
    assert (graded.out / "by_hand.csv").read_bytes() == table


def test_work_that_came_on_paper_gets_a_row(root):
    grade_with(root)
    assert grade_with(root, b"student,score\nZoe,8").result("Zoe")[1] == 8


def test_copies_are_pointed_out_to_the_instructor_and_cost_nothing(root):
    graded = grade_with(root)
    rows = page(graded, "summary.html").select("#alike tr")[1:]
    assert [(row.td.text, row("td")[1].contents[0]) for row in rows] == [
        ("=ed, cy", "No student number, so the standard numbers were used."),
        ("ann, bob", "The same long answer: Question mean; 2. Why? (4 points)"),
        ("ann, bob", "The same student number: 123"),
        ("cy", "A copy of the solution: Question mean"),
        ("cy", "The notebook has code that decodes a check's key."),
    ]
    assert {graded.result(name) for name in ("ann", "bob", "cy")} == {("ok", 6)}
    assert "copy" not in graded.page("cy") and "bob" not in graded.page("ann")


def test_short_answers_that_are_alike_are_not_pointed_out(tmp_path):
    graded = grade(tmp_path, {"one": answered(), "two": answered()})
    assert not page(graded, "summary.html").select("#alike")
