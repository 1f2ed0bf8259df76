"""XML in and out. Parsing expands no entities and fetches nothing; lxml loads only when something is parsed."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import islice
from typing import Any, TypeAlias

from .source import Source

Element: TypeAlias = Any  # Of lxml.
Namespaces: TypeAlias = tuple[tuple[str | None, str], ...]  # Prefixes and their URIs.
Skim: TypeAlias = Callable[[Element, str, int], int]
"""Gets the parent, a piece of the text and where in it the next sibling may start. Returns where it stopped."""

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
MAX_DEPTH = 256  # libxml2's own limit, which it drops together with the limit on the length of a text.

_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = {ord(sign): f"&{name};" for sign, name in {"&": "amp", "<": "lt", ">": "gt", '"': "quot"}.items()}
_ESCAPES |= {code: f"&#{code};" for code in (0x0D, *range(0x7F, 0xA0))}  # Legal, but not to be sent to a terminal.
_HARMLESS = re.compile(r"[\w .:-]*")
_TOO_DEEP = f"elements are nested deeper than the limit of {MAX_DEPTH}"


def clean(text: str) -> str:
    """Replace the characters that XML cannot carry."""
    return _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", text)


def escape(text: str) -> str:
    """Text made safe between tags or double quotes."""
    return text if _HARMLESS.fullmatch(text) else clean(text).translate(_ESCAPES)


def local_name(element: Element) -> str:
    name: str = element.tag.rpartition("}")[2]
    return name


def root_of(source: Source, name: str) -> Element:
    """The root's tag and attributes, after a check that it has this name and that the file defines no entities."""
    parser = _parser(events=["start"])
    with _reporting(source):
        for text in _texts(source):
            try:
                parser.feed(text.encode())
            finally:  # What is wrong at the root explains any error after it.
                roots = [_checked_root(root, name, source) for _, root in islice(parser.read_events(), 1)]
            if roots:
                return roots[0]
        return _checked_root(parser.close(), name, source)


def parse(source: Source, root: str, *, keep_comments: bool = False) -> Element:
    """The whole document, whose root must have this name."""
    root_of(source, root)
    parser = _parser(events=[], huge_tree=True, keep_comments=keep_comments)
    with _reporting(source):
        for text in _texts(source):
            parser.feed(text.encode())
        document = parser.close()
    if document.xpath(f"boolean({'/*' * (MAX_DEPTH + 1)})"):
        raise source.error(_TOO_DEEP)
    return document


def elements(source: Source, root: str, *names: str, skim: Skim | None = None) -> Iterator[Element]:
    """Stream the elements of these names, in the root's namespace or none, each as it ends; and last the root.

    An element leaves the tree when the next one comes, so memory stays flat and a parent comes without such children.
    After each element of the first name, `skim` may take some of its following siblings straight from the text.
    """
    namespace = root_of(source, root).tag.removesuffix(root)
    parser = _parser(events=["end"], tag=[space + name for name in names for space in (namespace, "{}")])
    previous = None

    def feed(text: str) -> Iterator[Element]:
        nonlocal previous
        parser.feed(text.encode())
        for _, element in parser.read_events():
            _detach(previous)
            yield (previous := element)

    with _reporting(source):
        for text in _texts(source):
            start = 0
            while skim and (found := text.find(f"</{names[0]}>", start)) >= 0:
                end = found + len(f"</{names[0]}>")
                yield from feed(text[start : end - 1])
                start = end
                # Only if this very character ends an element was it an end tag, and not part of a comment.
                for element in feed(">"):
                    yield element
                    start = skim(element.getparent(), text, end)
                if start > end:
                    parser.feed(b"\n" * text.count("\n", end, start))  # For the line numbers in errors.
            yield from feed(text[start:])
        document = parser.close()
    _detach(previous)
    yield document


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


def _parser(*, keep_comments: bool = False, **options: Any) -> Any:
    from lxml import etree

    # Do not add collect_ids=False for speed: it makes libxml2 load an external DTD after all.
    options |= {"resolve_entities": False, "no_network": True, "load_dtd": False}
    return etree.XMLPullParser(**options, remove_comments=not keep_comments, remove_pis=not keep_comments)


def _texts(source: Source) -> Iterator[str]:
    """The document in pieces, without its declaration, which may be misplaced or name the wrong encoding."""
    texts = source.text_chunks()
    start = re.sub(r"\A[\s\ufeff]*<\?xml\s[^>]*>", lambda match: "\n" * match[0].count("\n"), next(texts))
    if "xmlns:xsi" not in start:  # Google Earth saves this hint without declaring its prefix.
        start = re.sub(r"(<Document\b[^<>]*\s)xsi:(?=schemaLocation=)", r"\1", start)
    yield start
    yield from texts


def _checked_root(root: Element, name: str, source: Source) -> Element:
    doctype = root.getroottree().docinfo
    if doctype.system_url or (doctype.internalDTD is not None and doctype.internalDTD.entities()):
        raise source.error("its DOCTYPE defines entities or points to another file, which is not safe. Remove it")
    if local_name(root) != name:
        raise source.error(f"expected <{name}> but found <{local_name(root)}>", line=root.sourceline)
    return root


@contextmanager
def _reporting(source: Source) -> Iterator[None]:
    from lxml import etree

    try:
        yield
    except UnicodeError as error:
        raise source.error(f"this is not {source.charset} text") from error
    except etree.XMLSyntaxError as error:
        reason = re.sub(r", line \d+, column \d+$", "", error.msg or "").strip()
        problem = f"this is not well-formed XML ({reason}). The file is damaged or cut off"
        raise source.error(_TOO_DEEP if "depth" in reason else problem, line=error.lineno) from error
