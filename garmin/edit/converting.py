"""Turning one kind of line into another. `model.courses` makes courses."""

from collections import defaultdict
from dataclasses import replace

from ..model import Course, Route, Track, Waypoint
from ..model.courses import point_of, points_along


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
