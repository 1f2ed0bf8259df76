"""The sample maps' cases, and small maps drawn in metres."""

from math import cos, radians

from garmin import Position, openlr
from garmin.model.position import path_length

CASES = "samples/openlr/map-cases.json"
PAPER_LINE = "CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE"
PAPER_CLOSED_LINE = "WwRboCNGfhJrBAAJ/zkb9AgTFQ=="
PAPER_POINT = "KwRboCNGfhJRAf/O/7SSQ00="
PAPER_POI = "KwRboCNGfhJRAf/O/7SSQ03/fgCD"
PAPER_CIRCLE = "AwRbYyNGu6o="
PAPER_GRID = "QwRbICNGeQBKAB8ABQAD"
PAPER_POLYGON = "EwRbHSNGdQFiAA//XADz/64AJP9b/7U="
BERLIN_LINE = "CwmShiVYczPJBgCs/y0zAQ=="


def stretch_of(location, road_map):
    roads = {road.id: road for road in road_map.roads}
    offsets = location.get("pos_off_m", 0), location.get("neg_off_m", 0)
    return openlr.Stretch(tuple(roads[line] for line in location["lines"]), *offsets)


def agrees(found, expected, metres=10):
    """The same roads, but for what is used of them within so many metres of the ends."""
    ends = [stretch.shape[index] for index in (0, -1) for stretch in (found, expected)]
    used = [[road for road, start, end in each.parts() if end - start > metres] for each in (found, expected)]
    return (
        all(set(roads) <= set(other.roads) for roads, other in zip(used, (expected, found), strict=True))
        and abs(found.length - expected.length) <= metres
        and max(ends[0].distance_to(ends[1]), ends[2].distance_to(ends[3])) <= metres
    )


def at(east, north, latitude=48.0):
    return Position(latitude + north / 111_195, 15 + east / 111_195 / cos(radians(latitude)))


def drawn(nodes, streets, latitude=48.0):
    """A map of nodes {"a": (east, north)} and streets "ab bc". ">ab" is one-way; "ab7" has class 7, not 4."""
    roads = []
    for street in streets.split():
        start, end = street.lstrip(">")[:2]
        road_class = int(street[-1]) if street[-1].isdigit() else 4
        for a, b in [(start, end)] if street[0] == ">" else [(start, end), (end, start)]:
            shape = at(*nodes[a], latitude), at(*nodes[b], latitude)
            roads.append(openlr.Road(a + b, a, b, road_class, openlr.FormOfWay(3), path_length(shape), shape))
    return openlr.RoadMap(roads)


def along(road_map, nodes, start=0, end=0):
    lines = [nodes[index : index + 2] for index in range(len(nodes) - 1)]
    return stretch_of({"lines": lines, "pos_off_m": start, "neg_off_m": end}, road_map)


def ids(roads):
    return [road.id for road in roads]


def sent(reference):
    return openlr.from_base64(openlr.to_base64(reference))
