"""location-visualizer's coordinate CSV: rows like 2024-03-31T17:05:10.125Z,52.5186111N,13.4083333E."""

import re

from ..model import Collection, Position, TrackPoint
from .common import bare_csv
from .common.locations import KEEPS, UNITS_A_DEGREE, Location, as_collection, locations_in
from .common.source import Source
from .common.target import Target
from .common.values import format_time, parse_time, quoted

__all__ = ["KEEPS", "read", "write"]


def read(source: Source) -> Collection:
    return as_collection(_point(source, *row) for row in bare_csv.rows(source, 3))


def write(collection: Collection, target: Target) -> None:
    target.write_text(map(_row, locations_in(collection, target)))


def _point(source: Source, line: int, cells: list[str]) -> TrackPoint:
    with source.at(line=line, field="time"):
        time = parse_time(cells[0])
    with source.at(line=line, field="latitude"):
        latitude = _parse_degrees(cells[1], "NS")
    with source.at(line=line, field="longitude"):
        longitude = _parse_degrees(cells[2], "EW")
    with source.at(line=line):
        return TrackPoint(Position(latitude, longitude).checked(), time)


def _parse_degrees(text: str, letters: str) -> float:
    if not (match := re.fullmatch(rf"(\d+(?:[.,]\d+)?)\s*([{letters}])", text.upper())):
        raise ValueError(f"{quoted(text)} is not like 12.3456789{letters[0]} or 12.3456789{letters[1]}")
    return float(match[1].replace(",", ".")) * (1 if match[2] == letters[0] else -1)


def _row(location: Location) -> str:
    return f"{format_time(location.time)},{_degrees(location.latitude, 'NS')},{_degrees(location.longitude, 'EW')}\n"


def _degrees(units: int, letters: str) -> str:
    whole, fraction = divmod(abs(units), UNITS_A_DEGREE)
    return f"{whole}.{fraction:07}{letters[units < 0]}"
