"""The spreadsheets and pages, and the output folder as something that instructors keep."""

import contextlib
import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import unquote

import psutil
import pytest
from bs4 import BeautifulSoup
from grading.classroom import (
    FULL_MARKS,
    HALF_HINT,
    Graded,
    answered,
    arguments,
    cell,
    grade,
    tiny_solution,
    write_files,
    write_zip,
)

from arraycourse import cli
from arraycourse.grade import batch
from arraycourse.grade.results import Outcome
from arraycourse.grade.store import Store

FORMAT_1 = Path(__file__).parent / "format_1"
SCRIPT = "<script>alert(1)<\\script>"
ODD_NAMES = ["=1+1", "a;@b", "<b onclick=x>&#", "con", "Same", "same", "x" * 300]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    root = tmp_path_factory.mktemp("output")
    files = {f"{name}.ipynb": b"%PDF-" for name in ODD_NAMES} | {
        "学生二.ipynb": answered(),
        "half.ipynb": answered(a="count = 4"),
        "half-too.ipynb": answered(a="count = 4.0", b=f"raise ValueError(r'{SCRIPT}')"),
    }
    write_zip(root / "class.zip", files)
    return Graded(root / "out", cli.main(arguments(root, "class.zip")))


def test_grades_open_in_a_spreadsheet(graded):
    data = (graded.out / "grades.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbfstudent,exercise,status,score,max_score\r\n")
    assert f"学生二,tiny,ok,{FULL_MARKS},{FULL_MARKS}\r\n".encode() in data
    assert graded.result("'=1+1") == graded.result("a;'@b") == ("PDF, not a notebook", None)


def test_scores_per_question(graded):
    rows = [row for row in graded.table("questions") if row["student"] == "half"]
    scores = [(row["question"], row["score"], row["max_score"]) for row in rows]
    assert scores == [("a", "0", "1"), ("b", "2", "2"), ("c", "0", "4")]


def test_every_student_has_a_page_that_the_summary_links_to(graded):
    summary = BeautifulSoup((graded.out / "summary.html").read_bytes(), "html.parser")
    links = {a.text: unquote(a["href"]) for a in summary.select("a[href^=feedback]")}
    assert len({link.casefold() for link in links.values()}) == len(ODD_NAMES) + 3
    assert links["con"] != "feedback/con.html"
    for student, link in links.items():
        page = BeautifulSoup((graded.out / link).read_bytes(), "html.parser")
        assert page.h1.text == student
        assert not page.select("script, [onclick]") and not summary.select("script, [onclick]")


def test_feedback_shows_the_score_the_hint_and_the_answer(graded):
    text = BeautifulSoup(graded.page("half-too"), "html.parser").text
    assert all(part in text for part in ("0 / 7", "Question a", HALF_HINT, "count = 4.0", SCRIPT))


def test_the_summary_counts_mistakes_and_plots_scores(graded):
    summary = BeautifulSoup((graded.out / "summary.html").read_bytes(), "html.parser")
    assert summary.select_one(".mistake").text == f"2 ×{HALF_HINT}"
    assert summary.img["src"].startswith("data:image/png;base64,iVBOR")
    assert "3 scores, from 0 to 7" in summary.img["alt"]


def test_where_the_platform_gives_no_order_the_best_file_counts(tmp_path, capsys):
    draft = answered(a="count = 4", b="double = abs", c="aperture = 4")
    files = {
        "One_1_assignsubmission_file/05_final.ipynb": answered(),
        "One_1_assignsubmission_file/05_first_try.ipynb": draft,
        "Two_2_assignsubmission_file/tiny.ipynb": answered(),
        "Two_2_assignsubmission_file/tiny-Copy1.ipynb": draft,
    }
    write_zip(tmp_path / "class.zip", files)
    graded = Graded(tmp_path / "out", cli.main(arguments(tmp_path, "class.zip")))
    assert graded.result("One") == graded.result("Two") == ("best of 2 files", FULL_MARKS)
    assert "One: best of 2 files" in capsys.readouterr().out
    drafts = [row["file"] for row in graded.table("files") if row["status"] == "superseded"]
    assert drafts == list(files)[1::2]
    assert "05_final" in graded.page("One") and "count = 4" not in graded.page("One")


def test_a_second_run_grades_only_what_changed(tmp_path, capsys):
    grade(tmp_path, {"one": answered(), "two": answered(a="count = 4"), "gone": b""})
    first, submissions = contents(tmp_path / "out"), contents(tmp_path / "class")
    grade(tmp_path)
    assert "2 already graded and unchanged, 0 to go" in capsys.readouterr().err
    assert (contents(tmp_path / "out"), contents(tmp_path / "class")) == (first, submissions)

    (tmp_path / "class" / "gone.ipynb").unlink()
    (tmp_path / "out" / "grades.csv").write_bytes(b"edited by hand")
    assert grade(tmp_path, {"two": answered()}).result("two") == ("ok", FULL_MARKS)
    assert "1 already graded and unchanged, 1 to go" in capsys.readouterr().err
    (earlier,) = (tmp_path / "out" / "earlier").iterdir()
    assert (earlier / "grades.csv").read_bytes() == b"edited by hand"
    assert (earlier / "feedback" / "gone.html").exists()
    assert not (tmp_path / "out" / "feedback" / "gone.html").exists()

    solution = tiny_solution()
    cell(solution, "a")["metadata"]["nbgrader"]["points"] = 11
    write_files(tmp_path / "solutions", {"tiny.ipynb": solution})
    assert grade(tmp_path).result("one") == ("ok", FULL_MARKS + 10)


@pytest.mark.skipif(sys.platform == "win32", reason="a test cannot press Ctrl-C on Windows")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_no_process_and_resumes(tmp_path, capsys, monkeypatch, how):
    gate = tmp_path / "reached"
    slow = f"""import os, time
if not os.path.exists({str(gate)!r}):
    open({str(gate)!r}, 'w').close(); time.sleep(60)
count = 8"""
    write_files(tmp_path / "class", {"one.ipynb": answered(), "two.ipynb": answered(a=slow)})
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    words = [*arguments(tmp_path), "--no-sandbox", "--jobs", "1"]
    with subprocess.Popen(
        [sys.executable, "-m", "arraycourse", *words],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # CI may ignore it
    ) as grader:
        while not gate.exists() and grader.poll() is None:
            time.sleep(0.05)
        (runner,) = psutil.Process(grader.pid).children()
        grader.send_signal(getattr(signal, how))
        assert grader.wait(timeout=20) == (130 if how == "SIGINT" else -9)
    deadline = time.monotonic() + 10
    with contextlib.suppress(psutil.NoSuchProcess):
        while runner.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert not (tmp_path / "out" / "grades.csv").exists()
    graded = Graded(tmp_path / "out", cli.main(words))
    assert "1 already graded and unchanged, 1 to go" in capsys.readouterr().err
    assert graded.result("one") == graded.result("two") == ("ok", FULL_MARKS)


def test_a_fault_in_grading_one_submission_spares_the_rest(tmp_path, monkeypatch):
    def make_plan(notebook, exercise, original=batch.make_plan):
        if any("unlucky" in each.source for each in notebook.cells):
            raise OSError("no space left")
        return original(notebook, exercise)

    monkeypatch.setattr(batch, "make_plan", make_plan)
    graded = grade(tmp_path, {"one": answered(a="unlucky"), "two": answered()})
    assert (graded.result("one"), graded.result("two")) == (("grader error", None), ("ok", 7))
    assert graded.exit_status == 1


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("grades.csv", b"mine", "left alone"),
        ("arraycourse-grades.json", b'{"format": 2}', "newer release"),
        ("arraycourse-grades.json", b"{", "damaged"),
    ],
)
def test_a_folder_that_is_not_ours_is_left_alone(tmp_path, capsys, name, content, message):
    before = contents(write_files(tmp_path / "out", {name: content}))
    assert grade(tmp_path, {"one": answered()}).exit_status == 1
    assert message in capsys.readouterr().err
    assert contents(tmp_path / "out") == before


def test_the_output_may_be_inside_the_submissions(tmp_path):
    write_files(tmp_path, {"one.ipynb": b""})
    for _ in range(2):
        graded = Graded(tmp_path / "out", cli.main(arguments(tmp_path, ".")))
        assert [row["student"] for row in graded.table("files")] == ["one"]


def test_a_format_1_folder_still_opens(tmp_path):
    """The fixture is frozen: never regenerate it."""
    out = shutil.copytree(FORMAT_1, tmp_path / "out")
    (record,) = (out / "records").iterdir()
    inputs = json.loads(record.read_bytes())["inputs"]
    marks = [(mark.outcome, mark.score, mark.hint) for mark in Store(out).load(inputs)]
    assert marks == [(Outcome.WRONG, 0, HALF_HINT), (Outcome.PASSED, 2, ""), (Outcome.CRASH, 0, "")]

    graded = grade(tmp_path, {"Student One": answered(a="count = 4", c="import os; os.abort()")})
    for table in ("grades", "questions"):
        assert graded.table(table) == Graded(FORMAT_1, 0).table(table)
    assert graded.table("files")[0].keys() == Graded(FORMAT_1, 0).table("files")[0].keys()

    record.write_bytes(b'{"marks": [')
    assert Store(out).load(inputs) is None


@pytest.mark.parametrize("flags", [("--jobs", "0"), ("--timeout", "nan"), ("--memory", "2GB")])
def test_a_bad_limit_is_refused(tmp_path, capsys, flags):
    with pytest.raises(SystemExit):
        grade(tmp_path, {}, *flags)
    assert f"not {flags[1]!r}" in capsys.readouterr().err
