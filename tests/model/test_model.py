import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from support import model_of

from epirepro.algebra.symbolic import symbol, to_sympy
from epirepro.errors import InputError
from epirepro.model.arithmetic import FLOAT, evaluate
from epirepro.model.arrays import ARRAY
from epirepro.model.calculus import derivative
from epirepro.model.enclosure import Enclosure
from epirepro.model.events import smooth_piece
from epirepro.model.exact import enclose, exact_value
from epirepro.model.expression import ANALYTIC_FUNCTIONS
from epirepro.model.parser import parse
from epirepro.typeset import latex_name

FORMULAS = [
    *(f"{name}({'1 + ' * (name == 'acosh')}x/3)" for name in ANALYTIC_FUNCTIONS),
    "x^x / (1 + x^2.5)",
    "abs(1 - 2x)*min(x, 2, x^2) + max(x, 1)",
    "piecewise(x^3, x < 1 and x > 0, -x)",
]


@pytest.mark.parametrize("text", FORMULAS)
def test_every_arithmetic_agrees_with_sympy(text):
    expr = parse(text)
    expected = float(to_sympy(expr).subs(symbol("x"), sympy.Rational(7, 10)))
    assert evaluate(expr, {"x": 0.7}, FLOAT) == pytest.approx(expected)
    assert evaluate(expr, {"x": np.array([0.7])}, ARRAY)[0] == pytest.approx(expected)
    assert float(exact_value(expr, {"x": exact_value(parse("0.7"))})) == pytest.approx(expected)


@pytest.mark.parametrize("text", FORMULAS)
def test_derivative_agrees_with_a_difference_quotient(text):
    expr, step = parse(text), 1e-6
    above, below = (evaluate(expr, {"x": 0.7 + d}, FLOAT) for d in (step, -step))
    slope = evaluate(derivative(expr, "x"), {"x": 0.7}, FLOAT)
    assert slope == pytest.approx((above - below) / (2 * step), rel=1e-7)


def test_roots_stay_rational_where_they_are():
    assert enclose(exact_value(parse("sqrt(9/4) + 8^(2/3) + exp(0)"))) == Enclosure(Fraction(13, 2))
    root = enclose(exact_value(parse("sqrt(2)")))
    assert root.low**2 < 2 < root.high**2
    assert root.radius < Fraction(1, 10**100)


def test_smooth_piece_keeps_the_branch_that_holds():
    expr = parse("piecewise(abs(x), t < 1, 0) + max(x, y)")
    piece = smooth_piece(expr, lambda e: Fraction(evaluate(e, {"t": 0, "x": -1, "y": 2}, FLOAT)))
    assert piece == parse("-x + y")


def test_a_written_bound_covers_the_rounding():
    text, bound = Enclosure(Fraction(2, 3), Fraction(1, 10**9)).written(5)
    assert text == "0.66667"
    assert Fraction(text) - Fraction(2, 3) + Fraction(1, 10**9) <= Fraction(bound) < 4e-6


def test_a_switched_parameter_becomes_a_state_and_formulas_follow_it():
    model = model_of(
        {"S": "-beta*S/N", "I": "beta*S/N"},
        {"S": "100 - I", "I": "pi"},
        {"beta": "R*gamma", "R": 3, "gamma": "1/2"},
        {"N": "S + I"},
        [("t > 5", {"R": "R/2"})],
    )
    system = model.system()
    assert system.states == ("S", "I", "R")
    assert [evaluate(e, {}, FLOAT) for e in system.initial] == [100 - math.pi, math.pi, 3]
    assert [evaluate(e, {"S": 3, "I": 1, "R": 8}, FLOAT) for e in system.rates] == [-3, 3, 0]


def test_a_new_value_may_use_the_old_one():
    model = model_of({"x": "-k*x"}, {"x": 1}, {"k": 3}).with_values({"k": parse("2*k")})
    assert evaluate(model.system().rates[0], {"x": 1}, FLOAT) == -6
    with pytest.raises(InputError, match="Did you mean `k`"):
        model.with_values({"K": parse("1")})


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("beta1", r"\beta_{1}"),
        ("β1", r"\beta_{1}"),
        ("Lambda_zv", r"\Lambda_{zv}"),
        ("NO", r"\mathrm{NO}"),
        ("k_on_2", "k_{on,2}"),
    ],
)
def test_names_are_typeset(name, latex):
    assert latex_name(name) == latex
