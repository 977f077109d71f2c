"""The work that a proof may take. Counting operations keeps results the same on any machine."""

import sys
from collections import deque

from epirepro.model.timeline import Unprovable

# In multiplications at 128 bits. A large model gets more: enough for STEPS steps at 30 digits.
WORK = 100_000_000
STEPS = 2500
_STEPS_BEFORE_JUDGING, _STEPS_REMEMBERED = 150, 400  # for the pace
_FULL_TRUST = 0.15  # the share of the budget after which a forecast is taken at face value


class Budget:
    """Raises Unprovable as soon as the pace shows that the work will not suffice."""

    def __init__(self, horizon: float) -> None:
        self._horizon = horizon
        self.total: float = WORK
        self.spent: float = 0
        self._marks: deque[tuple[float, float]] = deque(maxlen=_STEPS_REMEMBERED)

    def allow_for(self, step_cost: int) -> None:
        self.total = max(self.total, STEPS * step_cost)

    def restart(self) -> None:
        self._marks.clear()

    def spend(self, cost: float, time: float, step: float) -> None:
        self.spent += cost
        self._marks.append((time, self.spent))
        forecast = 0.0
        if len(self._marks) >= _STEPS_BEFORE_JUDGING:
            then, spent_then = self._marks[0]
            pace = max((time - then) / (self.spent - spent_then), step / cost, sys.float_info.min)
            # A transient is slow only for a while, so an early forecast counts for less.
            trust = min(1, self.spent / (_FULL_TRUST * self.total))
            forecast = trust * (self._horizon - time) / pace
        if self.spent + forecast > self.total:
            raise Unprovable("the model is too stiff, or the time too long, for the work budget")
