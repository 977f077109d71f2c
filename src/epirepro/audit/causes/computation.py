"""Printed numbers that claim to come from one computation, and their exact values under slips."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from epirepro import limits, methods
from epirepro.audit.causes import recurrences
from epirepro.audit.causes.recurrences import Problem
from epirepro.audit.causes.slips import Slip, Slips, in_force, method_slip, slipped
from epirepro.audit.claim import Claim
from epirepro.audit.series import constants
from epirepro.errors import EpireproError
from epirepro.methods.pieces import is_smooth
from epirepro.methods.record import Formula, MethodSpec, Term, Vector
from epirepro.model.enclosure import EXACTLY_ZERO, Enclosure
from epirepro.model.exact import EXACT, enclose, precise, rational
from epirepro.model.model import Model
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedFormula, PrintedNumber
from epirepro.paper.schema.entries import DerivativesEntry, SeriesEntry, TableEntry
from epirepro.paper.solving import solve_by

Values = Sequence[Enclosure | None]  # one for each target; None if the computation has no answer

_SAMPLED_TIMES = 12
_GUARD_DIGITS = 6


@dataclass(frozen=True, slots=True)
class Target:
    """A printed number: a cell at `time`, a coefficient of t^`power`, or else part of `formula`."""

    row: int  # among the claims
    claim: Claim
    number: PrintedNumber
    state: str
    time: Fraction | None = None
    power: int | None = None
    factor: int = 1  # from a coefficient to a derivative
    formula: PrintedFormula | None = None
    place: int = 0  # among the formula's constants

    @property
    def differs(self) -> bool:
        return self.claim.verdict == "differs"


@dataclass(frozen=True, eq=False)
class Computation:
    model: Model
    method: MethodSpec
    targets: list[Target]
    _solved: dict[frozenset[Slip], Values] = field(default_factory=dict, init=False)

    @cached_property
    def times(self) -> list[Fraction]:
        """Empty unless these are the cells of tables."""
        return sorted({target.time for target in self.targets if target.time is not None})

    @cached_property
    def degree(self) -> int | None:
        """None unless these are the coefficients of polynomials."""
        powers = [target.power for target in self.targets if target.power is not None]
        return max(powers) if len(powers) == len(self.targets) else None

    @cached_property
    def is_smooth(self) -> bool:
        return is_smooth(self.model.system())

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(target.claim.source for target in self.targets))

    def from_source(self, source: str) -> "Computation":
        return replace(self, targets=[t for t in self.targets if t.claim.source == source])

    def at_times(self, times: Collection[Fraction]) -> "Computation":
        if len(times) == len(self.times):
            return self
        return replace(self, targets=[target for target in self.targets if target.time in times])

    def sample(self) -> "Computation":
        """A few rows of a long table: the first, some that differ, and some from all along it."""
        if len(self.times) <= _SAMPLED_TIMES:
            return self
        differing = sorted({t.time for t in self.targets if t.differs and t.time is not None})
        half = _SAMPLED_TIMES // 2
        return self.at_times({*_spread(differing, half), *_spread(self.times, half)})

    def values(self, slips: Slips = ()) -> Values:
        key = frozenset(slips)
        if key not in self._solved:
            self._solved[key] = (
                self._mixed(slips) if slips else [t.claim.value for t in self.targets]
            )
        return self._solved[key]

    def solved(self, model: Model, spec: MethodSpec, times: list[Fraction]) -> dict[str, Values]:
        """Each state at these times, to a few more digits than are printed."""
        digits = max(target.number.digits for target in self.targets) + _GUARD_DIGITS
        solution = solve_by(model, spec, times, min(digits, limits.DIGITS))
        return dict(zip(solution.states, zip(*solution.rows, strict=True), strict=True))

    def _mixed(self, slips: Slips) -> Values:
        other = method_slip(slips)
        values = self._by(other.method if other and other.method else self.method, slips)
        if not other or other.states is None:
            return values
        triples = zip(self.targets, values, self._by(self.method, slips), strict=True)
        return [a if target.state in other.states else b for target, a, b in triples]

    def _by(self, spec: MethodSpec, slips: Slips) -> Values:
        try:
            if not self.times:
                formulas = self._formulas(spec, slips)
                return [_read(target, formulas[target.state]) for target in self.targets]
            columns = self.solved(slipped(self.model, slips), spec, self.times)
        except (EpireproError, ArithmeticError):
            return [None] * len(self.targets)
        rows: dict[Fraction | None, int] = {time: row for row, time in enumerate(self.times)}
        return [columns[target.state][rows[target.time]] for target in self.targets]

    @precise
    def _formulas(self, spec: MethodSpec, slips: Slips) -> dict[str, Formula]:
        if not any(slip.carried or slip.stages for slip in slips):
            return methods.formulas(slipped(self.model, slips), spec)

        def problem(stage: int | None = None) -> Problem:
            return Problem.of(slipped(self.model, in_force(slips, stage)).system(), EXACT)

        def passed_on(power: int, row: Vector) -> Vector:
            carried = (slip.carried for slip in slips if slip.carried)
            wrong = {state: rational(value) for state, k, value in carried if k == power}
            return [wrong.get(s, value) for s, value in zip(self.model.states, row, strict=True)]

        exceptions = {stage: problem(stage) for slip in slips for stage in slip.stages}
        if spec.name in recurrences.PICARD_METHODS:
            rows = recurrences.picard_rows(problem(), spec, exceptions, self.degree or 0)
        else:
            rows = recurrences.taylor_rows(problem(), spec, exceptions, passed_on)
        return {
            state: Formula(tuple(Term(enclose(row[i]), power) for power, row in enumerate(rows)))
            for i, state in enumerate(self.model.states)
        }


def _spread(times: list[Fraction], count: int) -> list[Fraction]:
    """Closer together at the start, where a slip has not yet reached every state."""
    return [times[round((len(times) - 1) * (k / (count - 1)) ** 2)] for k in range(count)]


def _read(target: Target, computed: Formula) -> Enclosure:
    if target.formula:
        return list(constants(target.formula, computed))[target.place][3]
    alike = (t for t in computed.terms if t.power == target.power and not t.rate.mid)
    value = next((term.coefficient for term in alike), EXACTLY_ZERO)
    return Enclosure(value.mid * target.factor, value.radius * target.factor)


def computations(paper: Paper, claims: Sequence[Claim]) -> list[Computation]:
    """One for each model and method with a number that differs. Series come before tables."""
    differing = {claim.source for claim in claims if claim.verdict == "differs"}
    found: dict[tuple[bool, str, MethodSpec], Computation] = {}
    for source, rows in groupby(enumerate(claims), key=lambda row: row[1].source):
        if source not in differing or source not in paper.spec.printed:
            continue
        by_method: dict[MethodSpec, list[Target]] = {}
        for _, column in groupby(rows, key=lambda row: row[1].item):
            for method, targets in _targets(paper, source, list(column)):
                by_method.setdefault(method, []).extend(targets)
        model = paper.model_for(paper.spec.printed[source])
        for method, targets in by_method.items():
            if any(target.differs for target in targets):
                key = source in paper.tables, repr(model), method
                found.setdefault(key, Computation(model, method, [])).targets.extend(targets)
    return sorted(found.values(), key=lambda computation: bool(computation.times))


def _targets(
    paper: Paper, source: str, rows: list[tuple[int, Claim]]
) -> Iterator[tuple[MethodSpec, list[Target]]]:
    """The numbers of one column or one state's series, with their method."""
    item = rows[0][1].item
    plain = [Target(row, c, c.number, item) for row, c in rows if c.number and c.value]
    match entry := paper.spec.printed[source]:
        case TableEntry():
            column = paper.tables[source].columns[item]
            times = {time.text: time.value for time in paper.tables[source].times}
            if column.method and (state := column.state):
                cells = [
                    Target(t.row, t.claim, t.number, state, times[t.claim.at])
                    for t in plain
                    if t.claim.kind == "cell"
                ]
                yield paper.method(column.method), cells
        case SeriesEntry():
            formula, method = entry.series[item], paper.series_method(entry)
            if formula.denominator or any(term.rate for term in formula.terms):
                yield method, [replace(t, formula=formula, place=k) for k, t in enumerate(plain)]
            else:
                yield method, [replace(t, power=int(t.claim.at)) for t in plain]
        case DerivativesEntry():
            entries = paper.spec.printed.values()
            highest = max(e.order for e in entries if isinstance(e, DerivativesEntry))
            factor = math.factorial(entry.order)
            targets = [replace(t, power=entry.order, factor=factor) for t in plain]
            yield MethodSpec("taylor", highest), targets
