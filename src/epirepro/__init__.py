"""Reproduce and audit papers that solve epidemic ODE models.

    paper = epirepro.load("config/papers/mine.yaml")
    paper.solve([0, 0.5, 1]); paper.series(order=4); paper.analyse(); paper.audit(); paper.plot()

The names below are the whole public interface. The modules of this package are internal.
"""

from typing import TYPE_CHECKING, Any

from epirepro.errors import EpireproError, EpireproWarning, InputError, SolveError

if TYPE_CHECKING:
    from epirepro.api import Paper, load

__version__ = "0.1.0"
__all__ = ["EpireproError", "EpireproWarning", "InputError", "Paper", "SolveError", "load"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command and the workflow's jobs start without pandas.
    if name not in ("Paper", "load"):
        raise AttributeError(f"module 'epirepro' has no attribute {name!r}")
    import epirepro.api

    return getattr(epirepro.api, name)
