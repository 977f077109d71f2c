"""Enclose functions of s in [0, h] by polynomials with ball coefficients (Taylor models).

A polynomial encloses a function if, at each s, some choice of coefficients from the balls gives
the function's value. Sums, products and integrals of enclosures are enclosures. Derivatives are
not, so only exact polynomials are differentiated. FLINT's series supply guesses and nothing more:
each guess is checked by its residual.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import arb, arb_poly, arb_series, ctx

from epirepro.model.arithmetic import Arithmetic, evaluate
from epirepro.model.balls import BALL, Ball, around
from epirepro.model.calculus import slope
from epirepro.model.expression import Name

# An arb_poly, whose methods FLINT's stubs leave out.
Polynomial = Any

_UNDEFINED = arb_poly([arb.nan()])


def centred(coefficients: Sequence[Ball]) -> Polynomial:
    """The exact polynomial through the midpoints."""
    return arb_poly(list(map(arb.mid, coefficients)))


class TaylorModels:
    """Arithmetic on enclosures over [0, step], which keeps `length` coefficients."""

    def __init__(self, step: Ball, length: int) -> None:
        self.step, self.length = step, length
        self._disc = around(step)
        self._dropped_power = around(step**length)

    def size(self, u: Polynomial) -> Ball:
        """An upper bound on |u|."""
        return u(self._disc).abs_upper()

    def range(self, u: Polynomial) -> Ball:
        exact, slack = self._split(u)
        return self.exact_range(exact) + slack

    def exact_range(self, p: Polynomial) -> Ball:
        """Between the end values, or within h²/8 sup|p''| of them if p may turn."""
        ends, rate = p[0].union(p(self.step)), p.derivative()
        if rate(self._disc) != 0:
            return ends
        return ends + around(self.size(rate.derivative()) * self.step**2 / 8)

    def apply(self, op: str, *args: Polynomial) -> Polynomial:
        """An enclosure of the operator's result, which is NaN if that may be undefined."""
        if op == "*":
            return self._shortened(args[0] * args[1])
        if not all(self.size(u).is_finite() for u in args):
            return _UNDEFINED
        u = self._shortened(args[0])
        match op:
            case "/":
                return self._quotient(u, self._shortened(args[1]))
            case "^" | "sqrt":
                exponent = args[1] if op == "^" else arb(0.5)
                return self.apply("exp", self.apply("log", u) * exponent)
            case "exp":
                return self._exp(u)
            case "sin" | "cos":
                return self._sin_cos(u)[op == "cos"]
            case "tan":
                return self._quotient(*self._sin_cos(u))
            case "sinh" | "cosh":
                return (self._exp(u) + self._exp(-u) * (1 if op == "cosh" else -1)) * arb(0.5)
            case "tanh":
                sign = -1 if u[0].mid() < 0 else 1
                small = self._exp(u * (-2 * sign))
                return self._quotient(1 - small, 1 + small) * sign
        return self._by_integral(op, u)

    def _shortened(self, u: Polynomial) -> Polynomial:
        if len(u) <= self.length:
            return u
        return (
            u.truncate(self.length) + u.right_shift(self.length)(self._disc) * self._dropped_power
        )

    def _split(self, u: Polynomial) -> tuple[Polynomial, Ball]:
        """An exact polynomial, and a ball that holds its distance from `u`."""
        exact = centred(u.coeffs())
        return exact, (u - exact)(self._disc)

    def _guess(self, function: Callable[..., Any], *args: Polynomial) -> Polynomial:
        cap, ctx.cap = ctx.cap, self.length
        try:
            series = [arb_series(centred(u.coeffs()).coeffs(), prec=self.length) for u in args]
            return centred(function(*series).coeffs())
        finally:
            ctx.cap = cap

    def _quotient(self, u: Polynomial, v: Polynomial) -> Polynomial:
        divisor = self.range(v)
        if not (divisor != 0 and v[0].mid() != 0):
            return _UNDEFINED
        w = self._guess(arb_series.__truediv__, u, v)
        error = self.size(u - w * v) / divisor.abs_lower()
        return _tighter(w, error, self.range(u) / divisor)

    def _exp(self, u: Polynomial) -> Polynomial:
        """With r = w' - p' w, the error e = w - exp(p) obeys e' = p' e + r."""
        p, slack = self._split(u)
        values, w = self.exact_range(p), self._guess(arb_series.exp, p)
        residual = self.size(w.derivative() - p.derivative() * w)
        error = (abs(w[0] - p[0].exp()) + self.step * residual) * (2 * values.rad()).exp()
        return _tighter(w, error, values.exp()) * slack.exp()

    def _sin_cos(self, u: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The errors of the pair rotate, and so grow by no more than the residuals."""
        p, slack = self._split(u)
        sin, cos = self._guess(arb_series.sin, p), self._guess(arb_series.cos, p)
        rate = p.derivative()
        residuals = sin.derivative() - rate * cos, cos.derivative() + rate * sin
        at_start = abs(sin[0] - p[0].sin()) + abs(cos[0] - p[0].cos())
        error = around(at_start + self.step * sum(map(self.size, residuals))) + slack
        return sin + error, cos + error

    def _by_integral(self, op: str, u: Polynomial) -> Polynomial:
        """F(p) = F(p(0)) + the integral of p' F'(p), where F' is algebraic."""
        p, slack = self._split(u)
        values, rate = self.exact_range(p) + slack, slope(op, Name("x"))
        if not BALL.functions[op](values).is_finite():
            return _UNDEFINED
        functions: dict[str, Callable[..., Polynomial]] = {
            "/": partial(self.apply, "/"),
            "sqrt": partial(self.apply, "sqrt"),
            "^": lambda x, _: x * x,  # the only power in those derivatives
        }
        algebra = Arithmetic(lambda value: arb_poly([BALL.number(value)]), functions)
        change = (p.derivative() * evaluate(rate, {"x": p}, algebra)).integral()
        start = BALL.functions[op](p[0]) + evaluate(rate, {"x": values}, BALL) * slack
        return self._shortened(change) + start


def _tighter(guess: Polynomial, error: Ball, values: Ball) -> Polynomial:
    """Far from a narrow pulse no polynomial follows it, but a plain ball shows that it is tiny."""
    return guess + around(error) if error < values.rad() else arb_poly([values])
