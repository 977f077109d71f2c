"""Judge the paper's own values by the fit, with the benefit of their rounding."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal

import numpy as np

from epirepro.digits import json_float
from epirepro.fit.noise import Normal
from epirepro.fit.prediction import Box, Predictor
from epirepro.fit.reproduction import FittedR0
from epirepro.fit.result import DIGITS, Estimate, PaperFit, Side
from epirepro.fit.search import Minimum, descend
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.arrays import Array
from epirepro.model.expression import UNKNOWN, Expr, walk
from epirepro.model.model import Model


def _number(expr: Expr) -> float:
    with suppress(Undefined):
        return np.nan if UNKNOWN in walk(expr) else float(evaluate(expr, {}, FLOAT))
    return np.nan


def printed_values(model: Model, names: Iterable[str]) -> Array:
    """NaN for one that the paper does not print."""
    starting = model.starting_values()
    return np.array([_number(starting[name]) for name in names])


def _rounding(value: float) -> float:
    """Half a unit of its last digit, or of its second if it has but one. Zero is exact."""
    if not np.isfinite(value) or value == 0:
        return 0
    written = Decimal(f"{value:.{DIGITS}g}")
    return 0.5 * 10.0 ** min(int(written.as_tuple().exponent), written.adjusted() - 1)


class PaperValues:
    """`point` is where they are in the cube, or outside it. It is None unless all are printed."""

    def __init__(self, values: Array, box: Box) -> None:
        self._values = values
        self._slack = np.array([_rounding(value) for value in self._values])
        self.point = box.points(self._values) if np.isfinite(self._values).all() else None
        self._corners = [box.points(self._values + sign * self._slack) for sign in (-1, 1)]

    def judged(
        self, predictor: Predictor, noise: Normal, best: Minimum, inflation: float
    ) -> PaperFit | None:
        """Whether they lie in the joint confidence region of all the free values.

        They are `worse` only if outside it even when its margin has the `inflation` of a misfit.
        """
        if self.point is None:
            return None
        free = len(self.point)
        terms = noise.terms(predictor.one(self.point).means)[0]
        cost = least = float(terms @ terms)
        margin = noise.margin(best.cost, free, tested=free)
        if np.isfinite(cost):
            low, high = self._corners
            bounds = low, np.maximum(high, low + 10.0**-DIGITS)
            least = min(cost, descend(noise, self.point, predictor.one, bounds=bounds).cost)
        judged = PaperFit(
            verdict=None,
            objective=json_float(noise.objective(cost), DIGITS),
            rounded_objective=json_float(noise.objective(least), DIGITS),
            limit=json_float(noise.objective(best.cost + margin), DIGITS) or 0,
        )
        if (excess := (least - best.cost) / margin) <= 1:
            judged["verdict"] = "consistent"
        elif np.isfinite(excess):
            judged["verdict"] = "worse" if excess > inflation else "inconclusive"
        return judged

    def compare(self, estimates: Sequence[Estimate], r0: FittedR0 | None, inflation: float) -> None:
        """Fill in the paper's side of each estimate. That of R0 comes last."""
        values, slacks = list(self._values), list(self._slack)
        if r0 and self.point is not None:
            values.append(r0.value(self.point))
            moved = self.point + np.diag(self._corners[1] - self.point)
            slacks.append(np.nansum([abs(r0.value(point) - values[-1]) for point in moved]))
        excluded = {
            estimate["label"]
            for estimate, value in zip(estimates, values, strict=False)
            if (bounds := estimate["bounds"]) and (value < bounds[0] or value > bounds[1])
        }
        for estimate, value, slack in zip(estimates, values, slacks, strict=False):
            estimate["paper"] = json_float(value, DIGITS)
            if np.isfinite(value):
                within = _is_within(estimate, value, slack, inflation)
                # A bound that shuts out one of the paper's values drags the others from theirs.
                is_dragged = not excluded.isdisjoint(estimate["held_by"])
                estimate["paper_within"] = within or (None if is_dragged else within)


def _is_within(estimate: Estimate, value: float, slack: float, inflation: float) -> bool | None:
    side: Side = "low" if value < estimate["value"] else "high"
    distance, reach = (
        abs(value - estimate["value"]) - slack,
        abs(estimate[side] - estimate["value"]),
    )
    if distance <= reach:
        return True
    # Past an end that our bounds set, and not the data, nothing is known.
    is_ours = side in estimate["open"] or estimate["status"] in ("undetermined", "unresolved")
    return None if is_ours or distance <= reach * inflation**0.5 else False
