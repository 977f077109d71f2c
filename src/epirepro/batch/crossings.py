"""Locate events on the Taylor polynomials of the guards, for many lanes at once.

No sampling is involved, so no pulse is too short. A guard's *margin* is the guard times its sign,
and so is positive until the event. Arrays of series are by power, guard and lane.
"""

from collections.abc import Sequence
from functools import cache
from math import comb

import numpy as np

from epirepro.batch.system import BatchSystem, evaluated
from epirepro.methods.record import Problem
from epirepro.model.arrays import Array
from epirepro.model.events import Piece
from epirepro.model.expression import TIME, ZERO, call, names, summands, total
from epirepro.model.taylor import Series, horner

_NOISE = 1e-14  # of a guard, beside the size of its terms and its change over the whole range
_LOOK_AHEAD = 1e-6  # as a share of the step
_HALVINGS = 52  # the bits of a double


@cache
def _to_bernstein(terms: int) -> Array:
    return np.array([[comb(i, k) / comb(terms - 1, k) for k in range(terms)] for i in range(terms)])


def _sign_changes(margins: Array, steps: Array) -> Array:
    """Of the Bernstein coefficients: 0 means no root within the step, and 1 exactly one."""
    scaled = margins * steps ** np.arange(len(margins))[:, None, None]
    is_negative = np.einsum("ik,kgm->igm", _to_bernstein(len(margins)), scaled) < 0
    return np.diff(is_negative, axis=0).sum(axis=0).max(axis=0)


class Watch:
    """Watches the guards of one piece. Rounding alone never makes an event."""

    def __init__(self, system: BatchSystem, piece: Piece, problem: Problem, end: float) -> None:
        constants = set(system.constants)
        fixed = constants | {state for state, rate in system.equations.items() if rate == ZERO}
        varying = {g: sign for g, sign in piece.guards.items() if not fixed.issuperset(names(g))}
        self.guards, self._signs = list(varying), np.array(list(varying.values()))[:, None]
        # A switch on cos(t) >= 1 fires where its guard only touches zero.
        timed = (g for signs in piece.switch_guards for g in signs if g in varying)
        self._may_touch = [
            self.guards.index(g)
            for g in dict.fromkeys(timed)
            if set(names(g)) - fixed == {TIME.name}
        ]
        self._graph, self._end = problem.graph(self.guards), end
        levels = [
            total(call("abs", term) for term in summands(g) if constants.issuperset(names(term)))
            for g in self.guards
        ]
        self._levels = evaluated(levels, problem.constants, len(problem.start[0]))

    def series(self, clock: Array, states: Sequence[Series]) -> list[Series]:
        return self._graph.compose([[clock, 1.0], *states], len(states[0]) - 1)

    def cut(self, guards: Array, steps: Array) -> tuple[Array, Array, Array]:
        """The steps up to any event, which lanes meet one, and the signs of the crossed guards.

        Those signs are by guard and lane, and zero for a guard that is not crossed.
        """
        # A guard that is zero has crossed as soon as it is anything else.
        signs = np.where(self._signs, self._signs, -_leading_sign(guards))
        noise = _NOISE * (self._levels + abs(guards[0]) + self._end * abs(guards[1]))
        slopes = np.roll(guards * np.arange(len(guards))[:, None, None], -1, 0)[:, self._may_touch]
        margins = np.concatenate([guards * signs, slopes * np.sign(slopes[0])], axis=1)
        margins[0] += np.concatenate([noise, _NOISE * self._end * abs(slopes[1])])
        # A turn right at the end of a step would be seen by neither that step nor the next.
        found, stops = _first_crossing(margins, steps * (1 + _LOOK_AHEAD))
        steps = np.where(stops, found, np.minimum(found, steps))
        if not stops.any():
            return steps, stops, 0 * signs
        left, turns = np.split(horner(margins, steps), [len(self.guards)])
        crossed = np.where(left < noise, -signs, 0)
        touches = (turns < 0) & (left <= 2 * noise)[self._may_touch]
        crossed[self._may_touch] = np.where(
            touches, signs[self._may_touch], crossed[self._may_touch]
        )
        return steps, stops, crossed


def _leading_sign(series: Array) -> Array:
    return np.sign(np.take_along_axis(series, (series != 0).argmax(axis=0)[None], 0)[0])


def _first_crossing(margins: Array, steps: Array) -> tuple[Array, Array]:
    """Shorten the steps to end as soon as a margin is negative, and say which do end so."""
    is_past = (margins[0] < 0).any(axis=0)
    steps = np.where(is_past, 0, steps)
    changes = _sign_changes(margins, steps)
    for _ in range(_HALVINGS):
        if not (unclear := changes > 1).any():
            break
        steps[unclear] /= 2
        changes[unclear] = _sign_changes(margins[..., unclear], steps[unclear])
    if (crosses := changes > 0).any():
        steps[crosses] = _bisected(margins[..., crosses], steps[crosses])
    return steps, crosses | is_past


def _bisected(margins: Array, high: Array) -> Array:
    low = np.zeros_like(high)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_past = (horner(margins, middle) < 0).any(axis=0)
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return high
