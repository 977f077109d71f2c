"""A vector-host model of Zika in Girardot. docs/fit.md sets its R0 beside the published one."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import solve_ivp
from support import CASES, needs_cases

import epirepro

PEOPLE = 102_225
# Y and Z are the shares of mosquitoes that incubate the virus, and that pass it on.
PAPER = f"""
model:
  time_unit: days
  equations:
    S: -a S Z
    E: a S Z - E/6
    I: E/6 - I/6
    R: I/6
    Y: a (1 - Y - Z) I/N - Y/10 - Y/14
    Z: Y/10 - Z/14
  parameters: {{a: null, rho: null, N: {PEOPLE}}}
  initial: {{S: N - E - I, E: I, I: null, R: 0, Y: I/N, Z: I/N}}
  infected: [E, I, Y, Z]
  new_infections: {{E: a S Z}}
fit:
  file: girardot.csv
  observe: {{Cases: {{new: rho E/6}}}}
  free: {{a: [0.05, 3], rho: [0.001, 1], I: [0.01, 10000]}}
  noise: negative_binomial
  gaps: zero
  starts: 8
"""


def daily_cases(a, rho, first):
    def rates(_, state):
        s, e, i, y, z, _ = state
        hosts = [-a * s * z, a * s * z - e / 6, (e - i) / 6]
        return [
            *hosts,
            a * (1 - y - z) * i / PEOPLE - y / 10 - y / 14,
            y / 10 - z / 14,
            rho * e / 6,
        ]

    start = [PEOPLE - 2 * first, first, first, first / PEOPLE, first / PEOPLE, 0]
    return np.diff(solve_ivp(rates, (0, 96), start, "DOP853", range(97), rtol=1e-10).y[-1])


@needs_cases
def test_r0_is_above_the_published_one(write_paper, tmp_path):
    path = shutil.copy(CASES / "outbreaks" / "zika_girardot_2015.csv", tmp_path / "girardot.csv")
    fit = epirepro.load(write_paper(PAPER)).fit()
    a, rho, first = (estimate["value"] for estimate in fit["parameters"].values())

    table = pd.read_csv(path, index_col=0, parse_dates=True, dayfirst=True)
    counts, k = table["Cases"].asfreq("D", fill_value=0), fit["dispersion"]
    likelihood = stats.nbinom.logpmf(counts, k, k / (k + daily_cases(a, rho, first))).sum()
    assert fit["objective"] == pytest.approx(-likelihood, abs=1e-3)

    # A person infects 6 a mosquitoes, of which 14/24 turn infectious, and each infects 14 a people.
    r0 = fit["R0"]
    assert r0["value"] == pytest.approx(6 * a * 14 / 24 * 14 * a)
    assert 4.61 < r0["low"] < 5.16 < r0["value"]
    assert "correlated" in fit["cautions"][0]
