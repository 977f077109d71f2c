"""Partial rank correlations, against their definition by two regressions for each parameter."""

import numpy as np
import pytest
from scipy import stats

from epirepro.ensemble import run_shard, summarise
from epirepro.ensemble.prcc import prcc
from epirepro.ensemble.study import Study
from epirepro.loading import load_paper
from epirepro.render.studies import draw_study

SIR = """
    model:
      equations: {S: -beta*S*I, I: beta*S*I - gamma*I, R: idle*I}
      parameters: {beta: 0.6, gamma: 0.2, idle: 1}
      initial: {S: 0.99, I: 0.01, R: 0}
      infected: [I]
    horizon: 60
"""


def by_definition(sample, output):
    ranks, y = stats.rankdata(sample, axis=1), stats.rankdata(output)
    found = []
    for index, x in enumerate(ranks):
        others = np.column_stack([np.ones(len(y)), *np.delete(ranks, index, axis=0)])
        left = [v - others @ np.linalg.lstsq(others, v)[0] for v in (x, y)]
        found.append(stats.pearsonr(*left).statistic)
    return found


def summarised(paper, draws):
    return summarise(paper, [run_shard(paper, 0, 1, draws=draws)], draws)


def test_coefficients_follow_their_definition():
    generator = np.random.default_rng(0)
    sample = generator.random((4, 60))
    output = np.exp(sample[0]) / (0.5 + sample[1]) + generator.normal(0, 0.3, 60)
    assert prcc(sample, output, 0.95)[:, 0] == pytest.approx(by_definition(sample, output))


def test_with_one_parameter_it_is_spearmans():
    x, noise = np.random.default_rng(1).random((2, 30))
    expected = stats.pearsonr(stats.rankdata(x), stats.rankdata(x + 2 * noise))
    interval = expected.confidence_interval(0.9)
    (found,) = prcc(x[None], x + 2 * noise, 0.9)
    assert found == pytest.approx([expected.statistic, *interval, expected.pvalue])


def test_an_output_of_one_parameter_alone():
    sample = np.random.default_rng(2).random((2, 40))
    assert prcc(sample, -(sample[0] ** 3), 0.95)[:, 0] == pytest.approx([-1, 0])


def test_an_ensemble_against_closed_forms(write_paper):
    paper = load_paper(write_paper(SIR))
    summary = summarised(paper, 128)
    sample = np.array(list(Study(paper, 128).draws(np.arange(128)).values()))
    r0 = sample[0] / sample[1]
    exact = {"R0": r0, "peak of I": 1 - (1 + np.log(0.99 * r0)) / r0}
    found = {each["output"]: each["coefficients"] for each in summary["prcc"]["outputs"]}
    for output, values in exact.items():
        coefficients = [each["value"] for each in found[output]]
        assert coefficients == pytest.approx(by_definition(sample, values), abs=0.02)
    panels = draw_study("prcc", paper, summary).plot.axes
    assert [len(ax.patches) for ax in panels if ax.patches] == [3, 3, 3]


def test_failed_draws_withhold_them(write_paper):
    text = "{model: {equations: {x: k*x^2}, parameters: {k: 1}, initial: {x: 1}}, horizon: 0.9}"
    outputs = summarised(load_paper(write_paper(text)), 16)["prcc"]["outputs"]
    assert outputs and all("no value" in o["note"] and not o["coefficients"] for o in outputs)
