"""Layers as sheets, and sheets as the model. GDAL is only ever shown a copy, whose signature we have checked."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any

from ...messages import Message
from ...model import Collection, Position, Route, Track
from ..common.coordinates import crs
from ..common.source import Source
from ..common.values import format_number, quoted
from ..csv import dialects
from ..csv.items import read_sheet
from ..csv.sheet import Row, Sheet

_UNDEFINED = ("undefined", "local_cs", "engcrs")  # A GeoPackage must name a system, even if it has none.
_GEOMETRY = "geometry"


def require() -> None:
    crs.require_extra("A GIS file", "pyogrio")


@contextmanager
def gdal() -> Iterator[list[warnings.WarningMessage]]:
    """Collect GDAL's warnings, and turn its errors into a ValueError."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            yield caught
        except (RuntimeError, LookupError, TypeError, OverflowError, UnicodeError) as error:
            raise ValueError(f"GDAL says {quoted(str(error))}") from error


def sheet_of(source: Source, path: Path, name: str, **options: Any) -> Sheet:
    """One layer, or with `recover` as much of its start as is whole. `options` are those of pyogrio."""
    try:
        return _sheet(source, path, name, options)
    except ValueError as error:
        source.damaged(error, field=name)
    # Bisect for the largest number of features that can be read.
    best, whole, broken = Sheet([_GEOMETRY], [], is_layer=True), 0, options.get("max_features") or path.stat().st_size
    while broken - whole > 1:
        count = (whole + broken) // 2
        try:
            best, whole = _sheet(source, path, name, options | {"max_features": count}), count
        except ValueError:
            broken = count
    return best


def _sheet(source: Source, path: Path, name: str, options: dict[str, Any]) -> Sheet:
    from pyogrio import raw

    with gdal() as caught:
        about, _, geometries, fields = raw.read(path, datetime_as_string=True, **options)
    if geometries is None:
        raise ValueError("the layer has no geometry")
    if any("Measured" in str(warning.message) for warning in caught):
        source.notice("skipped the measures (M) of the geometries", field=name)
    columns = [[geometry.hex() if geometry else "" for geometry in geometries]]
    columns += (_texts(values, str(kind)) for values, kind in zip(fields, about["dtypes"], strict=True))
    rows = [Row(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), start=1)]
    is_defined = about["crs"] and not any(word in about["crs"][:40].lower() for word in _UNDEFINED)
    system = about["crs"] if is_defined else None
    return Sheet([_GEOMETRY, *about["fields"]], rows, name=name, crs=system, decimal_mark=".", is_layer=True)


def _texts(values: Any, kind: str) -> list[str]:
    """pyogrio gives whole numbers and flags as floats, with NaN, if a value is missing."""

    def text(value: Any) -> str:
        if value is None or value != value:
            return ""
        if kind == "bool":
            return "true" if value else "false"
        if isinstance(value, float):
            return str(int(value)) if kind.startswith("int") else format_number(value)
        return f"0x{value.hex()}" if isinstance(value, bytes) else str(value).strip()

    return list(map(text, values.astype(str).astype(float).tolist() if kind == "float32" else values.tolist()))


def collection_of(source: Source, sheets: list[Sheet], owner: str) -> Collection:
    """A line that is there twice, as a geometry and as its points, is read once."""
    whole, of_points = Collection(), Collection()
    for sheet in sheets:
        part = read_sheet(source, dialects.in_own_columns(sheet), owner)
        if part and not sheet.crs and not source.crs:
            problem = "no coordinate system is named, so the degrees were read as WGS 84; "
            source.notice(Message(problem, crs.CRS_OPTION, " names another"), field=sheet.name)
        if sheet.find("line", "track_fid", "route_fid") is not None and _holds_points(sheet):
            of_points += replace(part, waypoints=[])
            part = Collection(part.waypoints)
        whole += part
    apart = Collection(routes=_join_routes(whole.routes, of_points.routes))
    apart.tracks = _join_tracks(whole.tracks, of_points.tracks)
    if (apart.routes and whole.routes) or (apart.tracks and whole.tracks):
        source.notice(f"the points of {apart.summary()} match none of the lines, so both were read")
    return whole + apart


def _join_routes(lines: list[Route], of_points: list[Route]) -> list[Route]:
    """Give each line the points of the route that lies along it. Returns the routes that match no line."""
    for line in lines:
        if twin := next((route for route in of_points if route.name == line.name and _lies_along(route, line)), None):
            of_points = [route for route in of_points if route is not twin]
            line.points = twin.points
    return of_points


def _join_tracks(lines: list[Track], of_points: list[Track]) -> list[Track]:
    """The same for tracks, which must have the same positions as their line."""
    by_positions: dict[tuple[Position, ...], list[Track]] = {}
    for track in of_points:
        by_positions.setdefault(_positions_of(track), []).append(track)
    for line in lines:
        if twins := by_positions.get(_positions_of(line)):
            line.segments = twins.pop(0).segments
    return [track for twins in by_positions.values() for track in twins]


def _holds_points(sheet: Sheet) -> bool:
    """By the type that follows the byte order in WKB: 1 is a point, and 1001 (0x03e9) one with a height."""
    return any(cell[2:4] == "01" or cell[2:6] == "e903" for cell in sheet.sample(0))


def _positions_of(track: Track) -> tuple[Position, ...]:
    """Without repeats, since a segment of one point is drawn with two."""
    return tuple(position for position, _ in groupby(point.position for point in track.points) if position)


def _lies_along(stops: Route, line: Route) -> bool:
    """Whether the line passes through all the stops. If so, each stop gets the vertices up to the next as its path."""
    rest = [point.position for point in line.points]
    paths = []
    for stop in stops.points:
        if stop.position not in rest:
            return False
        index = rest.index(stop.position)
        paths.append(rest[:index])
        rest = rest[index + 1 :]
    if paths[0]:
        return False
    last = [] if len(stops.points) == 1 and rest == [stops.points[0].position] else rest
    for stop, path in zip(stops.points, [*paths[1:], last], strict=True):
        stop.path = tuple(path)
    return True
