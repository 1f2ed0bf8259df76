"""The GPS week number wraps every 1024 weeks. Old firmware misses that, and dates everything an era too early.

A date is corrected when the unit's clock or a jump within a track proves the fault, or on request. No correction
ends in the future. Other dates that may be an era early get a notice.
"""

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import chain, pairwise
from typing import Literal, TypeAlias

from ..errors import DataError
from ..messages import Message, Remedy
from ..messages.words import counted
from ..model import Collection, Lap, Track

log = logging.getLogger(__name__)

ERA = timedelta(weeks=1024)
GPS_EPOCH = datetime(1980, 1, 6, tzinfo=UTC)
_FAR_FUTURE = datetime(9000, 1, 1, tzinfo=UTC)
_FIRST_REAL_DATE = datetime(1990, 2, 1, tzinfo=UTC)  # Earlier ones only count up from a program's or a unit's zero.
_TOLERANCE = timedelta(days=3)  # For a clock that has drifted, or was set in the wrong time zone.
_COMPUTER_ERROR = timedelta(minutes=5)
_LONGEST_GAP = timedelta(days=365)  # Points further apart than this may be from different eras.

Choice: TypeAlias = int | Literal["auto", "off"]
Tell: TypeAlias = Callable[[Message], object]


def check_choice(choice: Choice) -> None:
    if choice not in ("auto", "off") and choice not in range(-5, 6):
        raise DataError(f'The rollover must be "auto", "off" or a number from -5 to 5, not {choice!r}.')


def eras_behind(unit_time: datetime, now: datetime) -> int:
    """By how many whole eras a clock is slow; 0 if it is right, or wrong in some other way."""
    eras = round((now - unit_time) / ERA)
    return eras if eras > 0 and abs(now - unit_time - eras * ERA) <= _TOLERANCE else 0


def _latest_to_move(eras: int, now: datetime) -> datetime:
    return now + _COMPUTER_ERROR - eras * ERA if eras > 0 else _FAR_FUTURE


@dataclass
class Rollover:
    """Moves the times from `earliest` to `latest` on by some eras."""

    eras: int = 0
    earliest: datetime = GPS_EPOCH
    latest: datetime = _FAR_FUTURE
    announced: bool = False

    @classmethod
    def shown_by(cls, unit_time: datetime, now: datetime) -> "Rollover":
        """Only times from the era of the unit's clock, and not after that clock, can have the clock's fault."""
        era_start = GPS_EPOCH + (unit_time - GPS_EPOCH) // ERA * ERA
        eras = eras_behind(unit_time, now)
        return cls(eras, era_start, min(unit_time + _TOLERANCE, _latest_to_move(eras, now)))

    @classmethod
    def chosen(cls, choice: Choice, now: datetime) -> "Rollover":
        eras = choice if isinstance(choice, int) else 0
        return cls(eras, latest=_latest_to_move(eras, now))

    def corrected(self, time: datetime, call: str = "connect", tell: Tell = log.warning) -> datetime:
        if not self.eras or not self.earliest <= time <= self.latest:
            return time
        moved = time + self.eras * ERA
        if not self.announced:
            self.announced = True
            weeks = counted(self.eras * 1024, "week")
            told = f"Dates were moved by {weeks} (GPS week rollover): {time.date()} became {moved.date()}. "
            tell(Message(told, Remedy(call, "rollover", "off"), " keeps them as they are."))
        return moved

    def correct(self, data: Collection, call: str = "connect", tell: Tell = log.warning) -> None:
        if self.eras:
            for item, attribute, time in _stamps(data):
                setattr(item, attribute, self.corrected(time, call, tell))


def mend_dates(
    data: Collection,
    choice: Choice,
    shift: Rollover | None = None,
    *,
    call: str = "connect",
    tell: Tell = log.warning,
) -> None:
    """Correct what is certain or asked for, and tell of the rest. `shift` is what a unit's clock has shown.

    `call` names the function whose `rollover` argument the notices suggest.
    """
    check_choice(choice)
    now = datetime.now(UTC)
    shift = shift or Rollover.chosen(choice, now)
    if isinstance(choice, int) and choice > 0:
        kept = sum(time > shift.latest for *_, time in _stamps(data))
        if kept:
            told = f" was not applied to {counted(kept, 'time')}, which it would have moved into the future."
            tell(Message(Remedy(call, "rollover", choice), told))
    shift.correct(data, call, tell)
    if choice != "auto":
        return
    for track in _tracks(data):
        for jump in _jumps(track, now):
            jump.correct(data, call, tell)
    if early := _first_early_time(data, now):
        told = f"Dates such as {early.date()} may be 1024 weeks early (GPS week rollover). If so, "
        otherwise = f" makes that {(early + ERA).date()}. If they really are that old, nothing needs doing."
        tell(Message(told, Remedy(call, "rollover", 1), otherwise))


def _jumps(track: Track, now: datetime) -> Iterator[Rollover]:
    """Where a log goes on a whole era earlier or later, its earlier part has the fault."""
    times = _times(track)
    if not times or max(times) - min(times) < ERA - _TOLERANCE:
        return
    parts = [[times[0]]]
    for before, time in pairwise(times):
        if abs(time - before) > _LONGEST_GAP:
            parts.append([])
        parts[-1].append(time)
    for first, second in pairwise(parts):
        early = min(first, second, key=lambda part: part[0])
        eras = eras_behind(*sorted([first[-1], second[0]]))
        if eras and max(early) <= _latest_to_move(eras, now):
            yield Rollover(eras, min(early) - _TOLERANCE, min(max(early) + _TOLERANCE, _latest_to_move(eras, now)))


def _first_early_time(data: Collection, now: datetime) -> datetime | None:
    """The first recorded time that would still be past an era later. Waypoints do not count: many are that old."""
    latest = now + timedelta(days=90) - ERA  # A clock with the fault may also be some weeks fast.
    times = [lap.start_time for lap in _laps(data)] + [flight.takeoff_time for flight in data.flights]
    recorded = chain(times, chain.from_iterable(map(_times, _tracks(data))))
    return next((time for time in recorded if time and _FIRST_REAL_DATE <= time <= latest), None)


def _times(track: Track) -> list[datetime]:
    return [point.time for segment in track.segments for point in segment if point.time]


def _tracks(data: Collection) -> list[Track]:
    return [*data.tracks, *(activity.track for activity in data.activities if activity.track)]


def _laps(data: Collection) -> list[Lap]:
    return [*data.laps, *(lap for activity in data.activities for lap in activity.all_laps)]


def _stamps(data: Collection) -> Iterator[tuple[object, str, datetime]]:
    """The times that the receiver stamped. Those of courses and workouts came from a computer."""
    route_points = [point for route in data.routes for point in route.points]
    track_points = [point for track in _tracks(data) for point in track.points]
    holders: dict[str, Sequence[object]] = {
        "time": [*data.waypoints, *data.proximity, *route_points, *track_points],
        "start_time": _laps(data),
        "takeoff_time": data.flights,
        "landing_time": data.flights,
    }
    for attribute, items in holders.items():
        for item in {id(item): item for item in items}.values():  # A lap or track may be in two kinds.
            if time := getattr(item, attribute, None):
                yield item, attribute, time
