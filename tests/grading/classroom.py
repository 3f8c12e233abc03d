"""A tiny exercise, submissions to it, and the grade command's output as Python values."""

import copy
import csv
import functools
import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

from arraycourse import cli

RIGHT = {
    "a": "count = 8",
    "b": "def double(x):\n    return 2 * x",
    "c": "aperture = count * spacing",
}
FULL_MARKS = 7  # 1, 2 and 4 points, so that a score tells which questions passed
SECRET = "271828"  # stands only in hidden tests
HALF_HINT = "That is half of the elements."


def code(source, grade_id=None, **flags):
    cell = {"cell_type": "code", "source": source, "metadata": {}}
    if grade_id:
        defaults = {"grade": False, "solution": False, "locked": False, "schema_version": 3}
        cell["metadata"]["nbgrader"] = {"grade_id": grade_id, **defaults, **flags}
    return cell | {"outputs": [], "execution_count": None}


def prose(source):
    return {"cell_type": "markdown", "source": source, "metadata": {}}


def notebook(cells):
    cells = [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells)]
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": {}, "cells": cells}


def question(name, points, solution, test):
    hidden = f"### BEGIN HIDDEN TESTS\n{test}\n### END HIDDEN TESTS"
    return [
        prose(f"## Question {name}\n\nWork out {name}."),
        code(f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION", f"{name}-answer", solution=True),
        code(hidden, name, grade=True, locked=True, points=points),
    ]


def tiny_solution():
    set_up = "import numpy as np\nfrom arraylib import check\nspacing = 0.5"
    tests = {
        "a": f"check.number('count', 8, mistakes={{{HALF_HINT!r}: 4}})",
        "b": f"check.function('double', lambda x: 2 * x, examples=[(1,)], unseen=[({SECRET},)])",
        "c": f"assert np.isclose(aperture, 8 * spacing) and abs(aperture) < 5, '{SECRET}'",
    }
    cells = [prose("# Tiny\n\nThree questions."), code(set_up, "set-up", locked=True)]
    for name, points in zip("abc", (1, 2, 4), strict=True):
        cells += question(name, points, RIGHT[name], tests[name])
    return notebook(cells)


def release(solution, name):
    import nbformat

    from arraycourse.release import student_copy

    return json.loads(json.dumps(student_copy(nbformat.from_dict(solution), name)))


@functools.cache
def _tiny_released():
    return release(tiny_solution(), "tiny")


def blank():
    return copy.deepcopy(_tiny_released())


def answered(**answers):
    """The tiny exercise with right answers, except those given."""
    work = blank()
    for name, source in (RIGHT | answers).items():
        cell(work, f"{name}-answer")["source"] = f"# Answer: {name}-answer\n{source}"
    return work


def place(work, grade_id):
    ids = [each["metadata"].get("nbgrader", {}).get("grade_id") for each in work["cells"]]
    return ids.index(grade_id)


def cell(work, grade_id):
    return work["cells"][place(work, grade_id)]


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    return json.dumps(content, indent=1, ensure_ascii=False).encode()


def write_files(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(as_bytes(content))
    return folder


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, as_bytes(content))
    return path


@dataclass
class Graded:
    out: Path
    exit_status: int

    def table(self, name):
        with open(self.out / f"{name}.csv", encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def row(self, student, table="grades"):
        (row,) = [row for row in self.table(table) if row["student"] == student]
        return row

    def result(self, student):
        row = self.row(student)
        return row["status"], float(row["score"]) if row["score"] else None

    def page(self, student):
        return (self.out / "feedback" / f"{student}.html").read_text(encoding="utf-8")


def arguments(root, source="class"):
    """The command line for a folder that holds `class` and `solutions`."""
    if not (root / "solutions").exists():
        write_files(root / "solutions", {"tiny.ipynb": tiny_solution()})
    folders = ["--out", root / "out", "--solutions", root / "solutions"]
    return list(map(str, ["grade", root / source, *folders]))


def grade(root, students=None, *flags):
    write_files(root / "class", {f"{name}.ipynb": w for name, w in (students or {}).items()})
    return Graded(root / "out", cli.main([*arguments(root), *flags]))


def other_solution():
    """Another exercise, which uses one of the same grade_ids."""
    return notebook([code("y = 3"), *question("a", 1, "x = 1", "assert x == 1")])


def chosen(roster):
    return {entry.upload.author.name: entry.upload.parts[-1] for entry in roster.entries}


def statuses(roster):
    return {result.student: result.status for result in roster.refused}


def zipped(files):
    return write_zip(io.BytesIO(), files).getvalue()
