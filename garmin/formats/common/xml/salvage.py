"""Making a well-formed document of what is whole in damaged XML. Every line stays where it was."""

import re
from typing import NamedTuple

from .repairs import CONTROL, Lines

# These count only if they are whole: half a point may be in the wrong place, and half a workout trains something else.
_ITEMS = {"wpt", "rtept", "trkpt", "rpt", "waypoint", "Point", "Trackpoint", "CoursePoint", "Workout"}
# These hold a list as their text. The pattern matches what is whole at its start.
_LISTS = {"coordinates": re.compile(r"[-+.,\deE\s]*\s"), "Route": re.compile(r"[A-Za-z0-9+/\s]*")}

_NAME = r"(?:[A-Za-z_][\w.-]*+:)?[A-Za-z_][\w.-]*+"
_TEXT = r"(?:[^<&\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff{}]++|&(?:amp|lt|gt|quot|apos|[#]\d+|[#]x[0-9A-Fa-f]+);)"
_ATTRIBUTE = rf"""\s+({_NAME})\s*=\s*(?:"{_TEXT.format('"')}*+"|'{_TEXT.format("'")}*+')"""
_TOKEN = re.compile(
    rf"""(?P<text>{_TEXT.format("")}++|<!\[CDATA\[(?:(?!<!\[CDATA\[|{CONTROL}).)*?\]\]>)
    |<(?P<start>{_NAME})(?P<attributes>(?:{_ATTRIBUTE})*+)\s*(?P<empty>/?)>
    |</(?P<end>{_NAME})\s*>
    |(?P<aside><!--(?:(?!<!--).)*?-->|<\?[^<>]*\?>|<!DOCTYPE[^<>]*>)
    |.[^<]*+""",
    re.DOTALL | re.VERBOSE | re.ASCII,
)


class Salvaged(NamedTuple):
    text: str
    lines: list[int]  # Where it was damaged.
    only_cut_off: bool  # Nothing is missing but its end.


class _Open(NamedTuple):
    name: str
    start: int  # Among the pieces.


def salvage(text: str) -> Salvaged:
    document, lines, spots = _Document(), Lines(text), {}
    for token in _TOKEN.finditer(text):
        if not document.take(token):
            spots[lines.at(token.start())] = token.start()
    return Salvaged(document.finish(), list(spots), all(place >= text.rfind(">") for place in spots.values()))


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Document:
    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.open: list[_Open] = []
        self.broken_at: int | None = None  # What follows may be the rest of an item whose start is lost.
        self.root_has_ended = False

    def take(self, token: re.Match[str]) -> bool:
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
            self._break()
        self.pieces.append("\n" * token[0].count("\n"))
        return is_harmless

    def finish(self) -> str:
        self._break()
        self._close_to(0)
        return "".join(self.pieces)

    def _start(self, token: re.Match[str]) -> bool:
        name, depth = token["start"], self._depth_of(token["start"])
        is_sound, self.root_has_ended = not self.root_has_ended, False
        if depth == 0:  # Two files were joined. The second goes on in the root of the first.
            self._break()
            self._close_to(1)
            self.pieces.append("\n" * token[0].count("\n"))
            return False
        if depth is not None and _local(name) in _ITEMS:
            self._break()
            is_sound = False
        elif depth is not None and self.broken_at is not None:
            self._close_to(depth)
        if _local(name) in _ITEMS:
            self.broken_at = None
        self.open.append(_Open(name, len(self.pieces)))
        self.pieces.append(token[0])
        if token["empty"]:
            self.open.pop()
        return is_sound

    def _end(self, token: re.Match[str]) -> bool:
        name = token["end"]
        is_sound = bool(self.open) and self.open[-1].name == name
        if not is_sound:
            self._break()
        if (depth := self._depth_of(name)) is not None:
            self._close_to(max(depth, 1))
            self.root_has_ended = depth == 0
        elif _local(name) in _ITEMS and self.broken_at is not None:
            self._drop_from(self.broken_at)
        self.pieces.append("\n" * token[0].count("\n"))
        return is_sound

    def _break(self) -> None:
        """Drop the item, or else the value, that the damage lies in."""
        if item := next((element for element in self.open if _local(element.name) in _ITEMS), None):
            self._drop_from(item.start)
        elif len(self.open) > 1 and len(self.pieces) <= (innermost := self.open[-1]).start + 2:
            content = "".join(self.pieces[innermost.start + 1 :])
            if _local(innermost.name) in _LISTS:
                whole = found[0] if (found := _LISTS[_local(innermost.name)].match(content)) else ""
                self.pieces[innermost.start + 1 :] = [whole, "\n" * content.count("\n", len(whole))]
                self._close_to(len(self.open) - 1)
            elif content.strip():
                self._drop_from(innermost.start)
        if self.broken_at is None and self.open:
            self.broken_at = len(self.pieces)

    def _drop_from(self, start: int) -> None:
        self.pieces[start:] = ["\n" * "".join(self.pieces[start:]).count("\n")]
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
