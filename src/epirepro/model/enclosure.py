"""A number with an error bound, and how it is written."""

from dataclasses import dataclass
from decimal import ROUND_UP
from fractions import Fraction
from typing import Literal

from epirepro.digits import decimal_text, significant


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

    def times(self, factor: Fraction | int) -> "Enclosure":
        return Enclosure(self.mid * factor, abs(self.radius * factor))

    def written(self, digits: int) -> tuple[str, str]:
        """The value to `digits` significant digits, and a bound on its error as written."""
        value = significant(self.mid, digits)
        error = self.radius + abs(Fraction(value) - self.mid)
        return decimal_text(value), decimal_text(significant(error, 2, ROUND_UP))


EXACTLY_ZERO = Enclosure(Fraction(0))


# proved:    the radius rigorously bounds the distance to the model's true solution.
# estimated: the radius is the disagreement of solvers.
# method:    the value is a method's own result, and the radius covers only its rounding.
Basis = Literal["proved", "estimated", "method"]


@dataclass(frozen=True)
class Solution:
    states: tuple[str, ...]
    times: tuple[Fraction, ...]
    rows: tuple[tuple[Enclosure, ...], ...]  # one for each time, in the order asked for
    basis: Basis

    def column(self, state: str) -> list[Enclosure]:
        index = self.states.index(state)
        return [row[index] for row in self.rows]
