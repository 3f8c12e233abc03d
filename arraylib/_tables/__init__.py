"""Splines through tabulated patterns, and the validation of the tables."""
