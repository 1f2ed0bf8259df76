"""Records JSON, as location-visualizer and Google's location history write it."""

import json
from collections.abc import Callable
from typing import Any, TypeVar

from ..messages.words import counted, listed
from ..model import Collection, TrackPoint
from .common import safe_json
from .common.locations import KEEPS, Location, as_collection, locations_in, position_at, time_at
from .common.source import Source
from .common.target import Target
from .common.values import format_time, parse_integer, parse_number, parse_time

__all__ = ["KEEPS", "read", "write"]

Value = TypeVar("Value")

_MEMBERS = {"latitudeE7", "longitudeE7", "timestamp", "timestampMs", "altitude"}


def read(source: Source) -> Collection:
    document = safe_json.load(source)
    records = document.get("locations") if isinstance(document, dict) else None
    if not isinstance(records, list):
        raise source.error("this list is missing", field="locations")
    points = [_point(record, f"locations[{index}]", source) for index, record in enumerate(records)]
    if unplaced := points.count(None):
        source.notice(f"skipped {counted(unplaced, 'record')} without coordinates")
    if others := {name for record in records for name in record} - _MEMBERS:
        source.notice(f"skipped the {listed(sorted(others)[:20])} of its records")
    return as_collection(filter(None, points))


def write(collection: Collection, target: Target) -> None:
    document = {"locations": list(map(_record, locations_in(collection, target)))}
    target.write_text(json.JSONEncoder(indent="\t").iterencode(document))


def _point(record: Any, path: str, source: Source) -> TrackPoint | None:
    def member(name: str, parse: Callable[[str], Value]) -> Value | None:
        with source.at(field=f"{path}.{name}"):
            return None if record.get(name) in (None, "") else parse(str(record[name]))

    if not isinstance(record, dict):
        raise source.error("this is not an object", field=path)
    latitude, longitude = member("latitudeE7", _parse_coordinate), member("longitudeE7", _parse_coordinate)
    if latitude is None or longitude is None:
        return None
    time = member("timestampMs", lambda text: time_at(parse_integer(text))) or member("timestamp", parse_time)
    with source.at(field=path):
        return TrackPoint(position_at(latitude, longitude), time, member("altitude", parse_number))


def _parse_coordinate(text: str) -> int:
    """Some of Google's exports print a negative number as an unsigned one of 32 bits."""
    units = parse_integer(text)
    return units - 2**32 if 2**31 <= units < 2**32 else units


def _record(location: Location) -> dict[str, str | int]:
    return {
        "timestamp": format_time(location.time),
        "timestampMs": str(location.milliseconds),
        "latitudeE7": location.latitude,
        "longitudeE7": location.longitude,
    }
