"""What Garmin's extensions allow. Anything else moves out of its group, to stand among the extensions by itself."""

import re
from collections import Counter

from .fields import COLOR, DISPLAY
from .nodes import Node, children, has_text
from .schema import DECIMAL, RANKS, as_other, put_in_order

_GROUPS = {tag for tag in RANKS if ":" in tag and tag.endswith("Extension")}  # Validators check only these.
_BYTE = r"0*(?:[1-9][0-9]?|1[0-9][0-9]|2[0-4][0-9]|25[0-4])"  # From 1 to 254.
_DEGREES = r"0*(?:(?:3[0-5][0-9]|[12]?[0-9]?[0-9])(?:\.[0-9]*)?|360(?:\.0*)?)"
_DOUBLE = rf"{DECIMAL}(?:[eE][+-]?[0-9]+)?|NaN|-?INF"
_TEXT = {
    **dict.fromkeys(["Proximity", "Temperature", "Depth", "atemp", "wtemp", "depth", "speed"], _DOUBLE),
    **dict.fromkeys(["course", "bearing"], _DEGREES),
    "hr": f"{_BYTE}|255",
    "cad": f"{_BYTE}|0",
    "IsAutoNamed": "true|false|0|1",
    "Subclass": "[0-9A-Fa-f]{36}",
}
_WORDS = {"DisplayColor": COLOR, "DisplayMode": DISPLAY}
_MOST = {"StreetAddress": 2, "Category": None, "PhoneNumber": None, "rpt": None}  # Of any other, one.
_ATTRIBUTES = {"PhoneNumber": [set(), {"Category"}], "rpt": [{"lat", "lon"}]}


def conform(node: Node) -> Node:
    for extensions in children(node, "extensions"):
        for group in children(extensions):
            if group[0] in _GROUPS and (group[1] or has_text(group)):
                group[0] = as_other(group[0])
            elif group[0] in _GROUPS:
                extensions += _take_strays(group)
            if group[0] == "gpxx:RouteExtension" and not children(group, "gpxx:IsAutoNamed"):
                group.append(["gpxx:IsAutoNamed", {}, "false"])
        put_in_order(extensions)
    return node


def _take_strays(parent: Node) -> list[Node]:
    """Remove and return what the schema does not allow in it, at any depth."""
    given = children(parent)
    del parent[2:]
    strays, counts = [], Counter[str]()
    for child in given:
        most = _MOST.get(child[0].rpartition(":")[2], 1)
        if (most and counts[child[0]] >= most) or not _is_allowed(child, parent[0]):
            is_checked_anywhere = child[0] in _GROUPS or ":" not in child[0]
            strays.append([as_other(child[0]), *child[1:]] if is_checked_anywhere else child)
            continue
        if child[0] in RANKS:
            strays += _take_strays(child)
        if child[2:] or child[0] != "gpxx:Categories":
            parent.append(child)
            counts[child[0]] += 1
    return strays


def _is_allowed(child: Node, parent: str) -> bool:
    prefix, _, name = child[0].rpartition(":")
    if prefix != parent.partition(":")[0] or name not in RANKS[parent]:
        return False
    if set(child[1]) not in _ATTRIBUTES.get(name, [set()]):
        return False
    inner = children(child)
    if child[0] in RANKS or name == "Extensions":
        are_foreign = all(":" in node[0] and not node[0].startswith(f"{prefix}:") for node in inner)
        return not has_text(child) and (are_foreign or name != "Extensions")
    text = "" if inner else "".join(child[2:]).strip(" \t\r\n")
    if name in _WORDS:
        return _WORDS[name].format(_WORDS[name].parse(text)) == text
    return not inner and (name not in _TEXT or re.fullmatch(_TEXT[name], text) is not None)
