"""Slips that no author listed are recognised by their kind, and a crash is called a crash."""

from unittest import mock

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

from arraylib import check, plot
from arraylib.check import crashes, judging

WORKING = """
wavelength = c / 2.4e9  # the wavelength
path = 0.07 * cosd(35)  # the path difference
psi = 360 * path / wavelength - 25
"""
LAMBDA, COS = 0.12491, np.cos(np.radians(35))
PSI = 360 * 0.07 * COS / LAMBDA - 25


@pytest.mark.parametrize(
    ("typed", "words"),
    [(0.0573, "Is that the path difference?"),
     (360 * 0.07 * np.sin(np.radians(35)) / LAMBDA - 25, "exchanged, in finding the path"),
     (360 * 0.07 * np.cos(35) / LAMBDA - 25, "takes radians get degrees"),
     (-22.1, "mix radians with degrees"), (PSI + 50, "wrong sign"), (PSI + 25, "25 missing"),
     (360 * 0.07 * COS - 25, "divide by the wavelength"), (180 - PSI, "180° minus"),
     (PSI - 90, "90° away"), (np.radians(PSI), "in radians")],
    ids=range(10),
)  # fmt: skip
def test_a_slip_in_a_numbers_working_is_offered_as_a_question(ask, typed, words):
    verdict = ask(f"check.number('x', {WORKING!r}, unit='deg')", PSI)(typed)
    assert words in verdict.hint and "?" in verdict.hint and "guess" in verdict.detail


@pytest.mark.parametrize(
    ("typed", "words", "named"),
    [([70, 20], "some are missing", ""), ([20, 45, 70, 90], "too many", "90"),
     ([20, 45, 45, 70], "each once", ""), ([20, 46, 70], "some are not", "46")],
)  # fmt: skip
def test_a_list_is_judged_item_by_item(ask, typed, words, named):
    verdict = ask("check.number('x', [20, 45, 70], any_order=True)", [20, 45, 70])(typed)
    assert words in verdict.hint and named in verdict.detail


FORMULA = "sin(N*beta*d*cos(theta)/2) * (1 + 1/(j*beta*d))"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("cos(theta)", "sin(theta)", "sin θ and cos θ exchanged"), ("N*", "(N - 1)*", "out by one"),
     ("/2)", ")", "factor of 2 wrong"), ("1 + 1", "1 - 1", "sign"), ("1 + 1", "2 + 1", "term"),
     ("sin(N", "cos(N", "sine and cosine"), ("sin(N", "d*sin(theta)*sin(N", "d and of sin θ"),
     ("sin(N", "4*pi*sin(N", "constant factor of 4π"), ("cos(theta)/2", "1/7", "depend on θ")],
)  # fmt: skip
def test_a_slip_in_a_formula_is_found_by_mending_it(ask, old, new, words):
    verdict = ask(f"check.expression('x', {FORMULA!r})", FORMULA)(FORMULA.replace(old, new))
    assert words in verdict.hint


def steps(angles, count):
    return count * np.cos(angles) + 2


@pytest.mark.parametrize(
    ("function", "words"),
    [(lambda a, n: steps(a, n - 1), "n out by one"), (lambda a, n: steps(a, n) ** 2, "squared"),
     (lambda a, n: steps(np.radians(a), n), "degrees for radians"),
     (lambda a, n: n * np.sin(a) + 2, "sine and the cosine of a"),
     (lambda a, n: steps(a, n)[:-1], "some are missing"),
     (lambda a, n: steps(a, n)[::-1], "order"),
     (lambda a, n: steps(a, min(n, 5)), "fails this one: many"),
     (lambda a, n: a if a else 0, "np.where")],
    ids=range(8),
)  # fmt: skip
def test_a_slip_in_a_function_is_found_by_mending_it(ask, function, words):
    test = (
        "check.function('x', lambda a, n: n * np.cos(a) + 2, unseen=[([1.0], 2)], "
        "examples={'few': ([0.1, 0.5, 0.9, 1.3], 3), 'many': ([0.2, 0.7], 9)})"
    )
    assert words in ask(test, steps)(function).hint


@pytest.mark.parametrize(
    ("name", "function", "place", "expected"),
    [("dipole-directivity-function", lambda length: 2.0, 0.5, 1.641),
     ("uniform-pattern-function", lambda psi, n: 2 + 0 * psi, 1.0, np.sin(2) / np.sin(0.5) / 4)],
)  # fmt: skip
def test_a_functions_curve_is_drawn_beside_the_right_one(
    questions, name, function, place, expected
):
    with mock.patch.object(plot, "show") as show:
        exec(questions[name].visible_check, {questions[name].name: function})
    right, yours = (
        np.interp(place, *line.get_data()) for line in show.call_args.args[0].axes[0].lines
    )
    assert (right, yours) == pytest.approx((expected, 2), abs=1e-3)


class TestDerivation:
    LINES = ["(1 - exp(j*N*psi))/(1 - exp(j*psi))", "(exp(j*N*psi) - 1)/(exp(j*psi) - 1)"]
    END = "exp(j*(N - 1)*psi/2)*sin(N*psi/2)/sin(psi/2)"

    @pytest.fixture
    def answer(self, ask):
        start = "Sum(exp(j*n*psi), (n, 0, N - 1))"
        test = f"check.derivation('x', {start!r}, at_most=dict(Sum=0, exp=1))"
        return ask(test, [*self.LINES, self.END])

    def test_is_read_as_it_is_written_on_paper(self, answer):
        text = "AF = Sum(exp(j*k*ψ), k, 0, N - 1)\n = {} # why\n\n= {} =\n sp.{}"
        assert answer(text.format(*self.LINES, self.END)).status == "correct"

    @pytest.mark.parametrize(
        ("lines", "words"),
        [([LINES[0], "sin(N*psi)", "1/0", END], "Line 2 does not follow from line 1"),
         (["N*psi"], "Line 1 does not follow from the start"), (LINES, "not finished"),
         (["Sum(exp(j*n*psi), (n, 0, N - 1)) + 0", f"1*{END}", END], "Show the way"),
         ([*LINES, "1/2 psi"], "Line 3 cannot be read"),
         (["(1 - q**N)/(1 - q)"], "It has q"), ([f"simplify({END})"], "no function here"),
         (["M(psi + 1)"], "For a product"), (7, "as text")],
        ids=range(9),
    )  # fmt: skip
    def test_names_the_first_line_at_fault(self, answer, lines, words):
        verdict = answer(lines)
        assert verdict.status == "wrong" and words in verdict.hint


@pytest.fixture
def shell(capsys):
    """Run cells in IPython, then a check of x that wants 2. Returns what the check shows."""
    with judging.collecting_keys() as sealed:
        exec("check.number('x', 2)", {"check": check, "x": 2})
    ipython = InteractiveShell.instance()

    def run(*cells):
        ipython.run_cell("import numpy as np, sympy as sp\nfrom arraylib import check\nx = ...")
        ipython.run_cell(cells[0])
        crashes.watch()  # as when a check cell is the first to import arraylib.check
        for cell in cells[1:]:
            ipython.run_cell(cell)
        capsys.readouterr()
        ipython.run_cell(f"check.answer('x', {sealed[0][1]!r})")
        return capsys.readouterr().out

    with mock.patch.object(ipython, "showtraceback"):
        yield run
    ipython.cleanup()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("cell", "words"),
    [("x = np.sin(sp.Symbol('t'))", "sp.sin"), ("x = sin(1)", "np.sin"), ("x = 1.5^2", "**"),
     ("x = sp.Symbol('t')^2", "**"), ("x = 2pi", "with a *"), ("x = 2(1 + 0)", "with a *"),
     ("x = 30°", "plain characters"), ("x = 3 + j4", "3 + 4j"), ("x = 2*lambda", "lam"),
     ("y = beta\nx = 2", "import beta")],
)  # fmt: skip
def test_a_crash_is_called_one_and_explained(shell, cell, words):
    shown = shell(cell)
    assert "crashed" in shown and words in shown and "three dots" not in shown


def test_only_a_crash_that_kept_the_answer_from_being_set_counts(shell):
    assert "crashed" in shell("x = 2", "x = sin(1)", "y = 1")
    assert "Correct" in shell("x = sin(1)", "x = 2", "y = sin(1)")
    assert "Correct" in shell("x = 2\nplot(x)")
    assert "power is written" in shell("x = 2^1")
