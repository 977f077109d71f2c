"""R0: the split into new infections, the disease-free point, and the cross-check."""

import random
from dataclasses import replace

import numpy as np
import pytest
from support import model_of

from epirepro.analysis import analyse, r0
from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.split import new_infections
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import SolveError
from epirepro.render.analysis import analysis_text

OPEN = "L - b*S*I - mu*S"
VALUES = {"L": 10, "mu": 0.01, "b": 0.001, "g": 0.1, "p": 0.3}


def model(equations, values=VALUES, infected="I", **initial):
    start = {state: (initial or {"S": 990, "I": 10}).get(state, 0) for state in equations}
    return model_of(equations, start, values, infected=tuple(infected.split()))


def doubt(case):
    return Reproduction(VectorField(case)).doubt


def test_crowding_is_not_merged_with_incidence():
    equations = {
        "S": "r*(S + (1 - p)*I)*(1 - (S + I)/K) - b*S*I - d*S",
        "I": "p*r*I*(1 - (S + I)/K) + b*S*I - (d + a)*I",
    }
    splits = []
    for b, p in [(0.002, 0.6), (0.01, 0.5), (0.006, 0.6), (0, 0.6), (0.01, 0)]:
        case = model(equations, {"r": 1, "K": 100, "b": b, "d": 0.2, "a": 0.3, "p": p})
        assert r0(case) == pytest.approx((p * 0.2 + b * 80) / 0.5)
        splits.append(new_infections(VectorField(case)))
    assert all(split == splits[0] for split in splits)


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        ({"I": "I*(b*S - g - mu)"}, 1 / 0.11),
        ({"I": "-g*I*(1 - b*S/g) - mu*I"}, 1 / 0.11),
        ({"I": "b*S*I - p*b*S*I - g*I", "A": "p*b*S*I - g*A"}, 0.7 / 0.1),
        ({"I": "(b*S - p*(S + I)/1000)*I - g*I"}, 1 / 0.4),
        ({"I": "b*S*I - g*I", "A": "p*g*I - mu*A", "R": "(1 - p)*g*I - mu*R"}, 1 / 0.1),
        ({"I": "b*S*I - g*I + p*g*I", "R": "(1 - p)*g*I - mu*R"}, 1 / 0.07),
        ({"S": "mu*S + (1 - p)*mu*I - b*S*I - mu*S", "I": "p*mu*I + b*S*I - mu*I"}, 1.003 / 0.01),
        ({"I": "((1 - p + p*g)*b*I/2)*S - g*I"}, 0.365 / 0.1),
        ({"I": "b*(1000 - L - I)*I - g*I"}, 0.99 / 0.1),
        ({"I": "b*S*I^1.1 - g*I"}, 0),
    ],
    ids=[
        "factored",
        "scaled",
        "share",
        "deaths",
        "chronic",
        "failure",
        "births",
        "force",
        "heads",
        "power",
    ],
)
def test_terms_count_as_they_are_written(equations, expected):
    case = model({"S": OPEN} | equations, infected="I A" if "A" in equations else "I")
    assert r0(case) == pytest.approx(expected, rel=1e-12, abs=0)


def test_an_incidence_with_no_slope_at_zero_has_no_r0():
    with pytest.raises(SolveError, match="no derivative"):
        r0(model({"S": "L - b*S*I^0.9 - mu*S", "I": "b*S*I^0.9 - g*I"}))


@pytest.mark.parametrize("births", ["", "L"])
def test_a_parameter_at_zero_takes_its_terms_away(births):
    start, values = {"S": 600, "I": 100, "R": 300}, {"b": 0.001, "g": 0.8}
    plain = model({"S": "-b*S*I", "I": "b*S*I - g*I", "R": "g*I"}, values, **start)
    equations = {"S": f"{births} - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I", "R": "g*I - mu*R"}
    case = model(equations, values | {"mu": 0, "L": 0}, **start)
    assert r0(case) == pytest.approx(1.25)
    found, expected = analyse(case), analyse(plain)
    for key in ("R0", "R0_formula", "equilibria", "conserved", "next_generation"):
        assert found[key] == expected[key]
    # No formula holds for every mu, so the audit must be given none to judge a paper by.
    assert disease_free(VectorField(case)).formulas is None


def test_a_control_at_zero_stays_in_the_formula():
    result = analyse(model({"S": OPEN, "I": "b*S*I - g*I - u*I"}, VALUES | {"u": 0}))
    assert result["parameters"][-1]["threshold"] == pytest.approx(0.9)


GROUPS = {
    "S1": "-S1*(0.001*I1 + 0.0001*I2)",
    "S2": "-S2*(0.0001*I1 + 0.0002*I2)",
    "I1": "S1*(0.001*I1 + 0.0001*I2) - g*I1",
    "I2": "S2*(0.0001*I1 + 0.0002*I2) - g*I2",
    "R": "g*(I1 + I2)",
}


@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(("recovered", "first", "second"), [(0, 300, 700), (100, 330, 770)])
def test_groups_keep_their_own_totals(order, recovered, first, second):
    equations = dict(order(GROUPS.items()))
    case = model(equations, infected="I1 I2", S1=300, S2=600, I2=100, R=recovered)
    offspring = np.array([[0.01 * first, 0.001 * first], [0.001 * second, 0.002 * second]])
    assert r0(case) == pytest.approx(max(np.linalg.eigvals(offspring)))


def test_a_group_keeps_its_total_while_it_is_vaccinated():
    equations = GROUPS | {"S2": GROUPS["S2"] + " - p*S2 + p*V", "V": "p*S2 - p*V"}
    case = model(equations, infected="I1 I2", S1=300, S2=600, I2=100)
    assert disease_free(VectorField(case)).at[:6] == pytest.approx([300, 350, 0, 0, 0, 350])


RELAPSE = {"S": "mu - b*S*I - mu*S", "I": "b*S*I - (g + mu)*I + de*R", "R": "g*I - (mu + de)*R"}


@pytest.mark.parametrize(("b", "is_contradicted"), [(0.3, True), (3, False), (0.03, False)])
def test_relapse_puts_r0_in_doubt_on_either_side_of_1(b, is_contradicted):
    values = {"mu": 0.02, "b": b, "g": 1, "de": 0.2}
    result = analyse(model(RELAPSE, values))
    right = b / (1.02 - 0.2 / 0.22)
    assert (
        f"R probably belongs under `infected`, which gives R0 = {right:.4g}" in result["notes"][0]
    )
    assert ("is unstable" in result["R0_doubt"]) == is_contradicted
    assert "in doubt" in analysis_text(result).split("\n\n")[0]
    assert result["bifurcation"] is None
    assert r0(model(RELAPSE, values, "I R")) == pytest.approx(right)
    assert not doubt(model(RELAPSE, values, "I R"))


def test_a_point_that_is_unstable_without_infection_is_named():
    assert "S moves away" in doubt(model({"S": "p*S - b*S*I", "I": "b*S*I - g*I"}))


def generated(generator):
    """A chain of stages, with F and V from its flows, and not from its equations."""
    count = generator.randint(1, 4)
    stages = [f"I{i}" for i in range(count)]
    values = {"mu": 0.05, "L": 5, "K": 125, "r": 0.25}  # so that S = 100 without infection

    def rate(name, scale=1):
        values[name] = round(scale * 10 ** generator.uniform(-1, 0.5), 6)
        return values[name]

    everyone = f"({' + '.join(['S', *stages, 'R'])})"
    new, moves = np.zeros((count, count)), 0.05 * np.eye(count)
    is_standard, is_logistic = generator.random() < 0.5, generator.random() < 0.5
    contacts = " + ".join(f"b{i}*{stage}" for i, stage in enumerate(stages))
    incidence = f"S*({contacts})/{everyone}" if is_standard else f"S*({contacts})/100"
    new[0] = [rate(f"b{i}", 0.4) for i in range(count)]
    equations = dict.fromkeys(stages, "") | {"S": f"L - {incidence}", "R": ""}
    equations["I0"] = incidence
    if is_logistic:
        births = f"r*(1 - {everyone}/K)"
        equations["S"] = f"{births}*(S + R + (1 - p)*I0) - {incidence}"
        equations["I0"] += f" + p*{births}*I0"
        new[0, 0] += rate("p", 0.3) * 0.05
    for i, stage in enumerate(stages):
        onward = {i + 1, *(j for j in range(count) if j != i and generator.random() < 0.3)}
        for j in onward:
            moves[i, i] += rate(f"k{i}{j}")
            equations[stage] += f" - k{i}{j}*{stage}"
            equations[[*stages, "R"][j]] += f" + k{i}{j}*{stage}"
            if j < count:
                moves[j, i] -= values[f"k{i}{j}"]
    equations = {state: f"{rate} - mu*{state}".lstrip(" +") for state, rate in equations.items()}
    case = model(equations, values, " ".join(stages), S=90, I0=1)
    return case, new, moves


def test_r0_is_the_threshold_of_generated_models():
    generator, sides = random.Random(1), set()
    for _ in range(30):
        case, new, moves = generated(generator)
        reproduction = Reproduction(field := VectorField(case))
        expected = abs(np.linalg.eigvals(new @ np.linalg.inv(moves))).max()
        assert reproduction.value() == pytest.approx(expected, rel=1e-9)
        growth = np.linalg.eigvals(field.jacobian(reproduction.free.at)).real.max()
        assert (growth > 0) == (expected > 1)
        assert not reproduction.doubt
        sides.add(expected > 1)
    assert sides == {True, False}


def test_a_stage_left_out_of_generated_models_is_named():
    generator = random.Random(2)
    cases = [case for case, _, _ in (generated(generator) for _ in range(12)) if case.infected[1:]]
    for case in cases:
        partial = replace(case, infected=case.infected[:-1])
        assert f"{case.infected[-1]} probably belongs" in doubt(partial)
