"""Curves from SciPy, with the errors of a hand on a figure of 500 by 400 pixels."""

from collections import Counter

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from epirepro.audit.outcome import audit_paper
from epirepro.loading import load_paper
from epirepro.paper.curves import all_figure_data
from epirepro.render.figures import draw_figure

PAPER = """
model:
  equations: {S: -beta*S*I/1000, I: beta*S*I/1000 - 0.1*I, R: 0.1*I}
  parameters: {beta: %s}
  initial: {S: 990, I: 10, R: 0}
scenarios: {masks: {set: {beta: 0.25}}}
printed:
  fig_2: {kind: curve, file: points.csv, %s}
"""


def solution(beta):
    def rates(_, y):
        return [-beta * y[0] * y[1] / 1000, beta * y[0] * y[1] / 1000 - 0.1 * y[1], 0.1 * y[1]]

    return solve_ivp(rates, [0, 100], [990, 10, 0], rtol=1e-8, dense_output=True).sol


def clicked(rng, values, height, count=30, pixels=1.0):
    """Unsorted, with a calibration that is off as a click is, and one click anywhere."""
    times = rng.uniform(0, 100, count)
    errors = pixels * (rng.normal(size=(2, count)) + rng.normal(size=(2, 1)))
    points = np.array([times, values(times)]) + errors * [[100 / 500], [height / 400]]
    points[1, 0] = rng.uniform(0, height)
    return points.T


@pytest.fixture
def paper_of(write_paper):
    def load(points, keys="of: I", beta=0.5):
        path = write_paper(PAPER % (beta, keys))
        np.savetxt(path.with_name("points.csv"), points, delimiter=", ")
        return load_paper(path)

    return load


def claim_of(paper):
    (claim,) = audit_paper(paper).claims
    return claim


def trials(paper_of, count, slip):
    """Steep and shallow curves, on axes of up to five times their height."""
    rng, verdicts = np.random.default_rng(0), Counter()
    for _ in range(count):
        beta, state = round(rng.uniform(0.2, 3), 2), rng.integers(3)
        curve = solution(beta * slip)
        height = curve(np.linspace(0, 100, 500))[state].max() * rng.choice([1.1, 1.5, 5])
        points = clicked(rng, lambda t: curve(t)[state], height, rng.integers(10, 80))  # noqa: B023
        verdicts[claim_of(paper_of(points, f"of: {'SIR'[state]}", beta)).verdict] += 1
    return verdicts


def test_a_correct_curve_never_differs(paper_of):
    verdicts = trials(paper_of, 20, slip=1)
    assert not verdicts["differs"] and verdicts["match"] >= 8


def test_a_wrong_rate_differs(paper_of):
    rng = np.random.default_rng(1)
    for beta in (0.4, 0.7):
        claim = claim_of(paper_of(clicked(rng, lambda t, b=beta: solution(b)(t)[1], 600, 60)))
        assert (claim.verdict, claim.cause) == ("differs", "")


@pytest.mark.parametrize(
    ("beta", "state", "factors", "cause"),
    [
        (0.5, 2, [1, 1], "R in place of I"),
        (0.25, 1, [1, 1], "I in the scenario masks"),
        (0.5, 1, [1, 0.01], "I divided by 100;"),
        (0.5, 1, [1, 0.001], "I as a share of the sum of all states"),
        (0.5, 1, [1 / 7, 1], "I at times multiplied by 7, as between days and weeks"),
    ],
)
def test_a_planted_slip_is_named(paper_of, beta, state, factors, cause):
    points = clicked(np.random.default_rng(2), lambda t: solution(beta)(t)[state], 600, pixels=0.7)
    claim = claim_of(paper_of(points * factors))
    assert claim.verdict == "differs" and f"the points match {cause}" in claim.cause


def test_stated_units_and_axes_are_used(paper_of):
    points = clicked(np.random.default_rng(3), lambda t: solution(0.5)(t)[1], 5000) / [7, 1000]
    keys = "of: I, scale: 1000, time_scale: 7"
    assert claim_of(paper_of(points, keys)).verdict in ("close", "uncheckable")
    assert claim_of(paper_of(points, keys + ", value_axis: [0, 5]")).verdict == "match"


@pytest.mark.parametrize("keys", ["of: I, log: true", "of: I"])
def test_a_logarithmic_axis_is_judged_in_decades(paper_of, keys):
    points = clicked(np.random.default_rng(4), lambda t: np.log10(solution(0.5)(t)[1]), 4)
    points[:, 1] = 10 ** points[:, 1]
    assert claim_of(paper_of(points, keys)).verdict == "match"
    # On a linear axis, a tail that is twice too high would pass.
    points[points[:, 1] < 3, 1] *= 2
    assert claim_of(paper_of(points, "of: I, log: true")).verdict == "differs"


def test_one_wild_click_neither_convicts_nor_acquits(paper_of):
    rng, wild = np.random.default_rng(5), [[1e6, 1e7]]
    for beta, verdict in ((0.5, "match"), (0.3, "differs")):
        times = rng.uniform(0, 100, 30)
        points = np.vstack([np.column_stack([times, solution(beta)(times)[1]]), wild])
        assert claim_of(paper_of(points)).verdict == verdict


def test_too_few_points_or_no_values_are_uncheckable(paper_of):
    points = [[t, 1] for t in range(1, 7)]
    assert "at least 5 points" in claim_of(paper_of(points[:3])).cause
    assert claim_of(paper_of(points, beta="null")).verdict == "uncheckable"


def test_the_points_are_drawn_over_our_curve(paper_of):
    points = clicked(np.random.default_rng(6), lambda t: solution(0.5)(t)[1], 600)
    data = all_figure_data(paper_of(points))["printed_fig_2"]
    assert (data["entry"], data["label"]) == ("fig_2", "Fig 2, digitised")
    figure = draw_figure(data)
    ours, theirs = figure.axes[0].lines
    (legend,) = figure.legends
    assert [entry.get_color() for entry in legend.get_lines()] == [
        line.get_color() for line in (ours, theirs)
    ]
    assert theirs.get_xydata().tolist() == sorted(points.tolist())
    assert ours.get_ydata() == pytest.approx(solution(0.5)(ours.get_xdata())[1], rel=1e-3)
