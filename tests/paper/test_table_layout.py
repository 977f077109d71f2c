"""Stacked blocks, and the word that comes with whatever is left out of a table."""

import io
import re
import warnings
import zipfile

import openpyxl
import pytest
from openpyxl.xml.constants import (
    ARC_CONTENT_TYPES,
    ARC_SHARED_STRINGS,
    SHARED_STRINGS,
    SHEET_MAIN_NS,
)

from epirepro.errors import EpireproWarning, InputError
from epirepro.loading import load_paper

PAPER = """
model:
  equations: {S: -S, I: S}
  initial: {S: 1, I: 0}
printed:
  table: {kind: table, file: table.dat}
"""


@pytest.fixture
def read(write_paper):
    def pairs(content):
        table = load_paper(write_paper(PAPER, table_dat=content)).tables["table"]
        times = [*(time.text for time in table.times), "mean"]
        return {
            name: {t: n.text for t, n in zip(times, [*c.cells, c.average], strict=True) if n}
            for name, c in table.columns.items()
        }

    return pairs


def saved(*sheets):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet(f"page{index}")
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        "t,S\n1,11\n2,12\n\nt,I\n1,21\n2,22\n",
        "t,S\n1,11\n2,12\nTable 1 continued\nI,Time\n21,1\n22,2\n",
        "t,S\n1,11\n2,12\n,I\n1,21\n2,22\n",
        "t,S,I\n1,11,21\nt,I,S\n2,22,12\n",
        "t,S\n1,11\nt,I,S\n2,22,12\nt,I\n1,21\n",
        "t,S,I\ndays,persons,persons\n1,11,21\nt,S,I\ndays,persons,persons\n2,12,22\n",
        "t (days) S I\n1 11 21\n2 12 22\n",
    ],
)
def test_each_block_follows_its_own_headings(read, content):
    with warnings.catch_warnings(action="error", category=EpireproWarning):
        assert read(content) == {"S": {"1": "11", "2": "12"}, "I": {"1": "21", "2": "22"}}


def test_blocks_with_their_own_times_and_averages(read):
    found = read("t,S\n1,11\nAverage,11\nt,I\n3,23\nAverage,23\n")
    assert found == {"S": {"1": "11", "mean": "11"}, "I": {"3": "23", "mean": "23"}}


def test_an_exponent_that_only_its_font_raises(read):
    runs = '<si><r><t>10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>5</t></r></si>'
    strings = f'<sst xmlns="{SHEET_MAIN_NS}">{runs}</sst>'
    # As a spreadsheet stores text: by its place in a list of strings.
    cell = b'<c r="B2" t="s"><v>0</v></c>'
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved([["t", "S"], [1, 7]]))) as old:
        parts = {n: re.sub(rb'<c r="B2".*?</c>', cell, old.read(n)) for n in old.namelist()}
    kind = f'<Override PartName="/{ARC_SHARED_STRINGS}" ContentType="{SHARED_STRINGS}"/></Types>'
    parts[ARC_CONTENT_TYPES] = parts[ARC_CONTENT_TYPES].replace(b"</Types>", kind.encode())
    with zipfile.ZipFile(data, "w") as new:
        for name, part in (parts | {ARC_SHARED_STRINGS: strings}).items():
            new.writestr(name, part)
    assert read(data.getvalue()) == {"S": {"1": "1e5"}}


@pytest.mark.filterwarnings("ignore::epirepro.errors.EpireproWarning")
@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("t,S\n1,11\nt,Z\n1,21\n", "dat:3: the column `Z` is no state"),
        ("t,S\n1,11\nI\n1,21\n", "dat:3: it is ambiguous which columns below are `I`"),
        ("t (days),S\n1,11\nt (weeks),I\n1,21\n", "dat:3: .*a table of its own"),
        ("t,S\n1,11\nt (weeks),I\n1,21\n", "dat:3: .*a table of its own"),
        ("t,S\n1,11\nS,I\n1,21\n", "dat:3: these headings have no time"),
        ("t,S\n1,1.36 × 109\n", r"dat:2: .*Write `10\^9`"),
        ("t,S\n1,10 5\n", r"dat:2: .*Write `10\^5`"),
        ("t,S\n1,10−5\n", r"dat:2: .*Write `10\^-5`"),
    ],
)
def test_what_could_be_misread_is_refused(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


LEFT_OUT = {
    "dat:1: the column `I` is empty": "t,S,I\n1,11,\n",
    "dat:1: the column `Error` holds no number": "t,S,Error\n1,11,<0.01\n",
    "dat:1: column 1 has no heading": ",t,S\n7,1,11\n",
    "dat:2: .*`NaN` are left out": "t,S,I\n1,11,NaN\n",
    "dat:3: this row has a time but no value": "t,S\n1,11\n2,\n",
    "dat:2: this row is above the headings": "x,I\n1,21\nt,S\n1,11\n",
    "dat:3: `Case 2` is left out": "t,S\n1,11\nCase 2\n1,11\n",
    "dat:3: t = 1 comes again": "t,S\n1,11\n1,11\n",
    "dat:3: this row is taken for a footnote": "t,S\n1,11\nt=2: 12.5\n",
    "dat:2: this row lacks a cell": "t S I\n1 11\n",
    "dat:1: `\\(RK4\\)` is taken for a remark": "t,S (RK4)\n1,11\n",
    "dat:2: a formula without a stored value .* C2": saved([["t", "S", "I"], [1, 11, "=2*3"]]),
    "dat:3: a formula .* A3 and B3": saved([["t", "S"], [1, 11], ["=A2+1", "=B2+1"]]),
    "numbers on page1": saved([["t", "S"], [1, 11]], [["x", "I"], [1, 21]]),
}


@pytest.mark.parametrize("message", LEFT_OUT)
def test_nothing_is_left_out_without_a_word(read, message):
    with pytest.warns(EpireproWarning) as caught:
        assert read(LEFT_OUT[message])["S"] == {"1": "11"}
    assert re.search(message, "\n".join(str(warning.message) for warning in caught))


def test_a_title_with_a_semicolon_is_no_row_of_headings(read):
    assert read("Table 2. S; time\nt,S\n1,0.37\n") == {"S": {"1": "0.37"}}
