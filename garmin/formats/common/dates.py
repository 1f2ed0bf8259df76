"""Dates and times as people type them. Between day and month, only the column itself or the user decides."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo

from ...messages import Message, Remedy
from .source import DateOrder
from .values import parse_time, quoted

_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
_CLOCK = re.compile(
    r"(?:T|\b)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([AP])\.?M\.?)? ?((?:Z|UTC|GMT)? ?(?:[+-][\d:]+)?)$"
)
_ISO_START = re.compile(r"\d{4}-\d\d-\d\dT|\d{8}(?:$|[T ])")
_NOISE = re.compile(r"\b(?:(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*|AT|OF)\b|(?<=\d)(?:ST|ND|RD|TH)\b")
_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)
# Only those that mean one thing. CST, IST and BST each mean several.
_ZONES = {"UTC": 0, "GMT": 0, "Z": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3, "JST": 9}
_ZONES |= {"EST": -5, "EDT": -4, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11}
# Other numbers are counts or ids, not days since 1900 or seconds since 1970.
_LIKELY_YEARS = range(1980, 2050)
_HOURS = r"(\d\d?)(?::?([0-5]\d)|(\.\d+))?(?!\d)"
_MAX_LENGTH = 80


class DateOrderError(ValueError):
    """Day and month are in doubt. That puts the other dates in doubt too, so the date is not merely left out."""


def is_date(text: str) -> bool:
    """With day and month in either order."""
    if _ISO_START.match(text):
        with suppress(ValueError):
            return bool(parse_time(text))
    return bool(_readings(text, ("dmy", "mdy")))


def has_clock(text: str) -> bool:
    return bool(_CLOCK.search(text.upper()))


def has_zone(text: str) -> bool:
    """Also true of a count of seconds since 1970, which is always in UTC."""
    if text.rpartition(" ")[2].upper() in _ZONES:
        return True
    clock = _CLOCK.search(text.upper())
    return bool(clock[5].strip() if clock else re.fullmatch(r"\d{9,13}([.,]\d+)?|\d{8}T\d+(Z|[+-]\d+)", text))


def is_time_of_day(text: str) -> bool:
    return bool(_CLOCK.match(text.upper()))


def order_shown(texts: Iterable[str]) -> DateOrder | None:
    """The order of the first date that can be read in only one way."""
    for text in texts:
        if re.match(r"\D*\d\d?\W+\d\d?\W+\d", text) and len(orders := _readings(text, ("dmy", "mdy"))) == 1:
            return next(iter(orders))
    return None


def zone_named(text: str) -> tzinfo | None:
    """The zone that a heading like "Time (UTC+2)" or "Time Europe/Zurich", or a cell like "-05:00", names."""
    offset = re.fullmatch(f"([+-]?){_HOURS}", text) or re.search(rf"(?:UTC|GMT) ?([+-]) ?{_HOURS}", text.upper())
    if offset and int(offset[2]) <= 14:
        hours = int(offset[2]) + int(offset[3] or 0) / 60 + float(offset[4] or 0)
        return timezone(timedelta(hours=-hours if offset[1] == "-" else hours))
    if place := re.search(r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}", text):
        from zoneinfo import ZoneInfo

        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(place[0])
    known = (_ZONES[word] for word in re.findall("[A-Z]+", text.upper()) if word in _ZONES)
    return next((timezone(timedelta(hours=hours)) for hours in known), None)


def with_offset(text: str, heading: str) -> str:
    """A time that has no zone of its own takes the fixed offset of a heading like "Time (UTC+2)"."""
    zone = zone_named(heading)
    return f"{text} {zone}" if isinstance(zone, timezone) and has_clock(text) and not has_zone(text) else text


def parse_date(text: str, order: DateOrder | None) -> datetime:
    """A date with or without a time of day, in UTC unless it has an offset."""
    if _ISO_START.match(text):
        with suppress(ValueError):
            return parse_time(text)
    times = set(_readings(text, (order,) if order else ("dmy", "mdy")).values())
    if len(times) > 1:
        day_first, month_first = (Remedy("read", "date_order", choice) for choice in ("dmy", "mdy"))
        problem = f"{quoted(text)} can be day first or month first. Give "
        raise DateOrderError(Message(problem, day_first, " or ", month_first))
    if not times and is_date(text):
        raise DateOrderError(f"{quoted(text)} is not a date in the order {order}")
    if not times:
        raise ValueError(f"{quoted(text)} is not a date like 2024-05-31 17:05:00")
    return times.pop()


def _readings(text: str, orders: tuple[DateOrder, ...]) -> dict[DateOrder, datetime]:
    if len(text) > _MAX_LENGTH:
        return {}
    readings = {}
    for order in orders:
        with suppress(ValueError, OverflowError):
            readings[order] = _read(" ".join(text.upper().split()), order)
    return readings


def _read(text: str, order: DateOrder) -> datetime:
    if re.fullmatch(r"(?:\d{5}|\d{9,10}|\d{13})(?:[.,]\d+)?", text):
        return _from_number(float(text.replace(",", ".")))
    if (named := re.fullmatch(r"(.*\d(?: ?[AP]M)?) ([A-Z]+)", text)) and _ZONES.get(named[2]):
        text = f"{named[1]}{_ZONES[named[2]]:+03}:00"
    if clock := _CLOCK.search(text):
        return parse_time(f"{_iso_date(text[: clock.start()], order)}T{_iso_clock(clock)}")
    return parse_time(_iso_date(text, order))


def _from_number(number: float) -> datetime:
    """A spreadsheet's days, or Unix seconds or milliseconds."""
    if number < 1e5:
        time = _SPREADSHEET_EPOCH + timedelta(seconds=round(number * 86400))
    else:
        time = _UNIX_EPOCH + (timedelta(seconds=number) if number < 1e12 else timedelta(milliseconds=number))
    if time.year not in _LIKELY_YEARS:
        raise ValueError(number)
    return time


def _iso_date(text: str, order: str) -> str:
    parts = re.findall(r"\d+|[A-Z]+", _NOISE.sub(" ", re.sub(r"^(\d{4})(\d\d)(\d\d)\b", r"\1-\2-\3", text)))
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
    for number, name in enumerate(_MONTHS.split(), start=1):
        if len(text) >= 3 and name.startswith(text):
            return number
    return int(text)


def _iso_clock(clock: re.Match[str]) -> str:
    hours, minutes, seconds, half, zone = clock.groups()
    hour = int(hours)
    if half == "A" and hour > 12:
        raise ValueError(clock[0])
    if half and hour <= 12:
        hour = hour % 12 + (12 if half == "P" else 0)
    return f"{hour:02}:{minutes}:{seconds or '00'}{zone}"
