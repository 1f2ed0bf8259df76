"""The options that choose, cut and convert: @edit_options passes `edits: Edits`."""

import re
from collections.abc import Mapping
from datetime import date, datetime, timedelta

import click

from garmin import DataError, Position, Remedy
from garmin.edit import Edits
from garmin.edit.choosing import check_box, span
from garmin.edit.steps import CONVERSIONS
from garmin.edit.trips import Gap

from ..terminal.measures import FOOT, MILE
from ..terminal.notices import notices
from .parts import Parsed, bundled

_METRES = {"m": 1, "km": 1000, "mi": MILE, "ft": FOOT, "nmi": 1852}
_UNITS = ", ".join(_METRES)
_SECONDS = {"s": 1, "m": 60, "min": 60, "h": 3600, "d": 86_400}
_AMOUNT = r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]+)\s*"


def _amount(text: str, units: Mapping[str, float]) -> float:
    """Such as "5km" or "1h30m"."""
    parts = re.findall(_AMOUNT, text.lower())
    if not re.fullmatch(f"(?:{_AMOUNT})+", text.lower()) or any(unit not in units for _, unit in parts):
        raise ValueError(text)
    if not (total := sum(float(number) * units[unit] for number, unit in parts)):
        raise DataError(f"{text.strip()} is not more than zero")
    return float(total)


def _box(text: str) -> tuple[float, float, float, float]:
    west, south, east, north = map(float, text.split(","))
    check_box(west, south, east, north)
    return west, south, east, north


def _circle(text: str) -> tuple[float, float, float]:
    latitude, longitude, distance = text.split(",")
    return *Position(float(latitude), float(longitude)).checked(), _amount(distance, _METRES)


def _span(text: str) -> tuple[date | None, date | None]:
    if ".." not in text:
        return date.fromisoformat(text.strip()), date.fromisoformat(text.strip())
    start, end = (_moment(side.strip()) for side in text.split(".."))
    if not start and not end:
        raise ValueError(text)
    span(start, end)  # Raises DataError if it ends before it starts.
    return start, end


def _moment(text: str) -> date | None:
    if not text:
        return None
    try:
        return date.fromisoformat(text)
    except ValueError:
        return datetime.fromisoformat(text.upper())


def _gap(text: str) -> Gap:
    return "day" if text.lower() == "day" else timedelta(seconds=_amount(text, _SECONDS))


def _note_conversion(context: click.Context, option: click.Parameter, kind: str | None) -> str | None:
    if kind:
        notices().followed.add(Remedy("edit", "as", "tracks"))
    return kind


# The options are in the order in which they apply.
edit_options = bundled(
    "edits",
    Edits,
    click.option(
        "--name", "names", multiple=True, metavar="PATTERN", help="Only items so named, as in 'camp*'; may repeat."
    ),
    click.option(
        "--bbox",
        type=Parsed(_box, "W,S,E,N", "W,S,E,N, as in 8.1,46.9,8.6,47.2"),
        help="Only what lies in this box, in degrees; tracks are cut to it.",
    ),
    click.option(
        "--near",
        type=Parsed(_circle, "LAT,LON,DISTANCE", f"LAT,LON,DISTANCE, as in 47.05,8.3,5km; the units are {_UNITS}"),
        help="Only what lies this near, such as 5km, 500m or 3mi; tracks are cut to it.",
    ),
    click.option(
        "--time",
        type=Parsed(_span, "FROM..TO", "FROM..TO, as in 2024-06-15T08:00..2024-06-16, 2024-06-15.. or 2024-06-15"),
        help="Cut tracks to this span, in local time. Either end may be left out; a date is that whole day.",
    ),
    click.option(
        "--split-at",
        type=Parsed(_gap, "PAUSE|day", "PAUSE|day, as in 6h, 30min or day"),
        help="One track for each trip, named by its date: split at pauses such as 6h, or at midnight.",
    ),
    click.option(
        "--as",
        "as_kind",
        type=click.Choice(list(CONVERSIONS), case_sensitive=False),
        callback=_note_conversion,
        help="Turn one kind into another: a table into a track, a track into a route of its turns.",
    ),
    click.option("--reverse", is_flag=True, help="Turn routes and tracks round."),
    click.option(
        "--max-points",
        type=click.IntRange(min=2),
        metavar="N",
        help="Thin each route and track to N points, by shape. For put, N replaces the model's limit.",
    ),
)
