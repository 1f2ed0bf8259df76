"""Training Center XML, version 2: activities, workouts and courses.

The figures of Garmin's activity extension (speed, power, steps...) ride in `extras["tcx"]` of points and laps,
as do the notes of a lap.
"""

from ...model import TrackPoint, Waypoint
from ..common.training import LINES_KEEP
from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = LINES_KEEP | {
    Waypoint: "name position altitude path",
    TrackPoint: "position time altitude distance heart_rate cadence wheel_sensor",
}
