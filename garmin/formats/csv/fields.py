"""The cells of a row as the fields of a model class. What is not understood stays in the extras."""

import csv
import re
from collections.abc import Callable, Iterable
from datetime import datetime
from enum import IntEnum
from functools import cache
from typing import Any

from ...model import Position, Symbol
from ..common import dates
from ..common.features import free_name
from ..common.json.plain import MisfitError, from_plain
from ..common.source import Source
from ..common.values import parse_integer, quoted
from . import headings, numbers
from .model_columns import GROUPING, position_columns, value_types
from .sheet import Row, Sheet, is_blank
from .time_columns import TimeColumns

_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LENGTHS = {"altitude", "depth", "proximity", "distance", "max_altitude"}
_NO_DATA = re.compile(r"-9999+(?:\.0*)?|-32768|1(?:\.0*)?[eE]\+?25")  # As GIS programs and Garmin's units write it.
_UNIT_WORDS = {"unit", "units", "uom", "einheit"}


class Fields:
    def __init__(self, source: Source, sheet: Sheet, owner: str, position: list[int]) -> None:
        """`owner` is the format under whose name the extras go, and `position` the columns that give the place."""
        self.source, self.sheet, self.owner, self.position = source, sheet, owner, position
        known = headings.known_columns(sheet.headings)
        self.columns = self.choose_columns(known)
        taken = set(position)
        if "kind" in self.columns:  # Then "start_time" is that of a lap, and not the time of the other rows.
            taken.update(index for name, index in self.columns.items() if name.endswith("_time"))
        self.times = TimeColumns(source, sheet, known, taken)
        # For a field, the columns that say how to read its value: in which unit, or in which time zone.
        self.qualifiers = {name: self.unit_columns(self.columns[name]) for name in _LENGTHS & self.columns.keys()}
        self.qualifiers["time"] = self.times.qualifiers
        self.unused: set[int] = set()
        self.mark_of: Callable[[int], str] = cache(self.find_mark)
        self.heading_unit: Callable[[int], str | None] = cache(self.find_heading_unit)
        self.fields_of: Callable[[type], list[tuple[str, type]]] = cache(self.find_fields)

    def choose_columns(self, known: dict[str, list[int]]) -> dict[str, int]:
        """Of several columns for one field, the first that is not empty."""
        columns = {}
        for name, indexes in known.items():
            if free := [index for index in indexes if name not in ("name", "altitude") or index not in self.position]:
                columns[name] = next((index for index in free if any(self.sheet.column(index))), free[0])
        if "row_number" in columns and not _counts_rows(self.sheet.column(columns["row_number"])):
            columns.setdefault("name", columns.pop("row_number"))
        return columns

    def find_fields(self, cls: type) -> list[tuple[str, type]]:
        """Those that this table may have a value for. A point's own position is read elsewhere."""
        return [
            (field, kind)
            for field, kind in value_types(cls).items()
            if field == "time" or (field != "position" and (kind is Position or field in self.columns))
        ]

    def cell(self, row: Row, column: str) -> str:
        return row.cells[self.columns[column]] if column in self.columns else ""

    def read(self, cls: type, row: Row, taken: Iterable[int], *, grouped: bool) -> dict[str, Any]:
        """`taken` are the columns that were read elsewhere; in a `grouped` row, so were those that say its kind."""
        cells = dict(enumerate(row.cells))  # Each is taken out as it is understood.
        names = ("row_number", *GROUPING) if grouped else ("row_number",)
        for index in (*taken, *(self.columns[name] for name in names if name in self.columns)):
            cells.pop(index, None)
        values, unreadable = {}, set()
        for field, kind in self.fields_of(cls):
            if not (columns := self.columns_for(field, kind, row)):
                continue
            used = columns + self.qualifiers.get(field, [])
            try:
                value = self.value(field, kind, row, columns)
            except dates.DateOrderError as error:
                raise self.source.error(error, **self.sheet.where(row, columns[0])) from error
            except MisfitError:  # A colour like #ff0000 is no fault.
                continue
            except (ValueError, OverflowError) as error:
                self.source.leave_out(error, **self.sheet.where(row, columns[0]))
                unreadable.update(used)
                continue
            if value is not None:
                values[field] = value
            for index in used:
                cells.pop(index, None)
        others = {index: text for index, text in cells.items() if text}
        self.unused.update(others.keys() - unreadable)
        if others and hasattr(cls, "extras"):
            values["extras"] = {self.owner: {self.title(index): text for index, text in others.items()}}
        return values

    def columns_for(self, field: str, kind: type, row: Row) -> list[int]:
        """Those that hold the value in this row."""
        if field == "time":
            return self.times.columns(row)
        if kind is Position:
            pair = [self.columns[name] for name in position_columns(field) if self.cell(row, name)]
            return pair if len(pair) == 2 else []
        return [self.columns[field]]

    def value(self, field: str, kind: type, row: Row, columns: list[int]) -> Any:
        text = row.cells[columns[0]]
        if field == "time":
            return self.times.read(row, columns)
        if kind is Position:
            degrees = map(numbers.parse_degrees, (row.cells[column] for column in columns), Position._fields)
            return self.source.position(*degrees, **self.sheet.where(row))
        if kind is tuple:
            names = next(csv.reader([" ".join(text.splitlines())], delimiter=";", skipinitialspace=True))
            return tuple(filter(None, map(str.strip, names)))
        if kind in (str, Symbol):
            return from_plain(kind, text) if text else None
        if is_blank(text):
            return None
        if issubclass(kind, IntEnum):
            is_number = text.isdecimal() and len(text) < 10
            return from_plain(kind, int(text) if is_number else "_".join(headings.words(text)))
        if kind is datetime:
            return dates.parse_date(text, self.times.order)
        if kind in (float, int):
            number = self.number(field, row, columns[0])
            return number if kind is float else parse_integer(repr(number))
        if kind is bytes:
            return from_plain(bytes, text.removeprefix("0x"))
        if text.lower() not in _FLAGS:
            raise ValueError(f"{quoted(text)} is not true or false")
        return _FLAGS[text.lower()]

    def number(self, field: str, row: Row, index: int) -> float:
        text, heading, mark = row.cells[index], self.sheet.headings[index], self.mark_of(index)
        if field in ("altitude", "depth") and _NO_DATA.fullmatch(text):
            raise ValueError(f"{text} stands for no value")
        if field == "temperature":
            return numbers.parse_temperature(text, mark, heading)
        if field not in _LENGTHS:
            return numbers.parse_quantity(text, mark)
        beside = "".join(row.cells[column] for column in self.qualifiers[field])
        unit = numbers.length_unit(headings.words(beside)) if beside else self.heading_unit(index)
        if beside and not unit:
            raise ValueError(f"{quoted(beside)} is not a unit like m or ft")
        return numbers.parse_length(text, mark, unit or "m")

    def find_heading_unit(self, index: int) -> str | None:
        heading = self.sheet.headings[index]
        unit = numbers.length_unit(headings.words(heading))
        in_brackets = headings.words(heading)[len(headings.bare_words(heading)) :]
        if any(word not in headings.HEIGHT_DETAILS and word != unit for word in in_brackets):
            self.source.notice(f"read {quoted(heading)} as plain {unit or 'metres'}")
        return unit

    def unit_columns(self, index: int) -> list[int]:
        """The one that is headed like "Elevation units", or just "Units" right after the value, if there is one."""
        own = set(headings.bare_words(self.sheet.headings[index]))
        related = headings.HEIGHT | {"vertical"} if own & headings.HEIGHT else own
        for other in self.sheet.indexes:
            words = self.sheet.words(other)
            belongs = words & related or (other == index + 1 and words <= _UNIT_WORDS)
            if words & _UNIT_WORDS and belongs and numbers.length_unit(map(str.lower, self.sheet.sample(other))):
                return [other]
        return []

    def find_mark(self, index: int) -> str:
        """Where a column leaves open whether 1,234 has decimals, it follows the coordinates."""
        cells = (cell for column in self.position for cell in self.sheet.sample(column))
        coordinates = re.search(r"\d([.,])\d", " ".join(cells))
        own = self.sheet.decimal_mark or numbers.decimal_mark(self.sheet.column(index))
        return own or (coordinates[1] if coordinates else ".")

    def title(self, index: int) -> str:
        """A heading that no other column has."""
        heading = self.sheet.headings[index]
        is_first = heading and self.sheet.headings.index(heading) == index
        return heading if is_first else free_name(f"{heading or 'column'} {index + 1}", self.sheet.headings)


def _counts_rows(cells: Iterable[str]) -> bool:
    """Whether the cells count up from 0 or 1. Any other numbers are names."""
    numbers = [int(cell) if cell.isdecimal() and len(cell) < 10 else -1 for cell in cells if cell]
    return not numbers or (numbers[0] in (0, 1) and numbers == list(range(numbers[0], numbers[0] + len(numbers))))
