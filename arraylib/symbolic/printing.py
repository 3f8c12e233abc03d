"""LaTeX as an antenna book sets it: j, sin θ without brackets, flat exponents, unit vectors."""

import re

import sympy as sp
from sympy.printing.latex import LatexPrinter

from .calculus import Coordinates

_SETTINGS = {"imaginary_unit": "j", "inv_trig_style": "full"}
# A sine, cosine or tangent of one Greek letter, which sympy puts in brackets.
_LONE_ARGUMENT = re.compile(
    r"(\\(?:sin|cos|tan)(?:\^\{\d\})?)\{\\left\((\\[a-z]+(?:_\{\w\})?) \\right\)\}"
)


class _Printer(LatexPrinter):
    def _print_exp(self, expr: sp.exp, exp: str | None = None) -> str:
        """With a/b flat in the exponent. sympy calls this, and `exp` is a power of the whole."""
        top, bottom = sp.fraction(expr.args[0])
        flat = f"{self._print(top)}/{self._print(bottom)}"
        exponent = flat if bottom != 1 and not top.is_Add else self._print(expr.args[0])
        text = f"e^{{{exponent}}}"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


def latex(expression: object, basis: Coordinates | None = None) -> str:
    """The expression in LaTeX. With a basis, a vector is written with its unit vectors."""
    if basis is None or not isinstance(expression, sp.MatrixBase):
        return _LONE_ARGUMENT.sub(r"\1\2", _Printer(_SETTINGS).doprint(expression))
    terms = [
        rf"\left({latex(part)}\right){unit}" if part.is_Add else rf"{latex(part)}\,{unit}"
        for part, unit in zip(expression, basis.unit_vectors, strict=True)
        if part != 0
    ]
    return " + ".join(terms).replace("+ -", "-") or r"\mathbf 0"
