"""Was a table read off the straight lines between a solver's output points?"""

import sys
from collections.abc import Iterator
from fractions import Fraction
from math import floor

import numpy as np

from epirepro import methods, reference
from epirepro.audit.causes.candidates import round_numbers
from epirepro.audit.causes.computation import Computation, Values
from epirepro.audit.causes.evidence import (
    Cause,
    Evidence,
    Explanation,
    digits_explained,
    misfit,
    misses,
    reproduced_rows,
    units,
)
from epirepro.digits import rounded_text, significant
from epirepro.methods.record import REFERENCE
from epirepro.model.arrays import Array
from epirepro.model.enclosure import Enclosure

Chords = dict[Fraction, tuple[Fraction, Fraction]]  # for a time, the output points on either side

_PHRASE = "linear interpolation between output points is used"
_EVEN_INTERVALS = (*range(2, 21), 49, 99, 199, 499, 999)  # the last as `linspace` gives them
_MOST_INTERVALS = 2000  # of an even grid with a round step
_FITTING_STEPS = 5
_FIRST_CHORD = 1 / 50  # of the range, on either side
_NUDGE = 0.1  # relative, for slopes by differences
_FACTORS_OF_P, _WIDTHS_OF_Q = (1e-3, 100), (-3, 3)  # the limits of one step of the fit
_NEAR_UNITS, _SHARE_NEAR = 2, 0.9  # a fit must bring this share of the cells so near
_CHORD_DIGITS = 12
_FEWEST_COLUMNS = 3  # with fewer, a chord for each row would fit anything


def by_interpolation(computation: Computation) -> Explanation:
    sample, nothing = computation.sample(), Explanation(computation.values())
    if not any(sample.times) or methods.gives_formulas(computation.method):
        return nothing
    return _on_even_grid(computation, sample) or _on_any_grid(computation, sample) or nothing


class _Rows:
    """A computation's cells in floats, and the chords of its solution."""

    def __init__(self, computation: Computation) -> None:
        self.computation, self.times = computation, np.array(computation.times, float)
        row_of: dict[Fraction | None, int] = {
            time: row for row, time in enumerate(computation.times)
        }
        self.rows = np.array([row_of[target.time] for target in computation.targets])
        self._columns = [
            computation.model.states.index(target.state) for target in computation.targets
        ]
        self._units = units(computation.targets)
        self.misses = misses(computation.targets, computation.values())

    def chord_misses(self, before: Array, after: Array) -> Array:
        """From trials of how far the output points lie from each time. A row for each trial."""
        model, method = self.computation.model, self.computation.method
        points = np.stack([self.times - before, self.times + after, self.times + 0 * after])
        grid, places = np.unique(points.clip(0), return_inverse=True)
        solved = (
            reference.trajectory(model, grid)
            if method == REFERENCE
            else methods.trajectory(model, method, grid)
        )
        first, last, own = solved[places.reshape(points.shape)[:, :, self.rows], self._columns]
        share = np.nan_to_num(before / (before + after))[:, self.rows]
        return self.misses + (first - own + share * (last - first)) / self._units


def _interpolated(computation: Computation, chords: Chords) -> Values:
    points = sorted({point for chord in chords.values() for point in chord})
    columns = computation.solved(computation.model, computation.method, points)
    row_of = {point: row for row, point in enumerate(points)}

    def values() -> Iterator[Enclosure | None]:
        for target in computation.targets:
            a, b = chords[time := target.time or Fraction(0)]
            first, last = (columns[target.state][row_of[point]] for point in (a, b))
            share = (time - a) / (b - a) if b > a else 0
            yield first and last and Enclosure(first.mid + share * (last.mid - first.mid))

    return list(values())


def _explanation(
    computation: Computation, chords: Chords, phrase: str, evidence: Evidence
) -> Explanation:
    values = _interpolated(computation, chords)
    rows = dict.fromkeys(reproduced_rows(computation, values), phrase)
    return Explanation(values, [Cause("method", phrase, rows, evidence)])


def _digits(sample: Computation, chords: Chords) -> float:
    values = _interpolated(sample, chords)
    return digits_explained(sample.targets, sample.values(), values, is_smooth=False)


def _on_even_grid(computation: Computation, sample: Computation) -> Explanation | None:
    end = sample.times[-1]
    steps = sorted(
        {
            *round_numbers(end / _MOST_INTERVALS, end),
            *(end * k / 10 for k in (3, Fraction(3, 10))),
            *(end / n for n in _EVEN_INTERVALS),
        }
    )
    rows = _Rows(sample)
    before = np.array([[time % step for time in sample.times] for step in steps], float)
    after = np.where(before > 0, np.array(steps, float)[:, None] - before, 0)
    misfits = misfit(rows.chord_misses(before, after))
    best = int(np.nan_to_num(misfits, nan=np.inf).argmin())
    step = steps[best]
    if not misfits[best] < misfit(rows.misses) / 2:
        return None

    def chords(times: list[Fraction]) -> Chords:
        return {t: (floor(t / step) * step, -floor(-t / step) * step) for t in times}

    evidence = Evidence(_digits(sample, chords(sample.times)), len(steps))
    if not evidence.suffices:
        return None
    phrase = f"{_PHRASE}, which are {rounded_text(step, 6)} apart"
    return _explanation(computation, chords(computation.times), phrase, evidence)


def _on_any_grid(computation: Computation, sample: Computation) -> Explanation | None:
    """An adaptive solver's points are unknown, so each row's are fitted, and paid for."""
    if len({target.state for target in sample.targets}) < _FEWEST_COLUMNS:
        return None
    chords, fitted_digits, share_near = _fitted_chords(sample)
    if share_near < _SHARE_NEAR:
        return None
    evidence = Evidence(_digits(sample, chords), 1, fitted_digits)
    if not evidence.suffices:
        return None
    return _explanation(
        computation,
        chords if computation is sample else _fitted_chords(computation)[0],
        _PHRASE,
        evidence,
    )


def _fitted_chords(computation: Computation) -> tuple[Chords, float, float]:
    """By Gauss-Newton, with the digits spent on the fit and the share of cells that it comes near.

    A chord from t - u to t + v is off by p (y'' + q y'''/3)/2, where p = uv and q = v - u.
    """
    rows = _Rows(computation)
    t, end = rows.times, rows.times[-1]

    def sides(p: Array, q: Array) -> tuple[Array, Array]:
        u = np.minimum(np.sqrt(q**2 / 4 + p) - q / 2, t)
        return u, np.where(u > 0, p / u, 0).clip(0, end)

    def by_row(cells: Array) -> Array:
        return np.bincount(rows.rows, cells, len(t)).astype(float)

    p, q = np.minimum(t, end * _FIRST_CHORD) ** 2, np.zeros_like(t)
    for _ in range(_FITTING_STEPS):
        width = np.sqrt(p)
        trials = sides(np.array([p, (1 + _NUDGE) * p, p]), np.array([q, q, q + _NUDGE * width]))
        left, *moved = rows.chord_misses(*trials)
        by_p, by_q = (moved - left) / _NUDGE  # for a change of p by p, and of q by `width`
        # The 1 keeps q near 0 where the digits do not decide it.
        pp, pq, qq = by_row(by_p**2), by_row(by_p * by_q), by_row(by_q**2) + 1
        rp, rq = by_row(by_p * left), by_row(by_q * left)
        step_p, step_q = np.nan_to_num([pq * rq - qq * rp, pq * rp - pp * rq] / (pp * qq - pq**2))
        p = (p * (1 + step_p).clip(*_FACTORS_OF_P)).clip(0, end**2)
        q = q + width * step_q.clip(*_WIDTHS_OF_Q)
    before, after = sides(p, q)
    chords = {
        time: (max(time - _decimal(u), Fraction(0)), time + _decimal(v))
        for time, u, v in zip(computation.times, before, after, strict=True)
    }
    spent = np.log10(np.sqrt([pp, (qq - pq**2 / pp.clip(sys.float_info.min))]).clip(1)).sum()
    return chords, float(spent), float((abs(left) <= _NEAR_UNITS).mean())


def _decimal(value: float) -> Fraction:
    return Fraction(significant(Fraction(value), _CHORD_DIGITS))
