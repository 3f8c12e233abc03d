"""Checks one line at seeded random points, and solves a premise for its unknown."""

import random
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import mpmath as mp
import sympy as sp
from numpy.typing import NDArray

from .. import equality
from ..equality import CHAIN, POINTS, FalseStep, TooFewValues
from ..language.arbitrary import entries
from ..language.functions import without_inert
from ..language.scope import Scope
from ..point_values import Point, PointValues
from ..shared_parts import contains, free_symbols

#: A variable, and the number that it tends to.
Limit = tuple[sp.Symbol, sp.Expr]

_COSTLY_POINTS = 4  # For a line with an integral or an arbitrary object, where each takes long.
_MOST_TRIES = 50 * POINTS  # A premise may rule out most points.
_DIGITS = 22  # Seven more than must agree, for what rounding takes.
# A limit is taken this near its target, and there its error must be this small a share.
_NEARNESS, _VANISHING = sp.Rational(1, 10**16), 1e-6
# Each power of that nearness cancels 16 digits. Quadrature is too slow for many.
_DIGITS_IN_LIMIT, _DIGITS_IN_LIMIT_WITH_INTEGRAL = 120, 40
_REAL_WITHIN = 1e-12  # A solution is worked out in doubles, so a smaller imaginary share is noise.
# A root is sought between these many samples, to these digits, and is no pole if it leaves less.
_ROOT_SAMPLES, _ROOT_DIGITS, _ROOT_RESIDUE = 40, 60, 1e-40


def require_true(
    left: Any, right: Any, scope: Scope, limit: Limit | None = None, roundings: Sequence[Any] = ()
) -> None:
    """Raise FalseStep, with a counterexample, unless the sides agree at every point tried.

    In a ``limit`` the error must vanish beside the smallest term on the right, so that each term
    of a series counts. ``roundings`` are the right side with each of its decimals nudged.
    """
    lefts, rights = equality.components(left, right)
    both = sp.Tuple(*lefts, *rights)
    free, has_integral = set(free_symbols(both)), contains(both, sp.Integral)
    is_costly = has_integral or any(symbol.is_Dummy for symbol in free)
    count = _COSTLY_POINTS if is_costly else POINTS
    digits, terms = _DIGITS, []
    if limit:
        digits = _DIGITS_IN_LIMIT_WITH_INTEGRAL if has_integral else _DIGITS_IN_LIMIT
        terms = [term for part in rights for term in _terms(part, limit[0])]
    try:
        difference = equality.counterexample(
            lefts,
            rights,
            _points(free, scope, limit),
            count=count if free else 1,
            digits=digits,
            criterion=partial(_approximates, terms, roundings) if limit or roundings else CHAIN,
        )
    except TooFewValues:
        raise FalseStep(
            "it cannot be checked: it has no finite value, or a premise has no solution, at nearly "
            "every point. Give the ranges in which it holds, such as d=(0.1, 0.5)."
        ) from None
    if difference:
        rule = " The error must be smaller than every term that is kept." if limit else ""
        raise FalseStep(f"it is false: {difference}{rule}")


def _approximates(
    terms: list[sp.Expr], roundings: Sequence[Any], left: NDArray, right: NDArray, at: PointValues
) -> bool:
    """Whether the error is within what a limit's `terms` and the rounded decimals allow."""
    sizes = [abs(at(term)) for term in terms if at(term)]
    allowed = _VANISHING * min(sizes) if sizes else CHAIN.of_largest_target * mp.norm(right)
    for nudged in roundings:
        allowed += mp.norm([at(part) for part in entries(nudged)] - right)
    return mp.norm(left - right) <= allowed


def _terms(expression: sp.Expr, variable: sp.Symbol) -> list[sp.Expr]:
    """The terms, with brackets multiplied out where they hold different powers of the variable."""
    if expression.is_Add and expression.has(variable):
        return [term for part in expression.args for term in _terms(part, variable)]
    terms = [sp.S.One]
    for factor in sp.Mul.make_args(expression):
        parts = _terms(factor, variable) if factor.is_Add and factor.has(variable) else [factor]
        terms = [term * part for term in terms for part in parts]
    return terms


def _points(free: set[sp.Symbol], scope: Scope, limit: Limit | None = None) -> Iterator[Point]:
    """Random points at which the premises can be met, in mirrored pairs to try both signs."""
    rng = random.Random(0)
    free = free.union(*(solution.free_symbols for solution in scope.solutions.values()))
    # Named symbols first, and then arbitrary objects' parameters in the order of their making.
    symbols = sorted(free, key=lambda symbol: (symbol.is_Dummy, symbol.sort_key()))
    ranges = {symbol: _range(symbol, scope) for symbol in symbols}
    mirrored = [symbol for symbol in symbols if symbol.is_real and not symbol.is_integer]
    end_sums = {symbol: sum(sp.Rational(str(end)) for end in ranges[symbol]) for symbol in mirrored}
    point: dict[sp.Symbol, sp.Expr] = {}
    for attempt in range(_MOST_TRIES):
        mirror = {x: end_sums[x] - point[x] for x in mirrored} if attempt % 2 else {}
        point = {x: equality.random_for(x, ranges[x], rng) for x in symbols} | mirror
        if limit:
            variable, target = limit
            nearby = sp.sign(target) / _NEARNESS if target.is_infinite else target + _NEARNESS
            point[variable] = nearby
        if all(_is_possible(x, value, point, scope) for x, value in scope.solutions.items()):
            yield point


def _is_polar_angle(symbol: sp.Symbol) -> bool:
    return symbol.name.partition("_")[0] == "theta"


def _range(symbol: sp.Symbol, scope: Scope) -> tuple[float, float]:
    """Where a symbol is tried: as stated, or else over moderate values of its kind."""
    if not symbol.is_real:
        return equality.ANY_REAL
    if symbol in scope.ranges:
        return scope.ranges[symbol]
    if symbol.is_integer:
        return (2, 9) if symbol.is_positive else equality.ANY_WHOLE
    if symbol.is_positive:
        return (0.4, 2.5)
    return equality.POLAR_ANGLE if _is_polar_angle(symbol) else equality.ANY_REAL


def _is_possible(unknown: sp.Expr, solution: sp.Expr, point: Point, scope: Scope) -> bool:
    """Whether a solution is of its unknown's kind, and in its range."""
    if not (unknown.is_Symbol and unknown.is_real):
        return True
    try:
        value = mp.mpc(PointValues(point)(solution))
    except ZeroDivisionError:
        return False
    low, high = (0 if unknown.is_positive else -mp.inf), mp.inf
    if _is_polar_angle(unknown):
        low, high = 0, mp.pi
    low, high = scope.ranges.get(unknown, (low, high))
    return bool(abs(value.imag) <= _REAL_WITHIN * abs(value.real) and low <= value.real <= high)


def only_solution(difference: sp.Expr, unknown: sp.Expr, scope: Scope) -> sp.Expr:
    """The one value of the unknown, in its range, that makes the difference zero."""
    if isinstance(difference, sp.MatrixBase) or not difference.has(unknown):
        raise ValueError(f"`solve` needs a scalar equation that contains {unknown}.")
    if difference.free_symbols == {unknown} and unknown in scope.ranges:
        roots = _numerical_roots(difference, unknown, *scope.ranges[unknown])
    else:
        roots = _symbolic_roots(difference, unknown, scope)
    if len(roots) != 1:
        raise ValueError(
            f"{len(roots)} solutions were found for {unknown}. Give a range that holds just one, "
            f"such as {unknown}=(0, 1.5), or define {unknown} with := and check the equation."
        )
    return roots[0]


def _symbolic_roots(difference: sp.Expr, unknown: sp.Expr, scope: Scope) -> list[sp.Expr]:
    """The solutions that sympy finds, less those that are out of range at every point."""

    def is_ever_possible(root: sp.Expr) -> bool:
        points = _points(root.free_symbols, scope)
        return any(_is_possible(unknown, root, point, scope) for point in points)

    try:
        roots = sp.solve(without_inert(difference), unknown, simplify=False, check=False)
    except NotImplementedError:
        return []
    return list(filter(is_ever_possible, roots))


def _numerical_roots(difference: sp.Expr, unknown: sp.Symbol, low: float, high: float) -> list[Any]:
    """The roots between `low` and `high` at which the difference changes sign."""

    def value(at: Any) -> Any:
        return mp.re(PointValues({unknown: at})(difference))

    with mp.workdps(_ROOT_DIGITS):
        # An end may be a pole. Unequal margins keep the samples off round numbers too.
        margin = (high - low) * mp.mpf(10) ** -9
        grid = mp.linspace(low + margin, high - mp.pi * margin, _ROOT_SAMPLES)
        crossings = [(a, b) for a, b in pairwise(grid) if value(a) * value(b) < 0]
        roots = [mp.findroot(value, ends, solver="anderson", verify=False) for ends in crossings]
        return [sp.Float(root, _ROOT_DIGITS) for root in roots if abs(value(root)) < _ROOT_RESIDUE]
