"""The cells in a table's text: what separates them, and which of them are numbers.

csv.Sniffer is of no use here: it takes a decimal comma for the separator, and fails on a title.
"""

import csv
import re
from collections import Counter
from collections.abc import Sequence

#: As a separator, any run of blanks.
BLANKS = " "
# These are seldom there by chance. A comma or a blank may be part of a number or of a name.
_RARE_SEPARATORS = (";", "\t", "|")
_JUDGED_CHARACTERS = 2000  # of a line: a row of a table is shorter


def _number_pattern(decimal_mark: str, thousands_mark: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{thousands_mark} ']\d{{3}})+"
    mantissa = rf"(?:{whole})(?:[{decimal_mark}]\d*)?|[{decimal_mark}]\d+"
    return re.compile(rf"[-+]?(?:{mantissa})(?:[eEdD][-+]?\d+)?")  # Fortran's exponent is D.


#: A number, for each decimal mark.
NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in NUMBER.values())


def find_separator(lines: Sequence[str], *, of_numbers: bool) -> str:
    """The separator that parts these lines best: a semicolon, a tab, a bar, a comma or BLANKS.

    In a table `of_numbers` the best is that which leaves the numbers whole, however ragged the
    rows. In any other it is that which gives rows of one width, and never BLANKS.
    """
    if not of_numbers:
        regularity = {each: _regularity(lines, each) for each in (*_RARE_SEPARATORS, ",")}
        best = max(regularity, key=lambda each: regularity[each])
        return best if any(regularity[best]) else ","
    for separator in _RARE_SEPARATORS:
        if _whole_numbers(lines, separator) > len(lines):
            return separator
    return max((",", BLANKS), key=lambda each: _whole_numbers(lines, each))


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, without blanks round them, a comment, or empty ones at the end."""
    if " #" in line and '"' not in line:
        line = re.sub(r"\s#\s.*", "", line)
    if '"' in line and len(line) < csv.field_size_limit():
        line = " ".join(line.split()) if separator == BLANKS else line
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    elif separator == BLANKS:
        return line.split()
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _whole_numbers(lines: Sequence[str], separator: str) -> int:
    """How many numbers the separator gives, less two for each broken one, such as "5;1"."""
    rows = [split_line(line[:_JUDGED_CHARACTERS], separator) for line in lines]
    numeric = [
        cell
        for row in rows
        if len(row) > 1
        for cell in row
        if re.fullmatch(r"[-+\d.,;|eE\s]+", cell) or is_number(cell)
    ]
    return sum(1 if is_number(cell) else -2 for cell in numeric)


def _regularity(lines: Sequence[str], separator: str) -> tuple[int, int]:
    """How many rows have the commonest width above one, and that width."""
    rows = csv.reader(lines, delimiter=separator)
    # A quotation mark that survives shows that this separator does not end the quoted cells.
    widths = Counter(len(row) for row in rows if len(row) > 1 and not row[-1].endswith('"'))
    return max(((count, width) for width, count in widths.items()), default=(0, 0))
