"""Stored records as items. A damaged record is left out, and those of an unknown type go back undecoded."""

from collections import Counter
from collections.abc import Iterator

from .. import datatypes
from ..errors import DataError
from ..link.ids import Pid
from ..messages.words import counted
from ..protocols.records.assemble import faults_in
from ..protocols.records.codec import Store, grouped, readable
from ..protocols.records.fitness import of_course
from ..protocols.unit.transfers import PARTS
from .plan import SETTINGS, Item, Plan, RecordPlan


def own_lists(kind: str) -> list[str]:
    """A waypoint refers to the categories, but they are no part of it."""
    return [name for name in PARTS[kind] if name != "categories" or kind == name]


def items_in(store: Store, kind: str) -> list[Item]:
    items = (Item.of(kind, records) for records in _records_of_each(store, kind))
    return [item for item in items if kind not in ("routes", "tracks") or item.value.points]


def _records_of_each(store: Store, kind: str) -> Iterator[Store]:
    records = store[kind]
    if kind == "categories":
        yield {kind: records}
    elif kind in ("almanac", "routes"):  # An entry is known only by its place, so these go whole or not at all.
        groups = grouped(records, Pid.ROUTE_HEADER)
        yield from ({kind: group} for group in groups if not any(record.fault for record in group))
    elif kind == "tracks":
        yield from ({kind: group} for group in grouped(readable(records), Pid.TRACK_HEADER))
    elif kind == "workouts":
        days = list(readable(store.get("workout_occurrences", [])))
        for record in readable(records):
            own = [day for day in days if day.joins["workout_name"] == record.value.name]
            yield {kind: [record], "workout_occurrences": own}
    elif kind == "courses":
        groups = grouped(readable(store.get("course_tracks", [])), Pid.COURSE_TRACK_HEADER)
        tracks = {group[0].value.number: group for group in groups if group[0].pid == Pid.COURSE_TRACK_HEADER}
        for record in readable(records):
            parts = {name: of_course(store, name, record.joins["index"]) for name in ("course_laps", "course_points")}
            yield {kind: [record], "course_tracks": tracks.get(record.joins["track_index"], []), **parts}
    else:
        yield from ({kind: [record]} for record in readable(records))


def require_readable(store: Store) -> None:
    if faults := faults_in(store):
        raise DataError(f"Nothing was sent, because what the unit holds could not all be read. {faults[0]}")


def note_damage(plan: Plan, stored: Store, kind: str) -> None:
    if faults := faults_in({name: stored.get(name, []) for name in own_lists(kind)}):
        whole = ", with the route of each" if kind == "routes" and plan.options.exact else ""
        plan.note(kind, "", "omitted", f"{counted(len(faults), 'damaged record')}{whole}. {faults[0].rstrip('.')}")


def is_opaque(plan: RecordPlan, kind: str) -> bool:
    """Whether the unit keeps this kind in a data type whose layout is not known."""
    bindings = [plan.codec.bindings[name] for name in own_lists(kind) if name in plan.codec.bindings]
    return not all(datatypes.find(number) for binding in bindings for number in binding.types.values())


def plan_opaque(plan: RecordPlan, stored: Store, kind: str) -> None:
    """Without names there is no telling what a record would overwrite, so the unit must hold nothing to lose."""
    records = {name: stored[name] for name in own_lists(kind) if name in stored}
    at_risk = [*records, "waypoints"] if kind in ("routes", "proximity") else list(records)
    held = {name: plan.store.get(name, []) for name in at_risk}
    if kind == "tracks":  # They are added and never replaced, so any on the unit could be doubled.
        is_blocked = bool(held[kind])
    else:
        is_blocked = kind not in SETTINGS and not plan.options.overwrite and lacking(held, stored) > 0
    if not lacking(records, plan.store):
        plan.report.unchanged[kind] += len(stored[kind])
    elif is_blocked:
        plan.note(kind, "", "omitted", "their data type is not known, so they cannot be merged with the unit's own")
    else:
        plan.add(Item(kind, "", None, records, len(stored[kind])))


def lacking(one: Store, other: Store) -> int:
    """How many records of the one the other lacks."""
    ours = Counter((name, record.payload) for name in one for record in one[name])
    theirs = Counter((name, record.payload) for name in one for record in other.get(name, []))
    return (ours - theirs).total()
