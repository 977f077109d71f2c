"""Values, Jacobians and roots of a list of expressions, in floats."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from epirepro.digits import rounded_float
from epirepro.model.arrays import Array, Functions

NEWTON_STEPS = 60  # enough for the slow approach to a double root
ROUNDING = 1e-13  # a smaller share of the largest number beside it is rounding error
TINY = 1e-300  # keeps a row of zeros from being divided by zero
_RESIDUAL = 1e-10  # a root's rows are as small as this relative change in the unknowns makes them
_ZERO_UNIT = 1e-3  # an unknown that is zero is measured in this share of the largest
_LONGEST_STEP = 2  # of an unknown along one singular direction, in multiples of its size
_MOST_SHRINKAGE = 100  # the factor by which a positive unknown may fall in one step
_BRACKET_STEPS = 80  # of the Illinois rule; enough for bisection to exhaust a double
# Two roots are one if each coordinate agrees to this share of itself, or is noise.
_SAME = 1e-6
_NOISE = 1e-12  # as a share of the largest coordinate
_DIGITS = 12  # on which linear algebra libraries agree


def rest_point(
    functions: Functions,
    start: Array,
    unknowns: Sequence[int],
    rows: Sequence[int],
    positive: Sequence[int] = (),
) -> Array | None:
    """Newton's method for the `rows`, in the `unknowns`, which keep their signs.

    Row i of `positive` is divided by unknown i, which takes away the root at which that is zero.
    """
    at, unknowns, rows, positive = start.copy(), list(unknowns), list(rows), list(positive)
    own = [unknowns.index(index) for index in positive]
    with np.errstate(all="ignore"):
        for _ in range(NEWTON_STEPS):
            values, slopes = functions(at), functions.jacobian(at, unknowns)
            if not (np.isfinite(values[rows]).all() and np.isfinite(slopes[rows]).all()):
                return None
            if not values[rows].any():
                return at
            slopes[positive, own] -= values[positive] / at[positive]
            x = at[unknowns]
            units = np.where(x == 0, _ZERO_UNIT * abs(x).max(initial=0) or 1, abs(x))
            matrix = slopes[rows] * units
            weights = np.maximum(abs(matrix).sum(axis=1), abs(values[rows])) + TINY
            if not np.isfinite(weights).all():
                return None
            step = _bounded_step(matrix / weights[:, None], -values[rows] / weights)
            step[own] = np.expm1(step[own])
            moved = x + units * step
            at[unknowns] = np.where(x > 0, np.maximum(moved, x / _MOST_SHRINKAGE), moved)
            if abs(at[unknowns] - x).max(initial=0) <= ROUNDING * abs(x).max(initial=0):
                break
    at[unknowns] = np.where(abs(at[unknowns]) < ROUNDING * abs(start[unknowns]), 0, at[unknowns])
    return at if is_root(functions, at, unknowns, rows) else None


def _bounded_step(matrix: Array, target: Array) -> Array:
    """Least squares, cut short along each singular direction on its own.

    Near a threshold the level of infection is barely determined. A long step in it must not undo
    the other directions.
    """
    left, sizes, right = np.linalg.svd(matrix, full_matrices=False)
    lengths = np.where(sizes > ROUNDING, target @ left / sizes, 0)
    longest = _LONGEST_STEP / abs(right).max(axis=1, initial=0)
    return np.clip(lengths, -longest, longest) @ right


def is_root(functions: Functions, at: Array, unknowns: Sequence[int], rows: Sequence[int]) -> bool:
    """Whether each row is as small as a slight relative change in the unknowns can make it."""
    with np.errstate(all="ignore"):
        scales = np.nan_to_num(abs(functions.jacobian(at, unknowns))) @ abs(at[list(unknowns)])
        return bool((abs(functions(at)) <= _RESIDUAL * scales)[list(rows)].all())


def bracketed_root(
    function: Callable[[float], float], inner: float, outer: float, small: float
) -> float:
    """The Illinois rule until the value is `small`, or bisection while the outer end has none.

    Bisection alone takes several times as many values, and each may cost an eigenvalue problem.
    """
    near, far, was_inner = function(inner), function(outer), None
    for _ in range(_BRACKET_STEPS):
        guess = inner + (outer - inner) * (near / (near - far) if math.isfinite(far) else 0.5)
        value = function(guess)
        if abs(value) < small or abs(outer - inner) < ROUNDING * abs(guess):
            break
        if is_inner := value * near > 0:
            inner, near, far = guess, value, far / 2 if was_inner else far
        else:
            outer, far, near = guess, value, near / 2 if was_inner is False else near
        was_inner = is_inner
    return guess


def is_same(first: Array, second: Array) -> bool:
    return bool(np.allclose(first, second, _SAME, _NOISE * abs(first).max()))


def eigenvalues(matrix: Array) -> list[complex]:
    """Largest real part first. A part that is only rounding error becomes zero."""
    values = np.linalg.eigvals(matrix)
    noise = ROUNDING * abs(values).max(initial=0)
    parts = [[rounded(p) if abs(p) > noise else 0.0 for p in (v.real, v.imag)] for v in values]
    return [complex(*pair) for pair in sorted(parts, reverse=True)]


def rounded(value: float) -> float:
    """Without the last digits, which differ from one linear algebra library to the next."""
    return rounded_float(value, _DIGITS)


def spectral_radius(matrix: Array) -> float:
    return float(abs(np.linalg.eigvals(matrix)).max())
