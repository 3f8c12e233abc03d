"""Lesson 8's numbers and general claims, from patterns and searches and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson, reading
from numpy.polynomial import Chebyshev
from scipy.optimize import brentq, linprog

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("08")


def line(weights, spacing=0.5):
    return al.linear_array(len(weights), spacing, weights=weights)


def beam(weights, spacing=0.5):
    return al.beam_metrics(line(weights, spacing))


def centred_factor(weights, psi):
    n = np.arange(len(weights)) - (len(weights) - 1) / 2
    return np.cos(np.multiply.outer(psi, n)) @ weights


def argument_at(count, height):
    """The x > 1 at which the Chebyshev polynomial for this many elements has this height."""
    return brentq(Chebyshev.basis(count - 1) - height, 1, 10)


def dolph(count, level_db):
    """The weights, scaled so that the sidelobes reach ±1."""
    weights = al.chebyshev(count, level_db)
    return weights * 10 ** (level_db / 20) / weights.sum()


def average_power(array):
    """Of |AF|², by Gaussian quadrature over the sphere."""
    cosines, shares = np.polynomial.legendre.leggauss(60)
    phi = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    power = abs(al.array_factor(array, np.arccos(cosines)[:, None], phi)) ** 2
    return shares @ power.mean(axis=1) / 2


def test_more_elements_lower_the_sidelobes_at_a_fixed_angle_only_in_a_longer_array():
    def level(count, spacing):
        angles = np.linspace(60, 75, 900) * deg
        return al.power_db(al.power_pattern(line(np.ones(count), spacing), angles).max() / count**2)

    assert level(200, 0.05) > level(20, 0.5) - 1 > level(200, 0.5) + 15


def test_weaker_ends_and_a_weaker_middle():
    explorer = explore.HandWeights()
    level, width = (
        [reading(explorer, label, preset) for preset in ("Equal", "Soft edges", "Hard edges")]
        for label in ("Sidelobe", "HPBW")
    )
    lesson.says(
        "fall from {} to {} dB, and the beam widens from {}° to {}°", *level[:2], *width[:2]
    )
    assert width[2] < width[0] and level[2] > level[0]
    on_the_sliders = np.round(al.chebyshev(8, 36) * 20) / 20
    assert beam(on_the_sliders).sidelobe_level_db < lesson.given("try to reach {} dB by hand")


def test_the_explorers_draw_each_weight_with_its_sign():
    by_hand = explore.HandWeights(w0=-1, w1=-0.5)
    assert by_hand._stems.get_ydata()[1::3] == pytest.approx([-1, -0.5, 1, 1, 1, 1, 1, 1])
    assert by_hand._stems.axes.get_ylim()[0] < -1
    # The panel of the named tapers starts at zero, so none of them may be negative.
    for count in (4, 5, 7, 12, 40):
        for level in (15, 20, 60):
            assert al.chebyshev(count, level).min() > 0
            assert all(al.taylor(count, level, nbar).min() > 0 for nbar in range(2, 11))


def test_triangular_and_binomial_weights():
    doubled = 2 * beam(np.ones(8)).sidelobe_level_db
    assert beam(al.triangular(15)).sidelobe_level_db == pytest.approx(doubled)
    for spacing in (0.2, 0.4, 0.5):
        assert beam(al.binomial(7), spacing).sidelobe_level_db is None
    assert beam(al.binomial(7), 0.7).sidelobe_level_db is not None
    scanned = al.steer(line(al.binomial(5)), 60 * deg)
    assert al.beam_metrics(scanned).sidelobe_level_db > -13
    ten = np.poly([-1] * 9)
    lesson.says(
        "the sum {}, and their squares have the sum {}, so D = {}",
        *(ten.sum(), ten @ ten, al.directivity(line(ten))),
    )
    many = al.directivity(line(al.binomial(400))) / 400**0.5
    lesson.says(r"D\approx{}\sqrt N, says {}", many, round(many, 2) * 10**0.5)


def test_the_sum_over_pairs_holds_for_any_weights_and_layout():
    rng = np.random.default_rng(8)
    for _ in range(5):
        positions, weights = rng.uniform(-0.7, 0.7, (5, 3)), rng.normal(size=(5, 2)) @ [1, 1j]
        distances = np.linalg.norm(positions[:, None] - positions, axis=-1)
        pairs = weights @ np.sinc(2 * distances) @ weights.conj()
        assert pairs == pytest.approx(average_power(al.Array(positions, weights)))


def test_a_taper_costs_directivity_at_half_a_wavelength_but_not_at_every_spacing():
    for weights in np.random.default_rng(8).uniform(0.5, 1, (10, 8)):
        directivity = al.directivity(line(weights))
        assert 8 > directivity == pytest.approx(8 * al.taper_efficiency(weights))
    spacing = lesson.given(r"Eight equal weights at d = {}\lambda")
    half = lesson.given("but {}, {}, {}, {} and their mirror images")
    equal, tapered = (al.directivity(line(w, spacing)) for w in ([1] * 8, half + half[::-1]))
    lesson.says("give D = {}, but … mirror images give {}", equal, tapered)
    assert tapered > equal
    assert len(beam(np.ones(8), spacing).sidelobes) > 2 * len(beam(np.ones(8)).sidelobes)


def test_example_1():
    *weights, spacing = lesson.given(r"of the weights {}, {}, {} at d = {}\lambda")
    near, far = (average_power(line([1, 1], k * spacing)) / 2 - 1 for k in (1, 2))
    lesson.says(r"\beta d = {} rad", 2 * np.pi * spacing)
    lesson.says(r"\beta d] | 1 | {} | {} |", near, far)
    lesson.says(
        "D = 25/(11 + {} - {}) = {}", 12 * near, -2 * far, al.directivity(line(weights, spacing))
    )
    directivity = al.directivity(line(weights))
    lesson.says(r"D = 25/11 = {} and \eta = {}", directivity, directivity / 3)


def test_chebyshev_sidelobes_hold_up_to_the_stated_spacing():
    lesson.given("Suppose that {} dB is low enough")
    level = lesson.given("For ten elements and {} dB")
    weights = al.chebyshev(10, level)
    limit = brentq(lambda d: beam(weights, d).sidelobe_level_db + level - 1e-3, 0.8, 0.9, xtol=1e-5)
    lesson.says(r"x_0 = {} and the limit is {}\lambda", argument_at(10, 10 ** (level / 20)), limit)
    beyond = lesson.given(r"At {}\lambda the level along the axis")
    lesson.says("is already {} dB", beam(weights, beyond).sidelobe_level_db)


def test_examples_2_and_3():
    five = al.chebyshev(5, lesson.given("five elements, sidelobes {} dB down"))
    lesson.says("largest: {}, {}, 1, {}, {}.", *np.delete(five, 2))
    six = al.chebyshev(6, lesson.given("six elements, sidelobes {} dB down"))
    lesson.says("largest: {}, {}, 1, 1, {}, {}.", *np.delete(six, [2, 3]))
    x0 = argument_at(6, 10**1.5)
    lesson.says(r"Here \rho = {}, so x_0 = \cosh{} = {}", 10**1.5, np.arccosh(x0), x0)
    outer, middle, inner = dolph(6, 30)[:3]
    lesson.says(r"\frac12x_0^5 = {}", outer)
    lesson.says(r"\frac52x_0^3 = {}", middle)
    lesson.says(r"\frac52x_0 = {}", inner)
    by_hand = [x0**5 / 2, 5 * outer - 2.5 * x0**3, 3 * middle - 5 * outer + 2.5 * x0]
    assert by_hand == pytest.approx([outer, middle, inner])
    assert dolph(7, 30)[0] == pytest.approx(argument_at(7, 10**1.5) ** 6 / 2)


def test_samples_of_the_pattern_give_the_weights_for_odd_and_even_n():
    level = lesson.given("For three elements and {} dB")
    three = dolph(3, level)
    samples = centred_factor(three, np.radians([0, 120, 240]))
    lesson.says(
        "dB, x_0 = {}, and the samples … are {}, {} and {}.",
        *(argument_at(3, 10 ** (level / 20)), *samples),
    )
    lesson.says("(10 + {})/3 = {}", samples[1:].sum(), three[1])
    lesson.says(r"(10 + {}\cos120°)/3 = {}", samples[1:].sum(), three[0])
    six, psi = dolph(6, 30), np.arange(6) * np.pi / 3
    samples = centred_factor(six, psi)
    lesson.says("the samples are {}, {}, {}, {}, {} and {}.", *samples)
    assert np.exp(-1j * np.outer(np.arange(6) - 2.5, psi)) @ samples / 6 == pytest.approx(six)


def test_example_4():
    level = lesson.given("have sidelobes {} dB down. Find")
    rho, weights = 10 ** (level / 20), dolph(6, level)
    x0, xh, width = argument_at(6, rho), argument_at(6, rho / 2**0.5), beam(weights).hpbw
    lesson.says(r"\rho = {}, so x_0 = \cosh({}/5) = {}", rho, 5 * np.arccosh(x0), x0)
    lesson.says(r"\sqrt2 = {}, so x_h = \cosh({}/5) = {}", rho / 2**0.5, 5 * np.arccosh(xh), xh)
    psi_deg = 180 * np.sin(width / 2)
    lesson.says(r"2\arccos({}/{}) = {}°", xh, x0, psi_deg)
    lesson.says(r"2\arcsin({}°/180°) = {}°", psi_deg, width / deg)
    edge = brentq(lambda psi: centred_factor(weights, psi) - 1, 0, 1.5)
    lesson.says(r"\psi = {}°, or {}° from broadside", edge / deg, np.arcsin(edge / np.pi) / deg)


def test_example_5():
    width = lesson.given("an FNBW of {}°") * deg
    level = brentq(lambda level: beam(al.chebyshev(6, level)).fnbw - width, 15, 30, xtol=1e-6)
    rho, psi = 10 ** (level / 20), np.pi * np.sin(width / 2)
    lesson.says(r"180°\sin25° = {}°", psi / deg)
    first_null = Chebyshev.basis(5).roots().max()
    lesson.says(r"\cos(\psi/2) = {}/{} = {}", first_null, np.cos(psi / 2), argument_at(6, rho))
    lesson.says("x_0) = {}, which is {} dB", rho, level)


def least_sidelobe_db(count, first_null, spacing):
    """Of all real, symmetric weights with a null at this ψ, by linear programming."""
    n = np.arange(count)[count // 2 :] - (count - 1) / 2
    terms = np.cos(np.outer(np.linspace(first_null, 2 * np.pi * spacing, 400), n))
    best = linprog(
        [*0 * n, 1],
        A_ub=np.column_stack([np.vstack([terms, -terms]), -np.ones(800)]),
        b_ub=np.zeros(800),
        A_eq=[[*np.ones_like(n), 0], [*terms[0], 0]],
        b_eq=[1, 0],
        bounds=(None, None),
    )
    return al.field_db(best.fun)


@pytest.mark.parametrize("count", [5, 6, 9])
def test_no_rival_beats_dolph_unless_the_spacing_is_below_half_a_wavelength(count):
    null = np.pi * np.sin(beam(al.chebyshev(count, 25)).fnbw / 2)
    for spacing in (0.5, 0.7):
        assert least_sidelobe_db(count, null, spacing) == pytest.approx(-25, abs=0.01)
        assert least_sidelobe_db(count, 0.97 * null, spacing) > -24.9
    assert least_sidelobe_db(count, null, 0.3) < -26


def test_the_rival_that_is_drawn_is_what_the_text_describes():
    drawn = lesson.run("# Figure: the polynomial, and", "# Figure: a rival")
    rival, curve, nearer = drawn["rival"], drawn["curve"], drawn["nearer"]
    assert rival.degree() == 6 and nearer > curve.roots().max()
    assert rival(drawn["meetings"]) == pytest.approx(curve(drawn["meetings"]))
    assert abs(rival(np.linspace(-nearer, nearer, 500))).max() < 1


def test_a_long_chebyshev_array():
    spiked = al.chebyshev(40, lesson.given("Chebyshev sidelobes at {} dB"))
    assert spiked[0] == 1 > 1.5 * spiked[1:-1].max()
    level = lesson.given("With sidelobes {} dB down, a thousand")
    weights, s = dolph(1000, level), np.linspace(0, 8, 50)
    lesson.says("a directivity of only {}", al.directivity(line(weights), np.pi / 2))
    limit = np.cos(np.sqrt((np.pi * s) ** 2 - np.arccosh(10 ** (level / 20)) ** 2 + 0j))
    assert centred_factor(weights, 2 * np.pi * s / 1000) == pytest.approx(limit, abs=0.03)


def test_the_parabolic_taper():
    p, s = (np.arange(2000) - 999.5) / 2000, np.array([0.3, 1.2, 4.7])
    summed = centred_factor(1 - 4 * p**2, 2 * np.pi * s / 2000) / 2000
    x = np.pi * s
    assert summed == pytest.approx(2 * (np.sin(x) - x * np.cos(x)) / x**3, abs=1e-6)


def test_example_6():
    level, nbar = lesson.given(r"Put the sidelobes {} dB down, with \bar n = {}")
    a = np.arccosh(10 ** (level / 20)) / np.pi
    lesson.says(r"A = {}/\pi = {} and A^2 = {}", np.pi * a, a, a**2)
    long = al.taylor(2000, level, nbar)

    def pattern(s):
        return centred_factor(long, 2 * np.pi * s / 2000) / long.sum()

    first, second = brentq(pattern, 1, 1.7), brentq(pattern, 1.7, 2.5)
    lesson.says(r"s_1 = 3\sqrt{{}/{}} = {}", a**2 + 0.25, a**2 + 6.25, first)
    lesson.says(r"s_2 = 3\sqrt{{}/{}} = {}", a**2 + 2.25, a**2 + 6.25, second)
    lesson.says(r"(1 - \frac14) = {}", pattern(1))
    lesson.says("(1 - 4) = {}", pattern(2))
    lesson.says(r"w = 1 + {}\cos2\pi p - {}\cos4\pi p", 2 * pattern(1), -2 * pattern(2))
    six = al.taylor(6, level, nbar)[3:]
    lesson.says("| w | {} | {} | {} | | Over the largest | {} | {} | {} |", *six / six.mean(), *six)
    lesson.says(
        "reach only {} dB. Twenty reach {} dB",
        *(beam(al.taylor(count, level, nbar)).sidelobe_level_db for count in (6, 20)),
    )
    drawn = lesson.run("# Figure: the Taylor pattern")["heights"]
    assert drawn == pytest.approx({1: pattern(1), 2: pattern(2)}, abs=5e-4)


def test_the_boxed_taylor_weights_for_a_larger_nbar():
    a, m, p = np.arccosh(10**1.75) / np.pi, np.arange(1, 6), (np.arange(20) - 9.5) / 20
    nulls = 6 * np.hypot(a, m - 0.5) / np.hypot(a, 5.5)
    weights = np.ones(20)
    for k in m:
        ratio = np.prod(1 - (k / nulls) ** 2) / np.prod(1 - (k / m[m != k]) ** 2)
        weights += (-1) ** (k + 1) * ratio * np.cos(2 * np.pi * k * p)
    assert weights / weights.max() == pytest.approx(al.taylor(20, 35, 6))


def test_the_range_of_nbar():
    levels = -np.array(lesson.given("| Sidelobe level | {} dB | {} dB | {} dB | {} dB |"))
    least = np.rint(2 * (np.arccosh(10 ** (levels / 20)) / np.pi) ** 2 + 0.5).astype(int)
    lesson.says("rounded | {} | {} | {} | {} |", *least)
    most = []
    for level, nbar in zip(levels, least, strict=True):
        small, advised, larger = (beam(al.taylor(100, level, k)) for k in (2, nbar, nbar + 2))
        assert advised.sidelobe_level_db == pytest.approx(-level, abs=0.6)
        assert small.sidelobe_level_db > -level and larger.hpbw < advised.hpbw
        rising = (k for k in range(2, 20) if (np.diff(al.taylor(200, level, k)[:100]) < 0).any())
        most.append(next(rising) - 1)
    lesson.says("at the ends | {} | {} | {} | {} |", *most)


def test_the_windows():
    def coefficients(name):
        weights = explore.Tapers(n=32, taper=name).array.weights.real
        return np.polyfit(np.cos(2 * np.pi * (np.arange(32) - 15.5) / 32), weights, 1)[::-1]

    lesson.says(r"its square, {} + {}\cos2\pi p", *coefficients("Hann"))
    lesson.says(r"Hamming is {} + {}\cos2\pi p", *coefficients("Hamming"))


def test_choosing_taylor_removes_the_spikes_and_a_large_nbar_brings_them_back():
    explorer = explore.Tapers()
    explorer._preset("Large end weights")
    ends = []
    for values in ({}, {"taper": "Taylor"}, {"nbar": 10}):
        explorer.set(**values)
        ends.append(abs(explorer.array.weights[0] / explorer.array.weights[20]))
    assert ends[1] < 1 < min(ends[0], ends[2])


def test_the_price_of_the_radars_taper():
    tapers = np.ones(32), al.taylor(32, 30), al.triangular(32)
    uniform, taylor, triangular = map(beam, tapers)
    directivity = [al.directivity(line(weights)) for weights in tapers]
    lesson.says(
        "highest sidelobe by {} dB, for a beam {}% wider and {} dB",
        uniform.sidelobe_level_db - taylor.sidelobe_level_db,
        100 * (taylor.hpbw / uniform.hpbw - 1),
        al.power_db(directivity[0] / directivity[1]),
    )
    assert triangular.sidelobe_level_db > taylor.sidelobe_level_db
    assert triangular.hpbw > taylor.hpbw and directivity[2] < directivity[1]


def test_why_a_large_array_takes_taylors_taper_and_not_dolphs():
    taylor, chebyshev = al.taylor(32, 30), al.chebyshev(32, 30)
    assert beam(chebyshev).hpbw < beam(taylor).hpbw
    assert al.directivity(line(chebyshev)) > al.directivity(line(taylor))
    lowest = abs(al.array_factor(line(taylor), beam(taylor).sidelobes)).min()
    lesson.says("while Taylor's fall to {} dB", al.field_db(lowest / taylor.sum()))
    count = lesson.given("With {} elements, its end weights")
    long = al.chebyshev(count, 30), al.taylor(count, 30)
    lesson.says(
        "are {} times their neighbours, … dropped to {}. Taylor's stays at {}",
        long[0][0] / long[0][1],
        *(al.directivity(line(weights), np.pi / 2) / count for weights in long),
    )
