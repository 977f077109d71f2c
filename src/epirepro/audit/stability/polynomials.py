"""The rows of `kind: polynomial`. A characteristic one may leave out any of the eigenvalues."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial, reduce
from itertools import combinations, islice
from math import comb

import numpy as np

from epirepro.audit.claim import Claim
from epirepro.audit.kinds.polynomial import PolynomialEntry
from epirepro.audit.random_points import DISAGREEMENT
from epirepro.audit.stability import endemic
from epirepro.audit.stability.coefficients import Printed
from epirepro.audit.stability.place import NOISE, Place, per_point
from epirepro.audit.stability.spectrum import Spectrum
from epirepro.errors import SolveError
from epirepro.model.arrays import Array
from epirepro.model.expression import Expr, names
from epirepro.model.powers import times

_MOST_CHOICES = 50_000  # of eigenvalues for the roots of a factor
_MOST_PRODUCTS = 2000  # of factors in symbols


def claims(entry: PolynomialEntry, place: Place) -> list[Claim]:
    factors = entry.factors()
    if entry.of == "endemic":
        return endemic.claims(entry, place, factors[0])
    spectrum, judge = Spectrum(place), place.symbols.judge
    degree, count = sum(len(parts) - 1 for parts in factors), len(place.field.states)
    if degree > count:
        detail = f"It has degree {degree}, but the model has only {count} states."
        return [replace(row, verdict="differs", detail=detail) for row in entry.unjudged(judge)]
    against = f"the characteristic polynomial at {place.name}"
    printed = [
        Printed(entry, place, parts, against, f"factor {index}" * (len(factors) > 1))
        for index, parts in enumerate(factors, start=1)
    ]
    if not all(factor.points for factor in printed):
        raise SolveError(f"{place.name} was not found")
    rows, left = {}, spectrum.eigenvalues
    # The factors that fit best choose their roots first, so that a wrong one takes none of theirs.
    for factor in sorted(
        printed, key=lambda f: _choice(f, left, f.points[0])[1] / (len(f.parts) - 1)
    ):
        rows[factor.at] = _factor_claims(spectrum, factor, left)
        left = per_point(partial(_without, factor, left))
    whole = [replace(row, computed=row.printed, verdict="match") for row in entry.unjudged(judge)]
    return [row for factor in printed for row in rows[factor.at]] or whole


def _monic(roots: Array) -> Array:
    """For each row of roots, the coefficients from the constant up. NaN if they are not real."""

    def expanded(rows: Array) -> Array:
        parts = np.ones((len(rows), 1), dtype=complex)
        for root in rows.T:
            parts = (
                np.pad(parts, ((0, 0), (1, 0))) - np.pad(parts, ((0, 0), (0, 1))) * root[:, None]
            )
        return parts

    parts, noise = expanded(roots), NOISE * expanded(-abs(roots)).real
    is_real = (abs(parts.imag) <= noise).all(axis=1, keepdims=True)
    return np.where(is_real, np.where(abs(parts) < noise, 0, parts.real), np.nan)


def _misfits(factor: Printed, at: Array, true: Array) -> Array:
    """The leading coefficient may be the wrong one, unless it is 1."""
    degree = len(factor.parts) - 1
    pivots = [degree] if abs(factor.values(at)[degree]) == 1 else [degree, degree - 1]
    return np.min([factor.misfits(at, true, pivot) for pivot in pivots], axis=0)


def _choice(factor: Printed, left: Callable[[Array], Array], at: Array) -> tuple[Array, float]:
    """The indices of the eigenvalues whose polynomial is most like the factor, and its misfit."""
    values, degree = left(at), len(factor.parts) - 1
    if comb(len(values), degree) > _MOST_CHOICES:
        raise SolveError("there are too many ways to choose its roots among the eigenvalues")
    choices = np.array(list(combinations(range(len(values)), degree)))
    misfits = _misfits(factor, at, _monic(values[choices]))
    return choices[misfits.argmin()], float(misfits.min())


def _without(factor: Printed, left: Callable[[Array], Array], at: Array) -> Array:
    return np.delete(left(at), _choice(factor, left, at)[0])


def _factor_claims(
    spectrum: Spectrum, factor: Printed, left: Callable[[Array], Array]
) -> list[Claim]:
    true = per_point(lambda at: _monic(left(at)[None, _choice(factor, left, at)[0]])[0])
    if np.isnan(true(factor.points[0])).any() and not factor.place.is_thorough:
        return [replace(factor.row(0), verdict="differs")]
    form = _form(spectrum, factor, left) if factor.place.is_thorough else None
    if form:
        values = [factor.place.scalar(part) for part in form]
        true = per_point(lambda at: np.array([value(at).real for value in values]))
    elif np.isnan(true(factor.points[0])).any():
        detail = "No factor of the characteristic polynomial has this degree."
        return [replace(factor.row(0), verdict="differs", detail=detail)]
    return factor.claims(true, form)


def _products(factors: list[list[Expr]], degree: int) -> Iterator[tuple[list[Expr], ...]]:
    if not degree:
        yield ()
    for index, factor in enumerate(factors):
        if 0 < len(factor) - 1 <= degree:
            yield from (
                (factor, *rest)
                for rest in _products(factors[index + 1 :], degree + 1 - len(factor))
            )


def _form(spectrum: Spectrum, factor: Printed, left: Callable[[Array], Array]) -> list[Expr] | None:
    """The product of true factors that is most like it, unless other roots fit better."""
    place, at, degree = factor.place, factor.points[0], len(factor.parts) - 1
    if factor.is_numerical:
        return None
    used = set(names(*(place.in_symbols(place.meaning(part)) for part in factor.parts)))
    found, roots = [], left(at)
    for factors in spectrum.factorings:
        values = {id(f): [place.scalar(part)(at).real for part in f] for f in factors}
        for chosen in islice(_products(factors, degree), _MOST_PRODUCTS):
            true = reduce(np.convolve, (values[id(f)] for f in chosen), np.ones(1))
            if _divides(true, roots):
                agreeing = int(_misfits(factor, at, true) / np.log(DISAGREEMENT) + 0.25)
                unlike = len(used ^ set(names(*(part for f in chosen for part in f))))
                found.append(((-agreeing, unlike), chosen))
    if not found:
        return None
    (agreeing, _), chosen = min(found, key=lambda pair: pair[0])
    if -agreeing < int(_choice(factor, left, at)[1] / np.log(DISAGREEMENT) + 0.25):
        return None
    return reduce(times, chosen)


def _divides(parts: Array, roots: Array) -> bool:
    """Whether its roots are among these."""
    choices = np.array(list(combinations(range(len(roots)), len(parts) - 1)))
    return bool(np.isclose(_monic(roots[choices]), parts, DISAGREEMENT, 0).all(axis=1).any())
