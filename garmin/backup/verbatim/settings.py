"""What fills fixed slots of a unit: categories, the almanac and the athlete's profile."""

from functools import partial

from ...datatypes.waypoints import CATEGORY_SLOTS
from ...protocols.records import Store, readable
from ...upload.plan import Item, Plan, as_stored
from ...upload.settings import check_almanac, check_categories
from .items import add


def plan_categories(plan: Plan, stored: Store) -> None:
    """A waypoint refers to a category by its slot, so each name goes back to its own."""
    held, records, added = plan.store["categories"], [], 0
    for slot, (record, unnamed) in enumerate(zip(stored["categories"], CATEGORY_SLOTS, strict=False)):
        present = held[slot] if slot < len(held) else None
        name, rival = record.value or "", (present and present.value) or ""
        wanted = name not in ("", rival) and (rival in ("", unnamed) or (plan.options.overwrite and name != unnamed))
        if name and name == rival:
            plan.report.unchanged["categories"] += 1
        elif name not in ("", unnamed) and rival not in ("", unnamed):
            how = f'the archive has "{name}" in its slot' + "; --overwrite puts that back" * (not wanted)
            plan.note("categories", rival, "replaced" if wanted else "kept", how)
        records.append(record if wanted or not present else present)
        added += wanted
    if added:
        check = partial(check_categories, [record.value or "" for record in records])
        plan.items.append(Item("categories", "", {"categories": [*records, *held[len(records) :]]}, check))
        plan.report.sent["categories"] += added


def plan_almanac(plan: Plan, stored: Store) -> None:
    """Two of the types tell a satellite only by its place in the list, so the list goes whole or not at all."""
    records = stored["almanac"]
    if records == plan.store["almanac"]:
        plan.report.unchanged["almanac"] += len(records)
    elif not any(record.fault for record in records):
        weeks = {entry.prn: entry.week for entry in as_stored({"almanac": records}).almanac}
        check = partial(check_almanac, [weeks.get(prn) for prn in range(1, 33)])
        plan.items.append(Item("almanac", "", {"almanac": records}, check))
        plan.report.sent["almanac"] += len(records)


def plan_profile(plan: Plan, stored: Store) -> None:
    for record in readable(stored["profile"]):
        if record.value == plan.held.profile:
            plan.report.unchanged["profile"] += 1
        else:
            add(plan, "profile", {"profile": [record]})
