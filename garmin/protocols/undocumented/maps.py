"""The user map (A900) and its unlock key (A902). The same packets can write firmware, so the region is fixed here."""

import logging
import re
from contextlib import suppress
from enum import IntEnum

from ...datatypes.graphics import parsed
from ...datatypes.maps import Capacity, MapImage, ReadRequest, map_set
from ...errors import DataError, GarminError, LinkError, NoAnswerError, PortError, UploadError
from ...link.base import RECORD_PATIENCE
from ...link.exchange import Exchange
from ...link.ids import Packet, Pid, number_in, uint16, uint32
from ...link.serial import DEFAULT_BAUD, SerialLink
from ...messages import Message, Remedy
from ...model import MapCapacity, MapSet
from ..session import Progress, Session
from ..unit.identify import is_answering
from ..unit.info import UnitInfo, unsupported
from .requests import MOST_REPEATS, command, is_standard, request, with_restarts

log = logging.getLogger(__name__)

USER_MAP = 10
CAPACITY_COMMAND = 63
CHUNK_SIZE = 250  # One more fits a frame, but then the map never appears.
ERASE_PATIENCE = 120.0
RESTART_SILENCE = 30.0  # The author of one tool reports ruining a unit by traffic while it restarted.
_RESTART_PATIENCE = 30.0
_LISTS = ("MAPSOURC.MPS", "MAKEGMAP.MPS", "BLUCHART.MPS")
_WHOLE_IMAGE = ""
_WHAT_NOW = "Switch the unit off and on, then upload a map again. Its base map and your other data were not touched."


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


def has_maps(info: UnitInfo) -> bool:
    """Whether the user map can be read and written."""
    return is_standard(info) and "A900" in info.protocols


def get_map_capacity(session: Session) -> Exchange[MapCapacity]:
    """How large a user map the unit takes."""
    if not has_maps(session.info):
        raise unsupported(session.info, f"The {session.info.model} has no transfer for maps")
    reply = yield from request(session, command(CAPACITY_COMMAND), MapPid.CAPACITY)
    capacity = parsed(Capacity, reply.payload, "map capacity")
    return MapCapacity(size=capacity.size, tiles=capacity.tiles)


def get_installed_maps(session: Session) -> Exchange[MapSet | None]:
    """What the user map is made of. None if there is no map, or one that carries no such list."""
    for name in _LISTS:
        if data := (yield from _download(session, name, None)):
            return map_set(data, session.codec.encoding)
    return None


def get_map(session: Session, *, progress: Progress | None = None) -> Exchange[bytes | None]:
    """The user map, as the content of a gmapsupp.img. None if there is none."""
    if data := (yield from _download(session, _WHOLE_IMAGE, progress)):
        try:
            MapImage(data)
        except DataError as error:
            log.warning("The map is kept as the unit sent it, but cannot be uploaded again: %s.", error)
    return data


def put_map(
    session: Session,
    data: bytes,
    *,
    unlock_key: str | None = None,
    verify: bool = True,
    dry_run: bool = False,
    progress: Progress | None = None,
) -> Exchange[bool]:
    """Erase the user map and write this gmapsupp.img in its place. `dry_run` makes only the checks that come first.

    Returns whether the map was read back and found equal. One that differs raises an UploadError.
    """
    image, key = checked_map(data), None if unlock_key is None else _checked_key(unlock_key)
    _check_room(len(data), image.tiles, (yield from get_map_capacity(session)))
    if key and "A902" not in session.info.protocols:
        raise unsupported(session.info, f"The {session.info.model} takes no unlock keys", upload=True)
    if dry_run:
        return False
    yield from session.raise_rate(for_map=True)
    if key:
        yield from request(session, Packet(MapPid.UNLOCK, key), MapPid.UNLOCKED)
    yield from _replace(session, data, progress)
    try:
        yield from _await_restart(session)
        stored = (yield from _download(session, _WHOLE_IMAGE, progress)) if verify else None
    except BaseException as error:
        log.warning("The whole map was sent, but could not be read back. See whether the unit shows it.")
        if isinstance(error, GarminError):  # A unit that restarts drops off the USB bus.
            return False
        raise
    if stored and not stored.startswith(data):  # What follows the map may be the rest of a block of memory.
        raise UploadError(f"The old map is gone, and the new one reads back changed. Check the cable. {_WHAT_NOW}")
    if verify and not stored:
        log.warning("The whole map was sent, but the unit does not give it back. See whether the unit shows it.")
    return bool(stored)


def erase_map(session: Session) -> Exchange[None]:
    """Erase the user map. The base map and preloaded maps stay."""
    yield from get_map_capacity(session)
    yield from _replace(session, b"", None)
    with suppress(LinkError, PortError):
        yield from _await_restart(session)


def checked_map(data: bytes, name: str = "This") -> MapImage:
    try:
        return MapImage(data)
    except DataError as error:
        raise DataError(f"{name} cannot be sent as a map: {error}. A whole gmapsupp.img is needed.") from error


def _checked_key(text: str) -> bytes:
    key = re.sub(r"[\s-]", "", text).upper()
    if not re.fullmatch("[A-Z0-9]{25}", key):
        raise DataError("An unlock key has 25 letters and digits, with or without dashes. Check it for a slip.")
    return key.encode() + b"\0"


def _check_room(size: int, tiles: int, capacity: MapCapacity) -> None:
    for needed, room, unit in ((size, capacity.size, "bytes"), (tiles, capacity.tiles, "tiles")):
        if needed > room:
            raise DataError(
                f"The map has {needed:,} {unit}, and the unit has room for {room:,}. Make a smaller map, or check the "
                "unit's memory card. Nothing was erased."
            )


def _download(session: Session, name: str, progress: Progress | None) -> Exchange[bytes | None]:
    limit = (yield from get_map_capacity(session)).size
    if name == _WHOLE_IMAGE:
        yield from session.raise_rate(for_map=True)
    return (yield from with_restarts(session, lambda: _read(session, name, limit, progress)))


def _read(session: Session, name: str, limit: int, progress: Progress | None) -> Exchange[bytes | None]:
    read = Packet(MapPid.READ, ReadRequest.build({"region": USER_MAP, "name": name}, encoding="ascii"))
    session.in_transfer = True
    reply = yield from request(session, read, MapPid.COUNT, MapPid.NOT_FOUND)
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
    for _ in range(MOST_REPEATS):
        payload = (yield from session.link.receive({MapPid.DATA}, RECORD_PATIENCE)).payload
        counter = number_in(payload, 1)
        if last is None or counter == (last + 1) % 256:
            return counter, payload[1:]
        if counter != last:
            break
    raise LinkError("A part of the map was lost on the way. Check the cable.")


def _replace(session: Session, data: bytes, progress: Progress | None) -> Exchange[None]:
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
            told = Message(error, f" {loss}. {_WHAT_NOW}")
            if session.rate_is_raised:
                told = Message(told, " It may help to use ", Remedy("connect", "baud", DEFAULT_BAUD), ".")
            raise UploadError(told) from error
        log.warning("%s. %s", loss, _WHAT_NOW)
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
    yield from link.send_last(finish) if isinstance(link, SerialLink) else link.send(finish)


def _check_status(status: Packet) -> None:
    """A second "ready" is only a resend."""
    if code := int.from_bytes(status.payload[:2], "little", signed=True):
        raise LinkError(f"The unit reported error {code} in its map memory.")


def _await_restart(session: Session) -> Exchange[None]:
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
