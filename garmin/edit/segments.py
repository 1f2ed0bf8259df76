"""Taking a track apart and putting it together again, so that what a file said about a segment stays with it."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, TypeVar

from ..model import Activity, Track, TrackPoint

log = logging.getLogger(__name__)

T = TypeVar("T")

_PARTS = "parts"  # In a format's extras: the details of segments, by their number.


@dataclass(eq=False)
class Segment:
    points: list[TrackPoint]
    details: dict[str, Any] = field(default_factory=dict)  # By format.


def segments_of(track: Track) -> list[Segment]:
    parts = {owner: held[_PARTS] for owner, held in (track.extras or {}).items() if _has_parts(held)}
    return [
        Segment(list(points), {owner: held[str(number)] for owner, held in parts.items() if str(number) in held})
        for number, points in enumerate(track.segments)
    ]


def with_segments(track: Track, segments: Sequence[Segment]) -> Track:
    extras = dict(track.extras or {})
    for owner in [owner for owner, held in extras.items() if _has_parts(held)]:
        extras[owner] = {key: value for key, value in extras[owner].items() if key != _PARTS}
        if not extras[owner]:
            del extras[owner]
    for number, segment in enumerate(segments):
        for owner, details in segment.details.items():
            held = extras.get(owner, {})
            extras[owner] = {**held, _PARTS: {**held.get(_PARTS, {}), str(number): details}}
    return replace(track, segments=[segment.points for segment in segments], extras=extras or None)


def _has_parts(extras: object) -> bool:
    return isinstance(extras, Mapping) and isinstance(extras.get(_PARTS), Mapping)


def runs(segment: Segment, labels: Iterable[T]) -> list[tuple[T, Segment]]:
    """The stretches in which the points have the same label."""
    groups = groupby(zip(labels, segment.points, strict=True), lambda pair: pair[0])
    return [(label, Segment([point for _, point in pairs], segment.details)) for label, pairs in groups]


def filled(values: Sequence[T | None]) -> list[T | None]:
    """Each None becomes the value before it, or at the start the first value after it."""
    last = next((value for value in values if value is not None), None)
    result = []
    for value in values:
        if value is not None:
            last = value
        result.append(last)
    return result


def part_of(activity: Activity, track: Track) -> Activity:
    """The activity with only this part of its track. The totals of its laps would be wrong for that."""
    if activity.laps:
        start = activity.start_time
        title = activity.name or (f"of {start:%Y-%m-%d %H:%M} UTC" if start else "without a date")
        log.warning("The activity %s was cut, so its laps are left out.", title)
    return replace(activity, track=track, laps=[], transition=None)
