"""Reading GPX as a stream. The model takes the elements that it knows, and the rest become the extras."""

from ...model import Collection, Route, RouteLink, Track, TrackPoint, Waypoint
from ...model.navigation import Extras
from ..common.source import Source
from ..common.values import quoted
from ..common.xml import safe_xml
from ..common.xml.safe_xml import Element
from . import nodes, schema
from .fields import AUTO_NAMED, CREATOR, LINK, PATH_POINTS, path_key
from .nodes import Node
from .skimming import Skimmer
from .taking import Taker, extras_of

_STREAMED = ("trkpt", "trkseg", "trk", "rtept", "rte", "wpt")


def read(source: Source) -> Collection:
    return _Reader(source).read()


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.home = safe_xml.namespace_of(safe_xml.root_of(source, "gpx"))
        self.taker = Taker(source, self.home)

    def read(self) -> Collection:
        collection = Collection()
        route_points: list[Waypoint] = []
        segments: list[list[TrackPoint]] = []
        parts: dict[str, list[Node]] = {}
        skimmer = Skimmer(self.home, compact=self.source.compact)
        for element in safe_xml.elements(self.source, "gpx", *_STREAMED, fast_path=skimmer.skim):
            match safe_xml.local_name(element):
                case "trkpt":
                    if position := self.taker.position(element, element.sourceline, "a track point"):
                        skimmer.points.append(TrackPoint(position, **self.taker.track_point_fields(element)))
                case "trkseg":
                    parts[str(len(segments))] = schema.conform(nodes.from_element(element, self.home))[2:]
                    segments.append(skimmer.take_points())
                case "trk":
                    segments += [skimmer.take_points()] if skimmer.points else []  # Some programs leave out <trkseg>.
                    collection.tracks.append(self.track(element, segments, parts))
                    segments, parts = [], {}
                case "rtept":
                    route_points += filter(None, [self.waypoint(element, "route point")])
                case "rte":
                    collection.routes.append(self.route(element, route_points))
                    route_points = []
                case "wpt":
                    collection.waypoints += filter(None, [self.waypoint(element, "waypoint")])
                case _:
                    self.add_strays(collection, [part for part in (*segments, skimmer.points) if part], route_points)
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
        values, rest = self.taker.fields(element, Waypoint)
        name, line, node = values.pop("name"), element.sourceline, ["wpt", {}, *rest]
        item = f"the {noun} {quoted(name)}" if name else f"a {noun}"
        if not (position := self.taker.position(element, line, item)):
            return None
        if link := {field.removeprefix(LINK): values.pop(field) for field in list(values) if field.startswith(LINK)}:
            values["link"] = RouteLink(**link)
        shape = nodes.find(node, PATH_POINTS)
        nodes.remove(node, PATH_POINTS, shape)
        of_road = f"a point of the road after {item}"
        road = [(place, point[2:]) for point in shape if (place := self.taker.position(point[1], line, of_road))]
        extras = extras_of(node, {path_key(index, place): part for index, (place, part) in enumerate(road)})
        return Waypoint(name, position, path=tuple(place for place, _ in road), **values, extras=extras)

    def route(self, element: Element, points: list[Waypoint]) -> Route:
        values, rest = self.taker.fields(element, Route)
        node = ["rte", {}, *rest]
        if "color" in values:  # The writer puts this back: a colour cannot go without it.
            nodes.remove(node, AUTO_NAMED, [flag for flag in nodes.find(node, AUTO_NAMED) if flag[2:] == ["false"]])
        return Route(points=points, **values, extras=extras_of(node))

    def track(self, element: Element, segments: list[list[TrackPoint]], parts: dict[str, list[Node]]) -> Track:
        values, rest = self.taker.fields(element, Track)
        return Track(segments=segments, **values, extras=extras_of(["trk", {}, *rest], parts))

    def file_extras(self, root: Element, collection: Collection) -> Extras | None:
        node = nodes.from_element(root, self.home)
        kept = (extras_of(node) or {}).get("gpx", {})
        if root.get("creator", CREATOR) != CREATOR:
            kept["creator"] = root.get("creator")
        if nodes.find(node, ("metadata", "bounds")):
            kept["bounds_of"] = collection.summary()
        return {"gpx": kept} if kept else None
