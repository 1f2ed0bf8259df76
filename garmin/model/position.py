"""A place on the earth, and distances between places."""

from collections.abc import Iterable
from itertools import pairwise
from math import asin, cos, radians, sin, sqrt
from typing import Any, NamedTuple

from ..messages.base_errors import DataError

EARTH_RADIUS = 6_371_008.8
METRES_PER_DEGREE = radians(EARTH_RADIUS)  # Of latitude.
DEGREES_PER_SEMICIRCLE = 180 / 2**31  # The step in which Garmin stores positions.


class Position(NamedTuple):
    """WGS 84 degrees; north and east are positive."""

    latitude: float
    longitude: float

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON Point, which has the longitude first."""
        return {"type": "Point", "coordinates": (self.longitude, self.latitude)}

    def checked(self) -> "Position":
        """Return this position. Raises DataError if its latitude or longitude is out of range."""
        if not -90 <= self.latitude <= 90:
            raise DataError(f"latitude {self.latitude:.10g} is not between -90 and 90")
        if not -180 <= self.longitude <= 180:
            raise DataError(f"longitude {self.longitude:.10g} is not between -180 and 180")
        return self

    def distance_to(self, other: "Position") -> float:
        """Return the metres along the great circle."""
        north = sin(radians(other.latitude - self.latitude) / 2)
        east = sin(radians(other.longitude - self.longitude) / 2)
        haversine = north**2 + cos(radians(self.latitude)) * cos(radians(other.latitude)) * east**2
        return 2 * EARTH_RADIUS * asin(min(1.0, sqrt(haversine)))


class UnitPosition(Position):
    """A position that was stored as semicircles, so that its decimals beyond the eighth say nothing."""

    __slots__ = ()

    def __repr__(self) -> str:
        return repr(Position(*self))


def path_length(positions: Iterable[Position]) -> float:
    """Metres from the first position to the last, by way of the others."""
    return sum(start.distance_to(end) for start, end in pairwise(positions))


def in_semicircles(position: Position) -> tuple[int, int]:
    """The latitude and the longitude as a unit stores them."""
    latitude, longitude = position
    return round(latitude / DEGREES_PER_SEMICIRCLE), wrapped_east(round(longitude / DEGREES_PER_SEMICIRCLE))


def wrapped_east(semicircles: int) -> int:
    """A longitude within a signed 32-bit number, where 180 degrees east becomes 180 west."""
    return (semicircles + 2**31) % 2**32 - 2**31
