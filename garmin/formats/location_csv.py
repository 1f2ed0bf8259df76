"""location-visualizer's coordinate CSV: rows like 2024-03-31T17:05:10.125Z,52.5186111N,13.4083333E."""

import re

from ..model import Collection, TrackPoint
from .common.coordinates import crs
from .common.locations import KEEPS, UNITS_PER_DEGREE, Location, as_collection, locations_in
from .common.source import Source
from .common.target import Target
from .common.values import format_time, parse_time, quoted
from .csv import headerless

__all__ = ["KEEPS", "read", "write"]

_DATUM = re.compile(r"(?i)\b(?:datum|crs) *[:=] *([A-Z][^,;|\t\r\n\"]+)")  # In a title.


def read(source: Source) -> Collection:
    datum = _DATUM.search(re.split(r"\d:\d\d", source.head(), maxsplit=1)[0])
    locate = crs.locator(source, datum[1].strip() if datum else None, degrees=True)
    points = []
    for line, (time, north, east) in headerless.rows(source, 3):
        with source.skipping("a point", line=line):
            latitude, longitude = _parse_degrees(north, "NS"), _parse_degrees(east, "EW")
            points.append(TrackPoint(locate.checked(longitude, latitude, line=line)))
            with source.optional(line=line, field="time"):
                points[-1].time = parse_time(time)
    return as_collection(points)


def write(collection: Collection, target: Target) -> None:
    target.write_text(map(_row, locations_in(collection, target)))


def _parse_degrees(text: str, letters: str) -> float:
    if not (match := re.fullmatch(rf"(\d+(?:[.,]\d+)?)\s*([{letters}])", text.upper())):
        raise ValueError(f"{quoted(text)} is not like 12.3456789{letters[0]} or 12.3456789{letters[1]}")
    degrees = float(match[1].replace(",", "."))
    return degrees if match[2] == letters[0] else -degrees


def _row(location: Location) -> str:
    return f"{format_time(location.time)},{_degrees(location.latitude, 'NS')},{_degrees(location.longitude, 'EW')}\n"


def _degrees(units: int, letters: str) -> str:
    whole, fraction = divmod(abs(units), UNITS_PER_DEGREE)
    return f"{whole}.{fraction:07}{letters[1] if units < 0 else letters[0]}"
