"""Answers as students reach them: by hand, by another method, or by a mistake actually made.

They are in answers/. Each is an expression, which may use the names of this file and of its own.
Beside a wrong one stand words from the hint it must earn.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib.symbolic import to_spherical

# Students' own symbols: no assumptions, and their own spellings.
N, psi, beta, d, theta, phi, n, r = sp.symbols("N psi beta d theta phi n r")
lam, ell, I0, u, v, L, z, R = sp.symbols("lamda l I0 u v L z R")
omega, mu, eps, f0, scan, psi1 = sp.symbols("ω μ ε f0 θ_s psi1")
j, pi, deg = sp.I, np.pi, al.deg
line = al.linear_array
X_HAT = to_spherical(sp.Matrix([1, 0, 0]))


def cosd(degrees):
    return np.cos(np.radians(degrees))


def sind(degrees):
    return np.sin(np.radians(degrees))


def db(field):
    return 20 * np.log10(abs(field))


def acosd(*cosines):
    return np.degrees(np.arccos(cosines))


def endfire(spacing, extra=0.0, sign=-1):
    return line(10, spacing, phase_step=sign * (2 * pi * spacing + extra * pi / 10))


def towers(spacing, bearing, sign=-1):
    second = spacing * np.array([cosd(bearing), sind(bearing), 0])
    weights = [1, -np.exp(sign * 2j * pi * spacing)]
    return al.Array([[0, 0, 0], second], weights, al.ShortDipole())


def panel(nx, ny, dx, dy, level=None):
    taper = level and np.outer(al.chebyshev(nx, level), al.chebyshev(ny, level))
    return al.planar_array(nx, ny, dx, dy, weights=taper, element=al.CosineElement())


def crossed(weights, tilt=0):
    turns = Rotation.from_rotvec([[0, 90 + tilt, 0], [-90, 0, 0]], degrees=True)
    return al.Array(np.zeros((2, 3)), weights, al.ShortDipole(), turns)


def sector(edge, taper=1):
    return line(21, weights=np.sinc(sind(edge) * np.arange(-10, 11)) * taper)


def nulled(level, *nulls):
    return al.place_nulls(line(12, weights=al.chebyshev(12, level)), np.radians(nulls))


def street(radius, spacing=0.6, tilt=96, side=1):
    zeros = np.roots(al.taylor(16, 24))
    zeros[side * np.angle(zeros) < -1e-6] *= radius
    return al.steer(line(16, spacing, weights=np.poly(zeros)[::-1]), tilt * deg)


def closed_form_pattern(psi, count, is_singular):
    ratio = np.sin(count * psi / 2) / (count * np.sin(psi / 2))
    return np.where(is_singular(psi), 1, abs(ratio))


def dipole_by_quad(length, weight=np.sin):
    def power(t):
        return ((np.cos(pi * length * np.cos(t)) - np.cos(pi * length)) / np.sin(t)) ** 2

    peak = power(np.radians(np.arange(1, 180))).max()
    return 2 * peak / integrate.quad(lambda t: power(t) * weight(t), 0, pi)[0]


def width_at_minus_3_db(count, spacing):
    def excess(t):
        return db(np.exp(2j * pi * spacing * np.sin(t) * np.arange(count)).mean()) + 3

    return 2 * np.degrees(optimize.brentq(excess, 0, np.arcsin(min(1, 0.9 / count / spacing))))


def nulls_by_least_squares(weights, spacing, thetas):
    rows = np.exp(2j * pi * spacing * np.cos(thetas)[:, None] * np.arange(len(weights)))
    return list(weights - np.linalg.lstsq(rows, rows @ weights)[0])


SHEETS = [runpy.run_path(str(path)) for path in sorted(Path(__file__).parent.glob("answers/*.py"))]
RIGHT = {name: answers for sheets in SHEETS for name, answers in sheets["RIGHT"].items()}
WRONG = {name: answers for sheets in SHEETS for name, answers in sheets["WRONG"].items()}


def value_of(working, grade_id):
    (own,) = (sheets for sheets in SHEETS if grade_id in sheets["RIGHT"] | sheets["WRONG"])
    return eval(working, globals() | own)


@pytest.mark.parametrize("grade_id", RIGHT)
def test_another_right_answer_passes(questions, grade_id):
    for working in RIGHT[grade_id]:
        verdict = questions[grade_id].verdict(value_of(working, grade_id))
        assert verdict.status == "correct", (working, verdict)


@pytest.mark.parametrize("grade_id", WRONG)
def test_a_real_mistake_is_named(questions, grade_id):
    for working, words in WRONG[grade_id]:
        verdict = questions[grade_id].verdict(value_of(working, grade_id))
        assert verdict.status == "wrong" and words in verdict.hint, (working, verdict)


def test_every_design_has_another_solution_and_two_wrong_ones(questions):
    designs = [name for name, question in questions.items() if question.kind == "design"]
    assert [name for name in designs if name not in RIGHT or len(WRONG.get(name, [])) < 2] == []


@pytest.mark.parametrize("weights", [None, np.exp(-0.2j * np.arange(10)) * np.linspace(1, 2, 10)])
def test_a_designs_beamwidth_is_that_of_the_beam_asked_for(questions, weights):
    array = line(10, 1.0, weights=weights)
    theta = np.linspace(84, 96, 12001)
    power = al.power_pattern(array, theta * deg)
    wanted = np.ptp(theta[power >= power.max() / 2])
    table = questions["narrow-beam-design"].verdict(array).table
    (found,) = [row[1] for row in table if "beamwidth" in row[0]]
    assert float(found.removesuffix("°")) == pytest.approx(wanted, abs=0.02)
