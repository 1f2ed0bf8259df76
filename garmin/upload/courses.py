"""Planning the upload of courses, merged with those on the unit."""

from dataclasses import replace
from functools import partial
from itertools import count

from ..errors import DataError
from ..link.ids import Pid
from ..messages.words import counted
from ..model import Collection, Course, CoursePoint, TrackPoint
from ..model.courses import as_course
from ..protocols.fitness import course_records, courses_in, of_course
from ..protocols.records import Record, grouped
from .comparing import NOT_STORED, Fault, holds_copy, spots
from .plan import Item, Plan, concerning
from .tracks import shares, thinned
from .whole_sets import NAME_LENGTH, check_room, fitness_alphabet, require_distinct, unit_limits

_CUE_LENGTH = 10
_LISTS = ("courses", "course_laps", "course_tracks", "course_points")


def plan_courses(plan: Plan, courses: list[Course]) -> None:
    staying = list(plan.held.courses)
    new = _named(plan, [_timed(plan, course) for course in courses], staying)
    if not new:
        return
    require_distinct("courses", [course.name for course in (*staying, *new)])
    _keep(plan, {course.name for course in staying})
    used = {index for record in plan.staying["courses"] for index in record.joins.values()}
    indexes = (index for index in count() if index not in used)
    for course, limit in zip(new, _room_for(plan, new), strict=True):
        with concerning("courses", course.name):
            fitted = _fitted(plan, course, limit)
            records = course_records(fitted, next(indexes), plan.codec)
        (sent,) = courses_in(records)
        _note_losses(plan, fitted, sent)
        plan.add(Item("courses", course.name, records, partial(_check, sent)))
    if limits := unit_limits(plan, "course_limits"):
        everything = [plan.staying, *(item.records for item in plan.items if item.kind == "courses")]
        for name, limit in (
            ("courses", limits.courses),
            ("course_laps", limits.laps),
            ("course_points", limits.points),
        ):
            check_room(name.replace("_", " "), sum(len(lists[name]) for lists in everything), limit)


def _timed(plan: Plan, course: Course) -> Course:
    """Every point gets a position, a time and a distance, and every cue its place on the track."""
    made = as_course(course.track)
    if not made.track.points:
        raise DataError(f'Nothing was sent: the course "{course.name}" has no track points with a position.')
    given = [point for point in course.track.points if point.position]
    retimed = [point.time for point in given] != [point.time for point in made.track.points]
    if retimed:
        plan.note("courses", course.name, "altered", "its times are missing or out of order, so it is paced at 10 km/h")
    if all(point.distance is not None for point in given):
        for point, own in zip(made.track.points, given, strict=True):
            point.distance = own.distance
    cues = [replace(cue, time=None) if retimed and cue.position else cue for cue in course.points]
    return replace(course, track=replace(made.track, name=course.name), laps=course.laps or made.laps, points=cues)


def _named(plan: Plan, courses: list[Course], staying: list[Course]) -> list[Course]:
    """The courses that the unit lacks, under their final names. Those that they replace leave `staying`."""
    names, new = fitness_alphabet(plan, NAME_LENGTH), list[Course]()
    claimed: set[str] = set()
    for course in courses:
        wanted = names.name(course.name, "Course")
        unclaimed = [held for held in staying if held.name not in claimed]
        twins = (held for held in unclaimed if names.is_variant(held.name, wanted))
        twin = next(
            (held for held in twins if holds_copy(held.track.segments, course.track, _cue_places(course))), None
        )
        old = twin or next((held for held in unclaimed if held.name.upper() == wanted.upper()), None)
        if old and plan.options.overwrite:
            staying.remove(old)
            plan.note("courses", old.name, "replaced", "the unit had a course of this name")
            name = old.name
        elif twin:
            claimed.add(twin.name)
            plan.report.unchanged["courses"] += 1
            continue
        else:
            name = names.first_free(wanted, {other.name.upper() for other in (*staying, *new)})
        plan.note_name("courses", course.name, name, wanted)
        new.append(replace(course, name=name))
    return new


def _keep(plan: Plan, names: set[str]) -> None:
    """The records of the courses that stay, untouched, and no orphans."""
    headers = [record for record in plan.store["courses"] if record.value.name in names]
    tracks = {record.joins["track_index"] for record in headers}
    groups = grouped(plan.store["course_tracks"], Pid.COURSE_TRACK_HEADER)

    def parts(name: str) -> list[Record]:
        return [part for header in headers for part in of_course(plan.store, name, header.joins["index"])]

    track_records = [record for group in groups if getattr(group[0].value, "number", -1) in tracks for record in group]
    plan.staying |= dict(
        zip(_LISTS, (headers, parts("course_laps"), track_records, parts("course_points")), strict=True)
    )


def _room_for(plan: Plan, courses: list[Course]) -> list[int]:
    sizes = [min(len(course.track.points), plan.options.max_points or 2**31) for course in courses]
    if not (limits := unit_limits(plan, "course_limits")):
        return sizes
    taken = sum(record.pid == Pid.COURSE_TRACK_POINT for record in plan.staying["course_tracks"])
    taken += sum(2 * (len(course.track.segments) - 1) for course in courses)  # Two points mark each break.
    check_room("course track points or more", taken + 2 * len(courses), limits.track_points)
    return shares(sizes, limits.track_points - taken)


def _fitted(plan: Plan, course: Course, limit: int) -> Course:
    track = thinned(plan, "courses", course.track, limit, keep=_cue_places(course))
    # No two cues may share a time, so each takes a point out of the running.
    free = list({point.time.replace(microsecond=0): point for point in reversed(track.points) if point.time}.values())
    free.reverse()
    cues = []
    for cue in course.points:
        if not free:
            raise DataError(f"there are more course points than its {counted(len(track.points), 'track point')}")
        point = free.pop(_nearest(cue, free))
        cues.append(replace(cue, time=point.time, position=point.position, altitude=point.altitude))
        if cue.position and point.position and cue.position.distance_to(point.position) > 1:
            plan.count_loss("courses", course.name, "position moved onto the track", "course point")
    return replace(course, track=track, points=[_spelled(plan, course, cue) for cue in cues])


def _cue_places(course: Course) -> list[int]:
    points = course.track.points
    return [_nearest(cue, points) for cue in course.points]


def _spelled(plan: Plan, course: Course, cue: CoursePoint) -> CoursePoint:
    name = fitness_alphabet(plan, _CUE_LENGTH).fit(cue.name)
    if name != cue.name:
        plan.note("courses", course.name, "renamed", f'its point "{cue.name}" is now "{name}"')
    return replace(cue, name=name)


def _nearest(cue: CoursePoint, points: list[TrackPoint]) -> int:
    """By time if the cue's is a point's or it has no position: a course may pass one place twice."""
    by_time = cue.time and (not cue.position or any(point.time == cue.time for point in points))

    def gap(place: int) -> float:
        point = points[place]
        if by_time and cue.time and point.time:
            return abs((point.time - cue.time).total_seconds())
        return point.position.distance_to(cue.position) if point.position and cue.position else 0.0

    return min(range(len(points)), key=gap)


def _note_losses(plan: Plan, given: Course, sent: Course) -> None:
    plan.note_losses("courses", sent.name, given, sent)
    parts = {
        "lap": zip([replace(lap, start_time=None, start=None, end=None) for lap in given.laps], sent.laps, strict=True),
        "course point": zip(given.points, sent.points, strict=True),
        "track point": zip(given.track.points, [point for point in sent.track.points if point.position], strict=True),
    }
    for noun, pairs in parts.items():
        for part, stored in pairs:
            plan.note_losses("courses", sent.name, part, stored, noun)


def _check(sent: Course, after: Collection) -> Fault | None:
    found = next((course for course in after.courses if course.name == sent.name), None)
    if not found:
        return NOT_STORED
    if (spots(found.track.points), len(found.points)) != (spots(sent.track.points), len(sent.points)):
        return "dropped", "the unit holds only part of it"
    return None
