"""What a pass of the proof finds: the values at the output times, and how good they are."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterable, Sequence
from fractions import Fraction

from flint import arb, ctx, fmpq

from epirepro.model.arithmetic import bisected, to_float
from epirepro.model.balls import Ball
from epirepro.model.enclosure import Enclosure
from epirepro.model.exact import Exact, enclose, rational
from epirepro.model.timeline import Unprovable
from epirepro.progress import progress
from epirepro.reference.result import ReferenceValues, shortened
from epirepro.reference.validated.step import ValidatedStep
from epirepro.reference.validated.taylor_models import Polynomial

_SAMPLES = 16  # in a step, to find where a state turns negative
_SHARE_OF_UNIT = 1 / 8  # of the last digit asked for, that a bound may take up
# Fractions far beyond these would fill the memory.
_TINIEST = arb(2) ** -4000
_LARGEST_EXPONENT = 100_000


# One state at the outputs within a step. They share a radius, which saves much memory.
_Column = tuple[list[Ball], Ball]


class Outputs:
    """At the sorted, distinct `times`, of the states `kept`. The first `width` may warn."""

    def __init__(
        self,
        times: Sequence[fmpq],
        width: int,
        kept: Sequence[int],
        digits: int,
        negligible: Fraction,
    ) -> None:
        self.horizon = times[-1]
        self._times, self._width, self._kept, self._digits = times, width, kept, digits
        self._bits, self._negligible = ctx.prec, arb(rational(negligible)).mid()
        self._share = arb(10) ** -digits * _SHARE_OF_UNIT
        self._missing = arb(1)
        self._done = 0
        self._blocks: deque[tuple[int, list[_Column | Enclosure]]] = deque()
        self._negatives: list[tuple[float, int]] = []

    @property
    def missing_digits(self) -> int:
        """How many the worst value lacks."""
        return math.ceil(float(self._missing.log_base(10).mid()))

    def awaits(self, time: fmpq) -> bool:
        """Whether an output at or before `time` is still open."""
        return bisect_right(self._times, time) > self._done

    def take_values(self, time: fmpq, values: Sequence[Exact], inclusive: bool = True) -> None:
        """These values hold at every open output up to `time`."""
        count = (bisect_right if inclusive else bisect_left)(self._times, time) - self._done
        self._add(
            count,
            (
                enclose(value) if isinstance(value, fmpq) else self._column([value] * count, arb(0))
                for value in (values[index] for index in self._kept)
            ),
        )
        if not self._negatives:
            self._negatives = [(to_float(time), i) for i in range(self._width) if values[i] < 0]

    def take_step(
        self, start: fmpq, step: fmpq, polynomials: Sequence[Polynomial], proof: ValidatedStep
    ) -> None:
        within = self._times[self._done : bisect_left(self._times, start + step)]
        offsets = [arb(time - start) for time in within]
        errors = proof.errors
        pairs = ((polynomials[index], errors[index]) for index in self._kept)
        self._add(len(offsets), (self._column(list(map(p, offsets)), error) for p, error in pairs))
        if not self._negatives:
            suspects = (index for index in range(self._width) if not proof.box[index] >= 0)
            dips = ((_first_below(polynomials[i] + errors[i], step), i) for i in suspects)
            self._negatives = [(to_float(start + s), i) for s, i in dips if s is not None]

    def result(self) -> ReferenceValues:
        """Fractions are slow, so only the pass that is used makes them. This empties the store."""
        rows: list[tuple[Enclosure, ...]] = []
        with ctx.workprec(self._bits), progress("writing", self._done) as report:
            while self._blocks:
                count, columns = self._blocks.popleft()
                rows += zip(*(self._written(column, count) for column in columns), strict=True)
                report(len(rows))
        return ReferenceValues(rows, self._digits - self.missing_digits, self._negatives)

    def _add(self, count: int, columns: Iterable[_Column | Enclosure]) -> None:
        if count:
            self._done += count
            self._blocks.append((count, list(columns)))

    def _column(self, values: Sequence[Ball], error: Ball) -> _Column:
        centres, radius = list(map(arb.mid, values)), (error + max(map(arb.rad, values))).upper()
        needed = self._share * max(min(map(abs, centres)), self._negligible)
        self._missing = max(self._missing, (radius / needed).upper())
        return centres, radius

    def _written(self, column: _Column | Enclosure, count: int) -> list[Enclosure]:
        if isinstance(column, Enclosure):
            return [column] * count
        centres, radius = column
        smallest = min(map(abs, centres))
        if smallest > _TINIEST and radius <= self._share * smallest:
            shared = _enclosure(arb(0), radius).radius
            return [Enclosure(_fraction(centre), shared) for centre in centres]
        return [shortened(_enclosure(centre, radius), self._digits) for centre in centres]


def _enclosure(centre: Ball, radius: Ball) -> Enclosure:
    if abs(centre) < _TINIEST:
        centre, radius = arb(0), (radius + abs(centre)).upper()
    return Enclosure(_fraction(centre), _fraction(max(radius, _TINIEST) if radius > 0 else radius))


def _fraction(point: Ball) -> Fraction:
    mantissa, exponent = map(int, point.man_exp())
    if exponent > _LARGEST_EXPONENT:
        raise Unprovable("a value is beyond any range of use")
    return Fraction(mantissa, 1 << -exponent) if exponent < 0 else Fraction(mantissa << exponent)


def _first_below(p: Polynomial, step: fmpq) -> fmpq | None:
    """About where `p` first falls below zero, if it surely does."""
    samples = (step * k / _SAMPLES for k in range(1, _SAMPLES + 1))
    high = next((s for s in samples if p(arb(s)) < 0), None)
    if high is None:
        return None
    return bisected(lambda s: p(arb(s)) < 0, high - step / _SAMPLES, high, rounded=fmpq)[0]
