"""The one reader of formulas: from text to a syntax tree. It runs nothing."""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass

from .paper import plain_signs, with_backslashes, with_products

_OVER_A_RANGE = ("Sum", "Product", "Integral")
_IMAGINARY_NUMBER = re.compile(r"(?<![\w.])((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)[jJ]\b")
_PAPER_ONLY = {
    "∫": "Write an integral as Integral(f, x, a, b).",
    "∑": "Write a sum as Sum(f, n, 0, N).",
    "'′∂": "Write a derivative as diff(f, x).",
    "|": "Write a magnitude as abs(x), and F(b) − F(a) as between(F, x, a, b).",
    "√": "Write a root as sqrt(x).",
    "{}": "Use round brackets.",
    "$": "Leave out the dollar signs.",
}


@dataclass(frozen=True)
class Formula:
    """A syntax tree, and its text, which keeps what the tree loses: brackets and trailing zeros."""

    text: str
    tree: ast.expr

    def text_of(self, node: ast.expr) -> str:
        """The part of the text that a node was read from."""
        return self.text.encode()[node.col_offset : node.end_col_offset].decode()

    def is_bracketed(self, node: ast.expr) -> bool:
        """Whether the node was written between round brackets."""
        raw = self.text.encode()  # The tree counts bytes.
        before, after = raw[: node.col_offset].rstrip(), raw[node.end_col_offset :].lstrip()
        return before.endswith(b"(") and after.startswith(b")")

    def decimals(self) -> list[ast.Constant]:
        """The numbers that were written with a point or an exponent."""
        numbers = (node for node in ast.walk(self.tree) if isinstance(node, ast.Constant))
        return [number for number in numbers if isinstance(number.value, float)]


def read(text: str, *, is_python: bool = False, factors: Collection[str] = ()) -> Formula:
    """The formula that `text` spells. Raises ValueError, with a remedy, if it spells none.

    A working `is_python`: there `^`, `lambda`, `np.` and `2j` keep the meanings of that language.
    `factors` are names known to be numbers, so that N(x + 1) and jN are products.
    """
    if is_python:
        text = text.replace("−", "-").strip()
    else:
        text = in_python_syntax(with_products(_on_one_line(text), factors))
    try:
        statements = ast.parse(text).body
    except SyntaxError as error:
        advice = "Write 2*x for 2x." if is_python else _advice_on(text)
        raise ValueError(f"`{text}` is not a formula ({error.msg}). {advice}".strip()) from None
    if len(statements) != 1 or not isinstance(statements[0], ast.Expr):
        raise ValueError(f"`{text}` is not a formula. Write one expression.")
    tree = statements[0].value
    return Formula(text, tree if is_python else _OneFormOfEach().visit(tree))


def in_python_syntax(text: str) -> str:
    """The text on one line, with what is written otherwise on paper respelled for `ast.parse`.

    2j is short for 2*j, with no brackets round it.
    """
    return _IMAGINARY_NUMBER.sub(r"\1*1j", _on_one_line(text))


def _on_one_line(text: str) -> str:
    """Without comments, line breaks, sp. and np., and with Python's own signs."""
    text = " ".join(plain_signs(re.sub("#.*", "", with_backslashes(text))).split())
    text = re.sub(r"(?<![^\W\d])lambda\b", "lam", text)
    return re.sub(r"(?<![^\W\d])(sp|np)\.", "", text)


def _advice_on(text: str) -> str:
    """How to write the first sign in the text that only paper has. Empty if there is none."""
    return next((advice for signs, advice in _PAPER_ONLY.items() if set(signs) & set(text)), "")


class _OneFormOfEach(ast.NodeTransformer):
    """Where there are two ways to write a thing, leaves one for the evaluator and typesetter."""

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        """+x becomes x."""
        self.generic_visit(node)
        return node.operand if isinstance(node.op, ast.UAdd) else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """sympy's Sum(f, (n, a, b)) becomes Sum(f, n, a, b)."""
        self.generic_visit(node)
        match node:
            case ast.Call(func=ast.Name(id=name), args=[body, ast.Tuple(elts=limits)]):
                if name in _OVER_A_RANGE:
                    node.args = [body, *limits]
        return node


def names_in(tree: ast.expr) -> set[str]:
    """Every name in the tree, called or not."""
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}


def calls_in(tree: ast.expr) -> list[tuple[str, list[ast.expr]]]:
    """The name and the arguments of each f(...) in the tree."""
    calls = (node for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [(call.func.id, call.args) for call in calls if isinstance(call.func, ast.Name)]


def call_parts(node: ast.expr) -> tuple[str, list[ast.expr], list[ast.expr]]:
    """The name, indices and arguments of f(x), w[n] or T[m](x)."""
    indices: list[ast.expr] = []
    arguments: list[ast.expr] = []
    if isinstance(node, ast.Call) and not node.keywords:
        arguments, node = node.args, node.func
    if isinstance(node, ast.Subscript):
        indices = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        node = node.value
    if not isinstance(node, ast.Name):
        raise ValueError(f"`{ast.unparse(node)}` is no function. Write a*(b) for a product.")
    return node.id, indices, arguments


def is_series(node: ast.AST) -> bool:
    """Whether the node is `a + ... + z`."""
    match node:
        case ast.BinOp(ast.BinOp(op=ast.Add(), right=ast.Constant(value=middle)), ast.Add()):
            return middle is ...
    return False
