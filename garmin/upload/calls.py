"""The upload that users call. It reads the unit, fits the whole input, sends it, and checks that it arrived."""

from typing import Any

from ..link.exchange import Exchange, computed
from ..link.ids import Pid
from ..model import Collection
from ..protocols.lists.fetch import fetch
from ..protocols.records.codec import Codec, Store
from ..protocols.session import Progress, Session
from ..protocols.unit.transfers import transfers_for
from .fitting import fit_and_plan
from .fitting.waypoints import has_map_points
from .plan import LIMITS, Options, RecordPlan
from .report import Report
from .sendable import sendable_part
from .sending import carry_out
from .stored import require_readable

_KINDS_WITH_WAYPOINTS = {"waypoints", "routes", "proximity"}


def put(
    session: Session, data: Collection, *only: str, progress: Progress | None = None, **options: Any
) -> Exchange[Report]:
    """Upload these kinds of the data, or all that the unit can take. The report tells every change and omission."""
    chosen = Options(**options)
    selected, notes = yield from computed(sendable_part, data, session.info, only, chosen)
    plan = yield from computed(_plan_unread, session, selected, chosen)
    if not plan:
        store = (yield from fetch(session, _transfers_to_read(selected), progress)).records
        require_readable(store)
        plan = yield from computed(_planned, session, selected, chosen, store)
    plan.report.notes[:0] = notes
    plan.note_if_nothing_goes(data, only)
    yield from carry_out(session, plan, progress)
    return plan.report


def _transfers_to_read(data: Collection) -> list[str]:
    """Those with what the upload could collide with, and with the unit's limits for it."""
    kinds = set(data.counts())
    if kinds & _KINDS_WITH_WAYPOINTS:
        kinds |= _KINDS_WITH_WAYPOINTS
    return [*transfers_for(tuple(kinds)), *(name for kind, name in LIMITS.items() if kind in kinds)]


def _planned(session: Session, data: Collection, options: Options, store: Store) -> RecordPlan:
    plan = RecordPlan(session.info, session.codec, session.settings.encoding, options, store)
    fit_and_plan(plan, data)
    return plan


def _plan_unread(session: Session, data: Collection, options: Options) -> RecordPlan | None:
    """The unit need not be read if it is not to be checked, and each item may replace whatever has its name."""
    if options.verify or options.dry_run or not options.overwrite or not _goes_by_name_alone(session.codec, data):
        return None
    plan = _planned(session, data, options, {})
    alphabets = {"waypoints": plan.waypoint_names, "routes": plan.titles}
    whole_names = set()
    for kind, alphabet in alphabets.items():
        for given in data.items(kind):
            name = alphabet.name(given.name, "")
            if alphabet.is_whole(name, given.name):
                whole_names.add((kind, name.upper()))
    if any((item.kind, item.name.upper()) not in whole_names for item in plan.items):
        return None
    for kind in plan.report.sent:
        plan.note(kind, "", "replaced", "any that the unit had under these names; it was not read")
    return plan


def _goes_by_name_alone(codec: Codec, data: Collection) -> bool:
    """Route numbers and categories depend on the unit's own, and so do route points that become waypoints."""
    if not data.counts().keys() <= {"waypoints", "routes"}:
        return False
    if any(point.categories for point in (*data.waypoints, *(one for route in data.routes for one in route.points))):
        return False
    if not data.routes:
        return True
    return has_map_points(codec, Pid.ROUTE_POINT) and not codec.type_of(Pid.ROUTE_HEADER).holds("number")
