"""The command line of `arraycourse release`, and the files that it reads and writes."""

import argparse
from pathlib import Path

import nbformat

from arraycourse import material
from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError, explaining_os_errors
from arraycourse.exercise_format import STAMP, nbgrader_flags, read_student_numbers
from arraycourse.notebook_files import read_notebook
from arraycourse.release.copy import student_copy, with_metadata
from arraycourse.release.trial_run import running_in


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "solutions",
        nargs="?",
        type=Path,
        help="a solutions notebook, or a folder of them (default: solutions)",
    )
    parser.add_argument(
        "--out",
        type=Path,
        metavar="DIR",
        help="where the copies go (default: exercises, beside the folder of solutions)",
    )
    parser.add_argument(
        "--no-keys",
        action="store_true",
        help="for marks that matter: the checks confirm an answer's form, and hold no answers",
    )
    parser.add_argument(
        "--no-hints", action="store_true", help="leave out the hints and the links to lessons"
    )
    parser.add_argument(
        "--nbgrader-source",
        type=Path,
        metavar="DIR",
        help="also write the solutions there with their metadata, for stock nbgrader",
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a copy is out of date"
    )
    parser.add_argument(
        "--force", action="store_true", help="replace a file even if it is not an untouched copy"
    )


def run(args: argparse.Namespace) -> int:
    sources = _sources(args.solutions, args.out)
    out = (args.out or sources[0].parent.parent / "exercises").resolve()
    if out.exists() and out.samefile(sources[0].parent):
        raise CourseError("The copies would replace the solutions. Give another folder with --out.")
    copies = {out / source.name: _copy_text(source, args) for source in sources}
    if args.nbgrader_source:
        copies |= _for_nbgrader(sources, args.nbgrader_source.resolve(), out)
    stale = [path for path, text in copies.items() if not _holds(path, text)]
    if args.check:
        for path in stale:
            print(f"Out of date: {path}")
        print("Run this again without --check." if stale else f"{out} is up to date.")
        return 1 if stale else 0

    for path in stale:
        if path.exists() and not args.force and not _is_untouched_copy(path):
            raise CourseError(
                f"{path} is not an untouched copy and may hold someone's work, so nothing was "
                "written. Move it away, or replace it with --force."
            )
    with explaining_os_errors(f"write to {out}", "Try another --out."):
        for path in stale:
            write_atomically(path, copies[path])
            print(f"Wrote {path}")
    print(f"{len(stale)} written, {len(copies) - len(stale)} already up to date.")
    return 0


def _sources(given: Path | None, out: Path | None) -> list[Path]:
    """The solutions to release. With only --out, and none here, they are the course's own."""
    path = given or Path("solutions")
    if not given and out and not path.exists():
        path = material.folder("solutions")
    path = path.resolve()
    found = [path] if path.is_file() else sorted(path.glob("[!.]*.ipynb"))
    if not found:
        raise CourseError(
            f"There is no notebook at {path}. Name your folder of solutions, or give only "
            "--out DIR to release the course's own."
        )
    return found


def _copy_text(source: Path, args: argparse.Namespace) -> str:
    notebook = read_notebook(source)
    try:
        with running_in(source.parent):
            copy = student_copy(notebook, source.stem, not args.no_keys, not args.no_hints)
    except CourseError as error:
        raise CourseError(f"{source.name}: {error}") from error
    return nbformat.writes(copy) + "\n"


def _for_nbgrader(sources: list[Path], folder: Path, out: Path) -> dict[Path, str]:
    """The text of each solution with its metadata filled in, by its path in `folder`."""
    if folder in (out, sources[0].parent):
        raise CourseError("--nbgrader-source needs a folder of its own: it gets the solutions.")
    return {
        folder / source.name: nbformat.writes(with_metadata(read_notebook(source))) + "\n"
        for source in sources
    }


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_text(encoding="utf-8", errors="replace") == text


def _is_untouched_copy(path: Path) -> bool:
    """Whether `release` wrote this file, and nobody has worked in it since."""
    from nbgrader.utils import compute_checksum  # Late: `cli` first checks that it is installed.

    try:
        notebook = read_notebook(path)
    except CourseError:
        return False
    return STAMP in notebook.metadata and all(
        cell.metadata.get("deletable") is False  # a cell that a student added has no such mark
        and not any(read_student_numbers(cell.source))
        and (
            not nbgrader_flags(cell).get("grade_id")
            or nbgrader_flags(cell).get("checksum") == compute_checksum(cell)
        )
        for cell in notebook.cells
    )
