"""Records JSON, as location-visualizer and Google's location history write it."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from ..messages.words import listed
from ..model import Collection, TrackPoint
from .common.faults import HIGHEST_ALTITUDE
from .common.json import safe_json
from .common.locations import KEEPS, Location, as_collection, locations_in, position_at, time_at
from .common.source import Source
from .common.target import Target
from .common.values import format_time, parse_integer, parse_time

__all__ = ["KEEPS", "read", "write"]

Value = TypeVar("Value")

_COORDINATES = ("latitudeE7", "longitudeE7")
_MEMBERS = {*_COORDINATES, "timestamp", "timestampMs", "altitude"}


def read(source: Source) -> Collection:
    document = safe_json.load(source)
    records = document.get("locations") if isinstance(document, dict) else None
    if not isinstance(records, list):
        raise source.error("this list is missing", field="locations")
    points = []
    for index, record in enumerate(records):
        with source.skipping("a record", field=(path := f"locations[{index}]")):
            points.append(_point(record, path, source))
    if others := {name for record in records if isinstance(record, dict) for name in record} - _MEMBERS:
        source.notice(f"skipped the {listed(sorted(others)[:20])} of its records")
    return as_collection(points)


def write(collection: Collection, target: Target) -> None:
    document = {"locations": list(map(_record, locations_in(collection, target)))}
    target.write_text(json.JSONEncoder(indent="\t").iterencode(document))


def _point(record: Any, path: str, source: Source) -> TrackPoint:
    def optional(name: str, parse: Callable[[str], Value]) -> Value | None:
        if record.get(name) not in (None, ""):
            with source.optional(field=f"{path}.{name}"):
                return parse(str(record[name]))
        return None

    if not isinstance(record, dict) or any(record.get(name) in (None, "") for name in _COORDINATES):
        raise ValueError("it has no coordinates")
    latitude, longitude = (_parse_coordinate(str(record[name])) for name in _COORDINATES)
    time = optional("timestampMs", lambda text: time_at(parse_integer(text))) or optional("timestamp", parse_time)
    altitude = optional("altitude", partial(source.number, field=f"{path}.altitude", largest=HIGHEST_ALTITUDE))
    return TrackPoint(position_at(latitude, longitude, source, path), time, altitude)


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
