"""Lesson 13's numbers and general claims, from whole patterns and not from its design rules."""

import numpy as np
import pytest
from lesson_text import Lesson, read_outs, reading

import arraylib as al
from arraylib import deg, explore, plot

pytestmark = pytest.mark.filterwarnings("error")

lesson = Lesson("13")
LOW, HIGH, CHANNEL_MHZ = lesson.given("| Band | {} to {} GHz, in channels {} MHz wide")
MIDDLE = lesson.given("middle of the band, {} GHz")
SCAN = lesson.given("Up to {}° from broadside") * deg
GAIN_DBI = lesson.given("At least {} dBi")
LIMIT_DB = -lesson.given("At least {} dB below the beam")
Q = lesson.given("with q = {} and")
HEAT_DB = lesson.given("It loses {} dB as heat")
TAYLOR_DB = -lesson.given("a Taylor taper for {} dB")
FIRST = lesson.given("for a margin: N = {},"), lesson.given(r"= 14.5 mm. Take {} mm")
SECOND = lesson.given("add one: N = {},"), lesson.given("= 12.82 mm. Take {} mm")
HALF_CHANNEL = CHANNEL_MHZ / 2000
U = np.linspace(-1, 1, 1201)


@pytest.fixture(scope="module")
def code():
    return lesson.run("def panel")


def mm(f_ghz):
    return 1000 * al.wavelength(f_ghz * 1e9)


def element_db(theta, exponent=Q):
    return al.power_db(
        al.power_pattern(al.Array([[0, 0, 0]], element=al.CosineElement(exponent)), theta)
    )


def highest_other_lobe_db(weights, d):
    """For each row of weights, by adding up the fields in the plane of the scan."""
    fields = weights @ np.exp(2j * np.pi * d * np.outer(np.arange(weights.shape[1]), U))
    power = abs(fields) ** 2 * (1 - U**2) ** (Q / 2)
    inner = power[:, 1:-1]
    peaks = np.sort(np.where((inner > power[:, 2:]) & (inner >= power[:, :-2]), inner, 0))
    return al.power_db(peaks[:, -2] / peaks[:, -1])


def rounded_weights(design, bits, centre_ghz, scans_deg):
    (count, d_mm), step = design, 2 * np.pi / 2**bits
    paths = np.outer(np.sin(scans_deg * deg), np.arange(count)) * d_mm / mm(centre_ghz)
    return al.taylor(count, TAYLOR_DB) * np.exp(1j * step * np.round(-2 * np.pi * paths / step))


def lobes_db(design, bits, f_ghz, scans_deg):
    centre = f_ghz + (HALF_CHANNEL if f_ghz < 12 else -HALF_CHANNEL)
    weights = rounded_weights(design, bits, centre, scans_deg)
    return highest_other_lobe_db(weights, design[1] / mm(f_ghz))


def harmonics(bits, *orders, u_0=0.03137):
    """The fields of a long row with rounded phases, at the places of these terms."""
    row = al.steer(al.linear_array(4000, axis="x", weights=np.hanning(4000)), np.arcsin(u_0))
    places = ((1 + np.array(orders) * 2**bits) * u_0 + 1) % 2 - 1
    fields = al.array_factor(al.quantise_phase(row, bits), np.arcsin(places))
    return abs(fields) / abs(row.weights).sum()


def squint_db(side_m, offset_ghz, f_ghz=MIDDLE, weights=None):
    row = al.linear_array(200, 5 * side_m / mm(f_ghz), axis="x", weights=weights)
    moved = al.at_frequency(al.steer(row, SCAN), 1 + offset_ghz / f_ghz)
    return -al.field_db(al.array_factor(moved, SCAN) / row.weights.sum())


def directivity_loss_db(exponent):
    square = al.planar_array(32, 32, 0.5, 0.5, element=al.CosineElement(exponent))
    scanned = al.directivity(al.steer(square, SCAN), SCAN, 0)
    return al.power_db(al.directivity(square, 0, 0) / scanned)


def efficiency():
    return al.directivity(al.linear_array(35, weights=al.taylor(35, TAYLOR_DB))) / 35


def budget(bits):
    area = -element_db(SCAN, 1)
    squint = squint_db(lesson.given("For L = {} m"), HALF_CHANNEL)
    rounding = -al.field_db(harmonics(bits, 0)[0])
    taper = -al.field_db(round(efficiency(), 3))  # Rounded, as it is by hand.
    return area, -element_db(SCAN) - area, taper, HEAT_DB, squint, rounding


def side_mm(f_ghz, loss_db):
    """The side of the aperture whose effective area gives the gain, losses included."""
    return np.sqrt(10 ** ((GAIN_DBI + loss_db) / 10) / (4 * np.pi)) * mm(f_ghz)


def first_null():
    row = al.linear_array(35, axis="x", weights=al.taylor(35, TAYLOR_DB))
    return 17.5 * np.sin(al.beam_metrics(row).fnbw / 2)


def test_the_taper():
    rise = -element_db(SCAN)
    lesson.says("starts at {} GHz", explore.Terminal._controls["frequency_ghz"].default)
    lesson.says(r"\cos50° = {} dB. So … at most {} dB", rise, LIMIT_DB - rise)
    lesson.says("The element pattern can add {} dB", rise)
    lesson.says(r"give \eta = {}. … a loss of {} dB", efficiency(), -al.field_db(efficiency()))
    lesson.says("Our taper has b = {}", first_null())
    lesson.says("formula's A = {}", np.arccosh(10 ** (TAYLOR_DB / 20)) / np.pi)


def test_the_directivity_follows_the_projected_area_whatever_the_element():
    area, reflected = budget(3)[:2]
    lesson.says("| {} | Yes | … | {} | No | … | {} |", area, reflected, area + reflected)
    for exponent in (1, Q, 2):
        assert directivity_loss_db(exponent) == pytest.approx(area, abs=0.1)
    lesson.says("its own pattern is {} dB down", -element_db(SCAN, 2))
    lesson.says("It still falls by {} dB", directivity_loss_db(2))


def test_the_radiated_power_falls_by_the_share_that_is_called_reflected():
    square = al.planar_array(32, 32, 0.5, 0.5, element=al.CosineElement(Q))
    radiated = [
        al.power_pattern(array, scan, 0) / al.directivity(array, scan, 0)
        for scan in (0, SCAN)
        for array in [al.steer(square, scan)]
    ]
    lost = al.power_db(radiated[0] / radiated[1])
    lesson.says("| {} | No |", lost, within=0.05)


def test_the_squint():
    side = lesson.given("For L = {} m")
    x = np.pi * side * np.sin(SCAN) * HALF_CHANNEL / al.wavelength(1e9)
    loss = squint_db(side, HALF_CHANNEL)
    lesson.says(r"\Delta f = {} MHz, … x = {} and the loss is {} dB", CHANNEL_MHZ / 2, x, loss)
    factor = squint_db(side / 10, HALF_CHANNEL) / (x / 10) ** 2
    lesson.says(r"\approx{}x^{}", factor, np.log2(loss / squint_db(side / 2, HALF_CHANNEL)))
    lesson.says(r"| Squint | {}\times{}^2", factor, x)
    error = squint_db(side / x, HALF_CHANNEL) - round(factor, 2)
    assert 0 < error < lesson.given("good to {} dB up to x = 1")
    assert squint_db(side, HALF_CHANNEL, f_ghz=HIGH) == pytest.approx(loss)
    tapered = squint_db(side, HALF_CHANNEL, weights=al.taylor(200, TAYLOR_DB))
    assert tapered / loss == pytest.approx(0.75, abs=0.04)


def test_the_loss_budget():
    area, reflected, taper, heat, squint, rounding = losses = budget(3)
    lesson.says(r"\cos50° | {} | | Scan: reflection | … | {} |", area, reflected)
    lesson.says(r"\log_{10}{} | {} | | Heat | Given | {} |", efficiency(), taper, heat)
    lesson.says("^2 | {} | | Three phase bits | (7.9) | {} |", squint, rounding)
    lesson.says("| Total | | {} |", sum(losses), within=0.01)
    lesson.says("Three bits lose only {} dB", rounding)
    lesson.says("the {} dB in our budget", rounding)
    lesson.says("Five bits lose only {} dB", budget(5)[-1])
    lesson.says("the losses are now {} dB", sum(budget(5)), within=0.01)


def test_example_1():
    loss = sum(np.round(budget(3), 2))
    side = side_mm(MIDDLE, loss)
    lesson.says(r"GHz, where \lambda = {} mm", mm(MIDDLE))
    total = GAIN_DBI + loss
    lesson.says("be {} + {} = {} dB, or {}", GAIN_DBI, loss, total, 10 ** (total / 10))
    lesson.says(r"L = {}\sqrt{3083/4\pi} = {} mm", mm(MIDDLE), side)
    lesson.says(r"\sin\theta_s) = {} mm", mm(MIDDLE) / (1 + np.sin(SCAN)))
    count, d_mm = FIRST
    lesson.says("4. {}/{} = {}. Round up", side, d_mm, round(side) / d_mm)
    lesson.says("margin: N = {}, or {} elements", np.ceil(side / d_mm) + 1, count**2)


def test_the_prediction_and_the_explorer():
    explorer = explore.Terminal()
    lobe = reading(explorer, "Highest other lobe", "First try, top of band")
    assert -lesson.given("less than {} dB below the beam") < lobe < -1
    angles = np.arange(-90, -30, 0.1)
    place = angles[al.power_pattern(explorer.array, angles * deg, 0).argmax()]
    lesson.says(r"d is {}\lambda, and a grating lobe stands near {}°", FIRST[1] / mm(HIGH), place)
    assert str(read_outs(explorer, "First try, bottom of band")).count("fails") == 2
    low, middle, high = (lobes_db(FIRST, 3, f, np.array([50])) for f in (LOW, MIDDLE, HIGH))
    assert low < middle < high


def test_the_three_faults(code):
    scans = np.arange(0, 35, 0.1)
    lobes = np.array([lobes_db(FIRST, 3, f_ghz, scans) for f_ghz in (LOW, MIDDLE, HIGH)])
    lesson.says("Another lobe, typically {} dB", np.median(lobes))
    assert np.ptp(np.median(lobes, axis=1)) < 1
    assert 0.85 < np.mean(lobes > LIMIT_DB) < 1 and (lobes[:, 0] < -TAYLOR_DB).all()
    for f_ghz in (LOW, MIDDLE, HIGH):
        assert code["gain_dbi"](code["panel"](*FIRST, 3, f_ghz, SCAN, 0), SCAN, 0) < GAIN_DBI
    onset = lesson.given("enters beyond {}°")
    before, after = lobes_db(FIRST, 6, HIGH, np.array([onset, onset + 5]))
    assert before < LIMIT_DB < after
    low, middle = (al.directivity(code["panel"](*FIRST, 3, f, 0, 0), 0, 0) for f in (LOW, MIDDLE))
    lesson.says(r"at {} GHz is low because A/\lambda^2", LOW)
    lesson.says("smaller there, by {} dB", al.power_db(middle / low), within=0.01)
    lesson.says("worst at {} GHz because … shows at {} GHz", HIGH, MIDDLE)


def test_the_spacing_rule_puts_a_null_on_the_horizon():
    count, d_mm = FIRST
    spacing = mm(MIDDLE) / (1 + np.sin(SCAN) + first_null() * mm(MIDDLE) / (count * d_mm))
    lesson.says("asks for {} mm at {} GHz, where we took {} mm", spacing, MIDDLE, d_mm)
    d = (1 - first_null() / 35) / (1 + np.sin(SCAN))
    row = al.steer(al.linear_array(35, d, axis="x", weights=al.taylor(35, TAYLOR_DB)), SCAN)
    assert abs(al.array_factor(row, -np.pi / 2)) < 1e-6 * abs(al.array_factor(row, SCAN))


def test_one_rounded_phase():
    wanted = lesson.given(r"should have \chi = {}°")
    one = al.quantise_phase(al.Array([[0, 0, 0]], [np.exp(1j * wanted * deg)]), 3)
    got = np.angle(one.weights[0], deg=True)
    lesson.says(r"gets {}°, so \delta = {}°.", got, got - wanted)


def test_the_places_and_heights_of_the_quantisation_lobes():
    orders = np.arange(-2, 3)
    for bits in (1, 2, 3):
        fields = harmonics(bits, *orders)
        assert fields / fields[2] == pytest.approx(1 / abs(1 + orders * 2**bits), rel=0.02)
    levels = [al.field_db(np.divide(*harmonics(bits, -1, 0))) for bits in (3, 4, 5)]
    lesson.says("three bits give {} dB, four {} dB and five {} dB", *levels)
    lesson.says("about {} dB for each bit", levels[1] - levels[2])
    lesson.says("Its level is {} dB", levels[0])


def test_errors_that_repeat_after_two_elements_make_a_higher_lobe():
    row = al.steer(al.linear_array(400, axis="x"), np.arcsin(1 / 8))
    lobe, beam = abs(al.array_factor(al.quantise_phase(row, 3), np.arcsin([-7 / 8, 1 / 8])))
    assert 2 < al.field_db(7 * lobe / beam) < 4


def test_the_fields_of_two_lobes_add():
    field = 10 ** (-TAYLOR_DB / 20)
    lesson.says("Our {} dB is a field of {}", -TAYLOR_DB, field)
    four, five = (field + np.divide(*harmonics(bits, -1, 0)) for bits in (4, 5))
    lesson.says("{} + 1/15 = {}, or {} dB", field, four, al.field_db(four))
    lesson.says("{} + 1/31 = {}, or {} dB", field, five, al.field_db(five))
    count, d_mm = SECOND
    row = al.linear_array(count, d_mm / mm(LOW), axis="x", weights=al.taylor(count, TAYLOR_DB))
    angles = np.arange(30, 43, 0.05) * deg
    place = angles[abs(al.array_factor(al.steer(row, SCAN), angles)).argmax()]
    added = element_db(place) - element_db(SCAN)
    lesson.says(
        r"first is near {}°, … \cos50°) = {} dB. That makes {} dB",
        *(place / deg, added, al.field_db(five) + added),
    )


def test_example_2():
    d_mm, wavelength, scan = lesson.given(r"d = {} mm, \lambda = {} mm and a scan of {}°")
    assert (d_mm, wavelength) == (FIRST[1], round(mm(MIDDLE), 1))
    u_0 = np.sin(scan * deg)
    lesson.says("u_0 = {}, so … -7u_0 = {}", u_0, -7 * u_0)
    row = al.linear_array(1000, d_mm / wavelength, axis="x", element=al.CosineElement(Q))
    row = al.quantise_phase(al.steer(row, scan * deg), 3)
    us = np.linspace(-0.9, 0.2, 5501)
    power = al.power_pattern(row, np.arcsin(us), 0)
    place = np.arcsin(us[power.argmax()])
    lesson.says(
        r"\lambda/d = {}. The visible copy is at u = {}, or \theta = {}°",
        *(np.sin(place) + 7 * u_0, np.sin(place), place / deg),
    )
    level = al.power_db(power.max() / al.power_pattern(row, scan * deg, 0))
    added = element_db(place) - element_db(scan * deg)
    lesson.says(r"\cos15°) = {} dB, which makes {} dB", added, level, within=0.1)


def test_example_3(code):
    loss = sum(np.round(budget(5), 2))
    side, b = side_mm(LOW, loss), first_null()
    lesson.says(
        r"At {} GHz, \lambda = {} mm: L = {}\sqrt{10^{{}}/4\pi} = {} mm",
        *(LOW, mm(LOW), mm(LOW), (GAIN_DBI + loss) / 10, side),
    )
    short, reach = round(mm(HIGH), 1), 1 + np.sin(SCAN)
    lesson.says(
        r"2. At {} GHz, \lambda = {} mm: d\le{}/({} + {}\times{}/{}) = {} mm",
        *(HIGH, short, short, reach, b, short, side, short / (reach + b * short / side)),
    )
    count, d_mm = SECOND
    lesson.says("3. {}/{} = {}. Round up", side, d_mm, round(side) / d_mm)
    lesson.says("add one: N = {}, or {} elements", np.ceil(side / d_mm) + 1, count**2)
    lesson.says("has {} elements, {} mm apart", count**2, d_mm)
    margin = al.field_db(count * d_mm / side)
    lesson.says(r"now {}\times{} = {} mm", count, d_mm, count * d_mm)
    lesson.says("= {} dB. So the budget predicts {} dBi", margin, GAIN_DBI + margin)
    integrated = code["gain_dbi"](code["panel"](*SECOND, 5, LOW, SCAN, 0), SCAN, 0)
    assert 0 < integrated - GAIN_DBI - margin < 0.15
    explorer = explore.Terminal()
    assert "fails" not in str(read_outs(explorer, "Second try"))
    assert reading(explorer, "Gain", frequency_ghz=LOW) == round(integrated, 1)
    assert "fails" not in str(read_outs(explorer))


def test_the_second_try_passes_in_every_case_that_is_plotted(monkeypatch):
    figures = []
    monkeypatch.setattr(plot, "show", lambda fig, alt: figures.append(fig))
    lesson.run("def panel", "check_design(")
    gains, lobes = (np.array([line.get_ydata() for line in ax.lines]) for ax in figures[-1].axes)
    assert gains.min() > GAIN_DBI and lobes.max() < LIMIT_DB
    assert gains.min() == gains[0, -1], "The worst case is the lowest frequency and widest scan."
    lesson.says("tried {} cases", 4 * gains.size)


def test_five_bits_only_just_pass_in_fine_steps_and_four_fail():
    scans = np.arange(0, 50.001, lesson.given("in steps of {}°"))
    five, four = (
        np.array([lobes_db(SECOND, bits, f_ghz, scans) for f_ghz in (LOW, MIDDLE, HIGH)])
        for bits in (5, 4)
    )
    lesson.says("the highest lobe is {} dB: a pass", five.max())
    lesson.says("With four bits it is {} dB", four.max())
    assert five.max() < LIMIT_DB and np.mean(four < LIMIT_DB) > 0.75


def test_random_errors_and_a_dead_element():
    count, d_mm = SECOND
    taper, rng = al.taylor(count, TAYLOR_DB), np.random.default_rng(13)
    weights = np.outer(taper, taper) / taper.sum() ** 2
    spread = lesson.given(r"errors of \sigma = {}° RMS") * deg
    errors = np.exp(1j * rng.normal(0, spread, (1000, count, count)))
    beams = (weights * errors).sum(axis=(1, 2))
    lesson.says("would cost {} dB of gain", -al.field_db(beams.mean()))
    lesson.says("floor about {} dB below", -al.power_db(np.var((weights * errors).sum(1), 0).sum()))
    lesson.says("all the weights, here {}", weights.max())
    scans = np.arange(40, 50, 0.02)
    worst = scans[[lobes_db(SECOND, 5, LOW, scans).argmax()]]
    rows = rounded_weights(SECOND, 5, LOW + HALF_CHANNEL, worst) * (taper @ errors)
    assert 0.01 < np.mean(highest_other_lobe_db(rows, d_mm / mm(LOW)) > LIMIT_DB) < 0.5


def test_the_price_of_the_band_and_of_a_square_lattice():
    lesson.says("here by {}%", 100 * ((mm(LOW) / mm(HIGH)) ** 2 - 1))
    # Triangles whose rows are 1 apart have grating lobes as far off as squares of side 1 have.
    side = 1 / np.sin(60 * deg)
    lesson.says("would save {}%", 100 * (1 - 1 / side))


def test_the_panel_passes_on_paper_without_its_margin(code):
    count, d_mm = SECOND
    smaller = count - 1, d_mm
    lesson.says("as a margin are {} elements", count**2 - (count - 1) ** 2)
    gains = [
        code["gain_dbi"](code["panel"](*smaller, 5, LOW, SCAN, phi), SCAN, phi)
        for phi in np.radians([0, 15, 30, 45])
    ]
    lesson.says("a least gain of {} dBi", min(gains))
    for f_ghz in (LOW, MIDDLE, HIGH):
        assert lobes_db(smaller, 5, f_ghz, np.arange(0, 50.001, 0.02)).max() < LIMIT_DB


def test_four_bits_seem_enough_when_only_the_element_raises_the_lobe():
    element = al.Array([[0, 0, 0]], element=al.CosineElement(1.3))
    rise = -al.power_db(al.power_pattern(element, 50 * al.deg))
    lesson.says("four bits give {} dB, which seems", rise - al.field_db(2**4 - 1))
