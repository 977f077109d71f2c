from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from epirepro.audit.verdict import judge
from epirepro.model.enclosure import Enclosure
from epirepro.paper.printed import PrintedNumber


def verdict(printed, value, kind="cell", radius="0"):
    return judge(PrintedNumber.of(printed), Enclosure(Fraction(value), Fraction(radius)), kind)


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("1.235", "1.2346", "match"),
        ("1.234", "1.2349", "match"),
        ("-1.234", "-1.2349", "match"),
        ("0.000", "-0.0009", "match"),
        ("1.234", "1.235", "close"),
        ("1.234", "1.2334", "close"),
        ("1.234", "1.238", "close"),
        ("1.234", "1.241", "differs"),
        ("1.2340", "1.2349", "differs"),
        ("1.234", "-1.234", "differs"),
        ("0.0000001", "0.0000005", "differs"),
        ("24", "20.25", "differs"),
        ("1/3", "1/3", "match"),
        ("1/3", "0.3333", "differs"),
    ],
)
def test_cells(printed, value, expected):
    assert verdict(printed, value) == expected


def test_a_coefficient_is_close_within_a_relative_margin():
    assert verdict("2.385008333e-7", "2.385011267e-7", "coefficient") == "close"
    assert verdict("2.385008333e-7", "2.385011267e-7", "cell") == "differs"
    assert verdict("2.385008333e-7", "2.38505e-7", "coefficient") == "differs"
    assert verdict("3", "4", "coefficient") == "differs"


def test_a_verdict_needs_the_whole_enclosure():
    assert verdict("1.234", "1.2341", radius="0.0001") == "match"
    assert verdict("1.234", "1.2349", radius="0.0002") == "uncheckable"
    assert verdict("1.234", "1.234", radius="1") == "uncheckable"
    assert verdict("1.234", "2", radius="0.1") == "differs"


@given(
    st.fractions(-(10**6), 10**6, max_denominator=10**9),
    st.integers(1, 12),
    st.sampled_from([ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP]),
)
def test_any_rounding_or_truncation_matches(value, digits, rounding):
    printed = Context(digits, rounding).divide(value.numerator, value.denominator)
    assert verdict(str(printed), value) == "match"
