"""A table file as rows of text cells, whether it is delimited text or a workbook."""

import csv
import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from epirepro import limits
from epirepro.errors import InputError, suggest, warn
from epirepro.paper.decoding import decode, read_bytes
from epirepro.paper.workbook import Stored, shown, warn_of_uncomputed
from epirepro.wording import listed

_DELIMITERS = "\t;,| "
_ROWS_SEARCHED_FOR_HEADER = 50
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+")
_UNPACKED_BYTES = 5 * limits.TABLE_FILE_BYTES  # of a workbook, which is a zip file


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


IsHeader = Callable[[list[str]], bool]


class NoHeadings(InputError):
    """No row of the file is a row of headings."""


def read_grid(
    path: Path, is_header: IsHeader, encoding: str | None = None, sheet: str | None = None
) -> tuple[list[Row], int]:
    """The rows that are not empty, and the index of the first headings."""
    data = read_bytes(path, limits.TABLE_FILE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or encrypted workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        rows = _workbook_rows(data, path, is_header, sheet)
    else:
        rows = _text_rows(decode(data, path, encoding), path, is_header)
    start = _header_index(rows, is_header)
    if start is None:
        raise NoHeadings(
            f"{path}:1: no row of headings has a time column beside another. Head that column "
            "`t`, or give its heading as `time:`. If each row is a scenario, say so with `rows:`."
        )
    return rows, start


def _header_index(rows: list[Row], is_header: IsHeader) -> int | None:
    """The last row of headings above the numbers: a title may happen to look like one."""
    found = None
    for index, row in enumerate(rows[:_ROWS_SEARCHED_FOR_HEADER]):
        if is_header(row.cells):
            found = index
        elif found is not None:
            break
    return found


def _collect(numbered: Any, path: Path, most_rows: int | None = None) -> list[Row]:
    rows: list[Row] = []
    cells_seen = 0
    for line, cells in numbered:
        cells_seen += len(cells) or 1
        if cells_seen > limits.TABLE_CELLS or len(rows) > limits.OUTPUT_POINTS:
            raise InputError(
                f"{path}:{line}: the table is past the limit of {limits.OUTPUT_POINTS} rows or "
                f"{limits.TABLE_CELLS} cells. Split it."
            )
        if any(cells):
            rows.append(Row(line, cells))
        if len(rows) == most_rows:
            break
    return rows


def _text_rows(text: str, path: Path, is_header: IsHeader) -> list[Row]:
    def rows_with(delimiter: str, most_rows: int | None = None) -> list[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        rows = map(_with_brackets_joined, reader) if delimiter == " " else reader
        numbered = ((reader.line_num, [_trimmed(cell) for cell in cells]) for cells in rows)
        try:
            return _collect(numbered, path, most_rows)
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: {error}. Check the quotes.") from None

    def divides_no_row_below(delimiter: str) -> bool:
        """Then it is only a title's punctuation that makes it look like headings."""
        rows = rows_with(delimiter, _ROWS_SEARCHED_FOR_HEADER)
        below = rows[(_header_index(rows, is_header) or 0) + 1 :]
        return all(len(row.cells) < 2 for row in below)

    for delimiter in sorted(_DELIMITERS, key=divides_no_row_below):
        if _header_index(rows_with(delimiter, _ROWS_SEARCHED_FOR_HEADER), is_header) is not None:
            rows = rows_with(delimiter)
            if delimiter == " ":
                _warn_of_short_rows(rows, path, is_header)
            return rows
    return []


def _with_brackets_joined(words: list[str]) -> list[str]:
    """Where spaces divide the cells, `S (in thousands)` is still one heading."""
    cells: list[str] = []
    for word in words:
        last = cells[-1] if cells else ""
        if last.count("(") > last.count(")") or (word[:1] == "(" and last[:1].isalpha()):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells


def _warn_of_short_rows(rows: list[Row], path: Path, is_header: IsHeader) -> None:
    width = 0
    for row in rows:
        filled = [cell for cell in row.cells if cell]
        if len(filled) > 1 and filled[-1][-1].isdigit() and filled[1][0] in "-−.0123456789":
            if len(filled) < width:
                warn(
                    f"{path}:{row.line}: this row lacks a cell, and spaces do not show which. It "
                    "is taken to be the last. Put a dash in each empty cell."
                )
        elif is_header(row.cells):
            width = len(filled)


def _trimmed(cell: str) -> str:
    """Without the padding, and the guards that make a spreadsheet keep a number as text."""
    if isinstance(cell, Stored):
        return cell
    cell = cell.strip().strip("\ufeff\u200b").strip().translate(_FULL_WIDTH)
    guarded = re.fullmatch(r"=\"(.*)\"|'([^']*)'?", cell)
    return guarded[guarded.lastindex or 0] if guarded else cell


def _workbook_rows(data: bytes, path: Path, is_header: IsHeader, sheet: str | None) -> list[Row]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _UNPACKED_BYTES:
                raise InputError(f"{path} unpacks to more than the limit. Save the table as CSV.")
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, rich_text=True
        )
        if sheet is not None and sheet not in book.sheetnames:
            raise InputError(f"{path} has no sheet `{sheet}`. {suggest(sheet, book.sheetnames)}")
        tables, others = {}, []
        for page in [book[sheet]] if sheet else book.worksheets:
            page.reset_dimensions()
            cells = ([_trimmed(shown(cell)) for cell in row] for row in page.iter_rows())
            rows = _collect(enumerate(cells, 1), path)
            if _header_index(rows, is_header) is not None:
                tables[page.title] = rows
            elif any(isinstance(cell, Stored) for row in rows for cell in row.cells):
                others.append(page.title)
        if len(tables) == 1:
            formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            (title,) = tables
            warn_of_uncomputed(path, book[title], formulas[title])
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file
        raise InputError(f"{path} is no readable xlsx file ({error}). Save it as CSV.") from None
    if len(tables) > 1:
        raise InputError(f"{path} has tables on {', '.join(tables)}. Choose one with `sheet:`.")
    if tables and others:
        warn(
            f"{path}: the numbers on {listed(others)} have no time column, so they are left out. "
            f"Say `sheet: {next(iter(tables))}` if that is right."
        )
    return next(iter(tables.values()), [])
