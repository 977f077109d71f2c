"""Judge the formulas of a paper that prints no values. `analysis.stand_ins` has the idea."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from epirepro.analysis.stand_ins import Values, filled, implied_start, twins, undecided
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

_Rows = dict[tuple[str, str], Claim]  # by item and place


def claims_without_values(judge: "Judge", entry: SymbolicKind) -> Iterator[Claim]:
    """A row stands if every set of stand-ins gives it, word for word. Any other is uncheckable.

    A formula also matches if it holds for one pair of them, as it may on one branch.
    """
    models = judge.paper.readings.values()
    unvalued = dict.fromkeys(name for model in models for name in model.unvalued)
    pairs = twins(judge.model, unvalued)
    start = {} if entry.restates_model else implied_start(judge.model, pairs[0][0])
    runs = [[_rows(judge, values | start) for values in pair] for pair in pairs]
    for key, row in runs[0][0].items():
        if all(_words(rows.get(key)) == _words(row) for pair in runs for rows in pair):
            yield replace(row, responses={})  # a cause must not rest on the stand-ins
        else:
            matches = filter(None, (_identity(key, pair) for pair in runs))
            yield next(matches, _uncheckable(row, undecided(judge.model)))


def _words(row: Claim | None) -> Claim | None:
    """Without its value, whose rounding error moves with the stand-ins."""
    return row and replace(row, value=None)


def _rows(judge: "Judge", values: Values) -> _Rows:
    readings = {key: filled(model, values) for key, model in judge.paper.readings.items()}
    stood_in = judge.with_stand_ins(replace(judge.paper, readings=readings))
    rows: _Rows = {}
    for row in stood_in.claims():
        is_unfounded = stood_in.has_implied_stand_ins and not row.row_kind.is_number
        is_withheld = is_unfounded and row.verdict == "differs"
        rows[row.item, row.at] = _uncheckable(row, undecided(judge.model)) if is_withheld else row
    return rows


def _identity(key: tuple[str, str], pair: Sequence[_Rows]) -> Claim | None:
    """The row, if it is a formula that holds for both twins."""
    first, second = (rows.get(key) for rows in pair)
    if not (first and second and first.verdict == second.verdict == "match"):
        return None
    if first.row_kind.is_number:
        return None
    return first if first == second else replace(first, computed=first.printed, detail="")


def _uncheckable(row: Claim, reason: str) -> Claim:
    bare = Claim(row.source, row.item, row.at, row.printed, "", "uncheckable", cause=reason)
    return replace(bare, kind=row.kind, number=row.number)
