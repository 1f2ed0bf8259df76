"""From a Collection to a plan: choosing what goes to this unit, checking it, and fitting each kind in turn."""

from collections.abc import Iterable
from dataclasses import replace

from ..errors import DataError
from ..messages.words import counted
from ..model import Collection, Course, CoursePoint, Position, Route, Track, TrackPoint, Waypoint
from ..model.collection import NOUNS
from ..model.courses import as_course
from ..protocols.unit import UnitInfo, obstacle, unsupported
from .courses import plan_courses
from .places import Places
from .plan import Options, Plan, concerning
from .report import Action, Note
from .routes import plan_routes, shortened
from .settings import plan_almanac, plan_categories, plan_profile
from .tracks import plan_tracks
from .waypoints import plan_proximity, plan_waypoints
from .workouts import plan_workouts

_ONLY_FROM_UNITS = ("flights", "laps", "activities")
_REPLACED_WHOLE = ("almanac", "profile")


def select(data: Collection, info: UnitInfo, only: tuple[str, ...], options: Options) -> tuple[Collection, list[Note]]:
    """What of the input goes to this unit and as which kind. Fails, before the unit is asked anything, if nothing."""
    for kind in only:
        if reason := obstacle(info, kind, upload=True):
            raise unsupported(info, reason, upload=True)
    notes: list[Note] = []
    offered = _converted(data, info, only, options, notes)
    offered = offered.only(only) if only else offered
    chosen, reasons = [], []
    for kind, count in offered.counts().items():
        if reason := obstacle(info, kind, upload=True):
            reasons.append(reason)
            action: Action = "altered" if kind in (*_ONLY_FROM_UNITS, "almanac", "categories") else "omitted"
            notes.append(Note(kind, "", action, f"{counted(count, NOUNS[kind])} left out. {reason}"))
        elif kind in _REPLACED_WHOLE and not (options.overwrite or kind in only or len(offered.counts()) == 1):
            notes.append(Note(kind, "", "kept", f"the unit keeps its own; --only {kind} or --overwrite replaces it"))
        else:
            chosen.append(kind)
    if reasons and not chosen:
        raise unsupported(info, reasons[0], upload=True)
    _check_values(selected := offered.only(chosen))
    return selected, notes


def _converted(
    data: Collection, info: UnitInfo, only: tuple[str, ...], options: Options, notes: list[Note]
) -> Collection:
    """A line goes as whatever the unit has for it."""
    data = replace(data)
    takes = [kind for kind in info.uploads if kind in only or not only]

    def tell(kind: str, count: int, outcome: str) -> None:
        if count:
            notes.append(Note(kind, "", "converted", f"{counted(count, NOUNS[kind])} sent as {outcome}"))

    if not data.tracks and {"tracks", "courses"} & {*takes}:
        data.tracks = [replace(one.track, name=one.track.name or one.name) for one in data.activities if one.track]
        tell("activities", len(data.tracks), "tracks, without laps")
        data.activities = [activity for activity in data.activities if not activity.track]
    if options.as_course and (reason := obstacle(info, "courses", upload=True)):
        raise unsupported(info, reason, upload=True)
    if "courses" in takes:
        asked = options.as_course or (only == ("courses",) and not data.courses)
        for kind in ("routes", "tracks"):
            if asked or (not only and kind not in takes):
                lines = [line for line in data.items(kind) if any(point.position for point in line.points)]
                tell(kind, len(lines), "courses")
                data.courses = [*data.courses, *map(_checked_course, lines)]
                setattr(data, kind, [])
    elif "tracks" in takes and obstacle(info, "courses"):
        tell("courses", len(data.courses), "tracks, without laps and course points")
        data.tracks = [*data.tracks, *(replace(course.track, name=course.name) for course in data.courses)]
        data.courses = []
    if "proximity" in takes:
        listed_already = {(point.name, point.position) for point in data.proximity}
        alarms = [point for point in data.waypoints if point.proximity]
        data.proximity = [*data.proximity, *(one for one in alarms if (one.name, one.position) not in listed_already)]
    return data


def _checked_course(line: Route | Track) -> Course:
    _check_points("courses", line.name, line.points)
    return as_course(line)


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


def to_read_first(data: Collection) -> set[str]:
    """The kinds on the unit that the upload could collide with."""
    kinds = set(data.counts())
    return kinds | {"waypoints", "routes", "proximity"} if kinds & {"waypoints", "routes", "proximity"} else kinds


def fill(plan: Plan, data: Collection) -> None:
    categories = plan_categories(plan, data.categories) if data.categories else plan.held.categories
    _plan_places(plan, data, categories)
    if data.tracks:
        plan_tracks(plan, data.tracks)
    if data.almanac:
        plan_almanac(plan, data.almanac)
    if data.workouts:
        plan_workouts(plan, data.workouts)
    if data.courses:
        plan_courses(plan, data.courses)
    if data.profile:
        plan_profile(plan, data.profile)
    plan.finish()


def _plan_places(plan: Plan, data: Collection, categories: list[str]) -> None:
    places = Places(plan, categories)
    waypoints = [places.enter("waypoints", point) for point in data.waypoints]
    alarms = [(places.enter("proximity", point), point) for point in data.proximity]
    routes = [
        (route, [places.enter("routes", point) for point in route.points]) for route in shortened(plan, data.routes)
    ]
    places.name_all()
    plan_waypoints(plan, places, waypoints, radii_follow=bool(alarms))
    plan_proximity(plan, places, alarms)
    if routes:
        plan_routes(plan, places, routes)
