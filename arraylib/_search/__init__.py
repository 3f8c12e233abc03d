"""Extrema on a cut and on the sphere, and the integral over the sphere."""
