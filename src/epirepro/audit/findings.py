"""Group the rows that differ into findings."""

from typing import Literal, TypedDict

from epirepro.audit.claim import Claim
from epirepro.audit.rebuilt import Columns


class Finding(TypedDict):
    """One cause, or the lack of one, and the rows that it accounts for."""

    key: str  # what those rows hold under `finding`, such as F1
    kind: Literal["model", "method", "print", "formula", "statement", "unexplained"]
    sentence: str  # stands alone, in neutral words
    rows: int
    sources: list[str]  # keys of printed entries
    evidence: str  # digits explained against candidates tried; empty if there is no cause
    ties: list[str]  # other causes that explain the same rows as well
    changes_conclusion: bool
    consequence: str  # which statements change, or what was tested and does not


def explained(columns: Columns, claims: list[Claim]) -> tuple[list[Claim], list[Finding]]:
    """The claims with `cause` and `finding` filled in, and the findings, weightiest first."""
    return claims, []
