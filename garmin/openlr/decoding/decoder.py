"""From a reference to a location on a map."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from statistics import median_low

from ...model import Position
from ...model.reprs import short_repr
from ..maps.road_map import RoadMap
from ..maps.roads import Place, Road, Stretch
from ..physical.binary_layouts import DISTANCE_INTERVAL, OFFSET_SHARES
from ..references import (
    Area,
    ClosedLine,
    GeoCoordinate,
    Line,
    Offset,
    OnRoads,
    PointAlongLine,
    PointWithAccess,
    Reference,
    ReferencePoint,
    offsets_of,
)
from .areas import coverage
from .path_search import SAME_PLACE, NoMatchError, PathFit, best_fits
from .rating import OTHER_MAP, SAME_MAP, SIMILAR_MAP, Similarity

ATTEMPTS = (SAME_MAP, SIMILAR_MAP, OTHER_MAP)

_DOUBTFUL_COST = 9.0
_DOUBTFUL_BEARING_COST = 3.5  # Where the maps have one source.
_DOUBTFUL_ERROR = 3.5  # Times the usual.


@dataclass(frozen=True, kw_only=True)
class Location:
    """What a reference means on one map. Unless `doubts` is empty, it is only the best guess."""

    stretch: Stretch | None = None  # Of a line or a closed line.
    place: Place | None = None  # Of a point along a line, or of the access to a point of interest.
    position: Position | None = None  # Of any point.
    inside: tuple[Road, ...] = ()  # The roads that an area covers wholly,
    partly_inside: tuple[Road, ...] = ()  # and in part.
    doubts: tuple[str, ...] = ()

    __repr__ = short_repr


def decode(reference: Reference, road_map: RoadMap) -> Location:
    """Return where a reference lies on a map, or raise a NoMatchError that says which point failed and why."""
    match reference:
        case GeoCoordinate(position):
            return Location(position=position)
        case PointWithAccess(position, access):
            return replace(decode(access, road_map), position=position)
    if isinstance(reference, Area):
        inside, partly = coverage(reference, road_map)
        return Location(inside=inside, partly_inside=partly)
    (stretch, *_), doubts = interpret(reference, road_map)
    if isinstance(reference, PointAlongLine):
        return Location(place=stretch.start, position=stretch.start.position, doubts=doubts)
    if isinstance(reference, Line):
        return Location(stretch=stretch.trimmed(offset_error(reference)), doubts=doubts)
    inside, partly = coverage(stretch, road_map)
    return Location(stretch=stretch, inside=inside, partly_inside=partly, doubts=doubts)


def interpret(
    reference: OnRoads, road_map: RoadMap, attempts: Sequence[Similarity] = ATTEMPTS
) -> tuple[list[Stretch], tuple[str, ...]]:
    """The best stretch followed by the others that fit nearly as well, and the reasons to doubt the best."""
    fits = _closest_fits(reference, road_map, attempts)
    best, *others = (_stretch(fit, *offsets_of(reference)) for fit in fits)
    rivals = [other for other in others if not _same_way(best, other)]
    doubts = list(_misfits(fits[0], reference.points))
    if rivals:
        doubts.append("other roads fit nearly as well")
    return [best, *rivals], tuple(doubts)


def _closest_fits(reference: OnRoads, road_map: RoadMap, attempts: Sequence[Similarity]) -> list[PathFit]:
    """Assume the closest similarity first: it is quick, and tells roads apart that are only metres apart.

    A good fit that is passed over only because its points lie too far off still counts as a close call.
    """
    points, closed = reference.points, isinstance(reference, ClosedLine)
    passed_over: list[PathFit] = []
    for similarity in attempts[:-1]:
        with suppress(NoMatchError):
            fits = best_fits(points, road_map, similarity, closed)
            if fits[0].cost - fits[0].prior_cost <= similarity.enough * len(points):
                if _usual_distance(fits[0]) <= similarity.near_enough:
                    return fits + passed_over
                passed_over.append(fits[0])
    return best_fits(points, road_map, attempts[-1], closed) + passed_over


def _same_way(one: Stretch, other: Stretch) -> bool:
    """Whether they differ only by a few metres at each end, measured along the roads, which may curl.

    Two roads that a map draws through the same positions count as one.
    """
    one, other = one.trimmed(), other.trimmed()
    shapes, other_shapes = [road.shape for road in one.roads], [road.shape for road in other.roads]
    first, other_first, shared = SequenceMatcher(None, shapes, other_shapes, autojunk=False).find_longest_match()
    if not shared:
        return False
    head, tail = _overhangs(one, first, first + shared)
    other_head, other_tail = _overhangs(other, other_first, other_first + shared)
    return _gap(head, other_head) <= SAME_PLACE and _gap(tail, other_tail) <= SAME_PLACE


def _overhangs(stretch: Stretch, first: int, last: int) -> tuple[float, float]:
    """How many metres the stretch reaches before and after `stretch.roads[first:last]`; negative if it falls short."""
    start, end = stretch.span
    return stretch.milestones[first] - start, end - stretch.milestones[last]


def _gap(overhang: float, other: float) -> float:
    """The metres of road between two ends. Where both go beyond the shared roads, they fork."""
    return overhang + other if min(overhang, other) > 0 else abs(overhang - other)


def _usual_distance(fit: PathFit) -> float:
    return median_low(stop.distance for stop in fit.stops)


def offset_error(reference: OnRoads) -> float:
    """How many metres the rounding of an offset can move an end."""
    return 1 + max(reference.points[0].distance, reference.points[-2].distance) / OFFSET_SHARES / 2


def _stretch(fit: PathFit, start: Offset, end: Offset) -> Stretch:
    first, last = fit.legs[0], fit.legs[-1]
    length = sum(leg.length for leg in fit.legs)
    # Offsets in metres can overshoot, where this map's roads are shorter.
    head = min(start.metres(first.length), length)
    tail = min(end.metres(last.length), length - head)
    return Stretch(fit.roads, first.start_offset + head, last.end_offset + tail)


def _misfits(fit: PathFit, points: tuple[ReferencePoint, ...]) -> Iterator[str]:
    """The reasons to doubt a fit.

    Where most points fit exactly, the two maps have one source, and even a small difference means another road.
    """
    same_source = _usual_distance(fit) <= SAME_MAP.position_error
    similarity = SAME_MAP if same_source else SIMILAR_MAP
    nearness = similarity if len(points) > 2 else SIMILAR_MAP  # One of two points may be exact by chance.
    for number, stop in enumerate(fit.stops, 1):
        if stop.distance > nearness.leeway + _DOUBTFUL_ERROR * nearness.position_error:
            yield f"point {number} is {stop.distance:.0f} m from its place on the map"
        elif stop.cost > _DOUBTFUL_COST or (nearness is SAME_MAP and stop.bearing_cost > _DOUBTFUL_BEARING_COST):
            yield f"the road at point {number} differs in bearing, class or form"
    for number, (leg, point) in enumerate(zip(fit.legs, points, strict=False), 1):
        # The zigzag is an estimate, and falls short on a road that is drawn with many nodes.
        explained = similarity.scatter and 0 < leg.length - point.distance < 2 * leg.zigzag + DISTANCE_INTERVAL
        if similarity.length_error(leg, point) > _DOUBTFUL_ERROR and not explained:
            yield f"the way on from point {number} is {leg.length:.0f} m long instead of {point.distance:.0f} m"
        elif leg.lowest_class > point.lowest_class + (0 if same_source else 1):
            yield f"the way on from point {number} takes a lesser road than it should"
