"""Turning GeoJSON features into the model."""

from collections import Counter
from contextlib import suppress
from functools import cache, partial
from typing import Any

from ...messages.words import counted, listed
from ...model import Collection, Route, Track, TrackPoint, Waypoint, geo
from ...model.geo import Vertex
from ..common.coordinates import crs
from ..common.features import Figure, figures, follow, heading_words, name_key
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
_TELLING_WORDS = {"alt", "altitude", "ele", "elev", "elevation", "time", "timestamp", "date", "datum", "crs", "epsg"}


def read(source: Source) -> Collection:
    return _Reader(source).read(safe_json.load(source))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.collection = Collection()
        self.oddities = Counter[str]()
        self.unused: dict[str, None] = {}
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
        if count := self.oddities["measured"]:
            self.source.notice(f"skipped the numbers after the altitude in {counted(count, 'feature')}")
        if count := self.oddities["area"]:
            self.source.notice(f"read the outline of {counted(count, 'polygon')} as a track")
        if self.unused:
            self.source.notice(f"not used for a position, height or time: {listed(map(quoted, self.unused))}")
        return self.collection

    def add_feature(self, feature: Any, document: Any) -> None:
        is_feature = isinstance(feature, dict) and feature.get("type") == "Feature"
        geometry = feature.get("geometry") if is_feature else feature
        given = (feature.get("properties") if isinstance(feature, dict) else None) or {}
        if not isinstance(given, dict):
            self.source.leave_out(f"{quoted(given)} is not an object with properties", field=self.field)
            given = {}
        name = name_key(given)
        item = f"the feature {quoted(given[name])}" if name else "a feature"
        try:
            parts = list(figures(geometry))
        except ValueError as error:
            self.source.skip(item, error, field=self.field)
            return
        if not parts:
            self.source.skip(item, "it has no geometry", field=self.field)
            return
        locate = self.locator(_system_in(geometry.get("crs") or feature.get("crs") or document.get("crs")))
        # Some programs put a time or a distance fourth. The first position tells.
        firsts = [line[0] for part in parts for line in part.lines[:1] if line]
        self.oddities["measured"] += any(isinstance(numbers, list) and len(numbers) > 3 for numbers in firsts)
        for part in parts:
            what = item if part.kind == "Point" else f"a point of {item}"
            lines = [[self.vertex(numbers, locate, what) for numbers in line] for line in part.lines]
            self.add_figure(Figure(part.kind, lines), dict(given), feature)

    def add_figure(self, figure: Figure, given: dict[str, Any], feature: dict[str, Any]) -> None:
        """A vertex that was skipped is None."""
        vertices: list[Vertex] = [vertex for line in figure.lines for vertex in line if vertex]
        if not vertices and any(figure.lines):
            return
        if figure.kind.endswith("Point"):
            fields: dict[str, Any] = {"name": ""} | self.take_fields(Waypoint, given, feature)
            for position, altitude in vertices:
                height: dict[str, Any] = {} if altitude is None else {"altitude": altitude}
                self.collection.waypoints.append(Waypoint(position=position, **fields | height))
        elif figure.kind == "LineString" and given.get("kind") == "route":
            del given["kind"]
            self.collection.routes.append(follow(Route(**self.take_fields(Route, given, feature)), vertices))
        else:
            self.oddities["area"] += figure.kind.endswith("Polygon")
            segments = [list(map(_track_point, line)) for line in figure.lines]
            _take_series(given, [point for segment in segments for point in segment])
            segments = [[point for point in segment if point.position] for segment in segments]
            self.collection.tracks.append(Track(segments=segments, **self.take_fields(Track, given, feature)))

    def vertex(self, numbers: Any, locate: crs.Locator, item: str) -> Vertex | None:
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
                altitude = self.source.number(str(numbers[2]), field=self.field) * locate.height_unit
        return Vertex(locate.checked(x, y, field=self.field), altitude)

    def take_fields(self, cls: type, given: dict[str, Any], feature: dict[str, Any]) -> dict[str, Any]:
        """The properties that suit a field of the class; the others become its extras."""
        values: dict[str, Any] = {}
        others, types, name = dict(given), field_types(cls), name_key(given)
        for key in sorted(given, key=lambda key: key != name and key not in types):
            field = "name" if key == name else _OTHER_NAMES.get(key.lower(), key.lower())
            if field in types and field not in (*values, *_NOT_PROPERTIES):
                with suppress(MisfitError):
                    if given[key] is not None and (given[key] != "" or not name):
                        values[field] = from_plain(types[field], _suited(given[key], types[field]))
                    del others[key]
        self.unused |= {key: None for key in others if others[key] and _TELLING_WORDS.intersection(heading_words(key))}
        kept = ({"id": feature["id"]} if "id" in feature else {}) | ({"properties": others} if others else {})
        return values | {"extras": {"geojson": kept} if kept else None}


def _system_in(member: Any) -> str | None:
    """For the `crs` member of GeoJSON before RFC 7946, which GIS programs still write."""
    match member:
        case {"properties": {"name": str(name)} | {"href": str(name)} | {"urn": str(name)}}:
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    return None if member is None else str(member)


def _suited(value: Any, hint: Any) -> Any:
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


def _take_series(given: dict[str, Any], points: list[TrackPoint]) -> None:
    if not isinstance(series := given.get("coordinateProperties", {}), dict):
        return
    series = dict(series)
    known = geo.SERIES | {"altitude": "altitude"}
    for holder, name, field in [(given, "coordTimes", "time"), *((series, *pair) for pair in known.items())]:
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
