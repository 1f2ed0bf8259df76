"""Choosing what of the input goes to a unit and as which kind, and checking its values."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from ..edit.kinds import as_route, as_track
from ..errors import DataError
from ..messages import Message
from ..messages.words import counted
from ..model import Collection, Course, CoursePoint, Position, Route, Track, TrackPoint, Waypoint
from ..model.collection import NOUNS
from ..model.courses import as_course
from ..protocols.download import require_kinds
from ..protocols.unit.info import UnitInfo, require, unsupported
from .plan import SETTINGS, Options, concerning, nothing_to_send
from .report import Action, Note

_ONLY_FROM_UNITS = ("flights", "laps", "activities")
# What a line goes as, best first, if it cannot go as its own kind.
_STAND_INS = {"routes": ("courses", "tracks"), "tracks": ("courses", "routes"), "courses": ("tracks", "routes")}
_LOST_IN_CONVERSION = {"activities": ", without laps", "courses": ", without laps and course points"}


def sendable_part(
    data: Collection, info: UnitInfo, only: tuple[str, ...], options: Options
) -> tuple[Collection, list[Note]]:
    """What of the input goes to this unit and as which kind. Fails, before the unit is asked anything, if nothing."""
    require_kinds(info, only, upload=True)
    notes: list[Note] = []
    offered = _converted(data, info, only, options, notes)
    offered = offered.only(only) if only else offered
    chosen, reasons = [], []
    for kind, count in offered.counts().items():
        if reason := info.obstacle(kind, upload=True):
            reasons.append(reason)
            notes.append(left_out(kind, count, reason))
        elif kind in SETTINGS and not (options.overwrite or kind in only or len(offered.counts()) == 1):
            notes.append(own_is_kept(kind, options))
        else:
            chosen.append(kind)
    if reasons and not chosen:
        raise unsupported(info, reasons[0], upload=True)
    selected = offered.only(chosen)
    _check_values(selected)
    return selected, notes


def left_out(kind: str, count: int, reason: str) -> Note:
    """Nobody expects a unit to take what only units make, or the settings of another model."""
    action: Action = "altered" if kind in (*_ONLY_FROM_UNITS, "almanac", "categories") else "omitted"
    return Note(kind, "", action, f"{counted(count, NOUNS[kind])} left out. {reason}")


def own_is_kept(kind: str, options: Options) -> Note:
    only, overwrite = options.remedy("only", (kind,)), options.remedy("overwrite")
    return Note(kind, "", "kept", Message("the unit keeps its own; ", only, " or ", overwrite, " replaces it"))


def _converted(
    data: Collection, info: UnitInfo, only: tuple[str, ...], options: Options, notes: list[Note]
) -> Collection:
    data = replace(data)
    takes = [kind for kind in info.uploads if kind in only or not only]
    if options.as_course:
        require(info, "courses", upload=True)
    if not data.tracks and _STAND_INS.keys() & takes:
        data.tracks = [replace(one.track, name=one.track.name or one.name) for one in data.activities if one.track]
        _note_conversion(notes, "activities", len(data.tracks), "tracks")
        data.activities = [activity for activity in data.activities if not activity.track]
    for kind, target in _targets(data, takes, only, options).items():
        lines = [line for line in data.items(kind) if _has_position(kind, line, notes)]
        _note_conversion(notes, kind, len(lines), target)
        setattr(data, target, [*data.items(target), *map(_CONVERTERS[target], lines)])
        setattr(data, kind, [])
    if "proximity" in takes:
        listed_already = {(point.name, point.position) for point in data.proximity}
        alarms = [point for point in data.waypoints if point.proximity]
        data.proximity = [*data.proximity, *(one for one in alarms if (one.name, one.position) not in listed_already)]
    return data


def _targets(data: Collection, takes: list[str], only: tuple[str, ...], options: Options) -> dict[str, str]:
    """The kinds of line that go as another kind. `only` converts if the input has no line of the kinds it names."""
    if options.as_course and "courses" in takes:
        return {"routes": "courses", "tracks": "courses"}
    if any(data.items(kind) for kind in _STAND_INS if kind in only):
        return {}
    usable = {kind: [other for other in others if other in takes] for kind, others in _STAND_INS.items()}
    return {kind: others[0] for kind, others in usable.items() if others and kind not in takes}


def _has_position(kind: str, line: Route | Track | Course, notes: list[Note]) -> bool:
    points = line.track.points if isinstance(line, Course) else line.points
    if not (found := any(point.position for point in points)):
        notes.append(nothing_to_send(kind, line.name, len(points)))
    return found


def _note_conversion(notes: list[Note], kind: str, count: int, target: str) -> None:
    if count:
        outcome = f"a {NOUNS[target]}" if count == 1 else target
        loss = _LOST_IN_CONVERSION.get(kind, "")
        notes.append(Note(kind, "", "converted", f"{counted(count, NOUNS[kind])} sent as {outcome}{loss}"))


def _checked_course(line: Route | Track) -> Course:
    _check_points("courses", line.name, line.points)
    return as_course(line)


_CONVERTERS: dict[str, Callable[[Any], Any]] = {"routes": as_route, "tracks": as_track, "courses": _checked_course}


def _check_values(data: Collection) -> None:
    for kind in ("waypoints", "proximity"):
        for point in data.items(kind):
            _check_points(kind, point.name, [point])
    for kind in ("routes", "tracks"):
        for line in data.items(kind):
            _check_points(kind, line.name, line.points)
    for course in data.courses:
        _check_points("courses", course.name, [*course.track.points, *course.points])


def _check_points(kind: str, name: str, points: Iterable[Waypoint | TrackPoint | CoursePoint]) -> None:
    with concerning(kind, name):
        for point in points:
            if point.position is not None:
                Position(*point.position).checked()
            elif isinstance(point, Waypoint):
                raise DataError("a point has no position")
            if point.time and not point.time.tzinfo:
                raise DataError(f"the time {point.time} has no time zone")
