"""A printed table with a row for each scenario or set of values, in place of a time."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from epirepro import limits
from epirepro.errors import InputError, suggest
from epirepro.model.expression import Expr, Number
from epirepro.paper.blocks import Block
from epirepro.paper.cells import evident_mark, is_blank, read_cell
from epirepro.paper.grid import Row
from epirepro.paper.headings import matching, note_in
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.fields import Identifier
from epirepro.paper.schema.models import Variant
from epirepro.paper.schema.quantities import Outcome
from epirepro.paper.table import Column, TableFile, TableReader
from epirepro.paper.units import unit_in

SCENARIO = "scenario"


def _by_heading(value: Any) -> Any:
    listed = [value] if isinstance(value, str) else value
    return {str(name): name for name in listed} if isinstance(listed, list) else value


_Rows = Annotated[
    dict[str, Identifier],
    BeforeValidator(_by_heading, json_schema_input_type=dict[str, str] | list[str] | str),
]


class ScenarioTableFile(TableFile):
    rows: _Rows = Field(default_factory=dict)
    """What tells the rows apart, if not time: parameters, initial values, or `scenario`."""
    each: Outcome | None = None
    """In such a table, what every column holds, apart from what `columns` says."""


@dataclass(frozen=True)
class ScenarioRow:
    cells: tuple[str, ...]  # under the headings that tell the rows apart
    label: str  # such as `beta = 0.3`
    variant: Variant


@dataclass(frozen=True)
class ScenarioTable:
    path: Path
    headings: tuple[str, ...]  # those that tell the rows apart
    rows: tuple[ScenarioRow, ...]
    columns: dict[str, Column]


class ScenarioReader(TableReader):
    """`keys` gives by heading the name that a column sets. `scenarios` gives their keys by name.

    To the reader of tables, the first of those columns is the time, and a row's number its value.
    """

    holds = "known quantity"

    def __init__(
        self,
        entry: ScenarioTableFile,
        path: Path,
        keys: Mapping[str, str],
        outcomes: Collection[str],
        declared: Mapping[str, bool],
        scenarios: Mapping[str, str],
    ) -> None:
        self.keys, self.scenarios = keys, scenarios
        self.rows: list[ScenarioRow] = []
        self._above: dict[str, str] = {}
        super().__init__(entry, path, outcomes, {**declared, **dict.fromkeys(keys, True)})
        rows = (row for block in self.layout.blocks for row in block.rows)
        self.mark = self.mark or evident_mark(_value(cell) for row in rows for cell in row.cells)

    def scenario_table(self) -> ScenarioTable:
        blocks = self.layout.blocks
        if sum(len(row.cells) for block in blocks for row in block.rows) > limits.SCENARIO_CELLS:
            raise InputError(
                f"{self.path}: a table of scenarios is past the limit of {limits.SCENARIO_CELLS} "
                "cells. Split it."
            )
        for block, row in ((b, row) for b in blocks for row in b.rows if b.is_average(row)):
            remedy = "Remove the row, or rename it if it is a scenario."
            self._fault(row, f"`{row.cell(block.time_index)[:40]}` reads as an average. {remedy}")
        columns = self.described(lambda column: column)
        return ScenarioTable(self.path, tuple(self.keys), tuple(self.rows), columns)

    def _time_index(self, cells: list[str]) -> int | None:
        return _index(cells, next(iter(self.keys)))

    def _row_for(self, block: Block, row: Row, columns: Collection[Any]) -> int:
        """A later block that brings new columns to a scenario joins that scenario's row."""
        found = self._row(block, row)
        for place, earlier in enumerate(self.rows):
            if earlier.variant == found.variant and all(place not in c.rows for c in columns):
                return place
        self.times.append(PrintedNumber.of(str(len(self.rows))))
        self.rows.append(found)
        return len(self.rows) - 1

    def _row(self, block: Block, row: Row) -> ScenarioRow:
        scenario, labels = None, []
        values: dict[str, Expr] = {}
        for key, name in self.keys.items():
            if (index := _index(block.header.cells, key)) is None:
                self._fault(block.header, f"`rows` lists `{key}`, which is no heading here.")
                continue
            cell = row.cell(index)
            # Papers print a value once for the rows that share it.
            is_shared = not cell and len(self.keys) > 1
            cell = self._above[key] = self._above.get(key, "") if is_shared else cell
            try:
                if name == SCENARIO:
                    scenario = self._scenario(cell)
                else:
                    values[name] = Number(self._setting(block, index, key, cell))
            except InputError as error:
                self._fault(row, f"in column `{key}`: {error}")
            labels.append(cell if name == SCENARIO else f"{name} = {_value(cell)}")
        variant = Variant.model_construct(scenario=scenario, set=values)
        return ScenarioRow(tuple(self._above.values()), ", ".join(labels), variant)

    def _scenario(self, cell: str) -> str:
        found = {self.scenarios[name] for name in matching(cell, self.scenarios)}
        if len(found) != 1:
            remedy = suggest(cell, self.scenarios)
            raise InputError(f"`{cell[:40]}` is not the key or label of one scenario. {remedy}")
        return found.pop()

    def _setting(self, block: Block, index: int, key: str, cell: str) -> Fraction:
        if is_blank(cell):
            raise InputError("this row has no value. Give it one.")
        value = read_cell(_value(cell), self.mark).value
        if stated := matching(key, self.entry.scale):
            return value * self.entry.scale[stated[0]]
        notes = note_in(block.header.cell(index)), block.units.cell(index) if block.units else ""
        unit = unit_in("%" if cell.endswith("%") else " ".join(notes).strip(), block.header.line)
        if unit and unit.exponents not in ((), (-2,)):
            remedy = f"State its factor, as in `scale: {{{key}: 1000}}`."
            raise InputError(f"`{unit.text}` makes the values ambiguous. {remedy}")
        return value / 100 if unit and unit.exponents else value


def _index(cells: list[str], heading: str) -> int | None:
    """Beside `B`, a `b` is another column, so the strictest comparison that finds any counts."""
    alike = [index for index, cell in enumerate(cells) if cell and matching(cell, [heading])]
    return next(iter([index for index in alike if cells[index] == heading] or alike), None)


def _value(cell: str) -> str:
    """From a cell such as `η = 0.2`."""
    return cell.rpartition("=")[2].strip() if "=" in cell else cell
