"""Element patterns: the far field f(r̂) of one element at the origin, in its own axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._search.integral import gauss
from ._search.sampling import GROUND_NORMAL, Outline
from ._user_functions import PatternFunction
from .coordinates import HORIZON, angles_of, radial, spread_over_sphere, standard, tangents
from .units import BETA

LONGEST_DIPOLE = 100  # wavelengths: a longer one was surely given in another unit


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

    def _magnitude(self, r: np.ndarray) -> np.ndarray:
        """|f|, found without squares, which could overflow."""
        f_theta, f_phi = self._components(*angles_of(r))
        return np.hypot(np.abs(f_theta), np.abs(f_phi))

    #: For a table, a function of directions: how far its rounding and its steps may move |f|.
    _uncertainty: ClassVar[Any] = None

    @property
    def _outline(self) -> Outline:
        """How finely the searches must sample the pattern, and where it may end."""
        return Outline(horizons=GROUND_NORMAL, may_jump=True)  # Most end at z = 0, if at all.

    @property
    def _scale(self) -> float:
        """About the largest |f|."""
        field = self._magnitude(spread_over_sphere())
        return float(field[np.isfinite(field)].max(initial=0)) or 1.0


@dataclass(frozen=True)
class Isotropic(Element):
    """A point source: F_θ = 1 and F_φ = 0 in every direction. Turning it changes nothing.

    >>> print(*Isotropic()(0.3, 2.0))
    1.0 0.0
    """

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return np.ones_like(theta), np.zeros_like(theta)

    def _magnitude(self, r: np.ndarray) -> np.ndarray:
        return np.ones(r.shape[1:])

    _outline = Outline(size=0.0)
    _scale = 1.0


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

    def _magnitude(self, r: np.ndarray) -> np.ndarray:
        along = "xyz".index(self.axis)
        return np.sqrt(r[along - 1] ** 2 + r[along - 2] ** 2)

    def _point_currents(self) -> tuple[np.ndarray, np.ndarray]:
        """Places along the wire, and the moments of Hertzian dipoles there that have its field."""
        return np.zeros(1), np.ones(1)

    _outline = Outline()
    _scale = 1.0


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
        if self.length > LONGEST_DIPOLE:
            raise ValueError(
                f"length is {self.length:g} wavelengths, past the limit of {LONGEST_DIPOLE}"
            )
        feed_current = abs(np.sin(np.pi * self.length))
        if self.per_ampere and feed_current < 1e-3 * self.length:  # a whole number, to 3 digits
            raise ValueError(
                f"a sinusoidal current is zero at the feed of a dipole {self.length:g} wavelengths "
                "long, so its impedance is infinite in this model: use another length, or a solver"
            )

    def _shape(self, cos: np.ndarray) -> np.ndarray:
        # The textbook pattern over sin θ, as a product that has no 0/0 along the wire.
        return np.sinc(self.length * (1 + cos) / 2) * np.sinc(self.length * (1 - cos) / 2)

    @cached_property
    def _peak(self) -> float:
        """What `_shape` is divided by: its value per ampere, or the pattern's highest point."""
        if self.per_ampere:
            return float(2 * np.sin(np.pi * self.length) / (np.pi * self.length) ** 2)
        theta = np.linspace(0, np.pi / 2, 2001)
        for _ in range(3):  # Each round looks a thousand times as closely at the best sample.
            height = np.abs(self._shape(np.cos(theta)) * np.sin(theta))
            theta = theta[height.argmax()] + (theta[1] - theta[0]) * np.linspace(-1, 1, 2001)
        return float(height.max())

    def _vector(self, r: np.ndarray) -> np.ndarray:
        cos = r["xyz".index(self.axis)]
        return ShortDipole(self.axis)._vector(r) * (self._shape(cos) / self._peak)

    def _magnitude(self, r: np.ndarray) -> np.ndarray:
        cos = r["xyz".index(self.axis)]
        return ShortDipole(self.axis)._magnitude(r) * np.abs(self._shape(cos) / self._peak)

    def _point_currents(self) -> tuple[np.ndarray, np.ndarray]:
        """As for `ShortDipole`: the current sin β(l/2 − |z|), at the nodes of a Gauss rule."""
        half = self.length / 2
        offsets, weights = gauss(0, half, 2 * BETA)
        moments = weights * np.sin(BETA * (half - offsets)) / (BETA * half**2 * self._peak)
        return np.append(offsets, -offsets), np.tile(moments, 2)

    @property
    def _outline(self) -> Outline:
        return Outline(size=self.length + 0.5)

    _scale = 1.0

    def __repr__(self) -> str:
        fed = ", per_ampere=True" if self.per_ampere else ""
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

    def _magnitude(self, r: np.ndarray) -> np.ndarray:
        in_front = r[2] > HORIZON
        return np.abs(r[2]) ** (self.exponent / 2) * in_front

    def _vector(self, r: np.ndarray) -> np.ndarray:
        x, y, z = r
        lean = x / (1 + np.abs(z))
        return self._magnitude(r) * np.array([1 - lean * x, -lean * y, -x])

    @property
    def _outline(self) -> Outline:
        size = 0.5 + 0.6 * self.exponent**0.5  # The beam is about 2.4/√n radians wide.
        return Outline(size, horizons=GROUND_NORMAL, may_jump=self.exponent == 0)

    _scale = 1.0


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
    def _guarded(self) -> PatternFunction:
        return PatternFunction(self.function)

    def _components(self, theta: np.ndarray, phi: np.ndarray) -> Any:
        return self._guarded(theta, phi)

    @property
    def _outline(self) -> Outline:
        return self._guarded.survey[1]

    @property
    def _scale(self) -> float:
        return self._guarded.survey[0]
