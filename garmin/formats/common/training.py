"""What the TCX and FIT writers share: everything becomes an activity or a course, with a time on every point."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple, TypeAlias

from ...messages.words import counted
from ...model import Activity, Collection, Course, CoursePoint, Lap, Multisport, Route, Track, TrackPoint, measures
from ...model.courses import START, as_course, point_of
from .target import Target

CanHold: TypeAlias = Callable[[datetime], bool]
"""Whether the format can hold a time. The default, `bool`, accepts every time."""

# What survives the step from a plain line to an activity or a course.
LINES_KEEP = {Route: "name points comment description", Track: "name segments comment description"}


class Piece(NamedTuple):
    """The part of a segment that lies in one lap."""

    points: list[TrackPoint]
    after_pause: bool


def activities_in(collection: Collection, target: Target, can_hold: CanHold = bool) -> list[Activity]:
    """The activities and the timed tracks. Each has a track and a lap, and a time on every lap and point."""
    plain = [
        Activity(name=track.name, track=track, notes=paragraphs(track.comment, track.description))
        for track in collection.tracks
        if _is_timed(track, can_hold)
    ]
    activities = _with_whole_sessions(collection.activities, target) + plain
    return [_with_all_times(activity, target, can_hold) for activity in activities]


def courses_in(collection: Collection, target: Target, can_hold: CanHold = bool) -> list[Course]:
    """The courses, routes and untimed tracks. Every track point has a time, and every cue a time and a position."""
    lines: list[Route | Track] = [*collection.routes, *(t for t in collection.tracks if not _is_timed(t, can_hold))]
    courses = [_complete_course(course, target, can_hold) for course in collection.courses]
    for line in lines:
        course = _course_along(line, target)
        if course.track.points:
            courses.append(replace(course, notes=paragraphs(line.comment, line.description)))
        else:
            target.leave_out(1, f"empty {type(line).__name__.lower()}")
    return courses


def pieces_by_lap(activity: Activity) -> list[tuple[Lap, list[Piece]]]:
    """The laps, and last the transition, each with its points. A point outside all laps joins its neighbours."""
    laps = activity.all_laps
    starts = [start_of(lap) for lap in laps]
    reached = 0

    def lap_of(point: TrackPoint) -> int:
        nonlocal reached
        reached = max(reached, bisect_right(starts, time_of(point)) - 1)
        return reached

    pieces: list[list[Piece]] = [[] for _ in laps]
    for number, segment in enumerate(activity.track.segments if activity.track else []):
        for part, (index, points) in enumerate(groupby(segment, lap_of)):
            pieces[index].append(Piece(list(points), after_pause=number > 0 and part == 0))
    return list(zip(laps, pieces, strict=True))


def outings(activities: list[Activity]) -> Iterator[list[Activity]]:
    """The sports of a multisport session together, and every other activity alone."""
    outing: list[Activity] = []
    for activity in activities:
        if outing and not _follows(activity, outing[-1]):
            yield from ([unfinished] for unfinished in outing)
            outing = []
        outing.append(activity)
        if activity.multisport != Multisport.YES:
            yield outing
            outing = []
    yield from ([unfinished] for unfinished in outing)


def start_of(lap: Lap) -> datetime:
    assert lap.start_time
    return lap.start_time


def end_of(lap: Lap) -> datetime:
    """When the lap would have ended without pauses. A duration beyond the calendar counts as 0."""
    try:
        return start_of(lap) + timedelta(seconds=lap.duration)
    except (OverflowError, ValueError):
        return start_of(lap)


def time_of(point: TrackPoint | CoursePoint) -> datetime:
    assert point.time
    return point.time


def paragraphs(*texts: str) -> str:
    """Each text once, on a line of its own."""
    return "\n".join(dict.fromkeys(filter(None, texts)))


def _follows(activity: Activity, before: Activity) -> bool:
    """A session that was broken off has no last sport, and must not run on into the next one."""
    start, earlier = activity.start_time, before.start_time
    is_soon = not (start and earlier) or abs(start - earlier) < timedelta(days=1)
    return activity.multisport in (Multisport.YES, Multisport.LAST) and is_soon


def _is_timed(track: Track, can_hold: CanHold) -> bool:
    timed = sum(bool(point.time and can_hold(point.time)) for point in track.points)
    return 2 * timed >= len(track.points) > 0


def _with_whole_sessions(activities: list[Activity], target: Target) -> list[Activity]:
    """A session needs two sports, and a transition a sport to follow it. Without one it is a lap like any other."""
    whole = []
    for *earlier, last in outings(activities):
        if not earlier:
            target.leave_out(bool(last.multisport), "activity", "the multisport mark of {} on its own")
        multisport = Multisport.LAST if earlier else Multisport.NO
        whole += [*earlier, replace(last, laps=last.all_laps, transition=None, multisport=multisport)]
    return whole


def _with_all_times(activity: Activity, target: Target, can_hold: CanHold) -> Activity:
    track, guessed = activity.track or Track(), 0

    def known(time: datetime | None, otherwise: datetime) -> datetime:
        nonlocal guessed
        if time and can_hold(time):
            return time
        guessed += 1
        return otherwise

    times = [point.time for point in track.points] + [lap.start_time for lap in activity.laps]
    clock = first = next((time for time in times if time and can_hold(time)), START)
    segments: list[list[TrackPoint]] = []
    for segment in filter(None, track.segments):
        segments.append([])
        for point in segment:
            clock = known(point.time, clock)
            segments[-1].append(point if clock is point.time else replace(point, time=clock))
    if not activity.laps:
        activity = replace(activity, laps=[_lap_over(segments, first)])
    laps, clock = [], first
    for lap in activity.all_laps:
        laps.append(replace(lap, start_time=known(lap.start_time, clock)))
        clock = end_of(laps[-1])
    if guessed:
        target.notice(
            f"{target.title} needs a time on every lap and point. In the activity of {first:%Y-%m-%d}, "
            f"{counted(guessed, 'time')} had to be filled in from the one before."
        )
    transition = laps.pop() if activity.transition else None
    name = activity.name or track.name
    return replace(activity, name=name, laps=laps, transition=transition, track=replace(track, segments=segments))


def _lap_over(segments: list[list[TrackPoint]], start: datetime) -> Lap:
    track = Track(segments=segments)
    return Lap(start_time=start, duration=measures.duration(track) or 0.0, distance=measures.length(track))


def _course_along(line: Route | Track, target: Target) -> Course:
    course = as_course(line)
    if isinstance(line, Track):
        target.leave_out(len(line.points) - len(course.track.points), "point", "{} of a course without a position")
        times = {point.time for point in course.track.points}
        replaced = sum(point.time not in times for point in line.points if point.time and point.position)
        target.leave_out(replaced, "track point", "the time of {}")
    return course


def _complete_course(course: Course, target: Target, can_hold: CanHold) -> Course:
    points = course.track.points
    timed = all(point.time and can_hold(point.time) for point in points)
    if not timed or all(point.position and point.distance is None for point in points):
        paced = _course_along(course.track, target)
        course = replace(course, track=paced.track, laps=course.laps or paced.laps)
    points = course.track.points
    cues = []
    for cue in course.points:
        if timed and cue.position and cue.time and can_hold(cue.time):
            cues.append(cue)
        elif point := point_of(cue, points):
            cues.append(replace(cue, time=point.time, position=cue.position or point.position))
        else:
            target.leave_out(1, "course point", "{} with no place on the course")
    return replace(course, points=cues)
