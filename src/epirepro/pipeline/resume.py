"""Let a run that was killed go on with the same command."""

import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import IO

_STATE = Path(".snakemake")
_held: list[IO[str]] = []


def forget_killed_run() -> None:
    """Remove Snakemake's locks and its marks on unfinished outputs, if no run is alive here.

    The marks can go because every output is written atomically: one that exists is whole.

    Each run holds a shared lock of the operating system, which ends with the process however that
    ends. So whoever can have that lock exclusively knows that Snakemake's own are left over.
    """
    if sys.platform == "win32":
        return
    import fcntl

    _STATE.mkdir(exist_ok=True)
    _held.append(handle := (_STATE / "alive").open("a+"))
    with suppress(OSError):  # a file system without locks; `snakemake --unlock` still works
        with suppress(BlockingIOError):  # another run is alive, and Snakemake's locks are its own
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            for leftovers in ("locks", "incomplete"):
                shutil.rmtree(_STATE / leftovers, ignore_errors=True)
        fcntl.flock(handle, fcntl.LOCK_SH)
