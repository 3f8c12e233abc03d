"""The unit of a table's lengths, from its header, a column of units, or its title."""

import re

import numpy as np

from .cells import is_number
from .table import Table, words_of

_UNITS = {
    1.0: "m meter meters metre metres",
    1e3: "km kilometer kilometers kilometre kilometres",
    1e-1: "dm decimeter decimeters decimetre decimetres",
    1e-2: "cm centimeter centimeters centimetre centimetres",
    1e-3: "mm millimeter millimeters millimetre millimetres",
    1e-6: "um micron microns micrometer micrometers micrometre micrometres",
    1e-9: "nm nanometer nanometers nanometre nanometres",
    0.0254: "in inch inches",
    2.54e-5: "mil mils",
    0.3048: "ft foot feet",
    0.0: "lam lambda lambdas wavelength wavelengths wl wvl",
}
#: In metres, or 0 for a wavelength.
LENGTHS = {name: length for length, names in _UNITS.items() for name in names.split()}
POSITION = r"pos|positions?|coords?|coordinates?|loc|locations?|offsets?"
_UNKNOWN = {"yd", "yds", "yard", "yards", "mi", "mile", "miles", "thou", "px", "pixels", "ns"}
_ANGLES = {"deg", "degree", "degrees", "rad", "radians"}
_AXES = {"x", "y", "z", "east", "north", "up", "easting", "northing"}
_KNOWN = "use m, dm, cm, mm, um, nm, km, in, mil, ft or wavelengths"
# A program writes "?" for a character that its code page lacks.
_LOST_UNIT = re.compile(r"(?:[(\[/_]|\bin |\bunits?\W+)[?\ufffd]m?(?![\w?\ufffd])")
# "in mm" or "units: mm"; "(mm)"; or a last word, as in "Positions, mm".
_IN_TITLE = re.compile(
    r"(?:\bin\s+|\bunits?\W+(?:are |of |in )?)([a-z]+)\b"
    r"|[(\[]([a-z]+)[)\]]"
    rf"|(?:^\W*|[^\d\s]\s*[,;:/=-]\s*|\b(?:{POSITION})\s+)([a-z]+)\W*$"
)


def units(table: Table, places: list[int]) -> np.ndarray:
    """The unit of each number, in metres or 0 for a wavelength, with shape (rows or 1, columns).

    It is the column's own, or else the row's, the neighbours' or the title's, or else metres.
    """
    own = [_unit_of_name(table, table.names[k]) if k < len(table.names) else None for k in places]
    named = {length for length in own if length is not None}
    if (by_row := _units_of_rows(table)) is not None:
        if any(length != each for length in named for each in set(by_row)):
            raise table.header_error(
                "the header and the column of units disagree: keep one of them"
            )
        return np.array(by_row)[:, None]
    named = named or _units_of_title(table)
    if len(named) > 1 and None in own:
        raise table.text.error(
            "it names several units: give each column its own, as in 'x (mm)'",
            table.header_line or table.title[-1].number,
        )
    if not named:
        _warn_of_possible_units(table, places)
    return np.array([[min(named, default=1.0) if length is None else length for length in own]])


def _unit_of_name(table: Table, name: str) -> float | None:
    """The unit in a column's name, or None if it has none. An unknown one is refused."""
    _refuse_lost_unit(table, name, table.header_line)
    words = words_of(name)
    # In "x in yards" the word is no inch.
    found = [word for word in words[:-1] if word in LENGTHS and word != "in"]
    found += [word for word in words[-1:] if word in LENGTHS]
    marked = re.search(r"[(\[](.*?)[)\]]|(?:/|[ _]in[ _])(.+)", name)
    unit = (marked[1] or marked[2] or "") if marked else ""
    is_multiple = re.search("[1-9]", unit) and found  # such as λ/2
    is_other = not found and set(words_of(unit)) - _AXES
    if is_multiple or is_other or (_UNKNOWN | _ANGLES) & set(words):
        raise table.header_error(f"the unit of {name!r} is not known: {_KNOWN}")
    return LENGTHS[found[-1]] if found else None


def _units_of_rows(table: Table) -> list[float] | None:
    """Each row's unit, if the table has a column of units."""
    for place in range(len(table.names) or table.width):
        is_named = bool(table.names) and bool({"unit", "units"} & set(words_of(table.names[place])))
        cells = table.column(place)
        if is_number(cells[0]) or (table.names and not is_named and cells[0] not in LENGTHS):
            continue
        word = {cell: " ".join(words_of(cell)) for cell in set(cells) if not re.search(r"\d", cell)}
        is_unit = [word.get(cell) in LENGTHS for cell in cells]
        if all(is_unit) and (is_named or len(word) == 1):
            return [LENGTHS[word[cell]] for cell in cells]
        if (is_named and any(is_unit)) or _UNKNOWN & set(word.values()):
            k = is_unit.index(False)
            raise table.row_error(f"the unit {cells[k]!r} is not known: {_KNOWN}", k)
    return None


def _title(table: Table) -> list[tuple[int, str]]:
    """The lines above the rows, but for the header: each one's number and lower-case text."""
    fitting = table.header_line if len(table.names) == table.width else None
    return [
        (number, text.lower().replace("λ", "lambda").replace("μ", "u"))
        for number, text in table.title
        if number != fitting
    ]


def _units_of_title(table: Table) -> set[float]:
    """The units that the title clearly gives. An unknown one is refused."""
    named = set()
    for number, text in _title(table):
        _refuse_lost_unit(table, text, number)
        for word in map("".join, _IN_TITLE.findall(text)):
            if word in _UNKNOWN:
                raise table.text.error(f"the unit {word!r} is not known: {_KNOWN}", number)
            if word in LENGTHS:
                named.add(LENGTHS[word])
    return named


def _warn_of_possible_units(table: Table, places: list[int]) -> None:
    """A unit in passing, as in "42 mm apart", or a suffix that is not known, may be the table's."""
    doubts: list[tuple[int | None, str]] = [
        (number, word)
        for number, text in _title(table)
        for word in re.findall("[a-z]+", text)
        if word in _UNKNOWN or (word != "in" and LENGTHS.get(word, 1.0) != 1)
    ]
    for name in (table.names[k] for k in places if k < len(table.names)):
        words = words_of(name)
        if words[1:] and words[-2] in _AXES and not re.fullmatch(POSITION, words[-1]):
            doubts.append((table.header_line, words[-1]))
    if doubts:
        table.text.warn(
            f"{doubts[0][1]!r} may be the unit of the positions, but they are taken as metres. "
            "Name the unit in the header, as in 'x (mm)' or 'x (m)'",
            doubts[0][0],
        )


def _refuse_lost_unit(table: Table, text: str, line: int | None) -> None:
    if _LOST_UNIT.search(text):
        raise table.text.error(
            f"the unit in {text!r} was lost in saving, as λ and µ are in some code pages: save "
            'the file as "CSV UTF-8", or write the unit as lambda or um',
            line,
        )
