"""The tracks that are merged into, with look-ups by time and by place. Each is built only when it is first needed."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from heapq import merge
from typing import Any, NamedTuple

from ...model import Position, Track, TrackPoint
from ..identity import is_log
from ..segments import Segment, segments_of, with_segments
from .places import REACH, is_same_track_place

_CELL = 2 * REACH
_SECONDS_A_DAY = 86_400


class Line:
    """A track, open to additions."""

    def __init__(self, track: Track, segments: list[Segment] | None = None) -> None:
        self.track = track
        given = segments_of(track) if segments is None else segments
        self.segments = [HeldSegment(segment.points, segment.details, self) for segment in given]

    @property
    def start(self) -> datetime | None:
        return next((segment.span[0] for segment in self.segments if segment.span), None)

    def is_akin(self, track: Track) -> bool:
        """Whether the track may be this one on another day. Units number their logs anew."""
        return self.track.name.upper() == track.name.upper() or (is_log(self.track) and is_log(track))

    def as_track(self) -> Track:
        return with_segments(self.track, self.segments)


class HeldSegment(Segment):
    def __init__(self, points: list[TrackPoint], details: dict[str, Any], line: Line) -> None:
        super().__init__(points, details)
        self.line = line

    def set_points(self, points: list[TrackPoint]) -> None:
        self.points = points
        for look_up in ("_by_time", "_by_cell", "span"):
            vars(self).pop(look_up, None)

    @cached_property
    def _by_time(self) -> tuple[list[datetime], list[int]]:
        """The times in order, and the place of each."""
        times: list[Any] = [point.time for point in self.points]
        places = sorted((place for place, time in enumerate(times) if time), key=times.__getitem__)
        return [times[place] for place in places], places

    @cached_property
    def span(self) -> tuple[datetime, datetime] | None:
        times, _ = self._by_time
        return (times[0], times[-1]) if times else None

    @property
    def has_untimed(self) -> bool:
        return len(self._by_time[0]) < len(self.points)

    def days(self) -> Iterator[int]:
        times, _ = self._by_time
        place = 0
        while place < len(times):
            yield (day := _day(times[place]))
            place = bisect_left(times, day + 1, place, key=_day)

    def at_time(self, time: datetime) -> Iterator[int]:
        times, places = self._by_time
        found = bisect_left(times, time)
        while found < len(times) and times[found] == time:
            yield places[found]
            found += 1

    @cached_property
    def _by_cell(self) -> dict[tuple[float, float] | None, list[int]]:
        cells: dict[tuple[float, float] | None, list[int]] = defaultdict(list)
        for place, point in enumerate(self.points):
            at = point.position
            cells[(at[0] // _CELL, at[1] // _CELL) if at else None].append(place)
        return cells

    def at_place(self, position: Position | None, start: int = 0) -> Iterator[int]:
        """In order, from the place `start` on."""
        if start < len(self.points) and is_same_track_place(self.points[start].position, position):
            yield start  # The usual case needs no look-up.
        nearby = [_from(self._by_cell[cell], start + 1) for cell in _cells_around(position) if cell in self._by_cell]
        yield from (place for place in merge(*nearby) if is_same_track_place(self.points[place].position, position))


class Match(NamedTuple):
    """Where a point is held."""

    segment: HeldSegment
    place: int

    @property
    def point(self) -> TrackPoint:
        return self.segment.points[self.place]


@dataclass
class Calendar:
    """The segments by the days on which they have points."""

    _by_day: dict[int, dict[HeldSegment, None]] = field(default_factory=lambda: defaultdict(dict))

    def enter(self, segment: HeldSegment) -> None:
        for day in segment.days():
            self._by_day[day][segment] = None

    def at_time(self, time: datetime) -> Iterator[Match]:
        for segment in self._by_day.get(_day(time), ()):
            if (span := segment.span) and span[0] <= time <= span[1]:
                yield from (Match(segment, place) for place in segment.at_time(time))


def _day(time: datetime) -> int:
    return int(time.timestamp() // _SECONDS_A_DAY)


def _cells_around(position: Position | None) -> set[tuple[float, float] | None]:
    if not position:
        return {None}
    north, east = position
    steps = (-REACH, 0, REACH)
    return {((north + up) // _CELL, (east + right) // _CELL) for up in steps for right in steps}


def _from(places: list[int], start: int) -> Iterator[int]:
    return map(places.__getitem__, range(bisect_left(places, start), len(places)))
