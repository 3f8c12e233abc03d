"""The size and the natural axes of a set of positions (N, 3)."""

import numpy as np


def principal_axes(positions: np.ndarray) -> np.ndarray:
    """Three perpendicular unit vectors as rows, the longest extent first."""
    offsets = positions - positions.mean(axis=0)
    scatter = np.einsum("ni,nj->ij", offsets, offsets)
    diagonal = np.diag(scatter)
    if np.allclose(scatter, np.diag(diagonal), rtol=0, atol=1e-12 * diagonal.max()):
        # For a square, any axes in its plane would do. x, y and z keep a lattice's rows straight.
        return np.eye(3)[np.argsort(-diagonal, kind="stable")]
    return np.linalg.eigh(scatter).eigenvectors.T[::-1]


def diameter(positions: np.ndarray, axes: np.ndarray) -> float:
    """The width of a ball round the positions, after projection on the rows of `axes`."""
    coordinates = np.einsum("ai,ni->an", axes, positions, order="C")
    coordinates -= (coordinates.min(axis=1) + coordinates.max(axis=1))[:, None] / 2
    return 2 * float((coordinates**2).sum(axis=0).max()) ** 0.5


def frame_about(pole: np.ndarray) -> np.ndarray:
    """Rows x, y, z of a set of axes whose z is the unit vector `pole`."""
    x = np.eye(3)[np.abs(pole).argmin()]
    x = x - (x @ pole) * pole
    x /= np.linalg.norm(x)
    return np.array([x, np.cross(pole, x), pole])
