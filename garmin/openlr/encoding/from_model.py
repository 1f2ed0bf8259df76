"""From waypoints, routes and tracks to references."""

import logging
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ...errors import DataError, GarminError
from ...messages import Message, Remedy
from ...messages.words import counted
from ...model import Collection, Position, Route, Track, Waypoint
from ..decoding.path_search import NoMatchError
from ..geometry import side_of_line
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Stretch
from ..physical.reference_files import PhysicalFormat, spelt
from ..references import Circle, ClosedLine, GeoCoordinate, PointWithAccess, Polygon, Rectangle, Reference, Side
from .encoder import encode_closed_line, encode_line, encode_point
from .map_matching import TRACK_REACH, match

_log = logging.getLogger(__name__)

_ROUTE_REACH = 150.0  # Route points are set by hand, often beside the road.
_ON_ROAD = 10.0  # A waypoint this close to a road is on it;
_ACCESS_REACH = 250.0  # this close, it is reached from it.

_MAP, _AREAS = Remedy("from_collection", "road_map"), Remedy("from_collection", "areas", True)


@dataclass
class Encoded:
    references: list[Reference] = field(default_factory=list)  # Each bears the name of what it was made from.
    problems: list[str] = field(default_factory=list)  # A sentence for each thing left out, wholly or in part.


def from_collection(
    collection: Collection,
    road_map: RoadMap | None = None,
    *,
    areas: bool = False,
    to: PhysicalFormat = "binary",
    progress: Callable[[str, int, int], object] | None = None,
) -> Encoded:
    """Encode all waypoints, routes and tracks. With `areas`, a route or track is the border of an area.

    What the format `to` cannot hold is left out as a problem. `progress(label, done, total)` is called after each item.
    """
    encoded, items = Encoded(), list(_items(collection))
    for done, (noun, item) in enumerate(items, 1):
        label = f"{noun} {item.name!r}" if item.name else f"Unnamed {noun.lower()}"
        try:
            for result in _references(item, road_map, areas):
                if isinstance(result, Position):
                    _log.warning("%s may be on the wrong road near %.5f, %.5f: another fits too.", label, *result)
                elif isinstance(result, str):
                    encoded.problems.append(f"{label}: {result.rstrip('.')}.")
                else:
                    spelt(result, to)  # Fail here, by name, and not when it is written.
                    encoded.references.append(replace(result, name=item.name))
        except GarminError as error:
            encoded.problems.append(Message(f"{label}: ", error, "" if str(error).endswith(".") else "."))
        if progress:
            progress("Encoding", done, len(items))
    return encoded


def has_positions(collection: Collection) -> bool:
    """Whether there is anything for `from_collection` to look at."""
    return any(part for _, item in _items(collection) for part in _parts(item))


def _items(collection: Collection) -> Iterator[tuple[str, Waypoint | Route | Track]]:
    def identity(item: Route | Track) -> tuple[object, ...]:
        positions = [position for part in _parts(item) for position in part]
        return item.name, *positions[:1], *positions[-1:]

    tracks = [*collection.tracks, *(replace(course.track, name=course.name) for course in collection.courses)]
    tracks += [replace(each.track, name=each.name) for each in collection.activities if each.track]
    # Decoding gives a line as both a route and a track, and the track says more.
    drawn = set(map(identity, tracks))
    yield from (("Waypoint", waypoint) for waypoint in [*collection.waypoints, *collection.proximity])
    yield from (("Route", route) for route in collection.routes if identity(route) not in drawn)
    yield from (("Track", track) for track in tracks)


def _parts(item: Waypoint | Route | Track) -> list[list[Position]]:
    if isinstance(item, Waypoint):
        return [[item.position]]
    if isinstance(item, Route):
        return [[position for point in item.points for position in (point.position, *point.path)]]
    segments = ([point.position for point in segment if point.position] for segment in item.segments)
    return [segment for segment in segments if segment]


def _references(
    item: Waypoint | Route | Track, road_map: RoadMap | None, areas: bool
) -> Iterator[Reference | str | Position]:
    """The references for one item, a complaint for each part that has none, and the place of any doubt."""
    parts, reach = _parts(item), _ROUTE_REACH if isinstance(item, Route) else TRACK_REACH
    positions = [position for part in parts for position in part]
    if isinstance(item, Waypoint):
        yield _point(item, road_map)
    elif len(positions) < 2:
        raise DataError("it has fewer than two positions")
    elif areas:
        yield from _circuit(positions, road_map, reach) if road_map else [_area(positions)]
    elif not road_map:
        raise DataError(
            Message("a line needs a road map. Give one with ", _MAP, ", or encode an outline with ", _AREAS)
        )
    else:
        for number, part in enumerate(parts, 1):
            where = f"in segment {number}, " if len(parts) > 1 else ""
            stretches, strays, doubt = match(part, road_map, reach)
            if not stretches:
                yield f"{where}it does not move along any road of the map"
            elif strays:
                yield f"{where}left out {counted(strays, 'point')} over {reach:.0f} m from any road that can be reached"
            if len(stretches) > 1:
                yield f"{where}it does not follow connected roads, so it became {len(stretches)} separate lines"
            if doubt:
                yield doubt
            for stretch in stretches:
                try:
                    yield encode_line(stretch, road_map)
                except NoMatchError as error:
                    yield f"{where}{error}"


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


def _circuit(positions: list[Position], road_map: RoadMap, reach: float) -> list[ClosedLine | Position]:
    """Go round twice and keep one lap from the middle, since the ends of a match are its least sure parts."""
    stretches, strays, doubt = match([*positions, *positions, positions[0]], road_map, reach)
    if len(stretches) == 1 and not strays:
        roads, nodes, lap = stretches[0].roads, stretches[0].milestones, stretches[0].length / 2
        first = bisect_right(nodes, stretches[0].start_offset + lap / 2) - 1
        returns = [index for index in range(first + 1, len(roads) + 1) if roads[index - 1].end == roads[first].start]
        if returns:
            ring = roads[first : min(returns, key=lambda index: abs(nodes[index] - nodes[first] - lap))]
            start = min(range(len(ring)), key=lambda index: ring[index].shape[0].distance_to(positions[0]))
            return [encode_closed_line(Stretch(ring[start:] + ring[:start]), road_map), *filter(None, [doubt])]
    problem = "it does not follow a circuit of the map's roads. "
    raise NoMatchError(Message(problem, "Without ", _MAP, " it becomes a polygon"))
