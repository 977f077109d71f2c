"""S(t) = S(0) exp(-t/2), so S(1) = 0.60653 S(0) and S(2) = 0.36788 S(0)."""

import io
import warnings
from fractions import Fraction

import openpyxl
import pytest

from epirepro.errors import EpireproWarning, InputError
from epirepro.loading import load_paper

PAPER = """
model:
  equations: {{S: -S/2}}
  initial: {{S: {start}}}
  time_unit: {unit}
printed:
  table: {{kind: table, file: table.dat, {options}}}
"""
ERRORS = "columns: {A: {state: S}, B: {state: S}, E: {error: A, against: B, measure: %s}}"


@pytest.fixture
def read(write_paper):
    def table(content, start=1000, unit="days", options=""):
        text = PAPER.format(start=start, unit=unit, options=options)
        return load_paper(write_paper(text, table_dat=content)).tables["table"]

    return table


@pytest.fixture
def unwarned():
    with warnings.catch_warnings(action="error", category=EpireproWarning):
        yield


def texts(numbers):
    return [number.text for number in numbers]


@pytest.mark.parametrize(
    "top",
    [
        "t,S (thousands)",
        "t,S(t) [in thousands]",
        "t,S ('000)",
        "t,S (×10³)",
        "t,S × 10⁻³",
        "t,S (x1000)",
        "t,S (×103)",
        "t,S/1000",
        "t,S\n(days),(thousands)",
        "t,S\ndays,1000s",
        "t,S\n,×10^3",
        "t,S\n(in thousands)",
        "Table 1: humans in thousands\nt,S",
    ],
)
def test_thousands_keep_their_digits_and_a_wrong_cell_stays_wrong(read, top):
    with pytest.warns(EpireproWarning) as caught:
        cells = read(top + "\n1,0.60653\n2,0.99990\n").columns["S"].cells
    assert "`S` is multiplied by 1000" in str(caught[-1].message)
    assert texts(cells) == ["606.53", "999.90"]
    assert cells[0].unit == Fraction(1, 100)


def in_percent_format(layout):
    book = openpyxl.Workbook()
    for row in (["t", "S"], [1, 0.60653], [2, 0.36788]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = layout
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


PERCENTAGES = {
    "heading": "t,S (%)\n1,60.65\n2,36.79\n",
    "cells": "t,S\n1,60.65%\n2,36.79 %\n",
    "first cell": "t,S\n1,60.65%\n2,36.79\n",
    "format": in_percent_format("0.00%"),
    "spaced format": in_percent_format("0.00\\ %"),
}


@pytest.mark.parametrize("where", PERCENTAGES)
def test_percentages_of_a_model_in_shares(read, where):
    with pytest.warns(EpireproWarning, match="multiplied by 0.01"):
        assert texts(read(PERCENTAGES[where], start=1).columns["S"].cells) == ["0.6065", "0.3679"]


def test_a_model_in_the_unit_of_its_table_needs_no_scale(read, unwarned):
    assert texts(read("t,S (thousands)\n1,0.607\n", start=1).columns["S"].cells) == ["0.607"]
    assert texts(read("t,S\n1,60.7%\n", start=100).columns["S"].cells) == ["60.7"]


def test_each_block_has_its_own_unit(read):
    with pytest.warns(EpireproWarning):
        table = read("t,S (thousands)\n1,0.607\nt,S (hundreds)\n2,3.68\n")
    assert texts(table.columns["S"].cells) == ["607", "368"]


def test_a_stated_scale_settles_it(read, unwarned):
    table = read("t (years),S (%)\n2,60.65\n", options="scale: {S: 10, t: 365.25}")
    assert texts([*table.times, *table.columns["S"].cells]) == ["730.5", "606.5"]


@pytest.mark.parametrize(
    ("top", "unit", "time"),
    [
        ("t (weeks),S", "days", "21"),
        ("Time in hours,S", "day", "0.125"),
        ("t,S\n(months),", "years", "0.25"),
        ("Table 1: time in weeks\nt,S", "days", "21"),
        ("t (weeks),S", "", "3"),
    ],
)
def test_times_are_converted_to_the_unit_of_the_model(read, top, unit, time):
    with pytest.warns(EpireproWarning, match="the times are in"):
        assert texts(read(top + "\n3,1\n", unit=unit).times) == [time]


def test_errors_in_percent(read):
    table = "t,A,B,E\n1,606,600,1.0%\n"
    assert texts(read(table, options=ERRORS % "percent").columns["E"].cells) == ["1.0"]
    with pytest.warns(EpireproWarning, match="divided by 100"):
        assert texts(read(table, options=ERRORS % "relative").columns["E"].cells) == ["0.010"]


@pytest.mark.filterwarnings("ignore::epirepro.errors.EpireproWarning")
@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("t,S (%)\n1,60.65\n", "", "dat:1: `\\(%\\)` makes the scale of `S` ambiguous.*`scale"),
        ("t,S (log10)\n1,2.783\n", "", "ambiguous"),
        ("t (years),S\n1,5\n", "", "dat:1: .*days in a year under `scale`"),
        ("t (×10³),S\n1,5\n", "", "makes the times ambiguous"),
        ("t,A,B,E (×10⁻³)\n1,606,600,1\n", ERRORS % "relative", "scale of `E` ambiguous"),
        ("t,A (k),B (k),E\n1,0.606,0.600,0.006\n", ERRORS % "absolute", "`E` is ambiguous"),
        ("t,S\n1,5\n", "scale: {Z: 10}", "`Z`, which is no column"),
        ("t,S\n1,5\n", "scale: {S: 7}", "no power of ten"),
    ],
)
def test_a_scale_that_stays_open_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, options=options)
