"""Check that everything outside the model refers to things that exist."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from graphlib import CycleError

from epirepro import limits, methods
from epirepro.errors import InputError
from epirepro.methods.record import REFERENCE
from epirepro.model.expression import CONSTANTS, Expr, names
from epirepro.model.model import Model
from epirepro.paper.document import Document, Place
from epirepro.paper.locations import FLOW, STUDY_FIGURES, figure_name
from epirepro.paper.model_checks import check_size, circular, known_names, unknown_name
from epirepro.paper.paper import Paper, UnknownKey, require
from epirepro.paper.schema import entries
from epirepro.paper.schema.figures import Figure, Panel
from epirepro.paper.schema.models import MethodSection, Variant
from epirepro.paper.schema.statements import Quantity, Statement


class CrossCheck:
    def __init__(self, document: Document, paper: Paper, excused: set[str]) -> None:
        self.document, self.paper, self.excused = document, paper, excused

    def run(self) -> None:
        spec = self.paper.spec
        self._assumptions(("model",), spec.model.assumptions)
        self._keys(("model", "labels"), spec.model.labels, self._all_names(), "name")
        for key, reading in spec.readings.items():
            self._assumptions(("readings", key), reading.assumptions)
            self._keys(("readings", key, "without"), reading.without, self._all_names(), "state")
        for key, scenario in spec.scenarios.items():
            self._assumptions(("scenarios", key), scenario.assumptions)
            self._model(("scenarios", key), Variant(scenario=key))
        for key in spec.methods:
            self._method(("methods", key), MethodSection(name=key))
        for key, entry in spec.printed.items():
            self._entry(("printed", key), entry)
        for key, statement in spec.statements.items():
            self._statement(("statements", key), statement)
        for key, figure in spec.figures.items():
            self._figure(("figures", key), figure)
        self._uncertainty()

    @contextmanager
    def _at(self, place: Place) -> Iterator[None]:
        with self.document.reporting(place):
            try:
                yield
            except UnknownKey as error:
                if error.key not in self.excused:
                    raise
            except CycleError as error:
                raise InputError(circular(error.args[1][::-1])) from None

    def _all_names(self) -> set[str]:
        return {name for model in self.paper.readings.values() for name in known_names(model)}

    def _keys(self, place: Place, keys: Iterable[str], known: Collection[str], what: str) -> None:
        for index, key in enumerate(keys):
            with self._at((*place, key if isinstance(keys, Mapping) else index)):
                require(key, known, what)

    def _assumptions(self, place: Place, keys: list[str]) -> None:
        self._keys((*place, "assumptions"), keys, self.paper.spec.assumptions, "assumption")

    def _names(self, place: Place, expr: Expr, known: Collection[str]) -> None:
        for name in names(expr):
            if name not in known and name not in self.excused:
                self.document.report(place, unknown_name(name, known))

    def _formulas(self, place: Place, formulas: Mapping[str, Expr], known: Collection[str]) -> None:
        for name, expr in formulas.items():
            self._names((*place, name), expr, known)

    def _method(self, place: Place, section: MethodSection | None) -> None:
        if section is not None:
            with self._at(place):
                self.paper.method(section)

    def _model(self, place: Place, *variants: Variant) -> Model | None:
        own = variants[-1]
        key = "set" if own.set else "reading" if own.reading else "scenario"
        with self._at((*place, key)):
            model = self.paper.model_for(*variants)
            values = self.paper.spec.scenarios[own.scenario].set if own.scenario else {}
            for name, expr in (values | own.set).items():
                known = known_names(model) if name in model.initial else [*model.parameters]
                self._names((*place, "set", name), expr, [*known, *CONSTANTS])
            if values or own.set:
                check_size(model)
            return model
        return None

    def _entry(self, place: Place, entry: entries.PrintedEntry) -> None:
        self._assumptions(place, entry.assumptions)
        if (model := self._model(place, entry)) is None:
            return
        match entry:
            case entries.SeriesEntry():
                self._keys((*place, "series"), entry.series, model.states, "state")
                with self._at((*place, "method")):
                    method = self.paper.series_method(entry)
                    if method == REFERENCE or not methods.gives_formulas(method):
                        raise InputError(
                            f"`{method.name}` gives numbers, not a series. Name a method such "
                            "as taylor or tam."
                        )
            case entries.DerivativesEntry():
                self._keys((*place, "values"), entry.values, model.states, "state")
            case entries.TableEntry():
                self._table(place, entry)
            case _:
                self._symbolic(place, entry, model)

    def _table(self, place: Place, entry: entries.TableEntry) -> None:
        self._method((*place, "method"), entry.method)
        for heading, section in entry.columns.items():
            self._method((*place, "columns", heading), section.method)
        table = self.paper.tables.get(str(place[-1]))
        for column in table.columns.values() if table else ():
            own = ("columns", column.name) if column.name in entry.columns else ("error",)
            for key in filter(None, (column.error, column.against)):
                with self._at((*place, *own)):
                    if not all(key):
                        raise InputError("errors need both `error` and `against`. Add the other.")
                    require(key[0], self.paper.tables, "table")
                    if self.paper.column(key).state is None:
                        raise InputError(
                            f"`{key[1]}` holds errors itself. Name a column of values."
                        )

    def _symbolic(self, place: Place, entry: entries.FormulaEntry, model: Model) -> None:
        # A printed formula may use a state that its reading lacks. That is a result, not a fault.
        known = {*self._all_names(), *entry.where}
        self._formulas((*place, "where"), entry.where, known)
        with self._at((*place, "where")):
            check_size(model, entry.where)
        self._method((*place, "method"), getattr(entry, "method", None))
        for field in ("equations", "formulas", "point", "at"):
            formulas = getattr(entry, field, None) or {}
            self._keys((*place, field), formulas, model.states, "state")
            self._formulas((*place, field), formulas, known)
        if isinstance(entry, entries.MatrixEntry):
            self._keys((*place, "states"), entry.states or (), model.states, "state")
            default = model.states if entry.of == "jacobian" else model.infected
            size = len(entry.states or default)
            if [len(row) for row in entry.rows] != [size] * size:
                message = f"this matrix needs {size} rows of {size}. Correct it, or list `states`."
                self.document.report((*place, "rows"), message)
            for index, row in enumerate(entry.rows):
                for cell in row:
                    self._names((*place, "rows", index), cell, known)
        if isinstance(entry, entries.R0Entry):
            if entry.formula is not None:
                self._names((*place, "formula"), entry.formula, known)
            elif entry.value is None:
                self.document.report(place, "there is nothing to check. Add `formula` or `value`.")

    def _statement(self, place: Place, statement: Statement) -> None:
        self._assumptions(place, statement.assumptions)
        if statement.holds is not None:
            self._names((*place, "holds"), statement.holds, [*statement.quantities, *CONSTANTS])
        elif not statement.uncheckable:
            self.document.report(place, "`holds` is missing. Add it, or say why `uncheckable`.")
        for name, quantity in statement.quantities.items():
            self._quantity((*place, "quantities", name), quantity)

    def _quantity(self, place: Place, quantity: Quantity) -> None:
        given = [quantity.of, quantity.error, quantity.printed, quantity.analysis]
        if sum(part is not None for part in given) != 1:
            self.document.report(place, "give exactly one of `of`, `error`, `printed`, `analysis`.")
        if (model := self._model(place, quantity)) is None:
            return
        if quantity.of is not None:
            self._names((*place, "of"), quantity.of, known_names(model))
        if quantity.error is not None:
            self._method((*place, "error"), quantity.error)
            self._keys((*place, "columns"), quantity.columns, model.states, "state")
        if quantity.printed is not None:
            with self._at((*place, "printed")):
                require(quantity.printed, self.paper.tables, "table")
                for name in quantity.columns:
                    self.paper.column((quantity.printed, name))

    def _figure(self, place: Place, figure: Figure) -> None:
        self._assumptions(place, figure.assumptions)
        name = figure_name(str(place[-1]))
        others = [figure_name(key) for key in self.paper.spec.figures if key != place[-1]]
        if all(other.kind != "flow" for other in self.paper.spec.figures.values()):
            others.append(FLOW)
        if name.lower() in ("all", *STUDY_FIGURES, *map(str.lower, others)):
            self.document.report(place, f"another figure is saved as `{name}`. Rename this one.")
        if self._model(place, figure) is None:
            return
        curves = sum(
            self._panel((*place, "panels", index), figure, panel)
            for index, panel in enumerate(figure.panels)
        )
        if curves > limits.CURVES_PER_FIGURE:
            message = f"the figure is past the limit of {limits.CURVES_PER_FIGURE} curves."
            self.document.report(place, f"{message} Split it.")

    def _panel(self, place: Place, figure: Figure, panel: Panel) -> int:
        """Check a panel, and count its curves."""
        series = {k: e for k, e in self.paper.spec.printed.items() if e.kind == "series"}
        self._keys((*place, "printed"), panel.printed, series, "printed series")
        for index, method in enumerate(panel.methods):
            self._method((*place, "methods", index), method)
        cases = panel.cases()
        if sum(map(bool, (panel.sweep, panel.scenarios, panel.readings))) > 1:
            self.document.report(place, "keep one of `sweep`, `scenarios` and `readings`.")
        for case in cases[: limits.CURVES_PER_FIGURE]:
            if model := self._model(place, figure, panel, case):
                drawable = [*model.states, *model.definitions, *model.parameters]
                self._keys((*place, "states"), panel.states, drawable, "state")
        return len(cases) * (len(panel.states) or 1) * (len(panel.methods) or 1)

    def _uncertainty(self) -> None:
        uncertainty, place = self.paper.spec.uncertainty, ("uncertainty",)
        parameters = self.paper.model.parameters
        self._keys((*place, "ranges"), uncertainty.ranges, parameters, "parameter")
        self._keys((*place, "fixed"), uncertainty.fixed, parameters, "parameter")
        if not 0 <= uncertainty.spread <= 1:
            self.document.report((*place, "spread"), "write `spread` as a share from 0 to 1.")
        for name, (low, high) in uncertainty.ranges.items():
            if low >= high:
                self.document.report((*place, "ranges", name), "write the range as [low, high].")
