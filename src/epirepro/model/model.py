"""An initial value problem as its author states it, and the closed system that solvers take."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from epirepro.errors import InputError, suggest
from epirepro.model.arithmetic import Arithmetic, Evaluator, evaluate, evaluator
from epirepro.model.events import Switch, naming, with_followers
from epirepro.model.expression import (
    BRANCHING,
    CONSTANTS,
    TIME,
    ZERO,
    Expr,
    Name,
    operators,
    substitute,
    written_out,
)


@dataclass(frozen=True)
class System:
    """y' = rates(t, y) from t = 0, with no names left but `t`, the states and any free parameters.

    Each switched parameter is a further state with zero rate, after the model's own states.
    """

    states: tuple[str, ...]
    rates: tuple[Expr, ...]
    initial: tuple[Expr, ...]
    switches: tuple[Switch, ...] = ()

    @property
    def equations(self) -> dict[str, Expr]:
        return dict(zip(self.states, self.rates, strict=True))

    @property
    def is_smooth(self) -> bool:
        return not self.switches and BRANCHING.isdisjoint(operators(*self.rates))

    def start(self, arithmetic: Arithmetic) -> list[Any]:
        """The initial values."""
        values = []
        for state, expr in zip(self.states, self.initial, strict=True):
            with naming(f"initial value of `{state}`", 0):
                values.append(evaluate(expr, {}, arithmetic))
        return values

    def evaluators(self, exprs: Iterable[Expr], arithmetic: Arithmetic) -> list[Evaluator]:
        """Functions of a sequence that holds the time, and then the states."""
        slots = {name: slot for slot, name in enumerate((TIME.name, *self.states))}
        return [evaluator(expr, slots, arithmetic) for expr in exprs]


@dataclass(frozen=True)
class Model:
    """`parameters` are constant between switches; `definitions` may depend on time and states.

    In `initial`, a state's name stands for its initial value. `events` says what switches mean.
    """

    equations: Mapping[str, Expr]
    initial: Mapping[str, Expr]
    parameters: Mapping[str, Expr] = field(default_factory=dict)
    definitions: Mapping[str, Expr] = field(default_factory=dict)
    switches: tuple[Switch, ...] = ()
    infected: tuple[str, ...] = ()
    new_infections: Mapping[str, Expr] | None = None

    @property
    def states(self) -> tuple[str, ...]:
        return tuple(self.equations)

    @property
    def switched(self) -> tuple[str, ...]:
        """The parameters that some switch assigns."""
        assigned = {name for switch in self.switches for name in switch.assign}
        return tuple(name for name in self.parameters if name in assigned)

    def formulas(self, keep: Collection[str] = ()) -> dict[str, Expr]:
        """Each parameter, definition and constant written out in `t`, the states and `keep`."""
        given = CONSTANTS | {**self.parameters, **self.definitions}
        hidden = {*keep, *self.equations}
        return written_out({name: expr for name, expr in given.items() if name not in hidden})

    def resolve(self, expr: Expr, keep: Collection[str] = ()) -> Expr:
        """`expr` written out in `t`, the states and the parameters in `keep`."""
        return substitute(expr, self.formulas(keep))

    def with_followers(self) -> "Model":
        """The same model, with every change to a switched parameter as an assignment."""
        taken = {*self.equations, *self.parameters, *self.definitions}
        parameters, switches = with_followers(self.parameters, self.switches, taken)
        return replace(self, parameters=parameters, switches=switches)

    def system(self, free: Collection[str] = ()) -> System:
        """The closed system. The parameters in `free` stay names, also in initial values."""
        return self.with_followers()._closed(free)

    def _closed(self, free: Collection[str]) -> System:
        switched = self.switched
        running = self.formulas({*free, *switched})
        starting = CONSTANTS | {TIME.name: ZERO, **self.parameters, **self.definitions}
        starting = {name: expr for name, expr in starting.items() if name not in free}
        starting = written_out(starting | {**self.initial})
        states = (*self.states, *switched)
        return System(
            states,
            tuple(substitute(self.equations.get(state, ZERO), running) for state in states),
            tuple(starting.get(state, Name(state)) for state in states),
            tuple(
                Switch(
                    substitute(switch.when, running),
                    {name: substitute(expr, running) for name, expr in switch.assign.items()},
                )
                for switch in self.switches
            ),
        )

    def with_switched_as_states(self) -> "Model":
        """The closed system as a model, whose solution shows the switched parameters too."""
        system = self.system()
        initial = dict(zip(system.states, system.initial, strict=True))
        return Model(system.equations, initial, switches=system.switches)

    def with_values(self, values: Mapping[str, Expr]) -> "Model":
        """Set parameters and initial values. A value may use its own name for the old value."""
        parameters, initial = dict(self.parameters), dict(self.initial)
        for name, expr in values.items():
            table = initial if name in initial else parameters
            if name not in table:
                remedy = suggest(name, [*parameters, *initial])
                raise InputError(f"`{name}` is neither a parameter nor a state. {remedy}")
            table[name] = substitute(expr, {name: table[name]})
        return replace(self, parameters=parameters, initial=initial)
