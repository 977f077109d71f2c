"""Group the rows that differ into findings."""

from dataclasses import replace
from typing import Literal, TypedDict

from epirepro.audit.claim import Claim
from epirepro.audit.columns import Columns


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
    if not any(claim.verdict == "differs" for claim in claims):
        return claims, []

    from epirepro.audit.causes.grouping import groups

    marked, findings = list(claims), []
    for number, group in enumerate(groups(columns, claims), start=1):
        key = f"F{number}"
        for row, cause in group.rows.items():
            marked[row] = replace(claims[row], cause=cause or claims[row].cause, finding=key)
        findings.append(
            Finding(
                key=key,
                kind=group.kind,
                sentence=group.sentence,
                rows=len(group.rows),
                sources=list(dict.fromkeys(claims[row].source for row in sorted(group.rows))),
                evidence=group.evidence,
                ties=list(group.ties),
                changes_conclusion=group.changes_conclusion,
                consequence=group.consequence,
            )
        )
    return marked, findings
