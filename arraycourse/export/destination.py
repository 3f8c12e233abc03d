"""Writes an export, replacing an earlier one but no file that it did not make."""

import contextlib
import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError

RECORD = ".antenna-arrays-export.json"
RECORD_FORMAT = 1


def write_site(folder: Path, files: dict[str, bytes]) -> None:
    """Write `files` under `folder`, and remove what only an earlier export had (solutions!)."""
    check_free(folder, files)
    with _explaining_errors(folder):
        _write(folder, files)


def check_free(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder in which one of these names belongs to a file that no export made."""
    with _explaining_errors(folder):
        new = set(names) - _earlier_files(folder)
        in_the_way = sorted(name for name in new if (folder / name).exists())
    if in_the_way:
        raise CourseError(
            f"{folder / in_the_way[0]} is not from an earlier export and would be overwritten. "
            "Choose a new or empty folder."
        )


@contextlib.contextmanager
def _explaining_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CourseError(
            f"cannot write to {folder}: {error.strerror}. Choose another folder."
        ) from error


def _write(folder: Path, files: dict[str, bytes]) -> None:
    earlier = _earlier_files(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _record(folder, earlier | files.keys())  # First, so that an interrupted export can be redone.
    for name in earlier - files.keys():
        (folder / name).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            (folder / name).parent.rmdir()
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    _record(folder, set(files))


def _earlier_files(folder: Path) -> set[str]:
    try:
        names = json.loads((folder / RECORD).read_text(encoding="utf-8"))["files"]
        return {name for name in names if (folder / name).resolve().is_relative_to(folder)}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return set()


def _record(folder: Path, names: set[str]) -> None:
    record = {"format": RECORD_FORMAT, "files": sorted(names)}
    write_atomically(folder / RECORD, json.dumps(record, indent=1) + "\n")
