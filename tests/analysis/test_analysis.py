import json
import math
import re

import numpy as np
import pytest
from latex2mathml.converter import convert
from support import PAPER_IDS, ROOT, bundled, model_of, parsed

from epirepro.analysis import analyse, growth_rate, r0
from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.parser import parse

VALUES = {"beta": 0.5, "gamma": 0.1, "mu": 0.02, "L": 20, "a": 0.01, "p": 0.3, "K": 1000, "r": 0.3}
SIR = {"S": "-beta*S*I/N", "I": "beta*S*I/N - gamma*I", "R": "gamma*I"}
OPEN = {"S": "L - beta*S*I/K - mu*S", "I": "beta*S*I/K - (gamma + mu)*I"}
TOTAL = {"N": "S + I + R"}


def model(equations, definitions=None, infected=("I",), **rest):
    used = re.findall(r"\w+", " ".join(equations.values()))
    initial = {state: {"S": 990, "I": 10}.get(state, 0) for state in equations}
    parameters = {name: value for name, value in VALUES.items() if name in used}
    return model_of(equations, initial, parameters, definitions, infected=infected, **rest)


def by_parameter(result, column):
    return {row["parameter"]: row[column] for row in result["parameters"]}


def value_of(text, result, values):
    letters = {
        a["name"]: evaluate(parse(a["text"]), values, FLOAT) for a in result["abbreviations"]
    }
    return evaluate(parse(text), values | letters, FLOAT)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (model(SIR, TOTAL), 0.5 / 0.1),
        (model(OPEN), 0.5 / 0.12),
        (model({"I": "beta*(K - I)*I/K - gamma*I"}), 0.5 / 0.1),
        (model({"S": "-a*S*I", "I": "a*S*I - gamma*I"}), 0.01 * 990 / 0.1),
        (model(OPEN | {"S": "r*S*(1 - S/K) - beta*S*I/K"}), 0.5 / 0.12),
        (model(OPEN | {"S": "r*S*exp(-S/K) - mu*S - beta*S*I/K"}), math.log(15) * 0.5 / 0.12),
        (model(OPEN | {"D": "mu*(S + I)"}), 0.5 / 0.12),
        (model(OPEN | {"I": "beta*S*I/(K + I) - mu*I - min(gamma*I, 5)"}), 0.5 / 0.12),
        (model({"S": OPEN["S"] + " - p*mu*I", "I": OPEN["I"] + " + p*mu*I"}), 0.506 / 0.12),
        (model({"E": "beta*I - r*E", "I": "r*E - gamma*I"}, infected=("E", "I")), 0.5 / 0.1),
    ],
    ids=[
        "closed",
        "open",
        "SIS",
        "no-total",
        "logistic",
        "Ricker",
        "tally",
        "saturating",
        "vertical",
        "linear",
    ],
)
def test_textbook_r0_as_a_number_and_in_symbols(case, expected):
    result = analyse(case)
    assert r0(case) == pytest.approx(expected, rel=1e-11)
    at = VALUES | result["equilibria"][0]["values"]
    assert value_of(result["R0_formula"]["text"], result, at) == pytest.approx(expected, rel=1e-10)


def test_open_sir_in_full():
    result = analyse(model(OPEN))
    free, endemic = result["equilibria"]
    assert (free["stability"], endemic["stability"]) == ("unstable", "stable")
    assert free["eigenvalues"] == [[0.38, 0], [-0.02, 0]]
    assert endemic["values"] == pytest.approx({"S": 240, "I": 20 / 0.12 - 40})
    for entry in endemic["formulas"]:
        value = value_of(entry["text"], result, VALUES | endemic["values"])
        assert value == pytest.approx(endemic["values"][entry["name"]])
    assert by_parameter(result, "elasticity") == pytest.approx(
        {"beta": 1, "L": 1, "K": -1, "gamma": -5 / 6, "mu": -7 / 6}
    )
    assert by_parameter(result, "elasticity_formula")["gamma"]["text"] == "-gamma/(gamma + mu)"
    assert by_parameter(result, "threshold")["gamma"] == pytest.approx(0.48, rel=1e-10)
    assert result["positivity"]["holds"]
    assert result["bounds"][0]["limit"]["text"] == "L/mu"


def test_below_the_threshold_the_endemic_point_is_infeasible():
    free, endemic = analyse(model(OPEN).with_values(parsed({"beta": 0.1})))["equilibria"]
    assert free["stability"] == "stable"
    assert not endemic["feasible"]


def test_a_backward_bifurcation_has_two_endemic_points():
    # I' = 0 is (1 - I)(0.5 + 4 I) = 1, or 4 I^2 - 3.5 I + 0.5 = 0.
    case = model_of(
        {"I": "(1 - I)*(b + c*I)*I - I"}, {"I": 0.1}, {"b": 0.5, "c": 4}, infected=("I",)
    )
    found = {point["stability"]: point["values"]["I"] for point in analyse(case)["equilibria"][1:]}
    root = math.sqrt(3.5**2 - 8)
    assert found == pytest.approx({"unstable": (3.5 - root) / 8, "stable": (3.5 + root) / 8})


def test_a_given_split_overrides_the_inferred_one():
    case = model(
        OPEN | {"I": OPEN["I"] + " + a*I"}, new_infections=parsed({"I": "beta*S*I/K + a*I"})
    )
    assert r0(case) == pytest.approx(0.51 / 0.12)
    assert analyse(case)["next_generation"]["split"] == "given"


def test_elasticities_follow_derived_parameters_and_a_point_without_closed_form():
    equations = {"S": "r*S*exp(-S/K) - mu*S - b*S*I", "I": "b*S*I - gamma*I"}
    values = {"r": 0.3, "K": 1000, "mu": 0.02, "gamma": 0.1, "c": 0.01, "b": "c^2"}
    result = analyse(model_of(equations, {"S": 9, "I": 1}, values, infected=("I",)))
    share = 1 / math.log(15)  # R0 = c^2 K log(r / mu) / gamma
    expected = {"r": share, "mu": -share, "K": 1, "gamma": -1, "c": 2}
    assert by_parameter(result, "elasticity") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (model(OPEN, infected=()), "no infected states"),
        (model(OPEN | {"S": "L*(1 + cos(t)) - mu*S"}), "depend on t"),
        (model(OPEN | {"I": OPEN["I"] + " + a"}), "no equilibrium"),
        (model(OPEN | {"I": "beta*S*sqrt(I) - I"}), "no derivative"),
        (model({"S": "-a*S*I", "I": "a*S*I"}), "infinite"),
    ],
)
def test_without_an_r0_the_reason_is_given(case, reason):
    with pytest.raises(SolveError, match=reason):
        r0(case)
    result = analyse(case)
    assert result["R0"] is None
    assert any(reason in note for note in result["notes"])
    json.dumps(result, allow_nan=False)


def test_positivity_is_proved_refuted_or_left_open():
    equations = {"S": "(1 + p*cos(t))*I - S", "I": "-a", "R": "(S - 1)^2 + 2*S - 1 + exp(S) - S"}
    assert analyse(model(equations))["positivity"] == {
        "holds": False,
        "fails": ["I"],
        "unknown": ["R"],
    }


def test_predator_and_prey_keep_their_logarithmic_invariant():
    result = analyse(model({"S": "r*S - a*S*I", "I": "a*S*I - gamma*I"}, infected=()))
    (invariant,) = result["conserved"]

    def ratio(s, i):
        known = 0.1 * math.log(s) + 0.3 * math.log(i) - 0.01 * (s + i)
        return value_of(invariant["text"], result, VALUES | {"S": s, "I": i}) / known

    assert ratio(3, 5) == pytest.approx(ratio(70, 2))
    assert {point["stability"] for point in result["equilibria"]} == {"marginal", "unstable"}


def test_a_switch_is_noted_and_carries_influence():
    case = model(SIR, {"N": "1000"}, switches=[("R > 5", {"beta": "beta/2"})])
    result = analyse(case)
    assert result["R0"] == 5
    assert result["influence"]["R"] == ["S", "I"]
    assert any("switches" in note for note in result["notes"])


def test_a_hundred_states_fall_back_to_numbers():
    stages = [f"I{i}" for i in range(99)]
    equations = {"S": "L - a*S*I98 - mu*S", "I0": "a*S*I98 - (r + mu)*I0"}
    equations |= {stages[i]: f"r*{stages[i - 1]} - (r + mu)*{stages[i]}" for i in range(1, 99)}
    case = model(equations, infected=tuple(stages)).with_values(parsed({"r": 2}))
    result = analyse(case)
    expected = 10 / 2.02 * (2 / 2.02) ** 98
    assert result["R0"] == pytest.approx(expected, rel=1e-9)
    assert result["R0_formula"] is None
    assert any("given as numbers" in note for note in result["notes"])
    assert result["equilibria"][1]["values"]["S"] == pytest.approx(1000 / expected)


def test_sterile_males():
    result = analyse(bundled("zika_sterile").model)
    assert result["R0"] == pytest.approx(26.89765, abs=5e-6)
    assert by_parameter(result, "threshold")["Z_SIT"] == pytest.approx(217_125, abs=0.5)
    assert by_parameter(result, "elasticity")["Z_SIT"] == pytest.approx(-75 / 150.0556)
    assert [bound["limit"]["text"] for bound in result["bounds"]] == [
        "Lambda_h/tau_1",
        "Lambda_zv/mu",
    ]
    part = result["next_generation"]
    assert np.array(part["V"]["values"]) @ part["V_inverse"]["values"] == pytest.approx(
        np.eye(6), abs=1e-10
    )


def test_dengue_mosquitoes_infect_no_one():
    result = analyse(bundled("dengue_cpem").model)
    assert result["R0"] == pytest.approx(1.097569, abs=5e-7)
    assert result["influence"]["M"] == ["E_M", "I_M"]
    assert result["influence"]["I_M"] == []
    # Infected humans do not die in this model, so only a weighted sum shows the bound.
    assert result["bounds"][0]["total"]["text"] == "2*S + 2*E + 2*I + R"
    assert result["bounds"][0]["bound"] == 31


def test_closed_sir_says_which_point_it_uses():
    case = bundled("zika_sir").model
    result = analyse(case)
    assert result["R0"] == pytest.approx(0.9999 * 0.011 / 1.22e-7)
    assert growth_rate(case) == pytest.approx(0.9999 * 0.011 - 1.22e-7)
    assert any("continuum" in note and "S = 0.9999" in note for note in result["notes"])
    assert [quantity["text"] for quantity in result["conserved"]] == ["S + I + R", "log(S) + r*R/a"]


def latex_in(data):
    if isinstance(data, dict):
        yield from filter(None, [data.get("latex")])
    for part in data.values() if isinstance(data, dict) else data if isinstance(data, list) else ():
        yield from latex_in(part)


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_the_command_gives_json_whose_latex_converts(run, paper_id):
    done = run("analyse", ROOT / "config" / "papers" / f"{paper_id}.yaml", "--format", "json")
    result = json.loads(done.stdout)
    assert result["R0"] == pytest.approx(r0(bundled(paper_id).model))
    assert (result["R0"] > 1) == (result["growth_rate"] > 0)
    assert all("\\" not in convert(latex) for latex in latex_in(result))


def test_the_command_takes_values_and_prints_text(run):
    done = run("analyse", ROOT / "config" / "papers" / "zika_sterile.yaml", "--set", "Z_SIT=0")
    assert done.exit_code == 0
    assert "R0 = 1397.343" in done.stdout
    assert "V^-1[I_zv, I_zv] = 1/mu" in done.stdout


@pytest.mark.parametrize("paper_id", ["zika_taylor", "zika_groups"])
def test_elasticities_agree_with_central_differences(paper_id):
    case = bundled(paper_id).model
    for name, elasticity in by_parameter(analyse(case), "elasticity").items():
        up, down = (r0(case.with_values(parsed({name: f"{name}*{k}"}))) for k in (1.0001, 0.9999))
        assert elasticity == pytest.approx(math.log(up / down) / 2e-4, abs=1e-6)


@pytest.mark.parametrize("core", ["S + I", "1.5"])
def test_a_tower_of_powers_is_left_as_written(core):
    tower = "(" * 12 + core + " + 1)^6" * 12
    result = analyse(model(OPEN | {"X": f"1/(1 + {tower}) - X"}))
    assert result["influence"]["X"] == []
    assert result["positivity"]["holds"] is not False
