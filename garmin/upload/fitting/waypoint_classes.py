"""What the class of a waypoint allows in the types D108 to D110."""

from dataclasses import replace
from typing import Any

from ...link.ids import Pid
from ...model import Waypoint, WaypointClass
from ...protocols.records.codec import Codec

_TYPES = (108, 109, 110)
_AVIATION = range(WaypointClass.AIRPORT, WaypointClass.MAP_POINT)
_MAP = range(WaypointClass.MAP_POINT, WaypointClass.SYMBOL_ONLY)
_CLASSES_WITH = {
    "comment": [WaypointClass.USER],
    "facility": _AVIATION,
    "city": _AVIATION,
    "address": [WaypointClass.MAP_ADDRESS],
    "cross_road": [WaypointClass.MAP_INTERSECTION],
}


def has_map_points(codec: Codec, pid: Pid) -> bool:
    """Whether these records have the class of a point on the map, which takes no waypoint slot."""
    return codec.carries(pid) and codec.number_of(pid) in _TYPES


def as_class_allows(point: Waypoint, codec: Codec, pid: Pid) -> Waypoint:
    if not has_map_points(codec, pid):
        return point
    emptied: dict[str, Any] = {field: "" for field, own in _CLASSES_WITH.items() if point.waypoint_class not in own}
    return replace(point, subclass=point.subclass if point.waypoint_class in _MAP else None, **emptied)
