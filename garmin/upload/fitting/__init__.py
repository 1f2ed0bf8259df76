"""Making items that a unit can hold out of any data, for the planner. What a unit stored needs none of this."""

from ...model import Collection
from ..lengths import shortened_routes
from ..plan import Item, RecordPlan
from ..planner import plan_items
from .courses import course_items
from .places import Places
from .routes import RouteEntry, route_items
from .settings import almanac_item, category_item, profile_item
from .waypoints import proximity_items, waypoint_items
from .workouts import workout_items


def fit_and_plan(plan: RecordPlan, data: Collection) -> None:
    items, categories = list[Item](), plan.held.categories
    if data.categories:
        item, categories = category_item(plan, data.categories)
        items.append(item)
    items += _place_items(plan, data, categories)
    # How much of a track fits depends on what else goes to the unit, so the planner makes their records.
    items += [Item("tracks", track.name, track) for track in data.tracks]
    items += [*workout_items(plan, data.workouts), *course_items(plan, data.courses)]
    if data.almanac:
        items.append(almanac_item(plan, data.almanac))
    if data.profile:
        items.append(profile_item(plan, data.profile))
    plan_items(plan, items)


def _place_items(plan: RecordPlan, data: Collection, categories: list[str]) -> list[Item]:
    places = Places(plan, categories)
    waypoints = [places.enter("waypoints", point) for point in data.waypoints]
    alarms = [(places.enter("proximity", point), point) for point in data.proximity]
    routes = [
        RouteEntry(route, has_whole_name, [places.enter("routes", point) for point in route.points])
        for route, has_whole_name in shortened_routes(plan, data.routes)
    ]
    places.name_all()
    items = list(waypoint_items(plan, places, waypoints, radii_follow=bool(alarms)))
    items += proximity_items(plan, places, alarms)
    if routes:
        items += route_items(plan, places, routes)
    return items
