"""Which name a table's heading means, and what else it says."""

import re
from collections.abc import Iterable
from functools import lru_cache

from epirepro.model.tokens import normalise_name
from epirepro.paper.units import split_heading, time_unit_in, unit_in


@lru_cache(maxsize=4096)
def _plain(heading: str) -> str:
    """A heading without spacing, subscript marks, or a bracket such as `(t)` or `(days)`."""
    heading = normalise_name(heading.replace("$", ""))
    return re.sub(r"[\s_]", "", normalise_name(re.sub(r"(?<=.)\([^()]*\)\s*$", "", heading)))


def _alike(heading: str, names: list[str]) -> list[str]:
    for form in (str, _plain, lambda text: _plain(text).casefold()):
        wanted = form(heading)
        if found := [name for name in names if form(name) == wanted]:
            return found
    return []


def matching(heading: str, names: Iterable[str], is_time: bool = False) -> list[str]:
    """The names that `heading` may mean, by the strictest comparison that finds any."""
    candidates = list(names)
    if found := _alike(heading, candidates):
        return found
    for name, note in split_heading(heading):
        unit = unit_in(note, 0)
        is_unit = (unit and unit.is_certain) or (is_time and time_unit_in(note))
        if is_unit and (found := _alike(name, candidates)):
            return found
    return []


def note_in(heading: str) -> str:
    """What follows the name in a heading, such as `(thousands)`."""
    ways = split_heading(heading)
    return ways[-1][1] if ways else ""
