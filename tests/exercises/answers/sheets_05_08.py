"""Answers to sheets 5 to 8, as text that test_student_workings.py evaluates."""

import numpy as np
from scipy import optimize, signal

import arraylib as al


def chebyshev_line(count, spacing, level):
    return al.linear_array(count, spacing, weights=al.chebyshev(count, level))


def level_for_null_width(count, spacing, width_deg):
    def excess(level):
        return al.beam_metrics(chebyshev_line(count, spacing, level)).fnbw / al.deg - width_deg

    return optimize.brentq(excess, 12, 45, xtol=1e-3)


def spacing_where_the_axis_reaches(count, level):
    def excess(spacing):
        beam, axis = abs(al.array_factor(chebyshev_line(count, spacing, level), [np.pi / 2, 0]))
        return 20 * np.log10(axis / beam) + level - 0.01

    return optimize.brentq(excess, 0.6, 0.99)


def taylor_nulls(level):
    """From the zeros of a long array's polynomial."""
    angles = np.angle(np.roots(signal.windows.taylor(200, 3, level)))
    return np.sort(angles[angles > 0])[:2] * 200 / (2 * np.pi)


def outer_half(weights):
    half = weights[len(weights) // 2 :]
    return half / half[0]


def steered_phase(position, theta_deg, phi_deg):
    weights = al.steer(al.Array([[0, 0, 0], position]), *np.radians([theta_deg, phi_deg])).weights
    return np.angle(weights[1] / weights[0], deg=True)


def scanned(count, spacing, scan_deg):
    return al.steer(al.linear_array(count, spacing, axis="x"), scan_deg * al.deg)


def halfway(nulls):
    """In cos θ, from each null to the next, in degrees."""
    return np.degrees(np.arccos((np.cos(nulls[:-1]) + np.cos(nulls[1:])) / 2))


MAST_NULLS = [x for x in al.beam_metrics(al.linear_array(8, 0.7)).nulls if x > np.pi / 2]
ENDFIRE_NULLS = [x for x in al.beam_metrics(al.steer(al.linear_array(8, 0.35), 0)).nulls if x > 0]

BY_SUBSTITUTION = """
    u = cos(theta)
    Integral(1 + cos(beta*d*(u - 1)), (u, -1, 1))
    2 + (sin(0) - sin(-2*beta*d))/(beta*d)
    2 + sin(2*beta*d)/(beta*d)
"""
ONE_EXPONENTIAL = """
    Integral(exp(j*(1 - pi/a)*delta), (delta, -a, a))/(2*a)
    sin(a - pi)/(a - pi)
    sin(a)/(pi - a)
"""
AT_EACH_LIMIT = """
    (exp(j*(a - pi)) - exp(-j*(a - pi)))/(2*j*(a - pi))
    sin(a)/(pi - a)
"""
WITH_A_LETTER = """
    k = 1 - pi/a
    Integral(exp(j*k*delta), (delta, -a, a))/(2*a)
    (exp(j*k*a) - exp(-j*k*a))/(2*j*k*a)
    sin(a)/(pi - a)
"""

RIGHT = {
    "mast-null-and-sidelobe": [
        "[MAST_NULLS[1] / deg, halfway(MAST_NULLS)[1]]",
        "[110.9, (110.9 + 122.4) / 2]",
    ],
    "endfire-sidelobe-directions": ["halfway(ENDFIRE_NULLS)[:2]", "[83.8, 62.3]"],
    "phased-line-directivity": ["al.directivity(line(4, 0.3, phase_step=-140 * deg), 0)", "7.2"],
    "hansen-woodyard-step": ["-144", "216", "-142.7", "-126 - 2.9 / 10 / deg"],
    "endfire-pair-chain": ["BY_SUBSTITUTION"],
    "scanned-beamwidth": ["al.beam_metrics(scanned(24, 0.54, 50)).hpbw / deg", "6.1"],
    "curved-array-weight": ["steered_phase([0.6, 0.35, 0.2], 25, 20)", "191"],
    "terminal-squint": [
        "al.beam_metrics(al.at_frequency(scanned(40, 0.5, 50), 12.3 / 12)).peak / deg - 50",
        "-1.7",
    ],
    "quantisation-lobe-chain": ["WITH_A_LETTER", "ONE_EXPONENTIAL", "AT_EACH_LIMIT"],
    "tapered-pair-sum": ["al.directivity(line(4, 0.2, weights=[1, 1.8, 1.8, 1]))"],
    "chebyshev-beamwidth": ["al.beam_metrics(chebyshev_line(8, 0.7, 28)).hpbw / deg", "11.4"],
    "level-from-beamwidth": ["level_for_null_width(7, 0.6, 40)", "27.1"],
    "chebyshev-widest-spacing": ["spacing_where_the_axis_reaches(7, 27.08)"],
    "taylor-nulls": ["taylor_nulls(23)", "[1.3, 2.03]"],
    "taylor-weights": ["outer_half(signal.windows.taylor(8, 3, 23))"],
    "collinear-beamwidth": [
        "5.8",
        "50.8 * 0.123 / 1.08",
        "al.beam_metrics(line(12, .7325)).hpbw/deg",
    ],
    "broadside-directivity": ["11.5", "al.power_db(al.directivity(line(20, 0.35)))"],
    "first-sidelobe-width": ["sp.acos(lam/L) - sp.acos(2*lam/N/d)"],
    "exact-beamwidth-function": ["width_at_minus_3_db"],
    "short-array-directivity": ["1.62", "al.directivity(line(3, 0.25))"],
    "narrow-beam-design": ["line(10, 0.88)", "line(10, 0.92, weights=[2j] * 10)"],
    "endfire-phase-step": ["-62.6", "297.3", "-360 * 0.12 / 0.69"],
    "endfire-null-width": ["4 * np.degrees(np.arcsin(np.sqrt(1 / 6)))"],
    "endfire-widest-spacing": ["(2*N - 3) * sp.pi / (2*N*beta)", "0.5*lam - 0.75*lam/N"],
    "endfire-design": ["endfire(0.4, 0.5)"],
    "steering-phase-step": ["-71", "-360 * 5 / 10.7 * 0.423", "289"],
    "radar-spacing": ["16.2"],
    "patch-scan-loss": ["-3.4", "al.scan_loss_db(55 * deg, 1.4)"],
    "squint-into-null": ["f0 + f0 * lam / (L * sp.cos(scan)) / sp.tan(scan)"],
    "two-bit-loss": [
        "db(al.array_factor(al.quantise_phase(al.steer(line(8), 70*deg), 2), 70*deg) / 8)"
    ],
    "scanning-design": ["line(16, 0.525, axis='x')"],
    "triangular-efficiency": ["0.85", "sp.Rational(81, 95)"],
    "binomial-directivity": ["al.directivity(line(6, weights=al.binomial(6)))"],
    "triangular-factor": ["(1 - sp.cos(N*psi)) / (1 - sp.cos(psi))"],
    "chebyshev-by-hand": ["1.74", "1 / al.chebyshev(4, 20)[0]"],
    "low-sidelobe-design": [
        "line(18, weights=al.chebyshev(18, 30))",
        "line(18, weights=al.taylor(18, 31))",
    ],
}

WRONG = {
    "mast-null-and-sidelobe": [
        ("[69.1, 63.5]", "above the horizon"),
        ("[20.9, 26.5]", "from broadside"),
        ("[110.9, 105.5]", "first sidelobe"),
    ],
    "endfire-sidelobe-directions": [
        ("[34.8, 62.3]", "m = 0"),
        ("np.degrees(ENDFIRE_NULLS[:2])", "nulls?"),
        ("[57.6, 26.8]", "broadside array"),
    ],
    "phased-line-directivity": [
        ("16 / 1.469", "N² on top"),
        ("al.directivity(line(4, 0.3))", "α = 0"),
        ("10.63 / 6.196", "cos kα"),
    ],
    "hansen-woodyard-step": [("-126", "ordinary"), ("144", "θ = 180°")],
    "scanned-beamwidth": [("3.92", "at broadside"), ("5.11", "the sine"), ("6.88", "nulls")],
    "curved-array-weight": [
        ("169.2", "must cancel"),
        ("steered_phase([0.6, 0.35, 0], 25, 20)", "leave out z"),
        ("steered_phase([0.6, 0.35, 0.2], 65, 20)", "from the z axis"),
    ],
    "terminal-squint": [("1.71", "sign"), ("-0.0298", "radians"), ("48.3", "new direction")],
    "quantisation-lobe-chain": [
        ("'sin(a - pi)/(a - pi)\\nsin(a)/(pi - a)'", "Show the integration")
    ],
    "tapered-pair-sum": [
        ("3.70", "λ/2"),
        ("al.directivity(line(4, 0.2))", "equal currents"),
        ("1.614", "by the taper efficiency"),
        ("0.9245 * al.directivity(line(4, 0.2))", "by the taper efficiency"),
    ],
    "chebyshev-beamwidth": [
        ("al.beam_metrics(chebyshev_line(8, 0.7, 28)).fnbw / deg", "first nulls"),
        ("al.beam_metrics(chebyshev_line(8, 0.7, 56)).hpbw / deg", "ratio of powers"),
        ("5.72", "two sides"),
    ],
    "level-from-beamwidth": [
        ("13.5", "ratio of fields"),
        ("level_for_null_width(7, 0.5, 40)", "half-wave"),
    ],
    "chebyshev-widest-spacing": [("6 / 7", "equal weights"), ("0.19", "x = +1")],
    "taylor-nulls": [("taylor_nulls(46)", "ratio of powers"), ("[1.175, 1.839]", "Stretch")],
    "taylor-weights": [
        ("[1.369, 1.166, 0.853, 0.612]", "before scaling"),
        ("outer_half(al.taylor(8, 46, nbar=3))", "ratio of powers"),
    ],
    "endfire-nulls-function": [
        (
            "lambda k, s: acosd(*[1 - m/k/s for m in range(1, 2*k) if m % k and m < 2*k*s])",
            "some are missing",
        )
    ],
    "short-array-directivity": [
        ("9 / al.power_pattern(line(3, 0.25), np.linspace(0, pi, 99999)).mean()", "sin θ"),
        ("9 / (3 + 2 * (2 / pi))", "N − k pairs"),
    ],
    "collinear-beamwidth": [
        ("57.3 * 0.1229 / 1.08", "half the width between the nulls"),
        ("50.8 * 0.1229 / 0.99", "(N − 1)d"),
        ("50.8 / 1.08", "not metres"),
        ("50.8 / 6", "this frequency"),
        ("25.4 * 0.1229 / 1.08", "spans both"),
        ("0.886 * 0.1229 / 1.08", "radians"),
    ],
    "broadside-directivity": [("14", "plain ratio"), ("db(14)", "10 log₁₀")],
    "telescope-element-count": [("50.8 / 1.5 / 0.7", "whole number")],
    "narrow-beam-design": [
        ("line(10, 0.5)", "too wide"),
        ("line(10, 1.0)", "grating lobe"),
        ("line(18, 0.5)", "too many"),
        ("line(10, 0.9, axis='x')", "z axis"),
        ("al.over_ground(line(10, 0.9))", "free space"),
        ("al.Array([[0, 0, z] for z in (0, 0, 0, 0.9)])", "too close"),
        ("line(10, 0.9, weights=al.chebyshev(10, 13))", "amplitudes differ"),
    ],
    "endfire-phase-step": [("-180", "only when d = λ/2"), ("360 * 0.12 / 0.689", "θ = 180°")],
    "endfire-null-width": [
        ("np.degrees(2 * np.sqrt(2 / 3))", "rule"),
        ("2 * acosd(1 - 4/11)", "N − 1"),
    ],
    "endfire-directivities": [("[4 * 16 * 0.25, 4 * 16 * 0.5]", "single beam")],
    "endfire-design": [
        ("endfire(0.45)", "directivity is too low"),
        ("endfire(0.35, 1)", "extra lag lowers"),
        ("endfire(0.36, 0.7, sign=1)", "does not point"),
    ],
    "steering-phase-step": [
        ("168.1 * sind(25)", "other side"),
        ("-168.1 * cosd(25)", "from broadside"),
        ("-168.1 * np.sin(25)", "takes radians"),
    ],
    "radar-spacing": [("35.3 / (1 + sind(50))", "end of the band")],
    "patch-scan-loss": [("db(cosd(55) ** 1.4)", "applies to power")],
    "scanning-design": [
        ("line(16, 0.5, axis='x')", "too wide"),
        ("line(16, 1 / (1 + sind(50)), axis='x')", "grating lobe"),
        ("al.steer(line(16, 0.53, axis='x'), 50 * deg)", "unsteered"),
    ],
    "binomial-directivity": [
        ("1.77 * 6**0.5", "approximation"),
        ("64**2 / 924", "one entry too many"),
    ],
    "chebyshev-by-hand": [
        ("1 / al.chebyshev(4, 40)[0]", "ratio of powers?"),
        ("0.576", "upside down"),
    ],
    "chebyshev-function": [
        ("al.chebyshev", "yourself"),
        ("lambda *given: __import__('scipy.signal').signal.windows.chebwin(*given)", "yourself"),
    ],
    "low-sidelobe-design": [
        ("line(18, weights=al.chebyshev(18, 33))", "too wide"),
        ("line(18)", "too high between θ = 0° and 80°"),
        ("line(16, weights=al.chebyshev(16, 31))", "too wide"),
        ("line(18, 0.7, weights=al.chebyshev(18, 31))", "too large"),
    ],
    "grating-lobe-function": [
        (
            "lambda s, a: 90 - acosd(*[u for u in sind(a) + np.arange(-9, 9) / s if abs(u) < 1])",
            "on the edge",
        ),
    ],
    "triangular-efficiency": [("19 / 45", "square the wrong sum?")],
}
