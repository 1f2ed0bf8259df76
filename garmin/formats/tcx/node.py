"""Taking values out of a parsed element, with the line and the name in every error."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from math import inf
from typing import TypeVar

from ...model import Position
from ..common.faults import HIGHEST_ALTITUDE
from ..common.source import Source
from ..common.values import parse_integer, parse_number
from ..common.xml.safe_xml import Element, first_of, local_name, text_in
from .vocabulary import EXTENSION_FIGURES, XSI

Value = TypeVar("Value")
Default = TypeVar("Default")

# Tells a decimal comma from one that marks thousands.
_LARGEST = {"LatitudeDegrees": 180, "LongitudeDegrees": 180, "AltitudeMeters": HIGHEST_ALTITUDE}
_GROUPS = ("Extensions", *EXTENSION_FIGURES)  # Some programs write one of these for each figure.


class UnusableError(ValueError):
    """A value that an item cannot do without is missing or unreadable."""

    def __init__(self, problem: str, line: int, field: str) -> None:
        super().__init__(problem)
        self.line, self.field = line, field


class Node:
    """An element whose children go by their names alone, in any namespace."""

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
        """The child of this name, or an empty stand-in."""
        return Node(self._child(name) if name in self else self.element.makeelement(name), self.source)

    def _child(self, name: str) -> Element:
        """Any repeats leave the tree, so that each is told of only once."""
        found = self._children[name]
        if len(found) > 1:
            if name in _GROUPS:
                found[0].extend([child for repeat in found[1:] for child in repeat])
            kept = found[0] if name in _GROUPS else first_of(found, self.source)
            for repeat in found:
                if repeat is not kept:
                    self.element.remove(repeat)
            found[:] = [kept]
        return found[0]

    def text(self, name: str = "") -> str:
        """All the text in a child, which passes over the <Value> of a heart rate; without a name, the node's own."""
        if name and name not in self._children:
            return ""
        return text_in(self._child(name) if name else self.element)

    def get(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        """The value of a child or else an attribute. One that cannot be read is left out."""
        try:
            return self._value(name, parse)
        except UnusableError as error:
            self.source.leave_out(error, line=error.line, field=name)
            return None

    def need(self, name: str, parse: Callable[[str], Value]) -> Value:
        value = self._value(name, parse)
        if value is None:
            raise UnusableError("this value is missing", self.element.sourceline, name)
        return value

    def _value(self, name: str, parse: Callable[[str], Value]) -> Value | None:
        text = self.text(name) or self.element.get(name, "").strip()
        if not text:
            return None
        line = self._children.get(name, [self.element])[0].sourceline
        try:
            if parse in (parse_number, parse_integer):
                text = self.source.with_decimal_point(text, line=line, field=name, largest=_LARGEST.get(name, inf))
            return parse(text)
        except ValueError as error:
            raise UnusableError(str(error), line, name) from error

    def number(self, name: str) -> float | None:
        return self.get(name, parse_number)

    def integer(self, name: str) -> int | None:
        return self.get(name, parse_integer)

    def choice(self, name: str, words: Mapping[Value, str], default: Default) -> Value | Default:
        """Programs invent sports and point types, so an unknown word is no error."""
        word = self.get(name, str.casefold)
        return next((value for value, spelt in words.items() if spelt.casefold() == word), default)

    def position(self, name: str) -> Position | None:
        """None if there is none, as indoors. Raises an UnusableError."""
        if not self.text(name):
            return None
        node = self[name]
        degrees = node.need("LatitudeDegrees", parse_number), node.need("LongitudeDegrees", parse_number)
        return self.source.position(*degrees, line=node.element.sourceline, field=name)

    def optional_position(self, name: str) -> Position | None:
        with self.source.optional(line=self.element.sourceline, field=name):
            return self.position(name)
        return None

    @contextmanager
    def skipping(self, item: str) -> Iterator[None]:
        """If the block meets an unusable value, this item is skipped with a notice."""
        try:
            yield
        except UnusableError as error:
            self.source.skip(item, error, line=error.line, field=error.field)
