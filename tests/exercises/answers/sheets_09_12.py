"""Answers to sheets 9 to 12, as text that test_student_workings.py evaluates."""

import numpy as np
from scipy import optimize
from scipy.spatial.transform import Rotation

import arraylib as al


def town(theta):
    return np.array([0, 1, 0.7, 0.3])[np.digitize(np.degrees(theta), [80, 100, 130])]


def best_pair():
    """The pair at 0.15 λ with the highest endfire directivity, found by a search."""

    def pair(x):
        return al.linear_array(2, 0.15, weights=[1, complex(*x)])

    found = optimize.minimize(lambda x: -al.directivity(pair(x), 0), [-1, 0.5])
    return pair(found.x)


def efficiency(array, loss):
    radiated = al.power_pattern(array, 0) / al.directivity(array, 0)
    return radiated / (radiated + loss * np.sum(abs(array.weights) ** 2))


def true_widths():
    """Those of the weather radar, from its pattern along two great circles through the beam."""
    scan, offsets = np.radians(50), np.radians(np.linspace(-4, 4, 4001))
    radar = al.steer(al.planar_array(32, 16, 0.54, 0.54), scan)
    for sideways in (al.direction(scan + np.pi / 2, 0), [0, 1, 0]):
        look = np.outer(np.cos(offsets), al.direction(scan, 0))
        x, y, z = (look + np.outer(np.sin(offsets), sideways)).T
        power = al.power_pattern(radar, np.arccos(z), np.arctan2(y, x))
        yield np.degrees(np.ptp(offsets[power >= power.max() / 2]))


def triangular_lobe():
    u0, v0, _ = al.direction(*np.radians([42, 20]))
    ((u, v),) = al.grating_lobes(0.8, u0=u0, v0=v0, triangular=True)
    return np.degrees([np.arcsin(np.hypot(u, v)), np.arctan2(v, u)])


def widest_triangle():
    """The side in metres at which a lobe first comes within reach of a 50° scan, at 5.6 GHz."""
    reach, sides = 1 + np.sin(np.radians(50)), np.arange(0.6, 0.7, 0.0005)
    side = next(d for d in sides if len(al.grating_lobes(d, triangular=True, within=reach)))
    return side * al.wavelength(5.6e9)


def sampled_efficiency():
    outward = abs(np.linspace(-1, 1, 801))
    field = np.outer(1 - 0.9 * outward, 1 - 0.7 * outward)
    return field.mean() ** 2 / (field**2).mean()


def traced_axial_ratio(f_phi):
    cycle = np.exp(1j * np.linspace(0, np.pi, 2000))
    radius = np.hypot(cycle.real, (f_phi * cycle).real)
    return radius.max() / radius.min()


def fuselage(exponent):
    tilts = Rotation.from_rotvec(np.outer(np.arange(-2, 3), [0, 35, 0]), degrees=True)
    row = al.Array(tilts.apply([0, 0, 1]), element=al.CosineElement(exponent), rotations=tilts)
    return al.power_db(al.power_pattern(al.steer(row, 0), 0) / 25)


def leaning(tilt):
    """The field in mV/m, from that of a current element with half the feed current."""
    tilts = Rotation.from_rotvec([[0, tilt, 0], [-tilt, 0, 0]], degrees=True)
    pair = al.Array([[0, 0, 0], [0.15, 0, 0]], element=al.ShortDipole(), rotations=tilts)
    one = 30 * (2 * np.pi / al.wavelength(27e6)) * 1.5 * 0.8 / 4000
    return 1000 * one * np.sqrt(al.power_pattern(pair, np.pi / 2, 0))


def impedances(spacing):
    return al.impedance_matrix(al.linear_array(2, spacing, axis="x", element=al.Dipole()))


def with_a_stray(array, place):
    """The array, with its first element moved there."""
    return array.replace(positions=[place, *array.positions[1:]])


RIGHT = {
    "woodward-lawson-weights": [
        "al.woodward_lawson(town, 5)[2:]",
        "[0.4, 0.195 + 0.168j, 0.105 + 0.025j]",
    ],
    "one-interferer-weights": ["al.place_nulls(line(5, 0.45), 50 * deg).weights[2:]"],
    "highest-directivity": ["al.directivity(best_pair(), 0)", "3.77"],
    "superdirective-efficiency": ["efficiency(best_pair(), 0.05)", "0.78"],
    "dish-aperture-efficiency": ["10**3.92 * (0.3 / 11.7)**2 / (4*pi) / (pi * 0.45**2)"],
    "two-beamwidths": ["list(true_widths())", "[4.57, 5.88]"],
    "triangular-grating-lobe": ["triangular_lobe()", "[52.5, 218.4]"],
    "tapered-aperture-efficiency": ["sampled_efficiency()"],
    "triangular-spacing": ["1000 * widest_triangle()", "35"],
    "triangular-count": ["2.5 / (widest_triangle()**2 * sind(60))", "2360"],
    "any-phase-axial-ratio": ["db(traced_axial_ratio(0.7 * np.exp(-65j * deg)))", "5.1"],
    "handedness-level": [
        "db(np.divide(*np.linalg.solve([[1, 1], [-1j, 1j]], [1, 0.6 * np.exp(70j * deg)])))"
    ],
    "arc-peak-loss": ["fuselage(1.5)", "2.81"],
    "leaning-dipoles-field": ["leaning(35)", "8.0"],
    "mutual-impedance-by-hand": ["impedances(0.35)[0, 1]", "17.6 - 37.4j"],
    "coupled-currents": [
        "np.linalg.solve(impedances(0.5), [1e4, 1e4 * np.exp(-60j * deg)])",
        "[146 - 78j, 62 - 108j]",
    ],
    "zero-for-a-null": ["-0.04 + 1j", "-0.05 + 1j"],
    "schelkunoff-weights": ["[0.71 - 0.71j, -0.71 + 0.29j, 1]"],
    "offset-sector-series": ["sp.integrate(sp.exp(-j*n*psi), (psi, 0, psi1)) / (2*sp.pi)"],
    "least-change-nulls": ["nulls_by_least_squares"],
    "jammer-design": ["nulled(25, 58.3, 60, 61.7, 115)"],
    "sector-design": ["sector(26, al.chebyshev(21, 25))"],
    "radar-face-directivity": [
        "34.6",
        "al.power_db(al.directivity(panel(40, 30, *[0.014 / al.wavelength(9.4e9)] * 2)))",
    ],
    "isotropic-sheet": ["628", "655", "0.49 * pi * 400", "al.directivity(al.planar_array(20, 20))"],
    "planar-grating-lobe": ["(47.5, 164.6)", "[47.5, -195.4]"],
    "hexagon-factor": [
        "1 + sum(sp.exp(j*beta*d*sp.sin(theta)*sp.cos(phi - k*sp.pi/3)) for k in range(6))"
    ],
    "satellite-panel-design": ["al.steer(panel(10, 10, 0.7, 0.7, 22), 30*deg, 45*deg)"],
    "direction-in-element-axes": ["(0.87, 0, 0.5)", "sp.Matrix([sp.sqrt(3), 0, 1]) / 2"],
    "circular-design": ["crossed([1j, 1.02], tilt=58)"],
    "error-floor": ["-39.2", "10*np.log10((np.exp((10*deg)**2) - 1) / 256)"],
    "shorted-neighbour": ["76.2 + 30.5j", "76 + 30j"],
    "precompensated-feed": ["-0.38 + 0.53j", "0.65 * np.exp(1j * 125.6 * deg)"],
    "project-null-fill": ["street(0.865)"],
}

WRONG = {
    "woodward-lawson-weights": [
        ("al.woodward_lawson(town, 5)[2::-1]", "above the horizon"),
        ("al.woodward_lawson(town, 5)", "all five"),
        ("[2, 0.974 + 0.842j, 0.526 + 0.126j]", "divide by N"),
        ("al.woodward_lawson(lambda t: town(np.minimum(t, 2)), 5)[2:]", "same height"),
    ],
    "one-interferer-weights": [
        ("[1.25, 0.939 + 0.242j, 0.78 - 0.118j]", "conjugate"),
        ("[0.75, 1.061 + 0.242j, 1.22 - 0.118j]", "sign of the old"),
    ],
    "highest-directivity": [("1.33", "ordinary endfire"), ("4", "N²"), ("5.76", "decibels")],
    "superdirective-efficiency": [("1 / 1.05", "one element"), ("78.2", "percentage")],
    "dish-aperture-efficiency": [("0.171", "radius"), ("68.3", "percentage")],
    "two-beamwidths": [("[4.57, 9.14]", "both planes"), ("[5.16, 6.63]", "nulls")],
    "triangular-grating-lobe": [
        ("[41.5, 159.8]", "square"),
        ("[52.5, 38.4]", "quadrant"),
        ("[37.0, 221.1]", "between the rows"),
    ],
    "tapered-aperture-efficiency": [("0.818", "x alone"), ("0.128", "mean of the square")],
    "triangular-spacing": [("30.3", "square"), ("0.654", "wavelengths"), ("0.035", "ten")],
    "triangular-count": [("2720", "square lattice"), ("2041", "rows are closer")],
    "any-phase-axial-ratio": [("3.1", "two amplitudes"), ("1.79", "ratio"), ("11.0", "sum")],
    "handedness-level": [("10.3", "hands exchanged"), ("-20.6", "square roots")],
    "arc-peak-loss": [("fuselage(3)", "as a field"), ("0", "array factor")],
    "leaning-dipoles-field": [("leaning(0)", "rotations"), ("16.0", "whole length")],
    "mutual-impedance-by-hand": [
        ("-37.4 - 17.6j", "the j"),
        ("-12.5 - 29.9j", "half-wave"),
        ("impedances(0.35)[0, 1] / 2", "half of the dipole"),
        ("52.7 - 112.3j", "Simpson"),
    ],
    "coupled-currents": [
        ("1e4 * np.exp([0, -60j * deg]) / (73.1 + 42.5j)", "self impedance"),
        ("[0.1464 - 0.0781j, 0.0624 - 0.1082j]", "amperes"),
    ],
    "offset-sector-series": [("(1 - sp.exp(-j*n*psi1)) / (2*sp.pi*j*abs(n))", "sign")],
    "zero-for-a-null": [
        ("np.exp(0.8j*pi*sind(50))", "cos θ"),
        ("np.exp(1j*pi*cosd(50))", "spacing"),
    ],
    "schelkunoff-weights": [
        ("np.poly([np.exp(0.25j * pi), -1j])", "falling powers"),
        ("np.poly([np.exp(0.25j * pi), 1j])[::-1]", "sign of cos θ"),
    ],
    "jammer-design": [
        ("nulled(22, 60, 115)", "too narrow for that range"),
        ("nulled(22, 58.5, 61.5)", "too high at θ = 115°"),
    ],
    "sector-design": [
        ("sector(20, al.taylor(21, 25))", "too low between θ = 70° and 110°"),
        ("sector(25)", "needs a taper or window"),
        ("sector(25, al.chebyshev(21, 70))", "milder window"),
        ("with_a_stray(sector(26, al.chebyshev(21, 25)), [0, 0, -15])", "too large"),
    ],
    "radar-face-directivity": [
        ("10 * np.log10(pi * 1200)", "half-wave"),
        ("10 * np.log10(4 * pi * 39 * 29 * (14 / 31.9) ** 2)", "(N − 1)d"),
    ],
    "isotropic-sheet": [("pi * 400", "one side")],
    "planar-grating-lobe": [("[47.5, np.degrees(np.arctan(0.196 / -0.711))]", "quadrant")],
    "fft-pattern-function": [("lambda w, size: np.fft.fft2(w, (size, size))", "mirrored")],
    "satellite-panel-design": [
        ("al.steer(panel(10, 10, 0.5, 0.5, 22), 30*deg, 45*deg)", "directivity is too low"),
        ("panel(10, 10, 0.66, 0.66, 22)", "does not point"),
        ("al.steer(panel(10, 10, 0.66, 0.66), 30*deg, 45*deg)", "lobe is too high"),
        ("al.steer(panel(10, 10, 0.8, 0.8, 22), 30*deg, 45*deg)", "grating lobe"),
        ("al.steer(panel(10, 10, 0.7, 0.7, 22), 27.8*deg, 45*deg)", "does not point"),
        ("al.steer(panel(10, 10, 0.7, 0.7, 22), 30*deg, 41*deg)", "does not point"),
        (
            "al.steer(with_a_stray(panel(10, 10, 0.7, 0.7, 22), [-10, 0, 0]), 30*deg, 45*deg)",
            "too large",
        ),
    ],
    "bent-pair-field": [
        ("2 * cosd(25) * cosd(180 * sind(25))", "different angles"),
        ("2 * cosd(25) * cosd(40) * cosd(180 * sind(25))", "by an array factor"),
        ("abs(cosd(15)**2 * np.exp(2j*pi*sind(25)) + cosd(65)**2)", "square cos γ"),
        ("abs(cosd(15) * np.exp(1j*pi*sind(25)) + cosd(65))", "half of what"),
    ],
    "circular-design": [
        ("crossed([1, -0.8j], tilt=60)", "elliptical"),
        ("crossed([1, 1j], tilt=60)", "leads"),
        ("crossed([1, -1j * sind(0.01)], tilt=-29.99)", "Too little"),
        ("with_a_stray(crossed([1, -1j], tilt=60), [0, 20, 0])", "too large"),
    ],
    "error-floor": [("10*np.log10(100 / 256)", "radians"), ("db(10 * deg / 256)", "add in power")],
    "project-null-fill": [
        ("street(1)", "There is a null at"),
        ("street(0.865, side=-1)", "other side"),
        ("street(0.89, tilt=84)", "does not point"),
    ],
}
