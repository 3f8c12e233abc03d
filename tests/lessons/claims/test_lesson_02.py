"""Lesson 2's numbers and general claims, from sums over pieces of current and from NEC-2."""

import re

import numpy as np
import pytest
from lesson_text import Lesson, reading
from numerics.nec import NEC, needs_nec, report, solved
from scipy import constants, special

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("02")
ZETA = constants.mu_0 * constants.c
MIDPOINTS = (np.arange(200) + 0.5) / 200
THETA = np.pi * MIDPOINTS


def dipole(length):
    """The places and moments of the pieces of a dipole with 1 A at its feed, in wavelengths."""
    z = length * (MIDPOINTS - 0.5)
    current = np.sin(2 * np.pi * (length / 2 - abs(z))) / np.sin(np.pi * length)
    return np.outer(z, [0, 0, 1]), np.outer(current * length / len(z), [0, 0, 1])


def loop(radius):
    phi = 2 * np.pi * MIDPOINTS
    places = radius * al.direction(np.pi / 2, phi)
    return places, np.cross([0, 0, 2 * np.pi / len(phi)], places)


def height(wire, theta):
    """The effective height in Cartesian components, in the xz-plane."""
    places, moments = wire
    towards = al.direction(np.atleast_1d(theta))
    vector = np.exp(2j * np.pi * towards @ places.T) @ moments
    return towards * np.sum(towards * vector, axis=1, keepdims=True) - vector


def resistance(wire):
    field = ZETA * np.linalg.norm(height(wire, THETA), axis=1) / 2
    return 2 * 2 * np.pi**2 * np.mean(field**2 / (2 * ZETA) * np.sin(THETA))


def directivity(element):
    return al.directivity(al.linear_array(1, element=element))


def ohms_per_metre(hertz, radius, sigma):
    """Of a round wire, from the exact current across it."""
    k = np.sqrt(-2j * np.pi * hertz * constants.mu_0 * sigma)
    ratio = special.jve(0, k * radius) / special.jve(1, k * radius)
    return (k * ratio / (2 * np.pi * radius * sigma)).real


def copper():
    megahertz, length, millimetres, sigma = lesson.given(
        r"gain at {} MHz, for \ell = {} m, b = {} mm and \sigma = {} S/m"
    )
    return 1e6 * megahertz, length, millimetres / 1000, sigma


def nec_figure(text, name):
    return float(re.search(rf"{name}\s*=\s*(\S+)", text)[1])


def test_the_tolerated_phase_error():
    edge = np.hypot(2 * 100**2, 50) - 2 * 100**2
    lesson.says(r"\pi/8, or {}°", 360 * edge)


def test_at_the_far_field_distance_the_peak_is_right_and_the_null_is_not():
    explorer = explore.FarField()
    peak, null = reading(explorer, "Level at", "r = 2D²/λ"), reading(explorer, "Level in")
    lesson.says("only {} dB low, but the first null is filled to {} dB", -peak, null, within=0.005)
    lesson.says("first null by {} dB", null - reading(explorer, "Level in", "r = 20D²/λ"))


def test_very_low_sidelobes_need_several_times_the_distance():
    array = al.linear_array(21, weights=al.chebyshev(21, 50))
    lobes = al.beam_metrics(array).sidelobes
    first = al.direction(lobes[abs(lobes - np.pi / 2).argmin()])

    def level(r):
        return al.field_db(r * al.near_field(array, r * first) / array.weights.sum())

    assert level(200) > -40 and level(1000) < -49


def test_each_condition_decides_for_some_antenna():
    (table,) = (cell for cell in lesson.cells if "the three distances" in cell.source)
    rows = [row.split("|")[3:6] for row in table.outputs[0].data["text/plain"].splitlines()[2:]]
    distances = np.array(rows, float)
    assert set(distances.argmax(axis=1)) == {0, 1, 2}
    lesson.says("still {} times too close", distances[-1, 1] / distances[-1, 0])


def test_example_1():
    size, gigahertz = lesson.given("A dish {} m across works at {} GHz")
    wavelength = al.wavelength(1e9 * gigahertz)
    lesson.says(r"\lambda = {} m, so (2.2) gives 2\times25^2/{} =", wavelength, wavelength)
    lesson.says("= {} m. 2. At", 2 * size**2 / wavelength, within=5)
    extra = np.hypot(1000, size / 2) - 1000
    lesson.says(
        r"/8000 = {} m. … 360°\times{}/{} = {}°", extra, extra, wavelength, 360 * extra / wavelength
    )


def test_the_patterns_of_the_dipoles():
    widths = [
        al.beam_metrics(al.linear_array(1, element=element)).hpbw / deg
        for element in (al.ShortDipole(), al.Dipole(0.5))
    ]
    lesson.says("falls only from {}° to {}°", *widths)
    nulls = al.beam_metrics(al.linear_array(1, element=al.Dipole(1.5))).nulls / deg
    lesson.says(r"nulls at \theta = {}° and {}°", *nulls[(nulls > 1) & (nulls < 179)])
    assert height(dipole(0.001), np.pi / 2)[0] == pytest.approx([0, 0, -0.0005], abs=1e-8)


def test_example_2():
    megahertz, amperes = lesson.given("dipole for {} MHz carries {} A")
    kilometres, theta_deg = lesson.given(r"field {} km away, at \theta = {}°")
    wavelength, theta = 300 / megahertz, theta_deg * deg
    h, peak = wavelength * np.linalg.norm(height(dipole(0.5), [theta, np.pi / 2]), axis=1)
    lesson.says(r"D_\mathrm{a} = {} m, so", wavelength / 2)
    lesson.says(
        r"90°\times{})}{{}} = {}\text{ m}\times{} = {} m",
        *(np.cos(theta), np.sin(theta), peak, h / peak, h),
    )
    omega = 2 * np.pi * constants.c / wavelength
    field = omega * constants.mu_0 * amperes * h / (4 * np.pi * 1000 * kilometres)
    lesson.says(
        r"\dfrac{{}\times3\times{}}{2\times3\times2000} = {} V/m, … = {} mA/m",
        *(ZETA, h, field, 1000 * field / ZETA),
    )
    lesson.says(r"= {}\,\Omega\times I_0/r", field * peak / h * 1000 * kilometres / amperes)
    lesson.says(r"\zeta = {} Ω the intrinsic", ZETA)


def test_the_directivities():
    half = directivity(al.Dipole(0.5))
    lesson.says(
        r"\theta is {}, found numerically. So D = 2/{} = {}, or {} dBi",
        *(2 / half, 2 / half, half, al.power_db(half)),
    )
    intensity = np.linalg.norm(height(dipole(0.5), THETA), axis=1) ** 2
    lesson.says("dipole gives {}, a plausible", intensity.max() / intensity.mean())
    lesson.says("1/3, so D = {}.", directivity(al.CosineElement(2)))


def test_the_radiation_resistances():
    short, half = directivity(al.ShortDipole()), directivity(al.Dipole(0.5))
    point = resistance((np.zeros((1, 3)), np.array([[0, 0, 1]])))
    triangle = resistance(dipole(0.001)) / 0.001**2
    induced = al.impedance_matrix(al.linear_array(1, element=al.Dipole(0.5)))[0, 0].real
    lesson.says(r"| \ell | {} | {}\ \Omega", short, point)
    lesson.says(r"| \ell/2 | {} | {}\ \Omega", short, triangle)
    lesson.says(r"| {} | {}/({}\pi) = {}\ \Omega", half, ZETA, half, induced)
    lesson.says(r"Short dipole: … D = {}, R_\text{rad} = {}\ \Omega", short, triangle)
    lesson.says(r"Half-wave dipole: … D = {}, R_\text{rad} = {}\ \Omega", half, induced)


@pytest.mark.parametrize("length", [0.1, 0.5, 0.75, 1.25, 1.5])
def test_the_resistance_follows_from_the_directivity_wherever_the_peak_is(length):
    peak = np.linalg.norm(height(dipole(length), THETA), axis=1).max()
    by_formula = np.pi * ZETA * peak**2 / directivity(al.Dipole(length))
    assert by_formula == pytest.approx(resistance(dipole(length)), rel=2e-3)


@needs_nec
def test_a_real_wire_has_more_resistance_and_a_finite_one_at_a_whole_wavelength():
    def impedance(length):
        return 1 / solved([[0, 0, 0]], [[0, 0, length]], [1]).currents[0]

    lesson.says("current, finds {} Ω for a wire radius of 10^{-4}", impedance(0.5).real)
    assert abs(impedance(1.0)) < 10_000


def test_gain_in_decibels():
    level, percent = lesson.given("directivity of {} dBi at an efficiency of {}%")
    lesson.says("is a gain of {} dBi", al.power_db(10 ** (level / 10) * percent / 100))


def test_the_mean_squares_of_the_currents():
    for length, share in ((0.5, 1 / 2), (0.001, 1 / 3)):
        current = dipole(length)[1][:, 2] * len(MIDPOINTS) / length
        assert np.mean(current**2) == pytest.approx(share, rel=1e-4)


def test_example_4():
    hertz, length, radius, sigma = copper()
    per_metre, wavelength = ohms_per_metre(hertz, radius, sigma), 3e8 / hertz
    surface = 2 * np.pi * ohms_per_metre(hertz, 1, sigma)
    lesson.says("only {} µm", 1e6 / (sigma * surface))
    lesson.says(r"= {} mΩ, and … = {} Ω/m", 1000 * surface, per_metre)
    # The example takes the current as a triangle, which is the limit of a very short wire.
    radiation = resistance(dipole(0.001)) * (length / wavelength / 0.001) ** 2
    loss = per_metre * length * np.mean(MIDPOINTS**2)
    efficiency = radiation / (radiation + loss)
    gain = efficiency * directivity(al.ShortDipole())
    lesson.says(r"197\times{}^2 = {} Ω", length / wavelength, radiation)
    lesson.says(r"R_\text{loss} = {}\times{}/3 = {} Ω", per_metre, length, loss)
    lesson.says(
        r"= {}/{} = {}\%. The gain is {}\times{} = {}, or {} dBi",
        *(radiation, radiation + loss, 100 * efficiency),
        *(efficiency, gain / efficiency, gain, al.power_db(gain)),
    )


@needs_nec
def test_nec_agrees_with_the_short_dipoles_efficiency():
    hertz, length, radius, sigma = copper()
    wavelength = al.wavelength(hertz)
    load = f"LD 5 1 0 0 {sigma * wavelength}"  # Scaled to a wavelength of one metre.
    text = report([[0, 0, 0]], [[0, 0, length / wavelength]], [1], load, radius=radius / wavelength)
    lesson.says(r"= {}\%. The gain", nec_figure(text, "EFFICIENCY"))


def test_the_small_loop():
    radius, theta = 1e-3, 0.7
    expected = [0, -2j * np.pi**2 * radius**2 * np.sin(theta), 0]
    assert height(loop(radius), theta)[0] == pytest.approx(expected, abs=1e-9)
    intensity = np.linalg.norm(height(loop(radius), THETA), axis=1) ** 2
    found = 2 * intensity.max() / (np.pi * np.mean(intensity * np.sin(THETA)))
    constant = resistance(loop(radius)) / (2 * np.pi * radius) ** 4
    lesson.says("again, and D = {}.", found)
    lesson.says(r"Loop of radius a: … D = {},", found)
    lesson.says(r"= {}\ \Omega\,(\beta a)^4", constant)


def test_example_5():
    hertz, _, wire, sigma = copper()
    radius = lesson.given("of wire: a = {} m")
    beta_a = 2 * np.pi * radius * hertz / 3e8
    radiation = resistance(loop(radius * hertz / 3e8))
    loss = 2 * np.pi * radius * ohms_per_metre(hertz, wire, sigma)
    surface = 2 * np.pi * ohms_per_metre(hertz, 1, sigma)
    lesson.says(r"\beta a = {}, so … \times{}^4 = {} Ω", beta_a, beta_a, radiation)
    lesson.says(r"= {}\text{ mΩ}\times250/2 = {} Ω", 1000 * surface, loss)
    lesson.says(
        r"= {}/{} = {}\%. More", radiation, radiation + loss, 100 * radiation / (radiation + loss)
    )


@needs_nec
def test_the_loop_beside_nec():
    hertz, _, wire, sigma = copper()
    radius, ours = lesson.given("of wire: a = {} m"), lesson.given(r"= 0.120/{} =")
    cards = ["CE", f"GA 1 36 {radius} 0 360 {wire}", "GE 0", f"LD 5 1 0 0 {sigma}"]
    text = NEC["run"]([*cards, f"FR 0 1 0 0 {hertz / 1e6} 0", "EX 0 1 1 0 1 0", "RP 0 1 1 1000"])
    total = (1 / NEC["parsed"](text, 1).currents[0]).real
    lesson.says(
        "efficiency of {}%, and a total resistance {}% higher",
        *(nec_figure(text, "EFFICIENCY"), 100 * (total / ours - 1)),
    )


def test_a_small_antennas_reactive_field_reaches_beyond_the_far_field_distance():
    size = 0.03 / al.wavelength(434e6)  # The car key.
    explorer = explore.DipoleFields(beta_r=10 * 2 * np.pi * 2 * size**2)
    assert reading(explorer, "Phase of E") < -80


def test_the_explorers_distances():
    explorer = explore.FarField()
    boundary = reading(explorer, "2D²/λ")
    lesson.says(r"too close, at {}\lambda", boundary * reading(explorer, "r relative"))
    distances = [boundary * reading(explorer, "r relative", name) for name in explorer._presets]
    lesson.says(r"are at {}\lambda, {}\lambda, {}\lambda and {}\lambda", *distances)
