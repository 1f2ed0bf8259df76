"""Moving records: the list transfer (a count, the records, an end mark) and the single packet, down and up."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..errors import DataError, LinkError, NoAnswerError, PortError, UploadError
from ..link.exchange import Exchange
from ..link.ids import Command, Packet, Pid, number_in, uint16
from .capabilities import Binding
from .records import Record
from .repeats import Reading, settle
from .session import Progress, Session

log = logging.getLogger(__name__)

MAX_RECORDS = 65535
_MOST_READINGS = 8
_MOST_STALLS = 2
_MOST_STALE_LISTS = 8
_NEXT_LIST_WAIT = 2.0
_MOST_RESENDS = 100
_MOST_RECORDS_READ = 4 * 65536
_SUSPICIOUS_PAUSE = 0.5
_OVERHEAD = 14  # Framing, and the ACK.
_TYPICAL_SIZE = {"tracks": 21, "course_tracks": 23}
_PANEL_MOUNT_PAUSE = 1.0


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
            download.unfinished, readings = name, list[Reading]()
            try:
                download.records[name] = yield from _download(session, binding, progress, readings)
            except BaseException:
                longest = max(readings, key=lambda reading: len(reading.records), default=Reading())
                download.records[name], download.announced = longest.best_guess(), longest.announced
                raise
            download.unfinished = None
    return download


def _download(
    session: Session, binding: Binding, progress: Progress | None, readings: list[Reading]
) -> Exchange[list[Record]]:
    if not binding.transfer.is_list:
        (pid,) = binding.types
        return [session.codec.read(pid, (yield from session.ask(binding.transfer.command, pid)).payload)]
    stalls = 0
    while len(readings) < _MOST_READINGS:
        readings.append(Reading())
        try:
            yield from _read_list(session, binding, progress, readings[-1])
        except NoAnswerError as stall:
            stalls += 1
            if stalls > _MOST_STALLS or not (yield from revive(session)):
                raise stall
        else:
            if (records := settle(readings)) is not None:
                return records
        log.info("Reading the %s again, to be sure of them.", binding.transfer.title)
    raise LinkError(
        f"The {binding.transfer.title} were read {_MOST_READINGS} times and never matched the unit's own count. "
        "Check the cable, and stop any recording on the unit."
    )


def revive(session: Session) -> Exchange[bool]:
    """Get a stalled unit ready for another try, at a lower rate if it was at a raised one."""
    try:
        yield from session.abort()
        if session.baud_switch:
            yield from session.baud_switch.lower_rate()
    except LinkError:
        return False
    return True


def _read_list(session: Session, binding: Binding, progress: Progress | None, reading: Reading) -> Exchange[None]:
    reading.announced = yield from _open_list(session, binding)
    size = reading.announced * (_TYPICAL_SIZE.get(binding.transfer.name, 60) + _OVERHEAD)
    if session.baud_switch and session.baud_switch.would_gain(size) and (yield from _break_off(session)):
        yield from session.baud_switch.raise_rate()
        reading.announced = yield from _open_list(session, binding)
    for _ in range(_MOST_STALE_LISTS):
        end = yield from _receive_records(session, binding, progress, reading)
        # A command that was sent twice may be answered twice, and the second answer must not pass for an empty list.
        reading.foreign = not reading.records and session.dialect.command_in(end) != binding.transfer.command
        count = (
            (yield from session.link.poll(session.wire_ids([Pid.RECORDS]), _NEXT_LIST_WAIT))
            if reading.foreign
            else None
        )
        if not count:
            break
        reading.announced = number_in(count.payload)
    session.in_transfer = False


def _open_list(session: Session, binding: Binding) -> Exchange[int]:
    session.in_transfer = True
    return number_in((yield from session.ask(binding.transfer.command, Pid.RECORDS)).payload)


def _break_off(session: Session) -> Exchange[bool]:
    """Only the count tells whether a list is long. If the unit will not stop, its records stay in the inbox."""
    link = session.link
    yield from link.send(session.dialect.command(Command.ABORT))
    enough, deadline = len(link.inbox) + 4, link.clock() + 1.0
    while len(link.inbox) < enough and link.clock() < deadline:
        if not (yield from link.listen(0.1)):
            return True
    return False


def _receive_records(
    session: Session, binding: Binding, progress: Progress | None, reading: Reading
) -> Exchange[Packet]:
    """Returns the end mark."""
    link, records, title = session.link, reading.records, binding.transfer.title
    pids = session.wire_ids([*binding.types, Pid.TRANSFER_COMPLETE])
    repeats = 0
    while True:
        naks, since = link.naks, link.clock()
        packet = yield from link.receive(pids)
        pid = pids[packet.id]
        if pid is Pid.TRANSFER_COMPLETE:
            return packet
        # The link has sent the ACK already, so this work overlaps the next record's time on the wire.
        record = session.codec.read(pid, packet.payload)
        if records and record.payload == records[-1].payload and pid is records[-1].pid:
            repeats += 1
            if link.naks != naks or link.clock() - since > _SUSPICIOUS_PAUSE:
                reading.suspects.add(len(records))
        else:
            repeats = 0
        records.append(record)
        if repeats > reading.announced + _MOST_RESENDS or len(records) > _MOST_RECORDS_READ:
            raise LinkError(f"The unit announced {reading.announced} {title} and does not stop. Check the cable.")
        if progress:
            progress(title, min(len(records), reading.announced), reading.announced)


def read_count(session: Session, name: str) -> Exchange[int | None]:
    """How many records a list holds, modulo 65536, without reading them. None if the line leaves any doubt."""
    retries = session.retries
    try:
        count = yield from _open_list(session, session.bindings[name])
        yield from session.abort()
    except LinkError:
        return None
    return count if session.retries == retries else None


def check_size(name: str, records: list[Record]) -> None:
    if len(records) > MAX_RECORDS:
        raise DataError(f"The {name} make {len(records)} records, and one upload holds {MAX_RECORDS}. Send fewer.")


def upload(session: Session, name: str, records: list[Record], progress: Progress | None) -> Exchange[None]:
    """An ACK says that a record arrived, not that it was stored: only reading back tells that."""
    transfer, done = session.bindings[name].transfer, 0
    check_size(transfer.title, records)
    try:
        yield from session.speed_up_for(sum(len(record.payload) + _OVERHEAD for record in records))
        if transfer.is_list:
            session.in_transfer = True
            yield from session.send(Pid.RECORDS, uint16(len(records)))
        for record in records:
            yield from session.send(record.pid, record.payload)
            done += 1
            if progress:
                progress(f"sending {transfer.title}", done, len(records))
            if name == "proximity" and session.dialect.link_protocol == 2:
                yield from session.link.pause(_PANEL_MOUNT_PAUSE)
        if transfer.is_list:
            yield from session.link.send(session.dialect.command(transfer.command, Pid.TRANSFER_COMPLETE))
            session.in_transfer = False
    except (LinkError, PortError) as error:
        raise UploadError(
            f"The upload of {transfer.title} stopped after {done} of {len(records)} records; the unit may have kept "
            f"those. {error}"
        ) from error
