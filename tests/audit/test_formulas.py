import pytest
from support import bundled, formula_claims

from epirepro.loading import load_paper

OPEN = """\
model:
  equations: {S: L - beta*S*I - mu*S, I: beta*S*I - gamma*I - mu*I}
  parameters: {L: 2, beta: 0.03, mu: 0.07, gamma: 0.07}
  initial: {S: 20, I: 15}
  infected: [I]
"""
CLOSED = """\
model:
  equations: {S: -beta*S*I/N, I: beta*S*I/N - gamma*I, R: gamma*I}
  parameters: {beta: 0.3, gamma: 0.1, N: 1000}
  initial: {S: 990, I: 10, R: 0}
  infected: [I]
"""
LOGISTIC = """\
model:
  equations: {x: r*x*(1 - x/K), y: x}
  parameters: {r: 0.3, K: 10}
  initial: {x: 2, y: 0}
"""


@pytest.fixture
def claims(write_paper):
    def audit(entry, model=OPEN):
        paper = load_paper(write_paper(f"{model}printed:\n  it: {{{entry}}}\n"))
        return formula_claims(paper, "it")

    return audit


def differing(paper_id, key):
    rows = formula_claims(bundled(paper_id), key)
    assert {row.verdict for row in rows} <= {"match", "differs"}
    return {row.item: row for row in rows if row.verdict == "differs"}


@pytest.mark.parametrize(
    ("printed", "verdict", "cause"),
    [
        ("I*(beta*S - (gamma + mu))", "match", ""),
        ("0.03*S*I - 0.14*I", "match", ""),
        ("beta*S*I + gamma*I - mu*I", "differs", "the sign of the term gamma*I is reversed"),
        ("beta*S*I - gamma*I", "differs", "the term mu*I is left out"),
        ("beta*S*I - gamma*I - mu*I + L", "differs", "the term L is added"),
        ("beta*I - gamma*I - mu*I", "differs", "the factor S is left out"),
        ("beta*S*I - gamma*I - mu*S", "differs", "S is written for I"),
        ("beta*S*I - 2*mu*I", "differs", ""),  # right only because mu and gamma are equal
    ],
)
def test_an_equation(claims, printed, verdict, cause):
    (row,) = claims(f"kind: equations, equations: {{I: {printed}}}")
    assert (row.item, row.verdict, row.cause) == ("I", verdict, cause)
    assert row.latex.startswith(r"\frac{dI}{dt} = \beta") == (verdict == "differs")


@pytest.mark.parametrize(
    ("point", "verdict"),
    [
        ("S: L/mu", "match"),
        ("S: (gamma + mu)/beta, I: (L - mu*S)/(beta*S)", "match"),
        ("S: L/(beta*I + mu), I: (L - mu*S)/(gamma + mu)", "match"),
        ("S: L/gamma", "differs"),
    ],
)
def test_a_point(claims, point, verdict):
    (row,) = claims(f"kind: equilibrium, point: {{{point}}}")
    assert row.verdict == verdict


def test_a_wrong_point_shows_its_residual_and_the_true_one(claims):
    (row,) = claims("kind: equilibrium, point: {S: 7*L, I: 0}")
    assert "S' = L*(1 - 7*mu)" in row.detail
    assert row.computed == "S = L/mu, I = 0"


def test_a_state_given_as_itself_is_free(claims):
    (row,) = claims("kind: equilibrium, point: {S: S, R: N - S}", CLOSED)
    assert row.verdict == "match"


def test_decimals_are_held_to_their_own_digits(claims):
    # S = 14/3 and I = 100/7 - 7/3 = 11.952...
    rows = claims("kind: equilibrium, point: {S: 4.667, I: 11.85}")
    assert [(row.item, row.verdict) for row in rows] == [("S", "match"), ("I", "differs")]
    rows = claims("kind: matrix, of: jacobian, rows: [[-0.07, -0.857], [0, 0.717]]")
    assert [row.verdict for row in rows] == ["match"] * 3


def test_a_jacobian_at_any_point(claims):
    matrix = "[[-beta*I - mu, -beta*S], [beta*I, beta*S - gamma]]"
    rows = claims(f"kind: matrix, of: jacobian, at: {{S: S, I: I}}, rows: {matrix}")
    assert [row.verdict for row in rows] == ["match", "match", "match", "differs"]
    assert rows[3].cause == "the term mu is left out"
    assert rows[3].latex.startswith(r"\begin{pmatrix}")


def test_r0_as_a_formula_and_a_number(claims):
    rows = claims("kind: r0, formula: beta*L/(mu*(gamma + mu)), value: 6.122")
    assert [(row.at, row.verdict) for row in rows] == [("formula", "match"), ("value", "match")]
    formula, value = claims("kind: r0, formula: beta*L/(mu*gamma), value: 12.245")
    assert (formula.verdict, formula.cause) == ("differs", "the term mu is left out")
    assert (value.verdict, value.cause) == ("differs", "it follows from the printed formula")


@pytest.mark.parametrize("formula", ["beta/gamma", "990*beta/(N*gamma)"])
def test_r0_on_a_continuum_may_use_the_total_or_the_start(claims, formula):
    assert [row.verdict for row in claims(f"kind: r0, formula: {formula}", CLOSED)] == ["match"]


def test_a_solution(claims):
    def row(formula):
        return claims(f"kind: solution, formulas: {{x: {formula}}}", LOGISTIC)[0]

    assert row("2*K*exp(r*t)/(K + 2*(exp(r*t) - 1))").verdict == "match"
    assert row("K/(1 + (K/2 - 1)*exp(-r*t))").verdict == "match"
    wrong = row("K/(1 + (K/2 + 1)*exp(-r*t))")
    assert wrong.cause == "the sign of the term 1 is reversed"
    assert wrong.detail.startswith("At t = 0")


@pytest.mark.parametrize(
    ("entry", "model", "reason"),
    [
        ("kind: r0, value: 1.5, uncheckable: no values", OPEN, "no values"),
        ("kind: r0, formula: r", LOGISTIC, "no infected states"),
        ("kind: solution, formulas: {y: t}", LOGISTIC, "no formula is printed for x"),
        ("kind: equilibrium, point: {S: S + 1}", OPEN, "could not be solved"),
    ],
)
def test_what_cannot_be_checked_says_why(claims, entry, model, reason):
    (row,) = claims(entry, model)
    assert row.verdict == "uncheckable"
    assert reason in row.cause


def test_the_sign_in_a_restated_equation():
    (row,) = differing("zika_taylor", "eq_4").values()
    assert row.item == "I_h"
    assert "-2*beta_2*S_h*I_m" in row.detail


def test_formulas_that_solve_the_other_linear_problem():
    assert not differing("zika_taylor", "eq_16")
    rows = differing("zika_taylor", "eq_18")
    assert list(rows) == ["S_h", "I_h", "S_m"]
    assert rows["S_h"].cause == rows["I_h"].cause
    assert "frozen" in rows["S_h"].cause
    assert "Lambda_m is reversed" in rows["S_m"].cause


def test_matrices_taken_at_a_point_that_is_no_equilibrium():
    assert "Z_SIT" in differing("zika_sterile", "disease_free")["point"].detail
    assert not differing("zika_sterile", "V")
    assert not differing("zika_sterile", "V_inverse")
    rows = [
        row
        for key in ("F", "next_generation", "R0")
        for row in differing("zika_sterile", key).values()
    ]
    assert len({row.cause for row in rows}) == 1
    assert "no equilibrium" in rows[0].cause
    assert "1397.343" in rows[-1].detail
    assert "26.89765" in rows[-1].detail
