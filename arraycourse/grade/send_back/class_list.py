"""Where the students are in a table that no platform made."""

import re
import statistics

from arraycourse.grade.send_back.layout import Column, Layout, people_in, spaced_words
from arraycourse.grade.spreadsheet import number

_OUT_OF = re.compile(
    r"(?i)(?:(?<!\d)/|max\w*|out of|von|sur|[(（\[])\W*(\d+(?:[.,]\d+)?) ?(?:p\w*|marks?)?\W*$"
)
# What heads a column, or a row, of maxima. Gradescope writes "Sheet 3 - Max Points".
_MAXIMA = re.compile(
    r"(?i)\b(max(imum|imal\w*|punkt\w*)?( (points?|pts|marks?|score|grade|punkte|punktzahl))?"
    r"|(points|marks) (possible|available)|possible points|out of)\b"
)
_TOTAL = re.compile(r"(?i)(total )?(marks?|grade|score|points|punkte|note)")
_HEADING_WORDS = re.compile(
    r"(?i)student\w*|(sur|first|last|full|user|vor|nach|familien|benutzer)?names?|first|last|given"
    r"|family|full|s?id|no|nr|number|login|e|e?mail|address|matri[kc]\w*|nummer|(pré)?nom|nombre"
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
    headings = [cell.strip() for cell in rows[header]] if header is not None else []
    maxima_rows = [place for place in filled if _is_row_of_maxima(cells(place)) and place != header]
    body = [place for place in body if place not in maxima_rows]
    paired = _columns_of_maxima(headings)
    every = [k for k in range(max(map(len, rows), default=0)) if k not in paired.values()]

    def column(place: int) -> Column:
        stated = [rows[k][place] for k in maxima_rows]
        stated += [rows[k][paired[place]] for k in body if place in paired]
        maxima = list(filter(None, map(number, stated)))
        most = statistics.mode(maxima) if maxima else maximum_in(headings[place])
        return Column(place, headings[place], most, paired.get(place))

    words_only = list(filter(holds_words, every))
    columns = [column(k) for k in every if headings and not is_heading(headings[k])]
    people = people_in(rows, body, words_only, every)
    decimal_mark = "," if separator == ";" else "."
    return Layout(None, rows, header, people, columns, every, None, decimal_mark)


def _is_row_of_maxima(cells: list[str]) -> bool:
    """Whether these non-empty cells are a label such as "Points possible", and then numbers."""
    label, *values = cells
    is_labelled = _MAXIMA.fullmatch(" ".join(re.findall(r"\w+", label)))
    # Max is also a name, and a student's row may have nothing else but a number.
    return bool(is_labelled and label != "Max" and values) and None not in map(number, values)


def _columns_of_maxima(headings: list[str]) -> dict[int, int]:
    """For a column of marks, the place of the one that holds its maximum."""
    titles = list(map(spaced_words, headings))
    totals = [place for place, heading in enumerate(headings) if _TOTAL.fullmatch(heading)]
    paired: dict[int, int] = {}
    for place, title in enumerate(titles):
        rest = spaced_words(_MAXIMA.sub("", title))
        if rest == title:
            continue
        if rest.strip():
            paired |= {k: place for k, other in enumerate(titles) if other == rest}
        elif place:  # With no title of its own, it belongs to the total or to its neighbour.
            paired[totals[0] if len(totals) == 1 else place - 1] = place
    return paired


def without_maximum(heading: str) -> str:
    return _OUT_OF.sub("", heading)


def maximum_in(heading: str) -> float | None:
    if found := _OUT_OF.search(heading):
        return number(found[1])
    return 100 if "%" in heading else None
