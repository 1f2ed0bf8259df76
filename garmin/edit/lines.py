"""When two lines are the same one, and how much of a line another one, or a unit's log, holds.

Each function allows for a unit that rounded the stored line.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

from ..model import Position, Track, TrackPoint
from .grid import Points, Rounding, Spot, roundings, spots, without_repeats
from .identity import is_log
from .thinning import thin_track

_WIDEST_CELL = 15  # Metres across, on the coarsest grid.
_LOOK_AHEAD = 8  # A line that skips more points than this is another line.


class Shortfall(NamedTuple):
    """How many points did not arrive, and how many arrived twice."""

    missing: int
    doubled: int


def is_same_line(given: Points, stored: Points) -> bool:
    """Whether `stored` is what a unit made of `given`. Points that came twice in a row make no difference."""
    found = without_repeats(spots(stored))
    if len(found) > len(given):
        return False
    return any(without_repeats(rounding.of(given)) == found for rounding in roundings(found))


def follow_one_line(one: Track, other: Track) -> bool:
    """Whether either track is what a unit made of the other."""
    start, other_start = _start(one), _start(other)
    if not start or not other_start or start.distance_to(other_start) > _WIDEST_CELL:
        return False
    return is_same_line(one.points, other.points) or is_same_line(other.points, one.points)


def _start(track: Track) -> Position | None:
    return next((point.position for segment in track.segments for point in segment if point.position), None)


def shortfall(given: Points, stored: Points) -> Shortfall:
    """How a stored line falls short of the given one. Points after its end are not looked at."""
    found = spots(stored)
    return min(_shortfall(rounding.of(given), found, rounding.grid > 1) for rounding in roundings(found))


def _shortfall(line: list[Spot], found: list[Spot], may_merge: bool) -> Shortfall:
    wanted = _runs(line)
    index = matched = doubled = 0
    for here, times in _runs(found):
        ahead = [one for one, _ in wanted[index : index + _LOOK_AHEAD]]
        if here not in ahead:
            break
        index += ahead.index(here) + 1
        _, needed = wanted[index - 1]
        matched += needed if may_merge else min(needed, times)
        doubled += max(0, times - needed)
    return Shortfall(len(line) - matched, doubled)


def _runs(line: list[Spot]) -> list[tuple[Spot, int]]:
    """Each spot, with how many times it comes in a row."""
    return [(found, len(list(run))) for found, run in groupby(line)]


def stump_length(given: Points, stored: Points) -> int:
    """How many points of the line a unit kept, if it has only its beginning; else 0."""
    missing, _ = shortfall(given, stored)
    kept = len(given) - missing
    # On a grid the next points may lie on the last spot too, and count as kept only if the unit merged some.
    lengths = (min(kept, len(stored)), kept) if missing else ()
    return next((length for length in lengths if is_same_line(given[:length], stored)), 0)


def holds_copy(segments: Sequence[Sequence[TrackPoint]], track: Track, keep: Sequence[int] = ()) -> bool:
    """Whether some run of segments is this track, whole or as we would thin it."""
    pieces = [piece for segment in segments if (piece := spots(segment))]
    return any(_holds_copy(pieces, track, keep, rounding) for rounding in roundings(*pieces))


def _holds_copy(pieces: list[list[Spot]], track: Track, keep: Sequence[int], rounding: Rounding) -> bool:
    points = track.points
    first = rounding.of(points[:1])
    starts = [index for index, piece in enumerate(pieces) if piece[:1] == first]
    line = without_repeats(rounding.of(points)) if starts else []
    for start in starts:
        ahead, seen = iter(line), list[Spot]()
        for piece in pieces[start:]:
            new = without_repeats(piece)
            if new[:1] == seen[-1:]:  # The segment begins where the one before ended.
                del new[0]
            if not all(found in ahead for found in new):
                break
            seen += new
            if seen == line or (len(seen) > 1 and seen[-1] == line[-1] and _is_thinned(seen, track, keep, rounding)):
                return True
    return False


def _is_thinned(found: list[Spot], track: Track, keep: Sequence[int], rounding: Rounding) -> bool:
    """`found` has no repeats, so the track may have been thinned to more points than it has."""
    size = len(found)
    while True:
        line = without_repeats(rounding.of(thin_track(track, size, keep).points))
        if len(line) >= len(found) or size >= len(track.points):
            return line == found
        size += max(1, (len(found) - len(line)) // 2)  # One more point can add two, if it parts a repeat.


def rounded_like(track: Track, stored: Track, *, merging: bool = True) -> Track:
    """The track with the positions of the stored one, wherever that has only rounded them.

    With `merging`, neighbours on one spot become one point if the unit seems to have stored them so.
    """
    found = spots(stored.points)
    if len(ways := roundings(*map(spots, stored.segments))) == 1:
        return track
    positions = dict(zip(found, (point.position for point in stored.points if point.position), strict=True))
    points, steps = track.points, Counter(pairwise(without_repeats(found)))

    def likeness(rounding: Rounding) -> tuple[int, int]:
        line = rounding.of(points)
        return (Counter(line) & Counter(found)).total(), (Counter(pairwise(line)) & steps).total()

    best = max(ways, key=likeness)

    def moved(point: TrackPoint) -> TrackPoint:
        return replace(point, position=positions.get(best.of([point])[0], point.position)) if point.position else point

    segments = [list(map(moved, segment)) for segment in track.segments]
    if merging and ways[-1].merges and len(points) > len(found):
        segments = [[next(run) for _, run in groupby(segment, lambda one: one.position)] for segment in segments]
    return replace(track, segments=segments)


class Log:
    """A unit's track log, to ask which points it holds.

    It is searched for steps from one spot to the next: two logs can share a point by chance, but hardly two in a row.
    """

    def __init__(self, tracks: Iterable[Track]) -> None:
        self.segments = [segment for track in tracks if is_log(track) for segment in track.segments]
        self.points = [point for segment in self.segments for point in segment]
        pieces = [spots(segment) for segment in self.segments]
        line = [found for piece in pieces for found in piece]
        self._steps, self._spots, self._repeats = set(pairwise(line)), set(line), _repeats(line)
        self._lone = {piece[0] for piece in pieces if len(set(piece)) == 1}
        self._roundings = roundings(*pieces)

    def holds(self, segment: Sequence[TrackPoint]) -> list[bool]:
        """For each point, whether the log holds it. One without a position counts as held."""
        held = iter(max((self._holds(segment, rounding) for rounding in self._roundings), key=sum))
        return [not point.position or next(held) for point in segment]

    def _holds(self, segment: Sequence[TrackPoint], rounding: Rounding) -> list[bool]:
        rounded = rounding.of(segment)
        runs = _runs(rounded) if rounding.merges else [(found, 1) for found in rounded]
        line = [found for found, _ in runs]
        is_step_held = [False, *(step in self._steps for step in pairwise(line)), False]
        held_alone = self._spots if len(line) == 1 else self._lone
        held = []
        for index, (found, times) in enumerate(runs):
            held += [is_step_held[index] or is_step_held[index + 1] or found in held_alone] * times
        return held

    def beginning_of(self, track: Track) -> int:
        """How many points of the track's beginning the log ends with, as after an upload that broke off."""
        points, start, kept = track.points, 0, 0
        for segment in self.segments:
            if is_same_line(points[:1], segment[:1]):
                kept = max(kept, stump_length(points, self.points[start:]))
            start += len(segment)
        return kept

    def shortfall(self, track: Track, expected: Sequence[TrackPoint]) -> Shortfall:
        """`expected` is the whole log as it should be, with the repeats that it had or was sent."""

        def under(rounding: Rounding) -> Shortfall:
            extra = self._repeats - _repeats(rounding.of(expected))
            missing = sum(self._holds(segment, rounding).count(False) for segment in track.segments)
            return Shortfall(missing, sum(extra[found] for found in set(rounding.of(track.points))))

        return min(map(under, self._roundings))


def _repeats(line: list[Spot]) -> Counter[Spot]:
    return Counter(one for one, other in pairwise(line) if one == other)
