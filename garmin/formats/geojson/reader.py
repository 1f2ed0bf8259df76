"""Turning GeoJSON features into the model."""

from contextlib import suppress
from functools import cache, partial
from typing import Any

from ...messages.words import counted, listed
from ...model import Collection, Route, Track, TrackPoint, Waypoint, geo
from ...model.geo import Vertex
from ..common.coordinates import crs
from ..common.features import SAME_HEIGHT, Figure, figures, follow, heading_words, name_key
from ..common.json import safe_json
from ..common.json.plain import MisfitError, field_types, from_plain
from ..common.source import Source
from ..common.values import quoted

_OTHER_NAMES = {
    "desc": "description",
    "cmt": "comment",
    "sym": "symbol",
    "alt": "altitude",
    "ele": "altitude",
    "elev": "altitude",
    "elevation": "altitude",
    "timestamp": "time",
    "datetime": "time",
}
_NOT_PROPERTIES = ("position", "segments", "extras")
_STRUCTURE = ("type", "features", "bbox", "crs")  # Of a FeatureCollection. Its other members are extras.
_OF_FEATURES = ("type", "id", "properties", "geometry", "geometries", "coordinates", "bbox", "crs")
# A property with such a word in its name is pointed out if it is not used.
_NOTABLE_WORDS = {"alt", "altitude", "ele", "elev", "elevation", "time", "timestamp", "date", "datum", "crs", "epsg"}


def read(source: Source) -> Collection:
    return _Reader(source).read(safe_json.load(source))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.collection = Collection()
        self.measured = self.areas = 0  # Counts of features and of polygons.
        self.unused: dict[str, None] = {}
        self.foreign: dict[str, None] = {}  # Members that a program has added to a feature or its geometry.
        self.locator = cache(partial(crs.locator, source))
        self.field: str | None = None  # Of the feature in hand.

    def read(self, document: Any) -> Collection:
        is_collection = isinstance(document, dict) and document.get("type") == "FeatureCollection"
        features = document.get("features") if is_collection else [document]
        if not isinstance(features, list):
            raise self.source.error(f"{quoted(features)} is not a list", field="features")
        for index, feature in enumerate(features):
            self.field = f"features[{index}]" if is_collection else None
            self.add_feature(feature, document)
        if is_collection and (members := {key: document[key] for key in document if key not in _STRUCTURE}):
            self.collection.extras = {"geojson": members}
        if self.measured:
            self.source.notice(f"skipped the numbers after the altitude in {counted(self.measured, 'feature')}")
        if self.areas:
            self.source.notice(f"read the outline of {counted(self.areas, 'polygon')} as a track")
        if self.unused:
            self.source.notice(f"not used for a position, height or time: {listed(map(quoted, self.unused))}")
        if self.foreign:
            self.source.notice(f"left out members that are no properties: {listed(map(quoted, self.foreign))}")
        return self.collection

    def add_feature(self, feature: Any, document: Any) -> None:
        is_feature = isinstance(feature, dict) and feature.get("type") == "Feature"
        geometry = feature.get("geometry") if is_feature else feature
        properties = (feature.get("properties") if isinstance(feature, dict) else None) or {}
        if not isinstance(properties, dict):
            self.source.leave_out(f"{quoted(properties)} is not an object with properties", field=self.field)
            properties = {}
        name = name_key(properties)
        item = f"the feature {quoted(properties[name])}" if name else "a feature"
        try:
            if not (parts := list(figures(geometry))):
                raise ValueError("it has no geometry")
        except ValueError as error:
            self.source.skip(item, error, field=self.field)
            return
        self.foreign |= {key: None for key in (*feature, *geometry) if key not in _OF_FEATURES}
        locator = self.locator(_system_in(geometry.get("crs") or feature.get("crs") or document.get("crs")))
        # Some programs put a time or a distance fourth. The first position tells.
        firsts = [line[0] for part in parts for line in part.lines[:1] if line]
        self.measured += any(isinstance(numbers, list) and len(numbers) > 3 for numbers in firsts)
        for part in parts:
            what = item if part.kind == "Point" else f"a point of {item}"
            lines = [[self.vertex(numbers, locator, what) for numbers in line] for line in part.lines]
            self.add_figure(Figure(part.kind, lines), dict(properties), feature)

    def add_figure(self, figure: Figure, properties: dict[str, Any], feature: dict[str, Any]) -> None:
        """A vertex that was skipped is None."""
        vertices: list[Vertex] = [vertex for line in figure.lines for vertex in line if vertex]
        if not vertices and any(figure.lines):
            return
        if figure.is_points:
            self.collection.waypoints += (self.waypoint(vertex, properties, feature) for vertex in vertices)
        elif figure.kind == "LineString" and properties.get("kind") == "route":
            del properties["kind"]
            self.collection.routes.append(follow(Route(**self.take_fields(Route, properties, feature)), vertices))
        else:
            self.areas += figure.is_area
            segments = [list(map(_track_point, line)) for line in figure.lines]
            _take_series(properties, [point for segment in segments for point in segment])
            segments = [[point for point in segment if point.position] for segment in segments]
            self.collection.tracks.append(Track(segments=segments, **self.take_fields(Track, properties, feature)))

    def waypoint(self, vertex: Vertex, properties: dict[str, Any], feature: dict[str, Any]) -> Waypoint:
        """The geometry's height counts. A property that gives another stays among the extras."""
        fields = self.take_fields(Waypoint, properties, feature)
        if vertex.altitude is not None:
            if abs(fields.get("altitude", vertex.altitude) - vertex.altitude) > SAME_HEIGHT:
                fields = self.take_fields(Waypoint, properties, feature, "altitude")
            fields["altitude"] = vertex.altitude
        return Waypoint(fields.pop("name", ""), vertex.position, **fields)

    def vertex(self, numbers: Any, locator: crs.Locator, item: str) -> Vertex | None:
        try:
            if not isinstance(numbers, list) or len(numbers) < 2:
                raise ValueError(f"{quoted(numbers)} is not a position like [longitude, latitude]")
            x, y = (self.source.number(str(number), field=self.field) for number in numbers[:2])
        except ValueError as error:
            self.source.skip(item, error, field=self.field)
            return None
        altitude = None
        if len(numbers) > 2 and numbers[2] is not None:
            with self.source.optional(field=self.field):
                altitude = self.source.number(str(numbers[2]), field=self.field) * locator.height_unit
        return Vertex(locator.checked(x, y, field=self.field), altitude)

    def take_fields(self, cls: type, properties: dict[str, Any], feature: dict[str, Any], *but: str) -> dict[str, Any]:
        """The properties that suit a field of the class, but for the fields named. The others become its extras."""
        values: dict[str, Any] = {}
        others, types, name = dict(properties), field_types(cls), name_key(properties)
        for key in sorted(properties, key=lambda key: key != name and key not in types):
            field = "name" if key == name else _OTHER_NAMES.get(key.lower(), key.lower())
            if field in types and field not in (*values, *but, *_NOT_PROPERTIES):
                with suppress(MisfitError):
                    if properties[key] is not None and (properties[key] != "" or not name):
                        values[field] = from_plain(types[field], _coerced(properties[key], types[field]))
                    del others[key]
        self.unused |= {key: None for key in others if others[key] and _NOTABLE_WORDS.intersection(heading_words(key))}
        kept = {"id": feature["id"]} if "id" in feature else {}
        if others:
            kept["properties"] = others
        return values | {"extras": {"geojson": kept} if kept else None}


def _system_in(member: Any) -> str | None:
    """For the `crs` member of GeoJSON before RFC 7946, which GIS programs still write."""
    match member:
        case {"properties": {"name": str(name)} | {"href": str(name)} | {"urn": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return None if member is None else str(member)


def _coerced(value: Any, hint: Any) -> Any:
    """Programs write a name as a number, a count with decimals, and a height as text."""
    if hint is str and type(value) in (int, float):
        return str(value)
    if hint == int | None and isinstance(value, float) and value.is_integer():
        return int(value)
    if hint == float | None and isinstance(value, str):
        with suppress(ValueError):
            return float(value)
    return value


def _track_point(vertex: Vertex | None) -> TrackPoint:
    return TrackPoint(vertex.position, None, vertex.altitude) if vertex else TrackPoint(None)


def _take_series(properties: dict[str, Any], points: list[TrackPoint]) -> None:
    """Move the arrays that run beside the coordinates from the properties to the points."""
    if not isinstance(properties.get("coordinateProperties", {}), dict):
        return
    _take_array(properties, "coordTimes", "time", points)
    series = dict(properties.pop("coordinateProperties", {}))
    for name, field in (geo.SERIES | {"altitude": "altitude"}).items():
        _take_array(series, name, field, points)
    if series:
        properties["coordinateProperties"] = series


def _take_array(arrays: dict[str, Any], name: str, field: str, points: list[TrackPoint]) -> None:
    """It stays where it is unless it has a suitable value, or null, for each point, and they have no others."""
    if not isinstance(arrays.get(name), list):
        return
    flat = [value for part in arrays[name] for value in (part if isinstance(part, list) else [part])]
    with suppress(MisfitError):
        values = [None if value is None else from_plain(field_types(TrackPoint)[field], value) for value in flat]
        held = [getattr(point, field) for point in points]
        if len(values) == len(points) and (not any(held) or held == values):
            del arrays[name]
            for point, value in zip(points, values, strict=True):
                if value is not None:
                    setattr(point, field, value)
