"""Lesson 9's numbers and general claims, from patterns and searches and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson, reading
from scipy.optimize import minimize

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("09")
THETA = np.linspace(0, np.pi, 3601)


def sector(theta):
    return 1.0 * (abs(np.cos(theta)) <= 0.5)


def line(weights, spacing=0.5):
    return al.linear_array(len(weights), spacing, weights=weights)


def field(weights, theta=THETA, spacing=0.5):
    return abs(al.array_factor(line(weights, spacing), theta))


def centred(count):
    return np.arange(count) - (count - 1) / 2


def drawn_weights(explorer):
    real, imaginary = (
        s.get_ydata()[1::3] for s in (explorer._stems.real, explorer._stems.imaginary)
    )
    low, high = explorer._stems.real.axes.get_ylim()
    assert low < -1 and high > 1
    return real + 1j * imaginary if len(imaginary) else real


@pytest.mark.parametrize("kind", [explore.ShapedBeam, explore.Zeros])
def test_the_explorers_draw_each_weight_with_its_sign_and_its_imaginary_part(kind):
    explorer, negative, complex_ones = kind(), False, set()
    for preset in [*kind._presets, next(iter(kind._presets))]:
        explorer._preset(preset)
        weights, drawn = explorer.array.weights, drawn_weights(explorer)
        assert drawn == pytest.approx(weights / abs(weights).max(), abs=1e-6)
        if np.iscomplexobj(drawn):
            complex_ones.add(preset)
        else:
            negative |= drawn.min() < -0.1
    assert negative and complex_ones in ({"Cosecant"}, {"One quiet side"})


def test_the_shaped_beam_reads_out_the_true_highest_point():
    explorer, fine = explore.ShapedBeam(), np.linspace(0, np.pi, 40_001)
    for shape in ("sector", "cosecant"):
        for method in ("Fourier series", "Woodward–Lawson"):
            shown = reading(explorer, "Highest", n=61, width_deg=37, shape=shape, method=method)
            assert shown == pytest.approx(field(explorer.array.weights, fine).max(), abs=5.1e-4)


def test_the_zeros_of_equal_weights_and_a_wider_gap():
    spacing = lesson.given(r"six equal weights at d = {}\lambda")
    assert f"np.linspace(-{360 * spacing:.0f}, {360 * spacing:.0f}" in str(lesson.cells)
    zeros = explore.Zeros()
    before = [reading(zeros, label) for label in ("HPBW", "Sidelobe")]
    zeros.set(zero3_deg=90)
    assert np.iscomplexobj(drawn_weights(zeros))
    zeros.set(zero2_deg=-90)
    assert np.isrealobj(drawn_weights(zeros))
    assert reading(zeros, "HPBW") > before[0] and reading(zeros, "Sidelobe") < before[1]
    assert reading(zeros, "Sidelobe", "Chebyshev 30 dB") == pytest.approx(-30, abs=0.3)


def test_dolph_and_taylor_keep_the_zeros_on_the_circle_but_not_every_taper_does():
    for weights in (al.chebyshev(8, 30), al.taylor(12, 30)):
        assert abs(np.roots(weights)) == pytest.approx(1)
    assert abs(np.roots([1, 3, 1])).max() > 2


def test_weights_from_nulls():
    angle, spacing = lesson.given(r"A single null at {}° with d = {}\lambda")
    first, _ = al.schelkunoff(angle * deg, spacing)
    lesson.says(r"\psi = {}° and z_1 = {} + j{}", np.angle(-first) / deg, -first.real, -first.imag)
    lesson.says("w_0 = {} - j{} and", first.real, -first.imag)
    double = al.schelkunoff(np.radians([0, 90, 90, 180]), 0.25)
    lesson.says("with the weights {}, {}, {}, {}, {}.", *double.real)


def test_a_filled_null():
    zeros = np.array([1j, -1, 1j * lesson.given("the last one in to {}j")])
    dip, peak = field(np.poly(zeros)[::-1], np.radians([120, 90]))
    lesson.says("are now {}, {} and {}, and their product is {}", *abs(-1j - zeros), dip)
    lesson.says(r"it is {}\times{}\times{} = {}", *abs(1 - zeros), peak)
    lesson.says("a dip of {} dB", al.field_db(dip / peak))


def least_squares(wanted, count):
    psi = np.pi * (np.arange(4000) - 1999.5) / 2000
    return np.linalg.lstsq(np.exp(1j * np.outer(psi, centred(count))), wanted(psi))[0]


def test_example_2_is_the_least_squares_fit():
    seven, six = (least_squares(lambda psi: 1.0 * (abs(psi) < np.pi / 2), n).real for n in (7, 6))
    lesson.says("| ±3 | … | w_n | {} | {} | {} | {} |", *seven[3:])
    lesson.says("| ±5/2 | … | w_n | {} | {} | {} |", *six[3:])


def test_the_weights_of_a_ramp():
    n, edge = centred(6), np.pi / 2
    stated = 1j * (n * edge * np.cos(n * edge) - np.sin(n * edge)) / (np.pi * n**2)
    assert least_squares(lambda psi: psi * (abs(psi) < edge), 6) == pytest.approx(stated, abs=1e-5)


def test_the_overshoot_stays():
    few, many = (100 * (reading(explore.ShapedBeam(n=n), "Highest") - 1) for n in (15, 61))
    lesson.says("the sector beam overshoots by {}%", few)
    lesson.says(
        "about {}% - B. about {}% - C. still {}%", few * 15 / 61, few * (15 / 61) ** 0.5, many
    )
    for count in (200, 201):
        overshoot = 100 * (field(al.fourier_weights(sector, count)).max() - 1)
        lesson.says("settles at {}% of the step", overshoot)
        lesson.says("a long array overshoots by {}%", overshoot)
    assert al.fourier_weights(sector, 17)[1:-1] == pytest.approx(al.fourier_weights(sector, 15))


def test_a_hamming_window():
    def hamming(count):
        return np.hamming(2 * count + 1)[1::2]

    lesson.says("Hamming's is {} + {}", hamming(7).mean(), 1 - hamming(7).mean())
    lesson.says("it is {}, {}, {} and {}, so", *hamming(7)[3:])
    lesson.says("become {}, {}, {} and {}.", *(al.fourier_weights(sector, 7).real * hamming(7))[3:])
    edge = field(al.fourier_weights(sector, 21) * hamming(21), 60 * deg)
    lesson.says("half height, or {} dB", al.field_db(edge))


def test_the_strongest_window_does_worst_because_of_its_edge():
    ripple, strong, limit, weak = lesson.given(
        "within {} dB of F = 1 from {}° to 100°. They must be below {} dB up to {}°"
    )
    psi = 180 * np.cos(np.radians([strong, weak]))
    lesson.says(r"have \psi = {}° and {}°, so \psi_e = {}°", *psi, psi.mean())
    plain = al.fourier_weights(lambda theta: abs(180 * np.cos(theta)) < psi.mean(), 15)
    assert lesson.run("share = ")["plain"] == pytest.approx(plain, abs=1e-3)
    region = np.linspace(0, weak * deg, 300)
    mild, middle, strongest = (field(plain * al.taylor(15, db), region) for db in (20, 30, 40))
    assert middle.max() < mild.max() < strongest.max() == strongest[-1]
    assert strongest[:200].max() < middle[:200].max() < mild[:200].max()
    top = np.linspace(strong, 90, 50) * deg
    (passing,) = (
        db
        for db in (20, 30, 40)
        if al.field_db(field(plain * al.taylor(15, db), region)).max() < limit
        and abs(al.field_db(field(plain * al.taylor(15, db), top))).max() < ripple
    )
    lesson.says("Only the window for {} dB", passing)


def through_samples(wanted, count):
    m = np.arange(count) - count // 2
    terms = np.exp(2j * np.pi * np.outer(m, centred(count)) / count)
    return np.linalg.solve(terms, wanted(np.arccos(2 * m / count)))


def test_example_3():
    lesson.says("72°n)/5 | {} | {} | {} |", *through_samples(sector, 5).real[2:])
    lesson.says("60°n)/6 | {} | {} | {} |", *through_samples(sector, 6).real[3:])


def test_example_4():
    scale, lowest = lesson.given(r"F = {}/\cos\theta for \theta\le{}°")

    def cosecant(theta):
        return scale / np.cos(theta) * (theta <= lowest * deg)

    weights = through_samples(cosecant, 5)
    assert weights == pytest.approx(al.woodward_lawson(cosecant, 5))
    first, second = field(weights, np.arccos([0.4, 0.8]))
    lesson.says("So F_1 = {}, F_2 = {},", first, second)
    lesson.says(r"+ {}\,e^{-j144°n}", second)
    middle, inner, outer = weights[2:]
    lesson.says(
        r"| w_n | {} | {}\mp j{} | {}\mp j{} |",
        *(middle.real, inner.real, -inner.imag, outer.real, -outer.imag),
    )
    one, two = first * np.exp(-72j * deg), second * np.exp(-144j * deg)
    lesson.says("5w_1 = ({} - j{}) + ({} - j{})", one.real, -one.imag, two.real, -two.imag)
    assert weights.sum() == pytest.approx(0)


def test_example_5():
    angles = np.radians(lesson.given("Cancel interferers at {}° and {}°"))
    psi = np.pi * np.cos(angles)
    lesson.says(r"There \psi = {}° and {}°, so … a_{2n} = e^{j{}°n}", *psi / deg, psi[1] / deg)
    a = np.exp(1j * np.outer(psi, centred(5)))
    old, overlap = a.sum(axis=1).real, np.vdot(*a).real
    lesson.says(r"\mathrm{AF}_1 = {} and \mathrm{AF}_2 = {}", *old)
    lesson.says("the difference, {}°: it is {}", np.ptp(psi) / deg, overlap)
    lesson.says(r"5 & {}\\ {} & 5", overlap, overlap)
    lesson.says(r"{bmatrix}{}\\ {}\end{bmatrix} gives", *old)
    new = al.place_nulls(al.linear_array(5), angles).weights
    assert new - 1 == pytest.approx(np.linalg.lstsq(a, -old)[0])  # The solution of least norm.
    strengths = np.linalg.lstsq(a.conj().T, 1 - new)[0].real
    lesson.says("b_1 = {} and b_2 = {}", *strengths)
    lesson.says(r"1 + {}a_{1n}^ + {}a_{2n}", *-strengths)
    lesson.says(
        r"w_0' = {}, w_{\pm1}' = {}\mp j{} and w_{\pm2}' = {}\pm j{}",
        *(new[2].real, new[3].real, -new[3].imag, new[4].real, new[4].imag),
    )
    lesson.says("the peak falls by only {} dB", al.field_db(5 / field(new).max()))


def test_a_null_is_expensive_near_the_peak_but_not_everywhere_in_the_main_beam():
    uniform = al.linear_array(16)
    metrics = al.beam_metrics(uniform)
    lesson.says("that is {}° wide", metrics.hpbw / deg)
    kept = [al.directivity(al.place_nulls(uniform, t * deg), np.pi / 2) / 16 for t in (85, 89)]
    assert 5 * deg < metrics.fnbw / 2 and kept[0] > 0.8 and kept[1] < 0.1
    at_half_power = al.place_nulls(uniform, np.pi / 2 - metrics.hpbw / 2)
    assert al.directivity(at_half_power, np.pi / 2) == pytest.approx(8, rel=0.01)


def best(count, spacing, theta=0.0):
    """The weights of the highest directivity, from the pattern's power by quadrature."""
    cosines, shares = np.polynomial.legendre.leggauss(40)
    terms = np.exp(2j * np.pi * spacing * np.outer(cosines, centred(count)))
    wanted = np.exp(2j * np.pi * spacing * np.cos(theta) * centred(count))
    return np.linalg.solve(terms.conj().T * shares / 2 @ terms, wanted.conj())


def endfire_directivity(weights, spacing):
    return al.directivity(line(weights, spacing), 0)


def sensitivity(weights, spacing):
    power = field(weights, 0, spacing) ** 2 / endfire_directivity(weights, spacing)
    return np.sum(abs(weights) ** 2) / power


def test_example_6_and_a_search_finds_nothing_better():
    weights = best(3, 0.25)
    assert lesson.run("def best_endfire")["best"].weights == pytest.approx(weights)
    search = minimize(
        lambda x: -endfire_directivity([x[0] + 1j * x[1], 1, x[2] + 1j * x[3]], 0.25), [0, 1, 0, -1]
    )
    pair = 2 / al.directivity(line([1, 1], 0.25)) - 1
    lesson.says(r"2/\pi = {}, and … {}w_0 = j, {}(w_{-1} + w_1) + w_0 = 1, {}w_0", *[pair] * 4)
    lesson.says(r"\pi^2) = {}, so w_{\pm1} = {}\mp j", weights[1].real, weights[2].real)
    assert weights[2].imag == pytest.approx(-1)
    ordinary = endfire_directivity([1j, 1, -1j], 0.25)
    lesson.says(
        "1 + {} + 1 = {}. Ordinary endfire gives {}", weights[1].real, -search.fun, ordinary
    )


def test_the_limits_of_the_highest_directivity():
    for theta in (0, 1, np.pi / 2):
        assert abs(best(6, 0.5, theta)) == pytest.approx(1)
    assert best(2, 0.2, np.pi / 2).std() < 1e-12  # Here close spacing brings no improvement.
    for count in (2, 3, 4):
        assert endfire_directivity(best(count, 0.03), 0.03) == pytest.approx(count**2, rel=0.005)
    lesson.says("it tends to {}, and", endfire_directivity(best(3, 0.01), 0.01))
    close = best(3, 0.05)
    lesson.says("The directivity is {}. As", endfire_directivity(close, 0.05))
    lesson.says("about {}, {} and {}, and … a field of only {}", *close.real, field(close, 0, 0.05))


def test_the_cost_in_heat():
    loss = lesson.given(r"R_\text{loss} is {}% of R_\text{rad}") / 100
    near, nearer = lesson.given(r"But at d = {}\lambda, … At {}\lambda it is")
    spacings = np.array([0.25, near, nearer])
    k = np.array([sensitivity(best(3, d), d) for d in spacings])
    efficiency, squares = 1 / (1 + k * loss), np.sum(abs(best(3, 0.25)) ** 2)
    lesson.says("|^2 = {} and P = {}, so K = {}", squares, squares / k[0], k[0])
    lesson.says("{rad}, the efficiency is {}%", 100 * efficiency[0])
    lesson.says(r"K = {} and the efficiency is {}%. At … it is {}%", k[1], *100 * efficiency[1:])
    gain = efficiency * [endfire_directivity(best(3, d), d) for d in spacings]
    assert gain[0] > 2 * 3 and gain[2] < 1
    assert sensitivity(al.chebyshev(5, 20), 0.5) == pytest.approx(1)
    assert (np.diff([sensitivity(best(n, 0.25), 0.25) for n in range(2, 7)]) > 0).all()


def test_the_cost_in_precision():
    spacing = lesson.given(r"At d = {}\lambda, errors of")
    weights = best(3, spacing)
    cosines, shares = np.polynomial.legendre.leggauss(20)
    terms = np.exp(2j * np.pi * spacing * np.outer(centred(3), cosines))
    errors = weights * np.random.default_rng(9).normal(size=(20_000, 3))
    design, unit_errors = (np.mean(abs(w @ terms) ** 2 @ shares) for w in (weights, errors))
    lesson.says("errors of {}% radiate", 100 * (design / unit_errors) ** 0.5)


def test_the_superdirective_preset():
    zeros = explore.Zeros()
    narrow, weights = reading(zeros, "HPBW", "Superdirective"), zeros.array.weights
    assert narrow < al.beam_metrics(al.linear_array(6, 0.1)).hpbw / deg / 2
    peak = field(weights, spacing=0.1).max()
    assert peak < lesson.given("cancel to less than {}% of") / 100 * abs(weights).sum()
    assert field(weights).max() > 50 * peak  # At λ/2 the whole circle is visible.
