"""What a pass of the proof finds: the values at the output times, and how good they are."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb, fmpq

from epirepro.model.arithmetic import to_float
from epirepro.model.enclosure import Enclosure
from epirepro.model.exact import Exact, enclose, rational
from epirepro.reference.balls import Ball
from epirepro.reference.branches import Unprovable
from epirepro.reference.polynomials import Polynomial
from epirepro.reference.remarks import Findings, shortened
from epirepro.reference.step import Certificate

_SAMPLES = 16
# Fractions far beyond these would fill the memory.
_TINIEST = arb(2) ** -4000
_LARGEST_EXPONENT = 100_000


class Record:
    """`times` are sorted and distinct. Only the first `width` states are kept."""

    def __init__(
        self,
        times: Sequence[fmpq],
        width: int,
        digits: int,
        negligible: Fraction,
        report: Callable[[float], None],
    ) -> None:
        self.horizon = times[-1]
        self.findings = Findings([], digits)
        self._times, self._width, self._report = times, width, report
        self._digits, self._negligible = digits, arb(rational(negligible)).mid()
        self._share = arb(10) ** -digits / 8
        self._missing = arb(1)

    @property
    def missing_digits(self) -> int:
        """How many the worst value lacks."""
        return math.ceil(float(self._missing.log_base(10).mid()))

    def awaits(self, time: fmpq) -> bool:
        """Whether an output at or before `time` is still open."""
        return bool(self._open(time, inclusive=True))

    def take_values(self, time: fmpq, values: Sequence[Exact], inclusive: bool = True) -> None:
        """These values hold at every open output up to `time`."""
        count = len(self._open(time, inclusive))
        if count:
            row = tuple(
                self._column([value], arb(0))[0] if isinstance(value, arb) else enclose(value)
                for value in values[: self._width]
            )
            self.findings.rows += [row] * count
        negative = (index for index in range(self._width) if values[index] < 0)
        for index in negative:
            self.findings.note_negative(to_float(time), index)

    def take_step(
        self, start: fmpq, step: fmpq, polynomials: Sequence[Polynomial], proof: Certificate
    ) -> None:
        offsets = [arb(time - start) for time in self._open(start + step, inclusive=False)]
        kept = list(zip(polynomials[: self._width], proof.errors, strict=False))
        if offsets:
            columns = [self._column(list(map(p, offsets)), error) for p, error in kept]
            self.findings.rows += zip(*columns, strict=True)
        if self.findings.first_negative is None:
            for index, (p, error) in enumerate(kept):
                offset = None if proof.box[index] >= 0 else _first_below(p + error, step)
                if offset is not None:
                    self.findings.note_negative(to_float(start + offset), index)
        self._report(to_float(start))

    def _open(self, time: fmpq, inclusive: bool) -> Sequence[fmpq]:
        done = len(self.findings.rows)
        return self._times[
            done : (bisect_right if inclusive else bisect_left)(self._times, time, done)
        ]

    def _column(self, values: Sequence[Ball], error: Ball) -> list[Enclosure]:
        """One state at several times. They share a radius, which saves much memory."""
        radius = (error + max(map(arb.rad, values))).upper()
        centres = list(map(arb.mid, values))
        smallest = min(map(abs, centres))
        if smallest > _TINIEST and radius <= self._share * smallest:
            shared = _enclosure(smallest, radius).radius
            return [Enclosure(_fraction(centre), shared) for centre in centres]
        needed = self._share * max(smallest, self._negligible)
        self._missing = max(self._missing, (radius / needed).upper())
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
    low = high - step / _SAMPLES
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if p(arb(middle)) < 0 else (middle, high)
    return low
