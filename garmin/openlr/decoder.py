"""From a reference to a location on a map."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from statistics import median_low

from ..model import Position
from .areas import coverage
from .rating import OTHER_MAP, SAME_MAP, SIMILAR_MAP, Likeness
from .references import (
    ClosedLine,
    GeoCoordinate,
    Line,
    Offset,
    PointAlongLine,
    PointWithAccess,
    Reference,
    ReferencePoint,
    offsets_of,
)
from .roadmap import RoadMap
from .roads import Place, Road, Stretch
from .tracing import NoMatchError, Reading, trace

OnRoads = Line | ClosedLine | PointAlongLine

ATTEMPTS = (SAME_MAP, SIMILAR_MAP, OTHER_MAP)

_SAME_PLACE = 20.0  # Metres by which the ends of two readings may differ, and the two still count as one.

_DOUBTFUL_COST = 9.0
_DOUBTFUL_ERROR = 3.5  # Times the usual.


@dataclass(frozen=True, kw_only=True)
class Location:
    """What a reference means on one map. Unless `doubts` is empty, it is only the best guess."""

    stretch: Stretch | None = None  # Of a line or a closed line.
    place: Place | None = None  # Of a point along a line, or of the access to a point of interest.
    position: Position | None = None  # Of any point.
    inside: tuple[Road, ...] = ()  # The roads that an area covers wholly,
    partly_inside: tuple[Road, ...] = ()  # and in part.
    doubts: tuple[str, ...] = ()


def decode(reference: Reference, road_map: RoadMap) -> Location:
    """Find a reference on a map, or raise a NoMatchError that says which point failed and why."""
    match reference:
        case GeoCoordinate(position):
            return Location(position=position)
        case PointWithAccess(position, access):
            return replace(decode(access, road_map), position=position)
        case PointAlongLine():
            (stretch, *_), doubts = interpret(reference, road_map)
            return Location(place=stretch.start, position=stretch.start.position, doubts=doubts)
        case Line():
            (stretch, *_), doubts = interpret(reference, road_map)
            return Location(stretch=stretch.trimmed(offset_error(reference)), doubts=doubts)
        case ClosedLine():
            (stretch, *_), doubts = interpret(reference, road_map)
            inside, partly = coverage(stretch, road_map)
            return Location(stretch=stretch, inside=inside, partly_inside=partly, doubts=doubts)
        case _:
            inside, partly = coverage(reference, road_map)
            return Location(inside=inside, partly_inside=partly)


def interpret(
    reference: OnRoads, road_map: RoadMap, attempts: Sequence[Likeness] = ATTEMPTS
) -> tuple[list[Stretch], tuple[str, ...]]:
    """The best stretch followed by the others that fit nearly as well, and the reasons to doubt the best."""
    readings = _readings(reference, road_map, attempts)
    best, *others = (_stretch(reading, *offsets_of(reference)) for reading in readings)
    rivals = [other for other in others if not best.agrees_with(other, _SAME_PLACE)]
    doubts = list(_misfits(readings[0], reference.points))
    if rivals:
        doubts.append("other roads fit nearly as well")
    return [best, *rivals], tuple(doubts)


def _readings(reference: OnRoads, road_map: RoadMap, attempts: Sequence[Likeness]) -> list[Reading]:
    """Assume the closest likeness first: it is quick, and tells roads apart that are only metres apart."""
    points, closed = reference.points, isinstance(reference, ClosedLine)
    for likeness in attempts[:-1]:
        with suppress(NoMatchError):
            readings = trace(points, road_map, likeness, closed)
            if readings[0].cost - sum(map(likeness.turning, readings[0].legs)) <= likeness.enough * len(points):
                return readings
    return trace(points, road_map, attempts[-1], closed)


def offset_error(reference: OnRoads) -> float:
    """How many metres the rounding of an offset can move an end."""
    return 1 + max(reference.points[0].distance, reference.points[-2].distance) / 512


def _stretch(reading: Reading, start: Offset, end: Offset) -> Stretch:
    first, last = reading.legs[0], reading.legs[-1]
    length = sum(leg.length for leg in reading.legs)
    # Offsets in metres can overshoot, where this map's roads are shorter.
    head = min(start.metres(first.length), length)
    tail = min(end.metres(last.length), length - head)
    return Stretch(reading.roads, first.start_offset + head, last.end_offset + tail)


def _misfits(reading: Reading, points: tuple[ReferencePoint, ...]) -> Iterator[str]:
    """Where most points fit exactly, the maps are close kin, and a small difference is already a different road."""
    kin = median_low(stop.distance for stop in reading.stops) <= SAME_MAP.position_error
    likeness = SAME_MAP if kin else SIMILAR_MAP
    for number, stop in enumerate(reading.stops, 1):
        if stop.distance > likeness.leeway + _DOUBTFUL_ERROR * likeness.position_error:
            yield f"point {number} is {stop.distance:.0f} m from its place on the map"
        elif stop.cost > _DOUBTFUL_COST:
            yield f"the road at point {number} differs in bearing, class or form"
    for number, (leg, point) in enumerate(zip(reading.legs, points, strict=False), 1):
        if likeness.length_error(leg, point) > _DOUBTFUL_ERROR:
            yield f"the way on from point {number} is {leg.length:.0f} m long instead of {point.distance:.0f} m"
        elif leg.lowest_class > point.lowest_class + (0 if kin else 1):
            yield f"the way on from point {number} takes a lesser road than it should"
