"""Whether one file in a folder of outings has all that another has."""

from collections.abc import Hashable, Iterator
from dataclasses import fields
from typing import Any

from ...edit.identity import content_of, is_log
from ...edit.trips import is_trip_name
from ...model import Collection, Track


class Facts:
    """All that a file says, piece by piece."""

    def __init__(self, data: Collection) -> None:
        owners: list[Any] = [*data.activities, *data.courses]
        tracks = [*data.tracks, *(owner.track for owner in owners if owner.track)]
        items = [*data.waypoints, *data.routes, *data.workouts]
        self.values = {*map(content_of, items), *_of_owners(owners), *_of_tracks(tracks)}
        # Where there are no times, only the order tells a track from its reverse, and one round from two.
        self.untimed = [point.position for track in tracks for point in track.points if not point.time]

    def include(self, other: "Facts") -> bool:
        """False if the other has none, since its file may be one that we cannot read."""
        if not other.values or not self.values >= other.values:
            return False
        ahead = iter(self.untimed)
        return all(position in ahead for position in other.untimed)


def given_name(name: str) -> str:
    """Empty for the names of logs and trips, which are numbered anew each time."""
    return "" if is_log(Track(name)) or is_trip_name(name) else name


def _of_owners(owners: list[Any]) -> Iterator[Hashable]:
    for owner in owners:
        yield from {("name", given_name(owner.name)), ("notes", owner.notes)} - {("name", ""), ("notes", "")}
        for lap in owner.laps:
            yield from _values(lap, ("lap", lap.start_time))


def _of_tracks(tracks: list[Track]) -> Iterator[Hashable]:
    for track in tracks:
        heading = (given_name(track.name), track.comment, track.description, track.color, track.extras)
        yield from (("track", content_of(value)) for value in heading if value not in (None, ""))
        for point in track.points:
            yield from _values(point, ("point", point.time or point.position))


def _values(item: Any, key: Hashable) -> Iterator[Hashable]:
    for field in fields(item):
        if (value := getattr(item, field.name)) is not None:
            yield key, field.name, content_of(value)
