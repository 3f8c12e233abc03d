"""A panel that passes one version of the design project fails all the others.

The true check would take hours over so many panels. So each is screened by conditions that it must
meet in any case, and always with the benefit of the doubt.
"""

import itertools

import numpy as np

import arraylib as al

COUNTS = range(5, 21)
SPACINGS = np.arange(0.45, 0.78, 0.015)
DEPTHS_DB = range(18, 30)
TAPERS = (al.chebyshev, lambda count, depth: al.taylor(count, depth, nbar=3))
TOP_OF_BAND = 29.5 / 28
DOUBT_DB = 0.2  # for the steps above, and for the rule that gives the directivity from the area
SINES = np.linspace(-1, 1, 161)


def highest_lobe_db(weights, along, across, ratio):
    """For each spacing and taper, on the cut through a beam at the corner of the scan range."""
    phases = 2 * np.pi * SPACINGS[:, None] * (ratio * SINES - along)
    waves = np.vander(np.exp(1j * phases).ravel(), weights.shape[1], increasing=True)
    power = abs(weights @ waves.T).reshape(-1, *phases.shape) ** 2
    power *= np.sqrt(np.maximum(1 - SINES**2 - (across / ratio) ** 2, 0))
    inner = power[..., 1:-1]
    tops = np.sort(inner * ((inner >= power[..., :-2]) & (inner > power[..., 2:])))
    return al.power_db(tops[..., -2] / tops[..., -1]).ravel()


def lobes_pass(weights, key, way):
    """At the top of the band, and with a failed element, for lines along x (1) or y (−1)."""
    reach = np.sin(np.radians(key["scan_deg"]))[::way]
    count = weights.shape[1]
    failed = weights.copy()
    # The dead element is at least an equal share of the elements in its column.
    failed[:, count // 2] *= 1 - count / key["limits"]["elements"][1]
    levels = highest_lobe_db(weights, *reach, TOP_OF_BAND), highest_lobe_db(failed, *reach, 1)
    return np.maximum(*levels) <= key["limits"]["sidelobe_db"][1] + DOUBT_DB


def axes(keys):
    """Each line's count, useful length and amplitude range, and where its lobes pass."""
    lines, passes = [], []
    for count in COUNTS:
        weights = np.array([taper(count, depth) for taper in TAPERS for depth in DEPTHS_DB])
        lengths = np.outer(weights.sum(axis=1) ** 2 / (weights**2).sum(axis=1), SPACINGS)
        range_db = al.field_db(weights.max(axis=1) / weights.min(axis=1))[:, None]
        lines.append(np.reshape(np.broadcast_arrays(count, lengths, range_db), (3, -1)))
        passes.append([[lobes_pass(weights, key, way) for key in keys] for way in (1, -1)])
    return np.hstack(lines), np.concatenate(passes, axis=-1)  # indexed [axis, version, line]


def best_of(lines):
    """Those that no line of the same count beats in both length and amplitude range."""
    kept = []
    for count in np.unique(lines[0]):
        own = lines[:, lines[0] == count]
        own = own[:, np.lexsort((-own[1], own[2]))]
        kept.append(own[:, own[1] == np.maximum.accumulate(own[1])])
    return np.hstack(kept)


def spare_db(keys, versions, lines, passes):
    """The most directivity that one panel can have to spare in all these versions."""
    x, y = (best_of(lines[:, axis[list(versions)].all(axis=0)]) for axis in passes)
    spare = np.inf
    for key in (keys[version] for version in versions):
        limits, reach = key["limits"], np.sin(np.radians(key["scan_deg"]))
        allowed = np.outer(x[0], y[0]) <= limits["elements"][1]
        allowed &= np.add.outer(x[2], y[2]) <= limits["amplitude_range_db"][1]
        dbi = al.power_db(4 * np.pi * np.outer(x[1], y[1]) * np.sqrt(1 - reach @ reach))
        spare = np.minimum(spare, np.where(allowed, dbi - limits["directivity_dbi"][0], -np.inf))
    return spare.max()


def test_no_tapered_rectangle_passes_two_versions(questions):
    keys = questions["project-panel"].keys
    screened = axes(keys)
    versions = range(len(keys))
    assert len(keys) >= 8
    assert min(spare_db(keys, [version], *screened) for version in versions) > 0.5
    pairs = {pair: spare_db(keys, pair, *screened) for pair in itertools.combinations(versions, 2)}
    assert {pair: spare for pair, spare in pairs.items() if spare > -DOUBT_DB} == {}
