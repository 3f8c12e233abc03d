"""A table as a spreadsheet or a platform saved it, to be read and written back in the same form."""

import codecs
import csv
import io
import json
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from arraycourse.errors import CourseError
from arraycourse.grade import code_pages

_MAX_BYTES = 20 * 2**20
_SEPARATORS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


@dataclass
class Spreadsheet:
    path: Path
    rows: list[list[str]]
    lines: list[int]  # where each row begins in the file
    separator: str
    encoding: str
    is_encoding_guessed: bool
    preamble: str  # a byte-order mark, and Excel's sep= line
    line_end: str
    quotes_all: bool

    def as_bytes(self, rows: list[list[str]]) -> bytes:
        text = io.StringIO()
        csv.writer(
            text,
            delimiter=self.separator,
            lineterminator=self.line_end,
            quoting=csv.QUOTE_ALL if self.quotes_all else csv.QUOTE_MINIMAL,
        ).writerows(rows)
        return (self.preamble + text.getvalue()).encode(self.encoding, "xmlcharrefreplace")


def read(path: Path, encoding: str = "") -> Spreadsheet:
    """`encoding` is for a file that is not Unicode. Without it, the likeliest is taken."""
    data = _bytes(path)
    unicode = _unicode_encoding(data)
    used = unicode or encoding or code_pages.likeliest(data, code_pages.IN_TEXT)
    try:
        text = data.decode(used).rstrip("\x00\x1a")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        remedy = 'Mend that line, and save the file as "CSV UTF-8".'
        raise CourseError(f"{path}, line {line}, is not valid {used}. {remedy}") from None
    start = re.match(r'\ufeff*(?:"?sep=(.)"?[,;\t]*(?:\r\n?|\n))?', text)
    assert start
    body = text[start.end() :]
    try:
        separator = start[1] or max(_SEPARATORS, key=lambda each: _regularity(body, each))
        rows, lines = _rows(body, separator)
    except csv.Error as error:
        raise CourseError(f'{path} is not a table ({error}). Save it as "CSV UTF-8".') from None
    line_end = re.search(r"\r\n?|\n", body)
    quotes_all = bool(re.match(rf'("[^"\n]*"{re.escape(separator)})+"[^"\n]*"\r?\n', body))
    return Spreadsheet(
        path,
        rows,
        [line + bool(start[1]) for line in lines],
        separator,
        used,
        not unicode and not encoding,
        start[0],
        line_end[0] if line_end else "\r\n",
        quotes_all,
    )


def number(text: str) -> float | None:
    """With a decimal point or comma. Marks are too small to have a separator of thousands."""
    plain = text.strip().lstrip("'").replace("−", "-").replace("–", "-").replace(",", ".")
    return float(plain) if re.fullmatch(r"[+-]?(\d{1,9}\.?\d*|\.\d+)", plain) else None


def as_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking the text for a formula."""
    # Where the list separator is a semicolon, a new cell also starts after each of those.
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", re.sub(r"[\x00-\x1f]+", " ", text))


def _bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > _MAX_BYTES:
            raise CourseError(f"{path} is over {_MAX_BYTES // 2**20} MB: too large for a class.")
        data = path.read_bytes()
    except OSError as error:
        raise CourseError(f"cannot read {path}: {error.strerror}. Check its name.") from None
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise CourseError(
            f"{path} is a workbook, a zip or a PDF, not a table in plain text. Open it in a "
            'spreadsheet and save it as "CSV UTF-8".'
        )
    return data


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    encoding = json.detect_encoding(data)  # tells UTF-16 with no mark by its zero bytes
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        # One damaged byte in UTF-8 must not make nonsense of every other accent.
        text = data.decode(errors="replace")
        damaged = text.count("\ufffd")
        return "utf-8" if sum(not c.isascii() for c in text) > 3 * damaged else ""
    return encoding


def _rows(text: str, separator: str) -> tuple[list[list[str]], list[int]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
    rows, lines = [], [1]
    for row in reader:
        rows.append(row)
        lines.append(reader.line_num + 1)
    return rows, lines[:-1]


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How many rows have the commonest width above one, and that width."""
    rows = _rows(text, separator)[0]
    # A quotation mark that survives shows that this separator does not end the quoted fields.
    widths = Counter(len(row) for row in rows if row[1:] and not row[-1].endswith('"'))
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
