"""Where on a path the reference points go. A mark is such a place, in metres from the start of the first road."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from math import ceil, cos, hypot, radians
from typing import NamedTuple

from .binary import LONGEST_STEP
from .geometry import METRES_PER_DEGREE, angle_between, project
from .references import LONGEST_LEG
from .roadmap import RoadMap
from .roads import Place, Road, Stretch
from .routing import Bypass, bypasses

# A leg should be the shortest way on other maps too: by this many metres, or this share of the part in question.
_SAFE_LEAD, _SAFE_SHARE = 60.0, 0.15
_LONGEST_BYPASS = 150.0  # Extra metres beyond which a way tempts nobody.
_CLEAR_FORK = 60  # Degrees between two roads that no decoder confuses,
_CLEAR_LENGTH = 15  # given this many metres of each.
_LOOK_AHEAD = 5  # Roads.

# An offset is a share of its leg, so it is inexact on a leg that is long, or whose length is uncertain.
_OFFSET_LEG, _OFFSET_SLACK = 1000.0, 10.0


class _Spot(NamedTuple):
    merit: float
    mark: float
    away: float  # Metres from the roads that it could be confused with.


def longest_leg(path: Stretch) -> float:
    """Towards the poles, the longest step east that the binary format holds is under 15 km."""
    latitude = max(abs(position.latitude) for road in path.roads for position in road.shape)
    return min(LONGEST_LEG, max(LONGEST_STEP * METRES_PER_DEGREE * cos(radians(latitude)), 10)) - 1


def roads_between(path: Stretch, start: float, end: float) -> tuple[Road, ...]:
    return path.roads[bisect_right(path.milestones, start) - 1 : bisect_right(path.milestones, end - 1e-6)]


def covering_marks(path: Stretch, road_map: RoadMap) -> list[float]:
    """Marks between which the path is clearly the shortest and not too long, with the offsets in the outer legs."""
    marks = list(_cover(path, road_map))
    start, end = path.start_offset, path.milestones[-1] - path.end_offset
    marks = marks[bisect_right(marks, start) - 1 : bisect_right(marks, end - 1e-6) + 1]
    if start > marks[0] and _is_vague(path, *marks[:2]):
        marks[1:1] = _junctions(path, road_map, start, min(marks[1], end))[:1]
    if end < marks[-1] and _is_vague(path, *marks[-2:]):
        marks[-1:-1] = _junctions(path, road_map, max(marks[-2], start), end)[-1:]
    return marks


def telling_marks(path: Stretch, misreading: Stretch, marks: Sequence[float], apart: float) -> Iterator[float]:
    """A new mark for each part where a misreading differs, if there is a place `apart` metres from it."""
    start, end = path.start_offset, path.milestones[-1] - path.end_offset
    differences = SequenceMatcher(None, path.roads, misreading.roads, autojunk=False).get_opcodes()
    for kind, first, last, other_first, other_last in differences:
        if kind == "equal" or (apart and kind != "replace"):
            continue
        own = range(first, last) or range(max(first - 1, 0), min(last + 1, len(path.roads)))
        spots = [
            spot
            for spot in _spots(path, own, misreading.roads[max(other_first - 1, 0) : other_last + 1])
            if start < spot.mark < end and spot.away >= apart
            if all(abs(spot.mark - mark) > 2 * apart + 1 for mark in marks)
        ]
        if spots:
            yield max(spots).mark


def _cover(path: Stretch, road_map: RoadMap) -> Iterator[float]:
    nodes, longest, mark = path.milestones, longest_leg(path), 0.0
    while mark < nodes[-1]:
        yield mark
        # A point names its road, so the free choice begins at the next node.
        first, beyond = bisect_right(nodes, mark), bisect_right(nodes, mark + longest)
        if fork := _fork(path, first, beyond - 1, road_map):
            mark = fork
        elif beyond == len(nodes):
            mark = nodes[-1]
        else:
            stops = _junctions(path, road_map, mark, mark + longest) or nodes[first:beyond]
            mark = stops[-1] if stops else mark + longest
    yield mark


def _fork(path: Stretch, first: int, last: int, road_map: RoadMap) -> float | None:
    """The mark that keeps a decoder from the first way around some of `path.roads[first:last]`, if there is one."""
    ahead = path.roads[first:last]

    def tempting(roads: Sequence[Road]) -> Iterator[Bypass]:
        return (bypass for bypass in bypasses(roads, road_map, _LONGEST_BYPASS) if _tempts(bypass, roads))

    if not (earliest := next(tempting(ahead), None)):
        return None
    # Any mark before this bypass rejoins rules it out, and a late one may rule out the next bypass too.
    overlapping = (each for each in tempting(ahead[: earliest.rejoins + _LOOK_AHEAD]) if each.leaves < earliest.rejoins)
    latest = max(overlapping, default=earliest, key=lambda bypass: bypass.leaves)
    if not latest.roads or _part_clearly(ahead[latest.leaves], latest.roads[0]):
        return path.milestones[first + latest.leaves]
    return max(_spots(path, range(first + latest.leaves, first + earliest.rejoins), earliest.roads + latest.roads)).mark


def _tempts(bypass: Bypass, path: Sequence[Road]) -> bool:
    own = path[bypass.leaves : bypass.rejoins]
    if bypass.extra < 1:
        return True
    lead = bypass.extra - _slack(own) + _slack(bypass.roads)
    # Much lesser roads are often missing from other maps, or barred by the leg's lowest class.
    if _mean_class(bypass.roads) > _mean_class(own) + 1.5:
        return lead < 5
    return lead < min(_SAFE_LEAD, _SAFE_SHARE * sum(road.length for road in own))


def _part_clearly(own: Road, other: Road) -> bool:
    one, two = Place(own, 0), Place(other, 0)
    angle = angle_between(one.bearing(backwards=False), two.bearing(backwards=False))
    return angle >= _CLEAR_FORK and min(one.to_bend(backwards=False), other.length) >= _CLEAR_LENGTH


def _spots(path: Stretch, indices: range, others: Sequence[Road]) -> Iterator[_Spot]:
    """Places on some of the roads. The best is far from the others, has road ahead for a bearing, and is a node."""
    segments = [segment for other in others for segment in pairwise(other.shape)]
    for index in indices:
        road = path.roads[index]
        steps = min(ceil(road.length / 10), 30)
        for along in (road.length * step / steps for step in range(steps)):
            place = Place(road, along)
            away, aim_away = (
                min(25, *(project(position, *segment)[0] for segment in segments))
                for position in (place.position, place.aim(backwards=False))
            )
            merit = away + 0.3 * (aim_away + min(road.length - along, 25)) + 3 * (along == 0)
            yield _Spot(merit, path.milestones[index] + along, away)


def _junctions(path: Stretch, road_map: RoadMap, after: float, before: float) -> list[float]:
    ends = zip(path.roads, path.milestones[1:], strict=True)
    return [mark for road, mark in ends if after < mark < before and not road_map.continuation(road)]


def _is_vague(path: Stretch, start: float, end: float) -> bool:
    return end - start > _OFFSET_LEG or _slack(roads_between(path, start, end)) > _OFFSET_SLACK


def _slack(roads: Sequence[Road]) -> float:
    """How many metres longer the roads may be on a map that has each bend 10 m to one side."""
    return sum(hypot(end - start, 10) - (end - start) for road in roads for start, end in pairwise(road.milestones))


def _mean_class(roads: Sequence[Road]) -> float:
    return sum(road.road_class * road.length for road in roads) / sum(road.length for road in roads)
