"""KML 2.2, and KMZ, which is KML in a zip file.

A waypoint is a Point, a route a LineString, and a track a gx:Track for each segment or, without times, a LineString.
The fields that KML lacks are a JSON object in an element of our own. Another program's data is `extras["kml"]`.
"""

from ...model import TrackPoint
from .reader import read
from .vocabulary import SERIES
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {TrackPoint: " ".join(["position", "time", "altitude", *SERIES.values()])}
