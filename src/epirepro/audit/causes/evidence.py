"""Digits explained, against the digits that chance would give."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

import numpy as np

from epirepro.audit.causes.computation import Computation, Target, Values
from epirepro.audit.causes.slips import Slips
from epirepro.audit.verdict import judge
from epirepro.methods.record import MethodSpec
from epirepro.model.arithmetic import to_float
from epirepro.model.arrays import Array
from epirepro.model.enclosure import Enclosure

MARGIN = 2  # digits beyond chance, so that luck passes less than once in a hundred searches
HINT_MARGIN = 0.7  # and for a hint, which luck gives less than once in five
NEARER = 10  # how much nearer a cause must bring a number that is then only close
WINDOW = 1.5  # units of the last digit that match, by rounding or by truncation
_FINEST_UNIT = Fraction(1, 10**12)  # of a value: what floats resolve, and a fraction's unit
_ZERO_SIZE = 30  # a printed zero is worth about one digit
_SHARE_OF_CELLS = 0.75  # of those that a cause alters, which it must reproduce
_SHARE_OF_OTHERS = 0.5  # in a series, one wrong coefficient can spoil many
_INDEPENDENT_CELLS = 3  # in a column
FAR = 1e30  # the miss of a value that does not exist


def _unit(target: Target) -> Fraction:
    return max(target.number.unit, abs(target.number.value) * _FINEST_UNIT) or _FINEST_UNIT


def units(targets: Sequence[Target]) -> Array:
    return np.array([to_float(_unit(target)) for target in targets])


def sizes(targets: Sequence[Target]) -> Array:
    """The printed numbers in units of their last digits."""
    return np.array([float(abs(t.number.value) / _unit(t)) or _ZERO_SIZE for t in targets])


def misses(targets: Sequence[Target], values: Values) -> Array:
    """Each value less the printed one, in units of the last digit."""
    pairs = zip(targets, values, strict=True)
    found = [to_float((v.mid - t.number.value) / _unit(t)) if v else FAR for t, v in pairs]
    return np.clip(found, -FAR, FAR)


def reproduces(target: Target, value: Enclosure | None) -> bool:
    """A match, or else close and far nearer than the paper as stated comes."""
    if value is None:
        return False
    number, stated = target.number, target.claim.value
    verdict = judge(number, Enclosure(value.mid), target.claim.kind)
    if verdict != "close" or stated is None:
        return verdict == "match"
    return NEARER * abs(value.mid - number.value) <= abs(stated.mid - number.value)


def misfit(misses: Array) -> Array:
    """The digits that are left unexplained, along the last axis."""
    return np.log10(np.maximum(1, abs(misses))).sum(axis=-1)


def digits_explained(
    targets: Sequence[Target],
    before: Values,
    after: Values,
    is_smooth: bool = True,
    needs_most: bool = True,
) -> float:
    """Minus log10 of the chance that an arbitrary change of this size does as well.

    Zero if it `needs_most` of the numbers that it alters, and reproduces fewer. A change that
    `is_smooth` in time and fits some cells of a column tends to fit the rest, so only a few count.
    """
    was, now = (np.array(list(map(reproduces, targets, values))) for values in (before, after))
    old, new, limit = misses(targets, before), misses(targets, after), sizes(targets)
    is_altered = (now != was) | (abs(new - old) > WINDOW)
    gained, lost, altered = now & is_altered, was & ~now, int(is_altered.sum())
    is_table = targets[0].time is not None
    if needs_most and gained.sum() < altered * (_SHARE_OF_CELLS if is_table else _SHARE_OF_OTHERS):
        return 0

    def digits(far: Array, near: Array) -> Array:
        return np.log10((np.minimum(abs(far), limit) / np.maximum(WINDOW, 2 * abs(near))).clip(1))

    gains: dict[str, list[float]] = {}
    for target, gain in zip(targets, digits(old, new) * gained, strict=True):
        gains.setdefault(target.state, []).append(gain)
    most = _INDEPENDENT_CELLS if is_table and is_smooth else None
    total = sum(sum(sorted(each, reverse=True)[:most]) for each in gains.values())
    lucky_choices = math.log10(math.comb(altered, int(gained.sum())))
    return float(total - digits(new, old)[lost].sum()) - lucky_choices


@dataclass(frozen=True)
class Evidence:
    digits: float
    candidates: int
    fitted_digits: float = 0  # spent on values taken from the printed numbers

    @property
    def by_chance(self) -> float:
        return math.log10(max(self.candidates, 1)) + self.fitted_digits

    @property
    def suffices(self) -> bool:
        return self.digits >= self.by_chance + MARGIN


@dataclass(frozen=True)
class Cause:
    kind: Literal["model", "method", "print"]
    phrase: str  # completes "the numbers are reproduced if ..."
    rows: dict[int, str]  # the claims that it accounts for, each with all that matters to it
    evidence: Evidence
    ties: Sequence[str] = ()
    slips: Slips = ()
    method: MethodSpec | None = None  # the claimed one, which a slip may stand in for
    needs_others: bool = False  # some rows are reproduced only together with another cause
    may_be_transcription: bool = False  # a slip of a kind that the paper file may have brought in


@dataclass(frozen=True)
class Explanation:
    """The causes of a computation's differences, and the values that they lead to."""

    values: Values
    causes: list[Cause] = field(default_factory=list)
    is_cut_short: bool = False

    @property
    def rows(self) -> set[int]:
        return {row for cause in self.causes for row in cause.rows}


def reproduced_rows(computation: Computation, values: Values) -> list[int]:
    """The claims that do not match as the paper stands, and that `values` reproduce."""
    pairs = zip(computation.targets, values, strict=True)
    return [t.row for t, v in pairs if t.claim.verdict in ("differs", "close") and reproduces(t, v)]
