import pytest

from epirepro.analysis import analyse
from epirepro.loading import load_paper
from epirepro.render.studies import draw_study
from epirepro.report.markup import Html

BACKWARD = """
model:
  equations: {I: (1 - I)*(beta + c*I)*I - I}
  parameters: {beta: 0.9, c: 2}
  initial: {I: 0.1}
  infected: [I]
figures:
  bifurcation: {}
"""


def test_the_diagram_is_drawn_beside_a_papers_own_figure_of_that_name(write_paper):
    paper = load_paper(write_paper(BACKWARD))
    result = analyse(paper.model)
    plot = draw_study("bifurcation", paper, result).plot
    (ax,), (legend,) = plot.axes, plot.legends
    assert r"\beta" in ax.get_xlabel()
    stable, unstable, *_ = legend.legend_handles
    assert stable.get_linestyle() != unstable.get_linestyle()
    # The fold is at 2 sqrt(2) - 2, and the points solve 2 I^2 - 1.1 I + 0.1 = 0.
    fold, own = (line for line in ax.lines if line.get_marker() in ("D", "o"))
    assert fold.get_xdata() == pytest.approx([8**0.5 - 2])
    assert sorted(own.get_ydata()) == pytest.approx(
        [0, *((1.1 + k * 0.41**0.5) / 4 for k in (-1, 1))]
    )
    assert set(own.get_xdata()) == {0.9}
    text = Html("equilibria", paper=paper, analysis=result).text
    assert all(words in text for words in ("backward", "0.828427", "The list is complete"))


def test_a_closed_epidemic_has_no_diagram(write_paper):
    text = """
    model:
      equations: {S: -b*S*I, I: b*S*I - I}
      parameters: {b: 2}
      initial: {S: 1, I: 0.1}
      infected: [I]
    """
    paper = load_paper(write_paper(text))
    assert draw_study("bifurcation", paper, analyse(paper.model)) is None
