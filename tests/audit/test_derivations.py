"""Printed recurrences, and identities between printed forms."""

import pytest
from support import formula_claims

from epirepro.audit.outcome import audit_paper
from epirepro.errors import InputError
from epirepro.loading import load_paper

SIR = """
model:
  equations: {S: L - beta*S*I - mu*S, I: beta*S*I - mu*I}
  parameters: %s
  initial: {S: 90, I: 13}
printed:
  eq: %s
"""
VALUES = "{L: 2.3, beta: 0.013, mu: 0.037}"
RECURRENCE = "{kind: recurrence, sums: {C: S*I, A: I}, where: {loss: mu*S}, equations: {S: %s}}"


@pytest.mark.parametrize("values", [VALUES, "[L, beta, mu]"])
@pytest.mark.parametrize(
    ("formula", "first", "later"),
    [
        ("L*delta_k - beta*C - loss", "", ""),
        ("L*delta_k - beta*C + mu*S", "the sign of the term mu*S", ""),
        ("L - beta*C - mu*S", "", "recurs at every order"),
        ("L*delta_k - beta*S*I - mu*S", "", "outside the convolution"),
        ("L*delta_k - (beta*A + mu)*S", "", "outside the convolution"),
    ],
)
def test_a_recurrence(write_paper, values, formula, first, later):
    rows = formula_claims(load_paper(write_paper(SIR % (values, RECURRENCE % formula))), "eq")
    for row, cause in zip(rows, (first, later), strict=True):
        assert row.verdict == ("differs" if cause else "match")
        assert cause in row.cause


def test_a_term_without_a_rule_is_not_judged(write_paper):
    text = SIR % (VALUES, RECURRENCE % "L*delta_k - beta*C/(S + I)")
    assert formula_claims(load_paper(write_paper(text)), "eq")[1].verdict == "uncheckable"


def test_a_sum_needs_a_letter_of_its_own(write_paper):
    with pytest.raises(InputError, match="`mu` is taken"):
        load_paper(write_paper(SIR % (VALUES, RECURRENCE.replace("A:", "mu:") % "L")))


@pytest.mark.parametrize(("sign", "findings"), [("+", 0), ("-", 1)])
def test_an_identity(write_paper, sign, findings):
    entry = f"""{{kind: identity, symbols: [n, h], against: equation (2),
      formula: h^2*(2*n {sign} 1)*exp(mu*t), equals: (((n + 1)*h)^2 - (n*h)^2)/exp(-mu*t)}}"""
    audit = audit_paper(load_paper(write_paper(SIR % (VALUES, entry))))
    assert [claim.verdict for claim in audit.claims] == ["differs" if findings else "match"]
    assert sum("differs from equation (2)" in f["sentence"] for f in audit.findings) == findings
