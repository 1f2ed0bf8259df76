"""The waypoints, proximity waypoints and route points on a unit, found by name and place."""

from collections import defaultdict

from ...edit.cut_names import CutNames
from ...edit.grid import Spot
from ...model import Collection, Position, Waypoint
from ...model.position import in_semicircles
from ..text import Alphabet

NEARBY = 0.5  # Metres: other programs round positions.
_BANDS_PER_DEGREE = 100_000  # Of latitude. Each is wider than NEARBY.


class HeldPlaces:
    """A drive can have several waypoints of one name. Any other point counts only if no waypoint has its name."""

    def __init__(self, held: Collection, alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        points = [*(point for route in held.routes for point in route.points), *held.proximity, *held.waypoints]
        self.by_name = {point.name.upper(): point for point in points}
        self.by_name_and_spot = {(point.name, in_semicircles(point.position)): point for point in points}
        self._waypoint_ids = set(map(id, held.waypoints))
        known = [*held.waypoints, *(point for point in self.by_name.values() if not self.is_waypoint(point))]
        self.cut_names = CutNames(known)
        self._by_name_and_band: dict[tuple[str, int], list[Waypoint]] = defaultdict(list)
        self._by_spot: dict[Spot, list[Waypoint]] = defaultdict(list)
        for point in known:
            self._by_name_and_band[point.name.upper(), _band(point.position)].append(point)
            self._by_spot[in_semicircles(point.position)].append(point)
        self._variants: dict[tuple[str, Spot], list[Waypoint]] = {}  # Many places can ask for the same.

    def is_waypoint(self, point: Waypoint) -> bool:
        return id(point) in self._waypoint_ids

    def near(self, name: str, position: Position, metres: float = NEARBY) -> list[Waypoint]:
        """Those of this name, in any letter case."""
        band = _band(position)
        found = (one for step in (0, -1, 1) for one in self._by_name_and_band.get((name.upper(), band + step), []))
        return [point for point in found if point.position.distance_to(position) < metres]

    def variants(self, name: str, position: Position) -> list[Waypoint]:
        """What an earlier upload made of a place if its name was taken. A unit that renames counts from 1."""
        spot, alphabet = in_semicircles(position), self._alphabet
        if (name, spot) not in self._variants:
            here = self._by_spot.get(spot, [])
            found = [one for one in here if alphabet.is_variant(one.name, name) or one.name == f"{name} 1"]
            self._variants[name, spot] = sorted(found, key=lambda one: alphabet.number_in(one.name, name) or 0)
        return self._variants[name, spot]


def _band(position: Position) -> int:
    return round(position.latitude * _BANDS_PER_DEGREE)
