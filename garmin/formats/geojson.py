"""GeoJSON (RFC 7946). A waypoint is a Point, a route a LineString of the kind "route", a track a MultiLineString.

The model's fields are properties. A feature's id and any other properties ride in `extras["geojson"]`.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from math import isfinite
from typing import Any

from ..messages.words import counted
from ..model import Collection, Position, Route, Track, TrackPoint, Waypoint
from ..model.navigation import Extras
from .common import safe_json
from .common.features import Vertex, follow, own_extras, properties, shape
from .common.plain import MisfitError, default_values, field_types, from_plain, to_plain
from .common.source import Source
from .common.target import Target
from .common.values import parse_number, quoted

KEEPS: dict[type, str] = {}

_OTHER_NAMES = {
    "title": "name",
    "desc": "description",
    "cmt": "comment",
    "sym": "symbol",
    "ele": "altitude",
    "elevation": "altitude",
    "timestamp": "time",
}
# The arrays under "coordinateProperties", which run beside the coordinates. The first four are a common convention.
_SERIES = {"times": "time", "heart": "heart_rate", "cads": "cadence", "atemps": "temperature"} | {
    field: field for field in ("depth", "distance", "wheel_sensor", "name")
}
_NOT_PROPERTIES = ("position", "segments", "extras")
_STRUCTURE = ("type", "features", "bbox")  # Of a FeatureCollection. Its other members are extras.
# How deep in lists the positions lie.
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}


def read(source: Source) -> Collection:
    collection, oddities = Collection(), Counter[str]()
    document = safe_json.load(source)
    is_collection = isinstance(document, dict) and document.get("type") == "FeatureCollection"
    with source.at(field="features"):
        features = _list(document.get("features")) if is_collection else [document]
    for index, feature in enumerate(features):
        with source.at(field=f"features[{index}]" if is_collection else None):
            _add_feature(collection, _object(feature), oddities)
    if is_collection and (members := {key: document[key] for key in document if key not in _STRUCTURE}):
        collection.extras = {"geojson": members}
    if oddities["empty"]:
        source.notice(f"skipped {counted(oddities['empty'], 'feature')} without a geometry")
    if oddities["measured"]:
        source.notice(f"skipped the numbers after the altitude in {counted(oddities['measured'], 'feature')}")
    if oddities["area"]:
        source.notice(f"read the outline of {counted(oddities['area'], 'polygon')} as a track")
    return collection


def _add_feature(collection: Collection, feature: dict[str, Any], oddities: Counter[str]) -> None:
    geometries = list(_geometries(feature.get("geometry") if feature.get("type") == "Feature" else feature))
    oddities["empty"] += not geometries
    oddities["measured"] += any(_has_measures(coordinates) for _, coordinates in geometries)
    for kind, coordinates in geometries:
        given = dict(_object(feature.get("properties") or {}))
        lines = _lines(coordinates, _DEPTHS[kind])
        if kind.endswith("Point"):
            fields: dict[str, Any] = {"name": ""} | _take_fields(Waypoint, given, feature)
            for position, altitude in lines[0]:
                height: dict[str, Any] = {} if altitude is None else {"altitude": altitude}
                collection.waypoints.append(Waypoint(position=position, **fields | height))
        elif kind == "LineString" and given.get("kind") == "route":
            del given["kind"]
            collection.routes.append(follow(Route(**_take_fields(Route, given, feature)), lines[0]))
        else:
            oddities["area"] += kind.endswith("Polygon")
            segments = [[TrackPoint(position, None, altitude) for position, altitude in line] for line in lines]
            _take_series(given, [point for segment in segments for point in segment])
            collection.tracks.append(Track(segments=segments, **_take_fields(Track, given, feature)))


def _geometries(geometry: Any) -> Iterator[tuple[str, Any]]:
    if geometry is None:
        return
    kind = _object(geometry).get("type")
    if kind == "GeometryCollection":
        for part in _list(geometry.get("geometries")):
            yield from _geometries(part)
    elif not isinstance(kind, str) or kind not in _DEPTHS:
        raise ValueError(f"{quoted(kind)} is not a type of GeoJSON")
    elif kind != "Point" or geometry.get("coordinates") != []:
        yield kind, geometry.get("coordinates")


def _has_measures(coordinates: Any) -> bool:
    """Some programs put a time or a distance fourth. The first position tells."""
    while isinstance(coordinates, list) and coordinates and isinstance(coordinates[0], list):
        coordinates = coordinates[0]
    return isinstance(coordinates, list) and len(coordinates) > 3


def _lines(coordinates: Any, depth: int) -> list[list[Vertex]]:
    if depth <= 1:
        return [list(map(_vertex, _list(coordinates) if depth else [coordinates]))]
    return [line for part in _list(coordinates) for line in _lines(part, depth - 1)]


def _vertex(numbers: Any) -> Vertex:
    match numbers:
        case [float() | int() | str(), float() | int() | str(), *rest]:
            longitude, latitude = (parse_number(str(number)) for number in numbers[:2])
            altitude = parse_number(str(rest[0])) if rest and rest[0] is not None else None
            return Vertex(Position(latitude, longitude).checked(), altitude)
    raise ValueError(f"{quoted(numbers)} is not a position like [longitude, latitude]")


def _take_fields(cls: type, given: dict[str, Any], feature: dict[str, Any]) -> dict[str, Any]:
    """The properties that suit a field of the class; the others become its extras."""
    values: dict[str, Any] = {}
    others, types = dict(given), field_types(cls)
    for key in sorted(given, key=lambda key: key not in types):
        field = _OTHER_NAMES.get(key.lower(), key.lower())
        if field in types and field not in (*values, *_NOT_PROPERTIES):
            value = str(given[key]) if types[field] is str and type(given[key]) in (int, float) else given[key]
            with suppress(MisfitError):
                if value is not None:
                    values[field] = from_plain(types[field], value)
                del others[key]
    kept = ({"id": feature["id"]} if "id" in feature else {}) | ({"properties": others} if others else {})
    return values | {"extras": {"geojson": kept} if kept else None}


def _take_series(given: dict[str, Any], points: list[TrackPoint]) -> None:
    if not isinstance(series := given.get("coordinateProperties", {}), dict):
        return
    series = dict(series)
    for holder, name, field in [(given, "coordTimes", "time"), *((series, *pair) for pair in _SERIES.items())]:
        if isinstance(holder.get(name), list):
            flat = [value for part in holder[name] for value in (part if isinstance(part, list) else [part])]
            with suppress(MisfitError):
                hint = field_types(TrackPoint)[field]
                values = [None if value is None else from_plain(hint, value) for value in flat]
                if len(values) == len(points):
                    del holder[name]
                    for point, value in zip(points, values, strict=True):
                        if value is not None:
                            setattr(point, field, value)
    given.pop("coordinateProperties", None)
    given.update({"coordinateProperties": series} if series else {})


def _object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ValueError(f"{quoted(value)} is not an object")
    return value


def _list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError(f"{quoted(value)} is not a list")
    return value


def write(collection: Collection, target: Target) -> None:
    features = [*map(_point, collection.waypoints), *map(_route, collection.routes), *map(_track, collection.tracks)]
    members = to_plain(own_extras(collection.extras, "geojson"))
    target.write_text(safe_json.dump({"type": "FeatureCollection", **members, "features": features}))


def _point(waypoint: Waypoint) -> dict[str, Any]:
    coordinates = _coordinates(waypoint.position, waypoint.altitude)
    return _feature("Point", coordinates, properties(waypoint, "position", "altitude"), waypoint.extras)


def _route(route: Route) -> dict[str, Any]:
    line = [_coordinates(*vertex) for vertex in shape(route.points)]
    return _feature("LineString", line, {"kind": "route"} | properties(route), route.extras)


def _track(track: Track) -> dict[str, Any]:
    lines = [[_coordinates(point.position, point.altitude) for point in segment] for segment in track.segments]
    points, unset = track.points, default_values(TrackPoint)
    series = {
        name: [[to_plain(getattr(point, field)) for point in segment] for segment in track.segments]
        for name, field in _SERIES.items()
        if any(getattr(point, field) != unset[field] for point in points)
    }
    values = properties(track, "segments") | ({"coordinateProperties": series} if series else {})
    return _feature("MultiLineString", lines, values, track.extras)


def _coordinates(position: Position | None, altitude: float | None) -> list[float]:
    assert position  # The table asks for it.
    height = [altitude] if altitude is not None and isfinite(altitude) else []
    return [position.longitude, position.latitude, *height]


def _feature(kind: str, coordinates: list[Any], values: dict[str, Any], extras: Extras | None) -> dict[str, Any]:
    kept = to_plain(own_extras(extras, "geojson"))
    for key, value in own_extras(kept, "properties").items():
        both_are_objects = isinstance(value, dict) and isinstance(values.get(key), dict)
        values[key] = value | values[key] if both_are_objects else values.get(key, value)
    identity = {"id": kept["id"]} if "id" in kept else {}
    return {"type": "Feature", **identity, "properties": values, "geometry": {"type": kind, "coordinates": coordinates}}
