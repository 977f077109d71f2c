"""Read the equations as flows: what one state loses and another gains is a transfer."""

from collections.abc import Collection, Iterator, Mapping
from typing import TypedDict

from epirepro.algebra.terms import Monomial, Terms, added, expand, grouped, laid_out, scaled
from epirepro.analysis.graphs import reached, strong_components
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.expression import TIME, ZERO, names, substitute
from epirepro.model.model import Model
from epirepro.model.text import to_latex, to_text
from epirepro.typeset import latex_name

LONGEST_LABEL = 90  # characters of a rate as plain text

# Where a flow starts and where it ends. None is the world outside the model.
Route = tuple[str | None, str | None]


class Compartment(TypedDict):
    name: str
    latex: str
    infected: bool


class Flow(TypedDict):
    source: str | None
    target: str | None
    text: str
    latex: str


class Influence(TypedDict):
    """`state` enters the rate of the flow from `source` to `target`, and is neither of them."""

    state: str
    source: str | None
    target: str | None


class FlowGraph(TypedDict):
    compartments: list[Compartment]
    populations: list[list[str]]
    transfers: list[Flow]
    sources: list[Flow]
    sinks: list[Flow]
    influences: list[Influence]


def flow_graph(model: Model) -> FlowGraph:
    """The flows of `model`. Rates keep the names of its parameters and definitions."""
    absent = {name: ZERO for name, expr in model.definitions.items() if expr == ZERO}
    rates = {state: expand(substitute(rate, absent)) for state, rate in model.equations.items()}
    formulas = model.formulas()
    values = {n: evaluate(f, {}, FLOAT) for n, f in formulas.items() if n not in model.definitions}
    found = routes(rates, {TIME.name, *model.states, *model.definitions}, values)
    flows, influences = [], []
    for (source, target), terms in found.items():
        rate = laid_out(terms, [*model.definitions, *model.states])
        text = to_text(rate)
        latex = to_latex(rate) if len(text) <= LONGEST_LABEL else r"\cdots"
        flows.append(Flow(source=source, target=target, text=text, latex=latex))
        drivers = _drivers(names(rate), model)
        influences += [
            Influence(state=state, source=source, target=target)
            for state in model.states
            if state in drivers and state not in (source, target)
        ]
    return {
        "compartments": [
            {"name": state, "latex": latex_name(state), "infected": state in model.infected}
            for state in model.states
        ],
        "populations": populations(model.states, found),
        "transfers": [flow for flow in flows if flow["source"] and flow["target"]],
        "sources": [flow for flow in flows if not flow["source"]],
        "sinks": [flow for flow in flows if not flow["target"]],
        "influences": influences,
    }


def _drivers(used: list[str], model: Model) -> set[str]:
    """The names in a rate, and those in its definitions other than totals such as N."""
    drivers = set(used)
    while opened := drivers & model.definitions.keys():
        drivers -= opened
        for name in opened:
            inside = names(model.definitions[name])
            if not set(inside) <= model.equations.keys():
                drivers.update(inside)
    return drivers


def populations(states: Collection[str], found: Collection[Route]) -> list[list[str]]:
    """The groups of states that transfers join."""
    neighbours: dict[str, list[str]] = {state: [] for state in states}
    for source, target in found:
        if source and target:
            neighbours[source].append(target)
            neighbours[target].append(source)
    return strong_components(neighbours)


def routes(
    rates: Mapping[str, Terms], variables: Collection[str], values: Mapping[str, float]
) -> dict[Route, Terms]:
    """The rate along each route."""
    by_monomial: dict[Monomial, dict[str, Terms]] = {}
    for state, terms in rates.items():
        for monomial, coefficient in grouped(terms, variables).items():
            by_monomial.setdefault(monomial, {})[state] = coefficient
    parts: dict[Route, list[Terms]] = {}
    for monomial, coefficients in by_monomial.items():
        for route, coefficient in _balance(coefficients, values):
            parts.setdefault(route, []).append(scaled(coefficient, monomial))
    return {route: added(terms) for route, terms in parts.items()}


def is_gain(coefficient: Terms, values: Mapping[str, float]) -> bool:
    """By the signs of its terms if they agree, so that a parameter set to zero changes nothing."""
    signs = {value > 0 for value in coefficient.values()}
    if len(signs) == 1:
        return signs.pop()
    try:
        return evaluate(laid_out(coefficient), values, FLOAT) >= 0
    except Undefined:
        return True


def _balance(
    coefficients: dict[str, Terms], values: Mapping[str, float]
) -> Iterator[tuple[Route, Terms]]:
    """Pair the losses with the gains, among the terms that depend alike on the states."""
    gains = {state: c for state, c in coefficients.items() if is_gain(c, values)}
    unexplained = dict(gains)
    # (1 - p)*sigma and p*sigma both come from a loss of sigma, though only one shares its term.
    linked = {
        state: [other for other in gains if gains[state].keys() & gains[other].keys()]
        for state in (gains if len(gains) < len(coefficients) else ())
    }
    for state, coefficient in coefficients.items():
        if state in gains:
            continue
        left = loss = scaled(coefficient, times=-1)
        sharing = reached(linked, [s for s, gain in gains.items() if gain.keys() & loss.keys()])
        for target in (s for s in gains if s in sharing and left):
            rest = added([left, scaled(gains[target], times=-1)])
            is_covered = not rest or is_gain(rest, values)
            moved, left = (gains[target], rest) if is_covered else (left, {})
            yield (state, target), moved
            unexplained[target] = added([unexplained[target], scaled(moved, times=-1)])
        if left:
            yield (state, None), left
    for state, gain in unexplained.items():
        if gain and is_gain(gain, values):
            yield (None, state), gain
