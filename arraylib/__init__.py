"""Antenna array numerics."""
