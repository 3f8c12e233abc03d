import copy
import pickle

import numpy as np
import pytest
import sympy
from numerics.independent import random_weights, seeded, summed

import arraylib as al
from arraylib import deg


def test_a_line_is_the_geometric_series():
    theta = np.linspace(0.01, 3, 400)
    psi = 2 * np.pi * 0.6 * np.cos(theta) + 0.7
    expected = np.exp(3j * psi) * np.sin(3.5 * psi) / np.sin(psi / 2)
    assert al.array_factor(al.linear_array(7, 0.6, phase_step=0.7), theta) == pytest.approx(
        expected
    )


def test_planar_weights_are_indexed_by_x_then_y():
    array = al.planar_array(2, 3, 0.4, 0.7, weights=[[1, 2, 3], [4, 5, 6]])
    assert (array.weights[3], *array.positions[3]) == (4, 0.4, 0, 0)
    assert (array.weights[2], *array.positions[2]) == (3, 0, 1.4, 0)


def test_a_triangular_lattice_has_six_nearest_neighbours():
    positions = al.triangular_array(5, 5, 0.6).positions
    distances = np.sort(np.linalg.norm(positions - positions[12], axis=1))
    assert distances[1:8] == pytest.approx([0.6] * 6 + [0.6 * 3**0.5])


def test_ring_elements_face_outward_and_are_vertically_polarised():
    ring = al.ring_array(8, 2, weights=np.eye(8)[3], element=al.CosineElement())
    assert al.beam_metrics(ring, theta=90 * deg).peak == pytest.approx(135 * deg)
    assert np.abs(al.far_field(ring, 90 * deg, 135 * deg)) == pytest.approx([1, 0])


def test_an_array_is_an_immutable_value():
    weights = np.ones(3, complex)
    array = al.Array(np.eye(3), weights)
    weights[0] = 5
    for same in (array, copy.deepcopy(array), pickle.loads(pickle.dumps(array))):
        assert same == al.Array(np.eye(3)) != al.steer(array, 1)
        assert hash(same) == hash(array)
        for values in (same.positions, same.weights, same.rotations):
            with pytest.raises(ValueError, match="read-only"):
                values[0] = 2
    with pytest.raises(AttributeError, match="replace"):
        array.weights = weights


def test_replace_keeps_the_rest():
    ring = al.ring_array(4, 1, weights=[1, 2, 3, 4])
    assert ring.replace(element=al.Dipole()) == al.ring_array(
        4, 1, weights=[1, 2, 3, 4], element=al.Dipole()
    )


def test_sympy_and_numpy_numbers_are_accepted():
    array = al.linear_array(np.int8(2), sympy.Rational(1, 4), phase_step=-sympy.pi / 2)
    assert al.array_factor(array, [0, sympy.pi]) == pytest.approx([2, 0])


@seeded(10)
def test_steering_puts_every_element_in_phase(rng):
    array = al.Array(rng.normal(size=(9, 3)), rng.random(9))
    theta, phi = rng.uniform(-3, 3, 2)
    assert summed(al.steer(array, theta, phi), theta, phi) == pytest.approx(array.weights.sum())


@pytest.mark.parametrize("ratio", [0.8, 1.1])
def test_squint_is_where_the_beam_goes(ratio):
    array = al.at_frequency(al.steer(al.linear_array(16, axis="x"), 40 * deg), ratio)
    assert al.beam_metrics(array).peak - 40 * deg == pytest.approx(
        al.squint(40 * deg, ratio), abs=1e-7
    )
    assert np.isnan(al.squint(80 * deg, 0.8))


def test_scan_loss_is_what_a_large_face_loses():
    face = al.planar_array(40, 40, element=al.CosineElement(1))
    loss = al.directivity(face, 0) / al.directivity(al.steer(face, 50 * deg), 50 * deg)
    assert al.power_db(loss) == pytest.approx(al.scan_loss_db(50 * deg), abs=0.05)
    assert al.scan_loss_db([0, -60 * deg], 2) == pytest.approx([0, 6.0206], abs=1e-4)


@pytest.mark.parametrize("bits", [1, 2, 3, 6])
def test_quantised_phases_lose_the_textbook_gain(bits):
    array = al.steer(al.linear_array(2000), 1.0)
    coarse = al.quantise_phase(array, bits)
    assert coarse.weights ** (2**bits) == pytest.approx(1)
    assert abs(summed(coarse, 1.0)) / 2000 == pytest.approx(np.sinc(0.5**bits), abs=3e-3)


@pytest.mark.parametrize(
    ("nx", "ny", "dx", "dy", "size"),
    [(4, 6, 0.5, 0.5, 16), (5, 3, 0.3, 0.45, 15), (7, 4, 0.8, 1.7, 32), (3, 3, 1.3, 0.2, 3)],
)
def test_the_fft_pattern_equals_the_sum_with_its_phase(nx, ny, dx, dy, size):
    taper = random_weights(np.random.default_rng(0), (nx, ny))
    array = al.steer(al.planar_array(nx, ny, dx, dy, weights=taper), 0.6, 0.9)
    u, v, af = al.uv_pattern(array.weights.reshape(nx, ny), dx, dy, size)
    assert max(u[0], v[0]) <= -1 and min(u[-1], v[-1]) >= 1
    x, y, _ = array.positions.T
    phases = np.exp(2j * np.pi * (u[:, None, None] * x + v[:, None] * y))
    assert af == pytest.approx(phases @ array.weights, abs=1e-11)


def test_a_beam_steered_to_positive_u_is_there():
    array = al.steer(al.planar_array(8, 8), np.arcsin(np.hypot(0.5, 0.25)), np.arctan2(-0.25, 0.5))
    u, v, af = al.uv_pattern(array.weights.reshape(8, 8))
    i, j = np.unravel_index(abs(af).argmax(), af.shape)
    assert (u[i], v[j]) == (0.5, -0.25)


@pytest.mark.parametrize("triangular", [False, True])
@seeded(8)
def test_grating_lobes_are_all_the_full_height_lobes(triangular, rng):
    dx, dy, (u0, v0) = *rng.uniform(0.4, 2, 2), rng.uniform(-0.7, 0.7, 2)
    layout = al.triangular_array(3, 3, dx) if triangular else al.planar_array(3, 3, dx, dy)
    lobes = al.grating_lobes(
        dx, None if triangular else dy, u0, v0, triangular=triangular, within=2
    )
    # Every candidate on a lattice twice as fine, kept where all the elements are in phase.
    steps = 0.5 / np.array([dx, layout.positions[1, 1]])
    shifts = (np.indices((61, 61)).reshape(2, -1).T - 30) * steps
    in_phase = abs(np.exp(2j * np.pi * shifts @ layout.positions[:, :2].T).sum(1)) > 9 - 1e-9
    expected = shifts[in_phase & shifts.any(axis=1)] + [u0, v0]
    assert lobes == pytest.approx(expected[np.hypot(*expected.T) <= 2])


def test_a_grating_lobe_on_the_edge_counts():
    assert al.grating_lobes(0.5, u0=1.0) == pytest.approx([-1])
    assert al.grating_lobes(2 / 3, u0=np.sin(30 * deg)) == pytest.approx([-1])
    assert al.grating_lobes(0.5, u0=0.99).shape == (0,)
    assert al.grating_lobes(0.5, 0.5).shape == (0, 2)


@pytest.mark.filterwarnings("error")
def test_decibels():
    assert al.field_db([10j, 0, -1]) == pytest.approx([20, -300, 0])
    assert al.power_db([10, 0], floor=-40) == pytest.approx([10, -40])
