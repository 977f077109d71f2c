"""Bound the solution of z' = M z + d, where M has no negative entry off its diagonal.

With the constant 1 as a last component, z' = A z. For a whole number c above every -h A_ii, the
matrix P = I + h A / c has no negative entry, and for x in [0, 1]

    z(x h) = sum_k Poisson(k; c x) P^k z(0).

No term is negative, so nothing cancels, and small components keep their relative accuracy.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import le

from flint import arb, arb_mat, ctx

from epirepro.model.balls import Ball
from epirepro.reference.validated.vector_field import Gradient

_BITS = 40  # a bound needs few digits
_LARGEST_SHIFT = 1000  # a step over which an error decays by more than exp(-this) is too long
_TAIL_SHARE = 2.0**-12  # of the sum, below which the rest is bounded and not summed
_SPARE_TERMS = 60  # beyond the bulk of the weights, and two for each state that an error passes


def advance(
    jacobian: Sequence[Gradient], defects: Sequence[Ball], start: Sequence[Ball], step: Ball
) -> tuple[list[Ball], list[Ball]] | None:
    """Upper bounds on z at the end of the step and throughout it, or None if it is too long."""
    with ctx.workprec(_BITS):
        decay = max(
            -float(row[i].upper() * step) if i in row else 0 for i, row in enumerate(jacobian)
        )
        if decay > _LARGEST_SHIFT:
            return None
        shift = math.floor(max(decay, 0)) + 2
        matrix = _uniformised(jacobian, defects, step / shift)
        power = arb_mat(len(start) + 1, 1, [*start, 1])
        early = end = power * 0
        for k in range(4 * shift + 2 * len(start) + _SPARE_TERMS):
            following = matrix * power
            term = power * _poisson(k, shift)
            end += term
            if k < shift:
                early += power  # for the later terms, the weight is greatest at x = 1
            elif k >= 2 * shift and k % 3 == 0:
                after = following * _poisson(k + 1, shift)
                # Once a term is at most half the last, so is every later one.
                if _at_most(after * 2, term) and _at_most(after, end * _TAIL_SHARE):
                    end += after * 2
                    return _uppers(end), _uppers(end + early)
            power = following
    return None


def _uniformised(jacobian: Sequence[Gradient], defects: Sequence[Ball], scale: Ball) -> arb_mat:
    size = len(defects)
    matrix = arb_mat(size + 1, size + 1)
    for i, row in enumerate(jacobian):
        for j, entry in row.items():
            matrix[i, j] = entry.abs_upper() * scale
        matrix[i, i] = 1 + row[i].upper() * scale if i in row else 1
        matrix[i, size] = defects[i] * scale
    matrix[size, size] = 1
    return matrix


@lru_cache(maxsize=4096)
def _poisson(k: int, mean: int) -> Ball:
    return arb(mean) ** k / arb.fac_ui(k) * arb(-mean).exp()


def _at_most(smaller: arb_mat, larger: arb_mat) -> bool:
    return all(map(le, smaller.entries(), larger.entries()))


def _uppers(column: arb_mat) -> list[Ball]:
    return [entry.upper() for entry in column.entries()[:-1]]
