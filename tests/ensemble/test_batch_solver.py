"""Each draw's solution, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import erf
from support import bundled, model_of

from epirepro.batch.solver import BatchSolver, Engines
from epirepro.batch.system import BatchModel, Failure
from epirepro.ensemble.study import Study
from epirepro.errors import InputError

pytestmark = [pytest.mark.usefixtures("engine"), pytest.mark.filterwarnings("error")]

K = np.linspace(0.61, 1.43, 11)  # not a multiple of any SIMD width
TIMES = np.linspace(0, 10, 41)
T = TIMES[:, None]


def solved(equations, initial, switches=(), k=K, times=TIMES, trial=None, **parameters):
    """With the parameter `k` taking each of the given values."""
    batch_model = BatchModel(
        model_of(equations, initial, {"k": "drawn", **parameters}, switches=switches)
    )
    batch = batch_model.batch({"drawn": k}, len(k))
    solver = BatchSolver(batch_model.system, batch[np.arange(trial or len(k))], times, Engines(1))
    return solver.solve(batch, times), solver.engine.name


def assert_follows(result, expected, rtol=1e-11, atol=1e-13):
    assert not result.failures.any()
    np.testing.assert_allclose(result.values[:, 0], expected + 0 * T * K, rtol=rtol, atol=atol)


@pytest.mark.parametrize(
    ("rate", "start", "expected"),
    [
        ("k*x*(1 - x)", "0.1", 1 / (1 + 9 * np.exp(-K * T))),
        ("-k*x^3", "k", K / np.sqrt(1 + 2 * K**3 * T)),
        ("k*x^5", "0", 0),
        ("x^k/x^k*k", "1", 1 + K * T),
        ("k*x^-2", "1", np.cbrt(1 + 3 * K * T)),
        ("k*sqrt(x)", "1", (1 + K * T / 2) ** 2),
        ("cos(k*t)*x", "2", 2 * np.exp(np.sin(K * T) / K)),
        ("exp(-x)*max(k, 1)", "0", np.log(1 + np.maximum(K, 1) * T)),
        ("-k*t^2*x/100", "1", np.exp(-K * T**3 / 300)),
        ("(1 + k)^-x/log(1 + k)", "0", np.log(1 + T) / np.log(1 + K)),
        ("k", "0", K * T),
        ("0", "k", K),
        ("exp(-(20*(t - 7))^2)", "0", np.sqrt(np.pi) / 40 * (1 + erf(20 * (T - 7)))),
    ],
)
def test_smooth_models_follow_their_closed_forms(engine, rate, start, expected):
    result, used = solved({"x": rate}, {"x": start})
    assert used == engine
    assert_follows(result, expected)


def test_a_series_with_gaps_does_not_pass_for_a_polynomial():
    result, _ = solved({"x": "-k*y^2*x/100", "y": 1}, {"x": 1, "y": 0})
    assert_follows(result, np.exp(-K * T**3 / 300))


def test_a_tiny_solution_keeps_its_relative_accuracy():
    result, _ = solved({"x": "-k*x"}, {"x": "1e-20"})
    assert_follows(result, 1e-20 * np.exp(-K * T), atol=0)


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("piecewise(0, t < 3.1 + k/10, 1000, t < 3.101 + k/10, 0)", 1.0 * (T > 3.1 + K / 10)),
        ("piecewise(500*k, (t - 5.1)^2 < 1e-6, 0)", K * (T > 5.1)),
        ("piecewise(k, t > 0, 0)", K * T),
        ("piecewise(k, x > -1, abs(log(-1 - x)))", K * T),
        ("piecewise(k, x < 2, 2*k)", np.maximum(K * T, 2 * K * T - 2)),
        ("abs(t - k)", (K**2 + (T - K) * np.abs(T - K)) / 2),
        ("min(t, k)", np.where(T < K, T**2 / 2, K * T - K**2 / 2)),
        ("floor(t/k/4)", sum(np.maximum(T - 4 * n * K, 0) for n in range(1, 5))),
        ("ceil(t/k/4)", sum(np.maximum(T - 4 * n * K, 0) for n in range(5))),
    ],
)
def test_no_branch_is_stepped_over(rate, expected):
    result, used = solved({"x": rate}, {"x": 0})
    assert used == "NumPy"
    assert_follows(result, expected, atol=1e-8)


def test_the_value_at_the_time_of_a_switch_is_the_one_after_it():
    doses = [(f"t >= {time}", {"x": "x + k"}) for time in (0, 2.5, 10)]
    result, _ = solved({"x": "-x"}, {"x": 0}, doses)
    assert_follows(result, sum(K * np.exp(at - T) * (at <= T) for at in (0, 2.5, 10)))


def test_a_switch_on_a_state_fires_each_time():
    result, _ = solved({"x": "k"}, {"x": 0}, [("x >= pi", {"x": 0})])
    assert_follows(result, K * T % np.pi, atol=1e-9)


def test_a_formula_follows_a_switched_parameter():
    switches = [("x > 1", {"k": "k/2"})]
    result, _ = solved({"x": "twice"}, {"x": 0}, switches, twice="2*k")
    assert_follows(result, np.minimum(2 * K * T, K * T + 0.5))


def test_one_switch_can_set_off_another():
    switches = [("x > 5", {"x": "k"}), ("t >= 1", {"x": 6})]
    result, _ = solved({"x": "0"}, {"x": 0}, switches)
    assert_follows(result, K * (T >= 1))


def test_a_blow_up_fails_only_its_own_draw():
    k = np.array([-1, 0.01, 0.3, 0.05, 0, 0.9, -2, 0.02, 0.09])
    result, _ = solved({"x": "k*x^2"}, {"x": 1}, k=k)
    assert result.failures.tolist() == [Failure.ENDS if value > 0.1 else 0 for value in k]
    expected = np.where(k * T < 1, 1 / (1 - k * T), np.nan)
    np.testing.assert_allclose(result.values[:, 0], expected, rtol=1e-11)


def test_endless_switching_is_a_failure():
    result, _ = solved({"x": "piecewise(-k, x > 0, 10)"}, {"x": 1}, k=np.array([0.05, 0.3]))
    assert result.failures.tolist() == [0, Failure.CHATTER]


def test_an_undefined_start_is_a_failure():
    result, _ = solved({"x": "-x"}, {"x": "sqrt(k - 1)"})
    assert result.failures.tolist() == [Failure.START if value < 1 else 0 for value in K]
    np.testing.assert_allclose(result.values[-1, 0, K > 1], np.sqrt(K[K > 1] - 1) * np.exp(-10))


def test_a_very_stiff_model_gets_the_implicit_solver():
    result, used = solved({"x": "-1e7*(x - cos(k*t))"}, {"x": 2})
    assert used == "LSODA"
    assert_follows(result, np.cos(K * (T - 1e-7)) + np.exp(-1e7 * T), atol=1e-8)


def test_a_switch_on_an_equality_fires():
    result, used = solved({"x": "-x"}, {"x": 0}, [("t == 2.6", {"x": "k"})])
    assert used == "NumPy"
    assert_follows(result, K * np.exp(2.6 - T) * (T > 2.6), rtol=1e-8)


def test_a_draw_that_alone_is_stiff_is_solved_too(engine):
    k = np.array([1, 2, 1e8])
    result, used = solved({"x": "k*(1 - x)"}, {"x": 2}, k=k, trial=2)
    assert used == engine
    np.testing.assert_allclose(result.values[:, 0], 1 + np.exp(-k * T), rtol=1e-8)


def test_a_solution_without_a_taylor_series_is_still_found():
    result, used = solved({"x": "k*sqrt(y)", "y": 1}, {"x": 0, "y": 0})
    assert used == "LSODA"
    assert_follows(result, 2 / 3 * K * T**1.5, rtol=1e-7)


def test_each_dengue_component_is_accurate(engine):
    def rates(_, y, Omega, Y, zeta, rho, sigma, xi, varsigma, varrho, chi, varphi, kappa, eta):
        s, e, i, r, m, e_m, i_m = y
        return [
            Omega - zeta * s * i - kappa * s,
            zeta * s * i - (sigma + kappa) * e,
            sigma * e - (varsigma + kappa + chi) * i,
            (varsigma + kappa + chi) * i - kappa * r,
            Y - rho * m - xi * m * i,
            xi * m * i - varrho * e_m - eta * e_m * i,
            varrho * e_m - varphi * i_m - eta * i_m * i,
        ]

    study, times = Study(bundled("dengue_cpem"), None), np.linspace(0, 100, 11)
    drawn, batch_model = study.draws(np.arange(3)), study.base.batch_model
    batch = batch_model.batch(drawn, 3)
    values = BatchSolver(batch_model.system, batch, times, Engines(1)).solve(batch, times).values
    for draw, parameters in enumerate(zip(*drawn.values(), strict=True)):
        options = {"t_eval": times, "args": parameters, "rtol": 1e-13, "atol": 1e-30}
        expected = solve_ivp(rates, (0, 100), [10, 3, 2, 1, 5, 2, 1], "DOP853", **options).y.T
        np.testing.assert_allclose(values[..., draw], expected, rtol=1e-9)


def test_an_unknown_engine_is_refused(monkeypatch):
    monkeypatch.setenv("EPIREPRO_ENGINE", "numba")
    with pytest.raises(InputError, match="numpy or heyoka"):
        solved({"x": "k"}, {"x": 0})
