import json
import shutil
import threading

import numpy as np
import pytest
from scipy import optimize, stats
from support import CASES, needs_cases

import epirepro
from epirepro.fit import fit_paper, search
from epirepro.fit.lockstep import in_lockstep
from epirepro.fit.prediction import Prediction
from epirepro.fit.summary import Fitting
from epirepro.loading import load_paper

TIMES = np.arange(1.0, 13)
WOBBLE = np.array([3, -4, 1, 5, -2, -6, 4, 0, -3, 2, -1, 1]) / 10
COUNTS = np.array([61, 30, 44, 19, 25, 9, 14, 3, 8, 1, 0, 2])
DECAY = "{equations: {I: -k I}, parameters: {k: 0.3}, initial: {I: 200}}"
LINE = "{{equations: {{x: a}}, parameters: {{a: {}}}, initial: {{x: {}}}}}"


@pytest.fixture
def paper_of(write_paper):
    def paper(model, observe, free, counts, more=""):
        rows = "".join(f"{t},{count}\n" for t, count in zip(TIMES, counts, strict=True))
        section = f"file: n.csv, observe: {{n: {observe}}}, free: {{{free}}}, starts: 4, {more}"
        return load_paper(write_paper(f"model: {model}\nfit: {{{section}}}", n_csv=f"t,n\n{rows}"))

    return paper


@needs_cases
def test_the_boarding_school(run, write_paper, tmp_path):
    shutil.copy(CASES / "outbreaks" / "influenza_school_1978.csv", tmp_path / "flu.csv")
    path = write_paper("""
        model:
          equations: {S: -beta S I/763, I: beta S I/763 - gamma I}
          parameters: [beta, gamma]
          initial: {S: 762, I: 1}
        fit: {file: flu.csv, observe: {in_bed: I}, free: {beta: [0.1, 5], gamma: [0.01, 2]}}
    """)
    fit = json.loads(run("fit", path, "--format", "json").stdout)
    values = [estimate["value"] for estimate in fit["parameters"].values()]
    assert values == pytest.approx([1.669226, 0.443450], abs=5e-7)
    assert fit["objective"] == pytest.approx(4121.9415, abs=5e-5)
    assert fit["paper"] is None


def test_the_intervals_of_a_line_are_students(paper_of):
    counts = 5 + 2 * TIMES + WOBBLE
    fit = fit_paper(paper_of(LINE.format(2.01, 7.01), "x", "a: [-9, 9], x: [0, 50]", counts))
    line, t = stats.linregress(TIMES, counts), stats.t.ppf(0.975, 10)
    expected = {"a": (line.slope, line.stderr), "x": (line.intercept, line.intercept_stderr)}
    for name, (value, error) in expected.items():
        found = [fit["parameters"][name][key] for key in ("low", "value", "high")]
        assert found == pytest.approx(value + t * error * np.array([-1, 0, 1]), abs=0.003 * error)
    assert [estimate["paper_within"] for estimate in fit["parameters"].values()] == [True, False]
    assert fit["paper"]["verdict"] == "worse"
    assert fit["paper"]["objective"] == pytest.approx(((7.01 + 2.01 * TIMES - counts) ** 2).sum())
    assert "This rests on the bounds given" in fit["summary"]


def decayed(k, start):
    return -start * np.diff(np.exp(-k * np.arange(13)))


def test_poisson_incidence_and_its_profile(paper_of):
    free = "k: [0.01, 2], I: [1, 1000]"
    fit = fit_paper(paper_of(DECAY, "{new: k I}", free, COUNTS, "noise: poisson"))

    def profile(k):
        """The best I(0) makes the expected total equal the observed one."""
        return -stats.poisson.logpmf(COUNTS, decayed(k, COUNTS.sum() / decayed(k, 1).sum())).sum()

    best, k = optimize.minimize_scalar(profile, (0.2, 0.4)), fit["parameters"]["k"]
    assert (k["value"], fit["objective"]) == pytest.approx((best.x, best.fun), rel=1e-6)
    rises = [2 * (profile(k[side]) - best.fun) for side in ("low", "high")]
    assert rises == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, rel=0.003)
    assert any("as much as Poisson counts do" in caution for caution in fit["cautions"])


def test_the_negative_binomial_and_its_dispersion(paper_of):
    counts = COUNTS * np.tile([3, 1], 6)
    free = "k: [0.01, 2], I: [1, 1000]"
    fit = fit_paper(paper_of(DECAY, "{new: k I}", free, counts, "noise: negative_binomial"))

    def cost(logs):
        k, start, size = np.exp(logs)
        return -stats.nbinom.logpmf(counts, size, size / (size + decayed(k, start))).sum()

    best = optimize.minimize(cost, np.log([0.3, 400, 2]), method="Nelder-Mead", tol=1e-10)
    found = [*(estimate["value"] for estimate in fit["parameters"].values()), fit["dispersion"]]
    assert found == pytest.approx(np.exp(best.x), rel=1e-4)
    assert fit["objective"] == pytest.approx(best.fun)


def test_sensitivities_match_a_closed_form(paper_of):
    fitting = Fitting(paper_of(DECAY, "{new: k I}", "k: [0.01, 2], I: [0, 1000]", COUNTS))
    point = fitting.box.points(np.array([0.3, 200]))
    slopes = fitting.predictor.one(point).slopes / fitting.box.slopes(point)
    by_k = 200 * np.diff(np.arange(13) * np.exp(-0.3 * np.arange(13)))
    assert slopes == pytest.approx(np.column_stack([by_k, decayed(0.3, 1)]), rel=1e-11)


def test_factors_of_a_product_are_undetermined_but_r0_is_not(paper_of):
    model = """{equations: {S: -a b S I/1e12, I: a b S I/1e12 - I}, parameters: [a, b],
      initial: {S: 1e12, I: 1}, infected: [I]}"""
    counts = np.exp(0.3 * TIMES) + WOBBLE
    fit = fit_paper(paper_of(model, "I", "a: [0.01, 100], b: [0.5, 2]", counts))
    assert [estimate["status"] for estimate in fit["parameters"].values()] == ["undetermined"] * 2
    assert "The data do not determine a and b" in fit["findings"][0]

    def squares(r0):
        return ((np.exp((r0 - 1) * TIMES) - counts) ** 2).sum()

    limit = fit["objective"] * (1 + stats.f.ppf(0.95, 1, 10) / 10)
    assert fit["R0"]["status"] == "determined"
    assert [squares(fit["R0"][side]) for side in ("low", "high")] == pytest.approx(
        [limit] * 2, 2e-3
    )


def test_our_bounds_do_not_convict_the_paper(paper_of):
    fit = fit_paper(paper_of(LINE.format(2, 5), "x", "a: [0, 1.9]", 5 + 2 * TIMES + WOBBLE))
    a = fit["parameters"]["a"]
    assert (a["on_bound"], a["open"], a["paper_within"]) == ("high", ["high"], None)
    assert fit["paper"]["verdict"] == "consistent"
    assert "The bounds exclude the paper's value of a. Widen them." in fit["cautions"]


def test_rounding_does_not_convict_the_paper(paper_of):
    fit = fit_paper(paper_of(LINE.format(2.1, 5), "x", "a: [0, 9]", 5 + 2.14 * TIMES + WOBBLE / 99))
    assert fit["paper"]["objective"] > fit["paper"]["limit"]
    assert (fit["paper"]["verdict"], fit["parameters"]["a"]["paper_within"]) == ("consistent", True)


def test_the_time_of_a_switch_is_estimated(paper_of):
    model = """{equations: {x: a}, parameters: {a: 1, tau: null}, initial: {x: 0},
      switches: [{when: t > tau, set: {a: 3}}]}"""
    counts = TIMES + 2 * np.maximum(TIMES - 5.5, 0) + WOBBLE
    fit = fit_paper(paper_of(model, "x", "tau: [1, 11]", counts))
    assert fit["parameters"]["tau"]["value"] == pytest.approx(5.5 - WOBBLE[5:].mean() / 2)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ("{equations: {x: a x^2}, parameters: {a: 1}, initial: {x: 9}}", "cannot be solved"),
        (LINE.format(1, "null"), "prints no value for x(0)"),
    ],
)
def test_a_fit_that_fails_gives_no_verdict(paper_of, run, model, reason):
    result = run("fit", paper_of(model, "x", "a: [1, 2]", COUNTS).path, "--format", "json")
    fit = json.loads(result.stdout)
    assert (result.exit_code, fit["converged"], fit["paper"]) == (1, False, None)
    assert reason in result.stderr


def test_a_search_that_is_cut_short_says_so(paper_of, monkeypatch):
    monkeypatch.setattr(search, "_MOST_STEPS", 2)
    monkeypatch.setattr(search, "_POLISHES", 1)
    fit = fit_paper(paper_of(LINE.format("null", 0), "x", "a: [0.001, 1e9]", TIMES + WOBBLE))
    assert (fit["converged"], fit["parameters"]) == (False, {})
    assert "did not converge" in fit["summary"]


def test_optimisers_share_batches_and_an_error_frees_their_threads():
    sizes, threads = [], threading.active_count()

    def doubled(points):
        sizes.append(len(points))
        if len(sizes) > 3:
            raise KeyboardInterrupt
        return [Prediction(2 * point, point) for point in points]

    def task(times):
        return lambda predict: sum(predict(np.ones(1)).means[0] for _ in range(times))

    assert in_lockstep(doubled, [task(1), task(3), task(0)]) == [2, 6, 0]
    assert sizes == [2, 1, 1]
    with pytest.raises(KeyboardInterrupt):
        in_lockstep(doubled, [task(9), task(9)])
    assert threading.active_count() == threads


def test_a_wrong_noise_model_does_not_convict_the_paper(paper_of):
    counts, free = COUNTS * np.tile([30, 10], 6), "k: [0.01, 2]"
    model = "{equations: {I: -k I}, parameters: {k: 0.301}, initial: {I: 5000}}"
    fit = fit_paper(paper_of(model, "{new: k I}", free, counts, "noise: poisson"))
    assert fit["paper"]["rounded_objective"] > fit["paper"]["limit"]
    assert fit["paper"]["verdict"] == "inconclusive"
    assert fit["parameters"]["k"]["paper_within"] is None


def test_the_figure_has_the_counts_both_curves_and_the_residuals(paper_of):
    counts = 5 + 2 * TIMES + WOBBLE
    curves, strip = (
        epirepro.load(paper_of(LINE.format(3, 5), "x", "a: [0, 9]", counts).path).plot("fit").axes
    )
    points, best, theirs = (line.get_ydata() for line in curves.lines)
    slope = TIMES @ (counts - 5) / (TIMES @ TIMES)
    assert (*points, best[-1], theirs[-1]) == pytest.approx((*counts, 5 + 12 * slope, 41))
    assert strip.lines[-1].get_ydata() == pytest.approx(counts - 5 - slope * TIMES, abs=1e-6)


def test_a_paper_without_counts_is_told_so(write_paper, run):
    result = run("fit", write_paper(f"model: {DECAY}"))
    assert (result.exit_code, "has no `fit` section" in result.stderr) == (2, True)


def test_an_interval_leaves_the_corner_of_the_lower_bounds(paper_of):
    """With no case seen, -2 log L is twice the sum of the means, which is 24 a."""
    fit = fit_paper(
        paper_of(LINE.format(1, 0), "{new: a}", "a: [0.1, 9]", [0] * 12, "noise: poisson")
    )
    found = fit["parameters"]["a"]
    assert (found["status"], found["on_bound"]) == ("one_sided", "low")
    assert found["high"] == pytest.approx(0.1 + stats.chi2.ppf(0.95, 1) / 24, rel=2e-3)


def test_a_bound_that_excludes_one_value_does_not_convict_another(paper_of):
    fit = fit_paper(paper_of(LINE.format(2, 5), "x", "a: [0, 1], x: [0, 50]", 5 + 2 * TIMES))
    assert fit["parameters"]["x"]["low"] > 6
    assert fit["parameters"]["x"]["paper_within"] is None


def test_least_squares_warns_of_residuals_that_grow_with_the_counts(paper_of):
    means = 200 * np.exp(-0.3 * TIMES)
    for errors, is_warned in ((0.2 * means * (-1) ** TIMES, True), (WOBBLE, False)):
        fit = fit_paper(paper_of(DECAY, "I", "k: [0.01, 2]", means + errors))
        assert any("grow with the counts" in text for text in fit["cautions"]) == is_warned
