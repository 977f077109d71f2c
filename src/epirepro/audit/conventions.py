"""What papers take for granted when they write a formula, and must not be blamed for."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from epirepro.algebra.rational import TooLarge, is_zero, neat, numerator_factors
from epirepro.algebra.terms import canonical, scaled
from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.ties import tied_field
from epirepro.analysis.vector_field import Point, VectorField
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.exact import exact_value
from epirepro.model.expression import ONE, ZERO, Expr, Name, difference, names, substitute, total
from epirepro.model.model import Model

_NEAR = 2  # a size within this factor of a population is one that the paper may mean
_MOST_POINTS = 64


def as_meant(model: Model, stand_ins: Collection[str]) -> Model:
    """With births that equal deaths under one name, and N = Λ/μ if the values allow it.

    A parameter at zero is gone if the disease-free point depends on its being zero.
    """
    field = tied_field(model)
    if not field.zeros and not _sizes(field):
        return field.model
    with suppress(SolveError, Undefined):
        if (free := disease_free(field)).needs_zeros:
            field = VectorField(_without_zeros(field))
            free = disease_free(field)
        if free.formulas:
            return field.model.with_values(dict(_implied_sizes(field, free.formulas, stand_ins)))
    return field.model


def _without_zeros(field: VectorField) -> Model:
    model, zeros = field.without_zeros.model, dict.fromkeys(field.zeros, ZERO)
    kept = {n: substitute(e, zeros) for n, e in model.parameters.items() if n not in zeros}
    return replace(model, parameters=kept, definitions={**model.definitions, **zeros})


def _sizes(field: VectorField) -> list[str]:
    return [name for name, value in field.values.items() if value and field.may_be_size(name)]


def _implied_sizes(
    field: VectorField, point: Point, stand_ins: Collection[str]
) -> Iterator[tuple[str, Expr]]:
    sizes = _sizes(field)
    populations = dict.fromkeys(tuple(field.population_of(state)) for state in field.states)
    wholes = [neat(total(point[state] for state in states)) for states in populations]
    for name in sizes:
        for whole in (w for w in wholes if names(w) and set(names(w)).isdisjoint(sizes)):
            gap = substitute(difference(whole, Name(name)), field.parameters)
            is_open = sizes == [name] and name in stand_ins and name in field.model.used_names
            if is_open or exact_value(gap) == 0:
                yield name, whole
                break


def usual_points(field: VectorField, any_size: bool) -> Iterator[Point]:
    """The disease-free equilibria that a paper may choose, where they form a continuum.

    A susceptible state may have its initial value, its population's, a size such as N, or 1.
    Unless `any_size`, those must be near the model's own.
    """
    free = disease_free(field)
    if not (free.is_chosen and (own := free.formulas)):
        return
    options = {}
    for state in (state for state in field.states if own[state] != ZERO):
        whole = neat(total(field.initial[other] for other in field.population_of(state)))
        sizes: dict[Expr, float] = {Name(name): field.values[name] for name in _sizes(field)}
        value = free.at[field.slots[state]]
        near = [
            e
            for e, size in (sizes | {ONE: 1}).items()
            if any_size or value / _NEAR <= size <= value * _NEAR
        ]
        options[state] = dict.fromkeys([own[state], *near, whole, field.initial[state]])
    for chosen in islice(product(*options.values()), 1, _MOST_POINTS):
        point = own | dict(zip(options, chosen, strict=True))
        rates = (rate for state, rate in field.rates.items() if state not in free.tallies)
        if all(is_zero(substitute(rate, point)) for rate in rates):
            yield point


def cross_one_together(first: Expr, second: Expr) -> bool:
    """Whether two rational formulas equal 1 for the same positive parameters."""

    def crossings(formula: Expr) -> set[Expr]:
        factors = numerator_factors(difference(formula, ONE)) or []
        mixed = (factor for factor in factors if min(factor.values()) < 0 < max(factor.values()))
        return {
            canonical(signed) for factor in mixed for signed in (factor, scaled(factor, times=-1))
        }

    with suppress(TooLarge, Undefined):
        return crossings(first) == crossings(second) != set()
    return False
