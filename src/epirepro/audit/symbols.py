"""What the checks of printed formulas share: the meaning of their names, and their rows."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from epirepro import methods
from epirepro.algebra.identities import is_proved_zero
from epirepro.algebra.rational import TooLarge, is_zero, neat
from epirepro.algebra.terms import expand
from epirepro.analysis.disease_free import DiseaseFree, disease_free
from epirepro.analysis.next_generation import NextGeneration
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.split import new_infections
from epirepro.analysis.vector_field import Point, VectorField
from epirepro.audit.claim import Claim
from epirepro.audit.conventions import as_meant, cross_one_together, usual_points
from epirepro.audit.formula_slips import explanation
from epirepro.audit.kinds.base import SHORT, SymbolicKind, plain_number
from epirepro.audit.kinds.r0 import R0Entry
from epirepro.errors import SolveError
from epirepro.methods.record import MethodSpec
from epirepro.model.arithmetic import Undefined
from epirepro.model.enclosure import Enclosure
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import (
    ONE,
    TIME,
    ZERO,
    Call,
    Expr,
    Name,
    Number,
    call,
    difference,
    names,
    substitute,
    walk,
    written_out,
)
from epirepro.model.model import Model
from epirepro.model.text import to_latex, to_text
from epirepro.paper.printed import PrintedNumber
from epirepro.wording import listed

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge
    from epirepro.audit.random_points import ReproductionNumbers

T = TypeVar("T")

_COSTLY_TRIALS = 200
_LEAST_VALUE = 10  # a smaller whole number in a formula is taken to come from the algebra
IMPLIED = (
    "it holds at the model's values but not at others. If the paper defines one parameter by "
    "others, write it so in the paper file"
)
_SAMPLED = "It holds to 100 digits at unrelated values, but was not proved in symbols."


class Symbols:
    """One entry's formulas, read in the model that it is about.

    The parameters stay symbols. Only an entry that is written with their values, as its numbers
    or its lack of symbols show, gets values for those that it does not name. Those that are zero
    always get theirs.
    """

    def __init__(self, judge: "Judge", entry: SymbolicKind, printed: Iterable[Expr]) -> None:
        printed, paper, model = list(printed), judge.paper, judge.model
        if entry.restates_model:
            model = _with_named_start(model, entry.where, printed)
        else:
            model = as_meant(model, judge.stand_ins)
        self.judge, self.model = judge, model
        self.field = VectorField(model, as_written=entry.restates_model)
        where = {n: e for n, e in entry.abbreviations.items() if model.parameters.get(n) != e}
        # Letters that are given as themselves, and that the model does not define either.
        defined = {*entry.abbreviations, *model.parameters, *model.definitions, *model.states}
        self.unknowns = [name for name in entry.where if name not in defined]
        self._definitions = {**model.definitions, **where}
        every_state = dict.fromkeys(s for other in paper.readings.values() for s in other.states)
        # States of another reading, which this one lacks.
        self.foreign = [
            state
            for state in every_state
            if state not in self.field.slots and model.definitions.get(state, ZERO) == ZERO
        ]
        self.kinds = [[*model.parameters], [*model.states, *self.foreign], [*where]]
        own = model.formulas([*self.field.parameters, *self.foreign, *where])
        where = {name: substitute(expr, own) for name, expr in written_out(where).items()}
        self._meanings = own | where
        self._sums = {frozenset(expand(e).items()): Name(name) for name, e in where.items()}
        meant = list(map(self.meaning, printed))
        added = {n.value for n in _numbers(meant) - _numbers(self.field.rates.values())}
        self.has_decimals = any(value.denominator > 2 for value in added)
        self.values = self._implied_values(names(*meant), any(map(_is_a_value, added)))

    def _implied_values(self, used: list[str], shows_values: bool) -> dict[str, Expr]:
        parameters = self.field.parameters
        if shows_values or parameters.keys().isdisjoint(used):
            return {name: value for name, value in parameters.items() if name not in used}
        return {name: ZERO for name in self.field.zeros if name not in used}

    def in_general(self) -> "Symbols":
        """The same, with a value only for the parameters that are zero."""
        general = copy(self)
        general.values = {name: value for name, value in self.values.items() if value == ZERO}
        return general

    def with_named_sums(self) -> "Symbols":
        """It also abbreviates the sums that the model names as parameters, such as k1."""
        formulas = self.model.formulas(self.field.parameters)
        named = (name for name in self.model.parameters if name in formulas)
        other = copy(self)
        other._sums = {frozenset(expand(formulas[n]).items()): Name(n) for n in named} | self._sums
        return other

    def meaning(self, printed: Expr) -> Expr:
        """In the states, the time and the independent parameters."""
        return substitute(printed, self._meanings)

    @cached_property
    def letters(self) -> dict[str, Expr]:
        """The definitions and abbreviations that name a state, such as a force of infection."""
        states = set(self.field.states)
        return {n: e for n, e in self._definitions.items() if not states.isdisjoint(names(e))}

    def keeping_letters(self, printed: Expr) -> Expr:
        """Its meaning, with the `letters` left as names."""
        others = written_out({n: e for n, e in self._definitions.items() if n not in self.letters})
        meanings = {n: e for n, e in self._meanings.items() if n not in self.letters}
        return substitute(substitute(printed, others), meanings)

    @cached_property
    def resting(self) -> list[str]:
        """The states but for tallies, such as deaths, on which only other tallies depend."""
        field, states = self.field, list(self.field.states)
        while True:
            used = {*names(*(field.rates[state] for state in states)), *field.infected}
            if used.issuperset(states):
                return states or list(field.states)
            states = [state for state in states if state in used]

    def residuals(self, point: Point) -> dict[str, Expr]:
        """The rates that should be zero at `point`, and are not."""
        rates = {state: substitute(self.field.rates[state], point) for state in self.resting}
        return {state: rate for state, rate in rates.items() if not self.vanishes(rate)}

    def vanishes(self, expr: Expr) -> bool:
        return is_zero(substitute(expr, self.values))

    def matched(self, row: Claim, residuals: Iterable[Expr]) -> Claim:
        """`row` as a match, given residuals that vanish. It says so if that was only sampled."""
        is_proved = all(is_proved_zero(substitute(expr, self.values)) for expr in residuals)
        return replace(row, verdict="match", detail="" if is_proved else _SAMPLED)

    def agrees(self, printed: Expr, correct: Expr) -> bool:
        return self.vanishes(difference(self.meaning(printed), correct))

    def abbreviated(self, expr: Expr) -> Expr:
        """With the entry's own letters for the sums that it abbreviates."""
        if not isinstance(expr, Call) or not self._sums:
            return expr
        letter = self._sums.get(frozenset(expand(expr).items())) if expr.op == "+" else None
        return letter or Call(expr.op, tuple(map(self.abbreviated, expr.args)))

    def readable(self, expr: Expr) -> Expr:
        last = [*self.field.states, *self.foreign, TIME.name]
        return self.abbreviated(neat(substitute(expr, self.values), last))

    def repair(self, printed: Expr, holds: Callable[[Expr], bool]) -> tuple[str, Expr] | None:
        """A slip in `printed`, and the formula without it, for which the costly `holds` is true."""
        return explanation(printed, holds, self.kinds, most=_COSTLY_TRIALS)

    def problem(self, method: MethodSpec) -> VectorField:
        """The linear equations that a method solves in place of the model."""
        return VectorField(methods.linear_problem(self.model, method))

    @cached_property
    def reproduction(self) -> Reproduction:
        return Reproduction(self.field, self.free)

    @cached_property
    def free(self) -> DiseaseFree:
        return disease_free(self.field)

    def at_usual_points(self, compute: Callable[[Point], T]) -> Iterator[tuple[str, Point, T]]:
        """A result at each other disease-free point that is as good as ours, with a sentence."""
        for point in usual_points(self.field, any_size=bool(self.judge.stand_ins)):
            with suppress(TooLarge, Undefined):
                present = listed(f"{s} = {to_text(e)}" for s, e in point.items() if e != ZERO)
                yield (
                    f"It is taken at the disease-free point with {present}.",
                    point,
                    compute(point),
                )

    def is_of_another_split(self, printed: Expr, r0: Expr) -> bool:
        """Whether it has the threshold of an `r0` whose new infections were only inferred."""
        values = self.value(printed), self.value(r0)
        sides = {value.mid > 1 for value in values if value}
        is_inferred = self.model.new_infections is None
        return is_inferred and all(values) and len(sides) == 1 and cross_one_together(printed, r0)

    def value(self, expr: Expr) -> Enclosure | None:
        """At the model's values, if it has one there."""
        closed = substitute(expr, self.field.parameters)
        with suppress(Undefined):
            return None if names(closed) else enclose(exact_value(closed))
        return None

    def sampled_r0(self) -> "ReproductionNumbers":
        from epirepro.audit.random_points import ReproductionNumbers

        return ReproductionNumbers(self)

    def disease_free(self) -> Point:
        if (formulas := self.free.formulas) is None:
            raise SolveError("the disease-free equilibrium has no closed form")
        return formulas

    def next_generation(self, point: Point) -> NextGeneration:
        return NextGeneration(self.field, new_infections(self.field), point)

    def r0_formula(self) -> Expr | None:
        with suppress(TooLarge, Undefined, SolveError):
            matrices = self.next_generation(self.disease_free())
            return matrices.in_full(matrices.r0)
        return None

    def printed_r0_formulas(self) -> Iterator[Expr]:
        """The paper's own for this reading, right or wrong, in the parameters alone."""
        field, reading = self.field, self.judge.entry.reading
        for entry in self.judge.paper.spec.printed.values():
            if not (isinstance(entry, R0Entry) and entry.reading == reading):
                continue
            if entry.formula and not plain_number(entry.formula):
                with suppress(SolveError):
                    formula = field.resolve(substitute(entry.formula, written_out(entry.where)))
                    if set(names(formula)) & set(field.states):
                        formula = substitute(formula, self.disease_free())
                    if set(names(formula)) <= set(field.parameters):
                        yield formula

    def compared(self, row: Claim, printed: Expr, correct: Expr, cause: str = "") -> Claim:
        """`row`, judged by whether `printed` is `correct`. Without a cause, a slip is sought."""
        valued = substitute(correct, self.values)
        shown = self.abbreviated(correct) if valued == correct else self.readable(correct)
        row = replace(row, computed=to_text(shown))
        if self.agrees(printed, correct):
            return self.matched(row, [difference(self.meaning(printed), correct)])
        if (number := plain_number(printed)) and not names(valued):
            return self._rounded(row, number, valued)
        meant = self.meaning(printed)
        claim = replace(
            row,
            verdict="differs",
            cause=cause or self._slip(meant, valued),
            detail=self._gap(meant, correct),
            latex=to_latex(shown),
        )
        return self.unless_implied(claim, [difference(meant, correct)])

    def _rounded(self, row: Claim, number: PrintedNumber, correct: Expr) -> Claim:
        """A printed number is held only to its own digits."""
        try:
            value = enclose(exact_value(correct))
        except Undefined as error:
            return replace(row, cause=f"the correct form has no value here: {error}")
        unjudged = self.judge.number(row.item, row.at, number, "value")
        return self.judge.judged(unjudged, value, row.against)

    def unless_implied(self, claim: Claim, residuals: Sequence[Expr]) -> Claim:
        """A formula that `differs`, unless the values show a relation such as r = b - d.

        That a slip does not matter between two equal values, or beside a 1, excuses nothing.
        """
        values = self.field.parameters
        if not residuals or not all(is_zero(substitute(expr, values)) for expr in residuals):
            return claim
        first: dict[Expr, Expr] = {ZERO: ZERO, ONE: ONE}
        alike = {name: first.setdefault(value, Name(name)) for name, value in values.items()}
        if all(is_zero(substitute(expr, alike)) for expr in residuals):
            return claim
        return replace(claim, verdict="uncheckable", cause=IMPLIED, latex="")

    def _gap(self, meant: Expr, correct: Expr) -> str:
        excess = to_text(self.readable(difference(meant, correct)))
        if len(excess) > SHORT and correct != ZERO:
            ratio = to_text(self.readable(call("/", meant, correct)))
            if len(ratio) < len(excess):
                return f"The printed form over the correct one is {ratio}."
        return f"The printed form less the correct one is {excess}."

    def _slip(self, meant: Expr, correct: Expr) -> str:
        strangers = [name for name in names(meant) if name in self.foreign]
        if strangers and self.agrees(substitute(meant, dict.fromkeys(strangers, ZERO)), correct):
            return (
                f"terms in {' and '.join(strangers)} are kept, though the model has no such state"
            )
        slip = explanation(meant, lambda expr: self.agrees(expr, correct), self.kinds, correct)
        return slip[0] if slip else ""


def _is_a_value(number: Fraction) -> bool:
    """Such as 2.5, or the 50 in `R0 = 50 beta`. Algebra alone gives 1/2 and small integers."""
    return number != Fraction(1, 2) and (number.denominator > 1 or number >= _LEAST_VALUE)


def _numbers(exprs: Iterable[Expr]) -> set[Number]:
    return {node for expr in exprs for node in walk(expr) if isinstance(node, Number)}


def _with_named_start(model: Model, where: Mapping[str, Expr], printed: list[Expr]) -> Model:
    """A letter that stands for one state's initial value becomes a parameter, and so a symbol."""
    literals, starts, meanings = _numbers(printed), [*model.initial.values()], [*where.values()]
    letters: dict[Expr, str] = {
        value: name
        for name, value in where.items()
        if isinstance(value, Number)
        and starts.count(value) == meanings.count(value) == 1
        and value not in literals
        and name not in {*model.parameters, *model.equations, *model.definitions}
    }
    return replace(
        model,
        parameters={**model.parameters, **{name: value for value, name in letters.items()}},
        initial={s: Name(letters[e]) if e in letters else e for s, e in model.initial.items()},
    )
