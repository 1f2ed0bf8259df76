"""Loops that a matched way makes only to reach one fix of a sparse track, such as up a side path and back."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..maps.roads import Road
from .viterbi import State, Step


class Detour(NamedTuple):
    step: int  # The index of its fix.
    loop: Sequence[Road]
    passing: Sequence[Road]  # The roads from the fix before to the fix after, without the loop.


def detours(steps: Sequence[Step], last: State, sparse: float) -> Iterator[Detour]:
    """The detours of the way that ends in `last`, where a neighbouring fix is over `sparse` metres away."""
    states = [last]
    while states[-1].before:
        states.append(states[-1].before)
    states.reverse()
    for index in range(1, len(steps) - 1):
        before, at, after = states[index - 1 : index + 2]
        if at.entered and after.entered and max(steps[index].metres, steps[index + 1].metres) > sparse:
            roads = (before.place.road, *at.entered, *after.entered)
            if loop := _widest_loop(roads, len(at.entered)):
                yield Detour(index, roads[loop], roads[: loop.start] + roads[loop.stop :])


def _widest_loop(roads: Sequence[Road], inside: int) -> slice | None:
    """The loop around `roads[inside]`. If the way then goes back as it came, the loop is a turn and no detour."""
    for first in range(1, inside + 1):
        for last in reversed(range(inside, len(roads) - 1)):
            if roads[first].start == roads[last].end:
                return None if roads[last + 1].reverses(roads[first - 1]) else slice(first, last + 1)
    return None
