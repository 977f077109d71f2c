"""Show figures in a notebook, each with its caption."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from IPython.display import display
from matplotlib.backends.backend_pdf import PdfPages

from epirepro.files import replacing
from epirepro.render import canvas
from epirepro.report.markup import Html


def show(plot: canvas.Plot, label: str, caption: str, assumed: str = "") -> None:
    """The figure keeps the layout that this finds, so that saving it later costs less."""
    width = round(plot.get_figwidth() * 100)
    about = {"image/png": {"width": width, "alt": f"{label}. {caption}"}}
    display({"image/png": plot._repr_png_(), "text/plain": f"<{label}>"}, raw=True, metadata=about)
    plot.set_layout_engine(None)
    display(Html("caption", label=label, caption=caption, assumed=assumed))


@contextmanager
def pdf_pages(path: Path | None) -> Iterator[Any]:
    """Yield a function that adds a figure and its footnote as a page, if there is a `path`."""
    if path is None:
        yield lambda plot, footnote: None
        return
    with (
        canvas.house_style(),
        replacing(path) as scratch,
        PdfPages(scratch, metadata=canvas.UNDATED["pdf"]) as pages,
    ):
        yield lambda plot, note: pages.savefig(plot, bbox_inches=canvas.add_footnote(plot, note))
