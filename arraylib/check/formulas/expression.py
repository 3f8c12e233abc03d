"""Questions whose answer is a formula.

Two formulas count as equal when they agree at a dozen scattered points, with symbols matched by
name. So any equivalent form passes, and the key holds values only, not the formula.
"""

import functools
import hashlib
import itertools
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from sympy.core.function import AppliedUndef
from sympy.parsing import sympy_parser

from arraylib.check.formulas import diagnosis
from arraylib.check.keys import Key, pack_rounded, unpack
from arraylib.check.verdict import CORRECT, BadQuestion, Verdict, WrongForm, wrong

Range = tuple[float, float] | range

_POINTS = 12
_QUADRATURE_POINTS = 64
_TOLERANCE = 1e-5
_TOLERANCE_WITH_DECIMALS = 5e-3  # someone who types 0.886 has rounded
_DEFAULT_RANGES: dict[str, Range] = {
    "theta": (0.1, 3.0),
    "phi": (0.1, 6.2),
    "psi": (-6.0, 6.0),
    "alpha": (-3.0, 3.0),
    "N": range(2, 14),
    "n": range(1, 7),
    "m": range(1, 7),
}
_OTHER_RANGE = (0.3, 3.0)
_SPELLINGS = {"lambda": "lam", "lamda": "lam", "l": "ell", "varphi": "phi", "varepsilon": "epsilon"}
_GREEK = {
    "α": "alpha", "β": "beta", "ε": "epsilon", "ζ": "zeta", "θ": "theta", "λ": "lam", "μ": "mu",
    "π": "pi", "φ": "phi", "ψ": "psi", "ω": "omega", "ℓ": "ell", "δ": "delta",
}  # fmt: skip
_CONSTANTS = {"j": sp.I, "pi": sp.pi, "e": sp.E}
_FUNCTION_SPELLINGS = {"abs": sp.Abs, "arccos": sp.acos, "arcsin": sp.asin, "arctan": sp.atan}


def make_key(
    expected: Any,
    ranges: Mapping[str, Range],
    related: Mapping[str, str],
    magnitude: bool,
    mistakes: Mapping[str, Any],
) -> Key:
    try:
        formula = as_formulas(expected)
        listed = {hint: as_formulas(slip) for hint, slip in mistakes.items()}
        derived = {_plain(name): as_formulas(value) for name, value in related.items()}
    except WrongForm as error:
        raise BadQuestion(f"The expected formula, a mistake or a relation: {error}") from None
    spans = {_plain(name): span for name, span in ranges.items()}
    used = _names(formula).union(*map(_names, [*listed.values(), *derived.values()]))
    points = {
        name: _scatter(name, spans.get(name, _DEFAULT_RANGES.get(name, _OTHER_RANGE)))
        for name in sorted((used | set(spans)) - set(derived) - (set(_CONSTANTS) - set(spans)))
    }
    for name, relation in derived.items():
        points[name] = [float(f"{x:.12g}") for x in _evaluate(relation, points)[:, 0].real]
    values = _evaluate(formula, points)
    if not np.isfinite(values).all():
        raise BadQuestion("The expected formula is not finite everywhere: narrow its ranges=.")
    return {
        "points": points,
        "expected": pack_rounded(values),
        "magnitude": magnitude,
        "uses": sorted(_names(formula) - set(_CONSTANTS)),
        "mistakes": [[hint, pack_rounded(_evaluate(f, points))] for hint, f in listed.items()],
    }


def judge(answer: Any, key: Key) -> Verdict:
    formula = as_formulas(answer)
    if fault := check_form(formula, unpack(key["expected"]).shape[1]):
        return fault
    if others := strangers(formula, key):
        hint = "Write the answer with only the symbols that the question names."
        return wrong(hint, f"Yours also has {', '.join(sorted(others))}.")
    return compare(formula, key)


def check_form(formula: list[sp.Expr], count: int) -> Verdict | None:
    if len(formula) != count:
        listed = f"Give a list of {count} formulas, with a 0 for a component that vanishes."
        return wrong("Give one formula." if count == 1 else listed)
    if any(part.has(sp.Sum, sp.Integral, sp.Derivative, sp.Limit, sp.Product) for part in formula):
        return wrong("Carry out the sum, integral, derivative or limit: give a closed form.")
    return None


def strangers(formula: list[sp.Expr], key: Key) -> set[str]:
    calls = {str(call.func) for part in formula for call in part.atoms(AppliedUndef)}
    return _names(formula) - set(key["points"]) - set(_CONSTANTS) | calls


def compare(formula: list[sp.Expr], key: Key) -> Verdict:
    given, expected = _evaluate(formula, key["points"]), unpack(key["expected"])
    rounded = any(part.has(sp.Float) for part in formula)
    tolerance = _TOLERANCE_WITH_DECIMALS if rounded else _TOLERANCE

    def agree(values: NDArray, target: NDArray) -> bool:
        if key["magnitude"]:
            values, target = np.abs(values), np.abs(target)
        floor = tolerance * 1e-3 * np.abs(target).max()
        return values.shape == target.shape and np.allclose(values, target, tolerance, floor)

    if agree(given, expected):
        return CORRECT
    for hint, values in key["mistakes"]:
        if agree(given, unpack(values)):
            return wrong(hint)
    if not given.any():
        return wrong("Your answer is 0. Did a derivative miss its variable, or a vector its axes?")
    if not _names(formula):
        return wrong(
            "Your answer holds no symbol. If you have given a symbol's name a number, import the "
            "symbol again."
        )
    return wrong(*_diagnosis(formula, given, expected, key, agree))


def _diagnosis(
    formula: list[sp.Expr], given: NDArray, expected: NDArray, key: Key, agree: diagnosis.Agree
) -> diagnosis.Slip:
    if agree(-given, expected):
        return "The form is right, but not the overall sign.", ""
    if agree(given.conj(), expected):
        return "That is the complex conjugate: check the sign of each j.", ""
    if factor := diagnosis.constant_factor(given, expected, agree):
        return f"The form is right, but it is out by {factor}.", ""
    for hint, values in key["mistakes"]:
        if diagnosis.constant_factor(given, unpack(values), agree):
            return hint, "Check the sign and any constant factor as well."
    if len(formula) > 1:
        return _diagnosis_of_components(formula, given, expected, key, agree)
    points = {name: np.array(values, dtype=complex) for name, values in key["points"].items()}
    points = {name: np.full(_POINTS, complex(x)) for name, x in _CONSTANTS.items()} | points
    if slip := diagnosis.diagnose(
        formula[0], expected[:, 0], points, lambda symbol: _plain(symbol.name), agree
    ):
        return slip
    if agree(np.abs(given), np.abs(expected)):
        return "The magnitude is right, but not the phase or the sign. Where is your origin?", ""
    if agree(given, np.abs(expected) ** 2):
        return "That is the power, the squared magnitude. The field is asked for.", ""
    # With another of the key's symbols in it, the answer may be written in a related form.
    uses, names = set(key.get("uses", ())), _names(formula) - set(_CONSTANTS)
    if names < uses:
        lacking = " and ".join(map(diagnosis.shown, sorted(uses - names)))
        return f"Your formula does not depend on {lacking}, and it should. Where was that lost?", ""
    return "That is a different function. Try it on a special case whose value you know.", ""


def _diagnosis_of_components(
    formula: list[sp.Expr], given: NDArray, expected: NDArray, key: Key, agree: diagnosis.Agree
) -> diagnosis.Slip:
    places = range(len(formula))
    if len(formula) <= 3 and any(
        agree(given[:, order], expected) for order in map(list, itertools.permutations(places))
    ):
        return "The components are right, but not in the order that the question asks for.", ""
    right = [k for k in places if agree(given[:, k], expected[:, k])]
    first = next((k for k in places if k not in right), 0)
    hint, where = "It should not vanish.", ""
    if not expected[:, first].any():
        hint = "Is there any such component at all?"
    elif given[:, first].any():
        alone = key | {"mistakes": [], "uses": []}
        hint, where = _diagnosis(
            [formula[first]], given[:, [first]], expected[:, [first]], alone, agree
        )
    numbers = " and ".join(str(k + 1) for k in right)
    so_far = f"Right so far: component{'s' * (len(right) > 1)} {numbers}." * bool(right)
    return f"Component {first + 1} is wrong. {hint}", f"{where} {so_far}".strip()


def as_text(line: str | sp.Expr) -> str:
    """A formula as `parse` reads it."""
    if isinstance(line, str):
        return line
    return str(line.xreplace({s: sp.Symbol(_plain(s.name)) for s in line.atoms(sp.Symbol)}))


def as_formulas(value: Any) -> list[sp.Expr]:
    """The components of an answer: one for a scalar, several for a vector."""
    if isinstance(value, str):
        value = parse(value)
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple | sp.MatrixBase | sp.Tuple | sp.FiniteSet | sp.NDimArray):
        return [formula for part in value for formula in as_formulas(part)]
    if isinstance(value, sp.Equality):
        value = value.rhs
    try:
        formula = sp.sympify(value, strict=True)
    except sp.SympifyError:
        formula = None
    if not isinstance(formula, sp.Expr):
        raise WrongForm("The answer should be a sympy expression, such as sp.sin(theta) / 2.")
    return [formula]


def parse(text: str, functions: Mapping[str, Any] | None = None) -> Any:
    """Read a formula in which every name that is not called is a symbol, even N, beta or zeta."""
    text = re.sub(r"\blambda\b", "lam", text).replace("−", "-")
    text = re.sub(r"\b(sp|np)\.", "", text)
    names = {name: sp.Symbol(name) for name in re.findall(r"\b[^\W\d]\w*\b(?!\s*\()", text)}
    known = _FUNCTION_SPELLINGS | {"I": sp.I}
    rules = (*sympy_parser.standard_transformations, sympy_parser.convert_xor)
    try:
        return sympy_parser.parse_expr(text, {**names, **known, **(functions or {})}, rules)
    except Exception:
        raise WrongForm("That text is not a formula. Write every product with a *.") from None


def _plain(name: str) -> str:
    """One spelling for θ_s, \\theta_{s} and theta_s."""
    name = "".join(_GREEK.get(letter, letter) for letter in name if letter not in "\\{}_")
    return _SPELLINGS.get(name, name)


def _names(formulas: list[sp.Expr]) -> set[str]:
    return {_plain(symbol.name) for formula in formulas for symbol in formula.free_symbols}


def _scatter(name: str, span: Range) -> list[float]:
    """One value from each twelfth of the range, in an order that depends on the name alone."""
    draws = hashlib.shake_256(name.encode()).digest(2 * _POINTS)
    order = sorted(range(_POINTS), key=lambda k: draws[_POINTS + k])
    fractions = [(k + (draws[k] + 0.5) / 256) / _POINTS for k in order]
    if isinstance(span, range):
        return [span[int(fraction * len(span))] for fraction in fractions]
    low, high = span
    return [float(f"{low + fraction * (high - low):.6g}") for fraction in fractions]


def _evaluate(formulas: list[sp.Expr], points: Mapping[str, list[float]]) -> NDArray:
    """Values with a row for each point and a column for each component."""
    values = np.empty((_POINTS, len(formulas)), dtype=complex)
    for column, formula in enumerate(formulas):
        symbols = {symbol: _plain(symbol.name) for symbol in formula.free_symbols}
        for row in range(_POINTS):
            here = frozenset(
                (symbol, _precise(points[name][row]) if name in points else _CONSTANTS[name])
                for symbol, name in symbols.items()
            )
            values[row, column] = _value_or_nan(formula, here)
    return values


@functools.lru_cache(maxsize=4096)  # A chain is checked again after each line that is added.
def _value_or_nan(formula: sp.Expr, here: frozenset[tuple[sp.Symbol, sp.Expr]]) -> complex:
    try:
        return _value(formula, dict(here))
    except (TypeError, ValueError, ArithmeticError):
        return complex(np.nan)  # undefined at this point: nan agrees with nothing


def _value(formula: sp.Expr, here: dict[sp.Symbol, sp.Expr]) -> complex:
    # sympy's own sums come as a Piecewise, whose condition exp(jψ) = 1 it cannot decide.
    truths = {}
    for condition in formula.atoms(sp.Equality, sp.Unequality):
        sides_equal = abs(_value(condition.lhs - condition.rhs, here)) < 1e-15
        truths[condition] = sp.S(sides_equal == isinstance(condition, sp.Equality))
    if formula.has(sp.Sum, sp.Integral):
        return _with_sums_and_integrals(formula.subs(here))
    return complex(formula.xreplace(here | truths).evalf(20))


def _with_sums_and_integrals(formula: sp.Expr) -> complex:
    """By adding up terms, and by quadrature: sympy's own search for a closed form may not end."""

    def carried_out(part: sp.Expr) -> sp.Expr:
        ((variable, low, high),) = part.limits
        # Given the name "numpy", sympy imports every subpackage, which slows each grading.
        term = sp.lambdify(variable, part.function, [np])
        if isinstance(part, sp.Sum):
            if high - low > _QUADRATURE_POINTS**2:
                raise ValueError("too many terms")
            at = np.arange(int(low), int(high) + 1)
            return sp.sympify(complex(np.sum(term(at + 0j) + 0 * at)))
        nodes, weights = np.polynomial.legendre.leggauss(_QUADRATURE_POINTS)
        middle, half = complex(high + low) / 2, complex(high - low) / 2
        return sp.sympify(complex(half * np.sum(weights * term(middle + half * nodes))))

    return complex(
        formula.replace(lambda part: isinstance(part, sp.Sum | sp.Integral), carried_out)
    )


@functools.lru_cache(maxsize=1024, typed=True)
def _precise(value: float) -> sp.Number:
    return sp.Integer(value) if isinstance(value, int) else sp.Float(repr(value), 30)
