"""The quantities that a design question can put limits on."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import arraylib as al
from arraylib.lobes import PatternCut, cut_circle
from arraylib.patterns import Pattern, pattern_of
from arraylib.sphere_lobes import SphereLobes

#: The (least, most) of a measure that a question does not limit.
NO_LIMIT = (None, None)
_ALONG_Z = (0.0, 0.0)  # the (θ, φ) that is taken if the question names no direction
_FEWEST_MAP_SAMPLES = 201  # along each side of the picture of the u–v plane
_MAP_SAMPLES_PER_WAVELENGTH = 16  # of the array's size: 8 across a lobe, which is 1/size wide
_PURE_HAND_DB = 99  # stands for the infinite ratio of a perfectly circular wave


class Lobe(NamedTuple):
    """A lobe's top, as a unit vector, and its level against the highest lobe."""

    direction: NDArray
    level_db: float


@dataclass
class Beam:
    """An array, the direction that it should serve, and the cut on which it is judged."""

    array: al.Array
    direction: tuple[float, float] | None  # (θ, φ) in radians, if the question names one
    along: str  # the axes that the array may use, such as "xy"
    horizon: bool  # whether the cut is θ = 90°, or goes through z and the wanted direction
    condition: str = ""  # how it was steered, in words

    @property
    def phi(self) -> float:
        """The azimuth of the cut through z."""
        return self.direction[1] if self.direction else 0.0

    @cached_property
    def size(self) -> float:
        """The array's diagonal in wavelengths, and one more for its elements."""
        return 1 + float(np.linalg.norm(np.ptp(self.array.positions, axis=0)))

    @cached_property
    def metrics(self) -> al.BeamMetrics:
        return self._cut.metrics(self._wanted)

    @cached_property
    def hpbw(self) -> float:
        """The width of the wanted direction's lobe, or else the peak's. 2π if never half power."""
        top = self._cut.lobe_around(self._wanted) if self.direction else None
        width = self._cut.half_power_width(*top) if top else self.metrics.hpbw
        return width or 2 * np.pi

    @cached_property
    def peak(self) -> NDArray:
        """The unit vector of the highest lobe: on the sphere for a panel, and else on the cut.

        A panel's lobes can lie off any one cut. A line's cut shows them all, and no other layout
        may have a limit on its sidelobes.
        """
        if self.along == "xy":
            return self._sphere.beam
        angle = self.metrics.peak or 0.0  # A level cut has no peak, and any angle will do.
        return al.direction(*self.direction_on_cut(angle))

    @cached_property
    def highest_other_lobe(self) -> Lobe | None:
        """The highest sidelobe or grating lobe, if there is one."""
        if self.along == "xy":
            other = self._sphere.highest_other_lobe
        else:
            angle = self._cut.highest_other_lobe(self._wanted)
            other = None if angle is None else al.direction(*self.direction_on_cut(angle))
        if other is None:
            return None
        power, peak = self._pattern.power(np.column_stack([other, self.peak]))
        return Lobe(other, al.power_db(power / peak))

    def cut(self, start_deg: float, stop_deg: float) -> tuple[NDArray, NDArray]:
        """Angles in degrees, and the level there in dB from the cut's peak.

        They run from start to stop, and include both and every lobe's top and dip between them.
        """
        angles, power = self._cut.curve
        low, high = sorted((start_deg, stop_deg))
        laps = np.arange(np.floor(low / 360), np.ceil(high / 360) + 1)  # the curve is one turn
        degrees = (angles / al.deg + 360 * laps[:, None]).ravel()
        degrees = np.unique([low, high, *degrees[(low < degrees) & (degrees < high)]])
        degrees = degrees if start_deg <= stop_deg else degrees[::-1]
        levels = self._cut.power_at(degrees * al.deg) / max(power.max(), np.finfo(float).tiny)
        return degrees, al.power_db(levels)

    def direction_on_cut(self, angle: Any) -> tuple[Any, Any]:
        """θ and φ at this angle on the cut."""
        return (np.pi / 2, angle) if self.horizon else (angle, self.phi)

    def uv_map(self) -> NDArray:
        """The level in dB for z > 0, indexed [v, u] from −1 to 1, and NaN outside the disc."""
        count = max(_FEWEST_MAP_SAMPLES, int(_MAP_SAMPLES_PER_WAVELENGTH * self.size))
        u, v = np.meshgrid(np.linspace(-1, 1, count), np.linspace(-1, 1, count))
        visible = np.hypot(u, v) <= 1
        r = np.array([u, v, np.sqrt(np.maximum(1 - u**2 - v**2, 0))])[:, visible]
        level = np.full(u.shape, np.nan)
        level[visible] = al.power_db(self._pattern.power(r) / self._pattern.power(self.peak))
        return level

    @property
    def _wanted(self) -> float:
        """The wanted direction's angle on the cut."""
        theta, phi = self.direction or _ALONG_Z
        return phi if self.horizon else theta

    @cached_property
    def _pattern(self) -> Pattern:
        return pattern_of(self.array, normalised=True)

    @cached_property
    def _cut(self) -> PatternCut:
        return PatternCut(self._pattern, cut_circle(self.phi, np.pi / 2 if self.horizon else None))

    @cached_property
    def _sphere(self) -> SphereLobes:
        return SphereLobes(self._pattern, *(self.direction or _ALONG_Z))


def _distances(beam: Beam) -> Iterator[NDArray]:
    """From each element to those before it, a row at a time, which spares the memory of all."""
    positions = beam.array.positions
    for k in range(1, len(positions)):
        yield np.linalg.norm(positions[:k] - positions[k], axis=1)


def _amplitude_range_db(beam: Beam) -> float:
    amplitudes = np.abs(beam.array.weights)
    return -al.field_db(amplitudes.min() / amplitudes.max())


def _directivity_dbi(beam: Beam) -> float:
    return al.power_db(al.directivity(beam.array, *(beam.direction or ())))  # (): at the peak


def _beam_level_db(beam: Beam) -> float:
    return _directivity_dbi(beam) - al.power_db(al.directivity(beam.array))


def _sidelobe_db(beam: Beam) -> float:
    """−∞ for a beam with no other lobe, and 0 dB if no beam stands out at all."""
    if beam.highest_other_lobe:
        return beam.highest_other_lobe.level_db
    return 0.0 if beam.metrics.hpbw is None else -np.inf


def circular_powers(array: al.Array, theta: Any, phi: Any) -> tuple[Any, Any]:
    """The right-hand and left-hand parts of the power pattern."""
    f_theta, f_phi = al.far_field(array, theta, phi)
    return abs(f_theta + 1j * f_phi) ** 2 / 2, abs(f_theta - 1j * f_phi) ** 2 / 2


def _right_hand_db(beam: Beam) -> float:
    right, left = al.power_db(circular_powers(beam.array, *(beam.direction or _ALONG_Z)))
    return float(np.clip(right - left, -_PURE_HAND_DB, _PURE_HAND_DB))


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
        "The amplitudes differ by more than the feed allows.",
    ),
    "beam_level_db": Measure(
        "Level in the wanted direction, from the peak", " dB", 2,
        _beam_level_db,
        "The beam does not point where it should. Check the size and sign of the phases, and "
        "whether your angle is from the axis or from broadside.",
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
