"""`epirepro solve --columns`, for SBML and for paper files."""

import csv
from fractions import Fraction

import pytest
from flint import arb, ctx

PAPER = """
model:
  equations: {x: -k*x}
  parameters: {k: 1, twice: 2*k}
  definitions: {y: 1/x + t}
  initial: {x: 1}
  switches: [{when: t >= 5, set: {k: 3}}]
"""


@pytest.fixture
def decay(sbml):
    return sbml(
        compartments={"C": 4},
        species={"S": {"initialAmount": 1}},
        parameters={"k": 1},
        reactions={"J": {"uses": {"S": 1}, "law": "k*S*C"}},
    )


def test_parameters_follow_a_switch(write_paper, solved):
    assert solved(write_paper(PAPER), ["twice", "k"], [4, 6]).tolist() == [[2, 1], [6, 3]]


def test_bounds_hold_for_derived_columns(write_paper, run):
    result = run("solve", write_paper(PAPER), "--times", "2", "--columns", "y,x", "--bounds")
    (row,) = csv.DictReader(result.stdout.splitlines())
    assert list(row) == ["t", "y", "x", "y_bound", "x_bound", "basis"]
    with ctx.workprec(200):
        assert abs(arb(row["y"]) - arb(2).exp() - 2) < arb(row["y_bound"]) < 1e-13


def test_sbml_takes_settings_and_methods(decay, run):
    options = ("--method", "rk4", "--step", "1", "--set", "k=2", "--set", "S=3", "--set", "C=2")
    result = run("solve", decay, "--times", "1", "--columns", "[S], k", *options)
    growth = 1 - 2 + Fraction(4, 2) - Fraction(8, 6) + Fraction(16, 24)
    header, row = csv.reader(result.stdout.splitlines())
    assert header == ["t", "[S]", "k"]
    assert list(map(Fraction, row)) == [1, 3 * growth / 2, 2]


def test_sbml_is_known_by_its_content(decay, run):
    renamed = decay.with_name("download")
    renamed.write_text(decay.read_text().replace("UTF-8", "UTF-16"), encoding="utf-16")
    assert run("solve", renamed, "--times", "0").stdout == "t,S\n0,1\n"


def test_a_model_without_a_state_shows_everything(sbml, run):
    path = sbml(parameters={"k": 2}, rules={"y": "k*time"})
    assert run("solve", path, "--times", "0,3").stdout == "t,k,y\n0,2,0\n3,2,6\n"


def test_a_state_on_a_jump_counts_as_on_it(sbml, solved):
    path = sbml(parameters={"x": 0}, rates={"x": "0.1"}, rules={"y": "(x >= 0.3) + floor(10*x)"})
    assert solved(path, ["y"], [3]).tolist() == [[4]]


@pytest.mark.parametrize(
    ("columns", "words"), [("s", "Did you mean `S`?"), ("[k]", "only a species"), (",", "empty")]
)
def test_unknown_columns_are_refused(columns, words, decay, run):
    result = run("solve", decay, "--columns", columns)
    assert result.exit_code == 2
    assert words in result.stderr
