"""Slow, plain routes to the same numbers. Nothing here calls arraylib's own sums."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st


def seeded(examples):
    """Run a test on the same `examples` random generators every time, as its argument `rng`."""
    generators = st.integers(0, 2**32).map(np.random.default_rng)
    options = settings(max_examples=examples, deadline=None, derandomize=True, database=None)
    return lambda test: options(given(rng=generators)(test))


def basis(theta, phi):
    """r̂, θ̂ and φ̂, each with shape (..., 3)."""
    theta, phi = np.broadcast_arrays(theta, phi)
    st_, ct, sp, cp = np.sin(theta), np.cos(theta), np.sin(phi), np.cos(phi)
    return (
        np.stack([st_ * cp, st_ * sp, ct], -1),
        np.stack([ct * cp, ct * sp, -st_], -1),
        np.stack([-sp, cp, 0 * sp], -1),
    )


def summed(array, theta, phi=0.0):
    """The array factor, one element at a time."""
    r = basis(theta, phi)[0]
    pairs = zip(array.positions, array.weights, strict=True)
    return sum(weight * np.exp(2j * np.pi * (r @ position)) for position, weight in pairs)


def random_weights(rng, shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def random_directions(rng, m):
    """Both poles, then directions spread evenly over the sphere."""
    theta = np.arccos(np.append([1, -1], rng.uniform(-1, 1, m - 2)))
    return theta, rng.uniform(-np.pi, np.pi, m)


def uniform_line_hpbw(n, spacing):
    """The broadside beamwidth, from sin(Nψ/2) / (N sin(ψ/2)) = 1/√2."""
    from scipy.optimize import brentq

    x = brentq(lambda x: np.sin(x) / (n * np.sin(x / n)) - 0.5**0.5, 0.5, 2, xtol=1e-15)
    return 2 * np.arcsin(x / (np.pi * n * spacing))
