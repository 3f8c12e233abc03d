"""Every path against the plain sum, on both sides of each switch."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from numerics.independent import basis, random_directions, random_weights, seeded, summed
from scipy.spatial.transform import Rotation

import arraylib as al
from arraylib._evaluate import blocks, nufft
from arraylib._evaluate.phase_sum import PhaseSum
from arraylib._search import sphere
from arraylib.patterns import pattern_of


def lattice(rng, shape):
    cells = np.indices(shape).reshape(3, -1).T
    return cells[:, rng.permutation(3)] * rng.uniform(0.1, 2, 3) + rng.uniform(-9, 9, 3)


LAYOUTS = {
    "line": lambda rng: lattice(rng, (rng.integers(3, 300), 1, 1)),
    "plane": lambda rng: lattice(rng, (*rng.integers(2, 20, 2), 1)),
    "block": lambda rng: lattice(rng, rng.integers(2, 7, 3)),
    "thinned, with repeats": lambda rng: rng.choice(lattice(rng, (9, 12, 1)), 90),
    "triangular": lambda rng: al.triangular_array(7, 8, rng.uniform(0.4, 1)).positions,
    "all but a lattice": lambda rng: lattice(rng, (9, 8, 1)) + rng.normal(0, 1e-8, (72, 3)),
    "tilted line": lambda rng: np.outer(rng.uniform(-50, 50, 80), rng.normal(size=3)) + 1,
    "tilted plane": lambda rng: Rotation.random(rng=rng).apply(lattice(rng, (9, 8, 1))),
    "cloud": lambda rng: rng.uniform(-2, 2, (70, 3)),
    "one point": lambda rng: np.ones((40, 3)),
}


def chosen(paths):
    return min(paths, key=lambda name: paths[name][0])


@pytest.mark.parametrize("layout", LAYOUTS)
@seeded(5)
def test_every_scalar_path_equals_the_sum(layout, rng):
    positions = LAYOUTS[layout](rng)
    weights = random_weights(rng, len(positions)) * rng.random(len(positions)) ** rng.choice(
        [1, 300]
    )
    array, (theta, phi) = al.Array(positions, weights), random_directions(rng, 200)
    total, expected = PhaseSum(array.positions, array.weights), summed(array, theta, phi)
    for name, (_, path) in total.paths(10**6).items():
        error = np.abs(path(basis(theta, phi)[0].T) - expected).max()
        assert error < 1e-9 * np.abs(weights).sum(), name


@pytest.mark.parametrize(
    ("positions", "fast"),
    [
        (al.linear_array(16).positions, {"polynomial"}),
        (al.linear_array(3000).positions, {"polynomial", "lattice nufft"}),
        (al.planar_array(50, 41).positions, {"polynomial", "lattice nufft"}),
        (al.ring_array(300, 9).positions, {"scattered nufft"}),
        (np.random.default_rng(0).uniform(0, 3, (400, 3)), {"scattered nufft"}),
    ],
)
def test_both_sides_of_each_switch(positions, fast):
    rng = np.random.default_rng(1)
    array = al.Array(positions, random_weights(rng, len(positions)))
    total = PhaseSum(array.positions, array.weights)
    sizes = np.unique(np.geomspace(3, 50_000, 150).astype(int))
    names = np.array([chosen(total.paths(m)) for m in sizes])
    assert set(names) == {"direct"} | fast
    switches = np.flatnonzero(names[1:] != names[:-1])
    for m in sizes[np.append(switches, switches + 1)]:
        theta, phi = random_directions(rng, m)
        error = al.array_factor(array, theta, phi)[:50] - summed(array, theta[:50], phi[:50])
        assert np.abs(error).max() < 1e-9 * np.abs(array.weights).sum()


@pytest.mark.parametrize(
    ("element", "fast"),
    [
        (al.ShortDipole("y"), {"subarrays", "currents"}),
        (al.Dipole(0.5, "z"), {"subarrays", "currents"}),
        (al.Dipole(2.3, "x"), {"subarrays", "currents"}),
        (al.CosineElement(1.3), {"subarrays", "cosine"}),
        (
            al.CustomElement(lambda theta, phi: (np.sin(theta), 1j * np.sin(2 * theta))),
            {"subarrays"},
        ),
    ],
)
@seeded(3)
def test_every_vector_path_equals_the_sum(element, fast, rng):
    rotations = Rotation.random(4, rng=rng)[rng.integers(0, 4, 20)]
    array = al.Array(rng.uniform(-1, 1, (20, 3)), random_weights(rng, 20), element, rotations)
    r = basis(*random_directions(rng, 100))[0].T
    paths = pattern_of(array).vector.paths(10**5)
    assert set(paths) == {"direct"} | fast
    for name in fast:
        error = np.abs(paths[name][1](r) - paths["direct"][1](r)).max()
        assert error < 1e-9 * np.abs(array.weights).sum(), name


def test_subarrays_that_face_away_from_every_direction_add_nothing():
    cylinder = pattern_of(al.cylinder_array(6, 8, 1.0, 0.5, element=al.CosineElement()))
    r = basis(np.linspace(1, 2, 50), np.zeros(50))[0].T
    paths = cylinder.vector.paths(10**5)
    np.testing.assert_allclose(paths["subarrays"][1](r), paths["direct"][1](r), atol=1e-11)


@pytest.mark.parametrize("n", [16, 200, 4000])
def test_deep_sidelobes_and_nulls_survive(n):
    array = al.linear_array(n, weights=al.chebyshev(n, 100))
    metrics = al.beam_metrics(array)
    assert len(metrics.sidelobes) == 2 * (n - 2)
    top = array.weights.real.sum()
    assert al.field_db(al.array_factor(array, metrics.sidelobes) / top) == pytest.approx(
        -100, abs=0.01
    )
    exact_nulls = np.arccos(2 * np.arange(1, n // 2) / n).repeat(10)
    assert np.abs(al.array_factor(al.linear_array(n), exact_nulls)).max() < 1e-11 * n


@pytest.mark.parametrize(
    "positions",
    [
        np.diag([1e4, 2e4, 3e4]) + [[0, 0.3, 0.7]] * np.eye(3)[::-1],
        np.random.default_rng(0).uniform(0, 500, (300, 3)),
    ],
    ids=["three far apart", "sparse cloud"],
)
def test_a_sparse_array_never_gets_a_huge_grid(positions):
    assert chosen(PhaseSum(positions, np.ones(len(positions))).paths(65_000)) == "direct"


@pytest.mark.parametrize("side", [0.5, 3, 9])
@pytest.mark.parametrize("rank", [1, 2, 3])
@pytest.mark.parametrize("regular", [False, True])
def test_the_worst_case_of_a_transform_is_one_fed_corner(side, rank, regular):
    rng = np.random.default_rng(0)
    cells = np.indices((6, 6, 6)).reshape(3, -1).T / 5
    if not regular:
        cells[1:-1] = rng.random((214, 3))
    array = al.Array(side * cells * (np.arange(3) < rank), np.eye(216)[-1])
    theta, phi = random_directions(rng, 3000)
    for name, (_, path) in PhaseSum(array.positions, array.weights).paths(10**7).items():
        error = np.abs(path(basis(theta, phi)[0].T) - summed(array, theta, phi)).max()
        assert error < (1e-9 if rank == 3 else 1e-11), name


@pytest.mark.parametrize("box", [(5e4, 0, 0), (5e3, 1, 0), (500, 1, 1)])
@pytest.mark.parametrize("regular", [False, True])
def test_very_long_arrays(box, regular):
    rng = np.random.default_rng(0)
    cells = np.indices(np.multiply(box, 2).astype(int) + 1).reshape(3, -1).T / 2
    array = al.Array(cells if regular else rng.random(cells.shape) * box, rng.random(len(cells)))
    theta, phi = random_directions(rng, 20_000)
    expected = np.exp(2j * np.pi * basis(theta[:9], phi[:9])[0] @ array.positions.T) @ array.weights
    assert np.abs(al.array_factor(array, theta, phi)[:9] - expected).max() < 1e-10 * len(array)


def test_single_precision_and_strided_input():
    rng = np.random.default_rng(0)
    positions = np.asfortranarray(rng.uniform(0, 3, (600, 3)).astype(np.float32))[::2]
    weights = random_weights(rng, 600).astype(np.complex64)[::-2]
    theta, phi = (angle.astype(np.float32)[::3] for angle in random_directions(rng, 12_000))
    array = al.Array(positions, weights)
    expected = summed(array, theta.astype(float), phi.astype(float))
    assert np.abs(al.array_factor(array, theta, phi) - expected).max() < 1e-9 * abs(weights).sum()


def test_blocks_join_up(monkeypatch):
    array = al.steer(al.cylinder_array(5, 2, 0.7, element=al.Dipole(axis="y")), 2.0, 1.0)
    theta, phi = np.linspace(0, 3, 31)[:, None], np.linspace(0, 6, 17)
    whole, directivity = np.array(al.far_field(array, theta, phi)), al.directivity(array)
    monkeypatch.setattr(blocks, "DIRECTIONS", 100)
    monkeypatch.setattr(sphere, "DIRECTIONS", 100)
    assert np.array(al.far_field(array, theta, phi)) == pytest.approx(whole, abs=1e-10)
    assert al.directivity(array) == pytest.approx(directivity)


def test_working_memory_does_not_grow_with_the_directions(monkeypatch):
    monkeypatch.setattr(nufft, "library", lambda: None)
    monkeypatch.setattr(blocks, "DIRECTIONS", 2**12)
    array = al.ring_array(20, 3)
    tracemalloc.start()
    result = al.array_factor(array, np.linspace(0, 3, 500)[:, None], np.linspace(0, 6, 500))
    used = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert used < result.nbytes + 3 * 2**20  # all terms at once would take 80 MB


def run_python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


def test_everything_works_without_finufft():
    numbers = run_python(
        "import sys; sys.modules['finufft'] = None; import arraylib as al\n"
        "face = al.steer(al.planar_array(32, 32), 30 * al.deg)\n"
        "print(al.directivity(face), al.beam_metrics(al.linear_array(1000)).hpbw / al.deg)\n"
        "print(abs(al.array_factor(al.ring_array(500, 2), [0] * 2000)).min())"
    ).stdout.split()
    assert np.array(numbers, float) == pytest.approx([1364.99062, 0.10152, 500], abs=5e-6)


def test_small_jobs_load_neither_scipy_nor_finufft():
    loaded = run_python(
        "import sys, arraylib as al; line = al.linear_array(16, element=al.Dipole())\n"
        "al.beam_metrics(line), al.directivity(line); print(*sys.modules)"
    ).stdout.split()
    assert "numpy" in loaded
    assert not {"scipy", "finufft"} & set(loaded)
