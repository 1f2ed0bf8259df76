"""Waypoints, routes and tracks."""

from dataclasses import KW_ONLY, field
from datetime import datetime
from typing import Any, TypeAlias

from . import geo
from .enums import Color, Display, LinkClass, WaypointClass
from .position import Position
from .reprs import model_class
from .symbols import Symbol

Extras: TypeAlias = dict[str, Any]
"""What a file held beyond the model, as JSON values under the format's name, for that format to write back."""


@model_class(kw_only=True)
class RouteLink:
    """How a unit gets from a route point to the next."""

    link_class: LinkClass = LinkClass.DIRECT
    subclass: bytes | None = None
    name: str = ""


@model_class()
class Waypoint:
    """A named place: on its own, as a proximity alarm, or as a point of a route."""

    name: str
    position: Position
    _: KW_ONLY
    altitude: float | None = None
    time: datetime | None = None
    comment: str = ""
    description: str = ""
    symbol: Symbol | str | None = None  # A string is a name that no Garmin symbol has.
    color: Color | None = None
    display: Display | None = None
    depth: float | None = None
    temperature: float | None = None
    proximity: float | None = None
    categories: tuple[str, ...] = ()

    # A unit finds an entry of its own database by these.
    waypoint_class: WaypointClass = WaypointClass.USER
    subclass: bytes | None = None
    facility: str = ""
    address: str = ""
    cross_road: str = ""
    city: str = ""
    state: str = ""
    country: str = ""

    # Only in a route.
    arrives_by: str = ""  # The name of the road from the point before.
    link: RouteLink | None = None  # To the next point; None is a plain straight leg.
    leg_duration: float | None = None  # The estimated time to the next point.
    path: tuple[Position, ...] = ()  # The road's shape on the way to the next point.

    extras: Extras | None = None

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature with a Point, for Shapely, GeoPandas and their like."""
        return geo.point_feature(self)


@model_class()
class Route:
    """A planned way, as waypoints in the order in which they are reached."""

    name: str = ""
    points: list[Waypoint] = field(default_factory=list)
    _: KW_ONLY
    number: int | None = None
    comment: str = ""
    description: str = ""
    color: Color | None = None
    extras: Extras | None = None

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature with a LineString."""
        return geo.regular_route_feature(self)


@model_class()
class TrackPoint:
    """One recorded moment of a track."""

    position: Position | None  # A fitness unit logs heart rate indoors too.
    time: datetime | None = None
    altitude: float | None = None
    _: KW_ONLY
    depth: float | None = None
    temperature: float | None = None
    heart_rate: int | None = None
    cadence: int | None = None
    distance: float | None = None  # From the start of the track, as the unit measured it.
    wheel_sensor: bool = False
    name: str = ""
    extras: Extras | None = None

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature with a Point, or with no geometry if there is no position."""
        return geo.point_feature(self)


@model_class()
class Track:
    """A recorded way. A new segment begins wherever the recording was interrupted."""

    name: str = ""
    segments: list[list[TrackPoint]] = field(default_factory=list)
    _: KW_ONLY
    number: int | None = None
    comment: str = ""
    description: str = ""
    color: Color | None = None
    displayed: bool = True
    extras: Extras | None = None

    @property
    def points(self) -> list[TrackPoint]:
        """The points of all segments, in a new list."""
        return [point for segment in self.segments for point in segment]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON feature with a MultiLineString."""
        return geo.regular_track_feature(self)
