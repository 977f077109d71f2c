"""Whole ensembles, against distributions that are known in closed form."""

import json
import logging
from math import pi

import numpy as np
import pytest
from scipy.stats import qmc
from support import bundled

from epirepro.ensemble import run_shard, summarise
from epirepro.ensemble.sample import Halton
from epirepro.errors import InputError
from epirepro.loading import load_paper

pytestmark = pytest.mark.filterwarnings("error")

DECAY = """
    model:
      equations: {x: -k*x}
      parameters: {k: 1}
      initial: {x: 1}
    horizon: 2
"""


def indices_of(summary, output):
    return next(found for found in summary["sobol"]["outputs"] if found["output"] == output)


def test_indices_of_the_ishigami_function(summary_of):
    """Ishigami and Homma (1990), with a = 7 and b = 0.1."""
    summary = summary_of(
        f"""
        model:
          equations: {{y: sin(p) + 7*sin(q)^2 + 0.1*r^4*sin(p)}}
          parameters: {{p: 0, q: 0, r: 0}}
          initial: {{y: 0}}
        horizon: 1
        uncertainty:
          ranges: {{p: &circle [-{pi}, {pi}], q: *circle, r: *circle}}
        """,
        draws=4096,
    )
    of_p, of_q, of_pr = (1 + 0.1 * pi**4 / 5) ** 2 / 2, 49 / 8, 0.01 * pi**8 * 8 / 225
    exact = {"first": [of_p, of_q, 0], "total": [of_p + of_pr, of_q, of_pr]}
    for kind, variances in exact.items():
        found = indices_of(summary, "time average of y")["indices"]
        for index, variance in zip(found, variances, strict=True):
            share, estimate = variance / (of_p + of_q + of_pr), index[kind]
            assert estimate["value"] == pytest.approx(share, abs=0.01)
            assert share - 0.07 < estimate["low"] < share < estimate["high"] < share + 0.07


def test_bands_are_the_quantiles_of_the_solution(summary_of, engine):
    summary = summary_of(DECAY, draws=1000)
    bands = summary["bands"]
    assert (summary["draws"], summary["solves"], summary["engines"]) == (1024, 4096, [engine])
    assert summary["ranges"] == [{"name": "k", "low": 0.8, "high": 1.2, "default": True}]
    np.testing.assert_allclose(bands["times"], np.linspace(0, 2, 101))
    expected = np.exp(-np.outer(1.2 - 0.4 * np.array(bands["levels"]), bands["times"]))
    np.testing.assert_allclose(bands["states"]["x"], expected, rtol=2e-3)
    assert indices_of(summary, "peak of x")["note"] == "It is the same in every draw."


def test_which_parameters_vary(summary_of):
    summary = summary_of(
        """
        model:
          equations: {x: zero + negative + fixed + twice + ranged}
          parameters: {zero: 0, negative: -1/2, fixed: 1, twice: 2*negative, ranged: 2*fixed, x0: 3}
          initial: {x: x0}
        horizon: 1
        uncertainty: {spread: 0.5, fixed: [fixed], ranges: {ranged: [1, 4]}}
        """,
        draws=1024,
    )
    assert [tuple(found.values()) for found in summary["ranges"]] == [
        ("negative", -0.75, -0.25, True),
        ("ranged", 1, 4, False),
        ("x0", 1.5, 4.5, True),
    ]
    assert summary["held"] == ["zero", "fixed"]
    # The average is x0 + (3 negative + ranged + 1)/2, so the variances go with these widths.
    variances = np.array([0.75, 1.5, 3]) ** 2
    found = [
        index["total"]["value"] for index in indices_of(summary, "time average of x")["indices"]
    ]
    np.testing.assert_allclose(found, variances / variances.sum(), atol=0.01)


def test_shares_of_statements(summary_of):
    summary = summary_of(
        DECAY
        + """
    readings:
      pinned: {reason: Its own rate., parameters: {k: 1.1}}
      slowed: {reason: Other equations., equations: {x: -k*x/2}}
    scenarios:
      doubled: {set: {k: 2*k}}
    statements:
      against_a_value:
        text: True where k < 0.9.
        quantities: {drawn: {of: x}, set: {of: x, set: {k: 0.9}}}
        holds: drawn > set
      against_a_reading:
        text: True where k < 1.1.
        quantities: {drawn: {of: x}, read: {of: x, reading: pinned}}
        holds: drawn > read
      on_top_of_the_draw:
        text: All three are exp(-k).
        quantities:
          a: {of: x, until: 1}
          b: {of: x, reading: slowed, scenario: doubled, until: 1}
          c: {of: exp(-k/2), scenario: doubled}
        holds: abs(a - b) + abs(a - c) < 1e-12
      partly_undefined:
        text: Undefined where k < 1, and otherwise true.
        quantities: {a: {of: sqrt(k - 1)}, b: {of: x, set: {x: -1}}}
        holds: a > b
      no_comparison:
        text: One run.
        quantities: {low: {of: x, take: min}, high: {of: x, take: max}}
        holds: low < high
    """
    )
    counts = {s["key"]: (s["holds"], s["failed"], s["share"]) for s in summary["statements"]}
    assert counts == {
        "against_a_value": (16, 0, 0.25),
        "against_a_reading": (48, 0, 0.75),
        "on_top_of_the_draw": (64, 0, 1),
        "partly_undefined": (32, 32, 0.5),
    }


@pytest.mark.parametrize(("horizon", "failed"), [(1, 32), (2, 64)])
def test_failed_draws_are_counted(summary_of, horizon, failed):
    """x = 1/(1 - k t), with k from 0.8 to 1.2. The paper's own k gets to the horizon."""
    summary = summary_of(
        f"""
        model:
          equations: {{x: k*x^2}}
          parameters: {{k: 0.4}}
          initial: {{x: 1}}
        uncertainty: {{ranges: {{k: [0.8, 1.2]}}, draws: 64}}
        horizon: {horizon}
        statements:
          grows:
            text: It grows.
            quantities: {{with: {{of: x}}, without: {{of: x, set: {{k: 0}}}}}}
            holds: with > without
        """
    )
    failures = [{"reason": "the solution blows up or becomes undefined", "count": failed}]
    assert (summary["failed"], summary["failures"]) == (failed, failures)
    assert summary["statements"][0]["failures"] == failures
    assert summary["statements"][0]["share"] == 1 - failed / 64
    assert summary["bands"]["reached"][::100] == [64, 64 - failed]
    assert (summary["bands"]["states"]["x"][2][-1] is None) == (failed == 64)
    peak = indices_of(summary, "peak of x")
    assert not peak["indices"] and f"no value in {3 * failed} of 192" in peak["note"]
    json.dumps(summary, allow_nan=False)


def test_a_model_without_parameters_has_one_draw(summary_of):
    summary = summary_of("model: {equations: {x: 2}, initial: {x: 0}}")
    assert (summary["draws"], summary["ranges"], summary["sobol"]["outputs"]) == (1, [], [])
    assert summary["bands"]["states"]["x"][0] == list(range(0, 201, 2))
    assert "No parameter varies" in summary["notes"][0]


def test_a_very_stiff_epidemic(summary_of):
    """All are infected at once, and then I = 1e7 exp(-gamma t)."""
    summary = summary_of(
        """
        model:
          equations: {S: -beta*S*I, I: beta*S*I - gamma*I}
          parameters: {beta: 0.5, gamma: 0.1}
          initial: {S: 1e7, I: 1}
        horizon: 200
        uncertainty: {fixed: [gamma], draws: 16}
        """
    )
    assert (summary["engines"], summary["draws"], summary["failed"]) == (["LSODA"], 16, 0)
    assert summary["bands"]["states"]["I"][2][-1] == pytest.approx(1e7 * np.exp(-20), rel=1e-5)


def test_a_large_model_is_cut_to_the_budget_and_says_so(summary_of):
    groups = range(100)
    rates = {f"x{i}": f"a{i}*(1 - x{i}) - b{i}*c{i}*x{i}*x{(i + 1) % 100}" for i in groups}
    parameters = {f"{letter}{i}": 1 for letter in "abc" for i in groups}
    model = {"equations": rates, "parameters": parameters, "initial": dict.fromkeys(rates, 0)}
    summary = summary_of(json.dumps({"model": model, "horizon": 10_000}), draws=16)
    assert len(summary["ranges"]) == 300 and not summary["sobol"]["outputs"]
    assert any("work budget" in note for note in summary["notes"])
    # At the middle of the ranges, each state settles where 1 - x = x².
    final = [levels[2][-1] for levels in summary["bands"]["states"].values()]
    assert np.mean(final) == pytest.approx((5**0.5 - 1) / 2, abs=0.02)


def test_shards_and_threads_do_not_change_a_byte(engine, tmp_path):
    paper, draws = bundled("zika_sir"), 4096  # two chunks of draws, and eight for the indices
    whole = summarise(paper, [run_shard(paper, 0, 1, 1, draws)], draws)
    for shard in range(3):
        np.savez(tmp_path / f"{shard}.npz", **run_shard(paper, shard, 3, 2, draws))
    shards = [dict(np.load(tmp_path / f"{shard}.npz")) for shard in (2, 0, 1)]
    assert json.dumps(summarise(paper, shards, draws)) == json.dumps(whole)
    assert whole["draws"] == draws and whole["statements"] and whole["sobol"]["outputs"]
    with pytest.raises(InputError, match="missing"):
        summarise(paper, shards[1:], draws)


def test_shards_of_different_ensembles_are_refused(write_paper):
    paper = load_paper(write_paper(DECAY))
    with pytest.raises(InputError, match="differ"):
        summarise(paper, [run_shard(paper, 0, 2, draws=16), run_shard(paper, 1, 2, draws=32)])


def test_the_log_names_the_engine(summary_of, engine, caplog):
    with caplog.at_level(logging.INFO, "epirepro"):
        summary_of(DECAY, draws=16)
    assert f"engine: {engine}" in caplog.text


def test_the_sample_is_as_even_as_scipys_and_follows_its_seed():
    points = Halton(6, seed=1).points(np.arange(512))
    theirs = qmc.Halton(6, rng=1).random(512)
    assert qmc.discrepancy(points.T) < 1.5 * qmc.discrepancy(theirs)
    assert (Halton(6, seed=1).points(np.arange(100, 200)) == points[:, 100:200]).all()
    assert (Halton(6, seed=2).points(np.arange(512)) != points).all()


def test_statements_about_r0_are_tested_in_each_draw(summary_of):
    # R0 = b L/(m (g + m)) = 10 b, so it is above 1 for three quarters of the range.
    summary = summary_of("""
    model:
      equations: {S: L - b*S*I - m*S, I: b*S*I - (g + m)*I}
      parameters: {L: 1, m: 0.2, g: 0.3, b: 0.15}
      initial: {S: 4, I: 1}
      infected: [I]
    horizon: 5
    uncertainty: {spread: 0, ranges: {b: [0.05, 0.25]}, draws: 64}
    statements:
      spreads: {text: x, quantities: {R: {analysis: R0}}, holds: R > 1}
      grows: {text: x, quantities: {r: {analysis: growth_rate}}, holds: r > 0}
      halved: {text: x, quantities: {R: {analysis: R0, set: {b: b/2}}}, holds: R > 1}
    """)
    assert [s["share"] for s in summary["statements"]] == [0.75, 0.75, 0.25]
