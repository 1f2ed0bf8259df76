"""The upload that users call. It reads the unit, fits the whole input, sends it, and reads it back."""

from functools import partial
from typing import Any

from ..link.exchange import Exchange, computed
from ..model import Collection
from ..protocols.download import check_kinds
from ..protocols.lists import fetch
from ..protocols.session import Progress, Session
from ..protocols.transfers import transfers_for
from .choosing import select, to_read_first
from .fitting import fill
from .plan import LIMITS, Options, RecordPlan
from .report import Report
from .sending import carry_out
from .stored import require_readable


def put(
    session: Session, data: Collection, *only: str, progress: Progress | None = None, **options: Any
) -> Exchange[Report]:
    """Upload these kinds of the data, or all that the unit can take. The report tells every change and omission."""
    check_kinds(only)
    chosen = Options(**options)
    data, notes = yield from computed(partial(select, data, session.info, only, chosen))
    kinds = tuple(to_read_first(data))
    names = [*transfers_for(kinds), *(name for kind, name in LIMITS.items() if kind in kinds)]
    store = (yield from fetch(session, names, progress)).records
    require_readable(store)
    plan = yield from computed(
        partial(RecordPlan, session.info, session.codec, session.settings.encoding, chosen, store)
    )
    plan.report.notes = notes
    yield from computed(partial(fill, plan, data))
    yield from carry_out(session, plan, progress)
    return plan.report
