"""Writes an export, replacing an earlier one but no file that it did not make."""

import contextlib
import json
from collections.abc import Iterable
from pathlib import Path

from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError, explaining_os_errors

RECORD = ".antenna-arrays-export.json"
RECORD_FORMAT = 1
_ELSEWHERE = "Choose another folder."


def write_site(folder: Path, files: dict[str, bytes], record: str = RECORD) -> None:
    """Write `files` under `folder`, and remove what only an earlier export had (solutions!).

    `record` names the list of them. Each command has its own, so none removes the files of another.
    """
    check_free(folder, files, record)
    with explaining_os_errors(f"write to {folder}", _ELSEWHERE):
        earlier = _earlier_files(folder, record)
        # First, so that a stopped export can be redone.
        _record(folder / record, earlier | files.keys())
        for name in earlier - files.keys():
            (folder / name).unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                (folder / name).parent.rmdir()
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        _record(folder / record, set(files))


def check_free(folder: Path, names: Iterable[str], record: str = RECORD) -> None:
    """Refuse a folder in which one of these names belongs to a file that no export made."""
    with explaining_os_errors(f"write to {folder}", _ELSEWHERE):
        new = set(names) - _earlier_files(folder, record)
        in_the_way = sorted(name for name in new if (folder / name).exists())
    if in_the_way:
        raise CourseError(
            f"{folder / in_the_way[0]} is not from an earlier export and would be overwritten. "
            "Choose a new or empty folder."
        )


def _earlier_files(folder: Path, record: str) -> set[str]:
    """The files that the last export recorded, but none that lies outside the folder."""
    try:
        names = json.loads((folder / record).read_text(encoding="utf-8"))["files"]
        return {name for name in names if (folder / name).resolve().is_relative_to(folder)}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return set()


def _record(path: Path, names: set[str]) -> None:
    record = {"format": RECORD_FORMAT, "files": sorted(names)}
    write_atomically(path, json.dumps(record, indent=1) + "\n")
