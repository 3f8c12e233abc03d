import numpy as np
import pytest
from numerics.independent import random_weights, seeded
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg


def upper(angles):
    return angles[angles >= 0]


@seeded(60)
def test_a_uniform_line_has_the_textbook_nulls_and_beams(rng):
    n, spacing, alpha = rng.integers(2, 70), rng.uniform(0.1, 2.5), rng.uniform(-np.pi, np.pi)
    m = np.arange(-4 * n, 4 * n)
    cosine = (2 * np.pi * m / n - alpha) / (2 * np.pi * spacing)
    metrics = al.beam_metrics(al.linear_array(n, spacing, phase_step=alpha))
    nulls, beams = (np.arccos(cosine[(abs(cosine) < 1) & k])[::-1] for k in (m % n > 0, m % n == 0))
    assert upper(metrics.nulls) == pytest.approx(nulls, abs=1e-7)
    if len(beams):
        assert metrics.maxima == pytest.approx(np.append(-beams[::-1], beams), abs=1e-7)
        assert metrics.peak == pytest.approx(beams[0], abs=1e-7)


@seeded(40)
def test_any_array_agrees_with_a_very_fine_grid(rng):
    n = rng.integers(1, 7)
    element = [al.Isotropic(), al.Dipole(1.25, "x"), al.ShortDipole(), al.CosineElement(2)][n % 4]
    rotations = Rotation.random(n, rng=rng) if rng.random() < 0.5 else None
    array = al.Array(rng.uniform(-1.5, 1.5, (n, 3)), random_weights(rng, n), element, rotations)
    fixed, step = rng.uniform(0.3, 1.4), 2 * np.pi / 40_000
    angle = np.arange(-20_000, 20_000) * step
    if rng.random() < 0.5:
        metrics, power = al.beam_metrics(array, fixed), al.power_pattern(array, angle, fixed)
    else:
        metrics, power = al.beam_metrics(array, theta=fixed), al.power_pattern(array, fixed, angle)
    if np.ptp(power) <= 1e-12 * power.max():
        assert metrics.hpbw is None
        return
    power /= power.max()
    lobes = np.flatnonzero((power > np.roll(power, 1)) & (power >= np.roll(power, -1)))
    # Ripple is a lobe from which one can walk to a maximum without falling to half power.
    walks = [np.roll(power, -k) for k in lobes]
    beams = [np.append(w[: (w < 0.5).argmax()], w[::-1][: (w[::-1] < 0.5).argmax()]) for w in walks]
    sidelobes = power[
        lobes[
            [
                w[0] < 0.5 or 0 < b.max(initial=0) < 1 - 1e-5
                for w, b in zip(walks, beams, strict=True)
            ]
        ]
    ]
    level = 10 * np.log10(sidelobes.max()) if len(sidelobes) else None
    assert metrics.sidelobe_level_db == pytest.approx(level, abs=2e-3)
    from_peak = np.roll(power, -round(metrics.peak / step) - 20_000)
    assert from_peak[0] == pytest.approx(1, abs=1e-5)
    low = np.flatnonzero(from_peak < 0.5)
    width = 2 * np.pi - (low[-1] - low[0] + 1) * step if len(low) else None
    assert metrics.hpbw == pytest.approx(width, abs=2 * step)


@pytest.mark.parametrize("azimuth", [0, 1, -1, 179, 180, -180, 359])
def test_a_beam_across_the_seam_keeps_its_width(azimuth):
    # A ring of 40 is J₀(2βa sin(Δφ/2)) to rounding error, wherever it points.
    from scipy.special import j0

    half = 2 * np.arcsin(brentq(lambda x: j0(x) ** 2 - 0.5, 0, 2) / (4 * np.pi))
    ring = al.steer(al.ring_array(40, 1.0), 90 * deg, azimuth * deg)
    metrics = al.beam_metrics(ring, theta=90 * deg)
    assert metrics.hpbw == pytest.approx(2 * half, rel=1e-8)
    assert metrics.peak / deg == pytest.approx(180 - (180 - azimuth) % 360, abs=1e-5)


@pytest.mark.parametrize("theta", [0, 0.3, 2, 8, 178, 180])
def test_beams_at_and_near_endfire(theta):
    metrics = al.beam_metrics(al.steer(al.linear_array(10, 0.25), theta * deg))
    assert metrics.maxima / deg == pytest.approx([-theta, theta][theta % 180 == 0 :], abs=1e-3)
    assert metrics.fnbw == pytest.approx(2 * np.arccos(abs(np.cos(theta * deg)) - 0.4))
    assert metrics.sidelobe_level_db == pytest.approx(-12.9662, abs=1e-4)


def test_grating_lobes_are_maxima_and_not_sidelobes():
    metrics = al.beam_metrics(al.linear_array(10, 1.0))
    assert metrics.maxima / deg == pytest.approx([-90, 0, 90, 180])
    assert metrics.peak == 0
    broadside = al.beam_metrics(al.linear_array(10, 1.0), near=280 * deg)
    assert (broadside.peak, broadside.fnbw) == pytest.approx((-np.pi / 2, 2 * np.arcsin(0.1)))
    assert metrics.sidelobe_level_db == pytest.approx(-12.9662, abs=1e-4)


@pytest.mark.parametrize(
    ("array", "cut"),
    [
        (al.linear_array(1), {}),
        (al.linear_array(8, element=al.Dipole()), {"theta": 1.0}),
        (al.linear_array(8, axis="y"), {}),
        (al.linear_array(2, axis="y", weights=[1, -1]), {}),
        (al.planar_array(4, 4), {"theta": 0}),
        (al.linear_array(1, element=al.CosineElement()), {"theta": 2.0}),
    ],
)
def test_an_omnidirectional_cut_has_no_beam(array, cut):
    metrics = al.beam_metrics(array, **cut)
    assert (metrics.peak, metrics.hpbw, metrics.fnbw, metrics.sidelobe_level_db) == (None,) * 4
    assert len(metrics.maxima) == len(metrics.nulls) == len(metrics.sidelobes) == 0
    assert repr(metrics).count("none") == 7


@pytest.mark.parametrize("n", [2, 3, 4, 5, 7, 10, 20, 40, 64, 300])
def test_a_binomial_array_has_repeated_nulls_and_no_sidelobes(n):
    metrics = al.beam_metrics(al.linear_array(n, weights=al.binomial(n)))
    assert metrics.sidelobe_level_db is None
    assert metrics.nulls == pytest.approx([0, np.pi])
    assert metrics.fnbw == pytest.approx(np.pi)
    half_psi = np.arccos(0.5 ** (0.5 / (n - 1)))
    assert metrics.hpbw == pytest.approx(2 * np.arcsin(2 * half_psi / np.pi))


@seeded(40)
def test_repeated_nulls_away_from_the_axis(rng):
    n, spacing = rng.integers(2, 25), rng.uniform(0.7, 0.95)
    metrics = al.beam_metrics(al.linear_array(n, spacing, weights=al.binomial(n)))
    assert upper(metrics.nulls) == pytest.approx(
        np.arccos([0.5 / spacing, -0.5 / spacing]), abs=2e-6
    )
    assert metrics.sidelobes == pytest.approx([0, np.pi])


def test_double_nulls_of_a_triangular_taper():
    metrics = al.beam_metrics(al.linear_array(9, 0.45, weights=al.triangular(9)))
    expected = np.arccos(np.array([2, 1, -1, -2]) / (5 * 0.45))
    assert upper(metrics.nulls) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("gap", [0.02, 0.1, 0.4, 0.7, 1.3])
def test_two_close_nulls_stay_two(gap):
    wanted = np.array([50.2, 50.2 + gap, 120]) * deg
    metrics = al.beam_metrics(al.linear_array(4, 0.4, weights=al.schelkunoff(wanted, 0.4)))
    assert upper(metrics.nulls) == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("exponent", [0.5, 1, 1.5, 2, 4])
def test_a_cosine_element_has_nulls_on_its_horizon(exponent):
    metrics = al.beam_metrics(al.linear_array(1, element=al.CosineElement(exponent)), 0.4)
    assert metrics.hpbw == pytest.approx(2 * np.arccos(0.5 ** (1 / exponent)))
    assert metrics.nulls / deg == pytest.approx([-90, 90])
    assert (metrics.peak, metrics.sidelobe_level_db) == (0, None)


def test_a_pattern_that_jumps_still_has_a_peak():
    ring = al.steer(al.ring_array(6, 0.45, element=al.CosineElement(0)), 0)
    angle = np.linspace(-np.pi, np.pi, 3601)
    highest = angle[al.power_pattern(ring, angle).argmax()]
    assert abs(al.beam_metrics(ring).maxima - highest).min() < 0.2 * deg


def test_shallow_dips_are_not_nulls():
    touching = al.beam_metrics(al.linear_array(2, 0.25))  # exactly half power on the axis
    assert touching.hpbw == pytest.approx(np.pi)
    assert touching.fnbw is None and len(touching.nulls) == 0
    assert al.beam_metrics(al.linear_array(2, 0.2)).hpbw is None


def test_filled_nulls_still_bound_the_beam():
    metrics = al.beam_metrics(al.linear_array(10, weights=0.98 ** np.arange(10)))
    assert len(metrics.nulls) == 0
    assert metrics.fnbw == pytest.approx(2 * np.arcsin(0.2), rel=1e-2)


def test_a_cardioid_has_one_null():
    metrics = al.beam_metrics(al.linear_array(2, 0.25, phase_step=-np.pi / 2))
    assert [metrics.hpbw, metrics.fnbw, *metrics.nulls] == pytest.approx([np.pi, 2 * np.pi, np.pi])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_scale_and_place_change_nothing(scale):
    line = al.linear_array(10)
    moved = al.Array(line.positions + [3e4, 0, -1e5], line.weights * scale)
    assert repr(al.beam_metrics(moved)) == repr(al.beam_metrics(line))
    assert al.directivity(moved) == pytest.approx(10)


def test_the_tables_are_in_degrees():
    metrics = al.beam_metrics(al.steer(al.planar_array(32, 4), -1e-9))
    for table in (repr(metrics), metrics._repr_html_()):
        assert "3.17°" in table and "-13.23 dB" in table and "(62 in all)" in table
        assert "-0.00" not in table and "e-" not in table
