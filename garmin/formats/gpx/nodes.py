"""XML elements as JSON values, so that what the model lacks can be kept and written back.

A node is a list: `node[0]` is the tag, `node[1]` the attributes, and `node[2:]` the text and child nodes in order:
`["link", {"href": "a.jpg"}, ["text", {}, "Photo"]]`. GPX's own tags are bare, those of the namespaces below have our
prefix for them, and any other keeps its prefix and carries the declaration.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from sys import intern
from typing import Any, TypeAlias

from ...errors import DataError
from ..common.values import quoted
from ..common.xml.safe_xml import Element, escape

Node: TypeAlias = list[Any]

GPX = "http://www.topografix.com/GPX/1/1"
NAMESPACES = {
    "gpxx": "http://www.garmin.com/xmlschemas/GpxExtensions/v3",
    "gpxtpx": "http://www.garmin.com/xmlschemas/TrackPointExtension/v1",
    "gpxtpx2": "http://www.garmin.com/xmlschemas/TrackPointExtension/v2",
    "wptx1": "http://www.garmin.com/xmlschemas/WaypointExtension/v1",
    "gl": "urn:garmin-link:gpx:1",  # The fields of the model for which Garmin has no element.
    "other": "urn:garmin-link:gpx:other:1",  # Elements of a file that GPX 1.1 does not allow as they were.
}
_PREFIXES = {uri: prefix for prefix, uri in NAMESPACES.items()} | {"http://www.w3.org/XML/1998/namespace": "xml"}
_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_NAME = re.compile(r"(?:([^\W\d][\w.-]*):)?[^\W\d][\w.-]*")


def full_tag(tag: str, gpx_uri: str) -> str:
    """A node's tag as lxml spells it. `gpx_uri` is the namespace that the file uses for GPX."""
    prefix, _, local = tag.rpartition(":")
    uri = NAMESPACES[prefix] if prefix else gpx_uri
    return f"{{{uri}}}{local}" if uri else local


@lru_cache(maxsize=1024)
def known_tag(name: str, gpx_uri: str) -> str | None:
    """The reverse, or None in a foreign namespace."""
    uri, _, local = name.removeprefix("{").rpartition("}")
    if uri in ("", gpx_uri, GPX):
        return local
    return f"{_PREFIXES[uri]}:{local}" if uri in _PREFIXES else None


def from_element(element: Element, gpx_uri: str, scope: dict[str, str] = NAMESPACES) -> Node:
    attributes: dict[str, str] = {}

    def foreign(name: str) -> str:
        uri, _, local = name[1:].rpartition("}")
        own = next((prefix for prefix, bound in element.nsmap.items() if prefix and bound == uri), "ext")
        prefix = f"{own}_" if own in NAMESPACES else own
        if scope.get(prefix) != uri:
            attributes[f"xmlns:{prefix}"] = uri
        return intern(f"{prefix}:{local}")

    tag = known_tag(element.tag, gpx_uri) or foreign(element.tag)
    for name, value in element.items():
        if name != _SCHEMA_HINT:
            attributes[known_tag(name, gpx_uri) or foreign(name)] = value
    if not len(element):
        return [tag, attributes, element.text] if element.text else [tag, attributes]
    if ":" in tag:
        scope = scope | _declared(attributes)
    items = [element.text or ""]
    for child in element:
        items += from_element(child, gpx_uri, scope), child.tail or ""
    is_prose = "".join(items[::2]).strip()
    return [tag, attributes, *(filter(None, items) if is_prose else items[1::2])]


def from_extras(value: object, prefixes: frozenset[str] = frozenset([*NAMESPACES, "xml", "xmlns"])) -> Node:
    """A copy of a stored node. Extras can be edited, so this checks that it will make well-formed XML."""
    match value:
        case [str(tag), dict(attributes), *items]:
            are_sound = True
            if attributes:
                prefixes = prefixes.union(_declared(attributes))
                are_sound = all(_is_name(name, prefixes) and type(text) is str for name, text in attributes.items())
            if are_sound and _is_name(tag, prefixes):
                copies = [item if isinstance(item, str) else from_extras(item, prefixes) for item in items]
                return [tag, dict(attributes), *copies]
    raise DataError(f"The GPX extras hold {quoted(value)}, which is not an XML element.")


def _declared(attributes: dict[str, str]) -> dict[str, str]:
    """The prefixes that these attributes declare, with their URIs."""
    return {name.removeprefix("xmlns:"): uri for name, uri in attributes.items() if name.startswith("xmlns:") and uri}


@lru_cache(maxsize=1024)
def _is_name(name: str, prefixes: frozenset[str]) -> bool:
    match = _NAME.fullmatch(name)
    return match is not None and (match[1] is None or match[1] in prefixes)


def children(node: Node, tag: str | None = None) -> list[Node]:
    return [child for child in node[2:] if not isinstance(child, str) and tag in (None, child[0])]


def has_text(node: Node) -> bool:
    """Directly in it, not in its children."""
    return any(isinstance(item, str) for item in node[2:])


def text_of(node: Node) -> str:
    return unindented("".join([item if isinstance(item, str) else text_of(item) for item in node[2:]]))


def unindented(text: str) -> str:
    """Without the line breaks and indentation around it. Mere blanks may be part of a name on a unit."""
    stripped = text.strip()
    return stripped if not stripped or text.count("\n") > stripped.count("\n") else text


def find(node: Node, path: tuple[str, ...]) -> list[Node]:
    found = [node]
    for tag in path:
        found = [child for parent in found for child in parent[2:] if child[0] == tag and not isinstance(child, str)]
    return found


def remove(node: Node, path: tuple[str, ...], unwanted: list[Node]) -> None:
    """Take these nodes away from the end of the path, and with them any parent that is left empty."""
    identities = set(map(id, unwanted))
    if len(path) > 1:
        for child in children(node, path[0]):
            remove(child, path[1:], unwanted)
            if len(child) == 2:
                identities.add(id(child))
    node[2:] = [child for child in node[2:] if id(child) not in identities]


def reach(node: Node, path: tuple[str, ...]) -> Node:
    """The node at the end of the path, made if need be."""
    for tag in path:
        if not children(node, tag):
            node.append([tag, {}])
        node = children(node, tag)[0]
    return node


def lines(siblings: Iterable[Node], indent: str) -> Iterator[str]:
    for node in siblings:
        if not node[2:] or has_text(node):
            yield f"{indent}{inline(node)}\n"
        else:
            yield f"{indent}<{opening(node)}>\n"
            yield from lines(node[2:], indent + "  ")
            yield f"{indent}</{node[0]}>\n"


def opening(node: Node) -> str:
    if not node[1]:
        return str(node[0])
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in node[1].items())
    return f"{node[0]}{attributes}".replace("\n", "&#10;").replace("\t", "&#9;")


def inline(node: Node | str) -> str:
    if isinstance(node, str):
        return escape(node)
    return f"<{opening(node)}>{content(node[2:])}</{node[0]}>" if len(node) > 2 else f"<{opening(node)}/>"


def content(items: list[Node | str]) -> str:
    return "".join(map(inline, items))
