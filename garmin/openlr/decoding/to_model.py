"""From a reference to what a unit can hold: routes, tracks and waypoints."""

import logging
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ...messages.words import counted, listed
from ...model import Collection, Position, Route, Track, TrackPoint, Waypoint
from ..geometry import angle_between, between
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Stretch
from ..references import (
    Circle,
    GeoCoordinate,
    Grid,
    OnRoads,
    Orientation,
    PointAlongLine,
    PointWithAccess,
    Polygon,
    Rectangle,
    Reference,
    Side,
)
from .areas import outline
from .decoder import Location, decode
from .names import code_of, name_of

log = logging.getLogger(__name__)

_TURN = 40  # Degrees from which a change of direction gets a route point.
_SIDES = {Side.RIGHT: "on the right", Side.LEFT: "on the left", Side.BOTH: "on both sides"}
_ORIENTATIONS = {Orientation.FORWARD: "forward", Orientation.BACKWARD: "backward", Orientation.BOTH: "both ways"}


def to_collection(reference: Reference, road_map: RoadMap | None = None) -> Collection:
    """Return a reference as routes, tracks and waypoints. Raises a NoMatchError if it does not fit the map.

    What is only approximate or in doubt says so in its description, and in a notice.
    """
    name = name_of(reference)
    location = decode(reference, road_map) if road_map else Location()
    caveat = ""
    if location.doubts:
        caveat = f"may be on the wrong road: {listed(location.doubts)}"
    elif not road_map and isinstance(reference, OnRoads | PointWithAccess):
        caveat = "is only approximate: without a map there are just the reference points, not the roads between them"
    if caveat:
        log.warning("The %s %s %s.", reference.kind, name, caveat)
    description = f"This OpenLR {reference.kind} {caveat}." if caveat else f"OpenLR {reference.kind}"
    if location.inside or location.partly_inside:
        whole, part = counted(len(location.inside), "road"), len(location.partly_inside)
        description += f" It covers {whole}, and {part} in part." if caveat else f" over {whole}, and {part} in part"

    collection = _shapes(reference, location, name)
    for kind in collection.counts():
        for item in collection.items(kind):
            item.description = description
    return collection


def _shapes(reference: Reference, location: Location, name: str) -> Collection:
    match reference:
        case GeoCoordinate(position):
            return Collection(waypoints=[Waypoint(name, position)])
        case Circle(centre, radius):
            return Collection(proximity=[Waypoint(name, centre, proximity=radius)])
        case Rectangle() | Grid() | Polygon():
            corners = outline(reference)
            return Collection(tracks=[_track(name, [*corners, corners[0]])])
        case PointAlongLine():
            return Collection(waypoints=[_roadside(name, reference, location.place)])
        case PointWithAccess(position, access):
            way_in = _roadside(f"{code_of(reference)}IN", access, location.place)
            return Collection(waypoints=[Waypoint(name, position), way_in])
    stretch, code = location.stretch, code_of(reference)
    stops = _turns(stretch) if stretch else [(point.position, "") for point in reference.points]
    points = [Waypoint(f"{code}{number:02}", at, comment=road) for number, (at, road) in enumerate(stops, 1)]
    return Collection(routes=[Route(name, points)], tracks=[_track(name, stretch.shape)] if stretch else [])


def _track(name: str, positions: Iterable[Position]) -> Track:
    return Track(name, [[TrackPoint(position) for position in positions]])


def _roadside(name: str, reference: PointAlongLine, place: Place | None) -> Waypoint:
    first, last = reference.points
    guess = between(first.position, last.position, reference.offset.share(first.distance))
    remarks = [place.road.name if place else "", _SIDES.get(reference.side), _ORIENTATIONS.get(reference.orientation)]
    return Waypoint(name, place.position if place else guess, comment=", ".join(filter(None, remarks)))


def _turns(stretch: Stretch) -> Sequence[tuple[Position, str]]:
    """The ends, and the nodes where the way turns or changes its name; each with the name of the road ahead."""
    turns = [(stretch.start.position, stretch.roads[0].name)]
    for road, following in pairwise(stretch.roads):
        arriving = Place(road, road.length).bearing(backwards=True) + 180
        leaving = Place(following, 0).bearing(backwards=False)
        if following.name != road.name or angle_between(arriving, leaving) >= _TURN:
            turns.append((following.shape[0], following.name))
    return [*turns, (stretch.end.position, stretch.roads[-1].name)]
