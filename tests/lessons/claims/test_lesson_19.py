"""Lesson 19's numbers and general claims, and its recipe on a simulated LOFAR recording."""

import re
import sys
from datetime import datetime
from types import SimpleNamespace

import numpy as np
import pytest
from lesson_text import Lesson, read_outs
from scipy.signal import find_peaks

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("19")
LINE, PAIR = al.linear_array(8, axis="x"), al.linear_array(2, axis="x")
ANGLES = np.linspace(-90, 90, 3601) * deg


def gaussian(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def outer(vector):
    return np.outer(vector, np.conj(vector))


def highest_deg(spectrum, count):
    tops = find_peaks(spectrum)[0]
    return np.sort(ANGLES[tops[np.argsort(spectrum[tops])[-count:]]]) / deg


def smoothed(R, blocks):
    size = len(R) - blocks + 1
    return sum(R[k : k + size, k : k + size] for k in range(blocks)) / blocks


def forward_backward(R):
    exchange = np.eye(len(R))[::-1]
    return (R + exchange @ R.conj() @ exchange) / 2


def rank(R):
    return np.linalg.matrix_rank(R, tol=1e-9)


def test_examples_1_and_2():
    R = np.array([[5, -4j], [4j, 5]])
    scan, capon = al.beam_scan(PAIR, R, ANGLES), al.capon(PAIR, R, ANGLES)
    sine = np.sin(np.pi * np.sin(ANGLES))
    level, swing, over = lesson.given(r"S_\text{scan} = ({} + {}\sin\psi)/{}")
    assert scan == pytest.approx((level + swing * sine) / over)
    top, level, swing = lesson.given(r"S_\text{Capon} = {}/({} - {}\sin\psi)")
    assert capon == pytest.approx(top / (level - swing * sine))
    for spectrum in (scan, capon):
        lesson.says(r"\frac12 and \theta = {}°", *highest_deg(spectrum, 1))
        lesson.says("Both peaks have the height {}", spectrum.max())
    lesson.says("has fallen to {}, but Capon's spectrum to {}", scan[1800], capon[1800])
    lesson.says(r"gives \Lambda = {} and {}", *np.linalg.eigvalsh(R)[::-1])
    lesson.says(r"\psi = 90°, so \theta = {}°", *highest_deg(al.music(PAIR, R, 1, ANGLES), 1))
    lesson.says("eigenvalues rise to {} and {}", *np.linalg.eigvalsh(R + 2 * np.eye(2)))


def test_music_in_numpy_is_that_of_arraylib_and_finds_its_sources():
    names = lesson.run("def peaks")
    x, spectrum = names["x"], 1 / names["patterns"].sum(axis=1)
    assert spectrum == pytest.approx(al.music(LINE, x @ x.conj().T, 2, names["theta"]))
    found = names["theta"][names["peaks"](spectrum, 2)] / deg
    lesson.says("The sources are at {}° and {}°", *found)


def limit(elements, snapshots):
    return (1 + np.sqrt(elements / snapshots)) ** 2


def counted(values, snapshots):
    rising = np.sort(values)
    for k, value in enumerate(rising):
        if value > rising[: k + 1].mean() * limit(len(values), snapshots):
            return len(values) - k
    return 0


def test_example_3():
    elements, snapshots, *values = lesson.given(
        "With N = {} and K = {}, the eigenvalues are {}, {}, {}, {}, {} and {}"
    )
    factor = limit(elements, snapshots)
    lesson.says(r"\sqrt{6/100})^2 = {}", factor)
    rows = [(values[k], np.mean(values[k:]), factor * np.mean(values[k:])) for k in (4, 3, 2, 1)]
    lesson.says(
        "| {} | {} | {} | no | | {} | {} | {} | no | | {} | {} | {} | no | "
        "| {} | {} | {} | yes, and so is {}: M = {}",
        *np.ravel(rows),
        values[0],
        counted(values, snapshots),
    )


@pytest.mark.parametrize("elements, snapshots", [(6, 100), (8, 20), (16, 400)])
def test_noise_comes_near_the_limit_and_seldom_crosses_it(elements, snapshots):
    x = gaussian(np.random.default_rng(0), 300, elements, snapshots)
    largest = np.linalg.eigvalsh(x @ x.conj().swapaxes(1, 2) / snapshots)[:, -1]
    assert 0 < np.mean(largest > limit(elements, snapshots)) < 0.06
    assert largest.mean() > 0.75 * limit(elements, snapshots)


def test_a_weak_source_is_counted_from_many_snapshots_and_one_too_many_does_little_harm():
    weak = 10 ** (-lesson.given("the weaker is {} dB below the noise") / 10)
    a, rng = al.steering_vector(LINE, np.radians([-20, 35])).T, np.random.default_rng(1)
    right = {}
    for snapshots in (20, 500):
        x = a * np.sqrt([1, weak]) @ gaussian(rng, 50, 2, snapshots) + gaussian(
            rng, 50, 8, snapshots
        )
        estimates = x @ x.conj().swapaxes(1, 2) / snapshots
        right[snapshots] = np.mean(
            [counted(v, snapshots) == 2 for v in np.linalg.eigvalsh(estimates)]
        )
    assert right[20] < 0.3 and right[500] > 0.9
    for R in estimates[:10]:
        assert highest_deg(al.music(LINE, R, 3, ANGLES), 2) == pytest.approx([-20, 35], abs=1.5)


def test_the_methods_lose_two_sources_in_the_order_that_is_told():
    explorer = explore.DirectionFinder()

    def resolved(preset, **values):
        return [text == "two peaks" for text in read_outs(explorer, preset, **values).values()]

    assert resolved("Far apart") == [True, True, True]
    assert resolved("Very close") == [False, False, True]
    lesson.says("sources are {}° apart", explorer.values["separation_deg"])
    lesson.says("The SNR is {} dB", explorer.values["snr_db"])
    lesson.says("is {}° wide", al.beam_metrics(al.steer(LINE, 20 * deg)).hpbw / deg)
    raised = lesson.given("the SNR is raised to {} dB")
    for snr_db in (raised, 30):
        assert resolved("Very close", snr_db=snr_db) == [False, True, True]
    assert not any(resolved("Very close", snr_db=-5))
    assert not any(resolved("An echo"))


def test_with_an_exact_covariance_music_resolves_a_hundredth_of_a_beam():
    angles = np.radians([20, 20.07, 20.14])
    first, _, second = al.steering_vector(LINE, angles)
    left, midway, right = al.music(LINE, outer(first) + outer(second) + np.eye(8), 2, angles)
    assert min(left, right) > 1e3 * midway


def test_the_cone():
    bearing, elevation = np.radians(lesson.given("a bearing of {}° and an elevation of {}°"))
    a = al.steering_vector(LINE, np.pi / 2 - elevation, np.pi / 2 - bearing)  # y is broadside
    lesson.says("is reported at {}°", *highest_deg(al.beam_scan(LINE, outer(a), ANGLES), 1))
    for array in (LINE, al.planar_array(3, 3)):
        front, back = al.steering_vector(array, np.radians([25, 155]), 0.3)
        assert front == pytest.approx(back)


def test_wide_spacings():
    source = lesson.given("a source at {}° also appears") * deg
    wide = al.linear_array(8, 1, axis="x")
    R = outer(al.steering_vector(wide, source)) + np.eye(8)
    for spectrum in (al.beam_scan(wide, R, ANGLES), al.music(wide, R, 1, ANGLES)):
        twin = highest_deg(spectrum, 2)[0]
        lesson.says("= {} - 1, at {}°", np.sin(source), twin)
    gap = lesson.given(r"add a third {}\lambda beyond")
    uneven = al.Array([[0, 0, 0], [1, 0, 0], [1 + gap, 0, 0]])
    a = al.steering_vector(uneven, [source, twin * deg])
    lesson.says("a phase of {}°, and its twin gives {}°", *np.angle(a[:, 2] / a[:, 1], deg=True))
    scan = al.beam_scan(uneven, outer(a[0]), ANGLES)
    assert 0.5 < np.sort(scan[find_peaks(scan)[0]])[-2] < 0.95
    assert al.steering_vector(LINE, np.pi / 2) == pytest.approx(
        al.steering_vector(LINE, -np.pi / 2)
    )


def bounds_deg(snr, elements=8, snapshots=50, theta=20 * deg):
    """The deterministic and the stochastic bound, by inverting Fisher's information."""
    n = np.arange(elements)
    a = np.exp(1j * np.pi * n * np.sin(theta))
    slope = 1j * np.pi * n * np.cos(theta) * a
    # The mean of a snapshot depends on θ, and on the two parts of an unknown amplitude.
    means = np.array([np.sqrt(snr) * slope, a, 1j * a])
    deterministic = 2 * (means.conj() @ means.T).real
    # The covariance depends on θ, the source's power and the noise's.
    turning = snr * np.outer(slope, a.conj())
    changes = np.array([turning + turning.conj().T, outer(a), np.eye(elements)])
    changes = np.linalg.inv(snr * outer(a) + np.eye(elements)) @ changes
    stochastic = np.einsum("imn,jnm->ij", changes, changes).real
    return np.sqrt(np.linalg.inv(snapshots * np.array([deterministic, stochastic]))[:, 0, 0]) / deg


def test_example_4():
    elements, snapshots, snr_db, theta_deg = lesson.given(
        r"for N = {}, d = \lambda/2, K = {}, an SNR of {} dB, and \theta = {}°"
    )
    fixed, random = bounds_deg(10 ** (snr_db / 10), elements, snapshots, theta_deg * deg)
    scale = np.pi * np.cos(theta_deg * deg)
    lesson.says(r"\beta d\cos\theta = {}", scale)
    lesson.says("25200}/{} = {} rad, or {}°", scale, fixed * deg, fixed)
    lesson.says("for the stochastic one: {}°", random)
    assert bounds_deg(10, 16) == pytest.approx(bounds_deg(10, 8, 8 * 50), rel=0.02)


def test_the_plotted_bounds_are_fisher_s_and_music_nears_the_stochastic_one():
    names = lesson.run("def peaks", "bound_deg =")
    snrs_db = names["snrs_db"]
    fixed, random = np.transpose([bounds_deg(10 ** (snr_db / 10)) for snr_db in snrs_db])
    assert names["bound_deg"] == pytest.approx(fixed)
    assert names["stochastic_deg"] == pytest.approx(random)
    excess = names["errors_deg"] / random
    assert (abs(excess[snrs_db >= -5] - 1) < 0.12).all() and (excess[snrs_db < -5] > 3).all()


def test_a_beam_scan_finds_coherent_waves_that_are_well_apart():
    *angles, echo = lesson.given(r"waves from {}° and {}°, and \rho = {}")
    R = outer([1, echo] @ al.steering_vector(LINE, np.radians(angles))) + np.eye(8)
    lesson.says("it peaks at {}° and {}°", *highest_deg(al.beam_scan(LINE, R, ANGLES), 2)[::-1])


def test_example_5():
    first, second = al.steering_vector(al.linear_array(4, axis="x"), np.radians([30, -30]))
    R = smoothed(outer(first + second), 2)
    lesson.says(r"\begin{bmatrix}{}&{}&{}\\{}&{}&{}\\{}&{}&{}\end", *R.real.ravel())
    lesson.says("with eigenvalues {}, {} and {}", *np.linalg.eigvalsh(R)[::-1])
    found = highest_deg(al.music(al.linear_array(3, axis="x"), R, 2, ANGLES), 2)
    lesson.says(r"so \theta = \pm{}°", found[1])
    assert rank(forward_backward(outer((first + second)[:3]))) == 1
    assert forward_backward(outer((first + 1j * second)[:3])) == pytest.approx(R)


def test_how_many_coherent_waves_each_average_separates():
    a = al.steering_vector(LINE, np.radians([-40, -5, 20, 50]))
    R = outer([1, 0.8j, -0.7, 0.5 + 0.5j] @ a)
    assert [rank(smoothed(R, blocks)) for blocks in range(1, 8)] == [1, 2, 3, 4, 4, 3, 2]
    assert rank(forward_backward(R)) == 2
    centred = a[:2] * np.exp(-3.5j * np.pi * np.sin(np.radians([[-40], [-5]])))
    ranks = [rank(forward_backward(outer([1, echo] @ centred))) for echo in (0.6, -0.6, 0.6j)]
    assert ranks == [1, 1, 2]


def test_the_close_echo():
    names = lesson.run("def peaks", "repaired =")
    found = names["theta"][names["peaks"](names["repaired"], 2)]
    lesson.says("an echo only {}° from the wave", np.ptp(found) / deg)
    lesson.says("they are {}° apart at the centre", 3.5 * 180 * np.ptp(np.sin(found)))
    alone = al.music(LINE, forward_backward(names["R"]), 2, ANGLES)
    assert highest_deg(alone, 2) == pytest.approx(found / deg)


def upwards(east, north):
    return np.stack([east, north, np.sqrt(1 - np.square(east) - np.square(north))], axis=-1)


def test_the_recipe_as_printed_finds_the_sources_of_a_simulated_recording(tmp_path, monkeypatch):
    rng = np.random.default_rng(7)
    pqr = rng.uniform(-40, 40, (96, 3)) * [1, 1, 0]
    turn = np.array([[0.8, -0.6, 0], [0.6, 0.8, 0], [0, 0, 1]])
    used = np.ravel([(even, even + 49) for even in range(0, 48, 2)])
    sources = np.array([[0.7, -0.4], [-0.2, 0.1], [-0.5, 0.62]])
    leads = (turn @ pqr[used].T).T @ upwards(*sources.T).T / (299_792_458 / 68_359_375)
    a = np.exp(2j * np.pi * leads)
    R = np.kron(a * [0.02, 0.05, 0.03] @ a.conj().T + np.eye(48), np.eye(2))
    table = gaussian(rng, 512, 96)
    R *= table[350].conj()[:, None] * table[350]
    R[92:94] = R[:, 92:94] = 0
    monkeypatch.chdir(tmp_path)
    R.tofile("20170621_072634_sb350_xst.dat")
    header = b"HeaderStart\nCalTableHeader.Observation.Station = RS509\nHeaderStop\n"
    (tmp_path / "CalTable-509-LBA_SPARSE_EVEN-10_90.dat").write_bytes(header + table.tobytes())
    database = SimpleNamespace(antenna_pqr=lambda _: pqr, pqr_to_localnorth=lambda _: turn)
    module = SimpleNamespace(LofarAntennaDatabase=lambda: database)
    monkeypatch.setitem(sys.modules, "lofarantpos.db", module)

    names = lesson.run("def peaks", "def sky_map")
    (text,) = (cell.source for cell in lesson.cells if "lofarantpos.db" in cell.source)
    exec(re.search(r"```python\n(.*?)```", text, re.S)[1], names)
    capon = names["sky_map"](
        *tmp_path.glob("*xst.dat"), table[350], names["metres"][used], al.capon
    )
    for found in (names["found"], names["peaks"](capon, 3)):
        assert np.c_[names["east"][found], names["north"][found]] == pytest.approx(sources)
    lesson.says("which is about {} MHz", 68.359375)


def test_the_lesson_s_simulated_sources_are_found_only_with_the_gains():
    names = lesson.run("def peaks", "def sky_map", "import tempfile")
    expected = names["sources"][names["sources"][:, 1].argsort()]
    for name in ("sky", "raw"):
        found = names["peaks"](names[name], 3)
        misses = np.c_[names["east"][found], names["north"][found]] - expected
        assert (abs(misses).max() < 0.011) == (name == "sky")


def test_the_quoted_peaks_are_where_the_three_objects_stood():
    """From the station's place, the time and the objects' coordinates of date, in degrees."""
    day, year, *time = lesson.given("on {} June {}, at {}:{}:{} UTC")
    days = (datetime(year, 6, day, *time) - datetime(2000, 1, 1, 12)).total_seconds() / 86400
    latitude, sidereal = 53.409 * deg, 280.46062 + 360.98564737 * days + 6.785
    peaks = [
        (lesson.given("supernova | ({}, {})"), 351.05, 58.91),
        (lesson.given("radio galaxy | ({}, {})"), 300.02, 40.78),
        (lesson.given("in the east | ({}, {})"), 90.13, 23.43),  # three hours after the solstice
    ]
    for peak, right_ascension, declination in peaks:
        hour, declination = (sidereal - right_ascension) * deg, declination * deg
        east = -np.cos(declination) * np.sin(hour)
        north = np.cos(latitude) * np.sin(declination)
        north -= np.sin(latitude) * np.cos(declination) * np.cos(hour)
        miss = np.arccos(upwards(*peak) @ upwards(east, north)) / deg
        assert miss < lesson.given("peaks lie within {}°")


@pytest.mark.parametrize(
    "elements, snapshots, angles_deg",
    [(6, 100, [0, 19, -19, 42, -42]), (8, 50, [-49, 30, -30, 14, -14, 0]), (4, 20, [0, 30, -30])],
)
def test_strong_sources_are_counted_unless_the_factor_is_too_large(elements, snapshots, angles_deg):
    a = al.steering_vector(al.linear_array(elements, axis="x"), np.radians(angles_deg)).T
    rng, sources = np.random.default_rng(0), len(angles_deg)
    x = 10 * a @ gaussian(rng, 50, sources, snapshots) + gaussian(rng, 50, elements, snapshots)
    values = np.linalg.eigvalsh(x @ x.conj().swapaxes(1, 2) / snapshots)
    right = np.mean([counted(v, snapshots) == sources for v in values])
    assert right == (limit(elements, snapshots) < elements - sources + 1)


def test_slopes_of_unequal_snapshots_reach_the_bound_only_if_weighted_by_power():
    places, snr = np.arange(8) - 3.5, np.tile([10.0, 190.0], 25)
    x = np.sqrt(snr)[:, None] + gaussian(np.random.default_rng(0), 2000, len(snr), len(places))
    slopes = np.angle(x) @ places / (places @ places)
    bound = 1 / (2 * len(snr) * snr.mean() * (places @ places))
    assert np.var(np.average(slopes, axis=1, weights=snr)) == pytest.approx(bound, rel=0.1)
    assert np.var(slopes.mean(axis=1)) > 4 * bound
