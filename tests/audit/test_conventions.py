"""Correct papers that take something for granted. Each R0 is the textbook's."""

import pytest
from support import formula_claims

from epirepro import analysis
from epirepro.loading import load_paper

BALANCED = """
  equations: {S: b*(S + I + R) - c*S*I - m*S, I: c*S*I - (g + m)*I, R: g*I - m*R}
  parameters: {c: 0.0005, g: 0.1, m: 0.01, b: 0.01}
  initial: {S: 990, I: 10, R: 0}
"""
CROWDED = """
  equations:
    S: (b - a*r*N/K)*N - (b - r + (1 - a)*r*N/K)*S - c*S*I/N + g*I
    I: c*S*I/N - (b - r + (1 - a)*r*N/K + g)*I
  definitions: {N: S + I}
  parameters: {b: 0.5, r: 0.4, K: 100, c: 1, g: 0.1, a: 0.3}
"""
GROWTH_APART = CROWDED.replace("b - r +", "d +").replace("b: 0.5", "b: 0.5, d: 0.1")
CLOSED = """
  equations: {S: -c*S*I/N, I: c*S*I/N - g*I, R: g*I}
  parameters: {c: 0.5, g: 0.1, N: 1000}
  initial: {S: 1000, I: 1, R: 0}
"""
WITHOUT_R = CLOSED.replace(", R: g*I", "").replace("S: 1000, I: 1, R: 0", "S: 900, I: 100")
PARTLY_PRINTED = CLOSED.replace("S: 1000, I: 1, R: 0", "S: null, I: 100, R: 50")
RUNNING_OUT = CLOSED.replace("S: -c*S*I/N,", "S: -c*S*I/N - S/100,")
RECRUITED = """
  equations: {S: L - c*S*I/N - m*S, I: c*S*I/N - (g + m)*I}
  parameters: {c: 0.5, g: 0.1, m: 0.01, L: 10, N: 1000}
"""
VACCINATED = """
  equations: {S: L - c*S*I - (v + m)*S + w*V, V: v*S - (w + m)*V, I: c*S*I - (g + m)*I}
  parameters: {c: 0.0005, g: 0.1, v: 0, w: 0.2, m: 0.01, L: 10}
"""
IMMIGRANTS = """
  equations: {S: (1 - p)*L - c*S*I - m*S, I: p*L + c*S*I - (g + m)*I}
  parameters: {p: 0, L: 10, c: 0.0007, m: 0.013, g: 0.1}
"""


@pytest.fixture
def paper(write_paper):
    def loaded(model, entry="r0, value: 1"):
        text = f"model:{model}  infected: [I]\nprinted:\n  it: {{kind: {entry}}}\n"
        return load_paper(write_paper(text))

    return loaded


@pytest.mark.parametrize(
    ("model", "r0"), [(BALANCED, 0.5 / 0.11), (CROWDED, 1 / 0.48), (PARTLY_PRINTED, 5)]
)
def test_r0(paper, model, r0):
    assert analysis.analyse(paper(model).model)["R0"] == pytest.approx(r0)


def test_an_empty_population_is_doubted(paper):
    model = BALANCED.replace("- m*S,", "- 2*h*S,").replace("b: 0.01", "b: 0.01, h: 0.005")
    assert "no one in S" in analysis.analyse(paper(model).model)["R0_doubt"]


@pytest.mark.parametrize(
    ("model", "entry", "verdict"),
    [
        (BALANCED, "r0, formula: c*(S + I + R)/(g + m), value: 4.545", "match"),
        (BALANCED, "r0, formula: c*(S + I + R)/g", "differs"),
        (CROWDED, "r0, formula: c/(b - a*r + g), value: 2.083", "match"),
        (GROWTH_APART, "r0, formula: c/(d + (1 - a)*r + g)", "uncheckable"),
        (GROWTH_APART, "equilibrium, point: {S: K}", "uncheckable"),
        (CLOSED, "r0, formula: c/g, value: 5.0000", "match"),
        (CLOSED, "matrix, of: F, rows: [[c]]", "match"),
        (CLOSED, "r0, formula: c/(g*N), value: 0.005000", "differs"),
        (WITHOUT_R, "r0, formula: c/g, value: 5.000", "match"),
        (PARTLY_PRINTED, "r0, formula: c/g, value: 5.000", "match"),
        (RECRUITED, "r0, formula: c/(g + m)", "match"),
        (RECRUITED, "r0, formula: c*L/(m*N*(g + m))", "match"),
        (RECRUITED, "equilibrium, point: {S: N}", "match"),
        (RECRUITED.replace("N: 1000", "N: 900"), "r0, formula: c/(g + m)", "differs"),
        (VACCINATED, "r0, formula: c*L/(m*(g + m)), value: 4.545", "match"),
        (VACCINATED, "r0, formula: c*L*(w + m)/(m*(w + m + v)*(g + m))", "match"),
        (VACCINATED, "r0, formula: c*L*(w + m)/(m*(w + m - v)*(g + m))", "differs"),
        (RECRUITED.replace("N: 1000", "N: null"), "r0, formula: c/(g + m)", "match"),
        (RECRUITED, "r0, formula: (c - g)/m", "uncheckable"),  # recovery counted in F
        (RECRUITED, "r0, formula: (g + m)/c", "differs"),
        (RUNNING_OUT, "r0, formula: c/g, value: 5.0", "uncheckable"),
        (IMMIGRANTS, "equilibrium, point: {S: L/m}", "match"),
    ],
)
def test_verdicts(paper, model, entry, verdict):
    assert {claim.verdict for claim in formula_claims(paper(model, entry), "it")} == {verdict}


def test_a_jacobian_at_a_rounded_point(paper):
    """At the endemic point S = (g + m)/c = 161.43, so the last entry is zero."""
    entry = "matrix, of: jacobian, at: {S: 161.4, I: 69.9}, rows: [[-0.06195, -0.113], [0.0589, 0]]"
    claims = formula_claims(paper(IMMIGRANTS, entry), "it")
    assert [claim.verdict for claim in claims] == ["close", "match", "differs", "close"]
