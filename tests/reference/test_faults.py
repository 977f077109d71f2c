"""Models with no solution, or a doubtful one, as the command reports them."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from support import model_of

from epirepro.errors import EpireproWarning, SolveError
from epirepro.reference import solve, trajectory


@pytest.mark.parametrize(
    ("rates", "start", "message"),
    [
        ({"x": "x^2"}, [1], "ends near t = 1, where `x` blows up"),
        ({"y": "-y", "x": "1 + x^2"}, [1, 0], "ends near t = 1.5708, where `x` blows up"),
        ({"x": "exp(x)"}, [0], "ends near t = 1, where `x` blows up"),
        ({"x": "sqrt(x - 2)"}, [1], "equation of `x` is undefined at t = 0: sqrt of -1"),
        ({"y": "-1", "x": "sqrt(y)"}, [1, 0], "equation of `x` is undefined at t = 1: sqrt"),
        ({"x": "log(1 - t)"}, [0], "equation of `x` is undefined at t = 1: log"),
        ({"x": "x/(x + y)", "y": "0"}, [0, 0], "`x` is undefined at t = 0: division by zero"),
        ({"x": "1/(t - 1)"}, [0], "t = 1: division by zero in the equation of `x`"),
        ({"y": "-1", "x": "1/y"}, [1, 0], "t = 1: division by zero in the equation of `x`"),
        ({"x": "-1/x"}, [1], "t = 0.5: division by zero in the equation of `x`"),
        ({"x": "max(0, log(x))"}, [-1], "equation of `x` is undefined at t = 0: log of -1"),
        ({"x": "-1 - (sqrt(x) > 5)"}, [1], "equation of `x` is undefined at t = 1: sqrt"),
        ({"x": "1"}, ["log(0)"], "initial value of `x` is undefined"),
    ],
)
def test_a_solution_that_ends_names_the_state_and_the_time(rates, start, message):
    model = model_of(rates, dict(zip(rates, start, strict=True)))
    with pytest.raises(SolveError, match=message):
        solve(model, [Fraction(2)], 16)
    with pytest.raises(SolveError, match=message):
        trajectory(model, np.array([2.0]))


def test_a_solution_is_proved_right_up_to_its_blow_up():
    solution = solve(model_of({"x": "x^2"}, {"x": 1}), [Fraction("0.999999")], 16)
    assert solution.basis == "proved"
    assert solution.rows[0][0].low <= 10**6 <= solution.rows[0][0].high


def test_the_command_reports_a_blow_up(write_paper, run):
    result = run(
        "solve", write_paper("model: {equations: {x: x^2}, initial: {x: 1}}"), "--times", 2
    )
    assert (result.exit_code, result.stdout) == (1, "")
    assert "near t = 1" in result.stderr


@pytest.mark.parametrize("extra", ["0", "piecewise(1, S < 50, 0)"], ids=["proved", "estimated"])
def test_a_population_that_turns_negative_is_named_with_the_time(extra):
    model = model_of({"R": extra, "S": "-S/10 - 20"}, {"R": 0, "S": 100})
    with pytest.warns(EpireproWarning) as caught:
        solve(model, [Fraction(100)], 8)
    assert f"`S` turns negative at t = {10 * math.log(1.5):.6g}." in str(caught[-1].message)


def test_a_dip_below_zero_between_outputs_is_noticed():
    with pytest.warns(EpireproWarning, match="`S` turns negative at t = 1\\."):
        solve(model_of({"S": "2*t - 4"}, {"S": 3}), [Fraction(4)])


@pytest.mark.parametrize(
    "model",
    [
        model_of({"x": "v", "v": "-x"}, {"x": 1, "v": 0}),
        model_of({"x": "2*y", "y": "-y/9 - sin(x)"}, {"x": 1, "y": 0}),
        model_of({"x": "-x", "y": "x"}, {"x": -1, "y": 0}),
        model_of({"x": "-30*x"}, {"x": 1}),
    ],
)
def test_signed_quantities_and_decay_draw_no_warning(model):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solve(model, [Fraction(10)], 16)
    assert not caught


def test_names_that_other_tools_reserve(write_paper, run):
    path = write_paper("""
        model:
          equations: {E: -gamma*E, I: gamma*E - lambda*I/N, NO: -beta*NO}
          parameters: {gamma: 0.5, lambda: 2.0e2, N: 1.0e3, beta: 1e-4}
          initial: {E: 3, I: 0, NO: 1}
    """)
    _, e, _, no = run("solve", path, "--times", 1).stdout.splitlines()[1].split(",")
    assert [float(e), float(no)] == pytest.approx([3 * math.exp(-0.5), math.exp(-1e-4)], rel=1e-15)
