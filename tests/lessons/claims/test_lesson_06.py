"""Lesson 6's numbers and general claims, from sums of phasors and not from its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson, read_outs, reading

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("06")


def endfire(count, spacing, total_lag=0.0):
    return al.linear_array(count, spacing, phase_step=-2 * np.pi * spacing - total_lag / count)


def upper_half_deg(angles):
    return angles[angles > 1e-6] / deg


def mean_power(array):
    """By the midpoint rule in cos θ."""
    cosines = (np.arange(20000) + 0.5) / 10000 - 1
    return al.power_pattern(array, np.arccos(cosines)).mean()


def lag_factor(count, spacing, total_lag=np.pi):
    lagging, ordinary = endfire(count, spacing, total_lag), endfire(count, spacing)
    return al.directivity(lagging, 0) / al.directivity(ordinary, 0)


def half_power_length(count=2000):
    """The whole half-power width in cos θ of a long broadside line, times L/λ."""
    return al.beam_metrics(al.linear_array(count)).hpbw * count / 2


def test_180_degrees_is_not_endfire_at_a_quarter_wave():
    mistaken = al.linear_array(10, 0.25, phase_step=np.pi)
    axial = abs(al.array_factor(mistaken, 0))
    lesson.says(
        r"\sin135°| = {}. That is only {}N, or {} dB below",
        *(axial, axial / 10, -al.field_db(axial / 10)),
    )
    assert al.power_pattern(mistaken, np.linspace(0, np.pi, 721)).max() == pytest.approx(axial**2)


def test_the_first_sidelobe_of_ten_elements():
    beam = al.beam_metrics(endfire(10, 0.25))
    halfway = np.cos(upper_half_deg(beam.nulls)[:2] * deg).mean()
    lesson.says(
        r"figure L = {}\lambda, so … \cos\theta = {}, or {}°. Its true peak is at {}°",
        *(10 * 0.25, halfway, np.arccos(halfway) / deg, upper_half_deg(beam.sidelobes)[0]),
    )
    broadside = al.beam_metrics(al.linear_array(10, 0.25))
    assert beam.sidelobe_level_db == pytest.approx(broadside.sidelobe_level_db)


@pytest.mark.parametrize("count, spacing", [(3, 0.45), (5, 0.3), (7, 0.9), (12, 0.33), (4, 1.7)])
def test_the_rules_find_every_null_and_a_sidelobe_between_each_pair(count, spacing):
    beam, length = al.beam_metrics(endfire(count, spacing)), count * spacing
    m = np.array([m for m in range(1, int(2 * length) + 1) if m % count])
    assert 2 * np.arcsin(np.sqrt(m / (2 * length))) / deg == pytest.approx(
        upper_half_deg(beam.nulls)
    )
    steps = (1 - np.cos(beam.sidelobes)) * length
    for between in m[:-1][np.diff(m) == 1]:
        assert abs(steps - between - 0.5).min() < 0.08


def test_the_widths():
    ten, twenty, forty = (al.beam_metrics(endfire(count, 0.25)) for count in (10, 20, 40))
    lesson.says("beam {}° wide at half power. … make it {}° wide", ten.hpbw / deg, forty.hpbw / deg)
    assert twenty.hpbw > 0.7 * ten.hpbw
    length = lesson.given(r"low for L = {}\lambda")
    exact = al.beam_metrics(endfire(10, length / 10)).fnbw
    lesson.says("is about {}% low", 100 * (1 - 2 * np.sqrt(2 / length) / exact))
    lesson.says("half power at x = {}", np.pi / 2 * half_power_length())
    lesson.says(r"m_h = {}/\pi", np.pi / 2 * half_power_length())
    constant = (al.beam_metrics(endfire(1000, 0.25)).hpbw / 2) ** 2 * 250
    lesson.says(r"2\sqrt{\frac{{}\lambda}{L}}\text{ rad}\;}", constant)
    lesson.says(r"\mathrm{HPBW}\approx2\sqrt{{}\lambda/L}", constant)


def test_the_back_lobe_begins_at_the_limit_and_halves_the_directivity_at_half_a_wave():
    limit = lesson.given(r"For ten elements it is {}\lambda")
    assert abs(al.array_factor(endfire(10, limit), np.pi)) < 1e-9
    behind = [abs(al.array_factor(endfire(10, d), np.pi)) for d in np.linspace(limit, 0.5, 9)]
    assert (np.diff(behind) > 0).all() and behind[-1] == pytest.approx(10)
    for count in (2, 10, 40):
        assert al.directivity(endfire(count, 0.5), 0) == pytest.approx(count)


def test_twice_the_broadside_directivity_needs_a_long_line_and_no_back_lobe():
    def ratio(count, spacing):
        broadside = al.directivity(al.linear_array(count, spacing), np.pi / 2)
        return al.directivity(endfire(count, spacing), 0) / broadside

    assert [ratio(200, d) for d in (0.1, 0.25, 0.4)] == pytest.approx([2] * 3, abs=0.03)
    assert ratio(2, 0.25) < 1.7 and ratio(200, 0.5) == pytest.approx(1)


def test_example_1():
    spacing = lesson.given("MHz are {} cm apart") / 100
    six = al.steer(al.linear_array(6, spacing), 0)
    beam, length = al.beam_metrics(six), 6 * spacing
    nulls = upper_half_deg(beam.nulls)
    cosines = np.cos(nulls * deg)
    lesson.says(
        r"-\beta d = {}° and L = {}\lambda. … (6.6), {}\lambda",
        *(np.angle(six.weights[1], deg=True), length, 5 / 12),
    )
    assert abs(al.array_factor(endfire(6, 5 / 12), np.pi)) < 1e-9
    lesson.says(r"by \lambda/L = {}", cosines[0] - cosines[1])
    lesson.says("1 - m/{}) | {}° | {}° | {}° | {}° |", length, *nulls)
    halfway = np.arccos((cosines[1:] + cosines[:-1]) / 2) / deg
    lesson.says(r"\frac12)/{}] | {}° | {}° | {}° | not visible", length, *halfway)
    assert upper_half_deg(beam.sidelobes) == pytest.approx([*halfway, 180], abs=2)
    lesson.says(r"2\times{}° = {}°.", nulls[0], beam.fnbw / deg)
    rule = 2 * np.sqrt(half_power_length() / length) / deg
    lesson.says(r"2\sqrt{{}/{}}\text{ rad} = {}°", half_power_length(), length, rule)
    lesson.says(r"4\times{} = {}, or {} dBi", length, 4 * length, al.power_db(4 * length))
    assert [rule, 4 * length] == pytest.approx([beam.hpbw / deg, al.directivity(six)], rel=0.04)


def test_the_sum_over_pairs_is_the_mean_power_for_any_phase_shift():
    rng = np.random.default_rng(6)
    for _ in range(12):
        count, spacing, step = rng.integers(2, 12), rng.uniform(0.05, 1.5), rng.uniform(-4, 4)
        k = np.arange(1, count)
        pairs = count + 2 * np.sum((count - k) * np.cos(k * step) * np.sinc(2 * k * spacing))
        array = al.linear_array(int(count), spacing, phase_step=step)
        assert pairs == pytest.approx(mean_power(array), rel=1e-5)


def test_example_2():
    pair = mean_power(al.linear_array(2, 0.25)) / 2 - 1
    lesson.says(r"is {} for k = 1, and 0 … 3 + 4\times{}\cos\alpha", pair, pair)
    ordinary, lagging = (
        al.linear_array(3, 0.25, phase_step=step * deg)
        for step in lesson.given(r"with \alpha = {}°, and then with \alpha = {}°")
    )

    def row(array):
        return al.power_pattern(array, 0), mean_power(array), al.directivity(array, 0)

    lesson.says("| -90° | 0° | {} | {} | {} |", *row(ordinary))
    lesson.says(r"\sin30°)^2 = {} | {} | {} |", *row(lagging))


def test_the_wider_beam_is_the_more_directive():
    def row(array):
        return al.beam_metrics(array).hpbw / deg, al.directivity(array)

    broadside, pencil = row(al.linear_array(10, 0.25)), row(endfire(10, 0.25))
    lesson.says("| Broadside | {}° | {} |", *broadside)
    lesson.says("| Endfire | {}° | {} |", *pencil)
    lesson.says("rise from {} to {}?", broadside[1], pencil[1])
    disc = 2 * np.sin(broadside[0] * deg / 2)
    assert 1 - np.cos(pencil[0] * deg / 2) == pytest.approx(disc / 2)


def test_directivity_rises_late_and_the_width_jumps():
    sweep = explore.BroadsideToEndfire()
    assert reading(sweep, "Directivity", beam_deg=lesson.given("in the last {}°")) < 5.5
    jump = lesson.given("Near {}° the half-power width")
    assert reading(sweep, "HPBW", beam_deg=jump + 2) < 50
    assert reading(sweep, "HPBW", beam_deg=jump - 2) > 85


def test_hansen_and_woodyard_on_a_long_line():
    lesson.says(r"D\approx{}\times\frac{4L}", lag_factor(400, 0.25))
    lesson.says(r"D\approx{}\times4L/\lambda", lag_factor(400, 0.25))
    lags = np.arange(2.7, 3.2, 0.02)
    factors = [lag_factor(400, 0.25, lag) for lag in lags]
    lesson.says(
        r"N\delta = {} rad. But it raises the factor only to {}",
        *(lags[np.argmax(factors)], max(factors)),
    )


def test_simpsons_rule_is_enough_for_the_hidden_area():
    long_line = al.linear_array(2000)
    x = np.linspace(0, np.pi / 2, 201)
    power = al.power_pattern(long_line, np.arccos(x / (1000 * np.pi))) / 2000**2
    hidden = (power[1:] + power[:-1]).mean() * np.pi / 4
    simpson = np.pi / 12 * power[::100] @ [1, 4, 1]
    lesson.says(r"(1 + 4\times{} + {}) = {}", power[100], power[200], simpson)
    lesson.says("more accurate value {}", hidden)


def test_what_the_extra_lag_costs():
    ordinary, lagging = endfire(10, 0.25), endfire(10, 0.25, np.pi)
    lesson.says(r"2/\pi = {} of the peak", abs(al.array_factor(lagging, 0)) / 10)
    before, after = (al.beam_metrics(array).sidelobe_level_db for array in (ordinary, lagging))
    lesson.says("they are {} dB higher", after - before)
    assert lag_factor(10, lesson.given(r"At {}\lambda the grating lobe has entered")) <= 1


def test_only_a_short_line_needs_a_spacing_near_a_quarter_wave():
    def factor(count, spacing):
        return al.directivity(endfire(count, spacing, np.pi), 0) / (4 * count * spacing)

    wide = lesson.given(r"notices them: at {}\lambda")
    lesson.says("a hundred elements still have {} times", factor(100, wide))
    lesson.says(r"is {} there, and only {} at {}\lambda", factor(10, 0.25), factor(10, wide), wide)
    assert lag_factor(10, 0.3, 1.2 * np.pi) < lag_factor(10, 0.3)


def test_a_long_line_loses_the_factor_before_the_grating_lobe_enters():
    count, spacing = 100, 0.49
    assert 4 * np.pi * spacing + np.pi / count < 2 * np.pi * (1 - 1 / count)
    assert al.directivity(endfire(count, spacing, np.pi), 0) < 1.4 * 4 * count * spacing


def test_a_short_line_gains_from_a_wider_spacing_although_its_factor_falls():
    close, wide = (al.directivity(endfire(10, spacing, np.pi), 0) for spacing in (0.25, 0.4))
    assert wide > close


def test_example_3():
    count, spacing = lesson.given(r"to N = {} and d = {}\lambda")
    lagging = endfire(count, spacing, np.pi)
    step = np.angle(lagging.weights[1], deg=True)
    lesson.says("180°/6) = {}°", step)
    lesson.says("- 156° = {}°", step - 360 * spacing)
    assert len(al.beam_metrics(lagging).nulls) == 2 * (count - 2)  # The last is not reached.
    ahead, behind = abs(al.array_factor(lagging, np.array([0, np.pi])))
    lesson.says(
        "= {} at 180°, and {} in the beam. … only {} dB down",
        *(behind, ahead, al.field_db(ahead / behind)),
    )
    lesson.says(
        r"promises D\approx{}, … gives {}, up from {}",
        lag_factor(400, 0.25) * 4 * count * spacing,
        al.directivity(lagging, 0),
        al.directivity(endfire(count, spacing), 0),
    )


def test_half_of_the_lag_brings_most_of_the_directivity():
    spacing = lesson.given(r"for ten elements at {}\lambda.")
    assert lag_factor(10, spacing, np.pi / 2) - 1 > 0.7 * (lag_factor(10, spacing) - 1)
    ordinary, half, closer = (
        al.beam_metrics(endfire(10, d, lag)).sidelobe_level_db
        for d, lag in ((spacing, 0), (spacing, np.pi / 2), (0.15, np.pi / 2))
    )
    assert half - ordinary < lesson.given("by less than {} dB")
    assert closer == pytest.approx(half)


@pytest.mark.parametrize(
    "name, others",
    [
        ("Broadside", []),
        (
            "Endfire",
            [
                {"n": 2, "spacing": 0.15},  # Wider than a half circle.
                {"spacing": 0.5, "extra_lag_deg": 180},  # A tilted grating lobe is the highest.
                {"spacing": 0.45, "extra_lag_deg": 280},  # That lobe lies across 180°.
            ],
        ),
    ],
)
def test_the_bar_shows_the_whole_half_power_width(name, others):
    explorer = getattr(explore, name)()
    start = explorer.values
    for values in [*explorer._presets.values(), *others]:
        width = reading(explorer, "HPBW", **start | values)
        ends = np.asarray(explorer._width.get_xdata())
        pieces = ends[~np.isnan(ends)].reshape(-1, 2)
        in_view = pieces.clip(*explorer._width.axes.get_xlim())
        assert np.diff(in_view).sum() == pytest.approx(width, abs=0.06)
        peak = al.power_pattern(explorer.array, reading(explorer, "Beam at") * deg)
        assert al.power_pattern(explorer.array, pieces * deg) / peak == pytest.approx(0.5, abs=2e-3)


def test_the_endfire_explorer_marks_both_sides_and_four_times_the_length_halves_its_beam():
    explorer = explore.Endfire()
    nulls = al.beam_metrics(explorer.array).nulls / deg
    assert np.sort(explorer._nulls.get_xdata()) == pytest.approx([-180, *nulls], abs=0.05)
    wide = reading(explorer, "HPBW")
    assert reading(explorer, "HPBW", "Four times as long") == pytest.approx(wide / 2, rel=0.02)
    assert read_outs(explorer, "Back lobe")["Beam at θ"] == "0.0°"
