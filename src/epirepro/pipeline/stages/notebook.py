"""Run a notebook with papermill, and export it to HTML."""

import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from traitlets.config import Config

from epirepro.files import write_text
from epirepro.pipeline.page import page_html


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


def run(
    source: Path, output: Path, page: Path, paper_id: str = "", paper_ids: Sequence[str] = ()
) -> None:
    parameters: dict[str, Any] = {"paper_id": paper_id} if paper_id else {"paper_ids": paper_ids}
    notebook = executed(source, parameters, Path.cwd())
    write_text(output, nbformat.writes(notebook))
    write_text(page, page_html(notebook))
