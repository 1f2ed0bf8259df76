"""lxml's parser, set to expand no entities and fetch nothing, and the mending of a source that it refuses."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from .source import Source

MAX_DEPTH = 256  # libxml2's own limit, which it drops together with the limit on the length of a text.
TOO_DEEP = f"elements are nested deeper than the limit of {MAX_DEPTH}"

_MAX_PREFIXES = 20
_UNDECLARED = re.compile(r"Namespace prefix (\S+) (?:for \S+ )?on (\S+) is not defined")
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

    def __init__(self, source: Source, *, keep_comments: bool = False, **options: Any) -> None:
        from lxml import etree

        # Do not add collect_ids=False for speed: it makes libxml2 load an external DTD after all.
        options |= {"resolve_entities": False, "no_network": True, "load_dtd": False}
        self._parser = etree.XMLPullParser(**options, remove_comments=not keep_comments, remove_pis=not keep_comments)
        self._source = source

    def feed(self, text: str) -> None:
        self._checked(self._parser.feed, text.encode(errors="surrogatepass"))

    def elements(self) -> Iterator[Any]:
        """Those of the events since the last call."""
        return (element for _, element in self._parser.read_events())

    def close(self) -> Any:
        return self._checked(self._parser.close)

    def parse(self, texts: Iterator[str]) -> Any:
        for text in texts:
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
            for sign, limit in _LIMITS.items():
                if re.search(sign, fault.message):
                    raise self._source.error(limit, line=fault.line)
            raise MalformedError(fault.message.strip().partition("\n")[0], fault.line)


def texts(source: Source) -> Iterator[str]:
    """The document in pieces, without its declaration, which may be misplaced or name the wrong encoding."""
    pieces = source.text_chunks()
    yield re.sub(r"\A[\s\ufeff]*<\?xml\s[^>]*>", lambda match: "\n" * match[0].count("\n"), next(pieces))
    yield from pieces


def mend(source: Source) -> None:
    """Put a well-formed document in place of the source's own, or raise an error that says why there is none."""
    from .xml_repairs import with_legal_characters
    from .xml_salvage import salvage

    text, fault = _with_prefixes(with_legal_characters("".join(texts(source)), source), source)
    if fault:
        source.damaged(fault, line=fault.line)
        text, lines, source.only_cut_off = salvage(text)
        for line in lines:
            if line > (fault.line or 0):
                source.damaged("this is not well-formed XML", line=line)
        text, fault = _with_prefixes(text, source)
    if fault:
        raise source.error(f"{fault}, and cannot be recovered", line=fault.line)
    source.rewrite(text)


def _with_prefixes(text: str, source: Source) -> tuple[str, MalformedError | None]:
    """The text with its prefixes declared, and the first fault that is left."""
    from .xml_repairs import with_prefix

    fault = _first_fault(text, source)
    for _ in range(_MAX_PREFIXES):
        if not fault or not (undeclared := _UNDECLARED.match(fault.reason)):
            break
        source.repaired(f"declared the prefix {undeclared[1]!r}, which the file only uses", line=fault.line)
        text = with_prefix(text, *undeclared.groups())
        fault = _first_fault(text, source)
    return text, fault


def _first_fault(text: str, source: Source) -> MalformedError | None:
    pieces = (text[start : start + 2**16] for start in range(0, len(text) + 1, 2**16))
    try:
        Parser(source, events=[], huge_tree=True, target=_NoTree()).parse(pieces)
    except MalformedError as fault:
        return fault
    return None


class _NoTree:
    def close(self) -> None:
        """All that lxml asks of a target."""
