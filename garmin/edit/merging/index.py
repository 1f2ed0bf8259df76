"""The tracks that are merged into, with look-ups by time and by position that are built when first needed."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from ...model import Position, Track, TrackPoint
from ..identity import is_log
from ..segments import Segment, segments_of, with_segments
from .tolerances import REACH, SHIFTS, is_same_track_place

_BLOCK = 128  # Points.
_HOUR = 3600  # Seconds.


class HeldTrack:
    """A track of the collection that is merged into, open to additions."""

    def __init__(self, track: Track, segments: list[Segment] | None = None) -> None:
        self.track = track
        given = segments_of(track) if segments is None else segments
        self.segments = [HeldSegment(segment.points, segment.details, self) for segment in given]

    @property
    def start(self) -> datetime | None:
        return next((segment.span[0] for segment in self.segments if segment.span), None)

    def is_named_like(self, track: Track) -> bool:
        """Whether both have one name, or both are logs, which units number anew from day to day."""
        return self.track.name.upper() == track.name.upper() or (is_log(self.track) and is_log(track))

    def as_track(self) -> Track:
        return with_segments(self.track, self.segments)


class _Box(NamedTuple):
    south: float
    north: float
    west: float
    east: float

    @classmethod
    def around(cls, positions: list[Position]) -> "_Box":
        if not positions:
            return cls(90, -90, 180, -180)
        latitudes, longitudes = [one[0] for one in positions], [one[1] for one in positions]
        return cls(min(latitudes) - REACH, max(latitudes) + REACH, min(longitudes) - REACH, max(longitudes) + REACH)

    def has(self, position: Position) -> bool:
        return self.south <= position.latitude <= self.north and self.west <= position.longitude <= self.east


class HeldSegment(Segment):
    """A segment of a held track. Its look-ups give indices into its points."""

    def __init__(self, points: list[TrackPoint], details: dict[str, Any], line: HeldTrack) -> None:
        super().__init__(points, details)
        self.line = line

    def set_points(self, points: list[TrackPoint]) -> None:
        self.points = points
        for look_up in ("_by_time", "_boxes", "span"):
            vars(self).pop(look_up, None)

    @cached_property
    def _by_time(self) -> tuple[list[datetime], Sequence[int]]:
        """The times in order, and the index of each."""
        times: list[Any] = [point.time for point in self.points]
        if all(times) and times == sorted(times):  # As nearly always.
            return times, range(len(times))
        indices = sorted((index for index, time in enumerate(times) if time), key=times.__getitem__)
        return [times[index] for index in indices], indices

    @cached_property
    def span(self) -> tuple[datetime, datetime] | None:
        times, _ = self._by_time
        return (times[0], times[-1]) if times else None

    @property
    def has_untimed(self) -> bool:
        return len(self._by_time[0]) < len(self.points)

    def hours(self) -> Iterator[int]:
        times, _ = self._by_time
        index = 0
        while index < len(times):
            hour = _hour(times[index])
            yield hour
            index = bisect_left(times, hour + 1, index, key=_hour)

    def at_time(self, time: datetime) -> Iterator[int]:
        times, indices = self._by_time
        found = bisect_left(times, time)
        while found < len(times) and times[found] == time:
            yield indices[found]
            found += 1

    def between(self, first: float, last: float) -> Sequence[int]:
        """The indices of the points after one timestamp and before another."""
        times, indices = self._by_time
        if not times or times[-1].timestamp() <= first or last <= times[0].timestamp():
            return ()
        start = bisect_right(times, first, key=datetime.timestamp)
        return indices[start : bisect_left(times, last, start, key=datetime.timestamp)]

    @cached_property
    def _boxes(self) -> list[_Box]:
        """One for each block of points. Neighbours lie close together, so a search can pass over most blocks."""
        blocks = (self.points[start : start + _BLOCK] for start in range(0, len(self.points), _BLOCK))
        return [_Box.around([point.position for point in block if point.position]) for block in blocks]

    def at_position(self, position: Position | None, start: int = 0) -> Iterator[int]:
        """The indices of the points at this position, in order, from `start` on."""
        points = self.points
        if start < len(points) and is_same_track_place(points[start].position, position):
            yield start  # The usual case needs no search.
        for block in range(start // _BLOCK, len(self._boxes)):
            if not position or self._boxes[block].has(position):
                indices = range(max(start + 1, block * _BLOCK), min(len(points), (block + 1) * _BLOCK))
                yield from (index for index in indices if is_same_track_place(points[index].position, position))


class Match(NamedTuple):
    """Where a point is held."""

    segment: HeldSegment
    at: int  # The index among its points.

    @property
    def point(self) -> TrackPoint:
        return self.segment.points[self.at]


class TimeIndex:
    """The segments by the hours in which they have points."""

    def __init__(self) -> None:
        self._by_hour: dict[int, dict[HeldSegment, None]] = defaultdict(dict)

    def add(self, segment: HeldSegment) -> None:
        for hour in segment.hours():
            self._by_hour[hour][segment] = None

    def around(self, time: datetime) -> Iterator[Match]:
        """The points within a second of this time, or of one that is a GPS week rollover away."""
        stamp = time.timestamp()
        for shift in SHIFTS:
            first, last = stamp + shift - 1, stamp + shift + 1
            for hour in range(int(first // _HOUR), int(last // _HOUR) + 1):
                for segment in self._by_hour.get(hour, ()):
                    yield from (Match(segment, index) for index in segment.between(first, last))


def _hour(time: datetime) -> int:
    return int(time.timestamp() // _HOUR)
