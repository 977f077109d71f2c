"""Judge a paper's statements, by computing the quantities that they are about."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from epirepro.audit.claim import Claim
from epirepro.audit.columns import Cells
from epirepro.audit.quantities import Quantities
from epirepro.errors import SolveError
from epirepro.model.arithmetic import FLOAT, Undefined, evaluate
from epirepro.model.expression import CONSTANTS, substitute
from epirepro.model.text import to_text
from epirepro.paper.paper import Paper
from epirepro.paper.schema.statements import Statement
from epirepro.paper.table import ColumnKey

SOURCE = "statements"


class StatementJudge:
    """`cells` gives the rows of a table's column, for statements about the paper's own tables."""

    def __init__(self, paper: Paper, cells: Callable[[ColumnKey], Cells]) -> None:
        self.paper, self.quantities = paper, Quantities(paper, cells)

    def claims(self) -> Iterator[Claim]:
        for key, statement in self.paper.spec.statements.items():
            yield self.claim(key, statement)

    def claim(self, key: str, statement: Statement) -> Claim:
        claim = Claim(SOURCE, key, statement.source, statement.text, "", "uncheckable")
        claim = replace(claim, kind="statement", cause=statement.uncheckable)
        if statement.uncheckable or statement.holds is None:
            return claim
        try:
            values = {name: self.quantities.value(q) for name, q in statement.quantities.items()}
            holds = is_true(statement, values)
        except (SolveError, Undefined) as error:
            return replace(claim, cause=f"a quantity has no value: {error}")
        return replace(
            claim,
            computed="; ".join(f"{name} = {value:.7g}" for name, value in values.items()),
            verdict="match" if holds else "differs",
            against=to_text(statement.holds),
            detail=self._default_range(statement),
        )

    def _default_range(self, statement: Statement) -> str:
        """A verdict may hang on a horizon that the user never chose."""
        solved = (q for q in statement.quantities.values() if q.of or q.error)
        return "" if all(quantity.until for quantity in solved) else self.paper.assumed_horizon


def is_true(statement: Statement, values: Mapping[str, float]) -> bool:
    assert statement.holds is not None
    constants = {name: expr for name, expr in CONSTANTS.items() if name not in values}
    return bool(evaluate(substitute(statement.holds, constants), values, FLOAT))
