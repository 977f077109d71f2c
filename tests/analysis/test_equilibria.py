"""Endemic equilibria, and the bifurcation at R0 = 1."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from support import model_of

from epirepro.algebra.isolation import nonnegative_roots
from epirepro.algebra.triangular import Budget
from epirepro.analysis import analyse
from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.search import approached
from epirepro.analysis.vector_field import VectorField
from epirepro.model.parser import parse
from epirepro.render.analysis import analysis_text

OPEN = "L - b*S*I - mu*S"


def model(equations, values, infected="I", definitions=None):
    initial = {state: {"S": 990, "I": 10}.get(state, 0) for state in equations}
    return model_of(equations, initial, values, definitions, infected=tuple(infected.split()))


def endemic(result, state="I"):
    points = [p for p in result["equilibria"] if p["kind"] == "endemic" and p["feasible"]]
    return {point["stability"]: point["values"][state] for point in points}


def roots(*equations, work=None):
    budget = Budget(work) if work else Budget()
    found = nonnegative_roots([parse(e) for e in equations], "xyz"[: len(equations)], budget)
    return sorted(tuple(point.values()) for point in found.points), found.is_complete


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        # At x = 1 the coefficient of y vanishes.
        (["(x - 1)*y + z - 2", "(x - 1)*y + 2*z - 3 - x", "x*y - 3"], [(1, 3, 2)]),
        (["(x^2 - 1)/(x - 1) - 2"], []),
        (["x^2 + y^2 - 5", "x^2 - y^2 + 3*x^2*y^2 - 9"], [(1, 2), ((14 / 3) ** 0.5, 3**-0.5)]),
        (["x^2 - 2", "y^2 - 3"], [(2**0.5, 3**0.5)]),
        (["x^2 - 2", "y^2 - 4*y + x"], [(2**0.5, 2 + k * (4 - 2**0.5) ** 0.5) for k in (-1, 1)]),
        (["(x - 1)^2 + 10^-40"], []),
        (["(x - 1)^2 - 2*10^-40"], [(1,), (1,)]),
        (["x*(1 - x - y/2)", "y*(1 - y - x/2)"], [(0, 0), (0, 1), (2 / 3, 2 / 3), (1, 0)]),
    ],
)
def test_no_root_is_lost_and_none_is_spurious(equations, expected):
    found, is_complete = roots(*equations)
    assert is_complete
    assert found == [pytest.approx(point, rel=1e-14) for point in expected]


def test_completeness_is_not_claimed_without_proof():
    assert not roots("x + y - 1", "2*x + 2*y - 2")[1]
    assert not roots("exp(x) - 2")[1]
    assert not roots("x^2 + y^2 - 5", "x*y - 2", work=100)[1]
    assert roots("x - log(2)") == ([(pytest.approx(math.log(2)),)], False)


def test_malaria_has_two_endemic_points_below_the_threshold():
    equations = {
        "Sh": "0.03285 + 7.666e-5*Nh + 0.0146*Rh - lh*Sh - fh*Sh",
        "Eh": "lh*Sh - 0.08333*Eh - fh*Eh",
        "Ih": "0.08333*Eh - 0.003704*Ih - fh*Ih - 0.0003454*Ih",
        "Rh": "0.003704*Ih - 0.0146*Rh - fh*Rh",
        "Sv": "0.4*Nv - lv*Sv - fv*Sv",
        "Ev": "lv*Sv - 0.1*Ev - fv*Ev",
        "Iv": "0.1*Ev - fv*Iv",
    }
    definitions = {
        "Nh": "Sh + Eh + Ih + Rh",
        "Nv": "Sv + Ev + Iv",
        "fh": "4.212e-5 + 1e-7*Nh",
        "fv": "0.1429 + 0.0002279*Nv",
        "lh": "0.611*18*0.02*Iv/(0.611*Nv + 18*Nh)",
        "lv": "0.611*18*(0.8333*Ih + 0.008333*Rh)/(0.611*Nv + 18*Nh)",
    }
    found = Equilibria(VectorField(model(equations, {}, "Eh Ih Rh Ev Iv", definitions)), None)
    assert found.is_complete
    assert [rest.at[2] for rest in found] == pytest.approx([89.1436, 31.9777], abs=5e-5)


def test_exogenous_reinfection_has_a_stable_point_below_the_threshold():
    equations = {
        "S": "417 - d*S - b*S*I/N",
        "E": "b*S*I/N + 6.75*T*I/N - (d + 0.005)*E - 4.5*E*I/N",
        "I": "0.005*E - (d + 2)*I + 4.5*E*I/N",
        "T": "-d*T + 2*I - 6.75*T*I/N",
    }
    result = analyse(model(equations, {"d": 0.0167, "b": 7.5}, "E I", {"N": "S + E + I + T"}))
    size = 417 / 0.0167

    def contact_rate(i):
        """The b at which I = i is at rest, from each equation in turn."""
        e = 2.0167 * i / (0.005 + 4.5 * i / size)
        s = size - e - i - 2 * i / (0.0167 + 6.75 * i / size)
        return (417 / s - 0.0167) * size / i

    low, high = (brentq(lambda i: contact_rate(i) - 7.5, *ends) for ends in [(1, 99), (99, 6300)])
    assert endemic(result) == pytest.approx({"stable": high, "unstable": low})
    assert result["equilibria_complete"]
    least = minimize_scalar(contact_rate, bounds=(low, high)).fun
    assert result["bifurcation"]["direction"] == "backward"
    assert [f["R0"] for f in result["bifurcation"]["folds"]] == pytest.approx([least / 8.752478])


@pytest.mark.parametrize("is_rational", [True, False])
def test_each_side_of_a_treatment_capacity_is_searched(is_rational):
    b = "b" if is_rational else "b*exp(1e-12*I)"
    equations = {"S": f"100 - {b}*S*I - 0.1*S", "I": f"{b}*S*I - 0.2*I - r*min(I, C)"}
    result = analyse(model(equations, {"b": 0.001, "r": 1, "C": 10}))
    # Past the capacity, b = (0.2 I + 10) / (I (900 - 2 I)), so I^2 - 350 I + 5000 = 0.
    high, low = np.roots([1, -350, 5000])
    assert endemic(result) == pytest.approx({"stable": high, "unstable": low})
    assert result["equilibria_complete"] == is_rational
    part, turn = result["bifurcation"], -50 + math.sqrt(25000)
    assert part["direction"] == "forward"
    expected = [(0.2 * i + 10) / (i * (900 - 2 * i)) / 0.0012 for i in (10, turn)]
    assert [fold["R0"] for fold in part["folds"]] == pytest.approx(expected)
    assert [branch["stability"] for branch in part["branches"]] == ["stable", "unstable", "stable"]
    text = analysis_text(result)
    assert "Fold at R0 = 1.136364" in text
    assert "Others exist below R0 = 1" in text


def test_a_point_on_the_edge_of_two_pieces_has_no_stability():
    result = analyse(model({"S": "1 - b*S*I - S", "I": "b*S*I - I - min(I, 0.25)"}, {"b": 4}))
    assert endemic(result) == {"unknown": 0.25}


def test_a_jump_qualifies_the_list():
    equations = {"S": OPEN, "I": "b*S*I - 0.11*I - piecewise(I/2, I > 20, 0)"}
    result = analyse(model(equations, {"L": 10, "mu": 0.01, "b": 0.001}))
    assert not endemic(result)
    assert "where a rate jumps" in result["equilibria_note"]
    assert any("broke off" in note for note in result["notes"])


def test_a_tally_need_not_be_at_rest():
    equations = {"S": OPEN, "I": "b*S*I - (0.19 + mu)*I", "R": "0.1*I - mu*R", "D": "0.09*I"}
    result = analyse(model(equations, {"L": 10, "mu": 0.01, "b": 0.001}))
    point = result["equilibria"][1]
    assert point["values"] == pytest.approx({"S": 200, "I": 40, "R": 400, "D": 0})
    assert (point["stability"], point["tallies"]) == ("stable", {"D": pytest.approx(3.6)})
    assert "D' = 3.6" in analysis_text(result)


def test_a_continuum_of_strains_is_not_called_complete():
    equations = {"S": OPEN + " - b*S*J", "I": "b*S*I - 0.1*I", "J": "b*S*J - 0.1*J"}
    result = analyse(model(equations, {"L": 10, "mu": 0.01, "b": 0.001}, "I J"))
    assert not result["equilibria_complete"]
    assert result["bifurcation"] is None


def test_a_long_run_finds_a_stable_point():
    case = model({"S": "10 - S*I^1.5/1000 - S/100", "I": "S*I^1.5/1000 - I/10"}, {})
    expected = brentq(lambda i: (1000 - 10 * i) * math.sqrt(i) - 100, 50, 100)
    assert next(approached(VectorField(case), None))[1] == pytest.approx(expected)


@pytest.mark.parametrize(("c", "direction"), [(0.99, "forward"), (1, "undecided"), (2, "backward")])
def test_the_direction_and_the_fold_of_a_closed_form(c, direction):
    # The branch is b = 1/(1 - I) - c I, which is least at I = 1 - 1/sqrt(c).
    equations = {"S": "I - S*(b + c*I)*I/1000", "I": "S*(b + c*I)*I/1000 - I"}
    part = analyse(model(equations, {"b": 0.5, "c": f"{c}/1000"}))["bifurcation"]
    assert (part["parameter"], part["direction"]) == ("b", direction)
    assert [fold["R0"] for fold in part["folds"]] == pytest.approx([2 * c**0.5 - c] * (c > 1))
    for branch in part["branches"]:
        share = np.array(branch["infected"]) / 1000
        assert (np.array(branch["R0"]) + c * share) * (1 - share) == pytest.approx(1, abs=1e-4)


def test_a_branch_loses_its_stability_at_a_hopf_point():
    # Rosenzweig-MacArthur: S = 1/(b - 1) passes the top of its isocline, 4.5, at b = 11/9.
    equations = {"S": "S*(1 - S/10) - b*S*I/(1 + S)", "I": "b*S*I/(1 + S) - I"}
    stable, unstable = analyse(model(equations, {"b": 2}))["bifurcation"]["branches"]
    assert (stable["stability"], unstable["stability"]) == ("stable", "unstable")
    assert unstable["parameter_values"][0] == pytest.approx(11 / 9)
