"""Making valid JSON of what is whole in a damaged text, by dropping the entry of a list that the damage lies in."""

import re
from typing import NamedTuple

_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_OPENING = re.compile(r'\{\s*"[^"]*"\s*:')
_CLOSERS = {"[": "]", "{": "}"}


class _Value(NamedTuple):
    """A list or an object."""

    bracket: str
    start: int
    outer: "_Value | None"
    end: int = 0

    @property
    def is_entry(self) -> bool:
        return self.outer is not None and self.outer.bracket == "["


def without_entry(text: str, damage: int) -> str | None:
    """Go on at the next object that opens as those in the damaged list do. Lines stay where they were."""
    value, last = _scan(text, damage)
    while value:
        if last and last.bracket == "{" and last.is_entry and last.outer is value:
            return _resumed(text, text[: last.end] + ",", last, damage)
        if value.bracket == "{" and value.is_entry and (resumed := _resumed(text, text[: value.start], value, damage)):
            return resumed
        value = value.outer
    return None


def _resumed(text: str, kept: str, example: _Value, damage: int) -> str | None:
    if not (opening := _OPENING.match(text, example.start, damage)):
        return None
    indent = re.findall(r"\n[ \t]*\Z|\Z", text[max(0, example.start - 200) : example.start])[0]
    if (following := text.find(indent + opening[0], damage)) < 0:
        return None
    return kept + "\n" * text.count("\n", len(kept), following) + text[following:]


def up_to(text: str, damage: int) -> str | None:
    """The text up to the last whole entry of a list before the damage, with all that is open there closed."""
    _, last = _scan(text, damage)
    if last is None:
        return None
    closers, outer = "", last.outer
    while outer:
        closers, outer = closers + _CLOSERS[outer.bracket], outer.outer
    return text[: last.end] + closers


def _scan(text: str, end: int) -> tuple[_Value | None, _Value | None]:
    """The innermost value that is open at the end, and the last entry that is whole."""
    current, last = None, None
    for token in _TOKEN.finditer(text, 0, end):
        if token[0] in _CLOSERS:
            current = _Value(token[0], token.start(), current)
        elif token[0] in "]}" and current:
            if current.is_entry or not current.outer:
                last = current._replace(end=token.end())
            current = current.outer
    return current, last
