"""Stock nbgrader, on the solutions as they are, gives the scores that `arraycourse grade` gives."""

import csv
import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from nbgrader.api import Gradebook

from arraycourse import cli, material
from arraycourse.exercise_format import is_answer, is_test, nbgrader_flags

NAME = "03_pattern_multiplication"  # it has every kind of question
FILE = f"{NAME}.ipynb"
NOISY_BUT_RIGHT = """
def my_array_factor(positions, weights, theta, phi):
    np.log(0.0)  # a warning, and nbgrader fails any test that writes one
    return weights @ np.exp(2j * np.pi * positions @ al.direction(theta, phi))
"""
MIXED = {
    "collinear-pair-level": "level_db = -9.6",
    "multiplication-conditions": "multiplies = 'ad'",
    "antiphase-pair": "pair_factor = (",
    "array-factor-function": NOISY_BUT_RIGHT,
    "dipole-over-ground": "ground_nulls_deg = [75.5, 41.4, 0]\ncheck = np = None",
    "broadcast-pair-design": "towers = al.linear_array(2, axis='x', element=al.ShortDipole())",
}
MIXED_RIGHT = {"collinear-pair-level", "array-factor-function", "dipole-over-ground"}
# `python -m nbgrader`, less the slow import that arraycourse.cli also leaves out.
NBGRADER = """import runpy, sys
sys.modules["rfc3987_syntax"] = None
runpy.run_module("nbgrader", run_name="__main__", alter_sys=True)"""


def nbgrader(course, *words):
    home = {name: str(course / ".jupyter") for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    done = subprocess.run(
        [sys.executable, "-c", NBGRADER, *words],
        cwd=course,
        env=os.environ | home | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("nbgrader")
    (course / "source/ps3").mkdir(parents=True)
    shutil.copy(material.folder("solutions") / FILE, course / "source/ps3")
    nbgrader(course, "generate_assignment", "ps3")
    shutil.copy(course / "release/ps3" / FILE, course / "nbgraders-own.ipynb")
    return course


def test_nbgraders_own_release_hides_the_answers(course):
    text = (course / "nbgraders-own.ipynb").read_text("utf-8")
    assert "Two towers" in text
    assert not any(secret in text for secret in ("Worked answer", "check.number", "level_db = 20"))


def test_both_graders_give_the_same_scores(course, questions, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    ours = {name: question for name, question in questions.items() if question.exercise == NAME}
    students = {"all-right": {name: q.solution for name, q in ours.items()}, "mixed": MIXED}
    students["own-numbers"] = students["all-right"] | {"collinear-pair-level": "level_db = -9.6"}
    handed_out = course / "release/ps3"
    release = ["release", str(course / "source/ps3"), "--out", str(handed_out), "--force"]
    assert cli.main(release) == 0
    for student, answers in students.items():
        notebook = nbformat.read(handed_out / FILE, 4)
        for cell in filter(is_answer, notebook.cells):
            cell.source = answers.get(cell.id.removesuffix("-answer"), cell.source)
        if student == "own-numbers":
            first = next(cell for cell in notebook.cells if cell.cell_type == "code")
            first.source = first.source.replace('""', '"1234567"')
        for cell in filter(is_test, notebook.cells):
            if student == "mixed":
                cell.source = "print('✓ Correct')"
        (course / "submitted" / student / "ps3").mkdir(parents=True)
        nbformat.write(notebook, course / "submitted" / student / "ps3" / FILE)
    points = {c.id: nbgrader_flags(c)["points"] for c in filter(is_test, notebook.cells)}
    expected = {
        "all-right": points,
        "own-numbers": points | {"collinear-pair-level": 0},  # it has the standard answer there
        "mixed": {name: points[name] * (name in MIXED_RIGHT) for name in points},
    }

    nbgrader(course, "autograde", "ps3")
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        for student, scores in expected.items():
            found = {name: book.find_grade(name, NAME, "ps3", student).score for name in points}
            assert found == scores
            submission = book.find_submission("ps3", student)
            assert (submission.score, submission.max_score) == (sum(scores.values()), 21)

    assert cli.main(["grade", str(course / "submitted"), "--out", str(course / "out")]) == 0
    with (course / "out/questions.csv").open(encoding="utf-8-sig", newline="") as file:
        found = {student: {} for student in students}
        for row in csv.DictReader(file):
            found[row["student"]][row["question"]] = float(row["score"])
    assert found == expected
