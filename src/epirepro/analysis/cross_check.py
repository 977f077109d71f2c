"""R0 against the full Jacobian at the disease-free point.

R0 is a threshold if that Jacobian is block triangular, and stable without infection (van den
Driessche and Watmough, 2002, lemma 1). Neither follows from F and V, so both are checked here.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from epirepro.analysis.graphs import irreducible_blocks
from epirepro.analysis.vector_field import VectorField
from epirepro.errors import SolveError
from epirepro.model.arrays import Array
from epirepro.wording import listed

_NEUTRAL = 1e-10  # a growth rate below this share of the fastest rate is rounding error
_AT_THRESHOLD = 1e-6  # an R0 this near to 1 agrees with any stability


def doubt(field: VectorField, at: Array, r0: float, r0_with: Callable[[list[str]], float]) -> str:
    """Why `r0` may not be the threshold, or nothing. `r0_with` counts more states as infected."""
    slopes = field.jacobian(at)
    if not np.isfinite(slopes).all():
        return "R0 could not be cross-checked, as the disease-free point has no Jacobian."
    noise = _NEUTRAL * abs(np.diag(slopes)).max()
    start, susceptible = field.array(field.initial), field.touched_by_infection(-1)
    lost = [s for s in susceptible if at[field.slots[s]] == 0 < start[field.slots[s]]]
    carriers, growing, growth = [], [], -np.inf
    is_lost_in_doubt = bool(lost) and r0 == 0
    for block in irreducible_blocks(slopes.tolist()):
        rate = np.linalg.eigvals(slopes[np.ix_(block, block)]).real.max()
        unlisted = [field.states[i] for i in block if field.states[i] not in field.infected]
        if len(unlisted) < len(block):
            carriers += unlisted
        elif rate > noise:
            growing += unlisted
        elif rate > -noise:  # so it does not die out of itself
            is_lost_in_doubt |= not set(lost).isdisjoint(unlisted)
        growth = max(growth, rate)
    is_unstable = growth > noise
    finding = f"R0 = {r0:.4g} is in doubt"
    is_clear = abs(r0 - 1) > _AT_THRESHOLD and (r0 < 1 or growth < -noise or bool(carriers))
    if disagrees := is_clear and is_unstable != (r0 > 1):
        finding += f": the disease-free point is {'' if is_unstable else 'not '}unstable"
    if carriers:
        remedy = f"{listed(carriers)} probably {_verb('belong', carriers)} under `infected`"
        with suppress(SolveError):
            remedy += f", which gives R0 = {r0_with(carriers):.4g}"
        return f"{finding}. Infection passes through {listed(carriers)} and returns, so {remedy}."
    if is_lost_in_doubt and not growing:
        return (
            f"{finding}. The only disease-free point that was found has no one in {listed(lost)}. "
            "Papers then take R0 at the start, or mean births that balance the deaths."
        )
    if growing:
        return (
            f"{finding}. Even without infection, {listed(growing)} {_verb('move', growing)} away "
            "from the disease-free point. Check whether `infected` lacks a state."
        )
    return f"{finding}. Check `infected` and `new_infections`." if disagrees else ""


def _verb(plural: str, subjects: list[str]) -> str:
    return plural + "s" * (len(subjects) == 1)
