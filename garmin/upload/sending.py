"""Carrying out a plan: sending it, checking that it arrived, and mending what a bad line spoiled."""

from itertools import count

from ..errors import LinkError, PortError, TransferInterrupted, UploadError
from ..link.exchange import Exchange, computed
from ..model import Collection
from ..protocols import receiver
from ..protocols.lists.fetch import fetch
from ..protocols.lists.upload import check_size, upload
from ..protocols.records.codec import Record, Store
from ..protocols.session import Progress, Session
from ..protocols.unit.transfers import TRANSFERS, transfers_for
from .arrival import Fault, faults_of, note_doubts, note_findings, overwritten_in
from .count_check import counts_agree
from .plan import LIMITS, Item, RecordPlan, as_stored

_MOST_REPAIRS = {"doubled": 12, "dropped": 3}  # Each try of a long route may double another point.


def carry_out(session: Session, plan: RecordPlan, progress: Progress | None) -> Exchange[None]:
    for name, records in _lists(plan, plan.items).items():
        check_size(name, records)
    if plan.options.dry_run or not plan.items:
        return
    at_risk = plan.held.only(item.kind for item in plan.items if item.kind in LIMITS)
    try:
        yield from _send_and_check(session, plan, progress)
    except UploadError as error:
        error.partial = at_risk or None
        raise
    except KeyboardInterrupt:
        raise TransferInterrupted(at_risk) from None


def _send_and_check(session: Session, plan: RecordPlan, progress: Progress | None) -> Exchange[None]:
    link = session.link
    resends, blind_resends, retries = link.resends, link.blind_resends, session.retries
    yield from _send(session, plan, plan.items, progress)
    if not plan.options.verify:
        note_doubts(plan, link.blind_resends - blind_resends)
        return
    try:
        if session.retries == retries and (yield from counts_agree(session, plan)):
            plan.report.verified = plan.report.by_count = True
            return
        overwritten: list[Record] = []
        for repairs in count():
            # Only what a troubled line may have spoiled is sent again: a full unit would stay full.
            troubled = link.resends > resends
            store, after = yield from _read_back(session, plan, progress)
            if not overwritten and (overwritten := overwritten_in(plan, after)):
                yield from upload(session, "waypoints", overwritten, progress)
                store, after = yield from _read_back(session, plan, progress)
            faults = yield from computed(faults_of, plan, store, after)
            spoiled = [item for item, fault in faults if _may_be_mended(item, fault, repairs)]
            if not (spoiled and troubled):
                break
            resends = link.resends
            yield from _send(session, plan, spoiled, progress)
    except UploadError:
        raise
    except (LinkError, PortError) as error:
        raise UploadError(f"The upload could not be read back, so it may be incomplete. {error}") from error
    note_findings(plan, after, faults, overwritten)


def _may_be_mended(item: Item, fault: Fault, repairs: int) -> bool:
    action, _ = fault
    replaces_itself = item.kind != "tracks" and item.value is not None
    return replaces_itself and repairs < _MOST_REPAIRS.get(action, 0)


def _lists(plan: RecordPlan, items: list[Item]) -> dict[str, list[Record]]:
    whole = {item.kind for item in items if item.kind in LIMITS}
    stores = [item.records for item in items if item.kind not in whole]
    stores += [item.records for item in (*plan.staying, *plan.items) if item.kind in whole]
    names = {name for store in stores for name in store}
    return {
        name: [record for store in stores for record in store.get(name, [])]
        for name in TRANSFERS
        if name in names and name in plan.codec.bindings
    }


def _send(session: Session, plan: RecordPlan, items: list[Item], progress: Progress | None) -> Exchange[None]:
    for name, records in _lists(plan, items).items():
        # An almanac is of use only with the time and a position, which follow it.
        position = (yield from receiver.position_if_any(session)) if name == "almanac" else None
        yield from upload(session, name, records, progress)
        if name == "almanac":
            yield from receiver.initialise(session, position)
    if plan.sent_last:
        yield from upload(session, "waypoints", plan.sent_last, progress)


def _read_back(session: Session, plan: RecordPlan, progress: Progress | None) -> Exchange[tuple[Store, Collection]]:
    kinds = {item.kind for item in plan.items}
    names = transfers_for((*kinds, "waypoints") if kinds & {"routes", "proximity"} else tuple(kinds))
    download = yield from fetch(session, names, progress)
    return download.records, (yield from computed(as_stored, download.records))
