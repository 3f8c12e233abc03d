"""A formula's LaTeX, with its terms and factors in the order in which they were written."""

import ast
import re
from typing import Any

import sympy as sp

from .evaluator import Evaluator
from .functions import DERIVATIVES, NABLA, NOTATION
from .reading import call_parts, calls_in
from .scope import is_vector

_COMMANDS = (
    "alpha beta gamma delta zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Sigma Phi Psi Omega ell perp parallel"
)
_LETTERS = {
    **{name: f"\\{name}" for name in _COMMANDS.split()},
    **{"lam": r"\lambda", "epsilon": r"\varepsilon", "oo": r"\infty", "deg": r"1^\circ"},
}
# Functions whose sign stands before the argument. Those of the first row take a power as sin².
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sinh", "cosh")
_PREFIXED = (*_TRIGONOMETRIC, "asin", "acos", "atan", "acosh", "log", "log10", "Re", "Im")
_PREFIXES = [NOTATION[name] for name in _PREFIXED]
_BARE_ARGUMENT = re.compile(f"({'|'.join(map(re.escape, _PREFIXES))}) [^ ()]+$")

# How tightly a piece holds together. An OPEN one, such as Σ f or a·b, would swallow what follows.
SUM, NEGATIVE, OPEN, PRODUCT, FUNCTION, FRACTION, POWER, ATOM = range(8)
Piece = tuple[str, int]


def name_latex(name: str, value: Any = None, index: str = "") -> str:
    """theta_0 as θ₀, r_hat as r̂, r_prime as r′. A vector is bold, and a matrix sans-serif."""
    stem, *parts = ("I_0" if name == "I0" else name).split("_")
    letter = _LETTERS.get(stem, stem)
    if is_vector(value):
        letter = rf"\boldsymbol{{{letter}}}" if stem in _LETTERS else rf"\mathbf{{{letter}}}"
    elif isinstance(value, sp.MatrixBase):
        letter = rf"\mathsf{{{letter}}}"
    elif stem.startswith("d") and stem[1:] in _LETTERS:  # a differential, such as dθ
        letter = f"d{_LETTERS[stem[1:]]}"
    elif len(stem) > 1 and stem not in _LETTERS:
        letter = rf"\mathrm{{{stem}}}"
    for accent in {"hat", "bar"} & set(parts):
        letter = rf"\{accent}{{{letter}}}"
    below = [
        _LETTERS.get(part, rf"\mathrm{{{part}}}" if len(part) > 1 else part)
        for part in parts
        if part not in ("hat", "bar", "prime", "vec")
    ]
    subscript = ",".join(filter(None, [*below, index]))
    if "prime" in parts:
        letter += "'"
    return f"{letter}_{{{subscript}}}" if subscript else letter


def _brackets(text: str) -> str:
    """In round brackets, which grow if the text is tall."""
    if any(tall in text for tall in (r"\frac", r"\sum", r"\int", r"\prod", r"\left", "^{")):
        return rf"\left({text}\right)"
    return f"({text})"


class Typesetter:
    """Sets a formula that has been evaluated, since the values tell which names are vectors.

    Throughout, `flat` asks for a/b in place of a built-up fraction, as in an exponent.
    """

    def __init__(self, evaluator: Evaluator) -> None:
        self._formula, self._values = evaluator.formula, evaluator.values
        self._built_in = evaluator.built_in

    def whole(self, flat: bool = False) -> str:
        return self._text(self._formula.tree, flat)

    def _text(self, node: ast.expr, flat: bool, least: int = SUM) -> str:
        """The node's LaTeX, in brackets if it holds together less tightly than ``least``."""
        text, binding = self._piece(node, flat)
        return _brackets(text) if binding < least else text

    def _operand(self, node: ast.expr, flat: bool, least: int) -> Piece:
        """As `_text`, but the author's own brackets stay, unless they only mark out a fraction."""
        text, binding = self._piece(node, flat)
        if binding < least or (binding < FRACTION and self._formula.is_bracketed(node)):
            return _brackets(text), ATOM
        return text, binding

    def _piece(self, node: ast.expr, flat: bool) -> Piece:
        """The node's LaTeX, and how tightly that holds together."""
        match node:
            case ast.Constant():
                return self._number(node)
            case ast.Name(id=name):
                return name_latex(name, self._values.get(node)), POWER if name == "deg" else ATOM
            case ast.UnaryOp(operand=operand):
                return "-" + self._operand(operand, flat, OPEN)[0], NEGATIVE
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                first, second = self._operand(left, flat, SUM), self._operand(right, flat, OPEN)
                return f"{first[0]} {'+' if isinstance(op, ast.Add) else '-'} {second[0]}", SUM
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return self._product(left, right, flat)
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return self._fraction(left, right, flat)
            case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
                return self._power(base, self._text(exponent, flat=True), flat)
            case ast.List(elts=rows):
                cells = [row.elts if isinstance(row, ast.List) else [row] for row in rows]
                body = r" \\ ".join(" & ".join(self._text(c, True) for c in row) for row in cells)
                return rf"\begin{{bmatrix}}{body}\end{{bmatrix}}", ATOM
        return self._call(node, flat)

    def _number(self, node: ast.Constant) -> Piece:
        """With the digits that were written."""
        if node.value in (..., 1j):
            return r"\cdots" if node.value is ... else "j", ATOM
        if isinstance(node.value, int):
            return str(node.value), ATOM
        if not isinstance(node.value, float):
            raise ValueError("only numbers and names can be typeset.")
        digits, _, exponent = self._formula.text_of(node).lower().partition("e")
        if exponent:
            return rf"{digits.rstrip('.')} \times 10^{{{int(exponent)}}}", PRODUCT
        return digits.rstrip("."), ATOM

    def _product(self, left: ast.expr, right: ast.expr, flat: bool) -> Piece:
        """Side by side, with a × only where digits would run together. 30*deg is 30°."""
        first, first_binding = self._operand(left, flat, NEGATIVE)
        is_signed = first_binding == NEGATIVE
        if first_binding == OPEN or (is_signed and self._ends_open(left, flat)):
            first, is_signed = _brackets(first), False
        binding = NEGATIVE if is_signed else PRODUCT
        if isinstance(right, ast.Name) and right.id == "deg" and first[-1].isdigit():
            number = left.right if isinstance(left, ast.BinOp) else getattr(left, "operand", left)
            if isinstance(number, ast.Constant) and "^" not in first[-4:]:
                return first + r"^\circ", binding
        second, second_binding = self._operand(right, flat, OPEN)
        # 2 beside a fraction of numbers would read as a mixed number.
        is_mixed = first[-1].isdigit() and second.removeprefix(r"\frac{")[0].isdigit()
        if is_mixed or (second[0].isdigit() and not first.endswith("j")):
            gap = r" \times "
        else:
            is_wide = "^{" in first or any(name in first for name in _PREFIXES)
            gap = r"\, " if is_wide or second.startswith(("e^", r"\hat", r"\mathrm")) else " "
        return first + gap + second, min(binding, OPEN if second_binding == OPEN else PRODUCT)

    def _ends_open(self, node: ast.expr, flat: bool) -> bool:
        """Whether a signed factor, such as −Σ f or a flat −a/b, would swallow the next one."""
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            return flat
        last = node.operand if isinstance(node, ast.UnaryOp) else getattr(node, "right", node)
        return self._operand(last, flat, OPEN)[1] == OPEN

    def _fraction(self, top: ast.expr, bottom: ast.expr, flat: bool) -> Piece:
        """Flat, with the brackets that (sin x)/2 needs, or built up with its sign in front."""
        if flat:
            above, binding = self._operand(top, flat, NEGATIVE)
            is_open = binding == OPEN or (binding == NEGATIVE and self._ends_open(top, flat))
            if is_open or _BARE_ARGUMENT.search(above):
                above, binding = _brackets(above), ATOM
            return f"{above}/{self._text(bottom, flat, FUNCTION)}", min(binding, OPEN)
        # A fraction within a fraction stays flat, unless a function would make that unclear.
        above, binding = self._piece(top, flat=not calls_in(top))
        below = self._text(bottom, flat=not calls_in(bottom))
        if binding == NEGATIVE and not self._formula.is_bracketed(top):
            return rf"-\frac{{{above[1:]}}}{{{below}}}", NEGATIVE
        return rf"\frac{{{above}}}{{{below}}}", FRACTION

    def _power(self, base: ast.expr, exponent: str, flat: bool) -> Piece:
        if isinstance(base, ast.Call) and exponent.isalnum():
            name = self._built_in(base)
            if name in _TRIGONOMETRIC:
                return f"{NOTATION[name]}^{{{exponent}}}{self._argument(base.args[0])}", FUNCTION
        text = self._text(base, flat, ATOM)
        return (f"{{{text}}}" if "'" in text else text) + f"^{{{exponent}}}", POWER

    def _argument(self, node: ast.expr) -> str:
        """The argument of sin or the like, in brackets unless it is one name or one number."""
        text = self._text(node, flat=True)
        if isinstance(node, ast.Name | ast.Constant) or text.removesuffix(r"^\circ").isdecimal():
            return f" {text}"
        if isinstance(node, ast.Call) and self._built_in(node) == "sqrt":
            return self._text(node, flat=False)
        is_long = "/" in text and any(sign in text[1:] for sign in "+-") and "(" in text
        return _brackets(self._text(node, flat=False) if is_long else text)

    def _call(self, node: ast.expr, flat: bool) -> Piece:
        """f(x) or w[n], in its mathematical notation if the table gives it a sign."""
        written_name, indices, arguments = call_parts(node)
        name = self._built_in(node)
        texts = [self._text(argument, flat=True) for argument in arguments]
        if not name:
            places = [self._text(index, flat=True) for index in indices]
            separator = "" if all(len(place) == 1 for place in places) else ","
            head = name_latex(written_name, self._values.get(node), separator.join(places))
            return head + (_brackets(", ".join(texts)) if texts else ""), ATOM
        if name not in NOTATION:
            spelled = name.replace("_", r"\_")
            return rf"\operatorname{{{spelled}}}{_brackets(', '.join(texts))}", ATOM
        body, sign = arguments[0], NOTATION[name]
        if name == "log" and len(arguments) == 2:
            return rf"\log_{{{texts[1]}}}{self._argument(body)}", FUNCTION
        if name in _PREFIXED:
            return sign + self._argument(body), FUNCTION
        if name in NABLA:
            return f"{sign} {self._after_nabla(name, body, flat)}", FUNCTION
        if name in DERIVATIVES:
            return self._derivative(sign, body, texts, flat)
        match name:
            case "conj" | "transpose" | "adjoint":
                return self._power(body, sign, flat)
            case "exp":
                return f"{sign}^{{{texts[0]}}}", POWER
            case "sqrt":
                return f"{sign}{{{self._text(body, flat)}}}", POWER
            case "abs":
                return rf"\left{sign}{self._text(body, flat)}\right{sign}", ATOM
            case "factorial":
                return self._text(body, flat, ATOM) + sign, POWER
            case "binomial":
                return f"{sign}{{{texts[0]}}}{{{texts[1]}}}", ATOM
            case "kronecker":
                return f"{sign}_{{{','.join(texts)}}}", ATOM
            case "dot" | "cross":
                first, second = (self._text(each, flat, FUNCTION) for each in arguments)
                return f"{first} {sign} {second}", OPEN
            case "between":
                ends = f"_{{{texts[1]}={texts[2]}}}^{{{texts[3]}}}"
                return rf"\left[{self._text(body, flat)}\right{sign}{ends}", POWER
        return sign + self._over_variable(name, body, arguments[1], texts, flat), OPEN

    def _after_nabla(self, name: str, field: ast.expr, flat: bool) -> str:
        """The field, in brackets unless it is one symbol or the second curl of ∇×∇×."""
        inner = self._built_in(field) if isinstance(field, ast.Call) else ""
        return self._text(field, flat, FUNCTION if inner == name == "curl" else POWER)

    def _derivative(self, d: str, body: ast.expr, texts: list[str], flat: bool) -> Piece:
        """df/dx for a plain name, and else d/dx before the body. `d` is the letter to use."""
        order = f"^{{{texts[2]}}}" if len(texts) > 2 else ""
        below = f"{d} {texts[1]}{order}"
        if isinstance(body, ast.Name | ast.Subscript):
            return rf"\frac{{{d}{order} {texts[0]}}}{{{below}}}", FRACTION
        text, binding = self._piece(body, flat)
        operand = text if binding in (FUNCTION, ATOM) else _brackets(text)
        return rf"\frac{{{d}{order}}}{{{below}}} {operand}", OPEN

    def _over_variable(
        self, name: str, body: ast.expr, over: ast.expr, texts: list[str], flat: bool
    ) -> str:
        """What follows the sign of a sum, product, integral or limit."""
        text = self._text(body, flat, OPEN)
        _, variable, *ends = texts
        if name == "limit":
            return rf"_{{{variable} \to {ends[0]}}} {text}"
        if name == "volume_integral":
            is_primed = ast.unparse(over).endswith("prime")
            return rf" {text}\, dv" + ("'" if is_primed else f"_{{{variable}}}")
        if name == "Integral":
            return rf"_{{{ends[0]}}}^{{{ends[1]}}} {text}\, d{variable}"
        return f"_{{{variable}={ends[0]}}}^{{{ends[1]}}} {text}"
