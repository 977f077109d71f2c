"""The command, and the outcomes of strategies against a closed form.

With x' = -u - v from 3 and the cost x + u^2/2 + v^2 on [0, 1], the costate is 1 - t. So u = 1 - t
averts 1/3 of the integral of x and spends 1/6, and v = (1 - t)/2 does half of each.
"""

import json
import subprocess
import sys

import pytest
from click.testing import CliRunner
from support import ROOT

import epirepro
from epirepro.cli import main

PAPER = """\
model:
  equations: {x: -u - v}
  parameters: {u: 0, v: 0}
  initial: {x: 3}
scenarios:
  A: {set: {v: 0}}
  B: {set: {u: 0}}
control:
  variables: {u: [0, 2], v: [0, inf]}
  cost: x + u^2/2 + v^2
  until: 1
"""
DEFINED = PAPER + "  cases: x\n  spending: u^2/2 + v^2\n"
TABLE = """\
printed:
  table:
    kind: table
    file: table.csv
    columns: {Averted: {control: averted}, Cost: {control: spending}, ICER: {control: icer}}
"""


@pytest.fixture
def written(tmp_path):
    def write(text, table=""):
        (tmp_path / "table.csv").write_text("Scenario,Averted,Cost,ICER\n" + table)
        (tmp_path / "paper.yaml").write_text(text)
        return str(tmp_path / "paper.yaml")

    return write


def test_the_command_compares_the_strategies(written):
    run = CliRunner().invoke(main, ["control", written(PAPER), "--format", "json"])
    result = json.loads(run.stdout)
    assert result == epirepro.load(written(PAPER)).control()
    assert result["cost"] == pytest.approx(3 - 1 / 4) and result["no_control"]["cost"] == 3
    assert result["controls"]["u"] == pytest.approx([1 - t for t in result["times"]], abs=1e-6)
    assert [row["scenario"] for row in result["strategies"]] == ["B", "A", None]
    for row, share in zip(result["strategies"], (1, 2, 3), strict=True):
        outcomes = row["averted"], row["spending"], row["icer"]
        assert outcomes == pytest.approx((share / 6, share / 12, 1 / 2), rel=1e-5)
    text = CliRunner().invoke(main, ["control", written(PAPER), "--set", "v=0"]).stdout
    assert "At a local optimum the objective is 2.8333333" in text


@pytest.mark.parametrize(
    ("paper", "rows", "verdicts"),
    [
        (PAPER, "B,0.1667,0.0833,0.500\nA,0.3333,0.1667,0.500", "match " * 6),
        # A coarse solve, and a ratio that follows from its numbers.
        (DEFINED, "B,0.1667,0.0833,0.500\nA,0.3300,0.1667,0.511", "match close " + "match " * 4),
        # The whole objective as the cost.
        (PAPER, "B,0.1667,2.917,17.50\nA,0.3333,2.833,-0.504", "match " * 6),
        # Cases counted in some other way, which convicts only once the file states the way.
        (PAPER, "B,52.0,0.0833,0.0016\nA,91.0,0.1667,0.0021", "uncheckable " * 2 + "match " * 4),
        (DEFINED, "B,52.0,0.0833,0.0016\nA,91.0,0.1667,0.0021", "differs " * 2 + "match " * 4),
        # A slip in the ratio itself needs no definition.
        (PAPER, "B,0.1667,0.0833,0.500\nA,0.3333,0.1667,0.900", "match " * 5 + "differs"),
    ],
)
def test_a_printed_table_is_judged_without_blame_for_conventions(written, paper, rows, verdicts):
    claims = epirepro.load(written(paper + TABLE, rows)).audit()
    assert [*claims["verdict"]] == verdicts.split()


CLAIMS = """\
printed:
  J: {kind: value, control: cost, scenario: A, value: 2.8333}
  high: {kind: value, control: cost, scenario: A, value: 3.50}
  low: {kind: value, control: cost, scenario: A, value: 2.10}
  end: {kind: value, control: optimal, of: x, value: 2.250}
statements:
  true_one: &claim
    text: A averts more than B.
    quantities: {a: {control: averted, scenario: A}, b: {control: averted, scenario: B}}
    holds: a > b
  false_one: {<<: *claim, holds: b > a}
"""


@pytest.mark.parametrize(("paper", "last"), [(DEFINED, "differs"), (PAPER, "close")])
def test_values_and_statements_use_the_outcomes(written, paper, last):
    verdicts = [*epirepro.load(written(paper + CLAIMS)).audit()["verdict"]]
    assert verdicts == ["match", "differs", "uncheckable", "match", "match", last]


def test_a_control_that_does_not_converge_gives_no_verdict(written):
    path = written(PAPER.replace("x: -u - v", "x: x^2 - u/9 - exp(-v)") + CLAIMS)
    assert set(epirepro.load(path).audit()["verdict"]) == {"uncheckable"}
    run = CliRunner().invoke(main, ["control", path])
    assert run.exit_code == 1 and "did not converge" in run.stderr
    assert "lambda_x' = -1 - 2*x*lambda_x" in run.stdout


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("u: [0, 2]", "w: [0, 2]", "paper.yaml:9.* there is no parameter `w`"),
        ("[0, 2]", "[2, 0]", r"write the bounds as \[low, high\]"),
        ("[0, 2]", "[inf, 2]", r"write the bounds as \[low, high\]"),
        ("[0, 2]", "[0]", r"write the bounds as \[low, high\]"),
        ("[0, 2]", "[0, x]", "`x`"),
        ("until: 1", "final_cost: u", "has no final value"),
        ("until: 1", "costates: {x: u}", "`u` is taken"),
        ("until: 1", "strategies: [C]", "no scenario `C`"),
        (PAPER[PAPER.index("control:") :], CLAIMS, "needs the section `control`"),
    ],
)
def test_a_fault_is_named_with_its_place(written, old, new, message):
    with pytest.raises(epirepro.InputError, match=message):
        epirepro.load(written(PAPER.replace(old, new)))


def test_a_paper_without_a_control_imports_no_solver(written):
    code = (
        "import sys, epirepro; epirepro.load(sys.argv[1]).audit();"
        "print([name for name in sys.modules if name.startswith(('casadi', 'epirepro.control'))])"
    )
    command = [sys.executable, "-c", code, written(PAPER.partition("control:")[0])]
    assert subprocess.check_output(command, cwd=ROOT / "src", text=True) == "[]\n"
