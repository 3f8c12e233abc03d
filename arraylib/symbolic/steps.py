"""Derivation steps that are checked before they are shown."""

import random
from collections.abc import Mapping
from html import escape

import numpy as np
import sympy as sp
from IPython.display import display
from numpy.typing import ArrayLike
from sympy.core.function import AppliedUndef

from . import equality
from .calculus import Coordinates
from .equality import POINTS, STEP, FalseStep, Precision, TooFewValues
from .printing import latex
from .symbols import theta

Ranges = Mapping[sp.Symbol, tuple[float, float]]

# Worked out to far more digits than must agree, since terms may cancel. Quadrature is too slow.
_DIGITS, _DIGITS_WITH_INTEGRAL = 100, 40
_CAPTION = '\n\n<p style="text-align: center; margin-top: -0.8em"><small>{}</small></p>'


def step(
    lhs: sp.Expr | sp.Matrix,
    rhs: sp.Expr | sp.Matrix,
    why: str = "",
    *,
    left: str | None = None,
    right: str | None = None,
    basis: Coordinates | None = None,
    where: Ranges | None = None,
    prove: bool = True,
) -> None:
    """Check that ``lhs`` equals ``rhs``, and show the equation with the kind of check it had.

    sympy tries to prove it; failing that, or with ``prove=False``, both sides are compared at
    random points in high precision. A false step raises FalseStep. For what is shown to be what is
    checked, use `derive`.

    Args:
        lhs: A sympy expression or matrix.
        rhs: What it should equal.
        why: The reason, shown as text.
        left: A LaTeX label to print in place of lhs. It is not checked, so the step gets no tick.
        right: The same for rhs.
        basis: Coordinates whose unit vectors a vector is printed with.
        where: Maps a symbol to the (low, high) of its random points.
        prove: Whether to ask sympy for a proof first.
    """
    lefts, rights = equality.components(sp.sympify(lhs, strict=True), sp.sympify(rhs, strict=True))
    pairs = zip(lefts, rights, strict=True)
    unproved = [pair for pair in pairs if not (prove and _is_proved(*pair))]
    for pair in unproved:
        _require_equal_at_random_points(*pair, where or {})
    if left or right:
        check = "the label is not checked, only the expression behind it"
    elif not unproved:
        check = "✓ proved by sympy"
    elif any(side.free_symbols for pair in unproved for side in pair):
        check = f"✓ checked at {POINTS} random points to {_digits(STEP.of_each_target)} digits"
    else:
        check = f"✓ checked to {_digits(STEP.of_each_target)} digits"
    for symbol, (low, high) in (where or {}).items():
        check += f", for {sp.pretty(symbol, use_unicode=True)} from {low:g} to {high:g}"
    _display(left or latex(lhs, basis), right or latex(rhs, basis), why, check)


def show(
    name: str, result: sp.Expr | sp.Matrix, why: str = "", *, basis: Coordinates | None = None
) -> None:
    """Show a result that sympy worked out, as ``name`` (LaTeX) = result. Nothing is checked.

    Args:
        name: The left side, in LaTeX.
        result: A sympy expression or matrix.
        why: The reason, shown as text.
        basis: Coordinates whose unit vectors a vector is printed with.
    """
    _display(name, latex(result, basis), why, "")


def agree(ours: ArrayLike, theirs: ArrayLike, claim: str, tolerance: float = 1e-9) -> None:
    """Say that two routes give the same numbers, or raise FalseStep if they do not.

    Args:
        ours: Numbers from one route.
        theirs: Those from the other, of the same shape.
        claim: What is shown if they agree.
        tolerance: A share of the largest value.
    """
    a, b = (np.asarray(side, dtype=complex) for side in (ours, theirs))
    if a.shape != b.shape or a.size == 0:
        raise FalseStep(f"Cannot compare values of shapes {a.shape} and {b.shape} ({claim}).")
    if not equality.are_equal(a, b, Precision(of_largest_target=tolerance)):
        gap, scale = np.abs(a - b).max(), np.abs(b).max()
        raise FalseStep(f"Not so: {claim}. Values up to {scale:.3g} differ by {gap:.3g}.")
    values = "1 value" if a.size == 1 else f"{a.size} values"
    text = f"✓ {claim} ({values}, to {_digits(tolerance)} digits)"
    display({"text/markdown": text, "text/plain": text}, raw=True)


def _digits(tolerance: float) -> int:
    return round(-np.log10(tolerance))


def _is_proved(left: sp.Expr, right: sp.Expr) -> bool:
    """Whether sympy reduces the difference to zero."""
    difference = (left - right).doit()
    # In exponentials, a trigonometric identity only needs multiplying out. simplify may miss it.
    numerator = sp.numer(sp.together(sp.expand(difference.rewrite(sp.exp))))
    return sp.expand(numerator) == 0 or sp.simplify(difference) == 0


def _require_equal_at_random_points(left: sp.Expr, right: sp.Expr, ranges: Ranges) -> None:
    """Raise FalseStep, with a counterexample, unless the sides agree at every point tried."""
    rng = random.Random(0)
    sides = _with_concrete_functions(sp.Tuple(left, right), rng)
    symbols = sorted(sides.free_symbols, key=str)
    count = POINTS if symbols else 1
    points = [{x: _random_value(x, ranges, rng) for x in symbols} for _ in range(count)]
    digits = _DIGITS_WITH_INTEGRAL if sides.has(sp.Integral) else _DIGITS
    try:
        difference = equality.counterexample(
            sides[:1], sides[1:], points, count=count, digits=digits, criterion=STEP
        )
    except (TooFewValues, ValueError) as error:
        raise FalseStep(
            f"This step cannot be checked: {error} "
            "If it holds only in a range, pass where={symbol: (low, high)}."
        ) from error
    if difference:
        raise FalseStep(f"This step is false: {difference}")


def _with_concrete_functions(sides: sp.Tuple, rng: random.Random) -> sp.Tuple:
    """With a different smooth function for each unspecified one, and derivatives carried out."""
    unspecified = {(call.func, len(call.args)) for call in sides.atoms(AppliedUndef)}
    for function, arity in sorted(unspecified, key=str):
        variables = sp.symbols(f"q:{arity}", cls=sp.Dummy)
        mix = sum(equality.random_fraction((0.2, 1), rng) * variable for variable in variables)
        sides = sides.replace(function, sp.Lambda(variables, 2 + sp.sin(mix + 1)))
    # Integrals are left to quadrature, which is independent of sympy's integrator.
    return sp.Tuple(*(side.doit(integrals=False) for side in sides))


def _random_value(symbol: sp.Symbol, ranges: Ranges, rng: random.Random) -> sp.Expr:
    """A value in the symbol's stated range, or else one that suits its assumptions."""
    if symbol in ranges and not symbol.is_integer:
        return equality.random_fraction(ranges[symbol], rng)
    low, high = equality.ANY_WHOLE if symbol.is_integer else equality.ANY_REAL
    if symbol.is_nonnegative or symbol == theta:
        low = 1 if symbol.is_integer else equality.POLAR_ANGLE[0]
    return equality.random_for(symbol, ranges.get(symbol, (low, high)), rng)


def _display(left: str, right: str, why: str, check: str) -> None:
    note = " — ".join(filter(None, (why, check)))
    markdown = f"$${left} = {right}$$"
    if note:
        markdown += _CAPTION.format(escape(note, quote=False))
    display({"text/markdown": markdown, "text/plain": f"{left} = {right}  {note}"}, raw=True)
