"""Does a conclusion fall with a finding? Retest the statements with its fault and without."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from epirepro.audit.causes.slips import Slips, in_force, method_slip, slipped
from epirepro.audit.claim import Claim, Verdict
from epirepro.audit.columns import Cells, Columns
from epirepro.audit.holding import holds_with
from epirepro.audit.quantities import Quantities
from epirepro.methods.record import MethodSpec
from epirepro.paper.paper import Paper
from epirepro.paper.schema.models import MethodSection
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.schema.statements import Statement
from epirepro.paper.table import ColumnKey

_USED = "the method as it was used"


@dataclass(frozen=True)
class _Corrected(Columns):
    """Some cells as computed, and the errors that follow from them."""

    cells: Collection[tuple[str, str, str]] = ()  # source, column and time

    def printed(self, key: ColumnKey) -> Cells:
        column, times = self.paper.column(key), self.paper.tables[key[0]].times
        if column.state is None:
            return self.errors_between_printed(key)
        rows = zip(times, super().printed(key), self.rebuilt(key), strict=True)
        return [new if (key[0], column.name, t.text) in self.cells else old for t, old, new in rows]


class Consequences:
    def __init__(self, columns: Columns, claims: Sequence[Claim]) -> None:
        self._columns, self._paper = columns, columns.paper
        self._verdicts = {
            claim.item: claim.verdict for claim in claims if claim.kind == "statement"
        }

    def explained(
        self, rows: Sequence[Claim], slips: Slips, method: MethodSpec | None
    ) -> list[str]:
        """The keys of the statements that fail, but hold once the fault of these rows is made."""
        found = [
            *self._with_model_slips(rows[0].source, slips),
            *self._with_method_slip(slips, method),
            *self._with_printed_averages(rows),
        ]
        return list(dict.fromkeys(found))

    def undermined(self, rows: Sequence[Claim]) -> list[str]:
        """Those that hold on the printed tables, but not once these rows are corrected."""
        columns = self._columns
        cells = {(row.source, row.item, row.at) for row in rows if row.kind in ("cell", "error")}
        corrected = _Corrected(self._paper, columns.by_method, columns.by_reference, cells)
        versions = [Quantities(self._paper, own) for own in (corrected.printed, columns.correct)]
        return [
            key
            for key, statement in self._on_tables(rows).items()
            if cells and all(holds_with(version, statement) is False for version in versions)
        ]

    def standing(self, rows: Sequence[Claim]) -> list[str]:
        """Those that fail on the tables of these rows, but hold on the true values."""
        printed, stated = Quantities(self._paper, self._columns.printed), self._on_tables(rows)
        return [key for key in stated if holds_with(printed, stated[key]) is False]

    def _on_tables(self, rows: Sequence[Claim]) -> dict[str, Statement]:
        sources = {row.source for row in rows}

        def depends(quantity: Quantity) -> bool:
            table = self._paper.tables.get(quantity.printed or "")
            columns = table.columns.values() if table else ()
            used = {key[0] for column in columns for key in (column.error, column.against) if key}
            return not sources.isdisjoint({quantity.printed, *used})

        return self._statements(depends, "match")

    def _statements(
        self, concerns: Callable[[Quantity], object], verdict: Verdict = "differs"
    ) -> dict[str, Statement]:
        return {
            key: statement
            for key, statement in self._paper.spec.statements.items()
            if self._verdicts[key] == verdict and any(map(concerns, statement.quantities.values()))
        }

    def _holding(
        self, statements: dict[str, Statement], paper: Paper, cells: Callable[[ColumnKey], Cells]
    ) -> list[str]:
        quantities = Quantities(paper, cells)
        return [key for key, statement in statements.items() if holds_with(quantities, statement)]

    def _with_model_slips(self, source: str, slips: Slips) -> list[str]:
        paper, own = self._paper, [slip for slip in in_force(slips) if slip.is_in_model]
        if not own:
            return []
        reading = paper.reading_of(paper.spec.printed[source])
        statements = self._statements(lambda q: not q.printed and paper.reading_of(q) == reading)
        readings = paper.readings | {reading: slipped(paper.readings[reading], own)}
        return self._holding(statements, replace(paper, readings=readings), self._columns.printed)

    def _with_method_slip(self, slips: Slips, claimed: MethodSpec | None) -> list[str]:
        slip = method_slip(slips)
        if not slip or not slip.method:
            return []
        used = MethodSection.model_construct(**vars(slip.method))
        # A key under `methods` could hide the name of the method used.
        paper = self._paper
        keys = paper.spec.methods | {_USED: used}
        paper = replace(paper, spec=paper.spec.model_copy(update={"methods": keys}))

        def is_claimed(quantity: Quantity) -> bool:
            return quantity.error is not None and self._paper.method(quantity.error) == claimed

        def changed(statement: Statement) -> Statement:
            quantities = {
                name: q.model_copy(update={"error": MethodSection(name=_USED)})
                if is_claimed(q)
                else q
                for name, q in statement.quantities.items()
            }
            return statement.model_copy(update={"quantities": quantities})

        statements = {key: changed(s) for key, s in self._statements(is_claimed).items()}
        return self._holding(statements, paper, self._columns.printed)

    def _with_printed_averages(self, rows: Sequence[Claim]) -> list[str]:
        averages = {(row.source, row.item) for row in rows if row.kind == "average"}
        sources = {source for source, _ in averages}

        def cells(key: ColumnKey) -> Sequence[Fraction | None]:
            """A column whose mean is its printed average."""
            column = self._paper.column(key)
            if (key[0], column.name) in averages and column.average:
                return [column.average.value] * len(column.cells)
            return self._columns.printed(key)

        others = self._statements(lambda q: q.printed in sources and q.take != "mean")
        statements = self._statements(lambda q: q.printed in sources)
        statements = {key: s for key, s in statements.items() if key not in others}
        return self._holding(statements, self._paper, cells)
