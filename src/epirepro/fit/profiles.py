"""Profile-likelihood intervals, for a free value or for any function of them, such as R0.

The profile of g is the least cost at each value of g. A point that minimises the cost plus
w² (g - target)² lies on it, whatever the weight w. So the target is moved outwards from the best
fit, until the cost has risen by the margin or the bounds let g go no further.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from epirepro.fit.lockstep import Predict, in_lockstep
from epirepro.fit.noise import Normal
from epirepro.fit.prediction import Predictor
from epirepro.fit.search import Minimum, descend, linearised
from epirepro.model.arrays import Array

Profiled = Callable[[Array], tuple[float, Array]]  # at a point, g and its gradient

_MOST_POINTS = 40  # on one side of a profile
_FIRST_STEP = 0.1  # at most, in the cube or in the logarithm of R0
_GROWTH = 3  # of a step over the one before it, at most
_PULL = 30  # the penalty's term a first step from the target, in roots of the margin
_ON_END = 1e-3  # of the height, which is 0 at the best fit and 1 at an end
_STALLED = 0.01  # g has met a bound if it follows its target by less than this share of a step
_TOLERANCE = 1e-5  # of a descent, as a share of the margin
_RIDGE = 1e-6  # keeps the curvature of the cost invertible
_ROUNDS = 3  # of tracing again those sides that another profile has gone beyond


@dataclass(frozen=True)
class End:
    point: Array
    is_open: bool  # whether the search ended before the cost had risen enough
    is_found: bool
    inside: list[Minimum]  # the points passed on the way


def coordinate(index: int) -> Profiled:
    return lambda point: (point[index], np.eye(len(point))[index])


class Profiles:
    """`found` are minima of the cost, with the best first. An interval spans all that fit well."""

    def __init__(self, predictor: Predictor, noise: Normal, found: Sequence[Minimum]) -> None:
        self._predictor, self._noise, self.best = predictor, noise, found[0]
        free = len(self.best.point)
        self.margin = noise.margin(self.best.cost, free)
        self.inside = [minimum for minimum in found if self._height(minimum) < 1]
        jacobian = linearised(noise, predictor.one, self.best.point)[1] / math.sqrt(self.margin)
        _, sizes, self._axes = np.linalg.svd(jacobian, full_matrices=False)
        self._lengths = 1 / np.hypot(sizes, _RIDGE)

    def reach(self, profiled: Profiled) -> float:
        """Half the width of the interval if the cost were quadratic, and there were no bounds."""
        return float(np.linalg.norm(self._lengths * (self._axes @ profiled(self.best.point)[1])))

    def ends(self, functions: Sequence[Profiled]) -> list[tuple[End, End]]:
        """The lower and the upper end for each function."""
        sides = [(profiled, sign) for profiled in functions for sign in (-1, 1)]
        ends: dict[int, End] = {}
        for _ in range(_ROUNDS):
            tasks = {}
            for index, (profiled, sign) in enumerate(sides):
                start = max(self.inside, key=lambda m: sign * profiled(m.point)[0])
                if index not in ends or self._is_beyond(start, ends[index], profiled, sign):
                    tasks[index] = partial(self._trace, profiled, sign, start)
            traced = in_lockstep(self._predictor, list(tasks.values()))
            ends |= dict(zip(tasks, traced, strict=True))
            self.inside += [minimum for end in traced for minimum in end.inside]
        return [(ends[index], ends[index + 1]) for index in range(0, len(sides), 2)]

    def _is_beyond(self, minimum: Minimum, end: End, profiled: Profiled, sign: int) -> bool:
        best, last, other = (profiled(p)[0] for p in (self.best.point, end.point, minimum.point))
        return sign * (other - last) > _STALLED * abs(last - best)

    def _height(self, minimum: Minimum) -> float:
        """Nearly linear in g, so that the secant method needs few steps."""
        return math.sqrt(max(minimum.cost - self.best.cost, 0) / self.margin)

    def _trace(self, profiled: Profiled, sign: int, start: Minimum, predict: Predict) -> End:
        step = min(self.reach(profiled), _FIRST_STEP) or _FIRST_STEP
        weight = _PULL * math.sqrt(self.margin) / step
        tolerance = _TOLERANCE * self.margin / (self.best.cost + self.margin)
        origin = profiled(start.point)[0]

        def pulled(distance: float, begin: Minimum) -> Minimum:
            def penalty(point: Array) -> tuple[float, Array]:
                value, gradient = profiled(point)
                return weight * (value - origin - sign * distance), weight * gradient

            return descend(self._noise, begin.point, predict, tolerance, penalty)

        inside, near, low = [start], 0.0, self._height(start)
        far, high = math.inf, math.inf  # the nearest distance known to be outside, and its height
        for _ in range(_MOST_POINTS):
            if far < math.inf:
                step = (far - near) * np.clip((1 - low) / (high - low), 0.02, 0.98)
            found = pulled(near + step, inside[-1])
            height = self._height(found)
            if abs(height - 1) < _ON_END:
                return End(found.point, False, True, inside)
            if height > 1:
                far, high = near + step, height
                continue
            moved = sign * (profiled(found.point)[0] - profiled(inside[-1].point)[0])
            inside.append(found)
            if moved < _STALLED * step and far == math.inf:
                return End(found.point, True, True, inside)
            rise, near, low = height - low, near + step, height
            step *= min((1 - height) / rise, _GROWTH) if rise > 0 else _GROWTH
            if far < math.inf and rise < (1 - height):
                # Slow progress: the outer point may be far up a cliff, or a descent that failed.
                far, high = math.inf, math.inf
        return End(inside[-1].point, True, False, inside)
