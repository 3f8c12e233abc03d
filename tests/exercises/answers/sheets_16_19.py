"""Answers to sheets 16 to 19, as text that test_student_workings.py evaluates."""

import numpy as np
from scipy import linalg, optimize

import arraylib as al


def row(count, spacing=0.5):
    return al.linear_array(count, spacing, axis="x")


def vector(count, psi_deg):
    return np.exp(1j * np.radians(psi_deg) * np.arange(count))


def covariance(*sources):
    """Of sources given as (power, steering vector), in noise of power 1."""
    return sum(p * np.outer(a, np.conj(a)) for p, a in sources) + np.eye(len(sources[0][1]))


def highest_copy_deg(size, spacing, scan_deg):
    """The largest quantisation lobe of a long line, by a search of its pattern."""
    centres = al.linear_array(200, size * spacing, axis="x", element=row(size, spacing))
    angles = np.arange(-40, 40, 0.01)
    power = al.power_pattern(al.steer(centres, scan_deg * al.deg), angles * al.deg)
    return angles[np.argmax(power * (abs(angles - scan_deg) > 3))]


def monopulse_snr_db(width_deg, error_deg):
    """From the slope of a line's own ratio, and the noise in its imaginary part."""
    line = row(100, 0.886 / np.radians(width_deg) / 100)
    left, right = al.steering_vector(line, 1e-5).reshape(2, 50).sum(axis=1)
    slope = ((right - left) / (right + left)).imag / 1e-5
    return al.power_db(0.5 / (slope * np.radians(error_deg)) ** 2)


def least_squares(target, *channels):
    """The best factors and the power left, for signals given by their independent parts."""
    factors, left, *_ = np.linalg.lstsq(np.transpose(channels), np.array(target, complex))
    return factors, left[0]


CANCELLER = least_squares([1.5 * vector(2, 40)[1] * 8**0.5, 1, 0], [8**0.5, 0, 1])
TRAINING = [[3**0.5, 5**0.5, 1, 0], [3**0.5, -1j * 5**0.5, 0, 1]]
WIENER = least_squares([3**0.5, 0, 0, 0], *TRAINING)
JAMMED = covariance((6, vector(2, 50)))
MEASURED = np.array([[7, 3 - 4j], [3 + 4j, 7]])
ECHOED = np.array([1, 0.8 + 0.3j]) @ al.steering_vector(row(4), np.radians([0, 30]))


def sinr_db(w):
    return al.power_db(4 * abs(w.sum()) ** 2 / (w @ JAMMED @ w.conj()).real)


def twins_deg(spacing, source_deg):
    """Every other direction with the source's steering vector, by a search of the circle."""
    angles = np.arange(-180, 180, 0.01)
    phase = 2 * np.pi * spacing * (np.sin(np.radians(angles)) - np.sin(np.radians(source_deg)))
    fit = np.cos(phase)
    is_peak = (fit > np.roll(fit, 1)) & (fit > np.roll(fit, -1)) & (fit > 0.9999)
    return angles[is_peak & (abs(angles - source_deg) > 1)]


def gaussian_bound_deg(count, snapshots, snr, theta):
    """From the Fisher information of the angle, which is uncoupled from that of the powers."""
    before, here, after = (
        covariance((snr, al.steering_vector(row(count), theta + step))) for step in (-1e-6, 0, 1e-6)
    )
    change = np.linalg.solve(here, (after - before) / 2e-6)
    return np.degrees((snapshots * np.trace(change @ change).real) ** -0.5)


def music_by_projection(R, sources, a):
    strongest = np.linalg.svd(R)[0][:, :sources]
    return 1 / (np.vdot(a, a).real - np.linalg.norm(strongest.conj().T @ a) ** 2)


def gain_without_magnitudes(w, f, x, theta):
    return abs(np.sum(w * f * np.exp(2j * np.pi * x * np.sin(theta)))) ** 2 / np.sum(w**2)


def own_phase_deg(position, theta, table_deg):
    (shift,) = al.steering_vector(al.Array([[position, 0, 0]]), theta)
    return np.angle(vector(2, table_deg)[1] / shift, deg=True)


def root(function, low, high):
    return optimize.brentq(function, low, high)


def smallest_weights(passed, nulled):
    return linalg.pinv(np.conj([passed, nulled]))[:, 0]


RIGHT = {
    "lobe-direction": ["highest_copy_deg(4, 0.6, 5)"],
    "subarray-lobe": [
        "np.diff(db(al.array_factor(line(4, 0.7), np.arccos(sind(7) - np.array([0, 1 / 2.8])))))[0]"
    ],
    "monopulse-snr": ["monopulse_snr_db(3, 0.08)"],
    "thinned-count": ["667"],
    "thinned-peak": ["-32.4 + 9.2"],
    "largest-subarray": [
        "max(m for m in range(1, 99) if db(1 / (1 / (m * 0.0075 * sind(50)) - 1)) <= -20)"
    ],
    "snapshots-needed": ["min(k for k in range(14, 999) if db((k - 12) / (k + 1)) / 2 >= -1)"],
    "lms-update": ["[0.7 + 0.1j, 0.3 + 0.4j]"],
    "lms-step-size": [
        "0.08 / np.linalg.eigvalsh(covariance((3.16, vector(6, 0)), (20, vector(6, 70)))).sum()"
    ],
    "lcmv-by-hand": ["smallest_weights(vector(3, 0), vector(3, 60))"],
    "mvdr-by-hand": ["al.mvdr(line(2), JAMMED, pi / 2).weights"],
    "mvdr-sinr": ["sinr_db(al.mvdr(line(2), JAMMED, pi / 2).weights)"],
    "canceller-factor": ["CANCELLER[0]"],
    "canceller-residue": ["CANCELLER[1]"],
    "wiener-by-hand": ["WIENER[0].conj()"],
    "wiener-error": ["WIENER[1]"],
    "lms-time": ["-1 / np.log(1 - 0.004 * np.linalg.svd(TRAINING)[1][-1] ** 2)"],
    "solver-field-gain": ["db(13 / np.sqrt(60 * 0.5))"],
    "phase-reference": ["own_phase_deg(0.035 / al.wavelength(6e9), 25 * deg, 70)", "323.4"],
    "embedded-pair-gain": [
        "db(al.array_factor(line(2, axis='x', weights=[1.995, -0.989j * vector(2, 60)[1]]),"
        " 30 * deg) / np.hypot(1, 0.7))"
    ],
    "edge-port-gamma": [
        "al.active_reflection(line(2, weights=[1, 0.5] * vector(2, -50)),"
        " [[0.15, 0.2j], [0.2j, 0.15]])[1]"
    ],
    "calibration-phase": ["43.1", "-316.9"],
    "active-gamma": ["[0.08, -0.2j, 0.1, -0.2j, 0.08] @ np.exp(1j * pi * sind(55) * np.r_[-2:3])"],
    "active-ohms": ["53.2 + 41.8j"],
    "same-steering-vector": ["twins_deg(0.8, 35)", "[145, -42.6, -137.4]", "[145, 222.6, 317.4]"],
    "cone-bearing": ["root(lambda x: acosd(cosd(38) * sind(x))[0] - (90 - 28), 0, 90)"],
    "eigenvalue-snr": [
        "root(lambda x: 2.5 * np.linalg.norm(covariance((10 ** (x / 10), vector(6, 9))), 2) - 22,"
        " -9, 9)"
    ],
    "source-count": ["[3, 2.2]"],
    "two-spectra": ["[f(row(2), MEASURED, 40 * deg) for f in (al.beam_scan, al.capon)]"],
    "noise-vector-angle": [
        "root(lambda x: np.vdot(vector(2, -130), al.steering_vector(row(2, 0.4), x * deg)).imag,"
        " 0, 60)"
    ],
    "music-function": ["music_by_projection"],
    "deterministic-bound": ["gaussian_bound_deg(6, 1e-4, 0.398e6, 50 * deg)", "0.760"],
    "stochastic-bound": ["gaussian_bound_deg(6, 100, 0.398, 50 * deg)"],
    "smoothed-entry": ["np.vdot(ECHOED[:2], ECHOED[1:3]) / 2"],
    "forward-backward-entry": [
        "np.mean([b[2] * b[0].conj() for b in (ECHOED, ECHOED[::-1].conj())])"
    ],
}

WRONG = {
    "series-feed-scan": [("14.3", "wavelength at 9.0"), ("0.239", "sine"), ("48", "phase shift")],
    "butler-beams": [("90 - acosd(1 / 2.2, 2 / 2.2)", "half step"), ("[17.6, 65.4]", "(N − 1)d")],
    "lobe-direction": [
        ("30.3", "same side"),
        ("-24.6", "null"),
        ("-0.3295", "sine"),
        ("-19.6", "two angles"),
        ("-18.9", "in radians"),
    ],
    "subarray-lobe": [("-5.71", "short rule"), ("-2.7", "10 log"), ("0.535", "ratio")],
    "monopulse-snr": [("12.8", "square"), ("31.5", "0.51"), ("366", "ratio")],
    "thinned-count": [("1000", "1 − p"), ("2000", "wrong sign")],
    "thinned-peak": [("-32.4", "mean floor"), ("-26.9", "natural"), ("-21.7", "1 − p")],
    "largest-subarray": [("16", "round up"), ("17", "s itself"), ("12", "sine")],
    "snapshots-needed": [("62", "round down"), ("28", "2N"), ("62.2", "whole number")],
    "lms-update": [("[0.6 + 0.2j, 0.3 + 0.6j]", "conjugate of the error")],
    "lms-step-size": [("0.00691", "limit"), ("0.00332", "one channel"), ("2.76e-4", "the 2")],
    "lcmv-by-hand": [("[0.4 - 0.35j, 0.2, 0.4 + 0.35j]", "weights w")],
    "mvdr-by-hand": [("[0.5 + 0.73j, 0.5 - 0.73j]", "lesson's c")],
    "canceller-factor": [("1.15 + 0.96j", "noise out"), ("1.02 - 0.86j", "conjugate")],
    "canceller-residue": [("3.25", "exact null"), ("2", "main channel's noise"), ("19", "main")],
    "wiener-by-hand": [
        ("np.linalg.solve(covariance((5, [1, -1j])), [3, 3])", "signal out of R"),
        ("[0.5 - 0.42j, 0.5 + 0.42j]", "MVDR"),
    ],
    "wiener-error": [("-1.298", "power as 1"), ("0.234", "relative")],
    "lms-time": [("16.9", "larger eigenvalue"), ("13.9", "trace")],
    "panel-gain-claim": [("32.1", "isolated gain"), ("32.5", "square the spacing")],
    "blind-angle": [("50.6", "upside down"), ("90 - acosd(30 / 18 - 1 / 1.12)[0]", "upside down")],
    "embedded-gain-function": [("gain_without_magnitudes", "magnitudes before")],
    "solver-field-gain": [("10.5", "RMS"), ("6.8", "larger component"), ("5.63", "ratio")],
    "phase-reference": [("176.6", "twice"), ("106.6", "phase of the position")],
    "embedded-pair-gain": [("8.4", "power sent in"), ("7.8", "in phase")],
    "edge-port-gamma": [("0.227 + 0.064j", "port 0"), ("0.15 + 0.2j", "without the weights")],
    "same-steering-vector": [
        ("145", "one of the directions"),
        ("-42.6", "behind the line"),
        ("[-42.6, 145]", "twin have an image"),
    ],
    "cone-bearing": [("21.7", "multiply"), ("49.7", "sine of the elevation")],
    "eigenvalue-snr": [("9.4", "ratio of the eigenvalues"), ("1.66", "noise out")],
    "source-count": [("[4, 1.9]", "too low"), ("[2, 3.06]", "gaps"), ("[3, 1.5]", "smallest")],
    "two-spectra": [("[9.3, 2.55]", "by N?"), ("[4.65, 0.391]", "reciprocal")],
    "noise-vector-angle": [("90 - acosd(-130 / 144)[0]", "perpendicular")],
    "deterministic-bound": [("0.0133", "radians"), ("0.905", "stochastic"), ("0.489", "cosine")],
    "stochastic-bound": [("1.08", "root"), ("1.42", "leave N out")],
    "smoothed-entry": [("1.5 + 1.23j", "before smoothing"), ("1 + 0.73j", "independent")],
    "forward-backward-entry": [("0.27 + 0.5j", "without conjugating")],
}
