"""The model as plain JSON values. This follows the dataclasses, so a new field needs nothing here."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from datetime import UTC, date, datetime
from enum import IntEnum
from functools import cache
from math import isfinite
from typing import Any

from .position import Position
from .symbols import Symbol


def to_plain(value: Any, *, defaults: bool = True) -> Any:
    """Return any object of the model as dicts, lists, strings, numbers, booleans and None.

    Times are ISO 8601 and bytes are hex. A member of an enumeration is its name in lower case, or its number if it has
    no name; a symbol is its label. Without `defaults`, fields that have their default value are left out.
    Raises TypeError for an object that is neither plain nor a dataclass.
    """
    match value:
        case None | str():
            return value
        case float():
            return value if isfinite(value) else repr(value)
        case Position():
            return {"latitude": to_plain(value.latitude), "longitude": to_plain(value.longitude)}
        case datetime():
            return format_time(value)
        case date():
            return value.isoformat()
        case Symbol():
            return value.label
        case IntEnum():
            return value.name.lower() if value.name in type(value).__members__ else int(value)
        case int():
            return value
        case bytes():
            return value.hex()
        case list() | tuple():
            return [to_plain(item, defaults=defaults) for item in value]
        case Mapping():
            return {key: to_plain(item, defaults=defaults) for key, item in value.items()}
    cls: type = type(value)
    return {
        name: to_plain(held, defaults=defaults)
        for name, default in default_values(cls).items()
        if (held := getattr(value, name)) != default or defaults
    }


@cache
def default_values(cls: type) -> dict[str, Any]:
    """For each field, its default, or MISSING if it is required."""
    return {
        field.name: field.default if field.default_factory is MISSING else field.default_factory()
        for field in fields(cls)
    }


def in_utc(time: datetime) -> datetime:
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)


def format_time(time: datetime) -> str:
    """For example "2024-03-31T17:05:11Z", or "2024-03-31T17:05:11.5Z" with only the decimals that count."""
    if time.tzinfo is not UTC:
        time = in_utc(time)
    text = f"{time.date().isoformat()}T{time.time().isoformat()}"  # Twice as fast as with the zone.
    return f"{text.rstrip('0')}Z" if time.microsecond else f"{text}Z"
