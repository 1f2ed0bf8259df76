"""Naming waypoints, proximity waypoints and route points.

A unit knows all three by name alone, and a point that arrives under a name in use overwrites the other. So they are
named together: one name for each place, and no name of a place on the unit for any other.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

from ...datatypes.waypoints import CATEGORY_SLOTS
from ...edit.grid import Spot
from ...edit.identity import SAME_PLACE
from ...messages.words import counted
from ...model import Waypoint, WaypointClass
from ...model.position import in_semicircles
from ..plan import Plan
from ..report import examples
from ..text import Alphabet, without_markup
from .held_places import HeldPlaces

_TEXT_LENGTHS = {"facility": 30, "city": 24, "address": 50, "cross_road": 50, "arrives_by": 50}
_CODES = Alphabet(2, " ", "ascii")
_MOST_TEXT = 180  # Letters in all the texts of one point, since a serial packet holds 255 bytes.


@dataclass
class Place:
    kind: str  # That of its first entry.
    given: Waypoint
    wanted: str  # The name that it gets if no other place has that.
    name: str = ""
    held: Waypoint | None = None  # The unit's own waypoint for this place.
    stored: Waypoint | None = None  # What the unit will hold under the name.


class Places:
    def __init__(self, plan: Plan, categories: list[str], stored_names: Alphabet | None = None) -> None:
        """`stored_names` is for a unit that is known to cut the names which it is sent."""
        self._plan, self._stored_names = plan, stored_names
        self._names = plan.waypoint_names
        self._comments = plan.alphabet(plan.limits.comment_length, " -")
        self._slots = {name: slot for name, slot in zip(categories, CATEGORY_SLOTS, strict=False) if name}
        self._places: dict[tuple[str, Spot], list[Place]] = defaultdict(list)
        self.held = HeldPlaces(plan.held, self._names)
        self._claimed: set[int] = set()  # The ids of the held points that are the twin of some place.

    def enter(self, kind: str, point: Waypoint) -> Place:
        """Points of one name and position are one place, except for waypoints that differ otherwise."""
        alike = self._places[point.name, in_semicircles(point.position)]
        for place in alike:
            if kind != "waypoints" or place.given == point:
                return place
        known = self.held.by_name.get(point.name.upper())
        # A name that the unit has is one that it can hold, whatever our table says.
        is_held = point.name and known and known.name == point.name
        wanted = point.name if is_held else self._names.name(point.name, "WPT")
        alike.append(Place(kind, point, wanted))
        return alike[-1]

    def name_all(self) -> None:
        places = [place for alike in self._places.values() for place in alike]
        # Names that need no change have the first claim.
        places.sort(key=lambda place: place.wanted != place.given.name)
        self._keep_exact_matches()
        # The order is that in which names are given out below, so a second upload finds what the first one made.
        for find_twins in (self._namesakes_of, self._variants_of, self._cut_twins_of):
            for place in places:
                if not place.name:
                    self._claim_twin(place, find_twins(place))
        claimed = {place.name.upper() for place in places if place.name}
        for place in places:
            key = place.wanted.upper()
            if not place.name and key not in claimed and (key not in self.held.by_name or self._may_replace(place)):
                place.name = place.wanted
                claimed.add(key)
        taken, tried = claimed | self.held.by_name.keys(), dict[str, int]()
        for place in places:
            place.name = place.name or self._names.first_free(place.wanted, taken, tried)
            taken.add(place.name.upper())
        self._note_names(places)

    def _claim_twin(self, place: Place, twins: list[Waypoint]) -> None:
        for twin in twins:
            if id(twin) not in self._claimed and not self._is_other(place, twin):
                self._claim(place, twin)
                return

    def _claim(self, place: Place, twin: Waypoint) -> None:
        self._claimed.add(id(twin))
        place.name = twin.name
        place.held = twin if self.held.is_waypoint(twin) else None

    def _note_names(self, places: list[Place]) -> None:
        """Route points without names are only the bends of a drawn line, so they share one note."""
        bends = []
        for place in places:
            if place.kind == "routes" and place.name and not place.given.name:
                bends.append(place.name)
            else:
                kind = "waypoints" if place.kind == "routes" else place.kind
                self._plan.note_name(kind, place.given.name, place.name, place.wanted)
        if bends:
            self._plan.note("routes", "", "renamed", f"{counted(len(bends), 'point')} got a name{examples(bends)}")

    def _keep_exact_matches(self) -> None:
        """What came from this unit goes back as it is, even under names that we would count as one."""
        for key, (place, *_) in self._places.items():
            twin = self.held.by_name_and_spot.get(key)
            from_its_map = place.kind == "routes" and place.given.waypoint_class != WaypointClass.USER
            if twin and (from_its_map or self.held.is_waypoint(twin)):
                place.wanted = twin.name
                self._claim(place, twin)

    def _may_replace(self, place: Place) -> bool:
        return self._plan.options.overwrite and self._names.is_whole(place.wanted, place.given.name)

    def has_whole_name(self, place: Place) -> bool:
        """Whether the unit's waypoint for this place has its whole name, if only in the comment."""
        if not place.held or not place.given.name or self._names.is_whole(place.name, place.given.name):
            return True
        return self._comments.whole(place.given.name).upper() in place.held.comment.upper()

    def _is_other(self, place: Place, held: Waypoint) -> bool:
        """Two names that are cut alike may share a place, as the stages of a geocache do. The comment tells."""
        word, own = held.comment.upper().partition(" ")[0], self._comments.whole(place.given.name).upper()
        is_longer_name = len(word) > len(place.wanted) and word.startswith(place.wanted.upper())
        return is_longer_name and not own.startswith(word) and not self._names.is_whole(place.wanted, place.given.name)

    def _namesakes_of(self, place: Place) -> list[Waypoint]:
        return self.held.near(place.wanted, place.given.position)

    def _variants_of(self, place: Place) -> list[Waypoint]:
        return self.held.variants(place.wanted, place.given.position)

    def _cut_twins_of(self, place: Place) -> list[Waypoint]:
        """A model that our table lacks may cut names shorter than we do."""
        cuts = self.held.cut_names.cuts(place.wanted) if self._plan.limits.guessed else []
        if self._stored_names:
            cuts.append(self._stored_names.fit(place.wanted))
        return [twin for cut in cuts for twin in self.held.near(cut, place.given.position, SAME_PLACE)]

    def normalised(self, point: Waypoint) -> Waypoint:
        """With its categories called as the records call them, and one text for comment and description."""
        slots = sorted({self._slots.get(name, name) for name in point.categories}, key=lambda slot: (len(slot), slot))
        comment = point.comment or point.description
        description = "" if point.description == comment else point.description
        return replace(point, categories=tuple(slots), comment=comment, description=description)

    def fitted(self, point: Waypoint, name: str) -> Waypoint:
        plan, point = self._plan, self.normalised(point)
        texts = {
            field: plan.alphabet(length, None).fit(getattr(point, field)) for field, length in _TEXT_LENGTHS.items()
        }
        # A longer name is left out, since its first two letters may be the code of another country.
        codes = {field: _CODES.whole(getattr(point, field)) for field in ("state", "country")}
        texts |= {field: code if len(code) <= _CODES.length else "" for field, code in codes.items()}
        comment = self.comment(point, name)
        while sum(map(len, [name, comment, *texts.values()])) > _MOST_TEXT:
            longest = max(texts, key=lambda field: len(texts[field]))
            texts[longest] = texts[longest][:-1]
        unlocked = WaypointClass.USER if point.waypoint_class == WaypointClass.LOCKED else point.waypoint_class
        return replace(point, name=name, comment=comment, waypoint_class=unlocked, proximity=None, **texts)  # type: ignore[arg-type]

    def comment(self, point: Waypoint, name: str) -> str:
        """A name that was cut or numbered leads the comment, unless only that would cut the comment short."""
        alphabet = self._comments
        comment, given = alphabet.whole(without_markup(point.comment)), alphabet.whole(point.name)
        alone, both = alphabet.fit(comment), f"{given} {comment}".strip()
        if self._names.is_whole(name, point.name) or alphabet.fit(given) != given or given.upper() in alone.upper():
            return alone
        return alphabet.fit(both) if alphabet.fit(both) == both or alone != comment else alone
