"""`arraycourse start` fills the student's folder and never costs them their work."""

import json

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook

from arraycourse import material, workspace
from arraycourse.cli import main

LESSON = "notebooks/00_first.ipynb"


def write(path, source):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=[new_code_cell(source)]), path)


@pytest.fixture
def course(tmp_path, monkeypatch):
    """A course of one lesson, in place of the real one."""
    root = tmp_path / "course"
    for kind in ("notebooks", "exercises", "solutions"):
        write(root / kind / "00_first.ipynb", f"'{kind}'")
    monkeypatch.setattr(material, "checkout", lambda: root)
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    return root


@pytest.fixture
def mine(tmp_path):
    return tmp_path / "mein Kurs é"


@pytest.fixture
def start(course, mine, capsys):
    def run(folder=mine):
        assert main(["start", str(folder), "--copy-only"]) == 0
        return capsys.readouterr().out

    return run


def test_it_copies_lessons_and_exercises_trusted_but_no_solutions(start, mine):
    start()
    copied = sorted(path.relative_to(mine).as_posix() for path in mine.rglob("*.ipynb"))
    assert copied == ["exercises/00_first.ipynb", LESSON]
    assert NotebookNotary().check_signature(nbformat.read(mine / LESSON, as_version=4))


def test_the_glossary_comes_too_and_a_students_notes_in_it_are_kept(start, course, mine):
    original, copy = course / "docs/glossary.md", mine / "docs/glossary.md"
    original.parent.mkdir()
    original.write_text("# Glossary: λ", encoding="utf-8")
    start()
    assert copy.read_bytes() == original.read_bytes()
    copy.write_bytes("my notes é".encode("cp1252"))
    assert "newer version" not in start()
    original.write_text("# A longer glossary", encoding="utf-8")
    assert "docs/glossary.md" in start()
    assert copy.read_bytes() == "my notes é".encode("cp1252")


@pytest.mark.parametrize("work", [b"not even a notebook", b""])
def test_the_students_own_edits_are_kept_without_remark(start, mine, work):
    start()
    (mine / LESSON).write_bytes(work)
    assert "newer version" not in start()
    assert (mine / LESSON).read_bytes() == work


def test_a_newer_lesson_is_announced_and_comes_when_the_old_one_is_renamed(start, course, mine):
    start()
    old = (mine / LESSON).read_bytes()
    write(course / LESSON, "'corrected'")
    for _ in range(2):
        notice = start()
        assert LESSON in notice and "rename" in notice and "exercises/" not in notice
    assert (mine / LESSON).read_bytes() == old
    (mine / LESSON).rename(mine / "notebooks/old.ipynb")
    assert "newer version" not in start()
    assert "corrected" in (mine / LESSON).read_text(encoding="utf-8")
    assert (mine / "notebooks/old.ipynb").read_bytes() == old


def test_a_newer_lesson_copied_by_hand_ends_the_notice(start, course, mine):
    start()
    write(course / LESSON, "'corrected'")
    write(mine / LESSON, "'corrected'")
    assert "newer version" not in start()


@pytest.mark.parametrize("record", ["", "[]", '{"editions": 3}'])
def test_a_damaged_record_loses_no_work(start, mine, record):
    start()
    write(mine / LESSON, "'my answer'")
    (mine / workspace.RECORD).write_text(record, encoding="utf-8")
    start()
    assert "my answer" in (mine / LESSON).read_text(encoding="utf-8")


def test_a_record_in_the_first_format_is_understood(start, mine):
    write(mine / LESSON, "'my answer'")
    record = {"format": 1, "editions": {LESSON: "0123456789abcdef"}}
    (mine / ".antenna-arrays.json").write_text(json.dumps(record), encoding="utf-8")
    assert "newer version" in start()


def test_opening_the_checkout_itself_writes_nothing(start, course):
    before = set(course.rglob("*"))
    start(course)
    assert set(course.rglob("*")) == before


def test_a_file_in_the_folders_place_is_explained(course, mine, capsys):
    mine.write_text("keep", encoding="utf-8")
    assert main(["start", str(mine)]) == 1
    assert "Name a folder that you can write to" in capsys.readouterr().err
    assert mine.read_text(encoding="utf-8") == "keep"
