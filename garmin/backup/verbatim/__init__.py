"""Planning a restore that sends stored records as they are, and only those that the unit lacks. No I/O."""

from collections.abc import Callable, Iterable

from ...protocols.records import Store
from ...protocols.transfers import PARTS
from ...upload.plan import Plan
from .places import plan_proximity, plan_routes, plan_waypoints, take_overwritten
from .settings import plan_almanac, plan_categories, plan_profile
from .tracks import plan_tracks
from .training import plan_courses, plan_workouts
from .unreadable import check_opaque, is_opaque, note_damage, plan_opaque

__all__ = ["check_opaque", "fill", "note_damage", "take_overwritten"]

_PLANNERS: dict[str, Callable[[Plan, Store], None]] = {
    "categories": plan_categories,
    "waypoints": plan_waypoints,
    "routes": plan_routes,
    "proximity": plan_proximity,
    "tracks": plan_tracks,
    "almanac": plan_almanac,
    "workouts": plan_workouts,
    "courses": plan_courses,
    "profile": plan_profile,
}


def fill(plan: Plan, stored: Store, kinds: Iterable[str]) -> None:
    for kind in (kind for kind in _PLANNERS if kind in kinds and stored.get(PARTS[kind][0])):
        if is_opaque(plan, kind):
            plan_opaque(plan, stored, kind)
        else:
            note_damage(plan, stored, kind)
            _PLANNERS[kind](plan, stored)
