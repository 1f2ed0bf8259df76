"""Finding which points of a track are held already.

A point with a time is known by its time and place. One without is known only by its neighbours, since a log passes the
same place again and again. Each held point answers for one given point, so true twins stay two.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from ...model import Track, TrackPoint
from ..identity import is_log
from ..segments import Segment
from .fractions import Neighbours, differ_by_fraction
from .index import HeldSegment, HeldTrack, Match, TimeIndex
from .tolerances import is_exactly_same_time, is_same_track_place


class _Overlap(NamedTuple):
    size: int
    start: int  # Among the given points.
    held: Match


def passes_through(segments: Iterable[HeldSegment], points: Sequence[TrackPoint]) -> HeldSegment | None:
    """If the segments pass all these points in this order, as for a thinned copy: the segment with the last point."""
    done = 0
    for segment in segments:
        index = next(segment.at_position(points[done].position), None)
        while index is not None:
            done += 1
            if done == len(points):
                return segment
            index = next(segment.at_position(points[done].position, index + 1), None)
    return None


class Matcher:
    """Finds the held points for one given track. The `just_added` tracks came from the same source as it."""

    def __init__(self, track: Track, time_index: TimeIndex, lines: list[HeldTrack], just_added: set[HeldTrack]) -> None:
        self._track, self._time_index, self._lines, self._just_added = track, time_index, lines, just_added
        self.claimed: set[Match] = set()
        self._near_misses: dict[datetime | None, list[Match]] = {}  # Held within a second of an unmatched time.

    def matches(self, segments: list[Segment]) -> dict[Segment, list[Match | None]]:
        """For each point of each segment, where it is held."""
        # A short segment fits in many places, so the long ones choose first.
        by_size = sorted(segments, key=lambda segment: -len(segment.points))
        # Exact times come before all that lost a fraction, which could otherwise take the wrong point.
        matches = {segment: self._exact_matches(segment.points) for segment in by_size}
        for segment, found in matches.items():
            if self._near_misses:
                self._add_inexact(segment.points, found)
            self._add_untimed(segment.points, found)
        self._add_leftovers(matches)
        return matches

    def _exact_matches(self, points: list[TrackPoint]) -> list[Match | None]:
        found: list[Match | None] = []
        for point in points:
            previous = found[-1] if found else None
            found.append(self._claim(_next_to(previous, 1), point) or self._claim_by_time(point))
        return found

    def _add_inexact(self, points: list[TrackPoint], found: list[Match | None]) -> None:
        """Match the points whose time, or that of the held one, lost its fraction, and untimed ones after them."""
        for index, point in enumerate(points):
            if not found[index]:
                following = _next_to(found[index - 1] if index else None, 1)
                found[index] = self._claim(following, point) or self._claim_inexact(following, points, index)

    def _claim_inexact(self, following: list[Match], points: list[TrackPoint], index: int) -> Match | None:
        for match in following + self._near_misses.get(points[index].time, []):
            held, given = Neighbours.at(match.segment.points, match.at), Neighbours.at(points, index)
            if self._is_free_here(match, given.point) and differ_by_fraction(
                held, given, follows_match=match in following
            ):
                self.claimed.add(match)
                return match
        return None

    def _add_untimed(self, points: list[TrackPoint], found: list[Match | None]) -> None:
        if any(not point.time and not match for point, match in zip(points, found, strict=True)):
            for index in reversed(range(len(points) - 1)):
                found[index] = found[index] or self._claim(_next_to(found[index + 1], -1), points[index])
            self._add_overlaps(points, found)

    def _add_leftovers(self, matches: dict[Segment, list[Match | None]]) -> None:
        """If all timed points of the track are held, so are its untimed ones, provided that each is found somewhere."""
        lacking = [(segment, index) for segment, found in matches.items() for index, one in enumerate(found) if not one]
        points = [segment.points[index] for segment, index in lacking]
        if any(point.time for point in points) or not any(match.point.time for match in self.claimed):
            return
        held = [one for line in self._lines if self._may_hold(line) for one in line.segments if one.has_untimed]
        before, twins = set(self.claimed), []
        for point in points:
            candidates = (Match(segment, index) for segment in held for index in segment.at_position(point.position))
            if not (twin := self._claim(candidates, point)):
                self.claimed = before
                return
            twins.append(twin)
        for (segment, index), twin in zip(lacking, twins, strict=True):
            matches[segment][index] = twin

    def _may_hold(self, line: HeldTrack) -> bool:
        """If one source has the same points under two names, that is on purpose, and both stay."""
        return line not in self._just_added or line.is_named_like(self._track)

    def _claim_by_time(self, point: TrackPoint) -> Match | None:
        if not point.time:
            return None

        def rank(match: Match) -> tuple[bool, ...]:
            is_namesake = match.segment.line.is_named_like(self._track)
            return match.point.time != point.time, match.point.position != point.position, not is_namesake

        held = [match for match in self._time_index.around(point.time) if self._may_hold(match.segment.line)]
        if not held:
            return None
        held.sort(key=rank)
        if not (found := self._claim(held, point)):
            self._near_misses[point.time] = held
        return found

    def _claim(self, candidates: Iterable[Match], point: TrackPoint) -> Match | None:
        for match in candidates:
            if self._is_exact_match(match, point):
                self.claimed.add(match)
                return match
        return None

    def _add_overlaps(self, points: list[TrackPoint], found: list[Match | None]) -> None:
        """Match untimed points by their sequence, the longest overlap first. Only for a log is one point enough."""
        used = {match.segment for match in found if match}
        namesakes = [
            line
            for line in self._lines
            if line.is_named_like(self._track) and (is_log(line.track) or line not in self._just_added)
        ]
        segments = [one for line in namesakes for one in line.segments if one.has_untimed and one not in used]
        given = HeldTrack(Track("", [points])).segments[0]
        overlaps = [overlap for segment in segments for overlap in self._overlaps(given, segment)]
        for size, start, held in sorted(overlaps, key=lambda one: (-one.size, len(one.held.segment.points))):
            is_long_enough = size > 1 or is_log(self._track)
            if is_long_enough and held.segment not in used and not any(found[start : start + size]):
                matches = [Match(held.segment, held.at + step) for step in range(size)]
                found[start : start + size] = matches
                self.claimed.update(matches)
                used.add(held.segment)

    def _overlaps(self, given: HeldSegment, held: HeldSegment) -> Iterator[_Overlap]:
        """Two downloads of one log agree from where the later begins to where the earlier ends."""
        ways = (
            ((0, index) for index in held.at_position(given.points[0].position)),
            ((start, 0) for start in given.at_position(held.points[0].position)),
        )
        for way in ways:
            for start, index in way:
                size = min(len(given.points) - start, len(held.points) - index)
                if all(
                    self._is_exact_match(Match(held, index + step), given.points[start + step]) for step in range(size)
                ):
                    yield _Overlap(size, start, Match(held, index))
                    break

    def _is_exact_match(self, match: Match, point: TrackPoint) -> bool:
        """Whether the held point is unclaimed, and has this one's place and exact time."""
        return self._is_free_here(match, point) and is_exactly_same_time(match.point.time, point.time)

    def _is_free_here(self, match: Match, point: TrackPoint) -> bool:
        return match not in self.claimed and is_same_track_place(match.point.position, point.position)


def _next_to(neighbour: Match | None, step: int) -> list[Match]:
    """The held point after or before a match, if there is one."""
    if neighbour and 0 <= neighbour.at + step < len(neighbour.segment.points):
        return [Match(neighbour.segment, neighbour.at + step)]
    return []
