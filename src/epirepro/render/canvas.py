"""The look that all figures share, and how they are saved. Nothing here touches pyplot."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogLocator, NullLocator
from matplotlib.transforms import Bbox

from epirepro.files import replacing
from epirepro.plotdata import plain
from epirepro.typeset import raised

STYLE_FILE = Path(__file__).with_name("style.mplstyle")
DASHES = (
    "-",
    (0, (5, 2)),
    (0, (1.2, 1.4)),
    (0, (6, 1.5, 1.2, 1.5)),
    (0, (3, 1.2, 1, 1.2, 1, 1.2)),
    (0, (9, 2)),
)
MARKERS = "os^DvPX*<>"
# Without dates, two runs give the same bytes.
UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}

_PANEL_INCHES = 3.7, 2.75
_LONE_PANEL_INCHES = 6.0, 3.5
_FOOTNOTE_POINTS = 8


@contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(fname=STYLE_FILE):
        yield


class Plot(Figure):
    """A figure that a notebook shows although pyplot does not know of it."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with house_style():
            self.savefig(image, format="png")
        return image.getvalue()


def colour(index: int) -> str:
    return f"C{index}"


def dashes(index: int) -> Any:
    return DASHES[index % len(DASHES)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def line_style(index: int) -> dict[str, Any]:
    return {"color": colour(index), "linestyle": dashes(index)}


def decades(axis: Axis, levels: Sequence[float] | None = None) -> None:
    """A few ticks on a logarithmic axis, as plain text, since typesetting each is slow."""
    axis.set_major_locator(LogLocator(numticks=6) if levels is None else FixedLocator(levels))
    axis.set_major_formatter(lambda value, _: "10" + raised(round(math.log10(value))))
    axis.set_minor_locator(NullLocator())


def panel_grid(count: int, extra_height: float = 0.0) -> tuple[Plot, list[Axes]]:
    """A figure with room for `count` panels, two or three abreast."""
    columns = 1 if count == 1 else 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    width, height = _LONE_PANEL_INCHES if count == 1 else _PANEL_INCHES
    if columns == 3:
        width, height = 0.82 * width, 0.92 * height
    figure = Plot((columns * width, rows * height + extra_height), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def legend_below(figure: Figure, handles: Sequence[Artist]) -> None:
    """One legend for all panels, as many entries abreast as fit. The figure grows to hold it."""
    if not handles:
        return
    longest = max(_visible_length(str(handle.get_label())) for handle in handles)
    fitting = max(1, int(figure.get_figwidth() / (0.65 + 0.068 * longest)))
    rows = math.ceil(len(handles) / fitting)
    figure.set_figheight(figure.get_figheight() + 0.1 + 0.2 * rows)
    figure.legend(handles=handles, loc="outside lower center", ncols=math.ceil(len(handles) / rows))


def _visible_length(label: str) -> float:
    parts = label.split("$")
    return sum(map(len, parts[::2])) + 0.6 * sum(map(len, parts[1::2]))


def mark_as_invented(figure: Figure) -> None:
    figure.set_figheight(figure.get_figheight() + 0.3)
    text = "Illustration only: the parameter values are invented"
    figure.suptitle(text, fontsize=10, fontweight="bold", color="#A34700")


def add_footnote(figure: Figure, text: str) -> Bbox | None:
    """Write below the figure's own area. Returns the area to save, in inches."""
    width, height = figure.get_size_inches()
    lines = textwrap.wrap(text, int(width * 128 / _FOOTNOTE_POINTS))
    if not lines:
        return None
    note = plain("\n".join(lines))
    figure.text(0.015, -0.04 / height, note, fontsize=_FOOTNOTE_POINTS, color="#444444", va="top")
    return Bbox.from_extents(0, -0.12 - len(lines) * _FOOTNOTE_POINTS * 1.25 / 72, width, height)


def save(figure: Figure, path: Path, footnote: str = "") -> None:
    with house_style(), replacing(path) as scratch:
        area = add_footnote(figure, footnote)
        kind = path.suffix[1:]
        figure.savefig(scratch, format=kind, bbox_inches=area, metadata=UNDATED.get(kind))
