"""The packets that read, erase and write the user map. They can also write firmware, so the region is fixed here."""

import logging
from enum import IntEnum

from ...datatypes.maps import ReadRequest
from ...errors import DataError, LinkError, NoAnswerError, PortError, UploadError
from ...link.base import RECORD_PATIENCE
from ...link.exchange import Exchange
from ...link.ids import Packet, Pid, number_in, uint16, uint32
from ...link.serial import DEFAULT_BAUD, SerialLink
from ...messages import Message, Remedy
from ..session import Progress, Session
from ..unit.identify import is_answering
from .requests import MOST_REPEATS, request

log = logging.getLogger(__name__)

USER_MAP = 10
CAPACITY_COMMAND = 63
CHUNK_SIZE = 250  # One more fits a frame, but then the map never appears.
ERASE_PATIENCE = 120.0
RESTART_SILENCE = 30.0  # The author of one tool reports ruining a unit by traffic while it restarted.
_RESTART_PATIENCE = 30.0
WHAT_NOW = "Switch the unit off and on, then upload a map again. Its base map and your other data were not touched."


class MapPid(IntEnum):
    WRITE = 36
    FINISH = 45
    STATUS = 74
    ERASE = 75
    READ = 89
    DATA = 90
    COUNT = 91
    NOT_FOUND = 92
    CAPACITY = 95
    UNLOCK = 108
    UNLOCKED = 109


def read(session: Session, name: str, limit: int, progress: Progress | None) -> Exchange[bytes | None]:
    """A file of the map, or the whole image if the name is empty. None if there is no such thing."""
    packet = Packet(MapPid.READ, ReadRequest.build({"region": USER_MAP, "name": name}, encoding="ascii"))
    session.in_transfer = True
    reply = yield from request(session, packet, MapPid.COUNT, MapPid.NOT_FOUND)
    count = number_in(reply.payload, 4) if reply.id == MapPid.COUNT else 0
    data, counter = bytearray(), None
    for done in range(count):
        if max(count, len(data)) > limit:
            raise DataError(f"The unit offers more map than the {limit:,} bytes that it holds. This model may differ.")
        counter, chunk = yield from _next_chunk(session, counter)
        data += chunk
        if progress:
            progress("map", done + 1, count)
    session.in_transfer = False
    return bytes(data) or None


def _next_chunk(session: Session, last: int | None) -> Exchange[tuple[int, bytes]]:
    """Each chunk starts with a counter, which shows up both a resend and a loss."""
    for _ in range(MOST_REPEATS):
        payload = (yield from session.link.receive({MapPid.DATA}, RECORD_PATIENCE)).payload
        counter = number_in(payload, 1)
        if last is None or counter == (last + 1) % 256:
            return counter, payload[1:]
        if counter != last:
            break
    raise LinkError("A part of the map was lost on the way. Check the cable.")


def overwrite(session: Session, data: bytes, progress: Progress | None) -> Exchange[None]:
    """Erase the map and write this data in its place. The unit must then be left alone until `await_restart` ends."""
    yield from session.link.send(Packet(Pid.PERIODIC_OUTPUT, uint16(0)))
    session.streaming = False
    loss = "The unit's old map may be gone"
    session.must_stay_silent = True  # Until it has restarted; after a failure, for good.
    try:
        yield from _erase(session)
        loss = "The unit's old map is gone, and the new one is not complete" if data else "The map is erased"
        yield from _write(session, data, progress)
    except BaseException as error:
        if isinstance(error, LinkError | PortError):
            told = Message(error, f" {loss}. {WHAT_NOW}")
            if session.rate_is_raised:
                told = Message(told, " It may help to use ", Remedy("connect", "baud", DEFAULT_BAUD), ".")
            raise UploadError(told) from error
        log.warning("%s. %s", loss, WHAT_NOW)
        raise


def _erase(session: Session) -> Exchange[None]:
    link = session.link
    link.inbox.clear()
    # Whatever became of the packet, a second one could strike in mid-erase.
    yield from link.try_send(Packet(MapPid.ERASE, uint16(USER_MAP)), {MapPid.STATUS}, tries=1)
    deadline = link.clock() + ERASE_PATIENCE
    while not (status := (yield from link.poll({MapPid.STATUS}, 1.0))):
        if link.clock() >= deadline:
            raise NoAnswerError(f"The unit did not confirm the erasing within {ERASE_PATIENCE:.0f} seconds.")
        if isinstance(link, SerialLink) and link.framer.loose:
            yield from link.request_resend()
    _check_status(status)


def _write(session: Session, data: bytes, progress: Progress | None) -> Exchange[None]:
    """Each chunk bears its offset, so one that arrives twice does no harm."""
    link, offsets = session.link, range(0, len(data), CHUNK_SIZE)
    for done, offset in enumerate(offsets, 1):
        chunk = Packet(MapPid.WRITE, uint32(offset) + data[offset : offset + CHUNK_SIZE])
        yield from link.send_patiently(chunk, harmless=True)
        while status := (yield from link.poll({MapPid.STATUS}, 0)):
            _check_status(status)
        if progress:
            progress("sending map", done, len(offsets))
    if status := (yield from link.poll({MapPid.STATUS}, 0.2)):  # USB is not listened to while sending.
        _check_status(status)
    finish = Packet(MapPid.FINISH, uint16(USER_MAP))
    if isinstance(link, SerialLink):
        yield from link.send_last(finish)
    else:
        yield from link.send(finish)


def _check_status(status: Packet) -> None:
    """A second "ready" is only a resend."""
    if code := int.from_bytes(status.payload[:2], "little", signed=True):
        raise LinkError(f"The unit reported error {code} in its map memory.")


def await_restart(session: Session) -> Exchange[None]:
    """After a new map a unit restarts, and so returns to 9600 baud. One that does not is still at its rate."""
    link = session.link
    link.explain_wait(f"Waiting {RESTART_SILENCE:.0f} seconds for the unit to restart. Leave it on and connected.")
    if not isinstance(link, SerialLink):
        yield from link.pause(RESTART_SILENCE)
        session.must_stay_silent = False
        return
    yield from link.overhear(RESTART_SILENCE)
    rates, deadline = (DEFAULT_BAUD, link.baud), link.clock() + _RESTART_PATIENCE
    while link.clock() < deadline:
        for rate in rates:
            yield from link.set_baud(rate)
            if (yield from is_answering(link, tries=2)):
                session.must_stay_silent = False
                return
    raise NoAnswerError("The unit did not come back after the change of its map.")
