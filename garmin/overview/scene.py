"""What a picture shows of a collection: coloured lines and labelled places."""

from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

from ..formats.common.reduction import loose_tracks
from ..model import Collection, Position, Track, TrackPoint
from ..model.courses import as_course

# Colours that stay apart for colour-blind eyes, too.
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#7f7f2a")
INK, FAINT = "#24292f", "#dde1e6"


class Line(NamedTuple):
    name: str
    track: Track
    planned: bool  # A route, drawn dashed.
    color: str


class Place(NamedTuple):
    name: str
    position: Position
    on_line: bool = False  # A point of a route or course, drawn smaller.


@dataclass(slots=True)
class Scene:
    lines: list[Line]
    places: list[Place]

    @property
    def positions(self) -> list[Position]:
        along = [point.position for line in self.lines for point in line.track.points if point.position]
        return along + [place.position for place in self.places]


def scene_of(collection: Collection) -> Scene:
    colors = cycle(_COLORS)
    lines = [Line(*line, next(colors)) for line in _lines(collection) if line[1].points]
    places = [Place(point.name, point.position) for point in collection.waypoints + collection.proximity]
    places += [Place(point.name, point.position, True) for route in collection.routes for point in route.points]
    places += [Place(cue.name, cue.position, True) for c in collection.courses for cue in c.points if cue.position]
    first_at = {(place.name, place.position): place for place in reversed(places)}
    return Scene(lines, [place for place in places if first_at[place.name, place.position] is place])


def _lines(collection: Collection) -> list[tuple[str, Track, bool]]:
    lines = [(track.name or "Track", track, False) for track in loose_tracks(collection)]
    for activity in collection.activities:
        day = activity.start_time.date() if activity.start_time else ""
        lines.append((activity.name or f"{activity.sport.name.title()} {day}", activity.track or Track(), False))
    lines += [(course.name or "Course", course.track, False) for course in collection.courses]
    lines += [(route.name or "Route", as_course(route).track, True) for route in collection.routes]
    for flight in collection.flights:
        ends = [TrackPoint(end) for end in (flight.takeoff_position, flight.landing_position) if end]
        lines.append((f"{flight.departure_ident} to {flight.arrival_ident}", Track("", [ends]), True))
    return lines
