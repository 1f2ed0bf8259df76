"""Fitting routes to a unit: their points, their names and their numbers."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...edit.cut_names import has_point_names
from ...edit.differences import losses, stated
from ...link.ids import Pid
from ...messages import Message
from ...messages.words import listed
from ...model import Route, Waypoint, WaypointClass
from ...protocols.records.navigation import route_records
from ..names import Names
from ..plan import NO_NAME, Item, RecordPlan, concerning
from ..tracks import is_there_in_part
from .places import Place, Places
from .waypoints import as_class_allows, has_map_points

_ROUTE_ONLY = ("waypoint_class", "subclass", "arrives_by", "link", "leg_duration")


class RouteEntry(NamedTuple):
    given: Route  # Short enough already.
    has_whole_name: bool
    places: list[Place]  # One for each point.


def route_items(plan: RecordPlan, places: Places, entries: list[RouteEntry]) -> Iterator[Item]:
    slots = _Slots(plan)
    routes = [_with_fitted_points(plan, places, entry) for entry in entries]
    twins = [slots.claim_twin(route) for route in routes]
    for entry, route, twin in zip(entries, routes, twins, strict=True):
        namesakes = slots.names.variants(route.name) if route.name else []
        if not twin and is_there_in_part(plan, route, namesakes, Message(plan.overwriting, " replaces that")):
            continue
        header = twin or slots.claim_new(route, has_whole_name=entry.has_whole_name)
        if not header:
            plan.note("routes", route.name or NO_NAME, "omitted", "all route numbers of the unit are in use")
            continue
        with concerning("routes", route.name):
            records = route_records(replace(route, name=header.name, number=header.number), plan.codec)
        sent: Route = records[0].value
        points = [record.value for record in records if record.pid == Pid.ROUTE_POINT]
        label = sent.name or route.name or str(sent.number)
        _note_header(plan, route, sent, slots.names.wanted(route.name))
        plan.note_losses("routes", label, route, sent)
        for point, stored in zip(entry.given.points, points, strict=True):
            link = point.link if plan.codec.carries(Pid.ROUTE_LINK) else None
            stored = replace(stored, name=point.name, link=link, proximity=None)
            plan.note_losses("routes", label, places.normalised(point), stored, "route point")
        yield replace(Item.of("routes", {"routes": records}), name=label)


def _with_fitted_points(plan: RecordPlan, places: Places, entry: RouteEntry) -> Route:
    pairs = zip(entry.places, entry.given.points, strict=True)
    return replace(entry.given, points=[_route_point(plan, places, place, point) for place, point in pairs])


def _route_point(plan: RecordPlan, places: Places, place: Place, point: Waypoint) -> Waypoint:
    """A point that is no waypoint goes as a point on the map, where the type has those.

    Any other overwrites the waypoint of its name, so it must carry that waypoint's details.
    """
    own = places.fitted(point, place.name)
    is_waypoint = place.held or place.kind != "routes"
    takes_map_points = has_map_points(plan.codec, Pid.ROUTE_POINT)
    if takes_map_points and not is_waypoint and own.waypoint_class == WaypointClass.USER:
        own = replace(own, waypoint_class=WaypointClass.MAP_POINT, subclass=None)
    own = as_class_allows(own, plan.codec, Pid.ROUTE_POINT)
    if takes_map_points and own.waypoint_class != WaypointClass.USER:
        return own
    if plan.options.overwrite and place.held and not place.stored and places.has_whole_name(place):
        with concerning("routes", point.name):
            details = stated(plan.codec.write(Pid.ROUTE_POINT, own).value)
        place.stored = replace(place.held, **{field: details[field] for field in details.keys() - {*_ROUTE_ONLY}})
        if changes := losses(place.stored, place.held):
            plan.note("waypoints", place.name, "replaced", f"a route brings another {listed(changes)}")
    place.stored = place.stored or place.held or own
    return replace(place.stored, proximity=None, **{field: getattr(own, field) for field in _ROUTE_ONLY})


def _note_header(plan: RecordPlan, given: Route, sent: Route, wanted: str) -> None:
    if sent.name:
        plan.note_name("routes", given.name, sent.name, wanted)
    elif given.name:
        plan.note("routes", given.name, "renamed", f"now route {sent.number}; this unit's routes have no names")
    if sent.number is not None and given.number not in (None, sent.number):
        plan.note("routes", given.name or str(given.number), "renamed", f"now number {sent.number}, not {given.number}")


class _Slots:
    """A unit knows a route by its number (D200, D201) or else by its name (D202)."""

    def __init__(self, plan: RecordPlan) -> None:
        header = plan.codec.type_of(Pid.ROUTE_HEADER)
        self._plan, self._has_names, self._has_numbers = plan, header.holds("name"), header.holds("number")
        self.names = Names(plan, "routes", "ROUTE", (route for route in plan.held.routes if route.points))
        self._numbers = {route.number for route in self.names.unclaimed}

    def claim_twin(self, route: Route) -> Route | None:
        """The same route on the unit, perhaps from an earlier upload."""
        candidates = self.names.variants(route.name) if self._has_names else self.names.unclaimed
        twins = (held for held in candidates if self._plan.is_twin(route, held) and has_point_names(held, route))
        return self.names.claim(twins)

    def claim_new(self, route: Route, *, has_whole_name: bool) -> Route | None:
        """A header with the name and the number that the route gets. None if no number is free."""
        names, numbers = self.names, self._plan.limits.route_numbers
        number = route.number if route.number in numbers else None
        rivals = names.namesakes(route.name) if has_whole_name else []
        rivals += [held for held in names.unclaimed if self._has_numbers and held.number == route.number]
        if self._plan.options.overwrite and (old := names.claim(rivals)):
            names.taken.discard(old.name.upper())
            number = old.number
        elif self._has_numbers and (number is None or number in self._numbers):
            number = next((free for free in numbers if free not in self._numbers), None)
            if number is None:
                return None
        self._numbers.add(number)
        return Route(names.take_free(names.wanted(route.name)) if self._has_names else "", number=number)
