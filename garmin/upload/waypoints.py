"""Planning the upload of waypoints and proximity waypoints."""

from dataclasses import replace
from functools import partial

from ..link.ids import Pid
from ..messages.words import listed
from ..model import Collection, Waypoint
from .comparing import NOT_STORED, Fault, differences
from .places import Place, Places
from .plan import Item, Plan, concerning


def plan_waypoints(plan: Plan, places: Places, entries: list[Place], *, radii_follow: bool) -> None:
    for place in entries:
        if place.stored:
            plan.note("waypoints", place.given.name, "kept", "it is in the input twice, and goes to the unit once")
            continue
        with concerning("waypoints", place.given.name):
            record = plan.codec.write(Pid.WAYPOINT, places.fitted(place.given, place.name))
        place.stored = replace(record.value, proximity=None)
        given = places.by_slot(place.given)
        plan.note_losses(
            "waypoints", place.name, replace(given, proximity=None) if radii_follow else given, place.stored
        )
        if place.held and not _must_replace(plan, "waypoints", place.stored, place.held):
            place.stored = place.held
        else:
            plan.add(Item("waypoints", place.name, {"waypoints": [record]}, partial(_check, "waypoints", place.stored)))


def plan_proximity(plan: Plan, places: Places, entries: list[tuple[Place, Waypoint]]) -> None:
    records = [record for record in plan.store.get("proximity", []) if not record.fault]
    held = {record.value.name: record for record in records}
    free_indexes = (index for index in range(1, 2**15) if index not in {r.joins.get("index") for r in records})
    done: set[str] = set()
    for place, given in entries:
        if not given.proximity or place.name in done:
            why = "it is in the input twice" if given.proximity else "it has no radius"
            plan.note("proximity", given.name, "kept" if given.proximity else "omitted", why)
            continue
        done.add(place.name)
        before = held.get(place.name)
        point = replace(place.stored or place.held or places.fitted(given, place.name), proximity=given.proximity)
        with concerning("proximity", given.name):
            index = before.joins.get("index") if before else next(free_indexes)
            record = plan.codec.write(Pid.PROXIMITY, point, index=index)
        place.stored = point
        if given is not place.given or place.kind == "proximity":
            plan.note_losses("proximity", place.name, places.by_slot(given), record.value)
        if not before or _must_replace(plan, "proximity", record.value, before.value):
            plan.add(Item("proximity", place.name, {"proximity": [record]}, partial(_check, "proximity", record.value)))


def _must_replace(plan: Plan, kind: str, sent: Waypoint, held: Waypoint) -> bool:
    """The unit has this name at this place. Only --overwrite changes its details."""
    changes = [*differences(sent, held), *["position"] * (sent.position != held.position)]
    if plan.options.overwrite and sent != held:
        plan.note(kind, held.name, "replaced", f"the unit's differed in {listed(changes or differences(held, sent))}")
        return True
    if changes:
        plan.note(kind, held.name, "kept", f"the unit's differs in {listed(changes)}; --overwrite replaces it")
    plan.report.unchanged[kind] += 1
    return False


def _check(kind: str, sent: Waypoint, after: Collection) -> Fault | None:
    namesakes: list[Waypoint] = [point for point in after.items(kind) if point.name == sent.name]
    found = next((point for point in namesakes if point.position == sent.position), None)
    if found:
        changes = differences(sent, found)
        return ("altered", f"the unit changed its {listed(changes)}") if changes else None
    if others := [point.name for point in after.items(kind) if point.position == sent.position]:
        return "dropped", f"the unit is full or renamed it; at its place it has {listed(others)}"
    return NOT_STORED
