"""Fitting waypoints and proximity waypoints to a unit."""

from collections.abc import Iterator
from dataclasses import replace

from ...link.ids import Pid
from ...model import Waypoint
from ..plan import Item, RecordPlan, concerning
from .places import Place, Places
from .waypoint_classes import as_class_allows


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
