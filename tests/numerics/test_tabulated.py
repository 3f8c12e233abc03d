"""A table of a known field gives that field back, on whichever grid it was sampled."""

import pickle
from contextlib import nullcontext

import numpy as np
import pytest
from numerics import nec
from numerics.independent import basis, random_directions, random_weights, seeded

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")
MOMENTS = np.array([[1, 0.3j, 0.2], [0.4, -1, 0.5j]])
PLACES = np.array([[0, 0, 0], [0.2, -0.1, 0.15]])


def currents(theta, phi, places=PLACES, moments=MOMENTS):
    """(F_θ, F_φ) of point currents. Its θ̂ and φ̂ run on through the pole, as a solver's do."""
    r, theta_hat, phi_hat = basis(theta, phi)
    total = np.exp(2j * np.pi * r @ places.T) @ moments
    return np.array([-(total * theta_hat).sum(-1), -(total * phi_hat).sum(-1)])


def table(theta_deg, phi_deg, field=currents):
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    return al.TabulatedElement(theta, phi, *field(theta[:, None], phi))


def one(element):
    return al.linear_array(1, element=element)


GRIDS = {
    "0 to 360": (np.r_[0:181:5], np.r_[0:361:5]),
    "without 360": (np.r_[0:181:5], np.r_[0:360:5]),
    "±180": (np.r_[0:181:5], np.r_[-180:181:5]),
    "descending": (np.r_[180:-1:-5], np.r_[360:0:-5]),
    "cell centres": (np.r_[2.5:180:5], np.r_[2.5:360:5]),
    "odd number of φ": (np.r_[0:181:5], np.r_[0:360:8]),
    "uneven": (np.r_[0:30:2, 30:181:6], np.r_[0:90:3, 90:360:6]),
    "signed": (np.r_[-180:181:5], np.r_[0:180:5]),
    "signed, φ to 180": (np.r_[-180:180:5], np.r_[0:181:5]),
    "signed, φ ±90": (np.r_[-180:181:5], np.r_[-90:91:5]),
    "signed, all twice": (np.r_[-180:181:5], np.r_[0:361:5]),
    "θ to 360": (np.r_[0:361:5], np.r_[0:180:5]),
    "fine": (np.r_[0:180.1:0.4], np.r_[0:360:5]),
}


@pytest.mark.parametrize("grid", GRIDS)
def test_the_field_between_the_samples(grid):
    theta, phi = random_directions(np.random.default_rng(0), 400)
    theta, phi = np.r_[theta, [0.01, 3.13, 1, 1, 1]], np.r_[phi, [1, 2, -1e-3, 1e-3, np.pi]]
    assert np.array(table(*GRIDS[grid])(theta, phi)) == pytest.approx(
        currents(theta, phi), abs=1e-4
    )


@pytest.mark.parametrize("grid", [name for name in GRIDS if "signed" in name])
def test_a_signed_table_in_arraylibs_own_convention(grid):
    dipole, (theta, phi) = al.Dipole(axis="x"), random_directions(np.random.default_rng(0), 99)
    found = table(*GRIDS[grid], dipole)(theta, phi)
    assert np.array(found) == pytest.approx(np.array(dipole(theta, phi)), abs=1e-5)


def test_rounded_radians_and_four_cuts():
    theta, phi = np.linspace(0, np.pi, 19), np.linspace(0, 2 * np.pi, 5)
    dipole = al.ShortDipole("x")
    element = al.TabulatedElement(theta.round(3), phi.round(4), *dipole(theta[:, None], phi))
    assert np.array(element(1, 0.7)) == pytest.approx(np.array(dipole(1, 0.7)), abs=1e-3)


def test_the_slope_is_continuous_across_the_seam_and_the_poles():
    element, step = table(np.r_[0:181:15], np.r_[0:360:15]), 1e-5 * np.array([-1, 0, 1])
    for theta, phi in [(1.0, step), (1.0, np.pi + step), (step, 0.0), (np.pi + step, np.pi / 4)]:
        f_theta, f_phi = element(theta, phi)
        _, theta_hat, phi_hat = basis(np.arccos(np.cos(theta)), phi + np.pi * (np.sin(theta) < 0))
        field = f_theta[:, None] * theta_hat + f_phi[:, None] * phi_hat
        assert abs(np.diff(field, 2, axis=0)).max() < 1e-8  # a kink of slope 0.001 gives that


@seeded(6)
def test_a_source_far_from_the_tables_origin(rng):
    places, moments = PLACES + rng.uniform(-1.5, 1.5, 3), random_weights(rng, (2, 3))
    element = table(np.r_[0:181:5], np.r_[0:360:5], lambda *a: currents(*a, places, moments))
    theta, phi = random_directions(rng, 200)
    assert np.array(element(theta, phi)) == pytest.approx(
        currents(theta, phi, places, moments), abs=1e-3
    )
    centred = element.centred_on(places[0])(theta, phi)
    assert np.array(centred) == pytest.approx(currents(theta, phi, PLACES, moments), abs=1e-3)


@pytest.mark.parametrize("theta", [np.r_[0:91:3], np.r_[-90:91:3], np.r_[1.5:90:3], np.r_[0:181:3]])
@pytest.mark.parametrize(
    ("shape", "expected", "hpbw"), [(np.sin, 3, 45), (np.cos, 6, 90), (np.ones_like, 2, 180)]
)
def test_half_a_sphere_or_zeros_below(theta, shape, expected, hpbw):
    def field(t, p):
        return [shape(abs(t)) * (t <= np.pi / 2) + 0 * p]

    may_be_elevation = theta[0] < 0 and shape is not np.sin
    with pytest.warns(UserWarning, match="elevation") if may_be_elevation else nullcontext():
        array = one(table(theta, np.r_[0:360:10], field))
    metrics = al.beam_metrics(array)
    assert al.directivity(array) == pytest.approx(expected, rel=1e-5)
    assert al.power_pattern(array, 90.01 * deg) == 0
    assert (metrics.hpbw / deg, metrics.sidelobe_level_db) == (pytest.approx(hpbw, abs=1e-3), None)


def test_a_peak_on_the_edge_of_the_table():
    rising = table(np.r_[0:91:3], np.r_[0:360:5], lambda t, p: [t**2 * (2 + np.cos(p - 1))])
    peak = (np.pi / 2) ** 4 * 9
    mean = 4.5 * (np.pi**3 / 2 - 12 * np.pi + 24) / 2
    assert al.directivity(one(rising)) == pytest.approx(peak / mean, rel=1e-5)
    assert al.sphere_metrics(one(rising)).peak == pytest.approx((np.pi / 2, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("theta", "phi", "expected"),
    [(np.r_[0:61:5], np.r_[0:360:5], 4), (np.r_[0:181:5], np.r_[-90:91:5], 2)],
)
def test_any_other_part_of_the_sphere_gets_a_warning(theta, phi, expected):
    with pytest.warns(UserWarning, match="taken as zero elsewhere"):
        element = table(theta, phi, lambda t, p: [1 + 0 * t * p])
    assert al.directivity(one(element)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("step", [1, 2, 5, 10])
@pytest.mark.parametrize("rounding", ["4 decimals", "0.01 dB", "floor"])
def test_rounding_makes_no_lobes(step, rounding):
    def field(theta, phi):
        size = np.hypot(*al.Dipole(axis="x")(theta, phi))
        level = al.field_db(size, floor=-30 if rounding == "floor" else -100).round(2)
        return [size.round(4) if rounding == "4 decimals" else 10 ** (level / 20)]

    array = one(table(np.r_[0:181:step], np.r_[0:360:step], field))
    for phi in (0, 0.4, 1.3, np.pi / 2):
        assert al.beam_metrics(array, phi).sidelobe_level_db is None
    assert al.directivity(array) == pytest.approx(1.641, abs=5e-3)


def test_true_low_sidelobes_are_kept():
    line = al.linear_array(8, weights=al.chebyshev(8, 60))
    alone = one(table(np.r_[0:181:2], [0], lambda t, p: [al.array_factor(line, t)]))
    behind = al.linear_array(
        20, weights=al.chebyshev(20, 90), element=table(*GRIDS["±180"], al.Isotropic())
    )
    assert al.beam_metrics(alone).sidelobe_level_db == pytest.approx(-60, abs=0.05)
    assert al.beam_metrics(behind).sidelobe_level_db == pytest.approx(-90, abs=0.05)


@nec.needs_nec
@pytest.mark.parametrize("card", [nec.SPHERE, "RP 0 37 18 1000 -180 0 10 10"])
def test_necs_table_of_a_dipole_off_the_origin_has_no_sidelobes(card, tmp_path):
    (path := tmp_path / "dipole.out").write_text(
        nec.report([[1.3, 0.7, 0.4]], [[0.5, 0, 0]], [1], card), "ascii"
    )
    array = one(al.read_pattern(path))
    cuts = [al.beam_metrics(array, phi) for phi in (0, 0.4, np.pi / 2)]
    assert [(len(cut.maxima), len(cut.sidelobes)) for cut in cuts] == [(2, 0), (2, 0), (0, 0)]
    assert al.sphere_metrics(array).sidelobe is None
    assert al.power_db(al.directivity(array)) == pytest.approx(2.17, abs=0.01)  # as NEC prints it


def test_a_table_is_a_value_that_keeps_no_link_to_its_input():
    theta, values = np.radians(np.r_[0:181:10]), np.ones((19, 1), complex)
    array = one(al.TabulatedElement(theta, [0], values))
    values[:], theta[:] = 0, 0
    again = pickle.loads(pickle.dumps(array))
    assert (
        again == array
        and hash(again) == hash(array)
        and al.power_pattern(again, 1) == pytest.approx(1)
    )
    assert array != one(table(*GRIDS["±180"]))


T, P = np.radians(np.r_[0:181:30]), np.radians(np.r_[0:360:30])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((T / deg, P / deg, np.ones((7, 12))), "looks like degrees"),
        ((T, P, np.ones((12, 7))), r"pass f_theta\.T"),
        ((*np.meshgrid(T, P), np.ones((12, 7))), "once each"),
        ((T, P, np.full((7, 12), np.nan)), "f_theta contains NaN"),
        ((T, P, np.zeros((7, 12))), "zero in every direction"),
        ((T, P[:2], np.ones((7, 2))), "half-planes φ = 0°, 30°"),
        ((T[:1], P, np.ones((1, 12))), "a cut and not a pattern"),
        ((T - 1, P[:6], np.ones((7, 6))), "both sides of 0"),
    ],
)
def test_a_table_that_cannot_be_used_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        al.TabulatedElement(*arguments)
