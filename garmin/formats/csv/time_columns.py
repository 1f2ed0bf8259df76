"""The columns that give a row's time, judged by their cells as well as their headings. `common.dates` parses them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, datetime

from ..common import dates
from ..common.source import Source
from ..common.values import quoted
from . import headings
from .sheet import Row, Sheet, is_blank

_PARTS = ("year", "month", "day", "hour", "minute", "second")
_PART = re.compile(r"[\w.]{1,9}")
_DATE_WORDS = {"date", "datum", "fecha"}
_DURATION_WORDS = {"s", "sec", "seconds", "ms", "min", "minutes", "elapsed", "duration"}
_DAY_NUMBER = re.compile(r"\d{5}(?:[.,]\d+)?")
_MIDNIGHT = re.compile(r"(?i)[T ]+(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)Z?$")
_PACKED_CLOCK = re.compile(r"([01]?\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)")


class TimeColumns:
    def __init__(self, source: Source, sheet: Sheet, known: dict[str, list[int]], taken: set[int]) -> None:
        """`known` is the result of `headings.known_columns`, and `taken` are the columns that serve something else."""
        self.source, self.sheet = source, sheet
        free = defaultdict(list, {name: [index for index in known[name] if index not in taken] for name in known})
        self.date = self.best(filter(self.holds_dates, free["date"]))
        self.time = self.best(
            index for index in free["time"] if self.holds_dates(index) or sheet.some(index, self.is_clock)
        )
        has_dates = self.date is not None or (self.time is not None and self.holds_dates(self.time))
        self.parts = [] if has_dates else self.find_parts(free)
        # Headings like "Sample date" count if nothing else gives the time, and there is no choice to make.
        others = [index for index in sheet.indexes if index not in taken and sheet.words(index) & headings.TIME]
        if not has_dates and not self.parts:
            self.date = _only(filter(self.holds_dates, others))
        if self.time is None and self.date is not None and not sheet.some(self.date, dates.has_clock):
            self.time = _only(index for index in others if sheet.some(index, dates.is_time_of_day))
        self.zone = self.best(index for index in free["time_zone"] if sheet.some(index, dates.zone_named))
        self.am_pm = self.best(index for index in free["am_pm"] if sheet.some(index, is_am_or_pm))
        self.qualifiers = [index for index in (self.zone, self.am_pm) if index is not None]

        used = [index for index in (self.date, self.time) if index is not None]
        heading = " ".join(sheet.headings[index] for index in reversed(used))
        self.heading_zone = dates.zone_named(heading if "/" in heading else heading.replace("_", " "))
        self.is_local = bool(re.search(r"(?i)local|lokal|(?-i:\b[A-Z]{1,2}[SD]T\b)", heading))
        used += [index for name in known if name.endswith("_time") for index in known[name]]
        self.order = source.date_order or dates.order_shown(cell for index in used for cell in sheet.column(index))

    def best(self, indexes: Iterable[int]) -> int | None:
        """The first of these columns that is in UTC, or else the first."""
        return min(indexes, key=lambda index: not re.search("(?i)utc|gmt", self.sheet.headings[index]), default=None)

    def find_parts(self, free: dict[str, list[int]]) -> list[int]:
        """The columns of the year, the month, the day, and as many smaller units as there are."""
        parts = []
        for name in _PARTS:
            best = self.best(index for index in free[name] if self.sheet.some(index, _PART.fullmatch))
            if best is None:
                break
            parts.append(best)
        return parts if len(parts) >= 3 else []

    def holds_dates(self, index: int) -> bool:
        sample, words = self.sheet.sample(index), self.sheet.words(index)
        if any(dates.is_date(cell) for cell in sample if not _DAY_NUMBER.fullmatch(cell)):
            return True
        # Five digits may be a spreadsheet's number for a day, but also a count of seconds or an id.
        days = [cell for cell in sample if _DAY_NUMBER.fullmatch(cell) and (words & _DATE_WORDS or not cell.isdigit())]
        numbers = [cell for cell in sample if re.fullmatch(r"[\d.,]+", cell)]
        return bool(days) and not words & _DURATION_WORDS and all(map(dates.is_date, numbers))

    def is_clock(self, cell: str) -> bool:
        """Loggers write 080000 beside a date like 20240513."""
        is_packed = self.date is not None and self.sheet.sample(self.date)[0].isdigit()
        return dates.is_time_of_day(cell) or bool(is_packed and _PACKED_CLOCK.fullmatch(cell))

    def columns(self, row: Row) -> list[int]:
        """Those that give this row's time. A time of day needs a date beside it."""
        date, time = (index if _cell(row, index) else None for index in (self.date, self.time))
        if time is not None and not self.is_clock(row.cells[time]):
            return [time]
        if date is not None and dates.has_clock(_MIDNIGHT.sub("", row.cells[date])):
            return [date]
        day = [index for index in self.parts if _cell(row, index)] if date is None else [date]
        return [*day, time] if time is not None and len(day) in (1, 3) else day

    def read(self, row: Row, columns: list[int]) -> datetime:
        """Raises a ValueError."""
        text = self.joined(row, columns)
        if am_pm := _cell(row, self.am_pm):
            text = f"{text} {am_pm}"
        time = dates.parse_date(text, self.order)
        return time if text.endswith("Z") or dates.has_zone(text) else self.in_zone(time, row)

    def joined(self, row: Row, columns: list[int]) -> str:
        """The cells of these columns as one text."""
        cells = [row.cells[index] for index in columns]
        clock = cells.pop() if len(cells) > 1 and columns[-1] == self.time else ""
        if packed := _PACKED_CLOCK.fullmatch(clock):
            clock = ":".join(packed.groups())
        if columns[0] in self.parts:
            if columns[: len(cells)] != self.parts[: len(cells)] or len(cells) < 3:
                raise ValueError("a part of the date is missing")
            two_digits = [re.sub(r"^(?=\d(?!\d))", "0", cell) for cell in cells[3:]]
            clock = clock or ":".join([*two_digits, "00", "00"][:3])
            return f"{dates.parse_date(' '.join(cells[:3]), 'ymd').date()} {clock}"
        if clock:
            return f"{dates.parse_date(_MIDNIGHT.sub('', cells[0]), self.order).date()} {clock}"
        return cells[0]

    def in_zone(self, time: datetime, row: Row) -> datetime:
        name = _cell(row, self.zone)
        if zone := self.heading_zone or (dates.zone_named(name) if name else None):
            return time.replace(tzinfo=zone).astimezone(UTC)
        if name:
            raise ValueError(f"{quoted(name)} is not a time zone like +02:00")
        if self.is_local:
            self.is_local = False  # Once is enough.
            self.source.notice("the times are local, but their zone is not known, so they were read as UTC")
        return time


def is_am_or_pm(cell: str) -> bool:
    return cell.upper() in ("AM", "PM")


def _cell(row: Row, index: int | None) -> str:
    return "" if index is None or is_blank(row.cells[index]) else row.cells[index]


def _only(indexes: Iterable[int]) -> int | None:
    found = list(indexes)
    return found[0] if len(found) == 1 else None
