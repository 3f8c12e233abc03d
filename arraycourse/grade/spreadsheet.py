"""Tables: those that the instructor gives, which go back as they came, and ours."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from arraycourse.errors import CourseError, explaining_os_errors
from arraycourse.grade import workbook
from arraylib.readers.cells import find_separator
from arraylib.readers.decoding import Decoded, NotText, decode

_MAX_MEGABYTES = 20  # a thousand students with a thousand marks each take a quarter of this
# The first line by which a file may tell Excel its separator.
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)')
_SAVE_AS = 'save it as "CSV UTF-8"'


@dataclass
class Spreadsheet:
    """A table's cells, with all that is needed to write it back in the same form."""

    path: Path
    rows: list[list[str]]
    lines: list[int]  # where each row begins in the file
    doubts: list[str]  # what to tell the instructor about a guess at the encoding or the sheet
    separator: str = ","
    encoding: str = "utf-8"
    preamble: str = ""  # a byte-order mark, and Excel's sep= line
    line_end: str = "\r\n"
    quotes_all: bool = False

    def as_bytes(self, rows: list[list[str]]) -> bytes:
        text = io.StringIO()
        csv.writer(
            text,
            delimiter=self.separator,
            lineterminator=self.line_end,
            quoting=csv.QUOTE_ALL if self.quotes_all else csv.QUOTE_MINIMAL,
        ).writerows(rows)
        return (self.preamble + text.getvalue()).encode(self.encoding, "xmlcharrefreplace")


@dataclass(kw_only=True)
class _Worksheet(Spreadsheet):
    """One sheet of an .xlsx file."""

    data: bytes
    title: str

    def as_bytes(self, rows: list[list[str]]) -> bytes:
        before, _, _ = workbook.read(self.path, self.data)
        values = {
            (r, c): text if (value := number(text)) is None else value
            for r, row in enumerate(rows)
            for c, text in enumerate(row)
            if text != (before[r][c] if c < len(before[r]) else "")
        }
        return workbook.changed(self.path, self.data, self.title, values)


def read(path: Path, code_page: str = "") -> Spreadsheet:
    """A table in plain text, or an .xlsx workbook.

    `code_page` is for text that is not Unicode. Without it, the likeliest is taken.
    """
    with explaining_os_errors(f"read {path}", "Check its name."):
        if path.stat().st_size > _MAX_MEGABYTES * 2**20:
            raise CourseError(f"{path} is over {_MAX_MEGABYTES} MB: too large for a class.")
        data = path.read_bytes()
    if not workbook.is_workbook(data):
        return _parse(path, _decoded(path, data, code_page))
    rows, title, has_others = workbook.read(path, data)
    doubt = f"{path.name} was read at its sheet {title!r}. For another, save it with that one open."
    lines = list(range(1, len(rows) + 1))
    return _Worksheet(path, rows, lines, [doubt] if has_others else [], data=data, title=title)


def _parse(path: Path, decoded: Decoded) -> Spreadsheet:
    text = decoded.text.rstrip("\x00\x1a")
    body = text.lstrip("\ufeff")
    if declared := _SEPARATOR_LINE.match(body):
        body = body[declared.end() :]
    first_line = 2 if declared else 1
    lines = io.StringIO(body, newline="").readlines()
    rows, starts = [], [first_line]
    try:
        separator = declared[1] if declared else find_separator(lines, of_numbers=False)
        reader = csv.reader(lines, delimiter=separator)
        for row in reader:
            rows.append(row)
            starts.append(first_line + reader.line_num)
    except csv.Error as error:
        raise CourseError(f"{path} is not a table ({error}): {_SAVE_AS}.") from None
    line_end = re.search(r"\r\n?|\n", body)
    doubt = f"{path.name} was read as {decoded.encoding}. If names look wrong, give --encoding."
    return Spreadsheet(
        path=path,
        rows=rows,
        lines=starts[:-1],
        separator=separator,
        encoding=decoded.encoding,
        doubts=[doubt] if decoded.is_guessed else [],
        preamble=text.removesuffix(body),
        line_end=line_end[0] if line_end else "\r\n",
        quotes_all=bool(re.match(rf'("[^"\n]*"{re.escape(separator)})+"[^"\n]*"\r?\n', body)),
    )


def as_csv(columns: str, rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """One of our own tables. `columns` has the headings, with blanks between."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns.split())
    writer.writerows(map(_as_cell, row) for row in rows)
    # Without the byte-order mark, Excel reads the file in a legacy code page.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def number(text: str) -> float | None:
    """A mark with a decimal point or comma, or None. Marks never have a separator of thousands."""
    plain = text.strip().lstrip("'").replace("−", "-").replace("–", "-").replace(",", ".")
    is_number = re.fullmatch(r"[+-]?(\d{1,9}\.?\d*|\.\d+)([eE][+-]0?\d)?", plain)
    return float(plain) if is_number else None


def as_text(text: str) -> str:
    """With an apostrophe wherever a spreadsheet would take the text for a formula."""
    # Where the list separator is a semicolon, a new cell also starts after each of those.
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", re.sub(r"[\x00-\x1f]+", " ", text))


def from_text(cell: str) -> str:
    """Without the apostrophes that `as_text` adds."""
    return re.sub(r"(^|;)'(?=[\s\"]*[=+@-])", r"\1", cell)


def _as_cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None else f"{value:.10g}"


def _decoded(path: Path, data: bytes, code_page: str) -> Decoded:
    try:
        return decode(data, code_page)
    except NotText:
        raise CourseError(
            f"{path} is neither a table in plain text nor an .xlsx workbook that can be opened. "
            f"Open it in a spreadsheet and {_SAVE_AS}, or as .xlsx with no password."
        ) from None
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise CourseError(
            f"{path}, line {line}, is not valid {code_page or error.encoding}. "
            f"Mend that line, and {_SAVE_AS}."
        ) from None
