"""Estimate the radius of convergence of the solution's Taylor series about t = 0."""

import math
from dataclasses import replace
from itertools import pairwise

from flint import arb

from epirepro import methods
from epirepro.methods.closed_form import BALLS
from epirepro.methods.record import Vector
from epirepro.model.exact import precise
from epirepro.model.model import Model

_ORDER = 160
_LARGEST_LOG = 700  # of a float
# The estimate from an entire function grows with the order, where any other settles.
_STILL_GROWING = 1.3


@precise
def radii_of_convergence(model: Model) -> dict[str, float | None]:
    """By state; None where the coefficients show no singularity."""
    series = methods.coefficients(model, replace(methods.TAYLOR, order=_ORDER), BALLS)
    return {state: _settled_radius(coefficients) for state, coefficients in series.items()}


def _settled_radius(coefficients: Vector) -> float | None:
    early, late = (_radius(coefficients, last) for last in (_ORDER // 2, _ORDER))
    return late if early and late and late < _STILL_GROWING * early else None


def _radius(coefficients: Vector, last: int) -> float | None:
    """From the slope of log |c_k| over the later half of the orders up to `last`.

    The slope is that of the points' upper hull, since a complex pair of singularities makes the
    coefficients oscillate beneath their envelope.
    """
    hull: list[tuple[int, float]] = []
    for k in range(last // 2, last + 1):
        if coefficients[k] != 0:
            point = k, float(abs(arb(coefficients[k]).mid()).log())
            while len(hull) > 1 and _slope(hull[-2], hull[-1]) <= _slope(hull[-1], point):
                hull.pop()
            hull.append(point)
    slopes = (_slope(a, b) for a, b in pairwise(hull) if b[0] >= 3 * last // 4)
    return next((math.exp(-slope) for slope in slopes if abs(slope) < _LARGEST_LOG), None)


def _slope(a: tuple[int, float], b: tuple[int, float]) -> float:
    return (b[1] - a[1]) / (b[0] - a[0])
