"""The tables that one stage leaves for the next."""

import csv
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from typing import cast

from epirepro.audit.columns import Columns
from epirepro.digits import rounded_text
from epirepro.files import write_text
from epirepro.model.enclosure import Basis, Enclosure
from epirepro.paper.paper import Paper
from epirepro.paper.solving import STORED_DIGITS, ColumnValues, Values
from epirepro.render.delimited import as_text_cell, csv_text

METHODS, REFERENCE = "methods.csv", "reference.csv"


def write_values(path: Path, paper: Paper, values: Values) -> None:
    rows = [["source", "item", "t", "value", "bound", "basis"]]
    for (source, item), column in values.items():
        for time, value in zip(paper.tables[source].times, column.values, strict=True):
            if value is None:  # the reason stands for the basis
                rows.append([source, item, time.text, "", "", column.end])
                continue
            numbers = (rounded_text(part, STORED_DIGITS) for part in (value.mid, value.radius))
            rows.append([source, item, time.text, *numbers, column.basis])
    write_text(path, csv_text(rows))


def read_values(path: Path, paper: Paper) -> Values:
    keys = {
        (source, as_text_cell(name)): (source, name)
        for source, table in paper.tables.items()
        for name in table.columns
    }
    rows = defaultdict(list)
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows[keys[row["source"], row["item"]]].append(row)
    return {key: _column(found) for key, found in rows.items()}


def _column(rows: list[dict[str, str]]) -> ColumnValues:
    values = (
        Enclosure(Fraction(row["value"]), Fraction(row["bound"])) if row["value"] else None
        for row in rows
    )
    bases = {bool(row["value"]): row["basis"] for row in rows}
    return ColumnValues(tuple(values), cast(Basis, bases.get(True, "")), bases.get(False, ""))


def read_columns(paper: Paper, results: Path) -> Columns:
    return Columns(paper, *(read_values(results / name, paper) for name in (METHODS, REFERENCE)))
