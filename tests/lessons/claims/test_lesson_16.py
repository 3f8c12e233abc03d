"""Lesson 16's numbers and general claims, from sums over all the elements and random trials."""

import numpy as np
import pytest
import sympy as sp
from lesson_text import Lesson, reading
from scipy.optimize import brentq

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("16")
COSINES = np.linspace(-1, 1, 20001)


def field(weights, u, spacing=0.5):
    line = al.linear_array(len(weights), spacing, axis="x", weights=weights)
    return abs(al.array_factor(line, np.arcsin(u)))


def staircase(size, scan_deg, count=32):
    """The weights of a half-wave line with one phase for each subarray."""
    return np.exp(-1j * np.pi * size * (np.arange(count) // size) * np.sin(scan_deg * deg))


def lobe_over_beam(size, scan_deg, taper=1):
    u_0 = np.sin(scan_deg * deg)
    lobe, beam = field(taper * staircase(size, scan_deg), [u_0 - 2 / size, u_0])
    return lobe / beam


def short_form(size, scan_deg):
    s = size / 2 * np.sin(scan_deg * deg)
    return s / (1 - s)


def with_delays(size, scan_deg, ratio):
    """The beam's field over its greatest, and the lobe's over the beam's, at f = ratio × f₀."""
    group, inside = np.divmod(np.arange(8 * size), size)
    u_0 = np.sin(scan_deg * deg)
    weights = np.exp(-1j * np.pi * u_0 * (ratio * size * group + inside))
    lobe, beam = field(weights, [u_0 - 2 / size / ratio, u_0], ratio / 2)
    return beam / len(weights), lobe / beam


def monopulse(x):
    left, right = (half.sum(axis=-1) for half in np.split(x, 2, axis=-1))
    return (right - left) / (right + left)


def test_the_series_feed():
    cycles, mm, design, ghz = lesson.given("Take m = {}, d = {} mm and f_0 = {} GHz. At {} GHz")
    wavelength_mm = 1000 * al.wavelength(ghz * 1e9)
    weights = np.exp(-2j * np.pi * ghz * np.arange(20) * cycles / design)
    u = COSINES[field(weights, COSINES, mm / wavelength_mm).argmax()]
    lesson.says(r"\lambda = {} mm, so u = {}, or {}°", wavelength_mm, u, np.arcsin(u) / deg)


def test_the_butler_beams():
    weights = np.exp(-2j * np.pi * np.outer(np.arange(4) + 0.5, np.arange(8)) / 8)
    assert weights @ weights.conj().T == pytest.approx(8 * np.eye(4))
    peaks = np.array([COSINES[field(row, COSINES).argmax()] for row in weights])
    lesson.says("not in angle: {}°, {}°, {}° and {}°", *np.arcsin(peaks) / deg)
    lesson.says("two beams is {} dB below", -al.field_db(field(weights[0], peaks[:2].mean()) / 8))


def test_the_explorer_of_subarrays():
    explorer = explore.Subarrays()
    lesson.says("It rises to about {} dB", reading(explorer, "Next lobe", size="8"))
    assert reading(explorer, "Next lobe", scan_deg=lesson.given("scan on to {}°")) > -0.6
    assert reading(explorer, "Level", "Phases, 10% high") < -25
    lesson.says("The beam loses only {} dB", -reading(explorer, "Level", "Delays, 10% high"))


def test_the_short_form_is_too_low_and_no_taper_lowers_the_lobe_s_centre():
    errors = [al.field_db(lobe_over_beam(size, 0.01) / short_form(size, 0.01)) for size in (4, 2)]
    lesson.says("by {} dB for four elements and by {} dB for two", *errors)
    taper = np.repeat(al.taylor(8, 30), 4)
    assert lobe_over_beam(4, 6, taper) == pytest.approx(lobe_over_beam(4, 6))


def test_the_nearest_lobe_on_the_other_side_is_the_highest():
    for size in (4, 8, 16):
        for s in (0.1, 0.4, 0.9):
            u_0 = 2 * s / size
            lobes = u_0 + 2 / size * np.array([-1, *range(-size, -1), *range(1, size)])
            weights = staircase(size, np.arcsin(u_0) / deg)
            assert field(weights, lobes[abs(lobes) <= 1]).argmax() == 0


def test_example_1():
    scan = lesson.given("quantisation lobe at a scan of {}°")
    u_0, weights, ratio = np.sin(scan * deg), staircase(4, scan), lobe_over_beam(4, scan)
    lesson.says(r"s = 2\sin6° = {}", 2 * u_0)
    near = COSINES[(COSINES > -0.6) & (COSINES < -0.2)]
    u = near[field(weights[::4], near, 2).argmax()]
    lesson.says("u = {} - {} = {}, or {}°", u_0, u_0 - u, u, np.arcsin(u) / deg)
    lesson.says(r"\sin{}°/\sin{}° = {}, or {} dB", 90 * u_0, -90 * u, ratio, al.field_db(ratio))
    lesson.says("The short form gives {} dB", al.field_db(short_form(4, scan)))
    lesson.says("and {} dB higher", al.field_db(field(weights, near).max() / field(weights, u)))


def test_the_largest_scan():
    limit = 10 ** (lesson.given("keeps the lobe below {} dB") / 20)

    def largest(level, size):
        return brentq(lambda scan: level(size, scan) - limit, 0.1, 10)

    lesson.says("a scan of only {}°", largest(lobe_over_beam, 4))
    scan = largest(lobe_over_beam, 2)
    lesson.says("Now s = {} and … the scan is {}°", np.sin(scan * deg), scan)
    lesson.says("would have promised {}°", largest(short_form, 2))


def test_subarrays_show_at_broadside_when_they_are_tapered():
    design = lesson.given("a Taylor taper for {} dB")

    def highest(weights):
        return al.beam_metrics(al.linear_array(64, weights=weights)).sidelobe_level_db

    lesson.says("They reach {} dB", highest(np.repeat(al.taylor(8, -design, nbar=5), 8)))
    assert highest(al.taylor(64, -design, nbar=5)) == pytest.approx(design, abs=0.5)


def test_delays_for_subarrays():
    scan, percent = lesson.given("a scan of {}° and a frequency {}% high")
    ratio = 1 + percent / 100
    beam, lobe = with_delays(4, scan, ratio)
    squint = np.sin(scan * deg) * (1 - 1 / ratio)
    lesson.says(r"s = 16\times{}\times{} = {}", np.sin(scan * deg), ratio - 1, 16 * ratio * squint)
    assert with_delays(32, scan, ratio)[0] < 0.05
    assert lesson.given("Phases, {}% high and Delays, {}% high") == [percent, percent]
    lesson.says(
        "s = {}. The beam loses only {} dB, and the lobe's centre is at {} dB",
        *(2 * ratio * squint, -al.field_db(beam), al.field_db(lobe)),
    )


def test_example_2():
    scan, percent, limit_db = lesson.given("scans to {}°, up to {}% from f_0. Its … below {} dB")
    limit, sine = 10 ** (limit_db / 20), np.sin(scan * deg)
    s = brentq(lambda s: s / (1 - s) - limit, 0, 0.5)
    lesson.says("s/(1 - s) = {}, so s = {}", limit, s)
    lesson.says(
        r"M\times{}\times{}\times{}. So M\le{}: ten",
        *(1 / 2, sine, percent / 100, s / (sine / 2 * percent / 100)),
    )
    ten, eleven = (with_delays(size, scan, 1 + percent / 100)[1] for size in (10, 11))
    assert ten < limit < eleven
    apart = lesson.given("outer subarrays are {} m apart")
    path = apart * sine
    lesson.says(r"{}\sin30° = {} m, which … in {} ns", apart, path, path / al.wavelength(1e9))


def test_a_phase_error_looks_like_an_angle():
    chi, gamma = sp.symbols("chi gamma")
    names = lesson.run("A, chi, gamma")
    (answer,) = (cell.source for cell in lesson.cells if "Unequal cables" in cell.source)
    change, ratio = answer.split("```")[1].splitlines()[1:]
    exec(change, names)
    assert eval(ratio, names) == sp.I * sp.tan(chi + gamma / 2)


def test_example_3():
    a, b, c, d = lesson.given(r"\Sigma = {} + j{} mV and \Delta = {} + j{} mV")
    ratio, line = ((c + 1j * d) / (a + 1j * b)).imag, al.linear_array(16, axis="x")

    def measured(theta):
        return monopulse(al.steering_vector(line, theta)).imag

    theta, slope = brentq(lambda t: measured(t) - ratio, 0, 0.1), measured(1e-6) / 1e-6
    lesson.says("({} + j{})(3 - j4)/25 = j{}", c, d, ratio)
    lesson.says(r"4\pi = {} per radian", slope)
    lesson.says(r"(\arctan{})/{} = {}, so \theta = {}°", ratio, slope, np.sin(theta), theta / deg)
    assert measured(-theta) == pytest.approx(-ratio)


def test_the_explorer_of_monopulse():
    explorer = explore.Monopulse(target_deg=3.2)
    assert reading(explorer, "Angle from the tangent") == 3.2
    assert reading(explorer, "Angle from the tangent", echo=0.5) == 3.2
    assert reading(explorer, "Angle from the tangent", "In a sidelobe") < 0


def test_the_error_of_a_noisy_angle():
    width, snr_db = lesson.given("a beam {}° wide. At an SNR of {} dB")
    assert lesson.given("Its beam is {}° wide") == width
    noise = np.random.default_rng(16).normal(size=(40000, 16, 2)) @ [1, 1j] / np.sqrt(2)
    snr, line = 10 ** (snr_db / 10), al.linear_array(16, axis="x")
    slope = monopulse(al.steering_vector(line, 1e-6)).imag / 1e-6
    error = monopulse(np.sqrt(snr / 16) + noise).imag.std() / slope / al.beam_metrics(line).hpbw
    lesson.says(r"\frac{{} \mathrm{HPBW}}", error * np.sqrt(snr))
    lesson.says(r"RMS error is {} \mathrm{HPBW}", error * np.sqrt(snr))
    lesson.says("its error is {}°", error * width)
    lesson.says("an aircraft to {}°", error * width)


def test_the_floor_of_a_thinned_line():
    kept, places = lesson.given("below, {} of {} remain")

    def floor(kept):
        """The mean power in the nulls of the full line."""
        present = np.random.default_rng(16).permutation(places) < kept
        return np.mean(abs(np.fft.fft(present)[1:]) ** 2) / kept**2

    lesson.says("floor is {}/100, or {} dB", floor(kept) * kept, al.power_db(floor(kept)))
    wanted = 10 ** (lesson.given("For a floor of {} dB") / 10)
    needed = next(count for count in range(1, places) if floor(count) <= wanted)
    lesson.says("= {} + 1/400, or {} elements", wanted, needed)
    thinned = al.linear_array(places, weights=1.0 * (np.arange(places) ** 2 % 7 == 1))
    assert al.directivity(thinned) == pytest.approx(thinned.weights.sum().real)


def rule_and_median(shape, percent, trials):
    """The highest lobe of the random part of the pattern, in dB above the floor."""
    rng, places, p = np.random.default_rng(16), np.prod(shape), percent / 100
    sizes = [4 * side for side in shape]
    axes = [*map(np.fft.fftfreq, sizes[:-1]), np.fft.rfftfreq(sizes[-1])]
    visible = np.linalg.norm(np.meshgrid(*axes, indexing="ij"), axis=0) <= 0.5
    peaks = []
    for _ in range(trials):
        gaps = (rng.permutation(places) < p * places).reshape(shape) - p
        peaks.append(abs(np.fft.rfftn(gaps, sizes, range(len(shape)))[visible]).max() ** 2)
    return al.power_db([np.log(places), np.median(peaks) / (places * p * (1 - p))])


def test_the_highest_lobe_rises_with_the_size_of_the_grid():
    percent = lesson.given("Line of 100 | {}%")
    lesson.says("Line of 100 | …% | {} | {} |", *rule_and_median([100], percent, 200))
    percent = lesson.given("Line of 400 | {}%")
    lesson.says("Line of 400 | …% | {} | {} |", *rule_and_median([400], percent, 200))
    percent = lesson.given("32×32 | {}%")
    lesson.says("32×32 | …% | {} | {} |", *rule_and_median([32, 32], percent, 60))
    percent = lesson.given("256×256 | {}%")
    lesson.says("256×256 | …% | {} | {} |", *rule_and_median([256, 256], percent, 11))


def peak_and_centre_db(size, groups, u_0, ratio=None, taper=1):
    """The nearest lobe against the beam: with shared phases, or with delays at f = ratio × f₀."""
    group, inside = np.divmod(np.arange(groups * size), size)
    places = ratio * size * group + inside if ratio else size * group
    weights, spacing = taper * np.exp(-1j * np.pi * u_0 * places), (ratio or 1) / 2
    across = u_0 + (np.linspace(-1, 1, 401) / groups - 1) / (size * spacing)
    lobe = field(weights, across, spacing) / field(weights, u_0, spacing)
    return al.field_db([lobe.max(), lobe[200]])


def test_with_few_subarrays_the_lobe_peaks_above_its_centre():
    for size, groups in ((4, 8), (8, 16), (4, 64)):
        excess = [np.ptp(peak_and_centre_db(size, groups, 2 * k / groups / size)) for k in (1, 2)]
        lesson.says("the excess is about {} dB", excess[0])
        lesson.says("and {} dB at s = 2/K", excess[1], within=0.1)
    u_0 = np.sin(lesson.given("a scan of only {}°") * deg)
    plain = peak_and_centre_db(4, 8, u_0)[0]
    limit = lesson.given("keeps the lobe below {} dB")
    scan = brentq(lambda scan: peak_and_centre_db(4, 8, np.sin(scan * deg))[0] - limit, 0.5, 5)
    lesson.says("peak is then at {} dB, and the scan must stay below {}°", plain, scan)
    assert peak_and_centre_db(4, 8, u_0, taper=np.repeat(al.taylor(8, 30), 4))[0] > plain


def test_example_2_needs_its_many_subarrays():
    groups = lesson.given("A line of {} subarrays")
    scan, percent, limit_db = lesson.given("scans to {}°, up to {}% from f_0. Its … below {} dB")
    many, few = (
        max(
            peak_and_centre_db(10, count, np.sin(scan * deg), 1 + offset / 100)[0]
            for offset in (percent, -percent)
        )
        for count in (groups, 8)
    )
    lesson.says("true peak is at {} dB. A line of only eight … with {} dB", many, few)
    assert many < limit_db < few
