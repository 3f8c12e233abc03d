"""Lesson 3's numbers and general claims, from arraylib's fields and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("03")
CUT = np.linspace(0, np.pi, 3601)


def collinear_pair(origin=0.0):
    """The pair of worked example 3.1, with the origin this far above its centre."""
    return al.Array([[0, 0, z - origin] for z in (-0.5, 0.5)], element=al.ShortDipole())


def on_the_ground(array, phi_deg):
    return np.sqrt(al.power_pattern(array, np.pi / 2, np.multiply(phi_deg, deg)))


def test_an_unequally_spaced_line_along_y():
    theta, phi = np.multiply(lesson.given(r"Towards \theta = {}°, \phi = {}° we have"), deg)
    positions = np.outer([0, 0.25, 1], [0, 1, 0])
    terms = [al.array_factor(al.Array([at]), theta, phi) for at in positions]
    lesson.says(
        r"we have \cos\gamma = {}, so the phases are {}°, {}° and {}°",
        al.direction(theta, phi)[1],
        *np.angle(terms) / deg % 360,
    )
    lesson.says(r"cancel, and |\mathrm{AF}| = {}", abs(sum(terms)))


def test_only_the_array_factor_is_symmetric_about_the_line():
    def varies_round_x(array):  # Between z and y, which are both perpendicular to x.
        return np.ptp(al.power_pattern(array, np.array([0, 90]) * deg, 90 * deg)) > 1e-9

    total = al.linear_array(2, axis="x", element=al.ShortDipole())
    assert varies_round_x(total) and varies_round_x(al.linear_array(1, element=al.ShortDipole()))
    assert not varies_round_x(al.linear_array(2, axis="x"))


def test_opposite_currents_add_along_their_line():
    opposed = al.linear_array(2, axis="x", weights=[1, -1], element=al.ShortDipole())
    assert on_the_ground(opposed, [0, 90]) == pytest.approx([2, 0], abs=1e-9)


def test_what_the_text_says_of_the_explorer():
    explorer = explore.Multiplication(axis="x")
    assert on_the_ground(explorer.array, [0, 90]) == pytest.approx([0, 2], abs=1e-9)
    assert len(al.beam_metrics(explorer.array).maxima) == 4
    assert al.power_pattern(explorer.array, CUT).max() < 1
    explorer._preset("Beam in the null")
    assert abs(al.array_factor(explorer.array, 0)) == pytest.approx(len(explorer.array.weights))
    assert al.power_pattern(explorer.array, 0) == pytest.approx(0)


def test_the_nulls_of_three_equal_elements_and_of_their_square():
    row, square = (al.linear_array(len(w), weights=w) for w in ([1, 1, 1], [1, 2, 3, 2, 1]))
    for array in (row, square):
        nulls = al.beam_metrics(array).nulls
        lesson.says(r"at \psi = \pm{}°", 180 * np.cos(nulls).max())
    low, high = (al.beam_metrics(array).sidelobe_level_db for array in (square, row))
    assert low == pytest.approx(2 * high)


def test_example_1():
    pair = collinear_pair()
    nulls = al.beam_metrics(pair).nulls / deg
    lesson.says(r"so \theta = {}° and {}°. No direction", *nulls[(nulls > 1) & (nulls < 179)])
    theta = lesson.given(r"the level at \theta = {}°") * deg
    total, factor = np.sqrt(al.power_pattern(pair, theta)) / 2, al.array_factor(pair, theta) / 2
    element = total / abs(factor)
    lesson.says(
        r"= {}\times|\cos{}°| = {}, or {}\text{ dB} - {}\text{ dB} = {} dB",
        *(element, np.arccos(factor.real) / deg, total),
        *(al.field_db(element), -al.field_db(factor), al.field_db(total)),
    )


def test_example_2():
    megahertz, metres = lesson.given("towers for {} MHz stand {} m apart")
    wavelength = al.wavelength(megahertz * 1e6)
    lesson.says(r"\lambda = {} m, so \beta d = {}°", wavelength, 360 * metres / wavelength)
    steps = np.arange(-180, 180)
    pairs = [al.linear_array(2, metres / wavelength, axis="x", phase_step=s * deg) for s in steps]
    best = np.argmin([on_the_ground(pair, 180) for pair in pairs])
    lesson.says("= {}°, or {}°. We use", steps[best] % 360, steps[best])
    lesson.says(
        r"That is {} at \phi = 0, {} at 90°, and {} at 180°",
        *on_the_ground(pairs[best], [0, 90, 180]),
    )


def test_example_3():
    city, station = lesson.given(r"a city at \phi = {}°, and protect a station at \phi = {}°")
    line = lesson.given(r"say along \phi = {}°")
    second = 0.25 * al.direction(np.pi / 2, line * deg)
    weight = -1 / al.array_factor(al.Array([second]), np.pi / 2, station * deg)
    step = np.angle(weight) / deg
    lesson.says(r"\cos{}° = {}°, or {}°", station - line, step % 360, step)
    towers = al.Array([[0, 0, 0], second], [1, weight], al.ShortDipole())
    others = np.setdiff1d(np.arange(360), station)
    lesson.says(r"so \phi = {}° is silent too", others[on_the_ground(towers, others).argmin()])
    azimuths = np.array([line, city, station - 5, station + 5])
    fields, peak = on_the_ground(towers, azimuths), on_the_ground(towers, np.arange(360)).max()
    lesson.says("| {}°, the peak | {}°, the city | {}° | {}° |", *azimuths - line)
    lesson.says(r"\rvert | {} | {} | {} | {} |", *fields)
    lesson.says("(dB) | {} | {} | {} | {} |", *al.field_db(fields / peak))


def test_a_null_nearer_to_the_line_is_wider():
    def worst_within_five_degrees(null_deg):
        step = np.pi - np.pi / 2 * np.cos(null_deg * deg)
        pair = al.linear_array(2, 0.25, axis="x", phase_step=step)
        return on_the_ground(pair, null_deg + np.array([-5, 5])).max()

    assert (np.diff([worst_within_five_degrees(at) for at in range(90, 181, 10)]) < 0).all()


def test_the_phase_pattern_about_two_origins():
    def phase_deg(array, theta_deg):
        return np.angle(al.far_field(array, theta_deg * deg)[0]) / deg

    centred, lower = phase_deg(collinear_pair(), 30), phase_deg(collinear_pair(-0.5), 30)
    assert phase_deg(collinear_pair(), 90) == pytest.approx(0, abs=1e-6)
    lesson.says("it becomes {}° + {}° = {}°", abs(centred), (lower - centred) % 360, lower % 360)


def test_a_pair_with_unequal_amplitudes_has_no_exact_phase_centre():
    def departure_deg(weights):
        """From the nearest spherical wave, over the beam."""
        u = np.linspace(-0.9, 0.9, 91)
        phase = np.unwrap(
            np.angle(al.array_factor(al.linear_array(2, weights=weights), np.arccos(u)))
        )
        return abs(phase - np.polyval(np.polyfit(u, phase, 1), u)).max() / deg

    assert departure_deg([1, 1]) < 1e-6 and departure_deg([1, 0.5]) > 3


def test_coming_too_close():
    span = lesson.given(r"in phase span {}\lambda")
    eight = al.Array(np.outer(np.linspace(-span / 2, span / 2, 8), [0, 0, 1]))
    far = abs(al.array_factor(eight, CUT)) / 8

    def errors(r):
        distances = np.linalg.norm(r * al.direction(CUT)[:, None] - eight.positions, axis=-1)
        return abs(abs((r * np.exp(-2j * np.pi * distances) / distances).mean(axis=1)) - far)

    at_the_limit = errors(2 * span**2)
    lesson.says("it is {}% of the peak", 100 * at_the_limit.max())
    assert far[at_the_limit.argmax()] < 0.05
    assert errors(100).max() / errors(200).max() == pytest.approx(2, rel=0.2)


def test_tilting_one_dipole():
    tilt = lesson.given("A tilt of {}°") * deg
    delay = np.exp(1j * np.pi * np.cos(CUT))
    true, product = abs(np.sin(CUT) + delay * np.sin(CUT - tilt)), abs(np.sin(CUT) * (1 + delay))
    lesson.says("gives an error of {}%", 100 * abs(true - product).max() / product.max())


def test_an_origin_at_one_end_needs_four_times_the_distance():
    span = lesson.given(r"in phase span {}\lambda")

    def error(first, r):
        eight = al.Array(np.outer(first + np.linspace(0, span, 8), [0, 0, 1]))
        near = r * al.near_field(eight, r * al.direction(CUT))
        return 100 * abs(abs(near) - abs(al.array_factor(eight, CUT))).max() / 8

    lesson.says("the error at the same r is {}%", error(0, 2 * span**2))
    assert error(0, 8 * span**2) == pytest.approx(error(-span / 2, 2 * span**2), rel=0.1)


def test_the_phase_step_is_in_q_and_not_in_the_coefficients():
    towers = al.Array([[0, 0, 0], [0, 0, 0.25]], [1, -1j])
    q = np.exp(1j * (np.pi / 2 * np.cos(CUT) - np.pi / 2))
    assert al.array_factor(towers, CUT) == pytest.approx(1 + q)


def test_a_whole_turn_of_phase_step_reverses_a_centred_pairs_sign():
    def factor(step_deg):
        weights = np.exp(0.5j * step_deg * deg * np.array([-1, 1]))
        return al.array_factor(al.Array([[0, 0, -0.125], [0, 0, 0.125]], weights), CUT)

    assert factor(270) == pytest.approx(-factor(-90))


def test_the_explorers_reference_is_all_the_elements_in_phase():
    explorer = explore.Multiplication(axis="x")
    peak = on_the_ground(explorer.array, 90)
    lesson.says("In the first plot, {} dB is", al.field_db(peak / 2))
    lesson.says("which is {} for a pair", peak)
