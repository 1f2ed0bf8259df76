"""Finding which points of a track are held already.

A point with a time is known by its time and place. One without is known only by its neighbours, since a log passes the
same place again and again. Each held point answers for one given point, so true twins stay two.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...model import Track, TrackPoint
from ..identity import is_log
from ..segments import Segment
from .index import Calendar, HeldSegment, Line, Match
from .places import is_same_track_place
from .times import is_same_time


class _Overlap(NamedTuple):
    size: int
    start: int  # Among the given points.
    held: Match


def follows(points: Sequence[TrackPoint], segments: Iterable[HeldSegment]) -> HeldSegment | None:
    """If the segments pass through all these places in this order, as for a thinned copy: the one where that ends."""
    done = 0
    for segment in segments:
        place: int | None = -1
        while place is not None:
            place = next(segment.at_place(points[done].position, place + 1), None)
            if place is not None and (done := done + 1) == len(points):
                return segment
    return None


class Matcher:
    """For the segments of one given track. The `fresh` lines came from the same source as it."""

    def __init__(self, track: Track, calendar: Calendar, lines: list[Line], fresh: set[Line]) -> None:
        self._track, self._calendar, self._lines, self._fresh = track, calendar, lines, fresh
        self._given = Line(Track("", [track.points])).segments[0]
        self.claimed: set[Match] = set()

    def matches(self, points: list[TrackPoint]) -> list[Match | None]:
        found: list[Match | None] = []
        for point in points:
            found.append(self._next_to(found[-1] if found else None, 1, point) or self._by_time(point))
        if any(not point.time and not match for point, match in zip(points, found, strict=True)):
            for place in reversed(range(len(points) - 1)):
                found[place] = found[place] or self._next_to(found[place + 1], -1, points[place])
            self._add_overlaps(points, found)
        return found

    def settle(self, matches: dict[Segment, list[Match | None]]) -> None:
        """A track with no new time is old. So are its points without times, if each has a twin anywhere."""
        lacking = [(segment, place) for segment, found in matches.items() for place, one in enumerate(found) if not one]
        points = [segment.points[place] for segment, place in lacking]
        if any(point.time for point in points) or not any(match.point.time for match in self.claimed):
            return
        held = [one for line in self._lines if self._may_hold(line) for one in line.segments if one.has_untimed]
        before, twins = set(self.claimed), []
        for point in points:
            candidates = (Match(segment, place) for segment in held for place in segment.at_place(point.position))
            if not (twin := self._claim(candidates, point)):
                self.claimed = before
                return
            twins.append(twin)
        for (segment, place), twin in zip(lacking, twins, strict=True):
            matches[segment][place] = twin

    def _may_hold(self, line: Line) -> bool:
        """What one source holds under two names, it holds twice on purpose."""
        return line not in self._fresh or line.is_akin(self._track)

    def _next_to(self, neighbour: Match | None, step: int, point: TrackPoint) -> Match | None:
        if neighbour and 0 <= neighbour.place + step < len(neighbour.segment.points):
            return self._claim([Match(neighbour.segment, neighbour.place + step)], point)
        return None

    def _by_time(self, point: TrackPoint) -> Match | None:
        if not point.time:
            return None

        def unlikeness(match: Match) -> tuple[bool, ...]:
            is_akin = match.segment.line.is_akin(self._track)
            return match.point.time != point.time, match.point.position != point.position, not is_akin

        held = [match for match in self._calendar.around(point.time) if self._may_hold(match.segment.line)]
        return self._claim(sorted(held, key=unlikeness), point)

    def _claim(self, candidates: Iterable[Match], point: TrackPoint) -> Match | None:
        for match in candidates:
            if self._is_free(match, point):
                self.claimed.add(match)
                return match
        return None

    def _add_overlaps(self, points: list[TrackPoint], found: list[Match | None]) -> None:
        """The longest are the surest. One point alone joins only logs."""
        used = {match.segment for match in found if match}
        akin = [
            line
            for line in self._lines
            if line.is_akin(self._track) and (is_log(line.track) or line not in self._fresh)
        ]
        segments = [one for line in akin for one in line.segments if one.has_untimed and one not in used]
        given = Line(Track("", [points])).segments[0]
        overlaps = [overlap for segment in segments for overlap in self._overlaps(given, segment)]
        for size, start, held in sorted(overlaps, key=lambda one: (-one.size, len(one.held.segment.points))):
            is_telling = size > 1 or is_log(self._track)
            if is_telling and held.segment not in used and not any(found[start : start + size]):
                found[start : start + size] = matches = [Match(held.segment, held.place + step) for step in range(size)]
                self.claimed.update(matches)
                used.add(held.segment)

    def _overlaps(self, given: HeldSegment, held: HeldSegment) -> Iterator[_Overlap]:
        """Two views of one log agree from where the later begins to where the earlier ends."""
        ways = (
            ((0, place) for place in held.at_place(given.points[0].position)),
            ((start, 0) for start in given.at_place(held.points[0].position)),
        )
        for way in ways:
            for start, place in way:
                size = min(len(given.points) - start, len(held.points) - place)
                if all(self._is_free(Match(held, place + step), given.points[start + step]) for step in range(size)):
                    yield _Overlap(size, start, Match(held, place))
                    break

    def _is_free(self, match: Match, point: TrackPoint) -> bool:
        is_there = match not in self.claimed and is_same_track_place(match.point.position, point.position)
        return is_there and self._is_at_once(match, point)

    def _is_at_once(self, match: Match, point: TrackPoint) -> bool:
        """A receiver that logs ten points a second may stand still. The one on the whole second has lost nothing."""
        held, given = match.point.time, point.time
        if not held or not given or held.microsecond == given.microsecond:
            return is_same_time(held, given)
        segment, whole = (self._given, given) if held.microsecond else (match.segment, held)
        return is_same_time(held, given) and not segment.has_fractions_around(whole)
