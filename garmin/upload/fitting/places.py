"""Naming waypoints, proximity waypoints and route points.

A unit knows all three by name alone, and a point that arrives under a name in use overwrites the other. So they are
named together: one name for each place, and no name of a place on the unit for any other.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

from ...datatypes.waypoints import CATEGORY_SLOTS
from ...edit.lines import Spot, spot
from ...model import Waypoint, WaypointClass
from ..plan import Plan

_SAME_PLACE = 0.5  # Metres: other programs round positions.
_TEXT_LENGTHS = {
    "facility": 30,
    "city": 24,
    "address": 50,
    "cross_road": 50,
    "state": 2,
    "country": 2,
    "arrives_by": 50,
}


@dataclass
class Place:
    kind: str
    given: Waypoint
    wanted: str
    name: str = ""
    held: Waypoint | None = None  # The unit's own waypoint for this place.
    stored: Waypoint | None = None  # What the unit will hold under the name.


class Places:
    def __init__(self, plan: Plan, categories: list[str]) -> None:
        self._plan = plan
        self._names = plan.alphabet(plan.limits.name_length, plan.limits.punctuation)
        self._slots = {name: slot for name, slot in zip(categories, CATEGORY_SLOTS, strict=False) if name}
        self._places: dict[tuple[str, Spot], list[Place]] = defaultdict(list)
        held = plan.held
        on_unit = [*(point for route in held.routes for point in route.points), *held.proximity, *held.waypoints]
        self._held = {point.name.upper(): point for point in on_unit}
        self._waypoints = {point.name.upper(): point for point in held.waypoints}
        self._stored_as = {(point.name, spot(point.position)): point for point in held.waypoints}
        self._in_routes = {(point.name, spot(point.position)) for point in on_unit}
        self._held_at: dict[Spot, list[Waypoint]] = defaultdict(list)
        for point in self._held.values():
            self._held_at[spot(point.position)].append(point)

    def enter(self, kind: str, point: Waypoint) -> Place:
        """Points of one name and position are one place, except for waypoints that differ otherwise."""
        alike = self._places[point.name, spot(point.position)]
        for place in alike:
            if kind != "waypoints" or place.given == point:
                return place
        known = self._held.get(point.name.upper())
        # A name that the unit has is one that it can hold, whatever our table says.
        wanted = point.name if known and known.name == point.name != "" else self._names.name(point.name, "WPT")
        alike.append(Place(kind, point, wanted))
        return alike[-1]

    def name_all(self) -> None:
        # Names that need no change have the first claim.
        places = [place for alike in self._places.values() for place in alike]
        places.sort(key=lambda place: place.wanted != place.given.name)
        claimed = self._keep_exact_matches()
        # The order is that in which names are given out below, so a second upload finds what the first one made.
        for find_twins in (self._namesakes_of, self._variants_of):
            for place in places:
                twins = (point for point in find_twins(place) if point.name.upper() not in claimed)
                if not place.name and (twin := next(twins, None)):
                    place.name, place.held = twin.name, self._waypoints.get(twin.name.upper())
                    claimed.add(place.name.upper())
        for place in places:
            key = place.wanted.upper()
            if not place.name and key not in claimed and (key not in self._held or self._may_replace(place)):
                place.name = place.wanted
                claimed.add(key)
        taken = claimed | self._held.keys()
        for place in places:
            place.name = place.name or self._names.first_free(place.wanted, taken)
            taken.add(place.name.upper())
        for place in places:
            kind = "waypoints" if place.kind == "routes" else place.kind
            self._plan.note_name(kind, place.given.name, place.name, place.wanted)

    def _keep_exact_matches(self) -> set[str]:
        """What came from this unit goes back as it is, even under names that we would count as one."""
        for key, (place, *_) in self._places.items():
            from_its_map = place.kind == "routes" and place.given.waypoint_class != WaypointClass.USER
            if key in self._stored_as or (from_its_map and key in self._in_routes):
                place.name, place.wanted, place.held = key[0], key[0], self._stored_as.get(key)
        return {place.name.upper() for alike in self._places.values() for place in alike if place.name}

    def _may_replace(self, place: Place) -> bool:
        return self._plan.options.overwrite and bool(place.given.name)

    def _namesakes_of(self, place: Place) -> list[Waypoint]:
        held = self._held.get(place.wanted.upper())
        return [held] if held and held.position.distance_to(place.given.position) < _SAME_PLACE else []

    def _variants_of(self, place: Place) -> list[Waypoint]:
        """What an earlier upload made of this place if its name was taken. A unit that renames counts from 1."""
        here = self._held_at.get(spot(place.given.position), [])
        variants = [
            point
            for point in here
            if self._names.is_variant(point.name, place.wanted) or point.name == f"{place.wanted} 1"
        ]
        return sorted(variants, key=lambda point: self._names.number_in(point.name, place.wanted) or 0)

    def by_slot(self, point: Waypoint) -> Waypoint:
        """With its categories called as the records call them, and one text for comment and description."""
        slots = sorted({self._slots.get(name, name) for name in point.categories}, key=lambda slot: (len(slot), slot))
        comment = point.comment or point.description
        description = "" if point.description == comment else point.description
        return replace(point, categories=tuple(slots), comment=comment, description=description)

    def fitted(self, point: Waypoint, name: str) -> Waypoint:
        plan, point = self._plan, self.by_slot(point)
        texts = {
            field: plan.alphabet(length, None).fit(getattr(point, field)) for field, length in _TEXT_LENGTHS.items()
        }
        comment = plan.alphabet(plan.limits.comment_length, " -").fit(point.comment)
        while sum(map(len, [name, comment, *texts.values()])) > 180:  # A serial packet holds 255 bytes.
            longest = max(texts, key=lambda field: len(texts[field]))
            texts[longest] = texts[longest][:-1]
        unlocked = WaypointClass.USER if point.waypoint_class == WaypointClass.LOCKED else point.waypoint_class
        return replace(point, name=name, comment=comment, waypoint_class=unlocked, proximity=None, **texts)  # type: ignore[arg-type]
