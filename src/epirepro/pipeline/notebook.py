"""Run a notebook with papermill, and export it as one HTML file that needs nothing else."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbconvert.exporters.templateexporter import TemplateExporter
from nbformat import NotebookNode
from traitlets.config import Config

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


class _ThisInterpreter(AsyncKernelManager):
    """Ignores installed kernels: a stale one named python3 would capture the notebook."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=CRITICAL"]
        return KernelSpec(argv=launch + quiet, language="python")


def executed(source: Path, parameters: dict[str, Any], folder: Path) -> nbformat.NotebookNode:
    # A socket's path must be short, which that of the default temporary folder need not be.
    with tempfile.TemporaryDirectory(dir="/tmp" if Path("/tmp").is_dir() else None) as sockets:
        # Over TCP, parallel kernels would race for ports.
        ipc = {} if sys.platform == "win32" else {"transport": "ipc", "ip": f"{sockets}/kernel"}
        return papermill.execute_notebook(
            source,
            None,
            parameters,
            cwd=folder,
            progress_bar=False,
            request_save_on_cell_execute=False,
            shutdown_kernel="immediate",
            kernel_manager_class=_ThisInterpreter,
            config=Config(KernelManager=ipc),
        )
