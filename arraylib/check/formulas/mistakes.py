"""Find what is wrong with a formula, by looking for one small change that makes it right."""

import itertools
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from arraylib.check.formulas.answers import CONSTANTS, plain_name, variables
from arraylib.symbolic.equality import ROUNDED_ANSWER
from arraylib.symbolic.language.functions import FUNCTIONS, table_name
from arraylib.symbolic.language.paper import GREEK

Agree = Callable[[NDArray, NDArray], bool]
Points = Mapping[str, NDArray]
Path = tuple[int, ...]  # to a part: which argument to take at each level. () is the whole formula.
# What replaces a part, as numpy code. There `part` is its value, which is f(x) or f(x, y).
Edit = str
Hint = tuple[str, str]  # the likely mistake, and where to look

_MOST_PARTS = 150  # Each is changed in a dozen ways, so more would keep the student waiting.
_MOST_FACTORS = 7  # Every choice among the factors of a product is tried below its line.
_COUNTS, _ANGLES = ("N", "n", "m"), ("theta", "phi")
# By the name of sympy's class, where the language's table has no such entry, or numpy's differs.
_OPERATIONS: dict[str, Callable] = {
    "Add": lambda *terms: sum(terms),
    "Mul": lambda *factors: np.prod(factors, axis=0),
    "Pow": np.power,
    "sinc": lambda x: np.sinc(x / np.pi),
}
_EXCHANGED = {"sin": "cos", "cos": "sin", "asin": "arccos", "acos": "arcsin", "tan": "sin"}
_SHOWN = {name: letter for letter, name in GREEK.items()} | {"thetas": "θs", "psi1": "ψ₁"}
_USUAL_FACTORS = {
    "2": 2, "4": 4, "π": np.pi, "2π": 2 * np.pi, "4π": 4 * np.pi, "j": 1j, "2j": 2j, "√2": 2**0.5,
    "180/π": 180 / np.pi,
}  # fmt: skip


def shown(name: str) -> str:
    """A symbol's plain name as a hint prints it: θ for theta."""
    return _SHOWN.get(name, name)


def constant_factor(given: NDArray, expected: NDArray, agree: Agree) -> str | None:
    """The factor, in words, by which two sets of values differ. None if it is not constant."""
    largest = np.nan_to_num(np.abs(expected)).argmax()
    if given.shape != expected.shape or not given.flat[largest]:
        return None
    ratio = expected.flat[largest] / given.flat[largest]
    if not ratio or not agree(given * ratio, expected):
        return None
    either_way = [ratio, -ratio, 1 / ratio, -1 / ratio]
    for name, value in _USUAL_FACTORS.items():
        if np.isclose(either_way, value, rtol=ROUNDED_ANSWER.of_each_target).any():
            return f"a constant factor of {name}"
    return "a constant factor"


def usual_factor(given: NDArray, expected: NDArray, agree: Agree) -> bool:
    """Whether the values differ only by their sign, or by a factor such as 2, π or j."""
    named = constant_factor(given, expected, agree) not in (None, "a constant factor")
    return named or agree(-given, expected)


def find_mistake(
    formula: sp.Expr,
    expected: NDArray,
    key_points: Mapping[str, list[float]],
    agree: Agree,
    with_factor: bool = False,
) -> Hint | None:
    """The first usual mistake whose undoing gives the expected values. None if there is none.

    `with_factor` allows a wrong sign or a usual factor as a second mistake.
    """
    points = {name: np.full(expected.size, complex(value)) for name, value in CONSTANTS.items()}
    points |= {name: np.array(values, dtype=complex) for name, values in key_points.items()}

    def value(at: Points = points, edits: Mapping[Path, Edit] | None = None) -> NDArray:
        return np.broadcast_to(_value(formula, (), at, edits or {}), expected.shape)

    parts = list(itertools.islice(_parts(formula, path=()), _MOST_PARTS))
    used = sorted(variables([formula]))
    with suppress(KeyError, TypeError, ValueError):  # a function that numpy lacks
        tries = itertools.chain(
            ((hint, value(edits=edits)) for hint, edits in _lost_brackets(parts)),
            ((hint, value(at)) for hint, at in _other_points(points, used)),
            ((hint, value(edits=edits)) for hint, edits in _edits(parts)),
            ((hint, value(edits=edits)) for hint, edits in _other_terms(parts)),
            # Last, since doubling any symbol of a product does the same as doubling the product.
            ((hint, value(at)) for hint, at in _scaled_points(points, used)),
        )
        for (cause, where), corrected in tries:
            if agree(corrected, expected):
                return cause, where
            if with_factor and usual_factor(corrected, expected, agree):
                return f"{cause} A constant factor or the sign is wrong too.", where
    return None


def _value(node: Any, path: Path, points: Points, edits: Mapping[Path, Edit]) -> Any:
    """The values of the part at `path`, with the edits made in it.

    It is in numpy, and so rougher than the judge's, because hundreds of edits are tried.
    """
    name = type(node).__name__
    operation, arguments = None, []  # An atom has neither.
    if node.is_Atom:
        result = points[plain_name(node.name)] if node.is_Symbol else _as_complex(node)
    else:
        values = [_value(part, (*path, k), points, edits) for k, part in enumerate(node.args)]
        arguments = list(np.broadcast_arrays(*values))
        operation = _OPERATIONS.get(name) or FUNCTIONS[table_name(name)].on_numbers
        result = operation(*arguments) + 0j
    if path not in edits:
        return result
    names = dict(zip("xy", arguments, strict=False), part=result, f=operation)
    return eval(_compiled(edits[path], "<edit>", "eval"), {"np": np}, names)


_as_complex = cache(complex)  # sympy takes long to turn even 2 into a float
_compiled = cache(compile)


def _parts(node: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    """The node and everything in it, each with its path."""
    yield path, node
    for k, part in enumerate(node.args):
        yield from _parts(part, (*path, k))


def _other_points(points: Points, used: Sequence[str]) -> Iterator[tuple[Hint, Points]]:
    """Mistakes made with one symbol throughout, each with the points that would undo it."""
    for name in used:
        x, symbol = points[name], shown(name)
        changes: dict[str, list[NDArray]] = {}
        if name in _COUNTS:
            changes[f"Is {symbol} out by one? Count the elements or terms again."] = [x + 1, x - 1]
        if name.startswith(_ANGLES):
            hint = f"Are sin {symbol} and cos {symbol} exchanged? See from where it is measured."
            changes[hint] = [np.pi / 2 - x]
        changes |= {
            f"Is a 2π lost or added beside {symbol}?": [2 * np.pi * x, x / (2 * np.pi)],
            f"Is {symbol} on the wrong side of a fraction? a/b*c is not a/(b*c).": [1 / x],
        }
        for hint, others in changes.items():
            for other in others:
                yield (hint, ""), {**points, name: other}
    for first, second in itertools.permutations(sorted(points), 2):
        if first in used:
            exchanged = {**points, first: points[second], second: points[first]}
            yield (f"Have you written {shown(first)} where {shown(second)} belongs?", ""), exchanged


def _scaled_points(points: Points, used: Sequence[str]) -> Iterator[tuple[Hint, Points]]:
    """A symbol negated, doubled or halved wherever it stands, with the points that undo that."""
    for name in used:
        x, symbol = points[name], shown(name)
        yield (f"Has {symbol} the wrong sign throughout?", ""), {**points, name: -x}
        for other in (2 * x, x / 2):
            yield (f"Is {symbol} doubled or halved throughout?", ""), {**points, name: other}


def _lost_brackets(parts: list[tuple[Path, Any]]) -> Iterator[tuple[Hint, dict]]:
    """For each fraction, each choice of factors above its line that may belong below it."""
    hint = "Are the brackets round a denominator missing? a/b*c is not a/(b*c)."
    for path, node in parts:
        if not node.is_Mul or sp.denom(node) == 1:
            continue
        above = [k for k, x in enumerate(node.args) if not x.is_number or x in (sp.pi, sp.I)]
        above = [k for k in above if sp.denom(node.args[k]) == 1][:_MOST_FACTORS]
        for count in range(1, len(above) + 1):
            for chosen in itertools.combinations(above, count):
                yield (hint, ""), {(*path, k): "1/part" for k in chosen}


def _edits(parts: list[tuple[Path, Any]]) -> Iterator[tuple[Hint, dict]]:
    """Each change to one part of the formula, to every copy of that part, or to all of its kind."""
    groups: dict[tuple[str, int, Any], dict[Path, Edit]] = {}
    for path, node in parts:
        for number, (hint, edit) in enumerate(_changes(node)):  # A hint may have several edits.
            yield (hint, _look_at(node)), {path: edit}
            for kind in (node, None):  # with the copies of this part, and with all of its kind
                groups.setdefault((hint, number, kind), {})[path] = edit
    for (hint, _, node), edits in groups.items():
        if len(edits) > 1:
            yield (hint, "" if node is None else _look_at(node)), edits


def _look_at(node: Any) -> str:
    return f"Look at {node}." if node.is_Function else ""


def _changes(node: Any) -> Iterator[tuple[str, Edit]]:
    """The usual mistakes in such a part, each with the edit that would undo it."""
    name = type(node).__name__
    if node.is_Function:
        yield "Is the sign wrong inside a function, or in an exponent?", "f(-1*x)"
        for edit in ("f(2*x)", "f(0.5*x)"):
            yield "Is a factor of 2 wrong inside a function, or in an exponent?", edit
    if name == "exp":
        for edit in ("f(1j*x)", "f(-1j*x)"):
            yield "Is a j missing from an exponent?", edit
    if name in _EXCHANGED:
        hint = "Are sine and cosine exchanged? Try a direction whose answer you know."
        yield hint, f"np.{_EXCHANGED[name]}(x)"
    if node.is_Function and name != "exp":
        yield "Is there a factor that does not belong?", "1 + 0*part"  # 1 at every point
    if node.is_Pow:
        for step in (1, -1, 0.5, -0.5, 2, -2):
            yield "Is a power wrong, or a square root missing?", f"np.power(x, y + {step})"
    if node.is_Symbol and plain_name(node.name) in _COUNTS:
        for step in (1, -1):
            hint = f"Is one {plain_name(node.name)} out by one? Count the elements or terms."
            yield hint, f"part + {step}"
    if node.is_Symbol or node.is_Function:
        yield "Is a square missing?", "part**2"
    if node.is_Add:
        yield "Is a square root missing?", "np.sqrt(part)"
    if node.is_Add and len(node.args) == 2:
        yield "Is there a sum where a product belongs?", "x*y"
    if node.is_Pow or (node.is_Mul and sp.denom(node) != 1):
        yield "Is a fraction upside down?", "1/part"


def wrong_factor(
    given: NDArray,
    expected: NDArray,
    key_points: Mapping[str, list[float]],
    needed: Collection[str],
    agree: Agree,
) -> Hint | None:
    """The hint if it is out by one or two varying symbols, sines or cosines, squared at most."""
    # Those that the answer needs come first: a lost λ is also a β too many.
    order = sorted(key_points, key=lambda name: name not in needed)
    points = {name: np.array(key_points[name], dtype=complex) for name in order}
    bases = {shown(name): values for name, values in points.items() if np.ptp(values.real)}
    for name, values in points.items():
        if name.startswith(_ANGLES):
            bases |= {f"sin {shown(name)}": np.sin(values), f"cos {shown(name)}": np.cos(values)}
    for count in (1, 2):
        for names in itertools.combinations(bases, count):
            for powers in itertools.product((1, -1, 2, -2), repeat=count):
                factors = [bases[name] ** k for name, k in zip(names, powers, strict=True)]
                if constant_factor(given * np.prod(factors, axis=0), expected, agree):
                    fault = "lost, or one too many"
                    if all(abs(power) == 2 for power in powers):
                        fault = "on the wrong side of a fraction, or its power wrong"
                    return f"Is a factor of {' and of '.join(names)} {fault}?", ""
    return None


def _other_terms(parts: list[tuple[Path, Any]]) -> Iterator[tuple[Hint, dict]]:
    """Each term of a sum times a usual constant, with the commonest slips first."""
    usual: dict[str, list[complex]] = {
        "Has one term the wrong sign?": [-1],
        "Is there a term that does not belong?": [0],
        "Is the constant in front of one term wrong?": [2, 0.5, 4, 0.25, 3, 1.5, 2 / 3, 1j, -1j],
    }
    terms = [
        ((*path, k), term)
        for path, node in parts
        if node.is_Add
        for k, term in enumerate(node.args)
    ]
    for hint, factors in usual.items():
        for (path, term), factor in itertools.product(terms, factors):
            yield (hint, f"Look at the term {term}."), {path: f"{factor}*part"}
