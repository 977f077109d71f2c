"""Indices that are printed as formulas."""

import math
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace

import numpy as np

from epirepro.algebra.rational import TooLarge
from epirepro.analysis.sensitivity import Local, Sensitivities, index_formula
from epirepro.audit.claim import Claim
from epirepro.audit.indices.conventions import Convention, Conventions, spelt_out
from epirepro.audit.indices.numbers import (
    OF_PRINTED_R0,
    SQUARED,
    UNNORMALISED,
    against,
    index_latex,
)
from epirepro.audit.kinds.r0 import r0_formula
from epirepro.audit.random_points import (
    AGREEMENT,
    DISAGREEMENT,
    FEWEST_POINTS,
    ROUNDING_GAP,
    equilibria,
)
from epirepro.audit.symbols import Symbols
from epirepro.digits import float_text
from epirepro.errors import SolveError
from epirepro.model.arrays import Functions
from epirepro.model.expression import Expr, names, number, substitute, written_out
from epirepro.paper.schema.quantities import R0_NAMES
from epirepro.wording import SIGN_REVERSED

_POINTS = 6
_FACTORS = 0.8, 1.0  # times a parameter's value, so that a share stays below 1
_SMALLEST = 1e-3  # an index below this is compared in absolute terms
_SAMPLED = "This was sampled, not proved: it agrees at random values of the parameters."


def formula_claim(conventions: Conventions, row: Claim) -> list[Claim]:
    """An endemic state's index may be right, though the paper's values have no such state."""
    try:
        return _claims(conventions, row)
    except SolveError:
        for other in _where_endemic(conventions):
            with suppress(SolveError):
                if (found := _claims(other, row))[0].verdict == "match":
                    return found
        raise


def _where_endemic(conventions: Conventions) -> Iterator[Conventions]:
    if conventions.of is None:
        return
    symbols = conventions.judge.symbols([]).in_general()
    field = symbols.field
    for at in equilibria(symbols, ())[:1]:
        values = {name: number(f"{at[field.slots[name]]:.6g}") for name in field.parameters}
        moved = copy(conventions.judge)
        moved.model = symbols.model.with_values(values)
        yield Conventions(moved, conventions.entry)


def _claims(conventions: Conventions, row: Claim) -> list[Claim]:
    judge, entry, name = conventions.judge, conventions.entry, row.item
    row, printed = replace(row, against=against(conventions)), entry.formulas[name]
    symbols = judge.symbols(entry.formulas.values())
    samples = _Samples(symbols, spelt_out(entry, printed, judge.model), name)
    claim = _in_symbols(conventions, symbols, row, printed)
    if claim and claim.verdict == "match":
        return [claim]
    for convention in (conventions.ours, *conventions.others):
        if samples.gap(convention) < AGREEMENT:
            detail = f"{convention.detail} {_SAMPLED}".lstrip()
            return [replace(row, computed=row.printed, verdict="match", detail=detail)]
    index = conventions.ours.by(name).here.indices[name]
    if conventions.doubt:
        raise SolveError(conventions.doubt)
    if claim is None:
        least = ROUNDING_GAP if symbols.has_decimals else DISAGREEMENT
        if not samples.gap(conventions.ours) > least:
            raise SolveError("the index has no closed form to compare with")
        claim = replace(
            row, computed="" if judge.stand_ins else float_text(index), verdict="differs"
        )
    if claim.verdict != "differs":
        return [claim]
    latex = claim.latex and index_latex(conventions, name, claim.latex)
    return [replace(claim, cause=next(_causes(conventions, samples), claim.cause), latex=latex)]


def _in_symbols(
    conventions: Conventions, symbols: Symbols, row: Claim, printed: Expr
) -> Claim | None:
    """None if what the index is of has no closed form in that parameter."""
    field = symbols.field
    if row.item not in field.parameters:
        return None
    with suppress(TooLarge, SolveError):
        point = _point(conventions, symbols)
        printed = symbols.meaning(printed)
        if conventions.of is None or not set(R0_NAMES).isdisjoint(names(printed)):
            r0 = r0_formula(symbols, symbols.disease_free())
            point |= {name: r0 for name in R0_NAMES if name not in field.slots}
        whole = r0 if conventions.of is None else substitute(field.resolve(conventions.of), point)
        return symbols.compared(row, substitute(printed, point), index_formula(whole, row.item))
    return None


def _point(conventions: Conventions, symbols: Symbols) -> dict[str, Expr]:
    if conventions.of is None:
        return dict(symbols.disease_free())
    found = Sensitivities(symbols.field, conventions.of)
    if found.rest is None:
        return {}
    if found.rest.formulas is None:
        raise TooLarge
    return written_out(found.field.abbreviations | found.rest.formulas)


def _causes(conventions: Conventions, samples: "_Samples") -> Iterator[str]:
    ours = conventions.ours
    if conventions.of is None and samples.gap(ours, times=2) < AGREEMENT:
        yield SQUARED
    if any(samples.gap(own) < AGREEMENT for own in conventions.printed_r0("differs")):
        yield OF_PRINTED_R0
    if samples.gap(ours, times=-1) < AGREEMENT:
        yield SIGN_REVERSED
    for cause, powers in UNNORMALISED.items():
        if samples.gap(ours, powers=powers) < AGREEMENT:
            yield cause.format(of=conventions.entry.of)


class _Samples:
    """A printed formula and the index by `parameter`, at random values near the model's."""

    def __init__(self, symbols: Symbols, printed: Expr, parameter: str) -> None:
        self._fixed, self._printed, self._parameter = symbols.values, printed, parameter

    def gap(
        self, convention: Convention, times: int = 1, powers: tuple[int, int] = (0, 0)
    ) -> float:
        """The largest relative gap to the index `times` u and p to these `powers`, or else NaN."""
        gaps = []
        with suppress(SolveError), np.errstate(all="ignore"):
            found = convention.by(self._parameter)
            field = found.field
            printed = field.resolve(self._printed)
            known = [
                *(R0_NAMES if found.formula is None or convention.is_r0_formula else ()),
                *field.names,
            ]
            for local in self._points(found) if set(names(printed)) <= set(known) else ():
                at = np.concatenate([[local.value] * (len(known) - len(local.at)), local.at])
                factors = np.power([local.value, local.at[field.slots[self._parameter]]], powers)
                scale = times * factors.prod()
                index = local.indices[self._parameter]
                miss = Functions([printed], known)(at)[0] / scale - index
                gaps.append(abs(miss) / max(abs(index), _SMALLEST))
        finite = [float(gap) for gap in gaps if np.isfinite(gap)]
        return max(finite) if len(finite) >= FEWEST_POINTS else math.nan

    def _points(self, found: Sensitivities) -> Iterator[Local]:
        generator = np.random.default_rng(0)
        varied = {n: v for n, v in found.field.values.items() if n not in self._fixed}
        for _ in range(_POINTS):
            with suppress(SolveError):
                yield found.near({n: v * generator.uniform(*_FACTORS) for n, v in varied.items()})
