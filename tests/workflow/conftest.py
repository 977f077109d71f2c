import os
import re
import shutil
import time
from dataclasses import dataclass
from pathlib import Path

import pytest
from forked import start_snakemake
from support import ROOT

WORKFLOW = ["Snakefile", "workflow", "src", "config/config.yaml"]
NOTEBOOKS = ["notebooks/paper.ipynb", "notebooks/comparison.ipynb"]
BUILT = ["data/results", "figures", "logs", "notebooks/executed"]


@dataclass
class Checkout:
    """A copy of the project, in a folder whose name has a space, or the project itself."""

    folder: Path
    log: Path  # the output of the latest run

    def copy(self, *names):
        for name in names:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            copier = shutil.copytree if (ROOT / name).is_dir() else shutil.copy2
            copier(ROOT / name, self.folder / name)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def start(self, *arguments):
        return start_snakemake(["--cores", "2", *arguments], self.folder, self.log)

    def snakemake(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        process.join()
        output = self.log.read_text(encoding="utf-8")
        assert (process.exitcode == 0) == succeeds, output
        return output

    def planned(self, *targets):
        """The logs of the jobs that would run, such as `decay/audit`."""
        commands = self.snakemake("--dry-run", "--printshellcmds", *targets)
        return set(re.findall(r"epirepro.pipeline \w+ logs/(\S+)\.log", commands))

    def results(self, *patterns):
        paths = (path for pattern in patterns for path in self.folder.glob(pattern))
        return {str(p.relative_to(self.folder)): p.read_bytes() for p in paths if p.is_file()}


@pytest.fixture(scope="session")
def new_checkout(tmp_path_factory):
    def make():
        parent = tmp_path_factory.mktemp("checkout")
        checkout = Checkout(parent / "with a space", parent / "snakemake.log")
        checkout.copy(*WORKFLOW, *NOTEBOOKS)
        return checkout

    return make


@pytest.fixture(scope="session")
def bundled_checkout(new_checkout):
    """A copy with the bundled papers and their results. After `make`, nothing is built for it."""
    checkout = new_checkout()
    Checkout(ROOT, checkout.log).snakemake()
    checkout.copy("config/papers", "data/published", *BUILT)
    # Snakemake's records name absolute paths and stay behind, so here it judges by times alone.
    now = time.time()
    for name in BUILT:
        for path in (checkout.folder / name).rglob("*"):
            os.utime(path, (now, now))
    return checkout
