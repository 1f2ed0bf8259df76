"""Turning the items of a collection into waypoints, routes or tracks. `converting` does it for one line."""

from dataclasses import replace
from typing import Any

from ..model import Collection, Course, Route, Track, TrackPoint, Waypoint
from ..model.position import path_length
from .converting import as_route, as_track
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
    lines = [track.segments for track in inside]
    return [*(track for track in collection.tracks if track.name or track.segments not in lines), *inside]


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
