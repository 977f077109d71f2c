"""Find the units of a table's columns in its headings, its row of units, or the text around it."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from epirepro.errors import InputError, warn
from epirepro.paper.blocks import Block, Layout
from epirepro.paper.grid import Row
from epirepro.paper.headings import matching, note_in
from epirepro.paper.units import (
    Unit,
    says_nothing,
    time_note_in_prose,
    time_unit_in,
    unit_in,
    unit_in_prose,
)


@dataclass(frozen=True)
class Notes:
    path: Path
    layout: Layout
    states: Collection[str]
    settled: Collection[str]  # the headings whose scale the paper file states

    def unit(self, block: Block, index: int, name: str) -> Unit | None:
        heading = block.header.cell(index)
        if re.fullmatch(r"[0-9.,]+\s?%", heading):
            heading = ""  # it names a case, such as a coverage, and is no unit
        notes = [(note_in(heading), block.header)]
        if block.units:
            notes.append((block.units.cell(index), block.units))
        for note, row in notes:
            if unit := unit_in(note, row.line):
                return unit
        if name not in self.states and (unit := unit_in_prose(heading, block.header.line)):
            return unit  # as in `Thousands of cases`
        for note, row in notes:
            if not (says_nothing(note) or note == note_in(name) or matching(name, self.settled)):
                self._warn(row, f"`{note[:40]}` is taken for a remark on `{name}`, not a scale.")
        return None

    def table_unit(self) -> Unit | None:
        units = (unit_in_prose(" ".join(row.cells), row.line) for row in self.layout.prose)
        return next(filter(None, units), None)

    def time_note(self) -> str:
        """What the file says of the unit of time. All blocks must agree."""
        first, *later = self.layout.blocks
        prose = (time_note_in_prose(" ".join(row.cells)) for row in self.layout.prose)
        note = self._time_note_of(first) or next(filter(None, prose), "")
        for block in later:
            own = self._time_note_of(block)
            if own and _time_unit(own) != _time_unit(note or "days"):
                raise InputError(
                    f"{self.path}:{block.header.line}: `{own}` is not the unit of the times above. "
                    "Head all blocks alike, or give each unit of time a table of its own."
                )
        return note

    def _time_note_of(self, block: Block) -> str:
        heading = block.header.cell(block.time_index)
        notes = [note_in(heading), block.units.cell(block.time_index) if block.units else ""]
        for note in (*notes, heading if len(heading) > 1 else ""):
            if any(_time_unit(note)):
                return note
        for note in notes:
            if not (says_nothing(note) or matching("t", self.settled)):
                self._warn(block.header, f"`{note[:40]}` is taken for the model's unit of time.")
        return ""

    def _warn(self, row: Row, message: str) -> None:
        warn(f"{self.path}:{row.line}: {message}")


def _time_unit(note: str) -> tuple[str | None, tuple[int, ...]]:
    unit = unit_in(note, 0)
    return time_unit_in(note), unit.exponents if unit else ()
