"""The least cost within the bounds, by SciPy's trust-region reflective method from many starts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from epirepro.ensemble.sample import Halton
from epirepro.errors import SolveError
from epirepro.fit.lockstep import Predict, in_lockstep
from epirepro.fit.noise import Normal
from epirepro.fit.prediction import Predictor
from epirepro.model.arrays import Array

SAME_COST = 0.01  # as a share of the margin of an interval
_SEED = 0
_MOST_STEPS = 100  # of one descent
_NEAR_ORIGIN = 0.1  # in the unit cube
_POLISHES = 5  # further descents from the best point
# A descent ends when a step lowers the cost by less than this share of it.
_ROUGH, _FINE = 1e-6, 1e-13

Penalty = Callable[[Array], tuple[float, Array]]  # at a point, a further term and its gradient


@dataclass(frozen=True)
class Minimum:
    point: Array
    cost: float  # without any penalty, and infinite if the model cannot be solved
    has_converged: bool


def linearised(noise: Normal, predict: Predict, point: Array) -> tuple[Array, Array]:
    """The terms of the cost, and their Jacobian."""
    prediction = predict(point)
    terms, slopes = noise.terms(prediction.means)
    jacobian = np.zeros((len(terms), len(point)))
    jacobian[: len(slopes)] = slopes[:, None] * prediction.slopes
    return terms, jacobian


def descend(
    noise: Normal,
    start: Array,
    predict: Predict,
    tolerance: float = _ROUGH,
    penalty: Penalty | None = None,
    bounds: tuple[Array | float, Array | float] = (0, 1),
) -> Minimum:
    last: dict[bytes, tuple[Array, Array]] = {}

    def at(point: Array) -> tuple[Array, Array]:
        """SciPy asks for the terms and the Jacobian in turn, and one solve gives both."""
        if (key := point.tobytes()) not in last:
            terms, jacobian = linearised(noise, predict, point)
            if penalty:
                term, gradient = penalty(point)
                terms, jacobian = np.append(terms, term), np.vstack([jacobian, gradient])
            is_usable = np.isfinite(terms @ terms + np.vdot(jacobian, jacobian))
            last.clear()
            last[key] = (terms if is_usable else terms * np.nan), jacobian
        return last[key]

    # SciPy's first step is no longer than the start is from the origin, so it could not leave the
    # corner where every value is on its lower bound.
    shift = float(np.linalg.norm(start) < _NEAR_ORIGIN)
    try:
        found = least_squares(
            lambda point: at(point - shift)[0],
            np.clip(start, *bounds) + shift,
            lambda point: at(point - shift)[1],
            (bounds[0] + shift, bounds[1] + shift),
            ftol=tolerance,
            xtol=_FINE,
            gtol=None,
            max_nfev=_MOST_STEPS,
        )
    except ValueError:  # how SciPy says that the start has no finite cost, or a step no direction
        terms = linearised(noise, predict, start)[0]
        return Minimum(start, float(np.nan_to_num(terms @ terms, nan=np.inf, posinf=np.inf)), False)
    terms = found.fun[:-1] if penalty else found.fun
    return Minimum(found.x - shift, float(terms @ terms), found.status > 0)


def starting_points(dimensions: int, count: int) -> Array:
    return Halton(dimensions, _SEED).points(np.arange(count)).T


def minima(predictor: Predictor, noise: Normal, starts: Sequence[Array]) -> list[Minimum]:
    """Where each start leads, with the best first and polished. Raises SolveError."""
    found = in_lockstep(predictor, [partial(descend, noise, start) for start in starts])
    best, *others = sorted(found, key=lambda minimum: minimum.cost)
    if not np.isfinite(best.cost):
        raise SolveError(
            f"the model cannot be solved from any of the {len(starts)} starts. Check the bounds"
        )
    return [polished(predictor, noise, best), *others]


def polished(predictor: Predictor, noise: Normal, best: Minimum) -> Minimum:
    """Raises SolveError if the cost keeps falling."""
    for _ in range(_POLISHES):
        before, best = best, descend(noise, best.point, predictor.one, _FINE)
        # Along a ridge the steps never end, though the cost no longer changes.
        margin = noise.margin(best.cost, len(best.point))
        if best.has_converged or before.cost - best.cost < SAME_COST * margin:
            return best
    raise SolveError(
        f"the search did not converge: its cost was still falling after "
        f"{(_POLISHES + 1) * _MOST_STEPS} steps. Free fewer values, or narrow their bounds"
    )
