"""The size and the natural axes of a set of positions."""

import numpy as np


def principal_axes(positions: np.ndarray) -> np.ndarray:
    """Three perpendicular unit vectors as rows, the longest extent first."""
    offsets = positions - positions.mean(axis=0)
    scatter = np.einsum("ni,nj->ij", offsets, offsets)
    diagonal = np.diag(scatter)
    if np.abs(scatter - np.diag(diagonal)).max() <= 1e-12 * diagonal.max():
        return np.eye(3)[np.argsort(-diagonal, kind="stable")]
    return np.linalg.eigh(scatter).eigenvectors.T[::-1]


def tightest_box(positions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The axes (rows) and side lengths of a small box round the positions, less its flat sides."""
    tolerance = 4e-15 * np.abs(positions).max()
    boxes = []
    for axes in (np.eye(3), principal_axes(positions)):
        sides = np.ptp(np.einsum("ai,ni->an", axes, positions, order="C"), axis=1)
        boxes.append((axes[sides > tolerance], sides[sides > tolerance]))
    return min(boxes, key=lambda box: np.prod(box[1] + 4))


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
    y = pole[[1, 2, 0]] * x[[2, 0, 1]] - pole[[2, 0, 1]] * x[[1, 2, 0]]
    return np.array([x, y, pole])
