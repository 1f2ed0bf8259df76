"""Recognising an item whose name a unit has cut short."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..model import Route, Track, Waypoint
from .identity import is_log, is_same_value
from .lines import is_same_line

SHORTEST_NAME = 6  # Every unit keeps this many letters.


def cuts_of(name: str) -> list[str]:
    """What a unit could have left of this name, longest first and in capitals."""
    lengths = range(len(name) - 1, SHORTEST_NAME - 1, -1)
    return list(dict.fromkeys(name[:length].rstrip().upper() for length in lengths))


def has_point_names(held: Route, given: Route) -> bool:
    """Whether the held route has the names of the given one's points, though the unit may have cut them."""
    names = {_letters(point.name) for point in held.points}
    spellings = ([point.name, *cuts_of(point.name)] for point in given.points if _letters(point.name))
    return all(names.intersection(map(_letters, one)) for one in spellings)


def _letters(name: str) -> str:
    """A GPX file has the replacement character in place of a control character, so neither counts."""
    return "".join(filter(str.isprintable, name)).replace("\N{REPLACEMENT CHARACTER}", "").strip().upper()


class CutNames:
    """The items of one kind on a unit. It has cut no name to less than the longest that it holds."""

    def __init__(self, held: Iterable[Any]) -> None:
        self._by_name: dict[str, list[Any]] = defaultdict(list)
        for item in held:
            if not (isinstance(item, Track) and is_log(item)):  # The unit names that itself.
                self._by_name[item.name.upper()].append(item)
        self._longest = max(map(len, self._by_name), default=0)

    def cuts(self, name: str) -> list[str]:
        """What this unit may have left of the name."""
        if len(name) <= self._longest:
            return []
        shortest = name[: self._longest].rstrip().upper()
        return [cut for cut in cuts_of(name) if cut.startswith(shortest)]

    def candidates(self, name: str) -> list[Any]:
        """The items that have this name, cut."""
        return [item for cut in self.cuts(name) for item in self._by_name.get(cut, [])]

    def twins(self, item: Waypoint | Route | Track) -> list[Any]:
        """Those of them that are at the item's place, or follow its line."""
        candidates = self.candidates(item.name)
        if isinstance(item, Waypoint):
            return [held for held in candidates if is_same_value(item.position, held.position)]
        return [held for held in candidates if is_same_line(item.points, held.points)]
