"""Local maxima and connected regions on a grid whose rows are θ and whose columns go round φ."""

import numpy as np

EQUAL = 1e-12  # samples that differ by less than this share are on one level


def local_maxima(grid: np.ndarray, lowest: float) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the samples above `lowest` that no neighbour exceeds.

    The first and last rows serve only as neighbours. A plateau gives one sample, since a climb
    from each would never end, and a terrace on the side of something higher gives none.
    """
    i, j = np.nonzero(grid[1:-1] > lowest)
    i += 1
    columns = grid.shape[1]
    for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1)):
        keep = grid[i, j] * (1 + EQUAL) >= grid[i + down, (j + across) % columns]
        i, j = i[keep], j[keep]
    neighbours = i + [[-1], [1], [0], [0]], (j + [[0], [0], [-1], [1]]) % columns
    is_level = grid[neighbours] >= grid[i, j] * (1 - EQUAL)
    is_inside_plateau = is_level.all(axis=0)
    if not is_inside_plateau.any():
        return i, j

    is_maximum = np.zeros(grid.shape, bool)
    is_maximum[i, j] = True
    is_maximum[[0, -1]] = True  # The outer rows were not judged, so they must make no terrace.
    region = connected_regions(is_maximum[1:-1], diagonally=False)[i - 1, j]
    # A neighbour on the same level that is no maximum has a higher neighbour of its own.
    terraces = region[(is_level & ~is_maximum[neighbours]).any(axis=0)]
    plateaus, first = np.unique(region[is_inside_plateau], return_index=True)
    keep = ~np.isin(region, plateaus)
    keep[np.flatnonzero(is_inside_plateau)[first]] = True
    keep &= ~np.isin(region, terraces)
    return i[keep], j[keep]


def connected_regions(chosen: np.ndarray, diagonally: bool = True) -> np.ndarray:
    """A label for each sample: 0 where it is not chosen, and equal for chosen ones that touch."""
    from scipy.ndimage import label
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    regions, count = label(chosen, np.ones((3, 3)) if diagonally else None)
    # The first and last columns are neighbours, and so is all of a row at a pole.
    pairs = [regions[:, [0, -1]].T]
    pairs += [np.array([row, np.full_like(row, row.max())]) for row in regions[[0, -1]]]
    joined = np.hstack(pairs)
    joined = joined[:, joined.all(axis=0)]
    links = coo_array((np.ones(joined.shape[1]), tuple(joined)), shape=(count + 1,) * 2)
    return connected_components(links, directed=False)[1][regions]
