"""Reading records from a unit: as a list (a count, the records, an end mark) or as a single packet."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field

from ...errors import LinkError, NoAnswerError
from ...link.base import RECORD_PATIENCE
from ...link.exchange import Exchange
from ...link.ids import Command, Packet, Pid, number_in
from ..records.codec import Record
from ..session import Progress, Session
from ..unit.capabilities import Binding
from .readings import Reading
from .repeats import settle

log = logging.getLogger(__name__)

_MOST_READINGS = 8
_MOST_FAST_READINGS = 4
_MOST_STALLS = 2
_MOST_STALE_LISTS = 8
_NEXT_LIST_WAIT = 2.0
_MOST_RESENDS = 100
_MOST_RECORDS_READ = 4 * 65536
_SUSPICIOUS_PAUSE = 0.2
LONG_LISTS = {"waypoints", "routes", "tracks"}  # Their length is known only once it is too late to change the rate.


@dataclass
class Download:
    """The records of several transfers. After a failure it holds what had arrived."""

    records: dict[str, list[Record]] = field(default_factory=dict)
    unfinished: str | None = None
    announced: int = 0  # For the unfinished transfer.


def fetch(
    session: Session, names: Iterable[str], progress: Progress | None, download: Download | None = None
) -> Exchange[Download]:
    """Download each of these transfers that the unit has."""
    download = download or Download()
    for name in names:
        if binding := session.bindings.get(name):
            download.unfinished = name
            readings: list[Reading] = []
            try:
                download.records[name] = yield from _download(session, binding, progress, readings)
            except BaseException:
                # Repeats are dropped: even where the count fits, one may be a resend that hides a loss.
                longest = max(readings, key=lambda reading: len(reading.distinct()), default=Reading())
                download.records[name], download.announced = longest.distinct(), longest.announced
                raise
            download.unfinished = None
    return download


def _download(
    session: Session, binding: Binding, progress: Progress | None, readings: list[Reading]
) -> Exchange[list[Record]]:
    if not binding.transfer.is_list:
        (pid,) = binding.types
        packet = yield from session.ask(binding.transfer.command, pid)
        return [session.codec.read(pid, packet.payload)]
    if binding.transfer.name in LONG_LISTS:
        yield from session.raise_rate()
    try:
        return (yield from _read_until_sure(session, binding, progress, readings))
    except LinkError:
        if not (yield from session.fall_back()):
            raise
    log.warning("The %s did not arrive at the raised baud rate, and are being read again.", binding.transfer.title)
    return (yield from _read_until_sure(session, binding, progress, readings))


def _read_until_sure(
    session: Session, binding: Binding, progress: Progress | None, readings: list[Reading]
) -> Exchange[list[Record]]:
    title, stalls, first = binding.transfer.title, 0, len(readings)
    most = _MOST_FAST_READINGS if session.rate_is_raised else _MOST_READINGS
    for attempt in range(most):
        if attempt:
            log.warning("The %s are being read again, to be sure of them.", title)
        readings.append(Reading())
        try:
            yield from _read_list(session, binding, progress, readings[-1])
        except NoAnswerError:
            stalls += 1
            if session.rate_is_raised or stalls > _MOST_STALLS or not (yield from recover_from_stall(session)):
                raise
        else:
            if (records := settle(readings[first:])) is not None:
                return records
    raise LinkError(
        f"The {title} were read {most} times and never matched the unit's own count. "
        "Check the cable, and stop any recording on the unit."
    )


def recover_from_stall(session: Session) -> Exchange[bool]:
    """Get a stalled unit ready for another try, at its own rate. False if it is gone."""
    try:
        if not (yield from session.fall_back()):
            yield from session.abort()
        if session.link.transport == "usb" and "clock" in session.bindings:  # There, no ACK shows that it is alive.
            yield from session.ask_briefly(Command.TIME, Pid.DATE_TIME)
    except LinkError:
        return False
    return True


def read_count(session: Session, name: str) -> Exchange[int | None]:
    """How many records a list holds, modulo 65536, without reading them. None if the line leaves any doubt."""
    yield from session.restore_rate()
    retries = session.retries
    try:
        count = yield from _open_list(session, session.bindings[name])
        yield from session.abort(hear_out=True)
    except LinkError:
        return None
    return count if session.retries == retries else None


def _read_list(session: Session, binding: Binding, progress: Progress | None, reading: Reading) -> Exchange[None]:
    reading.announced = yield from _open_list(session, binding)
    for _ in range(_MOST_STALE_LISTS):
        end = yield from _receive_records(session, binding, progress, reading)
        # A command that was sent twice may be answered twice, and the second answer must not pass for an empty list.
        reading.named_another_list = not reading.records and session.dialect.command_in(end) != binding.transfer.command
        if not reading.named_another_list:
            break
        count = yield from session.link.poll(session.wire_ids([Pid.RECORDS]), _NEXT_LIST_WAIT)
        if not count:
            break
        reading.announced = number_in(count.payload)
    reading.complete, reading.clean = True, not session.link.damaged
    session.in_transfer = session.aborted = False


def _open_list(session: Session, binding: Binding) -> Exchange[int]:
    """Ask for a list, and return the number of records that the unit announces."""
    session.in_transfer = True
    count = yield from session.ask(binding.transfer.command, Pid.RECORDS)
    return number_in(count.payload)


def _receive_records(
    session: Session, binding: Binding, progress: Progress | None, reading: Reading
) -> Exchange[Packet]:
    """Add records to the reading until the end mark, which is returned. Repeats that may be resends are noted."""
    link, records, title = session.link, reading.records, binding.transfer.title
    pids = session.wire_ids([*binding.types, Pid.TRANSFER_COMPLETE])
    repeats = copies_due = 0
    while True:
        naks, copies, since = link.naks, link.copies, link.clock()
        packet = yield from link.receive(pids, RECORD_PATIENCE)
        pid = pids[packet.id]
        if pid is Pid.TRANSFER_COMPLETE:
            return packet
        # The link has sent the ACK already, so this work overlaps the next record's time on the wire.
        record = session.codec.read(pid, packet.payload)
        if records and record.payload == records[-1].payload and pid is records[-1].pid:
            repeats += 1
            if copies_due or link.naks != naks or link.clock() - since > _SUSPICIOUS_PAUSE:
                reading.suspects.add(len(records))
        else:
            repeats = 0
        copies_due = max(0, copies_due - 1) + link.copies - copies
        records.append(record)
        if repeats > reading.announced + _MOST_RESENDS or len(records) > _MOST_RECORDS_READ:
            raise LinkError(f"The unit announced {reading.announced} {title} and does not stop. Check the cable.")
        if progress:
            progress(title, min(len(records), reading.announced), reading.announced)
