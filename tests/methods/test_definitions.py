"""Each series method against its textbook definition, carried out in SymPy."""

from fractions import Fraction

import pytest
import sympy as sp
from support import model_of

from epirepro import methods
from epirepro.errors import EpireproWarning
from epirepro.methods.record import MethodSpec

t, s, p = sp.symbols("t s p", positive=True)
MODEL = model_of({"x": "2 + t - x*y", "y": "x*y - t*y/2 + x^2"}, {"x": 3, "y": "1/2"})
START = sp.Matrix([3, sp.Rational(1, 2)])
SOURCE = sp.Matrix([2 + t, 0])


def nonlinear(v):
    return sp.Matrix([-v[0] * v[1], v[0] * v[1] - t * v[1] / 2 + v[0] ** 2])


def residual(v):
    return v.diff(t) - SOURCE - nonlinear(v)


def integral(v):
    return v.applyfunc(lambda entry: sp.Poly(entry, t).integrate().as_expr())


def embedded(parts):
    return sum((part * p**k for k, part in enumerate(parts)), sp.zeros(2, 1))


def coefficient(v, k):
    return (v.diff(p, k).subs(p, 0) / sp.factorial(k)).expand()


def adomian(order):
    parts = [START + integral(SOURCE)]
    for k in range(order):
        parts.append(integral(coefficient(nonlinear(embedded(parts)), k)))
    return embedded(parts).subs(p, 1)


def laplace_adomian(order):
    def forward(v):
        return v.applyfunc(lambda entry: sp.laplace_transform(entry, t, s, noconds=True))

    def back(v):
        return v.applyfunc(lambda entry: sp.inverse_laplace_transform(entry.expand(), s, t))

    parts = [back((START + forward(SOURCE)) / s)]
    for k in range(order):
        parts.append(back(forward(coefficient(nonlinear(embedded(parts)), k)) / s))
    return embedded(parts).subs(p, 1)


def homotopy_perturbation(order):
    parts = [START]
    for k in range(1, order + 1):
        v = embedded(parts)
        homotopy = (1 - p) * (v - START).diff(t) + p * residual(v)
        parts.append(-integral(coefficient(homotopy, k)))
    return embedded(parts).subs(p, 1)


def homotopy_analysis(order):
    parts, hbar = [START], sp.Rational(-7, 10)
    for m in range(1, order + 1):
        deformation = hbar * integral(coefficient(residual(embedded(parts)), m - 1))
        parts.append(int(m > 1) * parts[-1] + deformation)
    return embedded(parts).subs(p, 1)


def variational_iteration(order):
    v = START
    for _ in range(order):
        v = v + integral(-1 * residual(v))
    return v


def temimi_ansari(order):
    v = START + integral(SOURCE)
    for _ in range(order):
        v = START + integral(SOURCE + nonlinear(v))
    return v


def taylor(order):
    state = sp.Matrix(sp.symbols("x y"))
    derivative, series = state, START
    for k in range(1, order + 1):
        derivative = derivative.diff(t) + derivative.jacobian(state) * (SOURCE + nonlinear(state))
        at_start = derivative.subs([(t, 0), *zip(state, START, strict=True)])
        series = series + at_start * t**k / sp.factorial(k)
    return series


def polynomials(model, spec):
    return [
        sum(sp.Rational(term.coefficient.mid) * t**term.power for term in formula.terms)
        for formula in methods.formulas(model, spec).values()
    ]


@pytest.mark.parametrize(
    ("spec", "definition"),
    [
        (MethodSpec("taylor", 4), taylor),
        (MethodSpec("dtm", 4), taylor),
        (MethodSpec("adm", 3), adomian),
        (MethodSpec("ladm", 2), laplace_adomian),
        (MethodSpec("hpm", 3), homotopy_perturbation),
        (MethodSpec("ham", 3, hbar=Fraction(-7, 10)), homotopy_analysis),
        (MethodSpec("vim", 3), variational_iteration),
        (MethodSpec("tam", 3), temimi_ansari),
        (MethodSpec("tam", 0), temimi_ansari),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_method_follows_its_definition_exactly(spec, definition):
    assert polynomials(MODEL, spec) == list(definition(spec.order).expand())


@pytest.mark.parametrize("name", ["taylor", "dtm_repeated_source", "tam", "vim", "adm", "ham"])
def test_coefficients_in_floats_are_the_exact_ones_rounded(name):
    exact = methods.formulas(MODEL, MethodSpec(name, 3))
    for state, found in methods.coefficients(MODEL, MethodSpec(name, 3)).items():
        assert found == pytest.approx([float(term.coefficient.mid) for term in exact[state].terms])


@pytest.mark.parametrize("name", ["dtm", "adm", "ladm", "hpm", "ham"])
def test_without_sources_or_time_these_give_the_taylor_series(name, recwarn):
    model = model_of({"x": "exp(-x)"}, {"x": 0})
    assert polynomials(model, MethodSpec(name, 6)) == [sp.log(1 + t).series(t, 0, 7).removeO()]
    assert not recwarn


def test_an_iteration_with_no_polynomial_integrand_is_cut_and_says_so():
    model = model_of({"x": "1/x"}, {"x": 1})  # the iterates are 1, 1 + t and 1 + log(1 + t)
    with pytest.warns(EpireproWarning, match=r"cut after t\^14"):
        (found,) = polynomials(model, MethodSpec("vim", 2))
    assert found == 1 + sp.log(1 + t).series(t, 0, 15).removeO()


def test_irrational_coefficients_are_tight_balls():
    (formula,) = methods.formulas(model_of({"x": "pi*x"}, {"x": 1}), MethodSpec("tam", 3)).values()
    last = formula.terms[3].coefficient
    assert last.low < Fraction(str((sp.pi**3 / 6).n(200))) < last.high
    assert last.radius < 1e-140


@pytest.mark.parametrize(
    ("name", "rate", "expected"),
    [
        ("nhpm", "x*(1 - x/4)", 2 * sp.exp(t / 2)),
        ("nhpm", "-(x + 1)^2", (9 * sp.exp(-4 * t) - 1) / 4),
        ("nhpm", "-x*y/(x + y)", 2 * sp.exp(-3 * t / 5)),
        ("nhpm_frozen", "x*(1 - x/4)", 1 + sp.exp(t)),
        ("nhpm_frozen", "-(x + 1)^2", sp.S(9) / 2 * sp.exp(-2 * t) - sp.S(5) / 2),
        ("nhpm_frozen", "-x*y/(x + y)", 2 - 6 * t / 5),
    ],
)
def test_nhpm_on_terms_that_are_nonlinear_in_their_own_state(name, rate, expected):
    model = model_of({"x": rate, "y": "1"}, {"x": 2, "y": 3})
    terms = methods.formulas(model, MethodSpec(name))["x"].terms
    found = sum(
        sp.Rational(term.coefficient.mid) * t**term.power * sp.exp(sp.Rational(term.rate.mid) * t)
        for term in terms
    )
    assert (found - expected).expand() == 0
