"""A text file as numbered lines, cells and numbers, in whichever way it was saved."""

import codecs
import csv
import os
import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import _checks

COMMENT = ("#", "%", "//", "!", "```")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = {"\u2212": "-", "\u2013": "-", "\u2019": "'", "º": "°"}
_PLAIN |= dict.fromkeys("\ufeff\u200b\x1a\0", "")
_FORM = (
    r"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{1} ']\d{{3}})+)(?:[{0}]\d*)?|[{0}]\d+)(?:[eEdD][-+]?\d+)?"
)
#: A number, for each decimal mark. The other mark may group its thousands.
_NUMBER = {mark: re.compile(_FORM.format(mark, other)) for mark, other in (".,", ",.")}


class Line(NamedTuple):
    number: int
    text: str


def is_number(cell: str) -> bool:
    return any(form.fullmatch(cell) for form in _NUMBER.values())


class Text:
    """The lines of a file that are not blank, and how its cells are parted and written."""

    def __init__(self, path: str | os.PathLike[str], most_megabytes: int) -> None:
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"path must be a file's name, such as 'dipole.txt', not {path!r:.60}")
        self.name, most = os.path.basename(path), most_megabytes * 10**6
        with open(os.path.expanduser(path), "rb") as file:
            data = b"" if (size := os.fstat(file.fileno()).st_size) > most else file.read(most + 1)
        if max(size, len(data)) > most:
            raise self.error(
                f"it is past the limit of {most_megabytes} MB: save fewer rows, such as one "
                "frequency or a coarser grid"
            )
        text = self._decoded(data).replace("\r\n", "\n").replace("\r", "\n")
        for odd, plain in _PLAIN.items():
            text = text.replace(odd, plain)
        text = unicodedata.normalize("NFKC", text)  # narrow blanks, wide digits and the like
        numbered = enumerate(text.split("\n"), 1)
        self.lines = [Line(k, line) for k, line in numbered if line.strip(' \t\f,;|"')]
        if not self.lines:
            raise self.error("it is empty")

    def error(self, cause: str, line: int | None = None) -> ValueError:
        return ValueError(f"cannot read {self.name}{f', line {line}' if line else ''}: {cause}")

    def warn(self, doubt: str, line: int | None = None) -> None:
        _checks.warn(f"{self.name}{f', line {line}' if line else ''}: {doubt}")

    def _decoded(self, data: bytes) -> str:
        encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
        even, odd = (data[start:400:2] for start in (0, 1))
        if encoding == "utf-8" and abs(even.count(0) - odd.count(0)) > len(even) / 2:
            encoding = "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:  # Every code page agrees on digits and on plain letters.
            text = data.decode("cp1252" if encoding == "utf-8" else encoding, "replace")
        if (
            len(re.findall("[\0-\x08\x0e-\x19]", text[:4000].rstrip("\0"))) > 5
            or "PK\3\4" in text[:4]
        ):
            raise self.error(
                "it is not a text file. From a spreadsheet, save it as CSV; from a solver, export "
                "it as text; and unpack an archive first"
            )
        return text

    @cached_property
    def sample(self) -> list[str]:
        """Lines from all through the file that may be rows of data."""
        lines = [line.text for line in self.lines if not line.text.lstrip().startswith(COMMENT)]
        return [line for line in lines[:: 1 + len(lines) // 200] if re.search(r"\d", line)]

    @cached_property
    def delimiter(self) -> str:
        """The one that makes the most numbers and the fewest broken ones. " " is any blanks."""

        def score(delimiter: str) -> int:
            rows = [_split(line[:2000], delimiter) for line in self.sample]
            cells = [cell for row in rows if len(row) > 1 for cell in row]
            broken = [cell for cell in cells if re.fullmatch(r"[-+\d.,;|eE\s]+", cell)]
            return 3 * sum(map(is_number, cells)) - 2 * len(broken)

        scores = {delimiter: score(delimiter) for delimiter in (";", "\t", "|", ",", " ")}
        # A semicolon or a tab is seldom there by chance, but a blank may group thousands.
        sure = [each for each in ";\t|" if scores[each] > max(0, len(self.sample))]
        return sure[0] if sure else max(", ", key=lambda each: scores[each])

    def cells(self, line: str) -> list[str]:
        return _split(line, self.delimiter)

    def numbers(self, columns: Sequence[Sequence[str]], lines: Sequence[int]) -> np.ndarray:
        """Columns of cells as an array. Only −∞, which is no field in decibels, is not finite."""
        try:
            values = np.array(columns, float)
            if np.all(values < np.inf):
                return values
        except ValueError:
            pass
        mark, is_grouped = self._decimal_mark(columns, lines)
        values = np.empty((len(columns), len(lines)))
        for k, (line, *cells) in enumerate(zip(lines, *columns, strict=True)):
            values[:, k] = [self._number(cell, mark, is_grouped, line) for cell in cells]
        return values

    def _decimal_mark(
        self, columns: Sequence[Sequence[str]], lines: Sequence[int]
    ) -> tuple[str, bool]:
        """The mark, and whether some cell shows that the other one groups thousands."""
        cells = {cell for column in columns for cell in column if "," in cell or "." in cell}
        with_comma = [cell for cell in cells if "," in cell and is_number(cell)]
        if not with_comma:
            return ".", False
        dot, comma = ({cell for cell in cells if form.fullmatch(cell)} for form in _NUMBER.values())
        if dot == comma and self.delimiter == ",":
            cell = min(with_comma)
            line = next(k for k, *row in zip(lines, *columns, strict=True) if cell in row)
            raise self.error(
                f"the comma in {cell!r} may be a decimal mark or group thousands: save the "
                "numbers with a decimal point and no grouping",
                line,
            )
        mark = "." if len(dot - comma) > len(comma - dot) else ","
        return mark, any("." in cell for cell in with_comma)

    def _number(self, cell: str, mark: str, is_grouped: bool, line: int) -> float:
        other = "," if mark == "." else "."
        if _NUMBER[mark].fullmatch(cell) and (is_grouped or other not in cell):
            plain = re.sub(f"[{other} ']", "", cell).replace(mark, ".")
            if np.isfinite(value := float(re.sub("[dD]", "e", plain))):
                return value
        elif cell.lower() in ("-inf", "-infinity"):
            return -np.inf
        elif is_number(cell):
            raise self.error(
                f"{cell!r} has {other!r}, but the other numbers have {mark!r} as their decimal "
                "mark: write them all in one way",
                line,
            )
        found = f"{cell[:40]!r} is not a finite number" if cell else "a number is missing"
        raise self.error(f"{found}: correct the line, or delete it", line)


def _split(line: str, delimiter: str) -> list[str]:
    if " #" in line and '"' not in line:
        line = re.sub(r"\s#\s.*", "", line)
    if '"' in line and len(line) < 10**5:
        line = " ".join(line.split()) if delimiter == " " else line
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    elif delimiter == " ":
        return line.split()
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells
