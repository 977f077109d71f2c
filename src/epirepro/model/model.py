"""An initial value problem as its author states it, and the closed system that solvers take."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from graphlib import TopologicalSorter

from epirepro.errors import InputError, suggest
from epirepro.model.expression import CONSTANTS, TIME, ZERO, Expr, Name, names, substitute


@dataclass(frozen=True)
class Switch:
    """Each time that `when` turns true, assign new values to parameters or states.

    All right-hand sides are evaluated before any is assigned. A condition that holds at t = 0
    fires there. The solution at the time of a switch is the one after it. Switches that fire
    together act in the order given.
    """

    when: Expr
    assign: Mapping[str, Expr]


@dataclass(frozen=True)
class System:
    """y' = rates(t, y) from t = 0, with no names left but `t`, the states and any free parameters.

    Each switched parameter is a further state with zero rate, after the model's own states.
    """

    states: tuple[str, ...]
    rates: tuple[Expr, ...]
    initial: tuple[Expr, ...]
    switches: tuple[Switch, ...] = ()


@dataclass(frozen=True)
class Model:
    """`parameters` are constant between switches; `definitions` may depend on time and states.

    A parameter given by a formula follows that formula. In `initial`, a state's name stands for
    its initial value.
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

    def system(self, free: Collection[str] = ()) -> System:
        """The closed system. The parameters in `free` stay names, also in initial values."""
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
        equations, initial = (
            dict(zip(system.states, exprs, strict=True)) for exprs in (system.rates, system.initial)
        )
        return Model(equations, initial, switches=system.switches)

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


def dependency_order(formulas: Mapping[str, Expr]) -> list[str]:
    """The names, each after those that it uses. Raises graphlib.CycleError."""
    uses = {name: [n for n in names(expr) if n in formulas] for name, expr in formulas.items()}
    return list(TopologicalSorter(uses).static_order())


def written_out(formulas: Mapping[str, Expr]) -> dict[str, Expr]:
    """Substitute the formulas into one another until none uses another."""
    done: dict[str, Expr] = {}
    for name in dependency_order(formulas):
        done[name] = substitute(formulas[name], done)
    return done
