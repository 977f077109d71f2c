"""Printed sensitivity indices. The expected values are derived by hand for an SEIR model."""

import random

import pytest
import yaml

from epirepro.audit.outcome import audit_paper
from epirepro.errors import InputError
from epirepro.loading import load_paper

VALUES = {"Lambda": 20, "beta": 0.0004, "sigma": 0.3, "gamma": 0.1, "mu": 0.02, "idle": 2}
R0 = "beta Lambda sigma/(mu (sigma + mu) (gamma + mu))"


def seir(p):
    """R0 and its indices, and those of I* = mu (R0 - 1)/beta."""
    a, b = p["sigma"] + p["mu"], p["gamma"] + p["mu"]
    r0 = p["beta"] * p["Lambda"] * p["sigma"] / (p["mu"] * a * b)
    of_r0 = {"Lambda": 1, "beta": 1, "sigma": p["mu"] / a, "gamma": -p["gamma"] / b, "idle": 0}
    of_r0["mu"] = -1 - p["mu"] / a - p["mu"] / b
    own = {"mu": 1, "beta": -1}
    return r0, of_r0, {n: own.get(n, 0) + i * r0 / (r0 - 1) for n, i in of_r0.items()}


VALUE, TRUE, TRUE_OF_I = seir(VALUES)


def printed(indices, times=1, places=4):
    return {name: f"{times * index:.{places}f}" for name, index in indices.items()}


@pytest.fixture
def audited(tmp_path):
    def run(entry, parameters=VALUES, others=None, **sections):
        equations = {
            "S": "Lambda - beta S I - mu S",
            "E": "beta S I - (sigma + mu) E",
            "I": "sigma E - (gamma + mu) I",
            "R": "idle gamma I - mu R",
        }
        initial = {"S": 900, "E": 0, "I": 1, "R": 0}
        model = {"equations": equations, "parameters": parameters, "initial": initial}
        entries = {"indices": {"kind": "sensitivity", **entry}, **(others or {})}
        file = {"model": model | {"infected": ["E", "I"]}, "printed": entries, **sections}
        (path := tmp_path / "paper.yaml").write_text(yaml.safe_dump(file))
        claims = audit_paper(load_paper(path)).claims
        return {claim.item: claim for claim in claims if claim.source == "indices"}

    return run


def verdicts(rows):
    return {row.verdict for row in rows.values()}


@pytest.mark.parametrize("seed", range(4))
def test_correct_indices_match_and_a_planted_one_differs(audited, seed):
    generator = random.Random(seed)
    values = {n: float(f"{v * generator.uniform(0.8, 1.3):.3g}") for n, v in VALUES.items()}
    of, true = [("R0", seir(values)[1]), ("I", seir(values)[2])][seed % 2]
    wrong = generator.choice(["beta", "gamma", "mu"])
    entry = {"of": of, "values": printed(true | {wrong: 1.2 * true[wrong]}, places=3 + seed)}
    rows = audited(entry, values)
    assert rows[wrong].kind == "index" and rows[wrong].latex
    assert float(rows[wrong].computed) == pytest.approx(true[wrong])
    assert rows.pop(wrong).verdict == "differs"
    assert verdicts(rows) == {"match"}


@pytest.mark.parametrize("seed", range(3))
def test_indices_from_unrounded_inputs_never_differ(audited, seed):
    generator = random.Random(seed)
    exact = {n: v * generator.uniform(1, 1.3) for n, v in VALUES.items()} | {"Lambda": 20}
    rounded = {name: f"{value:.4g}" for name, value in exact.items()}
    rows = audited({"values": printed(seir(exact)[1], places=8)}, rounded)
    assert verdicts(rows) == {"match", "close"}


def test_a_rate_may_be_a_rounded_reciprocal(audited):
    values = printed(seir(VALUES | {"gamma": 1 / 7})[1], places=6)
    row = audited({"values": values}, VALUES | {"gamma": 0.14})["gamma"]
    assert (row.verdict, row.cause) == ("close", "it is right for gamma = 1/7")


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (printed(TRUE, 2), "square of R0"),
        (printed(TRUE, VALUE), "not divided by R0"),
        (printed({n: i * VALUE / VALUES[n] for n, i in TRUE.items()}), "not normalised"),
        (printed(TRUE | {"gamma": -TRUE["gamma"]}), "sign is reversed"),
        (printed(TRUE | {"gamma": TRUE["mu"], "mu": TRUE["gamma"]}), "out of order"),
        (printed(seir(VALUES | {"gamma": 0.25})[1]), "scenario treated"),
        (printed(seir(VALUES | {"mu": 0.14})[1], places=6), "mu is 0.14"),
    ],
)
def test_causes(audited, values, cause):
    rows = audited({"values": values}, scenarios={"treated": {"set": {"gamma": 0.25}}})
    causes = [row.cause for row in rows.values() if row.verdict == "differs"]
    assert causes and all(cause in found for found in causes)


def test_arbitrary_numbers_get_no_cause(audited):
    generator = random.Random(0)
    for places in (1, 2, 3):
        values = printed({name: generator.uniform(-2, 2) for name in TRUE}, places=places)
        assert not any(row.cause for row in audited({"values": values}).values())


def test_indices_of_the_papers_own_wrong_r0(audited):
    others = {"r0": {"kind": "r0", "formula": "beta Lambda/(mu (gamma + mu))"}}
    entry = {"values": printed(TRUE | {"sigma": 0, "mu": -7 / 6})}
    rows = audited(entry, others=others)
    assert {n for n, row in rows.items() if "own formula" in row.cause} == {"sigma", "mu"}


def test_a_bare_one_is_not_a_half(audited):
    rows = audited({"of": "root", "where": {"root": f"sqrt({R0})"}, "values": {"beta": 1}})
    assert (rows["beta"].verdict, float(rows["beta"].computed)) == ("differs", 0.5)


def test_signs(audited):
    rows = audited({"values": {"beta": "+", "gamma": "-ve", "mu": "positive", "idle": "negative"}})
    assert {n for n, row in rows.items() if row.verdict == "match"} == {"beta", "gamma"}
    assert verdicts(rows) == {"match", "differs"}


def test_a_formula_parameter_may_follow_or_be_held(audited):
    parameters = VALUES | {"Lambda": "mu N", "N": 1000}
    for index, detail in ((TRUE["mu"] + 1, ""), (TRUE["mu"], "Lambda held fixed")):
        entry = {"values": printed({"mu": index, "N": 1}), "formulas": {"Lambda": 1}}
        rows = audited(entry, parameters)
        assert verdicts(rows) == {"match"} and detail in rows["mu"].detail


@pytest.mark.parametrize("parameters", [VALUES, list(VALUES)], ids=["values", "no values"])
def test_formulas(audited, parameters):
    formulas = {
        "beta": 1,
        "idle": 0,
        "sigma": "mu/(sigma + mu)",
        "gamma": "-2 gamma/(gamma + mu)",
        "Lambda": "R0/Lambda",
        "mu": "-1 - mu/(gamma + mu)",
    }
    rows = audited({"formulas": formulas}, parameters)
    assert {n for n, row in rows.items() if row.verdict == "match"} == {"beta", "idle", "sigma"}
    assert verdicts(rows) == {"match", "differs"}
    assert "square" in rows["gamma"].cause and "not normalised" in rows["Lambda"].cause
    assert rows["gamma"].computed == "-gamma/(gamma + mu)"
    assert rows["gamma"].latex.startswith(r"\Upsilon^{R_0}_{\gamma} = -")


def test_formulas_at_the_endemic_point(audited):
    rows = audited({"of": "I", "formulas": {"beta": "1/(R0 - 1)", "Lambda": "1/(R0 - 1)"}})
    assert (rows["beta"].verdict, rows["Lambda"].verdict) == ("match", "differs")


def test_without_values_only_constant_indices_are_judged(audited):
    rows = audited({"values": {"beta": "1.00", "Lambda": "-1.00", "mu": "-1.2"}}, list(VALUES))
    found = [rows[name].verdict for name in ("beta", "Lambda", "mu")]
    assert found == ["match", "differs", "uncheckable"]


def test_the_size_of_a_closed_population_may_have_either_index(audited):
    equations = {"S": "-beta S I/N", "I": "beta S I/N - gamma I", "R": "gamma I"}
    model = {"equations": equations, "parameters": {"beta": 0.5, "gamma": 0.2, "N": 1000}}
    model |= {"initial": {"S": 990, "I": 10, "R": 0}, "infected": ["I"]}
    found = [audited({"values": {"N": index}}, model=model)["N"].verdict for index in (0, -1, 1)]
    assert found == ["match", "match", "differs"]


def test_no_endemic_point_is_no_fault(audited):
    row = audited({"of": "I", "set": {"beta": 1e-5}, "values": {"beta": 0.4}})["beta"]
    assert row.verdict == "uncheckable" and "no endemic equilibrium" in row.cause


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({}, "nothing to check"),
        ({"values": {"bta": 1}}, "Did you mean `beta`"),
        ({"of": "Q", "values": {"beta": 1}}, "no state or definition `Q`"),
        ({"values": {"beta": "big"}}, "unexpected"),
    ],
)
def test_bad_input(audited, entry, message):
    with pytest.raises(InputError, match=message):
        audited(entry)
