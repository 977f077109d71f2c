from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epirepro.algebra.elimination import solutions
from epirepro.algebra.rational import TooLarge, factored, is_zero, neat
from epirepro.algebra.terms import expand, laid_out
from epirepro.model.arithmetic import Undefined
from epirepro.model.exact import enclose, exact_value, rational
from epirepro.model.expression import written_out
from epirepro.model.parser import parse
from epirepro.model.text import to_text

POINT = {"a": rational(Fraction(3, 7)), "b": rational(Fraction(11, 5)), "c": rational(13)}

formulas = st.recursive(
    st.sampled_from(["a", "b", "c", "1", "2", "0.5"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*/"), inner).map(lambda p: "({}){}({})".format(*p)),
        st.tuples(inner, st.sampled_from(["2", "-1"])).map(lambda p: "({})^({})".format(*p)),
    ),
    max_leaves=10,
)


@settings(max_examples=150)
@given(formulas)
def test_every_form_has_the_value_of_the_original(text):
    expr = parse(text)
    try:
        expected = exact_value(expr, POINT)
    except Undefined:
        return
    for form in (laid_out(expand(expr)), neat(expr)):
        assert exact_value(parse(to_text(form)), POINT) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(a^2 - b^2)/(a - b) - a - b", True),
        ("sin(a)^2 + cos(a)^2 - 1", True),
        ("exp(a + b) - exp(a)*exp(b)", True),
        ("sqrt(a^2*b) - a*sqrt(b)", True),
        ("a/(a + b) - a/(a + b + 1e-150)", False),
        ("exp(-a*b) - exp(-a)", False),
        ("min(a, 50) - a", False),
        ("1/(a - a)", False),
    ],
)
def test_identities(text, expected):
    assert is_zero(parse(text)) is expected


def test_a_formula_that_would_explode_is_refused():
    with pytest.raises(TooLarge):
        factored(parse("*".join(f"(a{i} + b{i})" for i in range(25)) + " + 1"))


def test_elimination_follows_each_factor_and_both_roots():
    found = solutions([parse("x*(x - y)"), parse("y^2 - 5*y + 6")], ["x", "y"])
    points = [written_out(solved) for solved in found]
    values = {tuple(enclose(exact_value(p[name])).mid for name in "xy") for p in points}
    assert values == {(0, 2), (0, 3), (2, 2), (3, 3)}
