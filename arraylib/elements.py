"""Element patterns: the far field f(r̂) of one element at the origin, in its own axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._engine.function import Function
from .coordinates import angles_of, radial, standard, tangents

HORIZON = 1e-15  # not 0, because cos(π/2) rounds to 6e-17


class Element:
    """The base of all elements. `element(theta, phi)` gives the pair (F_θ, F_φ).

    For a pattern of your own, use `CustomElement` or `TabulatedElement`.

    >>> isinstance(Dipole(), Element)
    True
    """

    def __call__(self, theta: ArrayLike, phi: ArrayLike = 0.0) -> tuple[Any, Any]:
        f_theta, f_phi = self._components(*standard(*_checks.directions(theta, phi)[:2]))
        return f_theta[()], f_phi[()]

    # A subclass gives its field in one of these two forms and inherits the other.
    def _components(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        field = self._vector(radial(theta, phi))
        theta_hat, phi_hat = tangents(theta, phi)
        return (field * theta_hat).sum(axis=0), (field * phi_hat).sum(axis=0)

    def _vector(self, r: np.ndarray) -> np.ndarray:
        theta, phi = angles_of(r)
        f_theta, f_phi = self._components(theta, phi)
        theta_hat, phi_hat = tangents(theta, phi)
        return f_theta * theta_hat + f_phi * phi_hat

    def _power(self, r: np.ndarray) -> np.ndarray:
        has_vector = type(self)._vector is not Element._vector
        field = self._vector(r) if has_vector else self._components(*angles_of(r))
        return sum((np.abs(part) ** 2 for part in field), np.zeros(r.shape[1:]))

    def _uncertainty(self, r: np.ndarray) -> np.ndarray:
        return np.zeros(r.shape[1:])

    def _surveyed_scale(self) -> float:
        if type(self).__module__ == __name__:
            return 1.0
        k = np.arange(1000)  # a spiral of directions, for a user's subclass
        field = np.abs(self._vector(radial(np.arccos(1 - (k + 0.5) / 500), 2.4 * k)))
        largest = float(field[np.isfinite(field)].max(initial=0))
        return 1.0 if 0.1 < largest < 10 else largest or 1.0

    # What the searches and integrals of `_engine` need to know.
    _size: ClassVar[Any] = 0.5  # the width in wavelengths of an aperture with as much detail
    _scale: ClassVar[Any] = property(_surveyed_scale)  # about the largest field
    _horizons: ClassVar[Any] = ()  # normals of the planes in which it breaks off; None if unknown
    _grounded: ClassVar[Any] = False  # whether it stands on a ground plane of its own, z = 0
    _margin: ClassVar[Any] = 0.0  # what an integral adds to `_size`, where that is only an estimate
    _built_in: ClassVar[Any] = True  # if not, it may jump on a horizon, and be uncertain


@dataclass(frozen=True)
class Isotropic(Element):
    """A point source: F_θ = 1 and F_φ = 0 in every direction. Turning it changes nothing.

    >>> print(*Isotropic()(0.3, 2.0))
    1.0 0.0
    """

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.ones_like(theta), np.zeros_like(theta)

    def _power(self, r: np.ndarray) -> np.ndarray:
        return np.ones(r.shape[1:])

    _size = 0.0


@dataclass(frozen=True)
class ShortDipole(Element):
    """A Hertzian dipole along the unit vector a: f = (a·r̂) r̂ − a. Along z, F_θ = sin θ.

    Args:
        axis: The direction of the wire: "x", "y" or "z".

    >>> print(f"{ShortDipole()(np.pi / 6)[0]:.3f}")
    0.500
    """

    axis: str = "z"

    def __post_init__(self) -> None:
        _checks.unit_vector(self.axis)

    def _vector(self, r: np.ndarray) -> np.ndarray:
        along = "xyz".index(self.axis)
        field = r[along] * r
        field[along] -= 1
        return field


@dataclass(frozen=True)
class Dipole(Element):
    """A thin centre-fed wire of length l with a sinusoidal current, scaled to peak at 1.

    Along z, F_θ ∝ [cos(πl cos θ) − cos πl] / sin θ.

    Args:
        length: From tip to tip, in wavelengths.
        axis: The direction of the wire: "x", "y" or "z".
        per_ampere: Divide that formula by sin πl instead, so that a weight is the feed current.

    >>> print(f"{Dipole(0.5)(np.pi / 3)[0]:.4f}")
    0.8165
    """

    length: float = 0.5
    axis: str = "z"
    per_ampere: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", _checks.positive("length", self.length))
        _checks.unit_vector(self.axis)
        if self.length > 100:
            raise ValueError(f"length is {self.length:g} wavelengths, past the limit of 100")
        if self.per_ampere and abs(np.sin(np.pi * self.length)) < 1e-3 * self.length:
            raise ValueError(
                f"a sinusoidal current is zero at the feed of a dipole {self.length:g} wavelengths "
                "long, so its impedance is infinite in this model: use another length, or a solver"
            )

    def _shape(self, cos: np.ndarray) -> np.ndarray:
        # The textbook pattern over sin θ, as a product that has no 0/0 along the wire.
        return np.sinc(self.length * (1 + cos) / 2) * np.sinc(self.length * (1 - cos) / 2)

    @cached_property
    def _peak(self) -> float:
        if self.per_ampere:
            return float(2 * np.sin(np.pi * self.length) / (np.pi * self.length) ** 2)
        theta = np.linspace(0, np.pi / 2, 2001)
        for _ in range(3):
            height = np.abs(self._shape(np.cos(theta)) * np.sin(theta))
            theta = theta[height.argmax()] + (theta[1] - theta[0]) * np.linspace(-1, 1, 2001)
        return float(height.max())

    def _vector(self, r: np.ndarray) -> np.ndarray:
        cos = r["xyz".index(self.axis)]
        return ShortDipole(self.axis)._vector(r) * (self._shape(cos) / self._peak)

    _size = property(lambda self: self.length + 0.5)

    def __repr__(self) -> str:
        fed = ", per_ampere=True" * self.per_ampere
        return f"Dipole(length={self.length}, axis={self.axis!r}{fed})"


@dataclass(frozen=True)
class CosineElement(Element):
    """A patch-like element that looks along +z: *power* pattern cosⁿθ, and nothing behind.

    It is polarised along x (Ludwig's third definition): f = √(cosⁿθ) (cos φ θ̂ − sin φ φ̂).

    Args:
        exponent: n in the power pattern cosⁿθ.

    >>> print(f"{CosineElement(2)(np.pi / 3)[0]:.3f}")
    0.500
    """

    exponent: float = 1.0

    def __post_init__(self) -> None:
        exponent = _checks.positive("exponent", self.exponent, or_zero=True)
        object.__setattr__(self, "exponent", exponent)

    def _power(self, r: np.ndarray) -> np.ndarray:
        in_front = r[2] > HORIZON
        return np.abs(r[2]) ** self.exponent * in_front

    def _vector(self, r: np.ndarray) -> np.ndarray:
        x, y, z = r
        lean = x / (1 + np.abs(z))
        return np.sqrt(self._power(r)) * np.array([1 - lean * x, -lean * y, -x])

    _size = property(lambda self: 0.5 + 0.6 * self.exponent**0.5)
    _horizons = ((0.0, 0.0, 1.0),)


@dataclass(frozen=True)
class CustomElement(Element):
    """Your own pattern: `function(theta, phi)` returns F_θ alone, or the pair (F_θ, F_φ).

    It is called with arrays of equal shape, θ in [0, π] and φ in (−π, π], and is not rescaled.
    A 0/0 becomes its limit. A function of single numbers, or a scipy interpolator, will do too.

    Args:
        function: Takes arrays θ and φ in radians; returns F_θ or (F_θ, F_φ).

    >>> cardioid = CustomElement(lambda theta, phi: (1 + np.cos(theta)) / 2)
    >>> print(f"{cardioid(np.pi / 2)[0].real:.3f}")
    0.500
    """

    function: Callable[[np.ndarray, np.ndarray], Any]

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise ValueError("CustomElement needs a function of (theta, phi), not its values")

    @cached_property
    def _guarded(self) -> Function:
        return Function(self.function)

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self._guarded(theta, phi)

    _scale = property(lambda self: self._guarded.scale_and_size[0])
    _size = property(lambda self: self._guarded.scale_and_size[1])
    _margin = property(lambda self: self._guarded.survey[1])
    _horizons = ((0.0, 0.0, 1.0),)  # where a user's pattern most often ends
    _built_in = False
