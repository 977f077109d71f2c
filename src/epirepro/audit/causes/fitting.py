"""Which other value of a single parameter or initial value comes nearest to the printed numbers?"""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from epirepro.audit.causes.evidence import misfit
from epirepro.audit.causes.screen import Screen
from epirepro.audit.causes.slips import Slip, Slips
from epirepro.model.arithmetic import to_float

FITTING_STEPS = 8
_LARGEST_FACTOR = 4  # in one step


def fitted(screen: Screen, parent: Slips, stated: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """By the secant method, for each name in turn. Only values that achieve something are kept."""
    names, start = list(stated), screen.misses([parent])[0]
    weights = 1 / np.maximum(screen.sizes, abs(start))
    old = np.array([to_float(value) for value in stated.values()]).clip(-1e100, 1e100)
    new = np.where(old == 0, 1e-3, 1.1 * old)
    is_bounded, misses = old != 0, np.tile(start, (len(names), 1))
    for _ in range(FITTING_STEPS):
        trials = [
            Slip(f"{n} = {x}", values=((n, Fraction(x)),)) for n, x in zip(names, new, strict=True)
        ]
        before, misses = misses, screen.misses([(*parent, slip) for slip in trials])
        change = (misses - before) * weights
        share = (misses * weights * change).sum(axis=1) / (change**2).sum(axis=1)
        factor = 1 - np.nan_to_num(share * (1 - old / new), posinf=0, neginf=0)
        factor = factor.clip(1 / _LARGEST_FACTOR, np.where(is_bounded, _LARGEST_FACTOR, 1e9))
        old, new = new, new * factor
    gains = (abs(misses) <= screen.tolerance).sum(axis=1) - (abs(start) <= screen.tolerance).sum()
    is_kept = gains >= 2
    # Beside a slip that is still unknown, a wrong initial value can only be come near.
    is_initial = np.isin(names, screen.subject.model.states)
    misfits = np.where(is_initial, misfit(misses), np.inf)
    is_kept[misfits.argmin()] |= misfits.min() < 0.9 * misfit(start)
    return {n: Fraction(x) for n, x, keep in zip(names, old, is_kept, strict=True) if keep}
