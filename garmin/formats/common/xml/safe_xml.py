"""XML in and out. Parsing expands no entities and fetches nothing; lxml loads only when something is parsed."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, TypeAlias, TypeVar

from ..source import Source
from .parser import MAX_DEPTH, TOO_DEEP, MalformedError, Parser, texts

Element: TypeAlias = Any  # Of lxml.
Namespaces: TypeAlias = tuple[tuple[str | None, str], ...]  # Prefixes and their URIs.
Result = TypeVar("Result")
Skim: TypeAlias = Callable[[Element, str, int], int]
"""Gets the parent, a piece of the text and where in it the next sibling may start. Returns where it stopped."""

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(sign): f"&{name};" for sign, name in {"&": "amp", "<": "lt", ">": "gt", '"': "quot"}.items()}
_ESCAPES |= {code: f"&#{code};" for code in (0x0D, *range(0x7F, 0xA0))}  # Legal, but not to be sent to a terminal.
_HARMLESS = re.compile(r"[\w .:-]*")


def clean(text: str) -> str:
    """Replace the characters that XML cannot carry."""
    return _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", text)


def escape(text: str) -> str:
    """Text made safe between tags or double quotes."""
    return text if _HARMLESS.fullmatch(text) else clean(text).translate(_ESCAPES)


def local_name(element: Element) -> str:
    name: str = element.tag.rpartition("}")[2]
    return name


def namespace_of(element: Element) -> str:
    namespace: str = element.tag.rpartition("}")[0].removeprefix("{")
    return namespace


def root_of(source: Source, name: str) -> Element:
    """The root's tag and attributes, after a check that it has this name and that the file defines no entities."""

    def find_root() -> Element:
        parser = Parser(source, events=["start"])
        for text in texts(source):
            try:
                parser.feed(text)
            finally:  # What is wrong at the root explains any error after it.
                if (root := next(parser.elements(), None)) is not None:
                    _check_root(root, name, source)
            if root is not None:
                return root
        _check_root(root := parser.close(), name, source)
        return root

    if source.recover and not source.is_rewritten:  # Now, since a stream cannot take back what it has given.
        _mend(source)
    return _mending(source, find_root)


def parse(source: Source, root: str) -> Element:
    """The whole document, whose root must have this name."""
    root_of(source, root)
    document = _mending(source, lambda: Parser(source, events=[], huge_tree=True).parse(texts(source)))
    if document.xpath(f"boolean({'/*' * (MAX_DEPTH + 1)})"):
        raise source.error(TOO_DEEP)
    return document


def elements(source: Source, root: str, *names: str, skim: Skim | None = None) -> Iterator[Element]:
    """Stream the elements of these names, in the root's namespace or none, each as it ends; and last the root.

    An element leaves the tree when the next one comes, so memory stays flat and a parent comes without such children.
    After each element of the first name, `skim` may take some of its following siblings straight from the text.
    """
    spaces = namespace_of(root_of(source, root)), ""
    stream = _Stream([f"{{{space}}}{name}" for name in names for space in spaces], f"</{names[0]}>", skim)
    try:
        yield from stream.read(source)
    except MalformedError:
        _mend(source)
        try:
            yield from stream.read(source)
        except MalformedError as error:
            raise source.error(error, line=error.line) from error


class _Stream:
    """A second reading, after repairs, goes on behind the elements that the first has given."""

    def __init__(self, tags: list[str], end_tag: str, skim: Skim | None) -> None:
        self.tags, self.end_tag, self.skim = tags, end_tag, skim
        self.given = 0

    def read(self, source: Source) -> Iterator[Element]:
        parser = Parser(source, events=["end"], tag=self.tags)
        previous, to_pass = None, self.given

        def feed(text: str) -> Iterator[Element]:
            nonlocal previous, to_pass
            parser.feed(text)
            for element in parser.elements():
                _detach(previous)
                previous = element
                if to_pass:
                    to_pass -= 1
                else:
                    self.given += 1
                    yield element

        def skim(parent: Element, text: str, start: int) -> int:
            end = self.skim(parent, text, start) if self.skim else start
            self.given += text.count(self.end_tag, start, end)
            parser.feed("\n" * text.count("\n", start, end))  # For the line numbers in errors.
            return end

        parent = None  # Set while the last thing read is an element that may have siblings to skim.
        for text in _cut_after(self.end_tag, texts(source)):
            start = 0 if parent is None else skim(parent, text, 0)
            while self.skim and (found := text.find(self.end_tag, start)) >= 0:
                end, parent = found + len(self.end_tag), None
                yield from feed(text[start : end - 1])
                start = end
                # Only if this very character ends an element was it an end tag, and not part of a comment.
                for element in feed(">"):
                    yield element
                    parent = element.getparent()
                    start = skim(parent, text, end)
            if start < len(text):
                parent = None
                yield from feed(text[start:])
        document = parser.close()
        _detach(previous)
        yield document


def _cut_after(end_tag: str, pieces: Iterator[str]) -> Iterator[str]:
    """The same text, in pieces that end with this tag where they have one."""
    rest = ""
    for piece in pieces:
        before, tag, after = piece.rpartition(end_tag)
        yield rest + before + tag if tag else rest + piece
        rest = after if tag else ""
    yield rest


def fragment(content: str, namespaces: Namespaces) -> Element:
    """An element with this content, in the scope of these prefixes. Raises a SyntaxError."""
    from lxml import etree

    # With no DOCTYPE there are no entities to guard against.
    return etree.fromstring(f"<fragment {_declarations(namespaces)}>{content}</fragment>")


@lru_cache(maxsize=16)
def _declarations(namespaces: Namespaces) -> str:
    return " ".join(f'xmlns{f":{prefix}" if prefix else ""}="{escape(uri)}"' for prefix, uri in namespaces)


def _detach(element: Element | None) -> None:
    if element is not None:
        element.getparent().remove(element)


def _mend(source: Source) -> None:
    from .mending import mend

    mend(source)


def _mending(source: Source, attempt: Callable[[], Result]) -> Result:
    try:
        return attempt()
    except MalformedError:
        _mend(source)
    try:
        return attempt()
    except MalformedError as error:
        raise source.error(error, line=error.line) from error


def _check_root(root: Element, name: str, source: Source) -> None:
    doctype = root.getroottree().docinfo
    if doctype.system_url or (doctype.internalDTD is not None and doctype.internalDTD.entities()):
        raise source.error("its DOCTYPE defines entities or points to another file, which is not safe. Remove it")
    if local_name(root).rpartition(":")[2] != name:
        raise source.error(f"expected <{name}> but found <{local_name(root)}>", line=root.sourceline)
