"""Writing GPX 1.1."""

import re
from collections.abc import Iterator

from ...model import Collection, Position, Route, Track, Waypoint
from ..common.target import Target
from ..common.values import EASTERNMOST
from ..common.xml.safe_xml import DECLARATION, clean
from . import decimals, fast_writer, nodes
from .extras import path_key, stored, stored_elements, stored_part
from .field_writer import valid_node, with_fields
from .fields import CREATOR, PATH_POINTS
from .nodes import Node


def write(collection: Collection, target: Target) -> None:
    root = valid_node("gpx", stored_elements(collection))
    target.write_text(_up_to_tracks(collection, root))
    for track in collection.tracks:
        for piece in _track(track):  # One at a time, since a piece holds many points.
            target.write_text([piece])
    target.write_text([*nodes.lines(nodes.children(root, "extensions"), "  "), "</gpx>\n"])


def _up_to_tracks(collection: Collection, root: Node) -> Iterator[str]:
    if stored(collection, "bounds_of", str) != collection.summary():  # They were those of other data.
        nodes.remove(root, ("metadata", "bounds"), nodes.find(root, ("metadata", "bounds")))
    root[1] = {"version": "1.1", "creator": stored(collection, "creator", str) or CREATOR, "xmlns": nodes.GPX}
    root[1] |= {f"xmlns:{prefix}": uri for prefix, uri in nodes.NAMESPACES.items()}
    yield DECLARATION
    yield from map(_comment, stored(collection, "comments", list))
    yield f"<{nodes.opening(root)}>\n"
    yield from nodes.lines(nodes.children(root, "metadata"), "  ")
    yield from nodes.lines((_waypoint("wpt", waypoint) for waypoint in collection.waypoints), "  ")
    yield from nodes.lines(map(_route, collection.routes), "  ")


def _comment(text: object) -> str:
    """XML forbids two hyphens in a comment, and one at its end."""
    return "<!--{}-->\n".format(re.sub(r"-(?=-|\Z)", "- ", clean(str(text))))


def _waypoint(tag: str, waypoint: Waypoint) -> Node:
    waypoint = decimals.without_noise(waypoint)
    node = valid_node(tag, stored_elements(waypoint))
    node[1] = _coordinates(waypoint.position)
    if waypoint.path:
        nodes.reach(node, PATH_POINTS[:-1]).extend(
            [PATH_POINTS[-1], _coordinates(position), *stored_part(waypoint, path_key(index, position))]
            for index, position in enumerate(waypoint.path)
        )
    return with_fields(node, waypoint)


def _route(route: Route) -> Node:
    node = with_fields(valid_node("rte", stored_elements(route)), route)
    return node + [_waypoint("rtept", point) for point in route.points]


def _track(track: Track) -> Iterator[str]:
    yield "  <trk>\n"
    yield from nodes.lines(with_fields(valid_node("trk", stored_elements(track)), track)[2:], "    ")
    for index, segment in enumerate(track.segments):
        yield "    <trkseg>\n"
        yield from fast_writer.batches(segment)
        yield from nodes.lines(valid_node("trkseg", stored_part(track, str(index)))[2:], "      ")
        yield "    </trkseg>\n"
    yield "  </trk>\n"


def _coordinates(position: Position) -> dict[str, str]:
    longitude = min(position.longitude, EASTERNMOST)
    return {"lat": decimals.format_one(position.latitude) or "", "lon": decimals.format_one(longitude) or ""}
