"""The look that all figures share, and how they are saved. Nothing here touches pyplot."""

import io
import math
import string
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FixedLocator, LogLocator, NullLocator
from matplotlib.transforms import Affine2D, Bbox

from epirepro.files import replacing
from epirepro.plotdata import plain
from epirepro.typeset import latex_name, raised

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

_NOTICE_INCHES = (6, 1)
# In inches: the axes, by how many stand abreast, and the margins around each.
_AXES_INCHES = {1: (5.0, 2.8), 2: (2.8, 2.0), 3: (2.15, 1.8)}
_LEFT, _RIGHT, _TOP, _BOTTOM = 0.85, 0.22, 0.42, 0.5
_STRIP, _STRIP_GAP = 0.75, 0.14
_MARKERS_A_CURVE = 7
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


def pale(colour: str) -> str:
    """As it would look through a veil, but opaque."""
    return to_hex(tuple(1 - 0.35 * (1 - part) for part in to_rgb(colour)))  # type: ignore[arg-type]


def dashes(index: int) -> Any:
    return DASHES[index % len(DASHES)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def marker_places(times: np.ndarray, turn: int) -> list[int]:
    """The indices of a few evenly spread times, shifted for each `turn` so that all show."""
    shares = (np.arange(_MARKERS_A_CURVE) + (0.5 + 0.3 * turn) % 1) / _MARKERS_A_CURVE
    return [int(share * len(times)) for share in shares]


def line_style(index: int) -> dict[str, Any]:
    return {"color": colour(index), "linestyle": dashes(index)}


def decades(axis: Axis, levels: Sequence[float] | None = None, most: int = 6) -> None:
    """A few ticks on a logarithmic axis, as plain text, since typesetting each is slow."""
    axis.set_major_locator(LogLocator(numticks=most) if levels is None else FixedLocator(levels))
    axis.set_major_formatter(lambda value, _: "10" + raised(round(math.log10(value))))
    axis.set_minor_locator(NullLocator())


def panel_grid(
    count: int, height: float | None = None, left: float = _LEFT, strips: bool = False
) -> tuple[Plot, list[Axes]]:
    """A figure of `count` panels, two or three abreast. `height` and `left` are in inches.

    With `strips`, each has room for `strip_below`.
    The margins are fixed: matplotlib's own layout would double the time to draw.
    """
    columns = 1 if count == 1 else 2 if count in (2, 4) else 3
    rows = math.ceil(count / columns)
    width, height = _AXES_INCHES[columns][0], height or _AXES_INCHES[columns][1]
    bottom = _BOTTOM + strips * (_STRIP + _STRIP_GAP)
    across, down = left + width + _RIGHT, _TOP + height + bottom
    figure = Plot((columns * across, rows * down))
    to_shares = Affine2D().scale(1 / figure.get_figwidth(), 1 / figure.get_figheight())
    axes = []
    for index in range(count):
        row, column = divmod(index, columns)
        x, y = column * across + left, (rows - 1 - row) * down + bottom
        box = Bbox.from_bounds(x, y, width, height)
        axes.append(figure.add_axes(box.transformed(to_shares).bounds))
    return figure, axes


def strip_below(ax: Axes) -> Axes:
    """Low axes with the same times, which take over the labels of those."""
    figure, box = ax.get_figure(root=True), ax.get_position()
    assert figure
    height, gap = _STRIP / figure.get_figheight(), _STRIP_GAP / figure.get_figheight()
    ax.tick_params(labelbottom=False)
    return figure.add_axes((box.x0, box.y0 - gap - height, box.width, height), sharex=ax)


def add_titles(axes: Sequence[Axes], titles: Sequence[str]) -> None:
    """With a letter each, if there are several."""
    for letter, ax, title in zip(string.ascii_lowercase, axes, titles, strict=False):
        # A fixed height spares matplotlib a search for free space, which is slow.
        ax.set_title(
            f"({letter}) " * (len(axes) > 1) + title, y=1.0, pad=16 if _has_offset(ax) else 7
        )


def _has_offset(ax: Axes) -> bool:
    """Whether the vertical axis has a power of ten or an offset above it."""
    formatter = ax.yaxis.get_major_formatter()
    formatter.set_locs(list(ax.yaxis.get_majorticklocs()))
    return bool(formatter.get_offset())


def room_for(names: Sequence[str]) -> float:
    """The margin, in inches, that holds the longest name."""
    return 0.3 + 0.075 * max(map(len, names))


def name_rows(ax: Axes, names: Sequence[str]) -> None:
    ax.set_yticks(range(len(names)), [f"${latex_name(name)}$" for name in names])
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.grid(axis="y", visible=False)


def notice(text: str) -> Plot:
    """A figure that only says why there is none."""
    figure = Plot(_NOTICE_INCHES)
    figure.text(0.5, 0.5, text, ha="center", va="center", wrap=True, parse_math=False)
    return figure


def _grow(figure: Figure, below: float = 0.0, above: float = 0.0) -> None:
    """Add so many inches of height, and keep all that is drawn as it is."""
    old = figure.get_figheight()
    new = old + below + above
    shift = Affine2D().scale(1, old / new).translate(0, below / new)
    for ax in figure.axes:
        ax.set_position(ax.get_position(original=True).transformed(shift))
    for legend in figure.legends:
        anchor = legend.get_bbox_to_anchor().transformed(figure.transFigure.inverted())
        legend.set_bbox_to_anchor(anchor.transformed(shift).bounds)
    for text in figure.texts:
        text.set_y(shift.transform(text.get_position())[1])
    figure.set_figheight(new)


def legend_below(figure: Figure, handles: Sequence[Artist]) -> None:
    """One legend for all panels, with as many entries abreast as fit."""
    if not handles:
        return
    # In inches: an entry's line and spacing, and then each character of its label.
    lengths = [0.65 + 0.068 * visible_length(str(handle.get_label())) for handle in handles]
    for rows in range(1, len(handles) + 1):
        columns = math.ceil(len(handles) / rows)
        if sum(map(max, np.array_split(lengths, columns))) < figure.get_figwidth():
            break
    height = 0.12 + 0.205 * rows
    _grow(figure, below=height)
    strip = (0, 0, 1, height / figure.get_figheight())
    figure.legend(handles=handles, loc="center", bbox_to_anchor=strip, ncols=columns)


def visible_length(label: str) -> float:
    """Roughly how many characters wide a label with maths in it is."""
    parts = label.split("$")
    return sum(map(len, parts[::2])) + 0.6 * sum(map(len, parts[1::2]))


def mark_as_invented(figure: Figure) -> None:
    _grow(figure, above=0.3)
    text = "Illustration only: it rests on invented values"
    figure.suptitle(text, y=1 - 0.08 / figure.get_figheight(), size=10, weight="bold", c="#A34700")


def add_footnote(figure: Figure, text: str) -> None:
    lines = textwrap.wrap(text, int(figure.get_figwidth() * 128 / _FOOTNOTE_POINTS))
    if lines:
        _grow(figure, below=0.12 + len(lines) * _FOOTNOTE_POINTS * 1.25 / 72)
        place = 0.015, 0.08 / figure.get_figheight()
        note = plain("\n".join(lines))
        figure.text(*place, note, size=_FOOTNOTE_POINTS, c="#444444", va="bottom")


def save(figure: Figure, path: Path, footnote: str = "") -> None:
    with house_style(), replacing(path) as scratch:
        add_footnote(figure, footnote)
        kind = path.suffix[1:]
        figure.savefig(scratch, format=kind, metadata=UNDATED.get(kind))
