"""The marks go back into each platform's own export. The class is small, and graded once."""

import csv
import io
import os
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from grading.classroom import (
    Graded,
    answered,
    arguments,
    grade,
    other_solution,
    release,
    tiny_solution,
    write_files,
    write_zip,
)

from arraycourse import cli

FULL, PART = answered(), answered(a="count = 4")  # 7 and 2 of 7


@pytest.fixture
def hand_in(tmp_path, runs_remembered):
    """Grade these files with this gradebook."""

    def hand_in(files, gradebook, *flags, encoding="utf-8"):
        write_files(tmp_path / "class", files)
        (tmp_path / "book.csv").write_bytes(gradebook.encode(encoding))
        words = [*arguments(tmp_path), "--gradebook", str(tmp_path / "book.csv"), "--no-sandbox"]
        return Uploaded(tmp_path / "out", cli.main([*words, *flags]))

    return hand_in


class Uploaded(Graded):
    def text(self, encoding="utf-8"):
        return (self.out / "upload/book.csv").read_bytes().decode(encoding)

    def feedback(self):
        """Each file in the zip, and whose page it is."""
        with zipfile.ZipFile(self.out / "upload/feedback.zip") as archive:
            pages = {name: archive.read(name).decode() for name in archive.namelist()}
        return {name: re.search("<bdi>(.*?)<", page)[1] for name, page in pages.items()}


def filled(template, *marks):
    return template.format(*marks, *[""] * 9)


CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (11),Sheet (12),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,20.00,(read only)
"One, Student",101,0071,s1,A,4.00,{},80.00
"Two, Student",102,0072,s2,A,EX,{},
"Three, Student",103,0073,s3,A,1.00,{},20.00
"Four, Student",104,0074,s4,A,,{},
"Five, Student",105,0075,s5,A,,{},
"Student, Test",999,,x,A,,,
"""
CANVAS_FILES = {
    "onestudent_101_9001_tiny.ipynb": FULL,
    "twostudent_LATE_102_9002_tiny-1.ipynb": PART,
    "threestudent_103_9003_tiny.ipynb": b"%PDF-",
    "sixstudent_106_9006_tiny.ipynb": FULL,
    "Student Four.ipynb": PART,
}


def test_canvas(hand_in, capsys):
    uploaded = hand_in(CANVAS_FILES, filled(CANVAS))
    assert uploaded.text() == filled(CANVAS, 20, 5.71, "", 5.71)
    assert uploaded.feedback() == {
        "onestudent_101_9001_feedback.html": "onestudent",
        "twostudent_LATE_102_9002_feedback.html": "twostudent",
        "threestudent_103_9003_feedback.html": "threestudent",
    }
    said = " ".join(capsys.readouterr().out.split())
    for words in (
        "column 'Sheet', out of 20. That column is a guess",
        "Handed in nothing (1): Five, Student",
        "Matched no row (1): sixstudent",
        "Left blank (1): Three, Student: PDF, not a notebook",
        "Send the feedback yourself (1): Student Four",
    ):
        assert words in said
    assert uploaded.result("sixstudent") == ("no row in gradebook", 7)
    assert "Five, Student" in (uploaded.out / "summary.html").read_text("utf-8")


def test_canvas_with_semicolons_and_decimal_commas(hand_in):
    def european(text):
        rows = csv.reader(io.StringIO(text))
        return "\ufeff" + "".join(";".join(row).replace(".", ",") + "\r\n" for row in rows)

    uploaded = hand_in(CANVAS_FILES, european(filled(CANVAS)))
    assert uploaded.text() == european(filled(CANVAS, 20, 5.71, "", 5.71))


def test_the_column_is_asked_for_before_any_grading(hand_in, capsys):
    book = filled(CANVAS, "", 3)
    refused = hand_in(CANVAS_FILES, book)
    assert refused.exit_status == 1 and not refused.out.exists()
    assert re.search("--column.*'Quiz'.*'Sheet'", capsys.readouterr().err, re.S)
    text = hand_in(CANVAS_FILES, book, "--column", "quiz").text()
    assert "s1,A,5,," in text and "s2,A,EX,3," in text
    assert "One, Student had 4.00" in capsys.readouterr().out


MOODLE = {
    "Participant ": "Identifier,Full name,Email address,Status,Grade,Maximum Grade,Grade can be "
    "changed,Last modified (submission),Last modified (grade),Feedback comments",
    "Teilnehmer/in": "ID,Vollständiger Name,E-Mail-Adresse,Status,Bewertung,Bestwertung,Bewertung "
    "kann geändert werden,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung),"
    "Feedback als Kommentar",
    "Участник": "Идентификатор,Полное имя,Почта,Статус,Оценка,Максимум,Можно изменить,"
    "Последнее изменение (ответ),Последнее изменение (оценка),Отзыв в виде комментария",
}


@pytest.mark.parametrize("participant", MOODLE)
def test_moodle_in_any_language(hand_in, tmp_path, participant):
    row = participant + '{},{},a@example.org,ok,{{}},"100,00",Ja,-,-,{}\n'
    people = [(11, "Student One", "{}"), (12, "Student_Two", "Kept"), (13, "Student One", "")]
    book = f"\ufeff{MOODLE[participant]}\n" + "".join(row.format(*person) for person in people)
    files = {
        "Student One_11_assignsubmission_file/a.ipynb": PART,
        "Student Two_12_assignsubmission_file/a.ipynb": FULL,
    }
    assert hand_in(files, filled(book)).text() == filled(book, 28.57, "", 100)
    by_hand = "student,change,comment\nStudent One,+1,=1<2\nStudent Two,1,"
    write_files(tmp_path / "out", {"by_hand.csv": by_hand.encode()})
    uploaded = hand_in(files, filled(book))
    assert uploaded.text() == filled(book, 42.86, "<p>=1&lt;2</p>", 100)
    assert uploaded.feedback() == {
        "Student One_11_assignsubmission_file_/feedback.html": "Student One",
        "Student Two_12_assignsubmission_file_/feedback.html": "Student Two",
    }


def test_a_moodle_groups_number_is_not_taken_for_a_students(hand_in):
    book = (
        "Identifier,Full name,Status,Group,Grade,Maximum grade,Can,Last (a),Last (b)\n"
        + "".join(
            f"Participant {k},Person {k},ok,{group},{{}},7.00,Yes,-,-\n"
            for k, group in enumerate(["Red", "Blue", "Blue", "Default group", "Green"], 1)
        )
    )
    files = {
        "Blue_1_assignsubmission_file/a.ipynb": FULL,
        "Default group_assignsubmission_file/a.ipynb": PART,
        "Someone Else_5_assignsubmission_file/a.ipynb": FULL,
    }
    uploaded = hand_in(files, filled(book))
    assert uploaded.text() == filled(book, "", 7, 7, 2)
    assert [name.split("_")[1] for name in uploaded.feedback()] == ["2", "3", "4"]


def test_a_worksheet_that_was_edited_in_a_spreadsheet_is_still_moodles(hand_in):
    book = "Maximum grade;Full name;Identifier;Grade\n70;;Participant 1;{}\n"
    book += ";B;Participant 2;\n;;Total;\n"
    files = {"Participant_1_assignsubmission_file/a.ipynb": PART}
    assert hand_in(files, filled(book)).text() == filled(book, 20)


def test_blackboard(hand_in):
    rows = [
        "Last Name,First Name,Username,Student ID,Total [Total Pts: up to 24 Score] |1,"
        "Week 3 [Total Pts: 10 Score] |2,Week 4 [Total Pts: 14 Score] |3",
        "One,Student,s_1,007,0,,{}",
        "Two,Student,s_2,008,0,,{}",
    ]
    book = "\ufeff" + "".join('"' + row.replace(",", '"\t"') + '"\r\n' for row in rows)
    name = "Week 4_s_1_attempt_2026-03-01-10-15-22"
    files = {f"{name}_a.ipynb": PART, f"{name}.txt": b"Name: Student One (s_1)"}
    uploaded = hand_in(files, filled(book, "Needs Grading"), encoding="utf-16-le")
    assert uploaded.text("utf-16-le") == filled(book, 4)


def test_brightspace(hand_in):
    book = """\
OrgDefinedId,Username,Last Name,First Name,Sheet Points Grade <Numeric MaxPoints:3.5 Weight:10>,\
End-of-Line Indicator
#0071,#s1,Ä-One,Student,{},#
#0072,#s2,Twin,Student,{},#
#0073,#s3,Twin,Student,{},#
"""
    label = "101-555 - Student Ä-One - Mar 1, 2026 905 AM"
    files = {
        f"{label} - a.ipynb": PART,
        "102-555 - Student Twin - Mar 1, 2026 905 AM/a.ipynb": FULL,
    }
    uploaded = hand_in(files, filled(book))
    assert uploaded.text() == filled(book, 1)
    assert uploaded.feedback() == {f"{label}/feedback.html": "Student Ä-One"}
    assert uploaded.result("Student Twin")[0] == "no row in gradebook"


LIST_FILES = {
    "Schueler_Eins_ab12_1002/a.ipynb": FULL,
    "Ex_05_0001001_B.ipynb": PART,
    "sheet Drei Élève.ipynb": PART,
}
PEOPLE = ["Schüler;Eins;1000", "Zwei;Student;1001", "Drei;Élève;1003", "Vier;Student;1002"]


@pytest.mark.parametrize(
    ("top", "new_heading", "encoding"),
    [("Nachname;Vorname;Matrikelnummer", ";score (out of 7)", "cp1252"),
     ("\ufeffsep=;\r\nAntennen;;\r\n\r\nName;Vorname;Nr.", ";score (out of 7)", "utf-8"),
     ("", "", "utf-16-le")],
)  # fmt: skip
def test_a_class_list(hand_in, top, new_heading, encoding):
    lines = [top] * bool(top)
    uploaded = hand_in(LIST_FILES, "\r\n".join([*lines, *PEOPLE, ""]), encoding=encoding)
    marked = [f"{row};{mark}" for row, mark in zip(PEOPLE, (7, 2, 2, ""), strict=True)]
    heading = [line.replace(";;", ";;;") + new_heading for line in lines]
    assert uploaded.text(encoding) == "\r\n".join([*heading, *marked, ""])
    assert uploaded.result("sheet Drei Élève")[0] == "guessed row in gradebook"


def test_a_class_lists_own_column_is_filled_and_its_names_stay_text(hand_in):
    book = "Name;Mark (max 20)\nStudent One;{}\n{}=1+1;\n"
    assert hand_in({"one student.ipynb": PART}, filled(book)).text() == filled(book, "5,71", "'")


def test_a_word_in_common_takes_nobodys_mark_and_text_in_the_column_is_kept(hand_in):
    book = (
        "Name,Email,Mark (%)\nA. Weber,weber@x.org,{}\nPaul J. Weber,w2@x.org,{}\nCy Li,,Exempt\n"
    )
    uploaded = hand_in(
        {"Paul Weber.ipynb": FULL, "Cy Li.ipynb": FULL}, filled(book), "--column=Mark (%)"
    )
    assert uploaded.text() == filled(book, "", 100)
    assert uploaded.result("Paul Weber")[0] == "guessed row in gradebook"


def test_one_students_wrong_exercise_does_not_lower_everyones_mark(hand_in, tmp_path, capsys):
    solutions = {"tiny.ipynb": tiny_solution(), "other.ipynb": other_solution()}
    write_files(tmp_path / "solutions", solutions)
    files = {"ann.ipynb": FULL, "cy.ipynb": release(other_solution(), "other")}
    book = "Name,Mark/70\nann,{}\nbob,{}\ncy,{}\n"
    assert hand_in(files, filled(book)).exit_status == 1
    assert "--exercise" in capsys.readouterr().err
    assert hand_in(files, filled(book), "--exercise", "tiny").text() == filled(book, 70)
    assert hand_in(files | {"bob.ipynb": PART}, filled(book)).text() == filled(book, 70, 20)
    assert "cy: handed in other" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("book", "message"),
    [("PK\x03\x04", "CSV UTF-8"), ("", "lists no students"), ("Name,ID\n", "lists no students"),
     ("Name,Sheet,Sheet - Max Points\nann,,ten", "give --out-of"),
     ("First name,Assignment: A (Real)\nann,-", "worksheet"),
     (filled(CANVAS).replace("Points Possible", ""), "Points Possible"),
     ("Identifier,Name,Grade,Scale,Can,Last (a),Last (b)\nParticipant 1,A,,Good,Yes,-,-",
      "points")],
)  # fmt: skip
def test_a_gradebook_that_cannot_be_used_is_explained(hand_in, capsys, book, message):
    refused = hand_in({"ann.ipynb": FULL}, book)
    assert refused.exit_status == 1 and message in capsys.readouterr().err
    assert not refused.out.exists()


@pytest.mark.parametrize(
    ("book", "flags", "mark"),
    [("Name,SID,Sheet 3,Sheet 3 - Max Points\nann,1,{},70.0\n", ["--column=Sheet 3"], 20),
     ("Name,Q,Q - Max Points,Sheet 3,Sheet 3 - Max Points\nann,1,5,{},70\nbob,2,5,,\n", [], 20),
     ("Name,Total Score,Status,Max Points\nann,{},Ungraded,7.0E+01\n", [], 20),
     ("Name,Sheet,Sheet (max)\nann,{},35\nbob,,70\ncy,,70\n", [], 10),
     ("Name,Quiz,Sheet\nPoints possible,5,70\nann,1,{}\n", ["--column=Sheet"], 20),
     ("Name,Sheet 3 [70 pts]\nann,{}\n", ["--column=Sheet 3"], 20),
     ("Name,Max Planck essay,Mark\nMax,3,\nann,1,{}\n", [], 2),
     ("Name,Mark\nann,{}\n", ["--out-of=3.5"], 1),
     ("Name,Mark/70\nann,{}\n", ["--out-of=14"], 4)],
)  # fmt: skip
def test_a_mark_is_scaled_to_the_maximum_wherever_that_stands(hand_in, book, flags, mark):
    assert hand_in({"ann.ipynb": PART}, filled(book), *flags).text() == filled(book, mark)


def test_out_of_scales_a_new_column_and_the_grades(hand_in):
    uploaded = hand_in({"ann.ipynb": PART}, "Name\nann\n", "--out-of=70")
    assert uploaded.text() == "Name,score (out of 70)\nann,20\n"
    assert list(uploaded.row("ann").values())[3:] == ["2", "7", "20", "70"]


@pytest.mark.usefixtures("runs_remembered")
def test_a_workbook_comes_back_with_its_marks_and_all_else_as_it_was(tmp_path, capsys):
    book = openpyxl.Workbook()
    book.active["A1"] = "Notes"
    book.active = sheet = book.create_sheet("Class")
    for row in (["Antennas"], [], ["Name", "ID", "Mark/70", "Half"], ["Élève Un", 71.0]):
        sheet.append(row)
    sheet.append(["Student Two", 20260002, None, "=C5/2"])
    sheet["B4"].number_format = sheet["H40"].number_format = "0000"
    book.save(path := tmp_path / "list.xlsx")
    graded = grade(tmp_path, {"0071": FULL, "20260002": PART}, "--gradebook", str(path))
    back = openpyxl.load_workbook(graded.out / "upload/list.xlsx")
    assert [[cell.value for cell in row] for row in back["Class"]["A4:D5"]] == [
        ["Élève Un", 71, 70, None],
        ["Student Two", 20260002, 20, "=C5/2"],
    ]
    assert back["Sheet"]["A1"].value == "Notes" and "sheet 'Class'" in capsys.readouterr().out

    write_zip(path, {"xl/workbook.xml": b"<"})
    assert grade(tmp_path, {}, "--gradebook", str(path)).exit_status == 1
    assert "damaged workbook" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("handed_in", "on_paper", "listed", "confirm"),
    [("20260002", "20260003", "", ""), ("s20260002", "s20260003", "", ""),
     ("Student Ann", "Student Anna", "Student Anna", ""),
     ("Student Ann", "Student Anna", "", "new")],
)  # fmt: skip
def test_work_on_paper_beside_a_like_name(hand_in, tmp_path, handed_in, on_paper, listed, confirm):
    files, book = {f"{handed_in}.ipynb": FULL}, f"Student\n{handed_in}\n{listed}\n"
    hand_in(files, book)
    write_files(
        tmp_path, {"out/by_hand.csv": f"student,score,confirm\n{on_paper},5,{confirm}".encode()}
    )
    graded = hand_in(files, book)
    assert (graded.exit_status, graded.result(on_paper)[1], graded.result(handed_in)[1]) == (
        0,
        5,
        7,
    )


GRADESCOPE = """\
---
submission_501:
  :submitters:
  - :name: Élève Un
    :sid: '0071'
    :email: one@example.org
  :created_at: 2026-03-01 10:15:22.861687000 Z
  :results: !ruby/hash:ActiveSupport::HashWithIndifferentAccess
    score: 0.0
submission_502:
  :submitters:
  - :name: Student Twin
    :sid: 0072
  - :name: Student Three
    :sid:
    :email: three@example.org
submission_503:
  :submitters:
  - :name: Student Twin
    :sid: '0074'
"""


def test_gradescope(hand_in):
    book = "Name,SID,Email,Sheet,Sheet - Max Points\nUn,71,,{},70\nStudent Twin,72,,{},70\n"
    book += "Three,73,three@example.org,{},70\nStudent Twin,74,,{},70\n"
    files = {
        "submission_metadata.yml": GRADESCOPE.encode(),
        "submission_501/a.ipynb": FULL,
        "submission_502/a.ipynb": PART,
        "submission_503/submission_501/a.ipynb": FULL,
        "submission_503/submission_metadata.yml": GRADESCOPE.encode(),
        "submission_504/a.ipynb": FULL,
    }
    export = {f"assignment_9_export/{name}": content for name, content in files.items()}
    uploaded = hand_in(export, filled(book))
    assert uploaded.text() == filled(book, 70, 20, 20, 70)
    assert {row["student"]: row["status"] for row in uploaded.table("grades")} == {
        "Élève Un": "ok",
        "Student Twin & Student Three": "ok",
        "Student Twin": "ok",
        "submission_504": "guessed student; no row in gradebook",
    }


def test_accents_in_an_ascii_locale(tmp_path):
    files = {"class/Élève Un.ipynb": PART, "solutions/übung.ipynb": tiny_solution()}
    files["élèves.csv"] = "Name,Übung\nÉlève Un,\nÉlève Deux,\n".encode()
    write_files(tmp_path, files)
    words = [*arguments(tmp_path), "--gradebook", str(tmp_path / "élèves.csv"), "--column=Übung"]
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run(
        [sys.executable, "-m", "arraycourse", *words], env=os.environ | locale, check=True
    )
    graded = Graded(tmp_path / "out", 0)
    assert graded.row("Élève Un")["exercise"] == "übung" and "2 / 7" in graded.page("Élève Un")
    assert "Élève Un,2" in (graded.out / "upload/élèves.csv").read_text("utf-8")
