"""Patterns and positions from the files that solvers and spreadsheets write.

`decoding` and `cells` turn bytes into text and cells, for the grader's tables too. `text` reads the
numbers in them, and `table` finds the header above. `solvers` and `columns` turn each format into
`samples`, of which `patterns` makes an element. `positions` reads a layout in any `lengths`.
"""

from .patterns import read_pattern
from .positions import read_positions

__all__ = ["read_pattern", "read_positions"]
