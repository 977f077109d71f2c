"""What can still be said of a solution that ends before its range does."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import ROUND_DOWN
from fractions import Fraction
from typing import TypeVar

import numpy as np

from epirepro import reference
from epirepro.digits import exact_text, significant
from epirepro.errors import SolutionEnds, SolveError, unwarned
from epirepro.model.model import Model
from epirepro.paper.paper import Paper

_SHOWN = Fraction(95, 100)  # of the time to the end. Any nearer, and a pole dwarfs the rest.
_NEAR = Fraction(1, 10**6)  # as a share of that time: how well it is known

T = TypeVar("T")


def before_the_end(compute: Callable[[Fraction], T], until: Fraction) -> tuple[T, str]:
    """What `compute` gives up to `until`, or else up to just before a solution ends.

    In that case the text says when and why. A solution that never starts is still an error.
    """
    note = ""
    while True:
        try:
            return compute(until), note
        except SolutionEnds as end:
            last = min(until, Fraction(f"{end.time:.6g}"))
            if not last > 0:
                raise
            until = Fraction(significant(_SHOWN * last, 2, ROUND_DOWN))
            note = f"{end.reason} So this stops at t = {exact_text(until)}.".replace("`", "")


def at_times_reached(
    model: Model, solve: Callable[[list[Fraction]], T], times: list[Fraction]
) -> tuple[T, str]:
    """What `solve` gives at the ascending `times`, or else at those that the true solution reaches.

    In that case the text says when and why it ends. Any other failure is raised as it is.
    """
    try:
        return solve(times), ""
    except SolveError as error:
        try:
            # A little further, as a pole on the last time may be found on either side of it.
            _reach(model, times[-1] * (1 + _NEAR))
        except SolutionEnds as end:
            if end.time > 0:
                return solve([time for time in times if time < end.time * (1 - _NEAR)]), end.reason
        raise error


def _reach(model: Model, until: Fraction) -> Fraction:
    """Returns `until` if the solution gets so far, and raises SolutionEnds if not."""
    with unwarned():
        reference.trajectory(model, np.array([float(until)]))
    return until


def within_reach(paper: Paper) -> tuple[Paper, str]:
    """The paper with a horizon that its solution reaches, and why, if that is a shorter one."""
    with suppress(SolveError):
        horizon, note = before_the_end(lambda until: _reach(paper.model, until), paper.horizon)
        if note:
            return replace(paper, spec=paper.spec.model_copy(update={"horizon": horizon})), note
    return paper, ""
