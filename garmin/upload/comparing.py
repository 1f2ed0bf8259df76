"""What differs between what we have and what a unit has or will get."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import groupby
from typing import Any, NamedTuple

from ..datatypes.fields import to_semicircles
from ..messages.words import counted
from ..model import Display, Symbol, Track, TrackPoint, Waypoint
from .report import Action
from .thinning import thin_track

Spot = tuple[int, int]
"""A position as a unit stores it."""
Fault = tuple[Action, str]
NOT_STORED: Fault = ("dropped", "the unit did not store it; its memory may be full")

_REPORTED_ELSEWHERE = {"position", "number", "points", "segments", "track", "laps", "steps", "schedule"}
_TITLES = {
    "extras": "other details from the file",
    "path": "road shape",
    "proximity": "proximity radius",
    "arrives_by": "road name",
}


def differences(given: Any, stored: Any) -> dict[str, str]:
    """The fields that have a value in `given`, and in `stored` are "changed" or "left out"."""
    return {
        _TITLES.get(name, name.replace("_", " ")): "left out" if getattr(stored, name) == default else "changed"
        for name, default in _fields_of(type(given))  # type: ignore[arg-type]
        if _says_something(value := getattr(given, name), default) and not _same(value, getattr(stored, name))
    }


def stated(item: Any) -> dict[str, Any]:
    """The fields that have a value."""
    values = ((name, getattr(item, name), default) for name, default in _fields_of(type(item)))  # type: ignore[arg-type]
    return {name: value for name, value, default in values if _says_something(value, default)}


@cache
def _fields_of(model: type) -> list[tuple[str, Any]]:
    return [(field.name, field.default) for field in dataclasses.fields(model) if field.name not in _REPORTED_ELSEWHERE]


def _says_something(value: Any, default: Any) -> bool:
    return value != default and value is not Symbol.WAYPOINT and value is not Display.SYMBOL_AND_NAME


def _same(given: Any, stored: Any) -> bool:
    if isinstance(given, float) and isinstance(stored, float | int):
        return math.isclose(given, stored, rel_tol=1e-6, abs_tol=1e-6)  # Units keep 32 bits.
    return bool(given == stored)


def spots(points: Iterable[Waypoint | TrackPoint]) -> list[Spot]:
    return [to_semicircles(point.position) for point in points if point.position]


class _Match(NamedTuple):
    missing: int
    doubled: int


def line_fault(sent: Sequence[Spot], candidates: Iterable[Sequence[Spot]], remedy_for_doubles: str) -> Fault | None:
    """What is wrong with the best of the lines on the unit that may be the one sent."""
    matches = (_match_line(sent, found) for found in candidates)
    missing, doubled = min(matches, key=lambda match: (match.missing, -match.doubled), default=_Match(len(sent), 0))
    if missing == len(sent):
        return NOT_STORED
    if missing:
        return "dropped", f"the unit lacks {missing} of its {len(sent)} points; try --max-points or --split"
    if doubled:
        return "doubled", f"a bad line put {counted(doubled, 'point')} in twice; {remedy_for_doubles}"
    return None


def _match_line(sent: Sequence[Spot], found: Sequence[Spot]) -> _Match:
    """How a line on the unit falls short of the one that was sent. Points after its end are not looked at."""
    place = matched = doubled = 0
    for spot in found:
        ahead = list(sent[place : place + 8])
        if place and spot == sent[place - 1] and ahead[:1] != [spot]:
            doubled += 1
        elif spot in ahead:
            place += ahead.index(spot) + 1
            matched += 1
        else:
            break
    return _Match(len(sent) - matched, doubled)


def is_same_line(sent: Sequence[Spot], found: Sequence[Spot]) -> bool:
    """Points doubled on the way do not make it another line."""
    return _without_repeats(sent) == _without_repeats(found)


def holds_copy(segments: Sequence[Sequence[TrackPoint]], track: Track, keep: Sequence[int] = ()) -> bool:
    """Whether some run of segments is this track, whole or as we would thin it."""
    line = _without_repeats(spots(track.points))
    pieces = [piece for segment in segments if (piece := spots(segment))]
    for start in (place for place, piece in enumerate(pieces) if piece[:1] == line[:1]):
        ahead, seen = iter(line), list[Spot]()
        for piece in pieces[start:]:
            new = _without_repeats([*seen[-1:], *piece])[len(seen[-1:]) :]
            if not all(spot in ahead for spot in new):
                break
            seen += new
            if seen == line or (len(seen) > 1 and seen[-1] == line[-1] and _is_thinned(seen, track, keep)):
                return True
    return False


def _is_thinned(found: Sequence[Spot], track: Track, keep: Sequence[int]) -> bool:
    """`found` has no repeats, but each break in the track may have had one."""
    sizes = dict.fromkeys([len(found), len(found) + 1, len(found) + len(track.segments) - 1])
    return any(is_same_line(spots(thin_track(track, size, keep).points), found) for size in sizes)


def stump_length(sent: Sequence[Spot], found: Sequence[Spot]) -> int:
    """How many points of the line a unit kept, if it has only its beginning; else 0."""
    missing, doubled = _match_line(sent, found)
    kept = len(sent) - missing
    return kept if missing and kept + doubled == len(found) and is_same_line(sent[:kept], found) else 0


def _without_repeats(line: Sequence[Spot]) -> list[Spot]:
    return [spot for spot, _ in groupby(line)]
