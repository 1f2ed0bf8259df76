"""The saved locations of a watch or bike computer. Their fields have no names in Garmin's public profile."""

from ...model import Waypoint
from .messages import Message

FILE_TYPE = 8
LOCATION = 29

_NAME, _LATITUDE, _LONGITUDE, SYMBOL = "unknown_0", "unknown_1", "unknown_2", "unknown_3"
_ALTITUDE, _DESCRIPTION, _TIME = "unknown_4", "unknown_6", "unknown_253"
_ALTITUDE_SCALE, _ALTITUDE_OFFSET = 5, 500  # As in a record.


def waypoint(location: Message) -> Waypoint | None:
    name, altitude = location.word(_NAME), location.raw(_ALTITUDE)
    position = location.position_in(_LATITUDE, _LONGITUDE)
    if position is None:
        location.skip(f"the location {name!r}", "it has no usable position")
        return None
    return Waypoint(
        name,
        position,
        altitude=None if altitude is None else round(altitude / _ALTITUDE_SCALE - _ALTITUDE_OFFSET, 1),
        time=location.time(_TIME) or location.time(),
        description=location.word(_DESCRIPTION),
    )
