"""Roads from OpenStreetMap files. Every way that can be travelled counts, on foot too; turn restrictions do not."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import FormatError, MissingDependencyError
from ...formats.common.source import open_source
from ...model import Position
from ...model.position import path_length
from ...storage import FilePath
from ..geometry import Box
from ..references import FormOfWay
from .roads import SHORTEST_ROAD, Road

UTF16 = "xml"  # One of osmium's two names for XML, kept here for files in that encoding.

_HIGHWAYS_BY_CLASS = (
    "motorway motorway_link",
    "trunk trunk_link",
    "primary primary_link",
    "secondary secondary_link",
    "tertiary tertiary_link",
    "unclassified residential road",
    "living_street service busway",
    "track pedestrian cycleway bridleway footway path steps",
)
_CLASSES = {highway: number for number, names in enumerate(_HIGHWAYS_BY_CLASS) for highway in names.split()}
_TAGS = ("highway", "oneway", "junction", "area", "name", "ref")
_FORWARD, _BACKWARD = (True, False), (False, True)
_DIRECTIONS = {"yes": _FORWARD, "true": _FORWARD, "1": _FORWARD, "-1": _BACKWARD, "reverse": _BACKWARD}


class Way(NamedTuple):
    id: int
    tags: Mapping[str, str]
    nodes: list[tuple[int, Position]]


def read_ways(path: FilePath, file_format: str, box: Box | None = None) -> list[Way]:
    """The highways that have a node in the box."""
    return [way for way in ways_in(path, file_format) if not box or any(box.holds(*at) for _, at in way.nodes)]


def ways_in(path: FilePath, file_format: str) -> Iterator[Way]:
    """All highways. Where an extract lacks nodes, the pieces between the gaps."""
    try:
        import osmium
    except ImportError as error:
        raise MissingDependencyError.of_extra("maps", "Reading an OpenStreetMap file", error) from error

    file: Any = osmium.io.File(str(Path(path).resolve()), file_format)
    if file_format == UTF16:
        # An editor that saves as UTF-16 leaves the declaration of UTF-8, which osmium refuses.
        with open_source(path) as source:
            file = osmium.io.FileBuffer(re.sub(r"\A\s*<\?xml[^>]*>", "", source.text()).encode(), "osm")
    highways: Any = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    highways.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    highways.with_filter(osmium.filter.TagFilter(*(("highway", name) for name in _CLASSES)))
    incomplete, late = [], {}
    try:
        for way in highways:
            nodes = [(node.ref, _position(node.location)) for node in way.nodes]
            tags = {key: value for key in _TAGS if (value := way.tags.get(key))}
            if all(position for _, position in nodes):
                yield from _pieces(way.id, tags, nodes, {})
            else:
                incomplete.append((way.id, tags, nodes))
        # Overpass lists nodes after their ways, and editors give new nodes negative ids. One pass places neither.
        if unplaced := {node for *_, nodes in incomplete for node, position in nodes if not position}:
            again: Any = osmium.FileProcessor(file, osmium.osm.NODE)
            if min(unplaced) >= 0:
                again.with_filter(osmium.filter.IdFilter(unplaced))
            late = {node.id: _position(node.location) for node in again if node.id in unplaced}
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise FormatError(f"{path} is damaged, or not an OpenStreetMap file: {error}.") from error
    for way_id, tags, nodes in incomplete:
        yield from _pieces(way_id, tags, nodes, late)


def _position(location: Any) -> Position | None:
    return Position(location.lat, location.lon) if location.valid() else None


def _pieces(
    way_id: int, tags: Mapping[str, str], nodes: list[tuple[int, Position | None]], late: Mapping[int, Position | None]
) -> list[Way]:
    """The way, cut wherever a node has no position, not even among those that were found `late`."""
    pieces: list[list[tuple[int, Position]]] = [[]]
    for node, known in nodes:
        if position := known or late.get(node):
            pieces[-1].append((node, position))
        else:
            pieces.append([])
    return [Way(way_id, tags, piece) for piece in pieces if len(piece) > 1]


def roads_of(ways: list[Way]) -> Iterator[Road]:
    uses = Counter(node for way in ways for node, _ in way.nodes)
    return (road for way in ways for road in roads_along(way, uses))


def roads_along(way: Way, uses: Mapping[int, int]) -> Iterator[Road]:
    """Cut a way at the nodes that are used more than once. A road's id is that of its way and its first two nodes."""
    road_class, form = _CLASSES[way.tags["highway"]], _form(way.tags)
    name = way.tags.get("name") or way.tags.get("ref", "")
    last = len(way.nodes) - 1
    cuts = [index for index, (node, _) in enumerate(way.nodes) if uses[node] > 1 or index in (0, last)]
    for start, end in pairwise(cuts):
        piece = way.nodes[start : end + 1]
        length = max(path_length(position for _, position in piece), SHORTEST_ROAD)
        for allowed, nodes in zip(_directions(way.tags), (piece, piece[::-1]), strict=True):
            ids, shape = zip(*nodes, strict=True)
            if allowed and len(set(ids)) > 1:
                yield Road((way.id, *ids[:2]), ids[0], ids[-1], road_class, form, length, shape, name)


def _is_roundabout(tags: Mapping[str, str]) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _directions(tags: Mapping[str, str]) -> tuple[bool, bool]:
    implied = "yes" if _is_roundabout(tags) or tags["highway"] == "motorway" else "no"
    return _DIRECTIONS.get(tags.get("oneway", implied), (True, True))


def _form(tags: Mapping[str, str]) -> FormOfWay:
    highway = tags["highway"]
    rules = (
        (_is_roundabout(tags), FormOfWay.ROUNDABOUT),
        (highway.endswith("_link"), FormOfWay.SLIP_ROAD),
        (highway == "motorway", FormOfWay.MOTORWAY),
        (tags.get("area") == "yes", FormOfWay.TRAFFIC_SQUARE),
        (_CLASSES[highway] == 7, FormOfWay.OTHER),
        # OpenStreetMap draws each half of a divided main road as a one-way street.
        (_CLASSES[highway] <= 3 and not all(_directions(tags)), FormOfWay.MULTIPLE_CARRIAGEWAY),
    )
    return next((form for applies, form in rules if applies), FormOfWay.SINGLE_CARRIAGEWAY)
