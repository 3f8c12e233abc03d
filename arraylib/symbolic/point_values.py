"""An expression's value at a point, in mpmath: many times faster than sympy's subs and evalf."""

import operator
from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from typing import Any

import mpmath as mp
import sympy as sp

from .language.functions import without_inert
from .shared_parts import free_symbols

Point = Mapping[sp.Symbol, Any]

_CONSTANTS = {sp.I: mp.j, sp.pi: mp.pi, sp.E: mp.e, sp.oo: mp.inf, -sp.oo: -mp.inf}
_OVER_A_RANGE = sp.Sum | sp.Product | sp.Integral
_LONGEST_RANGE = 10_000  # Stepping through more takes seconds, so a closed form is sought.
_ROUNDING_BITS = 6  # The last bits of a result, which a few operations' rounding can spoil.
_LARGEST_ANGLE_BITS = 20  # The rounding of a far larger angle would hide any value of its sine.
_QUADRATURE_LOSS = 1e6  # How many times the rounding error a smooth integral's error may be.


class PointValues:
    """Call it with an expression for its value at one point, to mpmath's present precision.

    No part is worked out twice. Raises ZeroDivisionError where there is no value, and ValueError
    for what cannot be evaluated.
    """

    def __init__(self, point: Point, outer: "PointValues | None" = None) -> None:
        self._point = point
        #: Inside a sum or an integral, it has the parts that do not depend on the variable.
        self._outer = outer
        self._known: dict[sp.Expr, Any] = {}

    @classmethod
    def at(cls: Any, point: Point) -> "PointValues":
        """The one already in use for this point and precision: a line repeats much of the last."""
        return _shared(cls, frozenset(point.items()), mp.mp.prec)

    def __call__(self, part: sp.Expr) -> Any:
        value = self._known.get(part)
        if value is None:
            if self._outer and free_symbols(part).isdisjoint(self._point):
                value = self._outer(part)
            else:
                value = self._evaluate(part)
            self._known[part] = value
        return value

    def _evaluate(self, part: sp.Expr) -> Any:
        """The part's value from those of its own parts. The commonest kinds come first."""
        if part.is_Mul:
            return reduce(operator.mul, map(self, part.args))
        if part.is_Add:
            return _total([self(term) for term in part.args])
        if part.is_Pow:
            return self(part.base) ** (int(part.exp) if part.exp.is_Integer else self(part.exp))
        if part.is_symbol:
            value = self._point[part]
            return self(value) if isinstance(value, sp.Basic) else mp.mpmathify(value)
        if part.is_Rational:
            return mp.mpf(part.p) / part.q
        if part.is_Float:
            return mp.mpf(part)
        if (name := type(part).__name__) in _IN_MPMATH:
            return _IN_MPMATH[name](*map(self, part.args))
        if part in _CONSTANTS:
            return +_CONSTANTS[part]
        if isinstance(part, _OVER_A_RANGE) and len(part.limits[-1]) == 3:  # it has both ends
            return self._over_range(part)
        if isinstance(part, sp.Piecewise):
            cases = (value for value, condition in part.args if self._holds(condition))
            return self(next(cases, sp.nan))
        return self._by_sympy(part)

    def _holds(self, condition: Any) -> bool:
        """Decided by numbers, since sympy cannot tell whether exp(jψ) = 1 at a given ψ."""
        truths = {
            relation: relation.func(_in_sympy(self(relation.lhs - relation.rhs)), 0)
            for relation in condition.atoms(sp.Rel)
        }
        return bool(condition.xreplace(truths))

    def _by_sympy(self, part: sp.Expr) -> Any:
        """The value of what mpmath lacks, such as a Bessel function or an endless sum."""
        cannot = ValueError(f"its {type(part).__name__} cannot be evaluated, so nor can the line.")
        if part.has(sp.Derivative):  # sympy could not take it, and would try without end
            raise cannot
        numbers = {symbol: self._exact(symbol) for symbol in part.free_symbols}
        exact = without_inert(part).subs(numbers).doit(integrals=False)
        try:
            value = exact.evalf(mp.mp.dps, strict=isinstance(exact, _OVER_A_RANGE))
        except sp.PrecisionExhausted:
            raise cannot from None
        if value.is_finite is False or value is sp.nan:
            raise ZeroDivisionError
        real, imaginary = value.as_real_imag()
        if not (real.is_Number and imaginary.is_Number):
            raise cannot
        real, imaginary = mp.mpf(sp.Float(real, mp.mp.dps)), mp.mpf(sp.Float(imaginary, mp.mp.dps))
        return mp.mpc(real, imaginary) if imaginary else real

    def _exact(self, symbol: sp.Symbol) -> sp.Expr:
        """The symbol's value for sympy, not rounded if the point has it as a fraction."""
        if self._outer and symbol not in self._point:
            return self._outer._exact(symbol)
        value = self._point[symbol]
        return value if isinstance(value, sp.Basic) else _in_sympy(value)

    def _over_range(self, whole: Any) -> Any:
        """A sum or a product term by term, or an integral by quadrature."""
        body, variable, ends = _outermost(whole)
        low, high = map(self, ends)
        if max(abs(low), abs(high)) > _LONGEST_RANGE:
            closed = _closed_form(whole)
            return self._by_sympy(whole) if closed.has(type(whole)) else self(closed)

        def body_at(place: Any) -> Any:
            return type(self)({variable: place}, self)(body)

        if isinstance(whole, sp.Integral):
            return _quadrature(body_at, low, high)
        terms = [body_at(index) for index in self.indices(low, high)]
        return _total(terms) if isinstance(whole, sp.Sum) else mp.fprod(terms)

    def indices(self, low: Any, high: Any) -> range:
        """The whole numbers over which a sum or a product runs."""
        if not (mp.isint(low) and mp.isint(high)):
            raise ValueError('a sum or a product needs whole limits. Declare them as "integer".')
        return range(int(low), int(high) + 1)


@lru_cache(maxsize=64)  # enough for the points of several lines
def _shared(kind: type, point: frozenset, precision: int) -> Any:
    return kind(dict(point))


def _in_sympy(number: Any) -> sp.Expr:
    """A whole number stays exact, as the order of a polynomial must."""
    return sp.Integer(int(number.real)) if mp.isint(number) else sp.sympify(number)


def _zero_if_rounding(value: Any, source: Any) -> Any:
    """Zero for a value no larger than the rounding of its source, such as sin(π) beside π."""
    is_rounding = mp.mag(value) < mp.mag(source) - mp.mp.prec + _ROUNDING_BITS
    return mp.mpf(0) if is_rounding else value


def _total(terms: list[Any]) -> Any:
    """The sum, which is exactly zero if the terms cancel."""
    return _zero_if_rounding(mp.fsum(terms), terms[0] if terms else 0)


def _zero_at_multiples(value: Any, angle: Any) -> Any:
    """The value of a sine or cosine, as zero if only the rounding of the angle keeps it from it."""
    return _zero_if_rounding(value, angle) if mp.mag(angle) < _LARGEST_ANGLE_BITS else value


def _sin(x: Any) -> Any:
    return _zero_at_multiples(mp.sin(x), x)


def _cos(x: Any) -> Any:
    return _zero_at_multiples(mp.cos(x), x)


def _exp(x: Any) -> Any:
    value = mp.exp(x)
    is_real = value.real and not _zero_at_multiples(value.imag / value.real, x.imag)
    return value.real if is_real else value


# By the name of sympy's class. Any other function is left to sympy, which is slower. The first
# five are exact at multiples of π, which 0/0 and the branch of a root depend on.
_IN_MPMATH = {
    **{"sin": _sin, "cos": _cos, "exp": _exp},
    **{"tan": lambda x: _sin(x) / _cos(x), "cot": lambda x: _cos(x) / _sin(x)},
    **{name: getattr(mp, name) for name in ("asin", "acos", "atan", "sinh", "cosh", "sinc", "log")},
    **{"re": mp.re, "im": mp.im, "Abs": abs, "conjugate": mp.conj},
    "KroneckerDelta": lambda m, n: mp.mpf(m == n),
}


def _quadrature(function: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """The integral of the function, which is exactly zero if its parts cancel."""
    sample = 0

    def off_zero(place: Any) -> Any:
        """The middle of a range can be a node, and sin x / x has no value there."""
        nonlocal sample
        sample = function(place or mp.eps)
        return sample

    value, error = mp.quad(off_zero, [low, high], method="gauss-legendre", error=True)
    if error > mp.eps * _QUADRATURE_LOSS * max(1, abs(value)):
        # A singular end, or a kink at a quarter or the middle: tanh-sinh in four parts copes.
        with mp.extradps(mp.mp.dps):  # An end like 1/√x costs half of the digits.
            return mp.quad(off_zero, mp.linspace(low, high, 5))
    return _zero_if_rounding(value, sample * (high - low))


@lru_cache(maxsize=256)
def _outermost(whole: Any) -> tuple[sp.Expr, sp.Symbol, list[sp.Expr]]:
    """The body, variable and two ends of the outermost of nested sums or integrals."""
    *inner, (variable, *ends) = whole.limits
    body = whole.func(whole.function, *inner) if inner else whole.function
    return body, variable, ends


@lru_cache(maxsize=64)
def _closed_form(whole: sp.Expr) -> sp.Expr:
    """The sum or integral as sympy carries it out, or as it was if sympy cannot."""
    closed = whole.doit(meijerg=True)  # Much the quickest of sympy's methods, where it works.
    return whole.doit() if closed.has(type(whole)) else closed
