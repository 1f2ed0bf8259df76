"""When each row is: the columns that give the time, judged by their cells as well as their headings."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, datetime

from ..common import dates
from ..common.source import Source
from ..common.values import quoted
from . import headings
from .sheet import UNKNOWN, Row, Sheet

_PARTS = ("year", "month", "day", "hour", "minute", "second")
_OF_DURATIONS = {"s", "sec", "seconds", "ms", "min", "minutes", "elapsed", "duration"}
_MIDNIGHT = re.compile(r"(?i)[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)Z?$")
_PACKED_CLOCK = re.compile(r"([01]?\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)")


class Times:
    def __init__(self, source: Source, sheet: Sheet, known: dict[str, list[int]], taken: set[int]) -> None:
        """`taken` are the columns that serve something else."""
        self.source, self.sheet = source, sheet
        free = {name: [index for index in indexes if index not in taken] for name, indexes in known.items()}
        timely = [index for index, heading in enumerate(sheet.headings) if index not in taken and _is_timely(heading)]
        self.date = self.best(free.get("date", []), self.is_date)
        self.time = self.best(
            free.get("time", []), lambda index, cell: self.is_date(index, cell) or self.is_clock(cell)
        )
        self.parts: list[int] = []
        for part in _PARTS:
            index = self.best(free.get(part, []), lambda _, cell: bool(re.fullmatch(r"[\w.]{1,9}", cell)))
            if index is None:
                break
            self.parts.append(index)
        if len(self.parts) < 3 or self.date is not None or self.holds_dates(self.time):
            self.parts = []
        # Headings like "Sample date" count if nothing else gives the time, and there is no choice to make.
        if self.date is None and not self.parts and not self.holds_dates(self.time):
            self.date = self.only(timely, self.is_date)
        if self.time is None and self.date is not None and not any(map(dates.has_clock, self.days())):
            self.time = self.only(timely, lambda _, cell: dates.is_time_of_day(cell))
        self.zone = self.best(free.get("time_zone", []), lambda _, cell: dates.zone_named(cell) is not None)
        self.half = self.best(free.get("am_pm", []), lambda _, cell: cell.upper() in ("AM", "PM"))
        self.beside = [index for index in (self.zone, self.half) if index is not None]
        own = [index for name, indexes in known.items() if name.endswith("_time") for index in indexes]
        used = [index for index in (self.date, self.time, *own) if index is not None]
        self.order = source.date_order or dates.order_shown(cell for index in used for cell in sheet.column(index))
        statement = " ".join(sheet.headings[index] for index in (self.time, self.date) if index is not None)
        self.heading_zone = dates.zone_named(statement.replace("_", " ") if "/" not in statement else statement)
        self.is_local = bool(re.search(r"(?i)local|lokal|(?-i:\b[A-Z]{1,2}[SD]T\b)", statement))

    def best(self, indexes: Iterable[int], fits: Callable[[int, str], bool]) -> int | None:
        """Of the columns with such cells, one in UTC, or else the first."""
        found = [index for index in indexes if any(fits(index, cell) for cell in self.sheet.sample(index))]
        in_utc = [index for index in found if re.search("(?i)utc|gmt", self.sheet.headings[index])]
        return next(iter(in_utc + found), None)

    def only(self, indexes: list[int], fits: Callable[[int, str], bool]) -> int | None:
        found = [index for index in indexes if self.best([index], fits) is not None]
        return found[0] if len(found) == 1 else None

    def is_date(self, index: int, cell: str) -> bool:
        """A number of five digits is a spreadsheet's day only if all its column is, and no count of seconds."""
        if re.fullmatch(r"\d{5}(?:[.,]\d+)?", cell):
            said = set(headings.words(self.sheet.headings[index]))
            could_be_a_day = not said & _OF_DURATIONS and (not cell.isdigit() or said & {"date", "datum", "fecha"})
            numbers = (other for other in self.sheet.sample(index) if re.fullmatch(r"[\d.,]+", other))
            return bool(could_be_a_day) and all(map(dates.is_date, numbers))
        return dates.is_date(cell)

    def is_clock(self, cell: str) -> bool:
        """Loggers write 080000 beside a date like 20240513."""
        is_packed = self.date is not None and self.days()[0].isdigit() and _PACKED_CLOCK.fullmatch(cell)
        return dates.is_time_of_day(cell) or bool(is_packed)

    def days(self) -> list[str]:
        return [] if self.date is None else self.sheet.sample(self.date)

    def holds_dates(self, index: int | None) -> bool:
        return index is not None and self.best([index], self.is_date) is not None

    def columns(self, row: Row) -> list[int]:
        """Those that give this row's time. A time of day needs a date beside it."""
        date, time = (index if self.cell(row, index) else None for index in (self.date, self.time))
        if time is not None and not self.is_clock(row.cells[time]):
            return [time]
        if date is not None and dates.has_clock(_MIDNIGHT.sub("", row.cells[date])):
            return [date]
        day = [index for index in self.parts if self.cell(row, index)] if date is None else [date]
        return day + ([time] if time is not None and len(day) in (1, 3) else [])

    def cell(self, row: Row, index: int | None) -> str:
        return "" if index is None or row.cells[index].lower() in UNKNOWN else row.cells[index]

    def read(self, row: Row, columns: list[int]) -> datetime:
        """Raises a ValueError."""
        cells = [row.cells[index] for index in columns]
        clock = cells.pop() if len(cells) > 1 and columns[-1] == self.time else ""
        if packed := _PACKED_CLOCK.fullmatch(clock):
            clock = ":".join(packed.groups())
        if columns[0] in self.parts:
            if columns[: len(cells)] != self.parts[: len(cells)] or len(cells) < 3:
                raise ValueError("a part of the date is missing")
            units = [re.sub(r"^(?=\d(?!\d))", "0", cell) for cell in cells[3:]]
            day = dates.parse_date(" ".join(cells[:3]), "ymd").date().isoformat()
            text = f"{day} {clock or ':'.join([*units, '00', '00'][:3])}"
        elif clock:
            text = f"{dates.parse_date(_MIDNIGHT.sub('', cells[0]), self.order).date().isoformat()} {clock}"
        else:
            text = cells[0]
        if half := self.cell(row, self.half):
            text = f"{text} {half}"
        time = dates.parse_date(text, self.order)
        return time if text.endswith("Z") or dates.has_zone(text) else self.in_zone(time, row)

    def in_zone(self, time: datetime, row: Row) -> datetime:
        zone = self.heading_zone
        if not zone and (name := self.cell(row, self.zone)) and not (zone := dates.zone_named(name)):
            raise ValueError(f"{quoted(name)} is not a time zone like +02:00")
        if not zone and self.is_local:
            self.is_local = False
            self.source.notice("the times are local, but their zone is not known, so they were read as UTC")
        return time.replace(tzinfo=zone).astimezone(UTC) if zone else time


def _is_timely(heading: str) -> bool:
    return bool(headings.TIME.intersection(headings.words(heading)))
