"""`kind: r0`. It is judged against the spectral radius of the next-generation matrix."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Literal

from epirepro.algebra.rational import TooLarge
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.base import SymbolicKind, plain_number
from epirepro.audit.kinds.equilibrium import AT_START, elsewhere
from epirepro.digits import prose_text, rounded_text
from epirepro.errors import SolveError
from epirepro.model.enclosure import Enclosure
from epirepro.model.expression import ZERO, Expr, call, number, substitute
from epirepro.model.model import Model
from epirepro.model.text import to_text
from epirepro.paper.cross_checks import Check
from epirepro.paper.schema.fields import Digits, Expression

if TYPE_CHECKING:
    from epirepro.analysis.vector_field import Point
    from epirepro.audit.judge import Judge
    from epirepro.audit.symbols import Symbols


_SQUARED = "it is the square of the spectral radius, which has the same threshold"
_OTHER_SPLIT = (
    "it has the right threshold, and may count other terms as new infections. Give the paper's "
    "under `new_infections`"
)
_R0 = "the spectral radius of the next-generation matrix"
_SAMPLED = "This was sampled, not proved: it agrees with R0 at {} random values of the parameters."
_FLOAT_ERROR = Fraction(1, 10**10)  # relative, of an eigenvalue in doubles


class R0Entry(SymbolicKind):
    """The basic reproduction number, as a formula, a number or both."""

    kind: Literal["r0"]
    formula: Expression | None = None
    """The formula, as printed."""
    value: Digits | None = None
    """The number, as printed."""

    is_one_formula = True
    uses_values = True

    def check(self, check: Check, model: Model) -> None:
        super().check(check, model)
        if self.formula is not None:
            check.at("formula").names(self.formula, self.known_names(check))
        elif self.value is None:
            check.report("there is nothing to check. Add `formula` or `value`.")

    def claims(self, judge: Judge) -> Iterator[Claim]:
        formula = self.formula
        symbols = judge.symbols([formula or ZERO])
        if formula is not None:
            row = judge.row("R0", "formula", to_text(formula))
            yield from judge.attempt(
                lambda: [_unless_doubted(symbols, _formula_claim(symbols, formula))], [row]
            )
        if self.value is not None:
            row = judge.number("R0", "value", self.value, "value")
            yield from judge.attempt(
                lambda: [_unless_doubted(symbols, _value_claim(symbols, row, formula))], [row]
            )


def _unless_doubted(symbols: Symbols, claim: Claim) -> Claim:
    """No author is blamed by an R0 that fails its own cross-check."""
    if not (doubt := symbols.reproduction.doubt):
        return claim
    if claim.verdict != "match" or not symbols.reproduction.value():
        raise SolveError(f"our {doubt}")
    return replace(claim, detail=f"{claim.detail} {doubt}".lstrip())


def r0_formula(symbols: Symbols, point: Point) -> Expr:
    matrices = symbols.next_generation(point)
    return matrices.in_full(matrices.r0)


def _formula_claim(symbols: Symbols, formula: Expr) -> Claim:
    row = symbols.judge.row("R0", "formula", to_text(formula), _R0)
    if rounded := plain_number(formula):
        return _value_claim(symbols, symbols.judge.number("R0", "formula", rounded, "value"), None)
    reproduction = symbols.reproduction
    true = reproduction.value()
    point = reproduction.free.point(symbols.field)
    printed = substitute(symbols.meaning(formula), point)
    value = symbols.value(printed)
    numbers = (
        ""
        if value is None or symbols.judge.stand_ins
        else (f"At the model's values it gives {rounded_text(value.mid, 7)}, and R0 is {true:.7g}.")
    )
    try:
        correct = r0_formula(symbols, symbols.disease_free())
    except (TooLarge, SolveError):
        return _sampled_claim(symbols, replace(row, detail=numbers), formula)
    if symbols.agrees(printed, correct):
        return symbols.compared(row, printed, correct)
    others = [
        *elsewhere(symbols, partial(r0_formula, symbols)),
        (_SQUARED, call("^", correct, number(2))),
    ]
    cause, other = next(((c, r0) for c, r0 in others if symbols.agrees(printed, r0)), ("", ZERO))
    if cause == AT_START and reproduction.free.is_chosen:
        # Any point of a continuum is as good as the one chosen here.
        return replace(symbols.compared(row, printed, other), detail=f"{cause.capitalize()}.")
    for where, usual, r0 in symbols.at_usual_points(partial(r0_formula, symbols)):
        if symbols.agrees(there := substitute(symbols.meaning(formula), usual), r0):
            return replace(symbols.compared(row, there, r0), detail=where)
    claim = symbols.compared(row, printed, correct, cause)
    if claim.verdict != "differs":
        return claim
    if not cause and symbols.is_of_another_split(printed, correct):
        return replace(claim, verdict="uncheckable", cause=_OTHER_SPLIT, detail=numbers, latex="")
    return replace(claim, detail=numbers or claim.detail, latex=f"R_0 = {claim.latex}")


def _sampled_claim(symbols: Symbols, row: Claim, formula: Expr) -> Claim:
    """Without a closed form, the formula is compared with R0 at random parameter values."""
    samples, true = symbols.sampled_r0(), f"{symbols.reproduction.value():.10g}"
    if samples.agrees(formula):
        return replace(row, computed=true, verdict="match", detail=_SAMPLED.format(len(samples)))
    if not (gap := samples.refuting_gap(formula)):
        return replace(row, cause="R0 has no closed form to compare with")
    if samples.agrees(call("sqrt", formula)):
        cause = _SQUARED
    else:
        cause, _ = symbols.repair(formula, samples.agrees) or ("", formula)
    detail = f"{row.detail} At random values it is up to {prose_text(100 * gap, 3)}% off.".lstrip()
    return replace(row, computed=true, verdict="differs", cause=cause, detail=detail)


def on_its_side(claim: Claim) -> Claim:
    """A number on the other side of 1 says the opposite about an outbreak, however near it is."""
    assert claim.number and claim.value
    printed, value = claim.number.value, claim.value
    if not (printed < 1 < value.low or value.high < 1 < printed):
        return claim
    said, true = ("below", "above") if printed < 1 else ("above", "below")
    detail = f"The printed {claim.printed} is {said} 1, but R0 = {claim.computed} is {true}."
    return replace(claim, verdict="differs", cause="", detail=detail, overturns=True)


def _value_claim(symbols: Symbols, row: Claim, formula: Expr | None) -> Claim:
    reproduction = symbols.reproduction
    true = Fraction(reproduction.value())
    exact = None
    with suppress(TooLarge, SolveError):
        exact = symbols.value(r0_formula(symbols, symbols.disease_free()))

    def judged(value: Enclosure) -> Claim:
        return on_its_side(symbols.judge.judged(row, value, _R0))

    claim = judged(exact or Enclosure(true, _FLOAT_ERROR * true))
    if claim.verdict == "match":
        return claim
    for where, _, r0 in symbols.at_usual_points(partial(r0_formula, symbols)):
        if (usual := symbols.value(r0)) and (there := judged(usual)).verdict == "match":
            return replace(there, detail=where)
    if claim.verdict != "differs":
        return claim
    others = [*elsewhere(symbols, partial(r0_formula, symbols)), (_SQUARED, number(true**2))]
    if formula is not None:
        own = substitute(symbols.meaning(formula), reproduction.free.point(symbols.field))
        others.append(("it follows from the printed formula", own))
    values = ((cause, symbols.value(expr)) for cause, expr in others)
    causes = (cause for cause, value in values if value and judged(value).verdict == "match")

    def response(parameter: str, factor: float) -> float:
        return reproduction.varying(parameter)(symbols.field.values[parameter] * factor)

    responses = {name: partial(response, name) for name in symbols.field.parameters}
    return replace(claim, cause=next(causes, ""), responses=responses)
