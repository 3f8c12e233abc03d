"""The student's own folder: filled with lessons and exercises, and never overwritten."""

import hashlib
import json
from dataclasses import dataclass, field
from pathlib import Path

from nbformat import NotebookNode

from arraycourse import material
from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError, explaining_os_errors
from arraycourse.notebook_files import read_notebook, trust, write_notebook

# Which edition of each notebook was copied: it tells the student's edits from the course's.
RECORD = ".antenna-arrays.json"
RECORD_FORMAT = 1
STUDENT_KINDS: tuple[material.Kind, ...] = ("notebooks", "exercises")


@dataclass
class Changes:
    """What `fill` did and found, as paths relative to the folder."""

    copied: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)


def fill(folder: Path) -> Changes:
    """Copy into `folder` whatever it lacks, and find the copies that the course has outgrown."""
    remedy = "Name a folder that you can write to: arraycourse start FOLDER"
    with explaining_os_errors(f"put the course in {folder}", remedy):
        return _fill(folder)


def _fill(folder: Path) -> Changes:
    recorded = _read_record(folder)
    editions = dict(recorded)
    changes = Changes()
    for kind in STUDENT_KINDS:
        (folder / kind).mkdir(parents=True, exist_ok=True)
        for original in material.notebooks(kind):
            name = f"{kind}/{original.name}"
            copy = folder / name
            if copy.resolve() == original.resolve():
                continue  # A maintainer has opened the checkout itself.
            notebook = read_notebook(original)
            current = _edition(notebook)
            if not (copy.exists() or copy.is_symlink()):
                write_notebook(copy, notebook)
                trust(notebook)
                editions[name] = current
                changes.copied.append(name)
            elif editions.get(name) != current:
                if _has_edition(copy, current):
                    editions[name] = current
                elif name in editions:
                    changes.outdated.append(name)
    if editions != recorded:
        record = {"format": RECORD_FORMAT, "editions": editions}
        write_atomically(folder / RECORD, json.dumps(record, indent=1, sort_keys=True) + "\n")
    return changes


def _edition(notebook: NotebookNode) -> str:
    """A fingerprint of what the cells say. Running a notebook does not change it."""
    sources = json.dumps([cell.source for cell in notebook.cells])
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


def _has_edition(path: Path, edition: str) -> bool:
    try:
        return _edition(read_notebook(path)) == edition
    except CourseError:
        return False


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / RECORD).read_text(encoding="utf-8"))["editions"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}  # Without its record a folder loses only the notice of newer editions.
