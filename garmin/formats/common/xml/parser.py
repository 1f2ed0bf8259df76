"""lxml's parser, set to expand no entities and fetch nothing."""

import re
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from ..source import Source

Element: TypeAlias = Any  # Of lxml.

CONTROL_RANGES = "\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff"  # The characters that XML forbids, for use in a pattern.
MAX_DEPTH = 256  # libxml2's own limit, which it drops together with the limit on the length of a text.
TOO_DEEP = f"elements are nested deeper than the limit of {MAX_DEPTH}"

_LIMITS = {
    "^Excessive depth": TOO_DEEP,
    "^Name too long": "the name of an element or attribute is longer than the limit of 50,000 characters",
    "XML_PARSE_HUGE|too (?:big|long)|[Hh]uge (?:text|input)": "a text in it is longer than the limit of 10 MB",
}


class MalformedError(Exception):
    def __init__(self, reason: str, line: int | None) -> None:
        super().__init__(f"this is not well-formed XML ({reason})")
        self.reason, self.line = reason, line


class Parser:
    """Stops at the first fault. lxml would go on after an unknown prefix or entity, and complain only at the end."""

    def __init__(self, source: Source, **options: Any) -> None:
        from lxml import etree

        # Do not add collect_ids=False for speed: it makes libxml2 load an external DTD after all.
        options |= {"resolve_entities": False, "no_network": True, "load_dtd": False}
        self._parser = etree.XMLPullParser(**options, remove_comments=True, remove_pis=True)
        self._source = source

    def feed(self, text: str) -> None:
        self._checked(self._parser.feed, text.encode(errors="surrogatepass"))

    def elements(self) -> Iterator[Element]:
        """The elements that have started or ended since the last call, as the option `events` chooses."""
        return (element for _, element in self._parser.read_events())

    def close(self) -> Element:
        return self._checked(self._parser.close)

    def parse(self, pieces: Iterator[str]) -> Element:
        for text in pieces:
            self.feed(text)
        return self.close()

    def _checked(self, step: Callable[..., Any], *arguments: bytes) -> Any:
        try:
            result = step(*arguments)
        except SyntaxError as error:
            self._raise_first_logged()
            raise MalformedError(error.msg, error.lineno) from error
        self._raise_first_logged()
        return result

    def _raise_first_logged(self) -> None:
        if not (log := self._parser.feed_error_log):
            return
        for fault in log.filter_from_errors():
            if fault.type_name == "ERR_NO_MEMORY":
                raise MemoryError
            for pattern, limit in _LIMITS.items():
                if re.search(pattern, fault.message):
                    raise self._source.error(limit, line=fault.line)
            raise MalformedError(fault.message.strip().partition("\n")[0], fault.line)


def line_breaks(text: str) -> str:
    """What must stand in the place of this text, so that later lines keep their numbers."""
    return "\n" * text.count("\n")


def pieces_of(source: Source) -> Iterator[str]:
    """The document in pieces, without its declaration, which may be misplaced or name the wrong encoding."""
    pieces = source.text_chunks()
    yield re.sub(r"\A[\s\ufeff]*<\?xml\s[^>]*>", lambda match: line_breaks(match[0]), next(pieces))
    yield from pieces
