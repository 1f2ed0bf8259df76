"""The downloads that users call. One that stops midway raises an error that carries what had arrived."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from ..errors import DataError, LinkError, PortError, TransferError, TransferInterrupted
from ..link.exchange import Exchange, computed
from ..messages import Message
from ..messages.words import counted, listed
from ..model import KINDS, Collection, CourseLimits, WorkoutLimits
from .lists.fetch import LONG_LISTS, Download, fetch
from .receiver import find_rollover
from .records.activities import activities_in
from .records.assemble import assemble, faults_in
from .rollover import mend_dates
from .session import Progress, Session
from .unit.capabilities import Binding
from .unit.info import UnitInfo, require
from .unit.transfers import TRANSFERS, transfers_for

log = logging.getLogger(__name__)

_LISTS_WITH_TIMES = {"tracks", "laps", "flights"}
_WAYPOINT_TYPE_WITH_TIME = 110


def get(
    session: Session,
    *kinds: str,
    since: datetime | None = None,
    progress: Progress | None = None,
    on_partial: Callable[[Collection], object] | None = None,
) -> Exchange[Collection]:
    """Download these kinds of data, or all that the unit offers.

    If the download ends early, even by cancellation, `on_partial` gets what had arrived.
    """
    require_kinds(session.info, kinds)
    kinds = kinds or session.info.downloads
    names = transfers_for(kinds)
    if "tracks" in names and "runs" not in names:
        names.insert(0, "runs")  # A fitness unit leaves out its latest track until the runs are asked for.
    bindings = [session.bindings[name] for name in names if name in session.bindings]
    for binding in bindings:
        for pid in binding.types:
            session.codec.type_of(pid)  # Fails now if the layout is not known.
    if LONG_LISTS.intersection(names):
        yield from session.raise_rate()  # Before the clock is read, which then takes less time too.
    rollover = (yield from find_rollover(session)) if any(map(_has_times, bindings)) else None
    download = Download()

    def result() -> Collection:
        data = assemble(download.records, kinds)
        mend_dates(data, session.settings.rollover, rollover)
        return recent_part(data, since) if since else data

    with keeping_partial(result, on_partial, lambda: stopped_at(download)):
        yield from fetch(session, names, progress, download)
    if faults := faults_in(download.records):
        message = f"{counted(len(faults), 'record')} could not be read. {faults[0]} A backup keeps such records."
        raise TransferError(message, result())
    if "tracks" in kinds and "activities" not in kinds:
        yield from _tell_of_runs_left_out(session, download)
    return (yield from computed(result))


@contextmanager
def keeping_partial(
    result: Callable[[], Collection], on_partial: Callable[[Collection], object] | None, stopped: Callable[[], str]
) -> Iterator[None]:
    """If a download ends early, hand on its result so far. `stopped` gives the sentence that says where it ended."""
    try:
        yield
    except BaseException as error:
        partial = result()
        if on_partial:
            on_partial(partial)
        if isinstance(error, LinkError | PortError):
            raise TransferError(Message(stopped(), " ", error), partial) from error
        if isinstance(error, KeyboardInterrupt):
            raise TransferInterrupted(partial) from None
        raise


def _tell_of_runs_left_out(session: Session, download: Download) -> Exchange[None]:
    """Tracks are not the whole history of a fitness unit."""
    store = dict(download.records)
    if "runs" not in session.bindings and "runs" in session.info.capabilities.bindings:
        log.warning("The unit's runs need USB. Without them its newest track, if that is still open, may be missing.")
        return
    if "runs" not in store and "laps" not in store:
        with suppress(LinkError, PortError):  # The tracks are whole, and must not be lost for the sake of a notice.
            store |= (yield from fetch(session, ["laps"], None)).records
    if "runs" not in store and "laps" not in store:
        return
    if trackless := sum(activity.track is None for activity in activities_in(store)):
        runs = counted(trackless, "run")
        log.warning("The unit has no track for %s. Download the activities to keep the laps.", runs)


def check_kinds(kinds: tuple[str, ...]) -> None:
    if unknown := [repr(kind) for kind in kinds if kind not in KINDS]:
        raise DataError(f"There is no kind of data called {listed(unknown, 'or')}. The kinds are {listed(KINDS)}.")


def require_kinds(info: UnitInfo, kinds: tuple[str, ...], *, upload: bool = False) -> None:
    check_kinds(kinds)
    for kind in kinds:
        require(info, kind, upload=upload)


def stopped_at(download: Download) -> str:
    name = download.unfinished or ""
    how_far = f" after {len(download.records[name])} of {download.announced} records" if download.announced else ""
    return f"The download of {TRANSFERS[name].title} stopped{how_far}."


def _has_times(binding: Binding) -> bool:
    return binding.transfer.name in _LISTS_WITH_TIMES or _WAYPOINT_TYPE_WITH_TIME in binding.types.values()


def recent_part(data: Collection, since: datetime) -> Collection:
    """Without the recordings from before `since`. What has no time at all stays."""

    def recent(*times: datetime | None) -> bool:
        return max(filter(None, times), default=since) >= since

    return replace(
        data,
        activities=[activity for activity in data.activities if recent(activity.start_time)],
        laps=[lap for lap in data.laps if recent(lap.start_time)],
        flights=[flight for flight in data.flights if recent(flight.takeoff_time)],
        tracks=[track for track in data.tracks if recent(*(point.time for point in track.points))],
    )


def get_workout_limits(session: Session) -> Exchange[WorkoutLimits]:
    return _single(session, "workout_limits")


def get_course_limits(session: Session) -> Exchange[CourseLimits]:
    return _single(session, "course_limits")


def _single(session: Session, name: str) -> Exchange[Any]:
    require(session.info, name)
    (record,) = (yield from fetch(session, [name], None)).records[name]
    if record.fault:
        raise DataError(record.fault)
    return record.value
