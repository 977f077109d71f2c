from fractions import Fraction

import pytest
from support import CASES, model_of, needs_cases

from epirepro import methods
from epirepro.errors import EpireproWarning, SolveError
from epirepro.methods.record import MethodSpec

GROWTH = model_of({"x": "x"}, {"x": 1})


def quotient(model, order, denominator=None):
    formula = methods.formulas(model, MethodSpec("pade", order, denominator=denominator))["x"]
    return [
        [term.coefficient.mid for term in part] for part in (formula.terms, formula.denominator)
    ]


def test_the_table_of_the_exponential():
    half, third, twelfth = Fraction(1, 2), Fraction(1, 3), Fraction(1, 12)
    assert quotient(GROWTH, 2) == [[1, half, twelfth], [1, -half, twelfth]]
    assert quotient(GROWTH, 1, 2) == [[1, third], [1, -2 * third, third / 2]]
    assert quotient(GROWTH, 2, 0) == [[1, 1, half], [1]]


@pytest.mark.parametrize(
    ("rate", "start", "expected"),
    [
        ("0", 5, [[5, 0, 0, 0], [1, 0, 0, 0]]),
        ("-x^2", 1, [[1, 0, 0, 0], [1, 1, 0, 0]]),
        ("-x^2", "sqrt(2)", [[2**0.5, 0, 0, 0], [1, 2**0.5, 0, 0]]),
    ],
)
def test_a_solution_of_lower_degree_is_its_own_approximant(rate, start, expected):
    found = quotient(model_of({"x": rate}, {"x": start}), 3)
    assert found == [pytest.approx(part) for part in expected]


@pytest.mark.parametrize("start", [1, "pi"])
@pytest.mark.parametrize(("order", "denominator"), [(1, 1), (3, 3), (5, 5), (1, 3), (0, 2), (2, 1)])
def test_a_missing_approximant_names_degrees_that_work(order, denominator, start):
    oscillator = model_of({"x": "v", "v": "-x"}, {"x": start, "v": 0})
    with pytest.raises(SolveError, match=rf"has no \[{order}/{denominator}\] Padé") as caught:
        quotient(oscillator, order, denominator)
    top, bottom = map(int, str(caught.value).split("[")[2].split("]")[0].split("/"))
    assert [len(part) for part in quotient(oscillator, top, bottom)] == [top + 1, bottom + 1]


def test_a_pole_is_warned_of_only_within_the_range(recwarn):
    spec = MethodSpec("pade", 1)  # (2 + t)/(2 - t)
    assert methods.solve(GROWTH, spec, [Fraction(1)]).rows[0][0].mid == 3
    assert not recwarn
    with pytest.warns(EpireproWarning, match="`x` has a pole at t = 2,"):
        methods.solve(GROWTH, spec, [Fraction(3)])
    with pytest.raises(SolveError, match="no value at t = 2"):
        methods.solve(GROWTH, spec, [Fraction(2)])


@needs_cases
def test_the_singular_case(run):
    case = CASES / "inputs" / "singular_pade.yaml"
    result = run("series", case, "--method", "pade", "--order", 1)
    assert result.exit_code == 1
    assert "no [1/1] Padé approximant" in result.stderr and "use order 2" in result.stderr
    assert run("series", case, "--method", "pade", "--order", 2).exit_code == 0
