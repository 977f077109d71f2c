"""How many draws an ensemble gets, and its division into chunks.

Costs are counted from the steps of a trial and never timed, so every shard makes the same plan.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from epirepro.ensemble.study import DEFAULT_DRAWS, Study

# Nominal seconds for each DEFAULT_DRAWS asked for. The draws have them, and so have the indices.
_ALLOWANCE = 1.5
# A sample that would fall below _USEFUL_DRAWS may take this many times as long.
_STRETCH = 10
_USEFUL_DRAWS = 256
_FEWEST_DRAWS = 16  # whatever they cost
_FEWEST_INDEX_DRAWS = 64  # with fewer, no indices are given
_MOST_INDEX_DRAWS = 2**14  # which bounds the time of the bootstrap
_MOST_PRCC_DRAWS = 2**11  # each costs an R0, and so many place a coefficient to within 0.05
_LARGEST_CHUNK = 2048  # solves
# The numbers held at once: in a chunk's solutions, for the bands, and for the indices.
_CHUNK_VALUES = 2**22
_BAND_VALUES = 2**23
_INDEX_VALUES = 2**20


@dataclass(frozen=True)
class SamplingPlan:
    draws: int
    band_draws: int
    index_draws: int
    index_solves: int
    chunk: int
    engines: list[str]
    stops_early: bool = False  # as the paper's own solution ends before its horizon

    @property
    def prcc_draws(self) -> int:
        return min(self.draws, _MOST_PRCC_DRAWS)

    def chunks(self) -> list[tuple[bool, range]]:
        """Those of the draws, then those of the further solves for the indices, marked True."""
        return [
            (for_indices, range(start, min(start + self.chunk, count)))
            for for_indices, count in ((False, self.draws), (True, self.index_solves))
            for start in range(0, count, self.chunk)
        ]


def _halved(count: int, fits: Callable[[int], bool]) -> int:
    while count > 1 and not fits(count):
        count //= 2
    return count


def make_plan(study: Study, costs: Sequence[float], engines: list[str]) -> SamplingPlan:
    """`costs` are those of one solve of each run, the base run first."""
    allowance = _ALLOWANCE * max(1, study.asked / DEFAULT_DRAWS)

    def affords(draws: int, cost: float) -> bool:
        return draws * cost <= allowance * (_STRETCH if draws <= _USEFUL_DRAWS else 1)

    asked = study.asked if study.ranges else 1
    draws = _halved(asked, lambda n: n <= _FEWEST_DRAWS or affords(n, sum(costs)))
    samples = len(study.ranges) + 2

    def affords_indices(draws: int) -> bool:
        fits = draws * samples * len(study.outputs) <= _INDEX_VALUES
        return fits and affords(draws, samples * costs[0])

    index_draws = _halved(min(draws, _MOST_INDEX_DRAWS), affords_indices)
    if index_draws < _FEWEST_INDEX_DRAWS:
        index_draws = 0
    band_values = len(study.band_rows) * len(study.base.model.states)
    values = max(len(run.times) * len(run.batch_model.system.states) for run in study.runs)
    return SamplingPlan(
        draws=draws,
        band_draws=_halved(draws, lambda n: n * band_values <= _BAND_VALUES),
        index_draws=index_draws,
        index_solves=index_draws * samples,
        chunk=_halved(_LARGEST_CHUNK, lambda n: n * values <= _CHUNK_VALUES),
        engines=engines,
    )
