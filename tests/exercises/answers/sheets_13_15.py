"""Answers to sheets 13 to 15, as text that test_student_workings.py evaluates."""

import numpy as np
from scipy import optimize

import arraylib as al

CORNER = np.arcsin(np.hypot(*np.sin(np.radians([50, 15])))), 0


def taylor_panel(depth):
    weights = np.outer(al.taylor(14, depth, nbar=4), al.taylor(8, depth, nbar=4))
    return al.planar_array(14, 8, 0.49, 0.64, weights=weights, element=al.CosineElement())


def fewest(cell, theta):
    """Add cells to the area until it has the directivity."""
    counts = np.arange(1, 200)
    dbi = al.power_db(4 * np.pi * counts * cell * 0.9 * np.cos(theta))
    return counts[dbi >= 23.4][0]


def gain_from_patterns():
    """The supplier's panel, with the squint and the rounding taken from a long row's field."""
    scan = 50 * al.deg
    row = al.steer(al.linear_array(400, 340 / 10.707 / 400, axis="x"), scan)
    squinted = al.array_factor(al.at_frequency(row, 28.25 / 28), scan) / 400
    rounded = np.exp(1j * np.linspace(-np.pi / 8, np.pi / 8, 999)).mean()
    area = 4 * np.pi * (340 / 10.7) ** 2 * 0.81 * np.cos(scan) ** 1.7
    return al.power_db(area * abs(squinted * rounded) ** 2) - 1.6


def false_lobe(element=None):
    """The direction and the level of the highest other lobe of a very long row."""
    row = al.linear_array(1500, 0.52, axis="x", weights=al.taylor(1500, 45), element=element)
    row = al.quantise_phase(al.steer(row, 50 * al.deg), 3)
    degrees = np.linspace(-90, 90, 36001)
    power = al.power_pattern(row, degrees * al.deg)
    others = power * (abs(degrees - 50) > 1)
    return degrees[others.argmax()], al.power_db(others.max() / power.max())


def taper_by_search():
    element = al.Array([[0, 0, 0]], element=al.CosineElement())
    rise = al.power_pattern(element, 0, 0) / al.power_pattern(element, *CORNER)
    return optimize.brentq(
        lambda level: al.power_db((10 ** (level / 20) + 1 / 31) ** 2 * rise) + 16, -40, -10
    )


def on_a_cable(z):
    """The VSWR from the voltage along the cable, and the share from the circuit."""
    lengths = np.linspace(0, np.pi, 2001)
    voltage = abs(z * np.cos(lengths) + 50j * np.sin(lengths))
    return [voltage.max() / voltage.min(), 50 / abs(z + 50) ** 2 * 4 * z.real]


def radar_range_km(gain=10**2.7):
    def echo_dbm(r):
        density = 4000 * gain / (4 * np.pi * r**2) * 5 / (4 * np.pi * r**2)
        return al.power_db(1000 * density * gain * al.wavelength(9.4e9) ** 2 / (4 * np.pi))

    return optimize.brentq(lambda r: echo_dbm(r) + 98, 10, 1e6) / 1000


def yagi_db(places):
    currents = [0.45, 1, 0.35] * np.exp(1j * np.radians([140, 0, -135]))
    rods = al.Array([[x, 0] for x in places], currents, al.Dipole())
    front, back = al.power_pattern(rods, np.pi / 2, [0, np.pi])
    return al.power_db(front / back)


RIGHT = {
    "project-link-budget": ["23.0"],
    "project-element-count": ["fewest(0.5 * 0.5, 50 * deg)"],
    "project-second-count": ["fewest(0.49 * 0.64, CORNER[0])"],
    "open-circuit-voltage": ["3.6"],
    "parasitic-ratio": ["np.linalg.solve([[1, 0], [55 - 7j, 60 - 75j]], [1, 0])[1]"],
    "project-lattice": ["[0.537, 0.754]"],
    "project-loss-budget": ["gain_from_patterns()", "34.4"],
    "project-lobe-direction": ["false_lobe()[0]", "24"],
    "project-lobe-height": ["false_lobe(al.CosineElement())[1]"],
    "project-taper-level": ["taper_by_search()", "-21"],
    "project-panel": ["panel(16, 7, 0.5, 0.63, 21)"],
    "project-band-edges": ["panel(14, 8, 0.5, 0.68, 20)"],
    "project-quantised": ["taylor_panel(22)"],
    "project-failed-element": ["panel(14, 8, 0.5, 0.68, 20)"],
    "lowest-lobe": ["np.degrees(np.arcsin(300 / 21 / 48))"],
    "vertical-over-ground": ["[90, 56.4, 16.1]"],
    "reflector-gain": [
        "db(al.directivity(al.Array([[0, 0, 0.14]], None, al.Dipole(0.5, 'x'), ground=True))) / 2"
    ],
    "fading-taper-chain": [
        "['((1-q**N)/(1-q))**2/((1-q**(2*N))/(1-q**2))', '(1+q)*(1-q**N)/((1-q)*(1+q**N))']"
    ],
    "corner-chain": [
        "['2*cos(beta*(a*u+b*v)) - 2*cos(beta*(a*u-b*v))', '-4*sin(beta*a*u)*sin(beta*b*v)']"
    ],
    "mismatch-vswr": ["on_a_cable(32 - 41j)", "[2.9, 0.76]"],
    "friis-link": ["-72.6"],
    "system-noise": ["10**0.16 * 290 - 290 + np.mean([290] * 12 + [25] * 88)"],
    "radar-range": ["radar_range_km()", "11.3"],
    "snr-received": ["16.1"],
    "yagi-front-to-back": ["yagi_db([-0.2, 0, 0.15])"],
    "director-front-to-back": ["8.8"],
}

WRONG = {
    "corner-chain": [
        ("['-4*sin(beta*a*u)*sin(beta*b*v)', '-sin(beta*b*v)*4*sin(beta*a*u)']", "Show the way"),
        ("['2*j*sin(beta*a*u)*2*j*sin(beta*b*v)']", "still has j"),
        (
            "['2*cos(beta*(a*u+b*v)) - 2*cos(beta*(a*u-b*v))', '4*sin(beta*a*u)*sin(beta*b*v)']",
            "expanding cos",
        ),
        ("['2*j*sin(beta*a*u)*2*j*sin(beta*b*v)', '4*sin(beta*a*u)*sin(beta*b*v)']", "j² = −1"),
        ("['cos(beta*(a*u+b*v)) - cos(beta*(a*u-b*v))']", "sum or difference"),
    ],
    "mismatch-vswr": [("on_a_cable(32 + 0j)", "reactance"), ("[2.91, 0.512]", "ratio of voltages")],
    "system-noise": [("476", "F T₀"), ("56.8", "antenna temperature")],
    "radar-range": [("radar_range_km(27)", "in dBi"), ("2.39", "both journeys")],
    "output-snr-function": [
        ("lambda w, a: abs(w @ a) ** 2 / np.sum(abs(w * a) ** 2)", "does not depend on a")
    ],
    "snr-received": [("-13.86", "dBW")],
    "parasitic-currents-function": [
        ("lambda Z, driven: (i := np.linalg.inv(Z)[:, len(Z) - 2]) / i[len(Z) - 2]", "")
    ],
    "yagi-front-to-back": [("yagi_db([0.2, 0, 0.15])", "both rods in front"), ("5.7", "10 log")],
    "project-loss-budget": [("32.44", "area twice"), ("6.68", "total loss"), ("34.8", "once")],
    "project-lobe-direction": [("-24.0", "wrong side"), ("0.407", "lobe's u")],
    "project-lobe-height": [("false_lobe()[1]", "leave out the element")],
    "project-taper-level": [("-18.3", "quantisation lobe"), ("-18.0", "leave out the element")],
    "project-squint": [
        ("np.degrees(np.arcsin(29.5 / 28 * sind(50)))", "upside down?"),
        ("50 - np.degrees(np.tan(50 * deg) * 1.5 / 28)", "exact angle"),
    ],
    "project-panel": [
        ("panel(14, 8, 0.5, 0.5, 20)", "directivity is too low"),
        ("panel(14, 8, 0.566, 0.794, 20)", "grating lobe"),
        ("al.steer(panel(14, 8, 0.52, 0.75, 20), -2 * deg, 90 * deg)", "unsteered"),
    ],
    "project-band-edges": [
        ("panel(14, 8, 0.53, 0.7, 20)", "grating lobe"),
        ("panel(14, 8, 0.5, 0.74, 20)", "apart along y"),
    ],
    "project-quantised": [
        ("panel(14, 8, 0.5, 0.69, 19.2)", "sidelobe"),  # fails only between the regular directions
        ("panel(14, 8, 0.5, 0.68)", "sidelobe"),
    ],
    "project-failed-element": [
        ("panel(14, 8, 0.5, 0.68, 18.5)", "sidelobe"),
        ("panel(8, 8, 0.46, 0.6, 21)", "more elements"),
    ],
}
