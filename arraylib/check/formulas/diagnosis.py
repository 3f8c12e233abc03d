"""Find what is wrong with a formula, by looking for one small change that makes it right."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

Agree = Callable[[NDArray, NDArray], bool]
Points = Mapping[str, NDArray]
Path = tuple[int, ...]
Edit = Callable[[sp.Basic, list[Any], Any], Any]  # from a node, its arguments' values and its own
Slip = tuple[str, str]  # the hint, and where to look

_MOST_PARTS = 150
_FUNCTIONS: dict[str, Callable] = {
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "exp", "log", "sinh", "cosh")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "Abs": np.abs},
    **{"conjugate": np.conj, "re": np.real, "im": np.imag, "sinc": lambda x: np.sinc(x / np.pi)},
    **{"Add": lambda *terms: sum(terms), "Mul": lambda *factors: np.prod(factors, axis=0)},
    "Pow": np.power,
}
_EXCHANGED = {"sin": "cos", "cos": "sin", "asin": "acos", "acos": "asin", "tan": "sin"}
_SHOWN = {
    "alpha": "α", "beta": "β", "epsilon": "ε", "zeta": "ζ", "theta": "θ", "lam": "λ", "mu": "μ",
    "phi": "φ", "psi": "ψ", "omega": "ω", "ell": "ℓ", "thetas": "θs", "psi1": "ψ₁",
}  # fmt: skip
_CONSTANTS = {
    "2": 2, "4": 4, "π": np.pi, "2π": 2 * np.pi, "4π": 4 * np.pi, "j": 1j, "2j": 2j, "√2": 2**0.5,
    "180/π": 180 / np.pi,
}  # fmt: skip


def shown(name: str) -> str:
    return _SHOWN.get(name, name)


def constant_factor(given: NDArray, expected: NDArray, agree: Agree) -> str | None:
    """The factor, in words, by which two sets of values differ. None if it is not constant."""
    largest = np.nan_to_num(np.abs(expected)).argmax()
    if given.shape != expected.shape or not given.flat[largest]:
        return None
    ratio = expected.flat[largest] / given.flat[largest]
    if not ratio or not agree(given * ratio, expected):
        return None
    for name, value in _CONSTANTS.items():
        if np.isclose([ratio, -ratio, 1 / ratio, -1 / ratio], value, rtol=5e-3).any():
            return f"a constant factor of {name}"
    return "a constant factor"


def diagnose(
    formula: sp.Expr, expected: NDArray, points: Points, name_of: Callable, agree: Agree
) -> Slip | None:
    """`points` has each symbol's values, and `name_of` gives a symbol's name there."""

    def value(at: Points = points, edits: Mapping[Path, Edit] | None = None) -> NDArray:
        return _value(formula, (), lambda symbol: at[name_of(symbol)], edits or {}) + 0 * expected

    parts = list(itertools.islice(_parts(formula, ()), _MOST_PARTS))
    used = sorted({name_of(symbol) for symbol in formula.free_symbols} - {"j", "pi", "e"})
    with suppress(KeyError, TypeError, ValueError):  # a function that numpy lacks
        given = value()
        mends = [(slip, value(at)) for slip, at in _other_points(points, used)]
        mends += [(slip, value(edits=edits)) for slip, edits in _edits(parts, name_of)]
        for slip, mended in mends:
            if agree(mended, expected):
                return slip
        found = _wrong_factor(given, expected, points, agree)
        if found := found or _wrong_term(parts, value, expected, agree):
            return found
        if agree(given + (expected - given)[0], expected):
            return "Is a constant term missing, or one too many? The rest is right.", ""
        for (hint, where), mended in mends:
            if constant_factor(mended, expected, agree):
                return f"{hint} A constant factor or the sign is wrong too.", where
    return None


def _value(node: Any, path: Path, look_up: Callable, edits: Mapping[Path, Edit]) -> Any:
    arguments: list[Any] = []
    if node.is_Atom:
        result = look_up(node) if node.is_Symbol else complex(node)
    else:
        values = [_value(part, (*path, k), look_up, edits) for k, part in enumerate(node.args)]
        arguments = list(np.broadcast_arrays(*values))
        result = _FUNCTIONS[type(node).__name__](*arguments) + 0j
    return edits[path](node, arguments, result) if path in edits else result


def _parts(node: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    yield path, node
    for k, part in enumerate(node.args):
        yield from _parts(part, (*path, k))


def _other_points(points: Points, used: Sequence[str]) -> Iterator[tuple[Slip, Points]]:
    """A symbol that is misused in the same way throughout."""
    for name in used:
        values, symbol = points[name], shown(name)
        changes: dict[str, tuple[NDArray, ...]] = {}
        if name in ("N", "n", "m"):
            changes[f"Is {symbol} out by one? Count the elements or terms again."] = (
                values + 1,
                values - 1,
            )
        if name.startswith(("theta", "phi")):
            hint = f"Are sin {symbol} and cos {symbol} exchanged? See from where it is measured."
            changes[hint] = (np.pi / 2 - values,)
        changes[f"Has {symbol} the wrong sign throughout?"] = (-values,)
        changes[f"Is {symbol} doubled or halved throughout?"] = (2 * values, values / 2)
        changes[f"Is a 2π lost or added beside {symbol}?"] = (
            2 * np.pi * values,
            values / (2 * np.pi),
        )
        changes[f"Is {symbol} on the wrong side of a fraction? a/b*c is not a/(b*c)."] = (
            1 / values,
        )
        for hint, others in changes.items():
            yield from (((hint, ""), {**points, name: other}) for other in others)
    for first, second in itertools.permutations(sorted(points), 2):
        if first in used:
            exchanged = {**points, first: points[second], second: points[first]}
            yield (f"Have you written {shown(first)} where {shown(second)} belongs?", ""), exchanged


def _edits(parts: list[tuple[Path, Any]], name_of: Callable) -> Iterator[tuple[Slip, dict]]:
    """Each change to one part of the formula, to every copy of that part, or to all of its kind."""
    groups: dict[tuple[str, int, Any], list[Path]] = {}
    changes: dict[tuple[str, int], Edit] = {}
    for path, node in parts:
        for number, (hint, edit) in enumerate(_changes(node, name_of)):
            changes[hint, number] = edit
            yield (hint, _look_at(node)), {path: edit}
            for kind in (node, None):
                groups.setdefault((hint, number, kind), []).append(path)
    for (hint, number, node), paths in groups.items():
        if len(paths) > 1:
            where = "" if node is None else _look_at(node)
            yield (hint, where), dict.fromkeys(paths, changes[hint, number])


def _look_at(node: Any) -> str:
    return f"Look at {node}." if node.is_Function else ""


def _changes(node: Any, name_of: Callable) -> Iterator[tuple[str, Edit]]:
    def inside(factor: complex) -> Edit:
        return lambda node, arguments, _: _FUNCTIONS[type(node).__name__](factor * arguments[0])

    def shifted(step: int) -> Edit:
        return lambda _, __, value: value + step

    def raised(step: float) -> Edit:
        return lambda _, arguments, __: np.power(arguments[0], arguments[1] + step)

    name = type(node).__name__
    if node.is_Function:
        yield "Is the sign wrong inside a function, or in an exponent?", inside(-1)
        for factor in (2, 0.5):
            yield "Is a factor of 2 wrong inside a function, or in an exponent?", inside(factor)
    if name == "exp":
        for imaginary in (1j, -1j):
            yield "Is a j missing from an exponent?", inside(imaginary)
    if name in _EXCHANGED:
        yield (
            "Are sine and cosine exchanged? Try a direction whose answer you know.",
            lambda node, arguments, _: _FUNCTIONS[_EXCHANGED[type(node).__name__]](arguments[0]),
        )
    if node.is_Function and name != "exp":
        yield "Is there a factor that does not belong?", lambda _, __, value: 1 + 0 * value
    if node.is_Pow:
        for step in (1, -1, 0.5, -0.5, 2, -2):
            yield "Is a power wrong, or a square root missing?", raised(step)
    if node.is_Symbol and name_of(node) in ("N", "n", "m"):
        for step in (1, -1):
            yield f"Is one {name_of(node)} out by one? Count the elements or terms.", shifted(step)
    if node.is_Symbol or node.is_Function:
        yield "Is a square missing?", lambda _, __, value: value**2
    if node.is_Add:
        yield "Is a square root missing?", lambda _, __, value: np.sqrt(value)
    if node.is_Add and len(node.args) == 2:
        yield "Is there a sum where a product belongs?", lambda _, terms, __: terms[0] * terms[1]
    if node.is_Mul or node.is_Pow:
        yield "Is a fraction upside down?", lambda _, __, value: 1 / value


def _wrong_factor(given: NDArray, expected: NDArray, points: Points, agree: Agree) -> Slip | None:
    bases = {shown(name): values for name, values in points.items() if np.ptp(values.real)}
    for name in (name for name in points if name.startswith(("theta", "phi"))):
        bases |= {f"{f} {shown(name)}": _FUNCTIONS[f](points[name]) for f in ("sin", "cos")}
    for count in (1, 2):
        for names in itertools.combinations(bases, count):
            for powers in itertools.product((1, -1, 2, -2), repeat=count):
                factor = np.prod([bases[n] ** k for n, k in zip(names, powers, strict=True)], 0)
                if constant_factor(given * factor, expected, agree):
                    return f"Is a factor of {' and of '.join(names)} lost, or one too many?", ""
    return None


def _wrong_term(
    parts: list[tuple[Path, Any]], value: Callable, expected: NDArray, agree: Agree
) -> Slip | None:
    def times(factor: complex) -> Edit:
        return lambda _, __, own: factor * own

    usual: dict[str, list[complex]] = {
        "Has one term the wrong sign?": [-1],
        "Is there a term that does not belong?": [0],
        "Is the constant in front of one term wrong?": [2, 0.5, 4, 0.25, 3, 1.5, 2 / 3, 1j, -1j],
    }
    for path, node in parts:
        for k, term in enumerate(node.args if node.is_Add else ()):
            for hint, factors in usual.items():
                if any(agree(value(edits={(*path, k): times(f)}), expected) for f in factors):
                    return hint, f"Look at the term {term}."
    return None
