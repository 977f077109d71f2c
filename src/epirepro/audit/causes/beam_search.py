"""Search sets of slips in floating point, for the few that deserve an exact test."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice

import numpy as np

from epirepro.audit.causes import candidates
from epirepro.audit.causes.evidence import FAR, MARGIN, misfit
from epirepro.audit.causes.residuals import Residuals
from epirepro.audit.causes.slips import Slip, Slips, without
from epirepro.digits import significant
from epirepro.model.arithmetic import to_float
from epirepro.model.arrays import Array

_MOST_MODEL_SLIPS, _MOST_SLIPS = 3, 6  # in one set
_ROUNDS = 10
# Several slips can be told apart while so many numbers are off by so many units of the last digit.
_FEWEST_WIDE_GAPS, _WIDE_GAP = 3, 100
_LANES_PER_ROUND, _MOST_PARENTS = 3000, 8  # small models can afford more parents
_KEPT_SETS = 40  # of each batch, by each measure
_MOST_SINGLES = 20_000
_FOR_SINGLES, _FOR_GROWTH = 0.7, 0.6  # the shares of the remaining budget that a batch may take
_FOR_RESCALED = 0.2  # of the whole budget, and beyond it, so that other slips lose nothing
_EARLINESS = 0.3  # the weight of each row or power, beside the one before it
_ALIKE_UNITS, _ALIKE_SHARE = 2, 1e-6  # two effects are the same within either
_TELLING_STEP = 1 / 4  # of the largest miss; a finer step than one that changes less is not tried
_GUESSED_SETS, _MOST_GUESSED_FROM = 60, 1500
_LARGEST_EFFECT = 1e3  # relative; a blow-up must not swamp a sum of effects
# A fitted value is rounded to at most so many digits, after so many secant steps. The first is to
# a multiple of the value, or from zero to a small number, and none is by more than a factor.
_FITTED_DIGITS, _FITTING_STEPS = 5, 8
_FIRST_FACTOR, _FIRST_FROM_ZERO, _LARGEST_FACTOR, _LARGEST_FROM_ZERO = 1.1, 1e-3, 4, 1e9
_FEWEST_GAINED = 2  # numbers that it must reproduce
_NEARER = 0.9  # or, for an initial value, the share of the misfit that it may leave


def _can_join(slips: Slips, extra: Slip) -> bool:
    touched = extra.touched
    in_model = sum(slip.is_in_model for slip in (*slips, extra))
    fits = in_model <= _MOST_MODEL_SLIPS and len(slips) < _MOST_SLIPS
    return fits and all(touched.isdisjoint(slip.touched) for slip in slips)


class BeamSearch:
    """Extend the nearest sets by one slip at a time, and reconsider each slip of the best."""

    def __init__(self, residuals: Residuals, known: Slips) -> None:
        self.residuals, self.computation, self.known = residuals, residuals.computation, known
        self._model = candidates.ModelSlips(self.computation.model)
        self._tried: set[frozenset[Slip]] = {frozenset()}
        self._extended: set[frozenset[Slip]] = {frozenset()}
        self._fitted_from: set[Slips] = set()
        self._misfits: dict[Slips, float] = {(): float(misfit(residuals.baseline))}
        self._misses: dict[Slips, Array] = {
            (): residuals.misses([()])[0]
        }  # singles, and the nearest
        self._scores: dict[Slips, float] = {}
        self.singles: list[Slip] = []
        self._rescaled: dict[Slip, Array] = {}  # their misses, for ties
        self._has_tried_sums = False
        stages = [float(target.time or target.power or 0) for target in self.computation.targets]
        self._earliness = _EARLINESS ** np.unique(stages, return_inverse=True)[1]

    def run(self) -> None:
        self._try_singles()
        self._try_rescaled()
        self._combine()
        self._add_rescaled()

    def _combine(self) -> None:
        """After each gain, go back to the most ordinary move."""
        if not self._is_complete(self.best()):
            self._extend_choices()
        if not self._is_complete(self.best()):
            self._fit_from(())
        moves = self._extend, self._try_sums, self._reconsider, self._try_stages, self._fit
        for _ in range(_ROUNDS):
            before = self._score(self.best())
            for move in (*moves, self._extend_others, self._try_carried):
                if self._is_complete(self.best()):
                    self._simplify()
                    return
                move()
                if self._score(self.best()) < before - 1:
                    break
            else:
                return

    def _price(self, slips: Slips) -> float:
        """Roughly the digits that these must explain."""
        usual = math.log10(len(self.singles) or 1)
        return sum(MARGIN + (0 if s in self.known else usual + s.fitted_digits) for s in slips)

    def _score(self, slips: Slips) -> float:
        if slips not in self._scores:
            self._scores[slips] = self._misfits[slips] + self._price(slips)
        return self._scores[slips]

    def best(self) -> Slips:
        return min(self._misses, key=self._score)

    def shortlist(self) -> list[Slips]:
        """The sets that seem to reproduce most of what they alter, best first."""
        base, tolerance = self._misses[()], self.residuals.tolerance

        def is_promising(misses: Array) -> bool:
            altered, near = abs(misses - base) > 1, abs(misses) <= tolerance
            return (near & self.residuals.differs).any() and 2 * near[
                altered
            ].sum() >= altered.sum()

        better = (s for s in self._misses if self._misfits[s] < self._misfits[()] - MARGIN)
        return sorted((s for s in better if is_promising(self._misses[s])), key=self._score)

    def lookalikes(self, slip: Slip) -> list[Slip]:
        """The other slips that have the same effect alone, as far as the digits show."""
        if slip.stages:
            whole = next(
                s for s in self.singles if (s.reads, s.scales) == (slip.reads, slip.scales)
            )
            staged = candidates.at_some_stages(self.computation, self.lookalikes(whole))
            return [other for other in staged if other.stages == slip.stages]
        own = self._misses.get((slip,))
        if own is None:
            return []
        others = {s: self._misses[s,] for s in self.singles if (s,) in self._misses}
        others |= self._rescaled
        return [s for s, misses in others.items() if s != slip and self._is_alike(own, misses)]

    def _is_alike(self, own: Array, other: Array) -> bool:
        slack = np.maximum(_ALIKE_UNITS, _ALIKE_SHARE * np.maximum(abs(own), self.residuals.sizes))
        return bool((abs(other - own) <= slack).all())

    def _is_complete(self, slips: Slips) -> bool:
        return bool((abs(self._misses[slips]) <= self.residuals.tolerance).all())

    def _is_lost(self) -> bool:
        """Is enough still unexplained to tell several slips apart?"""
        gaps = abs(self._misses[self.best()]) > self.residuals.tolerance.clip(_WIDE_GAP)
        return bool(gaps.sum() >= _FEWEST_WIDE_GAPS)

    def _try(self, sets: Iterable[Slips], share: float = 1) -> None:
        """As many as this share of the remaining budget allows."""
        limit = int(self.residuals.affordable() * share)
        fresh = (slips for slips in sets if self._is_new(slips))
        lanes = list(islice(fresh, limit))
        self.residuals.is_cut_short |= next(fresh, None) is not None
        if not lanes:
            return
        misses = self.residuals.misses(lanes)
        misfits, early = misfit(misses), self._early_misfit(misses)
        nearest = np.argsort([misfits, early], kind="stable")[:, :_KEPT_SETS]
        kept = set(nearest.ravel().tolist())
        for lane, slips in enumerate(lanes):
            if len(slips) == 1 or lane in kept:
                self._misses[slips], self._misfits[slips] = misses[lane].copy(), misfits[lane]

    def _early_misfit(self, misses: Array) -> Array:
        """In the first rows and powers, each slip still shows in its own state alone."""
        return np.log10(abs(misses).clip(1)) @ self._earliness

    def _is_new(self, slips: Slips) -> bool:
        count = len(self._tried)
        self._tried.add(frozenset(slips))
        return len(self._tried) > count

    def _try_singles(self) -> None:
        computation = self.computation
        usable = (s for s in self.known if not (s.method or s.carried or s.stages))
        known = tuple(usable)
        everything = chain(
            known,
            candidates.method_slips(computation),
            candidates.printed_initial_values(computation, self._model),
            self._model.all(self._suspects()),
        )
        self.singles = list(dict.fromkeys(islice(everything, _MOST_SINGLES)))
        self.residuals.is_cut_short |= next(everything, None) is not None
        together = [known] if all(_can_join(known[:k], s) for k, s in enumerate(known)) else []
        self._try([*together, *((slip,) for slip in self.singles)], share=_FOR_SINGLES)
        self.singles = [slip for slip in self.singles if (slip,) in self._misses]
        for slip in list(self._mixed_orders()):
            self._try_single(slip)
        for slips in candidates.other_steps(computation):
            for slip in slips:
                effect = self._try_single(slip) - self._misses[()]
                if abs(effect).max() < self.residuals.baseline.max() * _TELLING_STEP:
                    break

    def _try_rescaled(self) -> None:
        """These are many and seldom right, so one joins the beam only if it leads it."""
        slips = [s for s in self._model.rescaled(len(self.singles)) if (s,) not in self._misses]
        with self.residuals.apart(_FOR_RESCALED):
            self._try((slip,) for slip in slips)
        zeros = {
            slip.values[0][0]: self._misses[slip,]
            for slip in self.singles
            if len(slip.values) == 1 and not slip.values[0][1]
        }
        for slip in (slip for slip in slips if (slip,) in self._misses):
            misses, zero = self._misses.pop((slip,)), zeros.get(slip.values[0][0])
            # A value that is all but zero shows no one factor.
            if zero is None or not self._is_alike(zero, misses):
                self._rescaled[slip] = misses
        nearest = min(self._rescaled, key=lambda slip: self._score((slip,)), default=None)
        leads = nearest and self._score((nearest,)) < self._score(self.best())
        if nearest and leads and not self._gains_no_more(self._rescaled[nearest]):
            self._misses[nearest,] = self._rescaled[nearest]

    def _gains_no_more(self, misses: Array) -> bool:
        """Whether it reproduces some numbers, and the best set so far reproduces all of those."""
        tolerance = self.residuals.tolerance
        gained = (abs(misses) <= tolerance) & self.residuals.differs
        return bool(gained.any() and (abs(self._misses[self.best()]) <= tolerance)[gained].all())

    def _add_rescaled(self) -> None:
        """To the best set if it falls short, or in place of a value that was fitted."""
        best = self.best()
        parents = [without(best, s) for s in best if s.values and s.fitted_digits >= 1]
        parents += [] if self._is_complete(best) else [best]
        with self.residuals.apart(_FOR_RESCALED):
            rescaled = self._model.rescaled(len(self.singles))
            self._try(self._joined([parent for parent in parents if parent], rescaled))

    def _try_single(self, slip: Slip) -> Array:
        self._try([(slip,)])
        self.singles += [slip] * ((slip,) in self._misses)
        return self._misses.get((slip,), self._misses[()])

    def _suspects(self) -> list[str]:
        """The states, by how early and then how much they differ."""
        pairs = zip(self.computation.targets, self.residuals.baseline, strict=True)
        ranked = sorted((t.time or t.power or 0, -miss, t.state) for t, miss in pairs if t.differs)
        return list(
            dict.fromkeys([*(state for *_, state in ranked), *self.computation.model.states])
        )

    def _mixed_orders(self) -> Iterator[Slip]:
        """Another order for just those states that it brings nearer."""
        claimed, states = (
            self.computation.method,
            np.array([t.state for t in self.computation.targets]),
        )
        printed = list(dict.fromkeys(states.tolist()))
        for slip in self.singles:
            if slip.method and slip.method.order not in (None, claimed.order):
                old, new = self._misses[()], self._misses[slip,]
                gains = {s: misfit(old[states == s]) - misfit(new[states == s]) for s in printed}
                nearer = [state for state in printed if gains[state] > 1]
                if nearer and min(gains.values()) < -1:
                    yield candidates.other_order(claimed, slip.method.order or 0, nearer)

    def _joined(self, parents: Sequence[Slips], extras: Sequence[Slip]) -> Iterator[Slips]:
        return ((*parent, s) for parent in parents for s in extras if _can_join(parent, s))

    def _grow(self, parents: Iterable[Slips], width: int) -> None:
        fresh = (slips for slips in parents if frozenset(slips) not in self._extended)
        chosen = list(islice(fresh, width))
        self._extended.update(map(frozenset, chosen))
        # A coarse step costs a run of its own, so it is only ever a parent.
        extras = [s for s in self.singles if not (s.method and s.method.step)]
        self._try(self._joined(chosen, extras), share=_FOR_GROWTH)

    def _extend(self) -> None:
        self._grow([self.best()], 1)

    def _reconsider(self) -> None:
        best = self.best()
        if self._is_lost():
            self._grow((without(best, slip) for slip in best), len(best))

    def _extend_choices(self) -> None:
        """Beside a slip, the choice of method that fits best need not be the one that was used."""
        allowed = [(s,) for s in self.singles if s.method in self.computation.choices]
        self._grow(allowed, _MOST_PARENTS)

    def _extend_others(self) -> None:
        """Two slips may hide each other, so that the nearest set holds neither."""
        width = min(_MOST_PARENTS, 1 + _LANES_PER_ROUND // (len(self.singles) or 1))
        for _ in range(_MOST_MODEL_SLIPS):
            for measure in (self._early_misfit, misfit):
                if not self._is_lost():
                    return
                sets = [
                    s for s in self._misses if sum(x.is_in_model for x in s) < _MOST_MODEL_SLIPS
                ]
                measures = measure(np.array([self._misses[s] for s in sets])).round(3)
                # Of those that tie, one is enough.
                self._grow((sets[k] for k in np.unique(measures, return_index=True)[1]), width)

    def _simplify(self) -> None:
        """One slip may do the work of two."""
        best = self.best()
        self._grow(combinations(best, len(best) - 2) if len(best) > 2 else (), _MOST_PARENTS)

    def _try_carried(self) -> None:
        """This comes last, as it leaves the first wrong coefficient unexplained."""
        best = self.best()
        parents = [best, *(without(best, slip) for slip in best), ()]
        self._try(self._joined(parents, list(candidates.carried(self.computation))))

    def _try_stages(self) -> None:
        best, singles = self.best(), self.singles
        if candidates.stage_of(self.computation.method) != "iterate":
            # The first coefficient that such a slip alters is the same if it is made throughout.
            tolerance = self.residuals.tolerance
            wanted = abs(self._misses[best]) > tolerance
            singles = [s for s in singles if (abs(self._misses[s,]) <= tolerance)[wanted].any()]
        narrowed = (
            (*without(best, slip), staged)
            for slip in best
            for staged in candidates.at_some_stages(self.computation, [slip])
        )
        extras = list(candidates.at_some_stages(self.computation, singles))
        self._try(chain(narrowed, self._joined([best], extras)), share=_FOR_GROWTH)

    def _try_sums(self) -> None:
        """Guess pairs and triples by adding up single effects, as neither may help alone."""
        slips = [slip for slip in self.singles if slip.is_in_model][:_MOST_GUESSED_FROM]
        if self._has_tried_sums or len(slips) < 2 or not self._is_lost():
            return
        self._has_tried_sums = True
        base = self._misses[()]
        weights = 1 / np.maximum(self.residuals.sizes, abs(base))
        effects = (np.array([self._misses[s,] for s in slips]) - base) * weights
        effects = effects.clip(-_LARGEST_EFFECT, _LARGEST_EFFECT)
        sets: list[tuple[int, ...]] = [(k,) for k in range(len(slips))]
        lengths = (effects**2).sum(axis=1)
        for _ in range(1, _MOST_MODEL_SLIPS):
            rests = base * weights + effects[np.array(sets)].sum(axis=1)
            left = (rests**2).sum(axis=1)[:, None] + 2 * rests @ effects.T + lengths
            partners = left.argmin(axis=1)
            order = np.argsort(left.min(axis=1), kind="stable")
            sets = list(dict.fromkeys(tuple(sorted((*sets[k], int(partners[k])))) for k in order))
            guesses = (tuple(slips[k] for k in each) for each in sets[:_GUESSED_SETS])
            self._try(g for g in guesses if all(_can_join(g[:k], s) for k, s in enumerate(g)))

    def _fit(self) -> None:
        best = self.best()
        self._fit_from(best)
        if self._is_lost():
            for slip in best:
                self._fit_from(without(best, slip))

    def _fit_from(self, parent: Slips) -> None:
        """Add another value of one initial value or parameter."""
        stated = self._model.initial | self._model.parameters
        free = {n: x for n, x in stated.items() if _can_join(parent, self._model.with_value(n, x))}
        affordable = self.residuals.affordable() // (2 * _FITTING_STEPS)
        if parent in self._fitted_from or not 0 < len(free) <= affordable:
            return
        self._fitted_from.add(parent)
        extras = [
            self._model.with_value(name, Fraction(significant(value, digits)), digits)
            for name, value in fitted(self.residuals, parent, free).items()
            for digits in range(1, _FITTED_DIGITS + 1)
        ]
        self._try(self._joined([parent], extras))


def fitted(
    residuals: Residuals, parent: Slips, stated: Mapping[str, Fraction]
) -> dict[str, Fraction]:
    """By the secant method, for each name in turn. Only values that achieve something are kept."""
    names, start = list(stated), residuals.misses([parent])[0]
    weights = 1 / np.maximum(residuals.sizes, abs(start))
    old = np.array([to_float(value) for value in stated.values()]).clip(-FAR, FAR)
    new = np.where(old == 0, _FIRST_FROM_ZERO, _FIRST_FACTOR * old)
    largest = np.where(old == 0, _LARGEST_FROM_ZERO, _LARGEST_FACTOR)
    misses = np.tile(start, (len(names), 1))
    for _ in range(_FITTING_STEPS):
        trials = [
            Slip(f"{n} = {x}", values=((n, Fraction(x)),)) for n, x in zip(names, new, strict=True)
        ]
        before, misses = misses, residuals.misses([(*parent, slip) for slip in trials])
        change = (misses - before) * weights
        share = (misses * weights * change).sum(axis=1) / (change**2).sum(axis=1)
        factor = 1 - np.nan_to_num(share * (1 - old / new), posinf=0, neginf=0)
        factor = factor.clip(1 / _LARGEST_FACTOR, largest)
        old, new = new, new * factor
    gains = (abs(misses) <= residuals.tolerance).sum(axis=1) - (
        abs(start) <= residuals.tolerance
    ).sum()
    is_kept = gains >= _FEWEST_GAINED
    # Beside a slip that is still unknown, a wrong initial value can only be come near.
    is_initial = np.isin(names, residuals.computation.model.states)
    misfits = np.where(is_initial, misfit(misses), np.inf)
    is_kept[misfits.argmin()] |= misfits.min() < _NEARER * misfit(start)
    return {n: Fraction(x) for n, x, keep in zip(names, old, is_kept, strict=True) if keep}
