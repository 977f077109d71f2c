"""Species, compartments, reactions and rules mean what the specification says, at every level."""

from math import exp

import pytest

DECAY = {"J": {"uses": {"S": 1}, "law": "k*S*C"}}


@pytest.mark.parametrize("only_amount", [True, False])
@pytest.mark.parametrize("start", ["initialAmount", "initialConcentration"])
@pytest.mark.parametrize("size", [{}, {"rates": {"C": "0.3*C"}}, {"rules": {"C": "2 + time"}}])
def test_amounts_and_concentrations(only_amount, start, size, sbml, check):
    species = {start: 3, "hasOnlySubstanceUnits": only_amount}
    path = sbml(
        compartments={"C": 2},
        species={"S": species, "P": species, "B": species | {"boundaryCondition": True}},
        parameters={"k": 0.2},
        reactions={"J": {"uses": {"S": 2, "B": 1}, "makes": {"P": 1.5}, "law": "k*S*B"}},
        **size,
    )
    check(path, ["S", "[S]", "P", "B", "[B]", "C", "J"])


@pytest.mark.parametrize(
    "size", [{"rates": {"C": "1"}}, {"rules": {"C": "2 + time"}}, {"rules": {"C": "S - 1"}}]
)
def test_a_rate_rule_gives_the_concentration_in_a_changing_compartment(size, sbml, check):
    parts = size | {"rates": {"S": "1"} | size.get("rates", {})}
    path = sbml(compartments={"C": 2}, species={"S": {"initialConcentration": 3}}, **parts)
    check(path, {"[S]": lambda t: 3 + t, "S": lambda t: (3 + t) * (2 + t)})


def test_an_assignment_rule_gives_the_concentration(sbml, check):
    path = sbml(
        compartments={"C": 2, "D": 5},
        species={"S": {}, "P": {"compartment": "D"}},
        rules={"S": "time", "P": "S + 1"},
        rates={"C": "1"},
    )
    check(path, {"S": lambda t: t * (2 + t), "P": lambda t: 5 * (t + 1), "[S]": lambda t: t})


def test_a_constant_species_keeps_its_amount(sbml, check):
    species = {"S": {"initialConcentration": 3, "constant": True}}
    path = sbml(compartments={"C": 2}, species=species, rates={"C": "1"})
    check(path, {"S": lambda t: 6, "[S]": lambda t: 6 / (2 + t)})


@pytest.mark.parametrize("level", [(2, 4), (3, 2)])
def test_a_species_in_a_point_is_an_amount(level, sbml, check):
    path = sbml(
        level,
        compartments={"C": {"spatialDimensions": 0}},
        species={"S": {"initialAmount": 3}},
        reactions={"J": {"uses": {"S": 1}, "law": "2*S"}},
    )
    check(path, {"S": lambda t: 3 * exp(-2 * t)})


def test_conversion_factors_and_local_parameters(sbml, check):
    path = sbml(
        conversion_factor="all",
        compartments={"C": 2},
        species={"S": {"initialAmount": 3}, "P": {"initialAmount": 1, "conversionFactor": "own"}},
        parameters={"all": 0.5, "own": 3, "k": 9, "J_k": 0.1},
        reactions={
            "J": {"uses": {"S": 1}, "makes": {"P": 1}, "law": "k*S*P", "local": {"k": 0.2, "P": 4}},
            "K": {"uses": {"P": 1}, "law": "k*J_k*P + J/5"},
        },
    )
    check(path, ["S", "P", "k", "J_k", "K"])


def test_a_stoichiometry_is_a_variable(sbml, check):
    path = sbml(
        compartments={"C": 1},
        species={name: {"initialAmount": 0} for name in "PQR"},
        reactions={"J": {"makes": {"P": ("p", 1), "Q": ("q", None), "R": ("r", 9)}, "law": "2"}},
        rates={"p": "1"},
        rules={"q": "r*time"},
        initial={"r": "3*p"},
    )
    check(path, {"P": lambda t: 2 * t + t * t, "Q": lambda t: 3 * t * t, "R": lambda t: 6 * t})


@pytest.mark.parametrize("version", [1, 2, 3, 4, 5])
def test_level_2_with_stoichiometry_math(version, sbml, check):
    path = sbml(
        (2, version),
        compartments={"C": 2},
        species={"S": {"initialAmount": 3}, "P": {"initialConcentration": 1}},
        parameters={"k": 9},
        reactions={
            "J": {"uses": {"S": None}, "makes": {"P": "k*S"}, "law": "k*S", "local": {"k": 1}}
        },
    )
    check(path, {"S": lambda t: 3 * exp(-t / 2), "P": lambda t: 2 + 20.25 * (1 - exp(-t))})


@pytest.mark.parametrize(("version", "word"), [(1, "specie"), (2, "species")])
def test_level_1(version, word, tmp_path, check):
    path = tmp_path / "old.sbml"
    path.write_text(f"""
    <sbml xmlns="http://www.sbml.org/sbml/level1" level="1" version="{version}"><model name="old">
      <listOfCompartments><compartment name="C" volume="2"/><compartment name="D"/>
      </listOfCompartments>
      <listOfSpecies>
        <{word} name="S" compartment="C" initialAmount="3"/>
        <{word} name="P" compartment="D" initialAmount="0"/>
        <{word} name="Q" compartment="C" initialAmount="4"/>
      </listOfSpecies>
      <listOfParameters><parameter name="y" value="0"/><parameter name="pi" value="3"/>
      </listOfParameters>
      <listOfRules>
        <parameterRule name="y" formula="log(exp(2)) + log10(100) + sqr(pi) + pow(D, 2)*sqrt(4)"/>
        <{word}ConcentrationRule {word}="Q" type="rate" formula="y"/>
        <compartmentVolumeRule compartment="D" type="rate" formula="0"/>
      </listOfRules>
      <listOfReactions><reaction name="J">
        <listOfReactants><{word}Reference {word}="S"/></listOfReactants>
        <listOfProducts><{word}Reference {word}="P" stoichiometry="2" denominator="3"/>
        </listOfProducts>
        <kineticLaw formula="k*S*C">
          <listOfParameters><parameter name="k" value="1"/></listOfParameters>
        </kineticLaw>
      </reaction></listOfReactions>
    </model></sbml>""")
    check(path, {"P": lambda t: 2 * (1 - exp(-t)), "Q": lambda t: 4 + 30 * t, "y": lambda t: 15})


def test_an_initial_assignment_is_made_once(sbml, check):
    path = sbml(
        compartments={"C": None},
        species={"S": {"initialConcentration": 3}},
        parameters={"k": 1, "a": None, "b": None},
        reactions=DECAY,
        rules={"twice": "2*S + time"},
        initial={"C": "twice", "a": "J + time", "b": "a + rateOf(S)"},
    )
    check(path, {"S": lambda t: 18 * exp(-t), "C": lambda t: 6, "b": lambda t: 15})


def test_rate_of(sbml, check):
    path = sbml(
        functions={"slope": "lambda(x, rateOf(x))"},
        compartments={"C": 2},
        species={"S": {"initialAmount": 6}},
        parameters={"k": 1, "z": 0},
        reactions=DECAY | {"K": {"law": "1 + rateOf(z)", "local": {"z": 5}}},
        rates={"C": "C", "z": "slope(S) + rateOf(k)"},
        rules={"y": "rateOf(z)"},
    )
    expected = {"y": lambda t: -6 * exp(-2 * t), "z": lambda t: 3 * exp(-2 * t) - 3}
    check(path, expected | {"K": lambda t: 1})


def test_what_has_no_formula_has_no_effect(sbml, check):
    path = sbml(
        compartments={"C": 1},
        species={"S": {"initialAmount": 6}},
        parameters={"a": 1, "b": 2, "c": 3},
        reactions={"J": {"uses": {"S": 1}}, "K": {"uses": {"S": 1}, "law": None}},
        initial={"a": None},
        rules={"b": None},
        rates={"c": None},
        algebraic={"": None},
        events={"E": {"when": None, "set": {"a": "9"}}, "F": {"when": "S > 1", "set": {"a": None}}},
    )
    path.write_text(path.read_text().replace("</model>", "<listOfConstraints/></model>"))
    check(path, {"S": lambda t: 6, "a": lambda t: 1, "b": lambda t: 2, "c": lambda t: 3})


def test_an_assumed_size_is_announced(sbml, run):
    path = sbml(compartments={"C": None}, species={"S": {"initialConcentration": 3}})
    result = run("solve", path, "--times", "1")
    assert result.stdout == "t,S\n1,3\n"
    assert "`C` has no size, so 1 is assumed" in result.stderr
