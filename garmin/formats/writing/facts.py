"""Whether one file in a folder of outings has all that another has."""

from collections.abc import Hashable, Iterator
from dataclasses import fields, replace
from typing import Any

from ...edit.differences import stated
from ...edit.identity import content_of, includes, includes_points, is_log
from ...edit.trips import is_trip_name
from ...model import KINDS, Collection, Track
from .reduction import described_by

_GROWING_KINDS = ("tracks", "activities", "courses")  # These are compared part by part, and all others whole.


class Facts:
    """All that a file says, piece by piece."""

    def __init__(self, data: Collection) -> None:
        owners: list[Any] = [*data.activities, *data.courses]
        self.tracks = [*data.tracks, *(owner.track for owner in owners if owner.track)]
        self.laps = [lap for owner in owners for lap in owner.laps]
        self.details = {*_headings([*owners, *self.tracks]), *map(content_of, _whole_parts(data))}

    def include(self, other: "Facts") -> bool:
        """False if the other has none, since its file may be one that we cannot read."""
        if not (other.details or other.laps or any(track.points for track in other.tracks)):
            return False
        return (
            self.details >= other.details
            and includes(self.laps, other.laps, _has_values_of)
            and includes_points(self.tracks, other.tracks, _has_values_of)
        )


def given_name(name: str) -> str:
    """Empty for the names of logs and trips, which are numbered anew each time."""
    return "" if is_log(Track(name)) or is_trip_name(name) else name


def _headings(items: list[Any]) -> Iterator[Hashable]:
    for item in items:
        for field, value in stated(replace(item, name=given_name(item.name))).items():
            yield field, content_of(value)


def _whole_parts(data: Collection) -> Iterator[Any]:
    yield from (item for kind in KINDS if kind not in _GROWING_KINDS for item in data.items(kind))
    yield from (cue for course in data.courses for cue in course.points)
    yield from (held for owner, held in (data.extras or {}).items() if owner in described_by(data))


def _has_values_of(own: Any, other: Any) -> bool:
    """Whether a point or a lap has each value that the other has."""
    pairs = ((getattr(own, field.name), getattr(other, field.name)) for field in fields(other))
    return own == other or all(wanted is None or content_of(held) == content_of(wanted) for held, wanted in pairs)
