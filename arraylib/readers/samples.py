"""What every pattern file comes down to: fields in a list of directions, at one frequency."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .text import Text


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
    if len(known) == 1 if wanted is None else abs(nearest - wanted) <= 1e-4 * wanted:
        return float(nearest)
    unit, name = next(
        pair for pair in ((1e9, "GHz"), (1e6, "MHz"), (1, "Hz"), (0, "")) if known[0] >= pair[0]
    )
    listed = [f"{each / (unit or 1):.6g}" for each in known]
    listed = listed if len(listed) <= 12 else [*listed[:6], "…", *listed[-2:]]
    problem = "it has several frequencies" if wanted is None else f"it lacks {wanted:g} Hz"
    raise text.error(
        f"{problem}. It holds {', '.join(listed)} {name}: choose one, in hertz, as in "
        f"read_pattern(path, frequency_hz={nearest:.6g})"
    )


def is_grid(samples: Samples) -> bool:
    theta, phi, cell = _cells(samples)
    return len(np.unique(cell)) == len(theta) * len(phi)


def refuse_repeats(text: Text, samples: Samples) -> None:
    """A direction may come twice, but only with the same field."""
    _, first, which = np.unique(_cells(samples)[2], return_index=True, return_inverse=True)
    gap = np.abs(samples.fields - samples.fields[:, first[which]]).max(axis=0)
    if (differs := gap > 1e-3 * np.abs(samples.fields).max()).any():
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
    theta, phi, cell = _cells(samples)
    present = np.unique(cell)
    if len(present) < len(theta) * len(phi):
        gap = int(np.argmax(np.append(present, -1) != np.arange(len(present) + 1)))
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
    """φ = 360° only repeats φ = 0, so it need not be complete."""
    rest = samples.where(samples.phi < samples.phi.min() + 360 - 1e-6)
    return rest if is_grid(rest) else samples


def _cells(samples: Samples) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    theta, row = np.unique(samples.theta.round(4), return_inverse=True)
    phi, column = np.unique(samples.phi.round(4), return_inverse=True)
    return theta, phi, row.astype(np.int64) * len(phi) + column
