"""Printed outcomes of an optimal control: costs, cases averted and their ratios.

Papers define these in several ways, and solve coarsely. So a number differs only if the file says
how it is defined, and if every start and the sweep found the same optimum. A ratio is first held
to the table's own columns, which needs no such care.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product

from epirepro.analysis.split import new_infections
from epirepro.analysis.vector_field import VectorField
from epirepro.audit import control_quantities as controlled
from epirepro.audit.allowances import excused, from_double
from epirepro.audit.claim import Claim
from epirepro.audit.quantity_labels import measure_label
from epirepro.audit.values.case import Case
from epirepro.audit.verdict import accepted
from epirepro.errors import SolveError
from epirepro.model.enclosure import Enclosure
from epirepro.model.expression import Expr, Name, names, number, total
from epirepro.model.expression import product as times
from epirepro.model.text import to_text
from epirepro.paper.effectiveness import Counting, Strategy
from epirepro.paper.strategies import control_section, strategies

Cells = Sequence[tuple[Claim, Case]]
Interval = tuple[float, float]

_ERROR = Fraction(1, 10**7)  # relative, of our own value at best
_COARSE = f"it is within {controlled.COARSE:.0%}, as a coarse solve may be"
_RANKS = {"match": 2, "close": 1}
_RATIOS = ("acer", "icer")


def control_claims(cells: Cells) -> list[Claim]:
    """Each column is judged under the one way of counting that suits it best."""
    rows: dict[int, Claim] = {}
    for item in dict.fromkeys(row.item for row, _ in cells):
        places = [index for index, (row, _) in enumerate(cells) if row.item == item]
        column = [cells[index] for index in places]
        ways = [[_claim(*cell, way) for cell in column] for way in _ways(column[0][1])]
        best = max(ways, key=lambda claims: sum(_RANKS.get(c.verdict, 0) for c in claims))
        # Another way than the usual one must suit the whole column, or it may fit by chance.
        best = best if all(claim.verdict in _RANKS for claim in best) else ways[0]
        for index, claim in zip(places, best, strict=True):
            rows[index] = _by_own_columns(claim, cells[index][1], cells)
    return [rows[index] for index in range(len(cells))]


def _ways(case: Case) -> list[Counting | None]:
    """None is the file's own, or our default."""
    paper, quantity = case.judge.paper, case.quantity
    section, ways = control_section(paper), list[Counting | None]([None])
    with suppress(SolveError):
        strategy = controlled.strategy_of(paper, quantity, *case.variants)
        own, problem = strategy.counting, strategy.problem
        cases, spendings = [own.cases], [own.spending]
        if quantity.control in controlled.COUNT_CASES and not (section.cases or quantity.of):
            cases += _cases(strategy)
        if quantity.control in controlled.COUNT_SPENDING and not section.spending:
            spendings += [problem.cost, times([number(2), own.spending])]
        others = list(dict.fromkeys(product(cases, spendings)))
        ways += [Counting(*pair) for pair in others[quantity.control != "cost" :]]
    return ways


def _cases(strategy: Strategy) -> Iterator[Expr]:
    model = strategy.problem.model
    in_cost = [name for name in names(model.resolve(strategy.problem.cost)) if name in model.states]
    yield from (*map(Name, model.infected or in_cost), total(map(Name, in_cost)))
    if model.infected and not model.missing_values:
        # A control at zero would be dropped from the incidence.
        idle = dict.fromkeys(strategy.problem.controls, number(Fraction(1, 2)))
        with suppress(SolveError):
            inflows = new_infections(VectorField(model.with_values(idle), as_written=True))
            yield from (*inflows.values(), total(inflows.values()))


def _claim(row: Claim, case: Case, way: Counting | None) -> Claim:
    paper, quantity = case.judge.paper, case.quantity
    if reason := case.judge.entry.uncheckable or row.cause.removesuffix(case.judge.uncheckable):
        return replace(row, cause=reason)
    try:
        strategy = controlled.strategy_of(paper, quantity, *case.variants)
        strategy = replace(strategy, counting=way) if way else strategy
        claims = [_judged(row, case, strategy, *found) for found in _values(case, strategy, way)]
        claim = max(claims, key=lambda claim: _RANKS.get(claim.verdict, 0))
        if claim.verdict == "differs" and (doubt := _doubt(claim, case, strategy)):
            return replace(claim, verdict="uncheckable", cause=doubt)
    except SolveError as error:
        return replace(row, cause=str(error).removesuffix("."))
    return replace(claim, detail=_way_text(case, way)) if way else claim


def _values(
    case: Case, strategy: Strategy, way: Counting | None
) -> Iterator[tuple[float, Interval]]:
    """Each that it may be, with what a coarse solve could make of it. The usual one comes first."""
    quantity = case.quantity
    if quantity.control not in _RATIOS:
        is_spending = way and quantity.control == "cost"
        value = strategy.spending if is_spending else controlled.measure(strategy, quantity)
        yield value, _coarse(value)
        return
    others = [strategy.baseline]
    if quantity.control == "icer":
        rivals = controlled.rivals(case.judge.paper, quantity, strategy.counting, *case.variants)
        others = rivals if quantity.versus else [strategy.next_best(rivals), *rivals, *others]
    for other in others:
        parts = (strategy.spending, other.spending, strategy.averted, other.averted)
        yield strategy.icer(other), _ratio(*map(_coarse, parts))


def _coarse(value: float) -> Interval:
    return value - controlled.COARSE * abs(value), value + controlled.COARSE * abs(value)


def _ratio(spent: Interval, other: Interval, averted: Interval, theirs: Interval) -> Interval:
    """The range of (spent - other)/(averted - theirs)."""
    gains = averted[0] - theirs[1], averted[1] - theirs[0]
    if gains[0] <= 0 <= gains[1]:
        return -math.inf, math.inf
    ratios = [top / gain for top in (spent[0] - other[1], spent[1] - other[0]) for gain in gains]
    return min(ratios), max(ratios)


def _judged(row: Claim, case: Case, strategy: Strategy, value: float, coarse: Interval) -> Claim:
    if not math.isfinite(value):
        return replace(row, cause="it has no value, as no further cases are averted")
    judge, scale = case.judge, float(case.scale)
    against = f"the {measure_label(judge.paper, case.quantity)}"
    claim = judge.judged(row, Enclosure(from_double(value / scale, _ERROR).mid), against)
    if claim.verdict == "differs" and math.isinf(coarse[1]):
        return replace(claim, verdict="uncheckable", cause="the two strategies avert about as many")
    return excused(claim, [end / scale for end in coarse], _COARSE)


def _doubt(claim: Claim, case: Case, strategy: Strategy) -> str:
    assert claim.number and claim.value
    is_better = (claim.number.value > claim.value.mid) == strategy.problem.maximises
    if case.quantity.control == "cost" and strategy.problem.free and is_better:
        return "it is better than our optimum, which is only a local one"
    return controlled.doubt(case.judge.paper, case.quantity, *case.variants)


def _way_text(case: Case, way: Counting) -> str:
    measure = case.quantity.control
    parts = [f"cases as the integral of {to_text(way.cases)}"] * (measure in controlled.COUNT_CASES)
    if measure in ("cost", *controlled.COUNT_SPENDING):
        parts.append(f"costs as the integral of {to_text(way.spending)}")
    return f"It counts {', and '.join(parts)}."


def _by_own_columns(claim: Claim, case: Case, cells: Cells) -> Claim:
    """A ratio is usually worked out from the printed costs and cases averted, and is judged so."""
    if (
        case.quantity.control not in _RATIOS
        or claim.verdict == "match"
        or case.judge.entry.uncheckable
    ):
        return claim
    ratios = list(_printed_ratios(claim, case, cells))
    judged = [
        excused(
            case.judge.judged(claim, Enclosure(value), "the ratio of the printed columns"),
            ends,
            "it is within the rounding of the printed columns",
        )
        for value, ends in ratios
    ]
    best = max(judged, key=lambda row: _RANKS.get(row.verdict, 0), default=claim)
    # The ratio may also be against a strategy that this table no longer lists.
    listed = {row.at for row, _ in cells}
    is_whole = len(listed) >= len([*filter(None, strategies(case.judge.paper))])
    if best.verdict == "differs" and (claim.verdict == "close" or not is_whole):
        return claim
    return replace(best, detail="")


def _printed_ratios(claim: Claim, case: Case, cells: Cells) -> Iterator[tuple[Fraction, Interval]]:
    """Against each other row and against no control, the likeliest first."""

    def columns(*measures: str) -> list[dict[str, Claim]]:
        found: dict[str, dict[str, Claim]] = {}
        for row, own in cells:
            if own.quantity.control in measures and own.scale == 1:
                found.setdefault(row.item, {})[row.at] = row
        return [column for column in found.values() if claim.at in column]

    def value(column: dict[str, Claim], at: str | None) -> Fraction:
        return cell.value if at and (cell := column[at].number) else Fraction(0)

    def ends(column: dict[str, Claim], at: str | None) -> Interval:
        low, high = accepted(cell) if at and (cell := column[at].number) else (0, 0)
        return float(low), float(high)

    if case.scale != 1 or case.quantity.versus:
        return
    for costs, averted in product(columns("spending", "cost"), columns("averted")):
        others: list[str | None] = [None]
        if case.quantity.control == "icer":
            others += [at for at in averted if at in costs]
        gains = {at: value(averted, claim.at) - value(averted, at) for at in others}
        for at in sorted(filter(gains.get, gains), key=lambda at: (gains[at] < 0, abs(gains[at]))):
            spent = value(costs, claim.at) - value(costs, at)
            parts = (ends(column, row) for column in (costs, averted) for row in (claim.at, at))
            yield spent / gains[at], _ratio(*parts)
