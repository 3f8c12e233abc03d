"""Looks through an expression, visiting each part once.

A rotated vector holds the same parts thousands of times. sympy's `has` and `free_symbols`
go through every copy, which takes seconds.
"""

from functools import lru_cache

import sympy as sp

_REMEMBERED = 8192  # parts: the largest line of a lesson has about 2,000


@lru_cache(maxsize=_REMEMBERED)
def free_symbols(whole: sp.Basic) -> frozenset[sp.Symbol]:
    if isinstance(whole, sp.Add | sp.Mul | sp.Pow | sp.Function | sp.Tuple):
        return frozenset().union(*map(free_symbols, whole.args))
    if isinstance(whole, sp.MatrixBase):
        return frozenset().union(*map(free_symbols, whole))
    return frozenset(whole.free_symbols)


@lru_cache(maxsize=_REMEMBERED)
def contains(whole: sp.Basic, kind: type) -> bool:
    """Whether some part is of that class, such as sp.Integral."""
    return isinstance(whole, kind) or any(contains(part, kind) for part in whole.args)
