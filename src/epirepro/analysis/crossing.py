"""Find where a function of one parameter passes 1. It is NaN where it does not exist."""

import math
from collections.abc import Callable

_OCTAVES = (0.5, 1, 2, 3, 4, 6, 8, 12, 16, 24, 40)
_STEPS = 80


def crossing(function: Callable[[float], float], start: float) -> float | None:
    """The crossing that is about nearest to `start` in ratio, and within a factor of 2^40."""

    def excess(value: float) -> float:
        return function(value) - 1

    first = excess(start)
    if abs(first) < 1e-13:
        return start
    ladders = [[start * 2.0 ** (sign * k) for k in _OCTAVES] for sign in (1, -1)]
    if start == 0:
        ladders = [[2.0**k for k in range(-40, 41, 2)]]
    for rung in range(len(ladders[0])):
        for ladder in list(ladders):
            if not excess(ladder[rung]) * first > 0:
                root = _root(excess, ladder[rung - 1] if rung else start, ladder[rung])
                if abs(excess(root)) < 1e-9:
                    return root
                ladders.remove(ladder)  # the function ceases to exist on this side
    return None


def _root(function: Callable[[float], float], inner: float, outer: float) -> float:
    """The Illinois rule, or bisection while the outer end has no value."""
    near, far, was_inner = function(inner), function(outer), None
    for _ in range(_STEPS):
        guess = inner + (outer - inner) * (near / (near - far) if math.isfinite(far) else 0.5)
        value = function(guess)
        if abs(value) < 1e-15 or abs(outer - inner) < 1e-13 * abs(guess):
            break
        if is_inner := value * near > 0:
            inner, near, far = guess, value, far / 2 if was_inner else far
        else:
            outer, far, near = guess, value, near / 2 if was_inner is False else near
        was_inner = is_inner
    return guess
