"""What was added, removed, moved or changed between two sets of data."""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any, Literal

from ..formats import to_plain
from ..messages.words import counted, listed
from ..model import Collection, Position, Route, Track, Waypoint
from ..model.collection import NOUNS

_SAME_PLACE = 0.02  # Metres. A unit rounds a position by up to a centimetre.
_TOLD_APART = ("extras", "position", "segments")


@dataclass(frozen=True)
class Change:
    action: Literal["added", "removed", "moved", "changed"]
    kind: str
    name: str
    detail: str = ""
    metres: float | None = None  # For what has moved.

    def __str__(self) -> str:
        subject = NOUNS.get(self.kind, self.kind.replace("_", " ")) + f' "{self.name}"' * bool(self.name)
        return ": ".join(filter(None, [self.action, subject, self.detail]))


def changes(old: Collection, new: Collection, kinds: Iterable[str]) -> list[Change]:
    return [change for kind in kinds for change in _changes_in(kind, _items(old, kind), _items(new, kind))]


def _items(data: Collection, kind: str) -> list[Any]:
    return [item for item in data.items(kind) if item]  # An unnamed category is none.


def _changes_in(kind: str, old: list[Any], new: list[Any]) -> Iterator[Change]:
    pairs: list[tuple[Any, Any]] = []
    # The surest matches come first. The last finds what was renamed.
    for key in (repr, lambda item: (label(item), _whereabouts(item)), label, _whereabouts):
        found, old, new = _paired(old, new, key)
        pairs += found if key is not repr else []
    yield from (Change("removed", kind, label(item), _size(item)) for item in old)
    yield from (Change("added", kind, label(item), _size(item)) for item in new)
    for before, after in pairs:
        if metres := _moved(before, after):
            yield Change("moved", kind, label(before), f"by {_distance(metres)}", round(metres, 2))
        if details := list(_described(before, after)):
            yield Change("changed", kind, label(before), "; ".join(details))


def _paired(
    old: list[Any], new: list[Any], key: Callable[[Any], Hashable]
) -> tuple[list[tuple[Any, Any]], list[Any], list[Any]]:
    """The pairs with the same key, and what is left of each side."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for place, item in enumerate(new):
        waiting[key(item)].append(place)
    partners = [waiting[own].popleft() if (own := key(item)) is not None and waiting[own] else None for item in old]
    matched, claimed = list(zip(old, partners, strict=True)), set(partners)
    return (
        [(item, new[place]) for item, place in matched if place is not None],
        [item for item, place in matched if place is None],
        [item for place, item in enumerate(new) if place not in claimed],
    )


def label(item: Any) -> str:
    """What the owner knows an item by."""
    if isinstance(item, str):
        return item
    marks = (getattr(item, field, None) for field in ("name", "number", "prn", "start_time", "takeoff_time"))
    return str(to_plain(next((mark for mark in marks if mark not in (None, "")), "")))


def _whereabouts(item: Any) -> Hashable:
    points = item.points if isinstance(item, Route | Track) else [item] * isinstance(item, Waypoint)
    return tuple(_cell(point.position) for point in points) or None


def _cell(position: Position | None) -> Hashable:
    return position and (round(position.latitude, 6), round(position.longitude, 6))


def _size(item: Any) -> str:
    return counted(len(item.points), "point") if isinstance(item, Route | Track) else ""


def _distance(metres: float) -> str:
    return f"{metres:.{2 if metres < 1 else 1}f} m"


def _moved(before: Any, after: Any) -> float:
    start, end = getattr(before, "position", None), getattr(after, "position", None)
    metres = start.distance_to(end) if start and end else 0.0
    return metres if metres > _SAME_PLACE else 0.0


def differing(before: Any, after: Any) -> str:
    """All the differences between two things of one class, in a phrase."""
    metres = _moved(before, after)
    return "; ".join([*[f"{_distance(metres)} apart"] * bool(metres), *_described(before, after)]) or "very slightly"


def _described(before: Any, after: Any) -> Iterator[str]:
    """Each difference between two things of one class, apart from their own position."""
    for name in _differing(before, after):
        old, new, title = getattr(before, name), getattr(after, name), name.replace("_", " ")
        if isinstance(old, list):
            yield from _described_list(title, old, new)
        elif is_dataclass(old) and is_dataclass(new):
            yield from (f"{title}: {detail}" for detail in _described(old, new))
        else:
            yield f"{title} {_shown(old)} -> {_shown(new)}"
    if isinstance(before, Track):
        yield from _described_list("points", before.points, after.points)
        breaks = [[len(segment) for segment in track.segments] for track in (before, after)]
        if breaks[0] != breaks[1] and sum(breaks[0]) == sum(breaks[1]):
            yield "its segments break at other points"


def _described_list(title: str, old: Sequence[Any], new: Sequence[Any]) -> Iterator[str]:
    if len(old) != len(new):
        yield f"{title} {len(old)} -> {len(new)}"
        return
    pairs = [(one, other) for one, other in zip(old, new, strict=True) if one != other]
    if not all(is_dataclass(one) and type(one) is type(other) for one, other in pairs):
        yield f"other {title}"
        return
    if moves := [metres for pair in pairs if (metres := _moved(*pair))]:
        yield f"{len(moves)} of its {title} moved by up to {_distance(max(moves))}"
    for names, number in Counter(tuple(_differing(*pair)) for pair in pairs).items():
        if names:
            yield f"the {listed(name.replace('_', ' ') for name in names)} of {number} of its {title}"


def _differing(before: Any, after: Any) -> Iterator[str]:
    for field in fields(before):
        old, new = getattr(before, field.name), getattr(after, field.name)
        appears = field.name == "position" and (old is None) != (new is None)
        if appears or (field.name not in _TOLD_APART and not _alike(old, new)):
            yield field.name


def _alike(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float | int):
        return math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-9) or repr(old) == repr(new)  # Units keep 32 bits.
    if isinstance(old, Position) and isinstance(new, Position):
        return old.distance_to(new) <= _SAME_PLACE
    return bool(old == new)


def _shown(value: Any) -> str:
    if value in (None, "", ()):
        return "none"
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    return "present" if is_dataclass(value) else str(to_plain(value))
