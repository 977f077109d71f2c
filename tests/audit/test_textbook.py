"""Textbook results, written in the ways that papers write them."""

import pytest
from support import formula_claims

from epirepro.audit.outcome import audit_paper
from epirepro.errors import InputError
from epirepro.loading import load_paper

SIR = """
  equations: {S: L - beta S I - mu S, I: beta S I - (gamma + mu) I, R: gamma I - mu R}
  definitions: {N: S + I + R}
  parameters: {L: 2, beta: 0.005, gamma: 0.2, mu: 0.02}
  initial: {S: 95, I: 5, R: 0}
  infected: [I]
"""
SIS = """
  equations: {S: -beta S I/N + gamma I, I: beta S I/N - gamma I}
  definitions: {N: S + I}
  parameters: {beta: 0.5, gamma: 0.2}
  initial: {S: 3900, I: 0.5}
  infected: [I]
"""
VACCINATED = """
  equations: {S: (1 - p) mu - beta S I - mu S, I: beta S I - (gamma + mu) I}
  parameters: [p, mu, beta, gamma]
  infected: [I]
"""
ROSS = """
  equations: {x: a y (1 - x) - g x, y: c x (1 - y) - m y}
  parameters: {a: 0.6, c: 0.15, g: 0.14, m: 0.1}
  initial: {x: 0.01, y: 0}
  infected: [x, y]
"""


@pytest.fixture
def paper(write_paper):
    def load(model, entry, *others):
        lines = "".join(f"  {line}\n" for line in (f"it: {{{entry}}}", *others))
        return load_paper(write_paper(f"model:{model}printed:\n{lines}"))

    return load


@pytest.fixture
def verdicts(paper):
    return lambda *parts: [row.verdict for row in formula_claims(paper(*parts), "it")]


def test_a_point_may_be_written_with_r0(verdicts):
    point = "kind: equilibrium, point: {{S: L/(mu R0), I: mu (R0 - 1)/beta, R: {} (R0 - 1)/beta}}"
    assert verdicts(SIR, point.format("gamma")) == ["match"]
    assert verdicts(SIR, point.format("mu")) == ["differs"]
    # The fault of a wrong R0 counts once.
    assert verdicts(SIR, point.format("gamma"), "r: {kind: r0, formula: beta/gamma}") == ["match"]


def test_r0_in_a_point_may_be_the_square(verdicts):
    point = "kind: equilibrium, point: {x: (R0 - 1)/(R0 + c/m), y: (R0 - 1)/(R0 + a/g)}"
    assert verdicts(ROSS, point) == ["match"]
    assert verdicts(ROSS, point, "r: {kind: r0, formula: a c/(g m)}") == ["match"]
    assert verdicts(ROSS, point, "r: {kind: r0, formula: sqrt(a c/(g m))}") == ["differs"]


def test_the_equation_of_a_total(paper, verdicts):
    assert verdicts(SIR, "kind: equations, equations: {N: L - mu N}") == ["match"]
    (row,) = formula_claims(paper(SIR, "kind: equations, equations: {N: L - gamma N}"), "it")
    assert (row.verdict, row.cause) == ("differs", "gamma is written for mu")


@pytest.mark.parametrize("model", [SIS, VACCINATED], ids=["closed", "without values"])
def test_a_backward_bifurcation_is_refuted(verdicts, model):
    assert verdicts(model, "kind: bifurcation, parameter: beta, direction: backward") == ["differs"]


@pytest.mark.parametrize(
    ("coefficients", "verdict"),
    [
        ("a: negative, b: positive", "match"),
        ("a: positive, b: negative", "differs"),
        ("a: −4.84 × 10−2, b: 100, where: {w2: 1, v2: 1}", "match"),  # a = -2 (gamma + mu)²/L
        ("a: -2 (beta^*)^2 L/mu^2, b: L/mu", "match"),
    ],
)
def test_the_ways_to_print_a_and_b(verdicts, coefficients, verdict):
    assert verdicts(SIR, f"kind: bifurcation, parameter: beta, {coefficients}") == [verdict] * 2


def test_the_coefficient_with_r0_squared_is_not_blamed_for_another(paper):
    entry = "kind: polynomial, of: endemic, variable: x, formula: c (a + m) x + g m (1 - R0^2) = 0"
    slipped, constant = formula_claims(paper(ROSS, entry), "it")
    assert (slipped.cause, constant.verdict) == ("m is written for g", "match")


def test_an_index_of_a_starred_state(verdicts):
    assert verdicts(SIR, "kind: sensitivity, of: I*, formulas: {beta: 1/(R0 - 1)}") == ["match"]


@pytest.mark.filterwarnings("error")
def test_no_cause_is_sought_among_stand_ins(paper):
    (row,) = audit_paper(paper(VACCINATED, "kind: sensitivity, values: {beta: 0.73}")).claims
    assert (row.verdict, row.cause) == ("differs", "")


@pytest.mark.parametrize(
    ("printed", "verdict"), [("2300", "close"), ("2300.0", "differs"), ("2000", "differs")]
)
def test_a_round_count(verdicts, printed, verdict):
    """The true level is 3900.5 (1 - gamma/beta) = 2340.3."""
    assert verdicts(SIS, f"kind: value, of: I, at: endemic, value: {printed}") == [verdict]


def test_a_percentage_is_refused_with_both_readings(paper):
    with pytest.raises(InputError, match=r"`0\.600` for a share, or `60\.0` for a quantity in"):
        paper(SIS, "kind: value, of: I/N, at: endemic, value: 60.0%")


def test_a_failed_lyapunov_function_is_shown_plainly(paper):
    entry = "kind: lyapunov, function: S - S* ln(S/S*) + 2 (I - I* ln(I/I*))"
    (row,) = formula_claims(paper(SIR, entry), "it")
    assert row.verdict == "differs"
    assert r"\frac{S}{S^{\ast}}" not in row.latex


def test_an_endemic_index_is_judged_below_the_threshold(verdicts):
    entry = "kind: sensitivity, of: I, set: {{beta: 0.001}}, formulas: {{beta: {}}}"
    assert verdicts(SIR, entry.format("1/(R0 - 1)")) == ["match"]
    assert verdicts(SIR, entry.format("1/R0")) == ["uncheckable"]


def test_a_number_that_needs_no_missing_value(verdicts):
    model = SIR.replace("L: 2, beta: 0.005, gamma: 0.2", "L: null, beta: null, gamma: null")
    assert verdicts(model, "kind: eigenvalues, values: [-0.0200, -mu]") == ["match"] * 2


def test_a_critical_coverage_without_values(verdicts):
    seir = VACCINATED.replace("I: beta S I", "E: beta S I - (sigma + mu) E, I: sigma E")
    seir = seir.replace("gamma]", "gamma, sigma]").replace("[I]", "[E, I]")
    assert verdicts(seir, "kind: threshold, parameter: p, formula: 1/R0") == ["differs"]


def test_a_coefficient_in_another_scale_than_the_stated_one(paper):
    """b = v2 w2 L/mu."""
    entry = "kind: bifurcation, parameter: beta, set: {mu: 0.03}, b: 66.667, where: {w2: 1, v2: 3}"
    (row,) = formula_claims(paper(SIR, entry), "it")
    assert (row.verdict, row.cause) == ("differs", "it is right if w2 = 1 and v2 = 1")


def test_a_finding_names_the_equation_and_the_entry_of_a_matrix(paper):
    rows = "[[-mu, -beta L/mu, 0], [0, beta L/mu - gamma - mu, 0], [0, mu, -mu]]"
    loaded = paper(
        SIR, "kind: r0, value: 2.27", f"eq_2_9: {{kind: matrix, of: jacobian, rows: {rows}}}"
    )
    (finding,) = audit_paper(loaded).findings
    assert "2.9, the entry in row R and column I differs" in finding["sentence"]
