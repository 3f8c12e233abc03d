"""Lesson 11's numbers and general claims, from currents, and from ellipses traced in time."""

import numpy as np
import pytest
from lesson_text import Lesson, reading
from scipy.constants import c, mu_0
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("11")


def about_y(*angles_deg):
    return Rotation.from_rotvec(np.outer(angles_deg, [0, 1, 0]), degrees=True)


def traced(f_theta, f_phi):
    """The ellipse's half-axes, and whether the field rotates from θ towards φ."""
    cycle = np.exp(1j * np.linspace(0, 2 * np.pi, 20001))
    tip = (f_theta * cycle).real + 1j * (f_phi * cycle).real
    return abs(tip).max(), abs(tip).min(), (tip[1] / tip[0]).imag > 0


def turnstile(theta_deg, phi_deg=0, x_weight=1):
    wires = (al.ShortDipole("x"), al.ShortDipole("y"))
    pair = al.Array(np.zeros((2, 3)), [x_weight, -1j], wires)
    return traced(*al.far_field(pair, theta_deg * deg, phi_deg * deg))


def test_example_1_and_its_field_from_the_potential_of_the_tilted_current():
    chi = lesson.given(r"rotated about y by \chi = {}°")
    tilted = al.Array([[0, 0, 0]], element=al.ShortDipole(), rotations=about_y(chi))
    pattern = al.far_field(tilted, np.pi / 2, 0)[0].real
    lesson.says(r"so F_\theta = {}. We … is {}° from the wire", pattern, 90 - chi)
    lesson.says(r"\sin50° = {}", pattern)
    length, current, wavelength, distance = lesson.given(
        r"be {} m long, with {} A at its feed and \lambda = {} m. What is the field {} m away"
    )
    wire, along = al.direction(chi * deg, 0), np.linspace(-length / 2, length / 2, 201)
    amperes = current * (1 - abs(2 * along / length))
    potential = mu_0 * np.trapezoid(amperes, along) * wire / (4 * np.pi * distance)
    field = 2 * np.pi * c / wavelength * potential[2]  # ω times the transverse part
    lesson.says(
        r"\frac{{}\times{}}{2\times{}\times{}}\times{}\times{} = {}\text{ V/m}",
        *(mu_0 * c, current, wavelength, distance, length / 2, pattern, field),
    )


def test_a_dipole_has_a_null_on_its_own_axis_and_changes_sign_upside_down():
    upright, upside_down = (
        al.Array([[0, 0, 0]], element=al.ShortDipole(), rotations=about_y(angle))
        for angle in (0, 180)
    )
    assert al.power_pattern(upright, 0) == pytest.approx(0)
    assert al.far_field(upside_down, 1, 2)[0] == pytest.approx(-al.far_field(upright, 1, 2)[0])


def test_example_2():
    tilt, theta = lesson.given(r"tilted outward by {}°. … at \theta = {}°")
    places, patch = [[0.25, 0, 0], [-0.25, 0, 0]], al.CosineElement(2)
    near, far = (
        al.far_field(al.Array(places, weights, patch, about_y(tilt, -tilt)), theta * deg)[0]
        for weights in ([1, 0], [0, 1])
    )
    total = near + far
    lesson.says(
        r"F_\theta = {}e^{j{}°} + {}e^{-j45°} = {} + j{}, so |\mathbf F| = {}",
        *(abs(near), np.angle(near, deg=True), abs(far), total.real, total.imag, abs(total)),
    )
    flat = al.power_pattern(al.Array(places, element=patch), theta * deg)
    lesson.says(r"\times2\cos45° = {}", np.sqrt(flat))


def test_the_arc_beside_the_flat_row():
    bending = explore.Bending()
    loss = reading(bending, "Product's error", "Half circle")
    exponent = lesson.given(r"power pattern \cos^{{}}\gamma, are bent")
    assert bending.array.element == al.CosineElement(exponent)
    mean = np.sqrt(al.power_pattern(bending.array, 0)) / 12
    lesson.says(r"twelve fields, \cos^{{}}\gamma, is {}", exponent / 2, mean)
    lesson.says("B. {} dB weaker", loss)
    tilts = np.arcsin(bending.array.rotations[:, 0, 2]) / deg
    lesson.says("are {}° apart, from {}° to {}°", tilts[1] - tilts[0], tilts[0], tilts[-1])
    chord = np.linalg.norm(bending.array.positions[-1] - bending.array.positions[0])
    lesson.says(r"whose radius is {}\lambda", chord / 2 / np.sin(tilts[-1] * deg))
    assert lesson.given("C. {} dB weaker") > 2 * loss
    levels, directivities = [], []
    for bend in (0, 180):
        bending.set(bend_deg=bend, scan_deg=75)
        levels.append(al.power_db(al.power_pattern(bending.array, 75 * deg) / 12**2))
        directivities.append(al.power_db(al.directivity(bending.array, 75 * deg)))
    flat, arc = levels
    lesson.says("loses only {} dB at … flat row loses {} dB", -arc - loss, -flat)
    lesson.says("started {} dB lower, so its advantage is just {} dB", loss, arc - flat)
    lesson.says("radiates nearly {} dB more", arc - flat - np.diff(directivities)[0])
    assert directivities[1] < directivities[0]
    bending.set(bend_deg=0, scan_deg=0)
    lesson.says("Its {} dB is the flat", al.power_db(al.power_pattern(bending.array, 0) / 12**2))


def test_the_directivity_of_a_circular_array_between_two_elements():
    count, radius, limit = lesson.given(r"has {} patches on a radius of {}\lambda. … within {}°")
    ring = al.ring_array(count, radius=radius, element=al.CosineElement(1.4))
    fed, dbi = set(), []
    for azimuth in np.radians([*np.arange(0, 7.6, 0.5), 4.99, 135]):
        active = ring.rotations[:, :, 2] @ al.direction(np.pi / 2, azimuth) > np.cos(limit * deg)
        beam = al.steer(ring.replace(weights=1.0 * active), np.pi / 2, azimuth)
        fed.add(active.sum())
        dbi.append(al.power_db(al.directivity(beam, np.pi / 2, azimuth)))
    assert fed == {8, 9} and dbi[-1] == pytest.approx(dbi[0], abs=1e-4)
    lesson.says("directivity varies by only {} dB", np.ptp(dbi))


def test_the_axial_ratio_and_the_sense_for_any_phase_difference():
    for p, q, delta in np.random.default_rng(11).uniform([0.1, 0.1, -3], [2, 2, 3], (20, 3)):
        long, short, is_right = traced(p, q * np.exp(1j * delta))
        right, left = np.sqrt(p**2 + q**2 + np.array([-2, 2]) * p * q * np.sin(delta)) / 2
        assert [long, short] == pytest.approx([right + left, abs(right - left)], abs=1e-4)
        assert is_right == (np.sin(delta) < 0) == (right > left)


def test_example_3_and_the_turn():
    q, delta = lesson.given(r"F_\phi = {}e^{-j{}°}")
    long, short, is_right = traced(1, q * np.exp(-1j * delta * deg))
    right, left = long + short, long - short
    assert is_right
    lesson.says(r"q^2 = {}, and 2pq\sin\delta = {}", long**2 + short**2, -2 * long * short)
    lesson.says(r"\sqrt{{}} = {}, and 2|F_L| = \sqrt{{}} = {}", right**2, right, left**2, left)
    ratio = long / short
    lesson.says("{AR} = {}/{} = {}, or {} dB", 2 * long, 2 * short, ratio, al.field_db(ratio))
    lesson.says("would have suggested {}", 1 / q)
    lesson.says(r"\log_{10}({}/{}) = {} dB", left, right, al.field_db(left / right))
    long, short, _ = traced(1, np.exp(1j * (lesson.given("miss -90° by {}°") - 90) * deg))
    ratio = long / short
    lesson.says("It is {} dB, or a ratio of {}", al.field_db(ratio), ratio)
    lesson.says("an amplitude error of {}%", 100 * (ratio - 1))


def test_the_turnstile():
    for theta, phi in ((0, 0), (20, 70), (80, 200), (130, 10), (180, 0)):
        long, short, is_right = turnstile(theta, phi)
        assert short / long == pytest.approx(abs(np.cos(theta * deg)), abs=1e-5)
        assert is_right == (theta < 90)
    theta = lesson.given(r"satellite at \theta = {}°")
    long, short, _ = turnstile(theta)
    lesson.says(r"1/\cos45° = {}, or {} dB", long / short, al.field_db(long / short))
    lesson.says("feed it {} times", long / short)
    long, short, _ = turnstile(theta, x_weight=long / short)
    assert long == pytest.approx(short)


def test_the_elements_pull_a_widely_scanned_peak_back_from_the_target():
    angles = np.arange(0, 180, 0.1)

    def peak(bend, scan):
        array = al.steer(
            explore.Bending(bend_deg=bend).array.replace(weights=np.ones(12)), scan * deg
        )
        return angles[al.power_pattern(array, angles * deg).argmax()]

    lesson.says("flat row peaks at {}°, and the arc at {}°", peak(0, 75), peak(180, 75))
    lesson.says("Steered to 120°, the arc peaks at {}°", peak(180, 120))


def test_a_linear_antenna_takes_half_of_a_circular_wave_at_any_rotation():
    wave = np.array([1, -1j]) / np.sqrt(2)
    for angle in (0, 0.4, 2):
        lesson.says("and so loses {} dB", -al.field_db(wave @ [np.cos(angle), np.sin(angle)]))
