"""Points digitised from a figure, as WebPlotDigitizer saves them.

One dataset is two columns, with headings or without. Several stand side by side:

    S,,I,
    X,Y,X,Y
    0.2,998.1,-0.1,1.3
"""

import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from epirepro import limits
from epirepro.errors import InputError, located, warn
from epirepro.model.arithmetic import to_float
from epirepro.paper.cells import evident_mark, is_blank, read_cell
from epirepro.paper.grid import NoHeadings, Row, read_grid
from epirepro.paper.schema.entries import Entry
from epirepro.paper.schema.figures import Figure, Panel

_NUMBER = re.compile(r"[-+−–]?[.,]?\d+(?:[.,'’ \u00a0\u202f]\d+)*\.?(?:[eE][-+−]?\d+)?")
_MARGIN = 1.02  # past the last point
_LARGEST = 1e90
_NO_POINTS = "no row has a time beside a value. Save the points as columns of numbers alone."

Points = tuple[tuple[float, float], ...]  # times and values, in the order of time


@dataclass(frozen=True)
class Digitised:
    """The curves of one printed figure, in the model's units."""

    path: Path
    points: dict[str, Points]  # by state or definition
    panel: Panel  # that draws our curves on the same kind of axes

    def figure(self, key: str, entry: Entry) -> Figure:
        """The points over our curves, as far as they go, but for one wild click."""
        times = sorted(time for points in self.points.values() for time, _ in points)
        last = min(times[-1], 2 * max(times[-2:][0], 0)) or times[-1]
        return Figure.model_construct(
            caption="Points digitised from the paper's figure, over the curves that we compute.",
            panels=[self.panel.model_copy(update={"printed": [key]})],
            until=Fraction(last * _MARGIN),
            **{
                name: getattr(entry, name) for name in ("reading", "scenario", "set", "assumptions")
            },
        )


def read_datasets(path: Path, mark: str | None, encoding: str | None) -> dict[str, Points]:
    """By each dataset's name, or else by its place, counted from 1. `mark` is the decimal mark."""
    try:
        rows, _ = read_grid(path, _has_points, encoding)
    except NoHeadings:
        raise InputError(f"{path}: {_NO_POINTS}") from None
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    rows = [Row(row.line, [row.cell(index) for index in used]) for row in rows]
    start = next(index for index, row in enumerate(rows) if any(map(_NUMBER.fullmatch, row.cells)))
    if any(row.cell(0).casefold() == "x" for row in rows[start + 1 : start + 2]):
        start += 2  # the datasets are named by numbers, such as a parameter's values
    body = []
    for row in rows[start:]:
        if any(map(_NUMBER.fullmatch, row.cells)):
            body.append(row)
        elif not all(map(is_blank, row.cells)):
            warn(f"{path}:{row.line}: this row has no number, so it is left out.")
    if not body:
        raise InputError(f"{path}: {_NO_POINTS}")
    if len(body) > limits.DIGITISED_POINTS:
        raise InputError(f"{path} is past the limit of {limits.DIGITISED_POINTS} points. Thin it.")
    mark = mark or evident_mark(cell for row in body for cell in row.cells)
    width = max(index + 1 for row in body for index, cell in enumerate(row.cells) if cell)
    datasets: dict[str, Points] = {}
    with located(str(path)):
        layout = _layout(rows[:start], width)
    for place, (name, columns) in enumerate(layout, 1):
        points = []
        for row in body:
            with located(f"{path}:{row.line}"):
                points += _point(row, columns, mark)
        datasets[name if name and name not in datasets else str(place)] = tuple(sorted(points))
    return datasets


def _has_points(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    return len(filled) > 1 and all(map(_NUMBER.fullmatch, filled))


def _layout(headings: list[Row], width: int) -> list[tuple[str, tuple[int, int]]]:
    """Each dataset's name, and its columns of times and of values."""
    above, last = (row.cells[:width] for row in [*[Row(0, [""] * width)] * 2, *headings][-2:])
    if not any(last[1::2]):  # names alone, or else a title
        above, last = last if width > 2 and all(last[::2]) else [""] * width, [""] * width
    if "y" in map(str.casefold, last[::2]) and "x" in map(str.casefold, last[1::2]):
        raise InputError("a column Y stands before its X. Put each time before its value.")
    if len({cell.casefold() for cell in last[::2]}) > 1 and all(last):  # such as t, S, I
        return [(last[index], (0, index)) for index in range(1, width)]
    if width % 2:
        raise InputError(f"its {width} columns are not pairs of X and Y. Head them like t,S,I.")
    return [
        (above[i] if last[i + 1].casefold() in ("", "y") else last[i + 1], (i, i + 1))
        for i in range(0, width, 2)
    ]


def _point(row: Row, columns: tuple[int, int], mark: str | None) -> list[tuple[float, float]]:
    """None or one. A shorter dataset leaves its cells empty."""
    time, value = map(row.cell, columns)
    if is_blank(value):
        return []
    if is_blank(time):
        raise InputError(f"the value `{value[:40]}` has no time. Add it, or remove the point.")
    x, y = (to_float(read_cell(cell, mark).value) for cell in (time, value))
    if not abs(x) + abs(y) < _LARGEST:
        raise InputError("this point is too far out for any figure. Remove it.")
    return [(x, y)]
