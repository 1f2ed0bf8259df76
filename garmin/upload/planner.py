"""The one planner: which items a unit lacks, which collide with its own, and so what is to be sent.

`put` hands it items that were fitted to the unit, and a restore hands it items with the records of the backup.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import count

from ..datatypes.waypoints import CATEGORY_SLOTS
from ..edit.cut_names import CutNames
from ..edit.identity import Namesakes
from ..link.ids import Pid
from ..messages.words import counted, listed
from ..model import Route, WaypointClass
from ..protocols.records.codec import Store, readable
from .plan import Item, Plan, RecordPlan
from .stored import is_opaque, items_in, note_damage, plan_opaque
from .tracks import plan_tracks
from .whole_sets import plan_set


def plan_items(plan: RecordPlan, items: list[Item]) -> None:
    plan.offered += items
    for kind, plan_kind in _PLANNERS.items():
        if own := [item for item in items if item.kind == kind]:
            plan_kind(plan, own)
    _note_route_waypoints(plan)
    plan.finish()


def plan_stored(plan: RecordPlan, stored: Store, kinds: Iterable[str]) -> None:
    """Plan to send these kinds as a unit stored them."""
    items = []
    for kind in kinds:
        if not stored.get(kind):
            continue
        if is_opaque(plan, kind):
            plan_opaque(plan, stored, kind)
        else:
            note_damage(plan, stored, kind)
            items += items_in(stored, kind)
    plan_items(plan, items)
    _protect_waypoints(plan)


def _plan_places(plan: Plan, items: list[Item]) -> None:
    """Waypoints, alarms or routes. A unit knows all their points by name, so each can overwrite a waypoint."""
    kind = items[0].kind
    # An empty route only marks a free number.
    rivals = Namesakes(held for held in plan.held.items(kind) if kind != "routes" or held.points)
    waypoints = Namesakes(plan.held.waypoints)
    replaced = {item.name.upper() for item in plan.items if item.kind == "waypoints"}
    cut_names, own_names = CutNames(plan.held.items(kind)), {item.value.name.upper() for item in items}
    for item in items:
        found = rivals.of(item.value)
        # For items that are not exact, fitting has looked for cut names already.
        cut = cut_names.twins(item.value) if plan.options.exact and not found else []
        if any(twin.name.upper() not in own_names for twin in cut):
            plan.report.unchanged[kind] += 1
        elif plan.should_send(item, found) and (kind == "waypoints" or _may_move(plan, item, waypoints, replaced)):
            plan.add(item)


def _may_move(plan: Plan, item: Item, waypoints: Namesakes, replaced: set[str]) -> bool:
    """Whether an item's points may go to a unit that has their names for other places."""
    points = item.value.points if isinstance(item.value, Route) else [item.value]
    moved: list[str] = []
    for point in points:
        held = waypoints.of(point)
        overwrites = held and point.waypoint_class == WaypointClass.USER and point.name.upper() not in replaced
        if overwrites and all(other.position != point.position for other in held) and held[0].name not in moved:
            moved.append(held[0].name)
    if moved and not plan.options.overwrite:
        detail = f"it would move the unit's {listed(moved)}; "
        plan.note(item.kind, item.name, "omitted", detail, plan.overwriting, " does that")
        return False
    for name in moved:
        plan.note("waypoints", name, "replaced", f'by the point of that name in "{item.name}"')
        replaced.add(name.upper())
    return True


def _note_route_waypoints(plan: Plan) -> None:
    planned = [item.value for item in plan.items if item.kind == "waypoints" and item.value]
    points = [point for item in plan.items if isinstance(item.value, Route) for point in item.value.points]
    new = {point.name.upper() for point in points if point.waypoint_class == WaypointClass.USER}
    plan.new_route_waypoints = len(new - {point.name.upper() for point in (*plan.held.waypoints, *planned)})
    if slots := plan.new_route_waypoints:
        detail = f"the unit stores their points as waypoints, which takes {counted(slots, 'waypoint slot')}"
        plan.note("routes", "", "converted", detail)


def _plan_proximity(plan: RecordPlan, items: list[Item]) -> None:
    """D450 numbers its alarms. Each gets its namesake's index, or else its own, or else a free one."""
    indexes = {one.value.name: one.joins.get("index") for one in readable(plan.store["proximity"])}
    records = [item.records["proximity"][0] for item in items]
    reserved = {*indexes.values(), *(record.joins.get("index") for record in records)}
    free = (index for index in count(1) if index not in reserved)
    for item, record in zip(items, records, strict=True):
        if (own := record.joins.get("index")) is not None:
            if item.name not in indexes:
                indexes[item.name] = next(free) if own in indexes.values() else own
            if indexes[item.name] != own:
                item.records = {"proximity": [plan.codec.write(record.pid, record.value, index=indexes[item.name])]}
    _plan_places(plan, items)


def _protect_waypoints(plan: RecordPlan) -> None:
    """Send again those waypoints under whose name a route or an alarm brings another record."""
    planned = {item.name: item.records["waypoints"][0] for item in plan.items if item.kind == "waypoints" and item.name}
    wanted = {record.value.name: record for record in readable(plan.store.get("waypoints", []))} | planned
    brought = (record for item in plan.items for records in item.records.values() for record in readable(records))
    again = {}
    for record in brought:
        if record.pid not in (Pid.ROUTE_POINT, Pid.PROXIMITY) or record.value.waypoint_class != WaypointClass.USER:
            continue
        name = record.value.name
        own = wanted.get(name)
        if own and own.payload != record.payload and (name in planned or own.value.position == record.value.position):
            again[name] = own
    plan.sent_last = list(again.values())
    unplanned = (Item.of("waypoints", {"waypoints": [own]}) for name, own in again.items() if name not in planned)
    plan.items += [replace(item, records={}) for item in unplanned]  # So that they are checked too.


def _plan_categories(plan: RecordPlan, items: list[Item]) -> None:
    """A waypoint refers to a category by its slot, so each name goes to its own."""
    held, records, added = plan.store["categories"], [], 0
    for slot, (record, unnamed) in enumerate(zip(items[0].records["categories"], CATEGORY_SLOTS, strict=False)):
        present = held[slot] if slot < len(held) else None
        name = record.value or ""
        rival = (present.value or "") if present else ""
        is_free = rival in ("", unnamed)
        collides = not is_free and name not in ("", unnamed, rival)
        wanted = (is_free and name not in ("", rival)) or (collides and plan.options.overwrite)
        if name and name == rival:
            plan.report.unchanged["categories"] += 1
        elif collides and wanted:
            plan.note("categories", rival, "replaced", f'its slot now holds "{name}"')
        elif collides:
            plan.note("categories", rival, "kept", plan.overwriting, f' puts "{name}" back into its slot')
        records.append(record if wanted or not present else present)
        if wanted:
            added += 1
    if added:
        plan.add(replace(Item.of("categories", {"categories": [*records, *held[len(records) :]]}), count=added))


def _plan_setting(plan: Plan, items: list[Item]) -> None:
    """The almanac or the profile. That it may replace the unit's own is settled already."""
    for item in items:
        if item.value == getattr(plan.held, item.kind):
            plan.report.unchanged[item.kind] += item.count
        else:
            plan.add(item)


_PLANNERS: dict[str, Callable[[RecordPlan, list[Item]], None]] = {
    "categories": _plan_categories,
    "waypoints": _plan_places,
    "routes": _plan_places,
    "proximity": _plan_proximity,
    "tracks": plan_tracks,
    "almanac": _plan_setting,
    "workouts": plan_set,
    "courses": plan_set,
    "profile": _plan_setting,
}
