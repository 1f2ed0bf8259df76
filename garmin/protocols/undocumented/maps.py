"""The user map (A900) and its unlock key (A902): the calls that users make, and the checks that come first."""

import logging
import re
from contextlib import suppress

from ...datatypes.maps import Capacity, MapImage, map_set
from ...datatypes.schema import parsed
from ...errors import DataError, GarminError, LinkError, PortError, UploadError
from ...link.exchange import Exchange
from ...link.ids import Packet
from ...model import MapCapacity, MapSet
from ..session import Progress, Session
from ..unit.info import UnitInfo, unsupported
from . import map_memory
from .map_memory import CAPACITY_COMMAND, WHAT_NOW, MapPid
from .requests import command, is_standard, request, with_restarts

log = logging.getLogger(__name__)

_LISTS = ("MAPSOURC.MPS", "MAKEGMAP.MPS", "BLUCHART.MPS")
_WHOLE_IMAGE = ""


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
        data = yield from _download(session, name, None)
        if data:
            installed = map_set(data, session.codec.encoding)
            if installed.unlock_keys:
                _warn_if_recorded(session)
            return installed
    return None


def get_map(session: Session, *, progress: Progress | None = None) -> Exchange[bytes | None]:
    """The user map, as the content of a gmapsupp.img. None if there is none."""
    data = yield from _download(session, _WHOLE_IMAGE, progress)
    if data:
        _warn_if_recorded(session)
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
    image = checked_map(data)
    key = None if unlock_key is None else _checked_key(unlock_key)
    capacity = yield from get_map_capacity(session)
    _check_room(len(data), image.tiles, capacity)
    if key and "A902" not in session.info.protocols:
        raise unsupported(session.info, f"The {session.info.model} takes no unlock keys", upload=True)
    if dry_run:
        return False
    _warn_if_recorded(session)
    yield from session.raise_rate(for_map=True)
    if key:
        yield from request(session, Packet(MapPid.UNLOCK, key), MapPid.UNLOCKED)
    yield from map_memory.overwrite(session, data, progress)
    try:
        yield from map_memory.await_restart(session)
        stored = (yield from _download(session, _WHOLE_IMAGE, progress)) if verify else None
    except BaseException as error:
        log.warning("The whole map was sent, but could not be read back. See whether the unit shows it.")
        if isinstance(error, GarminError):  # A unit that restarts drops off the USB bus.
            return False
        raise
    if stored and not stored.startswith(data):  # What follows the map may be the rest of a block of memory.
        raise UploadError(f"The old map is gone, and the new one reads back changed. Check the cable. {WHAT_NOW}")
    if verify and not stored:
        log.warning("The whole map was sent, but the unit does not give it back. See whether the unit shows it.")
    return bool(stored)


def erase_map(session: Session) -> Exchange[None]:
    """Erase the user map. The base map and preloaded maps stay."""
    yield from get_map_capacity(session)
    yield from map_memory.overwrite(session, b"", None)
    with suppress(LinkError, PortError):
        yield from map_memory.await_restart(session)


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


def _warn_if_recorded(session: Session) -> None:
    """Keys travel by themselves, in the list of installed maps, and in a whole map, which holds that list."""
    if session.link.tap:
        log.warning("The recording may hold an unlock key of yours. Share only a scrubbed copy, which holds none.")


def _download(session: Session, name: str, progress: Progress | None) -> Exchange[bytes | None]:
    limit = (yield from get_map_capacity(session)).size
    if name == _WHOLE_IMAGE:
        yield from session.raise_rate(for_map=True)
    return (yield from with_restarts(session, lambda: map_memory.read(session, name, limit, progress)))
