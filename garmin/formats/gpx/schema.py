"""What GPX 1.1 allows where, and the moving of everything else to a place that it allows."""

import re
from collections.abc import Iterable
from decimal import Decimal

from ..common.values import format_time, parse_time
from .links import as_uri
from .nodes import Node, children, reach, text_of

_POINT = (
    "ele time magvar geoidheight name cmt desc src link sym type fix sat hdop vdop pdop ageofdgpsdata dgpsid extensions"
)
_LINE = "name cmt desc src link number type extensions"
_CONTENT = {
    "gpx": "metadata extensions",
    "metadata": "name desc author copyright link time keywords bounds extensions",
    "author": "name email link",
    "copyright": "year license",
    "link": "text type",
    "wpt": _POINT,
    "rtept": _POINT,
    "trkpt": _POINT,
    "rte": _LINE,
    "trk": _LINE,
    "trkseg": "extensions",
    "gpxx:WaypointExtension": "Proximity Temperature Depth DisplayMode Categories Address PhoneNumber Extensions",
    "gpxx:Categories": "Category",
    "gpxx:Address": "StreetAddress City State Country PostalCode Extensions",
    "gpxx:RouteExtension": "IsAutoNamed DisplayColor Extensions",
    "gpxx:RoutePointExtension": "Subclass rpt Extensions",
    "gpxx:rpt": "Subclass",
    "gpxx:TrackPointExtension": "Temperature Depth Extensions",
    "gpxx:TrackExtension": "DisplayColor Extensions",
    "gpxtpx:TrackPointExtension": "atemp wtemp depth hr cad Extensions",
    "gpxtpx2:TrackPointExtension": "atemp wtemp depth hr cad speed course bearing Extensions",
}
RANKS = {parent: {tag: rank for rank, tag in enumerate(tags.split())} for parent, tags in _CONTENT.items()}

DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_TEXT = {
    **dict.fromkeys(["ele", "geoidheight", "hdop", "vdop", "pdop", "ageofdgpsdata", "speed"], DECIMAL),
    **dict.fromkeys(["magvar", "course"], r"(?:3[0-5][0-9]|[0-2]?[0-9]?[0-9])(?:\.[0-9]*)?"),
    **dict.fromkeys(["sat", "number"], "[0-9]+"),
    "dgpsid": "[0-9]{1,3}|10[01][0-9]|102[0-3]",
    "fix": "none|2d|3d|dgps|pps",
    "year": "(?!0000)[0-9]{4}",
}
DECIMALS = {"geoidheight", "hdop", "vdop", "pdop", "ageofdgpsdata", "speed", "magvar", "course"}
_PATTERNS = {tag: re.compile(pattern) for tag, pattern in _TEXT.items()}
_ONLY_IN_1_0 = {"url", "speed", "course"}
_ATTRIBUTES = {
    "link": {"href"},
    "email": {"id", "domain"},
    "copyright": {"author"},
    "bounds": {"minlat", "minlon", "maxlat", "maxlon"},
}


def conform(node: Node, reserved: Iterable[str] = ()) -> Node:
    """Make the children of a point, line or file valid: GPX 1.0 is upgraded, and strays become extensions.

    The `reserved` tags are not allowed, since the model's fields are written to them.
    """
    given = children(node)
    del node[2:]
    if node[0] == "gpx" or not _ONLY_IN_1_0.isdisjoint([child[0] for child in given]):
        given = _upgraded([node[0], {}, *given])[2:]
    extensions, seen = [], set(reserved)
    for child in given:
        if child[0] == "extensions":
            extensions += children(child)
        elif child[0] == "metadata" and node[0] == "gpx":
            reach(node, ("metadata",)).extend(children(child))
        elif _is_allowed(child, node[0], seen):
            node.append(child)
        elif child[1] or children(child) or text_of(child) or ":" in child[0]:
            extensions.append(child)
    if node[0] == "gpx":
        node[2:] = map(conform, node[2:])
    if extensions:
        qualified = [child if ":" in child[0] else [as_other(child[0]), *child[1:]] for child in extensions]
        node.append(["extensions", {}, *qualified])
    put_in_order(node)
    return node


def as_other(tag: str) -> str:
    return f"other:{tag.rpartition(':')[2]}"


def is_standard(tag: str) -> bool:
    return tag in RANKS["wpt"] or tag in RANKS["rte"] or tag in _ONLY_IN_1_0 or tag == "urlname"


def put_in_order(node: Node) -> None:
    for child in node[2:]:
        if child[0] in RANKS or child[0] == "extensions":
            put_in_order(child)
    if len(node) > 3 and (ranks := RANKS.get(node[0])):
        node[2:] = sorted(node[2:], key=lambda child: ranks.get(child[0].rpartition(":")[2], len(ranks)))


def _is_allowed(child: Node, parent: str, seen: set[str]) -> bool:
    """`seen` collects the tags of the siblings that were allowed."""
    tag, attributes, *content = child
    if tag not in RANKS.get(parent, ()) or tag in seen or attributes.keys() != _ATTRIBUTES.get(tag, set()):
        return False
    if tag in RANKS:
        inner: set[str] = set()
        allowed = all(not isinstance(part, str) and _is_allowed(part, tag, inner) for part in content)
    elif attributes:
        allowed = not content and (tag != "bounds" or all(map(_is_bound, attributes.items())))
    elif len(content) == 1 and isinstance(content[0], str):
        text = _valid_text(tag, content[0])
        allowed = text is not None
        child[2] = text or content[0]
    else:
        allowed = not content and _valid_text(tag, "") is not None
    if allowed and tag == "link":
        attributes["href"] = as_uri(attributes["href"])
    if allowed and tag != "link":
        seen.add(tag)
    return allowed


def _valid_text(tag: str, text: str) -> str | None:
    """The text as the schema wants it, or None if it cannot be."""
    if tag == "time":
        try:
            return format_time(parse_time(text))
        except ValueError:
            return None
    if tag in _PATTERNS:
        return text.strip() if _PATTERNS[tag].fullmatch(text.strip()) else None
    return as_uri(text) if tag == "license" else text


def _is_bound(attribute: tuple[str, str]) -> bool:
    name, text = attribute
    if not re.fullmatch(DECIMAL, text.strip(" ")):
        return False
    return abs(Decimal(text)) <= 90 if name.endswith("lat") else -180 <= Decimal(text) < 180


def _upgraded(node: Node) -> Node:
    """Turn what only GPX 1.0 has into its form in 1.1."""
    old = {child[0]: child for child in children(node) if not children(child) and text_of(child)}

    def take(tag: str) -> str:
        node.remove(old[tag])
        return text_of(old[tag])

    if "url" in old:
        label = [["text", {}, take("urlname")]] if "urlname" in old else []
        node.append(["link", {"href": take("url")}, *label])
    for tag in ("speed", "course"):
        if node[0] == "trkpt" and tag in old and _PATTERNS[tag].fullmatch(text_of(old[tag])):
            reach(node, ("extensions", "gpxtpx2:TrackPointExtension")).append([f"gpxtpx2:{tag}", {}, take(tag)])
    if node[0] == "gpx":
        person: Node = [["name", {}, take("author")]] if "author" in old else []
        if "email" in old and "@" in text_of(old["email"]):
            person.append(["email", dict(zip(("id", "domain"), take("email").rsplit("@", 1), strict=True))])
        if person:
            node.append(["author", {}, *person])
        for child in children(node):
            if child[0] in RANKS["metadata"] and child[0] != "extensions":
                node.remove(child)
                reach(node, ("metadata",)).append(child)
    return node
