"""`arraycourse start`: copy the course to the student's folder and open JupyterLab there."""

import argparse
from pathlib import Path

from arraycourse import lab, material, workspace
from arraycourse.errors import explaining_os_errors


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        metavar="DIR",
        nargs="?",
        default="my-course",
        type=Path,
        help="your own folder; no file in it is ever overwritten (default: %(default)s)",
    )
    parser.add_argument(
        "--copy-only", action="store_true", help="fill the folder, but do not start JupyterLab"
    )
    lab.add_jupyter_options(parser)


def run(args: argparse.Namespace) -> int:
    folder = args.folder.expanduser().resolve()
    remedy = "Name a folder that you can write to: arraycourse start FOLDER"
    with explaining_os_errors(f"put the course in {folder}", remedy):
        copied, outdated = workspace.fill(folder)
    print(f"Your course is in {folder}")
    if copied:
        print(f"Files copied there: {len(copied)}.")
    if outdated:
        print("The course has a newer version of:")
        print("\n".join(f"    {name}" for name in outdated))
        print("Yours is untouched. To get the newer one, rename or move yours and start again.")
    if args.copy_only:
        return 0
    # Lab reopens what was open last time. Only a first visit needs to be shown the way in.
    layout = folder / ".lab-layout"
    lessons = material.notebooks("notebooks")
    first_visit = not any(layout.glob("*"))
    opening = f"notebooks/{lessons[0].name}" if lessons and first_visit else None
    return lab.launch(folder, "reading", opening, layout, args.jupyter_flags)
