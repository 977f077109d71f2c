"""One pass from t = 0 to the last output, at a fixed precision, in proved steps."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

from flint import arb, ctx, fmpq

from epirepro.model.arithmetic import evaluate, to_float
from epirepro.model.balls import BALL, Ball, around, span
from epirepro.model.events import sign_of
from epirepro.model.exact import rational
from epirepro.model.expression import TIME, ZERO, Expr
from epirepro.model.model import System
from epirepro.model.timeline import Leg, Timeline, Unprovable
from epirepro.reference.result import negligible
from epirepro.reference.validated.budget import Budget
from epirepro.reference.validated.outputs import Outputs
from epirepro.reference.validated.step import ValidatedStep, ValidatedStepper
from epirepro.reference.validated.taylor_models import Polynomial

# A state that decays is followed to full relative accuracy down to this size.
_DEEPEST = arb("1e-500").mid()
_SHORTEST_STEP = fmpq(1, 2**50)  # relative to the time since the last switch
_HALVINGS = 120  # of one step, before the solution counts as not smooth
_SLACK = 1000  # how far a defect may exceed the forecast before the step is halved
_TOO_WIDE = arb(2) ** -14  # a radius, as a share of the largest state so far
_STEP_BITS = 10  # a short fraction as the step keeps the times short
_RETRY_COST = 1 / 3  # of a step, for another try with the same polynomials
_DRIFT_ATTEMPTS = 4  # beyond one for each state, to which a widening may spread in turn


class TooWide(Exception):
    """The bound has outgrown the values at `time`. More precision may keep it thin."""

    def __init__(self, time: fmpq) -> None:
        self.time = time


def bits_for(digits: int) -> int:
    """A little more than log2(10) for each, for the rounding within a step."""
    return math.ceil(digits * 3.45) + 6


def order_for(digits: int) -> int:
    """Near the cheapest, which is ln(10)/2 for each digit (Jorba and Zou, 2005)."""
    return math.ceil(digits * 1.3) + 2


def weight_for(digits: int) -> float:
    """The cost of a multiplication, relative to one at 128 bits. The curve fits FLINT's times."""
    return 1 + (bits_for(digits) / 700) ** 1.6


class ValidatedIntegration:
    """Aims at a relative error of 10^-digits in each step. Needs `bits_for(digits)` in force."""

    def __init__(self, system: System, outputs: Outputs, digits: int, budget: Budget) -> None:
        self._system, self._outputs, self._digits, self._budget = system, outputs, digits, budget
        self._timeline = Timeline(system, outputs.horizon, bits_for(digits), watching=None)
        self._tolerance = arb(10) ** -digits
        self._negligible = arb(rational(negligible(system))).mid()
        self._stepper_for = lru_cache(maxsize=64)(
            lambda rates: ValidatedStepper(system.states, rates, order_for(digits))
        )
        self._time = fmpq(0)
        self._departures: dict[Expr, Expr] = {}  # during the first step of a leg

    def run(self, report: Callable[[float], None]) -> None:
        timeline = self._timeline
        timeline.arrive(self._time, {})
        while True:
            self._outputs.take_values(self._time, timeline.values)
            if self._time >= timeline.horizon:
                return
            leg = timeline.leg(self._time)
            self._follow(leg, report)
            self._cross(leg)

    def _follow(self, leg: Leg, report: Callable[[float], None]) -> None:
        stepper = self._stepper_for(leg.rates)
        self._budget.allow_for(stepper.field.cost(order_for(30)))
        self._departures = leg.departures
        balls = [arb(value) for value in self._timeline.values]
        peaks = [arb(0)] * len(balls)
        start, end = self._time, leg.end.early
        ceiling = end - start
        while self._time < end:
            sizes = [abs(ball.mid()).mid() for ball in balls]
            peaks = list(map(max, peaks, sizes))
            limit = _TOO_WIDE * max(*peaks, self._negligible)
            if self._time > start and max(map(arb.rad, balls)) > limit:
                raise TooWide(self._time)
            sizes = [
                max(size, _DEEPEST if peak > self._negligible else self._negligible)
                for size, peak in zip(sizes, peaks, strict=True)
            ]
            polynomials = stepper.guess(self._time, balls)
            longest = min(ceiling, end - self._time)
            wanted = self._forecast(polynomials, sizes, stepper.order, longest)
            step, certificate = self._settle(stepper, leg, polynomials, sizes, balls, wanted)
            shortest = min((self._time - start) * _SHORTEST_STEP, end - self._time)
            if certificate is None or step < shortest:
                raise self._stalled(balls, peaks)
            self._outputs.take_step(self._time, step, polynomials, certificate)
            balls, ceiling = certificate.end, step if step < wanted else 2 * longest
            self._time, self._departures = self._time + step, {}
            report(to_float(self._time))
        self._timeline.move(balls)

    def _forecast(
        self, polynomials: Sequence[Polynomial], sizes: Sequence[Ball], order: int, longest: fmpq
    ) -> fmpq:
        """The step at which the last two terms fall to the tolerance."""
        step = longest
        for k in (order - 1, order):
            ratio = max(
                (abs(p[k]) / size).mid() for p, size in zip(polynomials, sizes, strict=True)
            )
            if ratio > 0:
                reach = (self._tolerance / (order * ratio)).root(k)
                if reach < step:
                    with ctx.workprec(_STEP_BITS):
                        step = min(step, reach.lower().fmpq())
        return step

    def _settle(
        self,
        stepper: ValidatedStepper,
        leg: Leg,
        polynomials: Sequence[Polynomial],
        sizes: Sequence[Ball],
        start: Sequence[Ball],
        step: fmpq,
    ) -> tuple[fmpq, ValidatedStep | None]:
        """Halve the step until it is both accurate and proved."""
        cost = stepper.field.cost(stepper.order) * weight_for(self._digits)
        self._budget.spend(cost, to_float(self._time), to_float(step))
        for _ in range(_HALVINGS):
            defects = stepper.defects(self._time, step, polynomials)
            if self._is_accurate(stepper, polynomials, sizes, defects, step):
                certificate = stepper.certify(self._time, step, polynomials, defects, start)
                if certificate and self._keeps_signs(leg, certificate, step):
                    return step, certificate
            self._budget.spent += cost * _RETRY_COST
            step /= 2
        return step, None

    def _is_accurate(
        self,
        stepper: ValidatedStepper,
        polynomials: Sequence[Polynomial],
        sizes: Sequence[Ball],
        defects: Sequence[Ball],
        step: fmpq,
    ) -> bool:
        share = _SLACK * self._tolerance / step
        if all(defect <= share * size for defect, size in zip(defects, sizes, strict=True)):
            return True
        # A rate that is a difference of large terms cannot be known better than they are.
        ends = [p(arb(step)) for p in polynomials]
        noises = stepper.field.noise([arb(self._time + step), *ends], _SLACK * self._tolerance)
        return all(
            noise.is_finite() and defect <= share * size + noise
            for defect, size, noise in zip(defects, sizes, noises, strict=True)
        )

    def _keeps_signs(self, leg: Leg, certificate: ValidatedStep, step: fmpq) -> bool:
        if not leg.guards:
            return True
        end = self._time + step
        box = self._named(span(self._time, end), certificate.box)
        last = self._named(arb(end), certificate.end)
        for guard, sign in leg.guards.items():
            if sign_of(evaluate(guard, last, BALL)) != sign:
                raise Unprovable("the model switches when a state crosses a threshold")
            values = evaluate(guard, box, BALL)
            if sign and guard in self._departures and values.is_finite():
                # It starts from zero, so by Taylor's theorem this derivative gives its sign.
                values = evaluate(self._departures[guard], box, BALL)
            if not (sign * values > 0 if sign else values.is_zero()):
                return False
        return True

    def _stalled(self, balls: Sequence[Ball], peaks: Sequence[Ball]) -> Exception:
        if any(ball.rad() > _TOO_WIDE**2 * peak for ball, peak in zip(balls, peaks, strict=True)):
            return TooWide(self._time)
        return Unprovable(f"the solution is not smooth near t = {to_float(self._time):.6g}")

    def _cross(self, leg: Leg) -> None:
        """Pass the end of a leg. If its time is not exact, every branch is allowed for."""
        timeline, end = self._timeline, leg.end
        self._time = end.late
        if end.early == end.late:
            timeline.arrive(end.late, end.crossed)
            return
        self._drift(end.early, end.late)
        window = span(end.early, end.late)
        if not leg.may_switch:
            timeline.require_decided(leg.guards, window)
            self._outputs.take_values(end.late, timeline.values, inclusive=False)
            timeline.arrive(end.late, {})
        elif timeline.arrive(window, end.crossed):
            if self._outputs.awaits(end.late):
                raise Unprovable("a switch is too close to an output time to say which is first")
            self._drift(end.early, end.late)
            timeline.require_decided((switch.when for switch in self._system.switches), window)

    def _drift(self, early: fmpq, late: fmpq) -> None:
        """Widen the values to hold every solution over this very short time, on any branch."""
        start, rates = [arb(value) for value in self._timeline.values], self._system.rates
        moving = [index for index, rate in enumerate(rates) if rate != ZERO]
        elapsed, box, reached = span(0, late - early), list(start), start
        for _ in range(len(start) + _DRIFT_ATTEMPTS):
            for index in moving:
                box[index] = reached[index] + around(reached[index].rad() + _DEEPEST)
            point = self._named(span(early, late), box)
            moves = [elapsed * evaluate(rate, point, BALL) for rate in rates]
            reached = [value + move for value, move in zip(start, moves, strict=True)]
            if not all(ball.is_finite() for ball in reached):
                break
            if all(box[index].contains_interior(reached[index]) for index in moving):
                self._timeline.move(reached)
                return
        raise Unprovable(f"the right-hand side is not bounded near t = {to_float(early):.6g}")

    def _named(self, time: Ball, values: Sequence[Ball]) -> dict[str, Ball]:
        return {TIME.name: time, **dict(zip(self._system.states, values, strict=True))}
