"""Planning the uploads that fill fixed slots of a unit: categories, the almanac and the athlete's profile."""

from copy import deepcopy
from dataclasses import replace
from functools import partial

from ..datatypes.waypoints import CATEGORY_SLOTS
from ..errors import DataError
from ..link.ids import Pid
from ..model import AlmanacEntry, Collection, Profile
from .comparing import NOT_STORED, Fault
from .plan import Item, Plan, concerning
from .whole_sets import NAME_LENGTH, fitness_alphabet

_SATELLITES = range(1, 33)
_CATEGORY_LENGTH = 16


def plan_categories(plan: Plan, names: list[str]) -> list[str]:
    """Returns, by slot, the name under which the input knows each category of the unit."""
    slots = [*plan.held.categories, *[""] * len(CATEGORY_SLOTS)][: len(CATEGORY_SLOTS)]
    known_as, added = list(slots), 0
    for own_slot, given in enumerate(names):
        name = given if given in slots else plan.alphabet(_CATEGORY_LENGTH, " -").fit(given)
        if not name:
            continue
        if name in slots:
            known_as[slots.index(name)] = given
            plan.report.unchanged["categories"] += 1
            continue
        free = [slot for slot, held in enumerate(slots) if not held or held == CATEGORY_SLOTS[slot]]
        slot = own_slot if own_slot in free or (plan.options.overwrite and own_slot < len(slots)) else None
        if (slot := next(iter(free), None) if slot is None else slot) is None:
            plan.note("categories", given, "omitted", "all 16 categories of the unit are named; --overwrite replaces")
            continue
        if slot not in free:
            plan.note("categories", slots[slot], "replaced", f'its slot now holds "{name}"')
        plan.note_name("categories", given, name, name)
        slots[slot], known_as[slot], added = name, given, added + 1
    if added:
        records = [plan.codec.write(Pid.CATEGORY, name) for name in slots]
        plan.items.append(Item("categories", "", {"categories": records}, partial(check_categories, slots)))
        plan.report.sent["categories"] += added
    return known_as


def check_categories(sent: list[str], after: Collection) -> Fault | None:
    stored = [*after.categories, *[""] * len(sent)]
    return None if all(name in ("", held) for name, held in zip(sent, stored, strict=False)) else NOT_STORED


def plan_almanac(plan: Plan, entries: list[AlmanacEntry]) -> None:
    """Two of the types name no satellite, so all 32 are sent in order, with or without data."""
    by_prn = {entry.prn or place: entry for place, entry in enumerate(entries, 1)}
    if len(by_prn) < len(entries) or not by_prn.keys() <= set(_SATELLITES):
        raise DataError("Nothing was sent: an almanac has at most one entry for each satellite from 1 to 32.")
    with concerning("almanac", "for a satellite"):
        filled = [replace(by_prn.get(prn, AlmanacEntry()), prn=prn) for prn in _SATELLITES]
        records = [plan.codec.write(Pid.ALMANAC, entry) for entry in filled]
    for entry, record in zip(filled, records, strict=True):
        plan.note_losses("almanac", str(entry.prn), entry, replace(record.value, prn=entry.prn))
    if records == plan.store["almanac"]:
        plan.report.unchanged["almanac"] += len(entries)
        return
    weeks = [entry.week for entry in filled]
    plan.items.append(Item("almanac", "", {"almanac": records}, partial(check_almanac, weeks)))
    plan.report.sent["almanac"] += len(entries)


def check_almanac(weeks: list[int | None], after: Collection) -> Fault | None:
    """The receiver may have heard a newer one meanwhile, so only a lack counts."""
    stored = {entry.prn: entry.week for entry in after.almanac}
    lacking = any(week is not None and stored.get(prn) is None for prn, week in zip(_SATELLITES, weeks, strict=True))
    return NOT_STORED if lacking else None


def plan_profile(plan: Plan, profile: Profile) -> None:
    names, profile = fitness_alphabet(plan, NAME_LENGTH), deepcopy(profile)
    for zone in (*profile.running.speed_zones, *profile.biking.speed_zones, *profile.other.speed_zones):
        plan.note_name("profile", zone.name, fitted := names.fit(zone.name), fitted)
        zone.name = fitted
    with concerning("profile", "of the athlete"):
        record = plan.codec.write(Pid.PROFILE, profile)
    if record.value == plan.held.profile:
        plan.report.unchanged["profile"] += 1
    else:
        plan.add(Item("profile", "", {"profile": [record]}, partial(_check_profile, record.value)))


def _check_profile(sent: Profile, after: Collection) -> Fault | None:
    return None if after.profile == sent else ("dropped", "the unit holds another profile than the one sent")
