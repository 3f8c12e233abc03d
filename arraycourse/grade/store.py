"""The output folder. Instructors keep it, so every later release must open this format."""

import hashlib
import json
import time
from collections import defaultdict
from contextlib import AbstractContextManager, suppress
from dataclasses import asdict
from pathlib import Path

from arraycourse.atomic_write import write_atomically
from arraycourse.errors import CourseError, explaining_os_errors
from arraycourse.grade.results import Mark, Outcome, OwnNumbers
from arraycourse.grade.system_text import for_system, from_system

FORMAT = 1
_MARKER = "arraycourse-grades.json"
_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


class Store:
    def __init__(self, folder: Path) -> None:
        """Check that `folder` is new, empty or ours. Nothing is written until `create`."""
        self.folder = folder
        self.earlier: Path | None = None  # where this run has put the reports it replaced
        marker = folder / _MARKER
        with self._explaining():
            if marker.is_file():
                _check_format(marker)
            elif folder.exists() and (
                not folder.is_dir() or any(p.name not in _LITTER for p in folder.iterdir())
            ):
                raise CourseError(
                    f"{folder} exists and was not made by this command, so it is left alone. "
                    "Give --out a new or empty folder."
                )

    def create(self) -> None:
        self.write(_MARKER, json.dumps({"format": FORMAT}).encode() + b"\n")

    def load(self, inputs: dict[str, str]) -> list[Mark] | None:
        """The marks saved for exactly these inputs. A damaged record is as good as none."""
        try:
            record = json.loads((self.folder / _record_name(inputs)).read_bytes())
            return [Mark(**{**m, "outcome": Outcome(m["outcome"])}) for m in record["marks"]]
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def load_numbers(self, inputs: dict[str, str]) -> OwnNumbers | None:
        """The numbers that were saved with those marks."""
        try:
            record = json.loads((self.folder / _record_name(inputs)).read_bytes())
            return OwnNumbers(**record["numbers"])
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def graded_files(self) -> dict[str, set[str]]:
        """For each student, the digests of the files that have a record."""
        files = defaultdict(set)
        for path in self.folder.glob("records/*.json"):
            with suppress(OSError, ValueError, KeyError, TypeError):
                inputs = json.loads(path.read_bytes())["inputs"]
                files[inputs["student"]].add(inputs["submission"])
        return dict(files)

    def save(self, inputs: dict[str, str], marks: list[Mark], numbers: OwnNumbers) -> None:
        # A comment belongs to by_hand.csv, and earlier releases could not read a record with one.
        fields = [{k: v for k, v in asdict(mark).items() if k != "comment"} for mark in marks]
        record = {"inputs": inputs, "marks": fields, "numbers": asdict(numbers)}
        self.write(_record_name(inputs), json.dumps(record, indent=1).encode() + b"\n")

    def publish(self, name: str, content: bytes) -> None:
        """Write a report. One that it replaces may have been edited by hand, so it is kept."""
        name = for_system(name)
        path = self.folder / name
        with self._explaining(name):
            if path.is_file():
                if path.read_bytes() == content:
                    return
                self._retire(name)
        self.write(name, content)

    def read(self, name: str) -> bytes:
        return (self.folder / for_system(name)).read_bytes()

    def retire_others(self, pattern: str, kept: set[str]) -> None:
        """Put away the reports that fit `pattern` and no longer describe this class."""
        kept = set(map(str.casefold, kept))  # Windows and macOS ignore the case of a name.
        for path in list(self.folder.glob(pattern)):
            name = path.relative_to(self.folder).as_posix()
            if from_system(name).casefold() not in kept:
                with self._explaining(name):
                    self._retire(name)

    def _retire(self, name: str) -> None:
        """Move a report into earlier/, in a folder that is named after the time of this run."""
        if not self.earlier:
            self.earlier = self.folder / "earlier" / time.strftime("%Y-%m-%d_%H-%M-%S")
            while self.earlier.exists():
                self.earlier = self.earlier.with_name(f"{self.earlier.name}+")
        (self.earlier / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).rename(self.earlier / name)

    def write(self, name: str, content: bytes) -> None:
        """Write a file of the grader's own, of which no earlier copy is kept."""
        with self._explaining(name):
            write_atomically(self.folder / name, content)

    def _explaining(self, name: str = "") -> AbstractContextManager[None]:
        remedy = "If it is open in a spreadsheet, close it. Then run the same command"
        return explaining_os_errors(
            f"write {self.folder / name}", f"{remedy}: finished work is kept."
        )


def _record_name(inputs: dict[str, str]) -> str:
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    return f"records/{digest[:32]}.json"


def _check_format(marker: Path) -> None:
    try:
        found = json.loads(marker.read_bytes())["format"]
    except (ValueError, KeyError, TypeError):
        raise CourseError(f"{marker} is damaged. Give --out a new folder.") from None
    if found != FORMAT:
        raise CourseError(
            f"{marker.parent} was written by a newer release (format {found}). "
            "Upgrade the course, or give --out a new folder."
        )
