"""An SIR model with births: R0 = beta/(gamma + mu), and I = mu (R0 - 1)/beta when endemic."""

import numpy as np
import pytest

import epirepro
from epirepro.errors import InputError
from epirepro.files import read_json
from epirepro.loading import load_paper
from epirepro.pipeline import stages

SIR = """
model:
  equations: {S: mu - beta*S*I - mu*S, I: beta*S*I - (gamma + mu)*I}
  parameters: {beta: %s, gamma: 0.1, mu: 0.02}
  initial: {S: 0.99, I: 0.01}
  infected: [I]
printed:
  table_4: {kind: sensitivity, values: {gamma: -0.5, beta: positive}}
figures:
  1: %s
"""


@pytest.fixture
def drawn(write_paper, tmp_path):
    """The stored data, which must draw, and the axes that `plot` gives."""

    def draw(figure, beta=0.5):
        path = write_paper(SIR % (beta, figure))
        stages.curves(load_paper(path), tmp_path)
        stages.figure(tmp_path / "curves.json", tmp_path / "fig1.svg")
        return read_json(tmp_path / "curves.json")["fig1"], epirepro.load(path).plot(1).axes

    return draw


def test_a_phase_portrait_leads_from_each_start_to_the_equilibrium(drawn):
    starts = "[{S: 0.5, I: 0.3}, {S: 0.1}]"
    _, (ax,) = drawn(f"{{kind: phase, until: 600, panels: [{{states: [S, I], starts: {starts}}}]}}")
    paths = [line.get_xydata() for line in ax.lines if len(line.get_xdata()) > 1]
    assert [path[0].tolist() for path in paths] == [[0.5, 0.3], [0.1, 0.01]]
    assert [path[-1] for path in paths] == [pytest.approx([0.24, 0.38 / 3], rel=1e-6)] * 2
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("$S$", "$I$")


def test_printed_indices_stand_beside_ours(drawn):
    _, (ax,) = drawn("{kind: sensitivity, printed: table_4}")
    ours, printed = ([bar.get_width() for bar in bars] for bars in ax.containers)
    assert ours == pytest.approx([-5 / 6, 1, -1 / 6]) and printed == [-0.5, 0, 0]


@pytest.mark.parametrize("beta", [0.5, "null"])
def test_contours_mark_the_threshold(drawn, beta):
    data, (ax,) = drawn("{kind: contour, over: {beta: [0, 0.6], gamma: [0, 0.5]}}", beta)
    x, y = np.meshgrid(data["contour"]["x"], data["contour"]["y"])
    assert np.array(data["contour"]["R0"]) == pytest.approx(x / (y + 0.02), rel=1e-6)
    (threshold,) = (lines for lines in ax.collections if list(lines.levels) == [1])
    betas, gammas = threshold.get_paths()[0].vertices.T
    assert betas == pytest.approx(gammas + 0.02, abs=2e-3)


def test_a_bifurcation_diagram_varies_the_parameter_named(drawn):
    data, (ax,) = drawn("{kind: bifurcation, parameter: gamma}")
    (branch,) = data["diagram"]["bifurcation"]["branches"]
    assert branch["infected"] == pytest.approx(0.04 * (np.array(branch["R0"]) - 1), abs=1e-6)
    assert "gamma" in ax.get_xlabel()


@pytest.mark.parametrize(
    ("figure", "beta", "reason"),
    [
        ("{kind: sensitivity, of: I}", 0.05, "no endemic equilibrium"),
        ("{kind: bifurcation, parameter: gamma}", 0.01, "no value of gamma"),
        ("{kind: bifurcation}", "null", "beta"),
        ("{kind: contour, over: {mu: [0, 1], gamma: [0, 1]}}", "null", "beta"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_why(drawn, figure, beta, reason):
    data, axes = drawn(figure, beta)
    assert reason in data["missing"] and not axes


@pytest.mark.parametrize(
    ("figure", "message"),
    [
        ("{kind: phase}", "needs two states"),
        ("{kind: contour, over: {beta: [0, 1]}}", "give two parameters"),
        ("{kind: contour, over: {beta: [1, 0], gama: [0, 1]}}", "Did you mean `gamma`"),
        ("{kind: sensitivity, printed: table_5}", "Did you mean `table_4`"),
        ("{kind: bifurcation, until: 5}", "has no `until`"),
        ("{parameter: beta}", "only for `kind: bifurcation`"),
    ],
)
def test_a_wrong_figure_is_refused(write_paper, figure, message):
    with pytest.raises(InputError, match=message):
        load_paper(write_paper(SIR % (0.5, figure)))
