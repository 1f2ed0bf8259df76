"""Dates and times as people type them. Between day and month, only the column itself or the user decides."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from ..common.source import DateOrder
from ..common.values import parse_time, quoted

_MONTHS = "january february march april may june july august september october november december"
_CLOCK = re.compile(
    r"(?:T|\b)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\.?)? ?((?:Z|UTC|GMT)? ?(?:[+-][\d:]+)?)$"
)
_ISO_START = re.compile(r"\d{4}-\d\d-\d\dT|\d{8}(?:$|[T ])")
_NOISE = re.compile(r"\b(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*|AT|OF)\b|(?<=\d)(?:ST|ND|RD|TH)\b")
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
_MAX_LENGTH = 80


def is_time_of_day(text: str) -> bool:
    return bool(_CLOCK.match(text.upper()))


def order_shown(texts: Iterable[str]) -> DateOrder | None:
    """The order of the first date that can be read in only one way."""
    for text in texts:
        if re.match(r"\D*\d\d?\W+\d\d?\W+\d", text) and len(orders := _readings(text, ("dmy", "mdy"))) == 1:
            return next(iter(orders))
    return None


def with_offset(text: str, heading: str) -> str:
    """A time that has no zone of its own takes that of a heading like "Time (UTC+2)"."""
    offset = re.search(r"(?:UTC|GMT) ?([+-])(\d\d?)(?::?(\d\d))?", heading.upper())
    if offset and (clock := _CLOCK.search(text.upper())) and not clock[5]:
        return f"{text}{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}"
    return text


def parse_date(text: str, order: DateOrder | None) -> datetime:
    """A date with or without a time of day, in UTC unless it has an offset."""
    if _ISO_START.match(text):
        with suppress(ValueError):
            return parse_time(text)
    times = set(_readings(text, (order,) if order else ("dmy", "mdy")).values())
    if len(times) > 1:
        raise ValueError(f"{quoted(text)} can be day first or month first. Give --date-order dmy or --date-order mdy")
    if not times:
        like = f"in the order {order}, nor " if order else ""
        raise ValueError(f"{quoted(text)} is not a date {like}like 2024-05-31 17:05:00")
    return times.pop()


def _readings(text: str, orders: tuple[DateOrder, ...]) -> dict[DateOrder, datetime]:
    readings = {}
    for order in orders if len(text) <= _MAX_LENGTH else ():
        with suppress(ValueError, OverflowError):
            readings[order] = _read(" ".join(text.upper().split()), order)
    return readings


def _read(text: str, order: DateOrder) -> datetime:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return _SPREADSHEET_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
    if re.fullmatch(r"\d{9,10}([.,]\d+)?", text):
        return _UNIX_EPOCH + timedelta(seconds=float(text.replace(",", ".")))
    if re.fullmatch(r"\d{13}", text):
        return _UNIX_EPOCH + timedelta(milliseconds=int(text))
    if clock := _CLOCK.search(text):
        return parse_time(f"{_iso_date(text[: clock.start()], order)}T{_iso_clock(clock)}")
    return parse_time(_iso_date(text, order))


def _iso_date(text: str, order: str) -> str:
    parts = re.findall(r"\d+|[A-Z]+", _NOISE.sub(" ", text))
    if len(parts) != 3:
        raise ValueError(text)
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha() and order == "mdy":
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    if len(year) == 2:
        year = ("19" if year >= "69" else "20") + year
    return f"{year}-{_month(month):02}-{day:0>2}"


def _month(text: str) -> int:
    names = enumerate(_MONTHS.upper().split(), start=1)
    return next((number for number, name in names if len(text) >= 3 and name.startswith(text)), 0) or int(text)


def _iso_clock(clock: re.Match[str]) -> str:
    hours, minutes, seconds, half, zone = clock.groups()
    hour = int(hours) % 12 + 12 * (half == "P") if half else int(hours)
    return f"{hour:02}:{minutes}:{seconds or '00'}{zone}"
