"""Could a statement that fails be true of the values that the paper's inputs were rounded from?"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np

from epirepro.audit.holding import is_met, margin
from epirepro.audit.verdict import accepted
from epirepro.digits import exact_text
from epirepro.model.expression import Expr, Number
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedNumber

_FEWEST_DIGITS = 3  # a shorter number, such as 0.25, was chosen and not rounded
MOST_INPUTS = 24  # each costs a solve
_POINTS = 1025  # along the line that is searched
_ZOOMS = 5  # each narrows the search 512-fold, which reaches the last digits of a double

Values = Mapping[str, float]


def holds_within_rounding(
    paper: Paper, condition: Expr, values: Values, measure: Callable[[Paper], Values]
) -> bool:
    """`measure` gives the quantities of a changed paper, and `values` are those of this one.

    Each input is moved to the end of its rounding that helps, and the line to there is searched.
    The box is so small that the quantities are linear in it.
    """
    start = {name: np.array(value) for name, value in values.items()}
    shift = dict.fromkeys(values, 0.0)
    inputs = {**paper.model.initial, **paper.model.parameters}
    for name, printed, low, high in islice(rounded_inputs(inputs), MOST_INPUTS):
        moved = measure(_with_input(paper, name, printed, high))
        rise = {key: moved[key] - value for key, value in values.items()}
        # A small step, since a whole one may overshoot a narrow target.
        nudged = {key: start[key] + rise[key] / _POINTS for key in values}
        helps = margin(condition, nudged) > margin(condition, start)
        share = 1 if helps else float((low - printed) / (high - printed))
        shift = {key: shift[key] + share * rise[key] for key in values}
    first, last = 0.0, 1.0
    for _ in range(_ZOOMS if any(shift.values()) else 0):
        shares = np.linspace(first, last, _POINTS)
        along = {key: start[key] + shares * shift[key] for key in values}
        margins = np.nan_to_num(margin(condition, along), nan=-np.inf)
        best = int(margins.argmax())
        if margins[best] >= 0 and is_met(condition, along)[best]:
            return True
        first, last = shares[max(best - 1, 0)], shares[min(best + 1, _POINTS - 1)]
    return False


def rounded_inputs(
    inputs: Mapping[str, Expr],
) -> Iterator[tuple[str, Fraction, Fraction, Fraction]]:
    """Each one's name and value, and the ends of what rounds or truncates to it."""
    for name, expr in inputs.items():
        if isinstance(expr, Number) and expr.value % 1 and "/" not in exact_text(expr.value):
            number = PrintedNumber.of(exact_text(expr.value))
            if number.digits >= _FEWEST_DIGITS:
                yield name, expr.value, *accepted(number)


def _with_input(paper: Paper, name: str, printed: Fraction, value: Fraction) -> Paper:
    """A reading that has another value keeps it."""
    readings = dict(paper.readings)
    for key, model in readings.items():
        if {**model.initial, **model.parameters}.get(name) == Number(printed):
            readings[key] = model.with_values({name: Number(value)})
    return replace(paper, readings=readings)
