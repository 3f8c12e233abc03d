"""Lesson 12's numbers and general claims, from sine integrals, NEC-2 and simulated hardware."""

import numpy as np
import pytest
from lesson_text import Lesson
from numerics import nec

import arraylib as al
from arraylib import deg
from arraylib.fullwave import solved_dipoles

lesson = Lesson("12")
ROW = al.linear_array(8, axis="x", element=al.Dipole())
HORIZON = "RP 0 1 361 1000 90 0 0 0.5"


def dipoles(d, axis="x", **options):
    return al.linear_array(2, d, axis=axis, element=al.Dipole(), **options)


def mutual(d, axis="x"):
    return al.impedance_matrix(dipoles(d, axis))[0, 1]


def tip_wave(d, s):
    return al.near_field(al.Array([[0, 0, 0]]), [d, 0, s])


def bracket(d):
    return tip_wave(d, 1 / 4) + np.sqrt(2) * (tip_wave(d, 1 / 8) + tip_wave(d, 3 / 8))


def scanned(scan_deg):
    return al.steer(ROW, np.pi / 2, (90 - scan_deg) * deg)


def design():
    count, level = lesson.given("A {}-element, {} dB Chebyshev")
    lesson.says("perfect {}-element, {} dB array", count, level)
    weights = al.chebyshev(count, -level)
    found = al.beam_metrics(al.linear_array(count, weights=weights)).sidelobe_level_db
    lesson.says("deep nulls and {} dB sidelobes", found)
    return weights


def test_the_self_and_mutual_impedances():
    own, other = al.impedance_matrix(dipoles(0.5))[0]
    parts = own.real, own.imag, other.real, -other.imag
    lesson.says("self impedance {} + j{} Ω, and … is {} - j{} Ω", *parts)
    lesson.says("Self: {} + j{} Ω. Mutual, … : {} - j{} Ω", *parts)
    lesson.says("still {}% of the self", 100 * abs(other / own))
    integral = lesson.run("def mutual_impedance")["mutual_impedance"]
    assert [integral(1e-4), integral(0.5)] == pytest.approx([own, other], abs=0.05)


def test_example_1():
    quarter, eighth, three_eighths = (
        (1 / abs(g), -np.angle(g, deg=True) % 360, g.real, g.imag)
        for g in (tip_wave(0.5, s) for s in (1 / 4, 1 / 8, 3 / 8))
    )
    lesson.says(r"| \lambda/4 | {} | {}° | {} + j{} |", *quarter)
    lesson.says(r"| \lambda/8 | {} | {}° | {} + j{} |", *eighth)
    lesson.says(r"| 3\lambda/8 | {} | {}° | {} + j{} |", *three_eighths)
    total = bracket(0.5)
    lesson.says("The bracket of (12.4) is {} + j{}", total.real, total.imag)
    lesson.says(r"so Z_{10}\approx{} - j{} Ω", (5j * total).real, -(5j * total).imag)


def test_where_simpsons_rule_holds():
    ohms, least = lesson.given(r"Z_{10}\approx j{}\Omega"), lesson.given(r"d\ge{}\lambda")

    def error(d):
        return 100 * abs(1j * ohms * bracket(d) / mutual(d) - 1)

    worst = max(map(error, np.geomspace(least, 20, 60)))
    assert worst < lesson.given("within {}% of the integral") < error(least / 2)
    lesson.says(r"becomes j{}\Omega", 100 * mutual(100).imag)


def test_coupling_fades_as_1_over_d_only_side_by_side():
    assert abs(mutual(10) / mutual(20)) == pytest.approx(2, rel=0.01)
    assert abs(mutual(10, "z") / mutual(20, "z")) == pytest.approx(4, rel=0.01)


def test_example_2_and_the_neighbour_with_no_generator():
    pair = dipoles(0.25, phase_step=-np.pi / 2)
    own, other = al.impedance_matrix(pair)[0]
    lesson.says(
        "Z_{00} = {} + j{} Ω and Z_{01} = {} - j{} Ω", own.real, own.imag, other.real, -other.imag
    )
    first, second = al.active_impedance(pair)
    rounded = {"within": 0.11}  # The lesson starts from impedances rounded to 0.1 Ω.
    lesson.says("- jZ_{01} = {} + j{} Ω", first.real, first.imag, **rounded)
    lesson.says("+ jZ_{01} = {} + j{} Ω", second.real, second.imag, **rounded)
    parts = second.real, second.imag, first.real, first.imag
    lesson.says(r"\dfrac{{} + j{}}{{} + j{}}", *parts, **rounded)
    ratio = -1j * second / first
    lesson.says("} = {}e^{-j{}°}, far", abs(ratio), -np.angle(ratio, deg=True))
    one_fed = pair.replace(weights=[1, 0])
    fed, shorted = al.couple(one_fed).weights
    lesson.says("| = {} of the first", abs(shorted / fed))
    lesson.says("the first sees {} + j{} Ω", (1 / fed).real, (1 / fed).imag, **rounded)
    seen = 1 / al.couple(one_fed, [0, lesson.given("Put a {} Ω load")]).weights[0]
    lesson.says("the result is {} + j{} Ω", seen.real, seen.imag, **rounded)


def test_coupling_fills_the_nulls_and_spares_the_beam_and_the_middle_of_a_long_row():
    fed = scanned(45)
    ideal, real = (al.beam_metrics(a, theta=np.pi / 2) for a in (fed, al.couple(fed)))
    assert abs(real.peak - ideal.peak) / deg == pytest.approx(1, abs=0.3)
    assert real.hpbw == pytest.approx(ideal.hpbw, rel=0.03)
    field = abs(al.array_factor(al.couple(fed), np.pi / 2, np.append(ideal.nulls, real.peak)))
    assert field[:-1].min() > 0.01 * field[-1]
    long = al.steer(al.linear_array(101, axis="x", element=al.Dipole()), np.pi / 2, 45 * deg)
    change = al.couple(long).weights / long.weights
    spread = abs(change / change[50] - 1)
    assert spread[40:60].max() < 0.1 * spread.max() and spread.argmax() in (0, 100)


def impedance_error(fed, currents, radius):
    theirs = fed.weights / currents
    ours = al.active_impedance(al.couple(fed, wire_radius=radius), radius)
    return 100 * abs(ours / theirs - 1).max()


def test_the_solver_confirms_pattern_and_gain_but_not_the_impedances():
    errors = []
    for scan in (0, 30, 45):
        solved, coupled = solved_dipoles(8, scan), al.couple(scanned(scan))
        gain = al.directivity(coupled, np.pi / 2, solved.phi)
        theirs = 10 ** (solved.gain_dbi / 20)
        assert np.sqrt(gain) == pytest.approx(theirs, abs=0.01 * theirs.max())
        errors.append(impedance_error(scanned(scan), solved.currents, 1e-4))
    lesson.says("differ by up to {}% for these", max(errors))


@nec.needs_nec
def test_thicker_wires_and_a_single_dipole_beside_nec():
    errors = []
    for fed in map(scanned, (0, 30, 45)):
        solved = nec.solved(ROW.positions, [[0, 0, 0.5]] * 8, fed.weights, HORIZON, radius=1e-3)
        errors.append(impedance_error(fed, solved.currents, 1e-3))
    lesson.says("by up to {}% at a radius", max(errors))
    (ohms,) = 1 / nec.solved([[0, 0, 0]], [[0, 0, 0.5]], [1], HORIZON).currents
    lesson.says("single thin dipole {} + j{} Ω", ohms.real, ohms.imag)


def test_example_3_beside_simulated_arrays():
    weights = design()
    count, sigma = len(weights), lesson.given("RMS phase errors of {}°") * deg
    eta = al.directivity(al.linear_array(count, weights=weights)) / count
    lesson.says(r"has \eta = {} and", eta)
    lesson.says("/180° = {} rad", sigma)
    lesson.says(r"= {}/({}\times{}) = {}", sigma**2, eta, count, sigma**2 / (eta * count))
    built = weights * np.exp(1j * np.random.default_rng(1).normal(0, sigma, (20000, count)))
    peak = np.mean(abs(built.sum(axis=1)) ** 2)
    in_null = np.mean(abs(built @ (-1) ** np.arange(count)) ** 2)
    lesson.says("a power ratio: {} dB", al.power_db(in_null / peak), within=0.1)
    lesson.says("peak has lost only {} dB", -al.power_db(peak / weights.sum() ** 2))
    power = abs(np.fft.fft(built[:2000], 512)) ** 2
    highest = np.median(al.power_db(power[:, 31:-31].max(axis=1) / power.max(axis=1)))
    lesson.says("its median is {} dB", highest)
    lesson.says("the sidelobes are near {} dB", highest, within=2)


def test_one_dead_element():
    whole = design()
    weights = whole * (1 - np.eye(32))
    levels = [al.beam_metrics(al.linear_array(32, weights=w)).sidelobe_level_db for w in weights]
    assert (round(min(levels)), round(max(levels))) == (-35, -23)
    lesson.says("B. {} dB", levels[12])
    for wrong in lesson.given("A. {} dB - B. … C. {} dB"):
        assert not min(levels) < wrong < max(levels)
    lesson.says("An end element would give {} dB", levels[0])
    share = whole[12] / whole.sum()
    lobe = 10 ** (al.beam_metrics(al.linear_array(32, weights=whole)).sidelobe_level_db / 20)
    lesson.says("with {} of the peak field. … sidelobe's {}, … peak, {}.", share, lobe, 1 - share)
    lesson.says("B. {} dB", al.field_db((share + lobe) / (1 - share)))
    assert al.field_db(weights.sum(axis=1).min() / whole.sum()) > -0.5


@pytest.mark.parametrize("share", [0.05, 0.4])
def test_many_dead_elements(share):
    weights = al.chebyshev(128, 40)
    built = weights * (np.random.default_rng(2).uniform(size=(10000, 128)) > share)
    peak = built.sum(axis=1).mean()
    floor = np.mean((built @ (-1) ** np.arange(128)) ** 2) / peak**2
    expected = share / ((1 - share) * al.taper_efficiency(weights) * 128)
    assert floor == pytest.approx(expected, rel=0.05)
    if share == 1 / 20:
        left = peak / weights.sum()
        lesson.says(r"20\log_{10}{} = {} dB", left, al.field_db(left))


def test_focusing():
    length, distance = lesson.given(r"A line {}\lambda long is focused {}\lambda")
    line = al.Array(np.outer(np.linspace(-length / 2, length / 2, 33), [1, 0, 0]))
    focused = al.focus(line, [0, 0, distance])
    lead = np.ptp(np.unwrap(np.angle(focused.weights))) / deg
    lesson.says("} = {} wavelengths from the focus", distance + lead / 360)
    lesson.says(r"by {}\times360° = {}°. … set to {}°", lead / 360, lead, lead % 360)
    lesson.says(r"far field begins at {}\lambda", 2 * length**2)
    centre, edge = abs(al.near_field(focused, [[0, 0, distance], [0.5, 0, distance]]))
    assert edge**2 < centre**2 / 2
    km, cm = lesson.given("An array {} km across, at a wavelength of {} cm")
    lesson.says("far field beyond {} km", 2 * km**2 / (cm * 1e-5), within=50)


def test_the_estimate_of_a_whole_design():
    panel = al.steer(al.planar_array(8, 8, element=al.CosineElement(1.4)), 30 * deg)
    width, ratio = al.beam_metrics(panel).hpbw / deg, al.directivity(panel, 30 * deg)
    lesson.says("A. {}° and {} dBi", width, al.power_db(ratio))
    lesson.says("B. 7° and {} dBi", al.power_db(ratio))
    lesson.says("C. 15° and {} dBi", al.power_db(len(panel)))  # the mistake D = N
    lesson.says("= 174, or {} dBi", al.power_db(ratio), within=0.15)
    lesson.says("the width is {}°/(4", 100 * al.beam_metrics(al.linear_array(200)).hpbw / deg)


def test_the_currents_of_the_pair_when_its_voltages_are_given():
    first, second = 1000 * al.couple(dipoles(0.25, phase_step=-np.pi / 2)).weights
    both, apart = first + second, first - second
    lesson.says(r"+ Z_{01}} = {} - j{}\text{ mA}", both.real, -both.imag)
    lesson.says(r"- Z_{01}} = {} - j{}\text{ mA}", apart.real, -apart.imag)
    lesson.says(
        "I_0 = {} - j{} mA and I_1 = {} - j{} mA",
        first.real,
        -first.imag,
        second.real,
        -second.imag,
    )
    lesson.says("is {}e^{-j{}°}, and", abs(second / first), -np.angle(second / first, deg=True))


def test_coupling_alone_can_explain_the_opening_measurement():
    weights = al.chebyshev(8, -lesson.given("return to our {} dB design"))
    scan = lesson.given("voltages, scanned to {}°")
    fed = al.steer(ROW.replace(weights=weights), np.pi / 2, (90 - scan) * deg)
    ideal, real = (
        al.beam_metrics(a, theta=np.pi / 2).sidelobe_level_db for a in (fed, al.couple(fed))
    )
    lesson.says("return to our {} dB design", ideal)
    lesson.says("have sidelobes of {} dB", real)


def test_the_floor_of_one_failure_is_the_mean_for_all_its_positions():
    weights = al.chebyshev(32, 40)
    floors = (weights / (weights.sum() - weights)) ** 2
    dashed = 1 / (31 * 32 * al.taper_efficiency(weights))
    assert abs(al.power_db(floors.mean() / dashed)) < 0.3
    assert floors[12] > 1.5 * dashed
