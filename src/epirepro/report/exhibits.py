"""What a finding shows of its rows: a few of them, printed against computed, and a small plot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from epirepro.audit.claim import Claim
from epirepro.audit.findings import Finding
from epirepro.audit.trials import StatementTrial
from epirepro.model.expression import Expr
from epirepro.paper.paper import Paper
from epirepro.plotdata import plain, state_label, time_label
from epirepro.render.canvas import Plot
from epirepro.render.discrepancies import draw_by_time, draw_paired_bars, draw_sweep
from epirepro.render.figures import draw_figure
from epirepro.report.comparing import Pair, abbreviations, as_numbers, paired, relative_gap
from epirepro.report.results import Results

_MOST_NUMBERS = 5
_FEWEST_TO_PLOT = 3


@dataclass(frozen=True)
class Exhibit:
    finding: Finding
    trials: list[StatementTrial]
    numbers: list[Pair]  # those furthest off, in the paper's order
    formulas: list[Claim]
    where: dict[str, Expr]  # the abbreviations that those formulas use
    left_out: int
    draw: Callable[[], Plot] | None


def exhibit(results: Results, finding: Finding) -> Exhibit:
    rows = [c for c in results.claims if c.finding == finding["key"] and c.kind != "statement"]
    numbers = [row for row in rows if row.row_kind.is_number]
    worst = sorted(numbers, key=lambda row: (row.verdict != "differs", -relative_gap(row)))
    shown = [row for row in numbers if row in worst[:_MOST_NUMBERS]]
    formulas = _telling(results.paper, [row for row in rows if not row.row_kind.is_number])
    stated = {trial["key"]: trial for trial in results.trials if not trial["is_remark"]}
    trials = [stated[key] for key in finding["statements"]]
    return Exhibit(
        finding,
        trials,
        [paired(row) for row in shown],
        formulas,
        abbreviations(results.paper, formulas),
        len(rows) - len(shown) - len(formulas),
        _drawing(results, finding, trials, worst),
    )


def _telling(paper: Paper, formulas: list[Claim]) -> list[Claim]:
    """The first with a correct form. Then a whole entry, as R0 is, or one with another cause."""
    if not formulas:
        return []
    first, *rest = sorted(formulas, key=lambda row: (not row.latex, not row.computed))
    whole = [row for row in rest if paper.spec.printed[row.source].is_one_formula]
    return [first, *(whole or [row for row in rest if row.cause != first.cause] or rest)[:1]]


def bars_of(claims: Sequence[Claim]) -> Callable[[], Plot] | None:
    """For an entry's sensitivity indices."""
    indices = [claim for claim in claims if claim.kind == "index" and as_numbers(claim)]
    return partial(draw_paired_bars, indices) if indices else None


def _drawing(
    results: Results, finding: Finding, trials: list[StatementTrial], worst: list[Claim]
) -> Callable[[], Plot] | None:
    section = results.paper.spec.model
    times = time_label(section.time_unit)
    if swept := next((trial for trial in trials if trial["sweep"]), None):
        return partial(draw_sweep, swept, times)
    for source in finding["sources"]:
        if (own := results.figures.get(f"printed_{source}")) and "missing" not in own:
            return partial(draw_figure, own)
    if not worst:
        return None
    first = worst[0]
    entry = [claim for claim in results.claims if claim.source == first.source]
    if first.kind == "index":
        return bars_of(entry)
    column = [c for c in entry if (c.item, c.kind) == (first.item, first.kind) and as_numbers(c)]
    if first.row_kind.axis != "t" or min(len(column), len(worst)) < _FEWEST_TO_PLOT:
        return None
    is_state = first.item in results.paper.model.states
    name = state_label(first.item, section.labels) if is_state else plain(first.item)
    return partial(draw_by_time, column, name, times)
