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
    NmeaModeError,
    NoAnswerError,
    PortBusyError,
    PortError,
    PortNotFoundError,
    PortPermissionError,
    TransferError,
    TransferInterrupted,
    UnsupportedError,
    UploadError,
)
from .messages import Message, Remedy
from .model import (
    KINDS,
    Activity,
    AlmanacEntry,
    Collection,
    Color,
    ColorChange,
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
    Icon,
    IconSlot,
    Image,
    Intensity,
    Lap,
    LinkClass,
    MapCapacity,
    MapProduct,
    MapSet,
    MapTile,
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
    from . import backup
    from .device import Device, connect
    from .device.search import FoundUnit, find_units
    from .files import read
    from .formats import write
    from .formats.geojson import from_geo_interface
    from .protocols.unit.info import UnitInfo
    from .upload.report import Note, Report

__all__ = [
    "KINDS",
    "Activity",
    "AlmanacEntry",
    "ArchiveError",
    "Collection",
    "Color",
    "ColorChange",
    "Course",
    "CourseLimits",
    "CoursePoint",
    "CoursePointType",
    "DataError",
    "Device",
    "Display",
    "FileError",
    "Fix",
    "FixQuality",
    "Flight",
    "FormatError",
    "FoundUnit",
    "GarminError",
    "Gender",
    "Goal",
    "Icon",
    "IconSlot",
    "Image",
    "Intensity",
    "Lap",
    "LinkClass",
    "LinkError",
    "MapCapacity",
    "MapProduct",
    "MapSet",
    "MapTile",
    "Message",
    "MissingDependencyError",
    "Multisport",
    "NmeaModeError",
    "NoAnswerError",
    "Note",
    "PortBusyError",
    "PortError",
    "PortNotFoundError",
    "PortPermissionError",
    "Position",
    "Profile",
    "Remedy",
    "Repeat",
    "Report",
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
    "UnitInfo",
    "UnsupportedError",
    "Until",
    "UploadError",
    "Waypoint",
    "WaypointClass",
    "Workout",
    "WorkoutLimits",
    "WorkoutStep",
    "Zone",
    "backup",
    "connect",
    "find_units",
    "from_geo_interface",
    "read",
    "write",
]

# The heavy parts load on first use, so that each command pays only for what it needs.
_LAZY_NAMES = {
    "read": "files",
    "write": "formats",
    "FoundUnit": "device.search",
    "find_units": "device.search",
    "from_geo_interface": "formats.geojson",
    "connect": "device",
    "Device": "device",
    "UnitInfo": "protocols.unit.info",
    "Note": "upload.report",
    "Report": "upload.report",
}
_LAZY_MODULES = {"aio", "backup", "doctor", "edit", "formats", "openlr", "overview", "simulator", "trace"}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f".{name}", __name__)
    if name in _LAZY_NAMES:
        return getattr(import_module(f".{_LAZY_NAMES[name]}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    """So that help() and completion at the prompt show what is not loaded yet."""
    return sorted({*globals(), *_LAZY_NAMES, *_LAZY_MODULES})
