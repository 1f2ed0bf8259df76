"""Putting the new points of a track beside those that are held already."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from itertools import groupby

from ...model import Track, TrackPoint
from ...model.plain import default_values
from ..segments import Segment
from .index import HeldSegment, Match

_DETAILS = {name: unset for name, unset in default_values(TrackPoint).items() if name not in ("position", "time")}


class Joiner:
    """Insertions wait until `finish`, as they would shift the places of the matches."""

    def __init__(self, track: Track, claimed: set[Match]) -> None:
        shared = Counter(match.segment.line for match in claimed)
        # Two tracks that only meet in a point are two tracks.
        self._lines = {line for line, count in shared.items() if count > 1 or line.is_akin(track)}
        self._claimed = claimed
        self._insertions: dict[HeldSegment, dict[int, list[TrackPoint]]] = defaultdict(lambda: defaultdict(list))
        self._bridges: list[tuple[HeldSegment, HeldSegment]] = []

    def join(self, segment: Segment, matches: list[Match | None]) -> list[Segment]:
        """Returns the stretches that continue no held segment."""
        loose = []
        for is_held, group in groupby(range(len(matches)), lambda place: matches[place] is not None):
            places = list(group)
            start, end = places[0], places[-1] + 1
            points = segment.points[start:end]
            if is_held:
                for match, point in zip(matches[start:end], points, strict=True):
                    _complete(match, point)
                continue
            before = self._usable(matches[start - 1] if start else None, points)
            after = self._usable(matches[end] if end < len(matches) else None, points)
            if not self._insert(points, before, after):
                loose.append(Segment(points, segment.details))
        return loose

    def _usable(self, neighbour: Match | None, points: list[TrackPoint]) -> Match | None:
        """A segment that is somewhere else at these times is another version, which must not be mixed with this."""
        if not neighbour or neighbour.segment.line not in self._lines:
            return None
        held = neighbour.segment
        rivals = (Match(held, place) for point in points if point.time for place in held.at_time(point.time))
        # Twins in time at either end of the given points may have been cut off by a log that wraps.
        others = (rival for rival in rivals if rival not in self._claimed and rival.point.time != neighbour.point.time)
        return None if any(others) else neighbour

    def _insert(self, points: list[TrackPoint], before: Match | None, after: Match | None) -> bool:
        if before:
            segment, gap = before.segment, before.place + 1
        elif after:
            segment, gap = after
            while gap and is_earlier(points[0].time, segment.points[gap - 1].time):
                gap -= 1
        else:
            return False
        limit = after.place if after and after.segment is segment else len(segment.points)
        for point in points:
            while gap < limit and is_earlier(segment.points[gap].time, point.time):
                gap += 1
            self._insertions[segment][gap].append(point)
        if after and after.segment is not segment and after.place == 0 and gap == limit:
            self._bridges.append((segment, after.segment))
        return True

    def finish(self) -> list[HeldSegment]:
        """Returns the segments that have grown."""
        for segment, gaps in self._insertions.items():
            points, done = [], 0
            for gap in sorted(gaps):
                points += segment.points[done:gap]
                points += gaps[gap]
                done = gap
            segment.set_points(points + segment.points[done:])
        # A break that only marked a missed download goes, once the points between have come.
        for first, second in reversed(self._bridges):
            segments = first.line.segments
            if first in segments and segments[segments.index(first) + 1 :][:1] == [second] and not second.details:
                first.set_points(first.points + second.points)
                second.set_points([])
                segments.remove(second)
        return list(self._insertions)


def is_earlier(one: datetime | None, other: datetime | None) -> bool:
    return one is not None and other is not None and one < other


def _complete(match: Match | None, point: TrackPoint) -> None:
    """The held point gains the details that it lacks, such as a heart rate. It keeps all that it has."""
    if match and (held := match.point) != point:
        lacking = (name for name, unset in _DETAILS.items() if getattr(held, name) == unset != getattr(point, name))
        if gained := {name: getattr(point, name) for name in lacking}:
            match.segment.points[match.place] = replace(held, **gained)
