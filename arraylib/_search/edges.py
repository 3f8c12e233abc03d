"""Lobes that a ground plane, or the end of a table, cuts off while they are still rising."""

import math
from typing import NamedTuple

import numpy as np

from .._geometry import frame_about
from ..coordinates import TURN
from .cut import CircleSearch
from .regions import EQUAL
from .sampling import Outline, PowerPattern, in_frame

INSIDE = 1e-9  # radians from an edge to the circle that is searched in its place
MAX_EDGES = 16  # more belong to many rotated elements, whose jumps are then small
RISE_PROBE = 0.01  # steps in from an edge, where the power must be no higher than on it
JUMP = 1.001  # the power on the two sides of an edge differs by more than this ratio


class Edge(NamedTuple):
    """The circle of directions at the angle `theta` from the unit vector `axis`."""

    axis: np.ndarray
    theta: float

    def distance(self, r: np.ndarray) -> np.ndarray:
        """The angle from this circle to each unit vector (3, K)."""
        return np.abs(np.arccos(np.clip(self.axis @ r, -1, 1)) - self.theta)


def edges_of(outline: Outline) -> list[Edge]:
    """The distinct circles on which a pattern may jump. Of very many, only the ground."""
    if not outline.may_jump:
        return []
    z_axis, normals = np.array([0.0, 0.0, 1.0]), outline.horizons
    edges = [Edge(z_axis, theta) for theta in outline.cones]
    while len(normals) and len(edges) <= MAX_EDGES:
        edges.append(Edge(normals[0], np.pi / 2))
        normals = normals[np.abs(normals @ normals[0]) < 1 - 1e-12]  # Drop its parallels.
    if len(edges) > MAX_EDGES:
        return [Edge(z_axis, np.pi / 2)] if outline.grounded else []
    return edges


def tops_on_edge(pattern: PowerPattern, edge: Edge, side: int, step: float) -> np.ndarray:
    """The tops (3, K) of the lobes that end on the edge, on its side of larger (1) or smaller θ.

    `step` is a fraction of a lobe's width, in radians.
    """
    frame, theta = frame_about(edge.axis), edge.theta + side * INSIDE

    def ends_rising(phi: np.ndarray) -> np.ndarray:
        """At which azimuths round the edge the power rises up to it, and drops across it."""
        thetas = theta + side * np.array([[0], [RISE_PROBE * step], [-2 * INSIDE]])
        on, further_in, beyond = pattern.power(in_frame(frame, thetas, phi))
        rounding_power = pattern.accuracy**2
        return (on >= further_in * (1 - EQUAL)) & (on > JUMP * beyond + rounding_power)

    if not ends_rising(np.arange(0, TURN, step)).any():
        return np.empty((3, 0))
    radius, centre = math.sin(theta), math.cos(theta) * edge.axis
    circle = np.array([radius * frame[0], radius * frame[1], centre])
    extrema = CircleSearch(pattern, circle).extrema
    # Where the power is the same all along the edge, any point will do.
    phi = extrema.angle[extrema.is_lobe] if extrema.angle.size else np.zeros(1)
    return in_frame(frame, np.array(theta), phi[ends_rising(phi)])
