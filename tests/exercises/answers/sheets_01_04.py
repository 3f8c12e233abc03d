"""Answers to sheets 1 to 4, as text that test_student_workings.py evaluates."""

import numpy as np
from scipy import integrate, optimize

import arraylib as al

ZETA, MU = 376.73, 4e-7 * np.pi


def power_of(field):
    """The watts that cross a sphere, if `field(theta)` is r times the peak far field."""
    flow = integrate.quad(lambda t: abs(field(t)) ** 2 / (2 * ZETA) * np.sin(t), 0, np.pi)[0]
    return 2 * np.pi * flow


def wire_resistance(length, current):
    """Cut a wire, `length` wavelengths long, into pieces with the currents `current(z)`."""
    z = (np.arange(401) - 200) * length / 401
    moments = current(z) / current(0 * z) * length / 401
    return 2 * power_of(
        lambda t: ZETA / 2 * np.sin(t) * moments @ np.exp(2j * np.pi * z * np.cos(t))
    )


def standing_wave(length):
    return lambda z: np.sin(2 * np.pi * (length / 2 - abs(z)))


def dipole_resistance(length):
    return wire_resistance(length, standing_wave(length))


def tube_ohm_per_metre(radius, sigma, hertz):
    depth = 1 / np.sqrt(np.pi * hertz * MU * sigma)
    return 1 / (sigma * 2 * np.pi * radius * depth)


def balloon_dipole():
    """Its radiation resistance and its loss resistance, from the sinusoidal current."""
    length = 0.8 / al.wavelength(5.3e6)
    shape = standing_wave(length)(np.linspace(0, length / 2, 2001))
    loss = tube_ohm_per_metre(0.6e-3, 3.5e7, 5.3e6) * 0.8 * np.mean((shape / shape[0]) ** 2)
    return dipole_resistance(length), loss


def balcony_loop_percent():
    radius = 0.3 / al.wavelength(14.2e6)
    turn = np.arange(360) * np.pi / 180
    moments = np.cos(turn) * radius * np.pi / 180
    radiated = power_of(
        lambda t: ZETA / 2 * moments @ np.exp(2j * np.pi * radius * np.sin(t) * np.cos(turn))
    )
    heat = tube_ohm_per_metre(8e-3, 5.8e7, 14.2e6) * 2 * np.pi * 0.3 / 2
    return 100 * radiated / (radiated + heat)


def range_for_edge_error(half_size, hertz):
    """The distance at which the path from the edge is longer by a sixteenth of a wavelength."""
    extra = al.wavelength(hertz) / 16
    return optimize.brentq(lambda r: np.hypot(r, half_size) - r - extra, 1, 1e6)


def searched(array):
    """The angles at which a line's phase jumps, and those at which it has a full beam."""
    angles = np.arange(0.005, 180, 0.01)
    factor = al.array_factor(array, np.radians(angles))
    jumps = abs(np.angle(factor[1:] / factor[:-1])) > 3
    size = abs(factor)
    peaks = (size[1:-1] > size[:-2]) & (size[1:-1] > size[2:]) & (size[1:-1] > 0.99 * size.max())
    return angles[1:][jumps], angles[1:-1][peaks]


def lines(*steps):
    return "\n".join(steps)


RIGHT = {
    "beacon-power": ["2.5**2 * wire_resistance(3 / al.wavelength(3.6e6), np.ones_like)", "6.4"],
    "power-from-field": ["power_of(lambda t: 2000 * 0.012 * np.sin(t) / sind(65))"],
    "standing-wave-chain": [
        "lines('diff(g, r, 2) + 2*diff(g, r)/r', '-beta**2*g')",
        "lines('diff(beta*r*cos(beta*r) - r*g, r)/r**2', '-beta**2*g')",
    ],
    "dipole-current": [
        "1.5 * np.divide(*standing_wave(14 / 22.04)(np.array([4.5 / 22.04, 0])))",
    ],
    "resistance-from-height": ["dipole_resistance(0.6)"],
    "loop-efficiency": ["balcony_loop_percent()"],
    "short-dipole-resistance": ["balloon_dipole()[0]", "20 * pi**2 * (0.8 * 5.3 / 300)**2"],
    "short-dipole-loss": ["balloon_dipole()[1]"],
    "short-dipole-gain": ["10 * np.log10(1.5 * balloon_dipole()[0] / sum(balloon_dipole()))", "-2"],
    "array-far-field": ["range_for_edge_error(9, 2.2e9) / 1000"],
    "phase-jumps": ["searched(line(2, 0.85, phase_step=50*deg))[0]"],
    "pair-phase-pattern": [
        "np.angle(al.array_factor(al.Array([[0, 0, 0.25], [0, 0, 1.15]]), 40*deg), deg=True)",
        "373",
    ],
    "beams-in-visible-region": ["searched(line(6, 1.3, phase_step=-70*deg))[1]"],
    "sketch-end-levels": [
        "db(al.array_factor(line(5, 0.35, phase_step=-30*deg), np.array([0, pi])) / 5)"
    ],
    "row-of-dipoles": [
        "al.power_pattern(line(4, 0.4, axis='x', phase_step=-60*deg, element=al.ShortDipole()),"
        " 65*deg, 35*deg) ** 0.5"
    ],
    "every-second-element-chain": [
        "lines('q = exp(2*j*psi)', '(1 - q**N)/(1 - q)', 'exp(j*(N - 1)*psi)*sin(N*psi)/sin(psi)')",
        "lines('q = exp(2*j*psi)', '(1 - q**N)/(1 - q)', 'q**((N - 1)/2)*sin(N*psi)/sin(psi)')",
    ],
    "near-zone-radius": ["3.52", "3e8 / 13.56e6 / 6.28"],
    "potential-statements": ["'A, C and E'", "['e', 'a', 'c']", "'(a) (c) (e)'"],
    "x-in-spherical": ["X_HAT"],
    "scalar-potential": [
        "I0*ell*sp.cos(theta)*sp.sqrt(mu/eps)/(4*pi*r) * (1 - 1j/(beta*r)) * sp.exp(-1j*beta*r)"
    ],
    "near-wave-impedance": ["75 - 603j", "120*sp.pi*(1 - 8*j)/5"],
    "dish-far-field": ["28.8", "29"],
    "range-phase-error": ["np.degrees(pi * 1.2**2 / (4 * 0.0857 * 10))", "76"],
    "dipole-field-strength": ["60 * 2 * 0.816 / 5", "19.6"],
    "travelling-wave-integral": [
        "I0*ell*sp.exp(-j*beta*ell*sp.sin(theta/2)**2) * sp.sinc(beta*ell*sp.sin(theta/2)**2)",
        "sp.integrate(I0*sp.exp(j*u*z), (z, 0, ell)).subs(u, beta*sp.cos(theta) - beta)",
    ],
    "dipole-directivity-function": ["dipole_by_quad"],
    "collinear-pair-level": ["-9.6"],
    "antiphase-pair": [
        "sum(s*sp.exp(s*j*sp.pi*d/lam*sp.sin(theta)*sp.sin(phi)) for s in (1, -1))",
        "'2j*sin(β*d*sin(θ)*sin(φ)/2)'",
    ],
    "dipole-over-ground": ["(75.5, 0, 41.4)", "{0, 41.4, 75.5}"],
    "broadcast-pair-design": ["towers(0.35, 163)"],
    "sum-from-one": [
        "sp.exp(j*psi) * (1 - sp.exp(j*N*psi)) / (1 - sp.exp(j*psi))",
        "sp.summation(sp.exp(j*psi)**n, (n, 1, N))",
    ],
    "uniform-pattern-function": [
        "lambda p, k: closed_form_pattern(p, k, lambda p: abs(np.sin(p / 2)) < 1e-9)"
    ],
    "nulls-in-visible-region": [
        "[166.5, 123.7, 73.9, 46]",
        "[t / deg for t in al.beam_metrics(line(4, 0.6, phase_step=30*deg)).nulls if t > 0]",
    ],
    "exact-sidelobe-position": ["180 * cosd(42.92)"],
}

WRONG = {
    "standing-wave-chain": [
        ("lines('diff(r**2*diff(g, r), r)/r**2', '-beta**2*g')", "Show the way")
    ],
    "three-element-chain": [("lines('2*cos(psi) - 2', '2*sin(psi + pi/2) - 2')", "not finished")],
    "beacon-power": [
        ("3.2", "RMS current"),
        ("1.6", "197"),
        ("12.8", "the ½"),
        ("1.02", "resistance"),
    ],
    "power-from-field": [("9.61", "all directions"), ("15.6", "peak value"), ("6.4", "θ = 90°")],
    "dipole-current": [("1.5 * sind(40.8)", "crest"), ("0.536", "triangle"), ("1.58", "the tip")],
    "resistance-from-height": [("96.7", "dBi"), ("151.5", "1.5"), ("73", "half-wave")],
    "near-wave-impedance": [("75.3 + 603j", "1/j = j")],
    "loop-efficiency": [
        ("0.254", "percentage"),
        ("34", "both resistances"),
        ("74.6", "heat"),
        ("98.7", "thin skin"),
        ("97.7", "fourth power"),
    ],
    "short-dipole-resistance": [("0.158", "uniform"), ("0.00986", "one arm")],
    "short-dipole-loss": [("0.164", "uniform"), ("0.0273", "diameter"), ("0.082", "square")],
    "short-dipole-gain": [("0.629", "plain ratio"), ("-3.78", "directivity"), ("-4.03", "20 log")],
    "array-far-field": [("0.132", "one dish"), ("3.3", "outer edges"), ("4755", "metres")],
    "phase-jumps": [("[41.3, 115.1]", "mirrored"), ("[54, 126]", "phase step")],
    "pair-phase-pattern": [("193", "sign of cos"), ("-13", "lag"), ("180", "middle")],
    "beams-in-visible-region": [("81.4", "grating lobes"), ("[51.7, 98.6, 156.8]", "mirrored")],
    "sketch-end-levels": [("[-19.8, -12.7]", "changed places"), ("[1.33, -5.83]", "main beam")],
    "row-of-dipoles": [("2.51", "array factor alone"), ("0.568", "divide by N")],
    "dish-far-field": [("10 * 0.6", "ten times D"), ("2 * 0.3**2 / 0.025", "radius")],
    "dipole-field-strength": [("60 * 2 * sind(60) / 5", "sin θ"), ("0.0196", "power of ten")],
    "horn-directivity": [
        ("2 / integrate.quad(lambda t: np.cos(t)**6, 0, pi/2)[0]", "sin θ missing"),
        ("10 * np.log10(14)", "plain ratio"),
    ],
    "collinear-pair-level": [
        ("db(sind(60) * cosd(135))", "cos(ψ/2)"),
        ("db(sind(60) * cosd(67.5)) / 2", "20 log₁₀"),
    ],
    "array-factor-function": [
        ("lambda p, w, t, f: al.array_factor(al.Array(p, w), t, f)", "yourself"),
        ("lambda p, w, t, f: np.vdot(w, np.exp(2j*pi * p @ al.direction(t, f)))", "conjugate"),
    ],
    "dipole-over-ground": [
        ("acosd(1, 1/8, 3/8, 5/8, 7/8)", "cos(ψ/2)"),
        ("90 - acosd(1, 1/4, 3/4)", "from broadside"),
    ],
    "broadcast-pair-design": [
        ("towers(0.25, 165)", "too low between φ = 20° and 70°"),
        ("towers(0.34, 165, sign=1)", "sign of the phases"),
        ("towers(0.34, 165).replace(element=al.Isotropic())", "al.ShortDipole"),
    ],
    "psi-from-direction": [
        ("144 * np.cos(60) - 40", "radians"),
        ("144 * sind(60) - 40", "cos θ"),
        ("-38.7", "degrees to radians"),
    ],
    "polar-radius-function": [
        ("lambda x, floor: db(x / abs(x).max()) - floor", "Without a floor"),
        ("lambda x, floor: np.clip(db(x / max(x)) - floor, 0, None)", "magnitudes first"),
    ],
    "sum-from-one": [
        ("sp.sin(N*psi/2) / sp.sin(psi/2)", "centre of the array"),
        ("sp.Sum(sp.exp(j*n*psi), (n, 1, N))", "closed form"),
    ],
    "uniform-pattern-function": [
        ("lambda p, k: closed_form_pattern(p, k, lambda p: False)", "0/0"),
        ("lambda p, k: closed_form_pattern(p, k, lambda p: p == 0)", "wrong value"),
    ],
    "nulls-in-visible-region": [
        ("acosd(*(np.array([-180, -90, 90, 180]) + 30) / 216)", "mirrored"),
        ("acosd(*(np.array([-180, -90, 0, 90, 180]) - 30) / 216)", "a beam?"),
        ("[46, 73.9, 123.7]", "missing"),
    ],
    "exact-sidelobe-position": [("3 * 180 / 4", "numerator"), ("2.861 * 180 / 4", "long array")],
    "dipole-directivity-function": [
        ("lambda length: dipole_by_quad(length, np.ones_like)", "sin θ is missing")
    ],
}
