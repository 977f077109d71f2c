"""A printed polynomial against a true one, up to a constant factor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from epirepro.algebra.rational import neat
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.polynomial import PolynomialEntry
from epirepro.audit.random_points import DISAGREEMENT
from epirepro.audit.stability.comparison import Comparison, as_number, fits, gap, judged_number
from epirepro.audit.stability.place import Place
from epirepro.digits import float_text, latex_number, prose_text
from epirepro.model.arrays import Array
from epirepro.model.expression import (
    ONE,
    ZERO,
    Expr,
    Name,
    call,
    negated,
    number,
    product,
    size,
    summands,
    total,
)
from epirepro.model.text import to_text
from epirepro.typeset import latex_name
from epirepro.wording import SIGN_REVERSED

_SETS_SCALE = "The polynomial is judged up to a constant factor, which this coefficient sets."


@dataclass(frozen=True)
class Printed:
    """A polynomial or one of its factors. Every list of coefficients starts at the constant."""

    entry: PolynomialEntry
    place: Place
    parts: list[Expr]
    against: str
    at: str = ""  # which factor it is, if there are several

    @cached_property
    def is_numerical(self) -> bool:
        return all(as_number(self.place.meaning(part)) for part in self.parts)

    @cached_property
    def points(self) -> list[Array]:
        place = self.place
        is_tied = self.is_numerical or place.has_implied_values
        return [place.at_own_values()] if is_tied else place.samples()

    @cached_property
    def _values(self) -> list[Callable[[Array], complex]]:
        return [self.place.scalar(self.place.meaning(part)) for part in self.parts]

    def values(self, at: Array) -> Array:
        return np.array([value(at).real for value in self._values])

    def misfits(self, at: Array, true: Array, pivot: int) -> Array:
        """For each row of `true`, scaled to agree at `pivot`. Each digit that agrees lowers it."""
        given = self.values(at)
        gaps = gap(given, true * given[pivot] / true[..., pivot, None])
        return np.log(np.nan_to_num(gaps, nan=2).clip(min=DISAGREEMENT)).sum(axis=-1)

    def row(self, power: int) -> Claim:
        part, x = self.parts[power], self.entry.variable
        term = f"the {f'{x}^{power}' if power > 1 else x if power else 'constant'} term"
        is_named = (
            isinstance(part, Name) and part.name in self.entry.where and self.parts.count(part) == 1
        )
        item, printed = (
            (to_text(part), self.entry.where[to_text(part)]) if is_named else (term, part)
        )
        return self.place.symbols.judge.row(
            item, self.at, to_text(printed), f"{term} of {self.against}"
        )

    def matches(self, detail: str) -> list[Claim]:
        rows = (self.row(power) for power in self._shown() if self.parts[power] != ZERO)
        return [replace(r, computed=r.printed, verdict="match", detail=detail) for r in rows]

    def _shown(self, is_scale_open: bool = False) -> range:
        """By falling powers. A leading 1 that sets the scale is no claim."""
        is_monic = self.parts[-1] in (ONE, negated(ONE)) and not is_scale_open
        return range(len(self.parts) - 1 - is_monic, -1, -1)

    def _pivot(self, true: Callable[[Array], Array], form: Sequence[Expr] | None) -> int:
        """The coefficient that sets the scale: the one with which most others are right."""
        usable = [
            k for k, part in enumerate(self.parts) if part != ZERO and true(self.points[0])[k]
        ]

        def merit(power: int) -> tuple[int, bool, int, int]:
            at = self.points[0]
            gaps = gap(self.values(at), true(at) * self.values(at)[power] / true(at)[power])
            agreeing = (gaps < (0.01 if self.is_numerical else DISAGREEMENT)).sum()
            ratio = self._ratio(form, power) if form and not self.is_numerical else ONE
            return agreeing, self.parts[power] in (ONE, negated(ONE)), -size(ratio), power

        return max(usable, key=merit, default=len(self.parts) - 1)

    def _ratio(self, form: Sequence[Expr], power: int) -> Expr:
        printed = self.place.in_symbols(self.place.meaning(self.parts[power]))
        return printed if form[power] == ONE else neat(call("/", printed, form[power]))

    def claims(self, true: Callable[[Array], Array], form: Sequence[Expr] | None) -> list[Claim]:
        """`true` gives the right coefficients at a point, and `form` has them in symbols."""
        place, pivot = self.place, self._pivot(true, form)

        def scaled(power: int, at: Array) -> float:
            return float(true(at)[power] * self.values(at)[pivot] / true(at)[pivot])

        def forms(power: int) -> list[Expr]:
            if not form:
                return []
            if (ratio := self._ratio(form, pivot)) in (number(-1), negated(ONE)):
                return [total(map(negated, summands(form[power])))]
            whole = product([ratio, form[power]])
            return [min(neat(whole), whole, key=lambda each: len(to_text(each)))]

        def claim(power: int) -> Claim:
            row, part = self.row(power), self.parts[power]
            if power == pivot:
                return replace(row, computed=row.printed, verdict="match", detail=_SETS_SCALE)
            if self.is_numerical:
                return self._number_claim(row, power, pivot, partial(scaled, power))
            left_side = f"{latex_name(row.item)} = " * (row.item in self.entry.where)
            comparison = Comparison(
                place, lambda at: [scaled(power, at)], partial(forms, power), left_side
            )
            return comparison.judged(row, part)

        rows = {
            power: claim(power) for power in self._shown(is_scale_open=pivot < len(self.parts) - 1)
        }
        return [r for power, r in rows.items() if self.parts[power] != ZERO or r.verdict != "match"]

    def _number_claim(
        self, row: Claim, power: int, pivot: int, true: Callable[[Array], float]
    ) -> Claim:
        digits, scale = (as_number(self.place.meaning(self.parts[k])) for k in (power, pivot))
        assert digits and scale
        value = true(self.points[0])
        if not digits.value:
            return replace(row, computed=float_text(value), verdict="differs" if value else "match")
        slack = abs(value * float(scale.unit / scale.value)) if scale.digits > 1 else 0
        claim = judged_number(self.place, replace(row, kind="value", number=digits), true, slack)
        if claim.verdict != "differs":
            return claim
        right = prose_text(value, max(digits.digits, 4))
        detail = f"With the other coefficients as printed, it should be {right}."
        cause = SIGN_REVERSED * fits(digits, -value)
        return replace(claim, cause=cause, detail=detail, latex=latex_number(float_text(value)))
