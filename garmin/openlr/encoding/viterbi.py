"""Following inexact fixes along the roads: a hidden Markov model, solved with Viterbi's method.

Costs are negative logarithms of likelihoods. A few ways to each road are kept, each with its own pace, since it takes
some further fixes to show which of them had the right length.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise
from math import inf
from typing import NamedTuple

from ...model import Position
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road
from ..maps.shortest_paths import Dijkstra
from .kalman import Forecast, Pace

CLOSE_CALL = 4.0  # A way that costs less than this more than the best may well be the true one.

_CLOSE = 50.0  # Fixes further apart than this are expected to have junctions between them.
_NODE, _OTHER_CLASS, _U_TURN = 0.4, 0.7, 6.0
_NEW_PACE = 9.0  # The cost of a sudden change of speed, or of the interval between fixes.
_PACED_WINDING = 0.3  # The share of the cost of winding that remains when the pace fits.
_BREAK = 25.0 + _NEW_PACE  # The cost of ending one stretch and starting another.
_SETBACK = 3.0  # Usual errors by which noise may take back a gain. Going back further is a new stretch.
_BEAM = 10.0
_WAYS_PER_ROAD = 6
_MEMORY = 12  # Two ways that share so many last roads are compared as one.


class Step(NamedTuple):
    """From one fix to the next that is weighed."""

    fix: Position
    nearby: list[tuple[float, Place]]  # With their distances, nearest first.
    metres: float
    fixes: int
    connected: bool  # False after a long way off the roads.


@dataclass(slots=True)
class State:
    """One way up to a fix."""

    cost: float
    place: Place
    furthest: float  # Along the road of that place, so far.
    entered: tuple[Road, ...] | None  # The roads since the state before; None if a stretch starts here.
    before: "State | None"
    pace: Pace | None
    recent: tuple[Road, ...]
    trail: int  # A hash of all roads so far.
    rivals: tuple["State", ...] = ()  # Other ways to here that lost narrowly.

    def then(self, entered: tuple[Road, ...], cost: float, place: Place, pace: Pace) -> "State":
        trail = reduce(lambda trail, road: hash((trail, road)), entered, self.trail)
        furthest = place.along if entered else max(place.along, self.furthest)
        return State(self.cost + cost, place, furthest, entered, self, pace, (self.recent + entered)[-_MEMORY:], trail)


class _Link(NamedTuple):
    entered: tuple[Road, ...]
    metres: float  # From the start of the road before to the start of the last.
    cost: float


_STAY = _Link((), 0.0, 0.0)


class Viterbi:
    """The likeliest ways so far, best first, given the usual error of a fix. Without a `drift` there is no pace."""

    def __init__(self, road_map: RoadMap, noise: float, drift: float | None) -> None:
        self.states: list[State] = []
        self._map, self._noise, self._drift = road_map, noise, drift
        self._searches: dict[Hashable, Dijkstra] = {}

    @property
    def cost(self) -> float:
        return self.states[0].cost if self.states else 0.0

    def advance(self, step: Step) -> float:
        """Take a step, and say by how much the cost of the best way has grown."""
        before = self.cost
        forecasts = [(state, self._forecast(state, step)) for state in self.states if step.connected]
        nodes = {state.place.road.end for state, _ in forecasts}
        self._searches = {node: self._searches.get(node) or Dijkstra(self._map, node) for node in nodes}
        advanced, bound = list[State](), inf
        for distance, place in step.nearby:
            if self.cost + self._emission_cost(distance) > bound:
                break
            if kept := _pruned(self._arrivals(forecasts, place, self._emission_cost(distance), step, bound)):
                advanced += kept
                bound = min(bound, kept[0].cost + _BEAM)
        self.states = sorted((state for state in advanced if state.cost <= bound), key=lambda state: state.cost)
        return self.cost - before

    def _forecast(self, state: State, step: Step) -> Forecast | None:
        if self._drift is None or not state.pace or step.metres > _CLOSE * step.fixes:
            return None
        return state.pace.predict(step.fixes, self._drift)

    def _arrivals(
        self, forecasts: Sequence[tuple[State, Forecast | None]], seen: Place, miss: float, step: Step, limit: float
    ) -> list[State]:
        """The ways to the road of a place beside the fix, as far as they come close to the best."""
        best, road = next(iter(self.states), None), seen.road
        arrivals = [State(self.cost + _BREAK + miss, seen, seen.along, None, best, None, (road,), hash(road))]
        links: dict[Road, list[_Link]] = {}
        for state, forecast in forecasts:
            if state.cost + miss > limit:
                break
            if (origin := state.place.road) not in links:
                links[origin] = self._links(origin, road, step)
            for link in links[origin]:
                spare = limit - state.cost - link.cost - miss
                for cost, place, pace in self._moves(state, forecast, link, seen, step, spare):
                    arrivals.append(state.then(link.entered, link.cost + cost, place, pace))
                    limit = min(limit, arrivals[-1].cost + CLOSE_CALL + 1)
        return [arrival for arrival in arrivals if arrival.cost <= limit]

    def _links(self, origin: Road, goal: Road, step: Step) -> list[_Link]:
        search, links = self._searches[origin.end], [_STAY] if origin is goal else []
        if (between := search.distance(goal.start, 3 * step.metres + 20 * self._noise)) < inf:
            entered = (*search.roads_to(goal.start), goal)
            links.append(_Link(entered, origin.length + between, _turning_cost((origin, *entered), step)))
        return links

    def _moves(
        self, state: State, forecast: Forecast | None, link: _Link, seen: Place, step: Step, spare: float
    ) -> Iterator[tuple[float, Place, Pace]]:
        """Go on at the same pace and at a new one, unless that alone costs more than there is to `spare`."""
        to_road = link.metres - state.place.along
        rearmost = 0.0 if link.entered else max(state.furthest - _SETBACK * self._noise, 0.0)

        def reached(metres: float) -> Place:
            return Place(seen.road, min(max(metres - to_road, rearmost), seen.road.length))

        def misfit(place: Place, winding: float) -> float:
            """Between close fixes the way is nearly straight."""
            position = place.position
            detour = max(to_road + place.along - position.distance_to(state.place.position), 0)
            return self._emission_cost(position.distance_to(step.fix)) + winding * detour / (3 + 0.1 * step.metres)

        if forecast and forecast.least_cost(to_road, to_road + seen.road.length) <= spare:
            # The nearest place stops at the road's ends and corners, so measure again from where the traveller is.
            guess = reached(forecast.likeliest_length(to_road + seen.along))
            place = reached(forecast.likeliest_length(to_road + guess.along + guess.lead(step.fix)))
            surprise, pace = forecast.update(to_road + place.along)
            yield surprise + misfit(place, _PACED_WINDING), place, pace
        if spare >= _NEW_PACE:
            place = reached(to_road + seen.along)
            pace = Pace.of_step(to_road + place.along, step.fixes, self._noise, state.pace)
            yield _NEW_PACE + misfit(place, 1), place, pace

    def _emission_cost(self, metres: float) -> float:
        """The cost of a fix that is so far off: normal noise, with a heavier tail for the odd wild fix."""
        error = metres / self._noise
        return error * error / 2 if error < 3 else 3 * error - 4.5


def _pruned(arrivals: list[State]) -> list[State]:
    """The best few that differ in their last roads. Each remembers the other ways that it only just beat."""
    kept: dict[tuple[Road, ...], State] = {}
    for state in sorted(arrivals, key=lambda state: state.cost):
        if state.recent not in kept and len(kept) < _WAYS_PER_ROAD:
            kept[state.recent] = state
        elif all(state.trail != winner.trail for winner in kept.values()):
            for winner in kept.values():
                if state.cost < winner.cost + CLOSE_CALL:
                    winner.rivals += (state,)
    return list(kept.values())


def _turning_cost(roads: Sequence[Road], step: Step) -> float:
    """The cost of changing roads and of turning back. People tend to stay on their road."""
    changes = sum(_NODE if one.road_class == two.road_class else _NODE + _OTHER_CLASS for one, two in pairwise(roads))
    u_turns = sum(one.reverses(two) for one, two in pairwise(roads))
    return changes * _CLOSE / max(step.metres, _CLOSE) + _U_TURN * u_turns
