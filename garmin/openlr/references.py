"""The nine kinds of location reference, free of any map or physical format. Each checks the format's rules."""

from dataclasses import field
from enum import IntEnum
from typing import ClassVar, NamedTuple, TypeAlias

from ..errors import DataError
from ..model import Position
from ..model.reprs import model_class
from .geometry import crosses_itself

LONGEST_LEG = 15_000  # Metres of road between two reference points.
BEARING_DISTANCE = 20  # A bearing aims at the place this many metres down the road.
ROAD_CLASSES = range(8)  # 0 is the most important.


class FormOfWay(IntEnum):
    """What sort of road it is, by OpenLR's codes."""

    UNDEFINED = 0
    MOTORWAY = 1
    MULTIPLE_CARRIAGEWAY = 2
    SINGLE_CARRIAGEWAY = 3
    ROUNDABOUT = 4
    TRAFFIC_SQUARE = 5
    SLIP_ROAD = 6
    OTHER = 7


class Side(IntEnum):
    """The side of the road, seen from the first reference point."""

    ON_ROAD_OR_UNKNOWN = 0
    RIGHT = 1
    LEFT = 2
    BOTH = 3


class Orientation(IntEnum):
    """The direction of travel that a point concerns."""

    UNKNOWN = 0
    FORWARD = 1
    BACKWARD = 2
    BOTH = 3


def require(rule_holds: object, complaint: str) -> None:
    if not rule_holds:
        raise DataError(complaint)


def check_road_class(road_class: int) -> None:
    require(road_class in ROAD_CLASSES, f"road class {road_class} is not between 0 and 7")


class Offset(NamedTuple):
    """What is cut from one end of a path: metres, or, if `relative`, a share of the leg at that end."""

    amount: float = 0.0
    relative: bool = False

    def metres(self, leg: float) -> float:
        """Return it in metres, on a leg of that many."""
        return self.amount * leg if self.relative else self.amount

    def share(self, leg: float) -> float:
        """Return it as a share of a leg of that many metres."""
        return self.amount if self.relative else self.amount / (leg or 1)


NO_OFFSET = Offset()


@model_class(frozen=True)
class ReferencePoint:
    """A place on a road, and the leg to the next point. The last point has no leg, and its bearing looks back."""

    position: Position
    road_class: int
    form: FormOfWay
    bearing: float
    lowest_class: int = 0  # The least important road of the leg, which has the largest number.
    distance: float = 0.0

    def __post_init__(self) -> None:
        self.position.checked()
        check_road_class(self.road_class)
        check_road_class(self.lowest_class)
        require(0 <= self.bearing < 360, f"bearing {self.bearing:g} is not at least 0 and below 360")
        require(0 <= self.distance <= LONGEST_LEG, f"a leg of {self.distance:g} m is not between 0 and {LONGEST_LEG} m")


@model_class(frozen=True)
class _Named:
    kind: ClassVar[str]
    name: str = field(default="", kw_only=True, compare=False)  # Only XML can hold it.


def _check_path(points: tuple[ReferencePoint, ...], start: Offset, end: Offset) -> None:
    require(len(points) >= 2, "a location on roads needs at least two reference points")
    shares = start.share(points[0].distance), end.share(points[-2].distance)
    require(all(0 <= share <= 1 for share in shares), "an offset is negative or longer than its leg")
    require(len(points) > 2 or sum(shares) <= 1, "the two offsets together are longer than the line")


@model_class(frozen=True)
class Line(_Named):
    """The shortest path from each point to the next, less an offset at each end."""

    kind = "line"
    points: tuple[ReferencePoint, ...]
    start_offset: Offset = NO_OFFSET
    end_offset: Offset = NO_OFFSET

    def __post_init__(self) -> None:
        _check_path(self.points, self.start_offset, self.end_offset)


@model_class(frozen=True)
class ClosedLine(_Named):
    """The area inside a circuit of roads. The last point lies on the first, and describes the road that returns."""

    kind = "closed line"
    points: tuple[ReferencePoint, ...]

    def __post_init__(self) -> None:
        _check_path(self.points, NO_OFFSET, NO_OFFSET)
        require(self.points[0].position == self.points[-1].position, "a closed line must end where it starts")


@model_class(frozen=True)
class PointAlongLine(_Named):
    """The place on a road that lies `offset` along the shortest path between two points."""

    kind = "point along line"
    points: tuple[ReferencePoint, ...]
    offset: Offset = NO_OFFSET
    side: Side = Side.ON_ROAD_OR_UNKNOWN
    orientation: Orientation = Orientation.UNKNOWN

    def __post_init__(self) -> None:
        require(len(self.points) == 2, "a point along a line has exactly two reference points")
        _check_path(self.points, self.offset, NO_OFFSET)


@model_class(frozen=True)
class PointWithAccess(_Named):
    """A point of interest, and the place on a road from which it is reached."""

    kind = "point with access"
    position: Position
    access: PointAlongLine

    def __post_init__(self) -> None:
        away = self.position.checked().distance_to(self.access.points[0].position)
        require(away <= LONGEST_LEG, f"the point of interest is more than {LONGEST_LEG} m from the start of its road")


@model_class(frozen=True)
class GeoCoordinate(_Named):
    """A position that is not tied to any road."""

    kind = "geo-coordinate"
    position: Position

    def __post_init__(self) -> None:
        self.position.checked()


@model_class(frozen=True)
class Circle(_Named):
    """The area within `radius` metres of a position."""

    kind = "circle"
    centre: Position
    radius: int

    def __post_init__(self) -> None:
        self.centre.checked()
        require(0 < self.radius < 2**32, f"radius {self.radius} is not between 1 and {2**32 - 1} m")


@model_class(frozen=True)
class Rectangle(_Named):
    """The area between two latitudes and two longitudes."""

    kind = "rectangle"
    lower_left: Position
    upper_right: Position

    def __post_init__(self) -> None:
        (south, west), (north, east) = self.lower_left.checked(), self.upper_right.checked()
        require(south < north, "the lower left corner is not south of the upper right")
        require(west < east, "the lower left corner is not west of the upper right, or the antimeridian lies between")


@model_class(frozen=True)
class Grid(_Named):
    """A cell, repeated to the east and to the north."""

    kind = "grid"
    cell: Rectangle
    columns: int
    rows: int

    def __post_init__(self) -> None:
        require(1 < self.columns < 2**16 and 1 < self.rows < 2**16, "a grid has 2 to 65535 columns and rows")


@model_class(frozen=True)
class Polygon(_Named):
    """The area inside a border that does not cross itself."""

    kind = "polygon"
    corners: tuple[Position, ...]

    def __post_init__(self) -> None:
        require(len({corner.checked() for corner in self.corners}) >= 3, "a polygon needs three different corners")
        require(not crosses_itself(self.corners), "the polygon's border crosses itself")


OnRoads: TypeAlias = Line | ClosedLine | PointAlongLine
Area: TypeAlias = Circle | Rectangle | Grid | Polygon
Reference: TypeAlias = OnRoads | Area | GeoCoordinate | PointWithAccess


def offsets_of(reference: Reference) -> tuple[Offset, Offset]:
    """What is cut from the start and from the end."""
    match reference:
        case Line(_, start, end):
            return start, end
        case PointAlongLine(_, offset) | PointWithAccess(_, PointAlongLine(_, offset)):
            return offset, NO_OFFSET
    return NO_OFFSET, NO_OFFSET
