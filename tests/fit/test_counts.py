from datetime import date, datetime

import openpyxl
import pytest

from epirepro.errors import EpireproWarning, InputError
from epirepro.loading import load_paper
from epirepro.paper.dates import read_dates

PAPER = """
model:
  equations: {{I: -k I}}
  parameters: {{k: 1}}
  initial: {{I: 9}}
  time_unit: {unit}
fit:
  file: {file}
  observe: {observe}
  free: {free}
  {more}
"""
NEW = "{n: {new: k I}}"


@pytest.fixture
def read(write_paper):
    def counts(rows, observe="{n: I}", more="", unit="days", free="{k: [0, 2]}", file="n.csv"):
        text = PAPER.format(unit=unit, file=file, observe=observe, free=free, more=more)
        return load_paper(write_paper(text, n_csv=rows.replace("|", "\n"))).counts

    return counts


@pytest.mark.parametrize(
    "cell",
    [
        *("1978-01-22", "1978/1/22", "19780122", "22/01/1978", "1/22/1978", "22.1.78", "28512"),
        *("22 Jan 1978", "22-Jan-78", "January 22nd, 1978", "Sunday, 22 January 1978", "22JAN1978"),
        *("1978-01-22 00:00:00", "1978-01-22T09:30:00Z", "1/22/1978 12:00 AM"),
        *("1978-W03", "1978W03", "1978-W03-7"),
    ],
)
def test_spellings_of_a_date(cell):
    assert read_dates({"here": cell}, None) == [date(1978, 1, 22)]


def test_an_ambiguous_date_is_named_until_a_key_or_another_row_settles_it(read):
    rows = "date,n|01/02/2020,5|02/02/2020,4|03/02/2020,3"
    with pytest.raises(InputError, match=r"n.csv:2: .*01/02/2020.*1 February 2020.*2 January 2020"):
        read(rows)
    assert read(rows, more="date_order: dmy").series[0].times == [0, 1, 2]
    assert read(rows, more="date_order: mdy").series[0].times == [0, 31, 60]
    assert read(rows + "|13/02/2020,1").series[0].times == [0, 1, 2, 12]


def test_prevalence_starts_at_its_first_date_and_incidence_a_period_before(read):
    rows = "date,n|2020-01-07,5|2020-01-14,4|2020-01-21,3"
    assert read(rows).series[0].times == [0, 7, 14]
    (weekly,) = read(rows, NEW, unit="weeks").series
    assert (weekly.since, weekly.times) == ([0, 1, 2], [1, 2, 3])
    (later,) = read(rows, NEW, "start: 28 Dec 2019").series
    assert (later.since, later.times) == ([3, 10, 17], [10, 17, 24])


@pytest.mark.parametrize(
    ("gaps", "periods", "values"),
    [
        ("missing", [(0, 1), (2, 3), (5, 6), (6, 7)], [5, 4, 3, 2]),
        ("zero", [(0, 1), (2, 3), (3, 4), (4, 5), (5, 6), (6, 7)], [5, 4, 0, 0, 3, 2]),
        ("carried", [(0, 1), (2, 3), (3, 6), (6, 7)], [5, 4, 3, 2]),
    ],
)
def test_what_a_row_after_a_gap_covers(read, gaps, periods, values):
    (series,) = read("day,n|1,5|2,NA|3,4|7,2|6,3", NEW, f"gaps: {gaps}").series
    assert (list(zip(series.since, series.times, strict=True)), series.values) == (periods, values)


def test_irregular_rows_are_summed_since_the_row_before(read):
    counts = read("t,n|2,5|5,4|9,3|10,1", NEW)
    assert counts.series[0].since == [0, 2, 5, 9]
    assert "irregular" in counts.notes[0]


def test_months_keep_their_own_lengths_across_a_gap(read):
    (series,) = read("month,n|Jan 2020,5|Feb 2020,4|Mar 2020,3|May 2020,2", NEW).series
    assert (series.since, series.times) == ([0, 31, 60, 121], [31, 60, 91, 152])


def test_new_cases_at_time_zero_need_an_earlier_start(read):
    rows = "day,n|0,5|1,4|2,3"
    with pytest.warns(EpireproWarning, match="1 count from before t = 0"):
        assert read(rows, NEW).series[0].values == [4, 3]
    assert read(rows, NEW, "start: -1").series[0].times == [1, 2, 3]


def test_weeks_become_the_models_days_and_each_series_keeps_its_own_rows(read):
    rows = "Table 2. Cases|Week;a;place;b|1;1,5;x;|2;2,5;y;7|3;;z;8|Source: none"
    first, second = read(rows, "{a: I, b: 2 I}").series
    assert (first.times, first.values) == ([7, 14], [1.5, 2.5])
    assert (second.times, second.values) == ([14, 21], [7, 8])


def test_the_dates_of_a_workbook(read, tmp_path):
    book = openpyxl.Workbook()
    for row in [("Date", "n"), *((datetime(2020, 2, day), day) for day in (1, 2, 4))]:
        book.active.append(row)
    book.save(tmp_path / "n.xlsx")
    (series,) = read("", file="n.xlsx").series
    assert (series.times, series.values) == ([0, 1, 3], [1, 2, 4])


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("date,n|2020-01-01,1|2020-02-30,2", {}, r"n.csv:3: `2020-02-30` is no date"),
        ("date,n|22 Jan,1|23 Jan,2", {}, r"`22 Jan` is no date"),
        ("date,n|13/01/2020,1|01/14/2020,2", {}, r"n.csv:3: .* order of the dates above"),
        ("day,n|1,1|1,2|2,3", {}, r"n.csv:3: `1` comes again"),
        ("year,n|2004,1|2005,2", {}, r"far from 0, at 2004.*`start`"),
        ("day,n|1,1|2,2", {"more": "start: 2020-01-01"}, r"is a date"),
        ("day,n|1,1|2,2.5", {"more": "noise: poisson"}, r"n.csv:3: .*not a whole number"),
        ("day,n|1,1|2,<5|3,1", {}, r"n.csv:3: .*`<5` is not a number"),
        ("day,n|1,1|2,1,200", {}, r"n.csv:3: `200` is under no heading"),
        ("day,n (thousands)|1,1|2,2", {}, r"has a scale"),
        ("day,cases|1,1|2,2", {"observe": "{case: I}"}, r"Did you mean `cases`"),
        ("day,n|1,1|2,2", {"observe": "{n: J}"}, r"paper.yaml:8: .*`J`"),
        ("day,n|1,1|2,2", {"free": "{kk: [0, 1]}"}, r"paper.yaml:9: .*`kk`"),
        ("day,n|1,1|2,2", {"free": "{k: [2, 1]}"}, r"low below high"),
        ("day,n|1,1|2,2", {"free": "{k: 2}"}, r"\[low, high\]"),
        ("day,n|1,1|2,2", {"free": "{k: [0, 1], I: [1, 9]}"}, r"too few to estimate 2 values"),
    ],
)
def test_faults_are_named(read, rows, options, message):
    with pytest.raises(InputError, match=message):
        read(rows, **options)


@pytest.mark.parametrize(
    "weeks", ["51 52 1 2", "2 1 52 51", "201551 201552 201601 201602", "50 51 52 1"]
)
def test_weeks_that_start_again_are_refused(read, weeks):
    with pytest.raises(InputError, match=r"n.csv:[45]: the weeks seem to start again.*2015-W43"):
        read("week,n|" + "|".join(f"{week},5" for week in weeks.split()))


@pytest.mark.parametrize(
    "rows", ["Week,n|Week 1,5|Week 2,4|week3,3", "days since onset,n|7,5|14,4|21,3"]
)
def test_times_with_words(read, rows):
    assert read(rows).series[0].times == [7, 14, 21]
