"""The example's fit to its Table 2. The whole of it, with intervals, takes half a minute."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from support import ROOT

from epirepro.fit.search import descend
from epirepro.fit.summary import Fitting
from epirepro.loading import load_paper

TABLE_3 = [462, 0.69864, 0.04465, 0.55602, 0.0211, 46.2086, 216253, 3152, 165, 1356]


def sum_of_squares(values):
    births, direct, indirect, deaths, waning, decay, *start = values
    mu, gamma = 0.000457, 0.1106

    def rates(_, state):
        s, i, r, b = state
        infections = (direct * i / (s + i + r) + indirect * b / (200 + b)) * s
        people = [births + waning * r - infections - mu * s, infections - (mu + gamma + deaths) * i]
        return [*people, gamma * i - (mu + waning) * r, 0.01 * i - decay * b]

    counts = np.loadtxt(ROOT / "examples/berhe2019/table_2.csv", delimiter=",", skiprows=1)[:, 1]
    return (
        (solve_ivp(rates, (0, 51), start, "LSODA", range(52), rtol=1e-10).y[1] - counts) ** 2
    ).sum()


def test_the_values_of_table_3_do_not_fit_table_2():
    fitting = Fitting(load_paper(ROOT / "examples" / "berhe2019.yaml"))
    best = descend(fitting.noise, fitting.printed.point, fitting.predictor.one, tolerance=1e-2)
    judged = fitting.printed.judged(fitting.predictor, fitting.noise, best, inflation=1)
    assert judged["objective"] == pytest.approx(sum_of_squares(TABLE_3))
    assert best.cost == pytest.approx(sum_of_squares(fitting.box.values(best.point)), rel=1e-5)
    assert judged["objective"] > 50 * best.cost
    assert judged["verdict"] == "worse"
