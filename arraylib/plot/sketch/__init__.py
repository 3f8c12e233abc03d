"""The lessons' drawings of geometry. Each function shows one."""

from .arrays import (
    broadside_and_endfire,
    coupled_pair,
    dipole_pairs,
    direction_cosines,
    linear_array,
    shifted_copies,
    steered_wavefront,
    turned_element,
)
from .sources import coordinates, hertzian_dipole, parallel_rays, source_and_observer

__all__ = [
    "broadside_and_endfire",
    "coordinates",
    "coupled_pair",
    "dipole_pairs",
    "direction_cosines",
    "hertzian_dipole",
    "linear_array",
    "parallel_rays",
    "shifted_copies",
    "source_and_observer",
    "steered_wavefront",
    "turned_element",
]
