"""Finding the path that a series of reference points describes.

All points are weighed together, so a point that fits two roads is settled by its neighbours.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ...errors import GarminError
from ...model import Position
from ..geometry import distance_from
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road, Stretch
from ..maps.shortest_paths import Bypass, Dijkstra, bypasses
from ..references import ReferencePoint
from .rating import Candidate, Similarity, length_tolerance

SAME_PLACE = 30.0  # Metres of road by which the ends of two fits may differ, and the two still count as one.

_CLASS_TOLERANCE = 2
_FITS_PER_PLACE = 4


class NoMatchError(GarminError):
    """A location does not fit the map. `point` is the number, from 1, of the reference point that failed, if any."""

    def __init__(self, message: str, point: int | None = None) -> None:
        super().__init__(message)
        self.point = point


class PathFit(NamedTuple):
    """One way to lay the points, or the first few, on the map."""

    cost: float
    stops: tuple[Candidate, ...]
    legs: tuple[Stretch, ...] = ()
    prior_cost: float = 0.0  # The part of the cost that is no misfit.

    @property
    def roads(self) -> tuple[Road, ...]:
        return (self.stops[0].place.road, *(road for leg in self.legs for road in leg.roads[1:]))

    def repeats(self, other: "PathFit") -> bool:
        """Whether it takes the same roads from about the same place."""
        return abs(self.stops[0].place.along - other.stops[0].place.along) <= SAME_PLACE and self.roads == other.roads


def best_fits(
    points: Sequence[ReferencePoint], road_map: RoadMap, similarity: Similarity, closed: bool
) -> list[PathFit]:
    """The best fit, followed by the close calls."""
    candidates = [_candidates(points, index, road_map, similarity) for index in range(len(points))]
    fits = [PathFit(candidate.cost, (candidate,)) for candidate in candidates[0]]
    for number, (point, following) in enumerate(pairwise(points), 1):
        router = _Router(road_map, similarity, point, following.position)
        is_last = number == len(points) - 1
        may_be_empty = not is_last and point.position.distance_to(following.position) < similarity.one_place
        margin = similarity.close_call if is_last else similarity.spread
        # Each fit with each next stop, after what the two cost without a leg, so that the dear ones need no search.
        pairs = [
            (fit.cost + stop.cost - similarity.repeated_cost(fit.stops[-1], stop, (point, following)), fit, stop)
            for fit in fits
            for stop in candidates[number]
        ]
        extended, bound = [], inf
        for floor, fit, stop in sorted(pairs, key=lambda pair: pair[0]):
            if floor > bound:
                break
            if closed and is_last and not _meet(stop.place, fit.stops[0].place):
                continue
            for cost, prior, leg in router.legs(fit.stops[-1].place, stop.place):
                if leg.length <= 0 and not may_be_empty:
                    continue
                extended.append(PathFit(floor + cost, (*fit.stops, stop), (*fit.legs, leg), fit.prior_cost + prior))
                bound = min(bound, floor + cost + margin)
        if not extended:
            raise NoMatchError(
                f"No way of about {point.distance:.0f} m on roads of class {point.lowest_class} or better leads from "
                f"{_name(points, number - 1)} to {_name(points, number)}. "
                "The map may lack a road there, or have it one-way.",
                number,
            )
        fits = _best(extended, similarity, closed)
    return [fit for fit in fits if fit.cost < fits[0].cost + similarity.close_call]


def _candidates(
    points: Sequence[ReferencePoint], index: int, road_map: RoadMap, similarity: Similarity
) -> list[Candidate]:
    point = points[index]
    if found := similarity.candidates(point, road_map, last=index == len(points) - 1):
        return found
    where = f"within {similarity.radius:.0f} m of {_name(points, index)}"
    if road_map.near(point.position, similarity.radius):
        reason = f"No road {where} has its bearing of {point.bearing:.0f} degrees. The map may lack that road"
        raise NoMatchError(f"{reason}, or have it one-way.", index + 1)
    raise NoMatchError(f"There is no road {where}. Check that the map covers the place.", index + 1)


def _name(points: Sequence[ReferencePoint], index: int) -> str:
    return "point {} ({:.5f}, {:.5f})".format(index + 1, *points[index].position)


def _meet(end: Place, start: Place) -> bool:
    return end == start or (end.along == end.road.length and start.along == 0 and end.road.end == start.road.start)


def _best(fits: list[PathFit], similarity: Similarity, closed: bool) -> list[PathFit]:
    """The fits that can still win or come close, best first. Only fits that end at the same place compete."""
    fits.sort(key=lambda fit: fit.cost)
    rivals: dict[Hashable, list[PathFit]] = {}
    kept = []
    for fit in fits:
        if fit.cost > fits[0].cost + similarity.spread:
            break
        start = fit.stops[0].place if closed else None  # A circuit must return to it.
        ahead = rivals.setdefault((start, fit.stops[-1].place), [])
        if ahead and (len(ahead) == _FITS_PER_PLACE or fit.cost >= ahead[0].cost + similarity.close_call):
            continue
        if not any(fit.repeats(other) for other in ahead):
            ahead.append(fit)
            kept.append(fit)
    return kept


class _Leg(NamedTuple):
    cost: float
    prior_cost: float
    stretch: Stretch


class _Router:
    """The ways between the candidates of two neighbouring points."""

    def __init__(self, road_map: RoadMap, similarity: Similarity, point: ReferencePoint, goal: Position) -> None:
        self._map, self._similarity, self._point = road_map, similarity, point
        self._to_goal = distance_from(goal)
        self._limit = point.distance + length_tolerance(point)
        self._searches: dict[tuple[Hashable, int], Dijkstra] = {}
        self._bypasses: dict[tuple[tuple[Road, ...], int], list[Bypass]] = {}
        self._legs: dict[tuple[Place, Place], list[_Leg]] = {}

    def legs(self, start: Place, end: Place) -> list[_Leg]:
        """Each way whose length fits, with its cost."""
        if (start, end) not in self._legs:
            ways = self._ways(start, end, self._limit)
            self._legs[start, end] = [
                self._rated(leg, ways)
                for leg in ways
                if self._similarity.length_gap(leg, self._point) <= length_tolerance(self._point)
            ]
        return self._legs[start, end]

    def _rated(self, leg: Stretch, ways: list[Stretch]) -> _Leg:
        ways = [way for way in ways if way.u_turns <= leg.u_turns]
        prior = self._similarity.prior_cost(leg, ways, self._map)
        return _Leg(self._similarity.leg_cost(leg, self._point, ways) + prior, prior, leg)

    def _ways(self, start: Place, end: Place, limit: float) -> list[Stretch]:
        """The shortest ways, and others without the U-turn if the shortest makes one at a node that is no junction.

        The map that the reference was made on may lack that node.
        """
        ways = list(self._shortest_ways(start, end, limit))
        if not ways or len(ways[0].roads) == 1:
            return ways
        roads = ways[0].roads
        if roads[1].reverses(start.road) and (onward := self._map.continuation(start.road)):
            rests = self._ways(Place(onward, 0.0), end, limit - (start.road.length - start.along))
            ways += [Stretch((start.road, *rest.roads), start.along, rest.end_offset) for rest in rests]
        elif roads[-2].reverses(end.road) and (before := self._map.continuation(end.road, backwards=True)):
            rests = self._ways(start, Place(before, before.length), limit - end.along)
            ways += [Stretch((*rest.roads, end.road), start.along, ways[0].end_offset) for rest in rests]
        return list(dict.fromkeys(ways))

    def _shortest_ways(self, start: Place, end: Place, limit: float) -> Iterator[Stretch]:
        """The shortest way and its near ties, for each lowest class that this map may have given the leg."""
        node, lowest = start.road.end, self._point.lowest_class + _CLASS_TOLERANCE
        while lowest >= self._point.lowest_class:
            if (node, lowest) not in self._searches:
                self._searches[node, lowest] = Dijkstra(self._map, node, partial(self._allows, lowest))
            if not (leg := self._searches[node, lowest].connect(start, end, limit)):
                return
            yield leg
            inner = leg.roads[1:-1]
            if (inner, lowest) not in self._bypasses:
                self._bypasses[inner, lowest] = list(bypasses(inner, self._map, self._similarity.near_tie, lowest))
            for leaves, rejoins, roads, _ in self._bypasses[inner, lowest]:
                yield replace(leg, roads=(start.road, *inner[:leaves], *roads, *inner[rejoins:], end.road))
            lowest = max((road.road_class for road in inner), default=0) - 1

    def _allows(self, lowest: int, road: Road, travelled: float) -> bool:
        reach = self._limit + self._similarity.radius
        return road.road_class <= lowest and travelled + self._to_goal(road.shape[-1]) <= reach
