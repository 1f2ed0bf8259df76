"""Carrying out a plan: sending it, reading the unit back, and mending what a bad line spoiled."""

from functools import partial

from ..errors import LinkError, PortError, TransferInterrupted, UploadError
from ..link.exchange import Exchange, computed
from ..model import Collection, Waypoint
from ..protocols import basics
from ..protocols.lists import check_size, fetch, upload
from ..protocols.records import Record, readable
from ..protocols.session import Progress, Session
from ..protocols.transfers import TRANSFERS, transfers_for
from ..words import counted
from .comparing import Fault, spots
from .plan import Item, Plan, as_stored
from .report import Action

_MOST_REPAIRS = 12
_REPLACED_WHOLE = ("workouts", "courses")


def carry_out(session: Session, plan: Plan, progress: Progress | None) -> Exchange[None]:
    for name, records in _lists(plan, plan.items).items():
        check_size(name, records)
    if plan.options.dry_run or not plan.items:
        return
    at_risk = plan.held.only(item.kind for item in plan.items if item.kind in _REPLACED_WHOLE)
    try:
        yield from _send_and_check(session, plan, progress)
    except UploadError as error:
        error.partial = at_risk or None
        raise
    except KeyboardInterrupt:
        raise TransferInterrupted(at_risk) from None


def _send_and_check(session: Session, plan: Plan, progress: Progress | None) -> Exchange[None]:
    link = session.link
    resends, blind_resends = link.resends, link.blind_resends
    yield from _send(session, plan, plan.items, progress)
    if not plan.options.verify:
        _note_doubts(plan, link.blind_resends - blind_resends)
        return
    try:
        overwritten: list[Record] = []
        for repairs_left in reversed(range(_MOST_REPAIRS + 1)):
            # Only what a troubled line may have spoiled is sent again: a full unit would stay full.
            troubled = link.resends > resends
            after = yield from _read_back(session, plan, progress)
            if not overwritten and (overwritten := _overwritten(plan, after)):
                yield from upload(session, "waypoints", overwritten, progress)
                after = yield from _read_back(session, plan, progress)
            faults = yield from computed(partial(_faults, plan, after))
            spoiled = [item for item, fault in faults if item.can_repeat and _may_be_mended(fault, repairs_left)]
            if not (spoiled and troubled):
                break
            resends = link.resends
            yield from _send(session, plan, spoiled, progress)
    except UploadError:
        raise
    except (LinkError, PortError) as error:
        raise UploadError(f"The upload could not be read back, so it may be incomplete. {error}") from error
    for item, fault in faults:
        if fault[0] == "dropped":
            plan.report.notes = [one for one in plan.report.notes if (one.name, one.action) != (item.name, "replaced")]
        plan.note(item.kind, item.name, *fault)
    still_lost = _overwritten(plan, after)
    for record in overwritten + [record for record in still_lost if record not in overwritten]:
        outcome = (
            "and it could not be put back" if record in still_lost else "so it was put back in place of the new one"
        )
        plan.note(
            "waypoints", record.value.name, "dropped", f"the unit overwrote it by cutting a longer name, {outcome}"
        )
    _note_casualties(plan, after)
    plan.report.verified = True


def _faults(plan: Plan, after: Collection) -> list[tuple[Item, Fault]]:
    return [(item, fault) for item in plan.items if (fault := item.check(after))]


def _may_be_mended(fault: Fault, repairs_left: int) -> bool:
    action, _ = fault
    return repairs_left > {"doubled": 0, "dropped": _MOST_REPAIRS - 3}.get(action, _MOST_REPAIRS)


def _lists(plan: Plan, items: list[Item]) -> dict[str, list[Record]]:
    whole = {item.kind for item in items if item.kind in _REPLACED_WHOLE}
    stores = [item.records for item in items if item.kind not in whole]
    stores += [item.records for item in plan.items if item.kind in whole]
    names = {name for store in stores for name in store}
    return {
        name: [record for store in (plan.staying, *stores) for record in store.get(name, [])]
        for name in TRANSFERS
        if name in names and name in plan.codec.bindings
    }


def _send(session: Session, plan: Plan, items: list[Item], progress: Progress | None) -> Exchange[None]:
    for name, records in _lists(plan, items).items():
        yield from send_list(session, name, records, progress)


def send_list(session: Session, name: str, records: list[Record], progress: Progress | None) -> Exchange[None]:
    """Upload one transfer. An almanac is of use only with the time and a position, which follow it."""
    position = (yield from basics.position_if_any(session)) if name == "almanac" else None
    yield from upload(session, name, records, progress)
    if name == "almanac":
        yield from basics.initialise(session, position)


def _read_back(session: Session, plan: Plan, progress: Progress | None) -> Exchange[Collection]:
    kinds = {item.kind for item in plan.items}
    names = transfers_for((*kinds, "waypoints") if kinds & {"routes", "proximity"} else tuple(kinds))
    haul = yield from fetch(session, names, progress)
    return (yield from computed(lambda: as_stored(haul.records)))


def _note_doubts(plan: Plan, blind_resends: int) -> None:
    for kind in ("routes", "tracks"):
        if blind_resends and plan.report.sent[kind]:
            resent = counted(blind_resends, "packet")
            plan.note(kind, "", "doubled", f"{resent} had to be sent again, so a point may be there twice; not checked")


def _overwritten(plan: Plan, after: Collection) -> list[Record]:
    """The unit's own waypoints that moved though we sent none of their name: its names are shorter than we thought."""
    sent = [record.value for item in plan.items for records in item.records.values() for record in records]
    names = {point.name.upper() for point in sent if isinstance(point, Waypoint)}
    places = {(point.name, point.position) for point in after.waypoints}
    moved = {name for name, _ in places if name.upper() not in names}
    held = readable(plan.store.get("waypoints", []))
    return [one for one in held if one.value.name in moved and (one.value.name, one.value.position) not in places]


def _note_casualties(plan: Plan, after: Collection) -> None:
    """What the unit had before must still be there."""
    sent = {item.kind for item in plan.items}
    replaced = {note.name.upper() for note in plan.report.notes if note.action == "replaced"}
    for kind in sent & {"waypoints", "proximity", "routes", "tracks", "workouts", "courses"}:
        names = {item.name.upper() for item in after.items(kind)} | replaced
        for item in plan.held.items(kind):
            if item.name.upper() not in names:
                plan.note(kind, item.name, "dropped", "the unit had it before the upload and no longer does")
    if "tracks" in sent:
        remaining = {spot for track in after.tracks for spot in spots(track.points)}
        if lost := sum(spot not in remaining for track in plan.held.tracks for spot in spots(track.points)):
            action: Action = "replaced" if plan.options.overwrite else "dropped"
            plan.note("tracks", "", action, f"the unit gave up {counted(lost, 'old point')} to make room")
