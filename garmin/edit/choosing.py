"""Choosing by name, place and time. A choice that matches nothing gives an empty collection."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, time, tzinfo
from fnmatch import fnmatchcase
from functools import partial
from operator import attrgetter
from typing import Any
from unicodedata import normalize

from ..errors import DataError
from ..model import Activity, Collection, Course, Position, Track
from ..model.collection import DAYS_KEY
from ..model.courses import points_along
from .segments import filled, part_of, runs, segments_of, with_segments

NAMED_KINDS = ("waypoints", "routes", "tracks", "proximity", "activities", "workouts", "courses")
_END_OF_DAY = time.max.replace(fold=1)  # The last hour of a day can come twice, when summer time ends.

_Test = Callable[[Any], bool]


def named(collection: Collection, *patterns: str) -> Collection:
    """Return the items whose name matches a pattern, in any case. `*`, `?` and `[abc]` work as in a shell."""
    wanted = [_folded(pattern) for pattern in patterns]

    def matches(item: Any) -> bool:
        name = _folded(name_of(item))
        return any(name == pattern or fnmatchcase(name, pattern) for pattern in wanted)

    return _chosen(collection, **{kind: list(filter(matches, collection.items(kind))) for kind in NAMED_KINDS})


def name_of(item: Any) -> str:
    track = getattr(item, "track", None)
    return str(item.name or (track.name if track else ""))


def _folded(name: str) -> str:
    return normalize("NFC", name).casefold()


def within(collection: Collection, west: float, south: float, east: float, north: float) -> Collection:
    """Return what lies in this box, in degrees. If `west` is greater than `east`, the box spans the 180th meridian.

    Tracks are cut to it, with a new segment wherever they come back. A route that has a point in it stays whole.
    Raises DataError if an edge is out of range, or `south` is greater than `north`.
    """
    check_box(west, south, east, north)
    width = east - west if west <= east else east - west + 360
    return _in_area(collection, lambda at: south <= at.latitude <= north and (at.longitude - west) % 360 <= width)


def check_box(west: float, south: float, east: float, north: float) -> None:
    Position(south, west).checked()
    Position(north, east).checked()
    if south > north:
        raise DataError(f"the south edge, {south:g}, lies north of the north edge, {north:g}")


def near(collection: Collection, centre: tuple[float, float], metres: float) -> Collection:
    """Return what lies within so many metres of a latitude and longitude. Lines are treated as by `within`.

    Raises DataError if the centre is out of range or the distance is negative.
    """
    position = Position(*centre).checked()
    if not metres >= 0:
        raise DataError(f"{metres} is no distance")
    return _in_area(collection, lambda at: position.distance_to(at) <= metres)


def _in_area(collection: Collection, is_inside: _Test) -> Collection:
    def is_there(*positions: Position | None) -> bool:
        return any(is_inside(position) for position in positions if position)

    def has_lap_there(activity: Activity) -> bool:
        return any(is_there(lap.start, lap.end) for lap in activity.laps)

    cut = partial(_cut, field="position", is_inside=is_inside)
    return _chosen(
        collection,
        waypoints=[point for point in collection.waypoints if is_there(point.position)],
        proximity=[point for point in collection.proximity if is_there(point.position)],
        routes=[route for route in collection.routes if is_there(*(one.position for one in points_along(route)))],
        tracks=list(filter(None, map(cut, collection.tracks))),
        courses=list(_courses(collection, is_inside)),
        activities=list(_activities(collection, cut, has_lap_there)),
        laps=[lap for lap in collection.laps if is_there(lap.start, lap.end)],
        flights=[one for one in collection.flights if is_there(one.takeoff_position, one.landing_position)],
    )


def _courses(collection: Collection, is_inside: _Test) -> Iterator[Course]:
    """A course that is cut loses its laps, and keeps the cues on what is left of it."""
    for course in collection.courses:
        track = _cut(course.track, "position", is_inside)
        if track is course.track:
            yield course
        elif track:
            times = {point.time for point in track.points}
            cues = [cue for cue in course.points if (is_inside(cue.position) if cue.position else cue.time in times)]
            yield replace(course, track=track, laps=[], points=cues)


def between(
    collection: Collection, start: date | None = None, end: date | None = None, *, zone: tzinfo | None = None
) -> Collection:
    """Return what was recorded from `start` to `end`, both included. None leaves that side open.

    A date is that whole day. It, and a datetime without a zone, are in `zone`, or else in local time. Tracks are cut,
    and those without times left out. Routes, courses and waypoints without a time stay, as they belong to no day.
    Raises DataError if the start is after the end, or a date is out of range.
    """
    first, last = span(start, end, zone)

    def is_inside(moment: datetime | None) -> bool:
        return moment is not None and first <= moment <= last

    cut = partial(_cut, field="time", is_inside=is_inside)
    return replace(
        collection,
        waypoints=[point for point in collection.waypoints if not point.time or is_inside(point.time)],
        tracks=list(filter(None, map(cut, collection.tracks))),
        activities=list(_activities(collection, cut, lambda activity: is_inside(activity.start_time))),
        laps=[lap for lap in collection.laps if is_inside(lap.start_time)],
        flights=[flight for flight in collection.flights if is_inside(flight.takeoff_time)],
    )


def span(start: date | None, end: date | None, zone: tzinfo | None = None) -> tuple[datetime, datetime]:
    """The first and the last moment."""
    first = _moment(start, time.min, zone) if start else datetime.min.replace(tzinfo=UTC)
    last = _moment(end, _END_OF_DAY, zone) if end else datetime.max.replace(tzinfo=UTC)
    if first > last:
        raise DataError(f"the start, {start}, is after the end, {end}")
    return first, last


def _moment(given: date, of_day: time, zone: tzinfo | None) -> datetime:
    moment = given if isinstance(given, datetime) else datetime.combine(given, of_day)
    try:
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).astimezone(UTC)
    except (OverflowError, OSError, ValueError):
        raise DataError(f"the date {given} is out of range") from None


def _cut(track: Track, field: str, is_inside: _Test) -> Track | None:
    """The track itself if all of it is inside, and None if nothing is."""
    kept = []
    for segment in segments_of(track):
        values = filled(list(map(attrgetter(field), segment.points)))
        marks = (value is not None and is_inside(value) for value in values)
        kept += [run for inside, run in runs(segment, marks) if inside]
    if not kept:
        return None
    is_whole = sum(len(run.points) for run in kept) == sum(map(len, track.segments))
    return track if is_whole else with_segments(track, kept)


def _activities(collection: Collection, cut: Callable[[Track], Track | None], by_laps: _Test) -> Iterator[Activity]:
    """Each with its track cut. One without a track is chosen whole, if it passes `by_laps`."""
    for activity in collection.activities:
        if not activity.track or not any(activity.track.segments):
            if by_laps(activity):
                yield activity
        elif track := cut(activity.track):
            yield activity if track is activity.track else part_of(activity, track)


def _chosen(collection: Collection, **kinds: Any) -> Collection:
    """These items with the extras of the collection, except its daily totals, which have neither name nor place."""
    extras = {owner: held for owner, held in (collection.extras or {}).items() if owner != DAYS_KEY}
    return Collection(**kinds, extras=extras or None)
