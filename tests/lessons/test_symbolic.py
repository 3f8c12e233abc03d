"""Derivation steps raise when false, and the calculus equals sympy's own."""

import numpy as np
import pytest
import sympy as sp
import sympy.vector

from arraylib import symbolic
from arraylib.symbolic import (
    CARTESIAN,
    FalseStep,
    N,
    agree,
    beta,
    curl,
    div,
    grad,
    j,
    laplacian,
    n,
    phi,
    psi,
    r,
    r_hat,
    step,
    steps,
    theta,
    to_spherical,
    x,
    y,
    z,
)  # fmt: skip

f, g = sp.Function("f"), sp.Function("g")
WAVE = sp.exp(-j * beta * r) / r
SUM = sp.Sum(sp.exp(j * n * psi), (n, 0, N - 1))
KERNEL = sp.sin(N * psi / 2) / sp.sin(psi / 2)


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(steps, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles


FALSE_STEPS = {
    "cos ψ for cos ψ/2": (sp.exp(j * psi / 2) + sp.exp(-j * psi / 2), 2 * sp.cos(psi)),
    "the phase of the midpoint left out": (SUM, KERNEL),
    "a sign in Helmholtz": (laplacian(WAVE) - beta**2 * WAVE, 0),
    "true only for positive x": (sp.sqrt(x**2), x),
    "true only for real q": (sp.conjugate(sp.Symbol("q")), sp.Symbol("q")),
    "two unspecified functions": (f(x), g(x)),
    "the product rule": ((f(x) * g(x)).diff(x), f(x).diff(x) * g(x).diff(x)),
    "off in the 25th digit": (sp.sin(x), sp.sin(x) * (1 + sp.Rational(1, 10**25))),
    "tiny but not zero": (sp.exp(-200 * r), 0),
    "one component": (sp.Matrix([x, y, z]), sp.Matrix([x, y, -z])),
    "a vector and a scalar": (sp.Matrix([x, x, x]), x),
    "a missing sin θ": (sp.Integral(sp.sin(theta) ** 2, (theta, 0, sp.pi)), sp.Rational(4, 3)),
    "a wrong limit": (sp.Limit(sp.sin(x) / x, x, 0), 0),
    "not a number": (sp.nan, 1),
}


@pytest.mark.parametrize("prove", [True, False])
@pytest.mark.parametrize("name", FALSE_STEPS)
def test_a_false_step_raises_and_shows_nothing(name, prove, shown):
    with pytest.raises(FalseStep):
        step(*FALSE_STEPS[name], prove=prove)
    assert shown == []


def test_the_caption_says_which_check_a_step_had(shown):
    step(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x))
    step(SUM, sp.exp(j * (N - 1) * psi / 2) * KERNEL, prove=False)
    step(sp.sqrt(x**2), x, where={x: (0, 2)})
    proved, sampled, in_range = (bundle["text/markdown"] for bundle in shown)
    assert "proved by sympy" in proved
    assert "random points" in sampled and "proved" not in sampled
    assert "for x from 0 to 2" in in_range


@pytest.mark.parametrize("labels", [{"left": "1", "right": "2"}, {"left": "1"}, {"right": "2"}])
def test_a_typed_label_is_shown_but_gets_no_tick(labels, shown):
    step(x, x, **labels)
    assert f"{labels.get('left', 'x')} = {labels.get('right', 'x')}" in shown[0]["text/markdown"]
    for text in shown[0].values():
        assert "not checked" in text and "proved" not in text and "✓" not in text


def test_a_zero_that_sympy_does_not_see_passes_the_numerical_check(shown):
    step(sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1, 0, prove=False)
    assert len(shown) == 1


def test_a_caption_stays_text(shown):
    step(x, x, "<script>a & b")
    assert "&lt;script&gt;a &amp; b" in shown[0]["text/markdown"]


@pytest.mark.parametrize(
    "ours, theirs",
    [
        ([1, 2], [1, 2.0001]),
        ([1j], [-1j]),
        ([np.nan], [1]),
        ([1], [np.inf]),
        ([1, 1], [1]),
        ([], []),
    ],
)
def test_numbers_that_differ_do_not_agree(ours, theirs, shown):
    with pytest.raises(FalseStep):
        agree(ours, theirs, "the same")
    assert shown == []


@pytest.mark.parametrize("system", ["spherical", "cartesian"])
def test_calculus_equals_sympys_vector_module(system):
    frame = sympy.vector.CoordSys3D("frame", transformation=system)
    coordinates = symbolic.SPHERICAL if system == "spherical" else CARTESIAN
    names = dict(zip(coordinates.variables, frame.base_scalars(), strict=True))
    a, b, c = coordinates.variables
    ours = sp.Matrix([a * b**2 * c, sp.exp(a) * b * c**2, a**3 * sp.cos(b) + c])
    theirs = sympy.vector.matrix_to_vector(ours.subs(names), frame)
    point = dict(zip(frame.base_scalars(), (0.7, 1.1, 0.4), strict=True))

    def at_point(value):
        value = value.to_matrix(frame) if isinstance(value, sympy.vector.Vector) else value
        return np.array(value.subs(names).doit().subs(point), dtype=float)

    for mine, reference in (
        (curl(ours, coordinates), sympy.vector.curl(theirs)),
        (div(ours, coordinates), sympy.vector.divergence(theirs)),
        (grad(ours[2], coordinates), sympy.vector.gradient(ours[2].subs(names))),
    ):
        np.testing.assert_allclose(at_point(mine), at_point(reference), rtol=1e-12)


def test_spherical_components_are_right_handed():
    change = sp.Matrix.hstack(*(to_spherical(sp.eye(3)[:, i]) for i in range(3)))
    assert sp.simplify(change.det()) == 1
    assert sp.simplify(change * r_hat) == sp.Matrix([1, 0, 0])
    assert to_spherical([0, 1, 0]).subs({theta: sp.pi / 2, phi: 0}) == sp.Matrix([0, 0, 1])


def test_a_vector_laplacian_in_spherical_components_is_refused():
    with pytest.raises(ValueError, match="CARTESIAN"):
        laplacian(sp.Matrix([r, 0, 0]))
