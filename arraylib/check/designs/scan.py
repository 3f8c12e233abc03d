"""Where in a scan range a design must be measured.

Beamwidth and directivity change smoothly, and are worst on the range's edge. A sidelobe can be
worst anywhere, above all with rounded phases. To measure it at thousands of directions would take
minutes, so a quick estimate picks the worst few. It decides no verdict: those are then measured.
"""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

import arraylib as al
from arraylib.check.verdict import BadQuestion
from arraylib.patterns import pattern_of

# Directions on each side of broadside, along u and along v.
_REGULAR = (2, 1)  # the corners, the middle of each edge, and a few inside
_SMOOTH = (16, 6)  # with exact phases, a lobe's level changes slowly
_ROUGH = (64, 14)  # with rounded phases, it changes whenever one of them takes a step
_CLOSER = 3  # The second look has so many directions on each side, out to half a step.
# How many of the worst directions get a second look, a finer estimate, and a true measurement.
_LOOKED_AT, _ESTIMATED_FINELY, _MEASURED = 30, 60, 3
_COARSE, _FINE = 6, 20  # samples across a lobe, which miss its top by 0.3 dB and 0.03 dB at most
_SAMPLES_AT_ONCE = 200_000  # so that they stay in the processor's cache


def require_range(scan_deg: Any, along: str) -> None:
    """Raise BadQuestion unless this is a range that such an array can scan."""
    is_pair = isinstance(scan_deg, tuple | list) and len(scan_deg) == 2
    if not is_pair or not all(isinstance(x, Real) and 0 <= float(x) <= 90 for x in scan_deg):
        raise BadQuestion("scan_deg= is two angles from 0 to 90, along x and along y: (50, 15).")
    if along != "xy" and (along != "x" or scan_deg[1]):
        raise BadQuestion('scan_deg= needs along="xy", or along="x" and a range such as (50, 0).')
    if sum(scan_deg) > 90:  # that is, sin²a + sin²b > 1
        raise BadQuestion("The corners of scan_deg= lie beyond the horizon. Keep a + b within 90.")


def regular_directions(scan_deg: Sequence[float]) -> list[list[float]]:
    """The (θ, φ) in degrees at which every design is measured."""
    directions = _in_degrees(_grid(np.sin(np.radians(scan_deg)), _REGULAR))
    return directions.round(6).tolist()  # A key must be the same on every platform.


def worst_directions(
    array: al.Array, scan_deg: Sequence[float], ratio: float, bits: int | None
) -> list[list[float]]:
    """The (θ, φ) in degrees whose sidelobes seem highest, at `ratio` times the design frequency."""

    def worst(aims: NDArray, count: int, samples_per_lobe: int) -> NDArray:
        levels = _estimated_sidelobes(array, aims, ratio, bits, samples_per_lobe)
        return aims[np.argsort(-levels, kind="stable")[:count]]

    reach = np.sin(np.radians(scan_deg))
    counts = _ROUGH if bits else _SMOOTH
    aims = worst(_grid(reach, counts), _LOOKED_AT, _COARSE)
    if bits:
        nearby = aims[:, None] + _grid(reach / counts / 2, (_CLOSER, _CLOSER))
        aims = np.unique(nearby.reshape(-1, 2).clip(-reach, reach).round(9), axis=0)
        aims = worst(aims, _ESTIMATED_FINELY, _COARSE)
    return _in_degrees(worst(aims, _MEASURED, _FINE)).tolist()


def _estimated_sidelobes(
    array: al.Array, aims: NDArray, ratio: float, bits: int | None, samples_per_lobe: int
) -> NDArray:
    """For a beam at each (u, v), the second-highest top on a grid of u and v, over the highest."""
    x, y, _ = array.positions.T
    phases = np.angle(array.weights) - 2 * np.pi * aims @ [x, y]
    if bits:  # as al.quantise_phase does, for all the beams at once
        step = 2 * np.pi / 2**bits
        phases = step * np.round(phases / step)
    amplitudes = np.abs(array.weights) / np.abs(array.weights).max()
    weights = (amplitudes * np.exp(1j * phases)).astype(np.complex64)  # precise enough, and quick

    # A lobe is 1/length wide. Across a line the pattern has no lobes, and one sample will do.
    u, v = (_both_sides(1, int(np.ceil(samples_per_lobe * np.ptp(each)))) for each in (x, y))
    element = _element_field(array, u, v).astype(np.float32)
    # Each row of elements is summed first, which spares most of the work on a lattice.
    rows, row_of = np.unique(y.round(6), return_inverse=True)
    along_x = np.exp(2j * np.pi * ratio * np.outer(x, u)).astype(np.complex64)
    along_y = np.exp(2j * np.pi * ratio * np.outer(v, rows)).astype(np.complex64)
    in_rows = [weights[:, row_of == k] @ along_x[row_of == k] for k in range(len(rows))]
    row_sums = np.stack(in_rows, axis=1)  # indexed [beam, row, u]
    at_once = max(1, _SAMPLES_AT_ONCE // element.size)
    parts = (row_sums[k : k + at_once] for k in range(0, len(aims), at_once))
    return np.concatenate([_second_top(np.abs(along_y @ part) * element) for part in parts])


def _element_field(array: al.Array, u: NDArray, v: NDArray) -> NDArray:
    """The magnitude of one element's field, indexed [v, u], and 0 beyond the horizon."""
    u, v = np.meshgrid(u, v)
    visible = np.hypot(u, v) <= 1
    directions = np.array([u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))])[:, visible]
    alone = al.Array([[0, 0, 0]], [1], array.element)
    field = np.zeros(u.shape)
    field[visible] = np.sqrt(pattern_of(alone, normalised=True).power(directions))
    return field


def _second_top(fields: NDArray) -> NDArray:
    """For each map in `fields`, the highest local maximum below its peak, over that peak."""
    peaks = fields.max(axis=(1, 2), keepdims=True)
    is_top = fields < peaks
    is_top[:, 1:] &= fields[:, 1:] >= fields[:, :-1]
    is_top[:, :-1] &= fields[:, :-1] >= fields[:, 1:]
    is_top[:, :, 1:] &= fields[:, :, 1:] >= fields[:, :, :-1]
    is_top[:, :, :-1] &= fields[:, :, :-1] >= fields[:, :, 1:]
    return (fields * is_top).max(axis=(1, 2)) / peaks.ravel()


def _grid(reach: NDArray, counts: Sequence[int]) -> NDArray:
    """Rows (u, v) that fill ±reach, with `counts` on each side of 0."""
    u, v = np.meshgrid(*map(_both_sides, reach, counts), indexing="ij")
    return np.column_stack([u.ravel(), v.ravel()])


def _both_sides(reach: float, count: int) -> NDArray:
    """Even steps from −reach to reach, `count` on each side of 0. Only 0, if either is 0."""
    return reach * np.arange(-count, count + 1) / count if reach and count else np.zeros(1)


def _in_degrees(aims: NDArray) -> NDArray:
    """Rows (θ, φ) for rows (u, v). In the xz-plane θ has the sign of u, as on a cut."""
    u, v = aims.T
    sine = np.where(v == 0, u, np.hypot(u, v)).clip(-1, 1)
    return np.degrees([np.arcsin(sine), np.where(v == 0, 0, np.arctan2(v, u))]).T
