"""Rebuilt tables in the paper's layout, as CSV, Markdown and LaTeX."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from epirepro.audit.claim import Claim
from epirepro.audit.columns import Columns
from epirepro.digits import fixed_text, rounded_text, scientific_text
from epirepro.paper.paper import Paper
from epirepro.paper.printed import PrintedNumber
from epirepro.render.delimited import csv_text
from epirepro.typeset import latex_name, latex_text

_DIGITS_WITHOUT_A_PATTERN = 8


@dataclass(frozen=True)
class RebuiltTable:
    caption: str
    header: list[str]
    symbols: frozenset[str]  # the headings that are names of the model
    rows: list[list[str]]


def like(value: Fraction | None, pattern: PrintedNumber | None, extra: int = 0) -> str:
    """`value` laid out as `pattern` is printed, with `extra` digits more. Empty for None."""
    if value is None:
        return ""
    if pattern is None or not pattern.unit:
        return rounded_text(value, _DIGITS_WITHOUT_A_PATTERN)
    mantissa, is_scientific, _ = pattern.text.lower().partition("e")
    if is_scientific and value:
        return scientific_text(value, max(pattern.digits, 1) + extra)
    return fixed_text(value, len(mantissa.partition(".")[2]) + extra)


def rebuilt_table(columns: Columns, source: str) -> RebuiltTable:
    paper = columns.paper
    table = paper.tables[source]
    has_averages = any(column.average for column in table.columns.values())
    text = [[time.text for time in table.times] + ["Average"] * has_averages]
    for name, column in table.columns.items():
        values = columns.rebuilt((source, name))
        usual = next(filter(None, column.cells), None)
        cells = [like(v, cell or usual) for v, cell in zip(values, column.cells, strict=True)]
        average = like(Columns.mean(values), column.average) if column.average else ""
        text.append(cells + [average] * has_averages)
    return RebuiltTable(
        f"{paper.source_label(source)}, recomputed.",
        ["t", *table.columns],
        frozenset({"t", *paper.model.states}),
        [list(row) for row in zip(*text, strict=True)],
    )


def rebuilt_scenario_table(paper: Paper, source: str, claims: Iterable[Claim]) -> RebuiltTable:
    """From the values that its cells were judged by."""
    table = paper.scenario_tables[source]
    computed = {(c.item, c.at): Fraction(c.computed) for c in claims if c.computed}
    rows = [list(row.cells) for row in table.rows]
    for name, column in table.columns.items():
        for cells, row, cell in zip(rows, table.rows, column.cells, strict=True):
            cells.append(like(computed.get((name, row.label)), cell))
    symbols = frozenset({*paper.model.states, *paper.model.parameters})
    caption = f"{paper.source_label(source)}, recomputed."
    return RebuiltTable(caption, [*table.headings, *table.columns], symbols, rows)


def as_csv(table: RebuiltTable) -> str:
    return csv_text([table.header, *table.rows])


def as_markdown(table: RebuiltTable) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&$~#!])", r"\\\1", " ".join(text.split()))

    rows = [[*map(escaped, table.header)], ["---:"] * len(table.header)]
    rows += [[*map(escaped, row)] for row in table.rows]
    return f"{escaped(table.caption)}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)


def as_latex(table: RebuiltTable) -> str:
    def line(cells: Sequence[str]) -> str:
        return "    " + " & ".join(cells) + r" \\"

    header = [f"${latex_name(h)}$" if h in table.symbols else latex_text(h) for h in table.header]
    lines = [
        r"\begin{table}",
        r"  \centering",
        rf"  \caption{{{latex_text(table.caption)}}}",
        rf"  \begin{{tabular}}{{{'r' * len(header)}}}",
        r"    \hline",
        line(header),
        r"    \hline",
        *(line([re.sub(r"^-", "$-$", latex_text(cell)) for cell in row]) for row in table.rows),
        r"    \hline",
        r"  \end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


FORMATS = {"csv": as_csv, "md": as_markdown, "tex": as_latex}
