"""Lesson 0's numbers and general claims, from real signals and sums of waves."""

import numpy as np
import pytest
import sympy as sp
from lesson_text import Lesson

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("00")


def two_waves(spacing, theta):
    """The field of a pair in phase, from the true distances to a far point."""
    observer = 1e6 * np.array([np.sin(theta), np.cos(theta)])
    lower, upper = (np.linalg.norm(observer - [0, z]) for z in (0, spacing))
    return 1 + np.exp(2j * np.pi * (lower - upper))


def test_the_sympy_turn_and_its_two_errors():
    names = lesson.run("parabola = ")
    x, theta = names["x"], names["theta"]
    lesson.says("The value is {}, and", names["parabola"].subs(x, lesson.given("at x = {}.")))
    roots = sp.solve(sp.sin(theta) ** 2 - sp.Rational(1, 2), theta)
    assert sorted(4 * root / sp.pi for root in roots) == [-1, 1, 3, 5]
    with pytest.raises(TypeError):
        np.sin(theta)
    with pytest.raises(TypeError):
        x ^ 2


def test_an_rms_current_of_the_same_number_gives_twice_the_power():
    ohms, peak, rms = lesson.given("In {} Ω, a peak current of {} A … an RMS current of {} A")
    wave = np.cos(np.linspace(0, 2 * np.pi, 100, endpoint=False))
    currents = peak * wave, rms * wave / wave.std()
    lesson.says("delivers {} W, but … delivers {} W", *(np.mean(ohms * i**2) for i in currents))


def test_a_pair_in_phase_cancels_straight_up():
    fields = abs(np.array([two_waves(0.5, angle * deg) for angle in (90, 45, 0)]))
    assert fields[2] < 1e-5 < fields[1] < fields[0]


def test_the_phase_step_moves_the_beam():
    step_deg = lesson.given(r"and with \alpha = {}° it is")
    angles = np.arange(181)
    beams = [
        angles[abs(al.array_factor(al.linear_array(2, phase_step=step), angles * deg)).argmax()]
        for step in (0, step_deg * deg)
    ]
    lesson.says(r"the beam is at \theta = {}°, and … it is at \theta = {}°", *beams)


def test_far_apart_the_sources_have_several_equal_beams():
    explorer = explore.TwoSources()
    explorer._preset("Far apart")
    assert len(al.beam_metrics(explorer.array).maxima) > 2


def test_half_power():
    lesson.says('Half power is {} dB, and engineers call it "the {} dB', *al.power_db([0.5, 2]))


def test_the_router():
    millimetres, gigahertz, theta_deg = lesson.given(
        r"are {} mm apart, and are fed in phase at {} GHz. What is the level at \theta = {}°"
    )
    wavelength = al.wavelength(gigahertz * 1e9)
    spacing = millimetres / 1000 / wavelength
    field = two_waves(spacing, theta_deg * deg)
    lesson.says(r"/({}\text{ Hz}) = {} mm", gigahertz * 1e9, 1e3 * wavelength)
    lesson.says(r"mm, so d = {}\lambda", spacing, within=7e-4)
    lesson.says(r"360°\times{}\times{} =", spacing, np.cos(theta_deg * deg), within=7e-4)
    lesson.says(r"\times0.5 = {}°", np.angle(field - 1) / deg, within=0.15)
    lesson.says("|{} + j{}| = {}", field.real, field.imag, abs(field), within=0.003)
    lesson.says(r"\log_{10}({}/2)", abs(field), within=0.003)
    lesson.says("/2) = {} dB", al.field_db(field / 2))
    megahertz = lesson.given("apart at {} MHz")
    lesson.says("masts {} m apart", spacing * al.wavelength(megahertz * 1e6))

    spacing = millimetres / 1000 / al.wavelength(1e9 * lesson.given("also works at {} GHz"))
    field = two_waves(spacing, theta_deg * deg)
    lesson.says(
        r"Now d = {}\lambda and \psi = {}°, so the level is {} dB",
        *(spacing, np.angle(field - 1) / deg % 360, al.field_db(field / 2)),
    )


def test_how_far_a_sidelobe_reaches_on_each_scale():
    field = abs(al.array_factor(al.linear_array(6), np.linspace(0, 70, 7001) * deg)).max() / 6
    level = al.field_db(field)
    floors = np.array(lesson.given("With the floor at {} dB … with the floor at {} dB"))
    lesson.says("The tallest sidelobe is at {} dB", level)
    lesson.says(
        "reaches {}% of the way out, … reaches {}%. On the linear plot it reaches only {}%",
        *(100 * (1 - level / floors)),
        100 * field,
    )


def test_the_steered_pair_cancels_on_the_other_side():
    pair = al.linear_array(2, phase_step=lesson.given(r"and with \alpha = {}° it is") * deg)
    beam = al.beam_metrics(pair)
    lesson.says(r"= -180°, at \theta = {}°", beam.nulls.max() / deg)
    lesson.says("watch the beam rise to {}°", beam.maxima.max() / deg)


def test_a_phase_step_beyond_beta_d_leaves_no_full_beam():
    pair = al.linear_array(2, spacing=0.1, phase_step=-90 * deg)
    assert abs(al.array_factor(pair, np.arange(181) * deg)).max() < 1.8


def test_a_grating_lobe_is_listed_with_the_maxima_and_is_no_sidelobe():
    beam = al.beam_metrics(al.linear_array(6, spacing=1.2))
    assert len(beam.maxima) == 6 and beam.sidelobe_level_db < -12
