"""Lesson 1's numbers and general claims, from differences of the potential and not its formulas."""

import numpy as np
import pytest
import sympy as sp
from lesson_text import Lesson, reading
from scipy import constants

import arraylib as al
from arraylib import explore, symbolic
from arraylib.explore.field_lines import field_lines

lesson = Lesson("01")
ZETA = constants.mu_0 * constants.c


def curl(field, step=1e-4):
    def curl_at(point):
        d = np.array([field(point + h) - field(point - h) for h in step * np.eye(3)]) / (2 * step)
        return np.array([d[1, 2] - d[2, 1], d[2, 0] - d[0, 2], d[0, 1] - d[1, 0]])

    return curl_at


def fields(point, beta=1.0):
    """The Cartesian E and H of a point dipole of 1 A m along z."""

    def potential(at):
        r = np.linalg.norm(at)
        return np.array([0, 0, np.exp(-1j * beta * r) / (4 * np.pi * r)])

    point = np.array(point, float)
    return ZETA / (1j * beta) * curl(curl(potential))(point), curl(potential)(point)


def wave_impedance(beta_r):
    e, h = fields([beta_r, 0, 0])
    return -e[2] / h[1]


def power(radius, beta):
    total = 0
    for u, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        outward = al.direction(np.arccos(u))
        e, h = fields(radius * outward, beta)
        total += weight * np.cross(e, h.conj()).real @ outward / 2
    return 2 * np.pi * radius**2 * total


def axis_over_side_db(beta_r):
    axis, side = (np.linalg.norm(fields(at)[0]) for at in ([0, 0, beta_r], [beta_r, 0, 0]))
    return al.field_db(axis / side)


def test_the_intrinsic_impedance():
    lesson.says("impedance, {} Ω in free space", wave_impedance(500).real)


def test_a_change_of_gauge_adds_the_helmholtz_operator_to_the_bracket():
    symbolic.derive(
        """
        beta := omega*sqrt(mu*epsilon)
        div(grad(chi)) + j*omega*mu*epsilon*(-j*omega*chi) = laplacian(chi) + beta**2*chi
        """,
        chi="scalar field",
    )


def test_the_answers_to_the_turns():
    r, beta, theta = symbolic.r, symbolic.beta, symbolic.theta
    guess = sp.exp(-sp.I * beta * r) / r**2
    found = sp.Poly(sp.expand(symbolic.laplacian(guess) / guess), 1 / r)
    first, second = found.nth(1) / (sp.I * beta), found.nth(2)
    lesson.says(r"-\beta^2 + {}j\beta/r + {}/r^2", float(first), float(second))
    steady = symbolic.curl(symbolic.to_spherical([0, 0, 1 / r]))
    assert list(steady) == [0, 0, sp.sin(theta) / r**2]


def test_a_short_wire_is_nearly_a_point():
    length = lesson.given(r"along a wire {}\lambda long")
    distance, angle_deg = lesson.given(r"seen from {}\lambda away at {}°")
    wire = al.Array(np.outer((np.arange(500) - 249.5) * length / 500, [0, 0, 1]))
    exact = abs(al.near_field(wire, distance * al.direction(angle_deg * al.deg))) / 500
    lesson.says("only {}% too high", 100 * (1 / (distance * exact) - 1))


def test_near_is_measured_in_wavelengths():
    for_router = 6 * np.pi / al.wavelength(1e9 * lesson.given("from a {} GHz router"))
    lesson.says(r"router, \beta r is {}.", for_router)
    for_source = 6 * np.pi / al.wavelength(1e6 * lesson.given("small source at {} MHz"))
    lesson.says("MHz it is {}.", for_source)


def test_lines_grow_until_90_degrees_and_then_the_innermost_returns_and_the_others_leave():
    def count(time_deg):
        lines = [x for x in field_lines(time_deg * al.deg, 1) if x[-1].real < 0.8]
        return len(lines), sum(line[0].imag > 0 for line in lines)

    assert [count(t) for t in (0, 45, 90, 135, 180)] == [(0, 0), (3, 3), (4, 4), (3, 3), (3, 0)]
    lesson.says(r"The wire here is \lambda/{} long", 0.5 / field_lines(np.pi / 2, 1)[0][0].imag)


def test_close_in_the_field_is_stronger_on_the_axis():
    lesson.says("B, by {} dB", axis_over_side_db(1))
    lesson.says("B, by {} dB", reading(explore.DipoleFields(beta_r=1), "|E|"))
    lesson.says(r"\rvert = {} for E_r", 10 ** (axis_over_side_db(1) / 20))
    lesson.says("axis is {} dB stronger", axis_over_side_db(0.05))
    explorer = explore.DipoleFields()
    lesson.says("axis is {} dB stronger", reading(explorer, "|E|", "Near"), within=0.15)
    lesson.says("already {} dB weaker", -axis_over_side_db(2 * np.pi))


def test_the_wave_impedance_is_capacitive_close_in_and_settles_by_a_wavelength():
    assert np.angle(wave_impedance(0.1), deg=True) == pytest.approx(-90, abs=0.1)
    lesson.says(r"only {}% below \zeta", 100 * (1 - abs(wave_impedance(2 * np.pi)) / ZETA))
    assert all(abs(np.angle(wave_impedance(x), deg=True)) < 0.3 for x in (2 * np.pi, 10, 50))


@pytest.mark.parametrize("radius", [0.1, 0.3, 1, 20])
def test_the_same_power_crosses_every_sphere(radius):
    resistance = 2 * power(radius, 2 * np.pi)
    lesson.says(r"= {}\ \Omega\left(\frac\ell\lambda", resistance)
    lesson.says(r"R_\text{rad} = {}\ \Omega\,(\ell", resistance)


def test_example_1():
    wavelength = lesson.given(r"\lambda = {} m, so")
    centimetres, megahertz = lesson.given("a {} cm wire at {} MHz")
    assert wavelength == pytest.approx(al.wavelength(1e6 * megahertz), rel=1e-3)
    length, beta = centimetres / 100, 2 * np.pi / wavelength
    watts = length**2 * power(7, beta)
    lesson.says(
        r"\beta = {} rad/m. … \times{}^2 = {} Ω and P = {} W",
        *(beta, length / wavelength, 2 * watts, watts),
    )
    far = 1000 * length * np.linalg.norm(fields([1000, 0, 0], beta)[0])
    lesson.says(r"\dfrac{{}\times{}\times{}}{4\pi\times1000} = {} mV/m", beta, ZETA, length, far)
    near = wave_impedance(1)
    lesson.says(r"1/\beta = {} m, … = {} - j{} Ω", 1 / beta, near.real, -near.imag)


def test_the_innermost_terms_are_the_field_of_two_charges():
    beta, point = 1e-3, np.array([0.6, 0, 0.8])
    charge, half = 1 / (1j * beta * constants.c) / 1e-3, np.array([0, 0, 5e-4])
    coulomb = sum(s * (point - s * half) / np.linalg.norm(point - s * half) ** 3 for s in (1, -1))
    expected = charge * coulomb / (4 * np.pi * constants.epsilon_0)
    assert fields(point, beta)[0] == pytest.approx(expected, rel=1e-4)


def test_the_radial_field_is_that_of_the_delayed_charges_and_what_arrives_in_the_delay():
    beta, r = 1.0, 0.7
    omega, delay = beta * constants.c, r / constants.c
    current = np.exp(-1j * omega * delay)
    moment = current / (1j * omega) + current * delay
    expected = 2 * moment / (4 * np.pi * constants.epsilon_0 * r**3)
    assert fields([0, 0, r], beta)[0][2] == pytest.approx(expected, rel=1e-4)
