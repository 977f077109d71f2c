"""Intervals of time with the three points of Radau IIA in each, and values at those points."""

from dataclasses import dataclass

import numpy as np

from epirepro.model.arrays import Array

_ROOT = np.sqrt(6)
# Hairer and Wanner, Solving Ordinary Differential Equations II, section IV.5. The order is 5.
POINTS = np.array([(4 - _ROOT) / 10, (4 + _ROOT) / 10, 1])
WEIGHTS = np.array([(16 - _ROOT) / 36, (16 + _ROOT) / 36, 1 / 9])
STAGES = len(POINTS)
WITH_START = np.append(0, POINTS)
# The last point is taken just before the end, so that a step in time there is in the next interval.
_JUST_BEFORE = 1 - 1e-11
_NOISE = 1e-11  # a state below this share of the largest is zero but for rounding


def lagrange(points: Array) -> Array:
    """Times the powers of τ, it gives the weight of each point's value in the polynomial at τ."""
    return np.linalg.inv(np.vander(points, increasing=True)).T


@dataclass(frozen=True)
class Mesh:
    nodes: Array

    @classmethod
    def even(cls, until: float, intervals: int) -> "Mesh":
        return cls(np.arange(intervals + 1) * until / intervals)

    def __len__(self) -> int:
        return len(self.nodes) - 1

    @property
    def widths(self) -> Array:
        return np.diff(self.nodes)

    @property
    def times(self) -> Array:
        """Of every point, in order."""
        return (self.nodes[:-1, None] + np.outer(self.widths, POINTS * _JUST_BEFORE)).ravel()

    @property
    def weights(self) -> Array:
        """Of every point in an integral."""
        return np.outer(self.widths, WEIGHTS).ravel()

    def split(self, parts: Array) -> "Mesh":
        """With each interval cut into so many equal parts."""
        ends = zip(self.nodes[:-1], self.nodes[1:], parts, strict=True)
        cuts = [np.linspace(start, end, count + 1)[1:] for start, end, count in ends]
        return Mesh(np.concatenate([self.nodes[:1], *cuts]))


@dataclass(frozen=True)
class Path:
    """A row for each state or control, and a column for each point of the mesh."""

    mesh: Mesh
    start: Array
    states: Array
    controls: Array
    costates: Array | None = None  # a column for each node

    @property
    def at_nodes(self) -> Array:
        return np.column_stack([self.start, self.states[:, STAGES - 1 :: STAGES]])

    @property
    def scales(self) -> Array:
        """The size of each state. One that stays zero takes that of the largest."""
        sizes = np.maximum(abs(self.states).max(axis=1), abs(self.start))
        return np.where(sizes > _NOISE * sizes.max(), sizes, sizes.max() or 1)

    def on(self, mesh: Mesh) -> "Path":
        """Interpolated, as a first guess."""
        old, new = self.mesh.times, mesh.times
        states = np.column_stack([self.start, self.states])
        states, controls = (
            resampled(states, np.append(0, old), new),
            resampled(self.controls, old, new),
        )
        costates = (
            None if self.costates is None else resampled(self.costates, self.mesh.nodes, mesh.nodes)
        )
        return Path(mesh, self.start, states, controls, costates)


def resampled(rows: Array, old: Array, new: Array) -> Array:
    return np.array([np.interp(new, old, row) for row in rows])


def by_interval(values: Array) -> Array:
    """With a column for each interval, which holds the values at its points one after another."""
    return values.reshape((STAGES * len(values), -1), order="F")
