"""A column of dates in any usual spelling. One that can be read in two ways is never guessed."""

import re
from calendar import monthrange
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta

from epirepro.errors import InputError

_MONTHS = "january february march april may june july august september october november december"
_ORDERS = ("dmy", "mdy", "ymd")
_CLOCK = re.compile(r"[t ,]+\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+][\d:]+)?$")
_FILLERS = re.compile(r"\b(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\bof\b")
_WEEK = re.compile(r"(\d{4})[- ]?w(?:eek|k)? ?(\d\d?)(?:-([1-7]))?")
_COMPACT = re.compile(r"((?:1[6-9]|20)\d\d)(\d\d)(\d\d)")
_SERIAL = re.compile(r"(\d{5})(?:[.,]\d+)?")
_SERIAL_ZERO = date(1899, 12, 30)  # of a spreadsheet's count of days
_LAST_CENTURY = 69  # as in POSIX, a year of two digits from this one on is in the 1900s


def month_end(year: int, month: int) -> date:
    return date(year, month, monthrange(year, month)[1])


def _month(word: str) -> int:
    named = (n for n, name in enumerate(_MONTHS.split(), 1) if name.startswith(word))
    return int(word) if word.isdecimal() else next(named, 0) * (len(word) > 2)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise ValueError
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= _LAST_CENTURY else 2000)


def _read(text: str, order: str) -> date:
    """A week or a month gives its last day. Raises ValueError."""
    if week := _WEEK.fullmatch(text):
        return date.fromisocalendar(int(week[1]), int(week[2]), int(week[3] or 7))
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ZERO + timedelta(int(serial[1]))
    compact = _COMPACT.fullmatch(text)
    parts = list(compact.groups()) if compact else re.findall(r"\d+|[a-z]+", text)
    has_year_first = bool(parts) and len(parts[0]) == 4 and parts[0].isdecimal()
    if len(parts) == 2:
        year, month = parts if has_year_first else parts[::-1]
        if len(year) != 4:
            raise ValueError
        return month_end(int(year), _month(month))
    if has_year_first or (parts and parts[0].isalpha()):
        order = "ymd" if has_year_first else "mdy"
    elif len(parts) == 3 and parts[1].isalpha() and order == "mdy":
        order = "dmy"
    named = dict(zip(order, parts, strict=True))
    return date(_year(named["y"]), _month(named["m"]), int(named["d"]))


def readings(cell: str) -> dict[str, date]:
    """The date that it is in each order of day, month and year that gives one."""
    text = _FILLERS.sub("", _CLOCK.sub("", " ".join(cell[:60].casefold().split()))).strip(" ,")
    found = {}
    for order in _ORDERS:
        with suppress(ValueError, OverflowError):
            found[order] = _read(text, order)
    return found


def date_text(day: date) -> str:
    return f"{day.day} {_MONTHS.split()[day.month - 1].title()} {day.year}"


def read_dates(cells: Mapping[str, str], stated: str | None) -> list[date]:
    """`cells` are by their place, for messages. All of them must be in one order."""
    each = {place: readings(cell) for place, cell in cells.items()}
    orders = [stated] if stated else list(_ORDERS)
    for place, found in each.items():
        if not found:
            raise InputError(f"{place}: `{cells[place][:40]}` is no date. Write it as 2015-10-19.")
        if found.keys().isdisjoint(orders):
            cause = f"`date_order: {stated}`" if stated else "the order of the dates above"
            raise InputError(
                f"{place}: `{cells[place]}` does not fit {cause}. Write all dates as 2015-10-19."
            )
        orders = [order for order in orders if order in found]
    columns = {order: [found[order] for found in each.values()] for order in orders}
    spans = {order: max(column) - min(column) for order, column in columns.items()}
    # Read year first, 19/10/15 and 20/10/15 would be a year apart.
    orders = [o for o in orders if o != "ymd" or spans[o] == min(spans.values())]
    for place, found in each.items():
        if len({found[order] for order in orders}) > 1:
            ways = " or ".join(f"{date_text(found[o])} (`date_order: {o}`)" for o in orders)
            raise InputError(
                f"{place}: the date `{cells[place]}` is ambiguous. It may be {ways}. Say which "
                "under `fit`."
            )
    return columns[orders[0]]
