"""Writing KML and KMZ: a folder each for the waypoints, routes and tracks."""

import html
import json
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import isfinite
from typing import Any, BinaryIO, cast

from ...model import Collection, Color, Route, Track, TrackPoint, Waypoint
from ...model.geo import properties, shape
from ..common.features import own_extras
from ..common.target import Target
from ..common.values import format_number, format_time
from ..common.xml.safe_xml import DECLARATION, block, escape, leaf
from ..table import suffix_of
from .vocabulary import FOLDERS, OURS, SERIES, to_html

_ROOT = f'<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2" xmlns:gl="{OURS}">'
_TEXTS = ("name", "comment", "description")
# Opacity, blue, green and red, for Color.BLACK to Color.WHITE.
_COLOR_CODES = (
    "ff000000 ff00008b ff006400 ff008b8b ff8b0000 ff8b008b ff8b8b00 ffd3d3d3 "
    "ff696969 ff0000ff ff00ff00 ff00ffff ffff0000 ffff00ff ffffff00 ffffffff"
)
_CODE_OF = dict(zip(Color, _COLOR_CODES.split(), strict=False))


def write(collection: Collection, target: Target) -> None:
    # Other programs take an empty line for a point at 0, 0.
    target.leave_out(sum(track.segments.count([]) for track in collection.tracks), "empty segment")
    if suffix_of(target.name) != ".kmz":
        target.write_text(_document(collection))
        return
    entry = zipfile.ZipInfo("doc.kml")
    entry.compress_type = zipfile.ZIP_DEFLATED
    with zipfile.ZipFile(target.stream, "w") as archive, archive.open(entry, "w") as member:
        replace(target, stream=cast(BinaryIO, member)).write_text(_document(collection))


def _document(collection: Collection) -> Iterator[str]:
    sensors = _sensors([point for track in collection.tracks for point in track.points])
    fields = [f'<gx:SimpleArrayField name="{name}" type="float"/>' for name in sensors]
    parts = [block('Schema id="sensors"', fields)] if fields else []
    placemarks = map(_waypoint, collection.waypoints), map(_route, collection.routes), map(_track, collection.tracks)
    for name, contents in zip(FOLDERS, placemarks, strict=True):
        if blocks := [block("Placemark", content) for content in contents]:
            parts.append(block("Folder", leaf("name", name), *blocks))
    for line in chain([DECLARATION + _ROOT], block("Document", *parts), ["</kml>"]):
        yield line + "\n"


def _waypoint(waypoint: Waypoint) -> Iterator[str]:
    yield from _texts(waypoint)
    if waypoint.time:
        yield f"<TimeStamp><when>{format_time(waypoint.time)}</when></TimeStamp>"
    yield from _data(waypoint, properties(waypoint, *_TEXTS, "position", "altitude", "time"))
    yield f"<Point>{_altitude_mode([waypoint])}<coordinates>{_coordinates(waypoint, ',')}</coordinates></Point>"


def _route(route: Route) -> Iterator[str]:
    yield from _texts(route)
    yield _style(route.color)
    yield from _data(route, {"kind": "route"} | properties(route, *_TEXTS))
    if route.points:
        yield from _line(shape(route.points))


def _track(track: Track) -> Iterator[str]:
    yield from _texts(track)
    yield _style(track.color)
    yield from _data(track, {"kind": "track"} | properties(track, *_TEXTS, "segments"))
    points = track.points
    is_recording = any(point.time for point in points) or _sensors(points)
    group, geometry = ("gx:MultiTrack", _gx_track) if is_recording else ("MultiGeometry", _line)
    segments = list(filter(None, track.segments))
    lines = chain.from_iterable(map(geometry, segments))
    yield from block(group, lines) if len(segments) > 1 else lines


def _texts(item: Waypoint | Route | Track) -> list[str]:
    return [leaf("name", item.name), leaf("Snippet", item.comment), leaf("description", to_html(item.description))]


def _style(color: Color | None) -> str:
    code = _CODE_OF[color if color in _CODE_OF else Color.MAGENTA]
    return f"<Style><LineStyle><color>{code}</color><width>3</width></LineStyle></Style>"


def _data(item: Waypoint | Route | Track, fields: dict[str, Any]) -> Iterator[str]:
    entries = [
        f'<Data name="{escape(name)}"><value>{escape(str(value))}</value></Data>'
        for name, value in own_extras(item.extras, "kml").items()
    ]
    if fields:
        entries.append(f"<gl:fields>{html.escape(json.dumps(fields), quote=False)}</gl:fields>")
    if entries:
        yield from block("ExtendedData", entries)


def _line(points: list[Any]) -> Iterator[str]:
    yield f"<LineString><tessellate>1</tessellate>{_altitude_mode(points)}<coordinates>"
    yield from (f"  {_coordinates(point, ',')}" for point in points)
    yield "</coordinates></LineString>"


def _gx_track(points: list[TrackPoint]) -> Iterator[str]:
    yield f"<gx:Track>{_altitude_mode(points)}"
    yield from (f"  <when>{format_time(point.time) if point.time else ''}</when>" for point in points)
    yield from (f"  <gx:coord>{_coordinates(point, ' ')}</gx:coord>" for point in points)
    if sensors := _sensors(points):
        yield '  <ExtendedData><SchemaData schemaUrl="#sensors">'
        for name in sensors:
            yield f'    <gx:SimpleArrayData name="{name}">'
            yield from (f"      <gx:value>{_number(getattr(point, SERIES[name]))}</gx:value>" for point in points)
            yield "    </gx:SimpleArrayData>"
        yield "  </SchemaData></ExtendedData>"
    yield "</gx:Track>"


def _sensors(points: list[TrackPoint]) -> list[str]:
    return [name for name, field in SERIES.items() if any(getattr(point, field) is not None for point in points)]


def _altitude_mode(points: list[Any]) -> str:
    """Lines lie on the ground, where no hill hides them. Only sea level must be marked, or it would read as unknown."""
    altitudes = {point.altitude for point in points} - {None}
    return "<altitudeMode>absolute</altitudeMode>" if altitudes == {0} else ""


def _coordinates(point: Any, separator: str) -> str:
    numbers = (point.position.longitude, point.position.latitude, point.altitude)
    return separator.join(filter(None, map(_number, numbers)))


def _number(value: float | None) -> str:
    return format_number(value) if value is not None and isfinite(value) else ""
