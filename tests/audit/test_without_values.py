"""A paper that prints no values: formulas are judged, numbers are not, and nothing is invented."""

import csv
import io
import json

import libsbml
import pytest

from epirepro.loading import load_paper
from epirepro.paper.curves import figure_data
from epirepro.paper.sampling import Sampler
from epirepro.report.paper import PaperReport

BIRTHS = """
model:
  equations: {S: L - b S I - m S, I: b S I - (g + m) I}
  parameters: [L, b, g, m]
  infected: [I]
"""
VALUED = BIRTHS.replace("[L, b, g, m]", "{L: 2, b: 0.01, g: 0.3, m: 0.1}")  # R0 = 0.5
CLOSED = """
model:
  equations: {S: -b S I, I: b S I - g I, R: g I}
  parameters: [b, g, N]
  infected: [I]
"""
STANDARD = CLOSED.replace("b S I", "b S I/N")
NAMED = CLOSED + "  initial: {S: N, I: 0, R: 0}\n"
LOGISTIC = """
model:
  equations: {S: r S (1 - S/K) - (m + h) S - b S I, I: b S I - g I}
  parameters: [r, K, m, h, b, g]
  infected: [I]
"""


@pytest.fixture
def claims(run, write_paper):
    def audit(text, **beside):
        result = run("audit", write_paper(text, **beside), "--format", "csv")
        assert result.exit_code == 0, result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout)))

    return audit


@pytest.mark.parametrize(
    ("model", "entry", "verdict"),
    [
        (BIRTHS, "r0, formula: b L/(m (g + m))", "match"),
        (BIRTHS, "r0, formula: b L/(m (g - m))", "differs"),
        (BIRTHS, "r0, value: 1.25", "uncheckable"),
        (BIRTHS, "r0, formula: 2.5 b", "uncheckable"),  # written with values that we lack
        (BIRTHS, "equilibrium, point: {S: L/m}", "match"),
        (BIRTHS, "equilibrium, point: {S: L/g}", "differs"),
        (BIRTHS, "equilibrium, point: {S: 1}", "uncheckable"),  # right if L = m
        (BIRTHS, "equilibrium, point: {S: (g + m)/b, I: L/(g + m) - m/b}", "match"),
        (BIRTHS, "equilibrium, point: {S: (g + m)/b, I: L/(g + m) + m/b}", "differs"),
        (BIRTHS, "equilibrium, point: {S: L/(b I + m), I: I}", "match"),
        (BIRTHS, "equilibrium, point: {S: 40.5, I: 3.25}", "uncheckable"),
        (BIRTHS, "matrix, of: V, rows: [[g + m]]", "match"),
        (BIRTHS, "matrix, of: V, rows: [[g]]", "differs"),
        (BIRTHS, "series, series: {S: 10.5}", "uncheckable"),
        (BIRTHS, "derivatives, order: 1, values: {S: 0.5}", "uncheckable"),
        (VALUED, "r0, value: 0.500", "match"),  # it needs no initial values
        (VALUED, "r0, value: 0.812", "differs"),
        (CLOSED, "r0, formula: b/g", "match"),
        (CLOSED, "r0, formula: b N/g", "match"),
        (CLOSED, "r0, formula: b N/(2 g)", "uncheckable"),  # right if half are susceptible
        (NAMED, "r0, formula: b N/(2 g)", "differs"),
        (STANDARD, "r0, formula: b/g", "match"),
        (STANDARD, "r0, formula: g/b", "differs"),
        (LOGISTIC, "r0, formula: b K (r - m - h)/(r g)", "match"),
        (LOGISTIC, "r0, formula: b K/g + m", "differs"),
    ],
)
def test_verdicts(claims, model, entry, verdict):
    rows = claims(f"{model}printed:\n  a: {{kind: {entry}}}\n")
    assert {claim["verdict"] for claim in rows} == {verdict}
    for claim in rows if verdict == "uncheckable" else ():
        assert "print" in claim["cause"]
        assert claim["computed"] == claim["detail"] == ""


def test_a_table_is_judged_only_where_a_scenario_gives_the_values(claims):
    text = """
        model:
          equations: {x: -k x}
          parameters: {k: null}
        scenarios:
          given: {set: {k: 1, x: 2}}
        printed:
          without: {kind: table, file: table.csv}
          with: {kind: table, file: table.csv, scenario: given}
        statements:
          falls: {text: It falls., quantities: {end: {of: x}}, holds: end < 1}
    """
    without, given, statement = claims(text, table_csv="t,x\n1,0.7358\n")  # 2/e
    assert without["cause"] == "the paper prints no value for k and x(0)"
    assert given["verdict"] == "match"
    assert without["verdict"] == statement["verdict"] == "uncheckable"


def test_solving_needs_the_values(run, write_paper):
    path = write_paper("model: {equations: {x: -k x}, parameters: [k], initial: {x: 2}}")
    for changes in ([], ["--set", "k=2*k"]):
        refused = run("solve", path, *changes)
        assert refused.exit_code == 1
        assert "prints no value for k." in refused.stderr
    assert "0.73575888" in run("solve", path, "--set", "k=1", "--times", "1").stdout


def test_one_initial_value_left_out_is_still_a_fault(run, write_paper):
    result = run("audit", write_paper(BIRTHS + "  initial: {S: 1}\n"))
    assert result.exit_code == 2
    assert "`I` has no initial value" in result.stderr


def test_the_analysis_has_formulas_and_no_numbers(run, write_paper):
    found = json.loads(run("analyse", write_paper(BIRTHS), "--format", "json").stdout)
    assert found["R0"] is None
    values = {"L": 2, "b": 0.01, "g": 0.3, "m": 0.1}
    values |= {letter["name"]: eval(letter["text"], values) for letter in found["abbreviations"]}
    assert eval(found["R0_formula"]["text"], values) == pytest.approx(0.5)
    assert all(not point["values"] for point in found["equilibria"])


def test_the_analysis_needs_no_initial_values(run, write_paper):
    found = json.loads(run("analyse", write_paper(VALUED), "--format", "json").stdout)
    assert found["R0"] == pytest.approx(0.5)
    assert found["equilibria"][0]["values"] == {"S": 20, "I": 0}


@pytest.mark.parametrize(
    ("model", "verdict"), [(VALUED, "match"), (BIRTHS, "uncheckable"), (CLOSED, "uncheckable")]
)
def test_a_level_at_rest_is_tested_if_no_missing_value_moves_it(claims, model, verdict):
    statement = "{text: S is L/m., quantities: {s: {of: S, at: disease_free}}, holds: 19 < s < 21}"
    (row,) = claims(f"{model}statements:\n  level: {statement}\n")
    assert row["verdict"] == verdict


@pytest.mark.parametrize("has_births", [True, False])
def test_indices_are_drawn_without_initial_values_unless_they_set_r0(write_paper, has_births):
    model = VALUED if has_births else CLOSED.replace("[b, g, N]", "{b: 0.01, g: 0.3}")
    paper = load_paper(write_paper(model + "figures: {bars: {kind: sensitivity}}"))
    data = figure_data(paper, "bars", paper.figures["bars"], Sampler())
    if has_births:
        bars = {bar["parameter"]: bar["computed"] for bar in data["indices"]["bars"]}
        assert bars == pytest.approx({"L": 1, "b": 1, "g": -0.75, "m": -1.25})
    else:
        assert "prints no value for S(0)" in data["missing"]


def test_sbml_leaves_the_values_unset(run, write_paper, tmp_path):
    assert run("export", write_paper(BIRTHS), "--output", tmp_path / "a.xml").exit_code == 0
    document = libsbml.readSBML(str(tmp_path / "a.xml"))
    model = document.getModel()
    assert [p.isSetValue() for p in model.getListOfParameters()] == [False] * 4
    assert model.getNumInitialAssignments() == 0


def test_the_report_says_what_it_leaves_out(write_paper, tmp_path, monkeypatch):
    (tmp_path / "config" / "papers").mkdir(parents=True)
    write_paper(BIRTHS, "config/papers/bare.yaml")
    monkeypatch.chdir(tmp_path)
    shown = []
    monkeypatch.setattr("epirepro.report.paper.display", lambda html: shown.append(html))
    report = PaperReport("bare")
    for section in (report.figures, report.analysis, report.accuracy, report.uncertainty):
        shown.clear()
        section()
        assert "L, b, g, m, S(0) and I(0)" in " ".join(html._repr_html_() for html in shown)
