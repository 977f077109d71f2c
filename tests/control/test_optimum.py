import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar
from support import model_of

from epirepro.control.optimum import optimise
from epirepro.control.problem import ControlProblem
from epirepro.errors import SolveError
from epirepro.model.expression import Name
from epirepro.model.parser import parse

SIR = {"S": "-0.5*S*I - u*S", "I": "0.5*S*I - 0.1*I"}, {"S": 0.95, "I": 0.05}


def problem(model, bounds, cost, until, final="0", maximises=False, parameters=(), switches=()):
    limits = tuple(None if bound is None else parse(str(bound)) for bound in bounds)
    model = model_of(*model, dict(parameters, u=0), switches=switches)
    return ControlProblem(
        model, {"u": limits}, parse(cost), Fraction(until), parse(final), maximises
    )


def at(optimum, name, times):
    return np.interp(times, optimum.times, optimum.along(Name(name)))


def test_the_regulator_has_its_closed_form():
    found = optimise(problem(({"x": "u"}, {"x": 1}), (None, None), "(x^2 + u^2)/2", 1))
    assert found.cost == pytest.approx(math.tanh(1) / 2, abs=1e-11)
    exact = np.sinh(1 - found.times) / math.cosh(1)
    assert found.along(Name("u")) == pytest.approx(-exact, abs=1e-9)
    assert found.costates[0] == pytest.approx(exact, abs=1e-9)
    assert found.sweep_agrees


@pytest.mark.parametrize("size", [1, 10**9])
def test_vaccination_has_the_independent_values_at_any_scale(size):
    equations = {"S": f"-0.5*S*I/{size} - u*S", "I": f"0.5*S*I/{size} - 0.1*I"}
    model = equations, {"S": f"0.95*{size}", "I": f"0.05*{size}"}
    found = optimise(problem(model, (0, 0.3), f"I + 5*{size}*u^2", 40))
    assert found.cost / size == pytest.approx(3.8542516, abs=5e-8)
    assert at(found, "u", [0, 5, 10]) == pytest.approx([0.3, 0.127928, 0.057686], abs=5e-7)
    assert found.sweep_agrees and max(found.residuals.values()) < 1e-6


def test_a_linear_cost_switches_when_a_search_over_the_time_says():
    def cost(switch):
        def rates(_, y, u):
            return -0.5 * y[0] * y[1] - u * y[0], (0.5 * y[0] - 0.1) * y[1], y[1] + u / 2

        y = 0.95, 0.05, 0
        for span, u in (((0, switch), 0.3), ((switch, 40), 0)):
            y = solve_ivp(rates, span, y, "DOP853", args=(u,), rtol=1e-11, atol=1e-13).y[:, -1]
        return y[2]

    best = minimize_scalar(cost, bounds=(1, 20))
    found = optimise(problem(SIR, (0, 0.3), "I + u/2", 40))
    assert found.cost == pytest.approx(best.fun, rel=1e-6)
    assert [arc["kind"] for arc in found.arcs["u"]] == ["high", "low"]
    assert found.arcs["u"][0]["end"] == pytest.approx(best.x, abs=0.02)


def test_a_harvest_is_greatest_along_its_singular_arc():
    # At u = 1, 1/x grows as t. So x reaches 1/2 at t = 8/9, and the last two units of time are best
    # spent at u = 1 again.
    model = {"x": "x*(1 - x) - u*x"}, {"x": 0.9}
    found = optimise(problem(model, (0, 1), "u*x", 10, maximises=True))
    assert found.cost == pytest.approx(math.log(1.8) + (8 - 8 / 9) / 4 + math.log(2), rel=1e-6)
    assert [arc["kind"] for arc in found.arcs["u"]] == ["high", "singular", "high"]
    assert at(found, "u", [3, 5]) == pytest.approx(0.5, abs=1e-3)


def test_a_final_cost_and_a_cost_that_is_not_quadratic():
    # The costate is -1 throughout, so u^3 = 1.
    found = optimise(problem(({"x": "u"}, {"x": 0}), (0, None), "u^4/4", 2, final="-x"))
    assert found.cost == pytest.approx(-1.5)
    assert found.along(Name("u")) == pytest.approx(1)


def test_a_stiff_model_is_solved_though_the_sweep_overflows():
    # y follows u within 1e-6, which leaves the regulator.
    model = {"x": "y", "y": "1e6*(u - y)"}, {"x": 1, "y": 0}
    found = optimise(problem(model, (None, None), "(x^2 + u^2)/2", 1))
    assert found.cost == pytest.approx(math.tanh(1) / 2, rel=1e-5)
    assert "overflows" in found.sweep and not found.sweep_agrees


def test_a_switch_at_a_set_time_is_a_step_in_a_parameter():
    # u = b, and the cost is minus half the integral of b^2.
    model, switches = ({"x": "b*u"}, {"x": 0}), [("t > 1/3", {"b": "2*b"})]
    found = optimise(
        problem(model, (0, 5), "u^2/2", 1, "-x", parameters={"b": 1}, switches=switches)
    )
    assert found.cost == pytest.approx(-(1 / 3 + 4 * 2 / 3) / 2, rel=1e-5)


def test_the_better_of_two_local_optima_is_given():
    # The control is constant, and the cost is then a double well in it.
    def cost(u):
        return (u**2 - 1) ** 2 + u / 4 + u**2 / 100

    wells = [minimize_scalar(cost, bounds=b).fun for b in ((-2, 0), (0, 2))]
    found = optimise(problem(({"x": "u"}, {"x": 0}), (-2, 2), "u^2/100", 1, "(x^2 - 1)^2 + x/4"))
    assert [found.cost, *found.other_costs] == pytest.approx(wells, abs=1e-6)


@pytest.mark.parametrize(
    ("stated", "reason"),
    [
        (
            problem(SIR, (0, 1), "I + u^2", 9, switches=[("I > 0.1", {"S": 0})]),
            "switch at `I > 0.1`",
        ),
        (problem(SIR, (0, 1), "max(I, 0.1) + u^2", 9), "`max` of a state"),
        (problem(SIR, (0, None), "I + u", 9), "linear in u"),
        (problem(({"x": "x^2 + u"}, {"x": 1}), (0, 1), "x + u^2", 9), "did not converge"),
        (problem(({"x": "u"}, {"x": 1}), (None, None), "x - u^2", 1), "did not converge"),
    ],
)
def test_what_cannot_be_solved_is_declined_quietly(stated, reason, capfd):
    with pytest.raises(SolveError, match=reason):
        optimise(stated)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("bounds", [(None, None), (None, 0), (0, None)])
def test_a_maximum_is_not_taken_for_a_minimum(bounds):
    with pytest.raises(SolveError, match="did not converge"):
        optimise(problem(({"x": "u"}, {"x": 1}), bounds, "-u^2", 1))
