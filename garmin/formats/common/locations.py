"""What location-visualizer's coordinate formats share: one flat list of times and positions, as integers."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import chain
from typing import NamedTuple

from ...model import Collection, Position, Track, TrackPoint
from .faults import Faults
from .target import Target

KEEPS: dict[type, str] = {Track: "segments", TrackPoint: "position time"}
UNITS_PER_DEGREE = 10**7

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)


class Location(NamedTuple):
    milliseconds: int  # Since 1970.
    latitude: int
    longitude: int

    @property
    def time(self) -> datetime:
        return time_at(self.milliseconds)


def time_at(milliseconds: int) -> datetime:
    try:
        return _EPOCH + milliseconds * _MILLISECOND
    except OverflowError:
        raise ValueError("the time is not between the years 1 and 9999") from None


def position_at(latitude: int, longitude: int, faults: Faults, where: str) -> Position:
    return faults.position(latitude / UNITS_PER_DEGREE, longitude / UNITS_PER_DEGREE, field=where)


def as_collection(points: Iterable[TrackPoint]) -> Collection:
    """One track, in the order of the file."""
    segment = list(points)
    return Collection(tracks=[Track(segments=[segment])] if segment else [])


def locations_in(collection: Collection, target: Target) -> list[Location]:
    """The points of all tracks, with times cut to milliseconds."""
    segments = [segment for track in collection.tracks for segment in track.segments if segment]
    if collection and not segments:
        raise target.nothing_fits()
    target.leave_out(max(len(segments) - 1, 0), "break", "{} between tracks or segments")
    return [
        Location((point.time - _EPOCH) // _MILLISECOND, *(round(angle * UNITS_PER_DEGREE) for angle in point.position))
        for point in chain.from_iterable(segments)
        if point.time and point.position
    ]
