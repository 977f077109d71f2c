"""Show figures in a notebook, each with its caption."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from IPython.display import display
from matplotlib.backends.backend_pdf import PdfPages

from epirepro.files import replacing
from epirepro.render import canvas
from epirepro.report.markup import Html


def show(plot: canvas.Plot, label: str, caption: str, assumed: str = "") -> None:
    width = round(plot.get_figwidth() * 100)
    about = {"image/png": {"width": width, "alt": f"{label}. {caption}"}}
    display({"image/png": plot._repr_png_(), "text/plain": f"<{label}>"}, raw=True, metadata=about)
    display(Html("caption", label=label, caption=caption, assumed=assumed))


@contextmanager
def pdf_pages(path: Path | None) -> Iterator[Callable[[canvas.Plot, str], None]]:
    """Yield a function that adds a figure and its footnote as a page, if there is a `path`."""
    if path is None:
        yield lambda plot, footnote: None
        return
    with (
        canvas.house_style(),
        replacing(path) as scratch,
        PdfPages(scratch, metadata=canvas.UNDATED["pdf"]) as pages,
    ):

        def add_page(plot: canvas.Plot, footnote: str) -> None:
            canvas.add_footnote(plot, footnote)
            pages.savefig(plot)

        yield add_page
