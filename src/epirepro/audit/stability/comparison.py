"""The verdict on one printed formula or number at a place."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from epirepro.algebra.rational import TooLarge, is_zero
from epirepro.audit.allowances import excused, within_rounding
from epirepro.audit.claim import VERDICTS, Claim
from epirepro.audit.formula_slips import explanation
from epirepro.audit.random_points import AGREEMENT, DISAGREEMENT, FEWEST_POINTS, ROUNDING_GAP
from epirepro.audit.stability.draws import has_values
from epirepro.audit.stability.place import NOISE, Place
from epirepro.audit.symbols import IMPLIED
from epirepro.audit.verdict import without_padding
from epirepro.digits import exact_text, prose_text
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.enclosure import Enclosure
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import ZERO, Expr, difference, names, size, substitute
from epirepro.model.text import to_latex, to_text
from epirepro.paper.printed import PrintedNumber

SAMPLED = "This was sampled, not proved: it holds at {} random sets of parameter values."
_AT_OWN_VALUES = "It holds at the paper's parameter values."
_NEARLY = "it holds only nearly, which the rounding of its decimals may explain"
_UNDECIDED = "it could be neither confirmed nor refuted at random values of the parameters"
_OTHER_BRANCH = "it may hold on another branch of the equations than those that were tried"
_ROUNDED = "the rounding of the other printed numbers accounts for the gap"
_FLOAT_ERROR = Fraction(1, 10**11)  # relative, of a number that is worked out in doubles
_ON_THE_EDGE = Fraction(1, 100)  # of a unit: a value so near to two verdicts gets the kinder
_MOST_SLIPS = 600
_LARGEST_FORM = 1500  # nodes of a right form that is worth showing

# The values that would be right at a point. There are several if any eigenvalue will do.
Truth = Callable[[Array], Sequence[complex] | Array]


def gap(given: ArrayLike, true: ArrayLike) -> Array:
    """Relative, from 0 to 2. NaN if either has no value."""
    given, true = np.asarray(given), np.asarray(true)
    return np.where(given == true, 0, abs(given - true) / np.maximum(abs(given), abs(true)))


def is_agreement(gaps: Array) -> bool:
    """A point near a fold or a repeated root may cost a few digits."""
    return len(gaps) >= FEWEST_POINTS and gaps.max() < DISAGREEMENT and np.median(gaps) < AGREEMENT


def number_text(value: complex) -> str:
    parts = [prose_text(value.real)] * (bool(value.real) or not value.imag)
    parts += [f"{prose_text(value.imag)}i"] * bool(value.imag)
    return " + ".join(parts).replace("+ −", "− ")


def as_number(printed: Expr) -> PrintedNumber | None:
    """If it is a decimal. A formula keeps only the value, so 1.52e6 arrives as 1520000."""
    with suppress(Undefined):
        value = None if names(printed) else enclose(exact_value(printed))
        if value and not value.radius and "/" not in (text := exact_text(value.mid)):
            short = without_padding(number := PrintedNumber.of(text))
            return short if short.digits > 1 else number
    return None


@dataclass(frozen=True)
class Comparison:
    """`forms` are formulas that may be the right one. Each is tested before it is shown."""

    place: Place
    truth: Truth
    forms: Callable[[], Iterable[Expr]] = tuple
    left_side: str = ""  # in LaTeX, before the right form

    def gaps(self, meant: Expr, points: Iterable[Array]) -> Iterator[float]:
        """From the nearest right value, at each point where both have one."""
        value = self.place.scalar(meant)
        for at in points:
            found = gap(value(at), np.asarray(self.truth(at), dtype=complex))
            if not np.isnan(nearest := found.min(initial=np.inf)):
                yield nearest

    def holds(self, meant: Expr) -> bool:
        """At random values."""
        gaps = []
        for found in self.gaps(meant, self.place.samples()):
            if found > DISAGREEMENT:
                return False
            gaps.append(found)
        return is_agreement(np.array(gaps))

    def _own_gap(self, meant: Expr) -> float:
        own = self.place.own()
        return next(self.gaps(meant, [] if own is None else [own]), np.nan)

    def agrees(self, meant: Expr) -> bool:
        is_implied = self.place.has_implied_values or self.place.may_branch
        return self.holds(meant) or (is_implied and self._own_gap(meant) < AGREEMENT)

    def judged(self, row: Claim, printed: Expr, slips: Iterable[tuple[str, bool]] = ()) -> Claim:
        """`slips` are the causes that belong to the kind, each with whether it applies."""
        place, meant = self.place, self.place.meaning(printed)
        if self.holds(meant):
            return self._matched(row, meant)
        gaps = np.array(list(self.gaps(meant, place.samples())))
        is_refuted = len(gaps) >= FEWEST_POINTS and gaps.min() > DISAGREEMENT
        if place.has_implied_values or place.may_branch:
            if (own := self._own_gap(meant)) < AGREEMENT:
                return replace(row, computed=row.printed, verdict="match", detail=_AT_OWN_VALUES)
            if own < ROUNDING_GAP and place.symbols.has_decimals:
                return replace(row, cause=_NEARLY)
            is_refuted = own > DISAGREEMENT
        if place.may_branch:
            return replace(row, cause=_OTHER_BRANCH)
        if not is_refuted:
            return replace(row, cause=_UNDECIDED)
        claim = replace(row, verdict="differs")
        return self._explained(claim, meant, slips) if place.is_thorough else claim

    def right_form(self, meant: Expr) -> Expr | None:
        """The one that is most like `meant`."""
        right, used = [], set(names(self.place.in_symbols(meant)))
        with suppress(TooLarge, Undefined, SolveError):
            for form in self.forms() if self.place.is_thorough else ():
                right += [form] if size(form) <= _LARGEST_FORM and self.holds(form) else []

        def distance(form: Expr) -> tuple[bool, bool, int, float, int]:
            value = self.place.scalar(form)
            gaps = list(
                Comparison(self.place, lambda at: [value(at)]).gaps(meant, self.place.samples())
            )
            return (
                not is_agreement(np.array(gaps)),
                form == ZERO,
                len(used ^ set(names(form))),
                round(sum(gaps), 6),
                size(form),
            )

        return min(right, key=distance, default=None)

    def _matched(self, row: Claim, meant: Expr) -> Claim:
        place, symbols = self.place, self.place.symbols.in_general()
        claim = replace(row, computed=row.printed, verdict="match")
        if form := self.right_form(meant):
            excess = place.in_symbols(difference(meant, form))
            if symbols.vanishes(excess):
                return symbols.matched(claim, [excess])
        return replace(claim, detail=SAMPLED.format(len(place.samples())))

    def _explained(self, claim: Claim, meant: Expr, slips: Iterable[tuple[str, bool]]) -> Claim:
        place, symbols = self.place, self.place.symbols
        form = self.right_form(meant)
        cause = next((cause for cause, applies in slips if applies), "")
        if not cause and (
            slip := explanation(meant, self.agrees, symbols.kinds, form, _MOST_SLIPS)
        ):
            cause, form = slip[0], self.right_form(slip[1]) or slip[1]
        claim = replace(claim, cause=cause)
        if form is not None:
            shown = symbols.abbreviated(form)
            claim = replace(claim, computed=to_text(shown), latex=self.left_side + to_latex(shown))
        if not has_values(symbols) or (own := place.own()) is None:
            return claim
        if self._own_gap(meant) < NOISE:
            excess = place.in_symbols(difference(meant, form or meant))
            if form and is_zero(substitute(excess, place.field.parameters)):
                return symbols.unless_implied(claim, [excess])
            return replace(claim, verdict="uncheckable", cause=IMPLIED, latex="")
        given, true = place.scalar(meant)(own), np.asarray(self.truth(own), dtype=complex)
        if not (len(true) and np.isfinite([given, *true]).all()):
            return claim
        right = place.scalar(form)(own) if form else true[abs(true - given).argmin()]
        detail = f"At the paper's values it gives {number_text(given)}"
        if number_text(given) == number_text(right):
            return replace(claim, detail=f"{detail}, as the right form does; at others they part.")
        detail += f", where {number_text(right)} is right."
        return replace(claim, computed=claim.computed or number_text(right), detail=detail)


def judged_number(
    place: Place, row: Claim, true: Callable[[Array], float], slack: float = 0, noise: float = 0
) -> Claim:
    """The number of `row`, at the model's values.

    `slack` is what other printed digits leave open, and `noise` the error of `true`.
    """
    assert row.number
    field, own = place.field, place.at_own_values()
    if not np.isfinite(value := true(own)):
        return replace(row, cause="it has no value at the paper's parameters")
    exact = Fraction(value)
    enclosure = Enclosure(exact, _FLOAT_ERROR * abs(exact) + Fraction(noise))
    claim = place.symbols.judge.judged(row, enclosure, row.against)
    if claim.verdict == "uncheckable" and enclosure.radius < row.number.unit * _ON_THE_EDGE:
        ends = (Enclosure(end) for end in (enclosure.low, enclosure.high))
        found = (place.symbols.judge.judged(row, end, row.against) for end in ends)
        claim = min(found, key=lambda each: VERDICTS.index(each.verdict))
    if claim.verdict != "differs":
        return claim

    def value_with(settings: Mapping[str, Fraction | float]) -> float:
        at = own.copy()
        at[[field.slots[name] for name in settings]] = [float(v) for v in settings.values()]
        with suppress(SolveError):
            return np.nan if (moved := place.locate(at)) is None else true(moved)
        return np.nan

    def response(parameter: str, factor: float) -> float:
        return value_with({parameter: field.values[parameter] * factor})

    if slack:
        claim = excused(claim, [value - slack, value + slack], _ROUNDED)
    if has_values(place.symbols):
        claim = within_rounding(claim, field.parameters, value_with)
    return replace(claim, responses={name: partial(response, name) for name in field.parameters})


def fits(number: PrintedNumber, value: float) -> bool:
    """Whether a slip that gives `value` explains the number. One digit may fit by chance."""
    return number.digits > 1 and bool(abs(float(number.value) - value) < number.unit)
