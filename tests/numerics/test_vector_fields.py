import numpy as np
import pytest
from numerics.independent import basis, random_directions, random_weights, seeded, summed
from scipy.optimize import minimize_scalar
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg


def integrated_currents(centres, wires, weights, length, theta, phi):
    """−∫ J exp(jβ r̂·r′) dl along each wire, projected on θ̂ and φ̂. No element pattern is used."""
    r, theta_hat, phi_hat = basis(theta, phi)
    x, dx = np.polynomial.legendre.leggauss(40)
    s, ds = np.append(x + 1, -x - 1) * length / 4, np.tile(dx, 2) * length / 4
    current = np.sin(2 * np.pi * (length / 2 - abs(s))) * ds
    total = 0
    for centre, wire, weight in zip(centres, wires, weights, strict=True):
        phases = np.exp(2j * np.pi * r @ (centre + s[:, None] * wire).T)
        total = total - weight * (phases @ current)[..., None] * wire
    return np.array([(total * theta_hat).sum(-1), (total * phi_hat).sum(-1)])


@seeded(25)
def test_turned_dipoles_equal_their_integrated_currents(rng):
    n, length, axis = rng.integers(1, 12), rng.uniform(0.01, 1.2), rng.integers(3)
    centres, weights = rng.uniform(-3, 3, (n, 3)), random_weights(rng, n)
    turns, (theta, phi) = Rotation.random(n, rng=rng), random_directions(rng, 60)
    array = al.Array(centres, weights, al.Dipole(length, "xyz"[axis]), turns)
    wires = turns.apply(np.eye(3)[axis])
    expected = integrated_currents(centres, wires, weights, length, theta, phi)
    expected /= (1 - np.cos(np.pi * length)) / np.pi  # ∫I dl, the broadside peak
    assert np.abs(np.array(al.far_field(array, theta, phi)) - expected).max() < 1e-10
    assert al.power_pattern(array, theta, phi) == pytest.approx((abs(expected) ** 2).sum(0))


def test_a_large_cylinder_equals_its_integrated_currents():
    array = al.steer(al.cylinder_array(24, 8, 2.0, element=al.Dipole(axis="y")), 1.2, 0.4)
    theta, phi = random_directions(np.random.default_rng(0), 20_000)
    tangents = np.cross(array.positions, [0, 0, 0.5])
    expected = integrated_currents(
        array.positions, tangents, array.weights, 0.5, theta[:30], phi[:30]
    )
    assert np.abs(np.array(al.far_field(array, theta, phi))[:, :30] - np.pi * expected).max() < 1e-9


@seeded(10)
def test_turning_a_whole_array_turns_its_pattern(rng):
    element = al.CosineElement(rng.uniform(0.5, 3))
    array = al.Array(rng.normal(size=(4, 3)), random_weights(rng, 4), element)
    turn, (theta, phi) = Rotation.random(rng=rng), random_directions(rng, 50)
    turned = array.replace(positions=turn.apply(array.positions.copy()), rotations=turn)
    x, y, z = turn.apply(basis(theta, phi)[0]).T
    after = al.power_pattern(turned, np.arccos(z), np.arctan2(y, x))
    assert after == pytest.approx(al.power_pattern(array, theta, phi), abs=1e-9)


def test_elements_have_their_textbook_components():
    theta, phi = random_directions(np.random.default_rng(0), 50)
    sin, cos = np.sin(theta), np.cos(theta)
    front = np.maximum(cos, 0) ** 0.75
    for element, expected in [
        (al.ShortDipole(), (sin, 0 * sin)),
        (al.ShortDipole("x"), (-cos * np.cos(phi), np.sin(phi))),
        (al.Dipole(), (np.cos(np.pi / 2 * cos) * sin / (sin**2 + 1e-20), 0 * sin)),
        (al.CosineElement(1.5), (front * np.cos(phi), -front * np.sin(phi))),
    ]:
        assert np.array(element(theta, phi)) == pytest.approx(np.array(expected), abs=1e-11)


@pytest.mark.parametrize("length", [0.1, 1, 1.25, 1.5, 2, 5.5])
def test_a_dipole_of_any_length_peaks_at_one(length):
    dipole, theta = al.Dipole(length), np.linspace(0, 2, 500)
    near = theta[abs(dipole(theta)[0]).argmax()]
    top = minimize_scalar(lambda t: -abs(dipole(t)[0]), (near - 0.005, near, near + 0.005))
    assert -top.fun == pytest.approx(1, abs=1e-10)


@seeded(5)
def test_a_custom_element_turns_like_the_built_in_one(rng):
    array = al.Array(
        rng.normal(size=(5, 3)), None, al.ShortDipole("y"), Rotation.random(5, rng=rng)
    )
    own = al.CustomElement(lambda theta, phi: (-np.cos(theta) * np.sin(phi), -np.cos(phi)))
    directions = random_directions(rng, 30)
    expected = np.array(al.far_field(array, *directions))
    assert np.array(al.far_field(array.replace(element=own), *directions)) == pytest.approx(
        expected
    )


@pytest.mark.parametrize("layout", [al.planar_array(2, 3), al.ring_array(3, 0.4)])
@pytest.mark.parametrize("element", [al.Isotropic(), al.ShortDipole(), al.CosineElement()])
def test_a_negative_theta_is_the_opposite_half_plane(layout, element):
    array = al.steer(layout.replace(element=element), 0.4, 1)
    assert al.far_field(array, -0.7, 0.3) == pytest.approx(al.far_field(array, 0.7, 0.3 + np.pi))


def test_a_ring_of_isotropic_elements_is_its_array_factor():
    ring, directions = al.ring_array(5, 0.6), random_directions(np.random.default_rng(0), 20)
    assert al.far_field(ring, *directions)[0] == pytest.approx(summed(ring, *directions))


@pytest.mark.parametrize("shape", [(), (0,), (1,), (3, 0), (2, 3, 4)])
@pytest.mark.parametrize("array", [al.linear_array(3), al.ring_array(3, 1, element=al.Dipole())])
def test_results_have_the_shape_of_the_angles(array, shape):
    theta = np.ones(shape)
    results = [f(array, theta, 0.5) for f in (al.array_factor, al.power_pattern, al.directivity)]
    results += [*al.far_field(array, 0.5, theta), al.near_field(array, 5 * al.direction(theta))]
    assert {result.shape for result in results} == {shape}
    assert {np.isscalar(result) for result in results} == {shape == ()}


@seeded(20)
def test_polarisation_against_the_traced_ellipse(rng):
    field = random_weights(rng, 2)
    x, y = (field[:, None] * np.exp(1j * np.linspace(0, 2 * np.pi, 360, endpoint=False))).real
    major, minor = np.linalg.svd([x, y], compute_uv=False)
    assert al.axial_ratio(*field) == pytest.approx(major / minor)
    # θ̂ × φ̂ = r̂: with the right thumb along r̂, the fingers curl from θ̂ to φ̂.
    assert al.handedness(*field) == ("right" if x[0] * y[1] > y[0] * x[1] else "left")


def test_crossed_dipoles_are_right_handed_above_and_left_handed_below():
    turns = Rotation.from_euler("z", [[0], [90]], degrees=True)
    crossed = al.Array(np.zeros((2, 3)), [1, -1j], al.ShortDipole("x"), turns)
    field = al.far_field(crossed, np.array([0, 60, 90, 180]) * deg, 0.3)
    assert al.axial_ratio(*field) == pytest.approx([1, 2, np.inf, 1])
    assert list(al.handedness(*field)) == ["right", "right", "linear", "left"]
    assert (al.axial_ratio(0, 0), al.handedness(0, 0)) == (np.inf, "linear")


@seeded(5)
def test_the_near_field_tends_to_the_array_factor(rng):
    array = al.Array(rng.uniform(-1, 1, (6, 3)), random_weights(rng, 6))
    directions, r = random_directions(rng, 20), 1e6 + 0.3
    far = r * np.exp(2j * np.pi * r) * al.near_field(array, r * basis(*directions)[0])
    assert far == pytest.approx(summed(array, *directions), abs=1e-4)


def test_focusing_adds_every_wave_in_phase():
    line, point = al.linear_array(16), np.array([3, 1, 2])
    expected = (1 / np.linalg.norm(line.positions - point, axis=1)).sum()
    assert al.near_field(al.focus(line, point), point) == pytest.approx(expected)
    assert np.isinf(al.near_field(line, [0, 0, 0.5]))
