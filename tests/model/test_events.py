"""Kinds of switch and branch on which a solver has been wrong, in every solver."""

import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from support import model_of

from epirepro import methods, reference
from epirepro.batch.solver import BatchSolver, Engines
from epirepro.batch.system import BatchModel
from epirepro.errors import EpireproWarning, SolveError
from epirepro.methods.record import MethodSpec

pytestmark = pytest.mark.filterwarnings("ignore:Only [0-9]+ of the")


def solved(model, time):
    solution = reference.solve(model, [Fraction(time)], 16)
    return solution.rows[0], solution.basis


def in_every_solver(model, time):
    times = np.array([0, time], float)
    general = BatchModel(model)
    batch = general.batch({}, 1)
    ensemble = BatchSolver(general.system, batch, times, Engines(1)).solve(batch, times)
    return [
        float(solved(model, time)[0][0].mid),
        reference.trajectory(model, times)[1, 0],
        methods.trajectory(model, MethodSpec("rk4", step=Fraction(1, 200)), times)[1, 0],
        ensemble.values[1, 0, 0],
    ]


def switched(rate, start, *switches, **parameters):
    return model_of({"x": rate}, {"x": start}, parameters, switches=switches)


DOSE = {"x": "x + 1"}
CASES = {
    "a formula follows until it is set": (
        switched("b", 0, ("t >= 1", {"a": 5}), ("t >= 100", {"b": 0}), a=1, b="2*a"),
        *(2, 12),
    ),
    "and not after that": (
        switched("b", 0, ("t >= 1", {"b": 1}), ("t >= 2", {"a": 5}), a=1, b="2*a"),
        *(3, 4),
    ),
    "along a chain of formulas": (
        switched(
            *("d", 0, ("t >= 1", {"a": 5}), ("t >= 2", {"b": 1}), ("t >= 9", {"d": 0})),
            **{"a": 1, "b": "2*a", "c": "b + 1", "d": "10*c"},
        ),
        *(3, 30 + 110 + 20),
    ),
    "a factorial is smooth": (switched("factorial(t)", 0), 3, 5.852362725),
    "scaled time": (switched("-x/100", 1, ("2*t > 4", {"x": "x + 10"})), 2, math.exp(-0.02) + 10),
    "touching": (
        switched("-x", 0, ("cos(2*pi*t) >= 1", DOSE)),
        *(2.5, sum(math.exp(k - 2.5) for k in range(3))),
    ),
    "a touch is no crossing": (switched("0", 0, ("cos(2*pi*t) > 1", DOSE)), 2.5, 0),
    "a touch from within": (switched("0", 0, ("sin(t) < 1", DOSE)), 9, 3),
    "at one irrational time": (
        switched("1", 0, ("t^2 > 2", DOSE), ("t > sqrt(2)", {"x": "2*x"})),
        *(3, 5 + math.sqrt(2)),
    ),
    "and in the other order": (
        switched("1", 0, ("t > sqrt(2)", {"x": "2*x"}), ("t^2 > 2", DOSE)),
        *(3, 4 + math.sqrt(2)),
    ),
    "strict or not, in the order listed": (
        switched("0", 1, ("t > 1", DOSE), ("t >= 1", {"x": "3*x"})),
        *(2, 6),
    ),
    "and so on a state": (
        switched("1", 0, ("x > 1", {"k": "k + 1"}), ("x >= 1", {"x": "3*k"}), k=1),
        *(2, 7),
    ),
    "a number as a condition": (switched("piecewise(1, floor(t), 0)", 0), 3, 2),
    "from a threshold": (switched("1 + max(0, x)", 0), 1, math.e - 1),
}


@pytest.mark.parametrize(("model", "time", "expected"), CASES.values(), ids=CASES)
def test_every_solver_agrees(model, time, expected):
    assert in_every_solver(model, time) == pytest.approx([expected] * 4, rel=1e-7, abs=1e-12)


def test_a_formula_that_follows_is_proved_and_shown_as_a_column(run, write_paper):
    paper = write_paper("""
        model:
          equations: {x: b}
          initial: {x: 0}
          parameters: {a: 1, b: 2*a}
          switches: [{when: t >= 1, set: {a: 5}}, {when: t >= 100, set: {b: 0}}]
    """)
    result = run("solve", paper, "--times", "2", "--columns", "x,b", "--bounds")
    assert result.stdout.splitlines()[1] == "2,12,10,0,0,proved"


@pytest.mark.parametrize(
    "condition", ["{}", "{} != 0", "not not {}", "{} and 1", "0 or {}", "ceil({})", "{} > 0"]
)
def test_a_column_that_hangs_on_rounding_is_not_proved(run, write_paper, condition):
    paper = write_paper(f"""
        model:
          equations: {{x: -x}}
          initial: {{x: 1}}
          definitions: {{D: "piecewise(1, {condition.format("(x - exp(-t) + 1e-50)")}, 0)"}}
    """)
    result = run("solve", paper, "--times", "1", "--columns", "D", "--bounds")
    _, value, bound, basis = result.stdout.splitlines()[1].split(",")
    assert basis == "estimated"
    assert abs(float(value) - 1) <= float(bound)


@pytest.mark.parametrize(
    "rate",
    [
        *("piecewise(1, x > 0, 0)", "piecewise(1, x >= 0, -1)", "ceil(x)", "max(0, x) > 0"),
        *("sqrt(max(0, x))", "max(0, sqrt(abs(x)))"),
    ],
)
def test_a_solution_that_is_not_unique_is_not_proved(rate):
    assert solved(switched(rate, 0), "0.5")[1] == "estimated"


@pytest.mark.parametrize(
    "rate", ["0*sqrt(0 - 1)*x + 1", "0*(x + log(0 - 1))", "sqrt(x - 1)^0", "0*x/(1 - 1)"]
)
def test_a_factor_of_zero_hides_no_undefined_value(rate):
    with pytest.raises(SolveError, match="equation of `x` is undefined"):
        solved(switched(rate, 0), 1)


@pytest.mark.parametrize("clip", ["max({}, 0)", "max(0, {})", "abs({})", "-min(0, -{})"])
def test_a_branch_that_starts_on_its_threshold_and_leaves_it_is_proved(clip):
    """E starts from zero to the first order, and I to the second."""
    flows = f"{clip.format('E')}/5", f"{clip.format('I')}/10"
    model = model_of(
        {"S": "-S/2", "E": f"S/2 - ({flows[0]})", "I": f"{flows[0]} - ({flows[1]})"},
        {"S": 1000, "E": 0, "I": 0},
    )
    row, basis = solved(model, 50)
    assert basis == "proved"
    with mpmath.workdps(40):
        rates = mpmath.matrix([[-5, 0, 0], [5, -2, 0], [0, 2, -1]]) / 10
        for value, true in zip(row, mpmath.expm(50 * rates)[:, 0] * 1000, strict=True):
            assert value.low <= Fraction(str(true)) <= value.high


@pytest.mark.parametrize(
    ("equations", "switches", "reason"),
    [
        ({"x": "0", "s": "cos(t)"}, [("s >= 1", DOSE)], "just touches"),
        ({"x": "0", "s": "1.1"}, [("s >= 2.2", DOSE), ("t >= 2", {"x": "2*x"})], "too close"),
        ({"x": "1", "s": "3"}, [("s >= 6", DOSE), ("x >= 2", {"x": "2*x"})], "too close"),
    ],
)
def test_no_digit_is_claimed_after_a_switch_that_hangs_on_rounding(equations, switches, reason):
    model = model_of(equations, {"x": 0, "s": 0}, switches=switches)
    with pytest.warns(EpireproWarning, match=reason):
        before, after = reference.solve(model, [Fraction(1), Fraction(3)]).column("x")
    assert before.radius < 1e-9 < 1e9 < after.radius


def test_switches_that_commute_or_share_a_threshold_keep_their_digits():
    model = model_of(
        {"x": "a + b + c", "u": 1, "v": 1},
        {"x": 0, "u": 0, "v": 0},
        {"a": 0, "b": 0, "c": 0},
        switches=[
            *(("u > 1", {"a": 1}), ("v > 1", {"b": 2})),
            *(("u >= 2", {"c": 4}), ("2 > u", {"c": 0})),
        ],
    )
    (x, *_), _ = solved(model, 3)
    assert x.low <= 10 <= x.high
    assert x.radius < 1e-9
