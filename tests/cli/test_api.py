import math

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
