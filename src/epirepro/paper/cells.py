"""Table cells as printed numbers, whichever decimal mark and grouping the file uses."""

import re
from collections.abc import Iterable
from decimal import Decimal

from epirepro.errors import InputError
from epirepro.model.tokens import ambiguous_comma
from epirepro.paper.printed import PrintedNumber, parse_number
from epirepro.paper.workbook import Stored

_BLANKS = {"", "-", "--", "–", "—", "−", "na", "n/a", "#n/a", "nan", "null", "none", "...", "…"}
_MANTISSA = re.compile(r"[0-9.,]+")


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def starts_as_number(cell: str) -> bool:
    return bool(re.match(r"[-+−–(]?\s?[.,]?\d", cell))


def _mantissa(cell: str) -> str:
    found = _MANTISSA.search(_without_spacing(cell))
    return found[0] if found else ""


def _without_spacing(cell: str) -> str:
    return re.sub(r"(?<=[0-9])[\s'’](?=[0-9]{3})", "", cell)


def _could_be_grouped(mantissa: str, mark: str) -> bool:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{2,3}})*[{mark}][0-9]{{3}}"
    return bool(re.fullmatch(grouped, mantissa))


def evident_mark(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some cell leaves no doubt about it. `1,234` leaves doubt."""
    for cell in cells:
        if isinstance(cell, Stored) or not starts_as_number(cell):
            continue
        mantissa = _mantissa(cell)
        marks = [letter for letter in mantissa if letter in ".,"]
        if len(set(marks)) == 2 or (len(marks) == 1 and not _could_be_grouped(mantissa, marks[0])):
            return marks[-1]
        if len(marks) > 1:
            return "." if marks[0] == "," else ","
    return None


def read_cell(cell: str, mark: str | None) -> PrintedNumber:
    if isinstance(cell, Stored):
        return parse_number(cell.removesuffix("%"))
    text = _without_spacing(cell).removesuffix("%").strip()
    if accounting := re.fullmatch(r"\(([0-9.,]+)\)", text):
        raise InputError(f"`{cell}` is ambiguous. Write `{accounting[1]}` or `-{accounting[1]}`.")
    mantissa = _mantissa(text)
    if not mantissa or not re.fullmatch(r"[-+−–]?\s?[0-9.,]+(?:[^A-Za-z]|[eExX])*(?<![-−])", text):
        raise InputError(f"`{cell[:40]}` is not a number. Write it like -1.250e-3, or empty it.")
    if mark is None and "," in mantissa:
        raise InputError(f"{ambiguous_comma(mantissa)} Or set `decimal_mark` for the table.")
    decimal, grouping = (",", ".") if mark == "," else (".", ",")
    whole, has_mark, fraction = mantissa.partition(decimal)
    if grouping in fraction or (grouping in whole and not _could_be_grouped(whole, grouping)):
        raise InputError(
            f"`{cell[:40]}` does not fit the decimal mark `{decimal}` of the other cells. "
            "Use one mark throughout."
        )
    clean = whole.replace(grouping, "") + ("." + fraction if has_mark else "")
    return parse_number(text.replace(mantissa, clean, 1))


def with_decimals(number: PrintedNumber, places: int) -> PrintedNumber:
    """Restore the trailing zeros that a spreadsheet dropped."""
    if number.unit * 10**places < 1:
        raise InputError(f"`{number.text}` has more than {places} decimals. Correct `decimals`.")
    return PrintedNumber.of(f"{Decimal(number.text):.{places}f}")
