"""The whole audit of a paper."""

from dataclasses import dataclass

from epirepro.audit.claim import Claim
from epirepro.audit.claims import judged_claims
from epirepro.audit.findings import Finding, explained
from epirepro.audit.rebuilt import Columns
from epirepro.paper.paper import Paper
from epirepro.paper.values import method_values, reference_values


@dataclass(frozen=True)
class Audit:
    claims: list[Claim]
    findings: list[Finding]


def audit_columns(columns: Columns) -> Audit:
    return Audit(*explained(columns, judged_claims(columns)))


def solved_columns(paper: Paper) -> Columns:
    return Columns(paper, method_values(paper), reference_values(paper))


def audit_paper(paper: Paper) -> Audit:
    return audit_columns(solved_columns(paper))
