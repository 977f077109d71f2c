"""Give each part of a flow diagram a cell of its own, so that none can overlap another.

Compartments take the even columns. A transfer runs along a row, through cells that it alone
holds, and changes row only in the gaps between columns.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby, pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from epirepro.analysis.flows import FlowGraph

BOXES_ACROSS = 6  # a longer chain goes on in a new row

Cell = tuple[int, int]  # column and row
Link = tuple[str, str]


@dataclass(frozen=True)
class Track:
    row: int
    columns: list[int]  # in the direction of the flow
    label: int  # the column of its label


@dataclass
class FlowGrid:
    boxes: dict[str, Cell] = field(default_factory=dict)
    tracks: dict[Link, Track] = field(default_factory=dict)
    taken: set[Cell] = field(default_factory=set)


def grid_of(graph: "FlowGraph") -> FlowGrid:
    """Each population is a band of rows, below the one before."""
    grid, top = FlowGrid(), 0
    links = [(str(flow["source"]), str(flow["target"])) for flow in graph["transfers"]]
    for states in graph["populations"]:
        members = set(states)
        band = _Band(states, [link for link in links if link[0] in members])
        rows = {row: top + i for i, row in enumerate(sorted({row for _, row in band.taken}))}
        grid.boxes |= {state: (column, rows[row]) for state, (column, row) in band.boxes.items()}
        grid.tracks |= {k: Track(rows[t.row], t.columns, t.label) for k, t in band.tracks.items()}
        grid.taken |= {(column, rows[row]) for column, row in band.taken}
        top += len(rows)
    return grid


class _Band(FlowGrid):
    """The grid of one population."""

    def __init__(self, states: list[str], links: list[Link]) -> None:
        super().__init__()
        self.before: dict[str, list[str]] = {state: [] for state in states}
        self.after: dict[str, list[str]] = {state: [] for state in states}
        for source, target in links:
            self.before[target].append(source)
            self.after[source].append(target)
        self.rank = self._ranks(states)
        while len(self.boxes) < len(states):
            self._place(self._longest_chain())
        for link in sorted(links, key=lambda link: len(self._span(link))):
            if link not in self.tracks:
                self._route(link)
        for state in states:
            self._centre(state)

    def _ranks(self, states: list[str]) -> dict[str, int]:
        """The longest way to each state. A cycle is cut at the state that was listed first."""
        rank: dict[str, int] = {}
        waiting = list(states)
        while waiting:
            ready = (s for s in waiting if all(other in rank for other in self.before[s]))
            waiting.remove(state := next(ready, waiting[0]))
            rank[state] = max((rank[s] + 1 for s in self.before[state] if s in rank), default=0)
        return rank

    def _longest_chain(self) -> list[str]:
        chains: dict[str, list[str]] = {}
        for state in self.rank:
            if state not in self.boxes:
                earlier = (chains[other] for other in self.before[state] if other in chains)
                chains[state] = [*max(earlier, key=len, default=[]), state]
        return max(chains.values(), key=len)

    def _column(self, state: str) -> int:
        return 2 * (self.rank[state] % BOXES_ACROSS)

    def _place(self, chain: list[str]) -> None:
        """Put a chain on one row, with room for the transfers that join it to those placed."""
        previous = None
        for _, part in groupby(chain, key=lambda state: self.rank[state] // BOXES_ACROSS):
            states = list(part)
            first, last = self._column(states[0]), self._column(states[-1])
            placed = {state: column for state, (column, _) in self.boxes.items()}
            entries = [s for s in self.before[states[0]] if s in placed and placed[s] < first]
            exits = [s for s in self.after[states[-1]] if s in placed and placed[s] > last]
            joins = [(s, states[0]) for s in entries[:1]] + [(states[-1], s) for s in exits[:1]]
            columns = [*range(first, last + 1), *(c for link in joins for c in self._span(link))]
            near = [self.boxes[s][1] for s in (*entries, *exits)]
            start = min(near, default=0) if previous is None else previous + 2
            row = self._free_row(columns, count(start))
            self.boxes |= {state: (self._column(state), row) for state in states}
            self.taken |= {(column, row) for column in columns}
            for link in (*pairwise(states), *joins):
                self._route(link, row)
            previous = row

    def _span(self, link: Link) -> list[int]:
        start, end = map(self._column, link)
        step = 1 if end > start else -1
        return [start] if start == end else list(range(start + step, end, step))

    def _route(self, link: Link, row: int | None = None) -> None:
        columns = self._span(link)
        if row is None:
            ends = [self.boxes[state][1] for state in link]
            options = [self._free_row(columns, count(end, way)) for way in (-1, 1) for end in ends]
            row = min(options, key=lambda r: (sum(abs(r - end) for end in ends), r not in ends))
        between = [column for column in columns if column % 2] or columns
        self.tracks[link] = Track(row, columns, between[(len(between) - 1) // 2])
        self.taken |= {(column, row) for column in columns}

    def _free_row(self, columns: list[int], rows: Iterator[int]) -> int:
        return next(r for r in rows if all((column, r) not in self.taken for column in columns))

    def _centre(self, state: str) -> None:
        """Move a state in which several rows end to the middle one."""
        rows = sorted(self.tracks[other, state].row for other in self.before[state])
        if len(rows) > 2 and not self.after[state]:
            cell = self._column(state), rows[len(rows) // 2]
            if cell not in self.taken:
                self.taken = self.taken - {self.boxes[state]} | {cell}
                self.boxes[state] = cell
