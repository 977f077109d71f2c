"""Judge the paper's own values by the fit, with the benefit of their rounding."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal

import numpy as np

from epirepro.digits import json_float
from epirepro.fit.noise import Normal
from epirepro.fit.prediction import Box, Predictor
from epirepro.fit.result import Estimate, PaperFit
from epirepro.fit.search import Minimum, descend
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.arrays import Array
from epirepro.model.expression import UNKNOWN, Expr, walk
from epirepro.model.model import Model

_DIGITS = 10


def _number(expr: Expr) -> float:
    with suppress(Undefined):
        return np.nan if UNKNOWN in walk(expr) else float(evaluate(expr, {}, FLOAT))
    return np.nan


def _rounding(value: float) -> float:
    """Half a unit of its last digit, or of its second if it has but one. Zero is exact."""
    if not np.isfinite(value) or value == 0:
        return 0
    written = Decimal(f"{value:.{_DIGITS}g}")
    return 0.5 * 10.0 ** min(int(written.as_tuple().exponent), written.adjusted() - 1)


class PaperValues:
    """`point` is where they are in the cube, or outside it. It is None unless all are printed."""

    def __init__(self, model: Model, box: Box) -> None:
        starting = model.starting_values()
        self._values = np.array([_number(starting[name]) for name in box.names])
        self._slack = np.array([_rounding(value) for value in self._values])
        self.point = box.points(self._values) if np.isfinite(self._values).all() else None
        self._corners = [box.points(self._values + sign * self._slack) for sign in (-1, 1)]

    def judged(self, predictor: Predictor, noise: Normal, best: Minimum) -> PaperFit | None:
        """Whether they lie in the joint confidence region of all the free values."""
        if self.point is None:
            return None
        free = len(self.point)
        terms = noise.terms(predictor.one(self.point).means)[0]
        cost = least = float(terms @ terms)
        limit = best.cost + noise.margin(best.cost, free, tested=free)
        if np.isfinite(cost):
            low, high = self._corners
            bounds = low, np.maximum(high, low + 10.0**-_DIGITS)
            least = min(cost, descend(noise, self.point, predictor.one, bounds=bounds).cost)
        return PaperFit(
            verdict=None if np.isnan(cost) else "consistent" if least <= limit else "worse",
            objective=json_float(noise.objective(cost), _DIGITS),
            rounded_objective=json_float(noise.objective(least), _DIGITS),
            limit=json_float(noise.objective(limit), _DIGITS) or 0,
        )

    def beside(self, estimate: Estimate, index: int) -> Estimate:
        return _compared(estimate, self._values[index], self._slack[index])

    def beside_r0(self, estimate: Estimate, r0: Callable[[Array], float]) -> Estimate:
        if self.point is None:
            return estimate
        value, steps = r0(self.point), np.diag(self._corners[1] - self.point)
        slack = np.nansum([abs(r0(self.point + step) - value) for step in steps])
        return _compared(estimate, value, slack)


def _compared(estimate: Estimate, value: float, slack: float) -> Estimate:
    estimate["paper"] = json_float(value, _DIGITS)
    if estimate["paper"] is not None:
        is_below, is_above = value + slack < estimate["low"], value - slack > estimate["high"]
        # Past an end that our bounds set, and not the data, nothing is known.
        is_ours = ("low" if is_below else "high") in estimate["open"]
        if not (is_below or is_above):
            estimate["paper_within"] = True
        elif not is_ours and estimate["status"] in ("determined", "one_sided"):
            estimate["paper_within"] = False
    return estimate
