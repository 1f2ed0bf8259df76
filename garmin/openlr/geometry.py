"""Geometry over distances so short that the earth is flat, and on outlines drawn straight in degrees."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import atan2, cos, degrees, hypot, radians
from typing import NamedTuple, TypeAlias

from ..model.position import METRES_PER_DEGREE, Position

Segment: TypeAlias = tuple[Position, Position]


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, positions: Iterable[Position], margin: float = 0.0) -> "Box":
        """The smallest box that leaves `margin` metres around all positions."""
        latitudes, longitudes = zip(*positions, strict=True)
        tall = margin / METRES_PER_DEGREE
        south, north = max(min(latitudes) - tall, -90), min(max(latitudes) + tall, 90)
        wide = tall / cos(radians(max(-south, north)))
        return cls(south, max(min(longitudes) - wide, -180), north, min(max(longitudes) + wide, 180))

    def holds(self, latitude: float, longitude: float) -> bool:
        return self.south <= latitude <= self.north and self.west <= longitude <= self.east


def distance_from(origin: Position) -> Callable[[Position], float]:
    """A function that gives the metres from `origin`, quickly enough to be asked at every step of a search."""
    latitude, longitude = origin
    east_scale = cos(radians(latitude))
    return lambda position: hypot(position[0] - latitude, (position[1] - longitude) * east_scale) * METRES_PER_DEGREE


def bearing(start: Position, end: Position) -> float:
    """Degrees clockwise from north."""
    east = (end.longitude - start.longitude) * cos(radians(start.latitude))
    return (degrees(atan2(east, end.latitude - start.latitude)) + 360) % 360


def angle_between(one: float, other: float) -> float:
    """How far two bearings differ: 0 to 180 degrees."""
    return abs((one - other + 180) % 360 - 180)


def between(start: Position, end: Position, share: float) -> Position:
    return Position(start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share)


def project(position: Position, start: Position, end: Position) -> tuple[float, float]:
    """The metres from `position` to a segment, and the share of the segment at which it comes closest."""
    east_scale = cos(radians(position[0]))
    x, y = (position[1] - start[1]) * east_scale, position[0] - start[0]
    east, north = (end[1] - start[1]) * east_scale, end[0] - start[0]
    share = (x * east + y * north) / (east * east + north * north or 1)
    if share < 0:  # Calls of min and max would slow down every look-up on the map.
        share = 0.0
    elif share > 1:
        share = 1.0
    return hypot(x - share * east, y - share * north) * METRES_PER_DEGREE, share


def advance(position: Position, start: Position, end: Position) -> float:
    """The metres from `start` towards `end`, and beyond either, to the place abreast of `position`."""
    east_scale = cos(radians(position[0]))
    x, y = (position[1] - start[1]) * east_scale, position[0] - start[0]
    east, north = (end[1] - start[1]) * east_scale, end[0] - start[0]
    return (x * east + y * north) / (hypot(east, north) or 1) * METRES_PER_DEGREE


def side_of_line(position: Position, start: Position, end: Position) -> float:
    """Positive if `position` is left of the way from `start` to `end`, negative if right of it."""
    return (end[1] - start[1]) * (position[0] - start[0]) - (end[0] - start[0]) * (position[1] - start[1])


def cross(one: Segment, other: Segment) -> bool:
    """Whether each segment passes through the other. Touching is not crossing."""
    return _ends_on_both_sides(one, other) and _ends_on_both_sides(other, one)


def _ends_on_both_sides(segment: Segment, line: Segment) -> bool:
    return side_of_line(segment[0], *line) * side_of_line(segment[1], *line) < 0


def edges(corners: Sequence[Position]) -> Iterator[Segment]:
    return pairwise([*corners, corners[0]])


def crosses_itself(corners: Sequence[Position]) -> bool:
    """Sweep from south to north, so that only edges at the same latitude are compared."""
    open_edges: list[Segment] = []
    for edge in sorted((min(ends), max(ends)) for ends in edges(corners)):
        open_edges = [other for other in open_edges if other[1].latitude >= edge[0].latitude]
        if any(cross(edge, other) for other in open_edges):
            return True
        open_edges.append(edge)
    return False


def encloses(corners: Sequence[Position], position: Position) -> bool:
    """A ray from inside an outline passes an odd number of its edges."""
    level = [edge for edge in edges(corners) if (edge[0][0] > position[0]) != (edge[1][0] > position[0])]
    return sum(side_of_line(position, min(edge), max(edge)) > 0 for edge in level) % 2 == 1
