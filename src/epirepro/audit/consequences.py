"""Does a finding change a conclusion? Judge the paper's statements with it and without."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from epirepro.audit.causes.slips import Slips, in_force, method_slip, slipped
from epirepro.audit.claim import Claim
from epirepro.audit.columns import Cells, Columns
from epirepro.audit.statements import StatementJudge
from epirepro.errors import EpireproError, unwarned
from epirepro.methods.record import MethodSpec
from epirepro.paper.paper import Paper
from epirepro.paper.schema.models import MethodSection
from epirepro.paper.schema.quantities import Quantity
from epirepro.paper.schema.statements import Statement
from epirepro.paper.table import ColumnKey
from epirepro.wording import counted

_USED = "the method as it was used"


@dataclass(frozen=True)
class Trial:
    """Statements as they fare under some change."""

    change: str
    claims: list[Claim]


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
        judged = (c for c in claims if c.kind == "statement" and c.verdict != "uncheckable")
        self._stated = {claim.item: claim for claim in judged}

    def of(
        self, rows: Sequence[Claim], slips: Slips, method: MethodSpec | None
    ) -> tuple[bool, str]:
        """Whether a statement's verdict changes, and a sentence on what was tested."""
        with unwarned():
            trials = [
                self._with_model_slips(rows[0].source, slips),
                self._with_method_slip(slips, method),
                self._with_computed_cells(rows),
                self._with_printed_averages(rows),
            ]
        tested = [trial for trial in trials if trial.claims]
        sentences = " ".join(map(self._sentence, tested))
        changes = any(self._changed(trial) for trial in tested)
        return changes, sentences or "No statement in the paper file could be tested against it."

    def _changed(self, trial: Trial) -> list[Claim]:
        judged = (claim for claim in trial.claims if claim.verdict != "uncheckable")
        return [claim for claim in judged if claim.verdict != self._stated[claim.item].verdict]

    def _sentence(self, trial: Trial) -> str:
        words = {"match": "holds", "differs": "fails"}
        turns = [
            f"“{claim.printed.rstrip('.')}” {words[claim.verdict]} ({claim.computed}), "
            f"where otherwise it {words[self._stated[claim.item].verdict]}"
            for claim in self._changed(trial)
        ]
        if turns:
            return f"With {trial.change}, {'; '.join(turns)}."
        # A slipped model may have no R0, say.
        failed = sum(claim.verdict == "uncheckable" for claim in trial.claims)
        retested = f"{counted(len(trial.claims) - failed, 'statement')} retested"
        retested += f", and {failed} could not be" * bool(failed)
        return f"With {trial.change}, no verdict changes ({retested})."

    def _statements(self, concerns: Callable[[Quantity], object]) -> dict[str, Statement]:
        stated = ((key, self._paper.spec.statements[key]) for key in self._stated)
        return {key: s for key, s in stated if any(map(concerns, s.quantities.values()))}

    def _judged(
        self, statements: dict[str, Statement], paper: Paper, cells: Callable[[ColumnKey], Cells]
    ) -> list[Claim]:
        judge, claims = StatementJudge(paper, cells), []
        for key, statement in statements.items():
            try:
                claims.append(judge.claim(key, statement))
            except EpireproError as error:
                claims.append(replace(self._stated[key], verdict="uncheckable", cause=str(error)))
        return claims

    def _with_model_slips(self, source: str, slips: Slips) -> Trial:
        paper, own = self._paper, [slip for slip in in_force(slips) if slip.is_in_model]
        if not own:
            return Trial("", [])
        reading = paper.reading_of(paper.spec.printed[source])
        statements = self._statements(lambda q: not q.printed and paper.reading_of(q) == reading)
        readings = paper.readings | {reading: slipped(paper.readings[reading], own)}
        judged = self._judged(statements, replace(paper, readings=readings), self._columns.printed)
        return Trial("this in the model", judged)

    def _with_method_slip(self, slips: Slips, claimed: MethodSpec | None) -> Trial:
        slip = method_slip(slips)
        if not slip or not slip.method:
            return Trial("", [])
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
        change = "this in the method" + (" for every state" if slip.states else "")
        return Trial(change, self._judged(statements, paper, self._columns.printed))

    def _with_computed_cells(self, rows: Sequence[Claim]) -> Trial:
        cells = {(row.source, row.item, row.at) for row in rows if row.kind in ("cell", "error")}
        sources = {source for source, _, _ in cells}

        def depends(quantity: Quantity) -> bool:
            columns = (
                self._paper.tables[quantity.printed].columns.values() if quantity.printed else ()
            )
            used = {key[0] for column in columns for key in (column.error, column.against) if key}
            return not sources.isdisjoint({quantity.printed, *used})

        corrected = _Corrected(
            self._paper, self._columns.by_method, self._columns.by_reference, cells
        )
        judged = self._judged(self._statements(depends), self._paper, corrected.printed)
        return Trial("the computed values in place of these", judged)

    def _with_printed_averages(self, rows: Sequence[Claim]) -> Trial:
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
        judged = self._judged(statements, self._paper, cells)
        return Trial("these averages in place of the means of their rows", judged)
