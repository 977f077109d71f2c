"""Run Snakemake in a process of its own, without paying two seconds for its imports each time.

Each run is forked from a server that has imported Snakemake and done nothing else. This module
must not import epirepro: a workflow has to find the copy in its own checkout.
"""

import gc
import multiprocessing
import os
import sys
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["snakemake.cli", "jsonschema", "pulp"])


def start_snakemake(arguments, folder, log):
    """The process, which leads its own group and writes all its output to `log`."""
    # Executors start their jobs with whichever `python` they find.
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    given = list(arguments), folder, log, sys.executable, os.environ | {"PATH": path}
    process = _CONTEXT.Process(target=_snakemake, args=given)
    process.start()
    return process


def _snakemake(arguments, folder, log, python, environment):
    from snakemake.cli import main

    assert "epirepro" not in sys.modules
    gc.freeze()
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    with log.open("wb") as file:
        for descriptor in (1, 2):
            os.dup2(file.fileno(), descriptor)
    sys.executable, sys.argv = python, ["snakemake", *arguments]
    main()
