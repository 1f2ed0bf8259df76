"""Several edits at once, in their one order, with an error for a choice that matches nothing."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Literal

from ..errors import DataError
from ..messages import Message
from ..messages.words import listed
from ..model import Collection, Position
from .choosing import NAMED_KINDS, between, name_of, named, near, within
from .kinds import as_routes, as_tracks, as_waypoints, recordings
from .reshaping import reverse, thin
from .trips import Gap, split_at

log = logging.getLogger(__name__)

CONVERSIONS = {"waypoints": as_waypoints, "routes": as_routes, "tracks": as_tracks}
_NAMES_SHOWN = 30
_REAL_YEARS = range(1971, 3000)  # Others stand for "unknown", and not every system can show them in local time.


class NoMatchError(DataError):
    """A choice left nothing. The message says what there was to choose from."""


@dataclass(frozen=True, kw_only=True)
class Edits:
    """What the options of `get`, `put`, `convert` and `show` ask for. Each field holds the arguments of a function."""

    names: Sequence[str] = ()
    bbox: tuple[float, float, float, float] | None = None  # West, south, east and north.
    near: tuple[float, float, float] | None = None  # Latitude, longitude and metres.
    time: tuple[date | None, date | None] | None = None
    split_at: Gap | None = None
    as_kind: Literal["waypoints", "routes", "tracks"] | None = None
    reverse: bool = False
    max_points: int | None = None
    zone: tzinfo | None = None  # Of dates and days, in place of local time.

    def __bool__(self) -> bool:
        return self != Edits(zone=self.zone)

    def apply(self, collection: Collection) -> Collection:
        """Return the collection with the edits made in the order of the fields.

        Only the conversion to tracks comes earlier, so that these can be cut and split. Raises NoMatchError if a
        choice matches nothing, and DataError for a value that is out of range.
        """
        data = _by_names(collection, self.names) if self.names else collection
        if self.as_kind == "tracks":
            data = _converted(data, "tracks")
        if self.bbox:
            data = _in_box(data, self.bbox)
        if self.near:
            data = _in_circle(data, *self.near)
        if self.time:
            data = _in_period(data, *self.time, self.zone)
        if self.split_at is not None:
            data = split_at(data, self.split_at, zone=self.zone)
        if self.as_kind and self.as_kind != "tracks":
            data = _converted(data, self.as_kind)
        if self.reverse:
            data = reverse(data)
        return data if self.max_points is None else thin(data, self.max_points)


def _no_match(what: str, data: Collection, details: str = "") -> NoMatchError:
    choice = f"To choose from: {data.summary()}{details}" if data else "There is no data to choose from"
    return NoMatchError(f"Nothing {what}. {choice}.")


def _by_names(data: Collection, names: Sequence[str]) -> Collection:
    patterns = [names] if isinstance(names, str) else names
    chosen = named(data, *patterns)
    if unmatched := [f'"{pattern}"' for pattern in patterns if not named(chosen, pattern)]:
        error = _no_match(f"is named {listed(unmatched, 'or')}", data, _names(data))
        if not chosen:
            raise error
        log.warning(Message(str(error), partial=True))
    return chosen


def _in_box(data: Collection, box: tuple[float, float, float, float]) -> Collection:
    if chosen := within(data, *box):
        return chosen
    raise _no_match("lies in that box", data, _extent(data))


def _in_circle(data: Collection, latitude: float, longitude: float, metres: float) -> Collection:
    centre = Position(latitude, longitude)
    if chosen := near(data, centre, metres):
        return chosen
    raise _no_match("lies that near", data, _extent(data, centre))


def _in_period(data: Collection, start: date | None, end: date | None, zone: tzinfo | None) -> Collection:
    """Items without a time always stay, so they are no match."""
    chosen = between(data, start, end, zone=zone)
    if any(_times(chosen)):
        return chosen
    raise _no_match("is from that time", data, _period(data, zone))


def _converted(data: Collection, kind: str) -> Collection:
    if kind not in CONVERSIONS:
        raise DataError(f"Items can become {listed(CONVERSIONS, 'or')}, but not {kind!r}.")
    converted = CONVERSIONS[kind](data)
    if converted.items(kind):
        return converted
    raise _no_match(f"can become {kind}", data)


def _names(data: Collection) -> str:
    """Lines come first, since a long list of waypoints would hide them."""
    kinds = sorted(NAMED_KINDS, key=lambda kind: kind in ("waypoints", "proximity"))
    distinct = dict.fromkeys(name_of(item) for kind in kinds for item in data.items(kind))
    names = [f'"{name}"' for name in distinct if name]
    return f", named {listed(names, most=_NAMES_SHOWN)}" if names else ", without names"


def _extent(data: Collection, centre: Position | None = None) -> str:
    positions = [point.position for point in (*as_waypoints(data).waypoints, *data.proximity)]
    if not positions:
        return ", without positions"
    latitudes, longitudes = zip(*positions, strict=True)
    eastward = [longitude % 360 for longitude in longitudes]
    west, east = min(longitudes), max(longitudes)
    if max(eastward) - min(eastward) < east - west - 1e-6:  # The box is narrower across the 180th meridian.
        west, east = min(eastward), max(eastward) - 360
    box = f", within {west:.4f},{min(latitudes):.4f},{east:.4f},{max(latitudes):.4f} (west, south, east, north)"
    return f"{box}, the nearest {min(map(centre.distance_to, positions)) / 1000:.3f} km away" if centre else box


def _times(data: Collection) -> Iterator[datetime | None]:
    yield from (point.time for track in recordings(data) for point in track.points)
    yield from (point.time for point in data.waypoints)
    yield from (activity.start_time for activity in data.activities)
    yield from (lap.start_time for lap in data.laps)
    yield from (flight.takeoff_time for flight in data.flights)


def _period(data: Collection, zone: tzinfo | None) -> str:
    if not (times := [time for time in _times(data) if time and time.year in _REAL_YEARS]):
        return ", without times"
    return f", from {min(times).astimezone(zone):%Y-%m-%d %H:%M} to {max(times).astimezone(zone):%Y-%m-%d %H:%M %Z}"
