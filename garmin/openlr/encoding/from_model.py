"""From waypoints, routes and tracks to references."""

import logging
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ...errors import GarminError
from ...messages import Message, Remedy
from ...messages.words import counted
from ...model import Collection, Position, Route, Track, Waypoint
from ...model.reprs import short_repr
from ..decoding.path_search import NoMatchError
from ..geometry import side_of_line
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Stretch
from ..physical.reference_files import PhysicalFormat, to_text
from ..references import Circle, ClosedLine, GeoCoordinate, PointWithAccess, Polygon, Rectangle, Reference, Side
from .encoder import encode_closed_line, encode_line, encode_point
from .map_matching import TRACK_REACH, match

log = logging.getLogger(__name__)

_ROUTE_REACH = 150.0  # Route points are set by hand, often beside the road.
_ON_ROAD = 10.0  # A waypoint this close to a road is on it;
_ACCESS_REACH = 250.0  # this close, it is reached from it.

_Item: TypeAlias = Waypoint | Route | Track

_MAP, _AREAS = Remedy("from_collection", "road_map"), Remedy("from_collection", "areas", True)


@dataclass
class Encoded:
    """The references that `from_collection` made, and what it had to leave out."""

    references: list[Reference] = field(default_factory=list)  # Each bears the name of what it was made from.
    problems: list[str] = field(default_factory=list)  # A sentence for each thing left out, wholly or in part.

    __repr__ = short_repr


def from_collection(
    collection: Collection,
    road_map: RoadMap | None = None,
    *,
    areas: bool = False,
    to: PhysicalFormat = "binary",
    progress: Callable[[str, int, int], object] | None = None,
) -> Encoded:
    """Return references for all waypoints, routes and tracks. With `areas`, a route or track is the border of an area.

    What does not fit the map, or the format `to`, raises nothing: it is left out and named among the problems.
    `progress(label, done, total)` is called after each item.
    """
    encoded, items = Encoded(), list(_items(collection))
    for done, (noun, item) in enumerate(items, 1):
        _ItemEncoder(noun, item, road_map, to, encoded).encode(areas)
        if progress:
            progress("Encoding", done, len(items))
    return encoded


def has_positions(collection: Collection) -> bool:
    """Whether there is anything for `from_collection` to look at."""
    return any(_positions(item) for _, item in _items(collection))


def _items(collection: Collection) -> Iterator[tuple[str, _Item]]:
    def identity(item: Route | Track) -> tuple[object, ...]:
        positions = _positions(item)
        return item.name, *positions[:1], *positions[-1:]

    tracks = [*collection.tracks, *(replace(course.track, name=course.name) for course in collection.courses)]
    tracks += [replace(each.track, name=each.name) for each in collection.activities if each.track]
    # Decoding gives a line as both a route and a track, and the track says more.
    known = set(map(identity, tracks))
    yield from (("Waypoint", waypoint) for waypoint in [*collection.waypoints, *collection.proximity])
    yield from (("Route", route) for route in collection.routes if identity(route) not in known)
    yield from (("Track", track) for track in tracks)


def _positions(item: _Item) -> list[Position]:
    return [position for segment in _segments(item) for position in segment]


def _segments(item: _Item) -> list[list[Position]]:
    if isinstance(item, Waypoint):
        return [[item.position]]
    if isinstance(item, Route):
        return [[position for point in item.points for position in (point.position, *point.path)]]
    segments = ([point.position for point in segment if point.position] for segment in item.segments)
    return [segment for segment in segments if segment]


class _ItemEncoder:
    """Adds the references of one item to `encoded`, and a problem for each part of it that gets none."""

    def __init__(self, noun: str, item: _Item, road_map: RoadMap | None, to: PhysicalFormat, encoded: Encoded) -> None:
        self._item, self._map, self._to, self._encoded = item, road_map, to, encoded
        self._label = f"{noun} {item.name!r}" if item.name else f"Unnamed {noun.lower()}"
        self._reach = _ROUTE_REACH if isinstance(item, Route) else TRACK_REACH

    def encode(self, as_area: bool) -> None:
        try:
            self._encode(as_area)
        except GarminError as error:
            self._problem(error)

    def _encode(self, as_area: bool) -> None:
        positions = _positions(self._item)
        if isinstance(self._item, Waypoint):
            self._add(_point(self._item, self._map))
        elif len(positions) < 2:
            self._problem("it has fewer than two positions")
        elif as_area and self._map:
            circuit, doubt = _circuit(positions, self._map, self._reach)
            self._add(circuit)
            self._warn_of(doubt)
        elif as_area:
            self._add(_area(positions))
        elif self._map:
            segments = _segments(self._item)
            for number, segment in enumerate(segments, 1):
                self._add_lines(segment, self._map, f"in segment {number}, " if len(segments) > 1 else "")
        else:
            self._problem("a line needs a road map. Give one with ", _MAP, ", or encode an outline with ", _AREAS)

    def _add_lines(self, positions: list[Position], road_map: RoadMap, where: str) -> None:
        stretches, strays, doubt = match(positions, road_map, self._reach)
        if not stretches:
            self._problem(where, "it does not move along any road of the map")
        elif strays:
            points = counted(strays, "point")
            self._problem(where, f"left out {points} over {self._reach:.0f} m from any road that can be reached")
        if len(stretches) > 1:
            self._problem(where, f"it does not follow connected roads, so it became {len(stretches)} separate lines")
        self._warn_of(doubt)
        for stretch in stretches:
            try:
                self._add(encode_line(stretch, road_map))
            except NoMatchError as error:
                self._problem(where, error)

    def _add(self, reference: Reference) -> None:
        to_text(reference, self._to)  # Fail here, by name, and not when it is written.
        self._encoded.references.append(replace(reference, name=self._item.name))

    def _problem(self, *parts: str | Remedy | GarminError) -> None:
        sentence = Message(f"{self._label}: ", *parts)
        self._encoded.problems.append(sentence if sentence.endswith(".") else Message(sentence, "."))

    def _warn_of(self, doubt: Position | None) -> None:
        if doubt:
            log.warning("%s may be on the wrong road near %.5f, %.5f: another fits too.", self._label, *doubt)


def _point(waypoint: Waypoint, road_map: RoadMap | None) -> Reference:
    position = waypoint.position
    if waypoint.proximity:
        return Circle(position, max(round(waypoint.proximity), 1))
    if not road_map or not (nearby := road_map.near(position, _ACCESS_REACH)):
        return GeoCoordinate(position)
    distance, place = min(nearby, key=lambda found: found[0])
    if distance <= _ON_ROAD:
        return encode_point(place, road_map)
    behind, ahead = (Place(place.road, place.along + step).position for step in (-1, 1))
    side = Side.LEFT if side_of_line(position, behind, ahead) > 0 else Side.RIGHT
    return PointWithAccess(position, encode_point(place, road_map, side))


def _area(positions: list[Position]) -> Rectangle | Polygon:
    corners = positions[:-1] if positions[0] == positions[-1] else positions
    polygon = Polygon(tuple(corners))
    upright = len(corners) == 4 and all(len(set(axis)) == 2 for axis in zip(*corners, strict=True))
    return Rectangle(min(corners), max(corners)) if upright else polygon


def _circuit(positions: list[Position], road_map: RoadMap, reach: float) -> tuple[ClosedLine, Position | None]:
    """The closed line, and the place of any doubt.

    The border is matched twice round, and one lap is kept from the middle, since the ends of a match are least sure.
    """
    stretches, strays, doubt = match([*positions, *positions, positions[0]], road_map, reach)
    if len(stretches) == 1 and not strays:
        roads, nodes, lap = stretches[0].roads, stretches[0].milestones, stretches[0].length / 2
        first = bisect_right(nodes, stretches[0].start_offset + lap / 2) - 1
        returns = [index for index in range(first + 1, len(roads) + 1) if roads[index - 1].end == roads[first].start]
        if returns:
            ring = roads[first : min(returns, key=lambda index: abs(nodes[index] - nodes[first] - lap))]
            start = min(range(len(ring)), key=lambda index: ring[index].shape[0].distance_to(positions[0]))
            return encode_closed_line(Stretch(ring[start:] + ring[:start]), road_map), doubt
    problem = "it does not follow a circuit of the map's roads. "
    raise NoMatchError(Message(problem, "Without ", _MAP, " it becomes a polygon"))
