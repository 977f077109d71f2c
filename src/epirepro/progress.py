"""A progress bar for long work, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(label: str, total: float) -> Iterator[Callable[[float], None]]:
    """Yield a function to call with the amount of `total` that is done so far."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return

    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(desc=label, total=total, delay=1, leave=False, bar_format=layout) as bar:
        yield lambda done: bar.update(min(done, total) - bar.n)
