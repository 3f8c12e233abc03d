"""What the prose says that a student will see after moving an explorer's sliders."""

import numpy as np
import pytest

import arraylib as al
from arraylib import explore


def reading(explorer, label, preset=None, **values):
    if preset:
        explorer._presses[preset].click()
    explorer.set(**values)
    (text,) = (text for name, text in explorer._picture.frame["readouts"] if name.startswith(label))
    return float(text.split()[0].replace("−", "-").rstrip("°,"))


def test_01_close_in_the_field_is_6_db_stronger_off_the_end():
    assert reading(explore.DipoleFields(beta_r=1), "|E|") == 9
    assert reading(explore.DipoleFields(), "|E|", "Near") == pytest.approx(6, abs=0.15)


def test_02_at_the_far_field_distance_the_peak_is_right_and_the_null_is_not():
    explorer = explore.FarField()
    assert reading(explorer, "Level at", "r = 2D²/λ") == -0.06
    assert reading(explorer, "Level in") == -22


def test_06_directivity_rises_late_and_the_width_jumps_near_35_degrees():
    sweep = explore.BroadsideToEndfire()
    assert reading(sweep, "Directivity", beam_deg=40) < 5.5
    assert reading(sweep, "HPBW", beam_deg=37) < 50 < 85 < reading(sweep, "HPBW", beam_deg=33)


def test_09_gibbs_overshoot_stays_near_9_percent():
    for n in (15, 61):
        assert reading(explore.ShapedBeam(n=n), "Highest") == pytest.approx(1.09, abs=0.005)


def test_09_the_presets_are_what_they_are_called():
    zeros = explore.Zeros()
    assert reading(zeros, "Sidelobe", "Chebyshev 30 dB") == pytest.approx(-30, abs=0.3)
    narrow, array = reading(zeros, "HPBW", "Superdirective"), zeros.array
    assert narrow < al.beam_metrics(al.linear_array(6, 0.1)).hpbw / al.deg / 2
    assert abs(al.array_factor(array, np.pi / 2)) < 0.01 * abs(array.weights).sum()


def test_10_the_grating_lobe_leaves_the_disc_on_the_diagonal():
    planar = explore.Planar(theta_deg=45, dx=0.7, dy=0.7)
    assert planar._picture.frame["warning"]
    planar.set(phi_deg=45)
    assert not planar._picture.frame["warning"]


def test_11_a_half_circle_is_3_db_weaker_upward_and_loses_less_at_75_degrees():
    bending = explore.Bending()
    assert reading(bending, "Product's error", "Half circle") == pytest.approx(3, abs=0.2)
    for bend, loss in ((0, 8), (180, 4)):
        levels = []
        for scan in (0, 75):
            bending.set(bend_deg=bend, scan_deg=scan)
            levels.append(al.power_db(al.power_pattern(bending.array, scan * al.deg)))
        assert round(levels[0] - levels[1]) == loss


def test_12_one_dead_element_lifts_the_sidelobes_to_between_23_and_35_db():
    weights = al.chebyshev(32, 40) * (1 - np.eye(32))
    levels = [al.beam_metrics(al.linear_array(32, weights=w)).sidelobe_level_db for w in weights]
    assert (round(min(levels)), round(max(levels))) == (-35, -23)
    assert al.field_db(weights.sum(axis=1).min() / al.chebyshev(32, 40).sum()) > -0.5
