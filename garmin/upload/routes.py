"""Planning the upload of routes: their length, their names and their numbers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..link.ids import Pid
from ..messages.words import counted, listed
from ..model import Collection, Route, Waypoint, WaypointClass
from ..protocols.navigation import route_records
from .comparing import Fault, differences, is_same_line, line_fault, spots, stated, stump_length
from .places import Place, Places
from .plan import Item, Plan, concerning
from .text import Alphabet
from .thinning import split, thin

_ROUTE_ONLY = ("waypoint_class", "subclass", "arrives_by", "link", "leg_duration")


def shortened(plan: Plan, routes: list[Route]) -> Iterator[Route]:
    limit = plan.options.max_points or plan.limits.route_points
    for route in routes:
        size = len(route.points)
        if not size:
            plan.note("routes", route.name or "(no name)", "altered", "it has no points, so there is nothing to send")
        elif size <= limit:
            yield route
        elif plan.options.split:
            parts = split(route.points, limit)
            plan.note("routes", route.name, "split", f"{size} points into {len(parts)} routes of at most {limit}")
            for number, points in enumerate(parts, 1):
                name = _titles(plan).numbered(_titles(plan).name(route.name, "ROUTE"), number)
                yield replace(route, name=name, points=list(points), number=None)
        else:
            named = [place for place, point in enumerate(route.points) if point.name]
            kept = thin([point.position for point in route.points], limit, named)
            gone = [route.points[place].name for place in sorted(set(named) - set(kept))]
            without = f", without {listed(gone)}" if gone else ""
            plan.note("routes", route.name, "thinned", f"from {size} points to {limit}{without}; --split keeps all")
            yield replace(route, points=[route.points[place] for place in kept])


def plan_routes(plan: Plan, places: Places, entries: list[tuple[Route, list[Place]]]) -> None:
    slots = _Slots(plan)
    routes = [
        replace(
            route,
            points=[_route_point(plan, places, place, point) for place, point in zip(own, route.points, strict=True)],
        )
        for route, own in entries
    ]
    twins = [slots.claim_twin(route) for route in routes]
    for (given, _), route, twin in zip(entries, routes, twins, strict=True):
        if not twin and (stump := slots.stump_of(route)):
            detail = f"the unit has its first {counted(len(stump.points), 'point')}; --overwrite replaces that"
            plan.note("routes", stump.name, "omitted", detail)
            continue
        header = twin or slots.claim_new(route)
        if not header:
            plan.note("routes", given.name or "(no name)", "omitted", "all route numbers of the unit are in use")
            continue
        with concerning("routes", given.name):
            records = route_records(replace(route, name=header.name, number=header.number), plan.codec)
        sent: Route = records[0].value
        points = [record.value for record in records if record.pid == Pid.ROUTE_POINT]
        label = sent.name or given.name or str(sent.number)
        _note_header(plan, given, sent, slots.wanted_name(route))
        plan.note_losses("routes", label, given, sent)
        for point, stored in zip(given.points, points, strict=True):
            link = point.link if plan.codec.carries(Pid.ROUTE_LINK) else None
            stored = replace(stored, name=point.name, link=link, proximity=None)
            plan.note_losses("routes", label, places.by_slot(point), stored, "route point")
        if twin:
            plan.report.unchanged["routes"] += 1
        else:
            plan.add(Item("routes", label, {"routes": records}, partial(_check, replace(sent, points=points))))


def _route_point(plan: Plan, places: Places, place: Place, point: Waypoint) -> Waypoint:
    """A route point overwrites the waypoint of its name, so it must carry that waypoint's details."""
    own = places.fitted(point, place.name)
    if plan.options.overwrite and place.held and not place.stored:
        with concerning("routes", point.name):
            details = stated(plan.codec.write(Pid.ROUTE_POINT, own).value)
        place.stored = replace(place.held, **{field: details[field] for field in details.keys() - {*_ROUTE_ONLY}})
        if changes := differences(place.stored, place.held):
            plan.note("waypoints", place.name, "replaced", f"a route brings another {listed(changes)}")
    place.stored = place.stored or place.held or own
    return replace(place.stored, proximity=None, **{field: getattr(own, field) for field in _ROUTE_ONLY})


def _note_header(plan: Plan, given: Route, sent: Route, wanted: str) -> None:
    if sent.name:
        plan.note_name("routes", given.name, sent.name, wanted)
    elif given.name:
        plan.note("routes", given.name, "renamed", f"now route {sent.number}; this unit's routes have no names")
    if sent.number is not None and given.number not in (None, sent.number):
        plan.note("routes", given.name or str(given.number), "renamed", f"now number {sent.number}, not {given.number}")


def _titles(plan: Plan) -> Alphabet:
    return plan.alphabet(plan.limits.title_length, " -")


class _Slots:
    """A unit knows a route by its number (D200, D201) or else by its name (D202)."""

    def __init__(self, plan: Plan) -> None:
        header = plan.codec.type_of(Pid.ROUTE_HEADER)
        self._plan, self._titles = plan, _titles(plan)
        self._has_names, self._has_numbers = header.holds("name"), header.holds("number")
        self._unclaimed = [route for route in plan.held.routes if route.points]
        self._names = {route.name.upper() for route in self._unclaimed}
        self._numbers = {route.number for route in self._unclaimed}

    def wanted_name(self, route: Route) -> str:
        if not self._has_names:
            return ""
        known = any(held.name == route.name for held in self._plan.held.routes)
        return route.name if known and route.name else self._titles.name(route.name, "ROUTE")

    def claim_twin(self, route: Route) -> Route | None:
        """The same route on the unit, perhaps from an earlier upload."""
        for held in self._unclaimed:
            named_alike = held.name == route.name or self._titles.is_variant(held.name, self.wanted_name(route))
            same_names = {point.name for point in held.points} == {point.name for point in route.points}
            if (named_alike or not self._has_names) and same_names and self._same_way(route, held):
                self._unclaimed.remove(held)
                return held
        return None

    def _same_way(self, route: Route, held: Route) -> bool:
        if self._plan.options.overwrite:  # This also mends a doubled point.
            sent = (self._plan.codec.write(Pid.ROUTE_POINT, point).value for point in route.points)
            return spots(route.points) == spots(held.points) and not any(map(differences, sent, held.points))
        return is_same_line(spots(route.points), spots(held.points))

    def stump_of(self, route: Route) -> Route | None:
        """What a unit kept of this route when it cut it short or an upload broke off."""
        if self._plan.options.overwrite or not (self._has_names and route.name):
            return None
        namesakes = (held for held in self._unclaimed if self._titles.is_variant(held.name, self.wanted_name(route)))
        return next((held for held in namesakes if stump_length(spots(route.points), spots(held.points))), None)

    def claim_new(self, route: Route) -> Route | None:
        name = self.wanted_name(route)
        number = route.number if route.number in self._plan.limits.route_numbers else None
        if old := self._to_replace(route, name):
            self._plan.note("routes", old.name or str(old.number), "replaced", "the unit had another route there")
            self._unclaimed.remove(old)
            self._names.discard(old.name.upper())
            number = old.number
        elif self._has_numbers and (number is None or number in self._numbers):
            number = next((free for free in self._plan.limits.route_numbers if free not in self._numbers), None)
            if number is None:
                return None
        name = name and self._titles.first_free(name, self._names)
        self._names.add(name.upper())
        self._numbers.add(number)
        return Route(name, number=number)

    def _to_replace(self, route: Route, name: str) -> Route | None:
        by_name = [held for held in self._unclaimed if route.name and name and held.name.upper() == name.upper()]
        by_number = [held for held in self._unclaimed if self._has_numbers and held.number == route.number]
        return next(iter(by_name + by_number), None) if self._plan.options.overwrite else None


def _check(sent: Route, after: Collection) -> Fault | None:
    key = "name" if sent.number is None else "number"
    found = [route.points for route in after.routes if getattr(route, key) == getattr(sent, key)]
    if fault := line_fault(spots(sent.points), map(spots, found), "send it again with --overwrite"):
        return fault
    own = {point.name for point in sent.points if point.waypoint_class == WaypointClass.USER}
    if renamed := sorted(own - {point.name for points in found for point in points}):
        return "altered", f"the unit changed the name of {listed(renamed)}"
    return None
