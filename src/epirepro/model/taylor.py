"""The Taylor recurrences, for any kind of number. Every series in epirepro comes from here.

Smooth expressions become a graph of power series, each of which can give its coefficient k once
its operands have theirs. Three recurrences are enough:

    w = u v:    w_k = sum u_j v_(k-j)
    w = u / v:  w_k = (u_k - sum_(j<k) w_j v_(k-j)) / v_0
    w = F(u):   k w_k = sum_(j>0) j u_j g_(k-j),  where g = F'(u) is one more series of the graph
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, reduce
from operator import add, itemgetter, mul
from typing import Any, NamedTuple

from epirepro.model.arithmetic import Arithmetic, Undefined, evaluate
from epirepro.model.calculus import slope
from epirepro.model.expression import TIME, ZERO, Expr, call
from epirepro.model.program import Operation, Program

Series = list[Any]
Rule = Callable[[int], Any]


class Aliases(NamedTuple):
    """Further names for variables. In a batch, each lane may mean another variable by one."""

    names: Sequence[str] = ()
    read: Callable[[Sequence[Any]], Sequence[Any]] = lambda variables: ()


NO_ALIASES = Aliases()


def horner(coefficients: Any, at: Any) -> Any:
    """The polynomial with these coefficients, from power 0. On arrays it works in place."""
    if len(coefficients) == 1:
        return coefficients[0]
    value = coefficients[-1] * at
    for coefficient in coefficients[-2:0:-1]:
        value += coefficient
        value *= at
    return value + coefficients[0]


def _convolution(u: Series, v: Series) -> Any:
    """sum u_j v_(k-j), where k is the last index of v."""
    return reduce(add, map(mul, u, reversed(v)))


def _weighted_sum(weights: Sequence[Any], operands: Sequence[Series]) -> Rule:
    """Most of a compartment model is short sums, so those are spelt out."""
    match list(zip(weights, operands, strict=True)):
        case [(a, u)]:
            return lambda k: a * u[k]
        case [(a, u), (b, v)]:
            return lambda k: a * u[k] + b * v[k]
        case [(a, u), (b, v), (c, w)]:
            return lambda k: a * u[k] + b * v[k] + c * w[k]
        case [(a, u), (b, v), (c, w), (d, x)]:
            return lambda k: a * u[k] + b * v[k] + c * w[k] + d * x[k]
    return lambda k: reduce(add, map(mul, weights, map(itemgetter(k), operands)))


def _chain_rule(function: Callable[[Any], Any], u: Series, g: Series) -> Rule:
    scaled: Series = []  # j u_j, from j = 1

    def rule(k: int) -> Any:
        if not k:
            scaled.clear()
            return function(u[0])
        scaled.append(k * u[k])
        return _convolution(scaled, g[:k]) / k

    return rule


class SeriesGraph:
    """The power series of `exprs`, given those of `variables`. Built once, used many times.

    The expressions must have no branches (see `events`). Any other name that they
    use has its value in `constants`.
    """

    def __init__(
        self,
        exprs: Sequence[Expr],
        variables: Sequence[str],
        arithmetic: Arithmetic,
        constants: dict[str, Any] | None = None,
        aliases: Aliases = NO_ALIASES,
    ) -> None:
        self.arithmetic = arithmetic
        self.zero = arithmetic.number(Fraction(0))
        self._constants = constants or {}
        self._read_aliases, variables = aliases.read, [*variables, *aliases.names]
        self._program = Program(exprs, variables)
        self._series: defaultdict[int, Series] = defaultdict(list)
        self.inputs = [self._series[slot] for slot in range(len(variables))]
        self.outputs = [self._series[slot] for slot in self._program.outputs]
        # F'(u) may use F(u), and lags it by one order, so it joins the program during this loop.
        self._rules = [
            (self._series[slot], self._rule(operation, slot))
            for slot, operation in enumerate(self._program.operations, len(variables))
        ]

    def clear(self) -> None:
        for series in self._series.values():
            series.clear()

    def push(self, coefficients: Sequence[Any]) -> list[Any]:
        """Take the next coefficient of each variable, and give that of each expression."""
        k = len(self.inputs[0])
        coefficients = [*coefficients, *self._read_aliases(coefficients)]
        for series, coefficient in zip(self.inputs, coefficients, strict=True):
            series.append(coefficient)
        for series, rule in self._rules:
            series.append(rule(k))
        return [series[k] for series in self.outputs]

    def compose(self, inputs: Sequence[Series], order: int) -> list[Series]:
        """The series of the expressions up to `order`. Short inputs continue with zeros."""
        self.clear()
        for k in range(order + 1):
            self.push([series[k] if k < len(series) else self.zero for series in inputs])
        return [list(series) for series in self.outputs]

    def _rule(self, operation: Operation, slot: int) -> Rule:
        operands = [self._series[operand] for operand in operation.operands]
        values = [evaluate(c, self._constants, self.arithmetic) for c in operation.constants]
        functions, zero = self.arithmetic.functions, self.zero
        match operation.op, operands:
            case "linear", []:
                return lambda k: zero if k else values[0]
            case "linear", _:
                varying = _weighted_sum(values[1:], operands)
                if operation.constants[0] == ZERO:
                    return varying
                return lambda k: varying(k) if k else values[0] + varying(0)
            case "*", [u, v]:
                return lambda k: _convolution(u, v)
            case "/", [u, v]:
                w, divide = self._series[slot], functions["/"]
                return lambda k: (u[k] - _convolution(w, v)) / v[0] if k else divide(u[0], v[0])
        return _chain_rule(
            lambda x: functions[operation.op](x, *values), operands[0], self._slope(operation, slot)
        )

    def _slope(self, operation: Operation, slot: int) -> Series:
        """The series of F'(u), where `slot` holds F(u)."""
        own, argument = self._program.exprs[slot], self._program.exprs[operation.operands[0]]
        rate = own
        if operation.op == "^":
            rate = call("*", operation.constants[0], call("/", own, argument))
        elif operation.op == "factorial":
            raise Undefined("the factorial of a varying quantity")
        elif operation.op != "exp":
            rate = slope(operation.op, argument)
        return self._series[self._program.slot(rate)]


class TaylorExpander:
    """Taylor series of the solutions of y' = rates(t, y), about any point."""

    def __init__(
        self,
        states: Sequence[str],
        rates: Sequence[Expr],
        arithmetic: Arithmetic,
        constants: dict[str, Any] | None = None,
        aliases: Aliases = NO_ALIASES,
    ) -> None:
        self.graph = SeriesGraph(rates, [TIME.name, *states], arithmetic, constants, aliases)
        self._whole = cache(lambda value: arithmetic.number(Fraction(value)))

    def expand(self, time: Any, values: Sequence[Any], order: int) -> list[Series]:
        """For each state, the coefficients 0 to `order` of the solution through this point."""
        graph = self.graph
        graph.clear()
        latest = list(values)
        for k in range(order):
            clock = (time, self._whole(1))[k] if k < 2 else graph.zero
            divisor = self._whole(k + 1)
            latest = [rate / divisor for rate in graph.push([clock, *latest])]
        return [[*series, last] for series, last in zip(graph.inputs[1:], latest, strict=False)]
