"""Where the students are in a table that no platform made."""

import re
import statistics

from arraycourse.grade.send_back.layout import Column, Layout, people_in
from arraycourse.grade.spreadsheet import number

_OUT_OF = re.compile(
    r"(?i)(?:(?<!\d)/|max\w*|out of|von|sur|[(（])\W*(\d+(?:[.,]\d+)?) ?(?:p\w*|marks?)?\W*$"
)
_HEADING_WORDS = re.compile(
    r"(?i)student\w*|(sur|first|last|full|user|vor|nach|familien|benutzer)?names?|first|last|given"
    r"|family|full|id|no|nr|number|login|e|e?mail|address|matri[kc]\w*|nummer|(pré)?nom|nombre"
    r"|nome|apellidos?|naam|фамилия|имя|фио|студент|姓名|学号"
)


def class_list(rows: list[list[str]], filled: list[int], separator: str) -> Layout:
    """The layout of any table with a row for each student. `filled` lists its non-empty rows."""

    def cells(place: int) -> list[str]:
        return [cell.strip() for cell in rows[place] if cell.strip()]

    def is_heading(cell: str) -> bool:
        words = re.findall(r"[^\W_]+", cell)
        return bool(words) and all(map(_HEADING_WORDS.fullmatch, words))

    def holds_words(column: int) -> bool:
        words = [k for k in body if re.fullmatch(r"[^\d@]+", rows[k][column].strip())]
        return len(words) >= len(body) / 2

    # A title has fewer cells than the table's rows. Headings have as many, and none is a number.
    widths = [len(cells(place)) for place in filled]
    usual = statistics.mode(reversed(widths)) if widths else 0
    full = [place for place in filled if len(cells(place)) >= usual]
    top = full[:2] if usual == 1 else full[:1]  # With one column, a title is as wide as a row.
    headers = [
        place
        for place in filled
        if place <= top[-1] and any(map(is_heading, cells(place)))
        if not any(cell.isdecimal() for cell in cells(place))
    ]
    header = max(headers, key=lambda place: len(cells(place)), default=None)
    first = header + 1 if header is not None else min(full, default=0)
    body = [place for place in filled if place >= first]
    every = list(range(max(map(len, rows), default=0)))
    words_only = list(filter(holds_words, every))
    columns = [
        Column(place, heading.strip(), _maximum(heading))
        for place, heading in enumerate(rows[header] if header is not None else [])
        if not is_heading(heading)
    ]
    people = people_in(rows, body, words_only, every)
    decimal_mark = "," if separator == ";" else "."
    return Layout(None, rows, header, people, columns, every, None, decimal_mark)


def _maximum(heading: str) -> float | None:
    if found := _OUT_OF.search(heading):
        return number(found[1])
    return 100 if "%" in heading else None
