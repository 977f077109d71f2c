"""Judge a paper's statements, by computing the quantities that they are about.

What we supply never convicts. A statement `differs` only if it also fails on the true values,
within the rounding of its inputs, and under every other choice that is open to us.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from epirepro.audit import horizons
from epirepro.audit.alternatives import alternatives
from epirepro.audit.claim import Claim, Verdict
from epirepro.audit.columns import Columns
from epirepro.audit.holding import holds_with, is_true, measured
from epirepro.audit.quantities import Quantities
from epirepro.audit.quantity_labels import quantity_label
from epirepro.audit.rounded_inputs import holds_within_rounding
from epirepro.audit.trials import HorizonSweep, Measured, StatementTrial
from epirepro.digits import json_float
from epirepro.errors import EpireproError, SolveError, unwarned
from epirepro.model.arithmetic import Undefined
from epirepro.model.text import to_text
from epirepro.paper.paper import Paper
from epirepro.paper.schema.statements import Statement

SOURCE = "statements"

_DIGITS = 7
_ROUNDED = "It holds within the rounding of the printed inputs."
_ON_TRUE_ERRORS = "It holds against the true solution, though not on the printed errors."
_ON_CORRECT_VALUES = "It holds once the values are computed correctly, though not as printed."
_ON_PRINTED_ROWS = "It holds on the printed rows, though not on the true values."
_INVENTED = "It fails on values that we invented, which the paper's own may not share."


@dataclass
class _Outcome:
    """A verdict in the making."""

    values: dict[str, float]
    holds: bool
    labels: dict[str, str]
    depends: bool = False  # on something that we assumed
    sweep: HorizonSweep | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> Verdict:
        return "close" if self.depends else "match" if self.holds else "differs"


class StatementJudge:
    def __init__(self, columns: Columns) -> None:
        self._columns, self._paper = columns, columns.paper
        self._printed = Quantities(self._paper, columns.printed)

    def claims(self) -> Iterator[Claim]:
        for key, statement in self._paper.spec.statements.items():
            trial = self.trial(key, statement)
            claim = Claim(SOURCE, key, statement.source, statement.text, "", trial["verdict"])
            claim = replace(claim, kind="statement", trial=trial)
            if claim.verdict == "uncheckable":
                yield replace(claim, cause=trial["outcome"])
                continue
            values = (f"{q['name']} = {_number(q['value'])}" for q in trial["quantities"])
            yield replace(
                claim,
                computed="; ".join(values),
                against=trial["condition"],
                detail=trial["outcome"],
            )

    def trial(self, key: str, statement: Statement, is_remark: bool = False) -> StatementTrial:
        paper = self._paper
        trial = StatementTrial(
            key=key,
            is_remark=is_remark,
            text=statement.text,
            source=statement.source,
            verdict="uncheckable",
            outcome=statement.uncheckable,
            condition="",
            quantities=[],
            sweep=None,
            figures=paper.figures_showing(statement),
        )
        if statement.uncheckable or statement.holds is None:
            return trial
        try:
            outcome = self._outcome(statement, is_remark)
        except (SolveError, Undefined) as error:
            trial["outcome"] = f"a quantity has no value: {error}"
            return trial
        trial["verdict"], trial["outcome"] = outcome.verdict, " ".join(outcome.notes)
        trial["condition"], trial["sweep"] = to_text(statement.holds), outcome.sweep
        trial["quantities"] = [
            Measured(name=name, label=outcome.labels[name], value=json_float(value, _DIGITS))
            for name, value in outcome.values.items()
        ]
        return trial

    def _plain_outcome(self, statement: Statement) -> _Outcome:
        values = measured(self._printed, statement)
        labels = {n: quantity_label(self._paper, q) for n, q in statement.quantities.items()}
        return _Outcome(values, is_true(statement, values), labels)

    def _outcome(self, statement: Statement, is_remark: bool) -> _Outcome:
        outcome = self._plain_outcome(statement)
        # One that sets a table against computed values is about the table itself.
        is_on_tables = {bool(q.printed) for q in statement.quantities.values()} == {True}
        if is_on_tables and not is_remark:
            self._on_true_values(statement, outcome)
        if any(quantity.control for quantity in statement.quantities.values()):
            self._with_doubts_of_control(statement, outcome)
        elif not outcome.holds and self._holds_within_rounding(statement, outcome):
            outcome.holds = True
            outcome.notes.append(_ROUNDED)
        if not outcome.notes:
            self._under_alternatives(statement, outcome)
            self._on_other_horizons(statement, outcome)
        assumptions = self._paper.statement_assumptions(statement).values()
        is_invented = any(a.invented for a in assumptions) and not statement.for_any_values
        if outcome.verdict == "differs" and is_invented:
            outcome.depends = True
            outcome.notes.append(_INVENTED)
        if any(map(horizons.follows_horizon, statement.quantities.values())):
            outcome.notes += filter(None, [self._paper.assumed_horizon])
        if statement.note:
            outcome.notes.append(f"Our note: {statement.note}")
        return outcome

    def _on_true_values(self, statement: Statement, outcome: _Outcome) -> None:
        """The paper's own values against the truth come first, and then its method done right."""
        own, correct = (
            Quantities(self._paper, cells)
            for cells in (self._columns.against_truth, self._columns.correct)
        )
        if outcome.holds:
            outcome.notes += [_ON_PRINTED_ROWS] * (holds_with(correct, statement) is False)
            return
        for version, note in ((own, _ON_TRUE_ERRORS), (correct, _ON_CORRECT_VALUES)):
            if holds_with(version, statement):
                outcome.values, outcome.holds = measured(version, statement), True
                outcome.labels = {n: f"{text}, recomputed" for n, text in outcome.labels.items()}
                outcome.notes.append(note)
                return

    def _with_doubts_of_control(self, statement: Statement, outcome: _Outcome) -> None:
        from epirepro.audit.control_quantities import excuse

        if not outcome.holds and (reason := excuse(self._paper, statement, outcome.values)):
            outcome.depends = True
            outcome.notes.append(f"It fails at our optimum, but {reason}.")

    def _holds_within_rounding(self, statement: Statement, outcome: _Outcome) -> bool:
        def measure(paper: Paper) -> dict[str, float]:
            return measured(Quantities(paper, self._columns.printed), statement)

        assert statement.holds is not None
        if statement.for_some_time:
            return False
        with unwarned(), suppress(EpireproError, Undefined):
            return holds_within_rounding(self._paper, statement.holds, outcome.values, measure)
        return False

    def _on_other_horizons(self, statement: Statement, outcome: _Outcome) -> None:
        paper = self._paper
        if not horizons.is_retested(paper, statement):
            return
        sweep = horizons.sweep(self._printed, statement, outcome.values, outcome.holds)
        if sweep is None:
            return
        holds = sweep["holds"]
        if statement.for_some_time:
            outcome.holds = holds[0]
            if outcome.holds and sweep["turns"]:
                within = self._plain_outcome(horizons.ending(statement, sweep["turns"][0]))
                outcome.values, outcome.labels = within.values, within.labels
        elif not paper.horizon_is_from_tables:
            # Much that is true takes time to show, so a shorter horizon takes nothing away.
            longer = holds[sweep["horizons"].index(sweep["assumed"]) :]
            outcome.depends |= not all(longer) if outcome.holds else any(holds)
        outcome.sweep = sweep if sweep["turns"] else None
        if outcome.sweep or not outcome.depends:
            outcome.notes.insert(0, horizons.note(sweep, statement.for_some_time))

    def _under_alternatives(self, statement: Statement, outcome: _Outcome) -> None:
        if statement.for_some_time:
            return
        turning, agreeing = list[str](), list[str]()
        for label, other in alternatives(self._paper, statement):
            if (holds := holds_with(self._printed, other)) is not None:
                (agreeing if holds == outcome.holds else turning).append(label)
        verb, opposite = ("holds", "fails") if outcome.holds else ("fails", "holds")
        if turning:
            outcome.depends = True
            outcome.notes.append(f"It {verb} on our choice, but {opposite} if {_either(turning)}.")
        elif agreeing:
            outcome.notes.append(f"It also {verb} if {_either(agreeing)}.")


def _either(labels: list[str]) -> str:
    return ", or if ".join(label.rstrip(".") for label in labels)


def _number(value: float | None) -> str:
    return "inf" if value is None else f"{value:.{_DIGITS}g}"
