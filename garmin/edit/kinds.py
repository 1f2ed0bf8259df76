"""Turning lines, and all the items of a collection, into another kind. `model.courses` makes courses."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from ..model import Collection, Course, Route, Track, TrackPoint, Waypoint
from ..model.courses import point_of, points_along
from ..model.position import path_length
from .thinning import turns

TURN = 20.0  # Metres. A track that strays less from a straight line shows only the receiver's noise.
_TURNS_OF_A_SHORT_LINE = 100  # On a short line, a hundredth of its length is a turn already.
_SHARED = ("name", "position", "time", "altitude", "depth", "temperature", "extras")


def as_tracks(collection: Collection) -> Collection:
    """Return a copy with routes, courses and activities as tracks. If there is no line, the waypoints become one."""
    if not _has_lines(collection) and collection.waypoints:
        points = [TrackPoint(**_shared(point)) for point in collection.waypoints]
        return replace(collection, waypoints=[], tracks=[Track("", [points])])
    lines: list[Route | Track | Course] = [*recordings(collection), *collection.routes, *collection.courses]
    return replace(_without_lines(collection), tracks=list(map(as_track, lines)))


def as_routes(collection: Collection) -> Collection:
    """Return a copy with tracks, courses and activities as routes of their ends, turns and named points.

    Where there is no line at all, the waypoints become one route.
    """
    if not _has_lines(collection) and collection.waypoints:
        return replace(collection, waypoints=[], routes=[Route("", list(collection.waypoints))])
    lines: list[Track | Course] = [*recordings(collection), *collection.courses]
    made = [_by_turns(route) for route in map(as_route, lines) if route.points]
    return replace(_without_lines(collection), routes=[*collection.routes, *made])


def as_waypoints(collection: Collection) -> Collection:
    """Return a copy with each point of each line as a waypoint. A route's point that is one already comes once."""
    known = {(point.name, point.position) for point in collection.waypoints}
    waypoints = list(collection.waypoints)
    for point in (point for route in collection.routes for point in route.points):
        if (point.name, point.position) not in known:
            known.add((point.name, point.position))
            waypoints.append(replace(point, arrives_by="", link=None, leg_duration=None, path=()))
    waypoints += [Waypoint(**_shared(one)) for track in recordings(collection) for one in track.points if one.position]
    waypoints += [point for course in collection.courses for point in as_route(course).points]
    return replace(_without_lines(collection), waypoints=waypoints)


def recordings(collection: Collection) -> list[Track]:
    """The tracks, and those of the activities. A watch offers each of these twice, and it is taken once."""
    inside = [replace(one.track, name=one.name or one.track.name) for one in collection.activities if one.track]
    return [*loose_tracks(collection), *inside]


def loose_tracks(collection: Collection) -> list[Track]:
    """The tracks that say more than the activities do. Several sports of one session may share a track."""
    own = [activity.track for activity in collection.activities if activity.track]
    texts = {"", *(text for track in own for text in (track.comment, track.description))}
    inside = defaultdict(list)
    for point in (point for track in own for point in track.points):
        inside[point.time, point.position].append(point)

    def is_inside(track: Track) -> bool:
        if track.name or not any(track.segments) or not {track.comment, track.description} <= texts:
            return False
        return all(point in inside.get((point.time, point.position), ()) for point in track.points)

    return [track for track in collection.tracks if not is_inside(track)]


def _has_lines(collection: Collection) -> bool:
    return bool(collection.routes or collection.courses or recordings(collection))


def _without_lines(collection: Collection) -> Collection:
    trackless = [activity for activity in collection.activities if not activity.track]
    return replace(collection, routes=[], tracks=[], courses=[], activities=trackless)


def _by_turns(route: Route) -> Route:
    positions = [point.position for point in route.points]
    metres = min(TURN, path_length(positions) / _TURNS_OF_A_SHORT_LINE)
    named = [place for place, point in enumerate(route.points) if point.name]
    return replace(route, points=[route.points[place] for place in turns(positions, metres, named)])


def _shared(point: Waypoint | TrackPoint) -> dict[str, Any]:
    """The values that a waypoint and a track point both have."""
    return {field: getattr(point, field) for field in _SHARED}


def as_track(line: Route | Track | Course) -> Track:
    """A route brings the shape of its roads. A course loses its laps and course points."""
    if isinstance(line, Route):
        points = points_along(line)
        return Track(line.name, [points], comment=line.comment, description=line.description, color=line.color)
    return replace(line.track, name=line.name) if isinstance(line, Course) else line


def as_route(line: Route | Track | Course) -> Route:
    """With a point for each of the line's. A course point names its track point; a second one there repeats it."""
    if isinstance(line, Route):
        return line
    track = as_track(line)
    points = track.points
    cue_names: dict[int, list[str]] = defaultdict(list)  # By the id of their point.
    if isinstance(line, Course):
        for cue in line.points:
            cue_names[id(point_of(cue, points))].append(cue.name)
    stops = []
    for point in points:
        if point.position:
            names = dict.fromkeys(filter(None, [point.name, *cue_names.get(id(point), ())]))
            stops += [Waypoint(name, point.position, altitude=point.altitude) for name in names or [""]]
    return Route(track.name, stops, comment=track.comment, description=track.description, color=track.color)
