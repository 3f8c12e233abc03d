"""Grade a class's notebooks against the solutions.

`batch` takes the class through five stages, each a folder: `take_in`, `run_cells`, `mark`, `report`
and `send_back`. They share `results`, the output folder (`store`) and the tables' form
(`spreadsheet`). This file holds the command's options.
"""

import argparse
import codecs
import math
from contextlib import suppress
from pathlib import Path

from arraycourse import material
from arraycourse.errors import CourseError
from arraycourse.grade.system_text import from_system


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a notebook, a folder, or a zip from a learning platform",
    )
    parser.add_argument(
        "--out",
        type=Path,
        required=True,
        metavar="DIR",
        help="folder for grades and feedback; give the same one again to resume",
    )
    parser.add_argument(
        "--solutions",
        type=Path,
        default=material.folder("solutions"),
        metavar="DIR",
        help="your own folder of solution notebooks (default: the course's)",
    )
    parser.add_argument(
        "--gradebook",
        type=Path,
        metavar="FILE",
        help="the platform's export or a class list, CSV or .xlsx: DIR/upload gets it filled in",
    )
    parser.add_argument(
        "--column",
        type=from_system,
        default="",
        metavar="NAME",
        help="the gradebook's column that takes the marks",
    )
    parser.add_argument(
        "--out-of",
        type=_above_zero,
        metavar="N",
        help="scale the marks to this maximum (default: that of the gradebook's column)",
    )
    parser.add_argument(
        "--exercise",
        type=from_system,
        action="append",
        default=[],
        metavar="NAME",
        help="an exercise that counts for the gradebook (default: those that most handed in)",
    )
    parser.add_argument(
        "--student-from",
        type=_naming_rule,
        default="",
        metavar="WHERE",
        help="what names a student: file, folder, canvas, or N for the Nth name in each path",
    )
    parser.add_argument(
        "--encoding",
        type=_encoding,
        default="",
        metavar="NAME",
        help="the code page of a zip's names or a table that is not Unicode, such as cp866",
    )
    parser.add_argument(
        "--jobs",
        type=_count,
        metavar="N",
        help="submissions to run at once (default: one per core)",
    )
    parser.add_argument(
        "--timeout",
        type=_above_zero,
        default=30.0,
        metavar="SECONDS",
        help="processor time allowed to one cell (default: 30)",
    )
    parser.add_argument(
        "--memory",
        type=_count,
        default=2048,
        metavar="MB",
        help="memory allowed to one submission (default: 2048)",
    )
    parser.add_argument(
        "--no-sandbox",
        action="store_true",
        help="run submissions without bubblewrap, with access to your files and the network",
    )


def run(args: argparse.Namespace) -> int:
    from arraycourse.grade.batch import grade_class  # It needs the teach extra.

    if (args.column or args.exercise) and not args.gradebook:
        raise CourseError(
            "--column and --exercise describe a gradebook. Give --gradebook FILE too."
        )
    return grade_class(args)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"give a whole number of 1 or more, not {text!r}")
    return int(text)


def _naming_rule(text: str) -> str:
    if text.lower() in ("", "file", "folder", "canvas") or (text.isdecimal() and int(text)):
        return text.lower()
    raise argparse.ArgumentTypeError(f"give file, folder, canvas or a number from 1, not {text!r}")


def _encoding(text: str) -> str:
    try:
        b"a".decode(text or "ascii", errors="replace")
    except LookupError:
        raise argparse.ArgumentTypeError(f"give a name such as cp1252, not {text!r}") from None
    return text and codecs.lookup(text).name


def _above_zero(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"give a number above 0, not {text!r}")
