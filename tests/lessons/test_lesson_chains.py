"""No line of a lesson's derivations can be changed unnoticed."""

import ast
import copy
import re

import nbformat
import pytest

from arraycourse import material
from arraylib import symbolic
from arraylib.symbolic import FalseStep
from arraylib.symbolic.chain.derivation import Derivation, opening_scope
from arraylib.symbolic.chain.lines import line_texts, parse_line

each_lesson = pytest.mark.parametrize(
    "path", material.notebooks("notebooks"), ids=lambda path: path.stem
)


def chains_in(path):
    """Each call of derive, as its name, its text and its keyword arguments."""
    for cell in nbformat.read(path, 4).cells:
        for statement in ast.parse(cell.source).body if cell.cell_type == "code" else ():
            call = getattr(statement, "value", None)
            if isinstance(call, ast.Call) and ast.unparse(call.func) == "derive":
                name = statement.targets[0].id if isinstance(statement, ast.Assign) else None
                yield name, call.args[0].value, {k.arg: ast.unparse(k.value) for k in call.keywords}


def start(options, earlier):
    known = {name: getattr(symbolic, name) for name in symbolic.__all__} | earlier
    kinds = {name: eval(code, known) for name, code in options.items()}
    return Derivation(
        opening_scope(kinds.pop("given", None), kinds.pop("coordinates", None), kinds)
    )


def alterations(text):
    """The line with its right side a tenth larger, and with a seventh added."""
    head, right, tail = re.fullmatch(r"([^=≈]*[=≈])([^;#]*)(.*)", text).groups()
    return [f"{head} (11/10)*({right}) {tail}", f"{head} ({right}) + 1/7 {tail}"]


def is_refused(before, lines, name, later_chains):
    """Whether these lines raise, or else a chain that builds on them."""
    derivation = copy.copy(before)
    derivation._scope, derivation._rows = before._scope.copy(), []
    try:
        for text in lines:
            derivation._add(parse_line(text))
    except FalseStep:
        return True
    except ValueError:
        return False  # Such as a number added to a vector: that tests no mathematics.
    return any(
        is_refused(start(options, {name: derivation}), line_texts(chain), heir, later_chains)
        for heir, chain, options in later_chains
        if name and options.get("given") == name
    )


@each_lesson
def test_altering_any_line_raises(path):
    chains, earlier, unnoticed = list(chains_in(path)), {}, []
    assert len(chains) == path.read_text("utf-8").count("derive(") > 0
    for name, chain, options in chains:
        derivation, lines = start(options, earlier), line_texts(chain)
        for place, text in enumerate(lines):
            # A given line is held by what follows from it. Any other must fail by itself.
            rest, heirs = (lines[place + 1 :], chains) if parse_line(text).is_given else ([], [])
            if not any(is_refused(derivation, [x, *rest], name, heirs) for x in alterations(text)):
                unnoticed.append(text)
            derivation._add(parse_line(text))
        earlier[name] = derivation
    assert unnoticed == []
