"""Draw a model's flow diagram, from the plain data of `analysis.flows.flow_graph`."""

import math
from functools import cache
from typing import TYPE_CHECKING

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from epirepro.render.flow_layout import BOX_HEIGHT, NAME_SIZE, RATE_SIZE, Arrow, FlowLayout, Size

if TYPE_CHECKING:
    from epirepro.analysis.flows import FlowGraph

LARGEST_INCHES = 100  # a larger diagram is scaled down
_INK, _DASHED = "#222222", "#b2401b"
_FILLS = {False: ("#e3eef7", "#2b6a99"), True: ("#fbe6dc", "#b2401b")}  # by being infected
_HEAD_LENGTH, _HEAD_WIDTH = 6.5, 2.4


def draw_flow(graph: "FlowGraph", figure: Figure) -> None:
    """Size `figure` to the diagram, and fill it."""
    parser = MathTextParser("path")

    @cache
    def typeset(latex: str, size: float) -> tuple[str, Size]:
        latex = latex.replace(r"\frac", r"\dfrac")  # at full size
        try:
            box = parser.parse(f"${latex}$", 72, FontProperties(size=size))
        except ValueError:  # such as a rate given case by case
            return typeset(r"\cdots", size)
        return f"${latex}$", (box.width, max(box.height, size))

    layout = FlowLayout(graph, lambda latex, size: typeset(latex, size)[1])
    scale = min(1, 72 * LARGEST_INCHES / max(layout.width, layout.height))
    figure.set_size_inches(scale * layout.width / 72, scale * layout.height / 72)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, layout.width), ylim=(layout.height, 0))
    axes.set_axis_off()

    def write(latex: str, size: float, x: float, y: float) -> None:
        text = typeset(latex, size)[0]
        axes.text(
            x, y, text, size=size * scale, ha="center", va="center", color=_INK, parse_math=True
        )

    for compartment in graph["compartments"]:
        x, y = layout.boxes[compartment["name"]]
        fill, edge = _FILLS[compartment["infected"]]
        corner = (x - layout.box_width / 2, y - BOX_HEIGHT / 2)
        style = "round,pad=0,rounding_size=4"
        box = FancyBboxPatch(corner, layout.box_width, BOX_HEIGHT, style, fc=fill, ec=edge)
        box.set_linewidth(1.1 * scale)
        axes.add_artist(box)
        write(compartment["latex"], NAME_SIZE, x, y)
    for label in layout.labels:
        write(label.latex, RATE_SIZE, *label.centre)
    for arrow in layout.arrows:
        _draw_arrow(axes, arrow, scale)


def _draw_arrow(axes: Axes, arrow: Arrow, scale: float) -> None:
    colour = _DASHED if arrow.is_influence else _INK
    tip = arrow.points[-1]
    behind = next(point for point in reversed(arrow.points) if math.dist(point, tip) > 0.01)
    dx, dy = ((a - b) / math.dist(tip, behind) for a, b in zip(tip, behind, strict=True))
    x, y = tip[0] - _HEAD_LENGTH * dx, tip[1] - _HEAD_LENGTH * dy
    wings = [(x + side * dy, y - side * dx) for side in (_HEAD_WIDTH, -_HEAD_WIDTH)]
    # Drawn from the head backwards, so that the dashes of lines that merge coincide.
    points = [(x, y) if math.dist(p, tip) < _HEAD_LENGTH else p for p in reversed(arrow.points)]
    path = Path(points, [Path.MOVETO, *[Path.CURVE4] * (len(points) - 1)])
    width, dashes = (0.8, (0, (4, 2.5))) if arrow.is_influence else (1.0, "-")
    axes.add_artist(PathPatch(path, fill=False, ec=colour, lw=width * scale, ls=dashes, snap=False))
    axes.add_artist(Polygon([tip, *wings], fc=colour, lw=0))
