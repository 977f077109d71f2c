from itertools import combinations

import numpy as np
import pytest
from support import bundled

from epirepro.errors import EpireproWarning
from epirepro.loading import load_paper
from epirepro.paper.curves import all_figure_data, figure_data
from epirepro.paper.sampling import Sampler
from epirepro.render.canvas import add_footnote, house_style, save
from epirepro.render.figures import draw_figure, footnote


def data_of(paper, name):
    return figure_data(paper, name, paper.figures[name], Sampler())


def test_axes_have_typeset_labels_and_methods_differ_in_more_than_colour():
    figure = draw_figure(data_of(bundled("zika_taylor"), "fig1"))
    assert [ax.get_ylabel().split(", ")[1] for ax in figure.axes[:4]] == [
        f"${state}_{{{host}}}$" for host in "hm" for state in "SI"
    ]
    assert {ax.get_xlabel() for ax in figure.axes[4:]} == {"$t$"}
    assert len({str(line._unscaled_dash_pattern) for line in figure.axes[0].lines}) == 4


def test_a_diverging_series_leaves_the_reference_readable():
    data = data_of(bundled("zika_sterile"), "fig8")
    ax = draw_figure(data).axes[1]
    low, high = ax.get_ylim()
    assert low < 0 < 1000 < high < 1000 + 1000
    assert [line.get_ydata()[0] for line in ax.lines if line.get_marker() == "v"] == [low, low]
    assert "leaves the frame" in footnote(data)


def test_invented_parameters_show_on_the_face():
    assert "invented" in draw_figure(data_of(bundled("zika_groups"), "fig1")).get_suptitle()
    assert not draw_figure(data_of(bundled("zika_taylor"), "fig2")).get_suptitle()


@pytest.mark.filterwarnings("ignore:Taylor, order 4 follows")
@pytest.mark.parametrize("suffix", ["png", "pdf", "svg"])
def test_odd_names_and_text_are_drawn_the_same_each_time(write_paper, tmp_path, suffix):
    text = r"""
    model:
      equations: {_x_: -k__1*_x_, Жβ2: _x_}
      parameters: {k__1: 1}
      initial: {_x_: 1, Жβ2: 0}
      labels: {_x_: '$\oops{'}
      time_unit: $ per $
    scenarios:
      a: {label: '_$\bad$', set: {k__1: 2}}
      b: {}
    assumptions:
      a: {text: 'It costs $\1 or $2.', reason: none}
    figures:
      1:
        assumptions: [a]
        panels:
          - {states: [_x_], scenarios: [a, b], title: '$^$', log: true}
          - {set: {k__1: "min(1/3, abs(2^-1), floor(2.5))"}, methods: [reference, taylor]}
    """
    data = data_of(load_paper(write_paper(text)), "fig1")
    first, second = tmp_path / f"first.{suffix}", tmp_path / f"second.{suffix}"
    for path in (first, second):
        save(draw_figure(data), path, footnote(data))
    assert first.read_bytes() == second.read_bytes()


@pytest.mark.parametrize(
    ("paper_id", "name"), [("zika_groups", "fig1"), ("zika_sir", "fig3"), ("zika_taylor", "fig1")]
)
def test_panels_legend_and_notes_stay_apart_and_on_the_page(paper_id, name):
    data = data_of(bundled(paper_id), name)
    figure = draw_figure(data)
    with house_style():
        add_footnote(figure, footnote(data))
        figure.draw_without_rendering()
        boxes = [part.get_tightbbox() for part in (*figure.axes, *figure.legends, *figure.texts)]
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    assert not any(first.overlaps(second) for first, second in combinations(boxes, 2))


def test_a_solvers_warning_stands_below_the_figure(write_paper):
    paper = load_paper(write_paper("model: {equations: {S: -2}, initial: {S: 7}}"))
    with pytest.warns(EpireproWarning, match="`S` turns negative at t = 3.5"):
        figures = all_figure_data(paper)
    assert "Warning: S turns negative at t = 3.5" in footnote(figures["fig1"])


def test_our_default_plot_is_no_figure_of_the_paper(write_paper):
    model = "model: {equations: {x: -x}, initial: {x: 1}}\n"
    assert data_of(load_paper(write_paper(model)), "fig1")["label"] == "The solution"
    assert (
        data_of(load_paper(write_paper(model + "figures: {1: {}}")), "fig1")["label"] == "Figure 1"
    )


def test_a_figure_runs_past_a_reversal_and_marks_where_its_curves_cross(write_paper):
    text = """
    model: {equations: {x: a + b*t}, parameters: {a: 6, b: 0}, initial: {x: 0}}
    horizon: 10
    scenarios: {late: {set: {a: 0, b: 1}}}
    figures: {1: {panels: [{scenarios: [base, late]}]}}
    """
    paper = load_paper(write_paper(text))
    assert all_figure_data(paper)["fig1"]["panels"][0]["times"][-1] == 10
    data = all_figure_data(paper, {"fig1": 12.0})["fig1"]
    (panel,) = data["panels"]
    assert (panel["horizon"], panel["times"][-1]) == (10, 30)
    assert panel["order_changes"] == [pytest.approx((12, 72), rel=1e-4)]  # 6 t = t^2 / 2
    assert "past t = 10" in footnote(data) and "change order, at t = 12." in footnote(data)
    assert "t = 12" in [label.get_text() for label in draw_figure(data).axes[0].texts]


DECAY = """
model: {equations: {x: -k*x}, parameters: {k: 1}, initial: {x: 1}}
horizon: 2
figures:
"""


def test_coinciding_curves_stay_visible_above_their_difference(write_paper):
    paper = load_paper(write_paper(DECAY + "  1: {panels: [{sweep: {k: [1, 1.001, 2]}}]}"))
    figure = draw_figure(data := data_of(paper, "fig1"))
    ax, strip = figure.axes
    lower, upper, apart = ax.lines
    assert lower.get_linewidth() > 2 * upper.get_linewidth() == 2 * apart.get_linewidth()
    assert {(line.get_color(), line.get_alpha()) for line in ax.lines} == {
        (entry.get_color(), None) for entry in figure.legends[0].get_lines()
    }
    times, gap = strip.lines[0].get_data()
    assert gap == pytest.approx(np.exp(-1.001 * times) - np.exp(-times), abs=1e-8)
    assert "shows k = 1.001 minus k = 1." in footnote(data)


def test_curves_that_lie_apart_get_no_strip(write_paper):
    paper = load_paper(write_paper(DECAY + "  1: {panels: [{sweep: {k: [1, 1.2]}}]}"))
    assert len(draw_figure(data_of(paper, "fig1")).axes) == 1


def test_panels_of_the_same_states_share_their_range_unless_told(write_paper):
    panels = "[{}, {set: {x: 10}}, {set: {x: 3}, own_range: true}]"
    paper = load_paper(write_paper(DECAY + f"  1: {{panels: {panels}}}"))
    first, second, own = (ax.get_ylim() for ax in draw_figure(data_of(paper, "fig1")).axes)
    assert first == second and first[1] > 10 and 3 < own[1] < 4
