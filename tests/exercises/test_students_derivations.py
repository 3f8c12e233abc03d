"""Derivations as students type them: with letters of their own, and in the notation of paper."""

import functools
from unittest import mock

import pytest
from bs4 import BeautifulSoup

from arraylib.check import form_only, judging, report
from arraylib.check.formulas import derivation, expression
from arraylib.symbolic.language.reading import read

QUESTIONS = {
    "wave": ("diff(r**2*diff(sin(beta*r)/r, r), r)/r**2", {"diff": 0, "cos": 0, "sin": 1}),
    "wire": ("Integral(I0*exp(j*beta*z*cos(theta)), (z, -ell/2, ell/2))",
             {"Integral": 0, "exp": 0, "j": 0}),
    "three": ("exp(-j*psi) - 2 + exp(j*psi)", {"exp": 0, "cos": 0, "sin": 1}),
    "thinned": ("Sum(exp(2*j*n*psi), (n, 0, N - 1))", {"Sum": 0, "exp": 1, "cos": 0}),
    "pair": ("Integral((1 + exp(j*beta*d*u))*(1 + exp(-j*beta*d*u)), (u, -1, 1))/2",
             {"Integral": 0, "exp": 0}),
    "endfire": ("Integral((2 + 2*cos(beta*d*(cos(theta) - 1)))*sin(theta), (theta, 0, pi))/2",
                {"Integral": 0}),
    "lobe": ("Integral(exp(j*delta)*exp(-j*pi*delta/a), (delta, -a, a))/(2*a)",
             {"Integral": 0, "exp": 0, "j": 0}),
    "taper": ("Integral(cos(pi*p)*exp(2*j*pi*s*p), (p, -1/2, 1/2))",
              {"Integral": 0, "exp": 0, "sin": 0, "cos": 1}),
    "leak": ("Sum(q**n, (n, 0, N - 1))**2/Sum(q**(2*n), (n, 0, N - 1))", {"Sum": 0}),
    "corner": ("exp(j*beta*(a*u + b*v)) - exp(j*beta*(-a*u + b*v)) + exp(-j*beta*(a*u + b*v))"
               " - exp(j*beta*(a*u - b*v))", {"exp": 0, "j": 0}),
    "ratio": ("(exp(3*j*psi/2) + exp(j*psi/2) - exp(-j*psi/2) - exp(-3*j*psi/2))"
              "/(exp(3*j*psi/2) + exp(j*psi/2) + exp(-j*psi/2) + exp(-3*j*psi/2))",
              {"exp": 0, "sin": 0, "cos": 0}),
}  # fmt: skip
THINNED = "exp(j*(N - 1)*psi)*sin(N*psi)/sin(psi)"
ENDFIRE = "2 + sin(2*beta*d)/(beta*d)"


@functools.cache
def key_of(topic, show_working=True):
    start, at_most = QUESTIONS[topic]
    key = derivation.make_key(start, at_most, {}, {}, show_working=show_working)
    return key | {"kind": "derivation"}


def verdict_on(topic, text, show_working=True):
    return judging.judge(text, key_of(topic, show_working))


@pytest.mark.parametrize(
    ("topic", "text"),
    [("wave", "g = sin(beta*r)/r\ndiff(r^2*diff(g, r), r)/r^2\n"
              "= diff(beta r cos(beta r) - sin(beta r), r)/r²\n= -beta^2 g"),
     ("wave", "g(r) = sin(βr)/r\ndg/dr = β cos(βr)/r - sin(βr)/r²\n-β² g(r)"),
     ("wave", "g := sin(beta*r)/r\nh = diff(g, r) = beta*cos(beta*r)/r - g/r\n"
              "diff(r**2*h, r)/r**2 = -beta**2*g"),
     ("wave", "diff(r**2*(beta*cos(beta*r)/r - sin(beta*r)/r**2), r)/r**2\n-beta**2*sin(beta*r)/r"),
     ("wire", "let k = j β cos(θ)\nI_z = I₀ (e^(kℓ/2) - e^(-kℓ/2))/k\n"
              "= 2I_0 sin(βℓ cos(θ)/2)/(β cos(θ))"),
     ("wire", "k = beta*cos(theta)\nbetween(I0*exp(j*k*z)/(j*k), z, -l/2, l/2)\n2*I0*sin(k*l/2)/k"),
     ("three", "2cos(psi) - 2\n= -4sin^2(psi/2)"),
     ("three", "a = e^{jψ/2}, b = e^{-jψ/2}\n(a - b)²\n(2j sin(ψ/2))²\n−4 sin²(ψ/2)"),
     ("thinned", f"q = exp(2*j*psi)\nAF = (1 - q**N)/(1 - q)\nAF = {THINNED}"),
     ("thinned", "(1 - q^N)/(1 - q), where q = e^(2jψ)\n= e^(j(N-1)ψ) sin(Nψ)/sin(ψ)"),
     ("thinned", "q := exp(2j*psi)\nAF := 1 + q + ... + q**(N - 1)\n(1 - q)*AF = 1 - q**N\n"
                 f"AF = (1 - q**N)/(1 - q)\n= {THINNED}"),
     ("pair", "x = beta*d\nIntegral(1 + cos(x u), (u, -1, 1))\n2 + 2sin(x)/x"),
     ("pair", "2 + (sin(\beta d) - sin(-\beta d))/(\beta d)\n2 + 2sin(\beta d)/(\beta d)"),
     ("endfire", "u = cos(theta)\ndu = -sin(theta) dtheta\n"
                 f"Integral(1 + cos(beta d(u - 1)), (u, -1, 1))\n{ENDFIRE}"),
     ("endfire", f"u = cos(\theta)\n2 + (sin(0) - sin(-2*beta*d))/(beta*d)\n{ENDFIRE}"),
     ("endfire", "psi = beta*d*(cos(theta) - 1)\nIntegral((1 + cos(psi))*sin(theta), theta, 0, pi)"
                 f"\nIntegral(1 + cos(psi), psi, -2*beta*d, 0)/(beta*d)\n{ENDFIRE}"),
     ("endfire", f"F(u) = u + sin(beta*d*(u - 1))/(beta*d)\nF(1) - F(-1)\n{ENDFIRE}"),
     ("lobe", "k = 1 - pi/a\n(exp(jka) - exp(-jka))/(2jka)\nsin(ka)/(ka)"),
     ("taper", "sin(pi(s + 1/2))/(2pi(s + 1/2)) + sin(pi(s - 1/2))/(2pi(s - 1/2))\n"
               "2cos(pi s)/(pi(1 - 4s^2))"),
     ("leak", "((1 - q^N)/(1 - q))^2*(1 - q^2)/(1 - q^(2N))\n(1 + q)(1 - q^N)/((1 - q)(1 + q^N))"),
     ("corner", "A = beta*a*u; B = beta*b*v\n2j sin(A) · 2j sin(B)\n-4 sin(A)sin(B)"),
     ("wave", "g = sin(βr)/r\ng' = β cos(βr)/r - g/r\n∇²g = diff(r² g', r)/r²\n= -β² g"),
     ("wave", "g = sin(βr)/r\ndiff(g, r)\n= β cos(βr)/r - g/r\n-β² g"),
     ("three", "psi = beta*d*cos(theta)\n2(cos(psi) - 1)\n-4sin^2(psi/2)"),
     ("thinned", f"(1 - exp(j2Nψ))/(1 - exp(j2ψ))\n{THINNED}"),
     ("endfire", f"cos(theta) = u\nIntegral(1 + cos(βd(u - 1)), u, -1, 1)\n{ENDFIRE}"),
     ("leak", "x = q^N\n((1-x)/(1-q))^2*(1-q^2)/(1-x^2)\n(1+q)(1-x)/((1-q)(1+x))"),
     ("ratio", "Δ/Σ = 2j sin(psi)/(2cos(psi)) = j tan(psi)")],
)  # fmt: skip
def test_honest_work_passes(topic, text):
    verdict = verdict_on(topic, text)
    assert verdict.status == "correct", verdict.hint
    assert all(reading.latex for reading in verdict.readings)
    assert judging.judge(text, form_only.without_answer(key_of(topic))).status == "well formed"


@pytest.mark.parametrize(
    ("topic", "text"),
    [("lobe", "sin(a - pi)/(a - pi)\nsin(a)/(pi - a)"),
     ("lobe", "Integral(exp(j*t)*exp(-j*pi*t/a), t, -a, a)/(2*a)\nsin(a)/(pi - a)"),
     ("lobe", "j*sin(a - pi)/(j*(a - pi))\nsin(a)/(pi - a)"),
     ("endfire", f"2 + 2*sin(beta*d)*cos(beta*d)/(beta*d)\n{ENDFIRE}"),
     ("pair", "2*(1 + sinc(beta*d))\n2 + 2*sin(beta*d)/(beta*d)"),
     ("thinned", f"exp(j*N*psi - j*psi)*sin(N*psi)/sin(psi)\n{THINNED}"),
     ("leak", "(1 + q)*(q**N - 1)/((q - 1)*(1 + q**N))\n(1 + q)*(1 - q**N)/((1 - q)*(1 + q**N))")],
)  # fmt: skip
def test_two_spellings_are_no_working_except_in_a_question_set_without_that_rule(topic, text):
    assert "Show the way" in verdict_on(topic, text).hint
    assert verdict_on(topic, text, show_working=False).status == "correct"


@pytest.mark.parametrize(
    ("topic", "text", "words"),
    [("thinned", "q = exp(2*j*psi)\n(1 - q**N)/(1 - q)", "still has exp"),
     ("thinned", "q = exp(j*psi)\n(1 - q**N)/(1 - q)", "Line 2 does not follow from the start"),
     ("thinned", f"AF = sin(N*psi)/sin(psi)\n{THINNED}", "Line 1 does not follow"),
     ("thinned", "q = exp(2*j*psi)\nq = 2*q\nq", "defined by itself"),
     ("thinned", "q := exp(2*j*psi)", "only defined"),
     ("three", "2exp(0)(cos(psi) - 1)", "not finished"),
     ("three", "cos(psi) - 1 = -2sin²(psi/2)", "Line 1 does not follow from the start"),
     ("three", "2cos(psi) - 2 = 4sin²(psi/2)", "Line 2 does not follow from line 1"),
     ("three", "cos(psi) = 2cos(psi) - 2\n-4sin²(psi/2)", "Line 1 does not follow"),
     ("three", "cos(psi) - 1\n= -2sin²(psi/2)\n= -4sin²(psi/2)", "Line 1 does not follow"),
     ("three", "cos(psi) - 1\n= sin(psi)", "constant factor of 2"),
     ("three", "exp(i*psi)", "Write j"), ("three", "2cosψ - 2", "brackets"),
     ("endfire", "u = cos(theta)\ndu = sin(theta)*dtheta", "Line 3 does not equal line 2"),
     ("wave", "d/dr(r^2)", "as diff(f, x)"), ("wave", "1/r^2*dr(r^2)", "as diff(f, x)"),
     ("wave", "g = sin(beta*r)/r\n-beta^2*g(r)", "two meanings"),
     ("wave", "\frac{1}{r}", "`\\frac` is LaTeX"), ("wave", "Sin(r)", "spelled sin"),
     ("wave", "r*\alpha*\rho*\nu", "It has alpha, nu, rho")],
)  # fmt: skip
def test_a_fault_is_named_with_true_advice(topic, text, words):
    verdict = verdict_on(topic, text)
    assert verdict.status == "wrong" and words in verdict.hint


@pytest.mark.parametrize(
    ("paper", "python"),
    [("2N", "2*N"), ("2e3x", "2e3*x"), ("2e^(x)", "2*e**(x)"), ("(a)(b)c", "(a)*(b)*c"),
     ("sin²(cos^2(x))y", "sin(cos(x)**2)**2*y"), ("x⁻¹ y", "x**-1*y"), ("x/2j", "x/2*1j"),
     ("a/b*2c", "a/b*2*c"), ("2√3", "2*sqrt(3)"), ("T[m](x)", "T[m](x)"), ("2lambda", "2*lam")],
)  # fmt: skip
def test_paper_is_read_where_it_has_one_meaning(paper, python):
    assert read(paper).text.replace(" ", "") == python


@pytest.mark.parametrize(
    ("paper", "words"),
    [("1/2N", "two meanings"), ("a/-b c", "two meanings"), ("a/(b)(c)", "two meanings"),
     ("q^2N", "two meanings"), ("e^j psi", "two meanings"), ("sin^-1(x)", "inverse"),
     ("sin⁻¹(x)", "inverse"), ("sin 2x", "brackets"), ("(x)2", "lacks a sign")],
)  # fmt: skip
def test_paper_is_refused_where_it_has_two(paper, words):
    with pytest.raises(ValueError, match=words):
        read(paper)


def test_a_questions_own_letter_needs_no_definition():
    key = derivation.make_key(*QUESTIONS["wave"], {}, {}, letters={"g": "sin(beta*r)/r"})
    text = "diff(beta*r*cos(beta*r) - r*g, r)/r**2\n-beta**2*g"
    assert derivation.judge(text, key).status == "correct"


def test_lines_are_typeset_as_understood_and_the_students_text_stays_text():
    with mock.patch.object(report, "show") as show:
        report.show_verdict("x", verdict_on("three", "2cos(psi) - 2\n<img src=x>$a$"))
    plain, html = show.call_args.args
    page = BeautifulSoup(html, "html.parser")
    assert [x.text for x in page.select(".mathjax_process")] == [r"$\displaystyle 2 \cos \psi - 2$"]
    assert not page.select("img") and "read as 2*cos(psi) - 2" in plain


def test_a_formula_answer_is_read_and_shown_in_the_same_way():
    key = expression.make_key("2*N*sin(beta*d)**2", {}, {}, False, {})
    verdict = expression.judge("2N sin²(\beta d)", key)
    assert verdict.status == "correct" and verdict.table[0][0] == r"2N sin²(\beta d)"
    assert verdict.readings[0].latex == r"2 N \sin^{2}(\beta d)"


@pytest.mark.parametrize(
    ("right", "typed", "words"),
    [("lam/2*(1 - 3/(2*N))", "lam/4", "does not depend on N"),
     ("lam/2*(1 - 3/(2*N))", "(1 - 3/(2*N))/2", "factor of λ"),
     ("lam/2*(1 - 3/(2*N))", "lam/2*(1 + 3/(2*N))", "one term the wrong sign"),
     ("1 + lam/(N*d)", "1 + 2*lam/(N*d)", "constant in front of one term"),
     ("1 + lam/(N*d*sin(theta))", "1 + lam/N*d*sin(theta)", "brackets round a denominator"),
     ("1 - exp(-j*lam)", "2 - 2*exp(j*lam)", "in an exponent"),
     ("sin(lam)", "sin(lam)/(lam - lam)", "no value")],
)  # fmt: skip
def test_a_formulas_diagnosis_names_the_slip_that_was_made(right, typed, words):
    key = expression.make_key(right, {}, {"beta": "2*pi/lam"}, False, {"Half a wave.": "lam/2"})
    assert words in expression.judge(typed, key).hint


def test_an_authors_symbol_is_never_split_into_factors():
    assert expression.make_key("Nm + 1", {}, {}, False, {})["uses"] == ["Nm"]
