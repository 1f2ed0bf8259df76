"""An item as a node again: its extras are checked, its fields go back in, and all is made to suit the schemas."""

from typing import Any

from ...errors import DataError
from ...model.plain import default_values
from . import garmin_schema, nodes, schema
from .fields import LINK, PLACES, TAKEN
from .nodes import Node

_REPEATABLE = {"address", "categories"}


def own_extras(item: Any) -> dict[str, Any]:
    if not isinstance(extras := (item.extras or {}).get("gpx", {}), dict):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged.")
    return extras


def kept(item: Any, key: str, kind: type) -> Any:
    """One entry of an item's GPX extras, or an empty one."""
    if not isinstance(entry := own_extras(item).get(key, kind()), kind):
        raise DataError(f"The GPX extras of a {type(item).__name__.lower()} are damaged at {key!r}.")
    return entry


def stored_elements(item: Any) -> list[Node]:
    return list(map(nodes.from_extras, kept(item, "elements", list)))


def stored_part(item: Any, key: str) -> list[Node]:
    part = kept(item, "parts", dict).get(key, [])
    return [nodes.from_extras(node) for node in (part if isinstance(part, list) else [part])]


def valid(tag: str, elements: list[Node]) -> Node:
    """Extras may have been edited, or stored by an earlier release, so they are made valid once more."""
    node = [tag, {}, *elements]
    return garmin_schema.conform(schema.conform(node, TAKEN.get(tag, ()))) if elements else node


def fill(node: Node, item: Any) -> Node:
    """Put each field that is set into the first of its places that can hold it."""
    cls: type = type(item)
    unset, done = default_values(cls), set()
    for field, path, codec in PLACES[cls]:
        value = getattr(item.link, field.removeprefix(LINK), None) if LINK in field else getattr(item, field)
        if value in (None, "", unset.get(field)) or field in done:
            continue
        texts = value if field == "categories" else [codec.spell(value)]
        if None not in texts:
            if field not in _REPEATABLE:
                nodes.remove(node, path, nodes.find(node, path))
            nodes.reach(node, path[:-1])[2:2] = [[path[-1], {}, text] for text in texts]
            done.add(field)
    schema.put_in_order(garmin_schema.conform(node))
    return node
