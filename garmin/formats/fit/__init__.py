"""FIT: activities, courses and workouts. fitdecode reads, and lends its profile to a small encoder of our own.

A record's speed and power ride in `extras["fit"]` of its point, and under "arrays" every value of a field that had
several.
"""

from ...model import Activity, CoursePoint, TrackPoint, Waypoint, Workout
from ..common.training import LINES_KEEP
from .reader import read
from .writer import write

__all__ = ["KEEPS", "read", "write"]

# The writer counts lost names and notes itself, since those of plain lines end up there too.
KEEPS: dict[type, str] = LINES_KEEP | {
    Waypoint: "name position altitude path",
    TrackPoint: "position time altitude distance heart_rate cadence temperature",
    Activity: "name sport laps track multisport transition notes",
    CoursePoint: "name point_type time position",
    Workout: "name steps sport notes",
}
