"""When two items are the same one: by name or number, by place, or in every value. `lines` does this for lines."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

from ..model import Position, Route, Track, TrackPoint, Waypoint

ACTIVE_LOG = "ACTIVE LOG"
SAME_PLACE = 0.02  # Metres. A unit rounds a position by up to a centimetre.

Pairing = tuple[list[tuple[Any, Any]], list[Any], list[Any]]  # The pairs, and the rest of each of two lists.


def is_log(track: Track) -> bool:
    """Whether this is a unit's own recording, and not a saved track."""
    return not track.name or track.name.upper().startswith(ACTIVE_LOG)


def is_same_value(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float | int):
        return math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-9) or repr(one) == repr(other)  # Units keep 32 bits.
    if isinstance(one, Position) and isinstance(other, Position):
        return one.distance_to(other) <= SAME_PLACE
    return bool(one == other)


def identifier(item: Any) -> Any:
    """What the owner knows an item by: its name, or else its number or time."""
    if isinstance(item, str):
        return item
    values = (getattr(item, field, None) for field in ("name", "number", "prn", "start_time", "takeoff_time"))
    return next((value for value in values if value not in (None, "")), "")


class Namesakes:
    """Finds the items that a unit would take for a given one: of its name in any case, or of its route number."""

    def __init__(self, items: Iterable[Any]) -> None:
        self._by_key: dict[Hashable, list[Any]] = defaultdict(list)
        for item in items:
            for key in _keys(item):
                self._by_key[key].append(item)

    def of(self, item: Any) -> list[Any]:
        """Those of exactly this name come first."""
        found = {id(other): other for key in _keys(item) for other in self._by_key[key]}
        return sorted(found.values(), key=lambda other: other.name != item.name)


def _keys(item: Any) -> list[Hashable]:
    if not isinstance(item, Route) or item.number is None:
        return [item.name.upper()]
    return [item.number, item.name.upper()] if item.name else [item.number]


def paired(old: list[Any], new: list[Any]) -> Pairing:
    """Finds the items of one kind that are in both lists, even if edited or renamed."""
    pairs: list[tuple[Any, Any]] = []
    # The surest matches come first. The last finds what was renamed.
    for key in (content_of, lambda item: (identifier(item), _whereabouts(item)), identifier, _whereabouts):
        found, old, new = paired_by(key, old, new)
        pairs += found
    return pairs, old, new


def paired_by(
    key: Callable[[Any], Hashable], old: list[Any], new: list[Any], is_same: Callable[[Any, Any], bool] | None = None
) -> Pairing:
    """Each old item takes the first free new one that has its key and passes `is_same`. None is no key."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for place, item in enumerate(new):
        waiting[key(item)].append(place)
    pairs, unpaired, rest = [], [], dict(enumerate(new))
    for item in old:
        own = key(item)
        found = next((place for place in waiting[own] if not is_same or is_same(item, new[place])), None)
        if own is None or found is None:
            unpaired.append(item)
        else:
            waiting[own].remove(found)
            pairs.append((item, rest.pop(found)))
    return pairs, unpaired, list(rest.values())


def includes(held: Iterable[Any], given: Iterable[Any], covers: Callable[[Any, Any], bool]) -> bool:
    """Whether each given item has a held one that `covers` it: in the same order, with any others between."""
    ahead = iter(held)
    return all(any(covers(old, new) for old in ahead) for new in given)


def includes_points(held: list[Track], given: list[Track], covers: Callable[[TrackPoint, TrackPoint], bool]) -> bool:
    """The same for the points of tracks. Where the given ones have a break, the held ones must have it too."""

    def covers_with_break(old: tuple[TrackPoint, bool], new: tuple[TrackPoint, bool]) -> bool:
        (old_point, has_break), (new_point, needs_break) = old, new
        return (has_break or not needs_break) and covers(old_point, new_point)

    return includes(_with_breaks(held), _with_breaks(given), covers_with_break)


def _with_breaks(tracks: list[Track]) -> Iterator[tuple[TrackPoint, bool]]:
    """Each point, and whether a break comes before it."""
    segments = [segment for track in tracks for segment in track.segments if segment]
    for number, segment in enumerate(segments):
        yield from ((point, number > 0 and index == 0) for index, point in enumerate(segment))


def content_of(item: Any) -> Hashable:
    """Equal for items that are equal in every value."""
    if is_dataclass(item):
        return tuple(content_of(getattr(item, field.name)) for field in fields(item))
    if isinstance(item, Mapping):
        return frozenset((key, content_of(value)) for key, value in item.items())
    if isinstance(item, list | tuple):
        return tuple(map(content_of, item))
    return repr(item)  # Of a plain value only, since the model's are shortened. Unlike NaN, its text equals itself.


def _whereabouts(item: Any) -> Hashable:
    if not isinstance(item, Waypoint | Route | Track):
        return None
    positions = [item.position] if isinstance(item, Waypoint) else [point.position for point in item.points]
    return tuple(one and (round(one.latitude, 6), round(one.longitude, 6)) for one in positions) or None
