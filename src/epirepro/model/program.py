"""Smooth expressions as a list of elementary operations, each shared part computed once."""

from collections.abc import Sequence
from dataclasses import dataclass

from epirepro.model.exact import whole_exponent
from epirepro.model.expression import ONE, ZERO, Call, Expr, Name, call, negated, product, total


@dataclass(frozen=True, slots=True)
class Operation:
    """One of these, where u and v are the values in the slots `operands`:

    `linear`    constants[0] + constants[1] u + constants[2] v + ...
    `*`, `/`    u v, u / v
    `^`         u to the power constants[0]
    any other   that function of u
    """

    op: str
    operands: tuple[int, ...]
    constants: tuple[Expr, ...] = ()


class Program:
    """The variables fill the first slots, and each operation fills the next."""

    def __init__(self, exprs: Sequence[Expr], variables: Sequence[str]) -> None:
        self.exprs: list[Expr] = [Name(variable) for variable in variables]  # by slot
        self.operations: list[Operation] = []
        self._slots = {expr: slot for slot, expr in enumerate(self.exprs)}
        self._variables = frozenset(variables)
        self.outputs = [self.slot(expr) for expr in exprs]

    def slot(self, expr: Expr) -> int:
        """Where the value of `expr` is. The program grows by whatever that needs."""
        slot = self._slots.get(expr)
        if slot is None:
            self.operations.append(self._operation(expr))
            slot = self._slots[expr] = len(self.exprs)
            self.exprs.append(expr)
        return slot

    def _is_constant(self, expr: Expr) -> bool:
        if isinstance(expr, Call):
            return all(map(self._is_constant, expr.args))
        return not isinstance(expr, Name) or expr.name not in self._variables

    def _operation(self, expr: Expr) -> Operation:
        match expr:
            case _ if self._is_constant(expr):
                return Operation("linear", (), (expr,))
            case Call("*", (left, right)) if not any(map(self._is_constant, expr.args)):
                return Operation("*", tuple(sorted((self.slot(left), self.slot(right)))))
            case Call("/", (top, bottom)) if not self._is_constant(bottom):
                return Operation("/", (self.slot(top), self.slot(bottom)))
            case Call("+" | "neg" | "*" | "/"):
                return self._linear(expr)
            case Call("^", (base, exponent)):
                return self._power(base, exponent)
            case Call(op, (argument,)):
                return Operation(op, (self.slot(argument),))
        raise AssertionError(f"{expr} is not smooth")

    def _terms(self, expr: Expr, scale: Expr) -> list[tuple[Expr, Expr]]:
        """`scale * expr` as pairs of a constant and an expression that is not linear."""
        if self._is_constant(expr):
            return [(_times(scale, expr), ONE)]
        match expr:
            case Call("+", args):
                return [term for arg in args for term in self._terms(arg, scale)]
            case Call("neg", (arg,)):
                return self._terms(arg, negated(scale))
            case Call("/", (top, bottom)) if self._is_constant(bottom):
                return self._terms(top, call("/", scale, bottom))
            case Call("*", args):
                scale = _times(scale, *filter(self._is_constant, args))
                factors = [arg for arg in args if not self._is_constant(arg)]
                if len(factors) == 1:
                    return self._terms(factors[0], scale)
                # A fixed order lets S*I and I*S share one product.
                return [(scale, _balanced_product(sorted(factors, key=self.slot)))]
        return [(scale, expr)]

    def _linear(self, expr: Expr) -> Operation:
        scales: dict[Expr, list[Expr]] = {ONE: []}
        for scale, term in self._terms(expr, ONE):
            scales.setdefault(term, []).append(scale)
        _, *terms = scales
        return Operation("linear", tuple(map(self.slot, terms)), tuple(map(total, scales.values())))

    def _power(self, base: Expr, exponent: Expr) -> Operation:
        if not self._is_constant(exponent):
            return Operation("exp", (self.slot(call("*", exponent, call("log", base))),))
        whole = whole_exponent(exponent)
        if whole is None:
            return Operation("^", (self.slot(base),), (exponent,))
        if whole == 0:
            return Operation("linear", (self.slot(base),), (ONE, ZERO))
        # Plain products, unlike the chain rule, stay defined where the base is zero.
        power = _balanced_product([base] * abs(whole))
        return self._operation(call("/", ONE, power) if whole < 0 else call("+", power))


def _times(*factors: Expr) -> Expr:
    """Unlike `product`, it keeps the factors beside a zero, which may be undefined."""
    return Call("*", factors) if ZERO in factors else product(factors)


def _balanced_product(factors: Sequence[Expr]) -> Expr:
    if len(factors) == 1:
        return factors[0]
    half = len(factors) // 2
    return call("*", _balanced_product(factors[:half]), _balanced_product(factors[half:]))
