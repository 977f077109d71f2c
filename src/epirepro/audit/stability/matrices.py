"""The rows of `kind: matrix`, at an equilibrium whose relations may have simplified its entries."""

from dataclasses import replace
from functools import cache
from itertools import product

from epirepro.algebra.rational import neat
from epirepro.analysis.vector_field import Matrix
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import plain_number
from epirepro.audit.kinds.matrix import MatrixEntry
from epirepro.audit.stability.comparison import Comparison, judged_number
from epirepro.audit.stability.place import Place
from epirepro.model.expression import ZERO, Expr, difference
from epirepro.model.text import matrix_latex, to_text


def claims(entry: MatrixEntry, place: Place) -> list[Claim]:
    states = entry.ordered(place.symbols.model)
    if entry.of != "jacobian":
        return _compared(entry, place, entry.correct(place.symbols, states, place.point))
    found = (_compared(entry, place, matrix) for matrix in _jacobians(place, states))
    return min(found, key=lambda rows: sum(row.verdict != "match" for row in rows))


def _jacobians(place: Place, states: list[str]) -> list[Matrix]:
    """A state that is left out may have been written as its population's size less the others."""
    field, whole = place.field, place.jacobian
    slots = [field.slots[state] for state in states]
    gone = [[s for s in field.population_of(state) if s not in states] for state in states]
    plain = [[whole[i][j] for j in slots] for i in slots]
    reduced = [
        [
            difference(whole[i][j], whole[i][field.slots[others[0]]])
            if len(others) == 1
            else whole[i][j]
            for j, others in zip(slots, gone, strict=True)
        ]
        for i in slots
    ]
    return [plain] if reduced == plain else [plain, reduced]


def _compared(entry: MatrixEntry, place: Place, correct: Matrix) -> list[Claim]:
    symbols, states = place.symbols, entry.ordered(place.symbols.model)

    @cache
    def shown(true: Expr) -> Expr:
        return neat(place.in_symbols(true), place.field.states)

    def claim(state: str, other: str, cell: Expr, true: Expr) -> Claim:
        row = symbols.judge.row(state, other, to_text(cell), f"{entry.name} at {place.name}")
        value = place.scalar(true)
        if number := plain_number(cell):
            row = replace(row, kind="value", number=number)
            return judged_number(place, row, lambda at: value(at).real)
        return Comparison(place, lambda at: [value(at)], lambda: [shown(true)]).judged(row, cell)

    cells = {
        (i, j): claim(states[i], states[j], entry.rows[i][j], correct[i][j])
        for i, j in product(range(len(states)), repeat=2)
        if not entry.rows[i][j] == ZERO == correct[i][j]
    }
    rows = [c for (i, j), c in cells.items() if entry.rows[i][j] != ZERO or c.verdict != "match"]
    if not place.is_thorough or all(row.verdict != "differs" for row in rows):
        return rows
    # The entries that are right stay as the paper simplified them.
    mended = [list(printed) for printed in entry.rows]
    for i, j in (key for key, row in cells.items() if row.verdict == "differs"):
        mended[i][j] = symbols.abbreviated(shown(correct[i][j]))
    return [replace(r, latex=matrix_latex(mended)) if r.verdict == "differs" else r for r in rows]
