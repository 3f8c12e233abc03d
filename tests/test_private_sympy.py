"""What arraylib.symbolic relies on in sympy beyond its top-level functions."""

import mpmath as mp
import sympy as sp
from sympy.core.function import AppliedUndef

from arraylib.symbolic import x, y
from arraylib.symbolic.point_values import _IN_MPMATH
from arraylib.symbolic.printing import latex


def test_the_latex_printer_calls_our_method_for_an_exponential_and_its_power():
    assert latex(sp.exp(x / 2)) == "e^{x/2}"
    power = sp.Pow(sp.exp(x / 2), y, evaluate=False)
    assert latex(power) == r"\left(e^{x/2}\right)^{y}"


def test_an_unspecified_function_is_an_applied_undef():
    call = sp.Function("f")(x)
    assert (call + sp.sin(x)).atoms(AppliedUndef) == {call}


def test_dummies_of_one_name_sort_in_the_order_of_their_making():
    dummies = [sp.Dummy("p") for _ in range(120)]
    assert sorted(reversed(dummies), key=lambda dummy: dummy.sort_key()) == dummies


def test_functions_are_classes_with_the_names_that_we_look_up():
    assert all(getattr(sp, name).__name__ == name for name in _IN_MPMATH)


def test_mpmath_takes_all_the_digits_of_a_sympy_float():
    with mp.workdps(50):
        assert abs(mp.mpf(sp.pi.evalf(50)) - mp.pi) < 1e-49
