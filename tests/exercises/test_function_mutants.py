"""A function that the student's check calls correct is correct, and keeps its marks in grading.

Each solution is altered in many small ways, to make *mutants*. The visible examples must catch
every mutant that ignores an argument, and every one that the unseen inputs would catch.
"""

import ast
import copy
import re
import warnings

import numpy as np

import arraylib as al
from arraylib.check.functions import judge
from arraylib.check.functions.examples import all_agree, arguments_of, expected_of

# What an answer may wrongly take an argument x to be.
SPECIAL_CASES = [
    "0 * x", "0 * x + 1", "abs(x)", "np.real(x)", "np.conj(x)", "np.sign(x)", "np.transpose(x)",
    "np.exp(1j * np.angle(x))", "x / np.abs(x).max()", "x / np.linalg.norm(x)", "np.round(x)",
    "np.sort(x)", "x[::-1]", "x[:1]", "x[:2]", "x[:3]", "0 * x + x[0]", "x - x[0]",
    "np.linspace(x[0], x[-1], len(x))", "0.5 * np.arange(len(x))", "np.diag(np.diag(x))",
    "x - np.diag(np.diag(x) - x[0, 0])", "x * [1, 1, 0]", "x * [0, 0, 1]", "min(x, 1)",
    "x - (x & 1)", "x | 1",
]  # fmt: skip
# What it may put in place of x, where y is another argument.
CONFUSIONS = [
    "y", "x * y", "len(y)", "len(y) - 1", "len(y) - 2", "len(y) // 2", "(len(y) - 1) // 2",
]  # fmt: skip
OTHER_OPERATOR = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult}
OTHER_OPERATOR |= {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
OTHER_FUNCTION = {"sin": "cos", "cos": "sin", "round": "floor", "ceil": "floor", "floor": "ceil"}
OTHER_FUNCTION |= {"sum": "mean", "mean": "sum", "max": "sum", "real": "imag", "imag": "real"}


def formula(template, **names):
    return re.sub(r"\b[xy]\b", lambda letter: names[letter[0]], template)


def stand_ins(name, parameters):
    """The formulas that a mutant uses in place of this argument."""
    yield from (formula(template, x=name) for template in SPECIAL_CASES)
    for other in parameters:
        if other != name:
            yield from (formula(template, x=name, y=other) for template in CONFUSIONS)


def slips(node, parameters):
    """What a mutant has in place of this part of the solution."""
    match node:
        case ast.Name(id=name, ctx=ast.Load()) if name in parameters:
            yield from stand_ins(name, parameters)
        case ast.BinOp(left=left, op=operator, right=right):
            yield from (left, right)
            if other := OTHER_OPERATOR.get(type(operator)):
                yield ast.BinOp(left, other(), right)
        case ast.Compare(left=left, ops=[operator]) if type(operator) in OTHER_OPERATOR:
            yield ast.Compare(left, [OTHER_OPERATOR[type(operator)]()], node.comparators)
        case ast.UnaryOp(operand=inner) | ast.Call(args=[inner]):
            yield inner
        case ast.Call(func=ast.Attribute(value=inner), args=[]):
            yield inner
        case ast.Attribute(value=inner, attr=name):
            yield inner
            if name in OTHER_FUNCTION:
                yield ast.Attribute(inner, OTHER_FUNCTION[name], ast.Load())


def mutants(source):
    """Each mutant of a function's source, after a description of its change."""
    (definition,) = ast.parse(source).body
    parameters = [argument.arg for argument in definition.args.args]
    signature, body = source.split("\n", 1)
    for name in parameters:
        for stand_in in stand_ins(name, parameters):
            yield (
                f"begins with {name} = {stand_in}",
                f"{signature}\n    {name} = {stand_in}\n{body}",
            )
    lines = source.encode().splitlines()  # A node's columns count bytes.
    for node in ast.walk(definition):
        for slip in slips(node, parameters):
            text = slip if isinstance(slip, str) else ast.unparse(slip)
            changed, line = list(lines), lines[node.lineno - 1]
            before, after = line[: node.col_offset], line[node.end_col_offset :]
            changed[node.lineno - 1] = before + f"({text})".encode() + after
            yield f"has {text} for {ast.unparse(node)}", b"\n".join(changed).decode()


def passes(function, cases, key):
    results = (np.asarray(function(*arguments_of(case["arguments"]))) for case in cases)
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        return all_agree(results, expected_of(cases), key)


def with_fixed_argument(function, place, value):
    return lambda *given: function(*given[:place], copy.copy(value), *given[place + 1 :])


def survivors(source, name, key):
    """The descriptions of the wrong functions that the visible examples let through."""
    namespace = {"np": np, "al": al}
    exec(source, namespace)
    solution = namespace[name]
    (definition,) = [node for node in ast.parse(source).body if getattr(node, "name", "") == name]
    assert passes(solution, key["examples"] + key["unseen"], key)

    found = []
    for place, parameter in enumerate(definition.args.args):
        values = [arguments_of(case["arguments"])[place] for case in key["examples"]]
        if any(
            passes(with_fixed_argument(solution, place, x), key["examples"], key) for x in values
        ):
            found.append(f"ignores {parameter.arg}")
    for description, mutant in mutants(ast.unparse(definition)):  # a statement to a line
        with warnings.catch_warnings(action="ignore"):  # of a mutant that calls a number
            exec(mutant, namespace)
        function = namespace[name]
        if (
            passes(function, key["examples"], key)
            and judge.judge(function, key).status != "correct"
        ):
            found.append(description)
    return list(dict.fromkeys(found))


def key_of(reference, examples, unseen, tolerance=1e-4, allow=(), forbid=(), mistakes=None):
    return judge.make_key(reference, examples, unseen, tolerance, allow, forbid, mistakes={})


def test_the_visible_examples_catch_every_wrong_mutant(function_question):
    question = function_question
    found = survivors(
        question.solution, question.name, key_of(question.expected, **question.options)
    )
    assert not found, "Add a visible example that fails a function which:\n" + "\n".join(found)


def test_weak_examples_are_found_out_and_one_more_mends_them():
    source = "def gain(w, a, scale):\n    return scale * abs(w @ a)**2 / np.sum(abs(w)**2)"

    def gain(w, a, scale):
        return scale * abs(w @ a) ** 2 / np.vdot(w, w).real

    weak = [([1, 2j], [1, -1j], 3), ([2, 1j, 1], [1j, 1, -1], 3)]
    general = ([0.3 - 1j, 2, -1j, 0.7], [0.5 + 1j, 2j, -3, 1], 0.4)
    found = survivors(source, "gain", key_of(gain, weak, [general]))
    assert {"ignores scale", "has w * a for w"} <= set(found)
    assert survivors(source, "gain", key_of(gain, [*weak, general], [general])) == []
