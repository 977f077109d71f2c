"""Judge everything that a paper prints or states."""

from collections.abc import Iterable

from epirepro.audit.claim import Claim
from epirepro.audit.rebuilt import Columns
from epirepro.audit.series import derivative_claims, series_claims
from epirepro.audit.tables import table_claims
from epirepro.paper.schema.entries import DerivativesEntry, SeriesEntry, TableEntry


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
