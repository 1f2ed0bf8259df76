"""Fitting routes to a unit: their length, their names and their numbers."""

from collections.abc import Iterator
from dataclasses import replace

from ...edit.cut_names import cuts_of
from ...edit.differences import losses, stated
from ...edit.lines import is_same_line
from ...edit.thinning import split, thin_stops
from ...link.ids import Pid
from ...messages.words import listed
from ...model import Route, Waypoint, WaypointClass
from ...protocols.records.navigation import route_records
from ..names import Names
from ..plan import Item, Plan, RecordPlan, concerning, nothing_to_send
from ..tracks import is_there_in_part, keeping_all
from .places import Place, Places
from .waypoint_classes import as_class_allows, has_map_points

_ROUTE_ONLY = ("waypoint_class", "subclass", "arrives_by", "link", "leg_duration")

_MOST_NAMED = 10


def shortened(plan: Plan, routes: list[Route]) -> Iterator[tuple[Route, bool]]:
    """Each with whether its name is its own, which that of a part is not if it had to be cut for the number."""
    limit = plan.options.max_points or plan.limits.route_points
    for route in routes:
        size = len(route.points)
        if not size:
            plan.report.notes.append(nothing_to_send("routes", route.name, 0))
        elif size <= limit:
            yield route, True
        elif plan.options.split:
            parts = split(route.points, limit)
            plan.note("routes", route.name, "split", f"{size} points into {len(parts)} routes of at most {limit}")
            for number, points in enumerate(parts, 1):
                name = plan.titles.numbered(plan.titles.name(route.name, "ROUTE"), number)
                is_own = plan.titles.is_whole(name, f"{route.name} {number}")
                yield replace(route, name=name, points=list(points), number=None), is_own
        else:
            named = [place for place, point in enumerate(route.points) if point.name]
            kept = thin_stops(route, limit)
            gone = [route.points[place].name for place in sorted(set(named) - set(kept))]
            without = f", without {listed(gone, most=_MOST_NAMED)}" if gone else ""
            plan.note(
                "routes",
                route.name or "(no name)",
                "thinned",
                f"from {size} points to {limit}{without}",
                keeping_all(plan),
            )
            yield replace(route, points=[route.points[place] for place in kept]), True


def route_items(plan: RecordPlan, places: Places, entries: list[tuple[Route, bool, list[Place]]]) -> Iterator[Item]:
    slots = _Slots(plan)
    routes = [
        replace(
            route,
            points=[_route_point(plan, places, place, point) for place, point in zip(own, route.points, strict=True)],
        )
        for route, _, own in entries
    ]
    twins = [slots.claim_twin(route) for route in routes]
    for (given, has_own_name, _), route, twin in zip(entries, routes, twins, strict=True):
        namesakes = slots.names.variants(route.name) if route.name else []
        if not twin and is_there_in_part(plan, route, namesakes, plan.overwriting, " replaces that"):
            continue
        header = twin or slots.claim_new(route, has_own_name=has_own_name)
        if not header:
            plan.note("routes", given.name or "(no name)", "omitted", "all route numbers of the unit are in use")
            continue
        with concerning("routes", given.name):
            records = route_records(replace(route, name=header.name, number=header.number), plan.codec)
        sent: Route = records[0].value
        points = [record.value for record in records if record.pid == Pid.ROUTE_POINT]
        label = sent.name or given.name or str(sent.number)
        _note_header(plan, given, sent, slots.names.wanted(route.name))
        plan.note_losses("routes", label, given, sent)
        for point, stored in zip(given.points, points, strict=True):
            link = point.link if plan.codec.carries(Pid.ROUTE_LINK) else None
            stored = replace(stored, name=point.name, link=link, proximity=None)
            plan.note_losses("routes", label, places.by_slot(point), stored, "route point")
        yield replace(Item.of("routes", {"routes": records}), name=label)


def _route_point(plan: RecordPlan, places: Places, place: Place, point: Waypoint) -> Waypoint:
    """A point that is no waypoint goes as a point on the map, where the type has those.

    Any other overwrites the waypoint of its name, so it must carry that waypoint's details.
    """
    own = places.fitted(point, place.name)
    is_waypoint = place.held or place.kind != "routes"
    if not is_waypoint and own.waypoint_class == WaypointClass.USER and has_map_points(plan.codec, Pid.ROUTE_POINT):
        own = replace(own, waypoint_class=WaypointClass.MAP_POINT, subclass=None)
    own = as_class_allows(own, plan.codec, Pid.ROUTE_POINT)
    if own.waypoint_class != WaypointClass.USER and has_map_points(plan.codec, Pid.ROUTE_POINT):
        return own
    if plan.options.overwrite and place.held and not place.stored and places.is_own(place):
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


def _has_names_of(route: Route, held: Route) -> bool:
    """Whether the points are named alike, though the unit may have cut their names."""
    names = {point.name.upper() for point in held.points}
    return all(names.intersection([point.name.upper(), *cuts_of(point.name)]) for point in route.points)


class _Slots:
    """A unit knows a route by its number (D200, D201) or else by its name (D202)."""

    def __init__(self, plan: RecordPlan) -> None:
        header = plan.codec.type_of(Pid.ROUTE_HEADER)
        self._plan, self._has_names, self._has_numbers = plan, header.holds("name"), header.holds("number")
        self.names = Names(plan.titles, "ROUTE", (route for route in plan.held.routes if route.points))
        self._numbers = {route.number for route in self.names.unclaimed}

    def claim_twin(self, route: Route) -> Route | None:
        """The same route on the unit, perhaps from an earlier upload."""
        return self.names.claim(
            held
            for held in (self.names.variants(route.name) if self._has_names else self.names.unclaimed)
            if is_same_line(route.points, held.points) and _has_names_of(route, held)
        )

    def claim_new(self, route: Route, *, has_own_name: bool) -> Route | None:
        names, numbers = self.names, self._plan.limits.route_numbers
        number = route.number if route.number in numbers else None
        rivals = names.namesakes(route.name) if has_own_name else []
        rivals += [held for held in names.unclaimed if self._has_numbers and held.number == route.number]
        if self._plan.options.overwrite and (old := names.claim(rivals)):
            names.taken.discard(old.name.upper())
            number = old.number
        elif self._has_numbers and (number is None or number in self._numbers):
            number = next((free for free in numbers if free not in self._numbers), None)
            if number is None:
                return None
        self._numbers.add(number)
        return Route(names.free(names.wanted(route.name)) if self._has_names else "", number=number)
