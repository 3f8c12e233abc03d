"""How each kind of check reads an answer. `ask` proves that visible and hidden checks agree."""

import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import arraylib as al
from arraylib import check, symbolic

x, theta, N, lam = sp.symbols("x theta N lam")


class Hostile:
    def __getattr__(self, name):
        raise RuntimeError("no")


class TestNumber:
    @pytest.mark.parametrize(
        "typed",
        [12.5, 12.46, np.float32(12.5), np.array(12.5), np.array([[12.5]]), [12.5], 12.5 + 0j,
         sp.Rational(25, 2), 4 * sp.pi, sp.Matrix([12.5]), Fraction(25, 2), Decimal("12.5"),
         " 12.5"],
        ids=repr,
    )  # fmt: skip
    def test_takes_a_number_however_it_is_typed(self, ask, typed):
        assert ask("check.number('x', 12.5)", 12.5)(typed).status == "correct"

    @settings(
        derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck)
    )
    @given(st.floats(1e-9, 1e9), st.sampled_from([1, -1, 1j]))
    def test_three_figures_pass_and_two_percent_off_fails(self, ask, size, turn):
        answer = ask(f"check.number('x', {size * turn})", size * turn)
        assert answer(float(f"{size:.3g}") * turn).status == "correct"
        assert "Close" in answer(1.02 * size * turn).hint

    @pytest.mark.parametrize(
        ("typed", "words"),
        [((12, 5), "decimal takes a point"), ("12.5°", "without quotes or a unit"), (True, "=="),
         (np.nan, "nan"), (sp.oo, "inf"), (25 * x, ".subs"), ([...], "still"), (len, "a number"),
         ({"x": 12.5}, "a number"), (iter([12.5]), "list("), (10**400, "a number"),
         (-12.5, "sign"), (25, "factor of two"), (0.0125, "power of ten"), (3, "not the value"),
         ([], "one number")],
        ids=range(16),
    )  # fmt: skip
    def test_says_what_is_wrong_without_the_answer(self, ask, typed, words):
        verdict = ask("check.number('x', 12.5)", 12.5)(typed)
        assert verdict.status == "wrong" and words in verdict.hint
        assert "12.5" not in verdict.hint + verdict.detail

    def test_zero_is_an_attempt_and_none_is_not(self, ask):
        answer = ask("check.number('x', 3)", 3)
        assert [answer(a).status for a in (0, None, ...)] == ["wrong"] + ["not attempted"] * 2

    def test_order_counts_only_where_it_has_meaning(self, ask):
        assert "order" in ask("check.number('x', [1, 5])", [1, 5])([5, 1]).hint
        unordered = ask("check.number('x', [1, 1.1, 5], within=0.1, any_order=True)", [1, 1.1, 5])
        assert unordered({5, 1.05, 0.95}).status == "correct"
        assert unordered([1.05, 5, 5]).status == "wrong"  # each value needs a partner of its own

    def test_phases_a_turn_apart_are_equal(self, ask):
        answer = ask("check.number('x', 179.95, within=0.1, period=360)", 179.95)
        assert [answer(a).status for a in (-180, 540, 0)] == ["correct", "correct", "wrong"]

    def test_a_count_is_exact(self, ask):
        answer = ask("check.number('x', 500, unit='count')", 500)
        assert [answer(a).status for a in (500.0, 501, 499.6)] == ["correct", "wrong", "wrong"]


class TestExpression:
    @pytest.fixture
    def answer(self, ask):
        return ask("check.expression('x', 'lam * cos(theta)**2 / N')", lam * sp.cos(theta) ** 2 / N)

    @pytest.mark.parametrize(
        "typed",
        [symbolic.lam * (1 - sp.sin(symbolic.theta) ** 2) / symbolic.N,
         sp.Symbol("λ", negative=True) * (1 + sp.cos(2 * sp.Symbol(r"\theta"))) * 0.5 / N,
         sp.Eq(x, lam * sp.cos(theta) ** 2 / N),
         lam * sp.cos(theta) ** 2 / N * -sp.Symbol("j") ** 2,
         sp.Piecewise((0, sp.Eq(sp.exp(sp.I * theta), 1)), (lam * sp.cos(theta) ** 2 / N, True)),
         "lambda * cos(θ)^2 / N"],
        ids=range(6),
    )  # fmt: skip
    def test_takes_any_equivalent_form(self, answer, typed):
        assert answer(typed).status == "correct"

    @pytest.mark.parametrize(
        ("typed", "words"),
        [(lam * sp.cos(theta) * abs(sp.cos(theta)) / N, "magnitude is right"),
         (lam * sp.cos(theta) ** 2 / (N + sp.Rational(1, 1000)), "does not belong"),
         (3 * lam * sp.cos(theta) ** 2 / N, "constant factor"),
         (-lam * sp.cos(theta) ** 2 / N, "sign"),
         (x * lam, "only the symbols"), (sp.Symbol("I") * lam, "only the symbols"),
         (sp.Function("f")(theta), "only the symbols"), (sp.Integral(lam, theta), "closed form"),
         (0.25, "no symbol"), (lam / 0, "divide by zero"), ([lam, lam], "one formula"),
         ("2 cos(", "not a formula"), (np.cos, "sympy expression"),
         (theta > 1, "sympy expression")],
        ids=range(14),
    )  # fmt: skip
    def test_says_what_is_wrong(self, answer, typed, words):
        verdict = answer(typed)
        assert verdict.status == "wrong" and words in verdict.hint

    def test_says_which_components_are_right(self, ask):
        answer = ask("check.expression('x', '[N, lam, 0]')", [N, lam, 0])
        assert "components 1 and 3" in answer([N, lam**2, 0]).detail
        assert answer([lam, N, N]).detail == ""

    def test_magnitude_alone_can_be_asked_for(self, ask):
        answer = ask("check.expression('x', 'cos(theta)', magnitude=True)", sp.cos(theta))
        assert answer(sp.exp(sp.I * theta) * sp.cos(theta)).status == "correct"
        assert answer(sp.sin(theta)).status == "wrong"

    def test_a_symbol_lives_in_its_range(self, ask):
        answer = ask("check.expression('x', '1', ranges={'k': range(-5, 5)})", 1)
        assert answer("cos(2*pi*k)").status == "correct"
        assert answer("sign(k)").status == "wrong"


def through_a_helper(n):
    from arraylib import binomial as mine

    return mine(n) * 0 + np.arange(n)


class TestFunction:
    @pytest.fixture
    def answer(self, ask):
        cases = "examples=[(2,), (3,)], unseen=[(47,)]"
        return ask(f"check.function('x', np.arange, {cases}, allow=['direction'])", np.arange)

    def test_a_list_will_do_and_an_allowed_function_may_be_called(self, answer):
        assert answer(lambda n: list(range(n))).status == "correct"
        assert answer(lambda n: np.arange(n) * al.direction(0.0)[2]).status == "correct"

    def test_arraylib_is_seen_through_an_alias(self, answer):
        verdict = answer(through_a_helper)
        assert "yourself" in verdict.hint and "binomial" in verdict.detail
        assert sys.getprofile() is None

    def test_a_borrowed_class_is_named(self, answer):
        assert answer(lambda n: al.Dipole(0.5)).detail == "Yours calls Dipole."

    def test_precision_is_judged_where_the_student_can_see_it(self, ask):
        test = "check.function('x', lambda t: np.exp(1j * t), examples=[(1,)], unseen=[(8,)])"
        answer = ask(test, lambda t: np.exp(1j * t))
        assert answer(lambda t: np.exp(1.00005j * t)).status == "correct"
        assert "Close" in answer(lambda t: np.exp(1.001j * t)).hint

    def test_memorised_examples_fail_in_grading_without_showing_the_input(self, capsys):
        def x(n):
            print(n)
            return {2: [0, 1], 3: [0, 1, 2]}[n]

        with pytest.raises(check.CheckFailed, match="not for other inputs") as failure:
            check.function("x", np.arange, examples=[(2,), (3,)], unseen=[(47,)])
        assert "47" not in failure.value.hint + capsys.readouterr().out

    @pytest.mark.parametrize(
        ("typed", "words"),
        [(lambda n: 1 / 0, "ZeroDivisionError"), (lambda: 0, "TypeError"), (sys.exit, "SystemExit"),
         (lambda n: None, "return"), (lambda n: "no", "numbers"), (lambda n: 0, "number of values"),
         (lambda n: np.ones(n), "wrong value"), ([0, 1], "function itself")],
        ids=range(8),
    )  # fmt: skip
    def test_says_what_is_wrong(self, answer, typed, words):
        verdict = answer(typed)
        assert verdict.status == "wrong" and words in verdict.hint

    def test_shows_the_example_that_fails(self, ask):
        test = "check.function('x', np.sum, examples=[([0, -1j, 2 + 0.5j],)], unseen=[(1,)])"
        rows = ask(test, np.sum)(lambda values: 0).table
        assert rows == (("values = [0, -1j, 2+0.5j]", "0", "2-0.5j", False),)

    def test_both_kinds_of_stub_are_not_attempted(self, answer):
        def nbgrader_stub(n):
            raise NotImplementedError

        assert answer(lambda n: ...).status == answer(nbgrader_stub).status == "not attempted"

    def test_a_noisy_function_that_spoils_its_argument_is_still_right(self, ask, capsys):
        def double(values):
            warnings.warn("noise", stacklevel=1)
            print("noise", file=sys.stderr)  # which nbgrader would count as a failed test
            values *= 2
            return values

        test = "check.function('x', lambda v: 2 * v, examples=[([1, 2],)], unseen=[([3],)])"
        assert ask(test, double)(double).status == "correct"
        assert capsys.readouterr().err == ""


def test_choice_names_a_mistake_that_is_part_of_the_answer(ask):
    answer = ask("check.choice('x', 'ad', mistakes={'Not b.': 'abd', 'Why not d?': 'a'})", "ad")
    assert answer("D and A").status == "correct"
    assert [answer(a).hint for a in ("abcd", "ac")] == ["Not b.", "Why not d?"]
    assert "quotes" in answer(3).hint
    for no_selection in ("", "xy", "a and d are true"):
        assert "no other words" in answer(no_selection).hint


class TestDesign:
    def verdict(self, ask, array, specification):
        return ask(f"check.design('x', {specification})", array)(array)

    @pytest.mark.parametrize(
        ("array", "options", "measure", "value"),
        [(al.linear_array(10), "", "hpbw_deg", "10.21°"),
         (al.linear_array(10), "", "sidelobe_db", "−13 dB"),
         (al.linear_array(10, phase_step=-np.pi), "", "sidelobe_db", "0 dB"),
         (al.linear_array(10, 0.25, phase_step=np.pi / 2), "", "sidelobe_db", "−13 dB"),
         (al.linear_array(5, weights=al.binomial(5)), "", "sidelobe_db", "−∞ dB"),
         (al.linear_array(10, axis="x"), "along='x'", "sidelobe_db", "−13 dB"),
         (al.linear_array(10, 1.0, axis="x"), "along='x'", "sidelobe_db", "0 dB"),
         (al.linear_array(1), "", "sidelobe_db", "0 dB"),
         (al.planar_array(4, 4), "along='xy'", "sidelobe_db", "−11.3 dB"),
         (al.planar_array(4, 4, 1.0, 0.5), "along='xy'", "sidelobe_db", "0 dB"),
         (al.planar_array(4, 4), "along='xy'", "directivity_dbi", "13.5 dBi"),
         (al.planar_array(4, 5, 1, 1), "along='xy'", "length", "5 λ"),
         (al.Array([[0, 0, 0], [0, 0, 2], [0, 0, 0.3]]), "", "spacing", "0.3 λ"),
         (al.linear_array(2, weights=[1, -10j]), "", "amplitude_range_db", "20 dB"),
         (al.linear_array(2), "beam_deg=(60, 0)", "beam_level_db", "−3.01 dB")],
    )  # fmt: skip
    def test_measures_have_their_known_values(self, ask, array, options, measure, value):
        verdict = self.verdict(ask, array, f"limits={{{measure!r}: (None, 999)}}, {options}")
        assert verdict.table[0][1] == value

    def test_right_hand_is_the_librarys_right_hand(self, ask):
        along_x_and_y = [[[0, 0, 1], [0, 1, 0], [-1, 0, 0]], [[1, 0, 0], [0, 0, 1], [0, -1, 0]]]
        turnstile = al.Array(np.zeros((2, 3)), [1, -1j], al.ShortDipole(), along_x_and_y)
        assert al.handedness(*al.far_field(turnstile, 0.0)) == "right"
        specification = (
            "element=al.ShortDipole(), turned=True, limits={'right_hand_db': (40, None)}"
        )
        assert self.verdict(ask, turnstile, specification).status == "correct"

    def test_names_the_scan_that_fails(self, ask):
        scans = "along='x', steer_deg=[(0, 0), (50, 0), (20, 0)]"
        test = f"check.design('x', {scans}, limits={{'hpbw_deg': (None, 10)}})"
        verdict = ask(test, al.linear_array(20, axis="x"))(al.linear_array(12, axis="x"))
        assert verdict.table[0][1].endswith("steered to (50°, 0°)")

    def test_a_sidelobe_on_the_horizon_is_refused(self, ask):
        def panel(spacing):
            weights = np.outer(al.taylor(7, 26, 3), al.taylor(7, 26, 3))
            array = al.planar_array(7, 7, spacing, spacing, weights=weights)
            return al.steer(array, 26 * al.deg, 17 * al.deg)

        test = "check.design('x', along='xy', limits={'sidelobe_db': (None, -12)})"
        verdict = ask(test, panel(0.5))(panel(0.61))
        assert (verdict.status, verdict.table[0][1]) == ("wrong", "−11.2 dB")

    def test_a_mask_sees_the_lobes_of_a_long_array(self, ask):
        long = al.linear_array(400, weights=al.chebyshev(400, 30))
        answer = ask("check.design('x', mask=[(0, 89, None, -30)])", long)
        assert answer(long.replace(weights=al.chebyshev(400, 29.8))).status == "wrong"

    @pytest.mark.parametrize(
        ("typed", "words"),
        [([1, 1], "should be an array"), (al.linear_array(2, 1e6), "far too large"),
         (al.linear_array(10**5, 1e-3), "far too large"),
         (al.linear_array(2, element=al.Dipole()), "al.Isotropic()"),
         (al.ring_array(2, 0.25), "rotated")],
        ids=range(5),
    )  # fmt: skip
    def test_other_hardware_is_refused(self, ask, typed, words):
        answer = ask("check.design('x', limits={'hpbw_deg': (None, 90)})", al.linear_array(2))
        assert words in answer(typed).hint


@pytest.mark.parametrize(
    ("test", "right"),
    [("check.number('x', 1)", 1), ("check.expression('x', 'N')", N),
     ("check.choice('x', 'a')", "a"),
     ("check.function('x', abs, examples=[(1,)], unseen=[(2,)])", abs),
     ("check.design('x', limits={'elements': (2, 2)})", al.linear_array(2))],
)  # fmt: skip
def test_no_answer_makes_a_check_raise(ask, test, right):
    endless = []
    endless.append(endless)
    answer = ask(test, right)
    for odd in (Hostile(), endless, object, b"1", np.array([None]), [[1], [2, 3]], sp.nan, np):
        assert answer(odd).status == "wrong"
