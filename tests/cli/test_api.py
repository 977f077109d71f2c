import math
from fractions import Fraction

import pytest
from matplotlib.figure import Figure

import epirepro

DECAY = """
model:
  equations: {x: -k*x}
  parameters: {k: 1}
  initial: {x: 1}
printed:
  eq_1: {kind: series, series: {x: 1 - 1.000t + 0.700t^2}}
"""


@pytest.fixture
def paper(write_paper):
    return epirepro.load(str(write_paper(DECAY)))


def test_solve_gives_a_data_frame(paper):
    frame = paper.with_values({"k": 0.1}).solve([0, 10])
    assert frame.to_dict("list") == {"t": [0, 10], "x": [1, pytest.approx(math.exp(-1), rel=1e-15)]}
    assert frame.attrs["basis"] == "proved"
    assert paper.solve([1], method="euler", step=0.5).x.item() == 0.25


def test_series_gives_a_row_for_each_term(paper):
    frame = paper.series(order=3)
    assert frame.exact.tolist() == [1, -1, Fraction(1, 2), Fraction(-1, 6)]
    assert frame.coefficient.tolist() == [1, -1, 0.5, -1 / 6]
    assert frame.power.tolist() == [0, 1, 2, 3] and set(frame.state) == {"x"}
    assert "x(t) &= 1 - " in frame.attrs["latex"]
    with pytest.raises(epirepro.InputError, match=r"rk4|RK4"):
        paper.series("rk4")


def test_analyse_gives_the_commands_data(write_paper):
    text = """
        model:
          equations: {S: g*I - b*S*I, I: b*S*I - g*I}
          parameters: {b: 0.6, g: 0.2}
          initial: {S: 0.9, I: 0.1}
          infected: [I]
        scenarios: {treated: {set: {g: 0.3}}}
    """
    paper = epirepro.load(write_paper(text))
    assert paper.analyse()["R0"] == 3
    assert paper.analyse(scenario="treated")["equilibria"][1]["values"] == {"S": 0.5, "I": 0.5}


def test_audit_keeps_printed_digits(paper):
    claims = paper.audit()
    assert claims.printed.tolist() == ["1", "-1.000", "0.700"]
    assert claims.verdict.tolist() == ["match", "match", "differs"]


def test_a_model_alone_has_trajectories_and_a_flow_diagram(paper):
    assert paper.figures == ["fig1", "flow"]
    figure = paper.plot(1)
    assert isinstance(figure, Figure)
    (line,) = figure.axes[0].lines
    assert line.get_ydata() == pytest.approx([math.exp(-t) for t in line.get_xdata()], abs=1e-9)
    assert paper.plot("flow")._repr_png_().startswith(b"\x89PNG")


def test_errors_are_the_packages_own(paper):
    with pytest.raises(epirepro.InputError, match="no figure `fig9`"):
        paper.plot(9)
