"""The model as layers: waypoints, the lines of routes and tracks, and their points with times and sensors."""

from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import FormatError
from ...model import Collection, Position, Route, Track, Waypoint
from ...model.plain import in_utc
from ..common.coordinates.names import WGS84
from ..common.features import DEPTHS, lines_in
from ..common.json.plain import field_types
from ..common.target import Target
from ..common.xml.safe_xml import clean
from ..csv import records
from ..csv.position import well_known
from ..csv.records import OTHER, Record, Value
from ..csv.writer import as_text
from .reading import gdal

KEEPS: dict[type, str] = {Waypoint: " ".join(field for field in field_types(Waypoint) if field != "link")}

_UTC = 100  # In GDAL's count of time zones.
_RESERVED = ("fid", "geom", "geometry")


class Limits(NamedTuple):
    """What a format's fields can hold, in bytes."""

    driver: str
    heading: int | None = None
    text: int | None = None
    has_times: bool = True


class Layer(NamedTuple):
    kind: str  # Of its geometries.
    records: list[Record]
    coordinates: list[Any]


def layers_of(collection: Collection, target: Target) -> dict[str, Layer]:
    """Those that are not empty; or, of an empty collection, the waypoints."""
    records.leave_out_empty_lines(collection, target)
    target.leave_out(sum(bool(waypoint.path) for waypoint in collection.waypoints), "waypoint", "the path of {}")
    layers = {
        "waypoints": _points(Collection(collection.waypoints)),
        "routes": _lines("route", "LineString", collection.routes),
        "tracks": _lines("track", "MultiLineString", collection.tracks),
        "route_points": _points(Collection(routes=collection.routes)),
        "track_points": _points(Collection(tracks=collection.tracks)),
    }
    if not records.has_misleading_kind(layers["waypoints"].records):
        for record in layers["waypoints"].records:
            del record["kind"]
    filled = {name: layer for name, layer in layers.items() if layer.records}
    if collection.counts() and not filled:
        raise target.nothing_fits()
    return filled or {"waypoints": layers["waypoints"]}


def _points(collection: Collection) -> Layer:
    layer = Layer("Point", [], [])
    for record in records.records_of(collection):
        height = [record["altitude"]] if record.get("altitude", "") != "" else []
        layer.coordinates.append([record.pop("longitude"), record.pop("latitude"), *height])
        layer.records.append(record)
    return layer


def _lines(noun: str, kind: str, lines: Iterable[Route | Track]) -> Layer:
    layer = Layer(kind, [], [])
    for number, line in enumerate(lines, start=1):
        if line.points:
            layer.records.append({"kind": noun, "line": number, "name": line.name, **records.values_of(line)})
            layer.coordinates.append(line.__geo_interface__["geometry"]["coordinates"])
    return layer


class LayerWriter:
    def __init__(self, collection: Collection, target: Target, limits: Limits) -> None:
        self.target, self.limits = target, limits
        self.projection = records.projection_for(collection, target)

    def write(self, path: Path, name: str, layer: Layer, **options: Any) -> None:
        """Add the layer to the file in a scratch folder. `options` are those of pyogrio."""
        import numpy
        from pyogrio import raw

        has_z = has_heights(layer)
        shapes = [well_known.binary(layer.kind, nested, has_z, self.projected) for nested in layer.coordinates]
        geometries = numpy.array(shapes, dtype=object)
        columns = list(dict.fromkeys(column for record in layer.records for column in record)) or ["name"]
        columns.sort(key=lambda column: column.startswith(OTHER))
        headings = self.headings(columns)
        cells = [
            [None if (value := record.get(column)) == "" else value for record in layer.records] for column in columns
        ]
        arrays = [
            self.array(records.as_numbers(row) if column.startswith(OTHER) else row)
            for column, row in zip(columns, cells, strict=True)
        ]
        timed = (heading for heading, array in zip(headings, arrays, strict=True) if array.dtype.kind == "M")
        try:
            with gdal() as caught:
                raw.write(
                    path,
                    geometries,
                    arrays,
                    headings,
                    field_mask=[numpy.array([value is None for value in row], dtype=bool) for row in cells],
                    layer=name,
                    driver=self.limits.driver,
                    geometry_type=f"{layer.kind} Z" if has_z else layer.kind,
                    crs=self.projection.name if self.projection else WGS84,
                    encoding="UTF-8",
                    gdal_tz_offsets={heading: numpy.full(len(geometries), _UTC) for heading in timed},
                    **options,
                )
        except ValueError as error:
            cause = str(error.__cause__ or error).rpartition(": ")[2]  # It comes last, even after whole SQL statements.
            raise FormatError(f"Nothing was written to {self.target.name}: GDAL says {cause!r}.") from error
        for warning in caught[:1]:
            self.target.notice(f"GDAL warns of the layer {name}: {warning.message}")

    def projected(self, numbers: list[float]) -> list[float]:
        return [*self.projection(Position(numbers[1], numbers[0])), *numbers[2:]] if self.projection else numbers

    def headings(self, columns: list[str]) -> list[str]:
        """Short enough, and distinct in upper and lower case. Ours are recognised even when cut, so need no notice."""
        limit = self.limits.heading
        taken, headings, changes = set(_RESERVED), [], []
        for column in columns:
            wanted = clean(column.strip()) or "column"
            heading, count = _cut(wanted, limit), 1
            while heading.lower() in taken:
                count += 1
                suffix = f"_{count}"
                heading = _cut(wanted, limit - len(suffix) if limit else None) + suffix
            taken.add(heading.lower())
            headings.append(heading)
            if column.startswith(OTHER) and heading != wanted:
                changes.append(f"{wanted!r} is now {heading!r}")
        if changes:
            self.target.notice(f"{self.target.title} needs other names for some attributes: {', '.join(changes)}.")
        return headings

    def array(self, values: list[Value | None]) -> Any:
        import numpy

        types = {type(value) for value in values if value is not None}
        if types and types <= {int, float}:
            return numpy.array([value or 0 for value in values], dtype="float64" if float in types else "int64")
        if types == {bool}:
            return numpy.array(list(map(bool, values)))
        times = [in_utc(value).replace(tzinfo=None) if isinstance(value, datetime) else None for value in values]
        if types == {datetime} and self.limits.has_times and not any(time.microsecond % 1000 for time in times if time):
            return numpy.array(times, dtype="datetime64[ms]")
        texts = [None if value is None else clean(as_text(value)) for value in values]
        cut = [text and _cut(text, self.limits.text) for text in texts]
        count = sum(before != after for before, after in zip(texts, cut, strict=True))
        self.target.leave_out(count, "text", f"all beyond {self.limits.text} bytes of {{}}")
        return numpy.array(cut, dtype=object)


def has_heights(layer: Layer) -> bool:
    """A layer has them on every vertex or on none. Points also have theirs as an attribute."""
    return {len(numbers) for line in lines_in(layer.coordinates, DEPTHS[layer.kind] + 1) for numbers in line} == {3}


def _cut(text: str, size: int | None) -> str:
    return text.encode()[:size].decode(errors="ignore").rstrip() if size and len(text.encode()) > size else text
