"""Vector calculus on sympy column matrices, in spherical or Cartesian components."""

from typing import NamedTuple

import sympy as sp

from .symbols import phi, r, theta, x, y, z


class Coordinates(NamedTuple):
    """Orthogonal coordinates: a step dq along each is a length h dq."""

    variables: tuple[sp.Symbol, ...]
    scales: tuple[sp.Expr, ...]
    unit_vectors: tuple[str, ...]


SPHERICAL = Coordinates(
    (r, theta, phi),
    (sp.S.One, r, r * sp.sin(theta)),
    (r"\hat{\mathbf r}", r"\hat{\boldsymbol\theta}", r"\hat{\boldsymbol\phi}"),
)
CARTESIAN = Coordinates(
    (x, y, z), (sp.S.One,) * 3, (r"\hat{\mathbf x}", r"\hat{\mathbf y}", r"\hat{\mathbf z}")
)

#: The direction (θ, φ) in Cartesian components.
r_hat = sp.ImmutableMatrix(
    [sp.sin(theta) * sp.cos(phi), sp.sin(theta) * sp.sin(phi), sp.cos(theta)]
)

#: r̂, θ̂ and φ̂, likewise.
SPHERICAL_AXES = (r_hat, r_hat.diff(theta), sp.ImmutableMatrix([-sp.sin(phi), sp.cos(phi), 0]))


def to_spherical(vector: sp.Matrix) -> sp.Matrix:
    """The (r, θ, φ) components of a vector given by its (x, y, z) components.

    Args:
        vector: Its (x, y, z) components.

    Returns:
        A column of its three spherical components.

    >>> list(to_spherical([0, 0, 1]))
    [cos(theta), -sin(theta), 0]
    """
    return sp.Matrix([unit.dot(sp.Matrix(vector)) for unit in SPHERICAL_AXES])


def grad(scalar: sp.Expr, coordinates: Coordinates = SPHERICAL) -> sp.Matrix:
    """The gradient, with components (1/hᵢ) ∂f/∂qᵢ.

    Args:
        scalar: An expression in the coordinates.
        coordinates: `SPHERICAL` or `CARTESIAN`.

    Returns:
        A column of three components, in those coordinates.

    >>> list(grad(r**2))
    [2*r, 0, 0]
    """
    q, h, _ = coordinates
    return sp.Matrix([sp.diff(scalar, q[i]) / h[i] for i in range(3)])


def div(vector: sp.Matrix, coordinates: Coordinates = SPHERICAL) -> sp.Expr:
    """The divergence, (1/h₁h₂h₃) Σ ∂(h₁h₂h₃ Fᵢ/hᵢ)/∂qᵢ.

    Args:
        vector: Its three components.
        coordinates: `SPHERICAL` or `CARTESIAN`.

    Returns:
        A scalar expression, not simplified.

    >>> div([r, 0, 0])
    3
    """
    q, h, _ = coordinates
    volume = sp.prod(h)
    return sp.Add(*(sp.diff(volume * vector[i] / h[i], q[i]) / volume for i in range(3)))


def curl(vector: sp.Matrix, coordinates: Coordinates = SPHERICAL) -> sp.Matrix:
    """The curl, with components (∂(hₖFₖ)/∂qᵢ − ∂(hᵢFᵢ)/∂qₖ)/hᵢhₖ in cyclic order.

    Args:
        vector: Its three components.
        coordinates: `SPHERICAL` or `CARTESIAN`.

    Returns:
        A column of three components, in those coordinates.

    >>> list(curl([-y, x, 0], CARTESIAN))
    [0, 0, 2]
    """
    q, h, _ = coordinates
    return sp.Matrix(
        [
            (sp.diff(h[k] * vector[k], q[i]) - sp.diff(h[i] * vector[i], q[k])) / (h[i] * h[k])
            for i, k in ((1, 2), (2, 0), (0, 1))
        ]
    )


def laplacian(field: sp.Expr | sp.Matrix, coordinates: Coordinates = SPHERICAL) -> sp.Expr:
    """∇² of a scalar, or of each Cartesian component of a vector.

    Args:
        field: An expression, or a Cartesian vector.
        coordinates: `SPHERICAL` or `CARTESIAN`.

    Returns:
        An expression for a scalar, and a column of three for a vector.

    >>> laplacian(1 / r)
    0
    """
    if not isinstance(field, sp.MatrixBase):
        return div(grad(field, coordinates), coordinates)
    if coordinates != CARTESIAN:
        raise ValueError(
            "The Laplacian acts component by component only in Cartesian coordinates. "
            "Pass CARTESIAN, or use grad(div(F)) - curl(curl(F))."
        )
    return field.applyfunc(lambda component: laplacian(component, coordinates))
