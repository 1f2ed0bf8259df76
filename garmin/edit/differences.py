"""How two versions of an item differ, and what was added, removed, moved or changed between two sets of data."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from datetime import datetime
from enum import Enum
from typing import Any, Literal

from ..messages.words import counted, listed
from ..model import Collection, Display, Route, Symbol, Track, Waypoint
from ..model.collection import NOUNS
from .identity import SAME_PLACE, identifier, is_same_value, paired, paired_by
from .lines import follow_one_line, rounded_like

_NOT_COMPARED_BY_VALUE = ("extras", "position", "segments")
_NO_DETAILS = {"position", "number", "points", "segments", "track", "laps", "steps", "schedule"}
_TITLES = {
    "extras": "other details from the file",
    "path": "road shape",
    "proximity": "proximity radius",
    "arrives_by": "road name",
}


@dataclass(frozen=True)
class Change:
    """One difference between two sets of data."""

    action: Literal["added", "removed", "moved", "changed"]
    kind: str
    name: str
    detail: str = ""
    metres: float | None = None  # For what has moved.

    def __str__(self) -> str:
        noun = NOUNS.get(self.kind, self.kind.replace("_", " "))
        return ": ".join(filter(None, [self.action, f'{noun} "{self.name}"' if self.name else noun, self.detail]))


def stated(item: Any) -> dict[str, Any]:
    """The details that have a value."""
    return {
        field.name: value
        for field in fields(item)
        if (value := getattr(item, field.name)) != field.default and field.name not in _NO_DETAILS
        if value is not Symbol.WAYPOINT and value is not Display.SYMBOL_AND_NAME
    }


def losses(given: Any, stored: Any) -> dict[str, str]:
    """The details that have a value in `given`, and in `stored` are "changed" or "left out"."""
    lost = [name for name, value in stated(given).items() if not is_same_value(value, getattr(stored, name))]
    emptied = {field.name for field in fields(stored) if lost and getattr(stored, field.name) == field.default}
    return {_TITLES.get(name, name.replace("_", " ")): "left out" if name in emptied else "changed" for name in lost}


def contradicts(given: Any, held: Any) -> bool:
    """Whether the held item differs in its place, or in a detail that the given one states. Names do not count."""
    is_elsewhere = isinstance(given, Waypoint) and given.position != held.position
    return is_elsewhere or bool(losses(given, held).keys() - {"name"})


def changes(old: Collection, new: Collection, kinds: Iterable[str]) -> list[Change]:
    return [change for kind in kinds for change in _changes_in(kind, _items(old, kind), _items(new, kind))]


def _items(data: Collection, kind: str) -> list[Any]:
    return [item for item in data.items(kind) if item]  # An unnamed category is none.


def _changes_in(kind: str, old: list[Any], new: list[Any]) -> Iterator[Change]:
    pairs, old, new = paired(old, new)
    if kind == "tracks":
        rounded, old, new = paired_by(type, old, new, follow_one_line)  # Renamed, and rounded by a unit.
        pairs += rounded
    yield from (Change("removed", kind, label(item), _size(item)) for item in old)
    yield from (Change("added", kind, label(item), _size(item)) for item in new)
    for before, after in pairs:
        if before == after:
            continue
        if metres := _moved(before, after):
            yield Change("moved", kind, label(before), f"by {_distance(metres)}", round(metres, 2))
        if details := list(_described(before, after)):
            yield Change("changed", kind, label(before), "; ".join(details))


def label(item: Any) -> str:
    return _plain(identifier(item))


def _size(item: Any) -> str:
    return counted(len(item.points), "point") if isinstance(item, Route | Track) else ""


def _distance(metres: float) -> str:
    return f"{metres:.{2 if metres < 1 else 1}f} m"


def _moved(before: Any, after: Any) -> float:
    start, end = getattr(before, "position", None), getattr(after, "position", None)
    metres = start.distance_to(end) if start and end else 0.0
    return metres if metres > SAME_PLACE else 0.0


def differing(before: Any, after: Any) -> str:
    """All the differences between two things of one class, in a phrase."""
    apart = [f"{_distance(metres)} apart"] if (metres := _moved(before, after)) else []
    return "; ".join([*apart, *_described(before, after)]) or "very slightly"


def _described(before: Any, after: Any) -> Iterator[str]:
    """Each difference between two things of one class, apart from their own position."""
    if isinstance(before, Track):  # Either may come from a unit that rounds.
        before = rounded_like(before, after)
        after = rounded_like(after, before)
    for name in _changed_fields(before, after):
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
    for names, number in Counter(tuple(_changed_fields(*pair)) for pair in pairs).items():
        if names:
            yield f"the {listed(name.replace('_', ' ') for name in names)} of {number} of its {title}"


def _changed_fields(before: Any, after: Any) -> Iterator[str]:
    for field in fields(before):
        old, new = getattr(before, field.name), getattr(after, field.name)
        appears = field.name == "position" and (old is None) != (new is None)
        if appears or (field.name not in _NOT_COMPARED_BY_VALUE and not is_same_value(old, new)):
            yield field.name


def _shown(value: Any) -> str:
    if value in (None, "", ()):
        return "none"
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    return "present" if is_dataclass(value) else _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, Enum):
        return value.label if isinstance(value, Symbol) else value.name.lower()
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return value.hex() if isinstance(value, bytes) else str(value)
