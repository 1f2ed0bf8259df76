"""The model as the rows of one table, with only the columns that are used. Each format writes the values its way."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from math import isfinite
from typing import Any, NamedTuple, TypeAlias

from ...model import Collection, Position, Route, Track
from ...model.plain import default_values, to_plain
from ..common.coordinates.projection import Projection
from ..common.features import attributes, free_name, own_extras
from ..common.target import Target
from . import headings
from .model_columns import GROUPING, ORIGINAL, ROW_CLASSES, columns_of, position_columns, value_types

Value: TypeAlias = str | int | float | bool | datetime | tuple[str, ...]
Record: TypeAlias = dict[str, Value]

OTHER = " "  # Before a heading, it keeps another program's column apart from one of ours that has the same.

# By these, the reader knows the header.
_ALWAYS = {"waypoints": "name latitude longitude", "routes": "name latitude longitude", "tracks": "latitude longitude"}
_ALWAYS |= {"laps": "duration", "flights": "landings"}


class Table(NamedTuple):
    columns: list[str]
    records: list[Record]


def table_of(collection: Collection, target: Target) -> Table:
    leave_out_empty_lines(collection, target)
    lines: list[Route | Track] = [*collection.routes, *collection.tracks]
    target.leave_out(sum(bool(other_values(line)) for line in lines), "line", "the other attributes of {}")
    records = list(records_of(collection))
    if lines and not records:
        raise target.nothing_fits()

    kinds = list(collection.counts()) or ["waypoints"]
    used = dict.fromkeys(column for kind in kinds for column in _ALWAYS[kind].split())
    used |= dict.fromkeys(column for record in records for column in record)
    if kinds == ["waypoints"] and not has_misleading_kind(records):
        used.pop("kind", None)
    known = [*GROUPING, *(column for kind in kinds for column in columns_of(ROW_CLASSES[kind.removesuffix("s")]))]
    table = Table([column for column in dict.fromkeys([*known, *used]) if column in used], records)
    if projection := projection_for(collection, target):
        _project(table, projection)
        if collection.laps or collection.flights:
            target.notice("The positions of laps and flights stay in WGS 84.")
    return table


def has_misleading_kind(records: list[Record]) -> bool:
    """Waypoints alone need no column `kind`, unless another program's would make them read back as something else."""
    columns = {column for record in records for column in record} - {"kind"}
    alike = [column for column in columns if headings.bare_words(column) == ("kind",)]
    kinds = {str(record.get(column)).lower() for column in alike for record in records}
    return any(kind in ROW_CLASSES and kind != "waypoint" for kind in kinds)


def leave_out_empty_lines(collection: Collection, target: Target) -> None:
    target.leave_out(sum(not route.points for route in collection.routes), "route", "{} without points")
    target.leave_out(sum(not any(track.segments) for track in collection.tracks), "track", "{} without points")
    empty_segments = sum(track.segments.count([]) for track in collection.tracks if any(track.segments))
    target.leave_out(empty_segments, "empty segment")


def projection_for(collection: Collection, target: Target) -> Projection | None:
    if not target.crs:
        return None
    lines: list[Route | Track] = [*collection.routes, *collection.tracks]
    points = [*collection.waypoints, *(point for line in lines for point in line.points)]
    return Projection(target.crs, [point.position for point in points if point.position], target.notice)


def _project(table: Table, projection: Projection) -> None:
    """The column `crs` names the system, so that the table reads back by itself."""
    if "latitude" not in table.columns:
        return
    east, north = ("easting", "northing") if projection.is_projected else ("longitude", "latitude")
    start = table.columns.index("latitude")
    table.columns[start : start + 2] = [east, north, "crs"] if projection.is_projected else [north, east, "crs"]
    for record in table.records:
        latitude, longitude = record.pop("latitude", None), record.pop("longitude", None)
        if isinstance(latitude, int | float) and isinstance(longitude, int | float):
            record[east], record[north] = projection(Position(latitude, longitude))
            record["crs"] = projection.name


def records_of(collection: Collection) -> Iterator[Record]:
    return (group | values_of(item) for group, items in _groups(collection) for item in items)


def _groups(collection: Collection) -> Iterator[tuple[Record, Iterable[Any]]]:
    yield {"kind": "waypoint"}, collection.waypoints
    for number, route in enumerate(collection.routes, start=1):
        yield {"kind": "route", "line": number, "line_name": route.name}, route.points
    for number, track in enumerate(collection.tracks, start=1):
        for part, segment in enumerate(filter(None, track.segments), start=1):
            yield {"kind": "track", "line": number, "line_name": track.name, "segment": part}, segment
    yield {"kind": "lap"}, collection.laps
    yield {"kind": "flight"}, collection.flights


def values_of(item: Any) -> Record:
    cls: type = type(item)
    record: Record = {}
    unset = default_values(cls)
    for field in value_types(cls):
        value = getattr(item, field)
        if isinstance(value, Position):
            record.update(zip(position_columns(field), value, strict=True))
        elif value != unset[field] or type(value) in (int, float):
            record[field] = _value(value)
    return record | other_values(item)


def _value(value: Any) -> Value:
    match value:
        case float():
            return value if isfinite(value) else ""
        case datetime() | tuple():
            return value
        case bytes():
            return f"0x{value.hex()}"  # Or a spreadsheet would round the digits.
    plain: Value = to_plain(value)
    return plain


def other_values(item: Any) -> Record:
    """The attributes from other files. One that told how to read their coordinates must not be applied to ours."""
    if not (extras := getattr(item, "extras", None)):
        return {}
    others = attributes(extras)
    if "id" in (of_geojson := own_extras(extras, "geojson")):
        others = {free_name("feature_id", others): of_geojson["id"]} | others
    return {
        OTHER + (free_name(f"{ORIGINAL} {heading}", others) if headings.bears_on_position(heading) else heading): (
            value if isinstance(value, str) else json.dumps(to_plain(value), ensure_ascii=False)
        )
        for heading, value in others.items()
        if value is not None
    }


def as_numbers(values: list[Value | None]) -> list[Value | None]:
    """Another program's column as numbers, if every cell is one and would read back as the same text."""
    try:
        numbers = [None if value is None else json.loads(str(value)) for value in values]
    except (ValueError, RecursionError):
        return values
    pairs = [(number, value) for number, value in zip(numbers, values, strict=True) if value is not None]
    are_numbers = all(
        isinstance(number, int | float) and abs(number) < 1e15 and str(number) == text for number, text in pairs
    )
    return numbers if are_numbers else values
