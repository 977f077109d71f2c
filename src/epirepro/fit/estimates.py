"""From the ends of the profiles to intervals, and whether the data or the bounds set them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from epirepro.digits import rounded_float
from epirepro.fit.prediction import Box
from epirepro.fit.profiles import End, Profiled, Profiles, coordinate
from epirepro.fit.reproduction import FittedR0
from epirepro.fit.result import DIGITS, Estimate, Side
from epirepro.fit.search import SAME_COST
from epirepro.model.arrays import Array

_ON_BOUND = 1e-4  # in the unit cube
_AT_BOUND = 1e-11  # the optimiser comes this near, but never reaches one
_SIDES: tuple[Side, Side] = ("low", "high")


class Estimates:
    """`ends` are those of each free value, and then of R0 if there is one."""

    def __init__(
        self, box: Box, labels: Sequence[str], profiles: Profiles, ends: Sequence[tuple[End, End]]
    ) -> None:
        self._box, self._labels, self._profiles, self._ends = box, labels, profiles, ends

    def all(self, r0: FittedR0 | None) -> Iterator[Estimate]:
        box, best = self._box, self._profiles.best.point
        for index, label in enumerate(self._labels):
            value_at = partial(self._value, index)
            estimate = self._estimate(label, value_at, coordinate(index), self._ends[index])
            estimate["bounds"] = [float(box.low[index]), float(box.high[index])]
            estimate["on_bound"] = self._bound_at(index, best)
            yield estimate
        if r0:
            yield self._estimate("R0", r0.value, r0.profiled, self._ends[-1])

    def _bound_at(self, index: int, point: Array) -> Side | None:
        """A value may be tiny beside its range. It is on no bound that its interval excludes."""
        is_high = bool(point[index] > 0.5)
        is_on = abs(point[index] - is_high) < _ON_BOUND and self._ends[index][is_high].is_open
        return _SIDES[is_high] if is_on else None

    def _value(self, index: int, point: Array) -> float:
        if min(point[index], 1 - point[index]) < _AT_BOUND:
            return float((self._box.high if point[index] > 0.5 else self._box.low)[index])
        return float(self._box.values(point)[index])

    def _estimate(
        self,
        label: str,
        value_at: Callable[[Array], float],
        profiled: Profiled,
        ends: Sequence[End],
    ) -> Estimate:
        value = value_at(self._profiles.best.point)
        low, high = (value_at(self._snapped(e.point) if e.is_open else e.point) for e in ends)
        opened = [side for side, end in zip(_SIDES, ends, strict=True) if end.is_open]
        held_by = [
            other
            for index, other in enumerate(self._labels)
            if other != label and any(self._bound_at(index, end.point) for end in ends)
        ]
        estimate = Estimate(
            label=label,
            value=rounded_float(value, DIGITS),
            low=rounded_float(min(value, low), DIGITS),
            high=rounded_float(max(value, high), DIGITS),
            status="one_sided" if opened else "determined",
            open=opened,
            held_by=held_by,
            bounds=None,
            on_bound=None,
            paper=None,
            paper_within=None,
        )
        # Where only a product matters, each factor's interval ends at the other's bound.
        is_flat = held_by and not opened and self._profiles.reach(profiled) > 1
        if not all(end.is_found for end in ends):
            estimate["status"] = "unresolved"
        elif len(opened) == 2 or is_flat or (opened and self._is_level(ends)):
            estimate["status"] = "undetermined"
        return estimate

    def _snapped(self, point: Array) -> Array:
        is_on = [bool(self._bound_at(index, point)) for index in range(len(point))]
        return np.where(is_on, point.round(), point)

    def _is_level(self, ends: Sequence[End]) -> bool:
        """Whether the open end fits as well as any, and another value's bound makes the other."""
        closed, opened = sorted(ends, key=lambda end: end.is_open)
        profiles = self._profiles
        is_best = opened.inside[-1].cost < profiles.best.cost + SAME_COST * profiles.margin
        return is_best and any(
            self._bound_at(index, closed.point) not in (None, self._bound_at(index, opened.point))
            for index in range(len(self._labels))
        )
