"""A model with its numbers taken out, so that one solver serves every draw and every variant."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from epirepro.model.arithmetic import evaluate
from epirepro.model.arrays import ARRAY, Array
from epirepro.model.expression import (
    TIME,
    ZERO,
    Call,
    Expr,
    Name,
    has_branches,
    names,
    product,
    walk,
)
from epirepro.model.model import Model, Switch

# Where steps are capped, they are at most this share of the whole range.
_LONGEST_STEP = 1 / 400


class Failure(IntEnum):
    NONE = 0
    START = 1
    ENDS = 2
    STEPS = 3
    CHATTER = 4
    QUANTITY = 5


REASONS = {
    Failure.START: "a parameter or an initial value is undefined",
    Failure.ENDS: "the solution blows up or becomes undefined",
    Failure.STEPS: "the solver ran out of steps",
    Failure.CHATTER: "the model switches back and forth without end",
    Failure.QUANTITY: "a quantity is undefined",
}


@dataclass(frozen=True)
class BatchSystem:
    """y' = rates(t, y, constants). Switched parameters are states, as in `System`."""

    states: tuple[str, ...]
    constants: tuple[str, ...]
    rates: tuple[Expr, ...]
    switches: tuple[Switch, ...]

    @cached_property
    def is_smooth(self) -> bool:
        return not self.switches and not any(map(has_branches, self.rates))

    @cached_property
    def size(self) -> int:
        """The states and the distinct operations, as a measure of what a step costs."""
        nodes = {node for rate in self.rates for node in walk(rate) if isinstance(node, Call)}
        return len(self.states) + sum(len(node.args) - 1 or 1 for node in nodes)

    def longest_step(self, rates: Sequence[Expr], guards: Sequence[Expr] = ()) -> float:
        """As a share of the range, for a smooth piece of the system.

        The last terms of a series tell of its error, unless they vanish: far from a bump in time,
        say, or where a clock starts from zero. Steps are capped wherever that is possible.
        """
        constants, used = set(self.constants), set(names(*rates))
        has_clock = TIME.name in used or any(
            state in used and rate != ZERO and constants.issuperset(names(rate))
            for state, rate in zip(self.states, rates, strict=True)
        )
        nodes = (node for expr in (*rates, *guards) for node in walk(expr))
        return _LONGEST_STEP if has_clock or not all(map(_is_plain, nodes)) else 1.0


def _is_plain(node: Expr) -> bool:
    if isinstance(node, Call) and node.op == "^":
        return whole_exponent(node) in range(-4, 5)
    return not isinstance(node, Call) or node.op in ("+", "*", "neg", "/")


def whole_exponent(power: Call) -> int | None:
    if names(power.args[1]):
        return None
    value = float(evaluate(power.args[1], {}, ARRAY))
    return int(value) if value.is_integer() else None


@dataclass(frozen=True)
class Batch:
    """Members of a system, a column for each."""

    constants: Array
    initial: Array

    def __len__(self) -> int:
        return self.initial.shape[1]

    def __getitem__(self, lanes: np.ndarray) -> "Batch":
        return Batch(self.constants[:, lanes], self.initial[:, lanes])


@dataclass(frozen=True)
class BatchSolution:
    values: Array  # by time, state and lane; NaN from where a lane fails
    failures: np.ndarray
    cost: float = 0.0  # of one solve in nominal seconds, counted from steps and never timed


def unsolved(batch: Batch, times: Array, failure: Failure = Failure.NONE) -> BatchSolution:
    values = np.full((len(times), *batch.initial.shape), np.nan)
    return BatchSolution(values, np.full(len(batch), failure, dtype=np.int8))


def evaluated(exprs: Sequence[Expr], values: Mapping[str, Array], lanes: int) -> Array:
    """A row for each expression."""
    rows = np.empty((len(exprs), lanes))
    with np.errstate(all="ignore"):
        for row, expr in zip(rows, exprs, strict=True):
            row[:] = evaluate(expr, {name: values[name] for name in names(expr)}, ARRAY)
    return rows


class BatchModel:
    """A model whose parameters are formulas in the drawn values, as a lane of its system."""

    def __init__(self, model: Model) -> None:
        switched = set(model.switched)
        formulas = model.formulas(keep=switched)
        self._parameters = {
            name: formulas[name]
            for name in model.parameters
            if name not in switched and switched.isdisjoint(names(formulas[name]))
        }
        system = model.system(free=self._parameters)
        self._initial = system.initial
        self._varying = {TIME.name, *system.states}
        self._constants: dict[Expr, str] = {}
        rates = tuple(map(self._hoisted, system.rates))
        switches = tuple(
            Switch(self._hoisted(s.when), {name: self._hoisted(e) for name, e in s.assign.items()})
            for s in system.switches
        )
        self.system = BatchSystem(system.states, tuple(self._constants.values()), rates, switches)

    def batch(self, drawn: Mapping[str, Array], lanes: int) -> Batch:
        rows = evaluated(list(self._parameters.values()), drawn, lanes)
        values = {**drawn, **dict(zip(self._parameters, rows, strict=True))}
        return Batch(
            evaluated(list(self._constants), values, lanes),
            evaluated(self._initial, values, lanes),
        )

    def _is_constant(self, expr: Expr) -> bool:
        return self._varying.isdisjoint(names(expr))

    def _hoisted(self, expr: Expr) -> Expr:
        """With a name for each constant part, which heyoka would expand like any other series."""
        if expr == ZERO:
            return expr
        if self._is_constant(expr):
            # The space keeps these names apart from any in a paper file.
            return Name(self._constants.setdefault(expr, f"constant {len(self._constants)}"))
        match expr:
            case Call("*", (Call("neg", (first,)), *others)):
                return Call("neg", (self._hoisted(Call("*", (first, *others))),))
            case Call("^", (base, exponent)) if not names(exponent) and not has_branches(exponent):
                return Call("^", (self._hoisted(base), exponent))
            case Call("*" | "+" as op, args):
                fixed = tuple(filter(self._is_constant, args))
                rest = [self._hoisted(arg) for arg in args if not self._is_constant(arg)]
                # A fixed order lets equal products share their work.
                rest = [product(sorted(rest, key=repr))] if op == "*" else rest
                if fixed:
                    rest.insert(0, self._hoisted(Call(op, fixed) if fixed[1:] else fixed[0]))
                return Call(op, tuple(rest)) if rest[1:] else rest[0]
            case Call(op, args):
                return Call(op, tuple(map(self._hoisted, args)))
        return expr
