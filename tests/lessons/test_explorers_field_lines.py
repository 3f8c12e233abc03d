"""The drawn field lines against the dipole's exact E, which is computed another way."""

import numpy as np
import pytest

from arraylib import explore
from arraylib.explore.dipole_fields import hertzian_fields
from arraylib.explore.field_lines import field_lines

END = 0.1j  # Of the wire, as x + jz in wavelengths.


def exact_field(points, time):
    """E_x + jE_z at the points x + jz, from 200 point dipoles in a row that carry cos ωt."""
    rays = points[:, None] - END * (np.arange(-199, 200, 2) / 200)
    beta_r, theta = 2 * np.pi * abs(rays), np.arctan2(rays.real, rays.imag)
    turn = 1j * np.exp(1j * (time - beta_r))
    radial, across = ((part * turn).real for part in hertzian_fields(beta_r, theta)[:2])
    return ((radial - 1j * across) * rays / abs(rays)).sum(axis=1)


@pytest.fixture(scope="module")
def explorer():
    return explore.FieldLines()


@pytest.mark.parametrize("time_deg", range(0, 360, 55))
def test_the_lines_are_tangent_to_e_and_the_arrowheads_point_along_it(explorer, time_deg):
    explorer.set(time_deg=time_deg)
    time = np.radians(time_deg)
    for curves, ups, downs in explorer._families.values():
        points = curves.get_xydata() @ [1, 1j]
        steps, middles = np.diff(points), (points[1:] + points[:-1]) / 2
        drawn = abs(middles.real) > 0.01  # Closer in, the wire hides them. A NaN is a gap.
        sines = np.sin(np.angle(steps[drawn] / exact_field(middles[drawn], time)))
        assert len(sines) > 300 and abs(sines).max() < 0.05
        for heads, way in ((ups, 1), (downs, -1)):
            field = exact_field(heads.get_xdata() + 0j, time)
            assert len(field) and np.all(np.sign(field.imag) == way)


@pytest.mark.parametrize("time_deg", range(0, 360, 5))
def test_a_line_is_a_loop_or_starts_at_the_end_and_their_number_follows_the_charge(time_deg):
    time = np.radians(time_deg)
    for sign in (1, -1):
        starts = np.array([line[0] for line in field_lines(time, sign)])
        attached = starts[starts.imag != 0]
        assert attached == pytest.approx(END, abs=1e-6)
        # By Gauss's law the whole flux is the charge, I₀/ω: in the lines' unit, 2/βℓ.
        flux = max(sign * np.sin(time), 0) / (2 * np.pi * abs(END))
        assert abs(len(attached) - flux / 0.38) <= 0.5


def test_the_plus_sign_is_at_the_positive_end(explorer):
    for time_deg, side in ((90, 1), (270, -1)):
        explorer.set(time_deg=time_deg)
        heights = explorer._signs.get_ydata().reshape(3, 3)[:, :2].mean(axis=1)
        assert list(np.sign(heights)) == [side, side, -side]


def test_a_loop_detaches_and_then_travels_a_wavelength_in_a_period():
    assert field_lines(np.radians(165), 1)[0][0].imag > 0  # It still starts on the dipole.
    assert all(line[0].imag == 0 for line in field_lines(np.radians(180), 1))
    first, second = (line[-1].real for line in field_lines(np.radians(300), 1)[:2])
    assert second - first == pytest.approx(1, abs=0.03)
    assert field_lines(np.radians(336), 1)[1][-1].real - second == pytest.approx(0.1, abs=0.002)


def test_the_play_button_carries_on_from_the_slider_and_wraps_around():
    explorer = explore.FieldLines(time_deg=350)
    _, play = explorer._box.children[0].children
    play.playing, times = True, []
    for tick in (5, 10, 15):
        play.value = tick
        times.append(explorer.values["time_deg"])
    assert times == [355, 0, 5]
    play.playing, play.value = False, 0
    assert explorer.values["time_deg"] == 0
