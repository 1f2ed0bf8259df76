"""How well a place on a map fits a reference point, and a stretch its leg.

A cost is about the negative logarithm of how likely so great a difference between two maps is. So costs add up, and
two readings whose costs differ by 2 are about 7 to 1.
"""

from dataclasses import dataclass
from math import atan2, degrees, inf, log, log1p
from typing import NamedTuple

from ..model import Position
from .binary import BEARING_SECTOR, DISTANCE_INTERVAL
from .geometry import angle_between, bearing, between
from .references import BEARING_DISTANCE, FormOfWay, ReferencePoint
from .roadmap import RoadMap
from .roads import Place, Stretch

_WIDEST_ANGLE = 90  # Degrees by which a bearing may be off, unless the road is very short.
_SUREST_BASE = 50  # Metres of straight road beyond which its bearing gets no surer.

_PER_CLASS = 1.5
_OTHER_FORM = 1.0
_BEND, _OPEN_ROAD = 0.5, 3.0  # Encoders put points on junctions where they can, or else on bends.
_ANY_BEARING = 3.0
_U_TURN = 4.0
_WINDING = 0.028  # For each metre beyond the straight line: of two ways that fit, more people take the direct one.
_LONGER_WAY = 3.5  # The most that it costs to pass up a short cut over lesser roads, which the other map may lack.


class Candidate(NamedTuple):
    cost: float
    place: Place
    distance: float


@dataclass(frozen=True, kw_only=True)
class Likeness:
    """An assumption of how closely this map resembles the one that a reference was made on."""

    position_error: float  # The usual metres between the same place on both.
    shape_error: float  # The same, relative to the places next to it.
    scatter: float = 0.0  # The share of a node's error that is its own, and not a shift of all around it.
    radius: float  # Metres around a point in which to look.
    near_tie: float  # A way that is this many metres longer than the shortest is weighed too.
    spread: float  # How much more than the best a candidate may cost.
    close_call: float = 2.0  # A reading that costs less than this more than the best may well be the true one.
    enough: float = inf  # The cost for each point up to which the assumption holds.

    def candidates(self, point: ReferencePoint, road_map: RoadMap, *, last: bool) -> list[Candidate]:
        """The places that may be meant, best first: nodes, bends, and the closest places between them."""
        nearby = [place for _, place in road_map.near(point.position, self.radius)]
        places = [place for place in nearby if 0 < place.along < place.road.length]
        for road in dict.fromkeys(road for road, _ in nearby):
            places += [Place(road, road.length if last else 0.0), *(road.bends() if self.scatter else ())]
        rated = (self.rate(place, point, road_map, last) for place in dict.fromkeys(places))
        found = sorted((candidate for candidate in rated if candidate.cost < inf), key=lambda candidate: candidate.cost)
        return [candidate for candidate in found if candidate.cost <= found[0].cost + self.spread]

    def leg_cost(self, leg: Stretch, point: ReferencePoint, shortest: float) -> float:
        return (
            _surprise(self.length_error(leg, point))
            + (leg.lowest_class - point.lowest_class) ** 2
            + _WINDING * (self.taut(leg) - leg.span if self.scatter else 0)
            + _U_TURN * leg.u_turns
            + min(2 * (self.taut(leg) - shortest) / self.shape_error, _LONGER_WAY)
        )

    def length_error(self, leg: Stretch, point: ReferencePoint) -> float:
        """How far the leg's length is off, in units of the usual error."""
        excess = max(self.length_gap(leg, point) - DISTANCE_INTERVAL / 2, 0)
        return excess / (self.shape_error * (1 + point.distance / 200))

    def length_gap(self, leg: Stretch, point: ReferencePoint) -> float:
        """By how many metres the leg is too long or too short, beyond what zigzag explains."""
        return max(self.taut(leg) - point.distance, point.distance - leg.length, 0)

    def taut(self, leg: Stretch) -> float:
        """The leg's length without the zigzag that scattered nodes add."""
        return leg.length - leg.zigzag if self.scatter else leg.length

    def rate(self, place: Place, point: ReferencePoint, road_map: RoadMap, last: bool) -> Candidate:
        road, distance = place.road, place.position.distance_to(point.position)
        if distance > self.radius:
            return Candidate(inf, place, distance)
        at_junction = place.along in (0, road.length) and not road_map.continuation(road, backwards=not last)
        cost = (
            _surprise(distance / self.position_error)
            + min(self._bearing_cost(place, aim, point, last) for aim in _aims(place, road_map, last))
            + _PER_CLASS * abs(road.road_class - point.road_class)
            + _OTHER_FORM * (road.form != point.form and FormOfWay.UNDEFINED not in (road.form, point.form))
            + (0 if at_junction else _BEND if place.along in road.milestones else _OPEN_ROAD)
        )
        return Candidate(cost, place, distance)

    def _bearing_cost(self, place: Place, aim: Position, point: ReferencePoint, last: bool) -> float:
        """A long straight road has a sure bearing. On a very short one almost any fits, and so proves little."""
        position, straight = place.position, max(place.to_bend(backwards=last), BEARING_DISTANCE)
        base = min(straight, _SUREST_BASE) if straight > BEARING_DISTANCE else position.distance_to(aim)
        # Where nodes are scattered, the reference knows better than this map where the bearing starts.
        origin = between(position, point.position, self.scatter * BEARING_DISTANCE / straight)
        error = max(angle_between(bearing(origin, aim), point.bearing) - BEARING_SECTOR / 2, 0)
        usual, standard = (degrees(atan2(self.shape_error, metres)) for metres in (base, BEARING_DISTANCE))
        cost = _surprise(error / usual) + log(usual / standard)
        if base < BEARING_DISTANCE - 1:
            return min(cost, _ANY_BEARING + error / 45)
        return cost if error <= _WIDEST_ANGLE else inf


SAME_MAP = Likeness(position_error=2, shape_error=0.7, radius=8, near_tie=0.7, spread=6, enough=3)
SIMILAR_MAP = Likeness(
    position_error=4, shape_error=6, scatter=0.7, radius=35, near_tie=10, spread=8, close_call=4, enough=6
)
OTHER_MAP = Likeness(position_error=10, shape_error=6, radius=100, near_tie=6, spread=14)


def repeated_cost(before: Candidate, stop: Candidate, points: tuple[ReferencePoint, ReferencePoint]) -> float:
    """The part of a candidate's cost that the one before has paid: a street is reclassed as a whole."""
    one, two = before.place.road.road_class, stop.place.road.road_class
    alike = one == two and points[0].road_class == points[1].road_class
    return _PER_CLASS * abs(two - points[1].road_class) if alike else 0.0


def length_tolerance(point: ReferencePoint) -> float:
    """By how many metres a leg on this map may differ from the reference's."""
    return 2 * DISTANCE_INTERVAL + 0.15 * point.distance


def _aims(place: Place, road_map: RoadMap, last: bool) -> list[Position]:
    """Where the bearing may have pointed. The other map may not end the road where this one does."""
    lacking = BEARING_DISTANCE - (place.along if last else place.road.length - place.along)
    if lacking > 0 and (onward := road_map.continuation(place.road, backwards=last)):
        return [place.aim(backwards=last), onward.position_at(onward.length - lacking if last else lacking)]
    return [place.aim(backwards=last)]


def _surprise(error: float) -> float:
    """Student's t: like the normal distribution for usual errors, but not baffled by a large one."""
    return 7.5 * log1p(error * error / 14)
