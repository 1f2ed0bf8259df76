"""How well a place on a map fits a reference point, and a stretch its leg.

A cost is about the negative logarithm of how likely so great a difference between two maps is. So costs add up, and
two paths whose costs differ by 2 are about 7 to 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import cos, erfc, exp, hypot, inf, log, log1p, pi, radians, sin, sqrt
from typing import NamedTuple

from ...model import Position
from ..geometry import angle_between, bearing
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road, Stretch
from ..physical.binary_layouts import DISTANCE_INTERVAL
from ..references import BEARING_DISTANCE, FormOfWay, ReferencePoint

_WIDEST_ANGLE = 96  # Degrees by which a bearing may be off, unless the road is very short.

_OTHER_FORM = 0.5
_OPEN_ROAD = 3.0  # The cost of a point that is on neither a junction nor a bend.
_ANY_BEARING = 2.3  # What a bearing costs that proves nothing, where a good one costs about 0.
_WILD_BEARING = 0.001  # The share of bearings that fit no rule.
_U_TURN = 4.0
_LAP, _LAP_GAP = 4.0, 5.0  # The cost of a leg that goes round and ends within so many metres of its start.
_LONGER_WAY = 3.5  # The most that it costs to pass up a short cut over lesser roads, which the other map may lack.

# These weights, and those of SIMILAR_MAP, are fitted by maximum likelihood to paths on maps with scattered nodes.
_NODE, _JUNCTION = 0.5, 1.0  # Of two ways that fit, more people take the one with fewer choices,
_OTHER_NAME, _OTHER_CLASS = 0.8, 0.35  # and with fewer changes.
_ALTERNATIVES = 2.2  # An encoder adds a point where another way is nearly as short, so a true leg seldom has one.
_PER_EXTRA_METRE = 0.3
_BETTER_CLASS = 0.3


class Candidate(NamedTuple):
    cost: float
    place: Place
    distance: float
    bearing_cost: float = 0.0  # The part of the cost that its bearing adds.


@dataclass(frozen=True, kw_only=True)
class Similarity:
    """An assumption of how closely this map resembles the one that a reference was made on."""

    position_error: float  # The usual metres between the same place on both.
    leeway: float = 0.0  # The metres that any node may have moved, before that error counts.
    shape_error: float  # The same, relative to the places next to it.
    bearing_error: float = 3.3  # The usual degrees, however long the road. Rounding alone gives this much.
    scatter: bool = False  # Whether each node has moved on its own, and not with all around it.
    per_class: float = 1.5  # The cost of a road that is one class off.
    form_alone: float = 2.3  # The cost of another form in the same class. It mostly changes with the class.
    bend: float = 0.5  # The cost of a point on a bend, and not on a junction.
    one_place: float = 0.0  # Points that are fewer metres apart may fall on one place, as their order is unsure.
    radius: float  # Metres around a point in which to look.
    near_tie: float  # A way that is this many metres longer than the shortest is weighed too.
    spread: float  # How much more than the best a candidate may cost.
    close_call: float = 2.0  # A path that costs less than this more than the best may well be the true one.
    enough: float = inf  # The cost for each point up to which the assumption holds,
    near_enough: float = inf  # and the metres within which half of the points must lie.

    def candidates(self, point: ReferencePoint, road_map: RoadMap, *, last: bool) -> list[Candidate]:
        """The places that may be meant, best first: nodes, bends, and the closest places between them."""
        nearby = [place for _, place in road_map.near(point.position, self.radius)]
        places = [place for place in nearby if 0 < place.along < place.road.length]
        for road in dict.fromkeys(road for road, _ in nearby):
            places.append(Place(road, road.length if last else 0.0))
            if self.scatter:
                places += road.bends()
        rated = (self.rate(place, point, road_map, last) for place in dict.fromkeys(places))
        found = sorted((candidate for candidate in rated if candidate.cost < inf), key=lambda candidate: candidate.cost)
        return [candidate for candidate in found if candidate.cost <= found[0].cost + self.spread]

    def leg_cost(self, leg: Stretch, point: ReferencePoint, ways: Sequence[Stretch]) -> float:
        """How badly a stretch fits the leg that starts at a point. `ways` are all that were found between its ends."""
        classes = leg.lowest_class - point.lowest_class
        cost = _error_cost(self.length_error(leg, point)) + _U_TURN * leg.u_turns
        if _is_lap(leg):
            cost += _LAP
        shortest = min(way.length for way in ways)
        if not self.scatter:
            return cost + classes**2 + min(2 * (leg.length - shortest) / self.shape_error, _LONGER_WAY)
        lowest = max(leg.lowest_class, point.lowest_class)
        as_good = min(way.length for way in ways if way.lowest_class <= lowest)
        detour = _PER_EXTRA_METRE * (leg.length - as_good) + min(_PER_EXTRA_METRE * (as_good - shortest), _LONGER_WAY)
        return cost + detour + classes**2 * (1 if classes > 0 else _BETTER_CLASS)

    def prior_cost(self, leg: Stretch, ways: Sequence[Stretch], road_map: RoadMap) -> float:
        """How unusual the leg is, however well it fits. That decides where scattered nodes make lengths unsure."""
        if not self.scatter:
            return 0.0
        cost = _ALTERNATIVES * log(len(ways))
        for road, following in pairwise(leg.roads):
            cost += _NODE + _OTHER_CLASS * abs(road.road_class - following.road_class)
            if not road_map.continuation(road):
                cost += _JUNCTION
            if road.name != following.name:
                cost += _OTHER_NAME
        return cost

    def repeated_cost(self, before: Candidate, stop: Candidate, points: tuple[ReferencePoint, ReferencePoint]) -> float:
        """The part of a candidate's cost that the one before has paid: a street is reclassed as a whole."""
        alike = _kind(before.place.road) == _kind(stop.place.road) and _kind(points[0]) == _kind(points[1])
        return self._kind_cost(stop.place.road, points[1]) if alike else 0.0

    def length_error(self, leg: Stretch, point: ReferencePoint) -> float:
        """How far the leg's length is off, in units of the usual error."""
        excess = max(self.length_gap(leg, point) - DISTANCE_INTERVAL / 2, 0)
        return excess / (self.shape_error * (1 + point.distance / 200))

    def length_gap(self, leg: Stretch, point: ReferencePoint) -> float:
        """By how many metres the leg is too long or too short, beyond the zigzag that scattered nodes add."""
        smoothed = leg.length - leg.zigzag if self.scatter else leg.length
        return max(smoothed - point.distance, point.distance - leg.length, 0)

    def rate(self, place: Place, point: ReferencePoint, road_map: RoadMap, last: bool) -> Candidate:
        """How badly a place fits a point. The bearing of the `last` point looks back."""
        road, distance = place.road, place.position.distance_to(point.position)
        if distance > self.radius:
            return Candidate(inf, place, distance)
        bearing_cost = min(self._bearing_cost(place, aim, point) for aim in _aims(place, road_map, last))
        cost = (
            _error_cost(max(distance - self.leeway, 0) / self.position_error)
            + bearing_cost
            + self._kind_cost(road, point)
            + self._site_cost(place, distance, road_map, last)
        )
        return Candidate(cost, place, distance, bearing_cost)

    def _site_cost(self, place: Place, distance: float, road_map: RoadMap, last: bool) -> float:
        """Encoders put points on junctions where they can, or else on bends."""
        road = place.road
        if place.along in (0, road.length) and not road_map.continuation(road, backwards=not last):
            return 0
        if place.along in road.milestones:
            return self.bend
        # Between nodes, a road may have moved only sideways, and the errors of its two ends partly cancel.
        return _OPEN_ROAD + ((distance / self.shape_error) ** 2 / 2 if self.scatter else 0)

    def _kind_cost(self, road: Road, point: ReferencePoint) -> float:
        classes: float = abs(road.road_class - point.road_class) ** 1.6
        if road.form != point.form and FormOfWay.UNDEFINED not in (road.form, point.form):
            return self.per_class * classes + _OTHER_FORM if classes else self.form_alone
        return self.per_class * classes

    def _bearing_cost(self, place: Place, aim: Position, point: ReferencePoint) -> float:
        """A long straight road has a sure bearing. On a very short one almost any fits, and so proves little."""
        # Where nodes are scattered, the reference knows better than this map where the bearing starts.
        origin = point.position if self.scatter else place.position
        base, angle = origin.distance_to(aim), angle_between(bearing(origin, aim), point.bearing)
        if angle > _WIDEST_ANGLE and base > BEARING_DISTANCE - 1:
            return inf
        return _direction_cost(angle, base / hypot(self.shape_error, base * radians(self.bearing_error)))


# Rounding moves a point by up to 2.3 m. If most lie further off, they are near these roads only by chance.
SAME_MAP = Similarity(position_error=2, shape_error=0.7, radius=8, near_tie=0.7, spread=6, enough=3, near_enough=2.5)
SIMILAR_MAP = Similarity(
    position_error=1.4,
    leeway=8,
    shape_error=5,
    scatter=True,
    per_class=1.1,
    form_alone=3.2,
    bend=1.15,
    one_place=7,
    radius=18,
    near_tie=20,
    spread=8,
    close_call=3.0,
    enough=5,
    near_enough=10,
)
OTHER_MAP = Similarity(position_error=10, shape_error=6, bearing_error=9, radius=100, near_tie=6, spread=14)


def length_tolerance(point: ReferencePoint) -> float:
    """By how many metres a leg on this map may differ from the reference's."""
    return 2 * DISTANCE_INTERVAL + 0.15 * point.distance


def _is_lap(leg: Stretch) -> bool:
    """Rounding can swap two close points on a small roundabout, and then a whole lap seems to lie between them."""
    return leg.length > 3 * _LAP_GAP and leg.start.position.distance_to(leg.end.position) < _LAP_GAP


def _kind(road: Road | ReferencePoint) -> tuple[int, FormOfWay]:
    return road.road_class, road.form


def _aims(place: Place, road_map: RoadMap, last: bool) -> list[Position]:
    """Where the bearing may have pointed. The other map may not end the road where this one does."""
    straight = place.to_bend(backwards=last)
    if straight > BEARING_DISTANCE:
        return [place.road.position_at(place.along + (-straight if last else straight))]
    lacking = BEARING_DISTANCE - (place.along if last else place.road.length - place.along)
    if lacking > 0 and (onward := road_map.continuation(place.road, backwards=last)):
        return [place.aim(backwards=last), onward.position_at(onward.length - lacking if last else lacking)]
    return [place.aim(backwards=last)]


def _direction_cost(angle: float, base: float) -> float:
    """The cost of a direction so many degrees off a target that is `base` usual errors away: the projected normal."""
    ahead, aside = base * cos(radians(angle)), base * sin(radians(angle))
    density = exp(-(base**2) / 2) + ahead * sqrt(pi / 2) * erfc(-ahead / sqrt(2)) * exp(-(aside**2) / 2)
    return _ANY_BEARING - log(density + _WILD_BEARING)


def _error_cost(error: float) -> float:
    """Student's t: like the normal distribution for usual errors, but less harsh on a large one."""
    return 7.5 * log1p(error * error / 14)
