"""What every solver returns."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from epirepro.model.enclosure import Enclosure

# proved:    the radius rigorously bounds the distance to the model's true solution.
# estimated: the radius is the disagreement of two solvers.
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
