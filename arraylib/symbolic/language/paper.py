"""The first stage of `reading`: what is written otherwise on paper, respelled as Python.

2N, 2 cos(x) and sin²(x) have one meaning. 1/2N and q^2N have two, and are refused.
"""

import keyword
import re
from collections.abc import Collection, Iterator

from .functions import table_name

GREEK = {
    "α": "alpha", "β": "beta", "ε": "epsilon", "ζ": "zeta", "θ": "theta", "λ": "lam", "μ": "mu",
    "π": "pi", "φ": "phi", "ψ": "psi", "ω": "omega", "ℓ": "ell", "δ": "delta",
}  # fmt: skip
_LATEX_LETTERS = {
    *GREEK.values(),
    *("gamma", "eta", "kappa", "lambda", "nu", "xi", "rho", "sigma", "tau", "chi"),
    *("varphi", "varepsilon"),
}
# What Python makes of \beta and the like in a string with no r before it. A tab or a line break
# may also be meant, so those count only before the rest of a command.
_ESCAPED = re.compile(
    r"[\a\b\f\v](?=[a-z])|\t(?=(?:heta|au|an|imes|ext|frac)(?![a-z]))|\r(?=(?:ho|ight)(?![a-z]))"
    r"|\n(?=abla)"
)
_ESCAPES = dict(zip("\a\b\f\v\t\r\n", "abfvtrn", strict=True))
# A line may begin with u, so that is \nu only where the line before cannot have ended.
_ESCAPED_NU = re.compile(r"(?m)^([^#\n]*[-+*/^({,] *)\nu(?![a-z])")

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "÷": "/", "^": "**", "½": "(1/2)"}
)
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "₀₁₂₃₄₅₆₇₈₉"
_AS_DIGITS = str.maketrans(_RAISED + _LOWERED, "0123456789-0123456789")
_NUMBER = r"(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?:[jJ]\b)?"
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"""'[^']*'|"[^"]*"|\.\.\.|{_NUMBER}|{NAME}|\*\*|\S""")
_LONGEST_RUN = 24  # Characters of factors without a gap. The ways to split them grow quickly.


def with_backslashes(text: str) -> str:
    """The text as it was typed, where Python has taken the \\b of \\beta for a backspace."""
    text = _ESCAPED.sub(lambda found: "\\" + _ESCAPES[found[0]], text)
    return _ESCAPED_NU.sub(r"\1\\nu", text)


def plain_signs(text: str) -> str:
    """With x**2 for x², I_0 for I₀, beta for \\beta, and so on. Raises ValueError for LaTeX."""
    text = re.sub(r"\\([A-Za-z]+)", _from_latex, text).translate(_SIGNS)
    text = re.sub(f"[{_RAISED}]+", lambda found: f"**{found[0].translate(_AS_DIGITS)} ", text)
    text = re.sub(f"[{_LOWERED}]+", lambda found: f"_{found[0].translate(_AS_DIGITS)} ", text)
    text = re.sub(r"_\{(\w+)\}", r"_\1", text)
    text = re.sub(r"\*\* ?\{([^{}]*)\}", r"**(\1)", text)
    text = re.sub(rf"({_NUMBER}) ?°", r"(\1*deg)", text)
    text = re.sub(r"√ ?([\d.]+)(?![\w.])", r" sqrt(\1)", text)
    return re.sub(r"√ ?(?=\()", " sqrt", text).strip()


def _from_latex(command: re.Match[str]) -> str:
    name = command[1]
    if name in _LATEX_LETTERS or table_name(name) and name not in ("sum", "partial"):
        return f" {name}"
    if name in ("cdot", "times"):
        return "*"
    if name in ("left", "right"):
        return ""
    raise ValueError(
        f"`\\{name}` is LaTeX. Write as in sympy: (a)/(b), Sum(f, n, 0, N), Integral(f, x, a, b)."
    )


def with_products(text: str, factors: Collection[str]) -> str:
    """With a * between things that stand side by side, and with sin(x)**2 for sin**2(x).

    `factors` are names known to be numbers, so that N(x + 1) and jN are products too.
    Raises ValueError where the text has two meanings.
    """
    text = _with_powers_behind(text)
    text = re.sub(rf"(?<![^\W\d]){NAME}", lambda name: _split(name[0], factors), text)
    pieces: list[str] = []
    # For each open bracket, the signs since the last +, - or *: what the present factor is under.
    under: list[set[str]] = [set()]
    previous, end = "", 0
    for found in _TOKEN.finditer(text):
        token, gap = found[0], text[end : found.start()]
        if _are_side_by_side(previous, token, factors):
            _require_one_meaning(previous, gap, token, under[-1])
            under[-1], gap = set(), "*"
        if token in ("(", "["):
            under.append(set())
        elif token in (")", "]") and len(under) > 1:
            under.pop()
        elif token in ("/", "**"):
            under[-1].add(token)
        elif token in ("*", ",") or (token in ("+", "-") and _ends_a_factor(previous)):
            under[-1] = set()
        pieces += [gap, token]
        previous, end = token, found.end()
    return "".join(pieces)


def _is_name(token: str) -> bool:
    return token.isidentifier() and not keyword.iskeyword(token)


def _is_number(token: str) -> bool:
    return bool(re.fullmatch(_NUMBER, token))


def _ends_a_factor(token: str) -> bool:
    return token in (")", "]") or _is_name(token) or _is_number(token)


def _are_side_by_side(first: str, second: str, factors: Collection[str]) -> bool:
    """Whether two tokens are factors with no sign between them, and not f(x), w[n] or T[m](x)."""
    if second in ("(", "["):
        return first == ")" and second == "(" or _is_number(first) or first in factors
    return _ends_a_factor(first) and (_is_name(second) or _is_number(second))


def _require_one_meaning(first: str, gap: str, second: str, under: set[str]) -> None:
    """Raise ValueError unless these neighbours can only be a product."""
    pair = f"`{first}{gap}{second}`"
    if table_name(first):
        raise ValueError(f"{pair}: put brackets round what {first} acts on, as in {first}(2*x).")
    if _is_number(second):
        raise ValueError(f"{pair} lacks a sign. Write * for a product, or ** for a power.")
    if "/" in under:
        raise ValueError(f"{pair} after a / has two meanings. Write a/(b*c) or (a/b)*c.")
    # r**2 cos(x) and e**(j*x)sin(x) show where the exponent ends.
    if "**" in under and not (first == ")" or gap and first.isdecimal()):
        raise ValueError(f"{pair} in a power has two meanings. Write a**(b*c) or (a**b)*c.")


def _with_powers_behind(text: str) -> str:
    """With sin(x)**2 for sin**2(x)."""
    powers = re.finditer(rf"({NAME}) ?\*\* ?(-?\w+|\(-?\w+\)) ?\(", text)
    for found in reversed([power for power in powers if table_name(power[1])]):
        name, exponent = found.groups()
        if "-" in exponent:
            raise ValueError(
                f"`{name}^{exponent}` may be an inverse function or a reciprocal. "
                "Write it as in asin(x), or as in 1/sin(x)."
            )
        depth = 1
        for end in range(found.end(), len(text)):
            depth += {"(": 1, ")": -1}.get(text[end], 0)
            if not depth:
                call = f"{name}({text[found.end() : end]})**{exponent} "
                text = text[: found.start()] + call + text[end + 1 :]
                break
    return text


def _split(name: str, factors: Collection[str]) -> str:
    """`j N psi` for jNpsi, if it is a run of factors in just one way. du may be a differential."""
    is_differential = name.startswith("d") and name[1:] in factors
    if name in factors or table_name(name) or is_differential or len(name) > _LONGEST_RUN:
        return name
    ways = list(_runs(name, factors))
    return " ".join(ways[0]) if len(ways) == 1 else name


def _runs(name: str, factors: Collection[str]) -> Iterator[list[str]]:
    """Each way to spell the name as factors, of which the last may be a function."""
    if name in factors or table_name(name):
        yield [name]
    # As in e^(j2ψ). After any other letter, a digit is an index.
    if "j" in factors and (found := re.match(r"j(\d+)(?=\D)", name)):
        yield from (["j", f"({found[1]})", *rest] for rest in _runs(name[found.end() :], factors))
    for cut in range(1, len(name)):
        if name[:cut] in factors:
            yield from ([name[:cut], *rest] for rest in _runs(name[cut:], factors))
