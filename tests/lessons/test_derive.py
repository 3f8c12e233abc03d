"""A chain shows what it checks, and checks what it shows."""

import random

import pytest
import sympy as sp
from bs4 import BeautifulSoup

from arraylib.symbolic import SPHERICAL, FalseStep, derive
from arraylib.symbolic.chain import derivation


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(derivation, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles


def rows(bundle):
    table = BeautifulSoup(bundle["text/markdown"], "html.parser")
    return [[cell.get_text() for cell in row.select("td")] for row in table.select("tr")]


FIELDS = {"A": "vector field", "f": "scalar field"}
SOURCE = {"J": "current", "s": "vector", "a": "vector", "R": "rotation"}
SERIES = "sqrt(r**2 + 2*r*x) ≈ r + x - x**2/(2*r) ; r -> oo"

# Each is a true chain, the slip that makes it false, and what its names are.
CHAINS = {
    "the series": ("(1 - q)*(1 + q + ... + q**(N - 1)) = 1 - q**N", ("(N - 1)", "N"), {}),
    "a half angle": ("exp(j*x/2) + exp(-j*x/2) = 2*cos(x/2)", ("s(x/2)", "s(x)"), {}),
    "a sign": ("sqrt(x**2) = abs(x)", ("abs(x)", "x"), {}),
    "a sign under an integral": (
        "Integral(sqrt(x**2), y, 0, 1) = abs(x)", ("abs(x)", "-x"), {}),
    "a parity": ("cos(n*pi) = (-1)**n", ("(-1)**n", "1"), {}),
    "a conjugate": ("abs(w[n])**2 = w[n]*conj(w[n])", ("conj(w[n])", "w[n]"), {"w": "sequence"}),
    "two functions": ("f(x) + g(x) = g(x) + f(x)", ("= g", "= f"), dict.fromkeys("fg", "function")),
    "curl of curl": ("curl(curl(A)) = grad(div(A)) - laplacian(A)", (" - ", " + "), FIELDS),
    "cancelling terms": ("div(f*curl(A)) - dot(grad(f), curl(A)) = 0", ("= 0", "= f"), FIELDS),
    "tiny is not zero": ("exp(-200*r)*(sin(x)**2 + cos(x)**2 - 1) = 0", (" - 1", ""), {}),
    "the twelfth digit": ("sin(x) = sin(x)*(1 + 0)", ("+ 0", "+ 10**-12"), {}),
    "a cross product": ("cross(r_hat, theta_hat) = phi_hat", ("= ", "= -"), {}),
    "spherical": ("div(r_hat) = 2/r", ("2/r", "0"), {"coordinates": SPHERICAL}),
    "a limit": ("limit(sin(N*x)/sin(x), x, 0) = N", ("= N", "= 1"), {}),
    "the last term of a series": (SERIES, ("(2*r)", "(3*r)"), {}),
    "a series in brackets": ("r*cos(x) ≈ r*(1 - x**2/2) ; x -> 0", ("/2", "/4"), {}),
    "the wrong limit": ("sin(x) ≈ x ; x -> 0", ("-> 0", "-> 1"), {}),
    "a far phase": ("exp(-j*sqrt(r**2 + 2*r)) ≈ exp(-j*(r + 1)) ; r -> oo", (" + 1", ""), {}),
    "rounding": ("pi ~= 3.142", ("3.142", "3.141"), {}),
    "a trailing zero": ("2.004 ≈ 2.00", ("≈ 2.00", "≈ 2.000"), {}),
    "a decimal is exact": ("0.1 + 0.2 = 0.3", ("0.3", "0.30000001"), {}),
    "an integral": ("Integral(sin(x)**3, x, 0, pi) = 4/3", ("**3", "**2"), {}),
    "an infinite one": ("Integral(exp(-r*x), x, 0, oo) = 1/r", ("1/r", "r"), {}),
    "a rotated current": (
        "volume_integral(J(R*s)*dot(a, s), s) = volume_integral(J(s)*dot(R*a, s), s)",
        ("R*a", "R**-1*a"), SOURCE),
    "a stretched current": (
        "volume_integral(J(2*s), s) = volume_integral(J(s), s)/8", ("/8", "/2"), SOURCE),
    "a premise": ("N*psi = 2*pi ; solve psi\nsin(N*psi/4) = 1", ("= 1", "= 0"), {}),
    "a premise's range": ("x**2 = 4 ; solve x\nx = 2", ("x = 2", "x = -2"), {"x": (0, 5)}),
    "a later definition": ("F := sin(x)\nx := 2*y\ndiff(F, y) = 2*cos(x)", ("2*cos", "cos"), {}),
    "a name for a name": ("F := x\nx := 2\nF = 2", ("F = 2", "F = 3"), {}),
    "a bound name": ("S := Sum(n, n, 1, 3)\nn := 7\nS = 6", ("= 6", "= 21"), {}),
    "a defined function": ("T[m](x) := x**m\nT[3](2) = 8", ("= 8", "= 9"), {}),
    "a caret": ("2*x^2 = 2*x*x", ("^2", "^3"), {}),
    "an imaginary number": ("2j = j + j", ("2j", "2.1j"), {}),
    "an exponent": ("1e3 = 1000", ("1e3", "1e2"), {}),
    "a rounded exponent": ("1/3000 ≈ 3.3e-4", ("3.3e", "3.4e"), {}),
    "a prefix": ("sp.sin(x) = np.cos(pi/2 - x)", ("np.cos", "np.sin"), {}),
    "sympy's sum": ("Sum(n, (n, 0, N)) = N*(N + 1)/2", ("0, N", "0, N - 1"), {}),
    "sympy's names": ("conjugate(exp(j*arccos(u))) = u - j*sqrt(1 - u**2)", (" - j", " + j"),
        {"u": (-1, 1)}),
    "a sinc of one's own": ("sinc(x) := sin(pi*x)/(pi*x)\nsinc(1) = 0", ("c(1)", "c(pi)"), {}),
    "functions' names as numbers": ("sum := 2\nsum*angle = 2*angle", ("2*", "3*"), {}),
    "a huge angle": ("sin(10**25*x) = sin(10**25*x) + 0", ("sin(10**25*x) + ", ""), {}),
    "a whole turn": ("sqrt(exp(j*pi*(2*n + 1))) = j", ("= j", "= -j"), {}),
    "a shape": ("x_hat = [1, 0, 0]", ("[1, 0, 0]", "1"), {}),
}  # fmt: skip


@pytest.mark.parametrize("name", CHAINS)
def test_a_true_chain_is_shown_and_its_false_twin_is_not(name, shown):
    chain, slip, kinds = CHAINS[name]
    with pytest.raises(FalseStep, match=f"Line {len(chain.splitlines())}, "):
        derive(chain.replace(*slip), **kinds)
    assert shown == []
    derive(chain, **kinds)
    assert len(rows(shown[0])) == len(chain.splitlines())


AS_WRITTEN = {
    "1 + q + ... + q**(N - 1)": r"1+q+\cdots+q^{N-1}",
    "2*cos((pi/4)*(1 - cos(phi)))": r"2\cos\left(\frac{\pi}{4}(1-\cos\phi)\right)",
    "2*sqrt(2*lam/L)": r"2\sqrt{\frac{2\lambda}{L}}",
    "x - x + 0*y": "x-x+0y",
    "(-2*j*x)/(-2*j*y)": r"\frac{-2jx}{-2jy}",
    "-x/y": r"-\frac{x}{y}",
    "x - (y - z)": "x-(y-z)",
    "x*-y": "x(-y)",
    "(-x)**2": "(-x)^{2}",
    "(x**2)**3": r"\left(x^{2}\right)^{3}",
    "2*(1/3)": r"2\times\frac{1}{3}",
    "2j*x^2": "2jx^{2}",
    "1.5e-3*x": r"1.5\times10^{-3}x",
    "log(x, 2)": r"\log_{2}x",
    "arccos(x)*conjugate(y)": r"\arccosxy^{*}",
    "from_db10(x)": r"\operatorname{from\_db10}(x)",
    "Sum(n, (n, 0, N))": r"\sum_{n=0}^{N}n",
    "2*3": r"2\times3",
    "exp(x/(2*y))": "e^{x/(2y)}",
    "exp(x/2*y)": "e^{(x/2)y}",
    "exp(-x/2*y)": "e^{(-x/2)y}",
    "exp(acosh(10)/4)": r"e^{(\operatorname{arcosh}10)/4}",
    "Sum(n + 1, n, 0, N)*x": r"\left(\sum_{n=0}^{N}(n+1)\right)x",
    "-Sum(n, n, 0, N)*x": r"\left(-\sum_{n=0}^{N}n\right)x",
    "sin(theta_0)**2*cos(30*deg)": r"\sin^{2}\theta_{0}\cos30^\circ",
    "curl(curl(A))": r"\nabla\times\nabla\times\mathbf{A}",
    "grad(div(A))": r"\nabla(\nabla\cdot\mathbf{A})",
    "dot(A, x_hat)*A_y": r"(\mathbf{A}\cdot\hat{\mathbf{x}})A_{y}",
}


@pytest.mark.parametrize("formula", AS_WRITTEN)
def test_a_line_appears_as_it_was_written(formula, shown):
    derive(f"F := {formula}", A="vector field")
    latex = rows(shown[0])[0][1].partition("=")[2].rstrip("$")
    assert latex.replace(r"\,", "").replace(" ", "") == AS_WRITTEN[formula]


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "2", "3"])
    a, b = (random_formula(rng, depth - 1) for _ in "ab")
    forms = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "({})*({})", "-({})/({})", "sin({})*{}"]
    return rng.choice([*forms, "({})**2 - ({})", "cos({}/({} + 9))"]).format(a, b)


def test_random_formulas_have_the_value_that_sympy_reads_in_them():
    rng, (x, y) = random.Random(11), sp.symbols("x y")
    checked = 0
    for _ in range(60):
        formula = random_formula(rng, 3)
        value = sp.sympify(formula).subs({x: sp.Rational(7, 10), y: sp.Rational(-13, 10)})
        if value.is_finite and abs(value) > 1e-3:
            start = f"x := 0.7\ny := -1.3\n{formula} ≈ "
            derive(f"{start}{float(value):.6f}")
            with pytest.raises(FalseStep):
                derive(f"{start}{float(value) + 2e-6:.6f}")
            checked += 1
    assert checked > 40


def test_given_lines_conditions_and_ranges_are_said(shown):
    derive("f := sin(x)  # a sine\n≈ x ; x -> 0  # small\n  # angle\nsqrt(y**2) = y", y=(0, 2))
    assert [row[2] for row in rows(shown[0])] == ["given: a sine", r"small angle, as $x \to 0$", ""]
    assert "✓ each step checked, for $y$ from 0 to 2" in shown[0]["text/markdown"]
    derive("one := 2")
    assert "✓" not in shown[1]["text/markdown"]


def test_a_later_chain_builds_on_an_earlier_one_and_leaves_it_alone():
    first = derive("F := x**2")
    derive("x := 3\nF = 9", given=first)
    derive("x := 4\nF = 16", given=first)
    with pytest.raises(FalseStep):
        derive("F = x**2")


def test_a_reason_stays_text(shown):
    derive("x = x  # <script>a & b</script> $<img src=x>$ costs $5")
    assert not BeautifulSoup(shown[0]["text/markdown"], "html.parser").select("script, img")
    assert rows(shown[0])[0][2].startswith("<script>a & b</script>")


@pytest.mark.parametrize(
    "chain, kinds, remedy",
    [
        ("", {}, "as text"),
        ("x + 1", {}, "one relation"),
        ("x = y = z", {}, "one relation"),
        ("= x", {}, "left side"),
        ("1/2x = x", {}, "two meanings"),
        ("sin x = x", {}, "put brackets"),
        ("x % 2 = 0", {}, "cannot be part"),
        ("diff(conj(z), z) = 1", {"z": "complex"}, "cannot be evaluated"),
        ("Sum(n, n, 1, x) = 0", {}, "whole limits"),
        ("sum(arange(N)) = 0", {}, "use Sum"),
        ("__import__('os') = 1", {}, "cannot be part"),
        ("a(b + c) = a*b + a*c", {}, r"a\*\(\.\.\.\)"),
        ("sin(x, y) = 0", {}, "number of arguments"),
        ("Sum(n, n, 1) = 0", {}, "number of arguments"),
        ("x_hat + 1 = 0", {}, "vectors and scalars"),
        ("sin(x_hat) = 0", {}, "vectors and scalars"),
        ("x**x_hat = 0", {}, "vectors and scalars"),
        ("sin(x) ≈ x", {}, "needs a condition"),
        ("x = x ; x -> 0", {}, "after `;`"),
        ("one = two", {"one": sp.Symbol("x")}, "one := "),
        ("x = x", {"x": (2, 1)}, "lower first"),
        ("x := 1\nx := 2", {}, "already has a value"),
        ("pi := 3", {}, "already has a value"),
        ("sin(x) := x", {}, "already has a meaning"),
        ("x = x", {"sin": "function"}, "already has a meaning"),
        ("x := x + 1", {}, "by itself"),
        ("x**2 = 4 ; solve x", {}, "2 solutions"),
        ("1 + 2*x + ... + x**N = 0", {}, "geometric"),
        ("grad(1/r) = 0", {}, "SPHERICAL"),
        ("x := 2\ndiff(x**2, x) = 0", {}, "no line has defined"),
        ("x = x", {"given": "x := 1"}, "earlier call"),
    ],
)
def test_bad_input_names_its_remedy(chain, kinds, remedy, shown):
    with pytest.raises(ValueError, match=remedy):
        derive(chain, **kinds)
    assert shown == []


@pytest.mark.parametrize("chain", ["1/0 = 2/0", "x/(x - x) = 1", "oo = oo + 1", "log(0) = 1"])
def test_a_line_with_no_value_is_not_passed(chain):
    with pytest.raises(FalseStep):
        derive(chain)


def test_a_covariance_is_hermitian_and_has_an_inverse_but_is_not_symmetric():
    kinds = {"R": "covariance", "a": "complex vector"}
    derive("adjoint(R) = R\nR*(R**-1*a) = a\nR**-1*(R*a) = a", **kinds)
    for line in ("transpose(R) = R", "transpose(R)*(R**-1*a) = a"):
        with pytest.raises(FalseStep):
            derive(line, **kinds)
