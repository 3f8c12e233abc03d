"""Figures show the pattern that they are given, and say what they show."""

import io

import numpy as np
import pytest
from matplotlib.text import Text
from PIL import Image

import arraylib as al
from arraylib import plot
from arraylib.plot.solids import solid_mesh


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(plot.figures, "display", lambda data, **more: outputs.append((data, more)))
    return outputs


@pytest.mark.parametrize("n", [6, 15, 400])
def test_a_cut_is_the_closed_form_and_every_null_reaches_the_floor(n):
    _, ax = plot.figure()
    degrees, level = plot.pattern(ax, al.linear_array(n), floor=-70).get_data()
    half_psi = np.pi / 2 * np.cos(np.radians(degrees))
    field = np.abs(np.sinc(n * half_psi / np.pi) / np.sinc(half_psi / np.pi))
    np.testing.assert_allclose(10 ** (level / 20), field.clip(10**-3.5), atol=1e-6)
    for null in np.degrees(np.arccos(np.arange(1, n // 2) * 2 / n)):
        assert level[np.abs(degrees - null).argmin()] == -70


def test_a_cut_that_lies_in_a_null_is_not_scaled_up():
    _, ax = plot.figure("polar")
    opposed = al.linear_array(2, axis="y", weights=[1, -1])
    assert plot.pattern(ax, opposed, phi=np.pi).get_ydata().max() == -40


@pytest.mark.parametrize("panel", ["xy", "polar"])
def test_a_linear_cut_is_the_field_of_two_sources(panel):
    _, ax = plot.figure(panel)
    angles, field = plot.pattern(ax, al.linear_array(2), linear=True).get_data()
    theta = angles if panel == "polar" else np.radians(angles)
    np.testing.assert_allclose(field, abs(np.cos(np.pi / 2 * np.cos(theta))), atol=1e-9)
    assert ax.get_ylim() == pytest.approx((0, 1), abs=0.06)


@pytest.mark.parametrize(
    "cut, numbers",
    [
        ({}, ["−40", "−20", "0"]),
        ({"floor": -30, "theta": np.pi / 2}, ["−30", "−20", "−10", "0"]),
        ({"linear": True}, ["0", "0.5", "1"]),
    ],
)
def test_a_polar_plot_has_one_ruler_and_no_words_inside_its_disc(cut, numbers, monkeypatch):
    fig, ax = plot.figure("polar")
    for n in (2, 5):
        plot.pattern(ax, al.linear_array(n), **cut)
    fig.canvas.draw()
    fig.set_layout_engine("none")
    drawn = []
    monkeypatch.setattr(Text, "draw", lambda text, _: drawn.append(text))
    fig.canvas.draw()
    boxes = [(t.get_text(), t.get_window_extent()) for t in drawn if t.get_visible()]
    centre = ax.bbox.get_points().mean(axis=0)
    for words, box in boxes:
        nearest = centre.clip(box.min, box.max)
        assert not words or np.linalg.norm(nearest - centre) > ax.bbox.width / 2, words
        assert fig.bbox.contains(*box.min) and fig.bbox.contains(*box.max), words
    for words in numbers:
        (box,) = (box for text, box in boxes if text == words)
        ring = ax.transData.transform([0, float(words.replace("−", "-"))])
        assert box.intervalx.mean() - centre[0] == pytest.approx(
            np.linalg.norm(ring - centre), abs=1
        )


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1e200])
@pytest.mark.parametrize("scaled", ["weights", "element"])
def test_the_scale_of_the_field_changes_no_picture(scale, scaled):
    def line(weight, gain):
        element = al.CustomElement(lambda theta, phi: gain * np.sin(theta))
        return al.linear_array(6, weights=np.full(6, weight), element=element)

    array, (_, ax) = line(*((scale, 1) if scaled == "weights" else (1, scale))), plot.figure()
    degrees, level = plot.pattern(ax, array).get_data()
    expected = al.power_db(al.power_pattern(line(1, 1), np.radians(degrees)) / 36, floor=-40)
    np.testing.assert_allclose(level, expected, atol=1e-6)
    np.testing.assert_allclose(solid_mesh(array)[1], solid_mesh(line(1, 1))[1], atol=1e-9)


def test_a_given_peak_may_be_tiny():
    faint = al.linear_array(4, weights=np.full(4, 1e-15))
    assert plot.pattern(plot.figure()[1], faint, peak=16e-29).get_ydata().max() == pytest.approx(
        -10
    )


FACE = al.steer(al.planar_array(8, 8), -30 * al.deg)


@pytest.mark.parametrize(
    ("arrays", "limits"),
    [
        ([al.steer(al.linear_array(8, element=al.Dipole()), 1)], (0, 180)),
        ([FACE], (-180, 180)),
        ([FACE.replace(element=al.CosineElement())], (-90, 90)),
        ([al.planar_array(4, 4, element=al.CosineElement())], (-90, 90)),
        ([FACE.replace(element=al.CosineElement()), al.linear_array(8)], (-180, 180)),
        (
            [al.Array([[0, 0, 0]], element=al.CustomElement(lambda t, p: 1 - np.cos(p)))],
            (-180, 180),
        ),
    ],
)
def test_a_cartesian_panel_shows_the_beam_of_every_curve(arrays, limits):
    _, ax = plot.figure()
    curves = [plot.pattern(ax, array).get_data() for array in arrays]
    assert ax.get_xlim() == limits
    for degrees, level in curves:
        assert level[(limits[0] <= degrees) & (degrees <= limits[1])].max() == pytest.approx(0)


@pytest.mark.parametrize(
    ("cut", "message"),
    [
        ({"phi": 90}, r"90 \* al.deg"),
        ({"theta": 45}, r"45 \* al.deg"),
        ({"phi": 1, "theta": 1}, "phi is ignored"),
        ({"phi": 0, "theta": 1}, "phi is ignored"),
    ],
)
def test_a_doubtful_cut_is_drawn_with_a_warning(cut, message, shown):
    with pytest.warns(UserWarning, match=message) as caught:
        plot.patterns({"face": FACE}, "A cut.", **cut)
    assert {each.filename for each in caught} == {__file__} and len(shown) == 1


def test_a_solid_points_where_the_beam_is_steered():
    points, radius = solid_mesh(al.steer(al.planar_array(6, 6), 40 * al.deg, 120 * al.deg))
    tip = points[:45].reshape(-1, 3)[radius[:45].argmax()]
    np.testing.assert_allclose(tip, [-0.321, 0.557, 0.766], atol=0.002)


def test_a_figure_has_its_text_alternative_on_a_white_ground(shown):
    plot.patterns({"pair": al.linear_array(2)}, "Two lobes.")
    ((data, more),) = shown
    assert data["text/plain"] == more["metadata"]["image/png"]["alt"] == "Two lobes."
    assert Image.open(io.BytesIO(data["image/png"])).convert("RGB").getpixel((0, 0)) == (255,) * 3


def test_a_table_formats_its_cells(shown):
    plot.table(["|x|", "y"], [[-0.001, None], [-1.234, 7]])
    rows = shown[0][0]["text/markdown"].splitlines()
    assert rows[0] == r"| \|x\| | y |"
    assert rows[2:] == ["| 0.00 | none |", "| −1.23 | 7 |"]


def test_bad_arguments_name_their_remedy():
    with pytest.raises(ValueError, match="polar"):
        plot.figure("round")
    with pytest.raises(ValueError, match="-40"):
        plot.pattern(plot.figure()[1], al.linear_array(2), floor=40)


def test_a_cleared_panel_forgets_its_span():
    _, ax = plot.figure()
    plot.pattern(ax, al.planar_array(4, 4))
    ax.clear()
    plot.pattern(ax, al.linear_array(4))
    assert ax.get_xlim() == (0, 180)
