"""Each method against the numbers that a paper prints, or that its notes give independently."""

from fractions import Fraction
from math import factorial

import numpy as np
import pytest
from support import bundled

from epirepro import methods
from epirepro.errors import EpireproWarning
from epirepro.methods.record import MethodSpec
from epirepro.model.exact import exact_value
from epirepro.model.expression import names, number
from epirepro.paper.schema.models import Variant


def model(paper_id, **values):
    return (
        bundled(paper_id)
        .model_for(Variant())
        .with_values({name: number(value) for name, value in values.items()})
    )


def series(of, name, order):
    formulas = methods.formulas(of, MethodSpec(name, order))
    assert not any(term.coefficient.radius for f in formulas.values() for term in f.terms)
    return {state: [term.coefficient.mid for term in f.terms] for state, f in formulas.items()}


def at(of, spec, time):
    return [float(value.mid) for value in methods.solve(of, spec, [Fraction(time)]).rows[0]]


def test_taylor_gives_the_exact_derivatives():
    found = series(model("zika_taylor"), "tsm", 4)
    derivatives = [c * factorial(k) for k, c in enumerate(found["S_h"])]
    assert derivatives == list(
        map(Fraction, ["800", "-13.6", "0.1388", "0.001598904", "-7.1301608e-5"])
    )
    assert found["I_h"][4] * 24 == Fraction("7.1480808e-5")


def test_taylor_far_from_the_start():
    assert at(model("zika_taylor"), MethodSpec("taylor", 4), 100)[0] == pytest.approx(
        103.394, abs=5e-4
    )


@pytest.mark.parametrize(("name", "value"), [("nhpm", 786.525028), ("nhpm_frozen", 786.427164)])
def test_nhpm_variants(name, value):
    assert at(model("zika_taylor"), MethodSpec(name), 1)[0] == pytest.approx(value, abs=5e-7)


def test_frozen_nhpm_gives_the_printed_closed_forms():
    formulas = methods.formulas(model("zika_taylor"), MethodSpec("nhpm_frozen"))
    found = {s: {t.rate.mid: t.coefficient.mid for t in f.terms} for s, f in formulas.items()}
    assert found["S_h"] == {Fraction("-0.004"): 3400, 0: -2600}
    assert found["I_h"] == {Fraction("-0.004"): -2700, 0: 2900}
    assert found["I_m"] == pytest.approx({Fraction("-0.0014"): -107.1428571, 0: 407.1428571})


def test_the_linear_problem_is_the_printed_one_with_its_parameters_as_names():
    problem = methods.linear_problem(model("zika_taylor"), MethodSpec("nhpm"))
    rate = problem.equations["I_h"]
    assert set(names(rate)) == {"I_h", "beta_1", "beta_2", "k_1"}
    point = {name: exact_value(number(k)) for k, name in enumerate(sorted(names(rate)), 2)}
    i_h, beta_1, beta_2, k_1 = point.values()
    assert exact_value(rate, point) == beta_1 * 800 * i_h + beta_2 * 800 * 300 - k_1 * i_h


def test_the_printed_tam_series_mix_iterates():
    third, fourth = (series(model("dengue_cpem"), "tam", order) for order in (3, 4))
    printed = [10, -5.1495, 0.020902835, -0.1740987485, 0.1794810978, -0.02420660426]
    assert third["S"][:6] == pytest.approx(printed, rel=1e-6)
    assert third["S"][8:] == pytest.approx([-6.439281423e-9], rel=1e-6)
    assert fourth["I"][9:] == pytest.approx([3.577378569e-10], rel=1e-6)
    assert third["E_M"][2] == Fraction("-1.792285375")


def test_corrected_cpem_reaches_the_reference():
    expected = [4.9867423, 5.6058102, 3.6094627, 1.5956697, 1.5983451, 2.2434158, 1.1408130]
    found = at(model("dengue_cpem"), MethodSpec("cpem", step=Fraction(1, 100)), 1)
    assert found == pytest.approx(expected, abs=6e-8)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("dtm", [-1.07136, -3.25665]), ("dtm_repeated_source", [23.9286, 13.1997])],
)
def test_dtm_with_and_without_the_repeated_source(name, expected):
    found = series(model("zika_sterile", S_zv=500), name, 3)
    assert found["S_h"] == pytest.approx([500, 37.38, *expected], abs=5e-5)


def test_rk4_on_the_sir_model():
    found = at(model("zika_sir"), MethodSpec("rk4", step=Fraction(1, 10)), 100)
    assert found[1] == pytest.approx(0.64252744662, abs=1e-11)


def test_rk4_warns_beyond_its_stability_limit():
    # The quickest rate at t = 0 is 150 + 0.0556 + 1.98, and RK4 is stable up to 2.785 over it.
    spec = MethodSpec("rk4", step=Fraction(1, 10))
    with pytest.warns(EpireproWarning) as caught:
        values = methods.trajectory(model("zika_sterile"), spec, np.array([0, 100]))
    assert "stability limit" in str(caught[0].message) and "0.0183" in str(caught[0].message)
    assert np.isfinite(values[0]).all() and np.isnan(values[1]).all()
