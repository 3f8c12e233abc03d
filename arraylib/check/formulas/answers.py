"""What an answer's formula means: its names, and its values at a question's points."""

import ast
import builtins
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

import mpmath as mp
import numpy as np
import sympy as sp
from numpy.typing import NDArray

from arraylib.check.verdict import Reading, WrongForm
from arraylib.symbolic.calculus import CARTESIAN, SPHERICAL, Coordinates
from arraylib.symbolic.language import functions
from arraylib.symbolic.language.evaluator import Evaluator
from arraylib.symbolic.language.paper import GREEK, NAME
from arraylib.symbolic.language.reading import (
    Formula,
    calls_in,
    in_python_syntax,
    is_series,
    names_in,
    read,
)
from arraylib.symbolic.language.scope import Scope
from arraylib.symbolic.language.typeset import Typesetter
from arraylib.symbolic.point_values import PointValues

#: Each of a question's symbols, by its plain name, with its value at every point.
Points = Mapping[str, Sequence[float]]

POINT_COUNT = 12
#: What these names stand for, unless the question has symbols of the same names.
CONSTANTS = {"j": sp.I, "pi": sp.pi, "e": sp.E, "deg": sp.pi / 180}
_SPELLINGS = {"lambda": "lam", "lamda": "lam", "l": "ell", "varphi": "phi", "varepsilon": "epsilon"}
_CARTESIAN_HATS, _SPHERICAL_HATS = {"xhat", "yhat", "zhat"}, {"rhat", "thetahat", "phihat"}
#: For text whose question is not known yet. There theta_hat may be an estimate, and no vector.
HATS_AS_SYMBOLS: Points = dict.fromkeys(_CARTESIAN_HATS | _SPHERICAL_HATS, (0.0,))
# Far more digits than a key holds, since terms may cancel. Quadrature is too slow for that.
_DIGITS, _DIGITS_WITH_INTEGRAL = 30, 13


@lru_cache(maxsize=1024)
def plain_name(name: str) -> str:
    """One spelling for θ_s, \\theta_{s} and theta_s."""
    name = "".join(GREEK.get(letter, letter) for letter in name if letter not in "\\{}_")
    return _SPELLINGS.get(name, name)


def variables(formulas: list[sp.Expr]) -> set[str]:
    """The plain names of the formulas' free symbols, other than j, π and the like."""
    names = {plain_name(symbol.name) for formula in formulas for symbol in formula.free_symbols}
    return names - CONSTANTS.keys()


def factors_among(names: Iterable[str], text: str) -> set[str]:
    """These plain names of numbers, with j and π: also in Greek, and as the text spells them."""
    plain = {*names, "j", "pi"}
    spellings = {*GREEK, "I_0", *re.findall(NAME, text)}
    return plain | {spelling for spelling in spellings if plain_name(spelling) in plain}


def reading_of(formula: Formula) -> Reading:
    """How the formula was understood. It has no LaTeX if it is sympy code."""
    text = re.sub(r"\b1j\b", "j", formula.text)
    try:
        return Reading(text, Typesetter(Evaluator(formula, Scope(CARTESIAN))).whole())
    except (ValueError, IndexError):
        return Reading(text)


def as_formulas(answer: Any, points: Points = HATS_AS_SYMBOLS) -> list[sp.Expr]:
    """The components of text or of a sympy object: one for a scalar, several for a vector."""
    if isinstance(answer, str):  # The points go as tuples, which the cache can hash.
        answer = _from_text(answer, tuple((name, tuple(points[name])) for name in sorted(points)))
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if isinstance(answer, list | tuple | sp.MatrixBase | sp.Tuple | sp.FiniteSet | sp.NDimArray):
        return [formula for part in answer for formula in as_formulas(part, points)]
    if isinstance(answer, sp.Equality):
        answer = answer.rhs
    try:
        formula = sp.sympify(answer, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr):
        raise WrongForm("The answer should be a sympy expression, such as sp.sin(theta) / 2.")
    return [formula]


@lru_cache(maxsize=1024)  # A derivation is checked again after each line that is added.
def _from_text(text: str, points: tuple[tuple[str, tuple[float, ...]], ...]) -> Any:
    """Read in the formula language or, failing that, as sympy code. Raises WrongForm."""
    problem = "Check its brackets, and the arguments of its functions."
    try:
        try:
            formula = read(text)
        except ValueError as error:
            problem = str(error)
            raise
        try:
            scope = _AnswerScope(formula.tree, dict(points))
            return functions.without_inert(Evaluator(formula, scope).whole())
        except ValueError as error:
            problem = f"In it, {error}"
            raise
    except Exception:  # sympy raises many kinds
        try:
            return _as_sympy_code(in_python_syntax(text))
        except Exception:
            opening = "" if "not a formula" in problem else "That text is not a formula. "
            raise WrongForm(opening + problem) from None


def _as_sympy_code(code: str) -> Any:
    """For what only sympy has, such as besselj(0, x), Piecewise or N!.

    Every name that is not called is a symbol, even N, beta or zeta.
    """
    names: dict[str, Any] = {}
    for name in re.findall(r"\b([^\W\d]\w*)\s*\(", code):  # each name that is called
        in_table = functions.table_name(name)
        if name in ("Sum", "Product", "Integral"):
            names[name] = partial(_with_either_limits, getattr(sp, name))
        elif in_table and not hasattr(sp, name) and not hasattr(builtins, name):
            entry = functions.FUNCTIONS[in_table]  # grad and the like cannot be mixed with code
            names[name] = lambda *x, f=entry.on_symbols: functions.without_inert(f(*x))
    names |= {name: sp.Symbol(name) for name in re.findall(r"\b[^\W\d]\w*\b(?!\s*\()", code)}
    return sp.parse_expr(code, names | {"I": sp.I})


def _with_either_limits(kind: type, body: sp.Expr, *limits: Any) -> sp.Expr:
    """A Sum, Product or Integral, from sympy's (f, (n, a, b)) or the lessons' (f, n, a, b)."""
    is_flat = len(limits) == 3 and isinstance(limits[0], sp.Symbol)
    return kind(body, limits) if is_flat else kind(body, *limits)


class _AnswerScope(Scope):
    """Names as a question means them.

    As a rule every name is a bare symbol, even j, so that sympy simplifies little and each line
    stays as the student wrote it. Calculus needs the true constants and the symbols' assumptions.
    """

    ADVICE_ON_VECTORS = "Write a vector as [a, b, c], and use dot or cross."
    ADVICE_ON_COORDINATES = "Keep to x, y and z, or to r, theta and phi."
    ADVICE_ON_FUNCTIONS = "Use the question's symbols, and write any others out."

    def __init__(self, tree: ast.expr, points: Points) -> None:
        names = set(map(plain_name, names_in(tree)))
        called = {name for name, _ in calls_in(tree)}
        self._points = points
        self._hats = names & HATS_AS_SYMBOLS.keys()
        if called.isdisjoint({"dot", "cross", *functions.NABLA}):
            self._hats -= points.keys()  # The question's own theta_hat is then a symbol.
        self._has_calculus = bool(
            called & {"limit", *functions.DERIVATIVES, *functions.NABLA}
            or self._hats
            or "oo" in names - points.keys()
            or any(map(is_series, ast.walk(tree)))
        )
        super().__init__(self._coordinates(tree, names, called))

    def _coordinates(self, tree: ast.expr, names: set[str], called: set[str]) -> Coordinates:
        """Spherical if ∇ meets r, θ or φ, or if r̂, θ̂ and φ̂ are the only vectors."""
        if called & functions.NABLA.keys():
            is_spherical = bool(names & {"r", "theta", "phi", *_SPHERICAL_HATS})
            return SPHERICAL if is_spherical and names.isdisjoint("xyz") else CARTESIAN
        has_list = any(isinstance(node, ast.List) for node in ast.walk(tree))
        return CARTESIAN if has_list or not self._hats or names & _CARTESIAN_HATS else SPHERICAL

    def value(self, name: str) -> Any:
        """A unit vector or a true constant where the formula needs one, and else a symbol."""
        plain = plain_name(name)
        if name == "I":
            return sp.I
        if plain in self._hats:
            return super().value(f"{plain.removesuffix('hat')}_hat")
        if self._has_calculus and plain not in self._points:
            return (CONSTANTS | {"oo": sp.oo}).get(plain, self.free(name))
        return self.free(name)

    def free(self, name: str) -> sp.Symbol:
        """A bare symbol or, for calculus, one that assumes what its values at the points show."""
        if not self._has_calculus:
            return sp.Symbol(name)
        name = plain_name(name)
        if name not in self._points or name in ("x", "y", "z", "theta", "phi"):
            return super().free(name)  # ∇ and the unit vectors use the course's own symbols
        values = self._points[name]
        assumptions = {"real": True}
        if min(values) > 0:
            assumptions["positive"] = True
        if all(isinstance(value, int) for value in values):
            assumptions["integer"] = True
        return sp.Symbol(name, **assumptions)

    def decimal(self, digits: Decimal) -> sp.Number:
        """Kept as a float, by which the judge knows that the student has rounded."""
        return sp.Float(str(digits))

    def running_variable(self, written: sp.Symbol, is_whole: bool) -> sp.Symbol:
        """The variable of a sum or an integral: as written or, for calculus, a new symbol."""
        return super().running_variable(written, is_whole) if self._has_calculus else written


def values_at(formulas: list[sp.Expr], points: Points) -> NDArray:
    """A row for each point and a column for each formula. nan where it has no value."""
    values = np.full((POINT_COUNT, len(formulas)), np.nan, dtype=complex)
    for column, formula in enumerate(formulas):
        names = {symbol: plain_name(symbol.name) for symbol in formula.free_symbols}
        digits = _DIGITS_WITH_INTEGRAL if formula.has(sp.Integral) else _DIGITS
        # What cannot be evaluated at one point is not tried at the rest, since failing is slow.
        with mp.workdps(digits), suppress(ValueError):
            for row in range(POINT_COUNT):
                point = {
                    symbol: points[name][row] if name in points else CONSTANTS[name]
                    for symbol, name in names.items()
                }
                with suppress(TypeError, ArithmeticError):
                    values[row, column] = complex(_AnswerValues.at(point)(formula))
    return values


class _AnswerValues(PointValues):
    def indices(self, low: Any, high: Any) -> range:
        """A sum up to N/2 ends at the whole part of that."""
        return range(int(low), int(high) + 1)
