"""Where a cut goes behind a ground plane, a lobe's top and a null may lie at one angle."""

from collections.abc import Callable

import numpy as np

from ..coordinates import wrap

BESIDE = 1e-11  # radians from a cliff to its null, which keeps the two in order


def with_cliffs(
    power_at: Callable[[np.ndarray], np.ndarray],
    lit: np.ndarray,
    angle: np.ndarray,
    power: np.ndarray,
    is_lobe: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The extrema, with a null at each edge of the dark and a lobe where the power rises to one.

    `lit` says which of the cut's evenly spaced samples have any field.
    """
    step = 2 * np.pi / len(lit)
    edges = [
        (np.flatnonzero(lit & ~np.roll(lit, -way) & ~np.roll(lit, -2 * way)), way)
        for way in (1, -1)
    ]
    edge = step * np.concatenate([index for index, _ in edges])
    way = np.concatenate([np.full(len(index), way) for index, way in edges])
    if not len(edge) or not len(angle):
        return angle, power, is_lobe
    for zoom in range(1, 8):
        trials = edge + way * step * np.arange(33)[:, None] / 32**zoom
        last = (power_at(trials) > 0).cumprod(axis=0).sum(axis=0) - 1
        edge = trials[last.clip(0), np.arange(len(edge))]
    height = power_at(edge)
    if height.max() < 1e-12 * power.max():  # It fades out, and the search has done well.
        return angle, power, is_lobe

    keep = np.abs(wrap(angle[:, None] - edge)).min(axis=1) > step / 20
    angle, power, is_lobe = angle[keep], power[keep], is_lobe[keep]
    # Going inward from each edge, the first thing met is a lobe, a dip, or the other edge.
    inward = (way * (edge - np.append(angle, edge)[:, None]) - BESIDE) % (2 * np.pi)
    met = inward.argmin(axis=0)
    meets_lobe = np.append(is_lobe, np.zeros(len(edge), bool))[met]
    rises = ~meets_lobe & (height >= np.append(power, height)[met] * (1 - 1e-9))
    quarter = np.pi / 2 * np.rint(edge / (np.pi / 2))
    edge = np.where(np.abs(edge - quarter) < BESIDE / 2, quarter, edge)
    angle = np.concatenate([angle, wrap(edge[rises]), wrap(edge + way * BESIDE)])
    power = np.concatenate([power, height[rises], 0 * height])
    is_lobe = np.concatenate([is_lobe, rises[rises], np.zeros(len(edge), bool)])
    order = np.argsort(angle)
    return angle[order], power[order], is_lobe[order]
