"""Answers to sheets 5 to 8, as text that test_student_workings.py evaluates."""

RIGHT = {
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
    "radar-spacing": ["17"],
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
    "radar-spacing": [("33.3 / (1 + sind(50))", "end of the band")],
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
