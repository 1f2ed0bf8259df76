"""When two lines are the same one, and how much of a line another one, or a unit's log, holds."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..model import Position, Track, TrackPoint, Waypoint
from .identity import is_log
from .thinning import thin_track

Spot = tuple[int, int]
"""A position as a unit stores it, in semicircles."""
Points = Sequence[Waypoint] | Sequence[TrackPoint]

_SEMICIRCLES = 2**31 / 180
_LOOK_AHEAD = 8  # A line that skips more points than this is another line.


def spot(position: Position) -> Spot:
    east = round(position.longitude * _SEMICIRCLES)
    return round(position.latitude * _SEMICIRCLES), (east + 2**31) % 2**32 - 2**31


def spots(points: Points) -> list[Spot]:
    return [spot(point.position) for point in points if point.position]


def is_same_line(given: Points, stored: Points) -> bool:
    """Points doubled on the way do not make it another line."""
    return _without_repeats(spots(given)) == _without_repeats(spots(stored))


class Shortfall(NamedTuple):
    missing: int
    doubled: int


def shortfall(given: Points, stored: Points) -> Shortfall:
    """How a stored line falls short of the given one. Points after its end are not looked at."""
    line = spots(given)
    place = matched = doubled = 0
    for found in spots(stored):
        ahead = line[place : place + _LOOK_AHEAD]
        if place and found == line[place - 1] and ahead[:1] != [found]:
            doubled += 1
        elif found in ahead:
            place += ahead.index(found) + 1
            matched += 1
        else:
            break
    return Shortfall(len(line) - matched, doubled)


def stump_length(given: Points, stored: Points) -> int:
    """How many points of the line a unit kept, if it has only its beginning; else 0."""
    missing, doubled = shortfall(given, stored)
    kept = len(given) - missing
    return kept if missing and kept + doubled == len(stored) and is_same_line(given[:kept], stored) else 0


def holds_copy(segments: Sequence[Sequence[TrackPoint]], track: Track, keep: Sequence[int] = ()) -> bool:
    """Whether some run of segments is this track, whole or as we would thin it."""
    line = _without_repeats(spots(track.points))
    pieces = [piece for segment in segments if (piece := spots(segment))]
    for start in (place for place, piece in enumerate(pieces) if piece[:1] == line[:1]):
        ahead, seen = iter(line), list[Spot]()
        for piece in pieces[start:]:
            new = _without_repeats([*seen[-1:], *piece])[len(seen[-1:]) :]
            if not all(found in ahead for found in new):
                break
            seen += new
            if seen == line or (len(seen) > 1 and seen[-1] == line[-1] and _is_thinned(seen, track, keep)):
                return True
    return False


def _is_thinned(found: list[Spot], track: Track, keep: Sequence[int]) -> bool:
    """`found` has no repeats, but each break in the track may have had one."""
    sizes = dict.fromkeys([len(found), len(found) + 1, len(found) + len(track.segments) - 1])
    return any(_without_repeats(spots(thin_track(track, size, keep).points)) == found for size in sizes)


def _without_repeats(line: Iterable[Spot]) -> list[Spot]:
    return [found for found, _ in groupby(line)]


class Log:
    """A unit's track log, known by its steps: two logs can share a point by chance, but hardly two in a row."""

    def __init__(self, tracks: Iterable[Track]) -> None:
        self.segments = [segment for track in tracks if is_log(track) for segment in track.segments]
        self.points = [point for segment in self.segments for point in segment]
        line = spots(self.points)
        self._steps, self._spots = set(pairwise(line)), set(line)
        self._lone = {own[0] for own in map(spots, self.segments) if len(set(own)) == 1}

    def holds(self, segment: Sequence[TrackPoint]) -> list[bool]:
        """For each point. One without a position counts as held."""
        line = spots(segment)
        steps = [False, *(step in self._steps for step in pairwise(line)), False]
        alone = self._spots if len(line) == 1 else self._lone
        held = (any(around) or found in alone for found, around in zip(line, pairwise(steps), strict=False))
        return [not point.position or next(held) for point in segment]

    def beginning_of(self, track: Track) -> int:
        """How many points of the track's beginning the log ends with, as after an upload that broke off."""
        points, start, kept = track.points, 0, 0
        for segment in self.segments:
            if is_same_line(points[:1], segment[:1]):
                kept = max(kept, stump_length(points, self.points[start:]))
            start += len(segment)
        return kept

    def doubled(self, expected: Sequence[TrackPoint], own: Sequence[TrackPoint]) -> int:
        """How many of these own points the log repeats more often than the expected log does."""
        extra = _repeats(spots(self.points)) - _repeats(spots(expected))
        return sum(extra[found] for found in set(spots(own)))


def _repeats(line: list[Spot]) -> Counter[Spot]:
    return Counter(one for one, other in pairwise(line) if one == other)
