"""Judge what a paper prints about stability. docs/stability.md has the rules.

Numbers decide: a formula is tested at equilibria for random values of the parameters. Symbols add
the proof and the right form, where they are small enough.

places         the equilibria that `at` may mean, each a `place`; `draws` finds their points
comparison     the verdict on one formula or number there
spectrum       the Jacobian's eigenvalues, and its characteristic polynomial in factors
eigenvalues, matrices, thresholds, bifurcations, lyapunov      the rows of each kind
polynomials    those of a polynomial; `coefficients` compares two, and `endemic` derives one
region         the feasible region; `counterexample` searches it, and confirms what it finds
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from epirepro.audit.claim import Claim, Verdict, tally
from epirepro.audit.kinds.located import LocatedKind
from epirepro.audit.stability import (
    bifurcations,
    eigenvalues,
    lyapunov,
    matrices,
    polynomials,
    thresholds,
)
from epirepro.audit.stability.place import Place
from epirepro.audit.stability.places import mistaken_places, places
from epirepro.errors import SolveError

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge

_ROWS: dict[str, Callable[[Any, Place], list[Claim]]] = {
    "matrix": matrices.claims,
    "eigenvalues": eigenvalues.claims,
    "polynomial": polynomials.claims,
    "threshold": thresholds.claims,
    "bifurcation": bifurcations.claims,
    "lyapunov": lyapunov.claims,
}
_FAILURES: tuple[Verdict, ...] = ("differs", "uncheckable")


@np.errstate(all="ignore")
def claims(judge: "Judge", entry: LocatedKind) -> list[Claim]:
    """The rows at the place that is kindest to the paper, of those that it may mean."""
    rows_at = partial(_ROWS[dict(entry)["kind"]], entry)
    symbols = judge.symbols(
        [*entry.formulas(), *entry.open_parameters(judge.model)]
    ).with_named_sums()
    choices = places(symbols, entry)
    place = next(choices)
    rows = rows_at(replace(place, is_thorough=True))
    if kinder := _kinder(choices, rows, rows_at):
        place, rows = kinder, rows_at(replace(kinder, is_thorough=True))
    for mistaken in mistaken_places(place, entry) if tally(rows)["differs"] else ():
        # A slip in linearising has to explain the whole entry, or it may be chance.
        with suppress(SolveError):
            if {row.verdict for row in rows_at(mistaken)} == {"match"}:
                cause = mistaken.note
                rows = [replace(r, cause=cause) if r.verdict == "differs" else r for r in rows]
                break
    return [replace(row, detail=f"{row.detail} {place.note}".strip()) for row in rows]


def _kinder(
    choices: Iterator[Place], rows: list[Claim], rows_at: Callable[[Place], list[Claim]]
) -> Place | None:
    best, least = None, tally(rows)
    with suppress(SolveError):
        while any(least[v] for v in _FAILURES) and (place := next(choices, None)):
            with suppress(SolveError):
                counts = tally(rows_at(place))
                # It must set a row right, and not merely leave it unjudged.
                gains = [least[verdict] - counts[verdict] for verdict in _FAILURES]
                if min(gains) >= 0 < max(gains):
                    best, least = place, counts
    return best
