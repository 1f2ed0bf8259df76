"""Writing GPX 1.1. An item's extras become a node again, its fields go back in, and all is put in schema order."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from math import isfinite, nextafter
from operator import attrgetter
from typing import Any

from ...errors import DataError
from ...model import Collection, Position, Route, Track, TrackPoint, Waypoint
from ..common.plain import default_values
from ..common.safe_xml import DECLARATION
from ..common.target import Target
from ..common.values import format_number, format_time
from . import motion, nodes, schema
from .fields import AUTO_NAMED, CREATOR, LINK, PATH_POINTS, PLACES, SENSORS, path_key
from .nodes import Node

_EASTERNMOST = nextafter(180, 0)  # The schema stops short of 180.
_REPEATABLE = {"address", "categories"}
_CACHE_SIZE = 2**14
_SENSOR_GROUP = "gpxtpx:TrackPointExtension"
_NO_READINGS = (None,) * len(SENSORS)
_GAPS = {name: f"\ufdd0{name}" for name in motion.NAMES}  # Unicode keeps that code out of all text, for uses like this.
_readings = attrgetter(*SENSORS)


def write(collection: Collection, target: Target) -> None:
    target.write_text(_document(collection))


def _document(collection: Collection) -> Iterator[str]:
    root = _stored("gpx", collection)
    if _kept(collection, "bounds_of", str) != collection.summary():  # They were those of other data.
        nodes.remove(root, ("metadata", "bounds"), nodes.find(root, ("metadata", "bounds")))
    root[1] = {"version": "1.1", "creator": _kept(collection, "creator", str) or CREATOR, "xmlns": nodes.GPX}
    root[1] |= {f"xmlns:{prefix}": uri for prefix, uri in nodes.NAMESPACES.items()}
    yield f"{DECLARATION}<{nodes.opening(root)}>\n"
    yield from _lines(nodes.children(root, "metadata"), "  ")
    yield from _lines((_waypoint("wpt", waypoint) for waypoint in collection.waypoints), "  ")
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
        yield from _track_points(segment)
        yield from _lines(_part(track, str(index)), "      ")
        yield "    </trkseg>\n"
    yield "  </trk>\n"


def _track_points(points: list[TrackPoint]) -> Iterator[str]:
    """Spelt directly where that is simple, which is many times as fast as filling a node."""
    speller = _Speller()
    for point in points:
        assert point.position  # The table asks for it.
        details, extensions = speller.spell(point) if point.extras else ("", "")
        readings = _readings(point)
        sensors = "" if readings == _NO_READINGS else _sensors(*readings)
        latitude, longitude = point.position
        altitude = point.altitude
        # Python spells other numbers with an exponent.
        is_plain = abs(latitude) > 1e-4 and 1e-4 < abs(longitude) < 180 and (not altitude or 1e-4 < abs(altitude) < 1e9)
        if point.distance is not None and isfinite(point.distance):  # Every point of an activity has one.
            extensions += f"<gl:distance>{format_number(point.distance)}</gl:distance>"
        if (
            point.name
            or point.wheel_sensor
            or not is_plain
            or sensors is None
            or (sensors and _SENSOR_GROUP in extensions)
        ):
            node = _fill(_stored_point(point, motion.figures_in(_own(point))), point)
            yield f"      {nodes.inline(['trkpt', _coordinates(point.position), *node[2:]])}\n"
            continue
        ele = "" if altitude is None else f"<ele>{altitude!s}</ele>"
        time = f"<time>{format_time(point.time)}</time>" if point.time else ""
        if sensors or extensions:
            details += f"<extensions>{sensors}{extensions}</extensions>"
        yield f'      <trkpt lat="{latitude!s}" lon="{longitude!s}">{ele}{time}{details}</trkpt>\n'


class _Speller:
    """Points often share their extras, or all of them but speed and course, so each shape is spelt once."""

    def __init__(self) -> None:
        self.shapes: dict[tuple[object, ...], tuple[str, str]] = {}

    def spell(self, point: TrackPoint) -> tuple[str, str]:
        """The point's extras as XML: GPX's own elements, and what goes into <extensions>."""
        kept = _own(point)
        figures = motion.figures_in(kept) if len(kept) > 1 else {}
        if (key := (id(kept.get("elements")), *figures)) not in self.shapes:
            if len(self.shapes) > _CACHE_SIZE:
                self.shapes.clear()
            elements = _stored_point(point, {name: _GAPS[name] for name in figures})[2:]
            inner = elements.pop()[2:] if elements and elements[-1][0] == "extensions" else []
            self.shapes[key] = nodes.content(elements), nodes.content(inner)
        details, extensions = self.shapes[key]
        for name, text in figures.items():
            details, extensions = details.replace(_GAPS[name], text), extensions.replace(_GAPS[name], text)
        return details, extensions


def _stored_point(point: TrackPoint, figures: dict[str, str]) -> Node:
    node = _stored("trkpt", point)
    motion.put_back(node[2:], figures)
    return node


@lru_cache(maxsize=_CACHE_SIZE)
def _sensors(*readings: float | None) -> str | None:
    """None if Garmin's extension cannot hold them. The same few readings come again and again."""
    elements: list[Any] = [
        [f"gpxtpx:{tag}", {}, codec.spell(reading)]
        for (tag, codec), reading in zip(SENSORS.values(), readings, strict=True)
        if reading is not None
    ]
    return nodes.inline([_SENSOR_GROUP, {}, *elements]) if all(element[2] for element in elements) else None


def _coordinates(position: Position) -> dict[str, str]:
    return {"lat": format_number(position.latitude), "lon": format_number(min(position.longitude, _EASTERNMOST))}


def _fill(node: Node, item: Any) -> Node:
    """Put each field that is set into the first of its places that can hold it."""
    cls: type = type(item)
    unset, done = default_values(cls), set()
    for field, path, codec in PLACES[cls]:
        value = getattr(item.link, field.removeprefix(LINK), None) if LINK in field else getattr(item, field)
        if value in (None, "", unset.get(field)) or field in done:
            continue
        texts = value if field == "categories" else [codec.spell(value)]
        if None not in texts:
            if field not in _REPEATABLE:
                nodes.remove(node, path, nodes.find(node, path))
            nodes.reach(node, path[:-1])[2:2] = [[path[-1], {}, text] for text in texts]
            done.add(field)
    schema.put_in_order(node)
    return node


def _own(item: Any) -> dict[str, Any]:
    if not isinstance(extras := (item.extras or {}).get("gpx", {}), dict):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged.")
    return extras


def _kept(item: Any, key: str, kind: type) -> Any:
    """One entry of an item's GPX extras, or an empty one."""
    if not isinstance(entry := _own(item).get(key, kind()), kind):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged at {key!r}.")
    return entry


def _stored(tag: str, item: Any) -> Node:
    return [tag, {}, *map(nodes.from_extras, _kept(item, "elements", list))]


def _part(item: Waypoint | Track, key: str) -> list[Node]:
    part = _kept(item, "parts", dict).get(key, [])
    return [nodes.from_extras(node) for node in (part if isinstance(part, list) else [part])]


def _lines(siblings: Iterable[Node], indent: str) -> Iterator[str]:
    for node in siblings:
        yield from nodes.lines(node, indent)
