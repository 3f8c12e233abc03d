"""The letters that a student defines in a derivation, and a line with them written out."""

import ast
from collections.abc import Mapping
from typing import NamedTuple

from arraylib.check.formulas.answers import plain_name
from arraylib.check.verdict import WrongForm
from arraylib.symbolic.language.functions import OVER_A_RANGE
from arraylib.symbolic.language.reading import Formula, names_in

_MOST_PARTS = 5000  # Of a line written out. Letters made of letters can double it at each step.


class Letter(NamedTuple):
    """`q = body`, or `F(parameters) = body`."""

    body: ast.expr
    parameters: tuple[str, ...] = ()


def written_out(formula: Formula, letters: Mapping[str, Letter], differentials: set[str]) -> str:
    """The formula's text, with each letter replaced by what it stands for. Raises WrongForm.

    `letters` go by their plain names. `differentials` are the line's names such as dtheta, in
    terms of which the du of a letter u is written.
    """
    names = set(map(plain_name, names_in(formula.tree)))
    if names.isdisjoint({*letters, *(f"d{name}" for name in letters)}):
        return formula.text
    return ast.unparse(_Writer(letters, differentials).write(formula.tree, {}, ()))


class _Writer:
    def __init__(self, letters: Mapping[str, Letter], differentials: set[str]) -> None:
        self._letters, self._differentials = letters, differentials
        self._parts = 0

    def write(
        self, node: ast.expr, bound: dict[str, ast.expr], inside: tuple[str, ...]
    ) -> ast.expr:
        """A copy with no letters. `bound` names go before letters; `inside` are being written."""
        self._parts += 1
        if self._parts > _MOST_PARTS:
            raise WrongForm("With its letters written out, it is too long to check.")

        def part(child: ast.expr) -> ast.expr:
            return self.write(child, bound, inside)

        match node:
            case ast.Name(id=name) if plain_name(name) in bound:
                return bound[plain_name(name)]
            case ast.Name(id=name) if plain_name(name) in self._letters:
                return self._letter(plain_name(name), [], bound, inside)
            case ast.Name(id=name) if name[0] == "d" and plain_name(name[1:]) in self._letters:
                return self._differential(part(ast.Name(name[1:]))) or node
            case ast.Call(ast.Name(id=name), arguments) if plain_name(name) in self._letters:
                return self._letter(plain_name(name), list(map(part, arguments)), bound, inside)
            case ast.Call(ast.Name(id=name), [body, ast.Name() as variable, *ends]) if (
                name in OVER_A_RANGE or name == "limit"
            ):
                # After u = cos(theta), an integral over u has a variable of its own.
                body = self.write(body, bound | {plain_name(variable.id): variable}, inside)
                return ast.Call(node.func, [body, variable, *map(part, ends)], node.keywords)
            case ast.Call(function, arguments, keywords):
                return ast.Call(function, list(map(part, arguments)), keywords)
            case ast.BinOp(left, operator, right):
                return ast.BinOp(part(left), operator, part(right))
            case ast.UnaryOp(operator, operand):
                return ast.UnaryOp(operator, part(operand))
            case ast.List(entries):
                return ast.List(list(map(part, entries)))
        return node

    def _letter(
        self,
        name: str,
        arguments: list[ast.expr],
        bound: dict[str, ast.expr],
        inside: tuple[str, ...],
    ) -> ast.expr:
        body, parameters = self._letters[name]
        if name in inside:
            raise WrongForm(f"{name} is defined by itself. Give the new quantity another letter.")
        if arguments and len(arguments) != len(parameters):
            raise WrongForm(f"{name} has other arguments here than where it was defined.")
        values = dict(zip(parameters, arguments, strict=False))  # g alone is short for g(r)
        return self.write(body, bound | values, (*inside, name))

    def _differential(self, value: ast.expr) -> ast.expr | None:
        """du as diff(u, theta)*dtheta. None if the line has no such dtheta."""
        terms = [
            f"diff({ast.unparse(value)}, {name})*d{plain_name(name)}"
            for name in sorted(names_in(value))
            if f"d{plain_name(name)}" in self._differentials
        ]
        return ast.parse(" + ".join(terms), mode="eval").body if terms else None
