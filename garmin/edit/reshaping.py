"""Thinning and reversing every line of a collection."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..errors import DataError
from ..model import Collection, Course, CoursePointType, Route, Track, Waypoint
from ..model.courses import as_course
from . import thinning
from .kinds import recordings
from .segments import Segment, segments_of, with_segments

log = logging.getLogger(__name__)

_OTHER_WAY = {CoursePointType.LEFT: CoursePointType.RIGHT, CoursePointType.RIGHT: CoursePointType.LEFT}


def thin(collection: Collection, max_points: int) -> Collection:
    """Return the collection with at most `max_points` in each line. Raises DataError if that is less than 2.

    A line keeps its ends, its named points, and then those that shape it most.
    """
    if max_points < 2:
        raise DataError("A route or track needs at least 2 points, so max_points cannot be less.")
    return replace(
        collection,
        routes=[_thin_route(route, max_points) for route in collection.routes],
        tracks=[_thin_track(track, max_points) for track in collection.tracks],
        activities=[
            replace(one, track=one.track and _thin_track(one.track, max_points)) for one in collection.activities
        ],
        courses=[_thin_course(course, max_points) for course in collection.courses],
    )


def _thin_route(route: Route, limit: int) -> Route:
    points = route.points
    if len(points) <= limit:
        return route
    kept = thinning.thin_stops(route, limit)
    return replace(route, points=[*(_one_leg(points[start:end]) for start, end in pairwise(kept)), points[-1]])


def _one_leg(stops: list[Waypoint]) -> Waypoint:
    """The first of these points, with the road that led through the others."""
    if len(stops) == 1:
        return stops[0]
    road = [position for stop in stops for position in (stop.position, *stop.path)][1:]
    return replace(stops[0], path=tuple(road) if any(stop.path for stop in stops) else (), link=None, leg_duration=None)


def _thin_course(course: Course, limit: int) -> Course:
    cued = {cue.time for cue in course.points if cue.time}
    placed = (point for point in course.track.points if point.position)
    keep = [index for index, point in enumerate(placed) if point.time in cued]
    return replace(course, track=_thin_track(course.track, limit, keep))


def _thin_track(track: Track, limit: int, keep: Sequence[int] = ()) -> Track:
    placed = [[point for point in segment if point.position] for segment in track.segments]
    if sum(map(len, track.segments)) <= limit or not any(placed):
        return track
    return thinning.thin_track(replace(track, segments=placed), limit, keep)


def reverse(collection: Collection) -> Collection:
    """Return the collection with every line running the other way.

    A track still starts and ends at the same times. Those between are mirrored, as other programs refuse or misread
    times that run backwards. A course gets new times. An activity becomes a track, since its laps would be wrong.
    """
    tracks = recordings(collection)
    if any(point.time for track in tracks for point in track.points):
        log.warning("The times of reversed tracks are mirrored so that they run forwards. They are not as recorded.")
    return replace(
        collection,
        routes=list(map(_reverse_route, collection.routes)),
        tracks=[_backwards(_mirrored(track, "time", "distance")) for track in tracks],
        activities=[activity for activity in collection.activities if not activity.track],
        courses=list(map(_reverse_course, collection.courses)),
    )


def _reverse_route(route: Route) -> Route:
    """What a point says of the leg to the next, or from the one before, moves to the other end of that leg."""
    old = route.points[::-1]
    points = [
        replace(
            point,
            arrives_by=before.arrives_by,
            link=after.link,
            leg_duration=after.leg_duration,
            path=after.path[::-1],
        )
        for before, point, after in zip(old[-1:] + old[:-1], old, old[1:] + old[:1], strict=True)
    ]
    return replace(route, points=points)


def _mirrored(track: Track, *fields: str) -> Track:
    """In these fields, each point gets the value that is as far from the last as its own is from the first."""
    mirrored = replace(track, segments=[[replace(point) for point in segment] for segment in track.segments])
    for field in fields:
        points = [point for point in mirrored.points if getattr(point, field) is not None]
        values = [getattr(point, field) for point in points]
        least, most = min(values, default=0), max(values, default=0)
        for point, value in zip(points, values, strict=True):
            setattr(point, field, least + (most - value))
    return mirrored


def _backwards(track: Track) -> Track:
    return with_segments(track, [Segment(part.points[::-1], part.details) for part in reversed(segments_of(track))])


def _reverse_course(course: Course) -> Course:
    backwards = _backwards(_mirrored(course.track, "distance"))
    turned = as_course(backwards)
    placed = (point for point in backwards.points if point.position)
    times = {old.time: new.time for old, new in zip(placed, turned.track.points, strict=True)}
    cues = [
        replace(cue, time=times.get(cue.time), point_type=_OTHER_WAY.get(cue.point_type, cue.point_type))
        for cue in reversed(course.points)
    ]
    return replace(course, track=turned.track, laps=turned.laps, points=cues)
