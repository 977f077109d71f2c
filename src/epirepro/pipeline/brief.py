"""What `make` and `epirepro run` show of a run: its progress, its warnings and its errors.

Snakemake's own account, ten lines a job, stays whole in its log file.
"""

import logging
import sys
from typing import Any, TextIO

SWITCH = "EPIREPRO_BRIEF"  # the environment variable that asks for this

_BAR = 20  # characters
_REPORTS = 10  # of progress, where there is no terminal to redraw
_CLEAR = "\x1b[K"
_OPENING_EVENTS = ("workflow_started", "resources_info", "run_info")
_PREAMBLE = ("host:", "Building DAG", "Using shell", "Rules claiming", "Assuming unrestricted")
# What comes with any failed job, and says less than the job's own message.
_ECHOES = ("CalledProcessError", "Exiting because a job", "At least one job did not complete")


class Brief(logging.Filter):
    """A filter for the handler by which Snakemake writes to the terminal."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream, self._is_terminal = stream, stream.isatty()
        self._reported = 0
        self._failed: set[str] = set()
        # Before that, Snakemake may be answering a question, as with --list-rules.
        self.is_running = False

    def filter(self, record: logging.LogRecord) -> bool:
        event, message = str(getattr(record, "event", "")).lower(), str(record.msg)
        if event.endswith("progress"):
            self._progress(record.__dict__["done"], record.__dict__["total"])
            return False
        if event.endswith("job_error"):
            self._failure(record.__dict__)
            return False
        if record.levelno >= logging.WARNING:
            return not any(echo in message for echo in _ECHOES)
        is_preamble = event.endswith(_OPENING_EVENTS) or message.startswith(_PREAMBLE)
        return not (self.is_running or is_preamble)

    def say(self, line: str, end: str = "\n") -> None:
        print(_CLEAR * self._is_terminal + line, end=end, file=self._stream, flush=True)

    def _progress(self, done: int, total: int) -> None:
        filled = _BAR * done // total
        line = f"[{'#' * filled:{_BAR}}] {done} of {total} steps"
        if self._is_terminal:
            # The cursor goes back, so that a job's warning takes the place of the bar.
            self.say(line, "\n" if done == total else "\r")
        elif (share := _REPORTS * done // total) > self._reported:
            self._reported = share
            self.say(line)

    def _failure(self, job: dict[str, Any]) -> None:
        """Snakemake reports each twice. A cluster may give a reason of its own."""
        logs = (f"Its log is {log}" for log in job["log"][:1])
        line = " ".join(
            filter(None, [f"The step {job['rule_name']} failed.", job["rule_msg"], *logs])
        )
        if line not in self._failed:
            self._failed.add(line)
            self.say(line)


def shorten(logger: logging.Logger) -> Brief:
    brief = Brief(sys.stderr)
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(brief)
    return brief
