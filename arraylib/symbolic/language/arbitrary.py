"""What a name may be declared to be: any vector, any field, any current, and so on.

An arbitrary object is a formula with free parameters, which each check draws afresh.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import sympy as sp

from ..calculus import SPHERICAL, Coordinates, to_spherical
from ..shared_parts import contains, free_symbols

_SYMBOLS = {
    "real": {"real": True},
    "positive": {"positive": True},
    "complex": {"complex": True},
    "integer": {"integer": True},
    "positive integer": {"integer": True, "positive": True},
}
KINDS = (
    *_SYMBOLS,
    *("vector", "complex vector", "rotation", "covariance", "scalar field", "vector field"),
    *("function", "real function", "vector function", "current"),
    *("sequence", "real sequence", "vector sequence", "complex vector sequence"),
    "rotation sequence",
)
# A parameter is within ±3.1, so this plus one exceeds two complex entries: 13 − 3.1 > 2 × 4.4.
_DOMINANT = 13

#: Dirac's delta in three dimensions. An arbitrary current is a sum of point currents.
PointSource = sp.Function("PointSource")


def entries(*values: Any) -> list[sp.Expr]:
    """The scalars in some scalars and matrices."""
    return [x for value in values for x in (value if isinstance(value, sp.MatrixBase) else [value])]


def arbitrary(name: str, kind: str, coordinates: Coordinates) -> Any:
    """An expression, a matrix, or a function that returns one."""
    if kind not in KINDS:
        raise ValueError(
            f"{name}={kind!r}: say what kind of thing {name} is, with a range (low, high) or one "
            f"of {', '.join(KINDS)}. To give it a value, write the line `{name} := ...`."
        )
    if kind in _SYMBOLS:
        return sp.Symbol(name, **_SYMBOLS[kind])
    if kind == "current":
        return _current()
    if kind == "covariance":
        return _covariance()
    if kind.endswith(("function", "sequence")):
        real = kind.startswith(("real", "rotation", "vector sequence"))
        parts = [_smooth_function(real) for _ in range(3)]
        return lambda *at: _shaped(kind, [part(*at) for part in parts], coordinates)
    if kind.endswith("field"):
        values = [_smooth_function(real=False)(*coordinates.variables) for _ in range(3)]
        return sp.ImmutableMatrix(values) if "vector" in kind else values[0]
    return _shaped(kind, _parameters(3, real="complex" not in kind), coordinates)


def _parameters(count: int, real: bool) -> list[sp.Dummy]:
    """New symbols. They share a name, so that they sort in the order of their making."""
    kind = "real" if real else "complex"
    return [sp.Dummy("p", **{kind: True}) for _ in range(count)]


def _shaped(kind: str, parts: list[sp.Expr], coordinates: Coordinates) -> Any:
    """A rotation, a vector or a scalar, as the kind asks, made of three numbers."""
    if "rotation" in kind:
        # Cayley's formula: every rotation but a half turn, with no trigonometry.
        g = sp.ImmutableMatrix(parts)
        return sp.ImmutableMatrix(sp.eye(3) + 2 / (1 + g.dot(g)) * (g.hat() + g.hat() ** 2))
    if "vector" not in kind:
        return parts[0]
    # A constant vector's spherical components vary with the direction.
    is_fixed = coordinates == SPHERICAL and "function" not in kind
    return sp.ImmutableMatrix(to_spherical(parts) if is_fixed else parts)


def _smooth_function(real: bool) -> Callable[..., sp.Expr]:
    """A constant plus two sinusoids, of up to six numbers. A vector counts as three."""
    amplitudes, slopes = _parameters(3, real), [_parameters(7, real=True) for _ in range(2)]

    def function(*arguments: Any) -> sp.Expr:
        numbers = [1, *entries(*arguments)]
        if len(numbers) > len(slopes[0]):
            raise ValueError("an arbitrary function takes at most six numbers, or two vectors.")
        first, second = (sum(k * x for k, x in zip(row, numbers, strict=False)) for row in slopes)
        waves = (1, sp.sin(first, evaluate=False), sp.cos(second, evaluate=False))
        return sp.Add(*(a * wave for a, wave in zip(amplitudes, waves, strict=True)))

    return function


def _covariance() -> sp.ImmutableMatrix:
    """A Hermitian matrix, whose diagonal is large enough to make it positive definite."""
    x = _parameters(9, real=True)
    a, b, c = (x[k] + sp.I * x[k + 3] for k in range(3))
    lower = sp.ImmutableMatrix([[0, 0, 0], [a, 0, 0], [b, c, 0]])
    return lower + lower.H + sp.diag(*(_DOMINANT + part for part in x[6:]))


def _current() -> Callable[[Any], Any]:
    """Two point currents, each with any complex moment and at any place."""

    def vector(real: bool) -> Any:
        return sp.ImmutableMatrix(_parameters(3, real))

    sources = [(vector(real=False), vector(real=True)) for _ in range(2)]
    zero = sp.ImmutableMatrix.zeros(3, 1)
    return lambda at: sum((moment * PointSource(*(at - place)) for moment, place in sources), zero)


def cofactors(matrix: Any) -> tuple[list[Any], sp.Expr]:
    """A 3 × 3 matrix's inverse, as its rows times the determinant, and that determinant.

    They are left as they are: sympy's own inverse spends seconds simplifying.
    """
    columns = [matrix[:, k] for k in range(3)]
    rows = [columns[k - 2].cross(columns[k - 1]) for k in range(3)]
    return rows, rows[0].dot(columns[0])


def volume_integral(integrand: sp.Expr, position: Any, factor: sp.Expr = sp.S.One) -> sp.Expr:
    """The integral over all space of ``factor`` times an expression that is linear in a current."""
    if integrand == 0:
        return sp.S.Zero
    if isinstance(integrand, PointSource):
        place, stretch = _place_of(integrand, position)
        return factor.xreplace(place) / stretch
    if isinstance(integrand, sp.Add):
        return sp.Add(*(volume_integral(term, position, factor) for term in integrand.args))
    if isinstance(integrand, sp.Sum):
        return sp.Sum(volume_integral(integrand.function, position, factor), *integrand.limits)
    if isinstance(integrand, sp.Mul):
        currents, others = sp.sift(integrand.args, lambda f: contains(f, PointSource), binary=True)
        if len(currents) == 1:
            return volume_integral(currents[0], position, factor * sp.Mul(*others))
    raise ValueError('each term of a volume integral needs one factor declared as a "current".')


@lru_cache(maxsize=64)  # Each component of a current has the same sources.
def _place_of(source: sp.Expr, position: Any) -> tuple[dict[sp.Symbol, sp.Expr], sp.Expr]:
    """The position at which a point source's argument is zero, and the Jacobian's size."""
    offset = sp.Matrix(source.args)
    jacobian = sp.ImmutableMatrix(offset.jacobian(position))
    if free_symbols(jacobian) & set(position):
        raise ValueError("a current's argument must be linear in the variable of its integral.")
    rows, determinant = cofactors(jacobian)
    start = offset.xreplace(dict.fromkeys(position, sp.S.Zero))
    place = {x: -row.dot(start) / determinant for x, row in zip(position, rows, strict=True)}
    return place, sp.Abs(determinant, evaluate=False)
