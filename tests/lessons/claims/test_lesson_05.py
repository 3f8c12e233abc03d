"""Lesson 5's numbers and general claims, from searched and integrated patterns."""

import re

import numpy as np
import pytest
from lesson_text import Lesson, read_outs
from scipy.integrate import quad
from scipy.optimize import brentq

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("05")
LONG = 2000


def beam(count, spacing=0.5):
    return al.beam_metrics(al.linear_array(count, spacing))


def field(count, psi):
    return abs(np.exp(1j * np.multiply.outer(psi, np.arange(count))).mean(axis=-1))


def psi_at(level, count):
    return brentq(lambda psi: field(count, psi) - level, 0, 2 * np.pi / count, xtol=1e-14)


def hpbw(count, spacing):
    return 2 * np.arcsin(psi_at(0.5**0.5, count) / (2 * np.pi * spacing))


def directivity(count, spacing):
    u = (np.arange(2000) + 0.5) / 2000
    return 1 / np.mean(field(count, 2 * np.pi * spacing * u) ** 2)


def from_broadside(angles):
    return np.sort(angles[(angles > 0.01) & (angles < np.pi / 2)])[::-1]


def test_extending_the_line_narrows_the_beam_and_filling_it_does_not():
    widths = [beam(*array).hpbw / deg for array in ((10, 0.5), (20, 0.5), (20, 0.25))]
    lesson.says("the beam from {}° to {}°. Filling the gaps leaves it at {}°", *widths)
    assert beam(20, 0.25).fnbw == pytest.approx(beam(10, 0.5).fnbw)


def test_the_nulls_and_sidelobes_of_ten_elements():
    ten = beam(10)
    nulls, lobes = from_broadside(ten.nulls), from_broadside(ten.sidelobes)
    lesson.says(r"the nulls are at \cos\theta = {}, {}, {} and", *np.cos(nulls[:3]))
    lesson.says(r"the first sidelobe at \cos\theta = {}", np.cos(nulls[:2]).mean())
    widths = -np.diff(nulls) / deg
    lesson.says(
        "nulls at {}° and {}°, so it is {}° wide. The third is {}° wide",
        *nulls[:2] / deg,
        *widths[[0, 2]],
    )
    assert (np.diff(widths) > 0).all()
    assert abs(np.arccos((np.arange(1, 5) + 0.5) / 5) - lobes).max() < deg
    lesson.says("exact width is {}°, and the approximation gives {}°", ten.fnbw / deg, 0.4 / deg)


def test_the_halfway_rule_finds_no_sidelobe_beside_a_grating_lobe():
    steps = np.cos(from_broadside(beam(10, 1.3).sidelobes)) * 13
    found = [m for m in range(13) if abs(steps - m - 0.5).min() < 0.1]
    assert set(range(13)) - set(found) == {0, 9, 10}


def test_the_wrong_rule_is_the_closer_one_for_three_elements_but_not_for_five():
    for count, lucky in ((3, True), (5, False)):
        wrong, right = abs(np.array([1, 0.886]) / (count / 2) - hpbw(count, 0.5))
        assert (wrong < right) == lucky


def test_an_array_shorter_than_a_wavelength_has_no_null():
    for count in (2, 3, 10):
        assert len(beam(count, 0.98 / count).nulls) == 0


def test_the_widths_of_a_long_array():
    length, long = LONG / 2, beam(LONG)
    half_power, between_nulls = long.hpbw * length, long.fnbw * length
    lesson.says(r"{L}\text{ rad} = {}°\frac{\lambda}{L}}\tag{5.3}", between_nulls / deg)
    lesson.says(r"\approx {}\frac{\lambda}{L}\text{ rad} = {}°", half_power, half_power / deg)
    lesson.says(r"\mathrm{HPBW}\approx{}\lambda/L", half_power)
    lesson.says("first-null width, {}°", between_nulls / 2 / deg)
    lesson.says("the shortcut is {}% too wide", 100 * (between_nulls / 2 / half_power - 1))


def test_the_half_power_root():
    root, wrong = (LONG / 2 * psi_at(level, LONG) for level in (0.5**0.5, 0.5))
    lesson.says(r"solve \sin x/x = {}", 0.5**0.5)
    tried = np.array(lesson.given("calculator. x = {} gives … and x = {} gives"))
    lesson.says("gives {} and x = … gives {}, so the root", *field(LONG, 2 * tried / LONG))
    lesson.says("the root is near {}", root)
    lesson.says("wrong: {} is less than", root)
    lesson.says("The root is x = {}, so … out {}% too wide", wrong, 100 * (wrong / root - 1))
    lesson.says("quarter of the power, or {} dB", al.field_db(0.5))


def test_the_exact_width_of_three_elements():
    lesson.says(
        r"2\arcsin({}/\pi) = {}°, where (5.4) says {}°",
        *(psi_at(0.5**0.5, 3), beam(3).hpbw / deg, hpbw(LONG, 0.5) * LONG / 3 / deg),
    )
    for count in (2, 3, 4, 9, 200):
        assert (np.diff(field(count, np.linspace(0, 2 * np.pi / count, 200))) < 0).all()


def test_the_width_rules_need_both_length_and_elements():
    def worst_percent(count, length):
        exact = np.array([hpbw(count, length / count), 2 * np.arcsin(1 / length)])
        return 100 * abs(np.array([0.886, 2]) / length / exact - 1).max()

    fewest, shortest, bound = lesson.given(
        r"With N\ge{} and L\ge{}\lambda, both rules are within {}%"
    )
    lesson.says(r"within {}% for N\ge{} and L\ge{}\lambda", bound, fewest, shortest)
    for count in (fewest, 2 * fewest, 200):
        assert all(worst_percent(count, shortest * times) < bound for times in (1, 2, 20))
    assert worst_percent(6, shortest) > bound < worst_percent(fewest, shortest / 2)


def test_what_the_text_says_of_the_explorer():
    explorer = explore.Broadside()

    def shortfalls(preset):
        """By how many percent each rule, in brackets, is below the width beside it."""
        shown = read_outs(explorer, preset)
        widths = (text for label, text in shown.items() if label.startswith(("HPBW", "FNBW")))
        exact, rule = np.array([re.findall(r"[\d.]+", text) for text in widths], float).T
        return 100 * (1 - rule / exact)

    lesson.says("come out up to {}% too narrow", shortfalls("Short").max())
    assert abs(shortfalls("Too sparse")).max() < 1
    assert abs(al.array_factor(explorer.array, np.array([0, np.pi]))) == pytest.approx(10)


def test_the_share_of_the_power_in_the_main_beam():
    main = quad(lambda x: field(LONG, 2 * x / LONG) ** 2, 0, np.pi)[0]
    # Over half a period, the mean of the power pattern is 1/N.
    share = 100 * (2 * main / LONG) / (np.pi / LONG)
    lesson.says("Its value is {}, which is {}% … the other {}%", main, share, 100 - share)


def test_example_1():
    gigahertz, width_deg, spacing = lesson.given(
        r"for {} GHz with a beam at most {}° wide. Space the elements {}\lambda"
    )
    wavelength = al.wavelength(gigahertz * 1e9)
    lesson.says("Its wavelength is {} cm", 100 * wavelength)
    needed = hpbw(LONG, 0.5) * LONG / 2 / deg
    count = next(n for n in range(2, 99) if hpbw(n, spacing) <= width_deg * deg)
    length, found, gain = count * spacing, beam(count, spacing), directivity(count, spacing)
    lesson.says(r"\lambda = {} mm. By (5.4), the beamwidth needs L\ge{}", 1e3 * wavelength, needed)
    lesson.says(r"N\ge{}/{} = {}, so we take N = {}", needed, spacing, needed / spacing, count)
    lesson.says(r"Then L = {}\lambda = {} m", length, length * wavelength)
    lesson.says(
        r"\mathrm{HPBW} = {}°/{} = {}°, and \mathrm{FNBW} = {}°/{} = {}°",
        *(needed, length, found.hpbw / deg, 2 / deg, length, found.fnbw / deg),
    )
    lesson.says(r"D\approx2\times{} = {}, or … = {} dBi", length, gain, al.power_db(gain))
    lesson.says("about {} m long", length * wavelength)
    denser = lesson.given("and {} elements in that length")
    assert hpbw(denser, length / denser) == pytest.approx(found.hpbw, rel=1e-3)


def test_the_directivity_at_special_spacings():
    for count in (2, 5, 6, 20):
        found = [directivity(count, spacing) for spacing in (1e-5, 0.5, 1)]
        assert found == pytest.approx([1, count, count], rel=1e-4)
    lesson.says("array gives {} dB", al.power_db(directivity(12, 0.5) / directivity(6, 0.5)))
    # The elements' interference may take power away, as well as add it.
    assert directivity(6, 0.7) > 6 > directivity(6, 0.3)


def test_example_2():
    count = lesson.given(r"directivity for N = {} and d = \lambda/4")
    apart = abs(np.subtract.outer(range(count), range(count)))
    means = [quad(lambda u, k=k: np.cos(k * np.pi / 2 * u), 0, 1)[0] for k in range(1, count)]
    products = [mean * (apart == k).sum() / 2 for k, mean in enumerate(means, 1)]
    lesson.says("| 1/{} | 0 | -1/{} | 0 |", 1 / means[0], -1 / means[2])
    lesson.says("| product | {} | {} | {} | {} |", *products)
    lesson.says(
        r"+ 2\times{}) = {}. The rule 2L/\lambda gives {}",
        *(sum(products), directivity(count, 0.25), 2 * count / 4),
    )


def widest(count):
    """The spacing that puts the last null before the grating lobe on the axis."""
    return np.cos(beam(count, 1).nulls).max()


def test_the_widest_spacing():
    lesson.says(
        r"Six elements may be {}\lambda apart, and the radar's 64 may be {}\lambda",
        *(widest(6), widest(64)),
    )
    best = max(np.arange(0.8, 1, 0.002), key=lambda spacing: directivity(6, spacing))
    lesson.says(r"beyond this limit, at {}\lambda", best)


def test_where_the_rule_for_the_directivity_holds():
    bound = lesson.given("the rule (5.6) is within {}%")
    lesson.says(r"within {}% for L\ge\lambda", bound)
    for count in (2, 3, 4, 6, 10, 25, 100):
        spacings = np.linspace(1 / count, 1 - 1 / count, 25)
        errors = np.array([200 * count * d / directivity(count, d) - 100 for d in spacings])
        assert abs(errors).max() < bound
        assert errors[0] == errors.min() and errors[-1] == errors.max()
    assert 2 * 6 * 0.1 / directivity(6, 0.1) < 1 - bound / 100
    assert 2 * 6 * 0.95 / directivity(6, 0.95) > 1 + bound / 100


def test_example_3():
    count, width_deg = lesson.given("You have {} elements. Which spacings give a beam at most {}°")
    least = brentq(lambda d: hpbw(count, d) - width_deg * deg, 0.5, 1)
    most, constant = widest(count), hpbw(LONG, 0.5) * LONG / 2 / deg
    lesson.says(r"L\ge{}\lambda/3 = {}\lambda, so d\ge{}\lambda", constant, count * least, least)
    lesson.says(r"By (5.8), d\le{}\lambda", most)
    lesson.says(r"L = {}\lambda, and \mathrm{HPBW} = {}°", count * most, hpbw(count, most) / deg)


def test_directivities_do_not_multiply():
    theta, phi = (np.arange(200) + 0.5)[:, None] * np.pi / 200, np.arange(200) * np.pi / 100
    dipole = (np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)) ** 2 + 0 * phi

    def integrated(count, cosine):
        power = dipole * field(count, np.pi * cosine) ** 2
        return 2 / np.pi / np.mean(power * np.sin(theta))

    one = integrated(1, theta)
    lesson.says(r"dipole has D = {}, so … 4\times{} = {}", one, one, 4 * one)
    lesson.says(
        "they give {}, and end to end only {}",
        *(integrated(4, np.sin(theta) * np.cos(phi)), integrated(4, np.cos(theta))),
    )
