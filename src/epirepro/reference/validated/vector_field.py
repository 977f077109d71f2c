"""A smooth right-hand side f, enclosed along polynomials and over boxes."""

from collections.abc import Sequence
from operator import mul

from flint import arb, arb_poly

from epirepro.model.arithmetic import evaluate, evaluator
from epirepro.model.balls import BALL, Ball, around
from epirepro.model.calculus import slope
from epirepro.model.expression import TIME, Expr, Name
from epirepro.model.program import Program
from epirepro.model.timeline import Unprovable
from epirepro.reference.validated.taylor_models import Polynomial, TaylorModels

# The derivatives that are not zero, by the index of the state.
Gradient = dict[int, Ball]

_ONE = arb(1)


class FieldEnclosure:
    """Constants have the precision in force when it is built. Inputs are time, then the states."""

    def __init__(self, states: Sequence[str], rates: Sequence[Expr]) -> None:
        program = Program(rates, [TIME.name, *states])
        self._outputs = program.outputs
        self._operations = [
            (each.op, each.operands, [evaluate(c, {}, BALL) for c in each.constants])
            for each in program.operations
        ]
        functions = {op for op, _, _ in self._operations} - {"linear", "*", "/", "^"}
        if "factorial" in functions:
            raise Unprovable("the factorial of a varying quantity has no Taylor recurrence")
        self._slopes = {op: evaluator(slope(op, Name("x")), {"x": 0}, BALL) for op in functions}

    def cost(self, order: int) -> int:
        """About how many multiplications one step takes."""
        costs = (
            len(operands) + 3 if op == "linear" else order // (2 if op == "*" else 1) + 3
            for op, operands, _ in self._operations
        )
        return (order + 20) * (sum(costs) + 2 * len(self._outputs))

    def along(self, inputs: Sequence[Polynomial], algebra: TaylorModels) -> list[Polynomial]:
        slots = list(inputs)
        for op, operands, constants in self._operations:
            if op == "linear":
                result = arb_poly(constants[:1])
                for operand, weight in zip(operands, constants[1:], strict=True):
                    result += slots[operand] if weight == _ONE else slots[operand] * weight
            else:
                exponent = [arb_poly([constant]) for constant in constants]
                result = algebra.apply(op, *[slots[operand] for operand in operands], *exponent)
            slots.append(result)
        return [slots[output] for output in self._outputs]

    def noise(self, point: Sequence[Ball], share: Ball) -> list[Ball]:
        """How far the rates move if each value on the way to them is off by this share."""
        blur = 1 + around(share)
        values = [value * blur for value in point]
        for op, operands, constants in self._operations:
            value, _ = self._local(op, [values[operand] for operand in operands], constants)
            values.append(value * blur)
        return [values[output].rad() for output in self._outputs]

    def jacobian(self, box: Sequence[Ball]) -> list[Gradient] | None:
        """Its rows, or None unless f is smooth on all of `box`."""
        values = list(box)
        gradients: list[Gradient] = [{}, *({index: _ONE} for index in range(len(box) - 1))]
        for op, operands, constants in self._operations:
            value, partials = self._local(op, [values[operand] for operand in operands], constants)
            if not value.is_finite():
                return None
            gradient: Gradient = {}
            for operand, partial in zip(operands, partials, strict=True):
                for index, inner in gradients[operand].items():
                    term = partial * inner
                    gradient[index] = gradient[index] + term if index in gradient else term
            values.append(value)
            gradients.append(gradient)
        rows = [gradients[output] for output in self._outputs]
        return rows if all(entry.is_finite() for row in rows for entry in row.values()) else None

    def _local(self, op: str, args: list[Ball], constants: list[Ball]) -> tuple[Ball, list[Ball]]:
        """One operation's value, and its derivative by each operand."""
        match op, args:
            case "linear", _:
                return sum(map(mul, constants[1:], args), constants[0]), constants[1:]
            case "*", [u, v]:
                return u * v, [v, u]
            case "/", [u, v]:
                return u / v, [1 / v, -u / v / v]
            case "^", [u]:
                return u ** constants[0], [constants[0] * u ** (constants[0] - 1)]
        return BALL.functions[op](*args), [self._slopes[op](args)]
