"""The rows of a polynomial whose roots are the endemic equilibria.

It is right if it vanishes at them. The true polynomial is derived only to name what is wrong.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import dropwhile

import numpy as np

from epirepro.algebra.rational import TooLarge, neat
from epirepro.algebra.resultants import eliminated
from epirepro.audit.claim import Claim
from epirepro.audit.kinds.polynomial import PolynomialEntry
from epirepro.audit.random_points import AGREEMENT, ROUNDING_GAP
from epirepro.audit.stability.coefficients import Printed
from epirepro.audit.stability.comparison import Comparison, as_number
from epirepro.audit.stability.draws import model_values, rest_rows
from epirepro.audit.stability.place import Place, per_point
from epirepro.audit.stability.spectrum import by_powers
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array
from epirepro.model.expression import ZERO, Expr, Name, difference, names, size, substitute
from epirepro.model.powers import polynomial
from epirepro.model.text import to_latex, to_text

_NEARLY = "the endemic equilibrium is nearly a root, which rounding may explain"
_ROOT = "the root"
_LARGEST_FORM = 1500  # nodes


def claims(entry: PolynomialEntry, place: Place, parts: list[Expr]) -> list[Claim]:
    """A root at zero is the disease-free equilibrium, and is taken out."""
    parts = list(dropwhile(lambda part: part == ZERO, parts))
    root = (
        place.meaning(Name(entry.unknown))
        if entry.unknown in entry.where
        else place.field.resolve(Name(entry.unknown))
    )
    printed = Printed(entry, place, parts, f"the equation for {entry.unknown} at {place.name}")
    if len(parts) < 2 or not place.samples():
        raise SolveError(
            "it has no root but zero" if len(parts) < 2 else f"{place.name} was not found"
        )
    form = _true_form(place, root, place.samples()[0], {})
    if not form and printed.is_numerical and (own := place.own()) is not None:
        form = _true_form(place, root, own, place.field.parameters)
    if form and len(form) == len(parts):
        if place.field.variables.isdisjoint(names(*map(place.meaning, parts))):
            # It can be judged even where its roots are negative or complex.
            anywhere = replace(place, own=partial(model_values, place.field), locate=np.copy)
            printed = replace(printed, place=anywhere)
        values = [place.scalar(part) for part in form]
        return printed.claims(per_point(lambda at: np.array([v(at).real for v in values])), form)
    return _by_its_root(printed, root, form)


def _true_form(
    place: Place, root: Expr, at: Array, values: Mapping[str, Expr]
) -> list[Expr] | None:
    """With a letter for each rate of leaving it reads better. Without, its degree may be less."""
    field, found = place.field, []
    zeros = {**values, **{n: ZERO for n in field.names[:-1] if not at[field.slots[n]]}}
    model = field.model
    letters = [
        name
        for name in model.definitions
        if not field.variables.isdisjoint(names(field.resolve(Name(name))))
    ]
    formulas = model.formulas([*field.parameters, *letters])
    # A force of infection that stays a letter keeps the equations linear for longer.
    as_written = [substitute(rate, formulas) for rate in model.equations.values()]
    ties = [difference(Name(n), substitute(model.definitions[n], formulas)) for n in letters]
    extra = {**field.abbreviations, _ROOT: root, **{n: field.resolve(Name(n)) for n in letters}}
    solution = dict(zip(field.names, at, strict=True)) | {
        n: place.scalar(e)(at).real for n, e in extra.items()
    }
    systems = [(as_written, ties), *[(list(field.short_rates.values()), [])] * (not values)]
    for rates, further in systems:
        rows = [[*rates, *field.levels][row] for row in rest_rows(field)]
        equations = [substitute(e, zeros) for e in (*rows, *further, difference(Name(_ROOT), root))]
        with suppress(TooLarge, Undefined):
            terms = eliminated(equations, [*field.states, *letters], _ROOT, solution)
            found.append([field.in_full(neat(part)) for part in by_powers(terms, _ROOT)])
    return min(found, key=lambda form: (len(form), size(*form)), default=None)


def _by_its_root(printed: Printed, root: Expr, form: list[Expr] | None) -> list[Claim]:
    """Where the coefficients cannot be compared one by one."""
    entry, place, parts = printed.entry, printed.place, printed.parts
    x = place.scalar(root)

    def needed(power: int, at: Array) -> list[float]:
        """What one coefficient would have to be, for the root to be right."""
        terms = printed.values(at) * x(at).real ** np.arange(len(parts))
        return [-np.delete(terms, power).sum() / x(at).real ** power]

    (whole,) = entry.unjudged(place.symbols.judge)
    whole = replace(whole, against=printed.against)
    at = printed.points[0]
    sizes = abs(printed.values(at) * x(at).real ** np.arange(len(parts)))
    if printed.is_numerical:
        digits = filter(None, (as_number(place.meaning(part)) for part in parts))
        units = [float(number.unit) * (number.digits > 1) for number in digits]
        miss = abs(np.polyval(printed.values(at)[::-1], x(at).real))
        if miss <= np.polyval(units[::-1], x(at).real) + AGREEMENT * sizes.max():
            return printed.matches("The endemic equilibrium is a root, within the printed digits.")
        claim = replace(
            whole, verdict="differs" if miss > ROUNDING_GAP * sizes.max() else "uncheckable"
        )
        claim = replace(claim, cause=_NEARLY * (claim.verdict != "differs"))
    else:
        rows = [
            Comparison(place, partial(needed, power)).judged(printed.row(power), part)
            for power, part in enumerate(parts)
        ]
        surest = rows[sizes.argmax()]
        if surest.verdict == "match":
            return printed.matches(surest.detail)
        if named := [row for row in rows if row.verdict == "differs" and row.cause]:
            return named[:1]
        claim = replace(whole, verdict=surest.verdict, cause=surest.cause)
    if claim.verdict != "differs":
        return [claim]
    detail = f"The value of {entry.unknown} at the endemic equilibrium is no root of it."
    if form:
        detail += f" The true equation has degree {len(form) - 1}."
        right = place.symbols.abbreviated(polynomial(form, entry.variable))
        if size(right) <= _LARGEST_FORM:
            claim = replace(claim, computed=to_text(right), latex=f"{to_latex(right)} = 0")
    return [replace(claim, detail=detail)]
