"""Judge the formulas of a paper that prints no values. `analysis.stand_ins` has the idea."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from epirepro.analysis.stand_ins import Values, filled, sizings, twins, undecided
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.model.expression import ZERO
from epirepro.model.text import to_text
from epirepro.wording import listed

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

_Rows = dict[tuple[str, str], Claim]  # by item and place


def claims_without_values(judge: "Judge", entry: SymbolicKind) -> Iterator[Claim]:
    """A row stands if every set of stand-ins gives it, word for word. Any other is uncheckable.

    A formula also matches if it holds on one branch, or for a usual size of the population.
    """
    models = judge.paper.readings.values()
    unvalued = dict.fromkeys(name for model in models for name in model.unvalued)
    pairs = twins(judge.model, unvalued)
    starts, is_certain = ([], False) if entry.restates_model else sizings(judge.model, pairs[0][0])
    fixed = starts.pop() if is_certain else {}
    runs = [[_rows(judge, values | fixed) for values in pair] for pair in pairs]
    sized: list[tuple[Values, list[_Rows]]] = []
    for key, row in runs[0][0].items():
        if all(rows.get(key) == row for pair in runs for rows in pair):
            yield row
        elif match := next(filter(None, (_identity(key, pair) for pair in runs)), None):
            yield match
        else:
            sized = sized or [(s, [_rows(judge, v | s) for v in pairs[0]]) for s in starts]
            yield _for_some_size(key, sized) or _uncheckable(row, undecided(judge.model))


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


def _for_some_size(key: tuple[str, str], sized: list[tuple[Values, list[_Rows]]]) -> Claim | None:
    for start, pair in sized:
        if match := _identity(key, pair):
            sizes = (f"{s} = {to_text(size)}" for s, size in start.items() if size != ZERO)
            detail = f"The paper prints no initial values. This holds with {listed(sizes)}."
            return replace(match, detail=detail)
    return None


def _uncheckable(row: Claim, reason: str) -> Claim:
    bare = Claim(row.source, row.item, row.at, row.printed, "", "uncheckable", cause=reason)
    return replace(bare, kind=row.kind, number=row.number)
