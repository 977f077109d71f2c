"""The ways in which papers state the same conditions. One of them holds for a whole paper.

The costates may have either sign: H = L + λ·f, or H = -L + λ·f as Pontryagin wrote it. Numbered
costates may follow the paper's order of the states. A discounted cost may have its current-value
form. And a total such as N may be held constant, if nothing but itself moves it.
"""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product as combinations

from epirepro.algebra.rational import is_zero, neat
from epirepro.algebra.terms import expand
from epirepro.audit.judge import Judge
from epirepro.audit.kinds.control import AdjointEntry, ControlKind
from epirepro.audit.pontryagin.costates import costate_names
from epirepro.audit.symbols import Symbols
from epirepro.control.pontryagin import Pontryagin
from epirepro.model.calculus import derivative, derivative_along
from epirepro.model.expression import (
    ONE,
    TIME,
    UNKNOWN,
    ZERO,
    Expr,
    Name,
    call,
    difference,
    names,
    negated,
    product,
    substitute,
    summands,
    total,
)
from epirepro.model.model import Model
from epirepro.model.tokens import STAR
from epirepro.paper.model_checks import known_names
from epirepro.paper.strategies import control_problem, control_section

_MOST_TOTALS = 3  # whose every combination is tried as constant


@dataclass(frozen=True)
class Convention:
    """An entry, read in one way. `discount` is the rate that a current-value form takes out."""

    judge: Judge
    entry: ControlKind
    conditions: Pontryagin
    spellings: dict[str, str]  # the state of each costate that the paper names
    is_negated: bool = False
    discount: Expr = ZERO

    @cached_property
    def symbols(self) -> Symbols:
        """The controls, the costates and the parameters without values always stay symbols."""
        problem, costates = self.conditions.problem, [*self.conditions.costates.values()]
        about = copy(self.judge)
        about.model = _with_constant_states(problem.model, [*problem.controls, *costates])
        where = {name: self.read(expr) for name, expr in self.entry.where.items()}
        entry = self.entry.model_copy(update={"where": where})
        symbols = Symbols(about, entry, map(self.read, self.entry.parts.values()))
        states, parameters = problem.model.states, problem.model.parameters
        symbols.kinds = [costates, problem.controls, [*states], [*parameters], [*where]]
        return symbols

    def read(self, printed: Expr) -> Expr:
        """With one name for each costate, and without the stars that mark an optimal value."""
        own = {*known_names(self.conditions.problem.model), *self.entry.where}
        plain = {name: name.rstrip(STAR) for name in names(printed) if name not in own}
        costates = {name: self.conditions.costates[s] for name, s in self.spellings.items()}
        return substitute(printed, {name: Name(costates.get(n, n)) for name, n in plain.items()})

    def holding(self, constants: Sequence[str]) -> "Convention":
        held = replace(self, conditions=replace(self.conditions, constants=constants))
        vars(held)["symbols"] = self.symbols
        return held

    def adjoint(self, state: str) -> Expr:
        costate = Name(self.conditions.costates[state])
        return total([product([self.discount, costate]), *summands(self.reduced.adjoint(state))])

    @cached_property
    def reduced(self) -> Pontryagin:
        """Without the costates that the paper never names, if they are zero at all times.

        They are if neither the cost nor the other states' equations read their states.
        """
        conditions, problem = self.conditions, self.conditions.problem
        formulas = {**problem.model.equations, **conditions.letters}
        read, reading = set[str](), [problem.cost, problem.final_cost]
        reading += [Name(state) for state in self.spellings.values()]
        for expr in reading:
            for name in (formulas.keys() & names(expr)) - {*read, *conditions.constants}:
                read.add(name)
                reading.append(formulas[name])
        return replace(
            conditions, costates={s: c for s, c in conditions.costates.items() if s in read}
        )

    def allowed(self) -> list["Convention"]:
        """This one, and those that hold a total constant and lose nothing by it."""
        totals = [name for name in self.conditions.letters if _moves_alone(self.conditions, name)]
        choices = combinations(*[((), (name,)) for name in totals[:_MOST_TOTALS]])
        return [self.holding(sum(choice, ())) for choice in choices]

    def careless(self) -> Iterator["Convention"]:
        """Those that forget to differentiate a definition."""
        letters = self.conditions.letters
        totals = [name for name in letters if _members(self.conditions, name)]
        for constants in dict.fromkeys([*((n,) for n in letters), (*totals,), (*letters,)]):
            if constants:
                yield self.holding(constants)


def conventions(judge: Judge, entry: ControlKind) -> Iterator[Convention]:
    """The usual one first. Every entry of a paper gets the same list."""
    paper = judge.paper
    problem, declared = control_problem(paper, entry), control_section(paper).costates
    problem = replace(problem, bounds=control_section(paper).variables)
    entries = [e for e in paper.spec.printed.values() if isinstance(e, ControlKind)]
    known = {name for model in paper.readings.values() for name in known_names(model)}
    known |= {name for e in entries for name in e.where}

    states = problem.model.states
    listed = [key for e in entries if isinstance(e, AdjointEntry) for key in e.equations]
    order = [*dict.fromkeys([*(key for key in listed if key in states), *states])]
    # Each entry may spell the costates in its own way, and this one's spelling is shown.
    unknown = [_written_names(e) - known for e in sorted(entries, key=lambda e: e is entry)]
    namings = [
        {name: s for used in unknown for name, s in costate_names(each, declared, used).items()}
        for each in (states, order)
    ]
    rate = neat(call("/", negated(derivative(problem.cost, TIME.name)), problem.cost))
    is_discounted = rate != ZERO and {*problem.model.parameters}.issuperset(names(rate))
    for spellings, discount, is_negated in combinations(
        namings[: 1 + (namings[0] != namings[1])], [ZERO, rate][: 1 + is_discounted], (False, True)
    ):
        cost = (
            problem.cost if discount == ZERO else neat(substitute(problem.cost, {TIME.name: ZERO}))
        )
        stated = replace(problem, cost=negated(cost) if is_negated else cost)
        costates = {**Pontryagin.of(stated).costates} | {s: name for name, s in spellings.items()}
        conditions = Pontryagin(stated, costates)
        yield Convention(judge, entry, conditions, spellings, is_negated, discount)


def _written_names(entry: ControlKind) -> set[str]:
    used = [*names(*entry.parts.values(), *entry.where.values()), *(p[-1] for p in entry.parts)]
    return {name.rstrip(STAR) for name in used}


def _with_constant_states(model: Model, symbols: list[str]) -> Model:
    symbols = [*symbols, *(name for name, value in model.parameters.items() if value == UNKNOWN)]
    others = {name: value for name, value in model.parameters.items() if name not in symbols}
    numbers = {n: e for n, e in others.items() if model.parameters.keys().isdisjoint(names(e))}
    equations = {**model.equations, **dict.fromkeys(symbols, ZERO)}
    definitions = {**model.definitions, **{n: e for n, e in others.items() if n not in numbers}}
    return Model(equations, dict.fromkeys(equations, ONE), numbers, definitions)


def _members(conditions: Pontryagin, letter: str) -> list[str]:
    """The states of which a definition is the sum, if it is one."""
    formula = conditions.in_full(Name(letter))
    members = [name for name in names(formula) if name in conditions.costates]
    return members if expand(formula) == expand(total(map(Name, members))) else []


def _moves_alone(conditions: Pontryagin, letter: str) -> bool:
    """Whether it is a total whose rate depends on itself only, so that no control can change it."""
    if not (members := _members(conditions, letter)):
        return False
    problem, (first, *rest) = conditions.problem, members
    rate = derivative_along(total(map(Name, members)), problem.model.equations)
    rate = problem.model.resolve(rate, keep=problem.model.parameters.keys() - conditions.letters)
    rate = substitute(rate, {first: difference(Name(letter), total(map(Name, rest)))})
    with_values = [name for name in problem.model.parameters if name not in problem.model.unvalued]
    values = problem.model.formulas(keep=[*problem.controls, *problem.model.unvalued])
    rate = substitute(rate, {name: values[name] for name in with_values if name in values})
    return all(
        is_zero(derivative(rate, name)) for name in (*conditions.costates, *problem.controls)
    )
