"""The verdict on a printed equilibrium."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice

from epirepro.analysis.pieces import every_piece
from epirepro.analysis.vector_field import Point
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SHORT
from epirepro.audit.kinds.equilibrium import coordinates, point_text
from epirepro.audit.points.conditions import Conditions, conditions, in_letters, is_circular
from epirepro.audit.points.decimals import decimal_claims, is_numerical
from epirepro.audit.points.diagnosis import diagnosis
from epirepro.audit.points.relations import Relations
from epirepro.audit.random_points import FEWEST_POINTS, ROUNDING_GAP
from epirepro.audit.symbols import Symbols
from epirepro.errors import SolveError
from epirepro.model.expression import BRANCHING, ZERO, Expr, Name, names, operators, substitute
from epirepro.model.text import to_latex, to_text
from epirepro.typeset import latex_name
from epirepro.wording import listed

_AGAINST = "an equilibrium of the equations"
_UNDECIDED = "no equilibrium of this form was found, and none was ruled out"
_ON_A_BRANCH = "It is at rest on one branch of the equations. Whether it lies there was not judged."
_MOST_PIECES = 81  # four guards with three signs each
_ROUNDED = "its relations hold only nearly, which the rounding of their decimals may explain"


def point_claims(symbols: Symbols, printed: Point) -> list[Claim]:
    row = symbols.judge.row("point", "", point_text(printed), _AGAINST)
    printed = _with_implied_unknowns(symbols, printed)
    relations = Relations(symbols, printed)
    point = in_letters(symbols, printed) or _solved(symbols, printed)
    if point is None:
        return [_by_sampling(row, relations, printed, None)]
    needed = conditions(symbols, point)
    if not needed.residuals:
        at_rest = (substitute(symbols.field.rates[state], point) for state in symbols.resting)
        matched = symbols.matched(row, at_rest)
        return [_match(row, symbols, point, matched.detail)]
    if needed.unknowns:
        if factor := needed.common_factor():
            return [_match(row, symbols, point, needed.equation(factor))]
        return [_by_sampling(row, relations, printed, needed)]
    is_rounded = is_numerical(symbols, printed, point)
    if is_rounded and (rows := decimal_claims(symbols, printed, point, _AGAINST)):
        return rows
    if _rests_on_a_branch(symbols, point):
        return [_match(row, symbols, point, _ON_A_BRANCH)]
    # Relations among coordinates may have other solutions than the one that was taken.
    if is_circular(symbols, printed) and relations.count_at_rest() >= FEWEST_POINTS:
        return [_by_sampling(row, relations, printed, None)]
    claim = _differs(row, relations, printed, needed.residuals)
    return [symbols.unless_implied(claim, list(needed.residuals.values()))]


def _is_smooth(symbols: Symbols) -> bool:
    return BRANCHING.isdisjoint(operators(*symbols.field.rates.values()))


def _rests_on_a_branch(symbols: Symbols, point: Point) -> bool:
    """With a `min` or cases in the equations, a paper gives the equilibria of each piece."""
    field = symbols.field
    for piece in () if _is_smooth(symbols) else islice(every_piece(field), _MOST_PIECES):
        rates = (piece.rates[field.slots[state]] for state in symbols.resting)
        if all(symbols.vanishes(substitute(rate, point)) for rate in rates):
            return True
    return False


def _with_implied_unknowns(symbols: Symbols, printed: Point) -> Point:
    """An infected state that the formulas name, and that has none itself, is left to be found.

    As zero it would make any endemic point the disease-free one. Beside an infected state that is
    given outright, as one strain of two may be, it stays zero.
    """
    infected = symbols.field.infected
    left = [name for name in names(*printed.values()) if name in infected and name not in printed]
    zeros = dict.fromkeys(left, ZERO)
    given = (substitute(symbols.meaning(printed[s]), zeros) for s in infected if s in printed)
    if left and all(map(symbols.vanishes, given)):
        return {**printed, **{state: Name(state) for state in left}}
    return printed


def _solved(symbols: Symbols, printed: Point) -> Point | None:
    """None if the coordinates refer to one another, and no solution with infection is found."""
    meant = {s: symbols.meaning(printed.get(s, ZERO)) for s in symbols.field.infected}
    present = [s for s, expr in meant.items() if not symbols.vanishes(expr)]
    try:
        point = coordinates(symbols, printed)
    except SolveError:
        if not present:
            raise
        return None
    is_lost = present and all(point[state] == ZERO for state in present)
    return None if is_lost and is_circular(symbols, printed) else point


def _match(row: Claim, symbols: Symbols, point: Point, detail: str) -> Claim:
    rates = symbols.field.rates
    tallies = [state for state in rates if state not in symbols.resting]
    if moving := [s for s in tallies if not symbols.vanishes(substitute(rates[s], point))]:
        detail += f" The tally of {listed(moving)} need not be at rest, and was not judged."
    return replace(row, computed=row.printed, verdict="match", detail=detail.strip())


def _by_sampling(
    row: Claim, relations: Relations, printed: Point, needed: Conditions | None
) -> Claim:
    symbols = relations.symbols
    if (count := relations.count_at_rest()) >= FEWEST_POINTS:
        detail = f"{needed.in_words() if needed else ''} This was sampled, not proved: a true "
        detail += f"equilibrium meets every relation at {count} random values of the parameters."
        return _match(row, symbols, printed, detail)
    # The point may be that of a branch which no sample was on.
    if (
        count
        or not _is_smooth(symbols)
        or not (relations.wrong or (needed and needed.is_refuted()))
    ):
        return replace(row, cause=_UNDECIDED)
    if symbols.has_decimals and relations.wrong and relations.largest_gap() < ROUNDING_GAP:
        return replace(row, cause=_ROUNDED)
    claim = _differs(row, relations, printed, {})
    unknowns = listed(needed.unknowns) if needed else "its coordinates"
    refuted = f"No value of {unknowns} puts it at rest with the infection present."
    return replace(claim, detail=claim.detail or refuted)


def _differs(row: Claim, relations: Relations, printed: Point, moving: Mapping[str, Expr]) -> Claim:
    found = diagnosis(relations, printed, moving)
    rates = {s: to_text(_residual(relations.symbols, s, printed, r)) for s, r in moving.items()}
    residuals = ", and ".join(f"{state}' = {rate}" for state, rate in rates.items())
    sentences = [found.sentence()]
    if moving and len(residuals) <= SHORT:
        sentences.append(f"At this point {residuals}, where zero is needed.")
    elif moving and not found.faults:
        sentences.append(f"At this point, the rate of {listed(moving)} is not zero.")
    latex = (f"{latex_name(state)} = {to_latex(expr)}" for state, expr in found.meant.items())
    return replace(
        row,
        computed=point_text(found.meant) if found.meant else "not an equilibrium",
        verdict="differs",
        cause=found.cause,
        detail=" ".join(filter(None, sentences)),
        latex=r",\quad ".join(latex),
    )


def _residual(symbols: Symbols, state: str, printed: Point, in_full: Expr) -> Expr:
    """In the parameters if that is short, and otherwise partly in the other coordinates."""
    zeros = {s: ZERO for s in symbols.field.states if printed.get(s, ZERO) == ZERO}
    rate = substitute(symbols.field.rates[state], zeros)
    forms = [symbols.readable(rate if state in zeros else in_full)]
    if len(to_text(forms[0])) > SHORT:
        relations = ({s: symbols.meaning(printed[s])} for s in names(rate) if s in printed)
        forms += [symbols.readable(substitute(rate, relation)) for relation in relations]
    return min(forms, key=lambda form: len(to_text(form)))
