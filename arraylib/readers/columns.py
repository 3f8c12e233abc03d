"""Patterns in named columns: CST's text export, HFSS's reports, and a CSV of one's own."""

import re
from typing import NamedTuple

import numpy as np

from .. import _checks
from .samples import Samples, chosen_frequency
from .table import Table, words_of
from .text import Text

# The words by which a column's name says what it holds.
_COMPONENTS = {
    "theta": "theta th etheta eth ftheta gtheta",
    "phi": "phi ph ephi eph fphi gphi",
    "horizontal": "horiz horizontal hor hpol eh gh",
    "vertical": "vert verti vertical ver vpol ev gv",
    "co": "copol co",
    "cross": "cross crosspol xpol cx",
    "left": "left lhcp",
    "right": "right rhcp",
}
_PARTS = {
    "re": "re real",
    "im": "im imag imaginary",
    "phase": "phase pha ang angle arg cang",
    "size": "abs mag magnitude amp ampl amplitude db",
}
_POWER = {"gain", "dir", "directivity", "grlz", "power", "intensity", "rcs", "squared", "sq"}
_POWER |= {"p", "g", "d", "w", "gtheta", "gphi", "gv", "gh"}
_FIELD = {"e", "f", "h", "field", "v", "mv", "uv", "pattern", "total", "level"}
_QUANTITIES = _POWER | _FIELD | {"db", "abs", "mag", "realized", "realised", "deg", "rad"}
_ANGLE_UNITS = {"deg", "degs", "degree", "degrees", "grad", "rad", "radian", "radians"}
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
# Components that together make the whole field, the most direct first.
_PAIRS = [("theta", "phi"), ("vertical", "horizontal"), ("co", "cross"), ("right", "left")]
_LETTERS = {"v": "vertical", "h": "horizontal"}
# A raised 2 has become a plain one by now.
_SQUARED = re.compile(r"(?:\^|\*\*|[|)]) ?2(?![\d.])")
_UNIT = re.compile(r"\[.*?\]|\b[mu]?[VAW] ?/ ?m\w*|(?<=\s)\([mu]?V\)$")
_EXAMPLE = "'theta_deg, phi_deg, re_theta, im_theta, re_phi, im_phi' or 'theta, phi, gain_dbi'"
_FULL_TURN = 6.3  # 2π, however it was rounded: angles up to this may be radians
_LAST_STEP = 0.06  # in right angles: a sweep of θ may stop a step of 5° short of its end
_LEAST_HERTZ = 1e5  # a smaller frequency with no unit is in MHz or GHz
_MOST_DECIBELS = 3000  # keeps the square of the field finite
_STILL = 0.1  # of its size: a component that turns with φ varies by 0.7

#: "theta", "phi" or "frequency"; or a component, and one of `_PARTS` or "value".
Role = str | tuple[str, str]


class Column(NamedTuple):
    place: int
    name: str
    words: set[str]


def column_samples(text: Text, frequency_hz: float | None) -> Samples:
    """The fields of a table whose header names θ, φ and the pattern."""
    table = Table(text, lambda names: {"theta", "phi"} <= {_role(name) for name in names})
    if not table.names:
        raise table.row_error(
            "no header above this line names the columns theta and phi, and it is neither an "
            f"HFSS .ffd file nor NEC-2's output. A CSV needs a header such as {_EXAMPLE}"
        )
    columns = _columns(table)
    plain = [role for role in columns if not _holds_complex(table, role, columns[role])]
    values = dict(zip(plain, table.numbers([columns[role].place for role in plain]), strict=True))
    values |= {role: _complex_values(table, columns[role]) for role in columns if role not in plain}
    for role, numbers in values.items():
        if "db" not in columns[role].words and np.isinf(numbers).any():
            raise table.row_error("−inf is not a finite number", np.isinf(numbers).argmax())
    reader = _Fields(table, columns, values)
    samples = Samples(reader.theta, reader.phi, reader.fields(), np.array(table.lines))
    if "frequency" in columns:
        written = values["frequency"]
        hertz = written * _frequency_unit(table, columns["frequency"], written)
        if np.ptp(hertz) or hertz[0] > _LEAST_HERTZ:
            samples = samples.where(hertz == chosen_frequency(text, hertz, frequency_hz))
    return samples


def _role(name: str) -> Role | None:
    """What a column of this name holds, or None if it is of no use."""
    words = words_of(re.sub(r" - .*=.*", "", name))  # HFSS appends the other variables.
    if not words or {"ax", "axial", "ratio", "tilt"} & set(words):
        return None
    if words[0] in ("freq", "frequency") or (words[0] == "f" and words[-1] in _HERTZ):
        return "frequency"
    component, part = _meaning(words, _COMPONENTS), _meaning(words, _PARTS)
    if "ph" in words and part is None and {"theta", "phi", "etheta", "ephi"} & set(words):
        part = "phase"
    rest = [word for word in words if word not in _ANGLE_UNITS | {"in", "angle"}]
    if rest in (["theta"], ["th"], ["phi"], ["ph"]):
        return component
    if component or part or (_POWER | _FIELD) & set(words):
        is_phase = part is None and bool(_ANGLE_UNITS & set(words))
        return component or "total", "phase" if is_phase else part or "value"
    return None


def _meaning(words: list[str], meanings: dict[str, str]) -> str | None:
    return next((key for key, own in meanings.items() if set(own.split()) & set(words)), None)


def _roles(names: list[str]) -> list[Role | None]:
    """Each name's role. V and H are polarisations only as a pair, or after a quantity."""
    words = [words_of(_UNIT.sub("", name)) for name in names]
    is_pair = _LETTERS.keys() <= set(sum(words, []))
    roles = [_role(name) for name in names]
    for k, (role, own) in enumerate(zip(roles, words, strict=True)):
        letters = _LETTERS.keys() & set(own)
        is_polarisation = len(letters) == 1 and (is_pair or (_POWER | {"e", "f"}) & set(own))
        if isinstance(role, tuple) and role[0] == "total" and is_polarisation:
            roles[k] = _LETTERS[letters.pop()], role[1]
    return roles


def _columns(table: Table) -> dict[Role, Column]:
    """The first column in each role. Two that cannot be told apart are refused."""
    columns: dict[Role, Column] = {}
    for place, (name, role) in enumerate(zip(table.names, _roles(table.names), strict=True)):
        if role is None:
            continue
        column = Column(place, name, set(words_of(name)))
        if _SQUARED.search(name):
            column.words.add("squared")
        first = columns.setdefault(role, column)
        # A gain beside a directivity is no conflict, but two ports or frequencies are.
        is_other_quantity = (first.words ^ column.words) & (_QUANTITIES - _LETTERS.keys())
        if first.place != place and (not is_other_quantity or "plane" in column.words):
            raise table.header_error(
                f"the columns {first.name!r} and {name!r} cannot be told apart: keep "
                f"one port and one frequency, and name the columns as in {_EXAMPLE}"
            )
    return columns


def _holds_complex(table: Table, role: Role, column: Column) -> bool:
    is_field = isinstance(role, tuple) and role[1] == "value"
    return is_field and any(re.search(r"\d[ij]\)?$", cell) for cell in table.column(column.place))


def _complex_values(table: Table, column: Column) -> np.ndarray:
    values = []
    for line, cell in zip(table.lines, table.column(column.place), strict=True):
        try:
            values.append(complex(cell.replace(" ", "").replace("i", "j").replace("+-", "-")))
        except ValueError:
            raise table.text.error(f"{cell[:40]!r} is not a number such as 1+2j", line) from None
    return np.array(values)


def _frequency_unit(table: Table, column: Column, values: np.ndarray) -> float:
    """The unit of a column of frequencies, in hertz."""
    if units := column.words & _HERTZ.keys():
        return _HERTZ[units.pop()]
    if np.ptp(values) and values.max() < _LEAST_HERTZ:
        raise table.header_error(
            "the frequencies have no unit: name their column 'frequency_GHz', or the like"
        )
    return 1.0


class _Fields:
    """(F_θ, F_φ) from whichever components the columns hold."""

    def __init__(self, table: Table, columns: dict, values: dict) -> None:
        self._table, self._columns, self._values = table, columns, values
        self._has_phase, self._assumption = True, ""
        words = columns["theta"].words | columns["phi"].words
        right_angles = np.abs(values["theta"]).max() / (np.pi / 2)
        ends_at_horizon_or_pole = min(abs(right_angles - 1), abs(right_angles - 2)) < _LAST_STEP
        looks_radian = ends_at_horizon_or_pole and np.abs(values["phi"]).max() < _FULL_TURN
        self._in_radians = _is_radians(words) or (not words & _ANGLE_UNITS and looks_radian)
        self.theta, self.phi = (
            np.degrees(values[name])
            if _is_radians(columns[name].words, self._in_radians)
            else values[name]
            for name in ("theta", "phi")
        )
        # CST names the quantity once, in the column of the total.
        total = columns.get(("total", "size")) or columns.get(("total", "value"))
        self._is_cst = total is not None and "abs" in total.words
        self._quantity = total.words if total and self._is_cst else set()

    def fields(self) -> np.ndarray:
        """Shape (2, rows), from the first of `_PAIRS` that is not zero, or else from the total."""
        has_total = any(("total", part) in self._values for part in ("size", "value"))
        for names in [*_PAIRS, ("total", "none")]:
            self._has_phase, self._assumption = True, ""
            first, second = (self._component(name) for name in names)
            is_whole = first is not None and second is not None
            # One component alone is not the pattern, where the total is given too.
            if names[0] != "total" and not is_whole and has_total:
                continue
            zero = np.zeros(len(self.theta))
            pair = np.array([zero if each is None else each for each in (first, second)], complex)
            if pair.any():
                break
        else:
            raise self._table.header_error(
                f"no column holds a field or a gain that is not zero. Name them as in {_EXAMPLE}"
            )
        if not self._has_phase:
            _checks.warn(
                f"{self._table.text.name} has no phase, so the phase is taken as 0. "
                f"{self._assumption}Patterns of equal, equally turned elements are right; "
                "polarisation, over_ground, and arrays of unequal or turned elements are not. "
                "For those, export the complex field"
            )
            return pair
        field = self._spherical(names[0], *pair)
        # A magnetic field: E is along H × r̂.
        return np.array([field[1], -field[0]]) if "h" in self._quantity else field

    def _component(self, name: str) -> np.ndarray | None:
        """One component's field, complex if the file has its phase. None if it has no column."""
        given = {part: self._values.get((name, part)) for part in (*_PARTS, "value")}
        if given["re"] is not None and given["im"] is not None:
            real = given["re"] * _unit_in_volts(self._columns[name, "re"])
            return real + 1j * given["im"] * _unit_in_volts(self._columns[name, "im"])
        if given["im"] is not None or (given["re"] is not None and given["value"] is not None):
            raise self._table.header_error(
                f"the {name} component needs a real and an imaginary part, as in {_EXAMPLE}"
            )
        part = next((part for part in ("size", "value", "re") if given[part] is not None), None)
        if part is None:
            return None
        phase = (name, "phase")
        magnitudes = [role for role in self._values if role[1] == "size"]
        if phase not in self._values and len(magnitudes) <= 1:
            phase = ("total", "phase")  # A column called only "phase" goes with a lone magnitude.
        column, values = self._columns[name, part], self._values[name, part]
        # With no word for what it is, a column may be a signed field only if it looks like one.
        is_signed = part == "re" or (
            part == "value"
            and phase not in self._values
            and values.real.max() > 0
            and not _checks.looks_like_decibels(values)
        )
        size = self._amplitude(column, values, is_signed or np.iscomplexobj(values))
        if phase in self._values:
            return size * np.exp(1j * self._radians(self._columns[phase], self._values[phase]))
        if size.any() and not np.iscomplexobj(size):
            self._has_phase = False
            if part == "value" and not column.words & (_POWER | {"db"}):
                kind = "signed field" if size.min() < 0 else "field"
                self._assumption = (
                    f"{column.name!r} is taken as a {kind}: if it is in decibels, add 'dB' to "
                    "its name. "
                )
        return size

    def _amplitude(self, column: Column, values: np.ndarray, is_signed: bool) -> np.ndarray:
        """A column of decibels, powers or fields, as fields."""
        if "db" in column.words:
            return 10 ** (values.clip(max=_MOST_DECIBELS) / 20)
        is_power = bool(_POWER & (column.words | self._quantity))
        name = column.name
        if not is_power and re.search(r"[^\W\d_]2$", _UNIT.sub("", name).strip()):
            raise self._table.header_error(
                f"{name!r} may be a field or its square: end the name in '^2', or drop the 2"
            )
        if (is_power or not is_signed) and values.real.min() < 0:
            raise self._table.row_error(
                f"{name!r} is negative, which a magnitude or a gain cannot be. If the column is in "
                "decibels, add 'dB' to its name; if it is a signed field, name it as in 're_theta'",
                np.argmax(values.real < 0),
            )
        return np.sqrt(values) if is_power else values * _unit_in_volts(column)

    def _radians(self, column: Column, values: np.ndarray) -> np.ndarray:
        """A column of phases, in radians. Small ones with no unit are refused as unclear."""
        is_small = 0 < np.abs(values).max() < _FULL_TURN
        if not column.words & _ANGLE_UNITS and is_small and not self._in_radians:
            raise self._table.header_error(
                f"the phases in {column.name!r} may be degrees or radians: "
                "add 'deg' or 'rad' to the name"
            )
        return values if _is_radians(column.words, is_small) else np.radians(values)

    def _spherical(self, kind: str, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The θ and φ components, from those named first and second in `_PAIRS`."""
        if kind == "right":
            pair = np.array([first + second, -1j * (first - second)]) / np.sqrt(2)
            # Referred to x and y, they have one value on the axis; referred to θ̂ and φ̂, they turn.
            on_axis = pair[:, self.theta == 0]
            has_several_azimuths = on_axis.shape[1] > 2
            is_still = (
                has_several_azimuths and on_axis.std(axis=1).max() < _STILL * np.abs(on_axis).max()
            )
            return self._from_ludwig(*pair) if is_still else pair
        if kind == "co":
            _checks.warn(
                f"{self._table.text.name} does not say which way its co-polar component points, so "
                "it is taken as along y (Ludwig 3). The power pattern is right in any case. For "
                "the polarisation, export the θ and φ components"
            )
        if kind == "co" or (kind == "vertical" and self._is_cst):
            return self._from_ludwig(second, first)
        return np.array([first, second])

    def _from_ludwig(self, along_x: np.ndarray, along_y: np.ndarray) -> np.ndarray:
        """The θ and φ components, from the two of Ludwig's third definition."""
        cos, sin = np.cos(np.radians(self.phi)), np.sin(np.radians(self.phi))
        return np.array([along_x * cos + along_y * sin, along_y * cos - along_x * sin])


def _unit_in_volts(column: Column) -> float:
    return 1e-3 if "mv" in column.words else 1e-6 if "uv" in column.words else 1.0


def _is_radians(words: set[str], if_unnamed: bool = False) -> bool:
    units = words & _ANGLE_UNITS
    return any(unit.startswith("rad") for unit in units) if units else if_unnamed
