"""The entries under `printed`: what a paper prints, and what each part claims to be."""

from typing import Annotated, Literal

from pydantic import Field

from epirepro import limits
from epirepro.paper.schema.fields import (
    Digits,
    Expression,
    Formulas,
    Identifier,
    Section,
    SeriesText,
)
from epirepro.paper.schema.models import MethodRef, Variant

Measure = Literal["percent", "relative", "absolute"]


class Entry(Variant):
    label: str = ""
    """What the paper calls it, such as Table 1."""
    note: str = ""
    """A remark for the report, on the transcription for instance."""
    assumptions: list[str] = Field(default_factory=list)
    """Keys of the assumptions that its audit rests on."""
    uncheckable: str = ""
    """What the paper omits, if that makes the entry impossible to judge."""


class SeriesEntry(Entry):
    """Series, sums of exponentials or Padé quotients, with numerical coefficients."""

    kind: Literal["series"]
    method: MethodRef | None = None
    """The method that gave them. The default is the Taylor series."""
    series: dict[Identifier, SeriesText]
    """Each state's series, as printed."""

    @property
    def degree(self) -> int:
        """The highest power printed."""
        return max((t.power for formula in self.series.values() for t in formula.terms), default=0)


class DerivativesEntry(Entry):
    """Derivatives of the states at t = 0."""

    kind: Literal["derivatives"]
    order: int = Field(ge=0, le=limits.ORDER)
    """Which derivative."""
    values: dict[Identifier, Digits]
    """Each state's derivative, as printed."""


class ColumnSection(Section):
    state: Identifier | None = None
    """The state in this column, if its heading is not that name."""
    method: MethodRef | None = None
    """The method that gave it, if not the table's."""
    error: str | None = None
    """For a column of errors: the heading of the column whose error it is."""
    against: str | None = None
    """For a column of errors: the heading of the column taken as true."""
    measure: Measure | None = None
    """For a column of errors: how they are expressed, if not as the table says."""
    ignore: bool = False
    """Leave this column out."""


class TableEntry(Entry):
    """Values or errors at given times, in a CSV, TSV or xlsx file."""

    kind: Literal["table"]
    file: str
    """The table's file, relative to the paper file."""
    method: MethodRef | None = None
    """The method that gave the values. The default is `reference`."""
    columns: dict[str, ColumnSection] = Field(default_factory=dict)
    """What a column holds, by heading, where the heading does not say."""
    error: str | None = None
    """For a table of errors: the key of the table whose errors they are."""
    against: str | None = None
    """For a table of errors: the key of the table taken as true."""
    measure: Measure = "percent"
    """How errors are expressed."""
    time: str | None = None
    """The heading of the time column, if it is not t or time."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Needed only where the file leaves it open."""
    decimals: int | None = Field(default=None, ge=0, le=limits.DIGITS)
    """Decimal places printed, for a file that lost its trailing zeros."""
    encoding: str | None = None
    """The code page of a file that is not Unicode, such as cp1253."""
    sheet: str | None = None
    """The sheet of a workbook that has several."""


class SymbolicEntry(Entry):
    where: Formulas = Field(default_factory=dict)
    """Abbreviations that the formulas use."""


class EquationsEntry(SymbolicEntry):
    """Right-hand sides that claim to restate the model."""

    kind: Literal["equations"]
    equations: Formulas
    """Each state's derivative, as printed."""
    method: MethodRef | None = None
    """Compare with the linear problem that this method solves, instead of the model."""


class SolutionEntry(SymbolicEntry):
    """Formulas in t and the parameters that claim to solve the model."""

    kind: Literal["solution"]
    formulas: Formulas
    """Each state's formula, as printed."""
    method: MethodRef | None = None
    """They solve the linear problem of this method, instead of the model."""


class EquilibriumEntry(SymbolicEntry):
    """A point that claims to be at rest."""

    kind: Literal["equilibrium"]
    point: Formulas
    """Each state's coordinate, which may use the others. A state left out is zero."""


class MatrixEntry(SymbolicEntry):
    """A Jacobian, or a matrix of the next-generation method."""

    kind: Literal["matrix"]
    of: Literal["jacobian", "F", "V", "V_inverse", "next_generation"]
    """Which matrix."""
    rows: list[list[Expression]]
    """Its entries, as printed."""
    states: list[Identifier] | None = None
    """The states of its rows and columns, if not all (or all infected) in the model's order."""
    at: Formulas | None = None
    """The point where it is taken. The default is the true disease-free equilibrium."""


class R0Entry(SymbolicEntry):
    """The basic reproduction number, as a formula, a number or both."""

    kind: Literal["r0"]
    formula: Expression | None = None
    """The formula, as printed."""
    value: Digits | None = None
    """The number, as printed."""


FormulaEntry = EquationsEntry | SolutionEntry | EquilibriumEntry | MatrixEntry | R0Entry
PrintedEntry = Annotated[
    SeriesEntry | DerivativesEntry | TableEntry | FormulaEntry, Field(discriminator="kind")
]
