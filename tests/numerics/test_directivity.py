import numpy as np
import pytest
from numerics.independent import random_weights, seeded, summed
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation
from scipy.special import gamma, jv

import arraylib as al


def mean_power(array):
    theta = np.linspace(-3, 3, 7)
    return al.power_pattern(array, theta, 0.2).sum() / al.directivity(array, theta, 0.2).sum()


def midpoint_mean(array, rows):
    theta = (np.arange(rows) + 0.5)[:, None] * np.pi / rows
    power = al.power_pattern(array, theta, (np.arange(2 * rows) + 0.5) * np.pi / rows)
    return (power * np.sin(theta)).mean() / np.sin(theta).mean()


@pytest.mark.parametrize(
    ("element", "expected"),
    [(al.Isotropic(), 1), (al.ShortDipole("x"), 1.5), (al.Dipole(1e-9), 1.5)]
    + [(al.CosineElement(n), 2 * (n + 1)) for n in (0, 0.1, 0.5, 1, 1.3, 2, 30, 1000)]
    + [
        (al.CustomElement(lambda theta, phi: 1), 1),
        (al.CustomElement(lambda theta, phi: 1 + np.cos(theta)), 3),
        (al.CustomElement(lambda theta, phi: np.maximum(np.cos(theta), 0) ** 0.5), 4),
        (al.CustomElement(lambda theta, phi: np.cos(theta / 2) ** 4000), 4001),
    ],
)
@pytest.mark.parametrize("turn", [None, Rotation.from_rotvec([0.3, -1, 2])])
def test_one_element(element, expected, turn):
    assert al.directivity(al.Array([[1, 2, 3]], None, element, turn)) == pytest.approx(expected)


@pytest.mark.parametrize("n", [5, 100, 1500])  # pair by pair, and by quadrature
@seeded(2)
def test_scattered_isotropic_elements_against_the_sinc_sum(n, rng):
    array = al.Array(rng.uniform(-2, 2, (n, 3)), random_weights(rng, n))
    distance = np.linalg.norm(array.positions[:, None] - array.positions, axis=-1)
    expected = (array.weights @ np.sinc(2 * distance) @ array.weights.conj()).real
    assert mean_power(array) == pytest.approx(expected, rel=1e-9)


@seeded(15)
def test_the_closed_form_against_quadrature_on_lattices(rng):
    nx, ny = rng.integers(1, 14, 2)
    array = al.planar_array(
        nx, ny, *rng.uniform(0.2, 1.2, 2), weights=random_weights(rng, (nx, ny))
    )
    same = array.replace(element=al.CustomElement(lambda theta, phi: 1))
    assert mean_power(array) == pytest.approx(mean_power(same), rel=1e-9)
    own = al.CustomElement(lambda theta, phi: np.maximum(np.cos(theta), 0))
    expected = mean_power(array.replace(element=own))
    assert mean_power(array.replace(element=al.CosineElement(2))) == pytest.approx(expected)


@seeded(25)
def test_cosine_elements_in_a_plane_against_sonines_integral(rng):
    n, exponent = rng.integers(2, 30), rng.uniform(0, 4)
    flat = rng.uniform(-1, 1, (n, 3)) * [rng.uniform(0.5, 20), rng.uniform(0, 3), 0]
    weights, order = random_weights(rng, n), (exponent + 1) / 2
    x = 2 * np.pi * np.linalg.norm(flat[:, None] - flat, axis=-1) + 1e-9
    kernel = gamma(order) * 2**order * jv(order, x) / x**order / 4
    turn = Rotation.random(rng=rng)
    array = al.Array(turn.apply(flat), weights, al.CosineElement(exponent), turn)
    assert mean_power(array) == pytest.approx((weights @ kernel @ weights.conj()).real, rel=1e-6)
    unturned = al.Array(flat, weights, al.CosineElement(exponent))
    assert mean_power(unturned) == pytest.approx(mean_power(array), rel=1e-6)


@seeded(10)
def test_a_long_line_of_short_dipoles_against_its_closed_form(rng):
    n, spacing = rng.integers(2, 3000), rng.uniform(0.3, 1)
    x = 2 * np.pi * spacing * np.arange(1, n)
    mutual = np.sin(x) / x + np.cos(x) / x**2 - np.sin(x) / x**3
    expected = n**2 / (2 * n / 3 + 2 * (n - np.arange(1, n)) @ mutual)
    array = al.linear_array(n, spacing, axis="x", element=al.ShortDipole())
    assert al.directivity(array) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "array",
    [
        al.linear_array(6, phase_step=-2, element=al.CosineElement(1.5)),
        al.steer(al.ring_array(7, 0.8, element=al.CosineElement(1)), 1.4),
        al.cylinder_array(6, 2, 0.7, element=al.Dipole(1.25, "y")),
        al.Array(np.eye(3), [1, 2, 1j], al.CosineElement(1), Rotation.random(3, rng=1)),
    ],
    ids=["facing along the line", "ring", "cylinder", "facing anywhere"],
)
def test_turned_elements_against_a_fine_grid(array):
    assert mean_power(array) == pytest.approx(midpoint_mean(array, 400), rel=2e-4)


@seeded(25)
def test_the_peak_search_finds_the_highest_lobe(rng):
    n = rng.integers(2, 9)
    element = [al.Isotropic(), al.Dipole(1.5, "y"), al.CosineElement(1.3)][n % 3]
    positions = rng.uniform(-1.2, 1.2, (n, 3)) * (rng.random(3) < 0.7)
    rotations = Rotation.random(n, rng=rng) if rng.random() < 0.5 else None
    array = al.Array(positions, random_weights(rng, n), element, rotations)
    theta, phi = np.meshgrid(np.linspace(0, np.pi, 121), np.linspace(0, 2 * np.pi, 241))
    grid = al.power_pattern(array, theta, phi)
    start = theta.flat[grid.argmax()], phi.flat[grid.argmax()]
    options = {"xatol": 1e-6, "fatol": 1e-10}
    top = minimize(
        lambda x: -al.power_pattern(array, *x), start, method="Nelder-Mead", options=options
    )
    found = al.directivity(array) * mean_power(array)
    assert -top.fun * (1 - 1e-7) <= found <= -top.fun * 1.02


@seeded(10)
def test_the_search_finds_a_steered_beam_that_no_shortcut_can(rng):
    theta, phi = rng.choice([0, 1.5, rng.uniform(0, 3)]), rng.uniform(0, 6)
    array = al.steer(al.Array(rng.uniform(-5, 5, (30, 3)) * [1, 1, rng.integers(2)]), theta, phi)
    assert al.directivity(array) == pytest.approx(al.directivity(array, theta, phi), rel=1e-7)


def test_weights_that_nearly_cancel():
    # (1 − z)³ at a tiny spacing is cos³θ.
    array = al.linear_array(4, 1e-3, weights=[1, -3, 3, -1])
    assert al.directivity(array) == pytest.approx(7, rel=1e-4)


def test_three_elements_far_apart():
    assert al.directivity(al.linear_array(3, 10_000)) == pytest.approx(3)
    triangle = al.Array(np.eye(3) * 10_000 / np.sqrt(2))
    assert al.directivity(triangle, 1, 2) == pytest.approx(abs(summed(triangle, 1, 2)) ** 2 / 3)
