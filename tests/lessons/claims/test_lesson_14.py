"""Lesson 14's numbers and general claims, from fields, circuits and simulated noise."""

import numpy as np
import pytest
from lesson_text import Lesson, read_outs, reading

import arraylib as al
from arraylib import deg, explore, plot

pytestmark = pytest.mark.filterwarnings("error")

lesson = Lesson("14")
ZETA, BOLTZMANN = 376.73, 1.380649e-23
STANDARD_K = lesson.given("standard temperature T_0 = {} K")


def ratio(db):
    return 10 ** (db / 10)


def dbm(watts):
    return al.power_db(watts / 1e-3)


def height(gain_dbi, wavelength):
    """The effective height of an antenna of 50 Ω that has this gain."""
    return wavelength * np.sqrt(ratio(gain_dbi) * 50 / ZETA / np.pi)


def field(watts, gain_dbi, wavelength, distance):
    return (
        ZETA * np.sqrt(2 * watts / 50) * height(gain_dbi, wavelength) / (2 * wavelength * distance)
    )


def load_power(voltage, antenna, load):
    return abs(voltage / (antenna + load)) ** 2 * np.real(load) / 2


def satellite():
    """By fields and voltages, where the lesson goes by gains and areas."""
    watts, mhz, sending_dbi, km, receiving_dbi = lesson.given(
        "sends {} W at {} MHz through {} dBi. We are {} km away, with {} dBi"
    )
    wavelength = round(al.wavelength(mhz * 1e6), 2)  # Rounded, as it is by hand.
    arriving = field(watts, sending_dbi, wavelength, 1000 * km)
    return arriving**2 / (2 * ZETA), load_power(
        height(receiving_dbi, wavelength) * arriving, 50, 50
    )


def receiver_kelvin(figure_db):
    """What the receiver adds to a standard source, to lower its SNR by so much."""
    return STANDARD_K * ratio(figure_db) - STANDARD_K


def simulated_gain(w, a):
    noise = np.random.default_rng(0).normal(size=(len(w), 100_000, 2)) @ [1, 1j] / np.sqrt(2)
    return abs(w @ a) ** 2 / np.mean(abs(w @ noise) ** 2)


def test_the_half_wave_dipole():
    wavelength = al.wavelength(lesson.given("dipole at {} MHz") * 1e6)
    z = np.linspace(-0.25, 0.25, 2001)
    length = np.cos(2 * np.pi * z).mean() * wavelength / 2
    lesson.says(r"\lambda/\pi = {} m … gives {} mV", length, length)
    dipole = al.linear_array(1, element=al.Dipole())
    resistance = al.impedance_matrix(dipole)[0, 0].real
    area = load_power(length / wavelength, resistance, resistance) * 2 * ZETA
    lesson.says(r"A_e = {}\lambda^2/4\pi = {}\lambda^2", al.directivity(dipole), area)


def test_the_elliptical_wave():
    x, y = lesson.given(r"\propto{}\hat{\mathbf x} + {}j\hat{\mathbf y}")
    wave = np.array([x, 1j * y])
    own, other = abs(np.array([[1, -1j], [1, 1j]]) @ wave) ** 2
    lesson.says(r"\mathrm{PLF} = {}/{}, a loss of", own, own + other)
    lesson.says("/26, a loss of {} dB", al.power_db((own + other) / own))


def test_the_dipole_on_a_cable():
    r, x, cable = lesson.given("Z = {} + j{} Ω, feeds a cable of {} Ω")
    z = r + 1j * x
    share = load_power(1, z, cable) / load_power(1, z, z.conjugate())
    gamma = np.sqrt(1 - share)
    lesson.says(
        r"{|{} + j{}|}{|{} + j{}|} = \dfrac{{}}{{}} = {}",
        *(r - cable, x, r + cable, x, abs(z - cable), abs(z + cable), gamma),
    )
    angles = np.linspace(0, np.pi, 2001)
    voltage = abs(z * np.cos(angles) + 1j * cable * np.sin(angles))
    vswr = voltage.max() / voltage.min()
    lesson.says(r"\mathrm{VSWR} = {}/{} = {}", 1 + gamma, 1 - gamma, vswr)
    lesson.says(
        "1 - {}^2 = {}, so {}% of the power passes. The loss is {} dB",
        *(gamma, share, 100 * share, -al.power_db(share)),
    )
    z = cable * lesson.given("limit of VSWR = {}")
    loss = al.power_db(load_power(1, z, z) / load_power(1, z, cable))
    lesson.says("1/3, and a loss of {} dB", loss)


def test_the_satellite_link():
    density, power = satellite()
    lesson.says(r"With \lambda = {} m", al.wavelength(400e6))
    lesson.says(r"S = 20\times{}/[4\pi(8\times10^5)^2] = {} W", ratio(8), density)
    lesson.says(r"A_e = {}\times{}^2/4\pi = {} m", ratio(3), al.wavelength(400e6), power / density)
    lesson.says("P_r = SA_e = {} W, or {} dBm", power, dbm(power))
    watts = lesson.given("A satellite sends {} W")
    lesson.says("So {} W is {} dBW, or {} dBm", watts, al.power_db(watts), dbm(watts))


def test_the_radar_echo():
    kw, gain_dbi, cm, area, km = lesson.given(
        r"Take {} kW, {} dBi, \lambda = {} cm, and a target of {} m² at {} km"
    )

    def echo(watts=1000 * kw, gain_dbi=gain_dbi, distance=1000 * km):
        caught = area * field(watts, gain_dbi, cm / 100, distance) ** 2 / (2 * ZETA)
        back = field(caught, 0, cm / 100, distance)
        return load_power(height(gain_dbi, cm / 100) * back, 50, 50)

    lesson.says(r"So P_r = {} W, or {} dBm", echo(), dbm(echo()))
    lesson.says(r"\times10^6\times{} = ", (cm / 100) ** 2)
    lesson.says("the denominator is {}. So", (4 * np.pi) ** 3 * (1000 * km) ** 4)
    assert echo(watts=16000 * kw, distance=2000 * km) / echo() == pytest.approx(1)
    assert echo(gain_dbi=gain_dbi + al.power_db(4), distance=2000 * km) / echo() == pytest.approx(1)


def test_the_noise_and_the_gain_that_it_calls_for():
    lesson.says("k = {} J/K", BOLTZMANN)
    percent, sky, ground = lesson.given("Let {}% … sky at {} K, and the rest ground at {} K")
    figure_db, mhz = lesson.given("The noise figure is {} dB, and B = {} MHz")
    shares = [percent / 100, 1 - percent / 100]
    antenna, receiver = np.average([sky, ground], weights=shares), receiver_kelvin(figure_db)
    lesson.says(r"T_A = {}\times40 + {}\times290 = {} K", *shares, antenna)
    lesson.says(
        r"F = {}, so T_R = {}\times290 = {} K, and T = {} K",
        *(ratio(figure_db), receiver / STANDARD_K, receiver, antenna + receiver),
    )
    noise, signal = BOLTZMANN * (antenna + receiver) * mhz * 1e6, satellite()[1]
    lesson.says(
        "kTB = {} W, or {} dBm. The satellite's {} dBm gives an SNR of {} dB",
        *(noise, dbm(noise), dbm(signal), al.power_db(signal / noise)),
    )
    lesson.says("(379/90) = {} dB, and not {} dB", al.power_db(1 + receiver / antenna), figure_db)
    tiny = lesson.given("send only {} W") / lesson.given("A satellite sends {} W")
    snr_db, needed_db = al.power_db(tiny * signal / noise), lesson.given("its data needs {} dB")
    lesson.says("so that the SNR is {} dB", snr_db)
    short = needed_db - snr_db
    lesson.says("We are {} dB short, … must have {} dBi", short, 3 + short)
    sixteen = al.power_db(simulated_gain(np.ones(16), np.ones(16)))
    lesson.says("That leaves {} dB", sixteen)
    assert snr_db < 0 < sixteen - short < 0.5


def test_a_loss_in_front_of_the_amplifier():
    figure_db = lesson.given("The noise figure is {} dB")
    passed = ratio(-lesson.given("With {} dB of cables"))
    added = (STANDARD_K * (1 - passed) + receiver_kelvin(figure_db)) / passed
    lesson.says("would have {} dB, or {} K", al.power_db(1 + added / STANDARD_K), added)


def test_the_steering_vector_and_a_broken_antenna():
    a = al.steering_vector(al.linear_array(4, axis="x"), 30 * deg)
    assert a == pytest.approx([1, 1j, -1, -1j])
    broken = a * [1, 1, 1, 0]
    gains = simulated_gain(a.conj(), broken), simulated_gain(broken.conj(), broken)
    lesson.says("3^2/4 = {}. With the channel off it is 3^2/3 = {}", *gains, within=0.02)


def eirp_dbm(weights, one_dbm, gain_dbi):
    array = al.linear_array(len(weights), weights=weights)
    return one_dbm + gain_dbi + al.power_db(al.power_pattern(array, np.pi / 2))


def test_sizing_a_transmitter():
    one, gain, needed = lesson.given("With {} dBm and {} dBi from each element, an EIRP of {} dBm")
    count = next(n for n in range(1, 99) if eirp_dbm(np.ones(n), one, gain) >= needed)
    lesson.says(r"So N\ge{}, and we take {}", np.sqrt(ratio(needed - one - gain)), count)


def test_one_taper_both_ways():
    gain_dbi, watts, snr_db = lesson.given("Each has {} dBi, at most {} W, and an SNR of {} dB")
    w, equal = al.triangular(5), np.ones(5)
    gain = al.directivity(al.linear_array(5, weights=w))
    assert simulated_gain(w, equal) == pytest.approx(gain, rel=0.01)
    lesson.says(r"^2 = {}, so \eta N = 9/{} = {}, or {} dB", w @ w, w @ w, gain, al.power_db(gain))
    tapered, plain = snr_db + al.power_db([gain, simulated_gain(equal, equal)])
    lesson.says("-2 + {} = {} dB. Equal weights give {} dB", al.power_db(gain), tapered, plain)
    low, high = (eirp_dbm(x, dbm(watts), gain_dbi) for x in (w, equal))
    lesson.says("3 = {} dBm. Equal weights give {} dBm", low, high)
    lesson.says("costs {} dB when receiving, and {} dB", plain - tapered, high - low)


def test_any_taper_costs_more_in_eirp_than_in_snr():
    for w in np.random.default_rng(14).uniform(size=(50, 6)):
        lost = eirp_dbm(np.ones(6), 0, 0) - eirp_dbm(w / w.max(), 0, 0)
        assert lost > -al.power_db(al.taper_efficiency(w))


def test_noise_from_all_directions_is_correlated_at_close_spacing():
    cosines = np.linspace(-1, 1, 4000, endpoint=False) + 1 / 4000
    gains = [
        256 / np.mean(abs(al.array_factor(al.linear_array(16, d), np.arccos(cosines))) ** 2)
        for d in (0.5, 0.25)
    ]
    lesson.says("that is still {}. At … it is only {}", *gains)


def drawn_noise(explorer):
    return explorer._sum.get_ydata() - explorer._wanted.get_ydata()


def test_the_noise_that_is_drawn_has_the_power_that_is_read_out():
    explorer = explore.Receiver()
    shown = [reading(explorer, label, "Sixty-four") for label in ("Signal", "Noise", "SNR")]
    assert shown == [36.1, 18.1, 18.1]
    assert al.power_db(0.5 / np.mean(drawn_noise(explorer) ** 2)) == pytest.approx(18.1, abs=1)
    assert np.ptp(explorer._noise.get_ydata() - drawn_noise(explorer)) < 1e-12
    assert read_outs(explorer, "In a null")["SNR of the sum"] == "none"


def test_the_noise_stays_the_same_when_the_wave_moves_into_a_null():
    explorer = explore.Receiver(scan_deg=0, arrival_deg=0)
    before = drawn_noise(explorer)
    explorer.set(arrival_deg=30)
    assert drawn_noise(explorer) == pytest.approx(before)
    assert explorer._wanted.get_ydata() == pytest.approx(0, abs=1e-12)


def pixels_per_volt(ax):
    return np.diff(ax.transData.transform([(0, 0), (0, 1)])[:, 1])[0]


@pytest.mark.parametrize("count", [2, 4, 64])
def test_the_explorer_draws_the_channels_and_their_sum_on_one_scale(count):
    explorer = explore.Receiver(n=count)
    channel, total = explorer._clean, explorer._wanted
    assert pixels_per_volt(channel.axes) == pytest.approx(pixels_per_volt(total.axes))
    signal = total.get_ydata()
    assert channel.get_ydata()[: len(signal)] == pytest.approx(signal)


def test_the_figure_draws_a_channel_and_the_average_on_one_scale(monkeypatch):
    monkeypatch.setattr(plot, "show", lambda fig, alt: fig.draw_without_rendering())
    names = lesson.run("# Figure: one channel and the average")
    one, many = names["one"], names["many"]
    assert pixels_per_volt(one) == pytest.approx(pixels_per_volt(many))
    noises = [np.std(ax.lines[0].get_ydata() - ax.lines[1].get_ydata()) for ax in (one, many)]
    assert noises[0] / noises[1] == pytest.approx(4, rel=0.2)


def test_a_lossy_antenna_is_warmer_than_what_it_sees():
    seen, percent = lesson.given("If it sees {} K and is {}% efficient")
    resistances = np.array([percent, 100 - percent])  # of radiation and of loss, in series
    volts = np.sqrt(8 * BOLTZMANN * resistances * [seen, STANDARD_K])  # peak values, in 1 Hz
    lesson.says("efficient, T_A is {} K", load_power(volts, 100, 100).sum() / BOLTZMANN)


def test_no_receiver_is_quiet_enough_for_the_tiny_satellite():
    antenna = lesson.given(r"0.2\times290 = {} K")
    won = al.power_db(1 + receiver_kelvin(lesson.given("The noise figure is {} dB")) / antenna)
    lesson.says("would win only {} dB", won)
    assert won < lesson.given("We are {} dB short")
