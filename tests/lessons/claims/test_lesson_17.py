"""Lesson 17's numbers and general claims, from searches and simulations and not its formulas."""

import numpy as np
import pytest
from lesson_text import Lesson, read_outs, reading
from scipy.linalg import null_space
from scipy.optimize import minimize

import arraylib as al
from arraylib import deg, explore

lesson = Lesson("17")
SIGNAL, INTERFERER = np.array([1, 1j]), np.array([1, 1])
LINE = al.linear_array(8, axis="x")


def gaussian(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def covariance(powers, vectors, noise=1):
    outers = [p * np.outer(a, np.conj(a)) for p, a in zip(powers, vectors, strict=True)]
    return sum(outers) + noise * np.eye(len(vectors[0]))


def power(c, R):
    return np.einsum("...m,mn,...n", np.conj(c), R, c).real


def searched(cost, size):
    """The complex vector with the least cost."""
    found = minimize(lambda parts: cost(parts.view(complex)), np.zeros(2 * size), tol=1e-10)
    return found.x.view(complex)


def least_power(R, vectors, responses):
    """By a search among the weights that have these responses."""
    rows = np.conj(vectors)
    start, free = np.linalg.pinv(rows) @ responses, null_space(rows)
    return start + free @ searched(lambda step: power(start + free @ step, R), free.shape[1])


def parts(vector):
    """The sizes of the real and imaginary parts; the phrases hold the signs."""
    return abs(np.asarray(vector, complex).view(float))


def example_1():
    wanted, unwanted = lesson.given(
        r"A signal of power {} has \mathbf a = (1, j). An interferer of power {}"
    )
    return wanted, covariance([unwanted], [INTERFERER])


def lms(R, p, signal_power, mu, steps, runs):
    """The weights (steps, runs, N) of LMS from zero, on Gaussian snapshots and reference."""
    joint = np.block([[R, p[:, None]], [p.conj(), signal_power]])
    draws = (
        gaussian(np.random.default_rng(1), steps, runs, len(joint)) @ np.linalg.cholesky(joint).T
    )
    c, history = np.zeros((runs, len(p)), complex), []
    for x, r in zip(draws[..., :-1], draws[..., -1], strict=True):
        c = c + mu * x * np.conj(r - np.sum(c.conj() * x, axis=1))[:, None]
        history.append(c)
    return np.array(history)


def test_the_entry_of_a_covariance():
    source, angle = lesson.given("a source of power {} at {}°")
    R = covariance([source], [al.steering_vector(al.linear_array(2, axis="x"), angle * deg)])
    lesson.says(r"diagonal entries are {}, and … = j{}.", R[0, 0].real, R[1, 0].imag)


def test_the_picture():
    R = np.diag([lesson.given("unwanted power from 1 to {}"), 1])
    c = least_power(R, [[1, 1]], [1])
    lesson.says(r"the minimum, \mathbf c = ({}, {})", *c.real)
    figure = next(cell.source for cell in lesson.cells if "ellipses of equal" in cell.source)
    assert f"MVDR: power {power(c, R):.1f}" in figure
    assert f"Equal weights: power {power([0.5, 0.5], R):.2f}" in figure


def test_no_weights_have_a_higher_sinr_than_mvdr_with_or_without_the_signal_in_r():
    rng = np.random.default_rng(0)
    line = al.linear_array(4, axis="x")
    for angles in rng.uniform(-1.2, 1.2, (5, 3)):
        a, *others = al.steering_vector(line, angles)
        unwanted = covariance([30, 3], others)
        c = al.mvdr(line, unwanted + covariance([10], [a], 0), angles[0]).weights.conj()
        assert c == pytest.approx(least_power(unwanted, [a], [1]), abs=1e-4)
        rivals = c + 0.1 * gaussian(rng, 500, 4)
        assert (
            abs(rivals.conj() @ a) ** 2 / power(rivals, unwanted) < 1 / power(c, unwanted)
        ).all()


def test_example_1():
    wanted, unwanted = example_1()
    w = least_power(unwanted, [SIGNAL], [1]).conj()
    assert np.sign(w.view(float)).tolist() == [1, 1, -1, -1]
    lesson.says(r"Divide by it: \mathbf c = ({} - j{},\ -{} + j{})", *parts(w))
    lesson.says(r"10\times20/19 = {}", wanted / power(w.conj(), unwanted))
    plain = SIGNAL / 2
    noise = power(plain, np.eye(2))
    lesson.says(
        "gives 10/({} + {}) = {}",
        *(power(plain, unwanted) - noise, noise, wanted / power(plain, unwanted)),
    )
    lesson.says("|c_0 + c_1| = {}", abs(w.sum()))
    null = np.linalg.solve(np.conj([SIGNAL, INTERFERER]), [1, 0])
    lesson.says(
        "falls from {} with no interferer to {}", wanted / noise, wanted / power(null, unwanted)
    )


def test_a_pointing_error_costs_over_20_db_and_loading_wins_it_back():
    explorer = explore.Interferers()
    best = reading(explorer, "The best")
    assert reading(explorer, "SINR") == best
    loss = best - reading(explorer, "SINR", "Pointing error")
    assert loss > lesson.given("It falls by over {} dB")
    lesson.says("The signal is {} dB above the noise", al.power_db(explorer._defined["powers"][0]))
    plain_loss = -al.field_db(al.array_factor(LINE, explorer.values["signal_deg"] * deg) / 8)
    lesson.says("The SINR falls by {} dB", plain_loss)
    assert plain_loss < lesson.given("B. It falls by {} dB") < loss
    assert best - reading(explorer, "SINR", "The same, loaded") < lesson.given(
        "within {} dB of the"
    )
    lesson.says("NP_0 = {} and NP_i = {}", *8 * explorer._defined["powers"][:2])
    lesson.says(r"with \delta = {}, the SINR", float(explorer.values["loading"]))


def test_the_stronger_a_misplaced_signal_the_deeper_its_null():
    a = al.steering_vector(LINE, 2 * deg)
    gains = [abs(al.mvdr(LINE, covariance([p], [a]), 0).weights @ a) for p in (0.1, 1, 10, 100)]
    assert gains == sorted(gains, reverse=True)


def mean_share_of_the_best_sinr(count, with_signal):
    a, *others = al.steering_vector(LINE, np.radians([0, 22, -40]))
    unwanted = covariance([1000, 1000], others)
    heard = unwanted + with_signal * covariance([10], [a], 0)
    x = np.linalg.cholesky(heard) @ gaussian(
        np.random.default_rng(2), 8000 // count + 150, 8, count
    )
    c = np.linalg.inv(x @ x.conj().swapaxes(1, 2)) @ a
    best = np.vdot(a, np.linalg.solve(unwanted, a)).real
    return np.mean(abs(c.conj() @ a) ** 2 / power(c, unwanted)) / best


def test_few_snapshots():
    for count in (8, 16, 40):
        share = mean_share_of_the_best_sinr(count, with_signal=False)
        assert share == pytest.approx((count - 8 + 2) / (count + 1), abs=0.015)
    loss = -al.power_db(mean_share_of_the_best_sinr(16, with_signal=False))
    lesson.says("a loss of {} dB", loss, within=0.1)
    assert loss < lesson.given("K = 2N loses less than {} dB")
    level, count = lesson.given("Coming within {} dB then takes … about {} here")
    assert -al.power_db(mean_share_of_the_best_sinr(count, True)) == pytest.approx(level, abs=0.5)


def test_loading_by_hand():
    wanted, unwanted = example_1()
    loaded = unwanted + lesson.given(r"\delta = {} raises the diagonal") * np.eye(2)
    c = least_power(loaded, [SIGNAL], [1])
    lesson.says(r"and then \mathbf c = ({} - j{},\ -{} + j{})", *parts(c))
    assert np.sign(c.view(float)).tolist() == [1, -1, -1, 1]
    lesson.says(
        "through with {}, and the SINR falls to {}", abs(c.sum()), wanted / power(c, unwanted)
    )


def test_loading_gives_up_a_null_inside_the_main_beam_first():
    def leak(angle_deg):
        a = al.steering_vector(LINE, angle_deg * deg)
        return abs(al.mvdr(LINE, covariance([1000], [a], 101), 0).weights @ a)

    assert leak(22) < 0.01 and leak(1) > 0.3


def test_mvdr_cancels_a_signal_with_its_echo_and_wiener_does_not():
    a, echo = al.steering_vector(LINE, np.radians([0, 40]))
    both = a + echo / 2
    R = covariance([1000], [both])
    w = al.mvdr(LINE, R, 0).weights
    lesson.says("a response of {} in that direction", (w @ echo).real, within=0.01)
    assert abs(w @ both) < 0.01
    assert np.vdot(np.linalg.solve(R, 1000 * both), both) == pytest.approx(1, abs=0.01)


def test_example_2():
    vectors = np.array([[1, 1, 1], [1, 1j, -1]])
    c = least_power(np.eye(3), vectors, [1, 0])
    lesson.says(r"\mathbf c = ({} + j{},\ {},\ {} - j{})", *np.delete(parts(c), 3))
    assert c[0].imag > 0 > c[2].imag
    lesson.says("the null costs {} dB", al.power_db(3 * power(c, np.eye(3))))


def test_lcmv_with_complex_responses_and_an_interferer():
    A = al.steering_vector(al.linear_array(4, axis="x"), np.radians([0, 30, -50])).T
    R, A, f = covariance([20], [A[:, 2]]), A[:, :2], np.array([1, 0.5j])
    solved = np.linalg.solve(R, A)
    c = solved @ np.linalg.solve(A.conj().T @ solved, f)
    assert c == pytest.approx(least_power(R, A.T, f), abs=1e-4)
    assert c.conj() @ A == pytest.approx(f.conj())


def test_example_3_is_mvdr():
    wanted, unwanted = example_1()
    R = unwanted + covariance([wanted], [SIGNAL], 0)
    main, auxiliary = np.array([1, 1j]) / 2, np.array([1, -1j]) / 2
    (h,) = searched(lambda h: power(main - np.conj(h) * auxiliary, R), 1)
    c = main - np.conj(h) * auxiliary
    assert c == pytest.approx(least_power(R, [SIGNAL], [1]), abs=1e-5)
    lesson.says("P_a = {}, and with the signal P_m = {}", power(auxiliary, R), power(main, R))
    lesson.says("/4 = -j{}, and h = -j{}", -(main.conj() @ R @ auxiliary).imag, -h.imag)
    lesson.says("P_y = 15 - {} = {}", power(main, R) - power(c, R), power(c, R))
    lesson.says("The SINR is 10/{} = {}", power(c, unwanted), wanted / power(c, unwanted))


def example_4():
    wanted, unwanted = lesson.given(r"is a signal of power {}, with … An interferer of power {}")

    def error(c):
        missed, leaked = 1 - np.conj(c) @ SIGNAL, np.conj(c) @ INTERFERER
        return wanted * abs(missed) ** 2 + unwanted * abs(leaked) ** 2 + power(c, np.eye(2))

    return covariance([wanted, unwanted], [SIGNAL, INTERFERER]), error, searched(error, 2)


def test_example_4():
    R, error, c = example_4()
    assert np.sign(c.view(float)).tolist() == [1, -1, -1, 1]
    lesson.says(r"That is ({} - j{},\ -{} + j{})", *parts(c))
    lesson.says("1 - 10/19 = {}", error(c))
    assert c / np.vdot(SIGNAL, c) == pytest.approx(least_power(R, [SIGNAL], [1]), abs=1e-5)


def test_one_step_of_lms_goes_down_the_slope_of_the_squared_error():
    first, mu = lesson.given(r"start from \mathbf c = ({}, 0) with \mu = {}")
    c, x, r = np.array([first, 0j]), np.array([2, 1j]), 1 + 1j
    nudges = 1e-6 * np.eye(4).view(complex)
    slope = (abs(r - (c + nudges).conj() @ x) ** 2 - abs(r - c.conj() @ x) ** 2) / 1e-6
    step = -mu * slope.view(complex) / 2
    lesson.says(r"the step is -j{}\,\mathbf x", -(step / x)[0].imag)
    lesson.says(r"The new weights are \mathbf c = ({} - j{},\ {})", *parts(c + step)[:3])


def test_the_lesson_s_lms_ends_near_the_wiener_weights():
    assert lesson.run("def gaussian", "c, mu =")["c"] == pytest.approx(example_4()[2], abs=0.03)
    both = SIGNAL + 2 * INTERFERER
    c = searched(lambda c: abs(1 - np.vdot(c, both)) ** 2 + power(c, np.eye(2)), 2)
    lesson.says(r"They approach ({},\ {} + j)/15", *15 * c.real)


def test_the_step_size_of_example_4():
    R, error, wiener = example_4()
    values, vectors = np.linalg.eigh(R)
    lesson.says(r"the trace is {}, so keep \mu below {}", values.sum(), 1 / values.sum())
    lesson.says(r"\sqrt{17}, or {} and {}", *values[::-1])
    history = lms(R, SIGNAL, 1, lesson.given(r"With \mu = {}, the time"), 600, 600)
    left = abs((history.mean(axis=1) - wiener) @ vectors.conj() / (wiener @ vectors.conj()))
    slow, fast = 1 + np.argmax(left < lesson.given("shrink it to {}%") / 100, axis=0)
    lesson.says("time constants are {} and {} snapshots", fast, slow, within=1.5)
    excess = error(history[300:]).mean() / error(wiener) - 1
    lesson.says("settles about {}% above", 100 * excess, within=0.8)


def test_the_mean_s_limit_is_not_safe_but_the_trace_s_is():
    R, p = covariance([0.1], [np.ones(8)]), 0.1 * np.ones(8)
    largest, trace = np.linalg.eigvalsh(R)[-1], np.trace(R)
    assert abs(lms(R, p, 0.1, 0.5 * 2 / largest, 100, 20)[-1]).min() > 1e3
    assert abs(lms(R, p, 0.1, 0.99 / trace, 1000, 20)).max() < 1


def test_the_lms_explorer_trades_speed_against_error():
    explorer = explore.LMS()

    def outcome(preset):
        time = read_outs(explorer, preset)["Within 3 dB of Wiener"]
        return time, reading(explorer, "Mean error") - reading(explorer, "Wiener's")

    (slow, low), small = outcome("Small step"), explorer.values["step"]
    a, powers = explorer._defined["a"], explorer._defined["powers"]
    prediction = lesson.run("errors.append")["errors"]
    assert al.power_db(prediction) == pytest.approx(explorer._error.get_ydata()[:-1])
    response = a @ explorer.array.weights
    error = powers @ abs(response - [1, 0]) ** 2 + np.sum(abs(explorer.array.weights) ** 2)
    assert explorer._error.get_ydata()[-1] == pytest.approx(al.power_db(error / powers[0]))

    fast, high = outcome("Large step")
    assert explorer.values["step"] == 5 * small
    assert int(fast.split()[1]) < int(slow.split()[1]) / 3 and 0 < low < high / 3
    assert outcome("Strong interferer")[0] == "not yet"
    assert "diverged" in read_outs(explorer, "Too large").values()
    assert "without limit" in explorer._picture.frame["warning"]


def test_loading_can_be_too_heavy_and_cures_a_short_record_only_in_part():
    explorer = explore.Interferers()
    scene = [explorer.values[name] for name in ("first_deg", "second_deg", "power_db")]
    lesson.says("interferers at {}° and {}°, each {} dB above", *scene)
    best = reading(explorer, "The best")
    lesson.says("As a ratio that SINR is {}", 10 ** (best / 10), within=1)
    loading = lesson.given("a loading of {} raises")
    plain = reading(explorer, "SINR", "Few snapshots")
    loaded = reading(explorer, "SINR", loading=str(loading))
    lesson.says("from {} to {} dB, against the best of {} dB", plain, loaded, best)
    a, *others = al.steering_vector(LINE, np.radians([2, *scene[:2]]))
    unwanted = covariance([1000, 1000], others)
    c = al.mvdr(LINE, unwanted + covariance([10], [a], 10 * loading), 0).weights.conj()
    heavy = al.power_db(10 * abs(np.vdot(c, a)) ** 2 / power(c, unwanted))
    lesson.says("weakens the nulls, and loses {} dB", best - heavy)
