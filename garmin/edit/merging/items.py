"""Merging the items that are kept whole: one that changed stays beside its earlier version."""

import logging
import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import is_dataclass, replace
from datetime import datetime
from typing import Any

from ...model import Activity, Position, Route, Track, Waypoint
from ...model.collection import NOUNS
from ...model.plain import default_values
from ..differences import differing, label, stated
from ..identity import identifier, includes, includes_points, is_same_value
from .tolerances import is_same_place, is_same_time, second_in_era

log = logging.getLogger(__name__)

KINDS_WITH_VERSIONS = ("waypoints", "routes", "proximity", "flights", "laps", "activities", "workouts", "courses")

_STRUCTURE = ("position", "points", "track", "laps", "steps", "schedule")  # What `stated` leaves out.
_UNIT_DETAILS = ("symbol", "color", "display", "time", "waypoint_class", "subclass", "link", "leg_duration", "extras")
_MEASURES = ("altitude", "depth", "temperature")
_SAME_MEASURE = 0.051  # Programs round these to one decimal or more.


def merge_items(kind: str, held: list[Any], given: list[Any]) -> list[Any]:
    # Each held item answers for one given item, so that true twins stay two. Equal ones are paired first.
    unclaimed: dict[Hashable, list[int]] = defaultdict(list)
    for index, item in enumerate(held):
        unclaimed[_key(item)].append(index)

    def claim(item: Any, is_match: Callable[[Any, Any], bool]) -> int | None:
        versions = unclaimed[_key(item)]
        index = next((index for index in versions if is_match(held[index], item)), None)
        if index is not None:
            versions.remove(index)
        return index

    for is_match in (operator.eq, covers):
        given = [item for item in given if claim(item, is_match) is None]
    merged = list(held)
    for item in given:
        if (poorer := claim(item, _is_completed_by)) is not None:
            merged[poorer] = _completed(held[poorer], item)
            continue
        merged.append(item)
        earlier = unclaimed[_key(item)]
        if earlier and identifier(item) != "":
            old = held[earlier[-1]]
            log.warning(
                'The %s "%s" has changed (%s). Both versions are kept.', NOUNS[kind], label(old), differing(old, item)
            )
    if kind == "waypoints":
        _tell_of_renamed((held[index] for versions in unclaimed.values() for index in versions), given)
    return merged


def _key(item: Any) -> Hashable:
    """What all versions of an item share. A waypoint without a name has only its place."""
    known_by: Hashable = item.start_time if isinstance(item, Activity) else identifier(item)
    if isinstance(item, Waypoint) and not known_by:
        return tuple(round(degrees, 3) for degrees in item.position)
    if isinstance(known_by, datetime):
        return second_in_era(known_by)
    return known_by.upper() if isinstance(known_by, str) else known_by


def _is_completed_by(old: Any, new: Any) -> bool:
    return covers(_completed(old, new), new)


def _completed(old: Any, new: Any) -> Any:
    """`old` with what `new` adds without changing it: the rest of an activity, or details that a program left out."""
    if isinstance(old, Activity):
        return new if covers(new, old) else old
    if not isinstance(old, Waypoint | Route):
        return old
    cls: type = type(old)
    unset = default_values(cls)
    gained = {name: getattr(new, name) for name in _UNIT_DETAILS if name in unset and getattr(old, name) == unset[name]}
    if isinstance(old, Route) and len(old.points) == len(new.points):
        gained["points"] = list(map(_completed, old.points, new.points))
    return replace(old, **gained)


def _tell_of_renamed(missed: Iterable[Waypoint], added: list[Waypoint]) -> None:
    by_position = {point.position: point for point in missed}
    for point in added:
        if (old := by_position.get(point.position)) and _key(old) != _key(point):
            log.warning('The waypoint "%s" is at the place of "%s". Both are kept.', point.name, old.name)


def covers(held: Any, given: Any) -> bool:
    """Whether `held` says all that `given` says."""
    if given is None or held == given:
        return True
    if held is None or (is_dataclass(given) and type(held) is not type(given)):
        return False
    if isinstance(given, Position):
        return is_same_place(held, given)
    if isinstance(given, datetime):
        return is_same_time(held, given)
    if isinstance(given, list):
        return not given or (len(held) == len(given) and all(map(covers, held, given)))
    if isinstance(given, Activity):  # A unit drops the oldest laps and points, and a run that goes on gains some.
        return includes(held.laps, given.laps, covers) and _covers_fields(held, replace(given, laps=[]))
    if isinstance(given, Track):
        texts = Track(given.name, comment=given.comment, description=given.description)
        return includes_points([held], [given], covers) and _covers_fields(held, texts)
    return _covers_fields(held, given) if is_dataclass(given) else is_same_value(held, given)


def _covers_fields(held: Any, given: Any) -> bool:
    structure = () if isinstance(given, Track) else [name for name in _STRUCTURE if hasattr(given, name)]
    for name in (*structure, *stated(given)):
        old, new = getattr(held, name), getattr(given, name)
        if name == "name":  # Units write names in capitals.
            is_held = not new or new in (old, old.upper())
        elif name in _MEASURES and old is not None:
            is_held = abs(old - new) <= _SAME_MEASURE or is_same_value(old, new)
        else:
            is_held = covers(old, new)
        if not is_held:
            return False
    return True
