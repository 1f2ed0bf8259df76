"""What the model lacks, kept in an item's `extras["gpx"]`. Users can edit extras, so they are checked before use.

"elements" has the item's other child elements, as nodes. "parts" has those of a track's segments and of the points of a
route point's path. A track point may also have "speed" and "course", and a collection "creator", "bounds_of" and
"comments", which are written before the root.
"""

from typing import Any

from ...errors import DataError
from ...model.navigation import Extras
from . import nodes, schema
from .fields import MODEL_TAGS
from .nodes import Node


def as_extras(node: Node, parts: dict[str, list[Node]] | None = None) -> Extras | None:
    """`node` has what remains of an element when the model's fields are read."""
    elements = schema.conform(node, MODEL_TAGS.get(node[0], ()))[2:]
    kept: dict[str, Any] = {"elements": elements} if elements else {}
    if parts and any(parts.values()):
        kept["parts"] = {key: part for key, part in parts.items() if part}
    return {"gpx": kept} if kept else None


def path_key(index: int, position: tuple[float, float]) -> str:
    """Names a point of a path among the parts, such that its details are dropped if the path is changed."""
    return f"{index} {position[0]!r} {position[1]!r}"


def gpx_extras(item: Any) -> dict[str, Any]:
    if not isinstance(extras := (item.extras or {}).get("gpx", {}), dict):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged.")
    return extras


def stored(item: Any, key: str, kind: type) -> Any:
    """One entry of an item's GPX extras, or an empty one."""
    if not isinstance(entry := gpx_extras(item).get(key, kind()), kind):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged at {key!r}.")
    return entry


def stored_elements(item: Any) -> list[Node]:
    return list(map(nodes.from_extras, stored(item, "elements", list)))


def stored_part(item: Any, key: str) -> list[Node]:
    part = stored(item, "parts", dict).get(key, [])
    return [nodes.from_extras(node) for node in (part if isinstance(part, list) else [part])]
