"""`arraycourse compose`: a solutions notebook from chosen questions."""

import argparse
from pathlib import Path

import nbformat

from arraycourse.atomic_write import write_atomically
from arraycourse.compose.assemble import assemble
from arraycourse.compose.sheets import choose
from arraycourse.errors import CourseError, explaining_os_errors
from arraycourse.exercise_format import nbgrader_flags
from arraycourse.release.copy import proved
from arraycourse.release.trial_run import running_in


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "questions",
        nargs="+",
        metavar="SHEET:QUESTION",
        help="such as 05:1, 05:1,3 or 05:1-4; 05 for all; or a solutions notebook's path for 05",
    )
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE.ipynb", help="the new notebook"
    )
    parser.add_argument("--title", metavar="TEXT", help="its heading (default: the file's name)")


def run(args: argparse.Namespace) -> int:
    out = args.out.expanduser().resolve()
    if out.suffix != ".ipynb":
        raise CourseError("--out takes the new notebook's name, such as my-solutions/test.ipynb.")
    chosen = choose(args.questions)
    notebook, remarks = assemble(chosen, out.stem, " ".join((args.title or out.stem).split()))
    text = nbformat.writes(notebook) + "\n"
    with explaining_os_errors(f"write {out}", "Try another --out."):
        if out.exists() and out.read_bytes() != text.encode():
            raise CourseError(f"{out} exists and may hold your edits. Delete it, or change --out.")
        out.parent.mkdir(parents=True, exist_ok=True)
        try:
            with running_in(out.parent):
                proved(notebook)
        except CourseError as error:
            raise CourseError(
                f"these questions do not work by themselves, so nothing was written: {error}\n"
                "Add any question that they build on, and put any file that they read beside --out."
            ) from error
        write_atomically(out, text)
    for number, question in enumerate(chosen, 1):
        print(f"{number:2}. {question.title}  ({question.sheet.name}:{question.number})")
    for remark in remarks:
        print(remark)
    points = sum(nbgrader_flags(cell).get("points", 0) for cell in notebook.cells)
    print(f"Wrote {out}, worth {points:g} in all. It holds the answers: `release` makes the copy.")
    return 0
