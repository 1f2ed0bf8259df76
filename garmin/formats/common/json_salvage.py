"""Making valid JSON of what is whole in a damaged text, by dropping the entry of a list that the damage lies in."""

import re
from typing import NamedTuple

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_OPENING = re.compile(r'\{\s*"[^"]*"\s*:')
_CLOSERS = {"[": "]", "{": "}"}


class _Open(NamedTuple):
    bracket: str
    start: int
    outer: "_Open | None"

    @property
    def is_entry(self) -> bool:
        return self.outer is not None and self.outer.bracket == "["


def without_entry(text: str, damage: int) -> str | None:
    """Go on at the next object that opens as the damaged one does, if there is one. Lines stay where they were."""
    entry, _ = _scan(text, damage)
    while entry and not (entry.is_entry and entry.bracket == "{"):
        entry = entry.outer
    if not entry or not (opening := _OPENING.match(text, entry.start, damage)):
        return None
    indent = re.search(r"\n[ \t]*\Z|\Z", text[max(0, entry.start - 200) : entry.start])
    assert indent
    following = text.find(indent[0] + opening[0], damage)
    if following < 0:
        return None
    return text[: entry.start] + "\n" * text.count("\n", entry.start, following) + text[following:]


def up_to(text: str, damage: int) -> str | None:
    """The text up to the last whole entry of a list before the damage, with all that is open there closed."""
    _, last = _scan(text, damage)
    if last is None:
        return None
    end, outer = last
    closers = ""
    while outer:
        closers, outer = closers + _CLOSERS[outer.bracket], outer.outer
    return text[:end] + closers


def _scan(text: str, end: int) -> tuple[_Open | None, tuple[int, _Open | None] | None]:
    """What is open at the end; and where the last whole entry ends, with what is open there."""
    current, last = None, None
    for token in _TOKEN.finditer(text, 0, end):
        if token[0] in _CLOSERS:
            current = _Open(token[0], token.start(), current)
        elif token[0] in "]}" and current:
            if current.is_entry or not current.outer:
                last = token.end(), current.outer
            current = current.outer
    return current, last
