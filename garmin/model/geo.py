"""The model as GeoJSON features: an item is a geometry, and its other fields are plain values that go beside it.

The classes offer these as `__geo_interface__`, so this module takes their objects without importing them.
"""

from collections.abc import Iterable
from dataclasses import replace
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from .plain import default_values, to_plain
from .position import Position

Feature: TypeAlias = dict[str, Any]

# The arrays under "coordinateProperties", which run beside the coordinates. The first four are a common convention.
SERIES = {"times": "time", "heart": "heart_rate", "cads": "cadence", "atemps": "temperature"} | {
    field: field for field in ("depth", "distance", "wheel_sensor", "name")
}


class Vertex(NamedTuple):
    position: Position
    altitude: float | None = None


def properties(item: Any, *omitted: str) -> dict[str, Any]:
    """The fields that are set, but for the extras and those that the geometry holds."""
    cls: type = type(item)
    defaults = default_values(cls)
    values = {name: getattr(item, name) for name in defaults if name not in (*omitted, "extras")}
    return {
        name: [properties(point) for point in value] if name == "points" else to_plain(value, defaults=False)
        for name, value in values.items()
        if value != defaults[name]
    }


def shape(points: Iterable[Any]) -> list[Vertex]:
    """The line of a route as a map should draw it: the points, and the road between them."""
    return [vertex for point in points for vertex in (Vertex(point.position, point.altitude), *map(Vertex, point.path))]


def point_feature(point: Any) -> Feature:
    if not point.position:
        return {"type": "Feature", "properties": properties(point, "position"), "geometry": None}
    return _feature("Point", _coordinates(point.position, point.altitude), properties(point, "position", "altitude"))


def route_feature(route: Any) -> Feature:
    line = [_coordinates(*vertex) for vertex in shape(route.points)]
    return _feature("LineString", line, {"kind": "route"} | properties(route))


def track_feature(track: Any) -> Feature:
    """All of its points must have a position."""
    lines = [[_coordinates(point.position, point.altitude) for point in segment] for segment in track.segments]
    points = track.points
    unset = default_values(points[0].__class__) if points else {}
    series = {
        name: _series(track, field)
        for name, field in SERIES.items()
        if any(getattr(point, field) != unset[field] for point in points)
    }
    values = properties(track, "segments") | ({"coordinateProperties": series} if series else {})
    return _feature("MultiLineString", lines, values)


def regular_route_feature(route: Any) -> Feature:
    """As geometry libraries demand it: a line has two points or more, and heights on all of them or on none."""
    feature = route_feature(route)
    line = _at_least_two(feature["geometry"]["coordinates"])
    feature["geometry"]["coordinates"] = line if _is_uniform(line) else _without_heights(line)
    return feature


def regular_track_feature(track: Any) -> Feature:
    """The same for a track. Heights that only some points have go beside the coordinates."""
    placed = ([point for point in segment if point.position] for segment in track.segments)
    track = replace(track, segments=[_at_least_two(segment) for segment in placed if segment])
    feature = track_feature(track)
    lines = feature["geometry"]["coordinates"]
    if not _is_uniform(numbers for line in lines for numbers in line):
        feature["geometry"]["coordinates"] = list(map(_without_heights, lines))
        feature["properties"].setdefault("coordinateProperties", {})["altitude"] = _series(track, "altitude")
    return feature


def _at_least_two(line: list[Any]) -> list[Any]:
    return line * 2 if len(line) == 1 else line


def _is_uniform(line: Iterable[list[float]]) -> bool:
    """Whether all coordinates have a height, or none has."""
    return len(set(map(len, line))) <= 1


def _without_heights(line: list[list[float]]) -> list[list[float]]:
    return [numbers[:2] for numbers in line]


def _series(track: Any, field: str) -> list[list[Any]]:
    return [[to_plain(getattr(point, field)) for point in segment] for segment in track.segments]


def _coordinates(position: Position, altitude: float | None) -> list[float]:
    height = [altitude] if altitude is not None and isfinite(altitude) else []
    return [position.longitude, position.latitude, *height]


def _feature(kind: str, coordinates: list[Any], values: dict[str, Any]) -> Feature:
    return {"type": "Feature", "properties": values, "geometry": {"type": kind, "coordinates": coordinates}}
