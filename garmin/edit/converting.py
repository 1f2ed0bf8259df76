"""Turning one kind of line into another. `model.courses` makes courses."""

from dataclasses import replace

from ..model import Course, Route, Track, Waypoint
from ..model.courses import points_along


def as_track(line: Route | Track | Course) -> Track:
    """A route brings the shape of its roads. A course loses its laps and course points."""
    if isinstance(line, Route):
        points = points_along(line)
        return Track(line.name, [points], comment=line.comment, description=line.description, color=line.color)
    return replace(line.track, name=line.name) if isinstance(line, Course) else line


def as_route(line: Route | Track | Course) -> Route:
    """With a point for each of the line's. A course point gives its name to the point at its place."""
    if isinstance(line, Route):
        return line
    track = as_track(line)
    cues = {cue.position: cue.name for cue in line.points} if isinstance(line, Course) else {}
    points = [
        Waypoint(point.name or cues.get(point.position, ""), point.position, altitude=point.altitude)
        for point in track.points
        if point.position
    ]
    return Route(track.name, points, comment=track.comment, description=track.description, color=track.color)
