"""The metrics, plots, read-outs and design check all find the lobes that brute force does."""

import numpy as np
import pytest
from numerics.independent import seeded, summed
from scipy import ndimage
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg, plot
from arraylib.check.designs.measures import MEASURES, Beam
from arraylib.explore.base.cut import Cut

STEP = 2 * np.pi / 72_000
ANGLE = STEP * np.arange(-35_999, 36_001)
ELEMENTS = [al.Isotropic(), al.CosineElement(1.4), al.Dipole()]


def plain_power(array, theta, phi):
    f_theta, f_phi = array.element(theta, phi)
    return abs(summed(array, theta, phi)) ** 2 * (abs(f_theta) ** 2 + abs(f_phi) ** 2)


def fine_cut(power, near):
    """The beam's angle and width, and the highest sidelobe, from the power at `ANGLE`."""
    power = power / power.max()
    tops = np.flatnonzero((power > np.roll(power, 1)) & (power >= np.roll(power, -1)))
    maxima = tops[power[tops] > 1 - 2e-5]
    peak = maxima[abs(np.angle(np.exp(1j * (ANGLE[maxima] - near)))).argmin()]
    low = np.flatnonzero(np.roll(power, -peak) < 0.5)
    if not low.size:
        return ANGLE[peak], None, None
    start = (peak + low[0]) % len(power)
    stretches = np.roll(ndimage.label(np.roll(power, -start) > 0.5)[0], start)
    sidelobes = tops[~np.isin(stretches[tops], stretches[maxima]) & (power[tops] > 1e-18)]
    level = 10 * np.log10(power[sidelobes].max()) if sidelobes.size else None
    return ANGLE[peak], 2 * np.pi - (np.ptp(low) + 1) * STEP, level


def random_line(rng):
    n, scan = int(rng.integers(2, 25)), rng.uniform(5, 80) * deg
    weights = al.chebyshev(n, rng.integers(15, 61)) if rng.random() < 0.5 else None
    line = al.linear_array(
        n,
        rng.uniform(0.3, 1.2),
        axis="xz"[rng.integers(2)],
        weights=weights,
        element=ELEMENTS[rng.integers(3)],
    )
    return al.steer(line, scan), scan


@seeded(20)
def test_the_metrics_and_the_explorers_read_outs(rng):
    array, scan = random_line(rng)
    peak, width, level = fine_cut(plain_power(array, ANGLE, 0), scan)
    shown = Cut([], linear=False)
    shown.show(array)
    for metrics in (al.beam_metrics(array, near=scan), shown.metrics(scan)):
        assert np.sin(metrics.peak) == pytest.approx(np.sin(peak), abs=2 * STEP)
        assert metrics.hpbw == pytest.approx(width, abs=2 * STEP)
        assert metrics.sidelobe_level_db == pytest.approx(level, abs=2e-3)


@seeded(10)
def test_a_drawn_curve_reaches_the_top_of_every_lobe_and_the_floor_at_every_null(rng):
    array, _ = random_line(rng)
    power = plain_power(array, ANGLE, 0)
    level = 10 * np.log10(np.maximum(power / power.max(), 1e-9))
    angle, drawn = plot.pattern(plot.figure("polar")[1], array, floor=-90).get_data()
    tops = (level > np.roll(level, 1)) & (level >= np.roll(level, -1)) & (level > -80)
    tops &= (level > np.roll(level, 100)) & (level > np.roll(level, -100))  # Not a mere shoulder.
    nulls = (level < np.roll(level, 1)) & (level <= np.roll(level, -1)) & (level < -60)
    assert tops.any()
    for at, height in zip(ANGLE[tops], level[tops], strict=True):
        assert drawn[abs(angle - at) <= STEP].max() == pytest.approx(height, abs=0.01)
    for at in ANGLE[nulls & (level > -90)]:
        assert drawn[abs(angle - at) <= STEP].min() <= level[at == ANGLE][0] + 1e-6


@seeded(20)
def test_the_design_check_of_a_line(rng):
    array, scan = random_line(rng)
    along = "x" if array.positions[-1, 0] else "z"
    # A line has the same lobes on its two sides, so one side is enough.
    side = ANGLE[abs(ANGLE) <= np.pi / 2 + 1e-9] if along == "x" else ANGLE[ANGLE >= 0]
    power = plain_power(array, side, 0)
    stretches = ndimage.label(power > power.max() / 2)[0]
    is_top = power == ndimage.maximum_filter(power, 3, mode="mirror")
    others = power[is_top & (stretches != stretches[power.argmax()]) & (power > 1e-18)]
    beam = Beam(array, (scan, 0.0), along, horizon=False)
    if stretches.all():
        assert MEASURES["sidelobe_db"].of(beam) == 0
        return
    level = 10 * np.log10(others.max() / power.max()) if others.size else -np.inf
    assert MEASURES["sidelobe_db"].of(beam) == pytest.approx(level, abs=2e-3)
    # The mask sees the same highest point as the fine grid, wherever its samples fall.
    inside = (side >= 10 * deg) & (side <= 70 * deg)
    highest = 10 * np.log10(power[inside].max() / power.max())
    assert beam.cut(10, 70)[1].max() == pytest.approx(highest, abs=0.02)


def highest_other_lobe_above(power_at):
    """In dB, on a grid of a third of a degree over z ≥ 0, whose last row is the horizon."""
    theta, phi = np.linspace(0, np.pi / 2, 271)[:, None], np.radians(np.r_[0 : 360 : 1 / 3])
    power = power_at(theta, phi)
    power = np.roll(power / power.max(), 540 - power.max(axis=0).argmax(), axis=1)
    regions = ndimage.label(power > 0.5, np.ones((3, 3)))[0]
    is_top = power == ndimage.maximum_filter(power, 7, mode=("nearest", "wrap"))
    is_top[0] &= power[0] >= power[1].max()
    others = power[is_top & (regions != regions.flat[power.argmax()])]
    return 10 * np.log10(others.max())


@seeded(5)
def test_the_design_check_of_a_panel_and_the_sphere_metrics(rng):
    nx, ny = rng.integers(4, 8, 2)
    weights = np.outer(al.taylor(nx, rng.uniform(18, 32), 3), al.taylor(ny, 25, 3))
    panel = al.planar_array(
        nx, ny, *rng.uniform(0.45, 0.7, 2), weights=weights, element=ELEMENTS[rng.integers(2)]
    )
    direction = rng.uniform(20, 45) * deg, rng.uniform(-np.pi, np.pi)
    array = al.steer(panel, *direction)
    level = highest_other_lobe_above(lambda theta, phi: plain_power(array, theta, phi))
    judged = MEASURES["sidelobe_db"].of(Beam(array, direction, "xy", horizon=False))
    measured = al.sphere_metrics(array, *direction).sidelobe_level_db
    assert [judged, measured] == pytest.approx([level, level], abs=0.02)


@seeded(4)
def test_lobes_that_a_ground_plane_cuts_off(rng):
    positions = Rotation.random(rng=rng).apply(rng.uniform(-1, 1, (5, 3)) * [1, 0.5, 0.2])
    free = al.Array(positions + [0, 0, 1.2], element=al.ShortDipole())
    array = al.steer(al.over_ground(free), rng.uniform(0.8, 1.5), rng.uniform(0, 6))

    def with_images(theta, phi):
        return (
            abs(np.sin(theta) * (summed(array, theta, phi) + summed(array, np.pi - theta, phi)))
            ** 2
        )

    level = highest_other_lobe_above(with_images)
    assert al.sphere_metrics(array).sidelobe_level_db == pytest.approx(level, abs=0.02)


def test_a_panel_whose_highest_sidelobe_stands_on_the_horizon():
    taper = al.taylor(7, 26, 3)
    panel = al.planar_array(7, 7, 0.61, 0.61, weights=np.outer(taper, taper))
    array = al.steer(panel, 26 * deg, 17 * deg)
    horizon = abs(summed(array, np.pi / 2, ANGLE)).max() / panel.weights.real.sum()
    assert al.field_db(horizon) == pytest.approx(-11.19, abs=0.005)
    assert al.sphere_metrics(array).sidelobe_level_db == pytest.approx(al.field_db(horizon))
    judged = MEASURES["sidelobe_db"].of(Beam(array, (26 * deg, 17 * deg), "xy", horizon=False))
    assert judged == pytest.approx(al.field_db(horizon))


def test_ripple_on_a_sector_beam_is_no_other_lobe_to_the_design_check_either():
    weights = al.fourier_weights(lambda theta: abs(theta - np.pi / 2) < np.pi / 4, 21)
    beam = Beam(al.linear_array(21, weights=weights), None, "z", horizon=False)
    assert MEASURES["sidelobe_db"].of(beam) == pytest.approx(-19.80, abs=0.005)


def test_the_width_of_the_wanted_lobe_is_judged_even_if_another_is_higher():
    array = al.steer(al.linear_array(8, 0.9, axis="x", element=al.CosineElement(2)), 50 * deg)
    power = plain_power(array, ANGLE, 0) * (abs(ANGLE - 50 * deg) < 12 * deg)
    width = np.count_nonzero(power > power.max() / 2) * STEP
    assert al.beam_metrics(array).peak < 0
    assert Beam(array, (50 * deg, 0.0), "x", False).hpbw == pytest.approx(width, abs=2 * STEP)


@pytest.mark.parametrize(
    "array, where",
    [
        (al.linear_array(1), {}),
        (al.linear_array(1, element=al.CosineElement()), {}),
        (al.linear_array(12, weights=al.binomial(12)), {}),
        (al.linear_array(10, 0.25, phase_step=-np.pi / 2), {}),
        (al.linear_array(2, axis="y", weights=[1, -1]), {"phi": np.pi}),
        (al.steer(al.linear_array(3, 1.04, axis="x"), 74 * al.deg), {}),
        (al.steer(al.ring_array(9, 1.0), np.pi / 2, np.pi), {"theta": np.pi / 2}),
        (al.linear_array(19, weights=al.triangular(19)), {}),
        (al.over_ground(al.Array([[0, 0, 0.8]], element=al.ShortDipole())), {}),
    ],
    ids=["constant", "horizon", "repeated null", "flat top", "in a null", "lobe at π", "around z"]
    + ["double nulls", "beam on the ground"],
)
def test_an_explorer_reads_out_exactly_the_beam_metrics(array, where):
    cut = Cut([], linear=False)
    cut.show(array, **where)
    assert cut.metrics()._rows()[:5] == al.beam_metrics(array, **where)._rows()[:5]


def test_the_read_outs_of_random_slider_settings_agree_with_the_beam_metrics():
    rng, cut = np.random.default_rng(0), Cut([], linear=False)
    for _ in range(200):
        n, scan = int(rng.integers(2, 41)), rng.integers(0, 91) * deg
        weights = al.chebyshev(n, rng.integers(15, 61)) if rng.random() < 0.5 else None
        element = ELEMENTS[rng.integers(3)]
        spacing, axis = rng.integers(10, 120) / 100, "xz"[rng.integers(2)]
        line = al.linear_array(n, spacing, axis=axis, weights=weights, element=element)
        cut.show(al.steer(line, scan))
        shown, exact = cut.metrics(scan), al.beam_metrics(cut.array, near=scan)
        for name in ("peak", "hpbw", "fnbw"):
            assert getattr(shown, name) == pytest.approx(getattr(exact, name), abs=0.02 * deg)
        assert shown.sidelobe_level_db == pytest.approx(exact.sidelobe_level_db, abs=0.02)


@pytest.mark.parametrize("n, spacing", [(5, 1.41), (10, 0.5), (19, 0.5), (27, 0.28)])
def test_an_explorer_lists_every_null_and_sidelobe_of_a_uniform_line(n, spacing):
    cut = Cut([], linear=False)
    cut.show(al.linear_array(n, spacing))
    shown, exact = cut.metrics(), al.beam_metrics(cut.array)
    np.testing.assert_allclose(shown.nulls, exact.nulls, atol=1e-4)
    np.testing.assert_allclose(shown.sidelobes, exact.sidelobes, atol=1e-4)
