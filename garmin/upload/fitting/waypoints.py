"""Fitting waypoints and proximity waypoints to a unit, and to what their class allows in the types D108 to D110."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...link.ids import Pid
from ...model import Waypoint, WaypointClass
from ...protocols.records.codec import Codec
from ..plan import Item, RecordPlan, concerning
from .places import Place, Places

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


def waypoint_items(plan: RecordPlan, places: Places, entries: list[Place], *, radii_follow: bool) -> Iterator[Item]:
    for place in entries:
        if place.stored:
            plan.note_repeat("waypoints", place.given.name)
            continue
        with concerning("waypoints", place.given.name):
            point = as_class_allows(places.fitted(place.given, place.name), plan.codec, Pid.WAYPOINT)
            record = plan.codec.write(Pid.WAYPOINT, point)
        item, given = Item.of("waypoints", {"waypoints": [record]}), places.normalised(place.given)
        plan.note_losses("waypoints", place.name, replace(given, proximity=None) if radii_follow else given, item.value)
        item.may_replace = places.has_whole_name(place)
        stays = not (plan.options.overwrite and item.may_replace)
        place.stored = place.held if place.held and stays else item.value
        yield item


def proximity_items(plan: RecordPlan, places: Places, entries: list[tuple[Place, Waypoint]]) -> Iterator[Item]:
    done: set[str] = set()
    for place, given in entries:
        if not given.proximity:
            plan.note("proximity", given.name, "omitted", "it has no radius")
            continue
        if place.name in done:
            plan.note("proximity", given.name, "kept", "it is in the input twice")
            continue
        done.add(place.name)
        known = place.stored or place.held
        point = known or as_class_allows(places.fitted(given, place.name), plan.codec, Pid.PROXIMITY)
        point = replace(point, proximity=given.proximity)
        with concerning("proximity", given.name):
            record = plan.codec.write(Pid.PROXIMITY, point, index=1)
        place.stored = point
        if given is not place.given or place.kind == "proximity":
            plan.note_losses("proximity", place.name, places.normalised(given), record.value)
        yield Item.of("proximity", {"proximity": [record]})


def has_map_points(codec: Codec, pid: Pid) -> bool:
    """Whether these records have the class of a point on the map, which takes no waypoint slot."""
    return codec.carries(pid) and codec.number_of(pid) in _TYPES


def as_class_allows(point: Waypoint, codec: Codec, pid: Pid) -> Waypoint:
    if not has_map_points(codec, pid):
        return point
    emptied: dict[str, Any] = {field: "" for field, own in _CLASSES_WITH.items() if point.waypoint_class not in own}
    return replace(point, subclass=point.subclass if point.waypoint_class in _MAP else None, **emptied)
