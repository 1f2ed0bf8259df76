"""Making the files that an upload adds to a drive, by the planner's rules for names, lengths and twins. No I/O."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from ..edit.identity import Namesakes
from ..messages.words import counted
from ..model import Collection, Course, Position, Route, Track, Waypoint, Workout
from ..model.collection import NOUNS
from ..upload.fitting.courses import fitted_course, named_courses, timed_course
from ..upload.fitting.held_places import NEARBY
from ..upload.fitting.places import Places
from ..upload.lengths import shortened_routes, shortened_track, with_positions
from ..upload.names import Names
from ..upload.plan import NO_NAME, Item, concerning
from ..upload.text import Alphabet
from .content import encoded, holding, read_file, reduced
from .layout import Input
from .plain_gpx import as_pocket_query, is_geocache, plain
from .plan import DrivePlan

Line = TypeVar("Line", Route, Track)
_WATCH_NAMES = Alphabet(15, None, "utf-8")  # What a watch keeps of the name of a saved place.


def plan_files(plan: DrivePlan, data: Collection) -> None:
    if place := plan.layout.input_for("saved"):
        points = _with_alarms(plan, data)
        caches = Collection(waypoints=list(_new_geocaches(plan, [one for one in points if is_geocache(one)])))
        others = Collection(
            waypoints=list(_new_waypoints(plan, [one for one in points if not is_geocache(one)])),
            routes=list(_new_routes(plan, data.routes)),
            tracks=list(_new_tracks(plan, data.tracks)),
        )
        _add_gpx(plan, place, others, plain)
        _add_gpx(plan, place, caches, as_pocket_query)
    if place := plan.layout.input_for("workouts"):
        _add_workouts(plan, place, data.workouts)
    if place := plan.layout.input_for("courses"):
        _add_courses(plan, place, data.courses)
    plan.finish()


def _read_back(content: bytes) -> Collection:
    data, _ = read_file("the file for the unit", content)
    return data


def _with_alarms(plan: DrivePlan, data: Collection) -> list[Waypoint]:
    if data.proximity:
        plan.note("proximity", "", "converted", f"{counted(len(data.proximity), 'alarm')} sent as a waypoint's radius")
    return reduced(data.only(["waypoints", "proximity"]), "gpx").waypoints


def _new_waypoints(plan: DrivePlan, points: list[Waypoint]) -> Iterator[Waypoint]:
    places, sent = Places(plan, [], _WATCH_NAMES if _is_watch(plan) else None), set[int]()
    entries = [places.enter("waypoints", point) for point in points]
    places.name_all()
    for place in entries:
        given = place.given
        is_cut = not plan.waypoint_names.is_whole(place.wanted, given.name)
        comment = places.comment(given, place.name) if is_cut else given.comment
        point = replace(given, name=place.name, comment=comment)
        if id(place) in sent:
            plan.note_repeat("waypoints", given.name)
        elif place.held:
            _note_twin(plan, point, [place.held, *places.held.near(point.name, point.position)])
        elif plan.claim_room("waypoints", "waypoints", given.name):
            yield point
        sent.add(id(place))


def _new_geocaches(plan: DrivePlan, caches: list[Waypoint]) -> Iterator[Waypoint]:
    """A geocache is known by its code, which therefore stays as it is."""
    held = Namesakes(point for point in plan.held.waypoints if is_geocache(point) or _is_watch(plan))
    sent = set[str]()
    for cache in caches:
        if twins := held.of(cache):
            _note_twin(plan, cache, twins)
        elif cache.name and cache.name in sent:
            plan.note_repeat("waypoints", cache.name)
        else:
            sent.add(cache.name)
            yield cache


def _note_twin(plan: DrivePlan, point: Waypoint, twins: list[Waypoint]) -> None:
    """What the unit would not store, and its rounding of a position, make no difference."""
    if point not in twins:
        for_unit = as_pocket_query if is_geocache(point) else plain
        (point,) = _read_back(for_unit(encoded(Collection(waypoints=[point]), "gpx")[0])).waypoints
    twin = point if point in twins else twins[0]
    position = twin.position if twin.position.distance_to(point.position) < NEARBY else point.position
    if _is_watch(plan):
        point = Waypoint(point.name, position)
    item = Item("waypoints", point.name, replace(point, position=position, extras=None))
    if is_geocache(point) and point.extras != twin.extras:
        plan.note_difference(item, twin.name, "other texts or logs")
    else:
        plan.keep_rival(item, twin)


def _is_watch(plan: DrivePlan) -> bool:
    """Of a waypoint or a geocache, a watch keeps little but the name and the place."""
    return "routes" not in plan.info.uploads


def _new_routes(plan: DrivePlan, routes: list[Route]) -> Iterator[Route]:
    names = Names(plan, "routes", "Route", plan.held.routes)
    lacking = [route for route in routes if not names.has_twin(route)]
    return _named(plan, names, [route for route, _ in shortened_routes(plan, lacking)])


def _new_tracks(plan: DrivePlan, tracks: list[Track]) -> Iterator[Track]:
    names = Names(plan, "tracks", "Track", plan.held.tracks)
    placed = [with_positions(plan, track) for track in tracks]
    lacking = [track for track in placed if track.segments and not names.has_twin(track)]
    return _named(plan, names, [part for track in lacking for part in shortened_track(plan, track)])


def _named(plan: DrivePlan, names: Names[Line], lines: list[Line]) -> Iterator[Line]:
    """A unit shows the name of a line and not that of its file, so each gets one."""
    for line in lines:
        if not names.has_twin(line) and plan.claim_room(names.kind, names.kind, line.name or NO_NAME):
            yield replace(line, name=names.assign(line.name))


def _add_gpx(plan: DrivePlan, place: Input, data: Collection, for_unit: Callable[[bytes], bytes]) -> None:
    """All goes into one file, so that it arrives whole or not at all."""
    if not data or not plan.claim_room("files", next(iter(data.counts())), ""):
        return
    content = for_unit(encoded(data, "gpx")[0])
    stored = _read_back(content)
    for kind in data.counts():
        for given, sent in zip(data.items(kind), stored.items(kind), strict=True):
            plan.add(Item(kind, sent.name, sent))
            plan.note_losses(kind, sent.name, given, sent)
            if kind != "waypoints":
                for point, kept in zip(given.points, sent.points, strict=True):
                    if point != kept:
                        plan.note_losses(kind, sent.name, point, kept, f"{NOUNS[kind]} point")
    plan.add_file(place, content)


def _add_courses(plan: DrivePlan, place: Input, courses: list[Course]) -> None:
    timed = [_without_180_east(timed_course(plan, course)) for course in courses]
    for course in named_courses(plan, timed, list(plan.held.courses)):
        limit = plan.options.max_points or plan.limits.course_track_points or len(course.track.points)
        if plan.claim_room("courses", "courses", course.name):
            with concerning("courses", course.name):
                fitted = fitted_course(plan, course, limit, plan.limits.course_points or len(course.points))
                _add_single(plan, place, "courses", fitted)


def _without_180_east(course: Course) -> Course:
    """FIT has only 180° west. The writer would move a point at 180° east, and no later upload would know it."""
    for point in course.track.points:
        if point.position and point.position.longitude == 180:
            point.position = Position(point.position.latitude, -180)
    return course


def _add_workouts(plan: DrivePlan, place: Input, workouts: list[Workout]) -> None:
    names = Names(plan, "workouts", "Workout", plan.held.workouts)
    for given in workouts:
        with concerning("workouts", given.name):
            content, _ = encoded(Collection(workouts=[replace(given, name=names.wanted(given.name))]), place.format)
            (stored,) = _read_back(content).workouts
            if not (names.has_twin(given) or names.has_twin(replace(stored, name=given.name))):
                _add_single(plan, place, "workouts", replace(given, name=names.assign(given.name)))


def _add_single(plan: DrivePlan, place: Input, kind: str, item: Any) -> None:
    """A watch takes one course or workout from each file."""
    content, notices = encoded(holding(kind, item), place.format)
    for notice in notices:
        plan.note(kind, item.name, "altered", notice[0].lower() + notice[1:].rstrip("."))
    plan.add(Item(kind, item.name, item))
    plan.add_file(place, content)
