"""Map matching: the roads that a series of inexact positions most likely followed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple

from ...model import Position
from ..maps.road_map import RoadMap
from ..maps.roads import Road, Stretch
from .viterbi import CLOSE_CALL, State, Step, Viterbi

TRACK_REACH = 50.0  # How many metres from its road a fix may lie.

_REACH_IN_ERRORS = 10  # So the usual error of a fix is 5 m.
_SPACING = 5.0  # A run of fixes closer than this says nothing new.
_LONGEST_GAP = 150.0  # Metres away from all roads after which a stretch ends.
_EVEN, _UNEVEN = 1e-7, 0.07  # The drift of fixes at even distances, and of a speed that comes and goes.
_MOST_UNEVENNESS = 12.0  # Fixes are not even, if over any part of the track that costs this much more.
_WINDING = 1.5  # How much longer than the straight line a road may well be.
_SLIVER = 5.0  # So few metres past a junction do not show which way it went,
_UNSURE_END = 17.0  # nor so few where another way fits too.


class Match(NamedTuple):
    """The roads that `match` found for a series of positions."""

    stretches: list[Stretch]  # More than one where the positions leave the roads, or turn in the middle of one.
    strays: int  # How many positions are near no road, or near none that joins the roads of the others.
    doubt: Position | None  # A place where other roads fit nearly as well, if there is any.


def match(positions: Sequence[Position], road_map: RoadMap, reach: float = TRACK_REACH) -> Match:
    """Return the roads of a track or a route. Positions more than `reach` metres from any road are left out."""
    drawn = _is_drawn(positions, road_map)
    steps, strays = _steps(positions, road_map, reach)
    if not steps:
        return Match([], strays, None)
    ways = _likeliest_ways(steps, road_map, reach / _REACH_IN_ERRORS, drawn)
    if direct := _without_detours(steps, ways[0]):
        ways = _likeliest_ways(direct, road_map, reach / _REACH_IN_ERRORS, drawn)
    contested = {road for state, rival in _close_calls(ways) for road in _roads_apart(state, rival)}
    contested.update(_unseen_roads(steps, ways[0]))
    stretches = [stretch.trimmed(_SLIVER) for stretch in _stretches(ways[0])]
    if not drawn:
        stretches = [_without_unsure_ends(stretch, contested) for stretch in stretches]
    moving = [stretch for stretch in reversed(stretches) if stretch.length >= 1]
    doubts = (road.position_at(road.length / 2) for stretch in moving for road in stretch.roads if road in contested)
    return Match(moving, strays + len(stretches) - len(moving), next(doubts, None))


def _is_drawn(positions: Sequence[Position], road_map: RoadMap) -> bool:
    """Whether the positions lie right on the roads. Those come from a planner, and are not at even intervals."""
    return all(road_map.near(position, 1) for position in positions[:: len(positions) // 20 + 1])


def _steps(positions: Sequence[Position], road_map: RoadMap, reach: float) -> tuple[list[Step], int]:
    """The steps to follow, and the number of positions that are near no road."""
    steps, strays = list[Step](), 0
    travelled, fixes, lost = 0.0, 0, False  # Since the last step.
    for fix, metres, weight in _thinned(positions):
        travelled, fixes = travelled + metres, fixes + weight
        if nearby := sorted(road_map.near(fix, reach), key=lambda found: found[0]):
            steps.append(Step(fix, nearby, travelled, fixes, connected=not lost or travelled <= _LONGEST_GAP))
            travelled, fixes, lost = 0.0, 0, False
        else:
            strays, lost = strays + weight, True
    return steps, strays


def _likeliest_ways(steps: Sequence[Step], road_map: RoadMap, noise: float, drawn: bool) -> list[State]:
    """The likeliest ways to the last fix, best first. Even spacing tells much more, so it is tried while it holds."""
    uneven, even = Viterbi(road_map, noise, None if drawn else _UNEVEN), Viterbi(road_map, noise, _EVEN)
    unevenness = inf if drawn else 0.0
    for step in steps:
        cost = uneven.advance(step)
        if unevenness < _MOST_UNEVENNESS:
            unevenness = max(unevenness + even.advance(step) - cost, 0.0)
    return (even if unevenness < _MOST_UNEVENNESS and even.cost < uneven.cost else uneven).states


def _detours(steps: Sequence[Step], last: State) -> Iterator[tuple[int, Sequence[Road], Sequence[Road]]]:
    """Loops that the way to `last` makes only to reach one fix of a sparse track, such as up a side path and back.

    Each comes as the index of its fix, its roads, and the roads from the fix before to the fix after without it.
    """
    states = [last]
    while states[-1].before:
        states.append(states[-1].before)
    states.reverse()
    for index in range(1, len(steps) - 1):
        before, at, after = states[index - 1 : index + 2]
        if at.entered and after.entered and max(steps[index].metres, steps[index + 1].metres) > TRACK_REACH:
            roads = (before.place.road, *at.entered, *after.entered)
            if loop := _widest_loop(roads, len(at.entered)):
                yield index, roads[loop], roads[: loop.start] + roads[loop.stop :]


def _widest_loop(roads: Sequence[Road], inside: int) -> slice | None:
    """The loop around `roads[inside]`. If the way then goes back as it came, the loop is a turn and no detour."""
    for first in range(1, inside + 1):
        for last in reversed(range(inside, len(roads) - 1)):
            if roads[first].start == roads[last].end:
                return None if roads[last + 1].reverses(roads[first - 1]) else slice(first, last + 1)
    return None


def _without_detours(steps: Sequence[Step], way: State) -> list[Step] | None:
    """The steps again, with each fix that caused a detour tied to the roads that pass by. None if there is no such fix.

    It is likelier that one fix is off than that the traveller went there and back.
    """
    direct = list(steps)
    for index, _, passing in _detours(steps, way):
        nearby = [(gap, place) for gap, place in steps[index].nearby if gap <= TRACK_REACH and place.road in passing]
        if nearby:
            direct[index] = steps[index]._replace(nearby=nearby)
    return None if direct == list(steps) else direct


def _unseen_roads(steps: Sequence[Step], way: State) -> Iterator[Road]:
    """The roads of each detour that goes on well beyond its one fix, as it must to find a place to turn."""
    for index, loop, _ in _detours(steps, way):
        needed = 2 * loop[0].shape[0].distance_to(steps[index].fix)
        if sum(road.length for road in loop) > _WINDING * needed + 2 * TRACK_REACH:
            yield from loop


def _thinned(positions: Sequence[Position]) -> Iterator[tuple[Position, float, int]]:
    """The positions worth weighing, each with the metres from the one before and the number that it stands for."""
    kept = 0
    for index, position in enumerate(positions):
        step = position.distance_to(positions[kept])
        if index in (0, len(positions) - 1) or max(step, position.distance_to(positions[index + 1])) >= _SPACING:
            yield position, step, max(index - kept, 1)
            kept = index


def _stretches(state: State | None) -> Iterator[Stretch]:
    """Follow a state back to the start, giving the last stretch first."""
    while state:
        end, backwards = state.place, list[Road]()
        late_start = state.pace.late_start if state.pace else 0.0
        while state.entered is not None and state.before:
            backwards += reversed(state.entered)
            state = state.before
        whole = Stretch((state.place.road, *reversed(backwards)), 0.0, max(end.road.length - end.along, 0.0))
        yield replace(whole, start_offset=min(max(state.place.along + late_start, 0.0), whole.length))
        state = state.before


def _close_calls(ways: Sequence[State]) -> Iterator[tuple[State, State]]:
    """The best way so far beside each that fitted nearly as well, from the last fix back to the first."""
    state: State | None = ways[0]
    rivals = [other for other in ways[1:] if other.cost < ways[0].cost + CLOSE_CALL]
    while state:
        for rival in (*rivals, *state.rivals):
            yield state, rival
        state, rivals = state.before, []


def _roads_apart(state: State | None, rival: State | None) -> set[Road]:
    """The roads that only the first way has taken since the two parted."""
    own, other = set[Road](), set[Road]()
    while state and rival:
        own.update((state.place.road, *(state.entered or ())))
        other.update((rival.place.road, *(rival.entered or ())))
        if state is rival:
            break
        state, rival = state.before, rival.before
    return own - other


def _without_unsure_ends(stretch: Stretch, contested: set[Road]) -> Stretch:
    """Cut off the contested roads at each end, if only a few metres of them are used."""
    sure = [index for index, road in enumerate(stretch.roads) if road not in contested]
    if not sure:
        return stretch
    nodes = stretch.milestones
    start, end = nodes[sure[0]], nodes[-1] - nodes[sure[-1] + 1]
    if not 0 < start - stretch.start_offset <= _UNSURE_END:
        start = stretch.start_offset
    if not 0 < end - stretch.end_offset <= _UNSURE_END:
        end = stretch.end_offset
    return Stretch(stretch.roads, start, end).trimmed()
