"""Time arraylib beside phased-array-modeling, plain numpy and a bare finufft call.

    python benchmarks/numerics.py

Each contender runs alone in a fresh process. Its first call gives the memory and a result, which
is compared with the plain sum; the median of the later calls gives the time. A call of over ten
seconds is made only once.
"""

import importlib.util
import os
import platform
import statistics
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
import psutil
from scipy.spatial.transform import Rotation

import arraylib as al

BETA = 2 * np.pi
CHECKED = 64  # directions of each result that are compared with the plain sum
SECONDS = 1.0  # spent on repeats of one contender


# The jobs: each returns an array, θ and φ.


def sphere():
    return np.meshgrid(np.linspace(0, np.pi, 181), np.linspace(0, 2 * np.pi, 361), indexing="ij")


def anywhere(m):
    rng = np.random.default_rng(1)
    return np.arccos(rng.uniform(-1, 1, m)), rng.uniform(0, 2 * np.pi, m)


def scattered(n, box):
    return al.steer(al.Array(np.random.default_rng(0).random((n, 3)) * box), 0.5)


def line():
    theta = np.linspace(-np.pi / 2, np.pi / 2, 1801)
    return al.steer(al.linear_array(16, axis="x"), 0.5), theta, np.zeros(1801)


def face(**changes):
    return al.steer(al.planar_array(32, 32, **changes), 30 * al.deg), *sphere()


def irregular_face():
    array, theta, phi = face()
    errors = np.random.default_rng(0).normal(0, 0.2, 1024)
    return array.replace(weights=array.weights * np.exp(1j * errors)), theta, phi


def cube():
    return scattered(1024, 16), *sphere()


def cylinder(element, tilt=0.0):
    array = al.steer(al.cylinder_array(64, 16, 16 / np.pi, element=element), 90 * al.deg)
    turns = Rotation.from_euler("z", np.random.default_rng(0).uniform(-tilt, tilt, (1024, 1)))
    return array.replace(rotations=array.rotations @ turns.as_matrix()), *sphere()


def telescope(n=100_000, m=1_000_000):
    return scattered(n, np.array([1, 1, 0]) * n**0.5 / 2), *anywhere(m)


def far_apart():
    return al.Array([[0, 0, 0], [1e4, 0, 0], [5e3, 8.66e3, 0.3]]), *sphere()


def sparse():
    return scattered(200, 1000), *sphere()


def one_direction():
    return scattered(10**6, 500), np.array([0.5]), np.array([0.0])


def single_precision():
    array, theta, phi = face(dx=0.47, dy=0.47)
    array = al.Array(np.asfortranarray(array.positions, np.float32), array.weights.astype("c8"))
    return array, theta.astype(np.float32)[::2, ::2], phi.astype(np.float32)[::2, ::2]


# The contenders.


def unit_vectors(theta, phi):
    theta, phi = np.ravel(theta).astype(float, copy=False), np.ravel(phi).astype(float, copy=False)
    sine = np.sin(theta)
    return np.array([sine * np.cos(phi), sine * np.sin(phi), np.cos(theta)])


def plain(array, theta, phi):
    return array.weights @ np.exp(1j * BETA * (array.positions @ unit_vectors(theta, phi)))


def bare(array, theta, phi):
    import finufft

    axes = np.flatnonzero(np.ptp(array.positions, axis=0))
    transform = getattr(finufft, f"nufft{len(axes)}d3")
    sources, targets = np.array(array.positions.T[axes], order="C"), unit_vectors(theta, phi)[axes]
    return transform(*sources, array.weights.copy(), *(BETA * targets), eps=1e-10, isign=1)


def peer(array, theta, phi):
    import phased_array

    x, y, z = array.positions.T
    z = z if z.any() else None
    return phased_array.array_factor_vectorized(theta, phi, x, y, array.weights, BETA, z)


def our_directivity(array, theta, phi):
    return al.directivity(array)


def peer_directivity(array, theta, phi):
    import phased_array

    return phased_array.compute_directivity(theta, phi, peer(array, theta, phi))


def exact_directivity(array, theta, phi):
    """The sum over pairs for the power, and a general optimiser for the peak near the scan."""
    from scipy.optimize import minimize

    distance = np.linalg.norm(array.positions[:, None] - array.positions, axis=-1)
    mean = (array.weights @ np.sinc(2 * distance) @ array.weights.conj()).real
    options = {"xatol": 1e-10, "fatol": 1e-10}
    top = minimize(
        lambda x: -abs(plain(array, *x)[0]), [0.52, 0.0], method="Nelder-Mead", options=options
    )
    return top.fun**2 / mean


def our_field(array, theta, phi):
    return al.far_field(array, theta, phi)[1]


def dipole_shape(element, cosine):
    if isinstance(element, al.ShortDipole):
        return 1.0
    return np.cos(np.pi / 2 * cosine) / np.maximum(1 - cosine**2, 1e-12)


def plain_field(array, theta, phi):
    r, field = unit_vectors(theta, phi), 0
    for position, weight, turn in zip(array.positions, array.weights, array.rotations, strict=True):
        phasor = weight * np.exp(1j * BETA * (position @ r))
        field = field - turn[:, 1:2] * (phasor * dipole_shape(array.element, turn[:, 1] @ r))
    return field[1] * np.cos(phi).ravel() - field[0] * np.sin(phi).ravel()


def peer_field(array, theta, phi):
    import phased_array

    def element(theta, phi):
        shape = -dipole_shape(array.element, np.sin(theta) * np.sin(phi))
        return shape * np.cos(theta) * np.sin(phi), shape * np.cos(phi)

    columns = [*array.positions.T, *array.rotations[:, :, 2].T, *array.rotations[:, :, 0].T]
    names = ["x", "y", "z", "nx", "ny", "nz", "tx", "ty", "tz"]
    geometry = phased_array.ArrayGeometry(**dict(zip(names, columns, strict=True)))
    return phased_array.vector_array_factor_conformal(
        theta, phi, geometry, array.weights, BETA, element
    )[1]


class Work(NamedTuple):
    name: str
    job: object
    contenders: tuple  # arraylib, the peer, plain numpy, bare finufft; None where it cannot run
    reference: object
    target: str


FACTOR = (al.array_factor, peer, plain, bare), plain
DIRECTIVITY = (our_directivity, peer_directivity, None, None), exact_directivity
FIELD = (our_field, peer_field, plain_field, None), plain_field
HUGE = (al.array_factor, None, None, bare), plain
CLIFF = (al.array_factor, None, plain, None), plain
WORK = [
    Work("16 in a line, 1,801 angles", line, *FACTOR, "2× peer"),
    Work("32×32, 181×361 directions", face, *FACTOR, "100× peer, 100 MiB"),
    Work("1,024 in a 16 λ cube, same grid", cube, *FACTOR, "40× peer, 100 MiB"),
    Work("Directivity of the steered 32×32", face, *DIRECTIVITY, "50× peer"),
    Work("The same with phase errors (full search)", irregular_face, *DIRECTIVITY, "50× peer"),
    Work(
        "1,024 short dipoles on a cylinder",
        partial(cylinder, al.ShortDipole("y")),
        *FIELD,
        "10× peer",
    ),
    Work(
        "1,024 half-wave, each tilted its own way",
        partial(cylinder, al.Dipole(axis="y"), 1.0),
        *FIELD,
        "10× peer",
    ),
    Work("10,000 in a plane, 100,000 directions", partial(telescope, 10**4, 10**5), *HUGE, ""),
    Work("100,000 in a plane, 1,000,000 directions", telescope, *HUGE, "0.5× finufft, 2 GiB"),
    Work("3 elements 10,000 λ apart", far_apart, *CLIFF, "about 1× numpy"),
    Work("200 in a 1,000 λ cube", sparse, *CLIFF, "about 1× numpy"),
    Work("1,000,000 elements, one direction", one_direction, *CLIFF, "about 1× numpy"),
    Work("32×32, float32 and strided", single_precision, *CLIFF, "about 1× numpy"),
]


class Measurement(NamedTuple):
    seconds: float
    mebibytes: float
    error: float


def with_peak_memory(call):
    """The result of a call, and how far the process's resident memory rose during it."""
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch():
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = call()
    finally:
        done.set()
        watcher.join()
    return result, (max(*sizes, process.memory_info().rss) - sizes[0]) / 2**20


def measure(work, contender):
    array, theta, phi = work.job()
    call = partial(contender, array, theta, phi)
    if contender in (peer, peer_directivity, peer_field):
        importlib.import_module("phased_array")  # its imports are no part of the job's memory
    start = time.perf_counter()
    result, memory = with_peak_memory(call)
    first = time.perf_counter() - start
    times = [first] if first > 10 else []  # too long for a warm-up to matter
    while sum(times) < SECONDS or (len(times) < 3 and sum(times) < 5 * SECONDS):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    if np.ndim(result) == 0:
        error = abs(result / work.reference(array, theta, phi) - 1)
    else:
        some = np.random.default_rng(2).permutation(theta.size)[:CHECKED]
        expected = work.reference(array, theta.ravel()[some], phi.ravel()[some])
        error = np.abs(result.ravel()[some] - expected).max() / np.abs(array.weights).sum()
    return Measurement(statistics.median(times), memory, error)


def in_fresh_process(work, contender):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, work, contender).result()


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1e3:.3g} ms"


def row(work):
    ours, *others = (one and in_fresh_process(work, one) for one in work.contenders)
    cells = [work.name, duration(ours.seconds), f"{ours.mebibytes:.0f} MiB", f"{ours.error:.0e}"]
    for other in others:
        if other is None:
            cells.append("–")
            continue
        ratio = other.seconds / ours.seconds
        cell = f"{duration(other.seconds)} (**{ratio:,.{0 if ratio >= 10 else 2}f}×**)"
        cell += f", {other.mebibytes:,.0f} MiB" * (other.mebibytes > 100)
        cells.append(cell + f", error {other.error:.0e}" * bool(other.error > 1e-9))
    return f"| {' | '.join(cells)} | {work.target} |"


def import_seconds(modules, repeats=9):
    code = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    commands = [[sys.executable, "-c", code.format(module)] for module in modules]
    times = [[float(subprocess.check_output(c)) for c in commands] for _ in range(repeats)]
    return np.median(times, axis=0)


def main():
    if not importlib.util.find_spec("phased_array"):
        sys.exit('The peer is missing. In the checkout, run: pip install -e ".[bench]"')
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, "
        f"Python {platform.python_version()}, numpy {np.__version__}\n"
    )
    print("| Work | arraylib | Memory | Error | Peer | Plain numpy | Bare finufft | Target |")
    print("|---|---|---|---|---|---|---|---|")
    for work in WORK:
        print(row(work), flush=True)
    ours, numpy = import_seconds(["arraylib", "numpy"])
    print(f"\n`import arraylib` takes {duration(ours)}, {ours / numpy:.2f} times `import numpy`.")


if __name__ == "__main__":
    main()
