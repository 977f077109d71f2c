"""The Taylor recurrences, for any kind of number. Every series in epirepro comes from here.

Smooth expressions become a graph of power series, each of which can give its coefficient k once
its operands have theirs. Three recurrences are enough:

    w = u v:    w_k = sum u_j v_(k-j)
    w = u / v:  w_k = (u_k - sum_(j<k) w_j v_(k-j)) / v_0
    w = F(u):   k w_k = sum_(j>0) j u_j g_(k-j),  where g = F'(u) is one more series of the graph
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpq

from epirepro import limits
from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.calculus import slope
from epirepro.model.exact import exact_value
from epirepro.model.expression import (
    ONE,
    TIME,
    Call,
    Expr,
    Name,
    call,
    names,
    negated,
    product,
    total,
)

Series = list[Any]
Rule = Callable[[int], Any]


def _convolution(u: Series, v: Series) -> Any:
    """sum u_j v_(k-j), where k is the last index of v."""
    return reduce(add, map(mul, u, reversed(v)))


class SeriesGraph:
    """The power series of `exprs`, given those of `variables`. Built once, used many times.

    The expressions must have no branches (see `calculus.smooth_piece`). Any other name that they
    use has its value in `constants`.
    """

    def __init__(
        self,
        exprs: Sequence[Expr],
        variables: Sequence[str],
        arithmetic: Arithmetic,
        constants: dict[str, Any] | None = None,
    ) -> None:
        self.arithmetic = arithmetic
        self.zero = arithmetic.number(Fraction(0))
        self._constants = constants or {}
        self._rules: list[tuple[Series, Rule]] = []
        self.inputs: list[Series] = [[] for _ in variables]
        self._known: dict[Expr, Series] = dict(zip(map(Name, variables), self.inputs, strict=True))
        self._variables = frozenset(variables)
        self._unlinked: list[tuple[Expr, list[Series]]] = []
        self.outputs = [self._series(expr) for expr in exprs]
        # F'(u) may use F(u), and lags it by one order, so it joins the graph afterwards.
        while self._unlinked:
            expr, holder = self._unlinked.pop()
            holder.append(self._series(expr))

    def clear(self) -> None:
        for series in self.inputs:
            series.clear()
        for series, _ in self._rules:
            series.clear()

    def push(self, coefficients: Sequence[Any]) -> list[Any]:
        """Take the next coefficient of each variable, and give that of each expression."""
        k = len(self.inputs[0])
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

    def _is_constant(self, expr: Expr) -> bool:
        return self._variables.isdisjoint(names(expr))

    def _value(self, expr: Expr) -> Any:
        return evaluate(expr, self._constants, self.arithmetic)

    def _series(self, expr: Expr) -> Series:
        if expr not in self._known:
            series: Series = []
            rule = self._rule(expr, series)
            self._rules.append((series, rule))
            self._known[expr] = series
        return self._known[expr]

    def _rule(self, expr: Expr, own: Series) -> Rule:
        if self._is_constant(expr):
            value, zero = self._value(expr), self.zero
            return lambda k: zero if k else value
        match expr:
            case Call("*", (left, right)) if not any(map(self._is_constant, expr.args)):
                u, v = self._series(left), self._series(right)
                return lambda k: _convolution(u, v)
            case Call("/", (top, bottom)) if not self._is_constant(bottom):
                return self._quotient_rule(self._series(top), self._series(bottom), own)
            case Call("+" | "neg" | "*" | "/"):
                return self._linear_rule(expr)
            case Call("^", (base, exponent)):
                return self._power_rule(expr, base, exponent)
            case Call(op, (argument,)):
                return self._chain_rule(
                    self.arithmetic.functions[op], argument, slope(op, argument)
                )
        raise AssertionError(f"no Taylor recurrence for {expr}")

    def _linear_terms(self, expr: Expr, scale: Expr) -> list[tuple[Expr, Expr]]:
        """`scale * expr` as pairs of a constant and an expression that is not linear."""
        if self._is_constant(expr):
            return [(product([scale, expr]), ONE)]
        match expr:
            case Call("+", args):
                return [term for arg in args for term in self._linear_terms(arg, scale)]
            case Call("neg", (arg,)):
                return self._linear_terms(arg, negated(scale))
            case Call("/", (top, bottom)) if self._is_constant(bottom):
                return self._linear_terms(top, call("/", scale, bottom))
            case Call("*", args):
                scale = product([scale, *filter(self._is_constant, args)])
                # A fixed order lets S*I and I*S share one convolution.
                factors = sorted((arg for arg in args if not self._is_constant(arg)), key=repr)
                if len(factors) == 1:
                    return self._linear_terms(factors[0], scale)
                return [(scale, _balanced_product(factors))]
        return [(scale, expr)]

    def _linear_rule(self, expr: Expr) -> Rule:
        scales: dict[Expr, list[Expr]] = {}
        for scale, term in self._linear_terms(expr, ONE):
            scales.setdefault(term, []).append(scale)
        weights = [self._value(total(parts)) for parts in scales.values()]
        operands = [self._series(term) for term in scales]
        return lambda k: reduce(add, map(mul, weights, [series[k] for series in operands]))

    def _quotient_rule(self, u: Series, v: Series, w: Series) -> Rule:
        divide = self.arithmetic.functions["/"]
        return lambda k: (u[k] - _convolution(w, v)) / v[0] if k else divide(u[0], v[0])

    def _power_rule(self, expr: Expr, base: Expr, exponent: Expr) -> Rule:
        if not self._is_constant(exponent):
            return self._linear_rule(call("exp", call("*", exponent, call("log", base))))
        whole = None if names(exponent) else exact_value(exponent)
        if isinstance(whole, fmpq) and whole.q == 1 and abs(whole) <= limits.POWER:
            # Plain products, unlike the chain rule, stay defined where the base is zero.
            power = _balanced_product([base] * abs(int(whole))) if whole else ONE
            return self._linear_rule(call("/", ONE, power) if whole < 0 else power)
        raised, value = self.arithmetic.functions["^"], self._value(exponent)
        rate = call("*", exponent, call("/", expr, base))
        return self._chain_rule(lambda x: raised(x, value), base, rate)

    def _chain_rule(self, function: Callable[[Any], Any], argument: Expr, rate: Expr) -> Rule:
        u = self._series(argument)
        linked: list[Series] = []
        self._unlinked.append((rate, linked))

        def rule(k: int) -> Any:
            if not k:
                return function(u[0])
            return _convolution([j * u[j] for j in range(1, k + 1)], linked[0][:k]) / k

        return rule


def _balanced_product(factors: Sequence[Expr]) -> Expr:
    if len(factors) == 1:
        return factors[0]
    half = len(factors) // 2
    return call("*", _balanced_product(factors[:half]), _balanced_product(factors[half:]))


class TaylorExpander:
    """Taylor series of the solutions of y' = rates(t, y), about any point."""

    def __init__(
        self,
        states: Sequence[str],
        rates: Sequence[Expr],
        arithmetic: Arithmetic,
        constants: dict[str, Any] | None = None,
    ) -> None:
        self.graph = SeriesGraph(rates, [TIME.name, *states], arithmetic, constants)
        self._one = arithmetic.number(Fraction(1))

    def expand(self, time: Any, values: Sequence[Any], order: int) -> list[Series]:
        """For each state, the coefficients 0 to `order` of the solution through this point."""
        graph = self.graph
        graph.clear()
        latest = list(values)
        for k in range(order):
            clock = (time, self._one)[k] if k < 2 else graph.zero
            latest = [rate / (k + 1) for rate in graph.push([clock, *latest])]
        return [[*series, last] for series, last in zip(graph.inputs[1:], latest, strict=True)]
