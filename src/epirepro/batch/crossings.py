"""Where a model changes from one smooth piece to the next, for many lanes at once."""

from functools import cache
from itertools import combinations
from math import comb

import numpy as np

from epirepro.batch.system import BatchSystem
from epirepro.model.arrays import Array
from epirepro.model.expression import COMPARISONS, ONE, Call, Expr, call, negated, walk

_HALVINGS = 52


def guards(system: BatchSystem) -> tuple[list[Expr], list[Expr]]:
    """Expressions whose signs, and expressions whose whole values, tell the pieces apart."""
    signed: list[Expr] = []
    whole: list[Expr] = []
    for expr in (*system.rates, *(switch.when for switch in system.switches)):
        for node in walk(expr):
            match node:
                case Call("abs", (arg,)):
                    signed.append(arg)
                case Call("floor" | "ceil", (arg,)):
                    rest = call("+", arg, negated(node))
                    signed += [rest, call("+", rest, ONE), call("+", rest, negated(ONE))]
                    whole.append(node)
                case Call(op, args) if op in (*COMPARISONS, "min", "max"):
                    signed += [call("+", a, negated(b)) for a, b in combinations(args, 2)]
    return list(dict.fromkeys(signed)), list(dict.fromkeys(whole))


def horner(series: Array, at: Array) -> Array:
    """The first axis of `series` is the power, and the last the lane."""
    value = series[-1] * at
    for coefficient in series[-2:0:-1]:
        value += coefficient
        value *= at
    return value + series[0]


@cache
def _to_bernstein(terms: int) -> Array:
    return np.array([[comb(i, k) / comb(terms - 1, k) for k in range(terms)] for i in range(terms)])


def _sign_changes(series: Array, steps: Array) -> np.ndarray:
    """Of the Bernstein coefficients: 0 means no root within the step, and 1 exactly one."""
    scaled = series * steps ** np.arange(len(series))[:, None, None]
    signs = np.sign(np.einsum("ik,kgm->igm", _to_bernstein(len(series)), scaled))
    return (np.abs(np.diff(signs, axis=0)) > 0).sum(axis=0).max(axis=0)


def first_crossing(series: Array, steps: Array) -> tuple[Array, np.ndarray]:
    """Shorten the steps so that no guard changes sign inside one, and say which end at a change.

    `series` is by power, guard and lane. No sampling is involved, so no pulse is too short.
    """
    steps = steps.copy()
    changes = _sign_changes(series, steps)
    for _ in range(_HALVINGS):
        if not (unclear := changes > 1).any():
            break
        steps[unclear] /= 2
        changes[unclear] = _sign_changes(series[..., unclear], steps[unclear])
    if (crosses := changes > 0).any():
        steps[crosses] = _bisected(series[..., crosses], steps[crosses])
    return steps, crosses


def _bisected(series: Array, high: Array) -> Array:
    low, signs = np.zeros_like(high), np.sign(series[0])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        changed = (np.abs(np.sign(horner(series, middle)) - signs) > 0).any(axis=0)
        low, high = np.where(changed, low, middle), np.where(changed, middle, high)
    return high
