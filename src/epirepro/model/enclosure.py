"""A number with an error bound, and how it is written."""

from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Enclosure:
    """The true value lies within `radius` of `mid`."""

    mid: Fraction
    radius: Fraction = Fraction(0)

    @property
    def low(self) -> Fraction:
        return self.mid - self.radius

    @property
    def high(self) -> Fraction:
        return self.mid + self.radius

    def written(self, digits: int) -> tuple[str, str]:
        """The value to `digits` significant digits, and a bound on its error as written."""
        value = significant(self.mid, digits)
        error = self.radius + abs(Fraction(value) - self.mid)
        return decimal_text(value), decimal_text(significant(error, 2, ROUND_UP))


EXACTLY_ZERO = Enclosure(Fraction(0))


def significant(value: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Round to `digits` significant digits. An exact shorter decimal stays short."""
    return Context(prec=digits, rounding=rounding).divide(value.numerator, value.denominator)


def decimal_text(value: Decimal) -> str:
    positional = -6 < value.adjusted() < 21 and int(value.as_tuple().exponent) <= 0
    return format(value, "f" if positional else "e").replace("e+", "e")


def rounded_text(value: Fraction, digits: int) -> str:
    return decimal_text(significant(value, digits))
