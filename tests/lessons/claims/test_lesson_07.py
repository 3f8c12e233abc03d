"""Lesson 7's numbers and general claims, from sums of phasors and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson, reading

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("07")
LIGHT = 299.792458  # In millimetres times gigahertz.


def scanned(count, scan_deg, spacing=0.5, **options):
    return al.steer(al.linear_array(count, spacing, axis="x", **options), scan_deg * deg)


def level_db(array, angle_deg):
    """From the beam of as many isotropic elements in phase."""
    return al.power_db(al.power_pattern(array, angle_deg * deg) / len(array) ** 2)


def step_deg(array):
    return np.angle(array.weights[1] / array.weights[0], deg=True)


def beam_deg(array):
    return al.beam_metrics(array).peak / deg


def first_spacing(pick, count, scan_deg, widest=0.62):
    """Where the level at −90° is highest or lowest, as the first grating lobe comes in."""
    spacings = np.arange(0.49, widest, 2e-5)
    psi = 2 * np.pi * spacings * (-1 - np.sin(scan_deg * deg))
    return spacings[pick(abs(np.polyval(np.ones(count), np.exp(1j * psi))))]


def patch():
    return al.CosineElement(lesson.given("With q = {}, the phone"))


def rounding(bits, scan_deg):
    """The beam's level, and that of the highest lobe which rounding adds, for 64 elements."""
    ideal = scanned(64, scan_deg)
    rounded = al.quantise_phase(ideal, bits)
    beam = (rounded.weights / ideal.weights).mean()
    added = ideal.replace(weights=rounded.weights - beam * ideal.weights + 1e-12)
    highest = abs(al.array_factor(added, np.arcsin(np.linspace(-1, 1, 1025)))).max()
    return level_db(rounded, scan_deg), al.field_db(highest / 64)


def test_the_wrong_sign_mirrors_the_beam():
    eight = lesson.run("positions = 0.5")["eight"]
    lesson.says("eight elements, scanned to {}°", beam_deg(eight))
    lesson.says("but it is at {}°", beam_deg(eight.replace(weights=eight.weights.conj())))


def test_the_scanned_width():
    width = al.beam_metrics(scanned(1000, 0)).hpbw * 500
    lesson.says(r"half power at {}\lambda/L", width / 2)
    for scan in (30, 60):
        constant = al.beam_metrics(scanned(1000, scan)).hpbw * 500 * np.cos(scan * deg)
        lesson.says(
            r"\frac{{}\lambda}{L\cos\theta_s}\text{ rad} = \frac{{}°", constant, constant / deg
        )
        lesson.says(r"\approx{}\lambda/(L\cos\theta_s)", constant)
    short = al.beam_metrics(scanned(8, 60)).hpbw
    lesson.says("it gives {}° where the true width is {}°", width / 4 / 0.5 / deg, short / deg)
    angles = np.arange(30, 90, 0.01)
    inside = angles[level_db(scanned(8, 60), angles) > al.power_db(0.5)]
    lesson.says("reaches {}° towards broadside, and {}°", 60 - inside[0], inside[-1] - 60)


def test_a_grating_lobe_enters_from_the_other_side():
    spacing = lesson.given(r"Elements are {}\lambda apart")
    scans = np.arange(13, 16, 0.02)
    arrives = scans[np.argmax([level_db(scanned(8, scan, spacing), -90) for scan in scans])]
    lesson.says("when the scan is only {}°", arrives)
    assert level_db(scanned(8, arrives, spacing), 90) < -10


def test_the_base_stations_spacing():
    gigahertz, scan = lesson.given("A {} GHz base station must reach any phone within {}°")
    peak = first_spacing(np.argmax, 16, scan)
    lesson.says(r"this gives d < {}\lambda", peak)
    assert level_db(scanned(16, scan, peak - 0.001), -90) > -0.1
    null = first_spacing(np.argmin, 16, scan, widest=peak)
    lesson.says(r"this gives d = {}\lambda, or {} mm", null, null * LIGHT / gigahertz)
    rising = [level_db(scanned(16, scan, d), -90) for d in np.linspace(null + 0.001, peak, 9)]
    assert (np.diff(rising) > 0).all()
    assert level_db(scanned(16, 90), -90) == pytest.approx(0)


def test_no_weights_lower_a_grating_lobe():
    rng = np.random.default_rng(7)
    array = al.linear_array(9, 0.8, axis="x", weights=rng.normal(size=(9, 2)) @ [1, 1j])
    beam, copy = al.power_pattern(array, np.arcsin([0.6, 0.6 - 1 / 0.8]))
    assert copy == pytest.approx(beam)


def test_example_1():
    spacing, scan = lesson.given(r"Elements {}\lambda apart are scanned to {}°")
    beams = al.beam_metrics(scanned(8, scan, spacing)).maxima
    beams = beams[abs(beams) < np.pi / 2]
    u, gap = np.sin(beams), np.diff(np.sin(beams)).mean()
    lesson.says(r"u_0 = {}, and step both ways by \lambda/d = {}", u[-1], gap)
    lesson.says("| u | {} | {} | {} | {} | {} |", u[0] - gap, *u, u[-1] + gap)
    lesson.says("not visible | {}° | {}° | {}° | not visible", *beams / deg)


def test_the_scan_loss_is_not_the_loss_of_directivity():
    def directivity_lost(array):
        return al.power_db(
            al.directivity(array, 0) / al.directivity(al.steer(array, 60 * deg), 60 * deg)
        )

    exponents = lesson.given("exponent q of about {} to {}")
    assert lesson.given("and {} to {} for patches") == exponents
    panel = al.planar_array(32, 32, element=patch())
    loss = -level_db(al.steer(panel, 60 * deg), 60)
    lesson.says("the phone at 60° loses {} dB", loss)
    lesson.says("loses only {} dB of directivity", directivity_lost(panel))
    lesson.says("The other {} dB", loss - directivity_lost(panel))
    assert directivity_lost(panel) == pytest.approx(-al.power_db(np.cos(60 * deg)), abs=0.05)
    assert abs(directivity_lost(scanned(32, 0, element=patch()))) < 0.15


def test_the_explorers_row_of_patches_keeps_its_directivity():
    steering = explore.Steering(element="patch", scan_deg=0)
    before = reading(steering, "Directivity")
    assert reading(steering, "Directivity", "Patches at 60°") == pytest.approx(before, rel=0.1)


def test_example_2():
    exponent, _, gigahertz, scan = lesson.given(
        "patches (q = {}) work from {} to {} GHz, and scan to ±{}°"
    )
    wavelength, limit = round(LIGHT / gigahertz), first_spacing(np.argmax, 32, scan)
    lesson.says(r"d < {}\text{ mm}/{} = {} mm", wavelength, 1 / limit, limit * wavelength)
    spacing = lesson.given("31/32 of that: {} mm") / wavelength
    assert level_db(scanned(32, scan, spacing), -90) < -25 and spacing > 0.96 * limit
    row, cosine = scanned(32, scan, spacing, element=al.CosineElement(exponent)), np.cos(scan * deg)
    lesson.says(r"\times\sin45° = {}°", step_deg(row))
    constant = al.beam_metrics(scanned(1000, 0)).hpbw * 500 / deg
    lesson.says(
        r"L = {}\lambda, so \mathrm{HPBW} = {}°/({}\times{}) = {}°",
        *(32 * spacing, constant, 32 * spacing, cosine, al.beam_metrics(row).hpbw / deg),
    )
    lesson.says(r"is -{}\log_{10}{} = {} dB", 10 * exponent, cosine, -level_db(row, scan))


def test_the_beam_squints_towards_broadside():
    scan, percent = lesson.given("scan a beam to {}°. Then the frequency rises by {}%")
    moved = beam_deg(al.at_frequency(scanned(32, scan), 1 + percent / 100))
    lesson.says("A, by about {}°", scan - moved)


def test_the_terms_of_the_squint():
    def squint(scan, offset, count=64):
        return beam_deg(al.at_frequency(scanned(count, scan, 0.4), 1 + offset)) - scan

    up, down = squint(60, 0.002), squint(60, -0.002)
    lesson.says(r"The third is {}\varepsilon times", abs((up + down) / (up - down)) / 0.002)
    assert up / squint(30, 0.002) == pytest.approx(3, abs=0.02)
    assert squint(60, 0.002, count=8) == pytest.approx(up, abs=1e-4)
    assert squint(0, 0.1) == pytest.approx(0, abs=1e-6)


def test_example_3():
    count, scan, centre, edge = lesson.given(
        r"row has {} elements at \lambda/2, scanned to {}° at {} GHz. … at {} GHz"
    )
    row, offset = scanned(count, scan), edge / centre - 1
    moved = al.at_frequency(row, edge / centre)
    lesson.says(
        r"\Delta f/f_0 = {}, so \Delta\theta\approx-{}\times{}\text{ rad} = {}°",
        *(offset, np.tan(scan * deg), offset, beam_deg(moved) - scan),
    )
    psi = 360 * np.diff(moved.positions[:2, 0])[0] * np.sin(scan * deg) + step_deg(moved)
    lesson.says(
        r"\alpha = {}°, so \psi = {}°\times{} = {}°", step_deg(row), -step_deg(row), offset, psi
    )
    level, short = level_db(moved, scan), al.at_frequency(scanned(8, scan), edge / centre)
    lesson.says(
        r"\psi) = {}, a loss of {} dB. Eight elements would lose only {} dB",
        *(10 ** (level / 20), -level, -level_db(short, scan)),
    )


def test_the_worst_scan_has_a_higher_lobe_than_the_median_one():
    first, last, _ = lesson.given("the same line from {}° to {}°, in steps of {}°")
    bad = lesson.given("dB at {}°. A specification")
    beams, lobes = np.transpose([rounding(3, scan) for scan in np.arange(first, last + 1)])
    lesson.says(
        "at {} dB for a typical scan, but it reaches {} dB", np.median(lobes), rounding(3, bad)[1]
    )
    lesson.says(
        "a field of {}, which is a loss of only {} dB",
        *(10 ** (level_db(al.quantise_phase(scanned(4000, 17), 3), 17) / 20), -beams.mean()),
    )
    lesson.says(r"wanted step, \alpha = {}°", step_deg(scanned(64, bad)))
    worst = rounding(3, bad)[1]
    lesson.says("For three bits that is {}, or {} dB", 10 ** (worst / 20), worst, within=0.05)
    lesson.says("For three bits that is {},", np.sin(np.pi / 16))
    rounded = al.quantise_phase(scanned(64, bad), 3)
    left = np.arange(-90, 0, 0.05)
    lesson.says("u_0 - 1, or {}°", left[level_db(rounded, left).argmax()])


def test_the_tables_worst_lobes_are_those_of_alternating_errors():
    (cell,) = (cell for cell in lesson.cells if "worst lobe" in cell.source)
    rows = cell.outputs[0].data["text/plain"].replace("−", "-").splitlines()[2:]
    worst = [float(row.split("|")[-2]) for row in rows]
    assert worst == pytest.approx(al.field_db(np.sin(np.pi / 2 ** np.arange(3, 7))), abs=0.1)
    for fall in -np.diff(worst):
        lesson.says("lowers the lobes by about {} dB", fall)


def test_one_bit_makes_a_second_beam():
    one_bit = al.quantise_phase(scanned(32, 20), 1)
    assert level_db(one_bit, -20) == pytest.approx(level_db(one_bit, 20))


def test_errors_that_do_not_spread_evenly_break_the_rule_for_the_loss():
    scan = lesson.given("a scan of {}° needs")
    assert rounding(2, scan)[0] == pytest.approx(0, abs=1e-9)


def test_example_4():
    exact = al.linear_array(4, phase_step=lesson.given(r"Four elements need \alpha = {}°") * deg)
    errors = al.quantise_phase(exact, 2).weights / exact.weights
    lesson.says(r"Error \delta | {}° | {}° | {}° | {}° |", *np.angle(errors, deg=True))
    total = errors.sum()
    lesson.says(
        r"= {} - j{}, of magnitude {}. … ({}/4) = {} dB",
        *(total.real, -total.imag, abs(total), abs(total), al.field_db(total / 4)),
    )
    long_line = al.quantise_phase(scanned(4000, 17), 2)
    lesson.says("The rule (7.9) gives {} dB", level_db(long_line, 17))


def test_a_beam_weakened_by_rounding_is_not_labelled_as_its_own_peak():
    shifters = explore.PhaseShifters(offset_percent=0, scan_deg=20, bits="1")
    (curve,) = shifters._shifted._lines
    assert curve.get_ydata().max() < -3 and "ideal peak" in curve.axes.get_ylabel()
