"""Every MathML operator, as a value and as a rate."""

import math

import numpy as np
import pytest

ANYWHERE = "sin cos tan sec csc cot sinh cosh tanh sech csch coth arctan arccot arcsinh arccsch exp"
BELOW_ONE = "arcsin arccos arctanh"
ABOVE_ONE = "arcsec arccsc arccoth"
SMOOTH = [
    *(f"{f}({sign}x)" for f in f"{ANYWHERE} {BELOW_ONE}".split() for sign in "+-"),
    *(f"{f}({sign}1/x)" for f in ABOVE_ONE.split() for sign in "+-"),
    *("arccosh(1/x)", "arcsech(x)", "ln(x)", "log10(x)", "log(3, x)", "log(x, 3)", "sqrt(x)"),
    *("root(3, x)", "root(x, 3)", "x^x", "(-x)^3", "2^-x", "1 - (x - 2)", "x/(2/x)", "pi*x"),
    *("exponentiale^x", "avogadro*x/6e23", "plus()", "times()", "plus(x)", "times(x)", "(2/7)*x"),
]
JUMPING = [
    *("abs(0.31 - x)", "floor(-7*x)", "ceil(7*x)", "factorial(ceil(7*x))"),
    *("min(x, 0.33, 1)", "max(x, 0.33)", "max(x)"),
    *("quotient(7*x, 2)", "quotient(-7*x, 2)", "rem(7*x, 2)", "rem(-7*x, 2)", "rem(7*x, -2)"),
    *("piecewise(1, x < 0.33, 2, x < 0.43, 3)", "piecewise(1, x < 0.33, 2, x >= 0.33)"),
]
TRUTHS = {
    "lt(1, 2, 3)": 1,
    "lt(1, 3, 2)": 0,
    "geq(3, 3, 1)": 1,
    "eq(1, 1, 2)": 0,
    "neq(1, 2)": 1,
    "and()": 1,
    "or()": 0,
    "xor()": 0,
    "and(5)": 1,
    "or(0, 3)": 1,
    "not(4)": 0,
    "xor(true, true)": 0,
    "xor(true, 2, 3)": 1,
    "xor(false, 7)": 1,
    "implies(true, false)": 0,
    "implies(0, false)": 1,
    "true + true": 2,
    "3*(2 > 1) - false": 3,
    "(2 > 1) == true": 1,
    "piecewise(4, 0.5, 6)": 4,
    "piecewise(4)": 4,
    "0.1 + 0.2 == 0.3": 1,
    "floor(log10(1000))": 3,
    "arccot(0)": math.pi / 2,
    "2.5e-30*4e30": 10,
}


def numbered(formulas, prefix="y"):
    return {f"{prefix}{index}": formula for index, formula in enumerate(formulas)}


@pytest.mark.parametrize("formulas", [SMOOTH, JUMPING], ids=["smooth", "jumping"])
def test_operators_agree_with_libroadrunner_as_values_and_as_rates(formulas, sbml, check):
    rules, rates = numbered(formulas), numbered(formulas, "z")
    parameters = {"x": 0.2} | dict.fromkeys(rates, 1)
    check(sbml(parameters=parameters, rules=rules, rates={"x": 0.1} | rates), [*rules, *rates])


def test_conditions_and_numbers_mix(sbml, check):
    expected = numbered(lambda t, value=value: value for value in TRUTHS.values())
    check(sbml(rules=numbered(TRUTHS)), expected)


def test_arccot_starts_from_zero_on_either_side(sbml, check):
    path = sbml(parameters={"x": 0}, rates={"x": "arccot(time)"}, rules={"y": "arccot(-time)"})
    integral = {"x": lambda t: t * math.atan2(1, t) + math.log1p(t * t) / 2}
    check(path, integral | {"y": lambda t: -math.atan2(1, t)})


def test_functions_nest_and_their_arguments_shadow_the_model(sbml, check):
    functions = {"f": "lambda(x, k, x - k)", "g": "lambda(k, t, f(k, t)*f(t, 1))"}
    path = sbml(functions=functions, parameters={"x": 5, "k": 7}, rules={"y": "g(time, x)"})
    check(path, {"y": lambda t: (t - 5) * 4})


def test_a_sum_of_thousands_of_terms_is_read(sbml, check):
    check(sbml(rules={"y": " + ".join(["time"] * 2000)}), {"y": lambda t: 2000 * t})


def test_values_that_are_not_finite_are_written_as_sbml_does(sbml, run, imported):
    path = sbml(
        parameters={"a": math.inf, "b": 1, "c": math.nan, "unset": None},
        initial={"b": "-a"},
        rules={"d": "arcsech(time)", "f": "piecewise(1, time > 0.5)", "g": "exp(b)"},
    )
    for file in (path, imported(path)):
        result = run("solve", file, "--times", "0,1", "--columns", "a,b,c,unset,d,f,g")
        rows = ["0,INF,-INF,NaN,NaN,INF,NaN,0", "1,INF,-INF,NaN,NaN,0,1,0"]
        assert result.stdout.splitlines()[1:] == rows
        assert "`d` has no finite value" in result.stderr


def test_an_infinite_limit_never_binds(sbml, check):
    rates = {"x": "piecewise(1, x < cap, 0) + min(2, cap) + x/cap"}
    check(sbml(parameters={"x": 0, "cap": math.inf}, rates=rates), {"x": lambda t: 3 * t})


def test_a_finite_start_may_come_from_an_infinite_value(sbml, check):
    path = sbml(parameters={"x": 5}, initial={"x": "exp(-INF)"}, rates={"x": "1 - x"})
    check(path, {"x": lambda t: 1 - math.exp(-t)})


def test_a_rate_with_no_piece_that_holds_is_an_error(sbml, run):
    path = sbml(parameters={"x": 0}, rates={"x": "piecewise(1, time < 1)"})
    result = run("solve", path, "--times", "2")
    assert (result.exit_code, result.stdout) == (1, "")


def test_awkward_ids_keep_their_meaning(sbml, solved, imported):
    ids = ["t", "pi", "e", "time", "and", "not", "exp", "lambda", "NaN", "t_", "k2x10", "null"]
    plain = {f"id{index}x": id_ for index, id_ in enumerate(ids)}
    formula = " + ".join(f"{name}^2" for name in plain) + " + pi + exp(1) + time"
    path = sbml(parameters={name: i for i, name in enumerate(plain)}, rules={"y": formula})
    text = path.read_text()
    for name, id_ in plain.items():
        text = text.replace(name, id_)
    path.write_text(text)
    expected = sum(i * i for i in range(len(ids))) + math.pi + math.e + 3
    np.testing.assert_allclose(solved(path, [*ids, "y"], [3]), [[*range(len(ids)), expected]])
    np.testing.assert_allclose(solved(imported(path), ["y", "pi"], [3]), [[expected, 1]])
