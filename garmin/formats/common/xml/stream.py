"""Reading a large document element by element, so that memory stays flat."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from ..source import Source
from .parser import Element, Parser, pieces_of

FastPath: TypeAlias = Callable[[Element, str, int], int]
"""Reads siblings straight from the text, without the parser.

It gets their parent, a piece of the text and where in it the next sibling may start. It returns where it stopped.
"""


class ElementStream:
    """`fast_path` is tried after each `end_tag`, and reads only elements that end in that tag."""

    def __init__(self, source: Source, tags: list[str], end_tag: str, fast_path: FastPath | None) -> None:
        self.count = 0  # Of the elements that were read so far, in either way.
        self._source, self._end_tag, self._fast_path = source, end_tag, fast_path
        self._parser = Parser(source, events=["end"], tag=tags)
        self._previous: Element | None = None

    def read(self, skip: int = 0) -> Iterator[Element]:
        """Each element as it ends, apart from the first `skip`, and last the root."""
        parent = None  # Set while the last thing read is an element that may have siblings for the fast path.
        for text in _cut_after(self._end_tag, pieces_of(self._source)):
            start = 0 if parent is None else self._read_fast(parent, text, 0)
            while self._fast_path and (found := text.find(self._end_tag, start)) >= 0:
                end, parent = found + len(self._end_tag), None
                yield from self._parse(text[start : end - 1], skip)
                start = end
                # Only if this very character ends an element was it an end tag, and not part of a comment.
                for element in self._parse(">", skip):
                    yield element
                    parent = element.getparent()
                    start = self._read_fast(parent, text, end)
            if start < len(text):
                parent = None
                yield from self._parse(text[start:], skip)
        root = self._parser.close()
        _detach(self._previous)
        yield root

    def _parse(self, text: str, skip: int) -> Iterator[Element]:
        self._parser.feed(text)
        for element in self._parser.elements():
            _detach(self._previous)
            self._previous = element
            self.count += 1
            if self.count > skip:
                yield element

    def _read_fast(self, parent: Element, text: str, start: int) -> int:
        end = self._fast_path(parent, text, start) if self._fast_path else start
        self.count += text.count(self._end_tag, start, end)
        # The parser must count these lines too. As text they would add up, in a long track, to more than its limit.
        self._parser.feed("<!--" + "\n" * text.count("\n", start, end) + "-->")
        return end


def _cut_after(end_tag: str, pieces: Iterator[str]) -> Iterator[str]:
    """The same text, in pieces that end with this tag where they have one."""
    rest = ""
    for piece in pieces:
        before, tag, after = piece.rpartition(end_tag)
        yield rest + before + tag if tag else rest + piece
        rest = after if tag else ""
    yield rest


def _detach(element: Element | None) -> None:
    if element is not None:
        element.getparent().remove(element)
