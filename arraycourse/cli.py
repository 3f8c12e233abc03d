"""The `arraycourse` command: finds the module of a command and runs it.

A command's module has `configure(parser)` and `run(args)`. Only the chosen one is imported.
"""

import argparse
import difflib
import importlib
import importlib.metadata
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.extras import require_teach

COMMANDS = {
    "start": "copy the course to your own folder and open it (default)",
    "present": "open a lesson as live slides",
    "export": "write the course as offline pages and slides",
    "compose": "make a solutions notebook from chosen questions",
    "release": "make the students' exercises from the solutions",
    "paper": "print each student's sheet with their own numbers, and a key",
    "grade": "grade a class's submissions",
    "refresh": "run the lessons and store their outputs (for maintainers)",
}
_OPEN_LAB = ("start", "present")
_NEED_TEACH = ("compose", "release", "paper", "grade")
_MISTYPED = 0.75  # A word this like a command, one letter in four, is a slip.


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A name in another script must not end the run on a console that cannot show it.
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except CourseError as error:
        print(f"arraycourse: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("\narraycourse: stopped.", file=sys.stderr)
        return 130


def _run(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"], ["help"]):
        print(_overview())
        return 0
    if words[:1] == ["--version"]:
        print(f"antenna-arrays {importlib.metadata.version('antenna-arrays')}")
        return 0
    name, rest = _split_command(words)
    # nbformat and Jupyter import jsonschema, which would spend seconds building this optional
    # grammar of web addresses. No schema of theirs needs it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    module = importlib.import_module(f"arraycourse.{name}")
    parser = argparse.ArgumentParser(
        prog=f"arraycourse {name}", description=COMMANDS[name], allow_abbrev=False
    )
    module.configure(parser)
    if name in _OPEN_LAB:
        args, unknown = parser.parse_known_args(rest)
        if strays := [word for word in unknown if not word.startswith("-")]:
            parser.error(
                f"unexpected {' '.join(strays)}. Quote a name that has spaces, "
                "and write an option of JupyterLab's as --name=value."
            )
        args.jupyter_flags = [*args.jupyter_flags, *unknown]
    else:
        args = parser.parse_args(rest)
    if name in _NEED_TEACH:
        require_teach(name)
    return module.run(args)


def _split_command(words: list[str]) -> tuple[str, list[str]]:
    """The command and its arguments. With no command it is "start"."""
    if words and words[0] in COMMANDS:
        return words[0], words[1:]
    if words and not Path(words[0]).is_dir():
        # A mistyped command would otherwise become a new folder full of lessons.
        for meant in difflib.get_close_matches(words[0].lower(), COMMANDS, n=1, cutoff=_MISTYPED):
            raise CourseError(
                f"there is no command '{words[0]}'. Did you mean '{meant}'? "
                f"For a folder of that name, use: arraycourse start {words[0]}"
            )
    return "start", words


def _overview() -> str:
    commands = "\n".join(f"  {name:9}{summary}" for name, summary in COMMANDS.items())
    return (
        "usage: arraycourse [COMMAND] [ARGS]\n\n"
        "A course on antenna arrays, in Jupyter notebooks.\n\n"
        f"commands:\n{commands}\n\n"
        "`arraycourse COMMAND --help` describes one; `arraycourse --version` gives the version."
    )
