"""The cells of a table with a row for each scenario."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from epirepro.audit.claim import Claim
from epirepro.audit.judge import Judge
from epirepro.audit.kinds.scenario_table import column_quantity
from epirepro.audit.kinds.table import TableEntry
from epirepro.audit.values.case import Case
from epirepro.audit.values.judging import value_claims
from epirepro.digits import exact_text
from epirepro.paper.headings import matching
from epirepro.paper.table import Column

_NEAR = 2  # a number within this factor of the computed one speaks for its scale


def table_claims(judge: Judge) -> list[Claim]:
    table, cells = judge.paper.scenario_tables[judge.key], []
    for column in table.columns.values():
        cases, doubt = column_cases(judge, column)
        for row, number, case in zip(table.rows, column.cells, cases, strict=True):
            if number:
                claim = judge.number(column.name, row.label, number, "outcome")
                cells.append((replace(claim, cause=doubt), case))
    return value_claims(judge, cells)


def column_cases(judge: Judge, column: Column) -> tuple[list[Case], str]:
    """One for each row, and why the column cannot be judged if its unit is unclear."""
    entry, rows = judge.entry, judge.paper.scenario_tables[judge.key].rows
    assert isinstance(entry, TableEntry)
    quantity = column_quantity(entry, column.name, judge.model)
    cases = [Case(judge, quantity, (entry, row.variant, quantity)) for row in rows]
    if stated := matching(column.name, entry.scale):
        return [replace(case, scale=entry.scale[stated[0]]) for case in cases], ""
    unit = next(filter(None, column.units), None)
    if unit is None or quantity.analysis or any(case.model.missing_values for case in cases):
        return cases, ""
    # As in a table by time, a unit only proposes scales, and the numbers must bear one out.
    values = [case.value() for case in cases]
    support = {
        scales: _support(column, values, scales) for scales in _scales(cases, unit.exponents)
    }
    best = max(support, key=support.__getitem__)
    if support[best] and list(support.values()).count(support[best]) == 1:
        return [replace(case, scale=scale) for case, scale in zip(cases, best, strict=True)], ""
    example = exact_text(Fraction(10) ** next(iter(unit.exponents), 0))
    remedy = f"State the factor to the model's unit, as in `scale: {{{column.name}: {example}}}`"
    return cases, f"`{unit.text}` makes its scale ambiguous. {remedy}" * unit.is_certain


def _scales(cases: Sequence[Case], exponents: Sequence[int]) -> Iterator[tuple[Fraction, ...]]:
    """Each with a factor for every row. A percentage or a share may be one of the population."""
    for exponent in (0, *exponents):
        yield (Fraction(10) ** exponent,) * len(cases)
    for exponent in exponents or (0,):
        if exponent <= 0 and all(case.population > 1.5 for case in cases):
            yield tuple(Fraction(case.population) * Fraction(10) ** exponent for case in cases)


def _support(column: Column, values: Sequence[float], scales: Sequence[Fraction]) -> int:
    triples = zip(column.cells, values, scales, strict=True)
    ratios = (cell.value * scale / value for cell, value, scale in triples if cell and value)
    return sum(math.isfinite(ratio) and 1 / _NEAR < ratio < _NEAR for ratio in ratios)
