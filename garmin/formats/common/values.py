"""Numbers, times and symbols as text. A parser raises a ValueError whose message suits the user."""

import re
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from math import isfinite, nextafter
from typing import Any

from ...model import Symbol
from ...model.plain import format_time as format_time
from ...model.plain import in_utc

MAX_INTEGER = 10**15 - 1
EASTERNMOST = nextafter(180, 0)  # The schemas of GPX and TCX stop short of 180.


def quoted(value: object) -> str:
    """A value from a file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def expect(kind: type, what: str, value: Any) -> Any:
    """A value from JSON, if it is of this very type. `what` names the type for the user."""
    if type(value) is not kind:
        raise ValueError(f"{quoted(value)} is not {what}")
    return value


def parse_number(text: str) -> float:
    try:
        if isfinite(number := float(text)) and "_" not in text:
            return number
    except ValueError:
        pass
    raise ValueError(f"{quoted(text)} is not a number")


def parse_integer(text: str) -> int:
    """Also takes "82.0", as many programs write a heart rate."""
    if abs(number := parse_number(text)) > MAX_INTEGER:
        raise ValueError(f"{quoted(text)} is too large")
    return round(number)


def format_number(number: float) -> str:
    """The shortest decimal that reads back the same, without the exponent that XML schemas forbid."""
    text = str(number)
    return f"{Decimal(text):f}" if "e" in text else text


def parse_symbol(label: str) -> Symbol | str:
    return label if (symbol := Symbol.from_label(label)) is None else symbol


def parse_time(text: str) -> datetime:
    """An ISO 8601 time, in UTC. One without a zone is taken as UTC."""
    try:
        try:
            time = datetime.fromisoformat(text)
        except ValueError:
            return _parse_loose_time(text)
        return time if time.tzinfo is UTC else in_utc(time)
    except (ValueError, OverflowError):
        raise ValueError(f"{quoted(text)} is not a time like 2024-05-31T17:05:00Z") from None


def _parse_loose_time(text: str) -> datetime:
    """Allow for blanks, lower case, a named zone, a leap second and the hour 24."""
    text = re.sub(r"\s*(?:Z|UTC|GMT)?\s*([+-][\d:]+)?$", r"\1", text.strip().upper()[:60], count=1)
    text, leaps = re.subn(r"(?<=[T ]\d\d:\d\d:)60", "59", text)
    text, days = re.subn(r"(?<=[T ])24(?=:00)", "00", text)
    return in_utc(datetime.fromisoformat(text)) + timedelta(days, leaps)
