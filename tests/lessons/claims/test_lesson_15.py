"""Lesson 15's numbers and general claims, from fields, integrals over the sphere and NEC-2."""

import numpy as np
import pytest
import sympy as sp
from lesson_text import Lesson, read_outs, reading
from numerics import nec
from scipy.optimize import brentq
from scipy.signal import find_peaks

import arraylib as al
from arraylib import deg, explore
from arraylib.fullwave import solved_yagi

lesson = Lesson("15")
FRONT_AND_BACK = "RP 0 1 2 1000 90 0 0 180"


def wires(lengths, places, driven=0):
    """Wires parallel to z at these x, with 1 V on one of them."""
    volts = np.eye(len(places))[driven]
    return al.Array([[x, 0] for x in places], volts, [al.Dipole(length) for length in lengths])


def model_dbi(fed, **options):
    """The gains towards +x and −x."""
    return al.power_db(al.directivity(al.couple(fed, **options), np.pi / 2, [0, np.pi]))


def nec_dbi(lengths, places, driven=0, **options):
    centres, spans = np.outer(places, [1, 0, 0]), np.outer(lengths, [0, 0, 1])
    volts = np.eye(len(places))[driven]
    return nec.solved(centres, spans, volts, FRONT_AND_BACK, **options).gain_dbi


def rod_current(length, distance):
    currents = al.couple(wires([0.5, length], [0, distance])).weights
    return currents[1] / currents[0]


def raised(height, element):
    return al.over_ground(al.Array([[0, 0, height]], element=element))


def elevations_deg(angles):
    return np.sort(90 - angles[angles > -1e-6] / deg)


def corner(s):
    places = s * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    return al.Array(places, [1, -1, 1, -1], al.ShortDipole())


def test_the_images_cancel_the_exact_field_along_the_plane():
    def field(current, offset):
        r = np.linalg.norm(offset)
        along, near = offset * (offset @ current) / r**2, 1 / (2j * np.pi * r)
        parts = current - along + (current - 3 * along) * (near + near**2)
        return parts * np.exp(-2j * np.pi * r) / r

    for current, point in np.random.default_rng(15).normal(size=(10, 2, 3)):
        real = field(current, point)
        image = field(current * [-1, -1, 1], point * [1, 1, -1])
        assert real + image == pytest.approx([0, 0, 2 * real[2]])


def test_lobes_and_nulls_over_ground():
    assert al.power_pattern(raised(0.5, al.Dipole(axis="y")), 0) < 1e-20
    for halves in range(1, 5):
        metrics = al.beam_metrics(raised(halves / 2, al.ShortDipole("y")))
        assert len(elevations_deg(metrics.maxima)) == halves

    def first_null(height):
        nulls = elevations_deg(al.beam_metrics(raised(height, al.ShortDipole())).nulls)
        return nulls[nulls > 1][0]

    height = brentq(lambda h: first_null(h) - 45, 0.3, 0.4, xtol=1e-5)
    lesson.says(r"(4\sin45°) = {}\lambda", height)


def test_the_explorer_over_ground():
    explorer = explore.OverGround()
    assert reading(explorer, "Lowest lobe", "High mast") == round(np.arcsin(1 / 8) / deg, 1)
    assert reading(explorer, "Lowest null") == round(np.arcsin(1 / 4) / deg, 1)
    assert reading(explorer, "Lowest lobe", current="vertical", height=1) == 0
    assert reading(explorer, "Lowest null") == round(np.arcsin(1 / 4) / deg, 1)


def mast():
    mhz, lobe_deg = lesson.given("dipole for {} MHz must send its lowest lobe {}° up")
    heights = np.linspace(0.5, 1.5, 10001)
    fields = abs(1 - np.exp(-4j * np.pi * heights * np.sin(lobe_deg * deg)))
    return heights[fields.argmax()], al.wavelength(mhz * 1e6)


def test_example_1():
    height, wavelength = mast()
    lesson.says(r"(4\sin15°) = {} m", height * wavelength)
    array = raised(height, al.Dipole(axis="y"))
    nulls = elevations_deg(al.beam_metrics(array).nulls)
    null = nulls[nulls > 1][0]
    lesson.says(r"2\sin15° = {}: a null at {}°", np.sin(null * deg), null)
    lesson.says("Each has a gain of {} dBi", al.power_db(al.directivity(array)))


@nec.needs_nec
def test_the_mast_beside_nec():
    height, _ = mast()
    cut = "RP 0 900 1 1000 0 0 0.1 0"
    solution = nec.solved([[0, 0, height]], [[0, 0.5, 0]], [1], cut, ground=True)
    lesson.says("ground, finds {} dBi", solution.gain_dbi.max())
    lesson.says("a null at {}°", 90 - solution.theta_deg[100 + solution.gain_dbi[100:800].argmin()])
    array = raised(height, al.Dipole(axis="y"))
    ours = al.power_db(al.directivity(array, solution.theta_deg * deg, 0))
    assert abs(ours - solution.gain_dbi)[ours > -20].max() < 0.05


def test_example_2_and_a_thinner_panel():
    alone = al.directivity(al.Array([[0, 0]], element=al.Dipole()))
    own, mutual = al.impedance_matrix(wires([0.5, 0.5], [0, 0.5]))[0].real
    lesson.says("G_0 = {} and R_{00} = {} Ω. At … R_{01} = {} Ω", alone, own, mutual)
    lesson.says("R_{00} - R_{01} = {} Ω", own - mutual, within=0.1)
    gain = al.directivity(raised(0.25, al.Dipole(axis="y")), 0, 0)
    lesson.says(
        r"G = {}\times4\times{}/{} = {}, or {} dBi",
        *(alone, own, own - mutual, gain, al.power_db(gain)),
    )
    height = lesson.given(r"At h = {}\lambda, R_{01}")
    own, mutual = al.impedance_matrix(wires([0.5, 0.5], [0, 2 * height]))[0].real
    lesson.says("R_{01} is {} Ω, so only {} Ω", mutual, own - mutual)
    assert al.directivity(raised(height, al.Dipole(axis="y"))) > gain


def test_the_monopole():
    theta = (np.arange(2000) + 0.5) * np.pi / 4000
    intensity = 376.73 / (8 * np.pi**2) * (np.cos(np.pi / 2 * np.cos(theta)) / np.sin(theta)) ** 2
    power = np.pi**2 * np.mean(intensity * np.sin(theta))  # for 1 A, above the plane
    directivity = 4 * np.pi * intensity.max() / power
    lesson.says(
        "has {} Ω, and a directivity of {}, or {} dBi",
        *(2 * power, directivity, al.power_db(directivity)),
    )
    lesson.says(r"\sqrt{2P/R} = {} A", np.sqrt(lesson.given("To radiate {} W") / power))


def test_the_corner_and_its_split_beam():
    diagonal, cosine = (np.pi / 2, np.pi / 4), np.cos(np.pi / 4)
    field = abs(al.array_factor(corner(0.25), *diagonal))
    lesson.says(r"u = v = {}, and the field is 4\sin^2 {}° = {}", cosine, 90 * cosine, field)
    lesson.says("That is {} dBi", al.power_db(4 * al.directivity(corner(0.25), *diagonal)))
    distances = np.arange(0.3, 1, 0.001)
    fields = [abs(al.array_factor(corner(s), *diagonal)) for s in distances]
    lesson.says(r"At s = {}\lambda both", distances[np.argmin(fields)])


def test_sympy_finds_the_corners_products():
    names = lesson.run("q_x, q_y =")
    beta, s, u, v = (names[name] for name in ("beta", "s", "u", "v"))
    assert sp.expand(names["AF"], complex=True) == -4 * sp.sin(beta * s * u) * sp.sin(beta * s * v)
    (turn,) = (cell.source for cell in lesson.cells if "Rotate the dipole" in cell.source)
    change, result = turn.split("```")[1].splitlines()[1:]
    exec(change, names)
    assert eval(result, names) == 4 * sp.I * sp.cos(beta * s * u) * sp.sin(beta * s * v)


def test_the_table_of_rods():
    radius = lesson.given(r"a radius of {}\lambda")
    assert al.impedance_matrix(wires([0.48], [0]), wire_radius=radius) == pytest.approx(
        al.impedance_matrix(wires([0.48], [0]))
    )

    def resonance(radius):
        def reactance(length):
            return al.impedance_matrix(wires([length], [0]), wire_radius=radius)[0, 0].imag

        return brentq(reactance, 0.4, 0.5)

    lesson.says(r"at a length of {}\lambda", resonance(radius))
    assert resonance(10 * radius) < resonance(radius)
    distance = lesson.given(r"Each rod is {}\lambda from")

    def row(length):
        mutual, own = al.impedance_matrix(wires([0.5, length], [0, distance]))[1]
        phases = np.angle([own, mutual, rod_current(length, distance)], deg=True)
        return own.real, abs(own.imag), *phases

    long, short = lesson.given(r"|:--| | {}\lambda | … it leads | | {}\lambda |")
    lesson.says("| {} + j{}, inductive | {}° | {}° | {}°: it leads", *row(long))
    *others, lag = row(short)
    lesson.says("| {} - j{}, capacitive | {}° | {}° | {}°, or {}°", *others, lag + 360, lag)


def test_a_rod_that_leads_is_a_reflector_only_within_half_a_wavelength():
    for length in (0.4, 0.45, 0.48, 0.51, 0.6):
        for distance in (0.05, 0.2, 0.3, 0.45, 0.6, 0.8):
            towards, away = model_dbi(wires([0.5, length], [0, distance]))
            leads = rod_current(length, distance).imag > 0
            assert (away > towards) == (leads == (distance < 0.5))


def test_a_short_rod_is_a_reflector_further_away():
    length, near, far = lesson.given(
        r"A rod of {}\lambda is a director at d = {}\lambda. We move it out to d = {}\lambda"
    )
    mutual, own = np.angle(al.impedance_matrix(wires([0.5, length], [0, far]))[1], deg=True)
    phase = np.angle(rod_current(length, far), deg=True)
    lesson.says("falls to {}°. By … 180° - {}° + {}° = {}°", mutual, -mutual, -own, phase)
    change = brentq(lambda d: np.diff(model_dbi(wires([0.5, length], [0, d])))[0], near, far)
    lesson.says(r"rod of {}\lambda changes its role at d = {}\lambda", length, change)


@nec.needs_nec
def test_nec_confirms_the_change_of_role():
    length = lesson.given(r"Our rod of {}\lambda")
    near, far = lesson.given(r"At {}\lambda from a half-wave dipole … At {}\lambda it finds")
    lesson.says("{} dBi towards the rod and {} dBi away", *nec_dbi([0.5, length], [0, near]))
    lesson.says("{} dBi towards it and {} dBi away", *nec_dbi([0.5, length], [0, far]))


def test_the_explorer_of_one_rod():
    explorer = explore.Parasitic()
    for length, distance, role in (
        (0.51, 0.2, "reflector"),
        (0.45, 0.2, "director"),
        (0.45, 0.4, "reflector"),
    ):
        assert read_outs(explorer, length=length, distance=distance)["It acts as a"] == role
    assert reading(explorer, "Towards", length=0.38, distance=0.2) == 2.9
    assert reading(explorer, "Towards", length=0.45) == 5.0


def test_example_3():
    distance = lesson.given(r"Two half-wave wires are {}\lambda apart")
    fed = wires([0.5, 0.5], [0, distance])
    (own, mutual), pair = al.impedance_matrix(fed)[0], al.couple(fed)
    lesson.says(
        "Z_{11} = {} + j{} Ω and Z_{01} = {} - j{} Ω", own.real, own.imag, mutual.real, -mutual.imag
    )
    # The working by hand starts from the rounded impedances.
    own, mutual = np.round([own, mutual], 1)
    ratio = np.linalg.solve([[1, 0], [mutual, own]], [1, 0])[1]
    size, phase = abs(ratio), np.angle(ratio, deg=True)
    lesson.says(
        "= -{} e^{-j{}°}/({} e^{j{}°})",
        *(abs(mutual), -np.angle(mutual, deg=True), abs(own), np.angle(own, deg=True)),
    )
    lesson.says(") = {} e^{j{}°}. It leads", size, phase)
    towards, away = al.power_pattern(fed.replace(weights=[1, ratio]), np.pi / 2, [0, np.pi])
    path = 360 * distance
    lesson.says(r"{away} = {} + {}\cos{}° = {}", 1 + size**2, 2 * size, phase - path, away)
    lesson.says(r"{towards} = {} + {}\cos{}° = {}", 1 + size**2, 2 * size, phase + path, towards)
    lesson.says("The ratio is {} dB", al.power_db(away / towards))
    feed, gain = own + mutual * ratio, al.directivity(pair)
    assert feed == pytest.approx(1 / pair.weights[0], abs=0.15)
    alone = al.directivity(al.Array([[0, 0]], element=al.Dipole()))
    lesson.says(
        r"Z = {} + j{} Ω, and G = {}\times{}\times{}/{} = {}, or {} dBi",
        *(feed.real, feed.imag, alone, away, own.real, feed.real, gain, al.power_db(gain)),
    )
    lesson.says("has added {} dB", al.power_db(gain / alone))


def test_the_yagi_and_a_fourth_rod():
    step = lesson.given(r"Here are three, {}\lambda apart")
    beyond = step + lesson.given(r"a fourth rod, {}\lambda beyond")
    lengths, places = [0.51, 0.48, 0.44], [-step, 0, step]
    three = model_dbi(wires(lengths, places, 1))[0]
    director = model_dbi(wires([*lengths, 0.44], [*places, beyond], 1))[0]
    reflector = model_dbi(wires([*lengths, 0.51], [*places, -beyond], 1))[0]
    lesson.says("from {} to {} dBi. The reflector leaves it at {} dBi", three, director, reflector)
    lesson.says("The two gains differ by {} dB", solved_yagi().peak_gain_dbi - three)
    phases = np.unwrap(np.angle(solved_yagi().currents))
    assert (np.diff(phases) < 0).all()


@nec.needs_nec
def test_thicker_rods_beside_nec():
    lengths, places = [0.5, 0.48, 0.44, 0.435, 0.43, 0.43], [-0.2, 0, 0.2, 0.45, 0.7, 1.0]
    model = model_dbi(wires(lengths, places, 1), wire_radius=1e-3)
    front, back = nec_dbi(lengths, places, 1, radius=1e-3) - model
    lesson.says("gain that is {} dB below … ratio that is {} dB below", front, front - back)


def test_the_lobe_at_the_zenith():
    def lobes(height):
        array = raised(height, al.Dipole(axis="y"))
        angles = np.linspace(0, 180, 3601)
        found = angles[find_peaks(al.power_pattern(array, (90 - angles) * deg))[0]]
        found = found[found <= 90]
        return found, al.power_db(al.power_pattern(array, (90 - found) * deg))

    (low, top), levels = lobes(lesson.given(r"At h = {}\lambda, the lobe k = 1"))
    lesson.says("is at {}°, and the one at the zenith is only {} dB", low, levels[0] - levels[1])
    assert top == pytest.approx(90, abs=0.01)
    for height in (0.05, 0.2, 0.3, 0.6, 0.9, 1.1):
        has_one = lobes(height)[0][-1] > 89.9
        assert has_one == (int(4 * height) % 2 == 0)


def test_the_yagi_s_front_and_back_by_hand():
    fed = wires([0.51, 0.48, 0.44], [-0.2, 0, 0.2], 1)
    currents = al.couple(fed).weights
    currents = currents / currents[1]
    sizes, phases = abs(currents), np.angle(currents, deg=True)
    lesson.says(
        "current is {}e^{j{}°} times … is {}e^{-j{}°}", sizes[0], phases[0], sizes[2], -phases[2]
    )
    # The working by hand starts from the rounded currents.
    rounded = sizes.round(2) * np.exp(1j * phases.round() * deg)
    front, back = abs(al.array_factor(fed.replace(weights=rounded), np.pi / 2, [0, np.pi]))
    lesson.says(
        "{front} = |1 + {}e^{j{}°} + {}e^{-j{}°}| = {}",
        *(sizes[0], phases[0] - 72, sizes[2], -phases[2] - 72, front),
    )
    lesson.says(
        "{back} = |1 + {}e^{j{}°} + {}e^{-j{}°}| = {}",
        *(sizes[0], phases[0] + 72, sizes[2], 72 - phases[2], back),
    )
    for ratio_db in (al.field_db(front / back), -np.diff(model_dbi(fed))[0]):
        lesson.says("The front is {} dB above the back", ratio_db)
