"""A road network in memory. Look-ups use a spatial grid, so their cost does not grow with the map."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import inf

from ...messages.words import counted
from ...model import Position
from ..geometry import Box, project
from .grid import Cell, CellGrid
from .roads import Place, Road

_GRID = CellGrid(1000)  # About 100 m: a search for a reference point or a fix opens only a few cells.


class RoadMap:
    """Which roads join and where they lie, for any source of roads."""

    def __init__(self, roads: Iterable[Road]) -> None:
        self.roads = tuple(roads)
        self._leaving: dict[Hashable, list[Road]] = defaultdict(list)
        self._arriving: dict[Hashable, list[Road]] = defaultdict(list)
        self._segments: dict[Cell, list[tuple[Road, int]]] = defaultdict(list)
        for road in self.roads:
            self._leaving[road.start].append(road)
            self._arriving[road.end].append(road)
            for index, (start, end) in enumerate(pairwise(road.shape)):
                for cell in _GRID.cells_along(start, end):
                    self._segments[cell].append((road, index))

    def __repr__(self) -> str:
        return f"<RoadMap of {counted(len(self.roads), 'road')}>"

    def leaving(self, node: Hashable) -> Sequence[Road]:
        """Return the roads that start at a node."""
        return self._leaving.get(node, ())

    def arriving(self, node: Hashable) -> Sequence[Road]:
        """Return the roads that end at a node."""
        return self._arriving.get(node, ())

    def continuation(self, road: Road, *, backwards: bool = False) -> Road | None:
        """Return the road after this one, or before it, or None if the node between them is a junction."""
        node = road.start if backwards else road.end
        ahead, behind = self.leaving(node), self.arriving(node)
        if backwards:
            ahead, behind = behind, ahead
        onward = [other for other in ahead if not other.reverses(road)]
        if len(onward) == 1 and all(other is road or other.reverses(onward[0]) for other in behind):
            return onward[0]
        return None

    def near(self, position: Position, radius: float) -> list[tuple[float, Place]]:
        """Return each place where a road comes closest to `position`, within `radius` metres, after its distance."""
        segments = self._segments_in(Box.around([position], radius))
        projections = {(road, index): project(position, *road.shape[index : index + 2]) for road, index in segments}
        found, nowhere = [], (inf, 0.0)
        for (road, index), (distance, share) in projections.items():
            if distance > radius:
                continue
            # A winding road can come close more than once, so take each segment that is nearer than its neighbours.
            before, _ = projections.get((road, index - 1), nowhere)
            after, _ = projections.get((road, index + 1), nowhere)
            if distance < before and distance <= after:
                start, end = road.milestones[index : index + 2]
                found.append((distance, Place(road, start * (1 - share) + end * share)))
        return found

    def around(self, box: Box) -> list[Road]:
        """Return all roads that enter the box, and some that come close to it."""
        return list(dict.fromkeys(road for road, _ in self._segments_in(box)))

    def _segments_in(self, box: Box) -> Iterator[tuple[Road, int]]:
        for cell in _GRID.cells_in(box, self._segments):
            yield from self._segments[cell]
