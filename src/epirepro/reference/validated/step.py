"""One proved step. docs/reference.md has the argument."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import le

from flint import arb, arb_poly, arf, fmpq

from epirepro.model.arithmetic import Arithmetic
from epirepro.model.balls import BALL, Ball, around, span
from epirepro.model.expression import Expr
from epirepro.model.taylor import TaylorExpander
from epirepro.model.timeline import Unprovable
from epirepro.reference.validated.error_system import advance
from epirepro.reference.validated.taylor_models import Polynomial, TaylorModels
from epirepro.reference.validated.vector_field import FieldEnclosure

# The tube's radius is a share of the state and a multiple of the error that is expected. If the
# bound leaves the tube, the next has a multiple of that bound.
_TUBE_SHARE, _TUBE_ERRORS, _TUBE_GROWTH = arb(2) ** -20, 64, 8
_TUBE_ATTEMPTS = 4


def _point(ball: Ball) -> arf:
    return arf(ball.mid().man_exp()) if ball.is_finite() else arf(math.nan)


def _on_points(function: Callable[..., Ball]) -> Callable[..., arf]:
    return lambda *args: _point(function(*map(arb, args)))


# A guess needs no radii, and is a third faster without them.
_POINT = Arithmetic(
    lambda value: _point(BALL.number(value)),
    {op: _on_points(function) for op, function in BALL.functions.items()},
)


@dataclass(frozen=True)
class ValidatedStep:
    errors: list[Ball]  # bound the distance from the polynomials to the solution, all along
    box: list[Ball]  # holds the solution all along
    end: list[Ball]  # holds it at the end


class ValidatedStepper:
    """Guesses polynomials for one smooth system, and proves how far off they are."""

    def __init__(self, states: Sequence[str], rates: Sequence[Expr], order: int) -> None:
        self.order = order
        self.field = FieldEnclosure(states, rates)
        self._expander = TaylorExpander(states, rates, _POINT)

    def guess(self, time: fmpq, values: Sequence[Ball]) -> list[Polynomial]:
        """The Taylor polynomials. Nothing in the proof relies on their being right."""
        series = self._expander.expand(_point(arb(time)), list(map(_point, values)), self.order)
        if not all(coefficients[-1].is_finite() for coefficients in series):
            raise Unprovable("the right-hand side is not smooth")
        return list(map(arb_poly, series))

    def defects(self, time: fmpq, step: fmpq, polynomials: Sequence[Polynomial]) -> list[Ball]:
        """Upper bounds on |p' - f(t, p)| over the step."""
        algebra = TaylorModels(arb(step), self.order + 1)
        rates = self.field.along([arb_poly([arb(time), 1]), *polynomials], algebra)
        pairs = zip(polynomials, rates, strict=True)
        return [algebra.size(p.derivative() - rate) for p, rate in pairs]

    def certify(
        self,
        time: fmpq,
        step: fmpq,
        polynomials: Sequence[Polynomial],
        defects: Sequence[Ball],
        start: Sequence[Ball],
    ) -> ValidatedStep | None:
        """`start` holds the solution at `time`. None means that a shorter step may do."""
        if not all(defect.is_finite() for defect in defects):
            return None
        algebra = TaylorModels(arb(step), self.order + 1)
        errors = [(ball - p[0]).abs_upper() for ball, p in zip(start, polynomials, strict=True)]
        ranges = [algebra.exact_range(p) for p in polynomials]
        tube = [
            (y.abs_upper() * _TUBE_SHARE + _TUBE_ERRORS * (error + defect * algebra.step)).upper()
            for y, error, defect in zip(ranges, errors, defects, strict=True)
        ]
        for _ in range(_TUBE_ATTEMPTS):
            jacobian = self.field.jacobian([span(time, time + step), *_widened(ranges, tube)])
            bounds = jacobian and advance(jacobian, defects, errors, algebra.step)
            if not bounds:
                return None
            final, throughout = bounds
            if all(map(le, throughout, tube)):
                ends = [p(algebra.step) for p in polynomials]
                return ValidatedStep(
                    throughout, _widened(ranges, throughout), _widened(ends, final)
                )
            tube = list(map(max, tube, ((_TUBE_GROWTH * z).upper() for z in throughout)))
        return None


def _widened(balls: Sequence[Ball], radii: Sequence[Ball]) -> list[Ball]:
    return [ball + around(radius) for ball, radius in zip(balls, radii, strict=True)]
