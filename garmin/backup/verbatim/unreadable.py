"""Records that we cannot read. A damaged one stays in the archive; those of an unknown type go back unseen."""

from collections import Counter

from ... import datatypes
from ...link.exchange import Exchange
from ...messages.words import counted
from ...protocols.lists import fetch
from ...protocols.records import Store
from ...protocols.session import Progress, Session
from ...upload.plan import Item, Plan
from .items import own_lists

_ALWAYS_REPLACED = ("almanac", "profile")


def is_opaque(plan: Plan, kind: str) -> bool:
    bindings = [plan.codec.bindings[name] for name in own_lists(kind) if name in plan.codec.bindings]
    return not all(datatypes.find(number) for binding in bindings for number in binding.types.values())


def note_damage(plan: Plan, stored: Store, kind: str) -> None:
    if faults := [record.fault for name in own_lists(kind) for record in stored.get(name, []) if record.fault]:
        plan.note(kind, "", "omitted", f"{counted(len(faults), 'damaged record')}. {faults[0].rstrip('.')}")


def plan_opaque(plan: Plan, stored: Store, kind: str) -> None:
    """Without names there is no telling what a record would overwrite, so the unit must hold nothing to lose."""
    records = {name: stored[name] for name in own_lists(kind) if name in stored}
    at_risk = [*records, "waypoints"] if kind in ("routes", "proximity") else list(records)
    foreign = any(_beyond(plan.store, stored, name) for name in at_risk) or (kind == "tracks" and plan.store[kind])
    if not any(_beyond(stored, plan.store, name) for name in records):
        plan.report.unchanged[kind] += len(stored[kind])
    elif foreign and kind not in _ALWAYS_REPLACED and (kind == "tracks" or not plan.options.overwrite):
        plan.note(kind, "", "omitted", "their data type is not known, so they cannot be merged with the unit's own")
    else:
        plan.items.append(Item(kind, "", records, lambda _: None, can_repeat=False))
        plan.report.sent[kind] += len(stored[kind])


def check_opaque(session: Session, plan: Plan, progress: Progress | None) -> Exchange[None]:
    for item in (item for item in plan.items if is_opaque(plan, item.kind)):
        held = (yield from fetch(session, item.records, progress)).records
        if lacking := sum(_beyond(item.records, held, name) for name in item.records):
            plan.note(item.kind, "", "dropped", f"{counted(lacking, 'record')} did not come back as sent")


def _beyond(one: Store, other: Store, name: str) -> int:
    """How many records of the one the other lacks."""
    ours, theirs = (Counter(record.payload for record in store.get(name, [])) for store in (one, other))
    return (ours - theirs).total()
