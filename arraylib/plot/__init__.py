"""Figures in the course's one style. Importing this sets that style for all of matplotlib."""

from . import sketch, style
from .cuts import pattern, patterns
from .figures import figure, show, table
from .solids import solid

style.apply()

__all__ = ["figure", "pattern", "patterns", "show", "sketch", "solid", "table"]
