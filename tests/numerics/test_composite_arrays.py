"""Unequal elements, subarrays and the ground plane, beside explicit sums and NEC-2."""

import pickle

import numpy as np
import pytest
from numerics import nec
from numerics.independent import basis, random_directions, random_weights, seeded
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
THETA, PHI = np.radians(np.r_[0:181:5]), np.radians(np.r_[0:360:5])


def wire_field(positions, weights, wires, theta, phi):
    """(F_θ, F_φ) of short currents along the unit vectors `wires`."""
    r, theta_hat, phi_hat = basis(theta, phi)
    total = (weights * np.exp(2j * np.pi * r @ np.transpose(positions))) @ wires
    return -np.array([(total * theta_hat).sum(-1), (total * phi_hat).sum(-1)])


def wire_directivity(positions, weights, wires, theta, phi):
    """From the closed form for the power that two short currents radiate together."""
    offsets = positions[:, None] - positions + 1e-4 * np.eye(len(wires))[..., None] * [1, 0, 0]
    x = 2 * np.pi * np.linalg.norm(offsets, axis=-1)
    along = 2 * np.pi * np.einsum("mi,mni->mn", wires, offsets) / x
    near = np.cos(x) / x**2 - np.sin(x) / x**3
    kernel = wires @ wires.T * (np.sin(x) / x + near) + along * along.T * (np.sin(x) / x + 3 * near)
    power = (abs(wire_field(positions, weights, wires, theta, phi)) ** 2).sum(axis=0)
    return power / (weights @ kernel @ weights.conj()).real


def short_dipole(axis, kind):
    dipole = al.ShortDipole(axis)
    if kind == 2:
        return al.TabulatedElement(THETA, PHI, *dipole(THETA[:, None], PHI))
    return al.CustomElement(dipole) if kind else dipole


@seeded(12)
def test_one_element_per_position(rng):
    n = rng.integers(2, 7)
    axes, positions, weights = (
        rng.integers(0, 3, n),
        rng.uniform(-1, 1, (n, 3)),
        random_weights(rng, n),
    )
    turns = Rotation.random(n, rng=rng) if rng.random() < 0.5 else Rotation.identity(n)
    elements = [short_dipole("xyz"[axis], rng.integers(3)) for axis in axes]
    array, angles = al.Array(positions, weights, elements, turns), random_directions(rng, 50)
    parts = positions, weights, turns.apply(np.eye(3)[axes]), *angles
    assert np.array(al.far_field(array, *angles)) == pytest.approx(wire_field(*parts), abs=1e-4)
    assert al.directivity(array, *angles) == pytest.approx(wire_directivity(*parts), abs=1e-4)
    assert al.directivity(array) >= wire_directivity(*parts).max()


@pytest.mark.parametrize("directions", [30, 6000])
def test_many_tables_on_one_grid(directions):
    rng = np.random.default_rng(0)
    axes, weights, positions = rng.integers(0, 3, 20), random_weights(rng, 20), rng.random((20, 2))
    array = al.Array(positions, weights, [short_dipole("xyz"[axis], 2) for axis in axes])
    angles = random_directions(rng, directions)
    expected = wire_field(np.c_[positions, np.zeros(20)], weights, np.eye(3)[axes], *angles)
    assert abs(al.far_field(array, *angles) - expected).max() < 1e-4


@seeded(8)
def test_an_array_of_arrays_is_the_array_of_all_their_elements(rng):
    inner, outer = (
        (rng.uniform(-1, 1, (n, 3)), random_weights(rng, n), Rotation.random(n, rng=rng))
        for n in (3, 4)
    )
    panel = al.Array(*inner[:2], al.ShortDipole(), inner[2])
    array = al.Array(*outer[:2], panel if rng.random() < 0.5 else [panel] * 4, outer[2])
    positions = np.vstack(
        [p + turn.apply(inner[0]) for p, turn in zip(outer[0], outer[2], strict=True)]
    )
    wires = np.vstack([(turn * inner[2]).apply([0, 0, 1]) for turn in outer[2]])
    weights, angles = np.kron(outer[1], inner[1]), random_directions(rng, 30)
    assert np.array(al.far_field(array, *angles)) == pytest.approx(
        wire_field(positions, weights, wires, *angles)
    )
    higher = wire_directivity(1.2 * positions, weights, wires, *angles)
    assert al.directivity(al.at_frequency(array, 1.2), *angles) == pytest.approx(higher, rel=1e-6)
    distance = np.linalg.norm(positions - 3, axis=1)
    assert al.near_field(array, [3, 3, 3]) == pytest.approx(
        weights @ (np.exp(-2j * np.pi * distance) / distance)
    )


def test_a_line_of_lines_of_lines_is_a_uniform_line():
    line = al.linear_array(2, 6, element=al.linear_array(3, 2, element=al.linear_array(4)))
    assert al.directivity(line) == pytest.approx(24)
    assert al.beam_metrics(line).fnbw == pytest.approx(2 * np.arcsin(1 / 12))
    assert pickle.loads(pickle.dumps(line)) == line != line.replace(element=al.linear_array(3))


@seeded(10)
def test_over_ground_is_the_array_and_its_image(rng):
    n = rng.integers(1, 5)
    positions, weights, turns = (
        rng.uniform(0.1, 1.5, (n, 3)),
        random_weights(rng, n),
        Rotation.random(n, rng=rng),
    )
    free, beam = al.Array(positions, weights, al.ShortDipole(), turns), rng.uniform(0, 1.5, 2)
    array = al.steer(al.over_ground(free), *beam)
    assert array == al.over_ground(al.steer(free, *beam)) == pickle.loads(pickle.dumps(array))
    wires, (theta, phi) = turns.apply([0, 0, 1]), random_directions(rng, 60)
    weights = weights * np.exp(-2j * np.pi * positions @ basis(*beam)[0])
    both = (
        np.r_[positions, positions * [1, 1, -1]],
        np.tile(weights, 2),
        np.r_[wires, wires * [-1, -1, 1]],
    )
    above = theta <= np.pi / 2
    assert np.array(al.far_field(array, theta, phi)) == pytest.approx(
        wire_field(*both, theta, phi) * above
    )
    expected = 2 * wire_directivity(*both, theta, phi) * above
    assert al.directivity(array, theta, phi) == pytest.approx(expected, rel=1e-6)


def test_the_monopole_and_a_raised_vertical_dipole():
    monopole = al.over_ground(al.linear_array(1, element=al.Dipole()))
    metrics = al.beam_metrics(monopole)
    assert al.directivity(monopole) == pytest.approx(2 * 1.640922, rel=1e-6)
    assert [metrics.peak, metrics.hpbw, metrics.fnbw] == pytest.approx(
        np.radians([90, 78.078 / 2, 90]), abs=1e-4
    )
    raised = al.over_ground(al.Array([[0, 0, 0.5**1.5]], element=al.ShortDipole()))
    assert al.beam_metrics(raised).nulls / deg == pytest.approx([-90, -45, 0, 45, 90], abs=1e-5)


def test_a_subarray_takes_its_own_ground_plane_along():
    backed = al.over_ground(al.Array([[0, 0, 0.25]], element=al.ShortDipole("x")))
    facing_x = al.Array([[3, 1, -2]], None, backed, Rotation.from_euler("y", 90 * deg))
    assert al.power_pattern(facing_x, 90 * deg, [0, np.pi]) == pytest.approx([4, 0])
    assert al.directivity(facing_x) == pytest.approx(4 / (2 / 3 + 1 / np.pi**2), rel=1e-6)


@nec.needs_nec
@pytest.mark.parametrize(
    ("axis", "height"), [("z", 0.3), ("z", 0.8), ("x", 0.1), ("x", 0.25), ("x", 1.1)]
)
@pytest.mark.parametrize("n", [1, 3])
def test_beside_necs_perfect_ground(axis, height, n):
    row = al.Array([[0, 0.45 * k, height] for k in range(n)], element=al.Dipole(axis=axis))
    fed = al.steer(al.over_ground(row), 50 * deg, 90 * deg)
    span = 0.5 * np.eye(3)["xyz".index(axis)]
    solution = nec.solved(fed.positions, [span] * n, fed.weights, ground=True)
    array, angles = al.couple(fed), (solution.theta_deg * deg, solution.phi_deg * deg)
    assert nec.mismatch(al.far_field(array, *angles), solution) < 0.03
    gain = al.power_db(al.directivity(array, *angles).max())
    assert gain == pytest.approx(solution.gain_dbi.max(), abs=0.1)


@nec.needs_nec
def test_embedded_patterns_add_up_to_necs_driven_array(tmp_path):
    positions, spans = np.outer(range(3), [0.4, 0.1, 0]), np.outer([0.5, 0.46, 0.54], [0, 0, 1])
    tables = []
    for voltages in np.eye(3):
        (tmp_path / "port.out").write_text(nec.report(positions, spans, voltages), "ascii")
        tables.append(al.read_pattern(tmp_path / "port.out"))
    own = [table.centred_on(p) for table, p in zip(tables, positions, strict=True)]
    array = al.steer(al.Array(positions, element=own), 90 * deg, 60 * deg)
    solution = nec.solved(positions, spans, array.weights, "RP 0 25 51 1000 3 1 7 7")
    angles = solution.theta_deg * deg, solution.phi_deg * deg
    for same in (array, al.Array(np.zeros((3, 3)), array.weights, tables)):
        assert al.far_field(same, *angles)[0] == pytest.approx(solution.e_theta, abs=1e-3)
    with pytest.warns(UserWarning, match="count twice.*centred_on"):
        al.directivity(array.replace(element=tables))


THINNED = al.linear_array(12, weights=[1, 0, 1, 1, 0, 1, 1, 1, 0, 1, 0, 1])


def test_nulls_with_the_absent_elements_kept_off():
    angles, on = np.radians([50, 70]), THINNED.weights != 0
    nulled = al.place_nulls(THINNED, angles, keep_off=True)
    waves = np.exp(2j * np.pi * np.outer(np.cos(angles), THINNED.positions[on, 2]))
    assert nulled.weights[on] == pytest.approx(1 - np.linalg.lstsq(waves, waves.sum(axis=1))[0])
    assert not nulled.weights[~on].any() and al.place_nulls(THINNED, angles).weights.all()
    with pytest.raises(ValueError, match="8 elements can place at most"):
        al.place_nulls(THINNED, np.linspace(0.1, 1, 8), keep_off=True)


@pytest.mark.parametrize(
    "array",
    [
        al.linear_array(5, element=[al.Dipole(0.4 + k / 5, "xz"[k % 2]) for k in range(5)]),
        al.ring_array(5, 1, element=al.linear_array(2, element=al.Dipole())),
        al.over_ground(
            al.Array(np.random.default_rng(0).random((5, 3)), element=al.Dipole(axis="y"))
        ),
        al.Array(np.zeros((3, 3)), element=[al.ShortDipole(axis) for axis in "xyz"]),
    ],
)
def test_nulls_in_any_kind_of_array(array):
    assert (
        al.power_pattern(al.place_nulls(array, 0.6, 1), 0.6, 1)
        < 1e-20
        < al.power_pattern(array, 0.6, 1)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: al.linear_array(3, element=[al.Dipole()] * 2), "must have 3, one per position"),
        (lambda: al.linear_array(2, element=[al.Dipole(), np.sin]), "CustomElement"),
        (lambda: al.over_ground(al.Array([[0, 0, -1]])), "z = -1, under the ground"),
        (lambda: al.over_ground(al.linear_array(1, element=al.Array([[0, 0, -1]]))), "under the"),
        (lambda: al.near_field(al.over_ground(THINNED), [1, 1, 1]), "free space"),
        (
            lambda: al.directivity(
                al.over_ground(al.planar_array(2, 2, element=al.Dipole(axis="x")))
            ),
            "radiates nothing",
        ),
        (
            lambda: al.directivity(al.linear_array(10**4, element=al.linear_array(10**4))),
            "past the limit",
        ),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
