"""How near digitised points lie to a curve.

A click is off by some pixels in both directions. So a point is near a curve that passes through a
box around it, whose sides are a share of the figure's axes. That is fair to steep parts.
"""

from dataclasses import dataclass

import numpy as np

from epirepro.audit.claim import Verdict
from epirepro.model.arrays import Array

FAR = 3  # times the accuracy. Nearer points are at worst close.
FEWEST_POINTS = 5
# Stray clicks, and points that a digitiser took from a legend or from another curve:
_STRAY_SHARE = 0.05  # of the points, or one, may be anywhere in a match
_FAR_SHARE = 0.1  # of the points, and more than two, must be far for a curve to differ
_ACROSS_BOX = np.linspace(-1, 1, 41)
_MEDIAN_SIZE = 0.6745  # of a standard normal variable


@dataclass(frozen=True)
class Axis:
    """Places on it are its values, or their logarithms."""

    length: float
    log: bool

    @classmethod
    def around(cls, values: Array, log: bool, ends: Array | None = None) -> "Axis":
        """Without `ends`, the shortest that holds zero and the values, but for one wild click."""
        places = np.sort(cls(1, log).place(values if ends is None else ends))
        if not log and ends is None:
            places = np.sort(np.append(places, [0, 0]))
        length = float(places[-1] - places[0])
        if ends is None and len(places) > FEWEST_POINTS:
            length = min(length, 2 * float(places[-2] - places[1]))
        return cls(max(length, 1.0) if log and ends is None else length or 1.0, log)

    def place(self, values: Array) -> Array:
        return np.log10(np.maximum(values, np.finfo(float).tiny)) if self.log else values


@dataclass(frozen=True)
class Fit:
    near: Array  # for each point, whether it is within the accuracy
    far: Array
    gaps: Array  # above the curve, as a share of the vertical axis

    @property
    def verdict(self) -> Verdict:
        count = len(self.near)
        if count - self.near.sum() <= max(1, _STRAY_SHARE * count):
            return "match"
        return "differs" if self.far.sum() > max(2, _FAR_SHARE * count) else "close"


@dataclass(frozen=True)
class Clicks:
    """The points of one curve, in the order of time, and the axes that they were read from."""

    times: Array
    values: Array
    across: Axis
    up: Axis
    accuracy: float
    noise: float = 0  # the vertical accuracy, if their scatter shows it to be worse

    def fit(self, times: Array, curve: Array) -> Fit:
        x, y = self.across.place(self.times), self.up.place(self.values)
        grid, heights = self.across.place(times), self.up.place(curve)

        def within(share: float, height: float) -> Array:
            width = share * self.across.length
            passed = np.interp(x[:, None] + width * _ACROSS_BOX, grid, heights)
            gap = np.maximum(passed.min(axis=1) - y, y - passed.max(axis=1))
            return (
                (gap <= height * self.up.length) & (grid[0] - width <= x) & (x <= grid[-1] + width)
            )

        height = max(self.accuracy, self.noise)
        near, not_far = within(self.accuracy, height), within(FAR * self.accuracy, FAR * height)
        return Fit(near, ~not_far, (y - np.interp(x, grid, heights)) / self.up.length)

    def scatter(self, fit: Fit) -> float:
        """The standard deviation of a click, as a share of the vertical axis.

        It comes from each point's distance to the chord between its neighbours. Bends add to that,
        so it is taken both for the points and for their gaps, and the smaller counts.
        """
        x = self.across.place(self.times)
        share = (x[1:-1] - x[:-2]) / np.maximum(x[2:] - x[:-2], np.finfo(float).tiny)
        spread = np.sqrt(1 + share**2 + (1 - share) ** 2)
        series = np.array([self.up.place(self.values) / self.up.length, fit.gaps])
        off_chord = series[:, 1:-1] - (1 - share) * series[:, :-2] - share * series[:, 2:]
        return float(np.median(np.abs(off_chord) / spread, axis=1).min() / _MEDIAN_SIZE)
