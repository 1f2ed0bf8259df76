"""Reducing a collection to what a format holds, and counting all that is lost on the way."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import MISSING, replace
from itertools import chain
from operator import attrgetter
from typing import Any

from ...messages.words import listed
from ...model import Activity, Collection, Course, Route, Track, Waypoint, Workout
from ...model.collection import NOUNS
from ...model.plain import default_values
from ..common.features import ATTRIBUTE_FORMATS
from ..common.target import Target
from ..table import READABLE, Format

# Where objects hold further objects.
_PARTS = {
    Route: ("points",),
    Track: ("segments",),
    Activity: ("laps", "track", "workout"),
    Course: ("laps", "track", "points"),
    Workout: ("steps",),
}
_FIELD_WORDS = {"arrives_by": "road name", "displayed": "visibility", "until": "end condition", "color": "colour"}


def reduce(collection: Collection, row: Format, target: Target) -> Collection:
    """What the format can take of the collection, which itself stays as it is."""
    fitted = _recast(collection, row, target)
    for kind, count in fitted.counts().items():
        if kind not in row.holds:
            target.leave_out(count, NOUNS[kind])
    fitted = fitted.only(row.holds)
    if row.needs:
        _drop_incomplete_points(fitted, row.needs, target)
    if fitted.extras and fitted.days and row.name not in ("activity-csv", "json"):
        target.leave_out(len(fitted.days), "day", "the totals of {}")
        target.items_left_out += len(fitted.days)
        fitted.extras = {owner: held for owner, held in fitted.extras.items() if owner != "activity-csv"}
    if collection and not fitted:
        raise target.nothing_fits()
    if row.name != "json":
        for owner in described_by(collection) - {row.name}:
            target.leave_out(1, "file", f"the {_title(owner)} metadata of {{}}")
        for kind in fitted.counts():
            _count_lost_fields(fitted.items(kind), row, target)
    return fitted


def described_by(collection: Collection) -> set[str]:
    """The formats whose extras describe the file as a whole. Which program wrote it does not count."""
    extras = (collection.extras or {}).items()
    return {owner for owner, held in extras if isinstance(held, dict) and held.keys() - {"creator"}}


def _recast(collection: Collection, row: Format, target: Target) -> Collection:
    """Turn kinds that the format lacks into those that it has."""
    recast = replace(collection)
    if recast.activities and row.name != "json":
        from ...edit.kinds import loose_tracks  # The edits are slow to load, and most files need none.

        recast.tracks = loose_tracks(recast)
    if "proximity" not in row.holds and "waypoints" in row.holds:
        recast.waypoints, recast.proximity = _with_alarms(recast.waypoints, recast.proximity), []
    if "activities" not in row.holds and "tracks" in row.holds:
        recast.tracks = recast.tracks + list(_tracks_of(recast.activities, "activity", row, target))
        recast.activities = []
    if "courses" not in row.holds and "tracks" in row.holds:
        recast.tracks = recast.tracks + list(_tracks_of(recast.courses, "course", row, target))
        if "waypoints" in row.holds:
            recast.waypoints = recast.waypoints + [cue for course in recast.courses for cue in _cues(course, target)]
        else:
            target.leave_out(sum(len(course.points) for course in recast.courses), "course point")
        recast.courses = []
    return recast


def _with_alarms(waypoints: list[Waypoint], alarms: list[Waypoint]) -> list[Waypoint]:
    """An alarm gives its radius to the waypoint of the same name and place, or else becomes a waypoint."""
    merged = list(waypoints)
    places = {(waypoint.name, waypoint.position): index for index, waypoint in enumerate(waypoints)}
    for alarm in alarms:
        index = places.pop((alarm.name, alarm.position), None)
        if index is not None and (not merged[index].proximity or merged[index].proximity == alarm.proximity):
            merged[index] = replace(merged[index], proximity=alarm.proximity)
        else:
            merged.append(alarm)
    return merged


def _tracks_of(owners: Sequence[Activity | Course], noun: str, row: Format, target: Target) -> Iterator[Track]:
    tracked = [owner for owner in owners if owner.track]
    target.leave_out(len(owners) - len(tracked), noun, "{} without a track")
    target.leave_out(sum(len(owner.laps) for owner in tracked), "lap")
    if tracked:
        _count_fields(tracked, ["name", "notes", "track", "laps", "points"], noun, row, target)
    for owner in tracked:
        assert owner.track
        name = owner.name or owner.track.name
        if not name and isinstance(owner, Activity) and (start := owner.start_time):
            name = f"{start:%Y-%m-%d %H:%M}"
        description = "\n".join(filter(None, [owner.track.description, owner.notes]))
        yield replace(owner.track, name=name, description=description)


def _cues(course: Course, target: Target) -> Iterator[Waypoint]:
    by_time = {point.time: point.position for point in course.track.points if point.time and point.position}
    for cue in course.points:
        if position := cue.position or (cue.time and by_time.get(cue.time)):
            turn = cue.point_type.name.replace("_", " ").capitalize() if cue.point_type else ""
            yield Waypoint(
                cue.name, position, altitude=cue.altitude, time=cue.time, comment=turn, description=cue.notes
            )
        else:
            target.leave_out(1, "course point", "{} without a position")


def _placed(points: list[Any]) -> list[Any]:
    """The points with a valid position. If all have one, the same list, since a copy would take memory."""
    unplaced = {
        id(point)
        for point in points
        if not ((at := point.position) and -90.0 <= at[0] <= 90.0 and -180.0 <= at[1] <= 180.0)
    }
    return [point for point in points if id(point) not in unplaced] if unplaced else points


def _drop_incomplete_points(fitted: Collection, needs: tuple[str, ...], target: Target) -> None:
    def complete(points: list[Any], noun: str) -> list[Any]:
        placed = _placed(points) if "position" in needs else points
        timed = [point for point in placed if point.time] if "time" in needs else placed
        target.leave_out(len(points) - len(placed), noun, "{} without a position")
        target.leave_out(len(placed) - len(timed), noun, "{} without a time")
        return points if len(timed) == len(points) else timed

    def tracks() -> Iterator[Track]:
        for track in fitted.tracks:
            # What was empty stays; what has been emptied goes.
            segments = [kept for old in track.segments if (kept := complete(old, "track point")) or not old]
            if any(segments) or not any(track.segments):
                yield replace(track, segments=segments)

    fitted.waypoints = complete(fitted.waypoints, "waypoint")
    fitted.routes = [replace(route, points=complete(route.points, "route point")) for route in fitted.routes]
    fitted.tracks = list(tracks())


def _count_lost_fields(items: list[Any], row: Format, target: Target, noun: str = "") -> None:
    """Count the values that the format drops from these items, and from the items within them."""
    classes: list[type] = list(dict.fromkeys(map(type, items)))
    for cls in classes:
        alike = items if len(classes) == 1 else [item for item in items if type(item) is cls]
        kept = row.module.KEEPS[cls].split() if cls in row.module.KEEPS else list(default_values(cls))
        _count_fields(alike, kept, noun or re.sub(r"\B(?=[A-Z])", " ", cls.__name__).lower(), row, target)
        for part in _PARTS.get(cls, ()):
            if part in kept or cls is Track:
                _count_lost_fields(_parts(alike, part), row, target, "route point" if cls is Route else "")


def _count_fields(alike: list[Any], kept: list[str], noun: str, row: Format, target: Target) -> None:
    cls: type = type(alike[0])
    lost: dict[str, int] = {}
    passed_on = ATTRIBUTE_FORMATS if row.name in ATTRIBUTE_FORMATS else (row.name,)
    for field, default in default_values(cls).items():
        if field == "extras":
            owners = Counter(chain.from_iterable(item.extras for item in alike if item.extras is not None))
            lost |= {f"{_title(owner)} details": count for owner, count in owners.items() if owner not in passed_on}
        elif field not in kept:
            values = list(map(attrgetter(field), alike))
            unset = sum(map(values.count, (None, "") if default is MISSING else (default,)))
            lost[_FIELD_WORDS.get(field, field.replace("_", " "))] = len(values) - unset
    for count in dict.fromkeys(lost.values()):  # Fields that are lost equally often share a phrase.
        names = listed(name for name in lost if lost[name] == count)
        target.leave_out(count, noun, f"the {names} of {{}}")


def _parts(items: list[Any], name: str) -> list[Any]:
    """All that the items hold in this field, as one list."""
    lists = [held if isinstance(held, list) else [held] for held in filter(None, map(attrgetter(name), items))]
    if name == "segments":
        lists = list(chain.from_iterable(lists))
    return lists[0] if len(lists) == 1 else list(chain.from_iterable(lists))


def _title(owner: str) -> str:
    return READABLE[owner].title if owner in READABLE else "other"
