"""location-visualizer's activity CSV: a row of totals for each day.

The model has no days, so they are `extras["activity-csv"]` of the collection: a list of objects, each with a "start"
in its own zone and the fields of `_COLUMNS`, in kilograms, seconds, metres and kilojoules. None is an empty field.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, time
from decimal import Decimal
from math import floor
from typing import Any, NamedTuple, TypeAlias

from ..errors import DataError
from ..model import Activity, Collection, Lap, Sport
from ..model.measures import activity_duration, activity_length
from .common.source import Source
from .common.target import Target
from .common.values import parse_integer, parse_time, quoted
from .csv import headerless

Day: TypeAlias = dict[str, Any]

KEEPS: dict[type, str] = {Activity: "sport laps"}
_KILOJOULES_PER_KILOCALORIE = 4.184
# Durations are spelt as in the Go language: 1h30m0s, 45m0s, 500ms.
_SECOND = 10**9
_NANOSECONDS = {"ns": 1, "µs": 10**3, "ms": 10**6, "s": _SECOND, "m": 60 * _SECOND, "h": 3600 * _SECOND}
_SPELLINGS = _NANOSECONDS | {"us": 10**3, "\N{GREEK SMALL LETTER MU}s": 10**3}
_PART = rf"([0-9]{{1,19}}(?:\.[0-9]*)?|\.[0-9]+)({'|'.join(_SPELLINGS)})"


class _Codec(NamedTuple):
    parse: Callable[[str], float]
    spell: Callable[[float], str]


def _tenths(unit: int) -> _Codec:
    """A decimal in units of this size. It is cut to one place, not rounded, as location-visualizer does."""

    def parse(text: str) -> float:
        if not re.fullmatch(r"(?:\d{1,15}(?:[.,]\d*)?|[.,]\d+)(?:[Ee][+-]?0?\d)?", text):
            raise ValueError(f"{quoted(text)} is not a number like 12.3")
        return float(Decimal(text.replace(",", ".")) * unit)

    def spell(value: float) -> str:
        whole, tenths = divmod(floor(Decimal(repr(value)) * 10 / unit), 10)
        return f"{whole}.{tenths}"

    return _Codec(parse, spell)


def _parse_count(text: str) -> int:
    if not re.fullmatch(r"\d+(?:\.0)?", text):  # Not 14.000, which may be thousands.
        raise ValueError(f"{quoted(text)} is not a whole number like 1200")
    return parse_integer(text)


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


_DURATION, _COUNT = _Codec(parse_duration, format_duration), _Codec(_parse_count, lambda value: str(round(value)))
_COLUMNS = {
    "weight": _tenths(1),
    "running_duration": _DURATION,
    "running_length": _tenths(1000),
    "running_steps": _COUNT,
    "running_energy": _COUNT,
    "cycling_duration": _DURATION,
    "cycling_length": _tenths(1000),
    "cycling_energy": _COUNT,
    "other_energy": _COUNT,
}
_BLOCKS = {Sport.RUNNING: "running", Sport.BIKING: "cycling"}


def read(source: Source) -> Collection:
    days: list[Day] = []
    for line, (start, *cells) in headerless.rows(source, 1 + len(_COLUMNS)):
        with source.skipping("a day", line=line, field="start"):
            days.append({"start": _parse_start(start).isoformat(), **dict.fromkeys(_COLUMNS)})
            for (name, codec), cell in zip(_COLUMNS.items(), cells, strict=True):
                with source.optional(line=line, field=name.replace("_", " ")):
                    days[-1][name] = codec.parse(cell) if cell else None
    return Collection(extras={"activity-csv": sorted(days, key=_start_of)})


def write(collection: Collection, target: Target) -> None:
    days = [*_stored_days(collection), *_days_of(collection.activities, target)]
    if collection and not days:
        raise target.nothing_fits()
    target.write_text(map(_row, sorted(days, key=_start_of)))


def _parse_start(text: str) -> datetime:
    """Keeps the zone, which tells where the day begins."""
    moment = parse_time(text)
    offset = re.search(r":.*?([+-]\d\d(?::?\d\d)?)$", text)
    return moment.astimezone(datetime.fromisoformat(f"2000-01-01T00:00{offset[1]}").tzinfo if offset else UTC)


def _start_of(day: Day) -> datetime:
    return _parse_start(day["start"])


def _stored_days(collection: Collection) -> list[Day]:
    """Users can edit them in our JSON, so they are checked."""
    days: list[Day] = (collection.extras or {}).get("activity-csv", [])
    try:
        for day in days:
            _row(day)
    except (AttributeError, TypeError, LookupError, ValueError, ArithmeticError) as error:
        raise DataError(f"The days in the extras of the activity CSV are damaged ({error}).") from error
    return days


def _days_of(activities: list[Activity], target: Target) -> Iterator[Day]:
    """The totals of each day in this computer's time zone."""
    totals: dict[datetime, dict[str, float]] = defaultdict(lambda: dict.fromkeys(_COLUMNS, 0.0))
    for activity in activities:
        if not activity.start_time or not 1970 < activity.start_time.year < 3000:
            target.leave_out(1, "activity", "{} without a usable date")
            continue
        day = totals[datetime.combine(activity.start_time.astimezone().date(), time()).astimezone()]
        block = _BLOCKS.get(activity.sport, "other")
        day[f"{block}_energy"] += sum(map(_calories, activity.laps)) * _KILOJOULES_PER_KILOCALORIE
        day["other_energy"] += _calories(activity.transition) * _KILOJOULES_PER_KILOCALORIE
        if block == "other":
            target.leave_out(1, "activity", "the time and distance of {} other than running or cycling")
        else:
            day[f"{block}_duration"] += activity_duration(activity) or 0
            day[f"{block}_length"] += activity_length(activity)
    for start, day in totals.items():
        yield {"start": start.isoformat()} | {name: round(total, 3) for name, total in day.items()}


def _calories(lap: Lap | None) -> int:
    return (lap.calories or 0) if lap else 0


def _row(day: Day) -> str:
    start = _start_of(day).isoformat(timespec="seconds").replace("+00:00", "Z")
    return ",".join([start, *_cells(day)]) + "\n"


def _cells(day: Day) -> list[str]:
    """A sport's fields are all written, or all empty if all are zero."""
    cells = {name: codec.spell(day.get(name) or 0) for name, codec in _COLUMNS.items()}
    filled = {"weight"} | {name.partition("_")[0] for name, cell in cells.items() if _COLUMNS[name].parse(cell)}
    return [cell if name.partition("_")[0] in filled else "" for name, cell in cells.items()]
