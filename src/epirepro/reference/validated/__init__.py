"""Prove the digits asked for, in passes of rising precision. docs/reference.md has the argument.

integration    one pass, from event to event, in validated steps; it fills the `outputs`
step           one such step: a guess, its defect, and the bound on its error
vector_field   encloses the rates along polynomials, by `taylor_models`, and over boxes
error_system   bounds the growth of the error
budget         the work that a proof may take
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import ctx

from epirepro.model.arithmetic import to_float
from epirepro.model.exact import rational
from epirepro.model.model import System
from epirepro.model.timeline import Unprovable
from epirepro.progress import progress
from epirepro.reference.result import ReferenceValues, negligible
from epirepro.reference.validated.budget import Budget
from epirepro.reference.validated.integration import (
    TooWide,
    ValidatedIntegration,
    bits_for,
    weight_for,
)
from epirepro.reference.validated.outputs import Outputs

_GUARD_DIGITS = 5  # beyond those that a pass should need
_FEWEST_DIGITS, _MOST_DIGITS = 12, 1000  # to work with
_BETTER_THAN_FLOATS = 12  # a proof of so many digits is kept, though more were asked for
# Bounds grow about exponentially, but often only for a while. So after a pass that covers a share
# of the range, the digits grow by a little more than its inverse, up to a limit.
_LEAST_COVERED, _GROWTH_MARGIN, _MOST_GROWTH = 1e-3, 1.1, 6


def prove(
    system: System, width: int, times: Sequence[Fraction], digits: int, kept: Sequence[int]
) -> ReferenceValues:
    """The states `kept`, of the model's own `width`, at the sorted, distinct `times`.

    Raises Unprovable.
    """
    horizon = to_float(times[-1])
    exact_times, budget = [rational(time) for time in times], Budget(horizon)
    working = max(digits, _FEWEST_DIGITS) + _GUARD_DIGITS
    best = None
    try:
        while True:
            before = budget.spent
            budget.restart()
            with progress("proving", horizon) as report, ctx.workprec(bits_for(working)):
                outputs = Outputs(exact_times, width, kept, digits, negligible(system))
                try:
                    ValidatedIntegration(system, outputs, working, budget).run(report)
                except TooWide as stop:
                    covered = max(to_float(stop.time / exact_times[-1]), _LEAST_COVERED)
                    wanted = (
                        math.ceil(working * min(_GROWTH_MARGIN / covered, _MOST_GROWTH)) + digits
                    )
                else:
                    best, covered = outputs, 1
                    wanted = working + outputs.missing_digits + _GUARD_DIGITS
                    if not outputs.missing_digits:
                        break
            growth = wanted / working * weight_for(wanted) / weight_for(working)
            forecast = (budget.spent - before) / covered * growth
            if wanted > _MOST_DIGITS or budget.spent + forecast > budget.total:
                raise Unprovable("the error bound grows too fast for the work budget")
            working = wanted
    except Unprovable:
        if best is None or digits - best.missing_digits < min(digits, _BETTER_THAN_FLOATS):
            raise
    return best.result()
