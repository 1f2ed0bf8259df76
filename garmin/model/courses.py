"""Making a course, which a fitness unit can follow, out of any route or track."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise

from .fitness import Course, CoursePoint, Lap
from .navigation import Route, Track, TrackPoint

START = datetime(2010, 1, 1, tzinfo=UTC)
SPEED = 10 / 3.6  # Metres a second: a jog, or an easy ride.
_YEARS_ON_A_UNIT = range(1990, 2126)


def as_course(line: Route | Track) -> Course:
    """A course of one lap along the line, which is left as it was.

    Every point of a course needs a position, a distance and a time. A track keeps its times if it has them all, in
    order. Any other line is travelled at 10 km/h from the start of 2010, in whole seconds, no two points at once.
    The named points of a route become course points.
    """
    segments = [points_along(line)] if isinstance(line, Route) else line.segments
    copies = [[replace(point) for point in segment if point.position] for segment in segments]
    track = Track(line.name, [segment for segment in copies if segment])
    course = Course(line.name, track, notes=line.description or line.comment)
    if points := track.points:
        course.laps = [_measure(points)]
    if isinstance(line, Route):
        course.points = [_cue(point) for point in points if point.name]
        for point in points:
            point.name = ""
    return course


def points_along(route: Route) -> list[TrackPoint]:
    """The route's points, with the shape of the roads between them."""
    points: list[TrackPoint] = []
    for stop in route.points:
        if points and points[-1].position == stop.position and not points[-1].name:
            points.pop()  # The road's shape ended on this very point.
        points.append(TrackPoint(stop.position, altitude=stop.altitude, name=stop.name))
        points += [TrackPoint(bend) for before, bend in pairwise((stop.position, *stop.path)) if bend != before]
    return points


def point_of(cue: CoursePoint, points: list[TrackPoint]) -> TrackPoint | None:
    """The track point that a cue belongs to: the nearest that has its time, or else the nearest of all."""
    at_its_time = [point for point in points if cue.time and point.time == cue.time and point.position]
    if not cue.position:
        return at_its_time[0] if at_its_time else None
    candidates = [point for point in at_its_time or points if point.position]
    gaps = [cue.position.distance_to(point.position) for point in candidates if point.position]
    return candidates[gaps.index(min(gaps))] if gaps else None


def _measure(points: list[TrackPoint]) -> Lap:
    """Give the points their distances and, if need be, times; return the lap over all of them."""
    positions = [point.position for point in points if point.position]
    legs = [start.distance_to(end) for start, end in pairwise(positions)]
    distances = list(accumulate(legs, initial=0.0))
    times = [point.time for point in points if point.time and point.time.year in _YEARS_ON_A_UNIT]
    if len(times) < len(points) or times != sorted(times):
        times = _paced_times(distances)
    for point, time, distance in zip(points, times, distances, strict=True):
        point.time, point.distance = time, distance
    duration = (times[-1] - times[0]).total_seconds()
    return Lap(start_time=times[0], duration=duration, distance=distances[-1], start=positions[0], end=positions[-1])


def _paced_times(distances: list[float]) -> list[datetime]:
    """When each distance is reached at SPEED, in whole seconds and at least a second after the one before."""
    seconds = [0]
    for metres in distances[1:]:
        seconds.append(max(seconds[-1] + 1, round(metres / SPEED)))
    return [START + timedelta(seconds=second) for second in seconds]


def _cue(point: TrackPoint) -> CoursePoint:
    return CoursePoint(name=point.name, time=point.time, position=point.position, altitude=point.altitude)
