"""Search a region for a point where a formula is positive, and confirm it in ball arithmetic."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice

import numpy as np
from flint import arb, arb_mat

from epirepro.audit.random_points import AGREEMENT, ROUNDING_GAP, varied_slots
from epirepro.audit.stability import draws
from epirepro.audit.stability.place import R0, Place, magnitude
from epirepro.audit.stability.region import Region
from epirepro.audit.stability.thresholds import critical_value, with_setting
from epirepro.digits import rounded_float
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.calculus import derivative
from epirepro.model.exact import Exact, enclose, exact_value, precise, rational
from epirepro.model.expression import Expr, names
from epirepro.model.tokens import STAR

_POINTS = 3000  # at first, for each set of parameter values
_ROUNDS, _PARENTS, _CHILDREN = 6, 10, 30  # of refinement around the best
_SETS = 8  # of random parameter values
_R0_TRIED = (0.99, 0.5)  # a function is likeliest to fail near the threshold
_DIGITS = (2, 3, 4, 6, 10)  # to which the point is rounded, the fewest first
_RADIUS = 1e-9  # relative, of the box around an endemic equilibrium, and of R0 in doubles


Counterexample = Mapping[str, Exact]  # the states, the parameters, the starred names and R0


class Search:
    """Under `when`, which may name the parameters and R0."""

    def __init__(self, place: Place, region: Region, when: Expr) -> None:
        self.place, self.field, self.region, self._when = place, place.field, region, when
        self._holds = place.function(when)
        self.tried = 0

    def _equilibria(self) -> Iterator[Array]:
        """At the paper's values first, and then with as few changed as can be."""
        place, symbols = self.place, self.place.symbols
        own = [place.own()] if draws.has_values(symbols) or place.has_implied_values else []
        if not place.is_disease_free:
            # What is at most 1 in the paper may be a share, and so stays that.
            slots = [self.field.slots[n] for n, value in self.field.values.items() if value <= 1]
            others = [at for at in place.samples() if at[slots].max(initial=0) <= 1]
            others *= not place.has_implied_values
            yield from (at for at in chain(own, map(self._rounded, others)) if at is not None)
            return
        varied = [self.field.names[slot] for slot in varied_slots(symbols)]
        levers = [n for n in names(*symbols.reproduction.inflows.values()) if n in varied]
        for at in chain(own, islice(draws.drawn(symbols, place.locate), _SETS if varied else 0)):
            if at is not None:
                yield at
                yield from (m for r0 in _R0_TRIED for m in islice(self._moved(at, levers, r0), 1))

    def _rounded(self, at: Array) -> Array | None:
        return self.place.locate(np.array([rounded_float(value, 4) for value in at]))

    def _moved(self, at: Array, levers: list[str], r0: float) -> Iterator[Array]:
        for name in levers:
            if (setting := critical_value(self.place, name, at, r0)) > 0:
                moved = self.place.locate(
                    with_setting(self.place, at, name, rounded_float(setting, 3))
                )
                if moved is not None and draws.plausibility(self.place.symbols)(moved):
                    yield moved

    def positive(self, formula: Expr) -> Counterexample | None:
        place, count = self.place, len(self.field.states)
        value, scale = place.function(formula), place.function(magnitude(formula))
        # The rounding of a printed coefficient may leave a term that should cancel.
        least = ROUNDING_GAP if place.symbols.has_decimals else AGREEMENT
        is_plausible, generator = draws.plausibility(place.symbols), np.random.default_rng(0)
        self.tried = 0
        for rest in filter(is_plausible, self._equilibria()):
            states = self.region.drawn(rest, _POINTS, generator)
            for step in range(_ROUNDS):
                points = self.region.points(rest, states)
                excess = value(points)
                shares = excess / scale(points)
                is_valid = (
                    self.region.contains(points) & (self._holds(points) == 1) & np.isfinite(shares)
                )
                if not is_valid.any():
                    break
                self.tried += int(is_valid.sum())
                shares = np.where(is_valid, shares, -np.inf)
                best = np.argsort(-shares)[:_PARENTS]
                parents = np.array(points[:count])[:, best]
                # The largest excess is the plainest to read, and the largest share the surest.
                largest = np.where(shares > least, excess, -np.inf).argmax()
                for index in (i for i in (largest, *best[:2]) if shares[i] > least):
                    if found := self._confirmed(formula, rest, np.array(points[:count])[:, index]):
                        return found
                states = np.repeat(parents, _CHILDREN, axis=1)
                states *= np.exp(generator.normal(size=states.shape) * 0.6**step)
        return None

    @precise
    def _confirmed(self, formula: Expr, rest: Array, states: Array) -> Counterexample | None:
        field, place = self.field, self.place
        with suppress(Undefined):
            values = {
                name: exact_value(expr)
                if rest[field.slots[name]] == field.values[name]
                else _decimal(rest[field.slots[name]], 15)
                for name, expr in field.parameters.items()
            }
            if (centre := _enclosed(place, rest, values)) is None:
                return None
            values |= {state + STAR: value for state, value in centre.items()}
            if R0.name in names(formula, self._when, *self.region.conditions):
                closed, r0 = place.reproductions.formula, place.reproductions(rest)
                values[R0.name] = exact_value(closed, values) if closed else arb(r0, _RADIUS * r0)
            for digits in _DIGITS:
                values |= {
                    s: _decimal(x, digits) for s, x in zip(field.states, states, strict=True)
                }
                values |= {s: exact_value(e, values) for s, e in self.region.implied.items()}
                with suppress(Undefined):
                    excess = enclose(exact_value(formula, values))
                    conditions = (self._when, *self.region.conditions)
                    if excess.low > 0 and all(exact_value(c, values) == 1 for c in conditions):
                        return values
        return None


def _decimal(value: float, digits: int) -> Exact:
    return rational(Fraction(f"{value:.{digits}g}"))


def _enclosed(place: Place, rest: Array, values: Mapping[str, Exact]) -> dict[str, Exact] | None:
    """The equilibrium from its formulas, or in a box that Krawczyk's test proves to hold it."""
    field = place.field
    if field.variables.isdisjoint(names(*place.point.values())):
        return {state: exact_value(expr, values) for state, expr in place.point.items()}
    present = [state for state in field.states if rest[field.slots[state]] > 0]
    slots = [field.slots[state] for state in present]
    slopes = field.functions.jacobian(rest, slots) * rest[slots]
    unit_rows = slopes / (abs(slopes).max(axis=1, keepdims=True) + 1e-300)
    # A conserved total takes the place of one of the rates in it.
    rows: list[int] = []
    for row in (row for row in draws.rest_rows(field) if row in slots or row >= len(field.states)):
        rows += [row] * bool(np.linalg.matrix_rank(unit_rows[[*rows, row]], _RADIUS) > len(rows))
    if len(rows) != len(present):
        return None
    equations = [[*field.rates.values(), *field.levels][row] for row in rows]
    middle = {state: rational(Fraction(rest[field.slots[state]])) for state in field.states}
    steps = [arb(0, _RADIUS * rest[slot]) for slot in slots]
    box = middle | {state: middle[state] + step for state, step in zip(present, steps, strict=True)}
    inverse = arb_mat((rest[slots, None] * np.linalg.inv(slopes[rows])).tolist())
    residuals = arb_mat([[exact_value(e, {**values, **middle})] for e in equations])
    jacobian = arb_mat(
        [[exact_value(derivative(e, s), {**values, **box}) for s in present] for e in equations]
    )
    identity = arb_mat(np.eye(len(present)).tolist())
    image = (identity - inverse * jacobian) * arb_mat(
        [[step] for step in steps]
    ) - inverse * residuals
    is_proved = all(step.contains_interior(image[i, 0]) for i, step in enumerate(steps))
    return (
        middle | {s: middle[s] + image[i, 0] for i, s in enumerate(present)} if is_proved else None
    )
