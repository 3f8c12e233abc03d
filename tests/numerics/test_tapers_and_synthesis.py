import math

import numpy as np
import pytest
from numerics.independent import random_weights, seeded, summed
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("n", [1, 2, 3, 8, 33, 2000])
def test_tapers_are_symmetric_and_peak_at_one(n):
    for weights in (al.triangular(n), al.binomial(n), al.chebyshev(n, 20), al.taylor(n, 30)):
        assert weights.shape == (n,) and weights.max() == 1
        assert weights == pytest.approx(weights[::-1])
    exact = [math.comb(n - 1, k) / math.comb(n - 1, n // 2) for k in range(n)]
    assert al.binomial(n) == pytest.approx(exact)


@pytest.mark.parametrize("n", [3, 4, 9, 10, 33, 41])
@pytest.mark.parametrize("level", [15, 26, -26, 60, 80])
def test_chebyshev_sidelobes_are_equal_and_at_the_design_level(n, level):
    array = al.linear_array(n, weights=al.chebyshev(n, level))
    x0 = np.cosh(np.arccosh(10 ** (abs(level) / 20)) / (n - 1))
    ripples = np.arccos(
        2
        / np.pi
        * np.arccos(np.cos(np.pi * np.arange(1, (n + 1) // 2) / (n - 1)) / x0).clip(0, np.pi / 2)
    )
    heights = 20 * np.log10(abs(summed(array, ripples) / array.weights.sum()))
    assert heights == pytest.approx(-abs(level), abs=1e-8)
    metrics = al.beam_metrics(array)
    assert len(metrics.nulls) == 2 * (n - 1)
    assert metrics.sidelobes[
        (metrics.sidelobes >= 0) & (metrics.sidelobes < np.pi / 2)
    ] == pytest.approx(ripples[::-1], abs=1e-6)
    assert metrics.sidelobe_level_db == pytest.approx(-abs(level), abs=1e-8)


def test_taylor_nulls_are_where_taylor_put_them():
    a, k = np.arccosh(10 ** (30 / 20)) / np.pi, np.arange(1, 9)
    moved = 5 * np.hypot(a, k - 0.5) / np.hypot(a, 4.5)
    metrics = al.beam_metrics(al.linear_array(200, weights=al.taylor(200, -30, nbar=5)))
    nulls = np.sort(100 * np.cos(metrics.nulls[(metrics.nulls > 0) & (metrics.nulls < np.pi / 2)]))
    assert nulls[:8] == pytest.approx(np.where(k < 5, moved, k), abs=1e-3)


def test_taper_efficiency_is_the_directivity_kept():
    array = al.steer(al.linear_array(12, weights=al.taylor(12, 30)), 1)
    assert al.taper_efficiency(array.weights) == pytest.approx(al.directivity(array) / 12)


@seeded(20)
def test_schelkunoff_nulls_are_where_they_were_asked_for(rng):
    angles, spacing = rng.uniform(0, np.pi, rng.integers(1, 100)), rng.uniform(0.2, 1)
    array = al.linear_array(len(angles) + 1, spacing, weights=al.schelkunoff(angles, spacing))
    assert abs(summed(array, angles)).max() < 1e-12 * abs(array.weights).sum()


@pytest.mark.parametrize("n", [10, 21])
@pytest.mark.parametrize("spacing", [0.3, 0.5, 0.6])
def test_fourier_weights_of_a_sector_are_a_shifted_sinc(n, spacing):
    k = (np.arange(n) - (n - 1) / 2) * spacing
    expected = 0.6 * spacing * np.sinc(0.6 * k) * np.exp(-2j * np.pi * 0.4 * k)
    weights = al.fourier_weights(lambda theta: abs(np.cos(theta) - 0.4) < 0.3, n, spacing)
    assert weights == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("n", [1, 9, 10])
@pytest.mark.parametrize("spacing", [0.3, 0.5])
def test_woodward_lawson_passes_through_its_samples(n, spacing):
    def wanted(theta):
        return 1 + np.sin(2 * theta) / 2

    cosines = np.arange(-n, n + 1) / (n * spacing)
    samples = np.arccos(cosines[abs(cosines) <= 1])
    array = al.linear_array(n, spacing, weights=al.woodward_lawson(wanted, n, spacing))
    assert abs(summed(array, samples)) == pytest.approx(wanted(samples))


@seeded(15)
def test_placed_nulls_cost_the_least_change(rng):
    n = rng.integers(3, 20)
    array = al.Array(rng.uniform(-2, 2, (n, 3)), random_weights(rng, n))
    theta, phi = rng.uniform(0, 3, (2, rng.integers(1, n)))
    quiet = al.place_nulls(array, theta, phi)
    assert abs(summed(quiet, theta, phi)).max() < 1e-11
    rows = np.array([summed(array.replace(weights=w), theta, phi) for w in np.eye(n)]).T
    change = np.linalg.lstsq(rows, -rows @ array.weights)[0]
    assert quiet.weights == pytest.approx(array.weights + change)


def test_a_null_of_turned_elements_holds_in_both_polarisations():
    array = al.ring_array(9, 1, element=al.Dipole()).replace(rotations=Rotation.random(9, rng=0))
    quiet = al.place_nulls(array, [0.4, 2], [1, -1])
    assert al.power_pattern(quiet, [0.4, 2], [1, -1]).max() < 1e-24


def test_a_null_that_is_already_there_changes_nothing():
    line = al.linear_array(4, element=al.ShortDipole(), phase_step=0.3)
    assert al.place_nulls(line, [np.pi]).weights == pytest.approx(line.weights)
    assert al.place_nulls(line, []).weights == pytest.approx(line.weights)
    twice = al.place_nulls(line, [40 * deg, 40 * deg])
    assert twice.weights == pytest.approx(al.place_nulls(line, 40 * deg).weights)
