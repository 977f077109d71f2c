"""A workbook's cells as a spreadsheet shows them."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from pathlib import Path
from typing import Any

from epirepro import limits
from epirepro.errors import warn
from epirepro.wording import listed

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Stored(str):
    """A workbook's number, whose decimal mark is certainly a point."""


class Unformatted(Stored):
    """A workbook's number without a format, which shows no trailing zeros."""


def warn_of_uncomputed(path: Path, values: Any, formulas: Any) -> None:
    """A program that writes a formula does not work it out. Only a spreadsheet does."""
    formulas.reset_dimensions()
    cells = [
        formula
        for rows in zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for value, formula in zip(*rows, strict=True)
        if formula.data_type == "f" and value.value is None and value.data_type != "str"
    ]
    if cells:
        warn(
            f"{path}:{cells[0].row}: a formula without a stored value is left out, in "
            f"{listed(cell.coordinate for cell in cells)}. Open the workbook in a spreadsheet and "
            "save it again, or type the numbers."
        )


def _with_heights(value: Any) -> str:
    """A workbook marks an exponent by its font alone."""
    if not isinstance(value, list):
        return str(value)
    return "".join(
        str(run).translate(_RAISED)
        if getattr(getattr(run, "font", None), "vertAlign", None) == "superscript"
        else str(run)
        for run in value
    )


def shown(cell: Any) -> str:
    """A cell as the spreadsheet shows it: its number format states the printed precision."""
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else _with_heights(cell.value)
    value = Decimal(f"{cell.value:.15g}")
    number_format = (cell.number_format or "").split(";")[0]
    # A percent sign in quotes is only shown. A bare one also multiplies by 100.
    sign = "%" if "%" in number_format else ""
    if "%" in re.sub(r'"[^"]*"|[\\_].', "", number_format):
        value = value.scaleb(2)
    layout = re.search(r"0(?:\.(0+))?(#*)([eE][-+])?", number_format)
    if not layout or layout[2]:
        return Unformatted((f"{value:f}" if sign else str(value).lower()) + sign)
    places = len(layout[1] or "")
    if layout[3]:
        rounded = Context(prec=places + 1, rounding=ROUND_HALF_UP).plus(value)
        return Stored((f"{rounded:.{places}e}" if value else f"{value:.{places}f}") + sign)
    wide = Context(prec=2 * limits.DECIMAL_EXPONENT, rounding=ROUND_HALF_UP)
    return Stored(f"{wide.quantize(value, Decimal(10) ** -places):f}{sign}")
