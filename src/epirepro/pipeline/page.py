"""An executed notebook as one HTML file that needs nothing else."""

from pathlib import Path

from nbconvert.exporters.templateexporter import TemplateExporter
from nbformat import NotebookNode

_TEMPLATE = Path(__file__).with_name("page.html")


def page_html(notebook: NotebookNode) -> str:
    # nbconvert's own templates load MathJax and other scripts from the network.
    exporter = TemplateExporter(raw_template=_TEMPLATE.read_text(encoding="utf-8"))
    titles = (
        output["metadata"]["title"]
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if "title" in output.get("metadata", ())
    )
    html, _ = exporter.from_notebook_node(notebook, {"title": next(titles, "epirepro")})
    return str(html)
