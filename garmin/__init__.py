"""Talk to Garmin GPS units, and read and write the files around that job.

with garmin.connect("/dev/ttyUSB0") as gps:
    garmin.write(garmin.Collection(waypoints=gps.get_waypoints()), "waypoints.gpx")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import (
    ArchiveError,
    DataError,
    FileError,
    FormatError,
    GarminError,
    LinkError,
    MissingDependencyError,
    NoAnswerError,
    PortBusyError,
    PortError,
    PortNotFoundError,
    PortPermissionError,
    TransferError,
    TransferInterrupted,
    UnsupportedError,
)
from .model import (
    KINDS,
    Activity,
    AlmanacEntry,
    Collection,
    Color,
    Course,
    CourseLimits,
    CoursePoint,
    CoursePointType,
    Display,
    Fix,
    FixQuality,
    Flight,
    Gender,
    Goal,
    Intensity,
    Lap,
    LinkClass,
    Multisport,
    Position,
    Profile,
    Repeat,
    Route,
    RouteLink,
    Satellite,
    Sport,
    SportProfile,
    Symbol,
    Target,
    Track,
    TrackPoint,
    Trigger,
    Until,
    Waypoint,
    WaypointClass,
    Workout,
    WorkoutLimits,
    WorkoutStep,
    Zone,
)

if TYPE_CHECKING:
    from .formats import read, write

__all__ = [
    "KINDS",
    "Activity",
    "AlmanacEntry",
    "ArchiveError",
    "Collection",
    "Color",
    "Course",
    "CourseLimits",
    "CoursePoint",
    "CoursePointType",
    "DataError",
    "Display",
    "FileError",
    "Fix",
    "FixQuality",
    "Flight",
    "FormatError",
    "GarminError",
    "Gender",
    "Goal",
    "Intensity",
    "Lap",
    "LinkClass",
    "LinkError",
    "MissingDependencyError",
    "Multisport",
    "NoAnswerError",
    "PortBusyError",
    "PortError",
    "PortNotFoundError",
    "PortPermissionError",
    "Position",
    "Profile",
    "Repeat",
    "Route",
    "RouteLink",
    "Satellite",
    "Sport",
    "SportProfile",
    "Symbol",
    "Target",
    "Track",
    "TrackPoint",
    "TransferError",
    "TransferInterrupted",
    "Trigger",
    "UnsupportedError",
    "Until",
    "Waypoint",
    "WaypointClass",
    "Workout",
    "WorkoutLimits",
    "WorkoutStep",
    "Zone",
    "read",
    "write",
]

# The heavy parts load on first use, so that each command pays only for what it needs.
_LAZY_NAMES = {"read": "formats", "write": "formats"}
_LAZY_MODULES = {"aio", "backup", "formats", "openlr", "simulator"}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _LAZY_NAMES:
        return getattr(import_module(f".{_LAZY_NAMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
