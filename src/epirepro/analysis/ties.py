"""Parameters that a paper gives as separate numbers, though it means one in terms of others."""

from collections.abc import Mapping
from itertools import combinations, islice

from epirepro.algebra.terms import expand
from epirepro.analysis.vector_field import VectorField, constant_sums
from epirepro.model.expression import Expr, Name, names, substitute
from epirepro.model.model import Model

_MOST_PAIRS = 200


def tied_field(model: Model) -> VectorField:
    """The model's field, with its `equal_rates` under one name."""
    field = VectorField(model)
    ties = equal_rates(field)
    return VectorField(model.with_values(ties)) if ties else field


def equal_rates(field: VectorField) -> dict[str, Expr]:
    """Such as b = mu, where births equal deaths by value and so keep a population constant.

    In symbols, the only disease-free state of such a population would be extinction.
    """
    others = [state for state in field.states if state not in field.infected]
    rates = {state: field.at_zero(field.rates[state], field.infected) for state in others}
    uses = {name: 0 for name in names(*rates.values()) if field.values.get(name)}
    for name in (name for rate in field.rates.values() for name in names(rate) if name in uses):
        uses[name] += 1
    by_use = sorted(uses, key=uses.__getitem__)
    pairs = [(a, b) for a, b in combinations(by_use, 2) if field.values[a] == field.values[b]]

    def conserved(ties: Mapping[str, Expr]) -> int:
        return len(constant_sums({s: expand(substitute(r, ties)) for s, r in rates.items()}))

    ties: dict[str, Expr] = {}
    if field.infected and pairs and conserved({a: Name(b) for a, b in pairs}) > conserved({}):
        for rarer, kept in islice(pairs, _MOST_PAIRS):
            trial = ties | {rarer: Name(kept)}
            if ties.keys().isdisjoint([rarer, kept]) and conserved(trial) > conserved(ties):
                ties = trial
    return ties
