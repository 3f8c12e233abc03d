"""What the names in a formula stand for. An answer and a working each adapt a chain's rules."""

from collections.abc import Callable
from decimal import Decimal
from numbers import Real
from typing import Any

import sympy as sp

from .. import symbols
from ..calculus import SPHERICAL, SPHERICAL_AXES, Coordinates, to_spherical
from ..shared_parts import free_symbols
from .arbitrary import arbitrary, entries

_COURSE = {name: value for name, value in vars(symbols).items() if isinstance(value, sp.Symbol)}
_COURSE |= {"I_0": symbols.I0}
_CONSTANTS = {"j": sp.I, "pi": sp.pi, "oo": sp.oo, "deg": sp.pi / 180}
_UNIT_VECTORS = {
    **{axis: sp.eye(3)[:, index] for index, axis in enumerate("xyz")},
    **dict(zip(("r", "theta", "phi"), SPHERICAL_AXES, strict=True)),
}


def is_vector(value: Any) -> bool:
    return isinstance(value, sp.MatrixBase) and value.cols == 1


class Scope:
    """Names, with the ranges and the premises that their values must respect."""

    ADVICE_ON_VECTORS = 'Declare a vector as A="vector", and use dot or cross.'
    ADVICE_ON_COORDINATES = "Pass coordinates=SPHERICAL for (r, theta, phi)."
    ADVICE_ON_FUNCTIONS = 'Or define it with :=, or declare it as a "function" or "sequence".'

    def __init__(self, coordinates: Coordinates) -> None:
        self.coordinates = coordinates
        self.declared: dict[str, Any] = {}
        self.defined: dict[str, Any] = {}
        #: Sequences and functions are apart from other names, so that R and R[n] can both be used.
        self.functions: dict[str, Callable[..., Any]] = {}
        self.stated_ranges: dict[str, tuple[float, float]] = {}
        #: What the premises gave for each unknown, which may be an expression such as cos θ.
        self.solutions: dict[sp.Expr, sp.Expr] = {}

    @property
    def ranges(self) -> dict[sp.Symbol, tuple[float, float]]:
        return {self.free(name): ends for name, ends in self.stated_ranges.items()}

    def copy(self) -> "Scope":
        """A scope that later lines can change without changing this one."""
        twin = Scope(self.coordinates)
        for name, contents in vars(self).items():
            if isinstance(contents, dict):
                setattr(twin, name, dict(contents))
        return twin

    def declare(self, name: str, kind: Any) -> None:
        """Say what a name is: a `range`, a (low, high), or a kind such as "vector"."""
        if name in _CONSTANTS or name in self.defined:
            raise ValueError(f"{name} already has a value, so it cannot be declared.")
        if isinstance(kind, range) and kind.step == 1 and kind:
            self.declare(name, "integer")
            self.stated_ranges[name] = kind[0], kind[-1]
            return
        if isinstance(kind, tuple) and len(kind) == 2 and all(isinstance(k, Real) for k in kind):
            if not -float("inf") < kind[0] < kind[1] < float("inf"):
                raise ValueError(f"{name}={kind}: a range is two finite numbers, the lower first.")
            if kind[0] < 0 and self.free(name).is_positive:
                self.declared[name] = sp.Symbol(name, real=True)
            self.stated_ranges[name] = kind
            return
        value = arbitrary(name, kind if isinstance(kind, str) else repr(kind), self.coordinates)
        is_function = not isinstance(value, sp.Basic)
        (self.functions if is_function else self.declared)[name] = value

    def free(self, name: str) -> Any:
        """What the name is while no line has defined it."""
        if name in self.declared:
            return self.declared[name]
        if name in _COURSE:
            return _COURSE[name]
        # theta_0 is an angle as theta is, and N_x a count as N is.
        like = _COURSE.get(name.partition("_")[0])
        return sp.Symbol(name, **(like.assumptions0 if like is not None else {"real": True}))

    def value(self, name: str) -> Any:
        """A definition, a constant, a unit vector, a vector's component, or else a free symbol."""
        for known in (self.defined, self.declared, _CONSTANTS):
            if name in known:
                return known[name]
        stem, _, suffix = name.rpartition("_")
        if suffix == "hat" and stem in _UNIT_VECTORS:
            return self._unit_vector(stem)
        if suffix in _UNIT_VECTORS and stem and is_vector(vector := self.value(stem)):
            return vector.dot(self._unit_vector(suffix))
        return self.free(name)

    def call(self, name: str, arguments: list[Any]) -> Any:
        """The value of the scope's own function or sequence of that name."""
        if name not in self.functions:
            raise ValueError(
                f"{name} is no function here. For a product, write {name}*(...). "
                + self.ADVICE_ON_FUNCTIONS
            )
        function = self.functions[name]
        if isinstance(function, sp.Lambda):  # A line defined it, with a vector as three numbers.
            arguments = entries(*arguments)
            if len(arguments) != len(function.variables):
                raise ValueError("a function has other arguments here than where it was defined.")
        return function(*arguments)

    def decimal(self, digits: Decimal) -> sp.Number:
        """What a number such as 0.1 stands for: exactly 1/10."""
        return sp.Rational(*digits.as_integer_ratio())

    def running_variable(self, written: sp.Symbol, is_whole: bool) -> sp.Symbol:
        """The variable of one sum or integral, which no later definition can reach."""
        kind = "integer" if is_whole else "real"
        return sp.Dummy(written.name, **{kind: True})

    def define(self, name: str, value: Any) -> None:
        """Give a name its value, in the earlier definitions that hold it too."""
        symbol = self.value(name)
        if name in self.defined or not isinstance(symbol, sp.Symbol):
            raise ValueError(f"{name} already has a value. Use = to check it, or another name.")
        if not isinstance(value, sp.MatrixBase):  # A vector may take a scalar's letter.
            if symbol in free_symbols(value):
                raise ValueError(f"{name} is defined by itself. Write `= ... ; solve {name}`.")
            for known in (self.defined, self.declared, self.functions, self.solutions):
                for key, earlier in known.items():
                    if hasattr(earlier, "xreplace") and key != name:
                        known[key] = earlier.xreplace({symbol: value})
        self.defined[name] = value

    def _unit_vector(self, axis: str) -> sp.ImmutableMatrix:
        """Its components in the scope's coordinates."""
        if self.coordinates != SPHERICAL:
            return sp.ImmutableMatrix(_UNIT_VECTORS[axis])
        if axis in "xyz":
            return sp.ImmutableMatrix(to_spherical(_UNIT_VECTORS[axis]))
        return sp.ImmutableMatrix(sp.eye(3)[:, ("r", "theta", "phi").index(axis)])
