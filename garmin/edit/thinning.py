"""Making a line fit: keeping the points that matter most to its shape, or cutting it into parts."""

import heapq
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from math import cos, radians, sin
from typing import TypeVar

from ..model import Position, Route, Track, TrackPoint
from ..model.position import EARTH_RADIUS
from .segments import Segment, segments_of, with_segments

T = TypeVar("T")
_Vector = tuple[float, float, float]


def thin(positions: Sequence[Position], limit: int, *favourites: Collection[int]) -> list[int]:
    """The indices of at most `limit` points: the ends, then each group of favourites in turn, then the rest.

    Within a group, the next point is the one farthest from the line so far (Douglas and Peucker).
    """
    if len(positions) <= limit:
        return list(range(len(positions)))
    vectors = [_vector(position) for position in positions]
    kept = {0, len(positions) - 1}
    for group in (*map(set, favourites), range(len(positions))):
        if len(kept.union(group)) > limit:
            _add_by_shape(kept, vectors, limit, group)
            break
        kept.update(group)
    return sorted(kept)


def turns(positions: Sequence[Position], metres: float, keep: Collection[int] = ()) -> list[int]:
    """The indices of the ends, of `keep`, and of as many more points as bring the line within `metres` of all."""
    kept = {0, len(positions) - 1, *keep}
    _add_by_shape(kept, list(map(_vector, positions)), len(positions), range(len(positions)), metres)
    return sorted(kept)


def thin_stops(route: Route, limit: int) -> list[int]:
    """The indices of the points that a route keeps. Those with a name come first."""
    named = [index for index, point in enumerate(route.points) if point.name]
    return thin([point.position for point in route.points], limit, named)


def _add_by_shape(
    kept: set[int], vectors: list[_Vector], limit: int, eligible: Collection[int], metres: float | None = None
) -> None:
    """Add to `kept` the eligible points farthest from the line, up to `limit` or until all are within `metres`."""
    heap: list[tuple[float, int, int, int]] = []

    def consider(start: int, end: int) -> None:
        between = [index for index in range(start + 1, end) if index in eligible]
        if between:
            gaps = _squared_gaps([vectors[index] for index in between], vectors[start], vectors[end])
            widest = max(gaps)
            if metres is not None and widest <= (metres / EARTH_RADIUS) ** 2:
                return
            # On a straight stretch any point will do, and the middle keeps the work small.
            index = between[gaps.index(widest) if widest else len(between) // 2]
            heapq.heappush(heap, (-widest, index, start, end))

    for start, end in pairwise(sorted(kept)):
        consider(start, end)
    while heap and len(kept) < limit:
        _, index, start, end = heapq.heappop(heap)
        kept.add(index)
        consider(start, index)
        consider(index, end)


def _vector(position: Position) -> _Vector:
    """The point on the unit sphere, where the 180th meridian needs no special care."""
    latitude, longitude = map(radians, position)
    return cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)


def _squared_gaps(points: list[_Vector], start: _Vector, end: _Vector) -> list[float]:
    """From each point to the nearest spot on the chord."""
    x0, y0, z0 = start
    dx, dy, dz = end[0] - x0, end[1] - y0, end[2] - z0
    length = dx * dx + dy * dy + dz * dz or 1.0
    gaps = []
    for x, y, z in points:
        x, y, z = x - x0, y - y0, z - z0
        along = min(1.0, max(0.0, (x * dx + y * dy + z * dz) / length))
        gaps.append((x - along * dx) ** 2 + (y - along * dy) ** 2 + (z - along * dz) ** 2)
    return gaps


def split(points: Sequence[T], limit: int) -> list[Sequence[T]]:
    """Parts of at most `limit` points, each starting where the one before ends."""
    return [points[start : start + limit] for start in range(0, max(1, len(points) - 1), limit - 1)]


def thin_track(track: Track, limit: int, keep: Collection[int] = ()) -> Track:
    """The track with at most `limit` points, which favours those at the indices `keep`. All must have positions."""
    points = _points_by_segment(track)
    named = [index for index, (_, point) in enumerate(points) if point.name]
    breaks = [index for index, (one, other) in enumerate(pairwise(points)) if one[0] is not other[0]]
    ends = [*breaks, *(index + 1 for index in breaks)]
    kept = thin([point.position for _, point in points if point.position], limit, keep, ends, named)
    return _with_points(track, [points[index] for index in kept])


def split_track(track: Track, limit: int) -> list[Track]:
    return [_with_points(track, part) for part in split(_points_by_segment(track), limit)]


def track_from(track: Track, start: int) -> Track:
    return _with_points(track, _points_by_segment(track)[start:])


def untimed(track: Track) -> Track:
    return replace(track, segments=[[replace(point, time=None) for point in segment] for segment in track.segments])


def shares(sizes: list[int], room: int) -> list[int]:
    """How many points each line may keep. Short lines stay whole, and the long ones share the rest evenly."""
    result = [0] * len(sizes)
    for served, index in enumerate(sorted(range(len(sizes)), key=sizes.__getitem__)):
        result[index] = min(sizes[index], max(0, room) // (len(sizes) - served))
        room -= result[index]
    return result


def _points_by_segment(track: Track) -> list[tuple[Segment, TrackPoint]]:
    return [(segment, point) for segment in segments_of(track) for point in segment.points]


def _with_points(track: Track, points: Sequence[tuple[Segment, TrackPoint]]) -> Track:
    groups = groupby(points, lambda pair: pair[0])
    return with_segments(track, [Segment([point for _, point in pairs], old.details) for old, pairs in groups])
