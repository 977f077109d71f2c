"""Judge each cell of a table against what it claims to be."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from epirepro.audit.claim import Claim, Kind
from epirepro.audit.columns import Columns, mean
from epirepro.audit.verdict import matches, number_claim, shown, unjudged
from epirepro.digits import rounded_text
from epirepro.model.enclosure import Enclosure
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.table import Column

AVERAGE = "average"
_ERROR_DIGITS = 6


def table_claims(columns: Columns, source: str) -> Iterator[Claim]:
    for column in columns.paper.tables[source].columns.values():
        judged = _Judge(columns, source, column)
        yield from judged.errors() if column.method is None else judged.states()
        if column.average:
            yield judged.average(column.average)


class _Judge:
    def __init__(self, columns: Columns, source: str, column: Column) -> None:
        self.columns, self.source, self.column = columns, source, column
        self.key = source, column.name
        self.paper = columns.paper
        self.omitted = self.paper.spec.printed[source].uncheckable

    def _cells(self) -> Iterator[tuple[int, str, PrintedNumber]]:
        times = self.paper.tables[self.source].times
        for row, (time, cell) in enumerate(zip(times, self.column.cells, strict=True)):
            if cell:
                yield row, time.text, cell

    def states(self) -> Iterator[Claim]:
        name = self.column.name
        if self.omitted:
            for _, at, cell in self._cells():
                yield unjudged(self.source, name, at, cell, "cell", self.omitted)
            return
        assert self.column.method is not None
        against = self.paper.method_label(self.column.method)
        truth = self.columns.by_reference[self.key]
        claimed = self.columns.by_method.get(self.key, truth)
        for row, at, cell in self._cells():
            true = truth.values[row]
            yield replace(
                number_claim(self.source, name, at, cell, claimed.values[row], "cell", against),
                reference=shown(true, cell),
                true_error=rounded_text(cell.value - true.mid, _ERROR_DIGITS),
                basis=truth.basis,
            )

    def errors(self) -> Iterator[Claim]:
        between = self.columns.errors_between_printed(self.key)
        rebuilt, true = self.columns.rebuilt(self.key), self.columns.true(self.key)
        for row, at, cell in self._cells():
            claim = self._derived(at, cell, "error", between[row], rebuilt[row])
            yield _with_true_error(claim, true[row])

    def average(self, number: PrintedNumber) -> Claim:
        printed, rebuilt = self.columns.printed(self.key), self.columns.rebuilt(self.key)
        claim = self._derived(AVERAGE, number, "average", mean(printed), mean(rebuilt))
        if self.column.state is not None:
            return claim
        return _with_true_error(claim, mean(self.columns.true(self.key)))

    def _derived(
        self,
        at: str,
        number: PrintedNumber,
        kind: Kind,
        from_printed: Fraction | None,
        unrounded: Fraction | None,
    ) -> Claim:
        name = self.column.name
        if self.omitted or from_printed is None:
            reason = self.omitted or "the cells that it comes from are missing, or one is zero"
            return unjudged(self.source, name, at, number, kind, reason)
        against = "the printed columns" if kind == "error" else "the mean of the printed rows"
        claim = number_claim(self.source, name, at, number, Enclosure(from_printed), kind, against)
        is_informative = number.digits > 1  # a lone digit agrees too easily
        if (
            claim.verdict == "differs"
            and unrounded
            and is_informative
            and matches(number, unrounded)
        ):
            return replace(claim, verdict="close", cause="taken from values before their rounding")
        return claim


def _with_true_error(claim: Claim, error: Fraction | None) -> Claim:
    return claim if error is None else replace(claim, true_error=rounded_text(error, _ERROR_DIGITS))
