"""Run one job: `python -m epirepro.pipeline STAGE LOG name=value ...`. Only the workflow does."""

import gc
import inspect
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from epirepro.errors import EpireproError, describe, unwarned, warnings_shown_by
from epirepro.pipeline import stages

log = logging.getLogger("epirepro")


def _converted(text: str, annotation: Any) -> Any:
    if annotation == Sequence[str]:
        return text.split()
    if annotation in (str, int, Path):
        return annotation(text)

    from epirepro.loading import load_paper

    with unwarned():  # the first stage has shown them
        return load_paper(Path(text))


def _start_log(path: Path) -> None:
    """Everything goes to the file. Warnings and errors also reach the terminal, in one line."""
    path.parent.mkdir(parents=True, exist_ok=True)
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.addHandler(terminal)
    log.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))
    log.setLevel(logging.INFO)
    log.propagate = False


def main(stage: str, log_file: str, *arguments: str) -> int:
    _start_log(Path(log_file))
    log.info("%s %s", stage, " ".join(arguments))
    given = dict(argument.split("=", 1) for argument in arguments)
    subject = f"{given['paper']}: " if "paper" in given else ""
    try:
        with warnings_shown_by(lambda text: log.warning("warning: %s%s", subject, text)):
            run = getattr(stages, stage)
            parameters = inspect.signature(run).parameters
            run(**{k: _converted(text, parameters[k].annotation) for k, text in given.items()})
    except Exception as error:
        log.info("traceback:", exc_info=True)
        log.error("error: %s%s", subject, describe(error, f"The traceback is in {log_file}."))
        return error.exit_status if isinstance(error, EpireproError) else 1
    log.info("done")
    return 0


if __name__ == "__main__":
    # A rebuild is a hundred short jobs. Each would spend much of its time collecting garbage
    # during imports, and taking the interpreter apart at the end.
    gc.set_threshold(100_000)
    status = main(*sys.argv[1:])
    logging.shutdown()
    sys.stdout.flush()
    os._exit(status)
