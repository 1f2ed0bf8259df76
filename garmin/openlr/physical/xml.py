"""The XML format, both ways.

XML has offsets in whole metres, where binary has shares of a leg. So that a binary reference survives the way there
and back, it is then embedded too, and is preferred on reading for as long as the rest of the document agrees with it.
"""

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias

from ...errors import DataError, FormatError
from ...formats.common.source import Source, open_source
from ...formats.common.values import format_number, parse_number, quoted
from ...formats.common.xml import safe_xml
from ...formats.common.xml.safe_xml import Element, local_name
from ...model import Position
from ..references import (
    ROAD_CLASSES,
    Circle,
    ClosedLine,
    FormOfWay,
    GeoCoordinate,
    Grid,
    Line,
    Offset,
    Orientation,
    PointAlongLine,
    PointWithAccess,
    Polygon,
    Rectangle,
    Reference,
    ReferencePoint,
    Side,
    offsets_of,
    require,
)
from .base64_text import from_base64, to_base64

_Node: TypeAlias = tuple[str, "str | int | Sequence[_Node]"]  # A tag with its attributes, and what it holds.

_NAMESPACE = "http://www.openlr.org/openlr"
_LARGEST_GRID = 2**15 - 1
_CLASSES = [f"FRC{number}" for number in ROAD_CLASSES]
_FORMS = [{"TRAFFIC_SQUARE": "TRAFFICSQUARE", "SLIP_ROAD": "SLIPROAD"}.get(form.name, form.name) for form in FormOfWay]
_SIDES = [side.name for side in Side]
_ORIENTATIONS = ["NO_ORIENTATION_OR_UNKNOWN", "WITH_LINE_DIRECTION", "AGAINST_LINE_DIRECTION", "BOTH"]


def from_xml(document: str | bytes) -> Reference:
    """Return the reference in an OpenLR document, or raise a FormatError."""
    with open_source(io.BytesIO(document.encode() if isinstance(document, str) else document)) as source:
        return read(replace(source, name="OpenLR XML"))


def to_xml(reference: Reference) -> str:
    """Return an OpenLR document. Raises a FormatError if XML cannot hold the reference."""
    nodes: list[_Node] = [("LocationID", reference.name), ("XMLLocationReference", [_location(reference)])]
    if any(offset.relative for offset in offsets_of(reference)):
        binary = 'BinaryLocationReference id="1" version="3"', to_base64(reference)
        nodes.append(("BinaryLocationReferences", [binary]))
    return safe_xml.DECLARATION + "".join(_lines((f'OpenLR xmlns="{_NAMESPACE}"', nodes), ""))


def read(source: Source) -> Reference:
    root = _Reader(safe_xml.parse(source, "OpenLR"), source)
    binaries = [binary for group in root.all("BinaryLocationReferences") for binary in group.all("*")]
    if root.all("XMLLocationReference") or not binaries:
        reference = root["XMLLocationReference"]["*"].reference()
        for binary in binaries:
            with suppress(FormatError):
                embedded = binary.base64()
                if _location(embedded) == _location(reference):
                    reference = embedded
    else:
        reference = binaries[0].base64()
    return replace(reference, name=root.text("LocationID"))


class _Reader:
    """Reads values from an element, and names its line in each error. `reader[tag]` is its only child of that tag."""

    def __init__(self, element: Element, source: Source) -> None:
        self._element, self._source = element, source
        self._tag, self.line, self.content = local_name(element), element.sourceline, (element.text or "").strip()

    def __getitem__(self, tag: str) -> "_Reader":
        if len(found := self.all(tag)) != 1:
            wanted = "location" if tag == "*" else f"<{tag}>"
            raise self._source.error(f"<{self._tag}> needs one {wanted}, but has {len(found)}", line=self.line)
        return found[0]

    def all(self, tag: str) -> list["_Reader"]:
        return [_Reader(child, self._source) for child in self._element.iterchildren(f"{{*}}{tag}")]

    def text(self, tag: str) -> str:
        """The text of a child that may be missing."""
        return self[tag].content if self.all(tag) else ""

    def number(self, tag: str) -> float:
        with self._source.at(line=self[tag].line, field=tag):
            return parse_number(self[tag].content)

    def count(self, tag: str) -> int:
        number = self.number(tag)
        with self._source.at(line=self[tag].line, field=tag):
            require(number.is_integer(), f"{number} is not a whole number")
        return int(number)

    def choice(self, tag: str, names: list[str], *, optional: bool = False) -> int:
        if optional and not self.text(tag):
            return 0
        with self._source.at(line=self[tag].line, field=tag):
            require(self.text(tag).upper() in names, f"{quoted(self.text(tag))} is not one of {', '.join(names)}")
        return names.index(self.text(tag).upper())

    def base64(self) -> Reference:
        try:
            return from_base64(self.content)
        except FormatError as error:
            raise self._source.error(str(error), line=self.line) from error

    def position(self) -> Position:
        with self._source.at(line=self.line):
            return Position(self.number("Latitude"), self.number("Longitude")).checked()

    def point(self, position: Position, lowest_class: int = 0, distance: float = 0.0) -> ReferencePoint:
        """A point whose line attributes this element holds."""
        road = self.choice("FRC", _CLASSES), FormOfWay(self.choice("FOW", _FORMS)), self.number("BEAR")
        with self._source.at(line=self.line):
            return ReferencePoint(position, *road, lowest_class, distance)

    def points(self, *, closed: bool = False) -> tuple[ReferencePoint, ...]:
        points = []
        # If there is none, asking for one raises the error that says so.
        for point in self.all("LocationReferencePoint") or [self["LocationReferencePoint"]]:
            leg = point["PathAttributes"].choice("LFRCNP", _CLASSES), point["PathAttributes"].number("DNP")
            points.append(point["LineAttributes"].point(point["Coordinates"].position(), *leg))
        if closed:
            return (*points, self["LastLine"].point(points[0].position))
        last = self["LastLocationReferencePoint"]
        return (*points, last["LineAttributes"].point(last["Coordinates"].position()))

    def offset(self, tag: str) -> Offset:
        return Offset(self["Offsets"].number(tag) if self.all("Offsets") and self["Offsets"].text(tag) else 0.0)

    def along(self) -> PointAlongLine:
        side = Side(self.choice("SideOfRoad", _SIDES, optional=True))
        orientation = Orientation(self.choice("Orientation", _ORIENTATIONS, optional=True))
        return PointAlongLine(self.points(), self.offset("PosOff"), side, orientation)

    def rectangle(self) -> Rectangle:
        return Rectangle(self["Rectangle"]["LowerLeft"].position(), self["Rectangle"]["UpperRight"].position())

    def reference(self) -> Reference:
        with self._source.at(line=self.line):
            match self._tag:
                case "PointLocationReference" | "AreaLocationReference":
                    return self["*"].reference()
                case "LineLocationReference":
                    return Line(self.points(), self.offset("PosOff"), self.offset("NegOff"))
                case "GeoCoordinate":
                    return GeoCoordinate(self["Coordinates"].position())
                case "PointAlongLine":
                    return self.along()
                case "PoiWithAccessPoint":
                    return PointWithAccess(self["Coordinates"].position(), self.along())
                case "CircleLocationReference":
                    return Circle(self["GeoCoordinate"]["Coordinates"].position(), round(self.number("Radius")))
                case "RectangleLocationReference":
                    return self.rectangle()
                case "GridLocationReference":
                    return Grid(self.rectangle(), self.count("NumColumns"), self.count("NumRows"))
                case "PolygonLocationReference":
                    return Polygon(tuple(corner.position() for corner in self["PolygonCorners"].all("Coordinates")))
                case "ClosedLineLocationReference":
                    return ClosedLine(self.points(closed=True))
            raise DataError(f"<{self._tag}> is not a type of location")


def _location(reference: Reference) -> _Node:
    match reference:
        case Line(points, start, end):
            return "LineLocationReference", _path(points, start, end)
        case GeoCoordinate(position):
            return "PointLocationReference", [("GeoCoordinate", [_position(position)])]
        case PointAlongLine():
            return "PointLocationReference", [("PointAlongLine", _along(reference))]
        case PointWithAccess(position, access):
            return "PointLocationReference", [("PoiWithAccessPoint", [*_along(access), _position(position)])]
        case Circle(centre, radius):
            return _area("Circle", ("GeoCoordinate", [_position(centre)]), ("Radius", radius))
        case Rectangle():
            return _area("Rectangle", _rectangle(reference))
        case Grid(cell, columns, rows):
            if max(columns, rows) > _LARGEST_GRID:
                raise FormatError(f"OpenLR XML cannot hold a grid of over {_LARGEST_GRID} columns or rows. Binary can.")
            return _area("Grid", _rectangle(cell), ("NumColumns", columns), ("NumRows", rows))
        case Polygon(corners):
            return _area("Polygon", ("PolygonCorners", [_position(corner) for corner in corners]))
        case ClosedLine(points):
            return _area("ClosedLine", *map(_leg, points[:-1]), _road(points[-1], "LastLine"))


def _area(shape: str, *content: _Node) -> _Node:
    return "AreaLocationReference", [(f"{shape}LocationReference", content)]


def _position(position: Position, tag: str = "Coordinates") -> _Node:
    latitude, longitude = (format_number(round(float(degrees), 10)) for degrees in position)
    return tag, [("Longitude", longitude), ("Latitude", latitude)]


def _rectangle(box: Rectangle) -> _Node:
    return "Rectangle", [_position(box.lower_left, "LowerLeft"), _position(box.upper_right, "UpperRight")]


def _road(point: ReferencePoint, tag: str = "LineAttributes") -> _Node:
    return tag, [("FRC", _CLASSES[point.road_class]), ("FOW", _FORMS[point.form]), ("BEAR", round(point.bearing) % 360)]


def _leg(point: ReferencePoint) -> _Node:
    path: _Node = "PathAttributes", [("LFRCNP", _CLASSES[point.lowest_class]), ("DNP", round(point.distance))]
    return "LocationReferencePoint", [_position(point.position), _road(point), path]


def _path(points: Sequence[ReferencePoint], start: Offset, end: Offset) -> list[_Node]:
    head, tail = round(start.metres(points[0].distance)), round(end.metres(points[-2].distance))
    if len(points) == 2:  # Rounding must not make the offsets overlap.
        tail = min(tail, round(points[0].distance) - head)
    last: _Node = "LastLocationReferencePoint", [_position(points[-1].position), _road(points[-1])]
    nodes = [*map(_leg, points[:-1]), last]
    if offsets := [(tag, metres) for tag, metres in (("PosOff", head), ("NegOff", tail)) if metres]:
        nodes.append(("Offsets", offsets))
    return nodes


def _along(point: PointAlongLine) -> list[_Node]:
    aspects = [("SideOfRoad", _SIDES[point.side]), ("Orientation", _ORIENTATIONS[point.orientation])]
    return [*_path(point.points, point.offset, Offset()), *aspects]


def _lines(node: _Node, indent: str) -> Iterator[str]:
    tag, content = node
    closing = f"</{tag.split()[0]}>\n"
    if isinstance(content, str | int):
        yield f"{indent}<{tag}>{safe_xml.escape(str(content))}{closing}"
    else:
        yield f"{indent}<{tag}>\n"
        for child in content:
            yield from _lines(child, indent + "  ")
        yield indent + closing
