"""The whole audit of a paper."""

from collections.abc import Iterable
from dataclasses import dataclass

from epirepro.audit.claim import Claim
from epirepro.audit.columns import Columns
from epirepro.audit.findings import Finding, explained
from epirepro.audit.series import derivative_claims, series_claims
from epirepro.audit.tables import table_claims
from epirepro.paper.paper import Paper
from epirepro.paper.schema.entries import DerivativesEntry, SeriesEntry, TableEntry
from epirepro.paper.solving import method_values, reference_values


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


def judged_claims(columns: Columns) -> list[Claim]:
    """One claim for each printed number, formula and statement, in the order of the file."""
    paper = columns.paper
    claims = [claim for key in paper.spec.printed for claim in _entry_claims(columns, key)]
    if paper.spec.statements:
        from epirepro.audit.statements import StatementJudge

        claims.extend(StatementJudge(paper, columns.printed).claims())
    return claims


def _entry_claims(columns: Columns, key: str) -> Iterable[Claim]:
    paper = columns.paper
    match entry := paper.spec.printed[key]:
        case TableEntry():
            return table_claims(columns, key)
        case SeriesEntry():
            return series_claims(paper, key, entry)
        case DerivativesEntry():
            return derivative_claims(paper, key, entry)

    from epirepro.audit.formulas import formula_claims

    return formula_claims(paper, key)
