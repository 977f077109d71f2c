import random
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch
from support import PAPER_IDS, bundled, model_of

from epirepro.analysis.flows import flow_graph
from epirepro.render.flow import draw_flow


def generated(seed, size):
    """Random transfers, with cycles, sources, sinks and rates that other states enter."""
    generator = random.Random(seed)
    states = [f"X_{i}" for i in range(size)]
    terms = {state: ["0"] for state in states}
    parameters = {"mu": 1, "Lambda": 1}
    links = [(states[i - 1], states[i]) for i in range(1, size) if generator.random() < 0.8]
    links += [generator.sample(states, 2) for _ in range(min(size // 2, 8))]
    for index, (source, target) in enumerate(links):
        parameters[f"beta_{index}"] = 1
        factors = generator.sample(states, generator.choice([0, 0, 1, 2]) if index < 12 else 0)
        rate = "*".join([f"beta_{index}", source, *factors])
        terms[source].append(f"-{rate}")
        terms[target].append(f"+{rate}")
    for state in states:
        terms[state] += [term for term in ("+Lambda", f"-mu*{state}") if generator.random() < 0.4]
    equations = {state: "".join(parts) for state, parts in terms.items()}
    return model_of(equations, dict.fromkeys(states, 1), parameters)


def points_along(patch):
    path = patch.get_transform().transform_path(patch.get_path())
    return np.concatenate([curve(np.linspace(0, 1, 200)) for curve, _ in path.iter_bezier()])


def check_is_legible(model):
    graph, figure = flow_graph(model), Figure(dpi=72)
    draw_flow(graph, figure)
    renderer = FigureCanvasAgg(figure).get_renderer()
    (axes,) = figure.axes
    boxes = [p.get_window_extent(renderer) for p in axes.patches if isinstance(p, FancyBboxPatch)]
    texts = [text.get_window_extent(renderer) for text in axes.texts]
    names, labels = texts[: len(boxes)], texts[len(boxes) :]
    assert len(boxes) == len(model.states)
    assert len(labels) == sum(len(graph[kind]) for kind in ("transfers", "sources", "sinks"))
    assert all(
        box.contains(*n.p0) and box.contains(*n.p1) for box, n in zip(boxes, names, strict=True)
    )
    assert not any(first.overlaps(second) for first, second in combinations(boxes + labels, 2))
    lines = np.concatenate([points_along(p) for p in axes.patches if isinstance(p, PathPatch)])
    for extent in boxes + labels:
        assert extent.padded(-0.5).count_contains(lines) == 0
        assert figure.bbox.count_contains(extent.corners()) == 4
    assert figure.bbox.count_contains(lines) == len(lines)


@pytest.mark.parametrize("paper_id", PAPER_IDS)
def test_nothing_overlaps_in_the_papers(paper_id):
    check_is_legible(bundled(paper_id).model)


@pytest.mark.parametrize(("seed", "size"), [*enumerate([2, 3, 4, 5, 6, 8, 9, 12, 15]), (0, 100)])
def test_nothing_overlaps_in_generated_models(seed, size):
    check_is_legible(generated(seed, size))


def test_a_rate_that_cannot_be_typeset_is_elided():
    figure = Figure()
    draw_flow(flow_graph(model_of({"x": "-piecewise(x, t < 1, 2*x)"}, {"x": 1})), figure)
    assert [text.get_text() for text in figure.axes[0].texts] == ["$x$", r"$\cdots$"]


def test_drawing_imports_nothing_heavy():
    heavy = {"sympy", "pandas", "matplotlib.pyplot", "epirepro.analysis"}
    code = f"import sys, epirepro.render.flow; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
