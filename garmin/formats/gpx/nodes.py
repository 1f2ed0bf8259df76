"""XML elements as JSON values, so that what the model lacks can be kept and written back.

A node is a list: the tag, the attributes, then text and nodes in order. GPX's own tags are bare, those of the
namespaces below have our prefix for them, and any other keeps its prefix and carries the declaration.
"""

import re
from collections.abc import Iterator
from typing import Any, TypeAlias

from ...errors import DataError
from ..safe_xml import Element, escape
from ..values import quoted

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


def from_element(element: Element, home: str, scope: dict[str, str] = NAMESPACES) -> Node:
    """`home` is the namespace that the file uses for GPX."""
    attributes: dict[str, str] = {}

    def prefixed(name: str) -> str:
        uri, _, local = name[1:].rpartition("}") if name[0] == "{" else ("", "", name)
        if uri in ("", home, GPX):
            return local
        if not (prefix := _PREFIXES.get(uri)):
            own = next((prefix for prefix, bound in element.nsmap.items() if prefix and bound == uri), "ext")
            prefix = f"{own}_" if own in NAMESPACES else own
            if scope.get(prefix) != uri:
                attributes[f"xmlns:{prefix}"] = uri
        return f"{prefix}:{local}"

    node: Node = [prefixed(element.tag), attributes]
    for name, value in element.items():
        if name != _SCHEMA_HINT:
            attributes[prefixed(str(name))] = str(value)
    if not len(element):
        return [*node, element.text] if element.text else node
    inner = scope | {name[6:]: uri for name, uri in attributes.items() if name.startswith("xmlns:")}
    content: list[Any] = [element.text or ""]
    for child in element:
        content += from_element(child, home, inner if ":" in node[0] else scope), child.tail or ""
    is_prose = any(text.strip() for text in content[::2])
    return node + (list(filter(None, content)) if is_prose else content[1::2])


def from_extras(value: object, prefixes: frozenset[str] = frozenset([*NAMESPACES, "xml", "xmlns"])) -> Node:
    """A copy of a stored node. Extras can be edited, so this checks that it will make well-formed XML."""
    match value:
        case [str(tag), dict(attributes), *content] if all(isinstance(text, str) for text in attributes.values()):
            prefixes |= {name[6:] for name, uri in attributes.items() if name.startswith("xmlns:") and uri}
            names = [_NAME.fullmatch(name) for name in (tag, *attributes)]
            if all(name and (name[1] is None or name[1] in prefixes) for name in names):
                copies = [item if isinstance(item, str) else from_extras(item, prefixes) for item in content]
                return [tag, dict(attributes), *copies]
    raise DataError(f"The GPX extras hold {quoted(value)}, which is not an XML element.")


def children(node: Node, tag: str | None = None) -> list[Node]:
    return [child for child in node[2:] if not isinstance(child, str) and tag in (None, child[0])]


def text_of(node: Node) -> str:
    """All the text inside, without the line breaks and indentation around it."""
    text = "".join(item if isinstance(item, str) else text_of(item) for item in node[2:])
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


def lines(node: Node, indent: str) -> Iterator[str]:
    if len(node) == 2 or len(children(node)) < len(node) - 2:
        yield f"{indent}{_inline(node)}\n"
        return
    yield f"{indent}<{opening(node)}>\n"
    for child in node[2:]:
        yield from lines(child, indent + "  ")
    yield f"{indent}</{node[0]}>\n"


def opening(node: Node) -> str:
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in node[1].items())
    return f"{node[0]}{attributes}".replace("\n", "&#10;").replace("\t", "&#9;")


def _inline(node: Node) -> str:
    content = "".join([escape(item) if isinstance(item, str) else _inline(item) for item in node[2:]])
    return f"<{opening(node)}>{content}</{node[0]}>" if content else f"<{opening(node)}/>"
