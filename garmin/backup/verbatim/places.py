"""Waypoints, proximity waypoints and routes. A unit knows them all by name, so each can overwrite a waypoint."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import count

from ...link.ids import Pid
from ...messages.words import listed
from ...model import Route, Waypoint, WaypointClass
from ...protocols.records import Record, Store, grouped, readable
from ...upload.plan import Item, Plan
from ..differences import label
from .items import add, check, is_wanted, value_of


def plan_waypoints(plan: Plan, stored: Store) -> None:
    held = _by_name(plan.held.waypoints)
    for record in readable(stored["waypoints"]):
        point = value_of("waypoints", records := {"waypoints": [record]})
        if is_wanted(plan, "waypoints", point, held[point.name.upper()]):
            add(plan, "waypoints", records)


def plan_proximity(plan: Plan, stored: Store) -> None:
    held, places = _by_name(plan.held.proximity), _places(plan)
    owners = {one.joins.get("index"): one.value.name for one in readable(plan.store["proximity"])}
    taken = {*owners, *(record.joins.get("index") for record in stored["proximity"])}
    free = (index for index in count(1) if index not in taken)
    for record in readable(stored["proximity"]):
        point = record.value
        if is_wanted(plan, "proximity", point, held[point.name.upper()]):
            index = record.joins.get("index")
            collides = index is not None and owners.get(index, point.name) != point.name
            if _may_move(plan, "proximity", point.name, [point], places):
                fitted = plan.codec.write(record.pid, point, index=next(free)) if collides else record
                add(plan, "proximity", {"proximity": [fitted]})


def plan_routes(plan: Plan, stored: Store) -> None:
    places = _places(plan)
    for group in grouped(stored["routes"], Pid.ROUTE_HEADER):
        if any(record.fault for record in group):
            plan.note("routes", "", "omitted", "a route with a damaged record")
            continue
        route = value_of("routes", records := {"routes": group})
        rivals = [held for held in plan.held.routes if held.points and _share_a_slot(held, route)]
        # An empty route only marks a free number.
        wanted = route.points and is_wanted(plan, "routes", route, rivals)
        if wanted and _may_move(plan, "routes", label(route), route.points, places):
            add(plan, "routes", records)


def _share_a_slot(one: Route, other: Route) -> bool:
    same_name = one.name.upper() == other.name.upper()
    return same_name if one.number is None else one.number == other.number or (same_name and bool(one.name))


def _by_name(points: Iterable[Waypoint]) -> dict[str, list[Waypoint]]:
    """In capitals, since units may not tell cases apart."""
    named = defaultdict(list)
    for point in points:
        named[point.name.upper()].append(point)
    return named


def _places(plan: Plan) -> dict[str, list[Waypoint]]:
    """The unit's own waypoints, but for those that the plan replaces."""
    replaced = {item.name for item in plan.items if item.kind == "waypoints"}
    return _by_name(point for point in plan.held.waypoints if point.name not in replaced)


def _may_move(plan: Plan, kind: str, name: str, points: list[Waypoint], places: dict[str, list[Waypoint]]) -> bool:
    """Whether these points may go to a unit that has their names for other places."""
    moved = {
        held[0].name: None
        for point in points
        if point.waypoint_class == WaypointClass.USER
        and (held := places.get(point.name.upper()))
        and all(other.position != point.position for other in held)
    }
    if moved and not plan.options.overwrite:
        plan.note(kind, name, "omitted", f"it would move the unit's {listed(moved)}; --overwrite does that")
        return False
    for old in moved:
        plan.note("waypoints", old, "replaced", f'by the point of that name in "{name}"')
        del places[old.upper()]
    return True


def take_overwritten(plan: Plan) -> list[Item]:
    """The waypoints to send last, because a route or an alarm brings another record under their name.

    Their check moves with them.
    """
    wanted = {record.value.name: record for record in readable(plan.store.get("waypoints", []))}
    planned = {item.name: item for item in plan.items if item.kind == "waypoints" and item.name}
    wanted |= {name: item.records["waypoints"][0] for name, item in planned.items()}
    again: dict[str, Item] = {}
    for record in _points_in(plan.items):
        own = wanted.get(name := record.value.name)
        stays = own and (name in planned or own.value.position == record.value.position)
        if own and stays and own.payload != record.payload and record.value.waypoint_class == WaypointClass.USER:
            records = {"waypoints": [own]}
            again[name] = Item("waypoints", name, records, partial(check, "waypoints", value_of("waypoints", records)))
    plan.items = [
        replace(item, check=lambda _: None) if item.kind == "waypoints" and item.name in again else item
        for item in plan.items
    ]
    return list(again.values())


def _points_in(items: list[Item]) -> Iterable[Record]:
    records = (record for item in items for records in item.records.values() for record in readable(records))
    return (record for record in records if record.pid in (Pid.ROUTE_POINT, Pid.PROXIMITY))
