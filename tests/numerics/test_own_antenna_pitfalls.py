"""Tables, functions and subclasses as users write them, against closed forms and plain sums."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from numerics.independent import basis
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
THETA, PHI = np.r_[0:181:5] * deg, np.r_[0:360:5] * deg


def one(element):
    return al.linear_array(1, element=element)


def dipole(theta):
    return np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)


def test_a_table_in_decibels_gets_a_warning():
    with pytest.warns(UserWarning, match=r"looks like decibels.*10 \*\* \(f_theta / 20\)"):
        al.TabulatedElement(THETA, [0], 20 * np.log10(np.sin(THETA).clip(0.01)))
    al.TabulatedElement(THETA, [0], 60 * np.cos(THETA))


@pytest.mark.parametrize("lowest", [-90, -30])
def test_elevation_is_not_taken_for_a_signed_theta(lowest):
    elevation = np.r_[lowest:91:5] * deg
    field = np.cos(elevation)[:, None] * (1 + np.cos(PHI))
    with pytest.raises(ValueError, match=r"directions twice.*elevation"):
        al.TabulatedElement(elevation, PHI, field)
    with pytest.warns(UserWarning, match="elevation"):
        al.TabulatedElement(elevation, PHI, np.cos(elevation)[:, None] + 0 * PHI)


def test_an_azimuth_that_comes_twice_must_agree():
    phi = np.r_[0:361:10] * deg
    with pytest.warns(UserWarning, match="same φ twice"):
        al.TabulatedElement(THETA, phi, np.sin(THETA)[:, None] * (1 + phi))


@pytest.mark.parametrize("is_wrapped", [False, True])
def test_vectorize_does_not_cut_a_field_to_whole_numbers(is_wrapped):
    function = np.vectorize(lambda t, p: 0 if t == 0 else dipole(t))
    array = one(al.CustomElement((lambda t, p: 2.0 * function(t, p)) if is_wrapped else function))
    metrics = al.beam_metrics(array)
    assert metrics.hpbw / deg == pytest.approx(78.08, abs=0.01)
    assert not metrics.sidelobes.size


def test_directivity_over_ground_averages_one_whatever_the_horizons():
    turns = Rotation.from_rotvec([[0, 60 * deg, 0], [60 * deg, 0, 0]])
    array = al.over_ground(al.Array([[0, 0, 1], [0.5, 0, 1]], None, al.CosineElement(2), turns))
    theta = np.arccos((np.arange(300) + 0.5) / 300)[:, None]
    upper = al.directivity(array, theta, np.linspace(-np.pi, np.pi, 300, endpoint=False))
    assert upper.mean() / 2 == pytest.approx(1, abs=2e-4)


def test_front_to_back_of_a_pattern_that_was_solved_over_ground():
    array = al.over_ground(al.Array([[0, 0, 0.6], [0.2, 0, 0.6]], [1, -0.6j], al.Dipole(axis="y")))
    table = al.TabulatedElement(THETA[:19], PHI, *al.far_field(array, THETA[:19, None], PHI))
    for each in (one(table), al.linear_array(2, 1e-4, axis="y", element=[table, one(table)])):
        theta, phi = (metrics := al.sphere_metrics(each)).peak
        front, back = al.power_pattern(array, theta, np.array([phi, phi - np.pi]))
        assert metrics.front_to_back_db == pytest.approx(10 * np.log10(front / back), abs=0.02)


def test_an_exact_null_behind_is_infinitely_far_down():
    way = basis(1.0, 0.7)[0]
    cardioid = al.CustomElement(lambda t, p: 1 + basis(t, p)[0] @ way)
    for array in (al.Array([0 * way, way / 4], [1, -1j]), one(cardioid)):
        assert al.sphere_metrics(array).front_to_back_db == np.inf


@pytest.mark.parametrize("synthesis", [al.fourier_weights, al.woodward_lawson])
def test_a_wanted_pattern_may_take_single_numbers(synthesis):
    expected = synthesis(lambda t: np.where(abs(t - 1.5) < 0.5, np.sin(t), 0), 9)

    def sector(t):
        return math.sin(t) if 1 < t < 2 else 0

    for function in (sector, np.vectorize(sector)):
        assert synthesis(function, 9) == pytest.approx(expected)


def test_woodward_lawson_takes_limits_but_keeps_lone_samples():
    theta = np.arccos(np.arange(-4, 5) / 4)
    expected = np.r_[0, dipole(theta[1:-1]), 0]
    for function in (dipole, lambda t: math.cos(math.pi / 2 * math.cos(t)) / math.sin(t)):
        array = al.linear_array(8, weights=al.woodward_lawson(function, 8))
        assert abs(al.array_factor(array, theta)) == pytest.approx(expected, abs=1e-8)
    assert abs(al.woodward_lawson(lambda t: t == np.pi, 8)) == pytest.approx(np.full(8, 1 / 16))
    with pytest.raises(ValueError, match="the wanted pattern contains NaN"):
        al.woodward_lawson(lambda t: 1 / np.sin(t), 8)


def test_full_wave_dipoles_couple_by_a_given_matrix():
    z, pair = [[200, 50], [50, 200]], al.linear_array(2, axis="x", element=al.Dipole(1.0))
    assert al.couple(pair, z=z).weights == pytest.approx([1 / 250] * 2)
    with pytest.warns(UserWarning, match="keeps its peak of 1"):
        al.couple(pair.replace(element=[al.Dipole(1.0), al.Dipole()]), z=z)


def test_a_main_beam_in_falling_order_is_refused():
    with pytest.raises(ValueError, match="rising order"):
        al.beam_metrics(al.linear_array(8), main_beam=(110 * deg, 70 * deg))


@dataclass
class Faint(al.Element):
    size: float = 1e-8

    def _components(self, theta, phi):
        return self.size * np.sin(theta), 0


@pytest.mark.parametrize("element", [Faint(), Faint(1e8), Faint(1), [Faint()] * 8])
def test_a_subclass_of_any_scale_and_with_no_hash(element):
    nulls = al.beam_metrics(al.linear_array(8, element=element)).nulls
    assert len(nulls) == 14
    assert np.cos(nulls) * 4 == pytest.approx(np.rint(np.cos(nulls) * 4), abs=1e-6)


def test_elements_may_be_nested_like_weights():
    a, b, c = (al.Dipole(length) for length in (0.3, 0.4, 0.5))
    nested = [[a, b, c], [c, c, one(a)]]
    assert al.planar_array(2, 3, element=nested).element == (a, b, c, c, c, one(a))
    assert al.triangular_array(2, 3, 0.5, element=nested).element[1] == b
    assert al.cylinder_array(2, 3, 1, element=nested).element[1] == b
    with pytest.raises(ValueError, match=r"shape \(3, 2\)"):
        al.planar_array(3, 2, element=nested)


@pytest.mark.parametrize("tilt", [0, 0.02, 1, np.pi / 2, 3.13])
def test_one_tables_directivity_wherever_its_beam_points(tilt):
    r, theta_hat, phi_hat = basis(THETA[:, None], PHI)
    _, current, across = basis(tilt, 2.0)
    field = current + np.cross(across, r)  # a Huygens source, whose directivity is 3
    table = al.TabulatedElement(THETA, PHI, *((field * u).sum(-1) for u in (theta_hat, phi_hat)))
    assert al.directivity(one(table)) == pytest.approx(3, rel=1e-5)
