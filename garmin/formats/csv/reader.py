"""Turning the rows of a sheet into the model. A row is a waypoint unless its `kind` says otherwise."""

import csv
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from enum import IntEnum
from functools import cache
from typing import Any

from ...model import Collection, Position, Route, Symbol, Track, TrackPoint, Waypoint
from ..common.plain import MisfitError, from_plain
from ..common.source import Source
from ..common.values import parse_integer, quoted
from . import dates, numbers
from .columns import GROUPING, ROW_CLASSES, position_columns, unguarded, value_types
from .sheet import Row, read_sheet

_UNKNOWN = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SOUTH_OR_WEST = re.compile(r"(?i)[(\[](?:°|deg\w*)? ?(s|w|south|west)[)\]]")  # As in "Longitude (°W)".
_LENGTHS = {"altitude", "depth", "proximity", "distance", "max_altitude"}


def read(source: Source) -> Collection:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.sheet = read_sheet(source)
        self.mark_of: Callable[[str], str] = cache(self.find_mark)
        self.date_order = source.date_order or dates.order_shown(
            self.sheet.column("date", "time", "start_time", "takeoff_time", "landing_time")
        )

    def read(self) -> Collection:
        collection = Collection()
        lines: dict[tuple[str, ...], Any] = {}
        segments: dict[tuple[str, ...], list[TrackPoint]] = {}
        for row in self.sheet.rows:
            cells = dict(enumerate(row.cells))  # Each is taken out as it is understood.
            self.take(cells, "row_number")
            if self.peek(cells, "kind").lower() not in ROW_CLASSES:
                collection.waypoints.append(self.item(Waypoint, row, cells))
                continue
            kind, line, name, segment = (self.take(cells, column) for column in GROUPING)
            item = self.item(ROW_CLASSES[kind := kind.lower()], row, cells)
            if kind not in ("route", "track"):
                getattr(collection, f"{kind}s").append(item)
                continue
            if (key := (kind, line, name)) not in lines:
                lines[key] = (Route if kind == "route" else Track)(unguarded(name))
                getattr(collection, f"{kind}s").append(lines[key])
            if kind == "track" and (*key, segment) not in segments:
                lines[key].segments.append(segments.setdefault((*key, segment), []))
            (lines[key].points if kind == "route" else segments[*key, segment]).append(item)
        return collection

    def item(self, cls: type, row: Row, cells: dict[int, str]) -> Any:
        values: dict[str, Any] = {"name": ""} if cls is Waypoint else {"position": None} if cls is TrackPoint else {}
        for field, kind in value_types(cls).items():
            if kind is Position:
                value = self.position(field, row, cells, required=cls is Waypoint)
            elif field in self.sheet.columns or field == "time":
                try:
                    value = self.value(field, kind, cells)
                except ValueError as error:
                    raise self.source.error(str(error), line=row.line, field=self.heading(field)) from error
            else:
                continue
            if value is not None:
                values[field] = value
        others = {self.title(index): unguarded(text) for index, text in cells.items() if text}
        return cls(**values, **({"extras": {"csv": others}} if others and hasattr(cls, "extras") else {}))

    def position(self, field: str, row: Row, cells: dict[int, str], *, required: bool) -> Position | None:
        texts = {column: self.take(cells, column) for column in position_columns(field)}
        if not required and not any(texts.values()):
            return None
        degrees = []
        for (column, text), axis in zip(texts.items(), Position._fields, strict=True):
            try:
                degrees.append(self.degrees(text, column, axis, cells))
            except ValueError as error:
                problem = str(error) if text else "the cell is empty"
                raise self.source.error(problem, line=row.line, field=self.heading(column)) from error
        with self.source.at(line=row.line):
            return Position(*degrees).checked()

    def degrees(self, text: str, column: str, axis: str, cells: dict[int, str]) -> float:
        degrees = numbers.parse_degrees(text, axis)
        letter = self.take(cells, f"{column}_hemisphere")
        if not letter and (south_or_west := _SOUTH_OR_WEST.search(self.heading(column))):
            letter = south_or_west[1]
        return numbers.in_hemisphere(degrees, letter, axis) if letter else degrees

    def value(self, field: str, kind: type, cells: dict[int, str]) -> Any:
        if kind is datetime:
            return self.time(field, cells)
        if issubclass(kind, IntEnum) and kind is not Symbol:
            return self.member(field, kind, cells)
        text = self.take(cells, field)
        if kind is tuple:
            names = next(csv.reader([" ".join(unguarded(text).splitlines())], delimiter=";", skipinitialspace=True))
            return tuple(filter(None, map(str.strip, names)))
        if kind in (str, Symbol):
            return from_plain(kind, unguarded(text)) if text else None
        if text.lower() in _UNKNOWN:
            return None
        if field in _LENGTHS:
            return numbers.parse_length(text, self.mark_of(field), self.heading(field))
        if field == "temperature":
            return numbers.parse_temperature(text, self.mark_of(field), self.heading(field))
        if kind in (float, int):
            number = numbers.parse_quantity(text, self.mark_of(field))
            return number if kind is float else parse_integer(repr(number))
        if kind is bool and text.lower() not in _FLAGS:
            raise ValueError(f"{quoted(text)} is not true or false")
        return _FLAGS[text.lower()] if kind is bool else bytes.fromhex(text.removeprefix("0x"))

    def time(self, field: str, cells: dict[int, str]) -> datetime | None:
        """A time of day needs the date beside it; alone, it stays in the extras."""
        columns = [field]
        if field == "time" and (not self.peek(cells, field) or dates.is_time_of_day(self.peek(cells, field))):
            if not self.peek(cells, "date"):
                return None
            columns = ["date", field]
        text = " ".join(self.take(cells, column) for column in columns).strip()
        if text.lower() in _UNKNOWN:
            return None
        return dates.parse_date(dates.with_offset(text, self.heading(field)), self.date_order)

    def member(self, field: str, enum: type, cells: dict[int, str]) -> Any:
        """A colour like #ff0000 is no error; it stays in the extras."""
        text = self.peek(cells, field)
        with suppress(MisfitError):
            member = from_plain(enum, int(text) if text.isdecimal() else text.replace(" ", "_"))
            self.take(cells, field)
            return member
        return None

    def find_mark(self, field: str) -> str:
        """Where a column leaves open whether 1,234 has decimals, it follows the coordinates."""
        coordinates = re.search(r"\d([.,])\d", " ".join(self.sheet.column("latitude", "longitude")))
        return numbers.decimal_mark(self.sheet.column(field)) or (coordinates[1] if coordinates else ".")

    def peek(self, cells: dict[int, str], column: str) -> str:
        return cells.get(self.sheet.columns.get(column, -1), "")

    def take(self, cells: dict[int, str], column: str) -> str:
        return cells.pop(self.sheet.columns.get(column, -1), "")

    def heading(self, column: str) -> str:
        index = self.sheet.columns.get(column, self.sheet.columns.get("date") if column == "time" else None)
        return column if index is None else self.sheet.headings[index]

    def title(self, index: int) -> str:
        """A heading that no other column has."""
        heading = unguarded(self.sheet.headings[index])
        is_first = heading and self.sheet.headings.index(self.sheet.headings[index]) == index
        return heading if is_first else f"{heading or 'column'} {index + 1}"
