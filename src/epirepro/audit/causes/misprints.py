"""Slips in the print of a single number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from epirepro.audit.causes.evidence import HINT_MARGIN, WINDOW, Cause, Evidence
from epirepro.audit.verdict import matches, without_padding
from epirepro.digits import exact_text
from epirepro.paper.printed import PrintedNumber
from epirepro.wording import SIGN_REVERSED

_FEWEST_DIGITS = 2.3  # a chance of 1 in 200 that a number which is just wrong looks like this
_FALSE_ALARMS = 0.05  # expected among all the numbers of a source that are left to explain
_SHORT = 2  # digits; some slip or other fits so short a number
_LARGEST_SHIFT = 30  # powers of ten
_SHIFTED, _CUT_OFF = "the exponent or decimal point is shifted", "the number is cut off"


class Unexplained(NamedTuple):
    """A number that has no cause yet."""

    row: int
    number: PrintedNumber
    expected: Fraction
    divisor: int = 1  # if a recurrence ends by dividing a sum by this

    def slips(self, least_digits: float) -> dict[str, float]:
        found = chain(_slips(self.number, self.expected), _lost_carry(self))
        return {phrase: digits for phrase, digits in found if digits >= least_digits}

    def hint(self) -> str:
        """A slip that fits on too few digits to be a cause. `possible_scale` has the exponent."""
        found = self.slips(HINT_MARGIN) if self.number.digits > _SHORT else {}
        found.pop(_SHIFTED, None)
        return max(found, key=found.__getitem__, default="")


def misprints(left: Sequence[Unexplained]) -> Iterator[Cause]:
    """Among the numbers of one source."""
    needed = max(_FEWEST_DIGITS, math.log10(max(len(left), 1) / _FALSE_ALARMS))
    for each in left:
        if found := each.slips(needed):
            phrase, *ties = sorted(found, key=found.__getitem__, reverse=True)
            text = phrase + "".join(f" (or, equally, {tie})" for tie in ties)
            cause = Cause(
                "print", phrase, {each.row: text}, Evidence(found[phrase], len(left)), ties
            )
            yield replace(cause, may_be_transcription=bool(found.keys() & {_SHIFTED, _CUT_OFF}))


def _lost_carry(left: Unexplained) -> Iterator[tuple[str, float]]:
    """A sum by hand that is off by one in a single place. Gaps are spread evenly in logarithm."""
    _, number, value, divisor = left
    gap = divisor * (number.value - value)
    if divisor > 1 and number.unit and 0 < abs(gap) < divisor * abs(value):
        place = Fraction(10) ** round(math.log10(abs(gap.numerator)) - math.log10(gap.denominator))
        if matches(number, value + (place if gap > 0 else -place) / divisor):
            zeros = number.digits - without_padding(number).digits
            digits = math.log10(place / divisor / number.unit) - math.log10(WINDOW / math.log(10))
            how = f"{exact_text(place)} too {'high' if gap > 0 else 'low'}"
            yield f"a sum is {how} before it is divided by {divisor}", digits - zeros


def _slips(number: PrintedNumber, value: Fraction) -> Iterator[tuple[str, float]]:
    """Each slip that turns `value` into `number`, with minus log10 of its chance to do so."""
    if not number.unit:
        if value == -number.value:
            yield SIGN_REVERSED, math.log10(abs(value.numerator) * value.denominator * 10)
        return
    printed = int(abs(number.value) / number.unit)
    if not printed or not value:
        return
    # The share of all numbers that start with these digits, by Benford's law.
    whole = math.log10(printed) - math.log10(WINDOW / math.log(10))
    if matches(number, -value):
        yield SIGN_REVERSED, whole
    if (value > 0) != (number.value > 0):
        return
    # Round numbers are common, so a run of zeros at the end confirms nothing.
    zeros = number.digits - without_padding(number).digits
    ratio = number.value / value
    shift = round(math.log10(ratio.numerator) - math.log10(ratio.denominator))
    if 0 < abs(shift) <= _LARGEST_SHIFT and matches(number, value * Fraction(10) ** shift):
        is_cut = shift < 0 and number.text.lstrip("-").isdigit()
        yield _CUT_OFF if is_cut else _SHIFTED, whole - zeros
    for right in _spellings(abs(value) / number.unit):
        yield from ((slip, digits - zeros) for slip, digits in _changes(str(printed), right))
    # A digit left out after the point leaves the others a place to the left.
    for right in _spellings(abs(value) / number.unit * 10):
        yield from ((slip, digits - zeros) for slip, digits in _omissions(str(printed), right))


def _spellings(units: Fraction) -> set[str]:
    """Rounded and truncated."""
    return {str(math.floor(units)), str(math.floor(units + Fraction(1, 2)))}


def _shared_start(a: str, b: str) -> int:
    pairs = enumerate(zip(a, b, strict=False))
    return next((k for k, (x, y) in pairs if x != y), min(len(a), len(b)))


def _shared_end(a: str, b: str) -> int:
    return _shared_start(a[::-1], b[::-1])


def _changes(printed: str, right: str) -> Iterator[tuple[str, float]]:
    """Only the digits after a change count: those before it agree in any number that is near."""
    length = max(len(printed), len(right))
    a, b = printed.zfill(length), right.zfill(length)
    wrong = [k for k in range(length) if a[k] != b[k]]
    # Nor do the zeros before the first digit of a far smaller number.
    digits = min(_shared_end(a, b), len(printed), len(right)) - math.log10(WINDOW)
    if len(printed) < len(right) and right.endswith(printed):
        yield "the leading digits are cut off", digits
    elif len(wrong) == 1:
        yield "one digit is changed", digits
    elif len(wrong) == 2 and a[wrong[0] : wrong[1] + 1] == b[wrong[1]] + b[wrong[0]]:
        yield "two neighbouring digits are transposed", digits + 1
    elif len(printed) < len(right):
        yield from _omissions(printed, right)


def _omissions(printed: str, right: str) -> Iterator[tuple[str, float]]:
    start = _shared_start(printed, right)
    if printed == right[:start] + right[start + 1 :]:
        yield "one digit is left out", len(printed) - start - math.log10(WINDOW)
