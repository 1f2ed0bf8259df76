"""Sending records to a unit: as a list (a count, the records, an end mark) or as a single packet."""

import logging

from ...errors import DataError, LinkError, PortError, UploadError
from ...link.exchange import Exchange
from ...link.ids import PANEL_MOUNT, Pid, uint16
from ...messages import Message
from ..records.codec import Record
from ..session import Progress, Session

log = logging.getLogger(__name__)

MAX_RECORDS = 65535
_KEPT_BY_NAME = {Pid.WAYPOINT, Pid.PROXIMITY}  # A second copy replaces the first.
_PANEL_MOUNT_PAUSE = 1.0


def check_size(name: str, records: list[Record]) -> None:
    if len(records) > MAX_RECORDS:
        raise DataError(f"The {name} make {len(records)} records, and one upload holds {MAX_RECORDS}. Send fewer.")


def upload(session: Session, name: str, records: list[Record], progress: Progress | None) -> Exchange[None]:
    """An ACK says that a record arrived, not that it was stored: only the unit's count or reading back tells that."""
    link, dialect, transfer = session.link, session.dialect, session.bindings[name].transfer
    title, begun, sent = transfer.title, False, 0
    check_size(title, records)

    def send_all() -> Exchange[None]:
        nonlocal begun, sent
        if transfer.is_list:
            session.in_transfer = True
            yield from link.send_patiently(dialect.packet(Pid.RECORDS, uint16(len(records))))
        begun = True
        for done, record in enumerate(records, 1):
            packet = dialect.packet(record.pid, record.payload)
            yield from link.send_patiently(packet, harmless=record.pid in _KEPT_BY_NAME)
            sent = max(done, sent)
            if progress:
                progress(f"sending {title}", done, len(records))
            if name == "proximity" and dialect.link_protocol == PANEL_MOUNT.link_protocol:
                yield from link.pause(_PANEL_MOUNT_PAUSE)
        if transfer.is_list:
            yield from link.send_patiently(dialect.command(transfer.command, Pid.TRANSFER_COMPLETE))
            session.in_transfer = False

    try:
        # Units are known to have trouble with uploads at a raised rate, so that must be asked for.
        if session.settings.baud == "auto":
            yield from session.restore_rate()
        else:
            yield from session.raise_rate()
        try:
            yield from send_all()
        except LinkError:
            adds_copies = name == "tracks" and begun  # Any other list replaces what it sent before.
            if adds_copies or not (yield from session.fall_back()):
                raise
            log.warning("The %s did not go through at the raised baud rate, and are being sent again.", title)
            link.resends += 1
            yield from send_all()
    except (LinkError, PortError) as error:
        stopped = f"The upload of {title} stopped after {sent} of {len(records)} records"
        raise UploadError(Message(f"{stopped}; the unit may have kept those. ", error)) from error
