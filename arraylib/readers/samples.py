"""What every pattern file comes down to: fields in a list of directions, at one frequency."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .text import Text

# Files print four to six digits, so numbers that agree this well are the same.
_SAME_FREQUENCY = 1e-4  # relative
_SAME_FIELD = 1e-3  # of the peak
_ANGLE_DECIMALS = 4  # of a degree
_MOST_LISTED = 12  # frequencies in a message
_FREQUENCY_UNITS = {"GHz": 1e9, "MHz": 1e6, "Hz": 1}


class Samples(NamedTuple):
    """fields[:, k] is (F_θ, F_φ) at theta[k] and phi[k], in degrees, from line lines[k]."""

    theta: np.ndarray
    phi: np.ndarray
    fields: np.ndarray
    lines: np.ndarray

    def where(self, keep: np.ndarray) -> "Samples":
        return Samples(*(each[..., keep] for each in self))


def chosen_frequency(text: Text, frequencies: Sequence[float], wanted: float | None) -> float:
    """The one of a file's frequencies that the caller asks for, to the digits that files have."""
    known = np.unique(frequencies)
    nearest = known[0 if wanted is None else np.abs(known - wanted).argmin()]
    if wanted is None and len(known) == 1:
        return float(nearest)
    if wanted is not None and abs(nearest - wanted) <= _SAME_FREQUENCY * wanted:
        return float(nearest)
    name = next((name for name, unit in _FREQUENCY_UNITS.items() if known[0] >= unit), "Hz")
    listed = [f"{each / _FREQUENCY_UNITS[name]:.6g}" for each in known]
    if len(listed) > _MOST_LISTED:
        listed[_MOST_LISTED // 2 : -2] = ["…"]
    problem = "it has several frequencies" if wanted is None else f"it lacks {wanted:g} Hz"
    raise text.error(
        f"{problem}. It holds {', '.join(listed)} {name}: choose one, in hertz, as in "
        f"read_pattern(path, frequency_hz={nearest:.6g})"
    )


def is_grid(samples: Samples) -> bool:
    theta, phi, cell = _grid_places(samples)
    return len(np.unique(cell)) == len(theta) * len(phi)


def refuse_repeats(text: Text, samples: Samples) -> None:
    """Refuse a direction that comes twice with different fields."""
    _, first, which = np.unique(_grid_places(samples)[2], return_index=True, return_inverse=True)
    gap = np.abs(samples.fields - samples.fields[:, first[which]]).max(axis=0)
    if (differs := gap > _SAME_FIELD * np.abs(samples.fields).max()).any():
        k = differs.argmax()
        raise text.error(
            f"θ = {samples.theta[k]:g}°, φ = {samples.phi[k]:g}° was on line "
            f"{samples.lines[first[which[k]]]} already, with another field. The file seems to hold "
            "several patterns: save each port or frequency in a file of its own",
            samples.lines[k],
        )


def on_grid(text: Text, samples: Samples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """θ, φ and the fields (2, θ, φ), from samples in any order."""
    refuse_repeats(text, samples)
    if not is_grid(samples):
        samples = _without_last_meridian(samples)
    theta, phi, cell = _grid_places(samples)
    present = np.unique(cell)
    if len(present) < len(theta) * len(phi):
        gap = int(np.setdiff1d(np.arange(len(present) + 1), present)[0])  # the first missing cell
        stride = len(phi) if samples.theta[0] != samples.theta[1] else 1  # to the line before
        neighbour = np.argmax(cell == gap - (stride if gap >= stride else -1))
        raise text.error(
            f"the directions do not fill a grid of θ and φ. Next to this line, θ = "
            f"{theta[gap // len(phi)]:g}°, φ = {phi[gap % len(phi)]:g}° is missing "
            f"({len(theta) * len(phi) - len(present):,} in all). Is the file cut short?",
            samples.lines[neighbour],
        )
    fields = np.empty((2, len(present)), complex)
    fields[:, cell] = samples.fields
    return theta, phi, fields.reshape(2, len(theta), len(phi))


def _without_last_meridian(samples: Samples) -> Samples:
    """Without φ = 360°, if the rest is a grid: it only repeats φ = 0, so it may be incomplete."""
    rest = samples.where(samples.phi < samples.phi.min() + 360 - 1e-6)
    return rest if is_grid(rest) else samples


def _grid_places(samples: Samples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distinct θ and φ, and each sample's index in their grid, with φ running fastest."""
    theta, row = np.unique(samples.theta.round(_ANGLE_DECIMALS), return_inverse=True)
    phi, column = np.unique(samples.phi.round(_ANGLE_DECIMALS), return_inverse=True)
    return theta, phi, row.astype(np.int64) * len(phi) + column
