"""Mending XML that the parser refuses: first the repairs, and then, if the user has asked for it, the salvage."""

import re

from ..source import CHUNK_SIZE, Source
from .parser import MalformedError, Parser, texts
from .repairs import with_legal_characters, with_prefix, without_invalid_namespaces
from .salvage import salvage

_MAX_PREFIXES = 20
_UNDECLARED = re.compile(r"Namespace prefix (\S+) (?:for \S+ )?on (\S+) is not defined")


def mend(source: Source) -> None:
    """Put a well-formed document in place of the source's own, or raise an error that says why there is none."""
    text, fault = _with_prefixes(with_legal_characters("".join(texts(source)), source), source)
    if fault:
        source.damaged(fault, line=fault.line)
        text, lines, source.only_cut_off = salvage(text)
        for line in lines:
            if line > (fault.line or 0):
                source.damaged("this is not well-formed XML", line=line)
        if not text.strip():
            raise source.error("nothing in it is whole")
        text, fault = _with_prefixes(text, source)
    if fault:
        raise source.error(f"{fault}, and cannot be recovered", line=fault.line)
    source.rewrite(text)


def _with_prefixes(text: str, source: Source) -> tuple[str, MalformedError | None]:
    """The text with its prefixes declared, and the first fault that is left."""
    fault = _first_fault(text, source)
    if fault and fault.reason.startswith("xmlns") and (valid := without_invalid_namespaces(text)) != text:
        source.repaired("removed a namespace that is no valid address", line=fault.line)
        text, fault = valid, _first_fault(valid, source)
    for _ in range(_MAX_PREFIXES):
        if not fault or not (undeclared := _UNDECLARED.match(fault.reason)):
            break
        source.repaired(f"declared the prefix {undeclared[1]!r}, which the file only uses", line=fault.line)
        text = with_prefix(text, *undeclared.groups())
        fault = _first_fault(text, source)
    return text, fault


def _first_fault(text: str, source: Source) -> MalformedError | None:
    pieces = (text[start : start + CHUNK_SIZE] for start in range(0, len(text) + 1, CHUNK_SIZE))
    try:
        Parser(source, events=[], huge_tree=True, target=_NoTree()).parse(pieces)
    except MalformedError as fault:
        return fault
    return None


class _NoTree:
    def close(self) -> None:
        """All that lxml asks of a target."""
