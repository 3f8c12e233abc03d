"""Patterns and positions from the files that solvers and spreadsheets write.

`text` decodes a file and reads its cells, and `table` finds the header above them. `solvers` and
`columns` turn each format into `samples`, of which `patterns` makes an element.
"""

from .patterns import read_pattern
from .positions import read_positions

__all__ = ["read_pattern", "read_positions"]
