"""Finding the path that a series of reference points describes.

All points are weighed together, so a point that fits two roads is settled by its neighbours.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ..errors import GarminError
from ..model import Position
from .rating import Candidate, Likeness, length_tolerance
from .references import ReferencePoint
from .roadmap import RoadMap
from .roads import Place, Road, Stretch
from .routing import Search, bypasses

_CLASS_TOLERANCE = 2
_READINGS_PER_PLACE = 4


class NoMatchError(GarminError):
    """A location does not fit the map. `point` is the number, from 1, of the reference point that failed, if any."""

    def __init__(self, message: str, point: int | None = None) -> None:
        super().__init__(message)
        self.point = point


class Reading(NamedTuple):
    """One way to lay the points, or the first few, on the map."""

    cost: float
    stops: tuple[Candidate, ...]
    legs: tuple[Stretch, ...] = ()

    @property
    def roads(self) -> tuple[Road, ...]:
        return (self.stops[0].place.road, *(road for leg in self.legs for road in leg.roads[1:]))


def trace(points: Sequence[ReferencePoint], road_map: RoadMap, likeness: Likeness, closed: bool) -> list[Reading]:
    """The best reading, followed by the close calls."""
    options = [_options(points, index, road_map, likeness) for index in range(len(points))]
    readings = [Reading(candidate.cost, (candidate,)) for candidate in options[0]]
    for number, (point, following) in enumerate(pairwise(points), 1):
        router = _Router(road_map, likeness, point, following.position)
        closing = closed and number == len(points) - 1
        pairs = [
            (
                reading.cost + stop.cost - likeness.repeated_cost(reading.stops[-1], stop, (point, following)),
                reading,
                stop,
            )
            for reading in readings
            for stop in options[number]
        ]
        extended, bound = [], inf
        for floor, reading, stop in sorted(pairs, key=lambda pair: pair[0]):
            if floor > bound:
                break
            if closing and not _meet(stop.place, reading.stops[0].place):
                continue
            for cost, leg in router.legs(reading.stops[-1].place, stop.place):
                extended.append(Reading(floor + cost, (*reading.stops, stop), (*reading.legs, leg)))
                bound = min(
                    bound, floor + cost + (likeness.spread if number < len(points) - 1 else likeness.close_call)
                )
        if not extended:
            raise NoMatchError(
                f"No way of about {point.distance:.0f} m on roads of class {point.lowest_class} or better leads from "
                f"{_name(points, number - 1)} to {_name(points, number)}. "
                "The map may lack a road there, or have it one-way.",
                number,
            )
        readings = _best(extended, likeness, closed)
    return [reading for reading in readings if reading.cost < readings[0].cost + likeness.close_call]


def _options(points: Sequence[ReferencePoint], index: int, road_map: RoadMap, likeness: Likeness) -> list[Candidate]:
    point = points[index]
    if found := likeness.candidates(point, road_map, last=index == len(points) - 1):
        return found
    where = f"within {likeness.radius:.0f} m of {_name(points, index)}"
    if road_map.near(point.position, likeness.radius):
        reason = f"No road {where} has its bearing of {point.bearing:.0f} degrees. The map may lack that road"
        raise NoMatchError(f"{reason}, or have it one-way.", index + 1)
    raise NoMatchError(f"There is no road {where}. Check that the map covers the place.", index + 1)


def _name(points: Sequence[ReferencePoint], index: int) -> str:
    return "point {} ({:.5f}, {:.5f})".format(index + 1, *points[index].position)


def _meet(end: Place, start: Place) -> bool:
    return end == start or (end.along == end.road.length and start.along == 0 and end.road.end == start.road.start)


def _best(readings: list[Reading], likeness: Likeness, closed: bool) -> list[Reading]:
    """Those that can still win or come close, best first. Readings compete when the same future is open to them."""
    readings.sort(key=lambda reading: reading.cost)
    rivals: dict[Hashable, list[Reading]] = {}
    kept = []
    for reading in readings:
        if reading.cost > readings[0].cost + likeness.spread:
            break
        ahead = rivals.setdefault((reading.stops[-1].place, closed and reading.stops[0].place), [])
        if ahead and (len(ahead) == _READINGS_PER_PLACE or reading.cost >= ahead[0].cost + likeness.close_call):
            continue
        if all(reading.roads != other.roads for other in ahead):
            ahead.append(reading)
            kept.append(reading)
    return kept


class _Router:
    """The ways between the candidates of two neighbouring points."""

    def __init__(self, road_map: RoadMap, likeness: Likeness, point: ReferencePoint, goal: Position) -> None:
        self._map, self._likeness, self._point, self._goal = road_map, likeness, point, goal
        self._limit = point.distance + length_tolerance(point)
        self._searches: dict[tuple[Hashable, int], Search] = {}
        self._legs: dict[tuple[Place, Place], list[tuple[float, Stretch]]] = {}

    def legs(self, start: Place, end: Place) -> list[tuple[float, Stretch]]:
        """Each way whose length fits, with its cost."""
        if (start, end) not in self._legs:
            ways = list(self._ways(start, end))
            self._legs[start, end] = [
                (self._likeness.leg_cost(leg, self._point, min(map(self._likeness.taut, ways))), leg)
                for leg in ways
                if leg.length > 0 and self._likeness.length_gap(leg, self._point) <= length_tolerance(self._point)
            ]
        return self._legs[start, end]

    def _ways(self, start: Place, end: Place) -> Iterator[Stretch]:
        """The shortest way and its near ties, for each lowest class that this map may have given the leg."""
        node, lowest = start.road.end, self._point.lowest_class + _CLASS_TOLERANCE
        while lowest >= self._point.lowest_class:
            admits = partial(self._admits, lowest)
            search = self._searches.setdefault((node, lowest), Search(self._map, node, admits))
            if not (leg := search.connect(start, end, self._limit)):
                return
            yield leg
            inner = leg.roads[1:-1]
            if self._likeness.near_tie:
                for leaves, rejoins, roads, _ in bypasses(inner, self._map, self._likeness.near_tie, admits):
                    yield replace(leg, roads=(start.road, *inner[:leaves], *roads, *inner[rejoins:], end.road))
            lowest = max((road.road_class for road in inner), default=0) - 1

    def _admits(self, lowest: int, road: Road, travelled: float) -> bool:
        reach = self._limit + self._likeness.radius
        return road.road_class <= lowest and travelled + road.shape[-1].distance_to(self._goal) <= reach
