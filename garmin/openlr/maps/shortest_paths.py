"""Shortest paths from one node, searched only as far as the node that is asked for."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import NamedTuple

from ..geometry import distance_from
from .road_map import RoadMap
from .roads import Place, Road, Stretch

Filter = Callable[[Road, float], bool]
"""Whether a road may be used, given the metres travelled at its end."""

_LEAST_SHARE = 0.97  # A way is at least this share of the straight line: a map may state lengths a little short.


class Bypass(NamedTuple):
    """Another way from the start of `path[leaves]` to the start of `path[rejoins]`."""

    leaves: int
    rejoins: int
    roads: list[Road]
    extra: float  # Metres more than the path takes; negative for a short cut.


class Dijkstra:
    """The shortest paths from one node. The search resumes for each further node that is asked for."""

    def __init__(self, road_map: RoadMap, start: Hashable, allows: Filter | None = None) -> None:
        self._map, self._allows = road_map, allows
        self._reached: dict[Hashable, tuple[float, Road | None]] = {}
        self._order = count()
        self._frontier: list[tuple[float, int, Hashable, Road | None]] = [(0.0, next(self._order), start, None)]

    def distance(self, node: Hashable, limit: float) -> float:
        """Metres to the node; infinite if that is more than `limit`."""
        reached, frontier, allows = self._reached, self._frontier, self._allows
        while node not in reached and frontier and frontier[0][0] <= limit:
            metres, _, nearest, via = heappop(frontier)
            if nearest in reached:
                continue
            reached[nearest] = metres, via
            for road in self._map.leaving(nearest):
                if road.end not in reached and (not allows or allows(road, metres + road.length)):
                    heappush(frontier, (metres + road.length, next(self._order), road.end, road))
        return reached[node][0] if node in reached and reached[node][0] <= limit else inf

    def roads_to(self, node: Hashable) -> list[Road]:
        """The way to a node whose distance is known."""
        roads = []
        while road := self._reached[node][1]:
            roads.append(road)
            node = road.start
        return roads[::-1]

    def connect(self, start: Place, end: Place, limit: float) -> Stretch | None:
        """The shortest stretch between two places, if within `limit`. The search starts where `start.road` ends."""
        if start.road is end.road and start.along <= end.along:
            if end.along - start.along > limit:
                return None
            roads = [start.road]
        elif self.distance(end.road.start, limit - (start.road.length - start.along) - end.along) < inf:
            roads = [start.road, *self.roads_to(end.road.start), end.road]
        else:
            return None
        return Stretch(tuple(roads), start.along, max(end.road.length - end.along, 0.0))


class _Arrival(NamedTuple):
    metres: float
    leaves: int
    road: Road | None = None  # None on the path itself.
    before: "_Arrival | None" = None

    def roads(self) -> list[Road]:
        roads, arrival = [], self
        while arrival.road and arrival.before:
            roads.append(arrival.road)
            arrival = arrival.before
        return roads[::-1]


_NEVER = _Arrival(inf, 0)


def bypasses(path: Sequence[Road], road_map: RoadMap, margin: float, lowest_class: float = inf) -> Iterator[Bypass]:
    """For each node of a path in turn, the best other way to it, if that adds less than `margin` metres.

    One search serves them all: it avoids the path's roads, and each node becomes a further start once it is passed.
    It goes only where the path's end could still be reached within the margin.
    """
    if not path:
        return
    to_end, longest = distance_from(path[-1].shape[-1]), sum(road.length for road in path) + margin
    own, order, travelled = set(path), count(), 0.0
    best: dict[Hashable, _Arrival] = {}
    frontier: list[tuple[float, int, Hashable]] = []

    def reach(node: Hashable, arrival: _Arrival) -> None:
        best[node] = arrival
        heappush(frontier, (arrival.metres, next(order), node))

    for index, step in enumerate(path):
        reach(step.start, _Arrival(travelled, index))
        travelled += step.length
        while frontier and frontier[0][0] < min(travelled + margin, best.get(step.end, _NEVER).metres):
            metres, _, node = heappop(frontier)
            arrival = best[node]
            if metres != arrival.metres:  # A shorter way to the node was found since.
                continue
            for road in road_map.leaving(node):
                further = metres + road.length
                if (
                    further < best.get(road.end, _NEVER).metres
                    and road not in own
                    and road.road_class <= lowest_class
                    and further + _LEAST_SHARE * to_end(road.shape[-1]) < longest
                ):
                    reach(road.end, _Arrival(further, arrival.leaves, road, arrival))
        other = best.get(step.end, _NEVER)
        if other.metres < travelled + margin:
            yield Bypass(other.leaves, index + 1, other.roads(), other.metres - travelled)
