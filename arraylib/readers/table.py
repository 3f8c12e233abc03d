"""A table in a text file: the title and header above it, and its columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .cells import BLANKS, is_number
from .text import COMMENT, Line, Text

# In a header parted by blanks, a name keeps its brackets, and a unit after "/" or "in".
_NAME = re.compile(r'"[^"]*"|[^\s,(\[]+(?:\s*\([^)]*\)|\s*\[[^\]]*\]|\s*/\s*\w+| in \w+)*')
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|count)\b", re.IGNORECASE)
_MOST_TITLE_LINES = 500  # above the rows, that are searched for a header
_LONGEST_HEADER = 10_000  # characters. A longer line is no header, and would be slow to split.
_LONGEST_UNIT = 14  # characters. "wavelengths" fits, and a sentence under the header does not.
_SYMBOLS = {"[θΘ]": " theta ", "[φΦ]": " phi ", "[λΛ]": " lambda "}


class Shape(NamedTuple):
    """How many cells a line has, and how many of them are numbers."""

    cells: int
    numbers: int


class Table:
    """The rows under the last line whose names `is_header` accepts, or under any title.

    Attributes:
        names: The header's, one for each column; empty if there is none.
        title: The lines above the rows, the header among them.
        rows: The cells of each row. `lines` has their line numbers.
        width: The usual number of cells in a row.
    """

    def __init__(self, text: Text, is_header: Callable[[list[str]], bool]) -> None:
        self.text = text
        self.names: list[str] = []
        self.header_line: int | None = None
        self._by_blanks = text.separator == BLANKS
        shapes = Counter(_shape(text.cells(line)) for line in text.sample).most_common()
        usual = next((shape for shape, _ in shapes if shape.numbers >= 2), Shape(0, 2))
        self.width = usual.cells
        start = self._read_header(is_header, usual.numbers)
        self.title = text.lines[:start]
        self.lines, self.rows = self._rows(text.lines[start:])
        if not self.rows:
            last_line = text.lines[-1].number
            raise text.error("there is no row of plain numbers, here or above", last_line)
        # Between blanks, a label of several words makes several cells. Unless the wanted columns
        # come first, such labels do, and the columns are counted from the right.
        is_uneven = self._by_blanks and bool(self.names) and len(self.names) != self.width
        self._names_align_right = is_uneven and not is_header(self.names[: min(3, self.width)])

    def _read_header(self, is_header: Callable[[list[str]], bool], numbers: int) -> int:
        """Set the names, if there are any. Returns the index of the line where the rows start."""
        lines = self.text.lines
        good_rows = (k for k, line in enumerate(lines) if self._is_row(line, numbers))
        first = next(good_rows, len(lines))
        above = range(max(0, first - _MOST_TITLE_LINES), first)
        headers = [k for k in above if is_header(self.names_in(lines[k]))]
        if not headers:
            while first and self._is_broken_row(lines[first - 1]):
                first -= 1
            return first
        # A sentence that mentions the columns is no header, if a line of them fits better.
        fitting = [k for k in headers if len(self.names_in(lines[k])) == self.width]
        header = (fitting or headers)[-1]
        self.names, self.header_line = self.names_in(lines[header]), lines[header].number
        start = header + 1
        while start < first and not self._has_data(lines[start]):
            if is_header(with_units := self._with_units(lines[start])):
                self.names = with_units
            start += 1
        return start

    def header_error(self, cause: str) -> ValueError:
        return self.text.error(cause, self.header_line)

    def row_error(self, cause: str, row: int | np.integer = 0) -> ValueError:
        return self.text.error(cause, self.lines[row])

    def forget_names(self) -> None:
        """From now on, an index counts the cells of a row."""
        self.names, self._names_align_right = [], False

    def column(self, index: int) -> list[str]:
        """The cells under the name, or in the column, with this index."""
        if self._names_align_right:
            index -= len(self.names)
        return [row[index] if -len(row) <= index < len(row) else "" for row in self.rows]

    def numbers(self, indices: Sequence[int]) -> np.ndarray:
        """These columns, with shape (len(indices), rows). A row that shifts them is refused."""
        width = self.width if self._by_blanks else len(self.names) or self.width
        for k, row in enumerate(self.rows):
            if self._by_blanks:
                # More or fewer words in a label move no column. More or fewer numbers do.
                fits = len(row) == width or _shape(row).numbers == _shape(self.rows[0]).numbers
            else:
                fits = len(row) <= width
            if not fits:
                raise self.row_error(
                    f"it has {len(row)} cells, where {width} are expected: look for a missing "
                    "value, a missing name in the header, or a decimal comma between commas",
                    k,
                )
        return self.text.numbers([self.column(index) for index in indices], self.lines)

    def _is_row(self, line: Line, numbers: int) -> bool:
        """Whether it has at least so many numbers, and is no sentence or comment."""
        cells, found = _shape(self.text.cells(line.text))
        is_prose = self._by_blanks and cells != self.width and found < cells
        return found >= numbers and not is_prose and not _is_comment(line)

    def _has_data(self, line: Line) -> bool:
        return any(map(is_number, self.text.cells(line.text))) and not _is_comment(line)

    def _is_broken_row(self, line: Line) -> bool:
        """Whether a line above the first good row is a bad row, which must not pass for a title."""
        cells = self.text.cells(line.text)
        if _is_comment(line) or not self._has_data(line):
            return False
        if is_number(cells[0]):
            is_count = len(cells) == 1 and cells[0].isdigit()
            return not is_count and (len(cells) == self.width or all(map(is_number, cells)))
        return len(cells) == self.width and any(is_number(c) and not c.isdigit() for c in cells)

    def names_in(self, line: Line) -> list[str]:
        """The columns' names, were this line the header. It may be written as a comment."""
        words = re.sub(r"^\s*(?:(?:#|%|//|!)+ +|[#%](?=[^\W\d]))", "", line.text[:_LONGEST_HEADER])
        if not self._by_blanks and self.text.separator in words:
            return self.text.cells(words)
        spaced = re.split(r"\s{2,}", words.strip())
        names = [name.strip('"') for name in _NAME.findall(words)]
        return spaced if len(names) != self.width == len(spaced) else names

    def _with_units(self, line: Line) -> list[str]:
        """The names, with the units that a second line of the header may hold."""
        units = [cell.strip("()[]-=_ ") for cell in self.text.cells(line.text)]
        is_prose = len(units) > len(self.names) or any(len(u) > _LONGEST_UNIT for u in units)
        if is_prose or _is_comment(line):
            return self.names
        spare = [""] * (len(self.names) - len(units))
        units = spare + units if self._by_blanks else units + spare
        return [f"{n} [{u}]" if u else n for n, u in zip(self.names, units, strict=True)]

    def _rows(self, lines: list[Line]) -> tuple[list[int], list[list[str]]]:
        """The rows' line numbers and cells, without comments, rules, headers and footers."""
        above = {line.text.strip() for line in self.title}
        kept = [
            (line.number, self.text.cells(line.text))
            for line in lines
            if not _is_comment(line)
            and line.text.strip("-=_+|: \t")
            and line.text.strip() not in above
        ]
        while kept and self._is_footer(kept[-1][1]):
            kept.pop()
        return [number for number, _ in kept], [cells for _, cells in kept]

    def _is_footer(self, cells: list[str]) -> bool:
        """Whether it is a total, or a note: words that do not fit the table's columns."""
        label = next((cell for cell in cells if cell), "")
        if _SUMMARY.match(label):
            return True
        size, numbers = _shape(cells)
        is_note = size != self.width and bool(re.match(r"[^\W\d]{3}", label))
        return is_note and (numbers == 0 or (self._by_blanks and 2 * numbers < size))


def _shape(cells: list[str]) -> Shape:
    return Shape(len(cells), sum(map(is_number, cells)))


def _is_comment(line: Line) -> bool:
    if not line.text.lstrip(' \t"').startswith(COMMENT):
        return False
    return not re.match(r"\s*#(N/A|[A-Z/0]+[!?])", line.text)  # a spreadsheet's error, as #DIV/0!


def words_of(name: str) -> list[str]:
    """The lower-case words of a column's name: "re(rETheta) [mV]" has re, r, e, theta, mv."""
    for symbol, word in _SYMBOLS.items():
        name = re.sub(f"(?<![Ά-ώ]){symbol}(?![Ά-ώ])", word, name)  # but not in a Greek word
    name = re.sub("(?i)μm", "um", name).replace("μ", "u").replace("_", " ").replace("°", " deg ")
    # A capital starts a new word, but not within these units.
    name = re.sub(r"(?:(?<![a-zA-Z])[dD][bB]|(?<=[a-z])[dD]B|(?<=[A-Z])dB)[a-zA-Z]*", " db ", name)
    name = re.sub(r"(?<![a-zA-Z])([kMG]Hz|[mu]V)\b", lambda unit: unit[0].lower(), name)
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z]+", name)]
