"""Reading GPX as a stream. An element becomes a node, the model takes what it knows, and the rest is the extras."""

from collections.abc import Mapping
from typing import Any

from ...model import Collection, Position, Route, RouteLink, Track, TrackPoint, Waypoint
from ...model.navigation import Extras
from .. import safe_xml
from ..safe_xml import Element
from ..source import Source
from ..values import parse_number, parse_time
from . import nodes, schema
from .fields import AUTO_NAMED, CREATOR, PATH_POINTS, PLACES, SENSORS, path_key
from .nodes import Node

_SENSOR_TAGS = {
    f"{{{nodes.NAMESPACES[prefix]}}}{tag}": (field, codec.parse)
    for prefix in ("gpxtpx", "gpxtpx2")
    for field, (tag, codec) in SENSORS.items()
}


def read(source: Source) -> Collection:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        namespace = safe_xml.root_of(source, "gpx").tag.removesuffix("gpx")
        self.home = namespace.strip("{}")
        self.ele, self.time, self.extensions = (namespace + tag for tag in ("ele", "time", "extensions"))

    def read(self) -> Collection:
        collection = Collection()
        route_points: list[Waypoint] = []
        points: list[TrackPoint] = []
        segments: list[list[TrackPoint]] = []
        parts: dict[str, list[Node]] = {}
        for element in safe_xml.elements(self.source, "gpx", "wpt", "rte", "rtept", "trk", "trkseg", "trkpt"):
            match safe_xml.local_name(element):
                case "trkpt":
                    points.append(self.common_point(element) or self.track_point(element))
                case "trkseg":
                    parts[str(len(segments))] = schema.conform(self.node(element))[2:]
                    segments.append(points)
                    points = []
                case "trk":
                    collection.tracks.append(self.track(element, [*segments, points] if points else segments, parts))
                    points, segments, parts = [], [], {}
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

    def common_point(self, element: Element) -> TrackPoint | None:
        """A short cut, ten times as fast, for the valid point that has no more than altitude, time and sensors."""
        try:
            latitude, longitude = float(element.get("lat")), float(element.get("lon"))
            point = TrackPoint(tuple.__new__(Position, (latitude, longitude)))
            for child in element:
                tag = child.tag
                if tag == self.ele and point.altitude is None:
                    point.altitude = parse_number(child.text)
                elif tag == self.time and point.time is None:
                    point.time = parse_time(child.text)
                elif tag != self.extensions or not _take_sensors(child, point):
                    return None
        except (AttributeError, KeyError, TypeError, ValueError):
            return None
        return point if -90 <= latitude <= 90 and -180 <= longitude <= 180 else None

    def track_point(self, element: Element) -> TrackPoint:
        node, line = self.node(element), element.sourceline
        return TrackPoint(self.position(node[1], line), **self.take(node, TrackPoint, line), extras=_extras(node))

    def waypoint(self, element: Element) -> Waypoint:
        node, line = self.node(element), element.sourceline
        values: dict[str, Any] = {"name": ""} | self.take(node, Waypoint, line)
        if link := self.take(node, RouteLink, line):
            values["link"] = RouteLink(**link)
        shape = nodes.find(node, PATH_POINTS)
        path = tuple(self.position(point[1], line) for point in shape)
        parts = {path_key(index, path[index]): nodes.children(point) for index, point in enumerate(shape)}
        nodes.remove(node, PATH_POINTS, shape)
        return Waypoint(position=self.position(node[1], line), path=path, **values, extras=_extras(node, parts))

    def route(self, element: Element, points: list[Waypoint]) -> Route:
        node = self.node(element)
        values = self.take(node, Route, element.sourceline)
        if "color" in values:  # The writer puts this back: a colour cannot go without it.
            nodes.remove(node, AUTO_NAMED, [flag for flag in nodes.find(node, AUTO_NAMED) if flag[2:] == ["false"]])
        return Route(points=points, **values, extras=_extras(node))

    def track(self, element: Element, segments: list[list[TrackPoint]], parts: dict[str, list[Node]]) -> Track:
        node = self.node(element)
        return Track(segments=segments, **self.take(node, Track, element.sourceline), extras=_extras(node, parts))

    def file_extras(self, root: Element, collection: Collection) -> Extras | None:
        node = self.node(root)
        kept = (_extras(node) or {}).get("gpx", {})
        if root.get("creator", CREATOR) != CREATOR:
            kept["creator"] = root.get("creator")
        if nodes.find(node, ("metadata", "bounds")):
            kept["bounds_of"] = collection.summary()
        return {"gpx": kept} if kept else None

    def node(self, element: Element) -> Node:
        return nodes.from_element(element, self.home)

    def position(self, attributes: Mapping[str, str], line: int | None) -> Position:
        degrees = []
        for name in ("lat", "lon"):
            with self.source.at(line=line, field=name):
                if name not in attributes:
                    raise ValueError("this attribute is missing")
                degrees.append(parse_number(attributes[name]))
        with self.source.at(line=line):
            return Position(*degrees).checked()

    def take(self, node: Node, cls: type, line: int | None) -> dict[str, Any]:
        """Move the values of a class's fields out of the node."""
        values: dict[str, Any] = {}
        for field, path, codec in PLACES[cls]:
            if not (found := nodes.find(node, path)):
                continue
            with self.source.at(line=line, field=path[-1]):
                if field == "categories":
                    value = tuple(map(nodes.text_of, found))
                elif text := nodes.text_of(found[0]):
                    value, found = codec.parse(text), found[:1]
                else:
                    nodes.remove(node, path, found[:1])
                    continue
            # A second place that disagrees with the first stays in the extras.
            if value is not None and values.setdefault(field, value) == value:
                nodes.remove(node, path, found)
        return values


def _take_sensors(extensions: Element, point: TrackPoint) -> bool:
    """Whether sensors are all that there is."""
    if len(extensions) != 1 or not len(group := extensions[0]) or not group.tag.endswith("}TrackPointExtension"):
        return False
    for sensor in group:
        field, parse = _SENSOR_TAGS[sensor.tag]
        setattr(point, field, parse(sensor.text))
    return True


def _extras(node: Node, parts: dict[str, list[Node]] | None = None) -> Extras | None:
    kept = {"elements": schema.conform(node)[2:], "parts": {key: part for key, part in (parts or {}).items() if part}}
    return {"gpx": held} if (held := {key: value for key, value in kept.items() if value}) else None
