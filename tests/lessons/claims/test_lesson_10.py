"""Lesson 10's numbers and general claims, from searched and integrated patterns."""

import numpy as np
import pytest
from lesson_text import Lesson, read_outs
from scipy.integrate import quad
from scipy.optimize import brentq, minimize

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("10")
ONE_SIDED = al.CosineElement(1)


def uv_of(theta_deg, phi_deg):
    return al.direction(theta_deg * deg, phi_deg * deg)[:2]


def angles_deg(u, v):
    return np.arcsin(np.hypot(u, v)) / deg, np.arctan2(v, u) / deg % 360


def peak_near(array, guess):
    """The (u, v), visible or not, at which all the elements' waves are in phase."""

    def loss(uv):
        return 1 - abs(np.mean(array.weights * np.exp(2j * np.pi * array.positions[:, :2] @ uv)))

    found = minimize(loss, guess, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-13})
    assert found.fun < 1e-9
    return found.x


def widths_deg(nx, ny, scan_deg, spacing=0.5):
    """In the scan plane, and on the great circle across it."""
    face = al.steer(al.planar_array(nx, ny, spacing, spacing), scan_deg * deg)

    def above_half(angle):
        look = al.direction(scan_deg * deg, 0) * np.cos(angle) + [0, np.sin(angle), 0]
        return abs(np.mean(face.weights * np.exp(2j * np.pi * face.positions @ look))) ** 2 - 0.5

    row = al.steer(al.linear_array(nx, spacing, axis="x"), scan_deg * deg)
    return al.beam_metrics(row).hpbw / deg, 2 * brentq(above_half, 0, 1 / (ny * spacing)) / deg


def efficiency(weights):
    """The integrated directivity, over that of the same panel with equal weights."""
    tapered, uniform = (
        al.directivity(al.planar_array(*weights.shape, weights=w, element=ONE_SIDED), 0)
        for w in (weights, None)
    )
    return tapered / uniform


def test_the_sidelobes_on_and_off_the_cross():
    us, vs, af = al.uv_pattern(np.ones((64, 64)), 0.5, 0.5, 1024)
    level = al.field_db(af / 64**2)[abs(us) > 1 / 32]
    lesson.says("first sidelobes are near {} dB", level.max())
    lesson.says("the highest are near {} dB", level[:, abs(vs) > 1 / 32].max(), within=0.1)


def test_the_constant_of_the_beamwidth():
    in_plane, across = widths_deg(200, 100, 30)
    constant = across * deg * 50
    assert in_plane * deg * 100 * np.cos(30 * deg) == pytest.approx(constant, rel=1e-3)
    lesson.says(r"spot is {}\lambda/L_x wide … and {}\lambda/L_y", constant, constant)
    lesson.says(r"\frac{{}\lambda}{L_x\cos\theta_0} … \frac{{}\lambda}{L_y}", constant, constant)
    lesson.says(r"{}\lambda/(L_x\cos\theta_0) in the scan plane, and {}", constant, constant)
    lesson.says("and {} rad is {}°", constant, constant / deg)
    lesson.says("{}°/5 =", constant / deg)
    lesson.says("{}°/36 =", constant / deg)


def test_the_rebuilt_array_has_a_fan_beam():
    assert np.divide(widths_deg(16, 4, 0), widths_deg(8, 8, 0)) == pytest.approx([0.5, 2], rel=0.04)


def test_example_1():
    side, scan = lesson.given(r"A {}\times10 array with equal weights … scanned to {}°")
    in_plane, across = widths_deg(side, side, scan)
    lesson.says("°/5 = {}°, as at broadside", widths_deg(side, side, 0)[1])
    lesson.says(r"it is {}°/\cos40° = {}°", across, across / np.cos(scan * deg))
    lesson.says("array factor gives {}° and {}°", across, in_plane)
    true, across = widths_deg(side, side, 60)
    lesson.says("At 60° it gives {}°, and the true width is {}°", 2 * across, true, within=0.11)


def test_example_2_and_the_diagonal():
    d, theta, phi = lesson.given(
        r"square lattice with d = {}\lambda is steered to \theta_0 = {}°, \phi_0 = {}°"
    )
    lesson.says(r"Keep d = {}\lambda and \theta_0 = {}°", d, theta)
    face = al.steer(al.planar_array(3, 3, d, d), theta * deg, phi * deg)
    beam, lobe = peak_near(face, [0.7, 0.1]), peak_near(face, [-0.7, 0.1])
    weights = face.weights.reshape(3, 3)
    steps = np.angle([weights[1, 0], weights[0, 1]] / weights[0, 0], deg=True)
    lesson.says(r"u_0 = {} and v_0 = {}. With … \alpha_x = {}° and \alpha_y = {}°", *beam, *steps)
    lesson.says(r"\lambda/d = {} apart. … visible, at ({}, {})", beam[0] - lobe[0], *lobe)
    assert len(al.grating_lobes(d, d, *beam)) == 1
    theta_lobe, phi_lobe = angles_deg(*lobe)
    lesson.says(
        r"\sqrt{{}^2 + {}^2} = {}, so \theta = {}°. … 180° - {}° = {}°",
        *(*abs(lobe), np.hypot(*lobe), theta_lobe, 180 - phi_lobe, phi_lobe),
    )
    face = al.steer(al.planar_array(3, 3, d, d), theta * deg, 45 * deg)
    beam, left, below = (peak_near(face, at) for at in ([0.5, 0.5], [-0.9, 0.5], [0.5, -0.9]))
    lesson.says(
        "beam is at ({}, {}), so the nearest lobes are at ({}, {}) and ({}, {}). Both are {}",
        *(*beam, *left, *below, np.hypot(*left)),
    )


def test_the_explorer_loses_the_lobe_on_the_diagonal_and_gains_another():
    planar = explore.Planar(theta_deg=45, dx=0.7, dy=0.7)
    for phi_deg, has_lobe in ((10, True), (45, False), (90, True)):
        read_outs(planar, phi_deg=phi_deg)
        assert bool(planar._picture.frame["warning"]) == has_lobe


def has_lobe_in_some_plane(d, scan_deg, triangular):
    dy = None if triangular else d
    beams = (uv_of(scan_deg, phi) for phi in range(0, 360, 15))
    return any(len(al.grating_lobes(d, dy, *beam, triangular=triangular)) for beam in beams)


@pytest.mark.parametrize("scan_deg", [10, 45, 80])
def test_both_limits_of_spacing_are_sharp(scan_deg):
    square = 1 / (1 + np.sin(scan_deg * deg))
    side = 2 / np.sqrt(3) * square
    for d, triangular in ((square, False), (side, True)):
        assert has_lobe_in_some_plane(1.001 * d, scan_deg, triangular)
        assert not has_lobe_in_some_plane(0.999 * d, scan_deg, triangular)
    row_spacing = al.triangular_array(1, 2, side).positions[1, 1]
    lesson.says("needs {}% fewer elements", 100 * (1 - square**2 / (side * row_spacing)))


def test_example_3():
    d, theta, phi = lesson.given(
        r"triangular lattice has d = {}\lambda. … \theta_0 = {}°, \phi_0 = {}°"
    )
    lattice = al.triangular_array(3, 3, d)
    face = al.steer(lattice, theta * deg, phi * deg)
    beam, lobe = peak_near(face, [0.6, 0.35]), peak_near(face, [-0.8, -0.5])
    reach = np.hypot(*(lobe - beam))
    lesson.says(
        r"\times{}) = {} away. So \sin\theta_s = {}, and \theta_s = {}°",
        *(d, reach, reach - 1, np.arcsin(reach - 1) / deg),
    )
    lesson.says("2. The beam is at ({}, {}). … adds ({}, {})", *beam, *(lobe - beam))
    lesson.says(
        r"That gives ({}, {}). So \sin\theta = {}, \theta = {}° and \phi = {}°",
        *(*lobe, np.hypot(*lobe), *angles_deg(*lobe)),
    )
    outside = peak_near(al.steer(lattice, theta * deg), [-0.7, 0.8])
    lesson.says(r"would be at ({}, \pm{})", *outside)
    assert np.hypot(*outside) > 1


def test_the_area_rule_needs_one_side_and_no_grating_lobe():
    def share(d, element=None):
        return al.directivity(al.planar_array(24, 24, d, d, element=element)) / (
            4 * np.pi * (24 * d) ** 2
        )

    assert [share(0.3, ONE_SIDED), share(0.7, ONE_SIDED)] == pytest.approx([1, 1], abs=0.03)
    assert share(0.5) == pytest.approx(0.5, abs=0.02)
    assert share(1.2, ONE_SIDED) < 0.3
    high, low = lesson.given("directivity at {} GHz that it has at {} GHz")
    assert (high / low) ** 2 == pytest.approx(100)


def test_example_4():
    metres, ghz, scan = lesson.given("face is {} m wide, works at {} GHz, and scans to {}°")
    lesson.says(r"\lambda = {} m, so L = {}\lambda", 0.3 / ghz, side := metres * ghz / 0.3)

    def dbi(count, d, scan):
        face = al.steer(al.planar_array(count, count, d, d, element=ONE_SIDED), scan * deg)
        return al.power_db(al.directivity(face, scan * deg))

    sine = np.sin(scan * deg)
    d = brentq(lambda d: sine - 1 / d + 1 / side + 1, 0.4, 0.6)  # the lobe's null is on the horizon
    count, wide = int(np.ceil(side / d)), 2 * d / np.sqrt(3)
    lesson.says("or {} dBi. At 60°: {} dBi", *(dbi(count, side / count, at) for at in (0, scan)))
    lesson.says("/36 = {}°. At 60° it is {}°", *widths_deg(count, count, scan, side / count)[::-1])
    lesson.says(
        r"(1 + {} + 1/36) = {}\lambda; 36/{} = {}, so {}\times{} = {}",
        *(sine, d, d, side / d, count, count, count**2),
    )
    in_row = np.ceil(side / wide)
    lesson.says(
        r"(2/\sqrt3){}\lambda = {}\lambda; 36/{} = {}, so {}\times{} = {}",
        *(d, wide, wide, side / wide, in_row, count, in_row * count),
    )
    assert count * (count - in_row) > lesson.given("saves over {} transmit")
    d, count = 1 / (1 + sine), round(side * (1 + sine))
    rule = al.power_db(4 * np.pi * (count * d) ** 2 * np.cos(scan * deg))
    lesson.says("would cost {} dB with", rule - dbi(count, d, scan))


def test_aperture_efficiency_holds_for_weights_that_do_not_separate_and_for_phase_errors():
    x, y = np.meshgrid(*[np.linspace(-1, 1, 24)] * 2)
    for w in (
        np.exp(-(np.hypot(x, y) ** 3)),
        np.cos(np.pi * x / 2) * np.exp(-1j * (x * x + y * y)),
    ):
        assert efficiency(w) == pytest.approx(abs(w.mean()) ** 2 / np.mean(abs(w) ** 2), rel=0.01)
    each = lesson.given("An efficiency of {} along each axis")
    line = np.linspace(-1, 1, 24)
    depth = brentq(lambda k: al.taper_efficiency(1 - k * line**2) - each, 0, 1)
    both = efficiency(np.outer(1 - depth * line**2, 1 - depth * line**2))
    lesson.says("each axis gives {}, or {} dB", both, al.power_db(both))


def test_example_5_and_the_turn():
    field = np.outer(np.sin(np.pi * (np.arange(40) + 0.5) / 40), np.ones(24))
    lesson.says("/(1/2) = {}", efficiency(field))
    lesson.says("costs a further {} dB", al.power_db(efficiency(field) / efficiency(field**2)))
    metres, dbi, ghz = lesson.given("A dish {} m across has {} dBi at {} GHz")
    radius = metres * ghz / 0.3 / 2
    ideal = 4 * np.pi * quad(lambda r: 2 * np.pi * r, 0, radius)[0]
    gain = 10 ** (dbi / 10)
    lesson.says(r"(24\pi)^2 = {}", ideal)
    lesson.says(
        r"10^{{}} = {}, so \eta_\text{ap} = {}/{} = {}", dbi / 10, gain, gain, ideal, gain / ideal
    )


def test_the_largest_sample_of_the_fft_is_at_the_beam():
    names = lesson.run("by_fft = ")
    row, column = np.unravel_index(abs(names["by_fft"]).argmax(), (256, 256))
    lesson.says(
        "largest sample is at ({}, {}), and we steered to ({}, {})",
        *(names["us"][row], names["vs"][column], *peak_near(names["face"], [0.5, 0.3])),
    )


def test_with_real_weights_the_forward_transform_has_the_same_magnitude():
    weights = np.random.default_rng(10).uniform(size=(5, 4))
    inverse = np.fft.ifft2(weights, s=(16, 16), norm="forward")
    assert abs(np.fft.fft2(weights, s=(16, 16))) == pytest.approx(abs(inverse))


def test_a_grating_lobe_halves_the_directivity_of_a_tapered_panel_too():
    weights = np.outer(*[al.taylor(32, 30)] * 2)
    for d, share in ((0.5, 1), (0.7, 0.5)):
        face = al.steer(al.planar_array(32, 32, d, d, weights=weights, element=ONE_SIDED), 45 * deg)
        rule = 4 * np.pi * d**2 * np.cos(45 * deg) * weights.sum() ** 2 / np.sum(weights**2)
        assert al.directivity(face, 45 * deg) / rule == pytest.approx(share, abs=0.02)
