import math
import subprocess
import sys
from fractions import Fraction

import mpmath
import pytest
from flint import arb, arb_poly, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mpf
from support import bundled, model_of

from epirepro.errors import EpireproWarning, InputError
from epirepro.model.expression import ANALYTIC_FUNCTIONS
from epirepro.model.parser import parse
from epirepro.reference import solve
from epirepro.reference.validated import budget
from epirepro.reference.validated.error_system import advance
from epirepro.reference.validated.step import ValidatedStepper
from epirepro.reference.validated.taylor_models import TaylorModels


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(150):
        yield


def real(value):
    return mpf(value.numerator) / value.denominator


def proved(model, times, digits=30):
    solution = solve(model, [Fraction(time) for time in times], digits)
    assert solution.basis == "proved"
    return solution.rows


def assert_holds(enclosure, true, digits=30):
    assert abs(real(enclosure.mid) - true) <= real(enclosure.radius) + abs(true) * mpf(10) ** -140
    assert real(enclosure.radius) <= abs(true) * mpf(10) ** -digits


@pytest.mark.parametrize("digits", [1, 16, 30, 100])
def test_logistic_growth(digits):
    model = model_of({"x": "0.3*x*(1 - x/1000)"}, {"x": 1})
    times = [Fraction(1, 3), Fraction(20), Fraction(75)]
    for time, (x,) in zip(times, proved(model, times, digits), strict=True):
        assert_holds(x, 1000 / (1 + 999 * mpmath.exp(-3 * real(time) / 10)), digits)


def test_sir_keeps_its_invariant():
    model = model_of(
        {"S": "-S*I/(2*N)", "I": "S*I/(2*N) - I/10", "R": "I/10"},
        {"S": 990, "I": 10, "R": 0},
        definitions={"N": "S + I + R"},
    )
    for s, _, r in proved(model, [10, 40, 200]):
        assert 990 * mpmath.exp(-real(r.high) / 200) <= real(s.high)
        assert 990 * mpmath.exp(-real(r.low) / 200) >= real(s.low)
        assert s.radius < s.mid / 10**30


@pytest.mark.filterwarnings("ignore:.*turns negative")
@settings(max_examples=25)
@given(st.lists(st.integers(-3, 3), min_size=12, max_size=12), st.integers(1, 40))
def test_linear_systems_contain_the_matrix_exponential(numbers, tenths):
    rows, start = [numbers[k : k + 3] for k in (0, 3, 6)], numbers[9:]
    rates = [f"({a})*x + ({b})*y + ({c})*z" for a, b, c in rows]
    model = model_of(dict(zip("xyz", rates, strict=True)), dict(zip("xyz", start, strict=True)))
    expected = mpmath.expm(mpmath.matrix(rows) * tenths / 10) * mpmath.matrix(start)
    for value, true in zip(proved(model, [Fraction(tenths, 10)], 20)[0], expected, strict=True):
        assert abs(real(value.mid) - true) <= real(value.radius) + mpf(10) ** -130
        assert real(value.radius) <= max(abs(true), mpf(10) ** -30) / 10**20


@settings(max_examples=3)
@given(st.integers(1, 9), st.integers(1, 9), st.integers(1, 9))
def test_a_forced_epidemic_contains_mpmaths_solution(contact, saturation, recovery):
    infection = f"{contact}*(1 + cos(t)/2)*S*I/(1 + {saturation}*sqrt(I))"
    model = model_of(
        {"S": f"exp(-t) - {infection}", "I": f"{infection} - {recovery}*I/4"}, {"S": 1, "I": "1/2"}
    )

    def rates(t, y):
        new = contact * (1 + mpmath.cos(t) / 2) * y[0] * y[1] / (1 + saturation * mpmath.sqrt(y[1]))
        return [mpmath.exp(-t) - new, new - recovery * y[1] / 4]

    with mpmath.workdps(25):
        expected = mpmath.odefun(rates, 0, [mpf(1), mpf(1) / 2])(1)
    for value, true in zip(proved(model, [1], 10)[0], expected, strict=True):
        assert_holds(value, true, 10)


@pytest.mark.filterwarnings("ignore:.*turns negative")
@pytest.mark.parametrize("name", ANALYTIC_FUNCTIONS)
def test_each_function_against_quadrature(name):
    shift = 1 if name == "acosh" else 0
    model = model_of({"u": "u/2", "x": f"{name}(u + {shift})"}, {"u": "1/4", "x": 0})
    with mpmath.workdps(45):
        true = mpmath.quad(lambda t: getattr(mpmath, name)(mpmath.exp(t / 2) / 4 + shift), [0, 2])
    assert_holds(proved(model, [2])[0][1], true)


@pytest.mark.parametrize("name", [*ANALYTIC_FUNCTIONS, "/", "^"])
@pytest.mark.parametrize("length", [2, 5])
def test_short_enclosures_hold_the_function_all_along(name, length):
    """With so few terms the remainder does the work, so a wrong one would show."""
    start = 1.5 if name == "acosh" else 0.375
    functions = {"/": lambda x: x / (1 + x), "^": lambda x: x**2.5}
    function = functions.get(name) or getattr(mpmath, name)
    with ctx.workprec(100):
        u = arb_poly([arb(start, 2**-12), 0.5, -0.25])
        others = {"/": [1 + u], "^": [arb_poly([2.5])]}.get(name, [])
        enclosure = TaylorModels(arb(0.5), length).apply(name, u, *others)
        for k in range(9):
            s = k / 16
            ball = enclosure(arb(s))
            assert ball.rad() < 0.5
            for off in (-(2**-12), 2**-12):
                assert ball.contains(arb(str(function(mpf(start + off + s / 2 - s * s / 4)))))


@settings(max_examples=40)
@given(st.lists(st.integers(-30, 6), min_size=9, max_size=9))
def test_error_growth_is_bounded_and_tight(entries):
    rows = [[entries[3 * i + j] // (1 if i == j else 8) for j in range(3)] for i in range(3)]
    jacobian = [{j: arb(entry) for j, entry in enumerate(row)} for row in rows]
    defects, start = [1, 0, 2], [0, 3, 1]
    final, throughout = advance(jacobian, list(map(arb, defects)), list(map(arb, start)), arb(0.5))
    majorant = [[e if i == j else abs(e) for j, e in enumerate(row)] for i, row in enumerate(rows)]
    matrix = mpmath.matrix([*([*r, d] for r, d in zip(majorant, defects, strict=True)), [0] * 4])
    with mpmath.workdps(20):
        eighth, z = mpmath.expm(matrix / 16), mpmath.matrix([*start, 1])
    for _ in range(8):
        z = eighth * z
        assert all(z[i] <= float(throughout[i]) for i in range(3))
    assert all(z[i] <= float(final[i]) <= 1.001 * z[i] for i in range(3))


@pytest.mark.parametrize("spoilt", [0, 1, 7, 30])
def test_a_spoilt_coefficient_widens_the_bound_enough(spoilt):
    time, step = fmpq(0), fmpq(1, 8)
    with ctx.workprec(160):
        stepper = ValidatedStepper(["x"], [parse("x*(1 - x)")], 30)
        (sound,) = stepper.guess(time, [arb(0.5)])
        wrong = sound + arb_poly([0] * spoilt + [8.0**spoilt / 2**40])
        before, after = (
            stepper.certify(time, step, [p], stepper.defects(time, step, [p]), [arb(0.5)]).end[0]
            for p in (sound, wrong)
        )
        true = 1 / (1 + arb(-step).exp())
        assert before.rad() < 1e-35
        assert abs(after.mid() - true) > 1e-13
        assert before.contains(true) and after.contains(true)


def test_precision_rises_for_an_oscillator():
    ((x, v),) = proved(model_of({"x": "v", "v": "-x"}, {"x": 1, "v": 0}), [200])
    assert_holds(x, mpmath.cos(200))
    assert_holds(v, -mpmath.sin(200))


def test_small_values_keep_their_digits():
    ((x, y),) = proved(model_of({"x": "-x", "y": "-1e20*y^2"}, {"x": 1, "y": "1e-20"}), [400])
    assert_holds(x, mpmath.exp(-400))
    assert_holds(y, mpf(10) ** -20 / 401)


def test_a_value_that_passes_through_zero_is_zero_with_a_tiny_bound():
    ((x,),) = proved(model_of({"x": "cos(pi*t)"}, {"x": 0}), [1])
    assert x.mid == 0
    assert x.radius < Fraction(1, 10**60)


def test_exact_values_have_no_radius():
    model = model_of(
        {"S": "1 - S*I - S/10", "I": "S*I - I", "K": "0"}, {"S": "1/3", "I": 0, "K": "1/7"}
    )
    later, start, again = proved(model, [5, 0, 5])
    assert [(v.mid, v.radius) for v in start] == [(Fraction(1, 3), 0), (0, 0), (Fraction(1, 7), 0)]
    assert later[1:] == start[1:]
    assert later == again
    assert proved(model, [0]) == (start,)


def test_the_dengue_model_has_its_independently_computed_values():
    expected = [4.9867423, 5.6058102, 3.6094627, 1.5956697, 1.5983451, 2.2434158, 1.1408130]
    (row,) = proved(bundled("dengue_cpem").model, [1])
    assert [float(value.mid) for value in row] == pytest.approx(expected, abs=5e-8)


def test_the_stiff_nine_state_model_is_proved():
    (row,) = proved(bundled("zika_sterile").model, [100])
    assert all(value.radius < value.mid / 10**30 for value in row)


def test_a_hundred_states():
    rates = {f"x{i}": f"x{i - 1} - x{i}" if i else "-x0" for i in range(100)}
    (row,) = proved(model_of(rates, {name: int(name == "x0") for name in rates}), [60], 16)
    for i, value in enumerate(row):
        assert_holds(value, mpmath.exp(-60) * mpf(60) ** i / math.factorial(i), 16)


def test_ten_thousand_outputs():
    times = [Fraction(k, 100) for k in range(10_000)]
    rows = proved(model_of({"x": "-x^2"}, {"x": 1}), times)
    for time, (x,) in zip(times, rows, strict=True):
        assert x.low <= 1 / (1 + time) <= x.high


def test_a_budget_that_allows_only_some_digits_says_how_many(monkeypatch):
    monkeypatch.setattr(budget, "WORK", 12_000)
    monkeypatch.setattr(budget, "STEPS", 0)
    with pytest.warns(EpireproWarning, match=r"Only \d+ of the 30 digits asked for are proved"):
        solution = solve(model_of({"x": "v", "v": "-x"}, {"x": 1, "v": 0}), [Fraction(30)])
    assert solution.basis == "proved"
    assert_holds(solution.rows[0][0], mpmath.cos(30), 12)


@pytest.mark.parametrize(("time", "digits"), [(-1, 30), (10**200, 30), (1, 0), (1, 101)])
def test_requests_out_of_range_are_refused(time, digits):
    with pytest.raises(InputError):
        solve(model_of({"x": "-x"}, {"x": 1}), [Fraction(time)], digits)


def test_a_proof_needs_neither_numpy_nor_scipy():
    script = (
        "import sys; from epirepro import reference; from epirepro.model.model import Model;"
        "from epirepro.model.parser import parse;"
        "reference.solve(Model({'x': parse('-x')}, {'x': parse('1')}), [1]);"
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
