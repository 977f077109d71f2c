import gc
import os
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from epirepro.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# The matrices are small and each core has a worker, so further threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command and the workflow's jobs do

SLOWEST_FOLDERS = ["workflow", "project", "cli", "reference", "ensemble", "audit"]


def pytest_collection_modifyitems(items):
    """Workers take whole files in this order. With the quick ones last, they finish together."""
    rank = {folder: place for place, folder in enumerate(SLOWEST_FOLDERS)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(rank)))


@pytest.fixture
def write_paper(tmp_path):
    """Write a paper file, and any files beside it, and return its path."""

    def write(text, name="paper.yaml", **beside):
        for file_name, content in beside.items():
            data = content if isinstance(content, bytes) else textwrap.dedent(content).encode()
            (tmp_path / ".".join(file_name.rsplit("_", 1))).write_bytes(data)
        path = tmp_path / name
        path.write_text(textwrap.dedent(text).removeprefix("\n"), encoding="utf-8")
        return path

    return write


@pytest.fixture
def run():
    """Run the command in this process. The result has exit_code, stdout and stderr."""
    return lambda *arguments: CliRunner().invoke(main, [str(argument) for argument in arguments])
