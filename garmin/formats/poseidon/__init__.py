"""POSEIDON route JSON: steps are route points, and their polylines the path.

`extras["poseidon"]` of a route has its own JSON as "route" and the rest of the file as "file". That of a point has
its "step" and the "name" that it was given. What still matches the model is written back as it was.
"""

from ...model import Route, Track, TrackPoint, Waypoint
from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {
    Route: "name points",
    Waypoint: "name position path",
    Track: "name segments",
    TrackPoint: "position",
}
