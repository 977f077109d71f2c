"""Choose the branches that hold at a point, and note the signs on which each choice rests."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from flint import arb, ctx, fmpq

from epirepro.model.arithmetic import FLOAT, Undefined, evaluate, to_float
from epirepro.model.calculus import derivative
from epirepro.model.exact import Exact, enclose, exact_value
from epirepro.model.expression import (
    BRANCHING,
    COMPARISONS,
    TIME,
    Call,
    Expr,
    has_branches,
    names,
    negated,
    number,
    total,
)

# A guard is a smooth expression. The branches stay as chosen while every guard keeps its sign.
Signs = dict[Expr, int]


class Unprovable(Exception):
    """The proof cannot go on, for the reason given. The solution itself may be sound."""


def sign_of(value: Exact) -> int:
    return (value > 0) - (value < 0)


def is_timed(guard: Expr) -> bool:
    return names(guard) == [TIME.name]


@dataclass
class Branches:
    """With `ahead`, the branches are those just after the time in `point`.

    `crossed` gives signs that the caller knows better than an evaluation would.
    """

    point: Mapping[str, Exact]
    rigorous: bool
    ahead: bool = True
    crossed: Mapping[Expr, int] = field(default_factory=dict)
    bits: int = 0  # the precision, if more than that of exact arithmetic is needed
    guards: Signs = field(default_factory=dict)

    def value(self, expr: Expr) -> Exact:
        return self._exact(self.smooth(expr))

    def holds(self, condition: Expr) -> bool:
        match condition:
            case Call("and", args):
                return all(map(self.holds, args))
            case Call("or", args):
                return any(map(self.holds, args))
            case Call("not", (arg,)):
                return not self.holds(arg)
            case Call(op, (left, right)) if op in COMPARISONS:
                order = self._compare(self.smooth(left), self.smooth(right))
                return bool(FLOAT.functions[op](order, 0))
        return self._sign(self.smooth(condition)) != 0

    def smooth(self, expr: Expr) -> Expr:
        """`expr` without branches."""
        if not isinstance(expr, Call):
            return expr
        if expr.op == "factorial" or expr.op not in BRANCHING:
            return Call(expr.op, tuple([self.smooth(arg) for arg in expr.args]))
        match expr.op, expr.args:
            case "piecewise", (*cases, otherwise):
                pairs = zip(cases[::2], cases[1::2], strict=True)
                return self.smooth(next((v for v, when in pairs if self.holds(when)), otherwise))
            case "abs", (arg,):
                inner = self.smooth(arg)
                return negated(inner) if self._sign(inner) < 0 else inner
            case "min" | "max", args:
                best, *others = map(self.smooth, args)
                for other in others:
                    if self._compare(other, best) == (1 if expr.op == "max" else -1):
                        best = other
                return best
            case "floor", (arg,):
                return number(self._floor(self.smooth(arg)))
            case "ceil", (arg,):
                return number(-self._floor(negated(self.smooth(arg))))
        return number(self.holds(expr))

    def _exact(self, expr: Expr) -> Exact:
        with ctx.workprec(max(self.bits, ctx.prec)):
            return exact_value(expr, self.point)

    def _floor(self, expr: Expr) -> int:
        whole = math.floor(enclose(self._exact(expr)).mid)
        # Rounding, or looking ahead, can move the answer by one.
        if self._compare(expr, number(whole)) < 0:
            whole -= 1
        elif self._compare(expr, number(whole + 1)) >= 0:
            whole += 1
        below, above = (self._compare(expr, number(end)) for end in (whole, whole + 1))
        if self.rigorous and not below >= 0 > above:
            raise Unprovable("a floor is too close to call")
        return whole

    def _compare(self, left: Expr, right: Expr) -> int:
        return 0 if left == right else self._sign(total([left, negated(right)]))

    def _sign(self, guard: Expr) -> int:
        sign = self.crossed[guard] if guard in self.crossed else self._measured_sign(guard)
        if names(guard):
            self.guards[guard] = sign
        return sign

    def _measured_sign(self, guard: Expr) -> int:
        used = names(guard)
        if not self.rigorous and set(used) - {TIME.name}:
            # The solver will watch this guard in floats, and must find the same sign.
            return sign_of(evaluate(guard, {n: to_float(self.point[n]) for n in used}, FLOAT))
        value = self._exact(guard)
        if value == 0 and self.ahead and is_timed(guard):
            value = self._slope(guard)
        if self.rigorous and isinstance(value, arb) and value.contains(0) and not value.is_zero():
            raise Unprovable("a condition is too close to call")
        return sign_of(value)

    def _slope(self, guard: Expr) -> Exact:
        """Zero if it is unknown. The search for the next crossing then steps past this point."""
        try:
            return fmpq(0) if has_branches(guard) else self._exact(derivative(guard, TIME.name))
        except Undefined:
            return fmpq(0)
