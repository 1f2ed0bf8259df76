"""What reading the unit back adds to the report, and whether what the unit had is still there."""

from ..edit.grid import spots
from ..messages.words import counted
from ..model import Collection, Waypoint
from ..protocols.records.codec import Record, readable
from .arrival import Fault
from .plan import Item, Plan, RecordPlan
from .report import Action


def note_findings(
    plan: RecordPlan, after: Collection, faults: list[tuple[Item, Fault]], put_back: list[Record]
) -> None:
    not_replaced = {(item.kind, item.name, "replaced") for item, (action, _) in faults if action == "dropped"}
    plan.report.notes = [one for one in plan.report.notes if (one.kind, one.name, one.action) not in not_replaced]
    for item, fault in faults:
        plan.note(item.kind, item.name, *fault)
    outcomes = {record.value.name: "so it was put back instead of the new one" for record in put_back}
    outcomes |= {record.value.name: "and it could not be put back" for record in overwritten_in(plan, after)}
    for name, outcome in outcomes.items():
        plan.note("waypoints", name, "dropped", f"the unit overwrote it by cutting a longer name, {outcome}")
    _note_losses_of_own(plan, after)
    plan.report.verified = True


def note_doubts(plan: Plan, blind_resends: int) -> None:
    for kind in ("routes", "tracks"):
        if blind_resends and plan.report.sent[kind]:
            resent = counted(blind_resends, "packet")
            plan.note(kind, "", "doubled", f"{resent} had to be sent again, so a point may be there twice; not checked")


def overwritten_in(plan: RecordPlan, after: Collection) -> list[Record]:
    """The unit's own waypoints that moved though we sent none of their name: its names are shorter than we thought."""
    sent = [record.value for item in plan.items for records in item.records.values() for record in records]
    names = {point.name.upper() for point in sent if isinstance(point, Waypoint)}
    places = {(point.name, point.position) for point in after.waypoints}
    moved = {name for name, _ in places if name.upper() not in names}
    held = readable(plan.store.get("waypoints", []))
    return [one for one in held if one.value.name in moved and (one.value.name, one.value.position) not in places]


def _note_losses_of_own(plan: Plan, after: Collection) -> None:
    """What the unit had before must still be there."""
    sent = {item.kind for item in plan.items}
    replaced = {(note.kind, note.name.upper()) for note in plan.report.notes if note.action == "replaced"}
    for kind in sent & {"waypoints", "proximity", "routes", "tracks", "workouts", "courses"}:
        names = {item.name.upper() for item in after.items(kind)}
        for item in plan.held.items(kind):
            if item.name.upper() not in names and (kind, item.name.upper()) not in replaced:
                plan.note(kind, item.name, "dropped", "the unit had it before the upload and no longer does")
    if "tracks" in sent:
        remaining = {spot for track in after.tracks for spot in spots(track.points)}
        if lost := sum(spot not in remaining for track in plan.held.tracks for spot in spots(track.points)):
            action: Action = "replaced" if plan.options.overwrite else "dropped"
            plan.note("tracks", "", action, f"the unit gave up {counted(lost, 'old point')} to make room")
