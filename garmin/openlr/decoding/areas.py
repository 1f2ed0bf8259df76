"""The outlines of areas, and the roads that areas cover."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ...model import Position
from ..geometry import Box, between, cross, edges, encloses, project
from ..maps.road_map import RoadMap
from ..maps.roads import Road, Stretch
from ..references import Area, Circle, Grid, Polygon, Rectangle


def outline(area: Rectangle | Grid | Polygon) -> list[Position]:
    """The corners in order. A grid ends at the pole and at the antimeridian."""
    if isinstance(area, Polygon):
        return list(area.corners)
    cell = area.cell if isinstance(area, Grid) else area
    (south, west), (north, east) = cell.lower_left, cell.upper_right
    if isinstance(area, Grid):
        north, east = min(south + (north - south) * area.rows, 90), min(west + (east - west) * area.columns, 180)
    return [Position(south, west), Position(south, east), Position(north, east), Position(north, west)]


def coverage(area: Area | Stretch, road_map: RoadMap) -> tuple[tuple[Road, ...], tuple[Road, ...]]:
    """The roads that are wholly inside, and those that are partly. A circuit covers its own roads."""
    if isinstance(area, Circle):
        box, sides = Box.around([area.centre], area.radius), partial(_sides_of_circle, area)
    else:
        corners = area.shape if isinstance(area, Stretch) else outline(area)
        box, sides = Box.around(corners), partial(_sides_of_outline, corners)
    found = {road: sides(road) for road in road_map.around(box)}
    return (
        tuple(road for road, visited in found.items() if visited == {True}),
        tuple(road for road, visited in found.items() if visited == {True, False}),
    )


def _sides_of_circle(circle: Circle, road: Road) -> set[bool]:
    """Holds True if some of the road is inside, and False if some is outside."""
    closest = (between(*segment, project(circle.centre, *segment)[1]) for segment in pairwise(road.shape))
    return {circle.centre.distance_to(position) <= circle.radius for position in (*road.shape, *closest)}


def _sides_of_outline(corners: Sequence[Position], road: Road) -> set[bool]:
    border = set(edges(corners))
    sides = set()
    for start, end in pairwise(road.shape):
        if any(cross((start, end), edge) for edge in border):
            return {True, False}
        sides.add((start, end) in border or (end, start) in border or encloses(corners, between(start, end, 0.5)))
    return sides
