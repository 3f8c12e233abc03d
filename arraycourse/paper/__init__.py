"""`arraycourse paper`: a printable sheet for each student, and a key for the marker."""

import argparse
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.export.destination import write_site
from arraycourse.notebook_files import read_notebook
from arraycourse.paper.pages import Paper
from arraycourse.paper.students import read_students
from arraycourse.release.copy import proved
from arraycourse.release.trial_run import running_in

_RECORD = ".antenna-arrays-paper.json"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("solutions", type=Path, metavar="FILE.ipynb", help="a solutions notebook")
    parser.add_argument(
        "--students",
        type=Path,
        required=True,
        metavar="LIST",
        help="a class list or a gradebook, with the students' numbers",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the pages go")
    parser.add_argument(
        "--column", metavar="NAME", help="the list's column of student numbers, if it is not clear"
    )
    parser.add_argument(
        "--encoding", default="", metavar="NAME", help="the list's encoding, if names look wrong"
    )


def run(args: argparse.Namespace) -> int:
    source, out = args.solutions.expanduser().resolve(), args.out.expanduser().resolve()
    notebook = read_notebook(source)
    students, remarks = read_students(args.students.expanduser(), args.column, args.encoding)
    try:
        with running_in(source.parent):
            paper = Paper(proved(notebook), source)
    except CourseError as error:
        raise CourseError(f"{source.name}: {error}") from error
    write_site(out, paper.files(students), _RECORD)
    for remark in [*remarks, *paper.remarks()]:
        print(remark)
    print(f"Print {out / 'all-sheets.html'} for the class. Each sheet is also in sheets/.")
    print(f"Keep {out / 'key.html'} for the marker.")
    return 0
