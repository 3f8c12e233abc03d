"""Lesson 4's numbers and general claims, from sums of phasors and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson

import arraylib as al
from arraylib import deg

lesson = Lesson("04")


def sidelobes(count):
    """Nψ/2 and the level in dB of each sidelobe up to ψ = π, from the beam outwards."""
    array = al.linear_array(count, spacing=0.5)
    angles = al.beam_metrics(array).sidelobes
    angles = np.sort(angles[(angles > -1e-6) & (angles < np.pi / 2)])[::-1]
    return count * np.pi * np.cos(angles) / 2, al.field_db(al.array_factor(array, angles) / count)


def nulls_deg(array, **cut):
    nulls = al.beam_metrics(array, **cut).nulls
    return nulls[nulls > -1e-6] / deg


def test_the_first_null_of_eight_phasors():
    first = 180 * np.cos(nulls_deg(al.linear_array(8))[4] * deg)
    lesson.says(r"A. {}° - B. {}°", abs(first) / 2, abs(first))


def test_the_sidelobes_of_a_long_array():
    x, level = sidelobes(2000)
    lesson.says(r"sidelobe: }{}\text{ dB at }\psi = \frac{{}\pi}{N}", level[0], 2 * x[0] / np.pi)
    lesson.says("uniform array below {} dB", level[0])
    lesson.says("The first sidelobe is at {} dB", level[0])
    lesson.says("it is {} dB for N = 10", sidelobes(10)[1][0])
    lesson.says(r"reach x = {}, where \sin x/x = {}", x[0], -(10 ** (level[0] / 20)))
    lesson.says(
        "peak is at x = {}, with a level of {} dB. That is only {} dB",
        *(x[1], level[1], level[0] - level[1]),
    )
    chain = np.exp(3j * np.pi * np.arange(2000) / 2000)
    lesson.says(r"therefore 2/(3\pi) = {}", abs(chain.mean()))


def test_three_steps_on_a_calculator_are_enough():
    x = 3 * np.pi / 2
    for _ in range(3):
        x = np.pi + np.arctan(x)
    lesson.says("You reach x = {}", x)


def test_the_first_sidelobe_is_the_highest_and_never_below_the_limit():
    limit = lesson.given("uniform array below {} dB")
    for count in range(3, 40):
        _, level = sidelobes(count)
        assert limit < level[0] == level.max()


def test_unequal_spacings_lower_the_sidelobes_of_equal_amplitudes():
    places = np.outer([-1, 1], [0.2, 0.6, 1.05, 1.6, 2.25]).ravel()
    uneven = al.Array(np.outer(places, [0, 0, 1]))
    assert al.beam_metrics(uneven).sidelobe_level_db < lesson.given("array below {} dB") - 5


def test_example_1():
    five = al.linear_array(5)
    nulls = nulls_deg(five)
    lesson.says(
        r"| -144° | … | \cos\theta | {} | {} | {} | {} | | \theta | {}° | {}° | {}° | {}° |",
        *np.cos(nulls * deg),
        *nulls,
    )
    lesson.says(r"360°\times{} = 180°", 0.5)
    halfway, end = abs(al.array_factor(five, np.arccos([108 / 180, 1])))
    lesson.says(
        r"1/\sin54° = {}. Beside … ({}/5) = {} dB", halfway, halfway, al.field_db(halfway / 5)
    )
    lesson.says("the height is {}, or {} dB", end, al.field_db(end / 5))


def test_example_2():
    nulls = nulls_deg(al.linear_array(4, phase_step=np.pi))
    lesson.says(
        r"| 270° | … | \cos\theta | {} | {} | {} | | \theta | {}° | {}° | {}° |",
        *np.cos(nulls * deg),
        *nulls,
    )
    four = al.linear_array(4, phase_step=np.pi)
    halfway = np.arccos((np.cos(nulls[1:] * deg) + np.cos(nulls[:-1] * deg)) / 2)
    lesson.says(
        r"or \theta = {}° and {}°. Their height is 1/\sin{}° = {}",
        *(*halfway / deg, 135 / 2, abs(al.array_factor(four, halfway[0]))),
    )


def test_left_mirrors_right_only_for_the_two_special_phase_shifts():
    theta = np.linspace(0, np.pi / 2, 50)
    for step_deg, mirrored in ((0, True), (180, True), (-72, False)):
        row = al.linear_array(5, axis="x", phase_step=step_deg * deg)
        right, left = (al.power_pattern(row, theta, phi) for phi in (0, np.pi))
        assert np.allclose(right, left) == mirrored
        assert np.allclose(right, al.power_pattern(row, np.pi - theta))


def test_example_3():
    five = al.linear_array(5, axis="x", element=al.ShortDipole())
    lesson.says(r"\phi = {}°, {}°, {}°, {}°", *nulls_deg(five, theta=np.pi / 2))
    highest = al.power_pattern(five, np.linspace(0, np.pi, 721)).max()
    lesson.says("along the line, is at {} dB", al.power_db(highest / 25))
    in_xz = nulls_deg(five, phi=0)[:3]
    lesson.says(r"\theta = {}°, {}°, {}° |", *in_xz)
    lesson.says(r"For N = 5 the nulls are at \sin\theta = {} and {}", *np.sin(in_xz[1:] * deg))
    four = al.linear_array(4, axis="x", phase_step=np.pi, element=al.ShortDipole())
    in_xz = nulls_deg(four, phi=0)[:2]
    lesson.says(r"For N = 4 the nulls are at \sin\theta = {} and {}", *np.sin(in_xz * deg))


def test_the_tilted_beam():
    spacing, step_deg = lesson.given(r"six elements with d = {}\lambda and \alpha = {}°")
    lesson.says(r"N = 6, \beta d = {}° and \alpha = {}°", 360 * spacing, step_deg)
    nulls = nulls_deg(al.linear_array(6, spacing, phase_step=step_deg * deg))
    lesson.says("puts them at {}°, {}°, {}° and {}°", *nulls)
    lesson.says("One is {}° away, and the other only {}°", *abs(nulls[:2] - 60))


def test_null_angles_finds_every_null_at_any_spacing():
    null_angles = lesson.run("def null_angles")["null_angles"]
    rng = np.random.default_rng(4)
    cases = [(4, 0.5, 0.0), (10, 0.25, -np.pi / 2), (3, 5.0, 0.0), (5, 0.5, 2.5 * np.pi)]
    cases += [
        (int(rng.integers(2, 9)), rng.uniform(0.1, 12), rng.uniform(-9, 9)) for _ in range(20)
    ]
    for count, spacing, step in cases:
        searched = nulls_deg(al.linear_array(count, spacing, phase_step=step)) * deg
        found = null_angles(count, spacing, step)
        assert np.cos(found) == pytest.approx(np.cos(searched), abs=1e-6)
