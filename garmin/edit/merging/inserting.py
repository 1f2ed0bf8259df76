"""Putting the new points of a track beside those that are held already."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from itertools import groupby, pairwise

from ...model import Track, TrackPoint
from ...model.plain import default_values
from ..segments import Segment
from .index import HeldSegment, Match
from .tolerances import is_same_time

_DETAILS = {name: unset for name, unset in default_values(TrackPoint).items() if name not in ("position", "time")}


class Inserter:
    """Insertions wait until `finish`, as they would shift the indices of the matches."""

    def __init__(self, track: Track, claimed: set[Match]) -> None:
        shared = Counter(match.segment.line for match in claimed)
        # Two tracks that only meet in a point are two tracks.
        self._lines = {line for line, count in shared.items() if count > 1 or line.is_named_like(track)}
        self._claimed = claimed
        self._insertions: dict[HeldSegment, dict[int, list[TrackPoint]]] = defaultdict(lambda: defaultdict(list))
        self._filled_breaks: list[tuple[HeldSegment, HeldSegment]] = []

    def insert(self, segment: Segment, matches: list[Match | None]) -> list[Segment]:
        """Put each stretch of new points beside its held neighbours, and return the stretches that have none."""
        loose = []
        for is_held, group in groupby(range(len(matches)), lambda index: matches[index] is not None):
            indices = list(group)
            start, end = indices[0], indices[-1] + 1
            points = segment.points[start:end]
            if is_held:
                for match, point in zip(matches[start:end], points, strict=True):
                    _add_details(match, point)
                continue
            before = self._anchor(matches[start - 1] if start else None, points)
            after = self._anchor(matches[end] if end < len(matches) else None, points)
            if not self._insert_between(points, before, after):
                loose.append(Segment(points, segment.details))
        return loose

    def _anchor(self, neighbour: Match | None, points: list[TrackPoint]) -> Match | None:
        """The neighbour, if the new points may go beside it.

        They may not if its segment is somewhere else at their times: that is another version of the track.
        """
        if not neighbour or neighbour.segment.line not in self._lines:
            return None
        held = neighbour.segment
        rivals = (Match(held, index) for point in points if point.time for index in held.at_time(point.time))
        # Twins in time at either end of the given points may have been cut off by a log that wraps.
        others = (rival for rival in rivals if not is_same_time(rival.point.time, neighbour.point.time))
        return neighbour if self._claimed.issuperset(others) else None

    def _insert_between(self, points: list[TrackPoint], before: Match | None, after: Match | None) -> bool:
        if before:
            segment, gap = before.segment, before.at + 1
        elif after:
            segment, gap = after
            while gap and is_earlier(points[0].time, segment.points[gap - 1].time):
                gap -= 1
        else:
            return False
        limit = after.at if after and after.segment is segment else len(segment.points)
        for point in points:
            while gap < limit and is_earlier(segment.points[gap].time, point.time):
                gap += 1
            self._insertions[segment][gap].append(point)
        if after and after.segment is not segment and after.at == 0 and gap == limit:
            self._filled_breaks.append((segment, after.segment))
        return True

    def finish(self) -> list[HeldSegment]:
        """Make the insertions, and return the segments that have grown."""
        for segment, gaps in self._insertions.items():
            points, done = [], 0
            for gap in sorted(gaps):
                points += segment.points[done:gap]
                points += gaps[gap]
                done = gap
            segment.set_points(points + segment.points[done:])
        # A break that only marked a missed download goes, once the points between have come.
        for first, second in reversed(self._filled_breaks):
            segments = first.line.segments
            if (first, second) in pairwise(segments) and not second.details:
                first.set_points(first.points + second.points)
                second.set_points([])
                segments.remove(second)
        return list(self._insertions)


def is_earlier(one: datetime | None, other: datetime | None) -> bool:
    return one is not None and other is not None and one < other


def _add_details(match: Match | None, point: TrackPoint) -> None:
    """The held point gains the details that it lacks, such as a heart rate. It keeps all that it has."""
    if not match or match.point == point:
        return
    held = match.point
    lacking = (name for name, unset in _DETAILS.items() if getattr(held, name) == unset != getattr(point, name))
    if gained := {name: getattr(point, name) for name in lacking}:
        match.segment.points[match.at] = replace(held, **gained)
