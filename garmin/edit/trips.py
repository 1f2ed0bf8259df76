"""Splitting a log into trips."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta, tzinfo
from typing import Literal

from ..errors import DataError
from ..model import Activity, Collection, Track
from .identity import is_log
from .segments import Segment, filled, part_of, runs, segments_of, with_segments

log = logging.getLogger(__name__)

Gap = timedelta | Literal["day"]


def split_at(collection: Collection, gap: Gap, *, zone: tzinfo | None = None) -> Collection:
    """Return the collection with one track for each trip, which ends at a pause over `gap`, or with "day" at midnight.

    Each is named by the date of its start, in `zone` or else in local time: "2024-06-15", then "2024-06-15 #2". A trip
    stays one if the unit sent it as several logs. Tracks without times stay as they are.
    Raises DataError if `gap` is neither "day" nor a positive timedelta.
    """
    if gap != "day" and not (isinstance(gap, timedelta) and gap > timedelta(0)):
        raise DataError(f'A log is split at "day" or at a timedelta greater than zero, not at {gap!r}.')
    splitter = _Splitter(gap, zone)
    parts: list[Track | _Trip] = []
    for track in collection.tracks:
        trips = splitter.trips(track)
        last = parts[-1] if parts else None
        if trips and isinstance(last, _Trip) and splitter.continues(last, trips[0]):
            last.segments += trips[0].segments
            last.end = trips[0].end
            parts += trips[1:]
        else:
            parts += trips or [track]
    tracks = [part if isinstance(part, Track) else splitter.named(part) for part in parts]
    activities = [part for activity in collection.activities for part in splitter.activities(activity)]
    if any(any(track.segments) for track in tracks) and not any(isinstance(part, _Trip) for part in parts):
        log.warning("No track has times, so none was split.")
    return replace(collection, tracks=tracks, activities=activities)


def is_trip_name(name: str) -> bool:
    """Whether `split_at` may have given it."""
    return bool(re.fullmatch(r"\d{4}-\d\d-\d\d( #\d+)?", name))


@dataclass
class _Trip:
    source: Track
    segments: list[Segment]
    start: datetime
    end: datetime


class _Splitter:
    def __init__(self, gap: Gap, zone: tzinfo | None) -> None:
        self._gap, self._zone = gap, zone
        self._dates: Counter[str] = Counter()

    def trips(self, track: Track) -> list[_Trip]:
        times = [time for time in filled([point.time for point in track.points]) if time]
        if not times:
            return []
        trips: list[_Trip] = []
        numbers = []  # Of the trip of each point.
        for time in times:
            if not trips or self._is_break(trips[-1].end, time):
                trips.append(_Trip(track, [], time, time))
            trips[-1].end = time
            numbers.append(len(trips) - 1)
        done = 0
        for segment in segments_of(track):
            for number, run in runs(segment, numbers[done : done + len(segment.points)]):
                trips[number].segments.append(run)
            done += len(segment.points)
        return trips

    def continues(self, trip: _Trip, following: _Trip) -> bool:
        are_logs = is_log(trip.source) and is_log(following.source)
        return are_logs and trip.end <= following.start and not self._is_break(trip.end, following.start)

    def named(self, trip: _Trip) -> Track:
        date = self._date(trip.start)
        self._dates[date] += 1
        name = date if self._dates[date] == 1 else f"{date} #{self._dates[date]}"
        return replace(with_segments(trip.source, trip.segments), name=name, number=None)

    def activities(self, activity: Activity) -> Iterator[Activity]:
        trips = self.trips(activity.track) if activity.track else []
        if len(trips) < 2:
            yield activity
            return
        for track in map(self.named, trips):
            activity = part_of(activity, track)
            yield replace(activity, name=track.name)

    def _is_break(self, before: datetime, after: datetime) -> bool:
        if isinstance(self._gap, timedelta):
            return abs(after - before) > self._gap
        return self._date(before) != self._date(after)

    def _date(self, time: datetime) -> str:
        try:
            return time.astimezone(self._zone).date().isoformat()
        except (OverflowError, OSError, ValueError):  # Some programs write the year 1 for "unknown".
            return time.date().isoformat()
