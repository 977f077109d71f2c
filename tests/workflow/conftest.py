import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from support import ROOT

WORKFLOW = ["Snakefile", "workflow", "src", "environment.yml", "config/config.yaml"]
NOTEBOOKS = ["notebooks/paper.ipynb", "notebooks/comparison.ipynb"]


@dataclass
class Checkout:
    """A copy of the project, in a folder whose name has a space."""

    folder: Path

    def copy(self, *names):
        for name in names:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            copier = shutil.copytree if (ROOT / name).is_dir() else shutil.copy2
            copier(ROOT / name, self.folder / name)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def start(self, *arguments):
        return subprocess.Popen(
            [sys.executable, "-m", "snakemake", "--cores", "2", *arguments],
            cwd=self.folder,
            # Executors start their jobs with whichever `python` they find.
            env=os.environ
            | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def snakemake(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        output, _ = process.communicate()
        assert (process.returncode == 0) == succeeds, output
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
        checkout = Checkout(tmp_path_factory.mktemp("checkout") / "with a space")
        checkout.copy(*WORKFLOW, *NOTEBOOKS)
        return checkout

    return make
