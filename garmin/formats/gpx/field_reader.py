"""Reading the fields of the model from an element. A value that cannot be read is left out, with a notice."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, TypeAlias

from ...model import Position, Route, Track, TrackPoint, Waypoint
from ..common.faults import HIGHEST_ALTITUDE, Faults
from ..common.features import name_key
from ..common.values import quoted
from ..common.xml.safe_xml import Element
from . import nodes, schema, speed_course
from .extras import as_extras
from .fields import INTEGER, NUMBER, PLACES, Place
from .nodes import Node

Tree: TypeAlias = dict[str, "Tree | Place"]
"""The places of a class's fields, by the tags that lead to them."""

_ABOUT_XML = "{http://www.w3.org/"  # Such attributes as xsi:type and xml:space hold no data.


class FieldReader:
    """`gpx_uri` is the namespace that the file uses for GPX."""

    def __init__(self, faults: Faults, gpx_uri: str) -> None:
        self.faults, self.gpx_uri = faults, gpx_uri
        self.trees = {cls: _tree(cls, gpx_uri) for cls in PLACES}

    def track_point_fields(self, element: Element) -> dict[str, Any]:
        values: dict[str, Any] = {}
        self.leave_out_attributes(element, "lat", "lon")
        if rest := self._read_children(element, self.trees[TrackPoint], values):
            values["extras"] = extras = as_extras(["trkpt", {}, *rest])
            if extras:
                speed_course.move_out(extras["gpx"])
        return values

    def fields(self, element: Element, cls: type[Waypoint | Route | Track]) -> tuple[dict[str, Any], list[Node]]:
        """The fields of a named item, and the elements that remain."""
        values: dict[str, Any] = {}
        rest = self._read_children(element, self.trees[cls], values)
        key = None
        if "name" not in values:
            others = dict(_named_texts(rest)) | {name: text.strip() for name, text in element.items()}
            key = name_key(others)
            values["name"] = others[key] if key else ""
        self.leave_out_attributes(element, "lat", "lon", key)
        return values, rest

    def leave_out_attributes(self, element: Element, *used: str | None) -> None:
        """Name those that another program has added to an element of GPX."""
        for name, text in element.items():
            if name not in used and text.strip() and not name.startswith(_ABOUT_XML):
                problem = f"{quoted(text)} is in an attribute that GPX does not have"
                self.faults.leave_out(problem, line=element.sourceline, field=name.rpartition("}")[2])

    def position(self, attributes: Any, line: int, item: str) -> Position | None:
        """None if the item must be skipped."""
        degrees = []
        for name in ("lat", "lon"):
            try:
                degrees.append(self.faults.number(attributes.get(name, ""), line=line, field=name, largest=180))
            except ValueError as error:
                problem = "this attribute is missing" if attributes.get(name) is None else error
                self.faults.skip(item, problem, line=line, field=name)
                return None
        return self.faults.position(*degrees, line=line)

    def _read_children(self, element: Element, tree: Tree, values: dict[str, Any]) -> list[Node]:
        """Put the fields that are below the element into `values`, and return what remains."""
        rest = []
        for child in element:
            place = tree.get(child.tag)
            if isinstance(place, Place):
                if self._read_value(child, place, values):
                    self.leave_out_attributes(child)
                else:
                    rest.append(nodes.from_element(child, self.gpx_uri))
            elif place is None:
                rest.append(self._as_node(child))
            else:
                self.leave_out_attributes(child)
                if inner := self._read_children(child, place, values):
                    rest.append([nodes.known_tag(child.tag, self.gpx_uri), {}, *inner])
        return rest

    def _as_node(self, element: Element) -> Node:
        """For the extras. Decimal commas are repaired there too."""
        node = nodes.from_element(element, self.gpx_uri)
        tag = node[0].removeprefix("gpxtpx2:")
        if tag in schema.DECIMALS and len(node) == 3 and isinstance(node[2], str) and "," in node[2]:
            with self.faults.optional(line=element.sourceline, field=tag):
                text = node.pop()
                node.append(self.faults.with_decimal_point(text, line=element.sourceline, field=tag, largest=999))
        return node

    def _read_value(self, element: Element, place: Place, values: dict[str, Any]) -> bool:
        """False for an element that is not understood, or that contradicts an earlier one."""
        text = "".join(element.itertext()) if len(element) else element.text
        if not text or text.isspace():
            return True
        line, tag = element.sourceline, place.path[-1]
        try:
            if place.codec.parse in (NUMBER.parse, INTEGER.parse):
                text = self.faults.with_decimal_point(text, line=line, field=tag, largest=HIGHEST_ALTITUDE)
            value = place.codec.parse(text)
        except ValueError as error:
            self.faults.leave_out(error, line=line, field=tag)
            return True
        if place.field == "categories":
            values["categories"] = tuple(dict.fromkeys([*values.get("categories", ()), value]))
            return True
        return value is not None and values.setdefault(place.field, value) == value


def _named_texts(rest: list[Node]) -> Iterator[tuple[str, str]]:
    """Where other programs put a name: in an element that GPX lacks, or among the extensions, as GDAL does."""
    for node in rest:
        for leaf in nodes.children(node) if node[0] == "extensions" else [node]:
            if not nodes.children(leaf) and not schema.is_standard(leaf[0]):
                yield leaf[0].rpartition(":")[2], nodes.text_of(leaf).strip()


@lru_cache(maxsize=16)
def _tree(cls: type, gpx_uri: str) -> Tree:
    tree: Tree = {}
    for place in PLACES[cls]:
        for namespace in (gpx_uri, ""):
            *branches, leaf = (nodes.full_tag(tag, namespace) for tag in place.path)
            branch: Any = tree
            for tag in branches:
                branch = branch.setdefault(tag, {})
            branch[leaf] = place
    return tree
