"""Map matching: the roads that a series of inexact positions most likely followed.

A hidden Markov model, solved with Viterbi's method. Costs are negative logarithms of likelihoods.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from math import hypot
from typing import NamedTuple

from ..model import Position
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
_BREAK = 25.0  # The cost of ending one stretch and starting another.
_BEAM = 12.0


class Match(NamedTuple):
    stretches: list[Stretch]  # More than one where the positions leave the roads, or turn in the middle of one.
    strays: int  # How many positions are near no road, or near none that joins the roads of the others.


class _State(NamedTuple):
    cost: float
    place: Place
    position: Position
    entered: tuple[Road, ...] | None  # The roads since the state before; None if a stretch starts here.
    before: "_State | None"


def match(positions: Sequence[Position], road_map: RoadMap, reach: float = TRACK_REACH) -> Match:
    """Find the roads of a track or a route. Positions more than `reach` metres from any road are left out."""
    states: list[_State] = []
    searches: dict[Hashable, Search] = {}
    strays, travelled, lost = 0, 0.0, False
    for fix, step, weight in _thinned(positions):
        travelled += step
        if not (nearby := road_map.near(fix, reach)):
            strays, lost = strays + weight, True
            continue
        connected = [] if lost and travelled > _LONGEST_GAP else states
        nodes = {state.place.road.end for state in connected}
        searches = {node: searches.get(node) or Search(road_map, node) for node in nodes}
        states = _advance(
            states[0] if states else None, connected, nearby, travelled, searches, reach / _REACH_IN_ERRORS
        )
        travelled, lost = 0.0, False
    stretches = [stretch.trimmed(_SLIVER) for stretch in _stretches(states[0] if states else None)]
    moving = [stretch for stretch in reversed(stretches) if stretch.length >= 1]
    return Match(moving, strays + len(stretches) - len(moving))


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
    travelled: float,
    searches: dict[Hashable, Search],
    noise: float,
) -> list[_State]:
    """The likeliest way to each place near the next fix, best first."""
    advanced: list[_State] = []
    floor, bound = best.cost if best else 0.0, float("inf")
    for distance, place in sorted(nearby, key=lambda found: found[0]):
        miss, position = _miss(distance / noise), place.position
        if floor + miss > bound:
            break
        winner = _State(floor + _BREAK + miss, place, position, None, best)
        for state in states:
            if state.cost + miss >= winner.cost:
                break
            road, along = state.place
            if road is place.road and place.along < along:
                # Noise makes a fix fall behind. The traveller has not moved back, and so is further from it.
                cost = state.cost + _miss(hypot(distance, along - place.along) / noise)
                if cost < winner.cost:
                    winner = _State(cost, state.place, state.position, (), state)
            if way := searches[road.end].connect(state.place, place, 3 * travelled + 20 * noise):
                cost = state.cost + miss + _detour(way, state.position.distance_to(position), travelled)
                if cost < winner.cost:
                    winner = _State(cost, place, position, way.roads[1:], state)
        advanced.append(winner)
        bound = min(bound, winner.cost + _BEAM)
    return sorted((state for state in advanced if state.cost <= bound), key=lambda state: state.cost)


def _detour(way: Stretch, straight: float, travelled: float) -> float:
    """Between close fixes the way is nearly straight, and people tend to stay on their road."""
    changes = sum(_NODE + _OTHER_CLASS * (one.road_class != two.road_class) for one, two in pairwise(way.roads))
    winding = max(way.length - straight, 0) / (3 + 0.1 * travelled)
    return winding + changes * _CLOSE / max(travelled, _CLOSE) + _U_TURN * way.u_turns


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
