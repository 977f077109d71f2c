"""The whole audit of a paper."""

from dataclasses import dataclass

from epirepro.audit.claim import Claim
from epirepro.audit.column_methods import claimed_values
from epirepro.audit.columns import Columns
from epirepro.audit.findings import Finding, explained
from epirepro.audit.judge import Judge
from epirepro.audit.trials import StatementTrial
from epirepro.paper.paper import Paper
from epirepro.paper.solving import reference_values


@dataclass(frozen=True)
class Audit:
    claims: list[Claim]
    findings: list[Finding]
    trials: list[StatementTrial]  # of the statements, and then of our remarks


def audit_columns(columns: Columns) -> Audit:
    claims, findings = explained(columns, judged_claims(columns))
    trials = [claim.trial for claim in claims if claim.trial]
    if remarks := columns.paper.spec.remarks:
        from epirepro.audit.statements import StatementJudge

        judge = StatementJudge(columns)
        trials += [judge.trial(key, remark, is_remark=True) for key, remark in remarks.items()]
    return Audit(claims, findings, trials)


def solved_columns(paper: Paper) -> Columns:
    return Columns(paper, claimed_values(paper), reference_values(paper))


def audit_paper(paper: Paper) -> Audit:
    """A claim for each printed number, formula and statement, and findings on what differs."""
    return audit_columns(solved_columns(paper))


def judged_claims(columns: Columns) -> list[Claim]:
    """One claim for each printed number, formula and statement, in the order of the file."""
    paper = columns.paper
    claims = [claim for key in paper.spec.printed for claim in Judge(columns, key).claims()]
    if paper.spec.statements:
        from epirepro.audit.statements import StatementJudge

        claims.extend(StatementJudge(columns).claims())
    return claims
