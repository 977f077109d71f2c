"""Work with a model whose paper prints no values, and invent none.

The algebra needs numbers to choose among roots and branches, so it runs several times, with other
stand-ins each time. Only what comes out the same is a result, and no stand-in is ever shown.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress

from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.ties import tied_field
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.expression import UNKNOWN, ZERO, Expr, Name, negated, number, total
from epirepro.model.model import Model

Values = dict[str, Expr]

_LEAST, _MOST = 0.005, 0.8  # of a stand-in: below 1, as it may be a share or a probability
_NUDGE = 0.2  # the most by which a twin differs, as a share
_DRAWS = 24  # among which two are chosen


def filled(model: Model, values: Mapping[str, Expr]) -> Model:
    """With these values wherever the model has none."""
    return model.with_values({name: values[name] for name in model.unvalued})


def drawn_values(unvalued: Iterable[str], draw: int = 0, is_twin: bool = False) -> Values:
    """Seeded. An odd draw reverses the order of the sizes in the one before it."""
    values: Values = {}
    for name in unvalued:
        generator = random.Random(f"{name} {draw // 2}")
        share = abs(draw % 2 - generator.random())
        nudge = 1 + _NUDGE * generator.random() * is_twin
        values[name] = number(f"{_LEAST * (_MOST / _LEAST) ** share * nudge:.6g}")
    return values


def twins(model: Model, unvalued: Iterable[str]) -> list[tuple[Values, Values]]:
    """Up to two pairs of stand-ins. A pair is so alike that the same branches hold for both.

    Draws in which a population dies out of itself are passed over, as no paper means them.
    """
    unvalued, living = list(unvalued), {}
    for draw in range(_DRAWS):
        living[draw] = len(_present(filled(model, drawn_values(unvalued, draw))))
    best = [draw for draw, count in living.items() if count == max(living.values())]
    return [
        (drawn_values(unvalued, draw), drawn_values(unvalued, draw, is_twin=True))
        for draw in best[:2]
    ]


def _present(model: Model) -> list[str]:
    """The states that are not empty at the disease-free point."""
    with suppress(SolveError, Undefined):
        at = disease_free(tied_field(model)).at
        return [state for state, value in zip(model.states, at, strict=False) if value > 0]
    return []


def implied_start(model: Model, values: Values) -> Values:
    """The initial values that go without saying, or none.

    If the equations leave the size of the only population open, and one parameter divides its
    contacts, that is its size. All who are not printed are susceptible.
    """
    generic = filled(model, values)
    open_ended = [state for state in _present(generic) if model.initial[state] == UNKNOWN]
    if len(open_ended) != 1 or not disease_free(field := tied_field(generic)).is_chosen:
        return {}
    sizes = [n for n in field.parameters if field.may_be_size(n) and n in generic.used_names]
    if len(sizes) != 1:
        return {}
    empty: Values = {state: ZERO for state in model.states if state in model.unvalued}
    others = total(empty.get(s, model.initial[s]) for s in field.population_of(open_ended[0]))
    return empty | {open_ended[0]: total([Name(sizes[0]), negated(others)])}


def stood_in(model: Model) -> Iterator[Model]:
    """The model with each set of stand-ins."""
    pairs = twins(model, model.unvalued)
    start = implied_start(model, pairs[0][0])
    return (filled(model, values | start) for pair in pairs for values in pair)


def undecided(model: Model) -> str:
    """Why a result that moves with the stand-ins is none."""
    return f"it depends on one of {model.listed(model.unvalued)}, which the paper does not print"


def settled(compute: Callable[[Model], float], model: Model) -> float:
    """The number, if it is the same whatever the values that are not printed."""
    if not model.unvalued:
        return compute(model)
    first, *others = map(compute, stood_in(model))
    if any(f"{other:.10g}" != f"{first:.10g}" for other in others):
        raise SolveError(undecided(model))
    return first


def with_any_start(model: Model) -> Model:
    """With stand-ins, if only initial values are missing and they do not move the equilibria."""
    if not model.unvalued or not set(model.unvalued) <= set(model.states):
        return model
    with suppress(SolveError, Undefined):
        starts = list(stood_in(model))
        points = [disease_free(tied_field(start)) for start in starts]
        levels = {tuple(f"{x:.10g}" for x in point.at[: len(model.states)]) for point in points}
        if len(levels) == 1 and not any(point.is_chosen for point in points):
            return starts[0]
    return model
