"""What the checks of printed formulas share: the meaning of their names, and their rows."""

from collections.abc import Iterable
from dataclasses import replace

from epirepro.analysis.algebra import difference, is_zero, neat
from epirepro.analysis.field import Field
from epirepro.audit.claim import Claim
from epirepro.audit.slips import Slip, explanation
from epirepro.audit.verdict import number_claim
from epirepro.model.arithmetic import Undefined
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import TIME, ZERO, Expr, Number, names, negated, substitute, walk
from epirepro.model.model import Model, written_out
from epirepro.model.text import exact_text, to_latex, to_text
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedNumber
from epirepro.paper.schema.entries import FormulaEntry


class Symbols:
    """One entry's formulas, read in the model that it is about.

    The parameters stay symbols. Only an entry that is written with their values, as its decimals
    or its lack of symbols show, gets values for those that it does not name.
    """

    def __init__(
        self, paper: Paper, key: str, entry: FormulaEntry, printed: Iterable[Expr]
    ) -> None:
        self.paper, self.key, self.entry = paper, key, entry
        self.model: Model = paper.model_for(entry)
        self.field = field = Field(self.model)
        every_state = dict.fromkeys(s for model in paper.readings.values() for s in model.states)
        definitions = self.model.definitions
        self.foreign = [
            s for s in every_state if s not in field.slots and definitions.get(s, ZERO) == ZERO
        ]
        self.kinds = [[*self.model.parameters], [*field.states, *self.foreign], [*entry.where]]
        own = self.model.formulas([*field.parameters, *self.foreign, *entry.where])
        where = {n: substitute(expr, own) for n, expr in written_out(entry.where).items()}
        self._meanings = own | where
        self._values: dict[str, Expr] = {}
        printed = list(printed)
        used = names(*map(self.meaning, printed))
        known = {
            n
            for table in (self.model.equations, definitions)
            for e in table.values()
            for n in walk(e)
        }
        decimals = {
            node
            for expr in printed
            for node in walk(expr)
            if isinstance(node, Number) and node.value.denominator > 2 and node not in known
        }
        if decimals or field.parameters.keys().isdisjoint(used):
            self._values = {n: value for n, value in field.parameters.items() if n not in used}

    def meaning(self, printed: Expr) -> Expr:
        """In the states, the time and the independent parameters."""
        return substitute(printed, self._meanings)

    def as_printed(self, expr: Expr) -> Expr:
        """With values where the entry has values."""
        return substitute(expr, self._values)

    def vanishes(self, expr: Expr) -> bool:
        return is_zero(self.as_printed(expr))

    def agrees(self, printed: Expr, correct: Expr) -> bool:
        return self.vanishes(difference(self.meaning(printed), correct))

    def readable(self, expr: Expr) -> Expr:
        return neat(self.as_printed(expr), [*self.field.states, *self.foreign, TIME.name])

    def row(self, item: str, at: str, printed: str, against: str) -> Claim:
        """A row that is yet to be judged."""
        return Claim(self.key, item, at, printed, "", "uncheckable", against=against)

    def compared(self, row: Claim, printed: Expr, correct: Expr, cause: str = "") -> Claim:
        """`row`, judged by whether `printed` is `correct`. Without a cause, a slip is sought."""
        shown = self.as_printed(correct)
        row = replace(row, computed=to_text(shown if shown == correct else self.readable(correct)))
        if self.agrees(printed, correct):
            return replace(row, verdict="match")
        if (number := plain_number(printed)) and not names(shown):
            return self.rounded(row, number, shown)
        excess = self.readable(difference(self.meaning(printed), correct))
        if not cause and (slip := self._slip(printed, correct)):
            cause = slip[0]
        return replace(
            row,
            verdict="differs",
            cause=cause,
            detail=f"The printed form less the correct one is {to_text(excess)}.",
            latex=to_latex(shown if shown == correct else self.readable(correct)),
        )

    def _slip(self, printed: Expr, correct: Expr) -> Slip | None:
        meant = self.meaning(printed)
        strangers = [name for name in names(meant) if name in self.foreign]
        if strangers and self.agrees(substitute(meant, dict.fromkeys(strangers, ZERO)), correct):
            return f"the equations use {' and '.join(strangers)}, which this model lacks", correct
        shown = self.as_printed(correct)
        return explanation(meant, lambda expr: self.agrees(expr, correct), self.kinds, shown)

    def rounded(self, row: Claim, number: PrintedNumber, correct: Expr) -> Claim:
        """A printed number is held only to its own digits."""
        try:
            value = enclose(exact_value(substitute(correct, self.field.parameters)))
        except Undefined as error:
            return replace(row, cause=f"the correct form has no value here: {error}")
        return number_claim(row.source, row.item, row.at, number, value, "value", row.against)


def plain_number(printed: Expr) -> PrintedNumber | None:
    """A bare decimal. Whole numbers below 100 count as exact, like the zeros of a matrix."""
    for sign, expr in ((1, printed), (-1, negated(printed))):
        if isinstance(expr, Number) and (expr.value.denominator > 1 or abs(expr.value) >= 100):
            return PrintedNumber.of(exact_text(sign * expr.value))
    return None
