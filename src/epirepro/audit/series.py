"""Judge the constants of printed series and closed forms, and printed derivatives."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from epirepro import methods
from epirepro.audit.claim import Claim, Kind
from epirepro.audit.verdict import number_claim, shown, unjudged
from epirepro.digits import rounded_text
from epirepro.methods.record import Formula, MethodSpec, Term
from epirepro.model.enclosure import EXACTLY_ZERO, Enclosure
from epirepro.model.model import Model
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedFormula, PrintedNumber, PrintedTerm
from epirepro.paper.schema.entries import DerivativesEntry, SeriesEntry

_NO_TERM = Term(EXACTLY_ZERO)
_Constant = tuple[str, Kind, PrintedNumber, Enclosure]


def _taylor(model: Model, order: int) -> dict[str, Formula]:
    return methods.formulas(model, methods.checked(MethodSpec("taylor", order)))


def _scaled(value: Enclosure, factor: Fraction | int) -> Enclosure:
    return Enclosure(value.mid * factor, abs(value.radius * factor))


def counterpart(printed: PrintedTerm, terms: Sequence[Term]) -> Term:
    """The computed term of the same power whose rate is nearest, or else a zero term."""
    is_exponential = printed.rate is not None and printed.rate.value != 0
    alike = [t for t in terms if t.power == printed.power and bool(t.rate.mid) == is_exponential]
    rate = printed.rate.value if printed.rate else 0
    return min(alike, key=lambda term: abs(term.rate.mid - rate), default=_NO_TERM)


def constants(printed: PrintedFormula, computed: Formula) -> Iterator[_Constant]:
    """Each printed constant with its place, its kind and the computed value that it stands for."""
    # A printed quotient may be scaled in any way; ours has a denominator that starts with 1.
    scale = next((t.coefficient.value for t in printed.denominator if t.power == 0), Fraction(1))
    bottom = computed.denominator or (Term(Enclosure(Fraction(1))),)
    parts = ("", printed.terms, computed.terms), (" denominator", printed.denominator, bottom)
    for suffix, terms, others in parts:
        for term in terms:
            other = counterpart(term, others)
            at = f"{term.power}{' exp' if term.rate else ''}{suffix}"
            yield at, "coefficient", term.coefficient, _scaled(other.coefficient, scale)
            if term.rate:
                yield f"{at} rate", "rate", term.rate, other.rate


def series_claims(paper: Paper, source: str, entry: SeriesEntry) -> Iterator[Claim]:
    if entry.uncheckable:
        for state, printed in entry.series.items():
            for at, kind, number, _ in constants(printed, Formula(())):
                yield unjudged(source, state, at, number, kind, entry.uncheckable)
        return
    model, method = paper.model_for(entry), paper.series_method(entry)
    computed = methods.formulas(model, method)
    true = _taylor(model, entry.degree)
    for state, printed in entry.series.items():
        is_polynomial = not printed.denominator and not any(term.rate for term in printed.terms)
        for at, kind, number, value in constants(printed, computed[state]):
            claim = number_claim(source, state, at, number, value, kind, methods.label(method))
            if is_polynomial:
                claim = _beside(claim, number, true[state].terms[int(at)].coefficient)
            yield claim


def derivative_claims(paper: Paper, source: str, entry: DerivativesEntry) -> Iterator[Claim]:
    at = str(entry.order)
    if entry.uncheckable:
        for state, number in entry.values.items():
            yield unjudged(source, state, at, number, "derivative", entry.uncheckable)
        return
    series = _taylor(paper.model_for(entry), entry.order)
    for state, number in entry.values.items():
        value = _scaled(series[state].terms[entry.order].coefficient, math.factorial(entry.order))
        claim = number_claim(source, state, at, number, value, "derivative", "the exact derivative")
        yield _beside(claim, number, value)


def _beside(claim: Claim, number: PrintedNumber, true: Enclosure) -> Claim:
    """With the true solution's own coefficient or derivative, which is exact."""
    error = rounded_text(number.value - true.mid, 6)
    return replace(claim, reference=shown(true, number), true_error=error, basis="proved")
