"""Bad input gets a ValueError that names the cause."""

import numpy as np
import pytest

import arraylib as al
from arraylib.fullwave import solved_dipoles

LINE = al.linear_array(4)
PAIR = [[0, 0, 0], [1, 0, 0]]
WIRES = al.Array(PAIR, element=al.Dipole())
VAST = al.Array(np.random.default_rng(0).random((3, 3)) * 1e6)

MISTAKES = [
    (lambda: al.linear_array(0), "n must be a whole number, at least 1"),
    (lambda: al.linear_array(2.5), "whole number"),
    (lambda: al.linear_array("8"), "n must be a number"),
    (lambda: al.linear_array(4, -0.5), "spacing must be positive"),
    (lambda: al.linear_array(4, np.nan), "spacing contains NaN"),
    (lambda: al.linear_array(4, 1j), "spacing must be real"),
    (lambda: al.linear_array(4, [1, 2]), "single number"),
    (lambda: al.linear_array(4, axis="w"), "axis must be"),
    (lambda: al.linear_array(4, phase_step=90), "this looks like degrees"),
    (lambda: al.linear_array(4, weights=[1, 2]), r"shape \(4,\)"),
    (lambda: al.linear_array(4, weights=np.zeros(4)), "all zero"),
    (lambda: al.linear_array(2, weights=[1, np.inf]), "weights contains NaN or infinity"),
    (lambda: al.linear_array(4, element=al.Dipole), "with the brackets"),
    (lambda: al.planar_array(2, 3, weights=np.ones((3, 2))), r"shape \(2, 3\)"),
    (lambda: al.planar_array(2, 2, dy=0), "dy must be positive"),
    (lambda: al.ring_array(4, -1), "radius must be positive"),
    (lambda: al.Array([]), "at least 1 element"),
    (lambda: al.Array([0, 0.5, 1]), r"shape \(N, 3\)"),
    (lambda: al.Array([[0, 0, 0], [1, 0]]), "regular array"),
    (lambda: al.Array([[0, 0, np.nan]]), "positions contains NaN"),
    (lambda: al.Array(PAIR, rotations=[np.eye(3), 2 * np.eye(3)]), r"rotations\[1\] is not a rot"),
    (lambda: al.Array(PAIR, rotations=np.diag([1, 1, -1])), "determinant"),
    (lambda: al.Array(PAIR, rotations=[np.eye(3)] * 3), r"shape \(2, 3, 3\)"),
    (lambda: al.steer(LINE, 30), "this looks like degrees"),
    (lambda: al.steer(LINE, 1, -45), r"-45 \* al.deg"),
    (lambda: al.array_factor(LINE, [1, np.nan]), "theta contains NaN"),
    (lambda: al.array_factor(LINE, [1, 2], [1, 2, 3]), "do not broadcast"),
    (lambda: al.array_factor(np.ones(4), 1), "expected an Array"),
    (lambda: al.steer(np.ones(4), 1), "expected an Array"),
    (lambda: al.beam_metrics(np.ones(4)), "expected an Array"),
    (lambda: al.beam_metrics(LINE, 90), "this looks like degrees"),
    (lambda: al.beam_metrics(LINE, 1, theta=1), "not both"),
    (lambda: al.directivity(LINE, phi=1), "needs a theta"),
    (lambda: al.directivity(al.Array(np.zeros((2, 3)), [1, -1])), "radiates nothing"),
    (lambda: al.Dipole(0), "length must be positive"),
    (lambda: al.CosineElement(-1), "zero or positive"),
    (lambda: al.CustomElement([1, 2]), "needs a function"),
    (lambda: al.CustomElement(lambda theta, phi: (1, 2, 3))(1), "the pair"),
    (lambda: al.CustomElement(lambda theta, phi: np.nan)(1), "pattern contains NaN"),
    (lambda: al.chebyshev(8, 0), "sidelobe_db"),
    (lambda: al.wavelength(0), "positive"),
    (lambda: al.scan_loss_db(60), "this looks like degrees"),
    (lambda: al.squint(0.5, 0), "positive"),
    (lambda: al.quantise_phase(LINE, 0), "bits"),
    (lambda: al.focus(LINE, [1, 2]), "x, y, z"),
    (lambda: al.uv_pattern(np.ones(4)), r"shape \(nx, ny\)"),
    (lambda: al.uv_pattern(np.ones((9, 4)), size=8), "at least 9"),
    (lambda: al.schelkunoff([30, 60]), "this looks like degrees"),
    (lambda: al.fourier_weights(np.ones(4), 4), "function of theta"),
    (lambda: al.woodward_lawson(lambda theta: theta > 45, 8), "takes radians"),
    (lambda: al.place_nulls(LINE, [0.1, 0.2, 0.3, 0.4]), "at most N − 1 = 3"),
    (lambda: al.place_nulls(LINE, [0.3, np.pi / 2]), "θ = 90°.* main beam"),
    (
        lambda: al.place_nulls(al.linear_array(4, 1, weights=[1, 3, 3, 1], element=al.Dipole()), 0),
        "grating lobe",
    ),
    (lambda: al.place_nulls(al.linear_array(9, 0.25, phase_step=-1.9), 0), "main beam"),
    (lambda: al.place_nulls(al.ring_array(3, 1, element=al.Dipole()), [1, 2], [1, 2]), "no beam"),
    (lambda: al.impedance_matrix(LINE), "half-wave dipoles"),
    (lambda: al.impedance_matrix(al.linear_array(2, 0.4, element=al.Dipole())), "0 and 1 overlap"),
    (
        lambda: al.couple(al.linear_array(2, 0.01, axis="x", element=al.Dipole()), 0, 0.01),
        "overlap",
    ),
    (lambda: al.impedance_matrix(al.ring_array(3, 1, element=al.Dipole())), "parallel"),
    (lambda: al.impedance_matrix(WIRES, 0.1), "thin"),
    (lambda: al.couple(WIRES, [1, 2, 3]), "one per element"),
    (lambda: solved_dipoles(5, 0), r"choose \(4, 0\)"),
]

TOO_MUCH = [
    lambda: al.linear_array(10**9),
    lambda: al.planar_array(10**5, 10**4),
    lambda: al.Array(np.broadcast_to(0.0, (10**9, 3))),
    lambda: al.binomial(10**9),
    lambda: al.array_factor(LINE, np.zeros((10**5, 1)), np.zeros(10**5)),
    lambda: al.array_factor(al.ring_array(10**4, 1e5), np.ones((9000, 1)), np.ones(9000)),
    lambda: al.near_field(al.linear_array(10**5), np.broadcast_to(1.0, (10**7, 3))),
    lambda: al.directivity(VAST),
    lambda: al.directivity(VAST.replace(element=al.Dipole()), 1),
    lambda: al.beam_metrics(VAST),
    lambda: al.uv_pattern(np.ones((2, 2)), 1e4, 1e4),
    lambda: al.grating_lobes(1e6, 1e6),
    lambda: al.impedance_matrix(al.linear_array(10**5, element=al.Dipole())),
]


@pytest.mark.parametrize(("call", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("call", TOO_MUCH, ids=range(len(TOO_MUCH)))
def test_a_request_past_a_limit_is_refused(call):
    with pytest.raises(ValueError, match="past the limit of"):
        call()
