"""Fitting courses to a unit, under names that its own leave free. A course point is called a cue here."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from ...edit.lines import holds_copy
from ...edit.thinning import shares, thin
from ...errors import DataError
from ...model import Course, CoursePoint, CoursePointType, TrackPoint
from ...model.courses import as_course
from ...protocols.records.fitness import course_records
from ..lengths import thinned_track
from ..names import Names
from ..plan import Item, Plan, RecordPlan, concerning
from ..whole_sets import too_many

_CUE_LENGTH = 10


def course_items(plan: RecordPlan, courses: list[Course]) -> Iterator[Item]:
    staying = list(plan.held.courses)
    new = named_courses(plan, [timed_course(plan, course) for course in courses], staying)
    for course, limit, cues in zip(new, _room_for(plan, new, staying), _room_for_cues(plan, new, staying), strict=True):
        with concerning("courses", course.name):
            fitted = fitted_course(plan, course, limit, cues)
            item = Item.of("courses", course_records(fitted, 0, plan.codec))
        _note_losses(plan, fitted, item.value)
        yield item


def timed_course(plan: Plan, course: Course) -> Course:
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


def named_courses(plan: Plan, courses: list[Course], staying: list[Course]) -> list[Course]:
    """The courses that the unit lacks, under their final names. Those that they replace leave `staying`."""
    names, new = Names(plan, "courses", "Course", staying), list[Course]()
    for course in courses:
        variants = names.variants(course.name)
        copies = (held for held in variants if holds_copy(held.track.segments, course.track, _cue_places(course)))
        twin, wanted = names.claim(copies), names.wanted(course.name)
        if plan.options.overwrite and (old := twin or names.claim(names.namesakes(course.name))):
            staying.remove(old)
            name = old.name
        elif twin:
            plan.report.unchanged["courses"] += 1
            continue
        else:
            name = names.take_free(wanted)
        plan.note_name("courses", course.name, name, wanted)
        new.append(replace(course, name=name))
    return new


def _room_for(plan: RecordPlan, courses: list[Course], staying: list[Course]) -> list[int]:
    sizes = [plan.options.most_points_of(course.track) for course in courses]
    if not (limits := plan.reported_limits("courses")) or not courses:
        return sizes
    taken = sum(len(course.track.points) for course in staying)
    taken += sum(2 * (len(course.track.segments) - 1) for course in courses)  # Two points mark each break.
    if (least := taken + 2 * len(courses)) > limits.track_points:
        raise too_many(least, "course track points or more", limits.track_points)
    return shares(sizes, limits.track_points - taken)


def _room_for_cues(plan: RecordPlan, courses: list[Course], staying: list[Course]) -> list[int]:
    sizes, limits = [len(course.points) for course in courses], plan.reported_limits("courses")
    return shares(sizes, limits.points - sum(len(course.points) for course in staying)) if limits else sizes


def _thinned_cues(plan: Plan, course: Course, limit: int) -> list[CoursePoint]:
    """The ends stay, then the cues that say more than a name, then those at the sharpest turns."""
    cues, points = course.points, course.track.points
    if len(cues) <= limit:
        return cues
    detail = f"from {len(cues)} course points to {limit}, all that there is room for"
    plan.note("courses", course.name, "thinned", detail)
    positions = [position for place in _cue_places(course) if (position := points[place].position)]
    typed = [place for place, cue in enumerate(cues) if cue.point_type != CoursePointType.GENERIC]
    return [cues[place] for place in thin(positions, max(2, limit), typed)[:limit]]


def fitted_course(plan: Plan, course: Course, limit: int, cue_limit: int) -> Course:
    track = thinned_track(plan, "courses", course.track, limit, keep=_cue_places(course))
    # No two cues may share a second, so each takes one point, the first of its second, from the free ones.
    by_second: dict[datetime, TrackPoint] = {}
    for point in track.points:
        if point.time:
            by_second.setdefault(point.time.replace(microsecond=0), point)
    free = list(by_second.values())
    cues = []
    for cue in _thinned_cues(plan, course, min(cue_limit, len(free))):
        point = free.pop(_nearest(cue, free))
        cues.append(replace(cue, time=point.time, position=point.position, altitude=point.altitude))
        if cue.position and point.position and cue.position.distance_to(point.position) > 1:
            plan.count_loss("courses", course.name, "position moved onto the track", "course point")
    return replace(course, track=track, points=[_spelled(plan, course, cue) for cue in cues])


def _cue_places(course: Course) -> list[int]:
    points = course.track.points
    return [_nearest(cue, points) for cue in course.points]


def _spelled(plan: Plan, course: Course, cue: CoursePoint) -> CoursePoint:
    name = replace(plan.fitness_names, length=_CUE_LENGTH).fit(cue.name)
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


def _note_losses(plan: RecordPlan, given: Course, sent: Course) -> None:
    plan.note_losses("courses", sent.name, given, sent)
    parts = {
        "lap": zip([replace(lap, start_time=None, start=None, end=None) for lap in given.laps], sent.laps, strict=True),
        "course point": zip(given.points, sent.points, strict=True),
        "track point": zip(given.track.points, [point for point in sent.track.points if point.position], strict=True),
    }
    for noun, pairs in parts.items():
        for part, stored in pairs:
            plan.note_losses("courses", sent.name, part, stored, noun)
