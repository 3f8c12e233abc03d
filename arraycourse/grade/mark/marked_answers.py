"""Which answer each score by hand was given for, so that it never passes to another answer.

A new score is for the answer that the last run showed, since that is what the instructor read.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass

from arraycourse.errors import CourseError
from arraycourse.grade.store import Store
from arraycourse.grade.take_in.notebook import Cell

FILE = "marked_answers.json"
#: A code begins with a letter, so that no spreadsheet takes it for a number.
CODE = r"v[0-9a-f]{8}"
_FORMAT = 1
_UNKNOWN = "unknown"  # in place of a code

Key = tuple[str, str, str]  # student, exercise and question, which is empty for the whole exercise


@dataclass(frozen=True)
class _Record:
    shown: str  # the code of the answer in the last run's pages
    score: float | None = None
    marked: str = ""  # the code of the answer that the score is for


def code_of(*texts: str) -> str:
    """A short hash of an answer, which ignores how its words are spaced."""
    words = " ".join(word for text in texts for word in text.split())
    return f"v{hashlib.sha256(words.encode(errors='replace')).hexdigest()[:8]}"


def code_of_cells(cells: Iterable[Cell], *, with_plots: bool) -> str:
    """The code of their text and pictures. A photo can be replaced under the same name."""
    texts = []
    for cell in cells:
        texts += [cell.source, *(picture.content for _, picture in cell.attachments)]
        if with_plots:
            texts += [output.content for output in cell.outputs if output.is_picture]
    return code_of(*texts)


class MarkedAnswers:
    def __init__(self, store: Store) -> None:
        """Read what the last run left. Do so before grading, which adds to the store's records."""
        self._store = store
        self._before = _read(store)
        self._now: dict[Key, _Record] = {}
        # A folder from an earlier release tells only which files were graded.
        self._files = {} if self._before else store.graded_files()
        self._resubmitted: set[str] = set()

    def show(self, student: str, exercise: str, codes: dict[str, str], file_digest: str) -> None:
        """Note the answers that this run shows, by question."""
        self._now |= {(student, exercise, q): _Record(code) for q, code in codes.items()}
        if file_digest and file_digest not in self._files.get(student, {file_digest}):
            self._resubmitted.add(student)

    def is_current(self, key: Key, score: float, confirmed: str) -> bool:
        """Note a score, and tell whether it is for the present answer, or is `confirmed` for it."""
        code = self._now[key].shown
        if confirmed == code:
            marked = code
        elif before := self._before.get(key) or self._total_for_other_file(key):
            marked = before.marked if before.score == score else before.shown
        else:
            marked = _UNKNOWN if key[0] in self._resubmitted else code
        self._now[key] = _Record(code, score, marked)
        return marked == code

    def save(self) -> None:
        """Keep the records of absent students too: their files may be back in the next run."""
        records = sorted((self._before | self._now).items())
        content = {"format": _FORMAT, "answers": [[key, asdict(each)] for key, each in records]}
        self._store.write(FILE, json.dumps(content).encode() + b"\n")

    def _total_for_other_file(self, key: Key) -> _Record | None:
        """Work on paper, or in an unreadable file, has no exercise. A notebook may replace it."""
        student, exercise, question = key
        for (name, other, part), record in self._before.items():
            if name == student and not (question or part) and not (exercise and other):
                return record
        return None


def _read(store: Store) -> dict[Key, _Record]:
    path = store.folder / FILE
    if not path.exists():
        return {}
    try:
        content = json.loads(path.read_bytes())
        if content["format"] != _FORMAT:
            raise CourseError(f"{path} was written by a newer release. Upgrade the course.")
        return {(s, e, q): _Record(**record) for (s, e, q), record in content["answers"]}
    except (OSError, ValueError, KeyError, TypeError):
        raise CourseError(
            f"{path} is damaged. Delete it, and check that the scores in by_hand.csv are for the "
            "answers that you have now."
        ) from None
