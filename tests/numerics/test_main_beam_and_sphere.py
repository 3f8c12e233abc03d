"""What counts as the main beam, on a cut and on the sphere; and cuts with very many lobes."""

import numpy as np
import pytest
from numerics.independent import basis, random_weights, seeded, summed, uniform_line_hpbw
from scipy import ndimage
from scipy.optimize import brentq
from scipy.signal import find_peaks
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
THETA = np.linspace(0, np.pi, 20_001)


def level_outside(array, start, stop):
    """The highest lobe outside the two angles, against the highest inside, on a fine grid."""
    power = np.pad(abs(summed(array, THETA)) ** 2, 1, "reflect")
    tops = np.where((power[1:-1] > power[:-2]) & (power[1:-1] > power[2:]), power[1:-1], 0)
    inside = (start <= THETA) & (stop >= THETA)
    return 10 * np.log10(tops[~inside].max() / tops[inside].max())


def test_ripple_on_a_sector_beam_is_no_sidelobe():
    sector = al.linear_array(
        21, weights=al.fourier_weights(lambda t: abs(t - np.pi / 2) < np.pi / 4, 21)
    )
    for metrics in (al.beam_metrics(sector), al.sphere_metrics(sector)):
        assert metrics.sidelobe_level_db == pytest.approx(
            level_outside(sector, 0.7, 2.44), abs=1e-4
        )
        assert metrics.sidelobe_level_db == pytest.approx(-19.80, abs=0.005)


def test_a_cosecant_beam_as_the_caller_bounds_it():
    def wanted(t):
        return np.where((t > 40 * deg) & (t < 85 * deg), np.cos(85 * deg) / np.cos(t), 0)

    array, beam = al.linear_array(40, weights=al.fourier_weights(wanted, 40)), (38 * deg, 87 * deg)
    metrics = al.beam_metrics(array, main_beam=beam)
    assert metrics.sidelobe_level_db == pytest.approx(level_outside(array, *beam), abs=1e-4)
    assert al.beam_metrics(array).sidelobe_level_db > metrics.sidelobe_level_db + 3


@pytest.mark.parametrize("axis", ["z", "x"])
def test_a_difference_pattern_with_unequal_halves(axis):
    weights = np.repeat([1, -np.exp(0.2j)], 8)
    centre = 90 * deg * (axis == "z")
    array = al.linear_array(16, axis=axis, weights=weights)
    expected = level_outside(al.linear_array(16, weights=weights), 76 * deg, 104 * deg)
    metrics = al.beam_metrics(array, main_beam=(centre - 14 * deg, centre + 14 * deg))
    assert metrics.sidelobe_level_db == pytest.approx(expected, abs=1e-4) and expected < -9
    assert metrics.fnbw == pytest.approx(np.arcsin(0.25) + np.arcsin(0.25 - 0.2 / (8 * np.pi)))
    whole = al.sphere_metrics(array, centre, main_beam=14 * deg)
    assert whole.sidelobe_level_db == pytest.approx(expected, abs=1e-4)


def test_a_main_beam_across_the_seam_and_one_that_is_not_the_highest():
    backward = al.linear_array(10, 0.25, phase_step=np.pi / 2)
    for span in [(2.5, -2.5), (2.5, 2 * np.pi - 2.5)]:
        assert al.beam_metrics(backward, main_beam=span).sidelobe_level_db == pytest.approx(
            -12.9662, abs=1e-4
        )
    aside = al.beam_metrics(al.linear_array(10), main_beam=(68 * deg, 78 * deg))
    assert aside.sidelobe_level_db == pytest.approx(12.9662, abs=1e-4)
    for span, message in [((80, 100), "degrees"), (0.3, "two angles"), ((1.4, 1.5), "no lobe")]:
        with pytest.raises(ValueError, match=message):
            al.beam_metrics(al.linear_array(10), main_beam=span)


@pytest.mark.parametrize(
    ("shape", "beam"), [((10, 8, 1 / 8, 1 / 8), (10, 90)), ((12, 5), (40, 25)), ((6, 9), (0, 90))]
)
def test_both_beamwidths_against_root_finding(shape, beam):
    beam = np.radians(beam)
    array, (r, *ways) = al.steer(al.planar_array(*shape), *beam), basis(*beam)

    def excess(t, way):
        phases = array.positions @ (r * np.cos(t) + way * np.sin(t))
        return abs(array.weights @ np.exp(2j * np.pi * phases)) - len(array) / 2**0.5

    widths = [brentq(excess, 0, 0.6, (way,)) - brentq(excess, -0.6, 0, (way,)) for way in ways]
    metrics = al.sphere_metrics(array, *beam)
    assert [*metrics.peak, metrics.hpbw, metrics.cross_hpbw] == pytest.approx([*beam, *widths])


@pytest.mark.parametrize(
    ("array", "expected"),
    [
        (al.linear_array(10), -12.9662),
        (al.steer(al.linear_array(10, axis="y"), 1, 1), -12.9662),
        (al.planar_array(32, 32), -13.2329),
        (al.steer(al.planar_array(4, 32), 0.3, 2), -11.3033),
        (al.planar_array(9, 9, weights=np.outer(al.chebyshev(9, 30), al.chebyshev(9, 45))), -30),
        (al.steer(al.planar_array(6, 6, 0.9, 0.5), 0.6), 0),
        (al.linear_array(10, 0.5, phase_step=-np.pi), 0),
        (al.linear_array(6, weights=al.binomial(6)), None),
        (al.linear_array(1), None),
        (al.linear_array(1, element=al.Dipole(axis="y")), None),
        (al.linear_array(2, axis="x", element=al.Dipole()), None),
    ],
)
def test_the_highest_sidelobe_of_textbook_arrays(array, expected):
    assert al.sphere_metrics(array).sidelobe_level_db == pytest.approx(expected, abs=1e-4)


@seeded(10)
def test_the_highest_sidelobe_against_a_fine_grid(rng):
    turns = Rotation.random(9, rng=rng) if rng.random() < 0.3 else None
    array = al.Array(rng.uniform(-1, 1, (9, 3)), None, al.ShortDipole(), turns)
    array = al.steer(array, *rng.uniform(1, 2, 2))
    theta, phi = np.radians(np.r_[0.25:180:0.5])[:, None], np.radians(np.r_[0:360:0.5])
    power = al.power_pattern(array, theta, phi)
    power = np.roll(power / power.max(), 360 - power.max(axis=0).argmax(), axis=1)
    regions = ndimage.label(power > 0.5)[0]
    is_top = power == ndimage.maximum_filter(power, 3, mode=("nearest", "wrap"))
    is_top[[0, -1]] = False
    level = 10 * np.log10(power[is_top & (regions != regions.flat[power.argmax()])].max())
    metrics = al.sphere_metrics(array)
    assert metrics.sidelobe_level_db == pytest.approx(level, abs=0.01)
    ratio = al.power_pattern(array, *metrics.sidelobe) / al.power_pattern(array, *metrics.peak)
    assert 10 * np.log10(ratio) == pytest.approx(level, abs=0.01)


def test_the_front_to_back_ratio():
    unequal = al.linear_array(2, 0.25, axis="y", phase_step=-np.pi / 2, weights=[1, 0.5])
    metrics = al.sphere_metrics(unequal)
    assert [*metrics.peak, metrics.front_to_back_db] == pytest.approx(
        [np.pi / 2] * 2 + [20 * np.log10(3)]
    )
    assert al.sphere_metrics(unequal.replace(weights=[1, -1j])).front_to_back_db == np.inf
    assert al.sphere_metrics(al.over_ground(unequal)).front_to_back_db == pytest.approx(
        20 * np.log10(3)
    )


def test_the_cone_of_a_line_and_the_table():
    metrics = al.sphere_metrics(al.linear_array(10), phi=1)
    assert [*metrics.peak, metrics.hpbw] == pytest.approx(
        [np.pi / 2, 1, uniform_line_hpbw(10, 0.5)]
    )
    assert metrics.cross_hpbw is None
    assert "90.00°, 57.30°" in repr(metrics) and "-12.97 dB" in metrics._repr_html_()
    with pytest.raises(ValueError, match="past the limit"):
        al.sphere_metrics(al.planar_array(2, 2, 1000, 1000))


@seeded(4)
def test_a_cut_with_thousands_of_lobes_against_a_fine_grid(rng):
    element = al.ShortDipole("y") if rng.random() < 0.5 else al.Isotropic()
    array = al.Array(rng.uniform(0, 700, (7, 3)), random_weights(rng, 7), element)
    angle, fixed = np.linspace(0.5, 0.7, 100_001), rng.uniform(0.9, 1.2)
    round_z = rng.random() < 0.5
    metrics = al.beam_metrics(array, **{"theta" if round_z else "phi": fixed})
    theta, phi = (fixed, angle) if round_z else (angle, fixed)
    power = abs(summed(array, theta, phi)) ** 2 * np.hypot(*element(theta, phi)) ** 2
    tops, clear = (angle[find_peaks(np.log(power), prominence=p)[0]] for p in (0, 1e-3))
    found = np.append(metrics.sidelobes, metrics.maxima)
    found = found[(found > 0.5) & (found < 0.7)]
    for these, among in ((found, tops), (clear, found)):
        assert len(these) > 50 and abs(these[:, None] - among).min(axis=1).max() < 2e-6


def test_a_very_long_uniform_line_has_every_null():
    # A shift too small to matter keeps it off any lattice.
    line = al.Array(
        np.outer(np.arange(27) * 100.25, [0, 0, 1])
        + 1e-11 * np.random.default_rng(0).random((27, 3))
    )
    m = np.arange(2706, -2707, -1)
    metrics = al.beam_metrics(line, near=90 * deg)
    assert metrics.nulls[metrics.nulls > 0] == pytest.approx(
        np.arccos(m[m % 27 > 0] / 2706.75), abs=1e-8
    )
    assert metrics.hpbw == pytest.approx(uniform_line_hpbw(27, 100.25), rel=1e-6)
