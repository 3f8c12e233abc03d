"""Read a notebook's cells from bytes, whatever editor or accident produced them.

nbformat's reader is too strict for this: grading needs only each cell's text, and a file that
breaks the schema elsewhere (as Colab's do) is still the student's work.
"""

import json
import re
from dataclasses import dataclass, field, replace
from typing import Any

from arraycourse.exercise_format import STAMP, read_id_lines, read_stamp_line, read_student_numbers
from arraycourse.grade.results import Refusal, Ungradable
from arraylib.readers.decoding import unicode_encoding

MAX_CELLS = 2000  # An exercise has some dozens.
_HAND_IN = "Hand in the .ipynb file itself, as Jupyter saves it."
# The forms of an output that a page can show safely, the best first.
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp", "image/svg+xml")
_TEXTS = ("text/latex", "text/markdown", "text/plain")


@dataclass(frozen=True)
class Media:
    """A pasted picture or a saved output, as a notebook stores it: text, or else base 64."""

    mime: str
    content: str

    @property
    def is_picture(self) -> bool:
        return self.mime.startswith("image/")


@dataclass(frozen=True)
class Cell:
    kind: str
    source: str
    cell_id: str = ""
    grade_id: str = ""
    attachments: tuple[tuple[str, Media], ...] = ()
    # Only to show. Two notebooks that differ in these alone are copies.
    outputs: tuple[Media, ...] = field(default=(), repr=False, compare=False)

    @property
    def ids(self) -> set[str]:
        """The grade_ids that its metadata and its first lines give."""
        return {self.grade_id, *read_id_lines(self.source)} - {""}


@dataclass(frozen=True)
class Notebook:
    cells: tuple[Cell, ...]
    exercise: str = ""  # as stamped by `release`, if the stamp survives
    version: str = ""
    own: frozenset[int] | None = None  # the places of its cells, if other exercises share it

    def stamped(self, name: str, version: str) -> "Notebook":
        """With this stamp, cut to a length that no real one has: it is shown in the reports."""
        return replace(self, exercise=name[:200], version=version[:64])


def read_notebook(data: bytes) -> Notebook:
    return from_json(parse_json(data))


def student_numbers(notebook: Notebook) -> set[str]:
    code = (cell.source for cell in notebook.cells if cell.kind == "code")
    return {number for source in code for number in read_student_numbers(source)} - {""}


def parse_json(data: bytes) -> dict[str, Any]:
    """The notebook's JSON, or `Ungradable` with what the file is instead."""
    if data.lstrip()[:5] == b"%PDF-":
        raise Ungradable(Refusal.PDF, f"The file is a PDF. {_HAND_IN}")
    if data[:4] == b"PK\x03\x04":
        raise Ungradable(Refusal.NOT_A_NOTEBOOK, f"The file is a zip or Word file. {_HAND_IN}")
    text = _decode(data).strip("\ufeff\x00\x1a \t\r\n")
    if not text:
        raise Ungradable(Refusal.EMPTY, "The file is empty. Save the notebook and hand it in.")
    if text.startswith("<"):
        raise Ungradable(Refusal.HTML, f"The file is a web page. {_HAND_IN}")
    if not text.startswith("{"):
        raise Ungradable(Refusal.NOT_A_NOTEBOOK, f"The file is not a notebook. {_HAND_IN}")
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        # A cut inside `true`, `null` or an escape is reported a few characters before the end.
        is_at_end = len(text) - error.pos <= len(r"\u0000") and "}" not in text[error.pos :]
        if error.msg.startswith("Unterminated") or (is_at_end and error.msg != "Extra data"):
            raise Ungradable(
                Refusal.TRUNCATED,
                "The file stops short: its upload or download was cut off. Hand it in again.",
            ) from None
        raise Ungradable(
            Refusal.DAMAGED, f"The file is damaged at line {error.lineno}. {_HAND_IN}"
        ) from None
    except (RecursionError, ValueError):
        raise Ungradable(Refusal.DAMAGED, f"The file is damaged. {_HAND_IN}") from None
    if not isinstance(document.get("cells"), list):
        raise Ungradable(Refusal.NOT_A_NOTEBOOK, f"The file holds no notebook cells. {_HAND_IN}")
    if len(document["cells"]) > MAX_CELLS:
        raise Ungradable(Refusal.TOO_LARGE, f"The notebook has more than {MAX_CELLS} cells.")
    return document


def from_json(document: dict[str, Any]) -> Notebook:
    cells = tuple(_cell(cell) for cell in document["cells"])
    name = _text_at(document, "metadata", STAMP, "exercise")
    version = _text_at(document, "metadata", STAMP, "version")
    # The line travels with the cells, so it wins when they were pasted into another notebook.
    for cell in cells:
        if stamp := read_stamp_line(cell.source):
            name, version = stamp
            break
    return Notebook(cells).stamped(name, version)


def _decode(data: bytes) -> str:
    """The file's text. A notebook must be Unicode: a guessed code page could change its code."""
    encoding = unicode_encoding(data) or "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if error.end >= len(data) or not data.lstrip().startswith(b"{"):
            # Cut inside a character, or no notebook at all: the caller says which.
            return data.decode(encoding, errors="ignore")
        line = data.count(b"\n", 0, error.start) + 1
        raise Ungradable(
            Refusal.ENCODING,
            f"Line {line} of the file is not UTF-8: another editor saved it in a legacy "
            "encoding. Save it as UTF-8.",
        ) from None


def _cell(cell: object) -> Cell:
    if not isinstance(cell, dict) or (source := _joined(cell.get("source", ""))) is None:
        raise Ungradable(Refusal.DAMAGED, f"A cell of the notebook has no text. {_HAND_IN}")
    return Cell(
        kind=_text_at(cell, "cell_type"),
        source=re.sub(r"\r\n?", "\n", source),
        cell_id=_text_at(cell, "id") or _text_at(cell, "metadata", "id"),
        grade_id=_text_at(cell, "metadata", "nbgrader", "grade_id"),
        attachments=_attachments(cell.get("attachments")),
        outputs=_outputs(cell.get("outputs")),
    )


def _attachments(stored: object) -> tuple[tuple[str, Media], ...]:
    bundles = stored.items() if isinstance(stored, dict) else ()
    return tuple((name, media) for name, bundle in bundles if (media := _best_form(bundle)))


def _outputs(stored: object) -> tuple[Media, ...]:
    outputs = (o for o in stored if isinstance(o, dict)) if isinstance(stored, list) else ()
    bundles = (output.get("data", {"text/plain": output.get("text")}) for output in outputs)
    return tuple(filter(None, map(_best_form, bundles)))


def _best_form(bundle: object) -> Media | None:
    for mime in (*_PICTURES, *_TEXTS):
        if isinstance(bundle, dict) and (content := _joined(bundle.get(mime))):
            return Media(mime, content)
    return None


def _joined(text: object) -> str | None:
    """A notebook stores text whole or as a list of lines. None for anything else."""
    if isinstance(text, list) and all(isinstance(line, str) for line in text):
        return "".join(text)
    return text if isinstance(text, str) else None


def _text_at(value: object, *keys: str) -> str:
    """The string under these nested keys, or "" if there is anything else."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) else ""
