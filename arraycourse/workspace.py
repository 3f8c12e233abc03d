"""The student's own folder: filled with the course, and never overwritten."""

import hashlib
import json
from pathlib import Path

from nbformat import NotebookNode

from arraycourse import material
from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError
from arraycourse.notebook_files import read_page, trust

# Which edition of each file was copied: it tells the student's edits from the course's.
RECORD = ".antenna-arrays.json"
RECORD_FORMAT = 1
STUDENT_KINDS: tuple[material.Kind, ...] = ("notebooks", "exercises")


def fill(folder: Path) -> tuple[list[str], list[str]]:
    """Copy into `folder` whatever it lacks. Returns the names copied, and those now outdated."""
    folder.mkdir(parents=True, exist_ok=True)
    recorded = _read_record(folder)
    editions = dict(recorded)
    copied, outdated = [], []
    originals = [path for kind in STUDENT_KINDS for path in material.notebooks(kind)]
    for original in [*originals, *material.reference_pages()]:
        name = f"{original.parent.name}/{original.name}"
        copy = folder / name
        if copy.resolve() == original.resolve():
            continue  # A maintainer has opened the checkout itself.
        page = read_page(original)
        current = _edition(page)
        if not (copy.exists() or copy.is_symlink()):
            write_atomically(copy, original.read_bytes())
            if copy.suffix == ".ipynb":
                trust(page)
            editions[name] = current
            copied.append(name)
        elif editions.get(name) != current:
            if _has_edition(copy, current):
                editions[name] = current
            elif name in editions:
                outdated.append(name)
    if editions != recorded:
        record = {"format": RECORD_FORMAT, "editions": editions}
        write_atomically(folder / RECORD, json.dumps(record, indent=1, sort_keys=True) + "\n")
    return copied, outdated


def _edition(notebook: NotebookNode) -> str:
    """A fingerprint of what the cells say. Running a notebook does not change it."""
    sources = json.dumps([cell.source for cell in notebook.cells])
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


def _has_edition(path: Path, edition: str) -> bool:
    try:
        return _edition(read_page(path)) == edition
    except CourseError:
        return False


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_text(encoding="utf-8"))["editions"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}  # Without its record a folder loses only the notice of newer editions.
