"""Reading all the records of a unit that speaks the protocol. No I/O."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from ...errors import DataError, GarminError, LinkError, NoAnswerError, PortError, TransferError
from ...link.exchange import Exchange
from ...link.ids import Packet
from ...link.serial import DEFAULT_BAUD
from ...messages import Message
from ...model import KINDS
from ...protocols import receiver
from ...protocols.download import stopped_at
from ...protocols.lists.fetch import Download, fetch
from ...protocols.session import Progress, Session
from ...protocols.undocumented import custom_icons
from ...protocols.undocumented.maps import get_map, has_maps
from ...protocols.undocumented.unit_id import get_unit_id
from ...protocols.unit.info import unsupported
from ...protocols.unit.transfers import transfers_for
from ..archive.contents import icon_packet
from ..archive.manifest import DateShift, Gap, Manifest, Unit
from ..archive.members import MIB
from ..archive.records import Archive
from ..archive.version_1 import MAP_LIMIT

log = logging.getLogger(__name__)

_STORED = (*transfers_for(KINDS), "workout_limits", "course_limits")


def capture_records(
    session: Session,
    port: str,
    time: datetime,
    maps: bool,
    progress: Progress | None,
    on_interrupt: Callable[[Archive], object] | None,
) -> Exchange[Archive]:
    info = session.info
    names = [name for name in _STORED if name in session.bindings]
    if not names:
        raise unsupported(info, f"The {info.model} has no stored data to back up")
    unit_id = yield from get_unit_id(session)
    clock = yield from _clock(session)
    rollover = yield from receiver.find_rollover(session)
    # A user who names the default rate wants nothing undocumented to be asked.
    if custom_icons.has_icons(info) and session.settings.baud != DEFAULT_BAUD:
        names.append("icons")
    if maps and has_maps(info):
        names.append("map")
    elif maps:
        log.warning("The %s has no transfer for maps.", info.model)
    manifest = Manifest(
        time=time,
        unit=Unit.of(info, unit_id, port),
        capabilities=info.protocols,
        encoding=session.settings.encoding,
        clock=clock,
        rollover=DateShift(rollover.eras, rollover.earliest, rollover.latest),
        gaps=(),
        needs_usb=_needing_usb(session),
        parts=(),
    )
    capture = _Capture(session, progress, names)

    def arrived() -> Archive:
        missing = tuple(Gap(name, reason) for name, reason in capture.gaps.items())
        return Archive(replace(manifest, gaps=missing), capture.packets, capture.map)

    try:
        yield from capture.read_all()
    except KeyboardInterrupt:
        if on_interrupt and any(capture.packets.values()):
            on_interrupt(arrived())
        raise
    if capture.gaps and not any(capture.packets.values()):
        raise TransferError(f"Nothing was backed up. {next(iter(capture.gaps.values()))}")
    return arrived()


class _Capture:
    """Reads these kinds from the unit, and keeps what arrives."""

    def __init__(self, session: Session, progress: Progress | None, names: list[str]) -> None:
        self._session, self._progress = session, progress
        self.packets: dict[str, list[Packet]] = {}
        self.map: bytes | None = None
        self.gaps = dict.fromkeys(names, "The backup was interrupted.")  # Until one is read, or fails otherwise.

    def read_all(self) -> Exchange[None]:
        """A unit that fails at one kind may still send the others."""
        names, others = list(self.gaps), {"icons": self._icons, "map": self._user_map}
        for place, name in enumerate(names, 1):
            try:
                yield from others[name]() if name in others else self._records(name)
                del self.gaps[name]
            except GarminError as error:
                self.gaps[name] = str(error)
                try:
                    yield from self._session.abort()
                except (LinkError, PortError):
                    self.gaps.update(dict.fromkeys(names[place:], "The unit had stopped answering."))
                    return

    def _records(self, name: str) -> Exchange[None]:
        download = Download()
        try:
            yield from fetch(self._session, [name], self._progress, download)
        except (LinkError, PortError) as error:
            raise TransferError(Message(stopped_at(download), " ", error)) from error
        finally:
            self.packets[name] = [Packet(record.pid, record.payload) for record in download.records.get(name, [])]

    def _icons(self) -> Exchange[None]:
        icons = yield from custom_icons.get_icons(self._session, progress=self._progress)
        self.packets["icons"] = list(map(icon_packet, icons))

    def _user_map(self) -> Exchange[None]:
        data = (yield from get_map(self._session, progress=self._progress)) or b""
        if len(data) > MAP_LIMIT:
            raise DataError(f"An archive holds a map of up to {MAP_LIMIT // MIB} MiB. Use `garmin map get`.")
        self.map = data


def _needing_usb(session: Session) -> tuple[str, ...]:
    info = session.info
    names = [name for name in _STORED if name in info.capabilities.bindings and name not in session.bindings]
    has_icons = custom_icons.has_icons(replace(info, transport="usb")) and not custom_icons.has_icons(info)
    return (*names, "icons") if has_icons else tuple(names)


def _clock(session: Session) -> Exchange[datetime | None]:
    if "clock" in session.bindings:
        with suppress(NoAnswerError, DataError):
            return (yield from receiver.get_clock(session))
    return None
