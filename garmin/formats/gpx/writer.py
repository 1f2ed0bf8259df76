"""Writing GPX 1.1. An item's extras become a node again, its fields go back in, and all is put in schema order."""

from collections.abc import Iterator
from functools import cache, lru_cache
from math import isfinite, nextafter
from operator import attrgetter
from typing import Any

from ...errors import DataError
from ...model import Collection, Position, Route, Track, TrackPoint, Waypoint
from ..plain import default_values
from ..safe_xml import DECLARATION
from ..target import Target
from ..values import format_number, format_time
from . import nodes, schema
from .fields import AUTO_NAMED, CREATOR, PATH_POINTS, PLACES, SENSORS, path_key
from .nodes import Node

_EASTERNMOST = nextafter(180, 0)  # The schema stops short of 180.
_REPEATABLE = {"address", "categories"}
_NO_READINGS = (None,) * len(SENSORS)
_readings = attrgetter(*SENSORS)


def write(collection: Collection, target: Target) -> None:
    target.write_text(_document(collection))


def _document(collection: Collection) -> Iterator[str]:
    root = _stored("gpx", collection)
    schema.put_in_order(root)
    if _kept(collection, "bounds_of", str) != collection.summary():  # They were those of other data.
        nodes.remove(root, ("metadata", "bounds"), nodes.find(root, ("metadata", "bounds")))
    root[1] = {"version": "1.1", "creator": _kept(collection, "creator", str) or CREATOR, "xmlns": nodes.GPX}
    root[1] |= {f"xmlns:{prefix}": uri for prefix, uri in nodes.NAMESPACES.items()}
    yield f"{DECLARATION}<{nodes.opening(root)}>\n"
    yield from _lines(nodes.children(root, "metadata"), "  ")
    yield from _lines([_waypoint("wpt", waypoint) for waypoint in collection.waypoints], "  ")
    for route in collection.routes:
        yield from nodes.lines(_route(route), "  ")
    for track in collection.tracks:
        yield from _track(track)
    yield from _lines(nodes.children(root, "extensions"), "  ")
    yield "</gpx>\n"


def _waypoint(tag: str, waypoint: Waypoint) -> Node:
    node = _stored(tag, waypoint)
    node[1] = _coordinates(waypoint.position)
    if waypoint.path:
        nodes.reach(node, PATH_POINTS[:-1]).extend(
            [PATH_POINTS[-1], _coordinates(position), *_part(waypoint, path_key(index, position))]
            for index, position in enumerate(waypoint.path)
        )
    if waypoint.link:
        _fill(node, waypoint.link)
    return _fill(node, waypoint)


def _route(route: Route) -> Node:
    node = _fill(_stored("rte", route), route)
    if nodes.find(node, AUTO_NAMED[:-1]) and not nodes.find(node, AUTO_NAMED):
        nodes.reach(node, AUTO_NAMED[:-1]).insert(2, [AUTO_NAMED[-1], {}, "false"])
    return node + [_waypoint("rtept", point) for point in route.points]


def _track(track: Track) -> Iterator[str]:
    yield "  <trk>\n"
    yield from _lines(_fill(_stored("trk", track), track)[2:], "    ")
    for index, segment in enumerate(track.segments):
        yield "    <trkseg>\n"
        yield from map(_common_point, segment)
        yield from _lines(_part(track, str(index)), "      ")
        yield "    </trkseg>\n"
    yield "  </trk>\n"


def _common_point(point: TrackPoint) -> str:
    """A short cut, ten times as fast, for the point that has no more than altitude, time and sensors."""
    assert point.position  # The table asks for it.
    if point.extras or point.name or point.distance is not None or point.wheel_sensor:
        return _track_point(point)
    content = ""
    if point.altitude is not None and isfinite(point.altitude):
        content = f"<ele>{format_number(point.altitude)}</ele>"
    if point.time:
        content += f"<time>{format_time(point.time)}</time>"
    if (readings := _readings(point)) != _NO_READINGS:
        if not (sensors := _sensors(*readings)):
            return _track_point(point)
        content += sensors
    latitude, longitude = point.position
    if longitude == 180:
        return _track_point(point)
    return f'      <trkpt lat="{format_number(latitude)}" lon="{format_number(longitude)}">{content}</trkpt>\n'


@lru_cache(maxsize=4096)
def _sensors(*readings: float | None) -> str | None:
    """None if Garmin's extension cannot hold them. The same few readings come again and again."""
    elements = ""
    for (tag, codec), reading in zip(SENSORS.values(), readings, strict=True):
        if reading is not None:
            if (text := codec.spell(reading)) is None:
                return None
            elements += f"<gpxtpx:{tag}>{text}</gpxtpx:{tag}>"
    return f"<extensions><gpxtpx:TrackPointExtension>{elements}</gpxtpx:TrackPointExtension></extensions>"


def _track_point(point: TrackPoint) -> str:
    assert point.position
    node = _stored("trkpt", point)
    node[1] = _coordinates(point.position)
    return "".join(nodes.lines(_fill(node, point), "      "))


def _coordinates(position: Position) -> dict[str, str]:
    return {"lat": format_number(position.latitude), "lon": format_number(min(position.longitude, _EASTERNMOST))}


def _fill(node: Node, item: Any) -> Node:
    """Put each field that is set into the first of its places that can hold it."""
    cls: type = type(item)
    unset, done = _unset_values(cls), set()
    for field, path, codec in PLACES[cls]:
        value = getattr(item, field)
        if field in done or value == unset[field]:
            continue
        texts = value if field == "categories" else [codec.spell(value)]
        if None not in texts:
            if field not in _REPEATABLE:
                nodes.remove(node, path, nodes.find(node, path))
            nodes.reach(node, path[:-1])[2:2] = [[path[-1], {}, text] for text in texts]
            done.add(field)
    schema.put_in_order(node)
    return node


@cache
def _unset_values(cls: type) -> dict[str, Any]:
    # A link's class is always written, since it shows that there is a link.
    return default_values(cls) | {"name": "", "link_class": None}


def _kept(item: Any, key: str, kind: type) -> Any:
    """One entry of an item's GPX extras, or an empty one."""
    extras = (item.extras or {}).get("gpx", {})
    if not isinstance(extras, dict) or not isinstance(extras.get(key, kind()), kind):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged at {key!r}.")
    return extras.get(key, kind())


def _stored(tag: str, item: Any) -> Node:
    return [tag, {}, *map(nodes.from_extras, _kept(item, "elements", list))]


def _part(item: Waypoint | Track, key: str) -> list[Node]:
    part = _kept(item, "parts", dict).get(key, [])
    return [nodes.from_extras(node) for node in (part if isinstance(part, list) else [part])]


def _lines(siblings: list[Node], indent: str) -> Iterator[str]:
    for node in siblings:
        yield from nodes.lines(node, indent)
