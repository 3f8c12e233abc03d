"""Opening folders and zips, and saying what is wrong with a file. No notebook is run."""

import os
import sys
import zipfile

import pytest
from grading.classroom import (
    answered,
    as_bytes,
    chosen,
    code,
    notebook,
    question,
    release,
    statuses,
    write_files,
    write_zip,
    zipped,
)

from arraycourse.errors import CourseError
from arraycourse.grade.results import Ungradable
from arraycourse.grade.take_in import uploads
from arraycourse.grade.take_in.notebook import read_notebook


def test_a_students_own_zip_and_other_files(tmp_path, survey):
    files = {
        "one.zip": zipped({"work/tiny.ipynb": answered(), "report.pdf": b"%PDF-"}),
        "two/report.docx": b"PK",
        "class list.csv": b"",
        "three/work.zip": b"not a zip",
        "four/tiny.ipynb.json": answered(),
    }
    (write_files(tmp_path, files) / "five").mkdir()
    roster = survey(tmp_path)
    assert chosen(roster) == {"one": "tiny.ipynb", "four": "tiny.ipynb.json"}
    assert statuses(roster) == {
        "two": "no notebook",
        "three": "damaged file",
        "five": "no notebook",
    }
    ignored = {file.file: file.student for file in roster.set_aside if file.status == "ignored"}
    assert ignored == {"one.zip/report.pdf": "one", "class list.csv": ""}


def test_a_bad_file_is_reported_as_what_it_is(tmp_path, survey):
    good = as_bytes(answered(a="count = 8  # café"))
    files = {
        "empty file": b"",
        "truncated file": good[: len(good) // 2],
        "damaged file": good.replace(b'"cells": [', b'"cells": [\n<<<<<<< HEAD'),
        "PDF, not a notebook": b"%PDF-1.7\n\xe2\xe3\xcf\xd3",
        "HTML, not a notebook": b"\xef\xbb\xbf\n<!DOCTYPE html><html>",
        "not a notebook": b"count = 8",
        "unknown encoding": good.decode().encode("cp1252", errors="replace"),
        "unknown exercise": notebook([code("import numpy as np")]),
    }
    roster = survey(write_files(tmp_path, {f"{name}.ipynb": data for name, data in files.items()}))
    assert statuses(roster) == {name: name for name in files}
    assert all(result.score is None for result in roster.refused)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_anywhere_is_truncated(encoding):
    data = (
        as_bytes(notebook([code("θ = '\x01'", "a", grade=True, points=1.5)]))
        .decode()
        .encode(encoding)
    )
    for length in range(4, len(data)):
        with pytest.raises(Ungradable, match="stops short"):
            read_notebook(data[:length])


def test_damage_near_the_end_is_not_truncation():
    with pytest.raises(Ungradable, match="damaged at line 2"):
        read_notebook(b'{"cells": [],\n}')


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
def test_encodings_and_line_ends_read_alike(encoding):
    data = as_bytes(answered(a="count = 8  # λ"))
    windows = data.decode().replace("\n", "\r\n").replace("\\n", "\\r\\n")
    assert read_notebook(windows.encode(encoding)) == read_notebook(data)


@pytest.mark.parametrize(
    "data",
    [b'{"cells": [1]}', b'{"cells": [{"source": [1]}]}', b'{"a":' * 10**5, b"{}", b"\xff" * 9],
    ids=range(5),
)
def test_odd_json_is_refused_without_a_crash(data):
    with pytest.raises(Ungradable):
        read_notebook(data)


def test_an_exercise_that_is_not_among_the_solutions_is_named(tmp_path, survey):
    stranger = release(notebook(question("b", 1, "z = 1", "assert z")), "week_9")
    (result,) = survey(write_files(tmp_path, {"one.ipynb": stranger})).refused
    assert result.status == "unknown exercise" and "week_9" in result.notes[0]


def test_zip_entries_cannot_point_outside(tmp_path, survey):
    (tmp_path / "in").mkdir()
    names = ["../up.ipynb", f"{tmp_path.as_posix()}/abs.ipynb", "..\\back.ipynb", "fine.ipynb"]
    archive = write_zip(tmp_path / "in" / "class.zip", dict.fromkeys(names, answered()))
    roster = survey(archive)
    assert chosen(roster) == {"fine": "fine.ipynb"}
    assert [result.status for result in roster.refused] == ["unsafe path"] * 3
    assert set(tmp_path.rglob("*")) == {tmp_path / "in", archive}


@pytest.mark.skipif(sys.platform == "win32", reason="links and named pipes are POSIX's")
def test_links_and_pipes_are_not_read(tmp_path, survey):
    write_files(tmp_path, {"one.ipynb": answered()})
    (tmp_path / "link.ipynb").symlink_to("one.ipynb")
    os.mkfifo(tmp_path / "pipe.ipynb")
    assert statuses(survey(tmp_path)) == {"link": "unsafe path", "pipe": "unreadable file"}


def test_a_large_file_costs_only_its_student(tmp_path, survey):
    files = {"one.ipynb": answered(), "big.ipynb": b" " * (uploads.MAX_FILE_BYTES + 1)}
    for source in write_zip(tmp_path / "class.zip", files), write_files(tmp_path / "class", files):
        roster = survey(source)
        assert (list(chosen(roster)), statuses(roster)) == (["one"], {"big": "too large"})


@pytest.mark.parametrize(("limit", "value"), [("MAX_ZIP_BYTES", 10**5), ("MAX_ZIP_ENTRIES", 2)])
def test_a_large_zip_is_refused_unread(tmp_path, survey, monkeypatch, limit, value):
    archive = write_zip(tmp_path / "class.zip", {f"{n}.ipynb": b" " * 10**5 for n in range(3)})
    monkeypatch.setattr(uploads, limit, value)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(CourseError, match="Unpack it"):
        survey(archive)


def test_a_wrong_source_is_explained(tmp_path, survey):
    write_files(tmp_path, {"cut.zip": zipped({"a.ipynb": answered()})[:100], "none/a.txt": b""})
    for name, message in {
        "gone": "not exist",
        "cut.zip": "not a readable",
        "none": "no .ipynb",
    }.items():
        with pytest.raises(CourseError, match=message):
            survey(tmp_path / name)
