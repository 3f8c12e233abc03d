"""The table of the language's functions: each on numbers, on symbols, and in print."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np


class _ImportedOnUse:
    """Stands for a module that is slow to import, and that a number check must not wait for."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self._module), name)


sp = _ImportedOnUse("sympy")
special = _ImportedOnUse("scipy.special")


class Function(NamedTuple):
    #: For a working: takes numbers or numpy arrays.
    on_numbers: Callable[..., Any]
    #: For a chain or an answer: takes sympy expressions.
    on_symbols: Callable[..., Any]
    #: Its sign in LaTeX, which the typesetter places. With none, it is printed by name.
    latex: str = ""


def _sympy(name: str) -> Callable[..., Any]:
    """sympy's function of that name."""
    return lambda *arguments: getattr(sp, name)(*arguments)


def for_each_entry(function: Callable[[Any], Any], value: Any) -> Any:
    """The function of a sympy scalar, or of each entry of a matrix."""
    return value.applyfunc(function) if isinstance(value, sp.MatrixBase) else function(value)


def _inert(name: str) -> Callable[[Any], Any]:
    """A namesake of a sympy function that simplifies nothing. A check needs only its numbers."""
    return lambda value: for_each_entry(sp.Function(name), value)


def without_inert(expression: Any) -> Any:
    """With sympy's own functions for their inert namesakes, as calculus and solving need."""
    for function in (sp.Abs, sp.re, sp.im, sp.conjugate):
        expression = expression.replace(sp.Function(function.__name__), function)
    return expression


def _magnitude(value: Any) -> Any:
    """Of a scalar, or the length of a vector."""
    sizes = _inert("Abs")(value)
    return sp.sqrt(sum(size**2 for size in sizes)) if isinstance(value, sp.MatrixBase) else sizes


def _logarithm(x: Any, base: Any = None) -> Any:
    return np.log(x) if base is None else np.log(x) / np.log(base)


def _round(x: Any, decimals: Any = 0) -> Any:
    """As numpy rounds: a half goes to the even neighbour."""
    scale = sp.Integer(10) ** decimals
    raised = scale * x + sp.S.Half
    nearest = sp.floor(raised)
    is_tie = sp.KroneckerDelta(nearest, raised)
    return (nearest - is_tie * sp.Mod(nearest, 2)) / scale


def _arange(*ends: Any) -> Any:
    if not all(end.is_number for end in ends):
        raise ValueError("arange takes numbers. For a range with a name in it, use Sum.")
    return sp.Matrix(np.arange(*ends, dtype=object))


def _dot(a: Any, b: Any) -> Any:
    return sum(x * y for x, y in zip(a, b, strict=True))


OF_SCALARS = {
    "sin": Function(np.sin, _sympy("sin"), r"\sin"),
    "cos": Function(np.cos, _sympy("cos"), r"\cos"),
    "tan": Function(np.tan, _sympy("tan"), r"\tan"),
    "cot": Function(lambda x: 1 / np.tan(x), _sympy("cot"), r"\cot"),
    "asin": Function(np.arcsin, _sympy("asin"), r"\arcsin"),
    "acos": Function(np.arccos, _sympy("acos"), r"\arccos"),
    "atan": Function(np.arctan, _sympy("atan"), r"\arctan"),
    "atan2": Function(np.arctan2, _sympy("atan2")),
    "sinh": Function(np.sinh, _sympy("sinh"), r"\sinh"),
    "cosh": Function(np.cosh, _sympy("cosh"), r"\cosh"),
    "tanh": Function(np.tanh, _sympy("tanh")),
    "acosh": Function(np.arccosh, _sympy("acosh"), r"\operatorname{arcosh}"),
    # The one entry whose columns differ: numpy's is sin(πx)/(πx), and sympy's is sin(x)/x.
    "sinc": Function(np.sinc, _sympy("sinc")),
    "exp": Function(np.exp, _sympy("exp"), "e"),
    "log": Function(_logarithm, _sympy("log"), r"\ln"),
    "log10": Function(np.log10, lambda x: sp.log(x) / sp.log(10), r"\log_{10}"),
    "sqrt": Function(np.sqrt, _sympy("sqrt"), r"\sqrt"),
    "hypot": Function(np.hypot, lambda x, y: sp.sqrt(x**2 + y**2)),
    "angle": Function(np.angle, _sympy("arg")),
    "sign": Function(np.sign, _sympy("sign")),
    "floor": Function(np.floor, _sympy("floor")),
    "ceil": Function(np.ceil, _sympy("ceiling")),
    "round": Function(np.round, _round),
    "Rational": Function(lambda top, bottom=1: top / bottom, _sympy("Rational")),
    "factorial": Function(lambda n: special.gamma(np.add(n, 1)), _sympy("factorial"), "!"),
    "binomial": Function(lambda n, k: special.binom(n, k), _sympy("binomial"), r"\binom"),
    "kronecker": Function(lambda m, n: 1 * np.equal(m, n), _sympy("KroneckerDelta"), r"\delta"),
    "degrees": Function(np.degrees, _sympy("deg")),
    "radians": Function(np.radians, _sympy("rad")),
    "sind": Function(lambda angle: np.sin(np.radians(angle)), lambda x: sp.sin(sp.rad(x))),
    "cosd": Function(lambda angle: np.cos(np.radians(angle)), lambda x: sp.cos(sp.rad(x))),
    "tand": Function(lambda angle: np.tan(np.radians(angle)), lambda x: sp.tan(sp.rad(x))),
    "asind": Function(lambda x: np.degrees(np.arcsin(x)), lambda x: sp.deg(sp.asin(x))),
    "acosd": Function(lambda x: np.degrees(np.arccos(x)), lambda x: sp.deg(sp.acos(x))),
    "atand": Function(lambda x: np.degrees(np.arctan(x)), lambda x: sp.deg(sp.atan(x))),
    "atan2d": Function(
        lambda y, x: np.degrees(np.arctan2(y, x)), lambda y, x: sp.deg(sp.atan2(y, x))
    ),
    "phasor": Function(
        lambda angle: np.exp(1j * np.radians(angle)), lambda x: sp.exp(sp.I * sp.rad(x))
    ),
    "db10": Function(lambda ratio: 10 * np.log10(ratio), lambda x: 10 * sp.log(x, 10)),
    "db20": Function(lambda ratio: 20 * np.log10(ratio), lambda x: 20 * sp.log(x, 10)),
    "from_db10": Function(lambda level: 10 ** (level / 10), lambda x: 10 ** (x / 10)),
    "from_db20": Function(lambda level: 10 ** (level / 20), lambda x: 10 ** (x / 20)),
}
_OF_VECTORS_TOO = {
    "abs": Function(np.abs, _magnitude, "|"),
    "Re": Function(np.real, _inert("re"), r"\operatorname{Re}"),
    "Im": Function(np.imag, _inert("im"), r"\operatorname{Im}"),
    "conj": Function(np.conj, _inert("conjugate"), "*"),
    "dot": Function(np.dot, _dot, r"\cdot"),
    "cross": Function(np.cross, lambda a, b: a.cross(b), r"\times"),
    "transpose": Function(np.transpose, lambda a: a.T, r"\mathsf T"),
    "adjoint": Function(lambda a: np.conj(a).T, lambda a: _inert("conjugate")(a.T), r"\mathsf H"),
    "array": Function(np.array, _sympy("Matrix")),
    "arange": Function(np.arange, _arange),
    "sum": Function(np.sum, sum),
    "mean": Function(np.mean, lambda entries: sum(entries) / len(entries)),
}
FUNCTIONS = OF_SCALARS | _OF_VECTORS_TOO

# These act on a formula and not on its value, so the evaluator does them. Each has its LaTeX sign.
OVER_A_RANGE = {"Sum": r"\sum", "Product": r"\prod", "Integral": r"\int", "between": "]"}
DERIVATIVES = {"diff": "d", "partial": r"\partial"}
NABLA = {
    "grad": r"\nabla",
    "div": r"\nabla\cdot",
    "curl": r"\nabla\times",
    "laplacian": r"\nabla^2",
}
CALCULUS = OVER_A_RANGE | DERIVATIVES | NABLA | {"limit": r"\lim", "volume_integral": r"\int"}

#: numpy's and sympy's spellings, each with its name in the table.
OTHER_SPELLINGS = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "cosh")},
    **{"Abs": "abs", "conjugate": "conj", "real": "Re", "re": "Re", "imag": "Im", "im": "Im"},
    **{"arg": "angle", "ceiling": "ceil", "ln": "log", "KroneckerDelta": "kronecker"},
}

#: The signs of all that have one. A chain may give any other name a meaning of its own.
NOTATION = {name: entry.latex for name, entry in FUNCTIONS.items() if entry.latex} | CALCULUS

UNIT_VECTORS = ("x_hat", "y_hat", "z_hat", "r_hat", "theta_hat", "phi_hat")


def table_name(name: str) -> str:
    """The name under which the table has this function, however it is spelled. Else empty."""
    name = OTHER_SPELLINGS.get(name, name)
    return name if name in FUNCTIONS or name in CALCULUS else ""
