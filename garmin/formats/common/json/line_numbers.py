"""The line of a value in JSON text, by a path like "tracks[0].name". The parser does not keep them."""

import json
import re
from typing import NamedTuple

_STEP = re.compile(r"\[(\d+)\]|(\w+)")
_BETWEEN = re.compile(r"[\s,:]*")
_decode = json.JSONDecoder(strict=False).raw_decode


class _Spot(NamedTuple):
    start: int
    line: int


class PathLines:
    """Only the lists and objects on the way to a path are looked into, and each only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._entries: dict[_Spot, dict[str, _Spot]] = {}

    def __call__(self, path: str) -> int | None:
        """If the path leads nowhere, the line of as much of it as there is."""
        spot, line = self._next(_Spot(0, 1), 0), None
        for index, key in _STEP.findall(path):
            if spot not in self._entries:
                self._entries[spot] = self._entries_at(spot)
            if (index or key) not in self._entries[spot]:
                break
            spot = self._entries[spot][index or key]
            line = spot.line
        return line

    def _entries_at(self, outer: _Spot) -> dict[str, _Spot]:
        entries: dict[str, _Spot] = {}
        bracket, spot = self._text[outer.start], self._next(outer, outer.start + 1)
        while bracket in "[{" and self._text[spot.start] not in "]}":
            key = str(len(entries))
            if bracket == "{":
                key, end = _decode(self._text, spot.start)
                spot = self._next(spot, end)
            entries[key] = spot
            spot = self._next(spot, _decode(self._text, spot.start)[1])
        return entries

    def _next(self, last: _Spot, end: int) -> _Spot:
        """Where the next key or value begins."""
        between = _BETWEEN.match(self._text, end)
        assert between  # It may be empty.
        return _Spot(between.end(), last.line + self._text.count("\n", last.start, between.end()))
