"""Switches, branches and pulses, in the proof and in floats."""

import math
from fractions import Fraction

import numpy as np
import pytest
from support import model_of

from epirepro.errors import EpireproWarning, SolveError
from epirepro.model import crossings
from epirepro.reference import solve, trajectory

ROOT_PI = math.sqrt(math.pi)


def driven(rate, **rest):
    return model_of({"x": rate}, {"x": 0}, **rest)


def assert_both(model, times, expected, basis):
    """The last state, by `solve` and by `trajectory`."""
    times = [Fraction(time) for time in times]
    if basis == "proved":
        solution = solve(model, times, 20)
    else:
        with pytest.warns(EpireproWarning, match="no proof"):
            solution = solve(model, times, 20)
    assert solution.basis == basis
    for row, true in zip(solution.rows, expected, strict=True):
        assert abs(row[-1].mid - Fraction(true)) <= row[-1].radius + Fraction(abs(true)) / 10**13
        assert row[-1].radius <= 1e-7 * abs(true) + 1e-12
    floats = trajectory(model, np.array(times, dtype=float))[:, -1]
    assert floats == pytest.approx(expected, rel=1e-8, abs=1e-12)


@pytest.mark.parametrize(
    ("rate", "end", "area"),
    [
        ("piecewise(0, t < 50, 100, t < 50.5, 0)", 200, 50),
        ("piecewise(100, t - 7*floor(t/7) < 0.01, 0)", 140, 20),
        ("piecewise(1, sin(t) > 0.99999, 0)", 100, 64 * math.asin(math.sqrt(5e-6))),
        ("exp(-((t - 50)/0.01)^2)", 100, ROOT_PI / 100),
        ("1/(1 + ((t - 50)/0.001)^2)", 100, 0.002 * math.atan(50_000)),
        ("1/(1 + exp(-20*(t - 50)))", 100, 50),
        ("abs(sin(pi*t))", 10, 20 / math.pi),
        ("min(t, 2, 5 - t) + max(0, t - 4)", 5, 6.5),
        ("factorial(ceil(t))", 4, 33),
        ("t > 1 and not t > 2 or t == 3 or t >= 4", 6, 3),
        ("piecewise(1, sin(t) < 1, 0) + abs(t^2)", 3, 12),
        ("piecewise(1/(t - 1), t > 2, 0)", 3, math.log(2)),
    ],
)
def test_forcing_by_time_alone_is_proved_and_never_stepped_over(rate, end, area):
    assert_both(driven(rate), [end], [area], "proved")


def test_a_small_pulse_on_a_large_base_counts():
    x = trajectory(driven("1 + 0.001*exp(-((t - 50)/0.01)^2)"), np.array([100.0]))
    assert x[0, 0] - 100 == pytest.approx(ROOT_PI / 1e5, rel=1e-3)


def test_a_train_of_smooth_pulses():
    pulses = " + ".join(f"exp(-((t - {centre})/0.01)^2)" for centre in (13, 50, 51, 88))
    assert_both(driven(pulses), [100], [4 * ROOT_PI / 100], "proved")


def test_a_narrow_pulse_is_met_on_the_estimated_path_too():
    model = model_of(
        {"s": "piecewise(1, s < 1, 0)", "x": "exp(-((t - 50)/0.01)^2)"}, {"s": 0, "x": 0}
    )
    assert_both(model, [100], [ROOT_PI / 100], "estimated")


def test_repeated_doses_at_times_that_a_switch_sets():
    model = model_of(
        {"x": "-x"},
        {"x": 0},
        {"due": 0},
        switches=[("t >= due", {"x": "x + 1", "due": "due + 0.7"})],
    )
    totals = [sum(math.exp(-0.7 * k) for k in range(doses)) for doses in (1, 2, 11)]
    assert_both(model, [0, "0.7", 7], totals, "proved")


def test_a_switch_at_an_irrational_time():
    model = driven("k", parameters={"k": 1}, switches=[("t > pi", {"k": 3, "x": "x + t"})])
    assert_both(model, [3, 4], [3, 12 - math.pi], "proved")


def test_switches_assign_at_once_act_in_order_and_set_others_off():
    model = model_of(
        {"x": "0"},
        {"x": 1},
        {"a": 2},
        switches=[
            ("t >= 1", {"x": "a", "a": "x"}),
            ("t >= 1", {"x": "10*x + a"}),
            ("x > 20", {"x": "x + 100"}),
        ],
    )
    assert_both(model, ["0.5", 1], [1, 121], "proved")


def test_a_threshold_that_is_never_reached_leaves_the_proof_standing():
    model = model_of({"x": "-max(x, 0)"}, {"x": 1}, switches=[("x > 2", {"x": 0})])
    assert_both(model, [30], [math.exp(-30)], "proved")


def test_a_rate_that_steps_down_as_a_state_rises():
    model = model_of(
        {"I": "r*I"},
        {"I": 1},
        {"r": 1, "level": 2},
        switches=[("I >= level and level < 5", {"r": "r/2", "level": "2*level"})],
    )
    last_crossing = 3 * math.log(2)
    assert_both(model, [5], [4 * math.exp((5 - last_crossing) / 4)], "estimated")


@pytest.mark.parametrize(
    ("rate", "area"),
    [
        ("floor(s)", 10),
        ("piecewise(sqrt(1 - s), s < 1, 0)", 2 / 3),
        ("piecewise(500, (s - 3.217)^2 < 1e-6, 0)", 1),
        ("s < 2 and log(2 - s) < 0", 1),
        ("sqrt(s)", 2 / 3 * 5**1.5),
    ],
)
def test_branches_on_a_state_are_located(rate, area):
    assert_both(model_of({"s": 1, "x": rate}, {"s": 0, "x": 0}), [5], [area], "estimated")


def test_a_switch_on_equality_fires_as_the_state_passes():
    assert_both(driven("1", switches=[("x == 3", {"x": 10})]), [4], [11], "estimated")


@pytest.mark.parametrize("rate", ["-sqrt(x)", "-x^0.5"])
def test_extinction_in_finite_time(rate):
    assert_both(model_of({"x": rate}, {"x": 1}), [1, 3], [0.25, 0], "estimated")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (model_of({"x": "piecewise(-1, x > 0, 1)"}, {"x": 1}), "At t = 1 the model chatters: `x`"),
        (
            model_of({"x": "v", "v": -10}, {"x": 5, "v": 0}, switches=[("x < 0", {"v": "-v/2"})]),
            "At t = 3 the model chatters",
        ),
        (driven("0", switches=[("x < 1", {"x": 1}), ("x > 0", {"x": 0})]), "without end"),
        (driven("floor(1e6*t)"), "switches so often"),
    ],
)
def test_endless_switching_ends_in_a_message(model, message):
    with pytest.raises(SolveError, match=message):
        solve(model, [Fraction(5)])


def test_no_proof_if_a_state_sets_off_a_switch_while_another_crossing_is_bridged():
    """`k` is switched and irrational, so it is watched as a state is."""
    model = model_of(
        {"y": "t > pi", "x": "a"},
        {"y": 0, "x": 0},
        {"k": "pi", "a": 0},
        switches=[("t > k", {"k": "1e30", "a": 1})],
    )
    assert_both(model, [4, 10**12], [4 - math.pi, 10**12 - math.pi], "estimated")


@pytest.mark.parametrize("power", [4, 9, 20])
def test_a_short_box_keeps_its_area_on_the_estimated_path(power):
    box = f"piecewise(1e{power}, t > 50.1 and t < 50.1 + 1e-{power}, 0)"
    model = model_of({"s": "piecewise(1, s < 1, 0)", "x": box}, {"s": 0, "x": 0})
    assert_both(model, [100], [1], "estimated")


def test_a_narrow_pulse_in_a_condition_on_a_state_is_met():
    model = model_of({"s": "s - 1/2", "x": "exp(-((t - 50.13)/0.01)^2) > s"}, {"s": "1/2", "x": 0})
    with pytest.warns(EpireproWarning, match="no proof"):
        ((_, x),) = solve(model, [Fraction(100)]).rows
    assert float(x.mid) == pytest.approx(math.sqrt(math.log(2)) / 50, rel=1e-9)


@pytest.mark.parametrize("when", ["t^2 >= 4", "sin(pi*t/2) < 0"])
def test_an_output_on_a_curved_crossing_comes_after_the_switch(when):
    model = driven("0", switches=[(when, {"x": 1})])
    assert_both(model, [1, 2 - 2**-51, 3], [0, 0, 1], "proved")
    assert_both(model, [1, 2, 3], [0, 1, 1], "estimated")


@pytest.mark.filterwarnings("ignore:Only . of the 5 digits")
def test_an_output_on_the_crossing_of_a_state_gets_a_warning():
    model = driven("1.1", switches=[("x >= 3.3 and x < 50", {"x": 100})])
    with pytest.warns(EpireproWarning, match="switch at t = 3, too close to an output"):
        solve(model, [Fraction(3), Fraction(4)], 5)


def test_a_condition_that_hugs_zero_ends_in_a_message():
    with pytest.raises(SolveError, match="stays too close to zero"):
        solve(driven("max(sin(t), sin(t) + 1e-12)"), [Fraction(100)])


def test_no_stretch_of_time_is_searched_twice(monkeypatch):
    search, lengths = crossings._search, []

    def measured(guard, sign, low, end, bits):
        lengths.append(end - low)
        return search(guard, sign, low, end, bits)

    monkeypatch.setattr(crossings, "_search", measured)
    model = driven("t - floor(t) < 0.5", switches=[("sin(t) + cos(t) > 1.5", {"x": 0})])
    assert float(solve(model, [Fraction(20)], 5).rows[0][0].mid) == pytest.approx(10)
    assert sum(lengths) == 20


def test_a_hopelessly_fast_forcing_ends_in_a_message():
    with pytest.raises(SolveError, match="too fast to follow"):
        trajectory(driven("cos(1e7*t)"), np.array([10.0]))
