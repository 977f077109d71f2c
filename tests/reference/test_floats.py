"""The fall-back, the cross-check and trajectories."""

import json
import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from support import CASES, PAPER_IDS, bundled, model_of, needs_cases

from epirepro.errors import EpireproWarning, SolveError
from epirepro.model.enclosure import Enclosure
from epirepro.model.timeline import Unprovable
from epirepro.reference import cross_check, solve, trajectory
from epirepro.reference.validated.budget import Budget


def test_a_very_stiff_model_falls_back_and_says_so():
    model = model_of({"S": "-0.5*S*I", "I": "0.5*S*I - 0.1*I"}, {"S": "1e7", "I": 1})
    with pytest.warns(EpireproWarning, match=r"Only \d+ of the 16 digits .* too stiff"):
        solution = solve(model, [Fraction(200), Fraction(0)], 16)
    (s, i), start = solution.rows
    # Infection is over in microseconds: the mean time to it is ln(N)/(N/2).
    people = 10**7 + 1
    true = people * math.exp(-0.1 * (200 - 2 * math.log(people) / people))
    assert solution.basis == "estimated"
    assert abs(i.mid - Fraction(true)) <= i.radius < 1e-9
    assert s.mid == 0
    assert start == (Enclosure(Fraction(10**7)), Enclosure(Fraction(1)))


def test_the_budget_foresees_that_it_will_not_suffice():
    budget = Budget(horizon=1)
    with pytest.raises(Unprovable):
        for k in range(10**6):
            budget.spend(1000, k * 1e-9, 1e-9)
    assert budget.spent < budget.total / 100


@needs_cases
@pytest.mark.filterwarnings("ignore::epirepro.errors.EpireproWarning")
@pytest.mark.parametrize(
    ("name", "digits", "published_error"),
    [("ROBER", 7, 1e-9), ("HIRES", 9, 1e-13), ("VDPOL", 8, 1e-13)],
)
def test_published_end_values_of_stiff_problems(name, digits, published_error):
    model, end, published = published_case(name)
    solution = solve(model, [end], digits)
    for value, true in zip(solution.rows[0], published, strict=True):
        assert abs(value.mid - true) <= value.radius + published_error * abs(true)
        assert value.radius <= abs(true) / 10**digits


@needs_cases
def test_the_arenstorf_orbit_closes():
    model, period, start = published_case("ARENSTORF")
    solution = solve(model, [period], 1)
    assert solution.basis == "proved"
    for value, true in zip(solution.rows[0], start, strict=True):
        # The start and the period have 30 digits, and the orbit magnifies their rounding.
        assert abs(value.mid - true) + value.radius < 1e-24
    cross_check(model, solution)


def published_case(name):
    case = next(c for c in json.loads((CASES / "ivp.json").read_text()) if c["id"] == name)
    model = model_of(case["equations"], case["initial"], case["parameters"])
    return model, Fraction(case["t_end"]), [Fraction(v) for v in case["reference"].values()]


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_trajectories_and_the_cross_check_agree_with_the_proof(paper_id):
    model, times = bundled(paper_id).model, [Fraction(k, 4) for k in (40, 0, 1, 7, 7, 100)]
    solution = solve(model, times, 12)
    proved = np.array([[value.mid for value in row] for row in solution.rows], dtype=float)
    np.testing.assert_allclose(trajectory(model, np.array(times, dtype=float)), proved, rtol=1e-9)
    cross_check(model, solution)


def test_the_cross_check_catches_a_wrong_value():
    model = model_of({"x": "-x", "y": "-y/2"}, {"x": 1, "y": "1e-9"})
    solution = solve(model, [Fraction(3)])
    ((x, y),) = solution.rows
    wrong = replace(solution, rows=((x, replace(y, mid=y.mid * Fraction("1.000001"))),))
    with pytest.raises(SolveError, match=r"`y` = .* at t = 3, but independent solvers"):
        cross_check(model, wrong)


def test_trajectories_follow_small_compartments():
    times = np.linspace(0, 50, 400)
    values = trajectory(model_of({"S": "1", "I": "-I"}, {"S": "1e7", "I": "1e-20"}), times)
    np.testing.assert_allclose(values[:, 1], 1e-20 * np.exp(-times), rtol=1e-8)


def test_a_state_that_is_only_rounding_noise_does_not_stall_a_trajectory():
    model = model_of({"x": "sin(t)^2 + cos(t)^2 - 1", "y": "-y"}, {"x": 0, "y": 1})
    assert trajectory(model, np.array([10.0]))[0] == pytest.approx([0, math.exp(-10)], abs=1e-13)


def test_a_stiff_model_starts_again_after_a_switch():
    model = model_of(
        {"x": "-1e9*(x - y)", "y": "piecewise(0, t < 1000, -y/1000)"}, {"x": 0, "y": 1}
    )
    assert trajectory(model, np.array([2000.0]))[0] == pytest.approx([1 / math.e] * 2, rel=1e-9)
