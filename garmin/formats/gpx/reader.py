"""Reading GPX as a stream. The model takes the elements that it knows, and the rest become the extras."""

from ...model import Collection, Position, Route, RouteLink, Track, TrackPoint, Waypoint
from ...model.navigation import Extras
from ..common.source import Source
from ..common.values import quoted
from ..common.xml import safe_xml
from ..common.xml.safe_xml import Element
from . import nodes, schema
from .extras import as_extras, path_key
from .fast_reader import FastReader
from .field_reader import FieldReader
from .fields import AUTO_NAMED, CREATOR, LINK, PATH_POINTS
from .nodes import Node

_STREAMED = ("trkpt", "trkseg", "trk", "rtept", "rte", "wpt")


def read(source: Source) -> Collection:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.gpx_uri = safe_xml.namespace_of(safe_xml.root_of(source, "gpx"))
        self.field_reader = FieldReader(source, self.gpx_uri)

    def read(self) -> Collection:
        collection = Collection()
        route_points: list[Waypoint] = []
        segments: list[list[TrackPoint]] = []
        parts: dict[str, list[Node]] = {}
        fast_reader = FastReader(self.gpx_uri, compact=self.source.compact)
        for element in safe_xml.elements(self.source, "gpx", *_STREAMED, fast_path=fast_reader.read_run):
            match safe_xml.local_name(element):
                case "trkpt":
                    if position := self.field_reader.position(element, element.sourceline, "a track point"):
                        fast_reader.points.append(TrackPoint(position, **self.field_reader.track_point_fields(element)))
                case "trkseg":
                    self.field_reader.leave_out_attributes(element)
                    parts[str(len(segments))] = schema.conform(nodes.from_element(element, self.gpx_uri))[2:]
                    segments.append(fast_reader.take_points())
                case "trk":
                    if fast_reader.points:  # Some programs leave out <trkseg>.
                        segments.append(fast_reader.take_points())
                    collection.tracks.append(self.track(element, segments, parts))
                    segments, parts = [], {}
                case "rtept":
                    if point := self.waypoint(element, "route point"):
                        route_points.append(point)
                case "rte":
                    collection.routes.append(self.route(element, route_points))
                    route_points = []
                case "wpt":
                    if point := self.waypoint(element, "waypoint"):
                        collection.waypoints.append(point)
                case _:  # The root.
                    self.add_strays(collection, list(filter(None, [*segments, fast_reader.points])), route_points)
                    collection.extras = self.file_extras(element, collection)
        return collection

    def add_strays(self, collection: Collection, segments: list[list[TrackPoint]], points: list[Waypoint]) -> None:
        if segments or points:
            self.source.damaged("there are points outside any <trk> or <rte>")
        if segments:
            collection.tracks.append(Track(segments=segments))
        if points:
            collection.routes.append(Route(points=points))

    def waypoint(self, element: Element, noun: str) -> Waypoint | None:
        values, rest = self.field_reader.fields(element, Waypoint)
        name, line, node = values.pop("name"), element.sourceline, ["wpt", {}, *rest]
        item = f"the {noun} {quoted(name)}" if name else f"a {noun}"
        if not (position := self.field_reader.position(element, line, item)):
            return None
        if link_fields := [field for field in values if field.startswith(LINK)]:
            values["link"] = RouteLink(**{field.removeprefix(LINK): values.pop(field) for field in link_fields})
        path_points = nodes.find(node, PATH_POINTS)
        nodes.remove(node, PATH_POINTS, path_points)
        path: list[Position] = []
        parts = {}
        for _, attributes, *content in path_points:
            if bend := self.field_reader.position(attributes, line, f"a point of the road after {item}"):
                parts[path_key(len(path), bend)] = content
                path.append(bend)
        return Waypoint(name, position, path=tuple(path), **values, extras=as_extras(node, parts))

    def route(self, element: Element, points: list[Waypoint]) -> Route:
        values, rest = self.field_reader.fields(element, Route)
        node = ["rte", {}, *rest]
        if "color" in values:  # The writer puts this back: a colour cannot go without it.
            nodes.remove(node, AUTO_NAMED, [flag for flag in nodes.find(node, AUTO_NAMED) if flag[2:] == ["false"]])
        return Route(points=points, **values, extras=as_extras(node))

    def track(self, element: Element, segments: list[list[TrackPoint]], parts: dict[str, list[Node]]) -> Track:
        values, rest = self.field_reader.fields(element, Track)
        return Track(segments=segments, **values, extras=as_extras(["trk", {}, *rest], parts))

    def file_extras(self, root: Element, collection: Collection) -> Extras | None:
        node = nodes.from_element(root, self.gpx_uri)
        kept = (as_extras(node) or {}).get("gpx", {})
        if root.get("creator", CREATOR) != CREATOR:
            kept["creator"] = root.get("creator")
        if nodes.find(node, ("metadata", "bounds")):
            kept["bounds_of"] = collection.summary()
        return {"gpx": kept} if kept else None
