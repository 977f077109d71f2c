"""Turn the grid of a flow diagram into positions, in points from the top left corner."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING

from epirepro.render.flow_grid import grid_of

if TYPE_CHECKING:
    from epirepro.analysis.flows import Flow, FlowGraph

NAME_SIZE, RATE_SIZE = 13, 10
BOX_HEIGHT, BOX_WIDTH = 28, 42
STUB = 20  # the length of an arrow from or to the outside
PAD = 4
GAP = 12  # between columns, where no arrow changes row
BEND = 36  # and where one does
ROW_MARGIN = 9
LANE = 7  # between dashed lines
MOST_INFLUENCES = 24  # more would hide the flows; their states are named in the rates

Position = tuple[float, float]
Size = tuple[float, float]
Target = tuple[str | None, str | None]  # a flow, by its ends


@dataclass(frozen=True)
class Label:
    latex: str
    centre: Position


@dataclass(frozen=True)
class Arrow:
    """Cubic Bezier pieces: a start, then three points for each."""

    points: list[Position]
    is_influence: bool = False


class FlowLayout:
    def __init__(self, graph: "FlowGraph", measure: Callable[[str, float], Size]) -> None:
        self.grid = grid_of(graph)
        flows = [*graph["transfers"], *graph["sources"], *graph["sinks"]]
        self._flows: dict[Target, Flow] = {(f["source"], f["target"]): f for f in flows}
        self._sizes = {ends: measure(f["latex"], RATE_SIZE) for ends, f in self._flows.items()}
        widest = max(measure(box["latex"], NAME_SIZE)[0] for box in graph["compartments"])
        self.box_width = max(BOX_WIDTH, widest + 4 * PAD)
        influences = [i for i in graph["influences"] if i["source"] and i["target"]]
        shown = influences if len(influences) <= MOST_INFLUENCES else []
        self._influences = [(i["state"], (i["source"], i["target"])) for i in shown]
        self._lanes = self._assign_lanes()
        boxes = self.grid.boxes
        turning = ((s, side) for s, side, _, row in self._leaders() if row != boxes[s][1])
        self._bent = {boxes[state][0] - (side < 0) for state, side in turning}
        self._left, self._right = self._columns()
        self._rows, self._lane_heights, self.height = self._heights()
        self.width = self._right[-1] + self._gap_after(len(self._right) - 1)
        self.boxes = {s: (self._middle(c), self._rows[r]) for s, (c, r) in self.grid.boxes.items()}
        self.labels = [Label(f["latex"], self._label(ends)) for ends, f in self._flows.items()]
        self._ports = self._assign_ports()
        self.arrows = [*map(self._flow, self._flows), *self._dashed()]

    def _cell(self, flow: Target) -> tuple[int, int]:
        """The cell of a flow's label."""
        source, target = flow
        if source and target:
            track = self.grid.tracks[source, target]
            return track.label, track.row
        return self.grid.boxes[source or str(target)]

    def _gap_of(self, state: str, flow: Target) -> int:
        """The row above which an influence runs: the lowest from which it can reach the flow."""
        (column, row), start = self._cell(flow), self.grid.boxes[state][1]
        if start < row:
            return row
        blocked = (below for below in range(row + 1, start) if (column, below) in self.grid.taken)
        return next(blocked, max(start, row + 1))

    def _assign_lanes(self) -> dict[int, list[Target]]:
        """Influences on one flow share a lane. Those from above keep above, and so cross less."""
        lanes: dict[int, list[Target]] = defaultdict(list)
        for state, flow in sorted(
            self._influences, key=lambda item: (self.grid.boxes[item[0]][1], self._cell(item[1])[1])
        ):
            if flow not in lanes[gap := self._gap_of(state, flow)]:
                lanes[gap].append(flow)
        return lanes

    def _side(self, state: str, towards: int) -> int:
        return -1 if towards < self.grid.boxes[state][0] else 1

    def _leaders(self) -> Iterator[tuple[str, int, Target, float]]:
        """Each line at a box: its state, its side, whose it is, and the row that it heads for."""
        for link, track in self.grid.tracks.items():
            source, target = link
            is_loop = self.grid.boxes[source][0] == self.grid.boxes[target][0]
            yield source, -1 if is_loop else self._side(source, track.label), link, track.row
            yield target, self._side(target, track.label), link, track.row
        for state, flow in self._influences:
            side = self._side(state, self._cell(flow)[0])
            yield state, side, flow, self._gap_of(state, flow) - 0.5

    def _gap_after(self, column: int) -> int:
        """Its width, which is larger if a line changes row in it."""
        return BEND if column in self._bent else GAP

    def _columns(self) -> tuple[list[float], list[float]]:
        widths = [self.box_width] * (max(column for column, _ in self.grid.boxes.values()) + 1)
        widths[1::2] = [GAP] * len(widths[1::2])
        for flow, (width, _) in self._sizes.items():
            column = self._cell(flow)[0]
            widths[column] = max(widths[column], width + PAD)
        gaps = [self._gap_after(column - 1) for column in range(len(widths))]
        right = list(accumulate(gap + width for gap, width in zip(gaps, widths, strict=True)))
        return [edge - width for edge, width in zip(right, widths, strict=True)], right

    def _middle(self, column: int) -> float:
        return (self._left[column] + self._right[column]) / 2

    def _heights(self) -> tuple[list[float], dict[tuple[int, Target], float], float]:
        count = 1 + max(row for _, row in self.grid.taken)
        above, below = [0.0] * count, [0.0] * count
        for _, row in self.grid.boxes.values():
            above[row] = below[row] = BOX_HEIGHT / 2
        for flow, (_, height) in self._sizes.items():
            row, side = self._cell(flow)[1], below if flow[1] is None else above
            side[row] = max(side[row], _clearance(flow) + height)
        rows, lanes, y = [], {}, 0.0
        for row in range(count + 1):
            for flow in self._lanes.get(row, ()):
                y += LANE
                lanes[row, flow] = y
            if row in self._lanes:
                y += LANE
            y += ROW_MARGIN
            if row < count:
                rows.append(y + above[row])
                y = rows[-1] + below[row] + ROW_MARGIN
        return rows, lanes, y - ROW_MARGIN

    def _label(self, flow: Target) -> Position:
        (column, row), height = self._cell(flow), self._sizes[flow][1]
        down = 1 if flow[1] is None else -1
        return self._middle(column), self._rows[row] + down * (_clearance(flow) + height / 2)

    def _assign_ports(self) -> dict[tuple[str, Target], tuple[Position, int]]:
        """Where each line meets a box, and on which side. A straight one keeps the middle."""
        sides: dict[tuple[str, int], list[tuple[float, Target]]] = defaultdict(list)
        for state, side, owner, row in self._leaders():
            sides[state, side].append((row - self.grid.boxes[state][1], owner))
        ports = {}
        for (state, side), lines in sides.items():
            x, y = self.boxes[state]
            # Lines to nearer rows lie nearer the middle, so that they do not cross.
            rises = sorted({rise for rise, _ in lines} | {0}) if len(lines) > 1 else [lines[0][0]]
            middle = rises.index(0) if len(lines) > 1 else 0
            step = min(LANE, (BOX_HEIGHT / 2 - PAD) / max(1, middle, len(rises) - 1 - middle))
            for rise, owner in lines:
                at = (x + side * self.box_width / 2, y + step * (rises.index(rise) - middle))
                ports[state, owner] = at, side
        return ports

    def _leaving(self, state: str, owner: Target, level: float, heading: int) -> list[Position]:
        """From a box to the edge of its column, and across the gap to the height `level`."""
        port, side = self._ports[state, owner]
        column = self.grid.boxes[state][0]
        edge = (self._right if side > 0 else self._left)[column]
        gap = side * self._gap_after(column - (side < 0))
        bulge, end = (gap / 2, edge + gap) if heading == side else (0.8 * gap, edge)
        curve = [(edge + bulge, port[1]), (edge + bulge, level), (end, level)]
        return [port, *_line(port, (edge, port[1])), *curve]

    def _flow(self, flow: Target) -> Arrow:
        source, target = flow
        if source and target:
            level = self._rows[self.grid.tracks[source, target].row]
            start, end = self.grid.boxes[source][0], self.grid.boxes[target][0]
            heading = -1 if end < start else 1
            out = self._leaving(source, flow, level, heading)
            back = self._leaving(target, flow, level, -heading)[::-1]
            return Arrow([*out, *_line(out[-1], back[0]), *back[1:]])
        x, y = self.boxes[source or str(target)]
        top = y + BOX_HEIGHT / 2 if source else y - BOX_HEIGHT / 2 - STUB
        return Arrow([(x, top), *_line((x, top), (x, top + STUB))])

    def _dashed(self) -> Iterator[Arrow]:
        for state, flow in self._influences:
            column, row = self._cell(flow)
            level = self._lane_heights[self._gap_of(state, flow), flow]
            heading = 1 if column > self.grid.boxes[state][0] else -1
            (x, y), (width, height) = self._label(flow), self._sizes[flow]
            down = 1 if level < self._rows[row] else -1
            # Off centre, lest two that face each other read as one double arrow.
            x -= down * min(2 * LANE, width / 4)
            tip = y - height / 2 - 2 if down > 0 else self._rows[row] + 1
            out = self._leaving(state, flow, level, heading)
            turn, foot = (x - heading * PAD, level), (x, level + down * PAD)
            corner = [(x, level), (x, level), foot]
            yield Arrow([*out, *_line(out[-1], turn), *corner, *_line(foot, (x, tip))], True)


def _clearance(flow: Target) -> float:
    """From the middle of a row to the near edge of the flow's label."""
    return PAD if all(flow) else BOX_HEIGHT / 2 + STUB + PAD / 2


def _line(start: Position, end: Position) -> list[Position]:
    return [start, end, end]
