"""R0 on the wrong side of 1, and formulas for an R0 that the algebra cannot write out."""

import pytest
from support import formula_claims

from epirepro.loading import load_paper

# R0 = 20 b.
SIR = """\
model:
  equations: {S: L - b*S*I - m*S, I: b*S*I - (g + m)*I}
  parameters: {L: 1, b: %s, m: 0.1, g: 0.4}
  initial: {S: 10, I: 1}
  infected: [I]
"""
# R0 is the larger root of x^2 - p x - K, where K is the number of vectors that one infects.
VERTICAL = """\
model:
  equations:
    A: q*b*V - g*A
    I: (1 - q)*b*V - h*I
    E: c*(A + I) - (n + m)*E
    V: p*m*V + n*E - m*V
  new_infections: {A: q*b*V, I: (1 - q)*b*V, E: c*(A + I), V: p*m*V}
  parameters: {q: 0.4, b: 0.3, g: 0.25, h: 0.35, c: 0.5, n: 0.07, m: 0.05, p: %s}
  initial: {A: 0, I: 0, E: 0, V: 1}
  infected: [A, I, E, V]
"""
RIGHT = "(p + sqrt(p^2 + 4*b*c*n*(q/g + (1 - q)/h)/(m*(n + m))))/2"


@pytest.fixture
def row(write_paper):
    def audit(model, entry):
        text = f"{model}printed:\n  it: {{kind: r0, {entry}}}\n"
        return formula_claims(load_paper(write_paper(text)), "it")[0]

    return audit


@pytest.mark.parametrize(
    ("b", "entry", "verdict"),
    [
        (0.0512, "value: 0.98", "differs"),
        (0.0512, "formula: 0.98", "differs"),
        (0.0495, "value: 1.01", "differs"),
        (0.0512, "value: 1.05", "close"),
        (0.0512, "value: 1.00", "close"),
        (0.0498, "value: 1.00", "match"),
    ],
)
def test_a_value_across_the_threshold_is_never_close(row, b, entry, verdict):
    found = row(SIR % b, entry)
    assert found.verdict == verdict
    assert (" 1, but R0 = " in found.detail) == (verdict == "differs")


def test_agreement_at_random_points_says_that_it_was_sampled(row):
    found = row(VERTICAL % 0.1, f"formula: {RIGHT}")
    assert found.verdict == "match"
    assert "sampled, not proved" in found.detail


@pytest.mark.parametrize(
    ("p", "formula", "cause"),
    [
        (0.1, "b + c", ""),
        (0.1, RIGHT.replace("q/g", "q/h"), "h is written for g"),
        (0.1, f"({RIGHT})^2", "it is the square"),
        (0.05, RIGHT.replace("(p +", "(m +"), "m is written for p"),  # equal at the model's values
    ],
)
def test_a_wrong_formula_differs_without_a_closed_form(row, p, formula, cause):
    found = row(VERTICAL % p, f"formula: {formula}")
    assert (found.verdict, found.cause[: len(cause) or None]) == ("differs", cause)


def test_a_formula_with_a_whole_number_is_written_with_the_values(row):
    assert row(SIR % "0.1", "formula: 20*b").verdict == "match"
    assert row(SIR % "0.1", "formula: 30*b").verdict == "differs"


def test_an_r0_of_ours_that_is_in_doubt_blames_no_one(row):
    """With relapse R0 = b (m + d)/((g + m)(m + d) - g d) = 2.705, but `infected` lacks R."""
    relapse = """\
model:
  equations: {S: m - b*S*I - m*S, I: b*S*I - (g + m)*I + d*R, R: g*I - (m + d)*R}
  parameters: {m: 0.02, b: 0.3, g: 1, d: 0.2}
  initial: {S: 0.99, I: 0.01, R: 0}
  infected: [I]
"""
    for entry in ("value: 2.705", "formula: b*(m + d)/((g + m)*(m + d) - g*d)"):
        claim = row(relapse, entry)
        assert claim.verdict == "uncheckable"
        assert "R probably belongs under `infected`" in claim.cause
        assert row(relapse.replace("[I]", "[I, R]"), entry).verdict == "match"
