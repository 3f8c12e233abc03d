"""Answers to sheets 1 to 4, as text that test_student_workings.py evaluates."""

RIGHT = {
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
