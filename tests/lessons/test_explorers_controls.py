"""Every control of every explorer, with the choice of scale and the held curve."""

import random
from xml.etree import ElementTree

import numpy as np
import pytest

import arraylib as al
from arraylib import explore

pytestmark = pytest.mark.filterwarnings("error")

WITHOUT_A_CUT = {"FieldLines", "Multiplication3D", "PhasorChain", "Planar", "Planar3D"}
WITHOUT_A_CUT |= {"Receiver", "Monopulse", "DirectionFinder", "Embedded"}


def press(explorer, label):
    """A button swallows the errors of its callback, so call the callback itself."""
    button = explorer._presses[label]
    button._click_handlers.callbacks[0](button)


def live_and_held(explorer):
    return [cut._lines[-1] for cut in explorer._holdable[-1]]


def overlay(explorer):
    picture = explorer._picture
    return f"<svg>{''.join(getattr(picture, name) for name in picture.layer_names)}</svg>"


def assert_both_scales_show_the_same_curve_and_the_held_copy_follows(explorer):
    explorer._inputs["scale"].value = "decibels"
    press(explorer, "Hold curve")
    live, _ = live_and_held(explorer)
    decibels, floor = live.get_ydata(), live.axes.get_ylim()[0]
    background = explorer._picture.background
    explorer._inputs["scale"].value = "linear field"
    for line in live_and_held(explorer):
        field = line.get_ydata().clip(10 ** (floor / 20))
        np.testing.assert_allclose(20 * np.log10(field), decibels, atol=1e-9)
        assert line.axes.get_ylim() == pytest.approx((0, 1), abs=0.25)
        assert "dB" not in line.axes.get_ylabel()
    assert explorer._picture.background != background


@pytest.mark.parametrize("name", explore.__all__)
def test_every_end_of_every_control_and_every_preset(name):
    explorer = getattr(explore, name)()
    start, first = explorer.values, explorer._picture.frame
    frames = []
    explorer._picture.observe(
        lambda change: frames.append(change.new | {"svg": overlay(explorer)}), "frame"
    )
    if name not in WITHOUT_A_CUT:  # Here, since each change of scale draws a whole figure.
        assert_both_scales_show_the_same_curve_and_the_held_copy_follows(explorer)
        explorer.set(**start)
    assert ("scale" in explorer._controls) == (name not in WITHOUT_A_CUT)
    for control, description in explorer._array_controls().items():
        for end in description.ends:
            explorer._inputs[control].value = end
        explorer.set(**start)
    rng = random.Random(name)
    for _ in range(6):
        explorer.set(**{key: rng.choice(c.ends) for key, c in explorer._array_controls().items()})
    for label in explorer._presses:
        press(explorer, label)
        assert explorer._presets.get(label, start).items() <= explorer.values.items()

    assert len({frame["code"] + frame["svg"] for frame in frames}) > len(explorer._controls)
    for frame in frames:
        ElementTree.fromstring(frame["svg"])
        assert frame["readouts"]
        assert not any("nan" in value or "inf" in value for _, value in frame["readouts"])
    assert explorer.values == start
    assert explorer._picture.frame["readouts"] == first["readouts"]


def test_a_held_curve_outlasts_presets_until_it_is_cleared():
    explorer = explore.Broadside(n=2, scale="linear field")
    press(explorer, "Hold curve")
    press(explorer, "Twice as long")
    assert explorer.values == {"n": 20, "spacing": 0.5, "scale": "linear field"}
    degrees, field = live_and_held(explorer)[1].get_data()
    np.testing.assert_allclose(field, abs(np.cos(np.pi / 2 * np.cos(degrees * al.deg))), atol=1e-9)
    assert len(field) > 300
    for label in ("Clear", "Reset"):
        press(explorer, "Hold curve")
        assert not explorer._presses["Clear"].disabled
        press(explorer, label)
        assert len(live_and_held(explorer)[1].get_ydata()) == 0
        assert explorer._presses["Clear"].disabled


def test_the_marks_follow_the_scale():
    explorer = explore.Broadside(n=3, scale="linear field")
    np.testing.assert_allclose(explorer._width.get_ydata(), [0.5**0.5] * 2)
    np.testing.assert_allclose(explorer._lobes.get_ydata(), [1 / 3] * 2)
    np.testing.assert_allclose(explorer._nulls.get_ydata(), [0, 0])


def test_a_3d_pattern_follows_the_scale():
    explorer = explore.Line3D(n=2, spacing=0.5, beam_deg=90, scale="linear field")
    (shape,) = explorer._picture.frame["solids"]
    radius = np.frombuffer(shape["radius"], "<f4").reshape(-1, shape["columns"])[:, 0]
    field = np.cos(np.pi / 2 * np.cos(np.linspace(0, np.pi, len(radius))))
    np.testing.assert_allclose(radius, np.where(field > 10**-1.5, field, 0), atol=1e-6)


def test_a_move_sends_one_message_with_only_the_curves_that_changed(monkeypatch):
    explorer, sent = explore.BroadsideToEndfire(), []
    picture = explorer._picture
    monkeypatch.setattr(picture, "send_state", lambda keys: sent.append(set(keys)))
    explorer.set(beam_deg=30)
    (keys,) = (keys for keys in sent if keys)
    names = dict(zip(explorer._moving, picture.layer_names, strict=True))
    assert names[explorer._pattern._lines[0]] in keys
    assert not keys & {names[explorer._broadside._lines[0]], names[explorer._endfire._lines[0]]}
    assert "background" not in keys
