"""Taking values out of a parsed element, with the line and the name in every error."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar

from ...model import Position
from ..common.safe_xml import local_name
from ..common.source import Source
from ..common.values import parse_integer, parse_number
from .vocabulary import XSI

if TYPE_CHECKING:
    from ..common.safe_xml import Element

Value = TypeVar("Value")


class Node:
    def __init__(self, element: Element, source: Source) -> None:
        self.element, self.source = element, source
        self._children: dict[str, list[Element]] = {}
        for child in element:
            self._children.setdefault(local_name(child), []).append(child)

    @property
    def type(self) -> str:
        return str(self.element.get(f"{{{XSI}}}type", "")).rpartition(":")[2].strip()

    def __contains__(self, name: str) -> bool:
        return name in self._children

    def all(self, name: str) -> list[Node]:
        return [Node(child, self.source) for child in self._children.get(name, [])]

    def __getitem__(self, name: str) -> Node:
        """The first child of this name, or an empty stand-in."""
        return Node(self._children[name][0] if name in self else self.element.makeelement(name), self.source)

    def text(self, name: str = "") -> str:
        """All the text in a child, which passes over the <Value> of a heart rate; without a name, the node's own."""
        found = self._children.get(name) if name else [self.element]
        return "".join(map(str, found[0].itertext())).strip() if found else ""

    def get(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        """The value of a child or else an attribute."""
        text = self.text(name) or self.element.get(name, "").strip()
        if not text:
            return None
        with self.source.at(line=self._children.get(name, [self.element])[0].sourceline, field=name):
            return parse(text)

    def need(self, name: str, parse: Callable[[str], Value]) -> Value:
        value = self.get(name, parse)
        if value is None:
            raise self.source.error("this value is missing", line=self.element.sourceline, field=name)
        return value

    def number(self, name: str) -> float | None:
        return self.get(name, parse_number)

    def integer(self, name: str) -> int | None:
        return self.get(name, parse_integer)

    def choice(self, name: str, words: Mapping[Value, str]) -> Value | None:
        """Programs invent sports and point types, so an unknown word is no error."""
        word = self.get(name, str.casefold)
        return next((value for value, spelt in words.items() if spelt.casefold() == word), None)

    def position(self, name: str) -> Position | None:
        if not self.text(name):
            return None
        node = self[name]
        position = Position(node.need("LatitudeDegrees", parse_number), node.need("LongitudeDegrees", parse_number))
        with self.source.at(line=node.element.sourceline, field=name):
            return position.checked()
