"""What the planners share: judging a namesake on the unit, and looking for an item there afterwards."""

from dataclasses import replace
from functools import partial
from typing import Any

from ...model import Collection, Route, Track
from ...protocols.records import Store
from ...protocols.transfers import PARTS
from ...upload.comparing import NOT_STORED, Fault, line_fault, spots
from ...upload.plan import Item, Plan, as_stored
from ..differences import differing, label


def own_lists(kind: str) -> list[str]:
    """A waypoint refers to the categories, but they are no part of it."""
    return [name for name in PARTS[kind] if name != "categories" or kind == name]


def value_of(kind: str, records: Store) -> Any:
    return as_stored(records).items(kind)[0]


def add(plan: Plan, kind: str, records: Store) -> None:
    value = value_of(kind, records)
    plan.add(Item(kind, label(value), records, partial(check, kind, value), can_repeat=kind != "tracks"))


def is_wanted(plan: Plan, kind: str, stored: Any, rivals: list[Any]) -> bool:
    """`rivals` are what the unit holds under the same name or number."""
    if stored in rivals:
        plan.report.unchanged[kind] += 1
        return False
    if not rivals:
        return True
    how = f"the unit's differs from the archive's ({differing(rivals[0], stored)})"
    if plan.options.overwrite:
        plan.note(kind, label(rivals[0]), "replaced", how)
    else:
        plan.note(kind, label(rivals[0]), "kept", f"{how}; --overwrite replaces it")
    return plan.options.overwrite


def check(kind: str, sent: Any, after: Collection) -> Fault | None:
    found = [item for item in after.items(kind) if getattr(item, "name", "") == getattr(sent, "name", "")]
    if isinstance(sent, Track):
        sent, found = _untimed(sent), list(map(_untimed, found))
    if sent in found:
        return None
    if not found:
        return NOT_STORED
    if isinstance(sent, Route | Track):
        remedy = "only the unit can delete a track" if kind == "tracks" else "restore again with --overwrite"
        if fault := line_fault(spots(sent.points), [spots(line.points) for line in found], remedy):
            return fault[0], fault[1].partition("; try")[0]
    return "dropped", f"the unit holds it changed ({differing(sent, found[-1])})"


def _untimed(track: Track) -> Track:
    return replace(track, segments=[[replace(point, time=None) for point in segment] for segment in track.segments])
