"""Pattern functions as people write them, and results that do not depend on scale or on units."""

import math
import warnings

import numpy as np
import pytest
from numerics.independent import uniform_line_hpbw
from scipy import interpolate, special

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
HALF_WAVE = 4 / (np.euler_gamma + np.log(2 * np.pi) - special.sici(2 * np.pi)[1])
THETA, PHI = np.radians(np.arange(0, 181, 3)), np.radians(np.arange(0, 361, 3))
LEANING = np.sin(THETA)[:, None] * (1 + 0.5 * np.sin(PHI))  # D = 1.5 · 2.25 / 1.125


def one(function):
    return al.linear_array(1, element=al.CustomElement(function))


def textbook(theta, phi):
    return np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)


def along_x(theta, phi):
    cosine = np.sin(theta) * np.cos(phi)
    return np.cos(np.pi / 2 * cosine) / np.sqrt(1 - cosine**2)


@pytest.mark.parametrize(
    "function",
    [
        textbook,
        lambda t, p: np.where(np.sin(t) == 0, 0, textbook(t, p)),
        lambda t, p: np.nan_to_num(textbook(t, p), posinf=0),
        lambda t, p: np.cos(np.pi / 2 * np.cos(t)) / (np.sin(t) + 1e-12),
        lambda t, p: np.sqrt(np.cos(np.pi / 2 * np.cos(t)) ** 2 / (1 - np.cos(t) ** 2)),
        lambda t, p: 0 if t == 0 else textbook(t, p),
        lambda t, p: math.cos(math.pi / 2 * math.cos(t)) / math.sin(t),
        along_x,
    ],
)
def test_the_half_wave_dipole_however_its_zero_over_zero_is_written(function):
    metrics = al.beam_metrics(one(function))
    assert al.directivity(one(function)) == pytest.approx(HALF_WAVE, rel=1e-6)
    assert (len(metrics.sidelobes), len(metrics.nulls)) == (0, 2)
    assert metrics.hpbw / deg == pytest.approx(78.078, abs=1e-3)
    assert al.power_pattern(one(function), metrics.nulls) == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize("spacing", [0.5, 1.0, 2.0])
def test_a_zero_over_zero_on_the_beam_becomes_its_limit(spacing):
    def factor(theta, phi):
        return np.sin(5 * np.pi * spacing * np.cos(theta)) / np.sin(np.pi * spacing * np.cos(theta))

    metrics = al.beam_metrics(one(factor), near=90 * deg)
    assert al.directivity(one(factor)) == pytest.approx(5, rel=1e-5)
    assert metrics.hpbw == pytest.approx(uniform_line_hpbw(5, spacing), rel=1e-6)
    assert metrics.sidelobe_level_db == pytest.approx(-12.0412, abs=1e-4)


def test_the_airy_pattern_and_a_zero_over_zero_along_a_meridian():
    airy = one(lambda t, p: 2 * special.j1(10 * np.sin(t)) / (10 * np.sin(t)))
    assert al.beam_metrics(airy).sidelobe_level_db == pytest.approx(-17.570, abs=1e-3)
    slot = al.CustomElement(lambda t, p: np.sin(np.sin(t) * np.sin(p)) / (np.sin(t) * np.sin(p)))
    assert slot([0, 0.3, 1, np.pi], 0)[0] == pytest.approx(1)


def test_values_that_are_meant_are_kept():
    assert al.CustomElement(lambda t, p: np.sin(t) ** 0.1)(0)[0] == 0
    assert al.CustomElement(lambda t, p: 1.0 * (t <= np.pi / 2))(np.pi / 2)[0] == 1
    assert al.CustomElement(lambda t, p: 1.0 * (t < np.pi / 2))(np.pi / 2)[0] == 0


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda t, p: 1 / np.sin(t), "NaN or infinity at and around θ = 0°"),
        (lambda t, p: np.sqrt(np.cos(t)), "np.maximum"),
        (lambda t: np.sin(t), r"two angles \(theta, phi\)"),
        (interpolate.RegularGridInterpolator((THETA / deg, PHI / deg), LEANING), "like degrees"),
        (interpolate.RegularGridInterpolator((THETA[:31], PHI), LEANING[:31]), "TabulatedElement"),
    ],
)
def test_a_function_that_cannot_be_used_is_explained(function, message):
    with pytest.raises(ValueError, match=message):
        al.directivity(one(function))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda t, p: np.cos(t) if t < np.pi / 2 else 0, 6),
        (lambda t, p: (max(np.cos(t), 0) * np.cos(p), -max(np.cos(t), 0) * np.sin(p)), 6),
        (interpolate.RegularGridInterpolator((THETA, PHI), LEANING), 3),
        (interpolate.RectBivariateSpline(THETA, PHI, LEANING), 3),
        (interpolate.RectBivariateSpline(THETA, PHI - np.pi, LEANING), 3),
        (interpolate.CubicSpline(THETA, np.sin(THETA)), 1.5),
        (interpolate.interp1d(THETA, np.sin(THETA)), 1.5),
        (interpolate.UnivariateSpline(THETA, np.sin(THETA), s=0), 1.5),
    ],
)
def test_functions_of_single_numbers_and_scipys_interpolators(function, expected):
    assert al.directivity(one(function)) == pytest.approx(expected, rel=1e-3)


def test_a_function_that_is_defined_only_where_it_is_asked():
    upper = interpolate.RegularGridInterpolator((THETA[:31], PHI), LEANING[:31])
    array = one(lambda t, p: upper((t, p % (2 * np.pi))))
    assert al.power_pattern(array, THETA[:31]) == pytest.approx(np.sin(THETA[:31]) ** 2)
    assert al.beam_metrics(array, theta=1).peak == pytest.approx(np.pi / 2, abs=0.03)


@pytest.mark.parametrize("outside", [0, None, "clamped"])
def test_a_table_for_a_full_turn_of_phi_is_noticed(outside):
    table = interpolate.RegularGridInterpolator(
        (THETA, PHI), LEANING, bounds_error=False, fill_value=0 if outside == 0 else None
    )
    low, high = (0, 2 * np.pi) if outside == "clamped" else (-9, 9)
    with pytest.warns(UserWarning, match=r"phi % \(2 \* np.pi\)") as caught:
        al.directivity(one(lambda t, p: table((t, p.clip(low, high)))))
    assert [each.filename for each in caught] == [__file__]
    assert al.directivity(one(lambda t, p: table((t, p % (2 * np.pi))))) == pytest.approx(3, 1e-3)


@pytest.mark.parametrize(
    "function",
    [
        lambda t, p: np.exp(-(p**2)),
        lambda t, p: 1.0 * (p > 0),
        lambda t, p: 1.0 * (abs(p) > np.pi / 2),
        lambda t, p: np.cos(p / 2) * np.sin(t),
        lambda t, p: 10 ** (-np.minimum(12 * (p / 1.13) ** 2, 30) / 20),
        lambda t, p: np.exp(-4 * (p - np.pi / 2) ** 2),
    ],
)
def test_a_formula_for_a_signed_phi_is_not_taken_for_such_a_table(function):
    assert al.CustomElement(function)(1, -1)[0] == pytest.approx(function(1, -1))


@pytest.mark.parametrize("scale", [1e-200, 1e-8, 1e8, 1e200])
@pytest.mark.parametrize("kind", ["function", "table", "weights", "list"])
def test_the_scale_of_the_field_changes_no_result(kind, scale):
    element = {
        "function": al.CustomElement(lambda t, p: scale * np.sin(t)),
        "table": al.TabulatedElement(THETA, [0], scale * np.sin(THETA)),
        "weights": al.ShortDipole(),
        "list": [al.CustomElement(lambda t, p: scale * np.sin(t)) for _ in range(2)] * 4,
    }[kind]
    line = al.linear_array(
        8, weights=np.full(8, scale if kind == "weights" else 1), element=element
    )
    plain = al.linear_array(8, element=al.ShortDipole())
    assert al.beam_metrics(line).nulls[7:] == pytest.approx(np.arccos(np.r_[3:0:-1, -1:-5:-1] / 4))
    assert repr(al.beam_metrics(line)) == repr(al.beam_metrics(plain))
    assert al.directivity(line) == pytest.approx(al.directivity(plain), rel=1e-6)
    nulled, expected = (al.place_nulls(each, 50 * deg).weights for each in (line, plain))
    assert nulled / line.weights == pytest.approx(expected)


LINE = al.linear_array(8)
TAKE_ANGLES = [
    al.direction,
    al.Dipole(),
    *(
        lambda *angles, f=f: f(LINE, *angles)
        for f in (al.array_factor, al.far_field, al.power_pattern, al.directivity)
    ),
]


@pytest.mark.parametrize("call", TAKE_ANGLES)
@pytest.mark.parametrize("angles", [(90,), (1, -45), (np.arange(181),), (5,), (1, 7.5), (33.333,)])
def test_degrees_get_one_warning_at_the_callers_line(call, angles):
    with pytest.warns(UserWarning, match=r"looks like degrees.* \* al\.deg") as caught:
        call(*angles)
    assert [each.filename for each in caught] == [__file__]


def test_what_looks_like_degrees_is_still_taken_as_radians():
    with warnings.catch_warnings(action="ignore"):
        assert al.array_factor(LINE, 90) == pytest.approx(al.array_factor(LINE, 90 - 28 * np.pi))
    with pytest.warns(UserWarning, match=r"5 \* al.deg"):
        al.steer(LINE, 5)
    with pytest.warns(UserWarning, match="direction cosines"):
        al.grating_lobes(0.7, u0=30)


def test_radians_past_a_turn_get_no_warning():
    angle = np.linspace(-2 * np.pi, 4 * np.pi, 7)
    assert abs(al.array_factor(LINE, angle, angle / 2 + np.pi)) == pytest.approx(0)
