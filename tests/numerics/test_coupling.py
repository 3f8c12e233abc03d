"""The induced-EMF model beside its defining integral and two solvers written by others."""

import numpy as np
import pytest
from mininec.mininec import Angle, Excitation, Mininec, Wire
from numerics.independent import random_weights, seeded
from numerics.nec import NEC, needs_nec
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg
from arraylib.fullwave import solved_dipoles

every_case = pytest.mark.parametrize(("n", "scan"), NEC["CASES"])


def dipoles(positions, weights=None, rotations=None):
    return al.Array(positions, weights, al.Dipole(), rotations)


def driven(n, scan):
    return al.steer(al.linear_array(n, axis="x", element=al.Dipole()), 90 * deg, (90 - scan) * deg)


def worst_difference(array, theta_deg, phi_deg, field):
    ours = abs(al.far_field(array, theta_deg * deg, phi_deg * deg)[0])
    return abs(ours / ours.max() - abs(field) / abs(field).max()).max()


def test_textbook_impedances():
    own, beside = al.impedance_matrix(driven(2, 0))[0]
    assert (own.round(1), beside.round(1)) == (73.1 + 42.5j, -12.5 - 29.9j)


@pytest.mark.parametrize(
    ("across", "along"), [(0.05, 0), (0.3, 0.2), (1, -2.2), (0, 0.5), (0, 0.8)]
)
def test_mutual_impedance_against_the_integral(across, along):
    def emf(z):
        distances = np.hypot(across, z + along - np.array([-0.25, 0.25]))
        return (
            29.9792458j
            * (np.exp(-2j * np.pi * distances) / distances).sum()
            * np.cos(2 * np.pi * z)
        )

    matrix = al.impedance_matrix(dipoles([[0, 0, 0], [0, across, along]]), wire_radius=1e-8)
    expected = quad(emf, -0.25, 0.25, complex_func=True)[0]
    assert [matrix[0, 1], matrix[1, 0]] == pytest.approx([expected] * 2)


@seeded(8)
def test_the_power_fed_in_is_the_power_radiated(rng):
    turn = Rotation.random(rng=rng)
    flips = Rotation.from_euler("x", np.pi * rng.integers(0, 2, (5, 1)))
    array = dipoles(rng.uniform(-1, 1, (5, 3)), random_weights(rng, 5), turn * flips)
    fed = abs(array.weights) ** 2 @ al.active_impedance(array).real / 2
    radiated = (
        376.730313 / (2 * np.pi) * al.power_pattern(array, 1, 2) / al.directivity(array, 1, 2)
    )
    assert fed == pytest.approx(radiated, rel=1e-6)


def test_coupled_currents_obey_ohms_law():
    array = driven(4, 30)
    currents = al.couple(array, source_impedance=50)
    assert (al.active_impedance(currents) + 50) * currents.weights == pytest.approx(array.weights)
    assert np.isinf(al.active_impedance(array.replace(weights=[1, 0, 1, 1]))[1])


@needs_nec
@every_case
def test_beside_nec(n, scan):
    solved = NEC["solve_line"](n, scan, "RP 0 46 120 1000 2 0 4 3")
    array, sphere = driven(n, scan), (solved.theta_deg, solved.phi_deg, solved.e_theta)
    assert worst_difference(al.couple(array), *sphere) < 0.015
    assert worst_difference(array, *sphere) > 0.04  # ideal currents would not pass


@needs_nec
@every_case
def test_the_stored_data_is_what_nec_gives(n, scan):
    fresh, stored = NEC["stored_case"](n, scan), solved_dipoles(n, scan)
    assert stored.gain_dbi[stored.phi > -1e-9] == pytest.approx(fresh["gain_dbi"], abs=0.011)
    assert stored.currents == pytest.approx(np.array(fresh["currents"]) @ [1, 1j], rel=1e-3)


@every_case
def test_beside_the_stored_data(n, scan):
    stored, coupled = solved_dipoles(n, scan), al.couple(driven(n, scan))
    assert al.power_db(al.directivity(coupled)) == pytest.approx(stored.peak_gain_dbi, abs=0.1)
    assert worst_difference(coupled, 90, stored.phi / deg, 10 ** (stored.gain_dbi / 20)) < 0.015


@every_case
def test_beside_mininec(n, scan):
    array = driven(n, scan)
    model = Mininec(299.8, [Wire(20, k / 2, 0, -0.25, k / 2, 0, 0.25, 1e-4) for k in range(n)])
    for k, voltage in enumerate(array.weights):
        model.register_source(Excitation(complex(voltage)), 9, k + 1)
    model.compute()
    model.compute_far_field(Angle(0, 10, 19), Angle(0, 3, 120))
    theta, phi = np.arange(19) * 10, np.arange(120)[:, None] * 3
    coupled = al.couple(array)
    assert worst_difference(coupled, theta, phi, model.far_field.e_theta) < 0.015
    gain = al.power_db(al.directivity(coupled, theta * deg, phi * deg).max())
    assert gain == pytest.approx(model.far_field.gain[..., 2].max(), abs=0.1)
