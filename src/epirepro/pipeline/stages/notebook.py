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
from epirepro.report.page import page_html


class _ThisInterpreter(AsyncKernelManager):
    """Ignores installed kernels: a stale one named python3 would capture the notebook."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        quiet = ["--HistoryManager.enabled=False", "--IPKernelApp.log_level=ERROR"]
        return KernelSpec(argv=launch + quiet, language="python")


def run(
    source: Path, output: Path, page: Path, paper_id: str = "", paper_ids: Sequence[str] = ()
) -> None:
    parameters: dict[str, Any] = {"paper_id": paper_id} if paper_id else {"paper_ids": paper_ids}
    # A socket's path must be short, which the default temporary folder need not be.
    short = "/tmp" if Path("/tmp").is_dir() else None
    with tempfile.TemporaryDirectory(dir=short) as sockets:
        # Over TCP, parallel kernels would race for ports.
        ipc = {} if sys.platform == "win32" else {"transport": "ipc", "ip": f"{sockets}/kernel"}
        notebook = papermill.execute_notebook(
            source,
            None,
            parameters,
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=_ThisInterpreter,
            config=Config(KernelManager=ipc),
        )
    write_text(output, nbformat.writes(notebook))
    write_text(page, page_html(notebook))
