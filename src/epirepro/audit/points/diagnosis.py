"""What is wrong with a point that is no equilibrium: which coordinates, how far, and why.

A coordinate that is printed in terms of others is given their true values, so that a slip in one
is not blamed on the rest.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial

import numpy as np

from epirepro.algebra.elimination import MOST_UNKNOWNS, readable_point, solutions
from epirepro.algebra.rational import neat
from epirepro.analysis.vector_field import Point
from epirepro.audit.kinds.base import SHORT
from epirepro.audit.points.relations import Relations
from epirepro.audit.random_points import AGREEMENT
from epirepro.audit.scales import CHECK_THE_FILE, is_scale
from epirepro.audit.symbols import Symbols
from epirepro.digits import float_text
from epirepro.model.arrays import Array
from epirepro.model.expression import (
    ONE,
    ZERO,
    Expr,
    Name,
    Number,
    call,
    names,
    size,
    substitute,
    written_out,
)
from epirepro.model.text import to_text
from epirepro.wording import listed

_HELD = "a state is set to zero, though its own equation does not keep it there"
_NOT_ZERO = "is zero, though the true coordinate is not"
_NOT_TRUE = "is not the true coordinate"
_IS_ZERO = "should be zero"
_LARGEST_CLOSED_FORM = 1500  # nodes; to test a larger one takes seconds, and nobody reads it
_LARGEST_DENOMINATOR = 1000  # of a constant factor that is read off a double


@dataclass(frozen=True)
class Diagnosis:
    cause: str = ""
    meant: Point = field(default_factory=dict)  # the equilibrium, if it has a closed form
    faults: Mapping[str, str] = field(default_factory=dict)  # by state: "is 2 times ..."

    def sentence(self) -> str:
        alike: dict[str, list[str]] = {}
        for state, fault in self.faults.items():
            alike.setdefault(fault, []).append(state)
        parts = [
            f"{'each of ' * (len(states) > 1)}{listed(states, len(states))} {fault}"
            for fault, states in alike.items()
        ]
        return f"As printed, {'; '.join(parts)}." if parts else ""


def diagnosis(relations: Relations, printed: Point, moving: Mapping[str, Expr]) -> Diagnosis:
    """By closed forms where there are any, and otherwise at random values of the parameters."""
    symbols, field = relations.symbols, relations.field
    zeros = [s for s in field.infected or symbols.resting if relations.formulas.get(s) == ZERO]
    if moving and moving.keys() <= set(zeros):
        return Diagnosis(_HELD)
    meant: Point = {}
    for solved in () if symbols.unknowns else _solved(symbols, dict.fromkeys(zeros, ZERO)):
        true = written_out({s: expr for s, expr in solved.items() if expr != Name(s)})
        if size(*true.values()) > _LARGEST_CLOSED_FORM:
            continue
        is_at_rest = not symbols.residuals(true)
        if slip := _slip(relations, printed, true):
            faults = _repaired_faults(relations, printed, slip[1], is_at_rest)
            if is_at_rest:
                return Diagnosis(*slip, faults)
            return Diagnosis(f"{slip[0]}; otherwise {_HELD}", {}, faults)
        is_known = field.slots.keys() >= set(names(*true.values()))
        whole = dict.fromkeys(field.states, ZERO) | true
        if is_at_rest and (not meant or (is_known and (field.array(whole) >= 0).all())):
            meant = solved
    cause = _omitted(symbols, printed, moving)
    if meant and all(expr != Name(state) for state, expr in meant.items()):
        shown = {state: symbols.abbreviated(expr) for state, expr in meant.items()}
        return Diagnosis(cause, shown, _faults(relations, written_out(meant)))
    faults = {state: _sampled_fault(relations, state) for state in relations.wrong}
    for state in faults.keys() & printed.keys() if len(faults) == 1 else ():
        if repair := symbols.repair(printed[state], partial(relations.holds, state)):
            meant = {**printed, state: repair[1]}
            return Diagnosis(repair[0], meant, _repaired_faults(relations, printed, meant, True))
    return Diagnosis(cause, {s: symbols.abbreviated(expr) for s, expr in meant.items()}, faults)


def _solved(symbols: Symbols, absent: Point) -> Iterator[dict[str, Expr]]:
    """Solutions of the equations of the states that are not `absent`, with none of them empty."""
    field = symbols.field
    present = [state for state in symbols.resting if state not in absent]
    rates = field.rates if field.totals else field.short_rates
    equations = [substitute(rates[state], absent) for state in present]
    for solved in solutions(equations, present) if len(present) <= MOST_UNKNOWNS else ():
        free = {state: Name(state) for state in present if state not in solved}
        known = {**absent, **solved}
        whole = readable_point(known, [s for s in symbols.resting if s in known]) | free
        if all(whole[state] != ZERO for state in field.infected or present if state in present):
            yield {state: field.in_full(whole[state]) for state in symbols.resting}


def _holds(symbols: Symbols, true: Point, state: str, relation: Expr) -> bool:
    at_true = substitute(symbols.meaning(relation), true)
    return relation != Name(state) and symbols.agrees(at_true, true.get(state, Name(state)))


def _wrong(relations: Relations, true: Point) -> list[str]:
    """A coordinate that the equations leave free may be anything."""
    formulas = {s: expr for s, expr in relations.formulas.items() if s in true}
    return [s for s, expr in formulas.items() if not _holds(relations.symbols, true, s, expr)]


def _slip(relations: Relations, printed: Point, true: Point) -> tuple[str, Point] | None:
    """If the true point meets all printed relations but one, a slip that accounts for that one."""
    symbols, wrong = relations.symbols, _wrong(relations, true)
    if len(wrong) != 1 or (state := wrong[0]) not in printed:
        return None
    slip = symbols.repair(printed[state], partial(_holds, symbols, true, state))
    return slip and (slip[0], {**printed, state: slip[1]})


def _omitted(symbols: Symbols, printed: Point, moving: Mapping[str, Expr]) -> str:
    """The parameters, of those that the point lacks, without which it would be at rest."""
    unnamed = set(names(*moving.values())) - set(names(*map(symbols.meaning, printed.values())))
    enough = [
        name
        for name in symbols.field.parameters
        if name in unnamed
        and all(symbols.vanishes(substitute(rate, {name: ZERO})) for rate in moving.values())
    ]
    if not enough:
        return ""
    return f"the point is at rest if the terms in {' or '.join(enough)} are left out"


def _times(factor: Expr) -> str:
    is_scaled = isinstance(factor, Number) and is_scale(factor.value)
    text = to_text(factor)
    return f"is {f'({text})' if ' ' in text else text} times the true coordinate" + (
        f" ({CHECK_THE_FILE})" * is_scaled
    )


def _faults(relations: Relations, true: Point) -> dict[str, str]:
    symbols = relations.symbols

    def fault(state: str) -> str:
        formula = relations.formulas[state]
        if formula == ZERO or true[state] == ZERO:
            return _NOT_ZERO if formula == ZERO else _IS_ZERO
        factor = symbols.readable(call("/", substitute(formula, true), true[state]))
        return _times(factor) if len(to_text(factor)) <= SHORT else _sampled_fault(relations, state)

    return {state: fault(state) for state in _wrong(relations, true)}


def _repaired_faults(
    relations: Relations, printed: Point, repaired: Point, is_at_rest: bool
) -> dict[str, str]:
    """The factor by which a slip alters its formula, in the paper's own letters."""
    (state,) = (state for state in printed if printed[state] != repaired[state])
    if relations.symbols.vanishes(relations.symbols.meaning(repaired[state])):
        return {state: _IS_ZERO}
    factor = neat(call("/", printed[state], repaired[state]))
    if len(to_text(factor)) <= SHORT:
        return {state: _times(factor)}
    return {state: _sampled_fault(relations, state) if is_at_rest else _NOT_TRUE}


def _sampled_fault(relations: Relations, state: str) -> str:
    formula, points = relations.formulas[state], relations.points
    if formula == ZERO:
        return _NOT_ZERO
    if not points:
        return _NOT_TRUE
    ratios = relations.ratios(state, formula, points)
    if factor := _simple_factor(relations, ratios):
        return f"{_times(factor)} at random values of the parameters"
    if relations.symbols.judge.stand_ins:
        return _NOT_TRUE
    if (at := relations.at_model_values()) is not None:
        (ratio,) = relations.ratios(state, formula, [at])
        if np.isfinite(ratio) and float_text(ratio) != "1":
            return f"is {float_text(ratio)} times the true coordinate at the model's values"
    span = f"{float_text(np.nanmin(ratios))} to {float_text(np.nanmax(ratios))}"
    return f"is {span} times the true coordinate at random values of the parameters"


def _simple_factor(relations: Relations, ratios: Array) -> Expr | None:
    """A constant, alone or with one parameter or one of the paper's abbreviations."""
    symbols = relations.symbols
    letters: list[Expr] = [Name(name) for kind in symbols.kinds for name in kind]
    letters = [e for e in letters if set(names(symbols.meaning(e))) <= set(relations.names)]
    factors: list[Expr] = [ONE, *letters, *(call("/", ONE, letter) for letter in letters)]
    for factor in factors:
        with np.errstate(all="ignore"):
            rest = ratios / relations.values(symbols.meaning(factor), relations.points)
        if np.isfinite(rest).all() and rest[0]:
            constant = Fraction(rest[0]).limit_denominator(_LARGEST_DENOMINATOR)
            if np.allclose(rest, float(constant), AGREEMENT, 0):
                return neat(call("*", Number(constant), factor))
    return None
