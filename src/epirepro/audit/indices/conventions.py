"""A partial derivative depends on what is held fixed, and papers seldom say."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from epirepro.analysis.disease_free import disease_free
from epirepro.analysis.reproduction import Reproduction
from epirepro.analysis.sensitivity import Sensitivities, held
from epirepro.analysis.ties import tied_field
from epirepro.analysis.vector_field import VectorField
from epirepro.audit.claim import Verdict
from epirepro.audit.conventions import as_meant
from epirepro.audit.kinds.base import SymbolicKind
from epirepro.audit.kinds.r0 import R0Entry, r0_formula
from epirepro.audit.kinds.sensitivity import SensitivityEntry
from epirepro.audit.symbols import Symbols
from epirepro.errors import SolveError
from epirepro.model.expression import Expr, Name, names, substitute, written_out
from epirepro.model.model import Model
from epirepro.paper.schema.quantities import R0_NAMES
from epirepro.wording import listed

if TYPE_CHECKING:
    from epirepro.audit.judge import Judge


@dataclass(frozen=True)
class Convention:
    """One way to take the indices."""

    model: Model
    of: Expr | None  # None for R0
    detail: str = ""  # a sentence, unless it is our own way
    is_r0_formula: bool = False  # then its states are the disease-free ones
    _found: dict[tuple[str, ...], Sensitivities] = field(default_factory=dict, init=False)

    def by(self, parameter: str) -> Sensitivities:
        """With `parameter` independent of the others. Raises SolveError."""
        freed = (parameter,) * (parameter in _formula_parameters(self.model))
        if freed not in self._found:
            own, of = VectorField(held(self.model, freed)), self.of
            if of and self.is_r0_formula and not own.variables.isdisjoint(names(own.resolve(of))):
                of = substitute(own.resolve(of), disease_free(own).point(own))
            self._found[freed] = Sensitivities(own, of)
        found = self._found[freed]
        if parameter not in found.here.indices or (freed and not self._is_unmoved(found)):
            raise SolveError(f"{parameter} cannot change alone without changing the model's form.")
        return found

    def _is_unmoved(self, found: Sensitivities) -> bool:
        """Births that are set free of deaths leave a population no size, for instance."""
        independent = next(iter(VectorField(self.model).parameters))
        return math.isclose(found.here.value, self.by(independent).here.value)

    def index(self, parameter: str) -> float:
        """NaN if there is none."""
        with suppress(SolveError):
            return self.by(parameter).here.indices[parameter]
        return math.nan


def _formula_parameters(model: Model) -> list[str]:
    return [
        n for n, e in model.parameters.items() if not model.parameters.keys().isdisjoint(names(e))
    ]


def spelt_out(entry: SymbolicKind, formula: Expr, model: Model) -> Expr:
    """Without the entry's own letters."""
    where = {n: e for n, e in entry.abbreviations.items() if model.parameters.get(n) != e}
    return substitute(formula, written_out(where))


class Conventions:
    """Ours, and the others that are as good. Each is worked out when it is first needed."""

    def __init__(self, judge: "Judge", entry: SensitivityEntry) -> None:
        self.judge, self.entry = judge, entry
        self.of = (
            None if entry.of in R0_NAMES else spelt_out(entry, Name(entry.quantity), judge.model)
        )

    @cached_property
    def ours(self) -> Convention:
        return Convention(tied_field(self.judge.model).model, self.of)

    @cached_property
    def others(self) -> list[Convention]:
        model = self.ours.model
        found = [self._holding(self.ours)] * bool(_formula_parameters(model))
        if (meant := as_meant(model, self.judge.stand_ins)) != model:
            detail = "It is taken with the population's size following the other parameters."
            found.append(Convention(meant, self.of, detail))
        return found + self.printed_r0("match") + self._at_usual_points()

    def _at_usual_points(self) -> list[Convention]:
        """R0 = beta S(0)/(gamma N) has an index by N, and beta/gamma has none."""
        if self.of is not None:
            return []
        symbols = Symbols(self.judge, self.entry, [])
        with suppress(SolveError):
            found = symbols.at_usual_points(partial(r0_formula, symbols))
            return [Convention(symbols.model, r0, detail, True) for detail, _, r0 in found]
        return []

    def _holding(self, convention: Convention) -> Convention:
        fixed = _formula_parameters(convention.model)
        detail = f"{convention.detail} It is taken with {listed(fixed)} held fixed.".lstrip()
        return replace(convention, model=held(convention.model, fixed), detail=detail)

    def printed_r0(self, verdict: Verdict) -> list[Convention]:
        """By the paper's own formulas for R0 that have this verdict."""
        return [convention for convention, own in self._printed_r0 if own == verdict]

    @cached_property
    def _printed_r0(self) -> list[tuple[Convention, Verdict]]:
        return list(self._r0_formulas()) if self.of is None else []

    def _r0_formulas(self) -> Iterator[tuple[Convention, Verdict]]:
        paper, model = self.judge.paper, self.judge.model
        for key, entry in paper.spec.printed.items():
            if not (isinstance(entry, R0Entry) and entry.formula):
                continue
            if not entry.uncheckable and paper.reading_of(entry) == paper.reading_of(self.entry):
                verdict = self.judge.of(key).claims()[0].verdict
                detail = f"It is the index of R0 as {paper.source_label(key)} has it."
                own = Convention(model, spelt_out(entry, entry.formula, model), detail, True)
                yield own, verdict
                if _formula_parameters(model):
                    yield self._holding(own), verdict

    @cached_property
    def doubt(self) -> str:
        """Why no author may be blamed by our R0. Empty if they may."""
        if self.of is not None:
            return ""
        if self.printed_r0("uncheckable"):
            return "the paper's own formula for R0 could not be judged"
        doubt = Reproduction(VectorField(self.ours.model)).doubt
        return doubt and f"our {doubt}"
