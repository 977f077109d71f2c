"""The eigenvalues of the Jacobian at a place: as numbers, and through its polynomial's factors."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import numpy as np

from epirepro.algebra.rational import TooLarge, factored, neat, numerator_factors
from epirepro.algebra.terms import Terms, grouped, laid_out
from epirepro.analysis.graphs import irreducible_blocks
from epirepro.analysis.vector_field import Matrix
from epirepro.audit.stability.place import NOISE, Place, magnitude, per_point
from epirepro.errors import SolveError
from epirepro.model.arithmetic import Undefined
from epirepro.model.arrays import Array, Functions
from epirepro.model.expression import (
    ZERO,
    Expr,
    Name,
    call,
    difference,
    negated,
    number,
    product,
    total,
)

_X = Name("the eigenvalue")
_SPLIT = 1e-7  # relative: rounding parts a double eigenvalue by less than this


class Spectrum:
    def __init__(self, place: Place) -> None:
        self.place, self.field = place, place.field
        entries = [entry for row in place.jacobian for entry in row]
        self._entries = Functions([*entries, *map(magnitude, entries)], self.field.names)
        self.eigenvalues = per_point(self._eigenvalues)

    def jacobian(self, at: Array) -> Array:
        matrix, sizes = self._entries(at).reshape(2, len(self.field.states), -1)
        if not np.isfinite(matrix).all():
            raise SolveError(f"the equations have no derivative at {self.place.name}")
        return np.where(abs(matrix) < NOISE * sizes, 0, matrix)

    def _eigenvalues(self, at: Array) -> Array:
        """Block by block, so that a repeated one keeps its digits. The rightmost is first."""
        matrix, found = self.jacobian(at), []
        for block in irreducible_blocks(matrix.tolist()):
            part = matrix[np.ix_(block, block)]
            values = np.linalg.eigvals(part).astype(complex)
            alike = abs(values[:, None] - values) <= _SPLIT * abs(values)
            values = alike @ values / alike.sum(axis=1)
            noise = NOISE / 10 * max(abs(values).max(), abs(np.diag(part)).max())
            found += [complex(*(p * (abs(p) > noise) for p in (v.real, v.imag))) for v in values]
        return np.sort_complex(np.array(found))[::-1]

    @cached_property
    def factorings(self) -> list[list[list[Expr]]]:
        """Monic factors, each by its coefficients from the constant up. Large ones are missing.

        With a letter for each rate of leaving they read better, and without they may split further.
        """
        field, point = self.field, self.place.point
        found = []
        for rates in (field.short_rates, field.rates) if not self.place.held else ():
            with suppress(TooLarge, Undefined):
                found.append(
                    [[field.slope(r, s, point) for s in field.states] for r in rates.values()]
                )
        if self.place.held:
            found.append(
                [[neat(self.place.in_symbols(e)) for e in row] for row in self.place.jacobian]
            )
        return [
            [[field.in_full(part) for part in factor] for factor in _factors(matrix)]
            for matrix in found
        ]

    def roots(self) -> Iterator[Expr]:
        """Those of the factors of degree 1 and 2."""
        for factor in (factor for factors in self.factorings for factor in factors):
            if len(factor) == 2:
                yield negated(factor[0])
            elif len(factor) == 3:
                c, b, _ = factor
                square = total([call("^", b, number(2)), negated(product([number(4), c]))])
                for root in (call("sqrt", square), negated(call("sqrt", square))):
                    yield call("/", total([negated(b), root]), number(2))


def _factors(matrix: Matrix) -> Iterator[list[Expr]]:
    for block in irreducible_blocks([entry != ZERO for entry in row] for row in matrix):
        shifted = [[difference(_X if i == j else ZERO, matrix[i][j]) for j in block] for i in block]
        with suppress(TooLarge, Undefined):
            for terms in numerator_factors(determinant(shifted)) or ():
                if len(parts := by_powers(terms, _X.name)) > 1:
                    yield [neat(call("/", part, parts[-1])) for part in parts]


def determinant(matrix: Matrix) -> Expr:
    """By Gaussian elimination, for a matrix whose leading minors are not zero. Raises TooLarge."""
    rows = [[factored(entry) for entry in row] for row in matrix]
    found: Expr = number(1)
    while rows:
        (pivot, *top), *rest = rows
        found = factored(product([found, pivot]))
        rows = [
            [
                a
                if ZERO in (first, b)
                else factored(difference(a, call("/", product([first, b]), pivot)))
                for a, b in zip(row, top, strict=True)
            ]
            for first, *row in rest
        ]
    return found


def by_powers(terms: Terms, name: str) -> list[Expr]:
    """A polynomial's coefficients, from the constant term up."""
    parts = {sum(power for _, power in m): part for m, part in grouped(terms, {name}).items()}
    return [laid_out(parts.get(power, {})) for power in range(max(parts) + 1)]
