"""Time tabulated elements and a long cut beside the same jobs at an earlier commit.

    python benchmarks/own_antennas.py

That commit has no tables, so there a user wraps scipy's interpolator in a `CustomElement`. Each
contender runs alone in a fresh process. Every timed call has newly made elements, so that it gains
nothing from the call before, and the time to make them is shown beside it.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator

ROOT = Path(__file__).resolve().parent.parent
BASELINE = "f6b1f17"
THETA, PHI = np.radians(np.arange(0, 181, 2)), np.radians(np.arange(0, 361, 2))
FACE = np.array([(i / 2, j / 2, 0) for i in range(8) for j in range(8)])
STEERED = np.exp(-1j * np.pi * FACE[:, 0])  # to θ = 30°


def unit_vectors(theta, phi):
    theta, phi = np.broadcast_arrays(theta, phi)
    return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def patch(theta, phi, k=0):
    """A patch with a back lobe and, for each k, a ripple of its own, as in an embedded pattern."""
    rng = np.random.default_rng(k)
    waves = np.tensordot(rng.uniform(-1, 1, (3, 3)) * [1, 1, 0], unit_vectors(theta, phi), 1)
    ripple = 1 + 0.1 * np.exp(2j * np.pi * waves).sum(axis=0)
    shape = ripple * (1.2 + np.cos(theta)) ** 1.5
    return np.array([shape * np.cos(theta) * np.cos(phi), -shape * np.sin(phi)])


def centred(k=0):
    """The easy case for any interpolator: the solver's origin is on the element."""
    return patch(THETA[:, None], PHI, k).round(4)  # as a solver prints it


def off_centre():
    """The solver's origin is at the far corner of the array."""
    path = np.tensordot(FACE[-1], unit_vectors(THETA[:, None], PHI), 1)
    return (patch(THETA[:, None], PHI) * np.exp(2j * np.pi * path)).round(4)


def upper_half():
    """An element on a ground plane, with no rows below it."""
    return centred()[:, :46]


def interpolated(table):
    grid, values = (THETA[: table.shape[1]], PHI), np.moveaxis(table, 0, -1)
    lookup = RegularGridInterpolator(grid, values, bounds_error=False, fill_value=0)
    return lambda theta, phi: lookup(np.column_stack([theta, phi % (2 * np.pi)])).T


def embedded_sum(functions):
    def field(theta, phi):
        r = unit_vectors(theta, phi)
        terms = zip(functions, FACE, STEERED, strict=True)
        return sum(w * np.exp(2j * np.pi * (p @ r)) * f(theta, phi) for f, p, w in terms)

    return field


def embedded():
    return [centred(k) for k in range(len(FACE))]


# The jobs: each takes arraylib and the tables, makes the array, and returns the call to time.


def one_table(al, table):
    if hasattr(al, "TabulatedElement"):
        element = al.TabulatedElement(THETA[: table.shape[1]], PHI, *table)
    else:
        element = al.CustomElement(interpolated(table))
    return partial(al.directivity, al.linear_array(1, element=element))


def many_tables(al, data):
    if hasattr(al, "TabulatedElement"):
        elements = [al.TabulatedElement(THETA, PHI, *table) for table in data]
        return partial(al.directivity, al.Array(FACE, STEERED, elements))
    element = al.CustomElement(embedded_sum([interpolated(table) for table in data]))
    return partial(al.directivity, al.linear_array(1, element=element))


def long_cut(al, data):
    positions = np.random.default_rng(0).uniform(0, 20_000, (27, 3)) * [1, 1, 0]
    return lambda: al.beam_metrics(al.Array(positions)).sidelobe_level_db


WORK = [
    ("Directivity of one table, origin off the element", one_table, off_centre, "20×"),
    ("One table, origin on the element, upper half", one_table, upper_half, "20×"),
    ("The same, whole sphere", one_table, centred, "20×"),
    ("Directivity of 8×8 with 64 such tables", many_tables, embedded, "20×, 500 MiB"),
    ("`beam_metrics` of 27 elements over 20,000 λ", long_cut, list, "10×"),
]


def measure(folder, job, tables):
    """The median times to make and to run the job, the memory of doing both, and the result."""
    sys.path.insert(0, str(folder))
    from numerics import with_peak_memory

    import arraylib as al

    assert Path(al.__file__).is_relative_to(folder), "the wrong arraylib was imported"
    data, making, running = tables(), [], []

    def once():
        start = time.perf_counter()
        call = job(al, data)
        making.append(time.perf_counter() - start)
        result = call()
        running.append(time.perf_counter() - start - making[-1])
        return result

    result, memory = with_peak_memory(once)
    if running[0] < 5:  # short enough for a warm-up to matter
        del making[0], running[0]
    while sum(making + running) < 3:
        once()
    return statistics.median(making), statistics.median(running), memory, float(result)


def main():
    from numerics import duration

    print(f"| Work | arraylib | Making it | Memory | {BASELINE} | Both results | Target |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        archive, earlier = Path(scratch, "earlier.zip"), Path(scratch).resolve()
        command = ["git", "archive", f"--output={archive}", BASELINE, "arraylib"]
        subprocess.run(command, cwd=ROOT, check=True)
        with zipfile.ZipFile(archive) as files:
            files.extractall(earlier)
        for name, job, tables, target in WORK:
            results = []
            for folder in (ROOT, earlier):
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    results.append(pool.submit(measure, folder, job, tables).result())
            (making, ours, memory, value), (their_making, theirs, _, their_value) = results
            ratio, with_making = theirs / ours, (theirs + their_making) / (ours + making)
            print(
                f"| {name} | {duration(ours)} | {duration(making)} | {memory:.0f} MiB | "
                f"{duration(theirs)} (**{ratio:.0f}×**, {with_making:.0f}× with the making) | "
                f"{value:.5g}, {their_value:.5g} | {target} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
