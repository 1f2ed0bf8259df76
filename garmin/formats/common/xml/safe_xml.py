"""XML in and out. Parsing expands no entities and fetches nothing; lxml loads only when something is parsed."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TypeAlias, TypeVar

from ..source import Source
from .parser import CONTROL_RANGES, MAX_DEPTH, TOO_DEEP, MalformedError, Parser, pieces_of
from .parser import Element as Element
from .stream import ElementStream, FastPath

Namespaces: TypeAlias = tuple[tuple[str | None, str], ...]  # Prefixes and their URIs.
Lines: TypeAlias = Iterable[str]
Result = TypeVar("Result")

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_ILLEGAL = re.compile(f"[{CONTROL_RANGES}\ud800-\udfff]")
_ESCAPES = {ord(sign): f"&{name};" for sign, name in {"&": "amp", "<": "lt", ">": "gt", '"': "quot"}.items()}
_ESCAPES |= {code: f"&#{code};" for code in (0x0D, *range(0x7F, 0xA0))}  # Legal, but not to be sent to a terminal.
_HARMLESS = re.compile(r"[\w .:-]*")


def clean(text: str) -> str:
    """Replace the characters that XML cannot carry."""
    return _ILLEGAL.sub("\N{REPLACEMENT CHARACTER}", text)


def escape(text: str) -> str:
    """Text made safe between tags or double quotes."""
    return text if _HARMLESS.fullmatch(text) else clean(text).translate(_ESCAPES)


def inline(opening: str, *content: str) -> str:
    """An element on one line, or nothing if it would be empty. `opening` is the name and any attributes."""
    inside = "".join(content)
    return f"<{opening}>{inside}</{opening.partition(' ')[0]}>" if inside else ""


def block(opening: str, *content: str | Lines) -> Iterator[str]:
    """An element with each line of its content indented. Empty lines are left out."""
    yield f"<{opening}>"
    for part in content:
        lines = [part] if isinstance(part, str) else part
        yield from ("  " + line for line in lines if line)
    yield f"</{opening.partition(' ')[0]}>"


def leaf(name: str, text: str) -> str:
    """An element with this text, or nothing if there is none."""
    return inline(name, escape(text))


def local_name(element: Element) -> str:
    name: str = element.tag.rpartition("}")[2]
    return name


def text_in(element: Element) -> str:
    """All the text within it, without the blanks around."""
    return "".join(element.itertext()).strip()


def first_of(elements: list[Element], source: Source) -> Element | None:
    """Of elements that should come only once, the first that has content. Any other content gets a notice."""
    if len(elements) > 1:
        contents = [" ".join(" ".join(element.itertext()).split() or element.values()) for element in elements]
        filled = [(element, content) for element, content in zip(elements, contents, strict=True) if content]
        for element, content in filled:
            if content != filled[0][1]:
                source.repeated(local_name(element), content, line=element.sourceline)
        elements = [element for element, _ in filled] or elements
    return elements[0] if elements else None


def namespace_of(element: Element) -> str:
    namespace: str = element.tag.rpartition("}")[0].removeprefix("{")
    return namespace


def root_of(source: Source, name: str) -> Element:
    """The root's tag and attributes, after a check that it has this name and that the file defines no entities."""

    def find_root() -> Element:
        parser = Parser(source, events=["start"])
        for text in pieces_of(source):
            try:
                parser.feed(text)
            finally:  # What is wrong at the root explains any error after it.
                if (root := next(parser.elements(), None)) is not None:
                    _check_root(root, name, source)
            if root is not None:
                return root
        root = parser.close()
        _check_root(root, name, source)
        return root

    if source.recover and not source.is_rewritten:  # Now, since a stream cannot take back what it has given.
        _make_well_formed(source)
    return _retry_after_repairs(source, find_root)


def parse(source: Source, root: str) -> Element:
    """The whole document, whose root must have this name."""
    root_of(source, root)
    document = _retry_after_repairs(source, lambda: Parser(source, events=[], huge_tree=True).parse(pieces_of(source)))
    if document.xpath(f"boolean({'/*' * (MAX_DEPTH + 1)})"):
        raise source.error(TOO_DEEP)
    return document


def elements(source: Source, root: str, *names: str, fast_path: FastPath | None = None) -> Iterator[Element]:
    """Stream the elements of these names, in the root's namespace or none, each as it ends; and last the root.

    An element leaves the tree when the next one comes, so memory stays flat and a parent comes without such children.
    After each element of the first name, `fast_path` may read some of its following siblings straight from the text.
    """
    namespaces = namespace_of(root_of(source, root)), ""
    tags, end_tag = [f"{{{namespace}}}{name}" for name in names for namespace in namespaces], f"</{names[0]}>"
    stream = ElementStream(source, tags, end_tag, fast_path)
    try:
        yield from stream.read()
    except MalformedError:
        _make_well_formed(source)
        try:
            yield from ElementStream(source, tags, end_tag, fast_path).read(skip=stream.count)
        except MalformedError as error:
            raise source.error(error, line=error.line) from error


def fragment(content: str, namespaces: Namespaces) -> Element:
    """An element with this content, in the scope of these prefixes. Raises a SyntaxError."""
    from lxml import etree

    # With no DOCTYPE there are no entities to guard against.
    return etree.fromstring(f"<fragment {_declarations(namespaces)}>{content}</fragment>")


@lru_cache(maxsize=16)
def _declarations(namespaces: Namespaces) -> str:
    attributes = {f"xmlns:{prefix}" if prefix else "xmlns": uri for prefix, uri in namespaces}
    return " ".join(f'{name}="{escape(uri)}"' for name, uri in attributes.items())


def _make_well_formed(source: Source) -> None:
    """Put a well-formed document in place of the source's own, or raise an error that says why there is none."""
    from .recovery import without_damage
    from .repairs import with_legal_characters, with_valid_namespaces

    text = with_legal_characters("".join(pieces_of(source)), source)
    text, fault = with_valid_namespaces(text, source)
    if fault:
        text, fault = with_valid_namespaces(without_damage(text, fault, source), source)
    if fault:
        raise source.error(f"{fault}, and cannot be recovered", line=fault.line)
    source.rewrite(text)


def _retry_after_repairs(source: Source, attempt: Callable[[], Result]) -> Result:
    try:
        return attempt()
    except MalformedError:
        _make_well_formed(source)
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
