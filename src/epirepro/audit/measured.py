"""What the measurements of methods share."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from epirepro.errors import EpireproWarning


def rounded(value: float | None, digits: int = 4) -> float | None:
    """For JSON: no more digits than a measurement has, and None for what is not finite."""
    return float(f"{value:.{digits}g}") if value is not None and math.isfinite(value) else None


@contextmanager
def unwarned() -> Iterator[None]:
    """A pole or an unstable step is what is being measured, and shows in the result."""
    with warnings.catch_warnings(action="ignore", category=EpireproWarning):
        yield
