"""Locate the events that depend on time alone. The search is on balls, and misses none."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from flint import arb, ctx, fmpq

from epirepro.errors import SolveError
from epirepro.model.arithmetic import evaluator, to_float
from epirepro.model.balls import BALL, Ball, span
from epirepro.model.calculus import derivative
from epirepro.model.events import Signs, sign_of
from epirepro.model.exact import exact_value
from epirepro.model.expression import TIME, Call, Expr, names, walk
from epirepro.model.text import to_text

_CELLS = 10_000  # that one search looks at
_ROUNDS = 30  # of that many cells; a search that would need more is given up
# Near t = 0, times are located as finely as at this share of the range.
_EARLIEST_SCALE = fmpq(1, 2**20)
# Zeros within this many widths of a located one cannot be told apart from it.
_COINCIDING_WIDTHS = 4


@dataclass(frozen=True)
class Crossing:
    """Signs hold before `early`. They may change from then to `late`, which is almost as early.

    `crossed` has a guard's sign afterwards, if it is known to reach zero once in between.
    """

    early: fmpq
    late: fmpq
    crossed: Signs = field(default_factory=dict)


class CrossingSearch:
    """Locates crossings to `bits` bits, from starts that never go back."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._precision = 2 * bits + 64  # a double root needs twice the bits
        # Each guard keeps its sign until then, so that no stretch of time is searched twice.
        self._cleared: dict[Expr, fmpq] = {}

    def first(self, guards: Signs, start: fmpq, end: fmpq) -> Crossing:
        """The first crossing after `start`, or else the instant `end`."""
        curved = {}
        for guard, sign in guards.items():
            line = _as_line(guard)
            if line is None:
                curved[guard] = sign
            elif line[1] != 0 and start < -line[0] / line[1] < end:
                end = -line[0] / line[1]
        first = Crossing(end, end)
        with ctx.workprec(self._precision):
            for guard, sign in curved.items():
                low = max(start, self._cleared.get(guard, start))
                if low < first.early:
                    first = _search(guard, sign, low, first.early, self._bits) or first
                    self._cleared[guard] = first.early
        return first

    def with_coinciding(self, crossing: Crossing, guards: Iterable[Expr]) -> Crossing:
        """Count each guard that cannot be told from zero there as crossed. This is no proof.

        It makes one event of `t^2 > 2` and `t > sqrt(2)`, and one of a guard that touches zero.
        """
        width = max(crossing.late - crossing.early, crossing.late / 2**self._bits)
        late, crossed = crossing.late + _COINCIDING_WIDTHS * width, dict(crossing.crossed)
        with ctx.workprec(self._precision):
            for guard in guards:
                value = _function_of_time(guard)
                nearby, sign = value(span(crossing.early, late)), sign_of(value(arb(late)))
                if sign and nearby.is_finite() and nearby.contains(0):
                    crossed[guard] = sign
        return crossing if crossed == crossing.crossed else Crossing(crossing.early, late, crossed)


def _as_line(guard: Expr) -> tuple[fmpq, fmpq] | None:
    """a and b, if the guard is a + b t and they are rational."""
    slope = derivative(guard, TIME.name)
    if names(slope) or any(map(_is_curved, walk(guard))):
        return None
    line = exact_value(guard, {TIME.name: fmpq(0)}), exact_value(slope)
    return line if all(isinstance(part, fmpq) for part in line) else None


def _is_curved(node: Expr) -> bool:
    """A function of time counts even if its slope is dropped beside a factor of zero."""
    return isinstance(node, Call) and node.op not in ("+", "neg", "*", "/") and bool(names(node))


def _search(guard: Expr, sign: int, low: fmpq, end: fmpq, bits: int) -> Crossing | None:
    """Pass over cells that are proved free of a crossing, and halve those that are not."""
    value = _function_of_time(guard)
    slope = _function_of_time(derivative(guard, TIME.name))
    start, width = low, end - low
    for _ in range(_CELLS):
        if low >= end:
            return None
        high = min(low + width, end)
        cell, finest = span(low, high), max(low, end * _EARLIEST_SCALE) / 2**bits
        values, slopes, last = value(cell), slope(cell), sign * value(arb(high))
        monotone = values.is_finite() and slopes != 0
        by_mean_value = value(cell.mid()) + slopes * (cell - cell.mid())
        keeps_sign = sign * values > 0 or sign * by_mean_value > 0 or (monotone and last > 0)
        if values.is_finite() and keeps_sign:
            low, width = high, 2 * width
        elif monotone and last < 0:
            root = _narrowed(value, slope, cell, finest)
            margin = max(root.abs_upper().fmpq() / 2**bits, finest)
            early, late = root.lower().fmpq() - margin, root.upper().fmpq() + margin
            return Crossing(max(low, early), min(high, late), {guard: -sign})
        elif width <= finest:
            return Crossing(low, high)
        else:
            width /= 2
    if (low - start) * _ROUNDS < end - start:
        raise SolveError(
            f"Near t = {to_float(low):.6g}, `{to_text(guard)}` stays too close to zero to follow "
            "its sign. Simplify the condition, `abs`, `min` or `max` that tests it."
        )
    return Crossing(low, low)


def _function_of_time(expr: Expr) -> Callable[[Ball], Ball]:
    function = evaluator(expr, {TIME.name: 0}, BALL)
    return lambda time: function([time])


def _narrowed(
    value: Callable[[Ball], Ball], slope: Callable[[Ball], Ball], root: Ball, finest: fmpq
) -> Ball:
    """Newton's method on balls, which keeps the one root inside."""
    for _ in range(ctx.prec):
        improved = root.mid() - value(root.mid()) / slope(root)
        if root.rad() <= finest or not improved.is_finite():
            break
        root = root.intersection(improved)
    return root
