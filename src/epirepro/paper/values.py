"""What belongs in each cell of the printed tables, by the column's method and by the reference."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from epirepro import limits, methods, reference
from epirepro.methods.base import REFERENCE, MethodSpec
from epirepro.model.enclosure import Enclosure
from epirepro.model.model import Model
from epirepro.model.solution import Basis, Solution
from epirepro.paper.paper import Paper
from epirepro.paper.table import Column, ColumnKey, Table

REFERENCE_DIGITS = 30
_GUARD_DIGITS = 10
# Values are held as they are written to disk, so the pipeline and the command judge alike.
STORED_DIGITS = limits.DIGITS + _GUARD_DIGITS


@dataclass(frozen=True)
class ColumnValues:
    values: tuple[Enclosure, ...]  # one for each row
    basis: Basis


Values = dict[ColumnKey, ColumnValues]


@dataclass(frozen=True)
class _Run:
    """One solve, and the columns that take their values from it."""

    model: Model
    method: MethodSpec
    columns: dict[ColumnKey, tuple[Table, Column]]

    @property
    def times(self) -> list[Fraction]:
        tables = {table.path: table for table, _ in self.columns.values()}
        return sorted({time.value for table in tables.values() for time in table.times})

    @property
    def digits(self) -> int:
        cells = (cell for _, column in self.columns.values() for cell in column.cells)
        printed = max((cell.digits for cell in cells if cell), default=0)
        return min(max(REFERENCE_DIGITS, printed + _GUARD_DIGITS), limits.DIGITS)

    def values(self, solution: Solution) -> Iterator[tuple[ColumnKey, ColumnValues]]:
        digits = self.digits + _GUARD_DIGITS
        for key, (table, column) in self.columns.items():
            by_time = dict(zip(solution.times, solution.column(column.state or ""), strict=True))
            written = (by_time[time.value].written(digits) for time in table.times)
            stored = tuple(Enclosure(Fraction(mid), Fraction(bound)) for mid, bound in written)
            yield key, ColumnValues(stored, solution.basis)


def _runs(paper: Paper, by_reference: bool) -> list[_Run]:
    runs: list[_Run] = []
    for key, table in paper.tables.items():
        entry = paper.spec.printed[key]
        model = paper.model_for(entry)
        for column in table.columns.values():
            if column.method is None or entry.uncheckable:
                continue
            method = REFERENCE if by_reference else paper.method(column.method)
            if method == REFERENCE and not by_reference:
                continue
            run = next((r for r in runs if (r.model, r.method) == (model, method)), None)
            if run is None:
                runs.append(run := _Run(model, method, {}))
            run.columns[key, column.name] = table, column
    return runs


def method_values(paper: Paper) -> Values:
    """For each column that names a method other than the reference."""
    values: Values = {}
    for run in _runs(paper, by_reference=False):
        values.update(run.values(methods.solve(run.model, run.method, run.times, run.digits)))
    return values


def reference_values(paper: Paper) -> Values:
    """For each column of states. An independent solver must agree with them."""
    values: Values = {}
    for run in _runs(paper, by_reference=True):
        solution = reference.solve(run.model, run.times, run.digits)
        reference.cross_check(run.model, solution)
        values.update(run.values(solution))
    return values
