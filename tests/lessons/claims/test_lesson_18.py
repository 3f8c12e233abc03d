"""Lesson 18's numbers and general claims, from NEC-2's solutions of the whole row."""

import numpy as np
import pytest
from lesson_text import Lesson, reading
from numerics import nec
from scipy.optimize import brentq

import arraylib as al
from arraylib import deg, explore
from arraylib.fullwave import embedded_dipoles

lesson = Lesson("18")
data = embedded_dipoles()
alone = al.Array([[0, 0, 0]], element=al.read_pattern(data.isolated_file))
EIGHT_DB = al.power_db(8)


def solved_dbi(scan_deg):
    """The realised gain in the beam's direction, with all the ports driven in the solver."""
    return np.interp(scan_deg * deg, data.theta, data.gain_dbi[scan_deg])


def isolated_dbi(angle_deg):
    return al.power_db(al.power_pattern(alone, angle_deg * deg))


def row(scan_deg):
    patterns = [f.centred_on(at) for f, at in zip(data.patterns, data.positions, strict=True)]
    return al.steer(al.Array(data.positions, element=patterns), scan_deg * deg)


def solved_reflections(scan_deg):
    return (data.impedances[scan_deg] - 50) / (data.impedances[scan_deg] + 50)


def test_the_missing_decibel():
    one, whole = isolated_dbi(0), solved_dbi(0)
    lesson.says(
        "a gain of {} dBi. Eight of them should give {} dB more, {} dBi. The … has {} dBi",
        *(one, EIGHT_DB, one + EIGHT_DB, whole),
    )
    middle = al.field_db(data.patterns[3](0.0)[1])
    lesson.says("has only {} dBi at broadside", middle)
    lesson.says(r"gives {} + 10\log_{10}8 = {} dBi, … {} dBi", middle, middle + EIGHT_DB, whole)
    lesson.says("missing decibel: {} dBi", one)
    lesson.says("overestimates the row by {} dB", one + EIGHT_DB - whole)
    lesson.says("C, by {} dB", solved_dbi(60) - isolated_dbi(60) - EIGHT_DB)


def test_its_two_parts():
    total = isolated_dbi(0) + EIGHT_DB - solved_dbi(0)
    lesson.says("The shortfall, {} dB", total)
    lesson.says("estimate is {} dBi and the row has {} dBi", total + solved_dbi(0), solved_dbi(0))
    accepted = 1 - np.mean(abs(solved_reflections(0)) ** 2)
    accepted_alone = al.power_pattern(alone, 0) / al.directivity(alone, 0, 0)
    lesson.says(
        "sends {}% of its power … only {}%. That costs {} dB",
        *(100 - 100 * accepted, 100 - 100 * accepted_alone, al.power_db(accepted_alone / accepted)),
    )
    lost = al.power_db(8 * al.directivity(alone, 0, 0) / al.directivity(row(0), 0, 0))
    lesson.says("The other {} dB", lost)


@nec.needs_nec
def test_the_stored_dipole_has_the_stated_length():
    length = lesson.given(r"for dipoles {}\lambda long")
    zenith = "RP 0 1 1 1000 0 0 0 0"
    solution = nec.solved([[0, 0, 0.25]], [[0, length, 0]], [1], zenith, ground=True, radius=1e-3)
    reflection = (1 - 50 * solution.currents[0]) / (1 + 50 * solution.currents[0])
    realised = solution.gain_dbi[0] + al.power_db(1 - abs(reflection) ** 2)
    assert realised == pytest.approx(isolated_dbi(0), abs=0.02)


def test_embedded_patterns_add_up_to_the_solvers_pattern():
    for scan, solved in data.gain_dbi.items():
        ours = al.power_db(al.power_pattern(row(scan), data.theta) / 8)
        assert abs(ours - solved)[solved > -5].max() < 0.1


def test_example_1():
    first, size, phase = lesson.given("embedded fields there are {} and {}e^{j{}°}")
    pair = al.steer(al.linear_array(2, axis="x"), 30 * deg)
    assert pair.weights[1] / pair.weights[0] == pytest.approx(-1j)
    weights = np.array([1, -1j]) * [first, size * np.exp(1j * phase * deg)]
    field = al.array_factor(al.Array([[0, 0], [0.5, 0]], weights), 30 * deg)
    lesson.says("F = 2 + {}e^{j20°} = {} + j{}", size, field.real, field.imag)
    power = abs(field) ** 2
    lesson.says("G = {}/2 = {}, or {} dBi", power, power / 2, al.power_db(power / 2))


def test_the_isolated_rule_errs_both_ways():
    def dbi(count, spacing):
        line = al.linear_array(count, spacing, axis="x", element=al.CosineElement())
        return al.power_db(al.directivity(line))

    one = dbi(1, 0.5)
    lesson.says("which has {} dBi. The rule promises {} dBi", one, one + EIGHT_DB)
    close, wide = (dbi(8, d) for d in lesson.given(r"spacings of {}\lambda and {}\lambda"))
    lesson.says("The directivities are {} and {} dBi", close, wide)
    assert close < dbi(8, 0.5) < one + EIGHT_DB < wide
    assert dbi(14, 0.4) == pytest.approx(wide, abs=0.15)  # the same length


def test_the_explorer():
    explorer = explore.Embedded()
    for preset, scan in (("Broadside", 0), ("Scanned", 60)):
        assert reading(explorer, "Isolated", preset) == round(isolated_dbi(scan) + EIGHT_DB, 1)
        assert reading(explorer, "From the embedded") == round(solved_dbi(scan), 1)
    start, middle, end = (reading(explorer, "Power", scan_deg=scan) for scan in (0, 30, 60))
    assert start > middle < end
    middle_alone = al.Array([[0, 0, 0]], element=data.patterns[3])
    patterns_cross = brentq(
        lambda a: al.power_db(al.power_pattern(middle_alone, a * deg)) - isolated_dbi(a), 30, 60
    )
    estimates_cross = brentq(
        lambda a: al.power_db(al.power_pattern(row(a), a * deg) / 64) - isolated_dbi(a), 30, 60
    )
    assert estimates_cross == pytest.approx(patterns_cross, abs=5)


def test_couplings_do_not_cancel_on_average():
    names = lesson.run("alpha, S0, S1, S2")
    (turn,) = (cell.source for cell in lesson.cells if "Add the second neighbours" in cell.source)
    change, mean = turn.split("```")[1].splitlines()[1:]
    exec(change, names)
    assert eval(mean, names) == names["S0"] ** 2 + 2 * names["S1"] ** 2 + 2 * names["S2"] ** 2


def test_example_2():
    own, first, second, third = (data.s[3, 3:7] + data.s[3, 3::-1]) / 2
    lesson.says(
        "S_0 = {} + j{}, S_1 = -j{}, S_2 = {} + j{} and S_3 = {} - j{}",
        *(own.real, own.imag, -first.imag, second.real, second.imag, third.real, -third.imag),
    )
    a, b, c, d, e, f, g = lesson.given(
        "S_0 = {} + j{}, S_1 = -j{}, S_2 = {} + j{} and S_3 = {} - j{}"
    )
    weights = row(60).weights / row(60).weights[3]
    pairs = (weights[4:7] + weights[2::-1]).real
    lesson.says(r"= {}°, so 2\cos k\alpha = {}, {} and {}", np.angle(weights[4], deg=True), *pairs)
    near, further, far = pairs * [-1j * c, d + 1j * e, f - 1j * g]
    lesson.says(
        "add j{}, {} + j{} and {} + j{}",
        *(near.imag, further.real, further.imag, far.real, far.imag),
    )
    # The working by hand adds the rounded terms.
    gamma = a + 1j * b + np.round([near, further, far], 2).sum()
    lesson.says(r"So \Gamma = {} + j{}", gamma.real, gamma.imag)
    lesson.says(r"|\Gamma|^2 = {}. Driven alone, … only {}", abs(gamma) ** 2, abs(own) ** 2)
    z = 50 * (1 + gamma) / (1 - gamma)
    lesson.says(
        "50({} + j{})/({} - j{}) = {} + j{} Ω",
        *(1 + gamma.real, gamma.imag, 1 - gamma.real, gamma.imag, z.real, z.imag),
    )
    assert abs(gamma - solved_reflections(60)[3]) < 0.04


def test_the_limit_of_a_cell_holds_in_a_panel_but_not_in_a_row():
    panel = al.planar_array(64, 64, element=al.CosineElement())
    cell = al.power_db(al.directivity(panel, 0, 0) / len(panel))
    lesson.says(r"cannot exceed \pi, or {} dBi", cell)
    assert solved_dbi(0) - EIGHT_DB > cell + 1


def test_example_3():
    count, dbi, angle = lesson.given("A panel has {} elements … has {} dBi at {}°")
    lesson.says(r"10\log_{10}900 = {} dBi", dbi + al.power_db(count))
    panel = al.steer(al.planar_array(100, 100, element=al.CosineElement()), angle * deg)
    cell = al.directivity(panel, angle * deg, 0) / len(panel)
    lesson.says(r"\pi\cos60° = {}", cell)
    lesson.says(r"= 1/{}, and |\Gamma| = {}", cell, np.sqrt(1 - 10 ** (dbi / 10) / cell))


def test_the_row_of_dipoles_is_never_blind():
    for scan in range(0, 76, 5):
        steered = al.steer(al.Array(data.positions), scan * deg)
        assert np.mean(abs(al.active_reflection(steered, data.s)) ** 2) < 0.6


def test_the_modelled_panel_is_blind_where_the_formula_says():
    spacing, slowness = lesson.given(r"For d = {}\lambda and \beta_s = {}\beta")
    own, first, decay = lesson.given(r"S_0 = {} and S_k = {}\times{}^k")
    away = abs(np.arange(-100, 101))
    couplings = first * decay**away * np.exp(-2j * np.pi * slowness * spacing * away)
    couplings[100] = own
    scans = np.arange(0, 54, 0.02)
    waves = np.exp(-2j * np.pi * spacing * np.outer(np.sin(scans * deg), np.arange(-100, 101)))
    reflection, one_side = abs(waves @ couplings), abs(waves[:, 101:] @ couplings[101:])
    grating = brentq(lambda scan: spacing * (1 + np.sin(scan * deg)) - 1, 0, 90)
    lesson.says(r"blind at \theta_b = {}°", scans[one_side.argmax()])
    lesson.says("lobe enters: {}°", grating)
    lesson.says(r"square grid of {}\lambda, with \beta_s = {}\beta", spacing, slowness)
    assert scans[reflection.argmax()] == pytest.approx(scans[one_side.argmax()], abs=0.2)
    assert 0.9 < reflection.max() < 1
    lesson.says("couples at only {} dB", al.field_db(couplings[101]))
    lesson.says("send back {} of the field", one_side.max())
    drawn = lesson.run("couplings =")
    assert abs(drawn["gamma"]).max() == pytest.approx(reflection.max(), abs=2e-3)


def test_example_4():
    lesson.says("one millimetre is {}° in air", 0.36 / al.wavelength(10e9))
    given = lesson.given("They record {}e^{j{}°}, {}e^{j{}°} and {}e^{j{}°}")
    recorded = given[::2] * np.exp(1j * np.radians(given[1::2]))
    gains = recorded / np.exp(1j * np.pi * np.arange(3) * np.sin(30 * deg))
    sizes, phases = abs(gains), np.angle(gains, deg=True)
    lesson.says(
        "x_n/a_n = {}e^{j{}°}, {}e^{j{}°}, {}e^{-j{}°}",
        *(sizes[0], phases[0], sizes[1], phases[1], sizes[2], -phases[2]),
    )
    lesson.says(
        "C_n = 1, {}e^{-j{}°}, {}e^{j{}°}",
        *(sizes[0] / sizes[1], phases[1] - phases[0], sizes[0] / sizes[2], phases[0] - phases[2]),
    )


def test_the_recipe_names_its_frequency_once():
    ghz = lesson.given("eight ports at {} GHz")
    (recipe,) = (cell.source for cell in lesson.cells if "read_positions" in cell.source)
    assert f"{ghz}e9" in recipe and f"{ghz}ghz" in recipe
