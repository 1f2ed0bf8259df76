"""Reading GPX as a stream. The model takes the elements that it knows, and the rest become the extras."""

from typing import Any, TypeAlias

from ...errors import DataError
from ...model import Collection, Position, Route, RouteLink, Track, TrackPoint, Waypoint
from ...model.navigation import Extras
from ..common import safe_xml
from ..common.safe_xml import Element
from ..common.source import Source
from ..common.values import parse_number
from . import motion, nodes, schema
from .fields import AUTO_NAMED, CREATOR, LINK, PATH_POINTS, PLACES, Place, path_key
from .nodes import Node
from .skimming import Skimmer

Tree: TypeAlias = dict[str, "Tree | Place"]
"""The places of a class's fields, by the tags that lead to them."""

_TAKEN = {
    tag: {place.path[0] for place in PLACES[cls]}
    for tag, cls in {"wpt": Waypoint, "rte": Route, "trk": Track, "trkpt": TrackPoint}.items()
}
_STREAMED = ("trkpt", "trkseg", "trk", "rtept", "rte", "wpt")


def read(source: Source) -> Collection:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.home = safe_xml.root_of(source, "gpx").tag.removesuffix("gpx").strip("{}")
        self.trees = {cls: _tree(places, self.home) for cls, places in PLACES.items()}

    def read(self) -> Collection:
        collection = Collection()
        route_points: list[Waypoint] = []
        points: list[TrackPoint] = []
        segments: list[list[TrackPoint]] = []
        parts: dict[str, list[Node]] = {}
        skimmer = Skimmer(points, self.track_point_fields)
        for element in safe_xml.elements(self.source, "gpx", *_STREAMED, skim=skimmer.skim):
            match safe_xml.local_name(element):
                case "trkpt":
                    points.append(TrackPoint(self.position(element, element), **self.track_point_fields(element)))
                case "trkseg":
                    parts[str(len(segments))] = schema.conform(nodes.from_element(element, self.home))[2:]
                    segments.append(points.copy())
                    points.clear()
                case "trk":
                    segments += [points.copy()] if points else []  # Some programs leave out <trkseg>.
                    collection.tracks.append(self.track(element, segments, parts))
                    points.clear()
                    segments, parts = [], {}
                case "rtept":
                    route_points.append(self.waypoint(element))
                case "rte":
                    collection.routes.append(self.route(element, route_points))
                    route_points = []
                case "wpt":
                    collection.waypoints.append(self.waypoint(element))
                case _:
                    if points or segments or route_points:
                        raise self.source.error("there are points outside any <trk> or <rte>")
                    collection.extras = self.file_extras(element, collection)
        return collection

    def track_point_fields(self, element: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if rest := self.take(element, self.trees[TrackPoint], values):
            values["extras"] = extras = _extras(["trkpt", {}, *rest])
            if extras:
                motion.lift(extras["gpx"])
        return values

    def waypoint(self, element: Element) -> Waypoint:
        values: dict[str, Any] = {}
        node = ["wpt", {}, *self.take(element, self.trees[Waypoint], values)]
        if link := {field.removeprefix(LINK): values.pop(field) for field in list(values) if field.startswith(LINK)}:
            values["link"] = RouteLink(**link)
        shape = nodes.find(node, PATH_POINTS)
        nodes.remove(node, PATH_POINTS, shape)
        path = tuple(self.position(point[1], element) for point in shape)
        extras = _extras(node, {path_key(index, path[index]): point[2:] for index, point in enumerate(shape)})
        return Waypoint(values.pop("name", ""), self.position(element, element), path=path, **values, extras=extras)

    def route(self, element: Element, points: list[Waypoint]) -> Route:
        values: dict[str, Any] = {}
        node = ["rte", {}, *self.take(element, self.trees[Route], values)]
        if "color" in values:  # The writer puts this back: a colour cannot go without it.
            nodes.remove(node, AUTO_NAMED, [flag for flag in nodes.find(node, AUTO_NAMED) if flag[2:] == ["false"]])
        return Route(points=points, **values, extras=_extras(node))

    def track(self, element: Element, segments: list[list[TrackPoint]], parts: dict[str, list[Node]]) -> Track:
        values: dict[str, Any] = {}
        node = ["trk", {}, *self.take(element, self.trees[Track], values)]
        return Track(segments=segments, **values, extras=_extras(node, parts))

    def file_extras(self, root: Element, collection: Collection) -> Extras | None:
        node = nodes.from_element(root, self.home)
        kept = (_extras(node) or {}).get("gpx", {})
        if root.get("creator", CREATOR) != CREATOR:
            kept["creator"] = root.get("creator")
        if nodes.find(node, ("metadata", "bounds")):
            kept["bounds_of"] = collection.summary()
        return {"gpx": kept} if kept else None

    def position(self, attributes: Any, element: Element) -> Position:
        name = "lat"
        try:
            latitude = parse_number(attributes.get(name, ""))
            return Position(latitude, parse_number(attributes.get(name := "lon", ""))).checked()
        except ValueError as error:
            problem = "this attribute is missing" if attributes.get(name) is None else str(error)
            raise self.source.error(problem, line=element.sourceline, field=name) from error
        except DataError as error:
            raise self.source.error(str(error), line=element.sourceline) from error

    def take(self, element: Element, tree: Tree, values: dict[str, Any]) -> list[Node]:
        """Put the fields that are below the element into `values`, and return what remains."""
        rest = []
        for child in element:
            place = tree.get(child.tag)
            if isinstance(place, Place):
                if not self.take_value(child, place, values):
                    rest.append(nodes.from_element(child, self.home))
            elif place is None:
                rest.append(nodes.from_element(child, self.home))
            elif inner := self.take(child, place, values):
                rest.append([nodes.known_tag(child.tag, self.home), {}, *inner])
        return rest

    def take_value(self, element: Element, place: Place, values: dict[str, Any]) -> bool:
        """False for an element that is not understood, or that contradicts an earlier one."""
        text = "".join(element.itertext()) if len(element) else element.text
        if not text or text.isspace():
            return True
        try:
            value = place.codec.parse(text)
        except ValueError as error:
            raise self.source.error(str(error), line=element.sourceline, field=place.path[-1]) from error
        if place.field == "categories":
            values["categories"] = tuple(dict.fromkeys([*values.get("categories", ()), value]))
            return True
        return value is not None and values.setdefault(place.field, value) == value


def _tree(places: list[Place], home: str) -> Tree:
    tree: Tree = {}
    for place in places:
        for namespace in (home, ""):
            *branches, leaf = (nodes.full_tag(tag, namespace) for tag in place.path)
            branch: Any = tree
            for tag in branches:
                branch = branch.setdefault(tag, {})
            branch[leaf] = place
    return tree


def _extras(node: Node, parts: dict[str, list[Node]] | None = None) -> Extras | None:
    kept: dict[str, Any] = (
        {"elements": elements} if (elements := schema.conform(node, _TAKEN.get(node[0], ()))[2:]) else {}
    )
    if parts and any(parts.values()):
        kept["parts"] = {key: part for key, part in parts.items() if part}
    return {"gpx": kept} if kept else None
