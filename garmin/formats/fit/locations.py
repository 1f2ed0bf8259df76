"""The saved locations of a watch or bike computer. Their fields have no names in Garmin's public profile."""

from ...model import Waypoint
from .messages import Message

FILE_TYPE = 8
LOCATION = 29

_NAME, _LATITUDE, _LONGITUDE, _SYMBOL, _ALTITUDE, _DESCRIPTION, _TIME = (
    f"unknown_{number}" for number in (0, 1, 2, 3, 4, 6, 253)
)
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


def has_symbol(location: Message) -> bool:
    return location.raw(_SYMBOL) is not None
