"""What the explorers show, driven from Python, with warnings as errors."""

import random

import numpy as np
import pytest
import sympy as sp
from scipy.signal import windows

import arraylib as al
from arraylib import explore
from arraylib.explore.dipole_fields import hertzian_fields
from arraylib.symbolic import curl, r, theta, to_spherical

pytestmark = pytest.mark.filterwarnings("error")


def readouts(explorer):
    return dict(explorer._picture.frame["readouts"])


def warning(explorer):
    return explorer._picture.frame["warning"]


@pytest.mark.parametrize("name", explore.__all__)
def test_every_number_control_has_a_unit_or_is_a_count(name):
    for control in getattr(explore, name)._controls.values():
        counts = {"Element", "Elements", "Rows", "Weight", "Dead", "Serial", "Taylor's"}
        pure = control.label.split()[0] in counts
        assert hasattr(control, "options") or pure or control.label.endswith(")")


def test_readouts_give_the_reference_values_beside_the_rules():
    assert readouts(explore.Broadside(n=10, spacing=0.25)) == {
        "Beam at θ": "90.0°",
        "HPBW (0.886 λ/L)": "20.5° (20.3°)",
        "FNBW (2λ/L)": "47.2° (45.8°)",
        "Sidelobe level": "−13.0 dB",
        "Directivity (2L/λ)": "5.17 (5.00), 7.1 dBi",
    }
    hansen = readouts(explore.Endfire(extra_lag_deg=180))
    assert hansen["Sidelobe level"] == "−9.1 dB"
    assert hansen["Directivity (4L/λ)"].startswith("17.79")


def test_with_a_grating_lobe_the_readouts_stay_on_the_steered_beam():
    steering = explore.Steering(spacing=0.8, scan_deg=14)
    assert warning(steering) == ""
    steering.set(scan_deg=40)
    assert readouts(steering)["Beam at θ"] == "40.0°"
    assert warning(steering) == "Grating lobe at θ = −37.4°"  # asin(sin 40° − 1/0.8)


def test_the_array_and_its_code_follow_the_sliders_and_explorers_are_independent():
    moved, left_alone = explore.Endfire(), explore.Endfire()
    picture = left_alone._picture.frame
    moved._inputs["spacing"].value = 0.1 + 0.2
    moved._inputs["n"].value = 5
    assert "al.linear_array(5, 0.3, phase_step=-108 * al.deg)" in moved.code
    np.testing.assert_allclose(moved.array.weights, np.exp(-0.6j * np.pi * np.arange(5)))
    assert len(left_alone.array) == 10 and left_alone._picture.frame is picture


def test_reset_returns_to_the_arguments_and_a_preset_draws_once():
    explorer = explore.Broadside(n=7)
    frames = []
    explorer._picture.observe(frames.append, "frame")
    explorer._presses["Same length, twice as many"].click()
    assert len(frames) == 1
    explorer._presses["Reset"].click()
    assert explorer.values == {"n": 7, "spacing": 0.5, "scale": "decibels"}


def test_all_zero_weights_give_a_warning_and_the_explorer_recovers():
    explorer = explore.HandWeights()
    explorer.set(**{f"w{index}": 0 for index in range(8)})
    explorer.set(scale="linear field")
    assert "zero" in warning(explorer)
    assert explorer._pattern._lines[0].get_ydata().max() == 1  # The last valid array stays.
    explorer.set(w3=1)
    assert warning(explorer) == "" and readouts(explorer)["HPBW"] == "none"


@pytest.mark.parametrize(
    "values, message",
    [
        ({"d": 0.5}, "It has"),
        ({"n": 0}, "from 4 to 40"),
        ({"n": 4.5}, "whole number"),
        ({"sidelobe_db": float("nan")}, "from -60 to -15"),
        ({"n": "8"}, "whole number"),
        ({"taper": "print(1)"}, "one of"),
    ],
)
def test_bad_settings_are_refused(values, message):
    with pytest.raises(ValueError, match=message):
        explore.Tapers(**values)


def test_the_dipole_explorer_draws_the_curls_of_the_potential():
    h = curl(to_spherical([0, 0, sp.exp(-sp.I * r) / r]))  # β = ζ = 1
    e = curl(h) / sp.I
    derived = sp.Matrix([e[0], e[1], h[2]]) / (sp.I * sp.exp(-sp.I * r))
    expected = np.array(derived.subs({r: 0.7, theta: 1.1}), dtype=complex).ravel()
    np.testing.assert_allclose(hertzian_fields(0.7, 1.1), expected)


def test_the_bent_row_keeps_its_spacing_and_faces_outward():
    arc = explore.Bending(bend_deg=180, n=9).array
    np.testing.assert_allclose(np.linalg.norm(np.diff(arc.positions, axis=0), axis=1), 0.5)
    radius = 0.25 / np.sin(np.pi / 18)  # nine chords of λ/2 to the half circle
    outward = arc.positions - (arc.positions[4] - [0, 0, radius])
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    np.testing.assert_allclose(arc.rotations[:, :, 2], outward, atol=1e-12)


def test_the_uv_map_is_brightest_where_the_beam_is_steered():
    explorer = explore.Planar(theta_deg=45, phi_deg=-30, dx=0.4, dy=0.55)
    level, (left, right, bottom, top) = explorer._map.get_array(), explorer._map.get_extent()
    row, column = np.unravel_index(level.argmax(), level.shape)
    u = left + (column + 0.5) / level.shape[1] * (right - left)
    v = bottom + (row + 0.5) / level.shape[0] * (top - bottom)
    np.testing.assert_allclose([u, v], al.direction(45 * al.deg, -30 * al.deg)[:2], atol=0.01)


def test_the_window_tapers_are_those_of_scipy():
    def weights(**values):
        return explore.Tapers(n=9, **values).array.weights.real

    # Sampled between the samples of a window of 2N + 1, which leaves no end element at zero.
    np.testing.assert_allclose(weights(taper="cosine"), windows.cosine(9))
    np.testing.assert_allclose(weights(taper="Hann"), windows.hann(19)[1::2])
    np.testing.assert_allclose(weights(taper="Hamming"), windows.hamming(19)[1::2])
    np.testing.assert_allclose(weights(taper="Taylor", nbar=7), windows.taylor(9, 7, 30))


def test_the_feed_panel_shows_each_element_with_its_phase():
    feed = explore.Endfire(n=6, spacing=0.2)._feed
    phases, heights = feed._phases.get_data()
    drawn = np.isfinite(phases)
    np.testing.assert_allclose(phases[drawn], [0, -72, -144, 144, 72, 0], atol=1e-3)
    np.testing.assert_array_equal(heights[drawn], feed._elements.get_ydata())
    assert np.all(np.diff(heights[drawn]) > 0)
    assert [text.get_text() for text in feed._ends] == ["0", "1.00 λ"]


def test_the_layout_panel_shows_where_the_elements_are_and_their_phases():
    layout = explore.Designer(layout="line on x", n=4, spacing=0.25, theta_deg=30)._layout
    right, up = np.asarray(layout._dots.get_offsets()).T
    assert np.all(np.diff(right) > 0) and not up.any()
    np.testing.assert_allclose(layout._dots.get_array(), [0, -45, -90, -135], atol=1e-9)
    assert layout._size.get_text() == "size: 0.75 λ"


def test_the_phase_errors_of_shifters_off_frequency_are_a_straight_line():
    errors = explore.PhaseShifters(n=9, scan_deg=30, offset_percent=10)._errors.get_ydata()[1::3]
    np.testing.assert_allclose(errors, 9 * np.arange(-4, 5), atol=1e-9)  # 10% of βd sin 30°


@pytest.mark.parametrize("coupling", ["on", "off"])
def test_coupled_dipoles_have_the_directivity_that_integration_gives(coupling):
    explorer = explore.Coupling(spacing=0.3, coupling=coupling)
    shown, array = readouts(explorer), explorer.array
    peak = al.beam_metrics(array, theta=np.pi / 2).peak
    assert shown["Directivity"].startswith(f"{al.directivity(array, np.pi / 2, peak):.2f},")
    ohms = al.active_impedance(array)[4].real if coupling == "on" else 73.1
    assert shown["Middle active impedance"].startswith(f"{ohms:.0f} ")


def test_the_labels_of_the_visible_region_touch_no_line():
    explorer, rng = explore.VisibleRegion(), random.Random(0)
    lines = (explorer._circle, explorer._angle, explorer._drop, explorer._radius)
    shares = np.linspace(0, 1, 200)[:, None, None]
    for _ in range(60):
        explorer.set(
            spacing=rng.choice([0.1, 0.15, 0.25, 0.5, 1]),
            phase_step_deg=rng.choice([-180, 0, 180]),
            theta_deg=rng.randrange(0, 181, 10),
        )
        corners = [line.axes.transData.transform(line.get_xydata()) for line in lines]
        points = np.vstack([(c[:-1] + shares * np.diff(c, axis=0)).reshape(-1, 2) for c in corners])
        for label in explorer._names:
            middle = label.axes.transData.transform(label.get_position())
            half_size = np.array([0.32 * len(label.get_text()), 0.5]) * label.get_fontsize()
            assert not (abs(points - middle) < half_size).all(axis=1).any(), explorer.values


@pytest.mark.parametrize("spacing", [0.24, 0.25, 0.26])
def test_a_pair_that_only_just_reaches_half_power(spacing):
    explorer = explore.TwoSources(spacing=spacing)
    width = al.beam_metrics(explorer.array).hpbw
    assert readouts(explorer)["HPBW"] == ("none" if width is None else f"{width / al.deg:.1f}°")


@pytest.mark.parametrize("scale", [1, 1e-12])
def test_the_designer_takes_an_element_of_ones_own(scale):
    angles = np.radians(np.arange(0, 91, 5))
    table = al.TabulatedElement(angles, [0], scale * np.cos(angles))
    designer = explore.Designer(element=table, n=4, rows=4)
    same = designer.array.replace(element=al.CosineElement(2))
    assert readouts(designer)["Directivity"].startswith(f"{al.directivity(same):.2f}")
    assert designer._through.samples[1].max() == 1 and warning(designer) == ""
    names = {"my_element": table}
    exec(designer.code, names)
    assert names["array"] == designer.array
    designer._preset("Radar face")
    assert designer.array.element is table
    designer.set(element="isotropic")
    assert designer.array.element == al.Isotropic()


def test_the_designer_can_be_given_an_element_later_and_others_are_unchanged():
    designer, pair = explore.Designer(n=2, rows=1), al.linear_array(2, 0.25)
    designer.set(element=pair)
    assert designer.array.element is pair and designer.values["element"] == "your own"
    designer._reset()
    assert designer.values["element"] == "patch"
    assert "your own" not in explore.Designer._controls["element"].options
    with pytest.raises(ValueError, match="CustomElement"):
        designer.set(element=np.sin)
