"""Which terms of the infected states' equations are new infections."""

from epirepro.algebra.terms import (
    Monomial,
    Terms,
    added,
    expand,
    grouped,
    laid_out,
    names_in,
    scaled,
)
from epirepro.analysis.flows import is_gain, routes
from epirepro.analysis.vector_field import VectorField
from epirepro.model.expression import ZERO, Expr, summands


def new_infections(field: VectorField) -> dict[str, Expr]:
    """The inflow of each infected state, as the model gives it or else as inferred."""
    if (given := field.model.new_infections) is not None:
        return {state: field.resolve(given.get(state, ZERO)) for state in field.infected}
    found = {
        state: _by_contact(field, state) or _by_saturation(field, state) for state in field.infected
    }
    if not any(found.values()):
        found = _by_growth(field)
    return {state: laid_out(terms, field.states) for state, terms in found.items()}


def _by_contact(field: VectorField, state: str) -> Terms:
    """Gains that need the infected, and that either need or drain an uninfected state."""
    found = []
    uninfected = [other for other in field.states if other not in field.infected]
    for monomial, coefficient in field.groups[state].items():
        used = names_in(monomial)
        if used.isdisjoint(field.infected):
            continue
        gains = {part: value for part, value in coefficient.items() if value > 0}
        if used.isdisjoint(uninfected):
            births = {part for other in uninfected for part in _loss(field, other, monomial)}
            found.append(scaled({p: v for p, v in gains.items() if p in births}, monomial))
        elif is_gain(coefficient, field.values) and not any(
            gains.keys() & _loss(field, other, monomial).keys() for other in field.infected
        ):
            found.append(scaled(coefficient, monomial))
    return added(found)


def _loss(field: VectorField, state: str, monomial: Monomial) -> Terms:
    coefficient = field.groups[state].get(monomial, {})
    if not coefficient or is_gain(coefficient, field.values):
        return {}
    return {part: value for part, value in coefficient.items() if value < 0}


def _by_saturation(field: VectorField, state: str) -> Terms:
    """Terms such as beta*(N - I)*I, where the susceptible have no equation of their own."""
    found = []
    for terms in map(expand, summands(field.rates[state])):
        signs = {
            (sum(power for _, power in monomial), is_gain(coefficient, field.values))
            for monomial, coefficient in grouped(terms, field.variables).items()
        }
        if signs == {(1, True), (2, False)}:
            found.append(terms)
    return added(found)


def _by_growth(field: VectorField) -> dict[str, Terms]:
    """All gains that are no transfer between infected states, as in a linearised model."""
    found = routes({s: field.terms[s] for s in field.infected}, field.variables, field.values)
    growth = {}
    for state in field.infected:
        moved = added(t for (source, target), t in found.items() if source and target == state)
        rest = added([field.terms[state], scaled(moved, times=-1)])
        growth[state] = {m: v for m, v in rest.items() if v > 0 and names_in(m) & {*field.infected}}
    return growth
