"""What a picture shows of a collection: coloured lines and labelled places."""

from dataclasses import dataclass, replace
from itertools import cycle
from typing import NamedTuple

from anyascii import anyascii
from matplotlib.font_manager import findfont, get_font

from ..edit.kinds import loose_tracks
from ..messages.words import counted, listed
from ..model import Collection, Position, Track, TrackPoint
from ..model.courses import as_course
from .outliers import far_off

# Colours that stay apart for colour-blind eyes, too.
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#7f7f2a")
FONT = "DejaVu Sans"  # It comes with matplotlib.
INK, FAINT = "#24292f", "#dde1e6"
_MOST_NAMED, _LONGEST_NAME = 4, 28


class Line(NamedTuple):
    name: str
    track: Track
    planned: bool = False  # A route, drawn dashed.
    color: str = INK


class Place(NamedTuple):
    name: str
    position: Position
    on_line: bool = False  # A point of a route or course, drawn smaller.


@dataclass(slots=True)
class Scene:
    lines: list[Line]
    places: list[Place]
    outside: str = ""  # A sentence about what lies too far off to be shown.

    @property
    def positions(self) -> list[Position]:
        along = [point.position for line in self.lines for point in line.track.points if point.position]
        return along + [place.position for place in self.places]


def legible(text: str, longest: int) -> str:
    """On one line and cut to length. Letters that the font lacks are spelt in Latin ones, not drawn as boxes."""
    font = get_font(findfont(FONT))
    letters = [letter for letter in " ".join(text.split()) if letter.isprintable()]
    spelt = "".join(letter if font.get_char_index(ord(letter)) else anyascii(letter) for letter in letters)
    return spelt if len(spelt) <= longest else spelt[: longest - 1] + "…"


def scene_of(collection: Collection) -> Scene:
    drawn = [line for line in _lines(collection) if line.track.points]
    lines = [line._replace(color=color) for line, color in zip(drawn, cycle(_COLORS))]
    places = [Place(point.name, point.position) for point in collection.waypoints + collection.proximity]
    places += [Place(point.name, point.position, True) for route in collection.routes for point in route.points]
    places += [Place(cue.name, cue.position, True) for c in collection.courses for cue in c.points if cue.position]
    unique: dict[tuple[str, Position], Place] = {}
    for place in places:
        unique.setdefault((place.name, place.position), place)
    return _without_outliers(Scene(lines, list(unique.values())))


def _without_outliers(scene: Scene) -> Scene:
    """A few positions that lie far off would shrink the map, and stretch the profiles and the length."""
    positions = scene.positions
    far = far_off(positions)
    if not far or any(_leads_away(line, far) for line in scene.lines):
        return scene
    inside = next(position for position in positions if position not in far)
    unnamed = far - {place.position for place in scene.places}
    groups = [
        (place.name[:_LONGEST_NAME] or "a point", [place.position]) for place in scene.places if place.position in far
    ]
    lines = []
    for line in scene.lines:
        off = [point.position for point in line.track.points if point.position and point.position in unnamed]
        if off:
            groups.append((f"{counted(len(off), 'point')} of {line.name[:_LONGEST_NAME]}", off))
        segments = [[point for point in segment if point.position not in far] for segment in line.track.segments]
        if any(segments):
            lines.append(line._replace(track=replace(line.track, segments=list(filter(None, segments)))))
    items = [f"{name} ({min(map(inside.distance_to, off)) / 1000:,.0f} km away)" for name, off in groups]
    places = [place for place in scene.places if place.position not in far]
    return Scene(lines, places, f"Far off, and left out of the picture: {listed(items, most=_MOST_NAMED)}.")


def _leads_away(line: Line, far: set[Position]) -> bool:
    """Whether the line touches the rest but mostly lies far off, so that it is the trip itself. One fix is not."""
    outside = [point.position in far for point in line.track.points if point.position]
    return max(len(outside) / 2, 1 if line.planned else 2) <= sum(outside) < len(outside)


def _lines(collection: Collection) -> list[Line]:
    lines = [Line(track.name or "Track", track) for track in loose_tracks(collection)]
    for activity in collection.activities:
        day = activity.start_time.date() if activity.start_time else ""
        lines.append(Line(activity.name or f"{activity.sport.name.title()} {day}", activity.track or Track()))
    lines += [Line(course.name or "Course", course.track) for course in collection.courses]
    lines += [Line(route.name or "Route", as_course(route).track, planned=True) for route in collection.routes]
    for flight in collection.flights:
        ends = [TrackPoint(end) for end in (flight.takeoff_position, flight.landing_position) if end]
        lines.append(Line(f"{flight.departure_ident} to {flight.arrival_ident}", Track("", [ends]), planned=True))
    return lines
