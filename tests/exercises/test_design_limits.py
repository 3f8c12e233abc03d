"""A design is held to its whole specification, and no advice points into another limit."""

import numpy as np
import pytest

import arraylib as al
from arraylib import check
from arraylib.check import judging, keys
from arraylib.check.designs import scan
from arraylib.check.designs.measures import MEASURES, Beam
from arraylib.check.verdict import BadQuestion, CheckFailed

PANEL = {"element": al.CosineElement(), "along": "xy"}


def panel(dx, dy, x_db, y_db, counts=(14, 8)):
    weights = np.outer(al.chebyshev(counts[0], x_db), al.chebyshev(counts[1], y_db))
    return al.planar_array(*counts, dx, dy, weights=weights, element=al.CosineElement())


def chebyshev_line(count, level_db, spacing=0.5):
    return al.linear_array(count, spacing, weights=al.chebyshev(count, level_db))


def advice(x, **specification):
    """All that the check says of the design `x`. Empty if it passes."""
    with judging.collecting_keys() as sealed:
        try:
            check.design("x", **specification)
        except CheckFailed:
            verdict = judging.judge(x, keys.unseal(sealed[0][1]))
            return f"{verdict.hint}\n{verdict.detail}"
    return ""


def test_a_lobe_between_the_regular_directions_is_found():
    limits = {"bits": 5, "limits": {"sidelobe_db": (None, -16)}, **PANEL}
    weak = panel(0.5, 0.69, 19.2, 19.2)
    assert not advice(weak, steer_deg=scan.regular_directions((50, 15)), **limits)
    assert "rounded phases" in advice(weak, scan_deg=(50, 15), **limits)
    assert not advice(panel(0.5, 0.68, 21, 20.5), scan_deg=(50, 15), **limits)


@pytest.mark.parametrize(
    ("array", "along", "scan_deg", "bits"),
    [(al.linear_array(12, 0.5, axis="x", weights=al.chebyshev(12, 25)), "x", (45, 0), 4),
     (panel(0.55, 0.6, 22, 22, counts=(5, 4)), "xy", (30, 20), 0)],
    ids=["line", "panel"],
)  # fmt: skip
def test_no_direction_is_much_worse_than_those_picked(array, along, scan_deg, bits):
    def highest_lobe(directions):
        levels = []
        for direction in np.radians(directions):
            steered = al.steer(array, *direction)
            steered = al.quantise_phase(steered, bits) if bits else steered
            levels.append(MEASURES["sidelobe_db"].of(Beam(steered, tuple(direction), along, False)))
        return max(levels)

    shares = np.random.default_rng(0).uniform(-1, 1, (200 if bits else 20, 2))
    u, v = (shares * np.sin(np.radians(scan_deg))).T
    anywhere = np.degrees([np.arcsin(np.hypot(u, v)), np.arctan2(v, u)]).T
    picked = scan.worst_directions(array, scan_deg, 1, bits)
    assert highest_lobe(picked) > highest_lobe(anywhere) - 0.1


@pytest.mark.parametrize(
    ("along", "scan_deg", "words"),
    [("xy", 50, "two angles"), ("xy", (-50, 50), "two angles"), ("z", (50, 0), "needs along"),
     ("x", (50, 15), "needs along"), ("xy", (60, 60), "horizon")],
)  # fmt: skip
def test_an_impossible_range_is_refused(along, scan_deg, words):
    with pytest.raises(BadQuestion, match=words):
        check.design("x", along=along, scan_deg=scan_deg, limits={"sidelobe_db": (None, -10)})


def test_a_beam_two_degrees_off_is_refused():
    specification = {"beam_deg": (30, 45), "limits": {"beam_level_db": (-0.1, None)}, **PANEL}
    square = panel(0.65, 0.65, 21, 21, counts=(10, 10))
    assert not advice(al.steer(square, 30 * al.deg, 45 * al.deg), **specification)
    assert "not point" in advice(al.steer(square, 27.8 * al.deg, 45 * al.deg), **specification)


def test_dipoles_far_apart_are_refused():
    specification = {"element": al.ShortDipole(), "along": "xyz", "limits": {"length": (None, 0.5)}}
    together, apart = (al.Array([[0, 0, 0], [0, y, 0]], [1, 1], al.ShortDipole()) for y in (0, 20))
    assert not advice(together, **specification) and "too large" in advice(apart, **specification)


NARROW = {"elements": (None, 18), "length": (None, 8.5), "hpbw_deg": (None, 7.3)}
NARROW |= {"sidelobe_db": (None, -30)}


@pytest.mark.parametrize(
    ("array", "limits", "said", "unsaid"),
    [(chebyshev_line(18, 33), NARROW, "deeper than the limits need", "farther apart"),
     (chebyshev_line(18, 30.5, 0.42), NARROW, "farther apart", "taper"),
     (chebyshev_line(12, 36, 8.5 / 11), NARROW, "too wide", "more elements"),
     (chebyshev_line(12, 30.5), NARROW, "more elements", "taper"),
     (chebyshev_line(18, 40), NARROW | {"sidelobe_db": (None, -40)}, "too wide", "taper"),
     (al.linear_array(8, 0.88), {"hpbw_deg": (None, 6)}, "too wide", "farther apart"),
     (chebyshev_line(18, 30), {"amplitude_range_db": (None, 8), "sidelobe_db": (None, -30)},
      "another shape", "Use less"),
     (chebyshev_line(18, 25), {"amplitude_range_db": (None, 6), "sidelobe_db": (None, -30)},
      "no room", "needs a margin"),
     (al.linear_array(8, 1), {"spacing": (1, None), "sidelobe_db": (None, -10)},
      "grating lobe", "too far apart")],
    ids=range(9),
)  # fmt: skip
def test_advice_never_points_into_another_limit(array, limits, said, unsaid):
    words = advice(array, beam_deg=(90, 0), limits=limits)
    assert said in words and unsaid not in words
