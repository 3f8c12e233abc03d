"""The quantities that a design question can put limits on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

import arraylib as al

_SAMPLES_PER_LOBE = 16  # on the u–v map, which then misses a lobe's top by 0.1 dB at most
_LOBE_TOP = 3  # samples either side that a lobe's top must dominate


@dataclass
class Beam:
    """An array, the direction that it should serve, and the cut on which it is judged."""

    array: al.Array
    direction: tuple[float, float] | None
    along: str
    horizon: bool
    condition: str = ""  # how it was steered, in words

    @property
    def phi(self) -> float:
        return self.direction[1] if self.direction else 0.0

    @cached_property
    def size(self) -> float:
        return 1 + float(np.linalg.norm(np.ptp(self.array.positions, axis=0)))

    @cached_property
    def metrics(self) -> al.BeamMetrics:
        if self.horizon:
            return al.beam_metrics(self.array, theta=np.pi / 2, near=self._wanted)
        return al.beam_metrics(self.array, self.phi, near=self._wanted)

    @property
    def _wanted(self) -> float:
        return self.direction[self.horizon] if self.direction else 0.0

    @cached_property
    def hpbw(self) -> float:
        """Of the lobe that holds the wanted direction, even if another is higher."""
        peak, width = self.metrics.peak, self.metrics.hpbw
        if not self.direction or peak is None or width is None:
            return width or 2 * np.pi
        if abs(np.angle(np.exp(1j * (peak - self._wanted)))) <= width / 2:
            return width
        half = int(2000 * self.size)
        angles = self._wanted + np.linspace(-np.pi, np.pi, 2 * half + 1)
        power, top = self._power(angles), half
        step = 1 if power[top + 1] > power[top] else -1
        while 0 < top < 2 * half and power[top + step] > power[top]:
            top += step
        below = np.flatnonzero(power < power[top] / 2)
        ends = below[below < top][-1:], below[below > top][:1]
        return (
            float(np.ptp(angles[np.hstack(ends)]) - np.pi / half)
            if all(map(len, ends))
            else 2 * np.pi
        )

    @cached_property
    def lobes(self) -> NDArray:
        """The angles of a line's lobes, from the lowest lobe to the highest."""
        lobes = np.concatenate([self.metrics.maxima, self.metrics.sidelobes])
        # The cut shows each lobe on both sides of the line, apart from those on its axis.
        lobes = lobes[(np.sin(lobes) if self.along == "z" else np.cos(lobes)) > -1e-6]
        return lobes[np.argsort(self._power(lobes))] if lobes.size else lobes

    def cut(self, start_deg: float, stop_deg: float) -> tuple[NDArray, NDArray]:
        """Angles in degrees, ends included, and the level there in dB from the cut's peak."""
        count = int(abs(stop_deg - start_deg) * (4 + 2 * self.size)) + 1
        degrees = np.linspace(start_deg, stop_deg, count)
        peak = max(self._power(self.metrics.peak or 0.0), 1e-300)
        return degrees, al.power_db(self._power(degrees * al.deg) / peak)

    def direction_on_cut(self, angle: Any) -> tuple[Any, Any]:
        return (np.pi / 2, angle) if self.horizon else (angle, self.phi)

    def _power(self, angle: Any) -> Any:
        return al.power_pattern(self.array, *self.direction_on_cut(angle))

    @cached_property
    def uv_map(self) -> tuple[NDArray, NDArray]:
        """Direction cosines, and the level in dB over the half-space z > 0, indexed [v, u]."""
        cosines = np.linspace(-1, 1, 2 * int(_SAMPLES_PER_LOBE * max(self._side, 4)) + 1)
        u, v = np.meshgrid(cosines, cosines)
        visible = np.hypot(u, v) <= 1
        theta, phi = np.arcsin(np.hypot(u, v)[visible]), np.arctan2(v, u)[visible]
        power, array = np.zeros(u.shape), self.array
        if np.allclose(array.rotations, np.eye(3)):
            # Over a grid in u and v the sum is one matrix product, which a scan range needs.
            along_u, along_v = np.exp(2j * np.pi * cosines[:, None] * array.positions.T[:2, None])
            power = np.abs((along_v * array.weights) @ along_u.T) ** 2 * visible
            power[visible] *= al.power_pattern(
                al.linear_array(1, element=array.element), theta, phi
            )
        else:
            power[visible] = al.power_pattern(array, theta, phi)
        return cosines, np.where(visible, al.power_db(power / power.max()), -np.inf)

    @property
    def _side(self) -> float:
        return 1 + float(np.ptp(self.array.positions, axis=0).max())

    @cached_property
    def worst_uv_sidelobe(self) -> tuple[float, float, float]:
        """The u, v and level of the highest lobe on the map but the main one."""
        cosines, level = self.uv_map
        nearby = level
        for axis in (0, 1):
            padding = [(_LOBE_TOP,) * 2 if k == axis else (0, 0) for k in (0, 1)]
            padded = np.pad(nearby, padding, constant_values=-np.inf)
            windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * _LOBE_TOP + 1, axis)
            nearby = windows.max(axis=-1)
        tops = np.where(level >= nearby, level, -np.inf)
        main = np.unravel_index(level.argmax(), level.shape)
        tops[tuple(slice(max(k - _LOBE_TOP, 0), k + _LOBE_TOP + 1) for k in main)] = -np.inf
        row, column = np.unravel_index(tops.argmax(), tops.shape)
        return cosines[column], cosines[row], tops[row, column]


def _distances(beam: Beam) -> Iterator[NDArray]:
    positions = beam.array.positions
    for k in range(1, len(positions)):
        yield np.linalg.norm(positions[:k] - positions[k], axis=1)


def _amplitude_range_db(beam: Beam) -> float:
    amplitudes = np.abs(beam.array.weights)
    return -al.field_db(amplitudes.min() / amplitudes.max())


def _directivity_dbi(beam: Beam) -> float:
    return al.power_db(al.directivity(beam.array, *beam.direction or ()))


def _beam_level_db(beam: Beam) -> float:
    return _directivity_dbi(beam) - al.power_db(al.directivity(beam.array))


def _sidelobe_db(beam: Beam) -> float:
    if beam.along == "xy":
        return beam.worst_uv_sidelobe[2]
    lobes = beam.lobes
    if not lobes.size:
        return 0.0  # no beam stands out
    powers = al.power_pattern(beam.array, lobes, beam.phi)
    return al.power_db(powers[-2] / powers[-1]) if lobes.size > 1 else -np.inf


def circular_powers(array: al.Array, theta: Any, phi: Any) -> tuple[Any, Any]:
    """The right-hand and left-hand parts of the power pattern."""
    f_theta, f_phi = al.far_field(array, theta, phi)
    return abs(f_theta + 1j * f_phi) ** 2 / 2, abs(f_theta - 1j * f_phi) ** 2 / 2


def _right_hand_db(beam: Beam) -> float:
    right, left = al.power_db(circular_powers(beam.array, *beam.direction or (0.0, 0.0)))
    return float(np.clip(right - left, -99, 99))


@dataclass(frozen=True)
class Measure:
    label: str
    unit: str
    decimals: int  # the value is rounded to these before it is judged, so the table tells the truth
    of: Callable[[Beam], float]
    too_low: str
    too_high: str


MEASURES = {
    "elements": Measure(
        "Number of elements", "", 0,
        lambda beam: len(beam.array),
        "There are too few elements.",
        "There are too many elements.",
    ),
    "spacing": Measure(
        "Distance between the closest elements", " λ", 3,
        lambda beam: min((row.min() for row in _distances(beam)), default=np.inf),
        "Some elements are too close together.",
        "The elements are too far apart. Positions are in wavelengths.",
    ),
    "length": Measure(
        "Distance between the farthest elements", " λ", 3,
        lambda beam: max((row.max() for row in _distances(beam)), default=0.0),
        "The array is too small. Positions are in wavelengths, not metres.",
        "The array is too large. Positions are in wavelengths.",
    ),
    "amplitude_range_db": Measure(
        "Strongest amplitude over the weakest", " dB", 2,
        _amplitude_range_db,
        "The amplitudes are too alike.",
        "The amplitudes differ by more than the feed allows. Use less taper.",
    ),
    "beam_level_db": Measure(
        "Level in the wanted direction, from the peak", " dB", 2,
        _beam_level_db,
        "The beam does not point where it should. Check the sign of the phases, and whether your "
        "angle is from the axis or from broadside.",
        "There is too much signal in that direction.",
    ),
    "sidelobe_db": Measure(
        "Highest lobe but the main one, grating lobes included", " dB", 1,
        _sidelobe_db,
        "The other lobes are too low.",
        "Another lobe is too high. Is it a sidelobe, or a grating lobe coming into view?",
    ),
    "hpbw_deg": Measure(
        "Half-power beamwidth", "°", 2,
        lambda beam: beam.hpbw / al.deg,
        "The main beam is too narrow.",
        "The main beam is too wide. Its width is set by the length of the array, and by any taper.",
    ),
    "directivity_dbi": Measure(
        "Directivity", " dBi", 2,
        _directivity_dbi,
        "The directivity is too low.",
        "The directivity is too high.",
    ),
    "right_hand_db": Measure(
        "Right-hand over left-hand circular power", " dB", 1,
        _right_hand_db,
        "The wave is not right-hand circular. Check the amplitudes, and which element leads.",
        "The wave is not left-hand circular. Check the amplitudes, and which element leads.",
    ),
}  # fmt: skip
