"""Answers to sheets 9 to 12, as text that test_student_workings.py evaluates."""

RIGHT = {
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
    "offset-sector-series": [("(1 - sp.exp(-j*n*psi1)) / (2*sp.pi*j*abs(n))", "sign")],
    "zero-for-a-null": [
        ("np.exp(0.8j*pi*sind(50))", "cos θ"),
        ("np.exp(1j*pi*cosd(50))", "spacing"),
    ],
    "schelkunoff-weights": [("np.poly([np.exp(0.25j * pi), -1j])", "falling powers")],
    "jammer-design": [
        ("nulled(22, 60, 115)", "too narrow for that range"),
        ("nulled(22, 58.5, 61.5)", "too high at θ = 115°"),
    ],
    "sector-design": [
        ("sector(20, al.taylor(21, 25))", "too low between θ = 70° and 110°"),
        ("sector(25)", "needs a taper or window"),
        ("sector(25, al.chebyshev(21, 70))", "milder window"),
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
    ],
    "bent-pair-field": [
        ("2 * cosd(25) * cosd(180 * sind(25))", "different angles"),
        ("2 * cosd(25) * cosd(40) * cosd(180 * sind(25))", "by an array factor"),
        ("abs(cosd(15)**2 * np.exp(2j*pi*sind(25)) + cosd(65)**2)", "square cos γ"),
    ],
    "circular-design": [
        ("crossed([1, -0.8j], tilt=60)", "elliptical"),
        ("crossed([1, 1j], tilt=60)", "leads"),
        ("crossed([1, -1j * sind(0.01)], tilt=-29.99)", "Too little"),
    ],
    "error-floor": [("10*np.log10(100 / 256)", "radians"), ("db(10 * deg / 256)", "add in power")],
    "project-null-fill": [
        ("street(1)", "There is a null at"),
        ("street(0.89, tilt=84)", "does not point"),
    ],
}
