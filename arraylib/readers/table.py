"""A table in a text file: the title and header above it, and its columns."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from .cells import BLANKS, is_number
from .text import COMMENT, Line, Text

# In a header parted by blanks, a name keeps its brackets, and a unit after "/" or "in".
_NAME = re.compile(r'"[^"]*"|[^\s,(\[]+(?:\s*\([^)]*\)|\s*\[[^\]]*\]|\s*/\s*\w+| in \w+)*')
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|count)\b", re.IGNORECASE)
_MOST_TITLE_LINES = 500


class Table:
    """The rows under the last line whose names `is_header` accepts, or under any title.

    Attributes:
        names: The header's, one for each column; empty if there is none.
        title: The lines above the rows, the header among them.
    """

    def __init__(self, text: Text, is_header: Callable[[list[str]], bool]) -> None:
        self.text, self.names, self.header_line = text, list[str](), None
        shapes = Counter(self._shape(line) for line in text.sample)
        usual = [shape for shape, _ in shapes.most_common() if shape[1] >= 2]
        self.width, numbers = usual[0] if usual else (0, 2)
        lines = text.lines
        first = next((k for k, line in enumerate(lines) if self._is_row(line, numbers)), len(lines))
        above = range(max(0, first - _MOST_TITLE_LINES), first)
        headers = [k for k in above if is_header(self.names_in(lines[k]))]
        if headers:
            # A sentence that mentions the columns is no header, if a line of them fits better.
            k = max(headers, key=lambda k: (len(self.names_in(lines[k])) == self.width, k))
            self.names, self.header_line, start = self.names_in(lines[k]), lines[k].number, k + 1
            while start < first and not self._has_data(lines[start]):
                if is_header(with_units := self._with_units(lines[start])):
                    self.names = with_units
                start += 1
        else:
            start = first
            while start and self._is_broken_row(lines[start - 1]):
                start -= 1
        self.title = lines[:start]
        self.lines, self.rows = self._rows(lines[start:])
        if not self.rows:
            raise text.error("there is no row of plain numbers, here or above", lines[-1].number)
        self._from_right = False
        if self.names and text.separator == BLANKS and len(self.names) != self.width:
            self._from_right = not is_header(self.names[: min(3, self.width)])

    def forget_names(self) -> None:
        """From now on, an index counts the cells of a row."""
        self.names, self._from_right = [], False

    def drop_first_row(self) -> None:
        del self.lines[0], self.rows[0]

    def column(self, index: int) -> list[str]:
        """The cells under the name, or in the column, with this index."""
        if self._from_right:  # Names or labels of several words come first.
            index -= len(self.names)
        return [row[index] if -len(row) <= index < len(row) else "" for row in self.rows]

    def numbers(self, indices: Sequence[int]) -> np.ndarray:
        """These columns, with shape (len(indices), rows)."""
        by_blanks, width = (
            self.text.separator == BLANKS,
            max(len(self.names), self.width * (not self.names)),
        )
        for line, row in zip(self.lines, self.rows, strict=True):
            if len(row) != self.width if by_blanks else len(row) > width:
                # Words at the far end from the numbers move no column.
                if self._shape_of(row)[1] == self._shape_of(self.rows[0])[1] and by_blanks:
                    continue
                raise self.text.error(
                    f"it has {len(row)} cells, where {self.width if by_blanks else width} are "
                    "expected: look for a missing value, a missing name in the header, or a "
                    "decimal comma between commas",
                    line,
                )
        return self.text.numbers([self.column(index) for index in indices], self.lines)

    def _shape(self, line: str) -> tuple[int, int]:
        return self._shape_of(self.text.cells(line))

    @staticmethod
    def _shape_of(cells: list[str]) -> tuple[int, int]:
        return len(cells), sum(map(is_number, cells))

    def _is_row(self, line: Line, numbers: int) -> bool:
        cells, found = self._shape(line.text)
        is_prose = self.text.separator == BLANKS and cells != self.width and found < cells
        return found >= numbers and not is_prose and not _is_comment(line)

    def _has_data(self, line: Line) -> bool:
        return self._shape(line.text)[1] > 0 and not _is_comment(line)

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
        words = re.sub(r"^\s*(?:(?:#|%|//|!)+ +|[#%](?=[^\W\d]))", "", line.text[: 10**4])
        if self.text.separator != BLANKS and self.text.separator in words:
            return self.text.cells(words)
        spaced = re.split(r"\s{2,}", words.strip())
        names = [name.strip('"') for name in _NAME.findall(words)]
        return spaced if len(names) != self.width == len(spaced) else names

    def _with_units(self, line: Line) -> list[str]:
        """The names, with the units that a second line of the header may hold."""
        units = [cell.strip("()[]-=_ ") for cell in self.text.cells(line.text)]
        spare = [""] * (len(self.names) - len(units))
        if _is_comment(line) or len(units) > len(self.names) or any(len(u) > 14 for u in units):
            return self.names
        units = spare + units if self.text.separator == BLANKS else units + spare
        return [f"{n} [{u}]" if u else n for n, u in zip(self.names, units, strict=True)]

    def _rows(self, lines: list[Line]) -> tuple[list[int], list[list[str]]]:
        """Without comments, rules, a header that comes again, totals, and notes at the end."""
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
        label = next((cell for cell in cells if cell), "")
        if _SUMMARY.match(label):
            return True
        size, numbers = self._shape_of(cells)
        is_note = size != self.width and bool(re.match(r"[^\W\d]{3}", label))
        return is_note and (numbers == 0 or self.text.separator == BLANKS and 2 * numbers < size)


def _is_comment(line: Line) -> bool:
    return line.text.lstrip(' \t"').startswith(COMMENT) and not re.match(
        r"\s*#(N/A|[A-Z/0]+[!?])", line.text
    )


def words_of(name: str) -> list[str]:
    """The lower-case words of a column's name: "re(rETheta) [mV]" has re, r, e, theta, mv."""
    for symbols, word in (("θΘ", "theta"), ("φΦ", "phi"), ("°", "deg"), ("λ", "lambda")):
        name = re.sub(f"[{symbols}]", f" {word} ", name)
    decibels = r"(?:(?<![a-zA-Z])[dD][bB]|(?<=[a-z])[dD]B|(?<=[A-Z])dB)[a-zA-Z]*"
    name = re.sub(decibels, " db ", name.replace("μ", "u"))
    name = re.sub(
        r"(?<![a-zA-Z])([kMG]Hz|[mu]V)\b", lambda unit: unit[0].lower(), name.replace("_", " ")
    )
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z]+", name)]
