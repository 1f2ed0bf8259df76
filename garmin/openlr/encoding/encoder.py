"""From a location on a map to a reference.

Every reference is decoded again before it is handed out, and gets more points where it could be misread.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import TypeVar

from ...errors import DataError
from ...model import Position
from ..decoding.decoder import ATTEMPTS, interpret, offset_error
from ..decoding.path_search import NoMatchError
from ..decoding.rating import SIMILAR_MAP, Similarity
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road, Stretch
from ..physical.binary import from_bytes, to_bytes
from ..references import (
    LONGEST_LEG,
    ClosedLine,
    Line,
    Offset,
    OnRoads,
    Orientation,
    PointAlongLine,
    ReferencePoint,
    Side,
)
from .reference_points import covering_marks, distinguishing_marks, longest_leg, point_at, roads_between

_OnRoads = TypeVar("_OnRoads", Line, ClosedLine, PointAlongLine)

# Finds what a decoder with another map might: there, the wrong road may be nearer and the right one further.
_CAUTIOUS = (
    replace(SIMILAR_MAP, leeway=4, position_error=4, one_place=0, radius=20, spread=9, close_call=9, near_tie=5),
)
_TOLERANCE = 4.0  # Metres that an end may move in the round trip, beyond the rounding of its offset.
_LEAST_OFFSET = 0.5  # OpenLR counts in whole metres.
_SHORT_LEG = 100  # Metres between the two points around a place, when a longer leg is misread.
_ROUNDS = 6  # Of adding marks and decoding again.


def encode_line(stretch: Stretch, road_map: RoadMap) -> Line:
    """Return the reference to a stretch of the map's roads.

    Raises a DataError if it is under a metre long, and a NoMatchError if a decoder would take other roads.
    """
    if stretch.length < 1:
        raise DataError("A line must be at least a metre long.")
    path = _expanded(stretch.trimmed(_LEAST_OFFSET), road_map)

    def line(marks: list[float]) -> Line:
        start, end = path.start_offset - marks[0], path.end_offset - (path.milestones[-1] - marks[-1])
        return Line(_points(path, marks), _offset(start), _offset(end))

    return _verified(line, path, road_map)


def encode_closed_line(stretch: Stretch, road_map: RoadMap) -> ClosedLine:
    """Return the reference to the area inside a circuit of the map's roads.

    Raises a DataError if the stretch is no circuit, and a NoMatchError if a decoder would take other roads.
    """
    if stretch.roads[-1].end != stretch.roads[0].start or stretch.start_offset or stretch.end_offset:
        raise DataError("A closed line must end at the node where it starts, and has no offsets.")

    def closed_line(marks: list[float]) -> ClosedLine:
        *points, last = _points(stretch, marks)
        return ClosedLine((*points, replace(last, position=points[0].position)))

    return _verified(closed_line, stretch, road_map)


def encode_point(
    place: Place,
    road_map: RoadMap,
    side: Side = Side.ON_ROAD_OR_UNKNOWN,
    orientation: Orientation = Orientation.UNKNOWN,
) -> PointAlongLine:
    """Return the reference to a place on a road.

    Raises a DataError if the place is not on its road, and a NoMatchError if a decoder would find another.
    """
    if not 0 <= place.along <= place.road.length:
        raise DataError(f"The place is not on its road, which is {place.road.length:.0f} m long.")
    alone = Stretch((place.road,), place.along)
    # This kind of reference has only two points, so where they would be misread they move closer to the place.
    for path, wanted in ((_expanded(alone, road_map), LONGEST_LEG), (alone, LONGEST_LEG), (alone, _SHORT_LEG)):
        reach = min(wanted, longest_leg(path))
        start = 0.0 if path.milestones[-1] <= reach else max(path.start_offset - reach / 2, 0.0)
        points = _points(path, [start, min(start + reach, path.milestones[-1])])
        offset = _offset(min(path.start_offset - start, points[0].distance))
        reference = PointAlongLine(points, offset, side, orientation)
        with suppress(NoMatchError):
            found = _read_back(reference, road_map, ATTEMPTS)[0]
            if found.start.position.distance_to(place.position) <= _tolerance(reference):
                return reference
    raise _ambiguous(place.position)


def _expanded(stretch: Stretch, road_map: RoadMap) -> Stretch:
    """The same stretch, with roads and offsets added so that its roads begin and end at junctions."""
    taken, longest = set(stretch.roads), longest_leg(stretch)

    def beyond(road: Road, backwards: bool) -> Iterator[Road]:
        length = road.length
        while (onward := road_map.continuation(road, backwards=backwards)) and onward not in taken:
            road, length = onward, length + onward.length
            if length > longest:
                return
            taken.add(road)
            yield road

    before, after = list(beyond(stretch.roads[0], True)), list(beyond(stretch.roads[-1], False))
    return Stretch(
        (*reversed(before), *stretch.roads, *after),
        stretch.start_offset + sum(road.length for road in before),
        stretch.end_offset + sum(road.length for road in after),
    )


def _points(path: Stretch, marks: list[float]) -> tuple[ReferencePoint, ...]:
    points = [
        replace(
            point_at(path.place_at(start)),
            lowest_class=max(road.road_class for road in roads_between(path, start, end)),
            distance=end - start,
        )
        for start, end in pairwise(marks)
    ]
    return (*points, point_at(path.place_at(marks[-1], arriving=True), last=True))


def _offset(metres: float) -> Offset:
    return Offset(metres if metres >= _LEAST_OFFSET else 0.0)


def _verified(build: Callable[[list[float]], _OnRoads], path: Stretch, road_map: RoadMap) -> _OnRoads:
    """The reference, with marks added: first against what other maps might make of it, then until this map is sure."""
    needed = covering_marks(path, road_map)
    cautious = _with_more_marks(build, needed, path, road_map, _CAUTIOUS)
    reference = build(_with_more_marks(build, cautious, path, road_map, ATTEMPTS))
    if _misread_at(reference, path, road_map):
        # Among very short roads, a mark that helps on other maps can mislead on this one.
        reference = build(_with_more_marks(build, needed, path, road_map, ATTEMPTS))
        if misread := _misread_at(reference, path, road_map):
            raise _ambiguous(misread)
    return reference


def _with_more_marks(
    build: Callable[[list[float]], OnRoads],
    marks: list[float],
    path: Stretch,
    road_map: RoadMap,
    attempts: tuple[Similarity, ...],
) -> list[float]:
    for _ in range(_ROUNDS):
        reference = build(marks)
        try:
            found = _read_back(reference, road_map, attempts)
        except NoMatchError:
            break
        wrong = [stretch for stretch in found if not stretch.agrees_with(path, _tolerance(reference))]
        added = distinguishing_marks(path, wrong, marks, road_map, attempts[0])
        if not added:
            break
        marks = sorted(marks + added)
    return marks


def _misread_at(reference: OnRoads, path: Stretch, road_map: RoadMap) -> Position | None:
    """Where a decoder with this very map first leaves the path, or fails."""
    try:
        found = _read_back(reference, road_map, ATTEMPTS)[0]
    except NoMatchError as error:
        return reference.points[(error.point or 1) - 1].position
    tolerance = _tolerance(reference)
    if found.agrees_with(path, tolerance):
        return None
    own = path.trimmed(tolerance).roads
    if found.start.position.distance_to(path.start.position) > tolerance or own[0] not in found.roads:
        return path.start.position
    pairs = zip_longest(own, found.roads[found.roads.index(own[0]) :])
    return next((road.shape[0] for road, taken in pairs if road and road is not taken), path.end.position)


def _tolerance(reference: OnRoads) -> float:
    return _TOLERANCE + offset_error(reference)


def _read_back(reference: OnRoads, road_map: RoadMap, attempts: tuple[Similarity, ...]) -> list[Stretch]:
    """What a decoder with this very map makes of the binary form, best first."""
    rounded = from_bytes(to_bytes(reference))
    assert isinstance(rounded, OnRoads)
    return interpret(rounded, road_map, attempts)[0]


def _ambiguous(position: Position) -> NoMatchError:
    where = "{:.5f}, {:.5f}".format(*position)
    return NoMatchError(f"OpenLR cannot tell the road at {where} from another beside it. Encode the parts around it.")
