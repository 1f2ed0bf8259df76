"""Making a well-formed document of what is whole in damaged XML. Every line stays where it was."""

import re
from typing import NamedTuple

from ..source import Source
from .parser import CONTROL_RANGES, MalformedError, line_breaks
from .repairs import Lines

# These count only if they are whole: half a point may be in the wrong place, and half a workout trains something else.
_ITEMS = {"wpt", "rtept", "trkpt", "rpt", "waypoint", "Point", "Trackpoint", "CoursePoint", "Workout"}
# These hold a list as their text. The pattern matches what is whole at its start.
_LISTS = {"coordinates": re.compile(r"[-+.,\deE\s]*\s"), "Route": re.compile(r"[A-Za-z0-9+/\s]*")}

_NAME = r"(?:[A-Za-z_][\w.-]*+:)?[A-Za-z_][\w.-]*+"
# Its braces take the quotation mark that ends an attribute.
_TEXT = rf"(?:[^<&{CONTROL_RANGES}{{}}]++|&(?:amp|lt|gt|quot|apos|[#]\d+|[#]x[0-9A-Fa-f]+);)"
_ATTRIBUTE = rf"""\s+({_NAME})\s*=\s*(?:"{_TEXT.format('"')}*+"|'{_TEXT.format("'")}*+')"""
_TOKEN = re.compile(
    rf"""(?P<text>{_TEXT.format("")}++|<!\[CDATA\[(?:(?!<!\[CDATA\[|[{CONTROL_RANGES}]).)*?\]\]>)
    |<(?P<start>{_NAME})(?P<attributes>(?:{_ATTRIBUTE})*+)\s*(?P<empty>/?)>
    |</(?P<end>{_NAME})\s*>
    |(?P<aside><!--(?:(?!<!--).)*?-->|<\?[^<>]*\?>|<!DOCTYPE[^<>]*>)
    |.[^<]*+""",
    re.DOTALL | re.VERBOSE | re.ASCII,
)


class _OpenElement(NamedTuple):
    name: str
    start: int  # Among the pieces.


def without_damage(text: str, first_fault: MalformedError, source: Source) -> str:
    """Reports each damaged line, which is an error unless the user has asked to recover."""
    source.damaged(first_fault, line=first_fault.line)
    document, lines = _Document(), Lines(text)
    damage: dict[int, int] = {}  # For each damaged line, the last place in it that is damaged.
    for token in _TOKEN.finditer(text):
        if not document.add(token):
            damage[lines.at(token.start())] = token.start()
    for line in damage:
        if line > (first_fault.line or 0):
            source.damaged("this is not well-formed XML", line=line)
    last_tag_end = text.rfind(">")
    source.only_cut_off = all(place >= last_tag_end for place in damage.values())
    whole = document.finish()
    if not whole.strip():
        raise source.error("nothing in it is whole")
    return whole


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Document:
    """Built token by token, as pieces of text. Where damage shows, the pieces that it puts in doubt are dropped."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.open: list[_OpenElement] = []
        self.broken_at: int | None = None  # What follows may be the rest of an item whose start is lost.
        self.root_has_ended = False

    def add(self, token: re.Match[str]) -> bool:
        """False if the token shows damage."""
        if token["start"] and _are_distinct(token["attributes"]):
            return self._start(token)
        if token["end"]:
            return self._end(token)
        if token["text"] and self.open and not self.root_has_ended:
            self.pieces.append(token[0] if token[0].startswith("<") else token[0].replace(">", "&gt;"))
            return True
        is_harmless = bool(token["aside"]) or token[0].isspace()
        if not is_harmless:
            self._drop_damaged()
        self.pieces.append(line_breaks(token[0]))
        return is_harmless

    def finish(self) -> str:
        self._drop_damaged()
        self._close_to(0)
        return "".join(self.pieces)

    def _start(self, token: re.Match[str]) -> bool:
        name, depth = token["start"], self._depth_of(token["start"])
        is_sound = not self.root_has_ended
        self.root_has_ended = False
        if depth == 0:  # Two files were joined. The second goes on in the root of the first.
            self._drop_damaged()
            self._close_to(1)
            self.pieces.append(line_breaks(token[0]))
            return False
        if depth is not None and _local(name) in _ITEMS:
            self._drop_damaged()
            is_sound = False
        elif depth is not None and self.broken_at is not None:
            self._close_to(depth)
        if _local(name) in _ITEMS:
            self.broken_at = None
        self.open.append(_OpenElement(name, len(self.pieces)))
        self.pieces.append(token[0])
        if token["empty"]:
            self.open.pop()
        return is_sound

    def _end(self, token: re.Match[str]) -> bool:
        name = token["end"]
        is_sound = bool(self.open) and self.open[-1].name == name
        if not is_sound:
            self._drop_damaged()
        if (depth := self._depth_of(name)) is not None:
            self._close_to(max(depth, 1))
            self.root_has_ended = depth == 0
        elif _local(name) in _ITEMS and self.broken_at is not None:
            self._drop_from(self.broken_at)
        self.pieces.append(line_breaks(token[0]))
        return is_sound

    def _drop_damaged(self) -> None:
        """Drop the item, or else the value, that the damage lies in."""
        if item := next((element for element in self.open if _local(element.name) in _ITEMS), None):
            self._drop_from(item.start)
        elif len(self.open) > 1 and len(self.pieces) <= (innermost := self.open[-1]).start + 2:
            content = "".join(self.pieces[innermost.start + 1 :])
            if _local(innermost.name) in _LISTS:
                whole = found[0] if (found := _LISTS[_local(innermost.name)].match(content)) else ""
                self.pieces[innermost.start + 1 :] = [whole, line_breaks(content[len(whole) :])]
                self._close_to(len(self.open) - 1)
            elif content.strip():
                self._drop_from(innermost.start)
        if self.broken_at is None and self.open:
            self.broken_at = len(self.pieces)

    def _drop_from(self, start: int) -> None:
        self.pieces[start:] = [line_breaks("".join(self.pieces[start:]))]
        self.open = [element for element in self.open if element.start < start]
        self.broken_at = None

    def _close_to(self, depth: int) -> None:
        while len(self.open) > depth:
            closed = self.open.pop()
            self.pieces.append(f"</{closed.name}>")
            if self.broken_at is not None and closed.start < self.broken_at:
                self.broken_at = len(self.pieces)

    def _depth_of(self, name: str) -> int | None:
        return next((depth for depth in reversed(range(len(self.open))) if self.open[depth].name == name), None)


def _are_distinct(attributes: str) -> bool:
    names = re.findall(_ATTRIBUTE, attributes)
    return len(names) == len(set(names))
