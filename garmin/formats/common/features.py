"""What KML and GeoJSON share: an item is a geometry, and its other fields are plain values that go beside it."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from ...model import Position, Route, Waypoint
from ...model.navigation import Extras
from .plain import default_values, to_plain

_SAME_PLACE = 0.2  # Metres. Map programs round to six decimals when they save.


class Vertex(NamedTuple):
    position: Position
    altitude: float | None = None


def properties(item: Any, *omitted: str) -> dict[str, Any]:
    """The fields that are set, but for the extras and those that the geometry holds."""
    cls: type = type(item)
    defaults = default_values(cls)
    values = {name: getattr(item, name) for name in defaults if name not in (*omitted, "extras")}
    return {
        name: [properties(point) for point in value] if name == "points" else to_plain(value, defaults=False)
        for name, value in values.items()
        if value != defaults[name]
    }


def shape(points: Iterable[Waypoint]) -> list[Vertex]:
    """The line of a route as a map should draw it: the points, and the road between them."""
    return [vertex for point in points for vertex in (Vertex(point.position, point.altitude), *map(Vertex, point.path))]


def follow(route: Route, line: list[Vertex]) -> Route:
    """The route along this line. If the line was edited since we wrote it, the points that have not moved are kept."""
    stored = shape(route.points)
    if len(stored) != len(line) or any(
        old.position.distance_to(new.position) > _SAME_PLACE for old, new in zip(stored, line, strict=True)
    ):
        known = {_rounded(point.position): point for point in route.points}
        route.points = [
            replace(known.get(_rounded(position)) or Waypoint("", position, altitude=altitude), path=())
            for position, altitude in line
        ]
    return route


def _rounded(position: Position) -> tuple[float, float]:
    return round(position.latitude, 6), round(position.longitude, 6)


def own_extras(extras: Extras | None, key: str) -> dict[str, Any]:
    """The object that the extras hold under this key, or an empty one."""
    held = (extras or {}).get(key)
    return held if isinstance(held, dict) else {}
