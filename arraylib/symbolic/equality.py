"""The one test of whether two formulas are equal: by their values at scattered points."""

import random
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import mpmath as mp
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from .point_values import Point, PointValues


class FalseStep(AssertionError):
    """The two sides of a derivation step differ."""


class TooFewValues(Exception):
    """The sides have no finite value at too many points. The message names one of them."""


class Precision(NamedTuple):
    """How far values may be from their targets: the sum of two shares."""

    of_each_target: float = 0
    of_largest_target: float = 0


#: Far beyond any mistake on paper, and few enough digits for a lesson's integrals to be quick.
CHAIN = Precision(of_largest_target=1e-15)
#: `step` has one equation to check, and can afford twice the digits.
STEP = Precision(of_each_target=1e-30)
#: A key holds seven digits. The second share is for a target that happens to be nearly zero.
ANSWER = Precision(1e-5, 1e-8)
#: Someone who types 0.886 has rounded to three digits.
ROUNDED_ANSWER = Precision(5e-3, 5e-6)

#: How many random points a chain or a step is tried at.
POINTS = 8
# Where a symbol is tried. Within ±π, so that an angle goes round once, and a polar one half way.
ANY_REAL, POLAR_ANGLE, ANY_WHOLE = (-3.1, 3.1), (0.1, 3.1), (-9, 9)
# A gap that is only rounding shrinks with more digits: by at least this factor with this many.
_MORE_DIGITS, _SHRINKING = 15, 1e9
# A prime, so that no random value is a simple fraction at which a false step happens to hold.
_DENOMINATOR = 10007

#: Whether the left values are near enough to the right ones, given the values at that point.
Criterion = Callable[[NDArray, NDArray, PointValues], bool]


def are_equal(values: NDArray, targets: NDArray, precision: Precision) -> bool:
    """Whether arrays of floats or of mpmath numbers are equal. nan and inf equal nothing."""
    sizes = np.abs(targets)
    if values.shape != targets.shape or not sizes.max() < np.inf:
        return False
    allowed = precision.of_each_target * sizes + precision.of_largest_target * sizes.max()
    return bool(np.all(np.abs(values - targets) <= allowed))


def counterexample(
    lefts: Sequence[sp.Expr],
    rights: Sequence[sp.Expr],
    points: Iterable[Point],
    *,
    count: int,
    digits: int,
    criterion: Precision | Criterion,
) -> str:
    """A point at which the sides' components differ, in words. Empty if `count` points pass.

    Values are worked out to `digits`. A point at which a side has no value is passed over, and if
    the points then run out, TooFewValues is raised.
    """

    def sides(at: PointValues) -> list[NDArray]:
        return [np.array([at(part) for part in side], dtype=object) for side in (lefts, rights)]

    def pass_together(left: NDArray, right: NDArray, at: PointValues) -> bool:
        if isinstance(criterion, Precision):
            return are_equal(left, right, criterion)
        return criterion(left, right, at)

    undefined_at: Point = {}
    for point in points:
        try:
            with mp.workdps(digits):
                at_point = PointValues.at(point)
                left, right = sides(at_point)
                gap = mp.norm(left - right)
                if not mp.isfinite(gap):
                    raise ZeroDivisionError
                has_passed = pass_together(left, right, at_point)
            if not has_passed:
                with mp.workdps(digits + _MORE_DIGITS):
                    finer_left, finer_right = sides(PointValues.at(point))
                    if mp.norm(finer_left - finer_right) > gap / _SHRINKING:
                        return (
                            f"{_where(point)}the left side is {_shown(left)} "
                            f"and the right side is {_shown(right)}."
                        )
        except ZeroDivisionError:
            undefined_at = point
            continue
        count -= 1
        if not count:
            return ""
    raise TooFewValues(f"{_where(undefined_at)}a side has no finite value.")


def _where(point: Point) -> str:
    """As "at x = 1.5 ", without the hidden parameters of arbitrary objects."""
    named = [f"{x} = {sp.N(value, 4)}" for x, value in point.items() if not x.is_Dummy]
    return f"at {', '.join(named)} " if named else ""


def _shown(values: NDArray) -> str:
    return ", ".join(mp.nstr(value, 8) for value in values)


def components(left: Any, right: Any) -> tuple[list[sp.Expr], list[sp.Expr]]:
    """Two scalars or matrices as lists of one length. A plain 0 stands for the zero vector."""
    matrices = [side for side in (left, right) if isinstance(side, sp.MatrixBase)]
    if not matrices:
        return [left], [right]
    left, right = (sp.zeros(*matrices[0].shape) if side == 0 else side for side in (left, right))
    shapes = [getattr(side, "shape", "a scalar") for side in (left, right)]
    if shapes[0] != shapes[1]:
        raise FalseStep(f"The sides differ in shape: {shapes[0]} against {shapes[1]}.")
    return list(left), list(right)


def random_for(symbol: sp.Symbol, ends: tuple[float, float], rng: random.Random) -> sp.Expr:
    """An exact value of the symbol's kind. Both parts of a complex one lie between the `ends`."""
    if symbol.is_integer:
        return sp.Integer(rng.randint(int(ends[0]), int(ends[1])))
    if symbol.is_real:
        return random_fraction(ends, rng)
    return random_fraction(ends, rng) + sp.I * random_fraction(ends, rng)


def random_fraction(ends: tuple[float, float], rng: random.Random) -> sp.Rational:
    return sp.Rational(round(rng.uniform(*ends) * _DENOMINATOR), _DENOMINATOR)
