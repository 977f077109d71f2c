"""Equilibria as papers print them. Each right form was worked out by hand from the equations."""

import pytest
from support import formula_claims

from epirepro.loading import load_paper

SIR = """\
model:
  equations: {S: L - b*S*I - m*S, I: b*S*I - (g + m)*I, R: g*I - m*R}
  parameters: {L: 10, b: 0.01, m: 0.1, g: 0.3}
  initial: {S: 90, I: 10, R: 0}
  infected: [I]
"""
# Standard incidence, with deaths from the disease and a tally of them.
SIRD = """\
model:
  equations: {S: L - f*S - m*S, I: f*S - (g + m + d)*I, R: g*I - m*R, D: d*I}
  definitions: {N: S + I + R, f: b*I/N}
  parameters: {L: 10, b: 0.9, m: 0.1, g: 0.3, d: 0.05}
  initial: {S: 90, I: 10, R: 0, D: 0}
  infected: [I]
"""
# R0 < 1 at these values, so that no endemic point exists there.
VECTOR = """\
model:
  equations: {S: L - f*S - m*S, I: f*S - (g + m)*I, U: A - h*U - n*U, V: h*U - n*V}
  definitions: {f: b*V/(S + I), h: c*I/(S + I)}
  parameters: {L: 10, A: 50, b: 0.001, c: 0.002, m: 0.1, n: 0.2, g: 0.3}
  initial: {S: 90, I: 10, U: 200, V: 1}
  infected: [I, V]
"""
SATURATING = SIR.replace("b*S*I", "b*S*(1 - exp(-I))")
# Treatment that saturates leaves a quadratic for I.
TREATED = """\
model:
  equations: {S: L - b*S*I - m*S, I: b*S*I - m*I - r*I/(1 + a*I)}
  parameters: {L: 10, b: 0.01, m: 0.1, r: 0.3, a: 0.2}
  initial: {S: 90, I: 10}
  infected: [I]
"""
ROOT = (
    "point: {S: L/(b*I + m), I: (-B + sqrt(B^2 - 4*A*C))/(2*A)}, "
    "where: {A: a*b*m, B: b*(m + r) + a*m^2 - a*b*L, C: m*(m + r) - b*L}"
)
BY_FORCE = "point: {S: L/(x + m), I: x*L/(k*(x + m)), R: g*x*L/(m*k*(x + m))}"
BY_TWO = "point: {S: L/(f + m), I: f*L/((g + m)*(f + m)), U: A/(h + n), V: h*A/(n*(h + n))}"


@pytest.fixture
def rows(write_paper):
    def audit(model, entry):
        text = f"{model}printed:\n  it: {{kind: equilibrium, {entry}}}\n"
        return formula_claims(load_paper(write_paper(text)), "it")

    return audit


@pytest.mark.parametrize(
    ("model", "entry", "said"),
    [
        (SIR, "point: {S: L/(b*I + m), I: I, R: g*I/m}", "b*(g + m)*I + m*(g + m) - b*L = 0"),
        (SIR, "point: {S: L/(b*I + m), R: g*I/m}", "where I meets"),
        (SIR, "point: {S: S, I: (L - m*S)/(g + m), R: g*I/m}", "where S meets"),
        (SIR, BY_FORCE + ", where: {x: b*I, k: g + m}", "where x meets"),
        (SIR, BY_FORCE + ", where: {x: x, k: g + m}", "where x meets"),
        (SIRD, BY_FORCE.replace("x", "f") + ", where: {k: g + m + d}", "where f meets"),
        (SIRD, BY_FORCE + ", where: {x: b*I/N, k: g + m + d}", "where x meets"),
        (SIRD, "point: {S: L/(f + m), I: I, R: g*I/m}", "sampled"),
        (SIRD, "point: {S: N*(g + m + d)/b, I: (L - m*N)/d, R: g*I/m, D: D}", "tally of D"),
        (VECTOR, BY_TWO, "sampled"),
        (VECTOR, BY_TWO.replace("f", "x").replace("h", "y") + ", where: {x: x, y: y}", "sampled"),
        (SATURATING, "point: {S: (L - (g + m)*I)/m, I: I, R: g*I/m}", "where I meets"),
        (TREATED, "point: {S: L/(b*I + m), I: I}", "I^2"),
        (TREATED, ROOT, ""),
    ],
)
def test_a_right_point_in_terms_of_unknowns_matches(rows, model, entry, said):
    (row,) = rows(model, entry)
    assert row.verdict == "match"
    assert said in row.detail


@pytest.mark.parametrize(
    ("model", "entry", "said"),
    [
        (SIR, "point: {S: L/(b*I + m), I: I, R: I/m}", "R is 1/g times the true"),
        (SIR, "point: {S: 2*L/(b*I + m), I: I, R: g*I/m}", "S is 2 times the true"),
        (SIR, "point: {S: L/(b*I + m), I: I}", "R is zero, though"),
        (SIR, "point: {S: L/(b*I + g), R: g*I/m}", "S is "),
        (SIR, "point: {S: S, I: (L - m*S)/g, R: g*I/m}", "I is ((g + m)/g) times"),
        (SIR, "point: {S: g + m, I: L/(g + m) - m/b, R: g*I/m}", "S is b times the true"),
        (SIR, "point: {S: 7*L/m}", "check the paper file"),
        (SIRD, BY_FORCE.replace("x", "f") + ", where: {k: g + m}", "each of I and R is"),
        (VECTOR, BY_TWO.replace("(n*(h + n))", "(h + n)"), "V is n times the true"),
        (SATURATING, "point: {S: (L - g*I)/m, I: I, R: g*I/m}", "S is "),
        (TREATED, ROOT.replace("4*A", "2*A"), "I is "),
    ],
)
def test_a_wrong_point_names_just_its_wrong_coordinates(rows, model, entry, said):
    (row,) = rows(model, entry)
    assert row.verdict == "differs"
    assert said in row.detail
    assert row.detail.count(" true coordinate") == 1
    assert len(row.detail) < 250


def test_a_slip_is_found_without_a_closed_form(rows):
    (row,) = rows(SATURATING, "point: {S: (L - (g + m)*I)/m, I: I, R: b*I/m}")
    assert (row.verdict, row.cause) == ("differs", "b is written for g")


def test_a_point_at_rest_only_without_infection_differs(rows):
    closed = SIR.replace("L - ", "-").replace(" - m*S", "").replace("(g + m)", "(g + L*m)")
    (row,) = rows(closed, "point: {S: (g + L*m)/b, I: I, R: g*I/m}")
    assert row.verdict == "differs"


def test_rounded_decimals_beside_a_free_coordinate_are_not_blamed(rows):
    (row,) = rows(SIR.replace("m: 0.1", "m: 0.07"), "point: {S: 37, I: I, R: 4.286*I}")
    assert row.verdict == "uncheckable"


def verdicts(found):
    return [row.verdict for row in found]


def test_a_tally_in_a_point_of_numbers_is_not_judged(rows):
    # S = N/2, R = 3 I and N = 100 - I/2 give I = 200/17.
    found = rows(SIRD, "point: {S: 47.06, I: 11.76, R: 35.29, D: 123.4}")
    assert verdicts(found) == ["match", "match", "match", "uncheckable"]


def test_whole_numbers_are_rounded_ones(rows):
    assert verdicts(rows(SIRD, "point: {S: 47, I: 12, R: 35}")) == ["match"] * 3
    large = SIRD.replace("L: 10", "L: 1e6")
    assert verdicts(rows(large, "point: {S: 4.71e6, I: 1.18e6, R: 3.53e6}")) == ["close"] * 3


@pytest.mark.parametrize("infected", [0.01176, 11760])
def test_a_coordinate_that_is_far_off_does_not_spoil_the_others(rows, infected):
    found = rows(SIRD, f"point: {{S: 47.06, I: {infected}, R: 35.29}}")
    assert verdicts(found) == ["match", "differs", "match"]


@pytest.mark.parametrize(
    ("recovered", "verdict"),
    [("g*I/m", "match"), ("600/17", "match"), ("3.01*I", "uncheckable"), ("2*I", "differs")],
)
def test_a_formula_among_numbers_is_taken_at_the_equilibrium(rows, recovered, verdict):
    found = rows(SIRD, f"point: {{S: 47.06, I: 11.76, R: {recovered}}}")
    assert verdicts(found) == ["match", "match", verdict]


def test_a_wrong_point_of_a_closed_population_is_held_to_its_total(rows):
    closed = SIR.replace("L - b*S*I - m*S", "m*R - b*S*I").replace("(g + m)*I", "g*I")
    found = rows(closed.replace("L: 10, ", ""), "point: {S: 0.3, I: 0.175, R: 0.525}")
    assert [float(row.computed) for row in found] == pytest.approx([30, 17.5, 52.5])


@pytest.mark.parametrize(
    ("point", "verdict"),
    [
        ("{S: (m + r)/b, I: L/(m + r) - m/b}", "match"),  # below the capacity
        ("{S: (m + r)/b, I: L/(m + r) + m/b}", "differs"),
    ],
)
def test_a_point_on_one_branch(write_paper, point, verdict):
    model = TREATED.replace("b*S*I - m*I - r*I/(1 + a*I)", "'b*S*I - m*I - r*min(I, a)'")
    path = write_paper(f"{model}printed:\n  it: {{kind: equilibrium, point: {point}}}\n")
    assert formula_claims(load_paper(path), "it")[0].verdict == verdict
