"""Coupling between dipoles of any length, and from a user's own matrix."""

import numpy as np
import pytest
import skrf
from numerics import nec
from numerics.independent import random_weights, seeded
from scipy.integrate import quad

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
ZETA = 376.730313


def wires(lengths, x, weights=None):
    return al.Array(np.outer(x, [1, 0, 0]), weights, [al.Dipole(length) for length in lengths])


@seeded(10)
def test_unequal_dipoles_against_the_integral(rng):
    (h, g), across, along = (
        rng.choice([0.05, 0.2, 0.25, 0.3, 0.65, 0.75], 2),
        *rng.uniform(0.05, 1, 2),
    )

    def emf(z):
        distance = np.hypot(across, z + along - np.array([g, -g, 0]))
        field = np.exp(-2j * np.pi * distance) / distance @ [1, 1, -2 * np.cos(2 * np.pi * g)]
        return 1j * ZETA / (4 * np.pi) * field * np.sin(2 * np.pi * (h - abs(z)))

    expected = quad(emf, -h, h, points=[0], complex_func=True)[0] / np.prod(
        np.sin(2 * np.pi * np.r_[h, g])
    )
    pair = al.Array([[0, across, along], [0, 0, 0]], element=[al.Dipole(2 * h), al.Dipole(2 * g)])
    matrix = al.impedance_matrix(pair)
    assert [matrix[0, 1], matrix[1, 0]] == pytest.approx([expected] * 2)


def test_a_short_dipoles_resistance_and_reactance():
    own = al.impedance_matrix(wires([0.02], [0]), 1e-6)[0, 0]
    assert own.real == pytest.approx(ZETA * np.pi / 6 * 0.02**2, rel=1e-3)
    assert own.imag == pytest.approx(
        -ZETA / np.pi * (np.log(1e4) - 1) / np.tan(0.02 * np.pi), rel=2e-3
    )


@seeded(8)
def test_the_power_fed_in_is_the_power_radiated(rng):
    axis, ground = rng.choice(["x", "z"]), rng.random() < 0.5
    dipoles = [al.Dipole(length, axis) for length in rng.choice([0.2, 0.5, 0.7, 1.3, 1.5], 4)]
    array = al.couple(
        al.Array(rng.uniform(1, 2, (4, 3)), random_weights(rng, 4), dipoles, ground=ground)
    )
    fed = abs(array.weights) ** 2 @ al.active_impedance(array).real / 2
    radiated = ZETA / (2 * np.pi) * al.power_pattern(array, 1, 2) / al.directivity(array, 1, 2)
    assert fed == pytest.approx(radiated, rel=1e-5)


YAGIS = {
    "reflector": ([0.52, 0.48], [-0.2, 0]),
    "three": ([0.51, 0.48, 0.44], [-0.2, 0, 0.2]),
    "six": ([0.5, 0.48, 0.44, 0.435, 0.43, 0.43], [-0.2, 0, 0.2, 0.45, 0.7, 1.0]),
}


@nec.needs_nec
@pytest.mark.parametrize("name", YAGIS)
@pytest.mark.parametrize(("radius", "field", "gain_db"), [(1e-4, 0.04, 0.35), (1e-3, 0.1, 0.7)])
def test_a_yagi_beside_nec(name, radius, field, gain_db):
    lengths, x = YAGIS[name]
    fed = wires(lengths, x, np.eye(len(x))[1])
    solution = nec.solved(fed.positions, np.outer(lengths, [0, 0, 1]), fed.weights, radius=radius)
    yagi = al.couple(fed, wire_radius=radius)
    angles = solution.theta_deg * deg, solution.phi_deg * deg
    assert nec.mismatch(al.far_field(yagi, *angles), solution) < field
    assert al.power_db(al.directivity(yagi)) == pytest.approx(solution.gain_dbi.max(), abs=gain_db)
    assert al.sphere_metrics(yagi).peak == pytest.approx((np.pi / 2, 0))
    if radius == 1e-4:
        front, back = solution.gain_dbi[(solution.theta_deg == 90) & (solution.phi_deg % 180 == 0)]
        assert al.sphere_metrics(yagi).front_to_back_db == pytest.approx(front - back, abs=1)


@nec.needs_nec
def test_necs_own_matrix_gives_necs_currents_and_reflections():
    lengths = [0.5, 0.45, 0.55]
    array = al.steer(wires(lengths, [0, 0.3, 0.7]), 90 * deg, 50 * deg)
    geometry = array.positions, np.outer(lengths, [0, 0, 1])
    # A source of next to nothing is a short circuit whose current NEC prints.
    z = np.linalg.inv(
        [nec.solved(*geometry, v + 1e-9, "RP 0 1 1 1000 90").currents for v in np.eye(3)]
    ).T
    s = (z - 50 * np.eye(3)) @ np.linalg.inv(z + 50 * np.eye(3))
    loads = [f"LD 4 {tag} 11 11 50 0" for tag in (1, 2, 3)]
    solution = nec.solved(*geometry, array.weights, *loads)
    for coupled in (al.couple(array, 50, z=z), al.couple(array, 50, s=s)):
        assert coupled.weights == pytest.approx(solution.currents, rel=1e-3)
        field = al.far_field(coupled, solution.theta_deg * deg, solution.phi_deg * deg)
        assert nec.mismatch(field, solution) < 0.05
    seen = array.weights / solution.currents - 50
    assert al.active_impedance(coupled, z=z) == pytest.approx(seen, rel=1e-3)
    assert al.active_reflection(array, s) == pytest.approx((seen - 50) / (seen + 50), abs=1e-3)


def test_a_network_from_a_touchstone_file(tmp_path):
    path = tmp_path / "pair.s2p"
    path.write_text("# GHz S RI R 75\n1 0 0 0 0 0 0 0 0\n2 0.1 0 0 0.3 0.2 0 -0.1 0\n", "ascii")
    network, s = skrf.Network(str(path)), np.array([[0.1, 0.2], [0.3j, -0.1]])
    pair = al.linear_array(2, weights=[1, 2], element=al.CosineElement())
    assert al.active_reflection(pair, network["2ghz"]) == pytest.approx([0.5, 0.15j - 0.1])
    matched = (pair.weights - s @ pair.weights) / 150  # the forward wave's current less the other's
    for given in ({"s": network["2ghz"]}, {"z": network["2ghz"]}, {"s": s, "z0": 75}):
        assert al.couple(pair, 75, **given).weights == pytest.approx(matched)
    with pytest.raises(ValueError, match=r'2 frequencies.*network\["1ghz"\]'):
        al.couple(pair, s=network)


PAIR = wires([0.5, 0.5], [0, 0.5], [1, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: al.couple(wires([0.5, 1.0], [0, 1])), "impedance is infinite"),
        (lambda: al.couple(al.over_ground(PAIR)), "dipole 0 reaches into the ground"),
        (lambda: al.couple(PAIR, z=np.eye(3)), r"shape \(2, 2\)"),
        (lambda: al.couple(PAIR, z=np.eye(2), s=np.eye(2)), "not both"),
        (lambda: al.couple(PAIR, s=np.eye(2)), "singular"),
        (lambda: al.active_reflection(PAIR, "pair.s2p"), "scikit-rf"),
        (lambda: al.couple(al.linear_array(2, 0.6, element=al.Dipole(0.7))), "at least 0.7"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_doubtful_input_gets_a_warning():
    with pytest.warns(UserWarning, match="not decibels"):
        assert np.isinf(al.active_reflection(PAIR, [[-10, -20], [-20, -10]])[1])
    with pytest.warns(UserWarning, match="near a zero of its current"):
        al.impedance_matrix(wires([0.95], [0]))
