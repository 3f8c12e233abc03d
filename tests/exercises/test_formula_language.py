"""A chain, a student's answer and an author's working all read one language."""

import ast
import cmath
import math
import random
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp

from arraycourse import material
from arraylib.check.formulas import derivation, expression
from arraylib.check.formulas.answers import as_formulas, values_at
from arraylib.check.keys import unpack
from arraylib.check.numbers.judge import make_key as number_key
from arraylib.check.verdict import BadQuestion
from arraylib.symbolic import CARTESIAN, SPHERICAL, FalseStep, derive
from arraylib.symbolic.chain.lines import line_texts, parse_line
from arraylib.symbolic.language import functions
from arraylib.symbolic.language.evaluator import Evaluator
from arraylib.symbolic.language.reading import calls_in, is_series, names_in, read
from arraylib.symbolic.language.scope import Scope

# A use of each entry of the table, and its value by Python's own mathematics or by hand.
X = 0.7
Z = complex(X, 2)
USES = {
    **{f: (f"{f}(x)", getattr(math, f)(X)) for f in ("sin", "cos", "tan", "asin", "acos", "atan")},
    **{f: (f"{f}(x)", getattr(math, f)(X)) for f in ("sinh", "cosh", "tanh", "exp", "log", "sqrt")},
    **{f: (f"{f}(x)", getattr(math, f)(X)) for f in ("log10", "degrees", "radians")},
    **{f"{f}d": (f"{f}d(x)", getattr(math, f)(math.radians(X))) for f in ("sin", "cos", "tan")},
    **{f"{f}d": (f"{f}d(x)", math.degrees(getattr(math, f)(X))) for f in ("asin", "acos", "atan")},
    "cot": ("cot(x)", 1 / math.tan(X)),
    "acosh": ("acosh(1 + x)", math.acosh(1 + X)),
    "atan2": ("atan2(x, -2)", math.atan2(X, -2)),
    "atan2d": ("atan2d(x, -2)", math.degrees(math.atan2(X, -2))),
    "hypot": ("hypot(x, 2)", abs(Z)),
    "sinc": ("x*sinc(x - x)", X),
    "angle": ("angle(x + 2*j)", cmath.phase(Z)),
    "sign": ("sign(x - 1)", -1),
    "floor": ("floor(-x)", -1),
    "ceil": ("ceil(2*x)", 2),
    "round": ("round(x/3, 2) + round(5/2) + round(7/2)", 6.23),
    "Rational": ("Rational(1, 4)*x", X / 4),
    "factorial": ("factorial(4)*x", 24 * X),
    "binomial": ("binomial(5, 2)*x", 10 * X),
    "kronecker": ("kronecker(x, x)*x + kronecker(1, 2)", X),
    "phasor": ("phasor(x)", cmath.rect(1, math.radians(X))),
    "db10": ("db10(x)", 10 * math.log10(X)),
    "db20": ("db20(x)", 20 * math.log10(X)),
    "from_db10": ("from_db10(x)", 10 ** (X / 10)),
    "from_db20": ("from_db20(x)", 10 ** (X / 20)),
    "abs": ("abs(x + 2*j)", abs(Z)),
    "Re": ("Re(x + 2*j)", X),
    "Im": ("Im(2 + j*x)", X),
    "conj": ("conj(x + 2*j)", Z.conjugate()),
    "dot": ("dot([x, j], [1, 2])", Z),
    "cross": ("dot(cross([x, 0, 0], [0, 2, 0]), [0, 0, 1])", 2 * X),
    "transpose": ("dot(transpose([x, j]), [1, 2])", Z),
    "adjoint": ("dot(adjoint([x, j]), [1, 2])", Z.conjugate()),
    "array": ("sum(x*array([1, 2]))", 3 * X),
    "arange": ("sum(x*arange(1, 6, 2))", 9 * X),
    "sum": ("sum([x, 2])", X + 2),
    "mean": ("mean([x, 2])", X / 2 + 1),
    "Sum": ("Sum(x**n, n, 0, 2) + Sum(n, (n, 1, 3))", 7 + X + X**2),
    "Product": ("Product(n*x, n, 1, 3)", 6 * X**3),
    "Integral": ("Integral(cos(t), t, 0, x) + Integral(exp(-t), t, 0, oo)", math.sin(X) + 1),
    "between": ("between(t**2, t, 1, x)", X**2 - 1),
    "limit": ("limit(sin(pi*x*t)/t, t, 0)", math.pi * X),
    "diff": ("diff(sin(x), x)", math.cos(X)),
    "partial": ("partial(x**3, x, 2)", 6 * X),
    "grad": ("dot(grad(x**2), x_hat)", 2 * X),
    "div": ("div([x**2, y, 0])", 2 * X + 1),
    "curl": ("dot(curl([0, x**2, 0]), z_hat)", 2 * X),
    "laplacian": ("laplacian(x**3)", 6 * X),
}
for spelling, name in functions.OTHER_SPELLINGS.items():
    USES[spelling] = (USES[name][0].replace(f"{name}(", f"{spelling}("), USES[name][1])
USES["a series"] = ("1 + x + ... + x**3", 1 + X + X**2 + X**3)
USES["degrees as a unit"] = ("x*sin(30*deg)", X / 2)

NEAR_X = {"x": (X - 1e-9, X + 1e-9)}


def by_working(lines):
    key = number_key(f"x = {X}\n{lines}", None, "", 1e-9, {})
    return unpack(key["expected"])


def test_every_entry_of_the_table_has_a_use_here_and_is_in_the_manual():
    names = {*functions.FUNCTIONS, *functions.CALCULUS, *functions.OTHER_SPELLINGS}
    # That one needs an arbitrary current, which only a chain can declare.
    assert names - USES.keys() == {"volume_integral"}
    manual = (Path(__file__).parents[2] / "docs/notebook-tools.md").read_text("utf-8")
    assert names <= set(re.findall(r"\w+", " ".join(re.findall("`(.*?)`", manual))))


@pytest.mark.parametrize("name", USES)
def test_an_entry_has_one_value_in_a_chain_an_answer_and_a_working(name):
    text, value = USES[name]
    written = f"{value.real:.9f} + {value.imag:.9f}*j"
    derive(f"F := {text}\nx := {X}\nF ≈ {written}")
    with pytest.raises(FalseStep):
        derive(f"F := {text}\nx := {X}\nF ≈ {written} + 1/10**6")

    key = expression.make_key(sp.sympify(value), NEAR_X, {}, False, {})
    key |= {"start": "0", "at_most": {}}
    assert derivation.judge(text, key).table == (("1", text, True),)
    assert derivation.judge(f"2*({text})", key).table[0][2] is False

    assert by_working(f"answer = {text}") == pytest.approx([value])


def lessons_sides():
    """Each side of each line of the lessons' chains, with what its names are declared to be."""
    for path in material.notebooks("notebooks"):
        cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        for name, call in [(ast.unparse(node.func), node) for node in calls_of(cells)]:
            if name == "derive":
                kinds = {option.arg: ast.unparse(option.value) for option in call.keywords}
                for line in map(parse_line, line_texts(call.args[0].value)):
                    yield from ((side.text, kinds) for side in (line.left, line.right) if side)


def calls_of(cells):
    nodes = (node for cell in cells for node in ast.walk(ast.parse(cell.source)))
    return [node for node in nodes if isinstance(node, ast.Call)]


def without_arbitrary_objects(text, kinds):
    """A question has only numbers, so a particular vector or sequence stands in for any."""
    text = re.sub(r"\b\w+\[([^][]+)\]", r"(2 + cos(\1))", text)
    text = re.sub(r"\bI\b", "I_1", text)  # in an answer, I is j
    vectors = [name for name, kind in kinds.items() if "vector" in kind]
    if "cross(" in text or "transpose(" in text:
        vectors += ["A", "a"]  # which earlier lines have defined
    for name in vectors:
        text = re.sub(rf"\b{name}\b", "[x*y, j*z**2, x + 2]", text)
    return text.replace("G(", "cos(")


def features(text):
    """The functions, constants and forms that a formula uses."""
    tree = read(text).tree
    found = {name for name, _ in calls_in(tree) if functions.table_name(name)}
    found |= names_in(tree) & {"j", "pi", "deg", "oo", *functions.UNIT_VECTORS}
    found |= {"..." for node in ast.walk(tree) if is_series(node)}
    found |= {"[]" for node in ast.walk(tree) if isinstance(node, ast.List)}
    return frozenset(found)


def value_in_a_chain(text):
    for coordinates in (CARTESIAN, SPHERICAL):
        try:
            return functions.without_inert(Evaluator(read(text), Scope(coordinates)).whole())
        except ValueError:
            continue  # it rests on an earlier line's vector or function
    return None


def test_what_the_lessons_chains_show_works_in_an_answer():
    sides = [(without_arbitrary_objects(*side), side[0]) for side in lessons_sides()]
    shown = frozenset().union(*(features(original) for _, original in sides))
    whole = dict.fromkeys(("M", "K", "k", "N_x", "N_y"), range(2, 5))
    tried = set()
    for text in sorted({text for text, _ in sides}, key=lambda text: (len(text), text)):
        if features(text) in tried or (value := value_in_a_chain(text)) is None:
            continue
        if isinstance(value, sp.MatrixBase):
            # A scalar is the same in any coordinates.
            text = f"abs({text})"
            value = value_in_a_chain(text)
        key = expression.make_key(value, whole, {}, False, {}) | {"start": "0", "at_most": {}}
        # A name that cancels is still one of the question's.
        unused = names_in(read(text).tree) - features(text)
        key["points"] = {expression.plain_name(x): [1.0] * 12 for x in unused} | key["points"]
        verdict = derivation.judge(text, key)
        assert verdict.table == (("1", text, True),), verdict.hint
        tried.add(features(text))
    assert len(tried) > 60
    assert shown - frozenset().union(*tried) == {"volume_integral"}


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["x", "y", "j", "pi", "3", "(1/2)"])
    a, b = (random_formula(rng, depth - 1) for _ in "ab")
    forms = ["{} + {}", "{} - {}", "{}*{}", "({})/(9 + {})", "sin({})*{}", "conj({})*({})**2"]
    return rng.choice([*forms, "abs({}) - Re({})", "exp(({})/9)*Im({})"]).format(a, b)


def test_random_formulas_have_the_value_that_python_gives_them():
    rng = random.Random(3)
    names = {"j": 1j, "pi": math.pi, "sin": cmath.sin, "exp": cmath.exp, "x": X, "y": -1.3}
    names |= {"conj": lambda z: z.conjugate(), "Re": lambda z: z.real, "Im": lambda z: z.imag}
    points = {"x": [X] * 12, "y": [-1.3] * 12}
    for _ in range(40):
        text = random_formula(rng, 3)
        value = pytest.approx(eval(text, dict(names)), rel=1e-6, abs=1e-9)
        assert values_at(as_formulas(text, points), points)[0, 0] == value, text
        assert by_working(f"y = -1.3\nanswer = {text}")[0] == value, text


@pytest.mark.parametrize(
    ("lines", "value"),
    [("a = sinc(1/2)", 2 / math.pi), ("a = Sum(sinc(n/2), n, 1, 1)", 2 / math.pi),
     ("a = 6 ^ 3", 5), ("a = abs(array([3, -4]))", [3, 4]), ("a = c / 1e8", 2.99792458),
     ("limit = 3\na = 2*limit", 6), ("diff = lambda x: 2*x\na = diff(3)", 6),
     ("deg = 2\nx_hat = 3\na = deg*x_hat", 6), ("a = np.max([k for k in range(4)])", 3),
     ("w = array([1, 2, 4])\na = Sum(w[n]*n, n, 0, 2)", 10),
     ("f = x**2\ng = 3*f\na = diff(g, x)", 6 * X), ("a = diff(x**2/c, x)*c", 2 * X),
     ("a = grad(x**2)", [2 * X, 0, 0]),
     ("q = phasor(90)\ncount = 3\na = 1 + q + ... + q**(count - 1)", 1j)],
)  # fmt: skip
def test_a_working_is_python_with_numpys_meanings(lines, value):
    assert by_working(lines) == pytest.approx(np.ravel(value))


@pytest.mark.parametrize(
    ("lines", "remedy"),
    [("a = x^2", r"written \*\*"), ("a = diff(t**2, t)", "'t' is not defined"),
     ("a = Sum(n, n, 1)", "number of arguments"), ("a = b = 2", "name = formula")],
)  # fmt: skip
def test_a_bad_working_names_its_remedy(lines, remedy):
    with pytest.raises(BadQuestion, match=remedy):
        by_working(lines)


def test_a_number_check_with_a_working_and_its_diagnosis_load_no_sympy():
    program = """
import sys
from arraylib import check
x = 3
try:
    check.number("x", "half = arcsin(0.5)  # the half angle\\nwidth = degrees(2*half)")
except check.CheckFailed:
    print({"sympy", "mpmath", "IPython"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


x, N = sp.symbols("x N")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [("sinc(x)", sp.sin(x) / x), ("np.sinc(x)", sp.sin(x) / x), ("e^(I*x)", sp.exp(sp.I * x)),
     ("x/2j", sp.I * x / 2), ("N!", sp.gamma(N + 1)), ("(x**2).diff(x)", 2 * x),
     ("besselj(0, x)*conj(j)", -sp.I * sp.besselj(0, x)), ("max(x, 1)", (x + 1 + abs(x - 1)) / 2),
     ("Piecewise((1, x > 1), (-1, True))", sp.sign(x - 1)), ("tan(pi*N) + x", x),
     ("sum*limit + Re", sp.Symbol("sum") * sp.Symbol("limit") + sp.Symbol("Re")),
     ("theta_hat**2", sp.Symbol("theta_hat") ** 2)],
)  # fmt: skip
def test_an_answer_may_be_sympy_code_and_a_name_that_is_not_called_is_a_symbol(ask, text, meaning):
    answer = ask(f"check.expression('x', {text!r})", text)
    assert [answer(each).status for each in (meaning, text, 2 * meaning)] == [
        "correct",
        "correct",
        "wrong",
    ]


@pytest.mark.parametrize(
    ("expected", "text"),
    [("[0, 0, x]", "x*cross(x_hat, y_hat)"), ("[0, r, 1]", "r*theta_hat + phi_hat"),
     ("-beta**2*sin(beta*r)/r", "laplacian(sin(beta*r)/r)"), ("cos(theta)", "dot(r_hat, z_hat)"),
     ("(-1)**n*pi", "limit(sin(pi*s)/(s - n), s, n)")],
)  # fmt: skip
def test_an_answer_takes_its_coordinates_and_assumptions_from_the_question(ask, expected, text):
    assert ask(f"check.expression('x', {expected!r})", expected)(text).status == "correct"


@pytest.mark.parametrize(
    ("start", "at_most", "disguise"),
    [("Sum(q**n, n, 0, N)", "Sum", "1 + q + ... + q**N"),
     ("diff(x**3, x)", "diff", "div([x**3, 0, 0])"),
     ("diff(x**3, x)", "diff", "partial(x**3, x)"), ("exp(j*x)", "exp", "phasor(x/deg)"),
     ("Integral(2*t, t, 0, x)", "Integral", "between(t**2, t, 0, x)"),
     ("conj(exp(j*x))", "conj", "conjugate(cos(x) + j*sin(x))")],
)  # fmt: skip
def test_another_way_to_write_the_start_does_not_finish_a_derivation(start, at_most, disguise):
    key = derivation.make_key(start, {at_most: 0}, {}, {})
    assert f"still has {at_most}" in derivation.judge([f"2*({start})/2", disguise], key).hint


def test_a_derivation_calls_only_the_tables_functions(tmp_path):
    key = derivation.make_key("sin(2*x)", {"sin": 0}, {}, {})
    for line in (f"open({str(tmp_path / 'made')!r}, 'w')", "__import__('os')", "x.subs(x, 1)"):
        assert "no function here" in derivation.judge(line, key).hint
    assert not any(tmp_path.iterdir())
