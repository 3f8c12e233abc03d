"""Element positions from a table."""

import os
import re
from collections.abc import Sequence

import numpy as np

from .. import _checks
from ..units import wavelength
from .cells import BLANKS, is_number
from .lengths import LENGTHS, POSITION, units
from .table import Table, words_of
from .text import Text

MOST_MEGABYTES = 50
_SYMBOLS = r"λ|(?<=[(\[])Λ|[µμΜ][mM]"  # by which a code page is recognised
_AXES = {"x": "x", "y": "y", "z": "z", "east": "x", "easting": "x", "north": "y", "northing": "y"}
_AXES |= dict.fromkeys(["up", "height", "alt", "altitude", "elev", "elevation"], "z")
# Words in a column's name: those that a height may have, and those that no position has.
_OF_A_HEIGHT = rf"{POSITION}|above|ground|sea|level|agl|asl|a?msl"
_NO_POSITION = (
    r"rot\w*|tilt|angle|dir|direction|normal|axis|phase|amp\w*|weight|err\w*|sigma|std|size|width"
)
# Words in a line that lacks x and y, which show that it is a header, or a title.
_NOT_CARTESIAN = {"lat", "latitude", "lon", "longitude", "phi", "theta", "rho"}
_OTHER_COLUMNS = r"\w\w?|radius|range|distance|angle|az\w*|elev\w*|width|height|amp\w*|phase"
_OF_A_TITLE = rf"{POSITION}|layout|array|station|units?"
_MOST_WORDS = 6  # in a column's name. More make a sentence.
_JUDGED_ROWS = 99  # enough to tell what a column holds
_LEAST_LIKELY_HERTZ = 1e3  # anything less was surely meant as MHz or GHz
_BY_HAND = "or give them as columns=('x', 'y') by name or columns=(1, 2, 3) by number, from 0"
_ADD_HEADER = f"add a header with x, y and z, {_BY_HAND}"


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

    Returns:
        x, y and z in wavelengths at that frequency, a row for each element.

    >>> array = al.Array(read_positions("station.csv", 60e6))  # doctest: +SKIP
    """
    metres = float(wavelength(_checks.positive("frequency_hz", frequency_hz)))
    if frequency_hz < _LEAST_LIKELY_HERTZ:
        _checks.warn(f"frequency_hz is only {frequency_hz:g} Hz: write 2.4e9 for 2.4 GHz")
    if columns is not None and (isinstance(columns, str | int) or len(columns) not in (2, 3)):
        raise ValueError(f"columns must be two or three names or numbers, not {columns!r}")
    given_names = [
        re.escape(each) for each in (() if columns is None else columns) if isinstance(each, str)
    ]
    text = Text(path, MOST_MEGABYTES, symbols="|".join([_SYMBOLS, *given_names]))
    table = Table(text, lambda names: _is_header(names, columns))
    if not table.names:
        _refuse_if_transposed(table)
        _drop_column_numbers(table)
    if columns is None and table.names:
        axes = _named_columns(table)
    else:
        chosen = _unnamed_columns(table) if columns is None else _given_columns(table, columns)
        axes = dict(zip("xyz", chosen, strict=False))
    places = list(axes.values())
    values = table.numbers(places)
    if np.isinf(values).any():
        raise table.row_error("−inf is not a finite number", np.isinf(values).any(axis=0).argmax())
    lengths, positions = units(table, places), np.zeros((len(table.rows), 3))
    per_unit = np.where(lengths, lengths / metres, 1.0)
    positions[:, ["xyz".index(axis) for axis in axes]] = values.T * per_unit
    return _checks.positions(positions)


def _axis(name: str) -> tuple[str, tuple[str, ...]] | None:
    """The axis in a column's name, and the other words but its unit: ("x", ("etrs",))."""
    parted = re.sub(rf"(?i)^([xyz])(?={POSITION})|^({POSITION})(?=[xyz]$)", r"\1\2 ", name)  # xpos
    words = words_of(parted)
    axes = [word for word in words if word in _AXES]
    if len({_AXES[word] for word in axes}) != 1 or len(words) > _MOST_WORDS:
        return None
    rest = [word for word in words if word not in _AXES and word not in LENGTHS]
    return _AXES[axes[0]], (*rest, *re.findall(r"(?i)(?<![a-z])[xyz]_?(\d+)", name))


def _is_header(names: list[str], columns: Sequence[str | int] | None) -> bool:
    """Whether the names have the `columns` asked for, or else two axes that belong together."""
    if columns is None:
        found = {each for each in map(_axis, names) if each}
        is_upright = any(axis != "z" and ("z", rest) in found for axis, rest in found)
        return is_upright or {"x", "y"} <= {axis for axis, _ in found}
    wanted = {each for each in columns if isinstance(each, str)}
    return wanted <= set(names) and not any(map(is_number, names))


def _refuse_if_transposed(table: Table) -> None:
    labels = [_axis(row[0]) for row in table.rows[:_JUDGED_ROWS] if not re.search(r"\d", row[0])]
    axes = [label[0] for label in labels if label]
    if len(set(axes)) == len(axes) > 1:
        raise table.row_error(
            "x, y and z seem to be its rows: transpose it, so that each element has a row"
        )


def _drop_column_numbers(table: Table) -> None:
    """Drop the 0, 1, 2 with which pandas heads columns, unless it could be an element."""
    first, rest = table.rows[0], table.rows[1:]
    if not rest or first != [str(k) for k in range(table.width)]:
        return
    if any(cell.lstrip("-").isdigit() for row in rest for cell in row):
        raise table.row_error(
            "this line may be an element, or number the columns as pandas does: put a header "
            "with x, y and z above it, or in its place"
        )
    table.text.warn(
        "this line is taken to number the columns, as pandas does. If it is an element, put "
        "a header with x, y and z above it",
        table.lines[0],
    )
    del table.lines[0], table.rows[0]


def _given_columns(table: Table, columns: Sequence[str | int]) -> list[int]:
    """The places of the columns that the caller gave by name or by number."""
    if not table.names and (names := [each for each in columns if isinstance(each, str)]):
        raise table.row_error(f"no header above this line has all of {names}")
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


def _named_columns(table: Table) -> dict[str, int]:
    """The place of each axis: columns whose names differ only in it, as ETRS-X and ETRS-Y do."""
    # The places of each axis, by the rest of the name.
    sets: dict[tuple[str, ...], dict[str, list[int]]] = {}
    for place, name in enumerate(table.names):
        if (found := _axis(name)) and not _any_matches(_NO_POSITION, found[1]):
            sets.setdefault(found[1], {}).setdefault(found[0], []).append(place)

    def merit(rest: tuple[str, ...]) -> tuple[bool, bool, int]:
        says_position = not rest or _any_matches(POSITION, rest)
        return {"x", "y"} <= sets[rest].keys(), says_position, len(sets[rest])

    whole = sorted((rest for rest in sets if len(sets[rest]) > 1), key=merit)
    best = dict(sets[whole[-1]]) if whole else {}
    heights = best.pop("z", []) or [  # A height may be named in its own way.
        place
        for rest, axes in sets.items()
        if axes.keys() == {"z"} and all(re.fullmatch(_OF_A_HEIGHT, word) for word in rest)
        for place in axes["z"]
    ]
    if heights := _true_heights(table, heights):
        best["z"] = heights
    is_tie = len(whole) > 1 and merit(whole[-1]) == merit(whole[-2])
    if len(best) < 2 or is_tie or any(len(places) > 1 for places in best.values()):
        raise table.header_error(
            f"it is not clear which of {', '.join(table.names)} are the positions: name those "
            f"x, y and z, {_BY_HAND}"
        )
    chosen = {axis: best[axis][0] for axis in "xyz" if axis in best}
    _warn_of_missing_axis(table, chosen)
    return chosen


def _any_matches(pattern: str, words: Sequence[str]) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def _true_heights(table: Table, places: list[int]) -> list[int]:
    """Those that hold z: not a height beside a width, or an elevation beside an azimuth."""
    words = [words_of(name) for name in table.names]
    header = sum(words, [])

    def is_other(own: list[str]) -> bool:
        is_angle = _any_matches(r"az|azim\w*", header) and not LENGTHS.keys() & set(own)
        return ("height" in own and "width" in header) or (
            _any_matches(r"elev\w*", own) and is_angle
        )

    named_z = [k for k in places if "z" in words[k]]
    return named_z or [k for k in places if not is_other(words[k])]


def _warn_of_missing_axis(table: Table, chosen: dict[str, int]) -> None:
    """Warn if an axis is taken as 0 though some other column might hold it."""
    for axis in set("xyz") - chosen.keys():
        others = [name for k, name in enumerate(table.names) if k not in chosen.values()]
        if axis == "z":
            alike = r"h|hgt|u|depth|down|" + "|".join(w for w in _AXES if _AXES[w] == "z")
            others = [name for name in others if _any_matches(alike, words_of(name))]
        else:
            first_row = {name: table.column(table.names.index(name))[0] for name in others}
            others = [name for name in others if is_number(first_row[name])]
        if others:
            table.text.warn(
                f"{axis} is taken as 0, and not from {', '.join(map(repr, others))}. To settle "
                f"it, name the positions x, y and z, {_BY_HAND}",
                table.header_line,
            )


def _unnamed_columns(table: Table) -> list[int]:
    """With no header, the places of the two or three columns of numbers, after any row numbers."""
    tops = [table.column(place)[:_JUDGED_ROWS] for place in range(table.width)]
    places = [k for k, cells in enumerate(tops) if sum(map(is_number, cells)) >= len(cells) / 2]
    if places and _counts_rows(table.column(places[0])):
        places = _without_row_numbers(table, places)
    if len(places) not in (2, 3) or _has_other_header(table):
        raise table.row_error(f"it is not clear which columns are the positions: {_ADD_HEADER}")
    return places


def _without_row_numbers(table: Table, places: list[int]) -> list[int]:
    """The first column counts up by one. Drop it, keep it as x, or refuse it as unclear."""
    first = table.column(places[0])
    is_whole, is_from_one = all(cell.isdigit() for cell in first), float(first[0]) == 1
    if len(places) >= 4:
        return places[1:] if is_whole else places
    doubt = "the first column of numbers may be x, or count the rows"
    next_has_decimals = len(places) == 3 and not all(
        cell.lstrip("-").isdigit() for cell in table.column(places[1])
    )
    if is_whole and (next_has_decimals or is_from_one):
        raise table.row_error(f"it is not clear whether {doubt}: {_ADD_HEADER}")
    if is_whole or is_from_one:
        table.numbers(places)  # A broken row is the more useful thing to report.
        table.text.warn(f"{doubt}. It is taken as x; to settle it, {_ADD_HEADER}", table.lines[0])
    return places


def _counts_rows(cells: list[str]) -> bool:
    """Whether the cells count up by one, from 0 or 1."""
    try:
        numbers = np.array(cells, float)
    except ValueError:
        return False
    return bool(len(numbers) > 1 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


def _has_other_header(table: Table) -> bool:
    """Whether the line above the rows names columns that are not x, y and z."""
    if not (lines := [line for line in table.title if line.text.strip("-=_+|:#% \t")]):
        return False
    above = lines[-1]
    words, names = words_of(above.text), table.names_in(above)
    if _NOT_CARTESIAN & set(words):
        return True
    if (
        len(names) != table.width
        or _any_matches(_OF_A_TITLE, words)
        or set(words) <= LENGTHS.keys()
    ):
        return len(names) == table.width and not words
    if table.text.separator != BLANKS and table.text.separator in above.text:
        return True
    if all(_any_matches(_OTHER_COLUMNS, words_of(name)[:1]) for name in names):
        return True
    table.text.warn(
        "this line is taken as a title, and the columns as x, y and any z. To settle it, "
        + _ADD_HEADER,
        above.number,
    )
    return False
