"""The estimated bound holds where two solvers happen to agree."""

import runpy
from fractions import Fraction

import pytest
from support import ROOT, model_of

from epirepro.reference.floating.estimate import estimate

CALIBRATION = runpy.run_path(str(ROOT / "tests" / "benchmarks" / "estimate.py"))


# On these, four times the difference of DOP853 and LSODA is less than the error.
@pytest.mark.parametrize("seed", [15, 42, 45])
def test_generated_models_against_high_precision(seed):
    pytest.importorskip("heyoka")
    shares, digits = CALIBRATION["shares_of_bound"](CALIBRATION["generated"](seed))
    assert max(shares) <= 1
    assert digits >= 8


def test_ten_years_within_a_host():
    model = model_of(
        {"T": "1e4 - 0.01*T - 2.4e-8*T*V", "I": "2.4e-8*T*V - I", "V": "3000*I - 23*V"},
        {"T": "1e6", "I": 0, "V": "1e-3"},
    )
    value = estimate(model.system(), 3, [Fraction(1500), Fraction(3650)], 16).rows[0][0]
    assert value.low <= Fraction("319444.4445048064") <= value.high
    assert value.radius < 1e-3
