"""Every search ends, with the right result, on patterns with plateaus, jumps or noise."""

import numpy as np
import pytest
from numerics.independent import basis

import arraylib as al
from arraylib import deg

pytestmark = pytest.mark.filterwarnings("error")


def counted(function, budget):
    """One element with this pattern, which fails once it has been asked for too many directions."""
    asked = 0

    def pattern(theta, phi):
        nonlocal asked
        asked += theta.size
        assert asked < budget, "the search does not end"
        return function(theta, phi)

    return al.linear_array(1, element=al.CustomElement(pattern))


def test_a_hemisphere_with_a_flat_top():
    array = counted(lambda t, p: np.where(abs(p) <= np.pi / 2, 1.0, 0.0), 2e6)
    metrics = al.sphere_metrics(array)
    assert metrics.peak == pytest.approx((np.pi / 2, 0))
    assert [metrics.hpbw, metrics.cross_hpbw] == pytest.approx([np.pi, np.pi])
    assert (metrics.sidelobe, metrics.front_to_back_db) == (None, np.inf)


@pytest.mark.parametrize("aim", [(0, 0), (np.pi / 2, 0), (1, 2)])
@pytest.mark.parametrize("floor", [0, 0.1])
def test_a_cone_with_a_flat_top_is_measured_through_its_middle(aim, floor):
    def cone(theta, phi):
        return np.where(basis(theta, phi)[0] @ basis(*aim)[0] > np.cos(30 * deg), 1.0, floor)

    metrics = al.sphere_metrics(counted(cone, 2e6))
    assert basis(*metrics.peak)[0] == pytest.approx(basis(*aim)[0], abs=2e-3)
    assert [metrics.hpbw, metrics.cross_hpbw] == pytest.approx([60 * deg] * 2, abs=1e-4)
    assert metrics.sidelobe is None


def test_a_second_lower_plateau_is_a_sidelobe():
    array = counted(lambda t, p: 1.0 * (t < 0.5) + 0.1 * (t > 2.5), 2e6)
    for metrics in (al.sphere_metrics(array), al.beam_metrics(array)):
        assert [metrics.hpbw, metrics.sidelobe_level_db] == pytest.approx([1, -20], rel=1e-5)


def test_a_staircase_has_one_beam():
    array = counted(lambda t, p: np.ceil(4 * np.cos(t / 2) ** 2) / 4, 2e6)
    for metrics in (al.sphere_metrics(array), al.beam_metrics(array)):
        assert metrics.hpbw == pytest.approx(np.pi, rel=1e-5)
        assert metrics.sidelobe_level_db is None


def test_the_level_floor_of_a_sector_antenna_is_no_sidelobe():
    def sector(theta, phi):
        loss_db = 12 * ((theta - np.pi / 2) ** 2 + phi**2) / (65 * deg) ** 2
        return 10 ** (-np.minimum(loss_db, 30) / 20)

    metrics = al.sphere_metrics(counted(sector, 1e6))
    assert metrics.hpbw == pytest.approx(65 * deg * (10 * np.log10(2) / 3) ** 0.5)
    assert (metrics.front_to_back_db, metrics.sidelobe) == (pytest.approx(30), None)


def test_a_pattern_in_single_precision():
    array = counted(lambda t, p: np.sin(t.astype(np.float32)), 1e6)
    metrics = al.beam_metrics(array)
    assert metrics.maxima == pytest.approx([-np.pi / 2, np.pi / 2], abs=1e-4)
    assert (metrics.hpbw, metrics.sidelobe_level_db) == (pytest.approx(np.pi / 2), None)


def test_a_pattern_with_noise_on_it():
    rng = np.random.default_rng(0)
    array = counted(lambda t, p: np.sin(t) * (1 + 1e-4 * rng.normal(size=t.shape)), 4e6)
    for metrics in (al.sphere_metrics(array), al.beam_metrics(array)):
        # The peak and each crossing may be four deviations out, and the slope there is 1.
        assert metrics.hpbw == pytest.approx(np.pi / 2, abs=2e-3)
    assert al.directivity(array) == pytest.approx(1.5, rel=2e-3)


def test_an_array_of_tables_that_end_on_a_cone():
    theta, phi = np.radians(np.r_[0:61:5]), np.radians(np.r_[0:360:5])
    with pytest.warns(UserWarning, match="zero elsewhere"):
        table = al.TabulatedElement(theta, phi, np.outer(1 + theta, np.ones(len(phi))))
    pair = al.linear_array(2, 0.7, axis="x", element=table)
    t = (np.arange(2000)[:, None] + 0.5) * np.pi / 6000
    power = (1 + t) ** 2 * 4 * np.cos(0.7 * np.pi * np.sin(t) * np.cos(phi)) ** 2
    mean = (power * np.sin(t)).mean() * np.pi / 6
    assert al.directivity(pair) == pytest.approx(4 * (1 + np.pi / 3) ** 2 / mean, rel=1e-5)


def test_a_subclass_that_ends_abruptly_on_the_horizon():
    class UpperHalf(al.Element):
        def _components(self, theta, phi):
            return 1.0 * (theta <= np.pi / 2), 0 * theta

    assert al.directivity(al.linear_array(1, element=UpperHalf())) == pytest.approx(2)
