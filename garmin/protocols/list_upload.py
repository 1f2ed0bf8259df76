"""Sending records to a unit: as a list (a count, the records, an end mark) or as a single packet."""

import logging
from dataclasses import dataclass

from ..errors import DataError, LinkError, PortError, UploadError
from ..link.exchange import Exchange
from ..link.ids import Pid, uint16
from ..messages import Message
from .records import Record
from .session import Progress, Session

log = logging.getLogger(__name__)

MAX_RECORDS = 65535
_KEPT_BY_NAME = {Pid.WAYPOINT, Pid.PROXIMITY}  # A second copy replaces the first.
_PANEL_MOUNT_PAUSE = 1.0


def check_size(name: str, records: list[Record]) -> None:
    if len(records) > MAX_RECORDS:
        raise DataError(f"The {name} make {len(records)} records, and one upload holds {MAX_RECORDS}. Send fewer.")


def upload(session: Session, name: str, records: list[Record], progress: Progress | None) -> Exchange[None]:
    """An ACK says that a record arrived, not that it was stored: only the unit's count or reading back tells that."""
    title, sending = session.bindings[name].transfer.title, _Sending()
    check_size(title, records)
    try:
        # Units are known to have trouble with uploads at a raised rate, so that must be asked for.
        yield from session.restore_rate() if session.settings.baud == "auto" else session.raise_rate()
        try:
            yield from _send_list(session, name, records, progress, sending)
        except LinkError:
            adds_copies = name == "tracks" and sending.begun  # Any other list replaces what it sent before.
            if adds_copies or not (yield from session.fall_back()):
                raise
            log.warning("The %s did not go through at the raised baud rate, and are being sent again.", title)
            session.link.resends += 1
            yield from _send_list(session, name, records, progress, sending)
    except (LinkError, PortError) as error:
        stopped = f"The upload of {title} stopped after {sending.done} of {len(records)} records"
        raise UploadError(Message(f"{stopped}; the unit may have kept those. ", error)) from error


@dataclass
class _Sending:
    begun: bool = False
    done: int = 0


def _send_list(
    session: Session, name: str, records: list[Record], progress: Progress | None, sending: _Sending
) -> Exchange[None]:
    link, dialect, transfer = session.link, session.dialect, session.bindings[name].transfer
    if transfer.is_list:
        session.in_transfer = True
        yield from link.send_patiently(dialect.packet(Pid.RECORDS, uint16(len(records))))
    sending.begun = True
    for done, record in enumerate(records, 1):
        yield from link.send_patiently(dialect.packet(record.pid, record.payload), harmless=record.pid in _KEPT_BY_NAME)
        sending.done = max(done, sending.done)
        if progress:
            progress(f"sending {transfer.title}", done, len(records))
        if name == "proximity" and dialect.link_protocol == 2:
            yield from link.pause(_PANEL_MOUNT_PAUSE)
    if transfer.is_list:
        yield from link.send_patiently(dialect.command(transfer.command, Pid.TRANSFER_COMPLETE))
        session.in_transfer = False
