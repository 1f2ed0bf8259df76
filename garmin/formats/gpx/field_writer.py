"""Making the node of an item: the elements from its extras, and among them its fields, as the schemas allow."""

from typing import Any

from ...model.plain import default_values
from . import garmin_schema, nodes, schema
from .fields import LINK, MODEL_TAGS, PLACES
from .nodes import Node

_REPEATABLE = {"address", "categories"}


def valid_node(tag: str, elements: list[Node]) -> Node:
    """Extras may have been edited, or stored by an earlier release, so they are made valid once more."""
    node = [tag, {}, *elements]
    return garmin_schema.conform(schema.conform(node, MODEL_TAGS.get(tag, ()))) if elements else node


def with_fields(node: Node, item: Any) -> Node:
    """Put each field that is set into the first of its places that can hold it."""
    cls: type = type(item)
    defaults, done = default_values(cls), set()
    for field, path, codec in PLACES[cls]:
        value = getattr(item.link, field.removeprefix(LINK), None) if LINK in field else getattr(item, field)
        if value in (None, "", defaults.get(field)) or field in done:
            continue
        texts = value if field == "categories" else [codec.format(value)]
        if None not in texts:
            if field not in _REPEATABLE:
                for repeat in nodes.find(node, path):  # The file had a second value.
                    repeat[0] = schema.as_other(repeat[0])
            nodes.reach(node, path[:-1])[2:2] = [[path[-1], {}, text] for text in texts]  # Before its other children.
            done.add(field)
    schema.put_in_order(garmin_schema.conform(node))
    return node
