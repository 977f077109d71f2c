"""Polynomials in t over any arithmetic, and the arithmetic whose numbers they are."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from operator import mul
from typing import Any

from epirepro.errors import warn
from epirepro.methods.record import Vector
from epirepro.model.arithmetic import Arithmetic
from epirepro.model.expression import ANALYTIC_FUNCTIONS, Name, call
from epirepro.model.taylor import SeriesGraph


def integral(coefficients: Sequence[Any], constant: Any) -> Vector:
    return [constant, *(c / (k + 1) for k, c in enumerate(coefficients))]


def trimmed(coefficients: Vector) -> Vector:
    length = len(coefficients)
    while length > 1 and coefficients[length - 1] == 0:
        length -= 1
    return coefficients[:length]


def truncation(order: int) -> int:
    """The degree at which an iteration is cut off if its integrands are not polynomials."""
    return 2 * order + 10


def warn_of_truncation(name: str, cut: int) -> None:
    warn(f"the integrands of `{name}` are not polynomials, so their series are cut after t^{cut}.")


class Polynomial:
    """A polynomial without the powers above `cut`."""

    __slots__ = ("coefficients", "cut", "scalars")

    def __init__(self, coefficients: Vector, cut: int, scalars: Arithmetic) -> None:
        self.coefficients = trimmed(coefficients[: cut + 1])
        self.cut = cut
        self.scalars = scalars

    def like(self, coefficients: Vector) -> "Polynomial":
        return Polynomial(coefficients, self.cut, self.scalars)

    def __neg__(self) -> "Polynomial":
        return self.like([-c for c in self.coefficients])

    def __add__(self, other: "Polynomial") -> "Polynomial":
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        return self.like([a + b for a, b in zip(short, long, strict=False)] + long[len(short) :])

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: Any) -> "Polynomial":
        if not isinstance(other, Polynomial):
            return self.like([c * other for c in self.coefficients])
        length = min(len(self.coefficients) + len(other.coefficients) - 1, self.cut + 1)
        result = [self.scalars.number(Fraction(0))] * length
        right = other._terms()
        for i, a in self._terms():
            for j, b in right:
                if i + j < length:
                    result[i + j] = result[i + j] + a * b
        return self.like(result)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> "Polynomial":
        if isinstance(other, Polynomial):
            return _composed("/", self, other)
        return self.like([c / other for c in self.coefficients])

    def _terms(self) -> list[tuple[int, Any]]:
        # A ball around zero is neither equal nor unequal to it, and must stay.
        return [(k, c) for k, c in enumerate(self.coefficients) if not c == 0]  # noqa: SIM201

    def integral(self) -> "Polynomial":
        return self.like(integral(self.coefficients, self.scalars.number(Fraction(0))))


def _composed(op: str, *args: Polynomial) -> Polynomial:
    """The power series of a function of polynomials."""
    first = args[0]
    series = {f"x{i}": arg.coefficients for i, arg in enumerate(args)}
    constants = {name: c[0] for name, c in series.items() if len(c) == 1}
    varying = {name: c for name, c in series.items() if len(c) > 1}
    if not varying:
        return first.like([first.scalars.functions[op](*constants.values())])
    graph = SeriesGraph([call(op, *map(Name, series))], list(varying), first.scalars, constants)
    return first.like(graph.compose(list(varying.values()), first.cut)[0])


def _power(base: Polynomial, exponent: Polynomial) -> Polynomial:
    power, *rest = exponent.coefficients
    if rest or len(base.coefficients) == 1 or not (power > 0 and power == int(float(power))):
        return _composed("^", base, exponent)
    return reduce(mul, [base] * int(float(power)))


def polynomials(scalars: Arithmetic, cut: int) -> Arithmetic:
    def constant(value: Any) -> Polynomial:
        return Polynomial([value], cut, scalars)

    return Arithmetic(
        lambda value: constant(scalars.number(value)),
        {op: partial(_composed, op) for op in ("/", *ANALYTIC_FUNCTIONS)}
        | {"^": _power, "pi": lambda: constant(scalars.functions["pi"]())},
    )
