import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import fmpq

from epirepro.model.arithmetic import FLOAT, Undefined
from epirepro.model.arrays import ARRAY
from epirepro.model.exact import EXACT
from epirepro.model.expression import ANALYTIC_FUNCTIONS
from epirepro.model.parser import parse
from epirepro.model.program import Program
from epirepro.model.taylor import SeriesGraph, TaylorExpander


def series_of(text, start, order, arithmetic=FLOAT):
    graph = SeriesGraph([parse(text)], ["x"], arithmetic)
    return graph.compose([[arithmetic.number(Fraction(c)) for c in (start, 1)]], order)[0]


@pytest.mark.parametrize("name", ANALYTIC_FUNCTIONS)
def test_each_function_has_the_series_that_mpmath_finds(name):
    start = 1.25 if name == "acosh" else 0.5
    with mpmath.workdps(40):
        expected = mpmath.taylor(lambda x: getattr(mpmath, name)(x * x), start, 7)
    assert series_of(f"{name}(x*x)", start, 7) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("text", "function"),
    [
        ("x^2.5", lambda x: x**2.5),
        ("x^x", lambda x: x**x),
        ("2^x", lambda x: 2**x),
        ("x^-3 + x^1 + x^0", lambda x: x**-3 + x + 1),
        (
            "3 - x/4 + 2*x^2 - x^3 + x^4 - x^5",
            lambda x: 3 - x / 4 + 2 * x**2 - x**3 + x**4 - x**5,
        ),
        ("(1 + x)/(2 - x*x)", lambda x: (1 + x) / (2 - x * x)),
    ],
)
def test_powers_sums_and_quotients(text, function):
    with mpmath.workdps(40):
        expected = mpmath.taylor(function, 0.5, 6)
    assert series_of(text, 0.5, 6) == pytest.approx(expected, rel=1e-11)


def test_rational_series_are_exact():
    assert series_of("1/(1 - x - x^2)", 0, 7, EXACT) == [1, 1, 2, 3, 5, 8, 13, 21]


def test_whole_powers_are_defined_at_zero():
    assert series_of("x^3", 0, 4, EXACT) == [0, 0, 0, 1, 0]


def test_division_by_zero_is_undefined():
    with pytest.raises(Undefined, match="division by zero"):
        series_of("1/x", 0, 2)


def test_a_product_is_shared_whatever_the_order_of_its_factors():
    program = Program([parse("-2*S*I"), parse("3*I*S - I")], ["S", "I"])
    assert [operation.op for operation in program.operations].count("*") == 1


def test_expander_follows_explicit_time_and_can_be_used_again():
    expander = TaylorExpander(["x"], [parse("2*t*x")], EXACT)
    expander.expand(fmpq(3), [fmpq(5)], 9)
    (series,) = expander.expand(fmpq(0), [fmpq(1)], 6)
    assert series == [1, 0, 1, 0, fmpq(1, 2), 0, fmpq(1, 6)]  # exp(t^2)


def test_expander_takes_arrays_of_parameters():
    rates = np.array([1.0, -2.0])
    expander = TaylorExpander(["x"], [parse("r*x")], ARRAY, {"r": rates})
    (series,) = expander.expand(0.0, [np.ones(2)], 5)
    for k, coefficient in enumerate(series):
        assert coefficient == pytest.approx(rates**k / math.factorial(k))
