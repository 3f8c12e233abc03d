"""How far a line of a derivation has come: whether it is finished, and whether it shows working."""

import ast
import re
from collections.abc import Mapping

from arraylib.symbolic.language.functions import NABLA, OTHER_SPELLINGS, table_name
from arraylib.symbolic.language.reading import calls_in, names_in, read

# Other ways to write what `at_most` limits, as patterns. Else they would pass for a finished form.
_ALSO_COUNTED = {
    "exp": r"\b[eE]\s*(?:\*\*|\^)|\bphasor\s*\(",
    "j": r"\bphasor\s*\(",
    "sin": r"\bsinc\b|\bsind\s*\(",
    "cos": r"\bcosd\s*\(",
    "tan": r"\btand\s*\(",
    "log": r"\b(?:log10|db10|db20)\s*\(",
    "sqrt": r"\bhypot\s*\(",
    "Sum": r"\.\.\.|\b(?:sum|mean)\s*\(",
    "Integral": r"\bbetween\s*\(",
    "diff": rf"\b(?:partial|limit|{'|'.join(NABLA)})\s*\(",
}
_OPERATIONS = ("Integral", "Sum", "diff")


def over_the_limit(line: str, at_most: Mapping[str, int]) -> list[str]:
    """The names that stand in the line more often than the final form allows."""
    return [name for name, most in at_most.items() if count(name, line) > most]


def count(name: str, line: str) -> int:
    """How often the name stands in the line, however it is written."""
    patterns = [rf"\b{re.escape(name)}\b"]
    if function := table_name(name):
        others = [other for other in OTHER_SPELLINGS if table_name(other) == function]
        patterns += [rf"\b{spelling}\s*\(" for spelling in (function, *others)]
    if also := _ALSO_COUNTED.get(function or name):
        patterns.append(also)
    return len(re.findall("|".join(patterns), line))


def with_plain_j(line: str) -> str:
    """With j for 1j and I, which would otherwise not be counted."""
    return re.sub(r"\b(?:1j|I)\b", "j", line)


def operations_in(line: str) -> list[str]:
    """Which of Integral, Sum and diff the line has yet to carry out."""
    return [name for name in _OPERATIONS if count(name, line)]


def shows_working(line: str, start: str, at_most: Mapping[str, int]) -> bool:
    """Whether a line other than the start is more than a spelling of the result.

    It is if it still has something that the result may not have, or if it shows what an
    integral or a sum gave before that was tidied.
    """
    excess, operations = over_the_limit(line, at_most), operations_in(start)
    if operations:  # A j that has yet to cancel says nothing of how an integral was done.
        excess = [name for name in excess if table_name(name)]
    if excess:
        return True
    try:
        tree = read(line).tree
    except ValueError:  # sympy code
        return False
    if "Integral" in operations and _has_both_limits(tree):
        return True
    return "Sum" in operations and _has_several_series(tree)


def _has_both_limits(tree: ast.expr) -> bool:
    """Whether two terms call one function at different arguments, as F(b) − F(a) does."""
    for node in ast.walk(tree):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            upper, lower = (
                {name: ast.dump(arguments[0]) for name, arguments in calls_in(term) if arguments}
                for term in (node.left, node.right)
            )
            if any(upper[name] != lower[name] for name in upper.keys() & lower.keys()):
                return True
    return False


def _has_several_series(tree: ast.expr) -> bool:
    """Whether it has different powers such as q**N and q**(2*N), as two geometric sums leave."""
    powers = {ast.dump(node) for node in ast.walk(tree) if _is_varying_power(node)}
    return len(powers) > 1


def _is_varying_power(node: ast.AST) -> bool:
    """Whether it is q**N, or a power of that."""
    match node:
        case ast.BinOp(base, ast.Pow(), exponent):
            return bool(names_in(exponent)) or _is_varying_power(base)
    return False
