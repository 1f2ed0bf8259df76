"""Speed and course, which differ on every track point of a phone's or a logger's file.

Their text is kept beside the point's other elements, which have an empty element in its place. Those are then the same
from point to point, so they are parsed, stored and spelt only once.
"""

import re
from collections.abc import Iterator
from typing import Any

from ...errors import DataError
from ..common.values import quoted
from .nodes import Node, children

_FIGURE = r"(?:3[0-5][0-9]|[0-2]?[0-9]?[0-9])(?:\.[0-9]++)?"  # Under 360, and so valid as either.
_IS_FIGURE = re.compile(_FIGURE).fullmatch
_IN_XML = {name: re.compile(rf"{name}>({_FIGURE})</") for name in ("speed", "course")}
NAMES = tuple(_IN_XML)


def lift(kept: dict[str, Any]) -> None:
    """Move the figures out of a point's elements, and beside them."""
    for name in NAMES:
        match list(_named(kept["elements"], name)):
            case [[_, _, str(text)] as node] if _IS_FIGURE(text):
                kept[name] = node.pop()


def put_back(elements: list[Node], figures: dict[str, str]) -> None:
    for name, text in figures.items():
        for node in _named(elements, name):
            node[2:] = [text]


def figures_in(kept: dict[str, Any]) -> dict[str, str]:
    """Extras can be edited, so this checks them."""
    figures = {name: kept[name] for name in NAMES if name in kept}
    for name, text in figures.items():
        if type(text) is not str or not _IS_FIGURE(text):
            raise DataError(f"The GPX extras hold the {name} {quoted(text)}, which is not text like '12.5'.")
    return figures


def zeroed(xml: str) -> tuple[str, dict[str, str]]:
    """A point's content with a 0 for each figure, and the figures."""
    figures = {}
    for name, pattern in _IN_XML.items():
        if name in xml and (found := pattern.search(xml)) and xml.count(name) == 2:
            xml, figures[name] = f"{xml[: found.start(1)]}0{xml[found.end(1) :]}", found[1]
    return xml, figures


def _named(elements: list[Node], name: str) -> Iterator[Node]:
    for node in elements:
        if node[0].rpartition(":")[2] == name:
            yield node
        yield from _named(children(node), name)
