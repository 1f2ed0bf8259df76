"""Where on a path the reference points go. A mark is such a place, in metres from the start of the first road."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from math import cos, hypot, radians
from typing import NamedTuple

from ...model.position import METRES_PER_DEGREE, Position
from ..decoding.rating import SIMILAR_MAP, Similarity
from ..geometry import angle_between, project
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road, Stretch
from ..maps.shortest_paths import Bypass, bypasses
from ..physical.binary_layouts import LONGEST_STEP
from ..references import LONGEST_LEG, ReferencePoint

# A leg should be the shortest way on other maps too: by some metres and a share of the part in question, up to a limit.
_LEAST_LEAD, _SAFE_SHARE, _SAFE_LEAD = 20.0, 0.15, 60.0
_MAIN_ROAD, _MAIN_ROAD_LEAD = 3, 5.0  # A road of this class or better needs less over much lesser ones.
_LONGEST_BYPASS = 150.0  # Extra metres beyond which no decoder would choose a way.
_CLEAR_FORK = 60  # Degrees between two roads that no decoder confuses,
_CLEAR_LENGTH = 15  # given this many metres of each.
_LOOK_AHEAD = 5  # Roads.

_SITES_PER_ROAD = 30
_CLOSEST_MARKS = 3.0  # Metres. Rounding could swap two points that are closer.
_CONFUSABLE = 25.0  # Metres within which a decoder may take another road for the right one.
_CERTAIN = 15.0  # The least that a road further away costs it.
_USEFUL = 0.3  # The least lead for which a further point helps on another map.

# An offset is a share of its leg, so it is inexact on a leg that is long, or whose length is uncertain.
_OFFSET_LEG, _OFFSET_SLACK = 1000.0, 10.0
_LONGEST_OFFSET = 400.0  # Where the next junction is further from an end, a bend serves better.
_JUNCTION_WORTH = 200.0  # A junction may lie this much further from an end than a bend, and still be chosen.


class _Site(NamedTuple):
    lead: float  # How much more a point here costs a decoder on the wrong roads than on the right one.
    mark: float


def point_at(place: Place, *, last: bool = False) -> ReferencePoint:
    return ReferencePoint(place.position, place.road.road_class, place.road.form, place.bearing(backwards=last))


def longest_leg(path: Stretch) -> float:
    """The metres that a leg may have here. Towards the poles, binary's longest step east is under 15 km."""
    latitude = max(abs(position.latitude) for road in path.roads for position in road.shape)
    return min(LONGEST_LEG, max(LONGEST_STEP * METRES_PER_DEGREE * cos(radians(latitude)), 10)) - 1


def roads_between(path: Stretch, start: float, end: float) -> tuple[Road, ...]:
    return path.roads[bisect_right(path.milestones, start) - 1 : bisect_right(path.milestones, end - 1e-6)]


def covering_marks(path: Stretch, road_map: RoadMap) -> list[float]:
    """Marks between which the path is clearly the shortest and not too long, with the offsets in the outer legs."""
    nodes, (start, end) = path.milestones, path.span
    marks = _spanning(list(_cover(path, road_map)), start, end)
    if marks[-1] - marks[-2] < _CLEAR_LENGTH:  # Too short for a bearing, so go on to the road's end.
        marks[-1] = min(nodes[bisect_left(nodes, marks[-1])], marks[-2] + _OFFSET_LEG)
    if start - marks[0] > _LONGEST_OFFSET:
        marks[0] = max([start - _LONGEST_OFFSET, *(bend for bend in _bends(path) if bend <= start)])
    if marks[-1] - end > _LONGEST_OFFSET:
        marks[-1] = min([end + _LONGEST_OFFSET, *(bend for bend in _bends(path) if bend >= end)])
    if start > marks[0] and _is_inexact(path, *marks[:2]):
        marks[1:1] = _landmark(path, road_map, start, min(marks[1], end))
    if end < marks[-1] and _is_inexact(path, *marks[-2:]):
        marks[-1:-1] = _landmark(path, road_map, end, max(marks[-2], start))
    marks += [(one + two) / 2 for one, two in pairwise(marks) if _comes_round(path, one, two)]
    return _spanning(sorted(marks), start, end)


def distinguishing_marks(
    path: Stretch, misreadings: Sequence[Stretch], marks: Sequence[float], road_map: RoadMap, similarity: Similarity
) -> list[float]:
    """A new mark for each part where a misreading differs, if there is a place that tells the two apart."""
    start, end = path.span
    added: list[float] = []
    for own, others in dict.fromkeys(_differences(path, misreadings, similarity)):
        if any(path.milestones[own.start] <= mark < path.milestones[own.stop] for mark in added):
            continue
        sites = [
            site
            for site in _sites(path, own, others, road_map, similarity)
            if start < site.mark < end and (site.lead >= _USEFUL or not similarity.scatter)
            if all(abs(site.mark - mark) > _CLOSEST_MARKS for mark in (*marks, *added))
        ]
        if sites:
            added.append(max(sites).mark)
    return added


def _differences(
    path: Stretch, misreadings: Sequence[Stretch], similarity: Similarity
) -> Iterator[tuple[range, tuple[Road, ...]]]:
    """For each difference, the indices of the path's roads there, and the roads that were taken in their place."""
    for other in misreadings:
        matcher = SequenceMatcher(None, path.roads, other.roads, autojunk=False)
        for kind, first, last, other_first, other_last in matcher.get_opcodes():
            if kind == "equal" or (kind != "replace" and similarity.scatter):
                continue
            if kind == "insert":  # The path has no road there, so take those on either side.
                first, last = max(first - 1, 0), min(last + 1, len(path.roads))
            yield range(first, last), other.roads[other_first:other_last]


def _spanning(marks: list[float], start: float, end: float) -> list[float]:
    """Leave out the legs that lie wholly before `start` or after `end`, since an offset must end within its leg."""
    return marks[bisect_right(marks, start) - 1 : bisect_right(marks, end - 1e-6) + 1]


def _cover(path: Stretch, road_map: RoadMap) -> Iterator[float]:
    """Marks from the start of the first road to the end of the last, each as far from the one before as is safe."""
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

    def likely(roads: Sequence[Road]) -> Iterator[Bypass]:
        return (bypass for bypass in bypasses(roads, road_map, _LONGEST_BYPASS) if _could_be_chosen(bypass, roads))

    if not (earliest := next(likely(ahead), None)):
        return None
    # Any mark before this bypass rejoins rules it out, and a late one may rule out the next bypass too.
    overlapping = (each for each in likely(ahead[: earliest.rejoins + _LOOK_AHEAD]) if each.leaves < earliest.rejoins)
    latest = max(overlapping, default=earliest, key=lambda bypass: bypass.leaves)
    if not latest.roads or _fork_clearly(ahead[latest.leaves], latest.roads[0]):
        return path.milestones[first + latest.leaves]
    own = range(first + latest.leaves, first + earliest.rejoins)
    return max(_sites(path, own, earliest.roads + latest.roads, road_map, SIMILAR_MAP)).mark


def _could_be_chosen(bypass: Bypass, path: Sequence[Road]) -> bool:
    own = path[bypass.leaves : bypass.rejoins]
    if bypass.extra < 1:
        return True
    lead = bypass.extra - max(_slack(own) - _slack(bypass.roads), 0)
    # Much lesser roads are often missing from other maps, or barred by the leg's lowest class.
    if _mean_class(own) <= min(_MAIN_ROAD, _mean_class(bypass.roads) - 1.5):
        return lead < _MAIN_ROAD_LEAD
    return lead < min(_SAFE_LEAD, _LEAST_LEAD + _SAFE_SHARE * sum(road.length for road in own))


def _fork_clearly(own: Road, other: Road) -> bool:
    one, two = Place(own, 0), Place(other, 0)
    angle = angle_between(one.bearing(backwards=False), two.bearing(backwards=False))
    return angle >= _CLEAR_FORK and min(one.to_bend(backwards=False), other.length) >= _CLEAR_LENGTH


def _sites(
    path: Stretch, indices: range, others: Sequence[Road], road_map: RoadMap, similarity: Similarity
) -> Iterator[_Site]:
    """Places on some of the path's roads, each weighed against the other roads as a decoder would."""
    before, after = path.roads[max(indices.start - 1, 0) : indices.start], path.roads[indices.stop : indices.stop + 1]
    others = [*others, *before, *after]
    for index in indices:
        road = path.roads[index]
        stops = [along for start, end in pairwise(road.milestones) for along in (start, (start + end) / 2)]
        for along in stops[:: 2 * (len(stops) // _SITES_PER_ROAD) + 1]:
            place = Place(road, along)
            point = point_at(place)
            rivals = (rival for other in others if other is not road for rival in _near(point.position, other))
            costs = (similarity.rate(rival, point, road_map, last=False).cost for rival in rivals)
            lead = min([_CERTAIN, *costs]) - similarity.rate(place, point, road_map, last=False).cost
            yield _Site(lead, path.milestones[index] + along)


def _near(position: Position, road: Road) -> Iterator[Place]:
    """The places on a road that a point at this position could be taken for."""
    for ends, (start, end) in zip(pairwise(road.shape), pairwise(road.milestones), strict=True):
        distance, share = project(position, *ends)
        if distance < _CONFUSABLE:
            yield Place(road, start)
            if 0 < share < 1:
                yield Place(road, start + share * (end - start))


def _junctions(path: Stretch, road_map: RoadMap, after: float, before: float) -> list[float]:
    ends = zip(path.roads, path.milestones[1:], strict=True)
    return [mark for road, mark in ends if after < mark < before and not road_map.continuation(road)]


def _landmark(path: Stretch, road_map: RoadMap, near: float, far: float) -> list[float]:
    """The junction or bend between two marks that is closest to the first, if there is any."""
    after, before = sorted((near, far))
    bends = (bend for bend in _bends(path) if after + _CLOSEST_MARKS < bend < before - _CLOSEST_MARKS)
    ranked = [(abs(mark - near), mark) for mark in _junctions(path, road_map, after, before)]
    ranked += [(abs(mark - near) + _JUNCTION_WORTH, mark) for mark in bends]
    return [min(ranked)[1]] if ranked else []


def _comes_round(path: Stretch, start: float, end: float) -> bool:
    """Whether the leg comes round to its first road again, where a decoder would take the direct way."""
    first, last = path.place_at(start), path.place_at(end, arriving=end == path.milestones[-1])
    return first.road is last.road and first.along <= last.along + 1 and end - start > last.along - first.along + 1


def _bends(path: Stretch) -> list[float]:
    return [node + along for road, node in zip(path.roads, path.milestones, strict=False) for along in road.milestones]


def _is_inexact(path: Stretch, start: float, end: float) -> bool:
    """Whether a share of the leg between these marks is too inexact for an offset."""
    return end - start > _OFFSET_LEG or _slack(roads_between(path, start, end)) > _OFFSET_SLACK


def _slack(roads: Sequence[Road]) -> float:
    """How many metres longer the roads may be on a map that has each bend 10 m to one side."""
    return sum(hypot(end - start, 10) - (end - start) for road in roads for start, end in pairwise(road.milestones))


def _mean_class(roads: Sequence[Road]) -> float:
    return sum(road.road_class * road.length for road in roads) / sum(road.length for road in roads)
