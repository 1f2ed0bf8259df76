"""Durations as the Go language spells them: 1h30m0s, 45m0s, 500ms."""

import re
from decimal import Decimal

from ..common.values import quoted

_SECOND = 10**9
_NANOSECONDS = {"ns": 1, "µs": 10**3, "ms": 10**6, "s": _SECOND, "m": 60 * _SECOND, "h": 3600 * _SECOND}
_SPELLINGS = _NANOSECONDS | {"us": 10**3, "\N{GREEK SMALL LETTER MU}s": 10**3}
_PART = rf"([0-9]{{1,19}}(?:\.[0-9]*)?|\.[0-9]+)({'|'.join(_SPELLINGS)})"


def parse_duration(text: str) -> float:
    """In seconds."""
    if not re.fullmatch(rf"[+-]?(?:0|(?:{_PART})+)", text):
        raise ValueError(f"{quoted(text)} is not a duration like 1h30m15s")
    nanoseconds = sum(int(Decimal(number) * _SPELLINGS[unit]) for number, unit in re.findall(_PART, text))
    return (-nanoseconds if text[0] == "-" else nanoseconds) / _SECOND


def format_duration(seconds: float) -> str:
    rest = round(Decimal(repr(abs(seconds))) * _SECOND)
    sign = "-" if seconds < 0 and rest else ""
    if 0 < rest < _SECOND:
        unit = next(unit for unit in ("ms", "µs", "ns") if rest >= _NANOSECONDS[unit])
        return sign + _in_unit(rest, unit)
    hours, rest = divmod(rest, _NANOSECONDS["h"])
    minutes, rest = divmod(rest, _NANOSECONDS["m"])
    return sign + (f"{hours}h" if hours else "") + (f"{minutes}m" if hours or minutes else "") + _in_unit(rest, "s")


def _in_unit(nanoseconds: int, unit: str) -> str:
    return f"{Decimal(nanoseconds) / _NANOSECONDS[unit]:f}{unit}"
