"""Map matching: the roads that a series of inexact positions most likely followed.

A hidden Markov model, solved with Viterbi's method. Costs are negative logarithms of likelihoods. A few ways to each
place are kept, each with its own pace, since it takes some further fixes to show which of them had the right length.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise, starmap
from math import hypot, inf
from typing import NamedTuple

from ..model import Position
from .pace import Pace
from .roadmap import RoadMap
from .roads import Place, Road, Stretch
from .routing import Search

TRACK_REACH = 50.0  # How many metres from its road a fix may lie.

_REACH_IN_ERRORS = 10  # So the usual error of a fix is 5 m.
_SLIVER = 5.0  # So few metres past a junction do not show which way it went.
_SPACING = 5.0  # A fix closer than this to the one before says nothing new.
_CLOSE = 50.0  # Fixes further apart than this are expected to have junctions between them.
_LONGEST_GAP = 150.0  # Metres away from all roads after which a stretch ends.
_NODE, _OTHER_CLASS, _U_TURN = 0.4, 0.7, 6.0
_NEW_PACE = 5.0  # The cost of a sudden change of speed, or of the interval between fixes.
_PACED_WINDING = 0.3  # The share of the cost of winding that remains when the pace fits.
_BREAK = 25.0 + _NEW_PACE  # The cost of ending one stretch and starting another.
_BEAM = 10.0
_WAYS_PER_PLACE = 3
_MEMORY = 6  # Two ways that share so many last roads have the same future.
_CLOSE_CALL = 4.0  # A way that costs less than this more than the best may well be the true one.
_SAME_END = 12.0  # Metres by which the ends of two ways may differ, and the two still count as one.


class Match(NamedTuple):
    stretches: list[Stretch]  # More than one where the positions leave the roads, or turn in the middle of one.
    strays: int  # How many positions are near no road, or near none that joins the roads of the others.
    doubt: Position | None  # A place where other roads fit nearly as well, if there is any.


@dataclass(slots=True)
class _State:
    cost: float
    place: Place
    entered: tuple[Road, ...] | None  # The roads since the state before; None if a stretch starts here.
    before: "_State | None"
    pace: Pace | None = None
    recent: tuple[Road, ...] = ()
    trail: int = 0  # A hash of all roads so far.
    rivals: tuple["_State", ...] = ()  # Other ways to here that lost narrowly.


class _Step(NamedTuple):
    """From one fix to the next that is weighed."""

    metres: float
    fixes: int
    noise: float  # The usual error of a fix, in metres.
    paced: bool


def match(positions: Sequence[Position], road_map: RoadMap, reach: float = TRACK_REACH) -> Match:
    """Find the roads of a track or a route. Positions more than `reach` metres from any road are left out."""
    states: list[_State] = []
    searches: dict[Hashable, Search] = {}
    strays, travelled, fixes, lost = 0, 0.0, 0, False
    recorded = not _is_drawn(positions, road_map)
    for fix, metres, weight in _thinned(positions):
        travelled, fixes = travelled + metres, fixes + weight
        if not (nearby := road_map.near(fix, reach)):
            strays, lost = strays + weight, True
            continue
        connected = [] if lost and travelled > _LONGEST_GAP else states
        nodes = {state.place.road.end for state in connected}
        searches = {node: searches.get(node) or Search(road_map, node) for node in nodes}
        step = _Step(travelled, fixes, reach / _REACH_IN_ERRORS, recorded and travelled <= _CLOSE * fixes)
        states = _advance(states[0] if states else None, connected, nearby, step, searches)
        travelled, fixes, lost = 0.0, 0, False
    if not states:
        return Match([], strays, None)
    stretches = [stretch.trimmed(_SLIVER) for stretch in _stretches(states[0])]
    moving = [stretch for stretch in reversed(stretches) if stretch.length >= 1]
    doubts = filter(None, starmap(_parting, _close_calls(states)))
    return Match(moving, strays + len(stretches) - len(moving), next(doubts, None))


def _is_drawn(positions: Sequence[Position], road_map: RoadMap) -> bool:
    """Positions right on the roads come from a planner, which puts them at bends and not at even intervals."""
    return all(road_map.near(position, 1) for position in positions[:: len(positions) // 20 + 1])


def _thinned(positions: Sequence[Position]) -> Iterator[tuple[Position, float, int]]:
    """The positions worth weighing, each with the metres from the one before and the number that it stands for."""
    kept = 0
    for index, position in enumerate(positions):
        step = position.distance_to(positions[kept])
        if step >= _SPACING or index in (0, len(positions) - 1):
            yield position, step, index - kept or 1
            kept = index


def _miss(error: float) -> float:
    """The cost of a fix that is off by so many usual errors: normal noise, with a heavier tail for the odd wild fix."""
    return error * error / 2 if error < 3 else 3 * error - 4.5


def _advance(
    best: _State | None,
    states: Sequence[_State],
    nearby: Iterable[tuple[float, Place]],
    step: _Step,
    searches: dict[Hashable, Search],
) -> list[_State]:
    """The likeliest ways to each place near the next fix, best first."""
    advanced: list[_State] = []
    floor, bound = best.cost if best else 0.0, inf
    for distance, place in sorted(nearby, key=lambda found: found[0]):
        miss = _miss(distance / step.noise)
        if floor + miss > bound:
            break
        arrivals = [_State(floor + _BREAK + miss, place, None, best, None, (place.road,), hash(place.road))]
        ways: dict[Place, tuple[Stretch, float, float] | None] = {}
        limit = bound
        for state in states:
            if state.cost + miss > limit:
                break
            road, along = state.place
            if road is place.road and place.along < along:
                # Noise makes a fix fall behind. The traveller has not moved back, and so is further from it.
                further = _miss(hypot(distance, along - place.along) / step.noise) - miss
                arrivals.append(_moved(state, state.place, (), place.along - along, miss, further, step))
            if state.place not in ways:
                way = searches[road.end].connect(state.place, place, 3 * step.metres + 20 * step.noise)
                ways[state.place] = (way, _turns(way, step), _winding(way, step)) if way else None
            if found := ways[state.place]:
                way, turns, winding = found
                cost = miss + turns + _PACED_WINDING * winding
                arrivals.append(
                    _moved(state, place, way.roads[1:], way.length, cost, (1 - _PACED_WINDING) * winding, step)
                )
            limit = min(limit, arrivals[-1].cost + _CLOSE_CALL + 1)
        advanced += (survivors := _survivors(arrivals))
        bound = min(bound, survivors[0].cost + _BEAM)
    return sorted((state for state in advanced if state.cost <= bound), key=lambda state: state.cost)


def _moved(
    state: _State, place: Place, entered: tuple[Road, ...], metres: float, cost: float, oddity: float, step: _Step
) -> _State:
    """Go on at the same pace or, if that is likelier, at a new one. Only then does the `oddity` of the move count."""
    length = metres / step.noise
    surprise, pace = _NEW_PACE + oddity, Pace.of_step(max(length, 0), step.fixes)
    if state.pace and step.paced:
        surprise, pace = min((surprise, pace), state.pace.after(length, step.fixes))
    trail = reduce(lambda trail, road: hash((trail, road)), entered, state.trail)
    recent = (state.recent + entered)[-_MEMORY:]
    return _State(state.cost + cost + surprise, place, entered, state, pace, recent, trail)


def _survivors(arrivals: list[_State]) -> list[_State]:
    """The best few that differ in their last roads. Each remembers the other ways that it only just beat."""
    kept: dict[tuple[Road, ...], _State] = {}
    for state in sorted(arrivals, key=lambda state: state.cost):
        if state.recent not in kept and len(kept) < _WAYS_PER_PLACE:
            kept[state.recent] = state
        elif all(state.trail != winner.trail for winner in kept.values()):
            for winner in kept.values():
                if state.cost < winner.cost + _CLOSE_CALL:
                    winner.rivals += (state,)
    return list(kept.values())


def _turns(way: Stretch, step: _Step) -> float:
    """People tend to stay on their road."""
    changes = sum(_NODE + _OTHER_CLASS * (one.road_class != two.road_class) for one, two in pairwise(way.roads))
    return changes * _CLOSE / max(step.metres, _CLOSE) + _U_TURN * way.u_turns


def _winding(way: Stretch, step: _Step) -> float:
    """Between close fixes the way is nearly straight."""
    return max(way.length - way.span, 0) / (3 + 0.1 * step.metres)


def _stretches(state: _State | None) -> Iterator[Stretch]:
    """Follow a state back to the start, giving the last stretch first."""
    while state:
        end, backwards = state.place, list[Road]()
        while state.entered is not None and state.before:
            backwards += reversed(state.entered)
            state = state.before
        roads = (state.place.road, *reversed(backwards))
        yield Stretch(roads, state.place.along, max(end.road.length - end.along, 0.0))
        state = state.before


def _close_calls(finalists: Sequence[_State]) -> Iterator[tuple[_State, _State]]:
    """The best way so far beside each that fitted nearly as well, from the last fix back to the first."""
    state: _State | None = finalists[0]
    rivals = [other for other in finalists[1:] if other.cost < finalists[0].cost + _CLOSE_CALL]
    while state:
        for rival in (*rivals, *state.rivals):
            yield state, rival
        state, rivals = state.before, []


def _parting(state: _State, rival: _State) -> Position | None:
    """A place that only the first way passes, unless the two are much the same."""
    own, other = next(_stretches(state)), next(_stretches(rival))
    if own.agrees_with(other, _SAME_END):
        return None
    taken = set(other.roads)
    road = next((road for road in own.roads if road not in taken), own.roads[-1])
    return road.position_at(road.length / 2)
