"""GeoJSON (RFC 7946). A waypoint is a Point, a route a LineString of the kind "route", a track a MultiLineString.

The model's fields are properties. A feature's id and any other properties ride in `extras["geojson"]`.
"""

from .interface import from_geo_interface
from .reader import read
from .writer import write

__all__ = ["KEEPS", "from_geo_interface", "read", "write"]

KEEPS: dict[type, str] = {}
