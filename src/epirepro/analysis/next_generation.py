"""F, V, their quotient and R0, in symbols."""

from collections.abc import Mapping
from functools import cached_property

from epirepro.algebra.rational import TooLarge, factored, is_zero, neat
from epirepro.analysis.graphs import irreducible_blocks
from epirepro.analysis.vector_field import Matrix, Point, VectorField
from epirepro.model.expression import (
    ONE,
    ZERO,
    Expr,
    Name,
    call,
    difference,
    negated,
    number,
    product,
    substitute,
    total,
)

MOST_INFECTED = 16  # with more, the inverse of V is too long to be of use in symbols


class NextGeneration:
    """The matrices at `point`, with the field's abbreviations. Each part may raise TooLarge."""

    def __init__(self, field: VectorField, inflows: Mapping[str, Expr], point: Point) -> None:
        if len(field.infected) > MOST_INFECTED:
            raise TooLarge
        self.field, self.inflows, self.point = field, inflows, point
        self.entries: dict[str, Expr] = {}  # of F V^-1, that `r0` refers to by name

    def _slopes(self, rates: Mapping[str, Expr]) -> Matrix:
        slope, infected = self.field.slope, self.field.infected
        return [[slope(rate, state, self.point) for state in infected] for rate in rates.values()]

    @cached_property
    def new(self) -> Matrix:
        return self._slopes(self.inflows)

    @cached_property
    def moves(self) -> Matrix:
        rates = self.field.short_rates
        return self._slopes({s: difference(inflow, rates[s]) for s, inflow in self.inflows.items()})

    @cached_property
    def stays(self) -> Matrix:
        """V^-1, by Gauss-Jordan elimination. An M-matrix needs no exchange of rows."""
        size = len(self.moves)
        rows = [
            [*row, *(ONE if i == j else ZERO for j in range(size))]
            for i, row in enumerate(self.moves)
        ]
        for k in range(size):
            rows[k] = [e if e == ZERO else factored(call("/", e, rows[k][k])) for e in rows[k]]
            for i, row in enumerate(rows):
                if i != k and row[k] != ZERO:
                    rows[i] = [
                        a if b == ZERO else factored(difference(a, product([row[k], b])))
                        for a, b in zip(row, rows[k], strict=True)
                    ]
        return [row[size:] for row in rows]

    @cached_property
    def offspring(self) -> Matrix:
        return _times(self.new, self.stays)

    @cached_property
    def radii(self) -> dict[tuple[str, ...], Expr]:
        """The spectral radius of each irreducible block that is not zero, by its states."""
        found = {}
        for block in _blocks(self.offspring):
            if (radius := self._radius(block)) != ZERO:
                found[tuple(self.field.infected[i] for i in block)] = radius
        return found

    @property
    def r0(self) -> Expr:
        radii = list(dict.fromkeys(self.radii.values()))
        return call("max", *radii) if len(radii) > 1 else total(radii)

    def in_full(self, expr: Expr) -> Expr:
        return self.field.in_full(substitute(expr, self.entries))

    def _radius(self, block: list[int]) -> Expr:
        matrix = [[self.offspring[i][j] for j in block] for i in block]
        if _has_rank_one(matrix):
            return _trace(matrix)
        if len(block) == 2 and (matrix[0][0], matrix[1][1]) != (ZERO, ZERO):
            return _larger_root(*(self._named(i, j) for i in block for j in block))
        # Infection that passes through hosts in turn comes back in a power of the matrix.
        power = matrix
        for exponent in range(2, len(block) + 1):
            if any(row[i] != ZERO for i, row in enumerate(power)):
                break
            power = _times(power, matrix)
            for part in _blocks(power):
                cycle = [[power[i][j] for j in part] for i in part]
                if cycle != [[ZERO]] and _has_rank_one(cycle):
                    if exponent == 2:
                        return call("sqrt", _trace(cycle))
                    return call("^", _trace(cycle), call("/", ONE, number(exponent)))
        raise TooLarge

    def _named(self, i: int, j: int) -> Expr:
        if self.offspring[i][j] == ZERO:
            return ZERO
        name = self.field.fresh(f"K_{i + 1}_{j + 1}")
        self.entries[name] = self.offspring[i][j]
        return Name(name)


def _times(left: Matrix, right: Matrix) -> Matrix:
    columns = list(zip(*right, strict=True))
    return [[neat(total(map(product, zip(row, c, strict=True)))) for c in columns] for row in left]


def _trace(matrix: Matrix) -> Expr:
    return neat(total(row[i] for i, row in enumerate(matrix)))


def _blocks(matrix: Matrix) -> list[list[int]]:
    return irreducible_blocks([entry != ZERO for entry in row] for row in matrix)


def _has_rank_one(matrix: Matrix) -> bool:
    first, *rest = matrix
    return all(
        first[0] != ZERO
        and is_zero(difference(product([first[0], row[j]]), product([first[j], row[0]])))
        for row in rest
        for j in range(1, len(first))
    )


def _larger_root(a: Expr, b: Expr, c: Expr, d: Expr) -> Expr:
    gap = total([a, negated(d)]) if a != ZERO else d
    radicand = total([call("^", gap, number(2)), product([number(4), b, c])])
    return call("/", total([a, d, call("sqrt", radicand)]), number(2))
