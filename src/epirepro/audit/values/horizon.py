"""What a quantity could be, if the paper does not say when its time ends."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from epirepro.audit.values.bounds import simplified
from epirepro.errors import SolveError
from epirepro.methods.record import REFERENCE
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr
from epirepro.model.model import Model
from epirepro.paper.sampling import Sampler, dense_grid
from epirepro.paper.schema.quantities import Take

_LONGEST = 16, 4  # times the horizon. A solution that blows up is followed less far
_SHORTEST = 0.01  # of the horizon
_SAME_PEAK = 0.05  # a number within this share of an earlier peak may be meant for that one


@dataclass(frozen=True)
class ByHorizon:
    longest: Fraction
    values: Array  # from the shortest horizon to the longest
    drift: float  # how much they still change in the second half of the longest
    are_peaks: bool  # then no value between two of them is one

    def includes(self, number: float) -> bool:
        if self.are_peaks:
            earlier = self.values[self.values != self.values[-1]]
            return bool(np.isclose(number, earlier, _SAME_PEAK, 0).any())
        return bool(self.values.min() <= number <= self.values.max())


def by_horizon(
    sampler: Sampler, expr: Expr, model: Model, take: Take, horizon: Fraction
) -> ByHorizon | None:
    """None if the solution does not reach far beyond `horizon`."""
    expr, model, take = simplified(expr, model, take)
    for longest in (factor * horizon for factor in _LONGEST):
        with suppress(SolveError):
            times = dense_grid(longest)
            values, is_peak = _running(take, times, sampler.along(expr, model, REFERENCE, times))
            drift = float(np.ptp(values[times >= times[-1] / 2]))
            # What is still rising at the end, or only falls from the start, is not called a peak.
            kept = is_peak if is_peak.any() else times >= _SHORTEST * float(horizon)
            return ByHorizon(longest, values[kept], drift, bool(is_peak.any()))
    return None


def _running(take: Take, times: Array, values: Array) -> tuple[Array, Array]:
    """The quantity with each time as the last, and whether it is then at a peak in between."""
    if take == "final":
        return values, np.zeros(len(times), dtype=bool)
    signed, rows = values if "max" in take else -values, np.arange(len(times))
    is_record = np.append(True, signed[1:] > np.maximum.accumulate(signed)[:-1])
    best = np.maximum.accumulate(np.where(is_record, rows, 0))
    return (times if take.startswith("time") else values)[best], (best > 0) & (best < rows)
