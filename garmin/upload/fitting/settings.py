"""Fitting what fills fixed slots of a unit: categories, the almanac and the athlete's profile."""

from copy import deepcopy
from dataclasses import replace

from ...datatypes.waypoints import CATEGORY_SLOTS
from ...errors import DataError
from ...link.ids import Pid
from ...model import AlmanacEntry, Profile
from ..plan import Item, RecordPlan, concerning

_SATELLITES = range(1, 33)
_CATEGORY_LENGTH = 16


def category_item(plan: RecordPlan, names: list[str]) -> tuple[Item, list[str]]:
    """Also returns, by slot, the name under which the input knows each category of the unit."""
    slots = [*plan.held.categories, *[""] * len(CATEGORY_SLOTS)][: len(CATEGORY_SLOTS)]
    known_as, wanted = list(slots), [""] * len(slots)
    for own_slot, given in enumerate(names):
        name = given if given in slots else plan.alphabet(_CATEGORY_LENGTH, " -").fit(given)
        if not name:
            continue
        free = [slot for slot, held in enumerate(slots) if held in ("", CATEGORY_SLOTS[slot])]
        if name in slots:
            slot = slots.index(name)
        elif own_slot in free or (plan.options.overwrite and own_slot < len(slots)):
            slot = own_slot
        elif free:
            slot = free[0]
        else:
            plan.note("categories", given, "omitted", "all 16 of the unit's are named; ", plan.overwriting, " replaces")
            continue
        plan.note_name("categories", given, name, name)
        slots[slot], wanted[slot], known_as[slot] = name, name, given
    return Item.of("categories", {"categories": [plan.codec.write(Pid.CATEGORY, name) for name in wanted]}), known_as


def almanac_item(plan: RecordPlan, entries: list[AlmanacEntry]) -> Item:
    """Two of the types name no satellite, so all 32 are sent in order, with or without data."""
    by_prn = {entry.prn or place: entry for place, entry in enumerate(entries, 1)}
    if len(by_prn) < len(entries) or not by_prn.keys() <= set(_SATELLITES):
        raise DataError("Nothing was sent: an almanac has at most one entry for each satellite from 1 to 32.")
    with concerning("almanac", "for a satellite"):
        filled = [replace(by_prn.get(prn, AlmanacEntry()), prn=prn) for prn in _SATELLITES]
        records = [plan.codec.write(Pid.ALMANAC, entry) for entry in filled]
    for entry, record in zip(filled, records, strict=True):
        plan.note_losses("almanac", str(entry.prn), entry, replace(record.value, prn=entry.prn))
    return replace(Item.of("almanac", {"almanac": records}), count=len(entries))


def profile_item(plan: RecordPlan, profile: Profile) -> Item:
    names, profile = plan.fitness_names, deepcopy(profile)
    for zone in (*profile.running.speed_zones, *profile.biking.speed_zones, *profile.other.speed_zones):
        plan.note_name("profile", zone.name, fitted := names.fit(zone.name), fitted)
        zone.name = fitted
    with concerning("profile", "of the athlete"):
        return Item.of("profile", {"profile": [plan.codec.write(Pid.PROFILE, profile)]})
