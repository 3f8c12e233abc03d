"""A solver's or a spreadsheet's file as numbered lines, and its cells as numbers."""

import os
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .. import _checks
from .cells import NUMBER, find_separator, is_number, split_line
from .decoding import NotText, count_of, decode

COMMENT = ("#", "%", "//", "!", "```")
# What word processors type for a minus, an apostrophe and a degree, and characters that are unseen.
_PLAIN = {"\u2212": "-", "\u2013": "-", "\u2019": "'", "º": "°"}
_PLAIN |= dict.fromkeys("\ufeff\u200b\x1a\0", "")
_SAMPLE_LINES = 200  # enough to outnumber any title, and quick however long the file


class Line(NamedTuple):
    number: int
    text: str


class Text:
    """The lines of a file that are not blank, and how its cells are parted and written."""

    def __init__(self, path: str | os.PathLike[str], most_megabytes: int, symbols: str) -> None:
        """`symbols` is a regular expression for what, beyond ASCII, such a file may need."""
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"path must be a file's name, such as 'dipole.txt', not {path!r:.60}")
        self.name = os.path.basename(path)
        data = self._read(path, most_megabytes)
        try:
            # A damaged character does no harm in a title, and is refused in a number.
            text = decode(data, plausibility=count_of(symbols), errors="replace").text
        except NotText:
            raise self.error(
                "it is not a text file. From a spreadsheet, save it as CSV; from a solver, export "
                "it as text; and unpack an archive first"
            ) from None
        text = text.replace("\r\n", "\n").replace("\r", "\n")
        for odd, plain in _PLAIN.items():
            text = text.replace(odd, plain)
        text = unicodedata.normalize("NFKC", text)  # narrow blanks, wide digits and the like
        numbered = enumerate(text.split("\n"), 1)
        self.lines = [Line(k, line) for k, line in numbered if line.strip(' \t\f,;|"')]
        if not self.lines:
            raise self.error("it is empty")
        self.uncommented = [
            line for line in self.lines if not line.text.lstrip().startswith(COMMENT)
        ]
        spread = self.uncommented[:: 1 + len(self.uncommented) // _SAMPLE_LINES]
        #: Lines from all through the file that may be rows of data.
        self.sample = [line.text for line in spread if re.search(r"\d", line.text)]
        self.separator = find_separator(self.sample, of_numbers=True)

    def _read(self, path: str | os.PathLike[str], most_megabytes: int) -> bytes:
        most = most_megabytes * 10**6
        with open(os.path.expanduser(path), "rb") as file:
            if os.fstat(file.fileno()).st_size <= most:
                data = file.read(most + 1)  # A pipe gives its size as 0.
                if len(data) <= most:
                    return data
        raise self.error(
            f"it is past the limit of {most_megabytes} MB: save fewer rows, such as one "
            "frequency or a coarser grid"
        )

    def error(self, cause: str, line: int | None = None) -> ValueError:
        """The error to raise, which names the file and the line."""
        return ValueError(f"cannot read {self._place(line)}: {cause}")

    def warn(self, doubt: str, line: int | None = None) -> None:
        _checks.warn(f"{self._place(line)}: {doubt}")

    def _place(self, line: int | None) -> str:
        return f"{self.name}, line {line}" if line else self.name

    def cells(self, line: str) -> list[str]:
        return split_line(line, self.separator)

    def numbers(self, columns: Sequence[Sequence[str]], lines: Sequence[int]) -> np.ndarray:
        """Columns of cells as an array. Only −∞, which is no field in decibels, is not finite."""
        try:
            values = np.array(columns, float)
            if np.all(values < np.inf):
                return values
        except ValueError:
            pass  # Below, cell by cell, in any notation and with the line of a fault.
        mark, is_grouped = self._decimal_mark(columns, lines)
        values = np.empty((len(columns), len(lines)))
        for k, (line, *cells) in enumerate(zip(lines, *columns, strict=True)):
            values[:, k] = [self._number(cell, mark, is_grouped, line) for cell in cells]
        return values

    def _decimal_mark(
        self, columns: Sequence[Sequence[str]], lines: Sequence[int]
    ) -> tuple[str, bool]:
        """The mark that fits more cells, and whether some cell shows the other grouping digits."""
        cells = {cell for column in columns for cell in column if "," in cell or "." in cell}
        with_comma = [cell for cell in cells if "," in cell and is_number(cell)]
        if not with_comma:
            return ".", False
        fit_point = set(filter(NUMBER["."].fullmatch, cells))
        fit_comma = set(filter(NUMBER[","].fullmatch, cells))
        if fit_point == fit_comma and self.separator == ",":
            cell = min(with_comma)
            line = next(k for k, *row in zip(lines, *columns, strict=True) if cell in row)
            raise self.error(
                f"the comma in {cell!r} may be a decimal mark or group thousands: save the "
                "numbers with a decimal point and no grouping",
                line,
            )
        mark = "." if len(fit_point) > len(fit_comma) else ","
        return mark, any("." in cell for cell in with_comma)

    def _number(self, cell: str, mark: str, is_grouped: bool, line: int) -> float:
        """The value of a cell whose decimal mark is `mark`, or an error that says why not."""
        other = "," if mark == "." else "."
        if NUMBER[mark].fullmatch(cell) and (is_grouped or other not in cell):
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
