"""One proved step. docs/reference.md has the argument."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import le

from flint import arb, arb_poly, fmpq

from epirepro.model.expression import Expr
from epirepro.model.taylor import TaylorExpander
from epirepro.reference.balls import BALL, Ball, around, span
from epirepro.reference.branches import Unprovable
from epirepro.reference.comparison import advance
from epirepro.reference.field import Field
from epirepro.reference.polynomials import Enclosures, Polynomial, centred

_TUBE_SHARE = arb(2) ** -20
_TUBE_ATTEMPTS = 4


@dataclass(frozen=True)
class Certificate:
    """The solution is within `errors` of the polynomials all along, and `final` at the end."""

    errors: list[Ball]
    final: list[Ball]
    box: list[Ball]  # holds the solution all along


class Stepper:
    """Guesses polynomials for one smooth system, and proves how far off they are."""

    def __init__(self, states: Sequence[str], rates: Sequence[Expr], order: int) -> None:
        self.order = order
        self.field = Field(states, rates)
        self._expander = TaylorExpander(states, rates, BALL)

    def guess(self, time: fmpq, values: Sequence[Ball]) -> list[Polynomial]:
        """The Taylor polynomials. Nothing in the proof relies on their being right."""
        series = self._expander.expand(arb(time), values, self.order)
        if not all(coefficients[-1].is_finite() for coefficients in series):
            raise Unprovable("the right-hand side is not smooth")
        return [centred(coefficients) for coefficients in series]

    def defects(self, time: fmpq, step: fmpq, polynomials: Sequence[Polynomial]) -> list[Ball]:
        """Upper bounds on |p' - f(t, p)| over the step."""
        algebra = Enclosures(arb(step), self.order + 1)
        rates = self.field.along([arb_poly([arb(time), 1]), *polynomials], algebra)
        pairs = zip(polynomials, rates, strict=True)
        return [algebra.size(p.derivative() - rate) for p, rate in pairs]

    def certify(
        self,
        time: fmpq,
        step: fmpq,
        polynomials: Sequence[Polynomial],
        defects: Sequence[Ball],
        errors: Sequence[Ball],
    ) -> Certificate | None:
        """`errors` bound the distance at the start. None means that a shorter step may do."""
        if not all(defect.is_finite() for defect in defects):
            return None
        algebra = Enclosures(arb(step), self.order + 1)
        ranges = [algebra.exact_range(p) for p in polynomials]
        tube = [
            (values.abs_upper() * _TUBE_SHARE + 64 * (error + defect * algebra.step)).upper()
            for values, error, defect in zip(ranges, errors, defects, strict=True)
        ]
        for _ in range(_TUBE_ATTEMPTS):
            jacobian = self.field.jacobian([span(time, time + step), *widened(ranges, tube)])
            bounds = jacobian and advance(jacobian, defects, errors, algebra.step)
            if not bounds:
                return None
            final, throughout = bounds
            if all(map(le, throughout, tube)):
                return Certificate(throughout, final, widened(ranges, throughout))
            tube = [
                max(radius, (8 * z).upper()) for radius, z in zip(tube, throughout, strict=True)
            ]
        return None


def widened(balls: Sequence[Ball], radii: Sequence[Ball]) -> list[Ball]:
    return [ball + around(radius) for ball, radius in zip(balls, radii, strict=True)]
