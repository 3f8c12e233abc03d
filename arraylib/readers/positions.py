"""Element positions from a table."""

import os
import re
from collections.abc import Sequence

import numpy as np

from .. import _checks
from ..units import wavelength
from .table import Table, words_of
from .text import Text, is_number

MOST_MEGABYTES = 50
_AXES = {"x": "x", "y": "y", "z": "z"}
_AXES |= {"east": "x", "easting": "x", "north": "y", "northing": "y", "up": "z", "height": "z"}
_POSITION = r"pos|position|coord|coordinate|loc|location|offset"
_UNITS = {
    1.0: "m meter meters metre metres",
    1e3: "km kilometers kilometres",
    1e-2: "cm centimeter centimeters centimetre centimetres",
    1e-3: "mm millimeter millimeters millimetre millimetres",
    1e-6: "um micron microns micrometers micrometres",
    0.0254: "in inch inches",
    2.54e-5: "mil mils",
    0.3048: "ft foot feet",
    0.0: "lambda lambdas wavelength wavelengths wl",
}
#: In metres, or 0 for a wavelength.
_LENGTHS = {name: length for length, names in _UNITS.items() for name in names.split()}
_BY_HAND = "or give them as columns=('x', 'y') by name or columns=(1, 2, 3) by number, from 0"


def read_positions(
    path: str | os.PathLike[str], frequency_hz: float, *, columns: Sequence[str | int] | None = None
) -> np.ndarray:
    """Positions (N, 3) in wavelengths, from a table of x, y and perhaps z.

    The table may have a title and other columns, and any usual delimiter and decimal mark.
    Lengths are metres, unless the header or the title names another unit, as "x (mm)" does.

    Args:
        path: The file, of at most 50 MB.
        frequency_hz: In hertz.
        columns: The names, or the numbers from 0, of x, y and perhaps z, if the file leaves doubt.

    >>> array = al.Array(read_positions("station.csv", 60e6))  # doctest: +SKIP
    """
    metres = float(wavelength(_checks.positive("frequency_hz", frequency_hz)))
    if frequency_hz < 1e3:
        _checks.warn(f"frequency_hz is only {frequency_hz:g} Hz: write 2.4e9 for 2.4 GHz")
    if columns is not None and (isinstance(columns, str | int) or len(columns) not in (2, 3)):
        raise ValueError(f"columns must be two or three names or numbers, not {columns!r}")
    table = Table(Text(path, MOST_MEGABYTES), lambda names: _is_header(names, columns))
    places = (
        _given(table, columns)
        if columns is not None
        else _named(table)
        if table.names
        else _unnamed(table)
    )
    values = table.numbers(places)
    if np.isinf(values).any():
        line = table.lines[np.isinf(values).any(axis=0).argmax()]
        raise table.text.error("−inf is not a finite number", line)
    per_unit = [length / metres if length else 1.0 for length in _units(table, places)]
    return _checks.positions(values.T * per_unit)


def _axis(name: str) -> tuple[str, tuple[str, ...]] | None:
    """The axis in a column's name, and the other words but its unit: ("x", ("etrs",))."""
    words = words_of(
        re.sub(rf"(?i)^([xyz])(?={_POSITION})|^({_POSITION})(?=[xyz]$)", r"\1\2 ", name)
    )
    axes = [word for word in words if word in _AXES]
    if len({_AXES[word] for word in axes}) != 1 or len(words) > 6:
        return None
    return _AXES[axes[0]], tuple(
        word for word in words if word not in _AXES and word not in _LENGTHS
    )


def _is_header(names: list[str], columns: Sequence[str | int] | None) -> bool:
    if columns is None:
        return {"x", "y"} <= {found[0] for found in map(_axis, names) if found}
    wanted = {each for each in columns if isinstance(each, str)}
    return wanted <= set(names) and not any(map(is_number, names))


def _given(table: Table, columns: Sequence[str | int]) -> list[int]:
    if not table.names and (names := [each for each in columns if isinstance(each, str)]):
        raise table.text.error(f"no header above this line has all of {names}", table.lines[0])
    places = [
        table.names.index(each) if isinstance(each, str) and each in table.names else each
        for each in columns
    ]
    for place in places:
        if not isinstance(place, int | np.integer) or not 0 <= place < max(map(len, table.rows)):
            raise table.text.error(
                f"it has no column {place!r}", table.header_line or table.lines[0]
            )
    if not any(isinstance(each, str) for each in columns) and len(table.names) != table.width:
        table.forget_names()
    return [int(place) for place in places]


def _named(table: Table) -> list[int]:
    """The columns whose names differ only in their axis, such as ETRS-X, ETRS-Y and ETRS-Z."""
    sets: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for place, name in enumerate(table.names):
        if found := _axis(name):
            sets.setdefault(found[1], {}).setdefault(found[0], []).append(place)

    def merit(rest: tuple[str, ...]) -> tuple[bool, int]:
        return not rest or any(re.fullmatch(_POSITION, word) for word in rest), len(sets[rest])

    whole = sorted((rest for rest in sets if {"x", "y"} <= sets[rest].keys()), key=merit)
    best = sets[whole[-1]] if whole else {}
    if "z" not in best:  # A height may be named in its own way.
        heights = [axes["z"] for axes in sets.values() if axes.keys() == {"z"}]
        best = best | ({"z": sum(heights, [])} if heights else {})
    is_tie = len(whole) > 1 and merit(whole[-1]) == merit(whole[-2])
    if not whole or is_tie or any(len(places) > 1 for places in best.values()):
        raise table.text.error(
            f"it is not clear which of {', '.join(table.names)} are the positions: name those "
            f"x, y and z, {_BY_HAND}",
            table.header_line,
        )
    return [best[axis][0] for axis in "xyz" if axis in best]


def _unnamed(table: Table) -> list[int]:
    """Two or three columns of numbers, after any that only counts the rows."""
    cells = [table.column(place) for place in range(table.width)]
    places = [
        k for k, each in enumerate(cells) if 2 * sum(map(is_number, each[:99])) >= len(each[:99])
    ]
    first = cells[places[0]] if places else []
    counts = len(first) > 1 and all(cell.isdigit() for cell in first)
    counts = counts and int(first[0]) <= 1 and set(np.diff([int(cell) for cell in first])) == {1}
    if counts and len(places) == 4:
        places = places[1:]
    elif counts and len(places) == 3 and not all(c.lstrip("-").isdigit() for c in cells[places[1]]):
        places = []  # Either x, y, z or a number, x, y.
    above = table.title[-1].text if table.title else ""
    has_other_header = table.text.delimiter != " " and len(table.text.cells(above)) == table.width
    if has_other_header or {"lat", "latitude", "lon", "longitude"} & set(words_of(above)):
        places = []
    if len(places) not in (2, 3):
        raise table.text.error(
            "it is not clear which columns are the positions: add a header with x, y and z, "
            + _BY_HAND,
            table.lines[0],
        )
    return places


def _units(table: Table, places: list[int]) -> list[float]:
    """Each column's unit: its own, or else its neighbours', or else the title's, or else metres."""
    own = [_unit_of(table, table.names[k]) if k < len(table.names) else None for k in places]
    named = {length for length in own if length is not None}
    if not named:
        fitting = table.header_line if len(table.names) == table.width else None
        title = "\n".join(line.text for line in table.title if line.number != fitting)
        title = title.replace("λ", "lambda").replace("μ", "u")
        said = re.findall(r"(?i)(?:\bin\s+|\bunits?\W+(?:are |of |in )?|[(\[])([a-z]+)\b", title)
        named = {_LENGTHS[word.lower()] for word in said if word.lower() in _LENGTHS}
    if len(named) > 1 and None in own:
        raise table.text.error(
            "it names several units: give each column its own, as in 'x (mm)'",
            table.header_line or table.title[-1].number,
        )
    return [min(named, default=1.0) if length is None else length for length in own]


def _unit_of(table: Table, name: str) -> float | None:
    units = [word for word in words_of(name) if word in _LENGTHS]
    if units:
        return _LENGTHS[units[-1]]
    bracket = re.search(r"[(\[](.*?)[)\]]", name)
    if bracket and set(words_of(bracket[1])) - _AXES.keys():
        raise table.text.error(
            f"the unit of {name!r} is not known: use m, cm, mm, um, km, in, mil, ft or wavelengths",
            table.header_line,
        )
    return None
