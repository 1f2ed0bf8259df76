"""The image protocol of the colour handhelds, over USB. The screen and each custom icon have a slot in it."""

from enum import IntEnum
from typing import NamedTuple

from ...datatypes.fields import decode_text
from ...datatypes.graphics import ImageList, ImageProperties, Raster, pieces
from ...datatypes.schema import parsed
from ...errors import LinkError
from ...link.exchange import Exchange
from ...link.ids import Packet, uint16
from ..session import Progress, Session
from ..unit.info import UnitInfo
from .requests import is_standard, request

HANDLE_SIZE = 4
# No entry of the protocol array announces images.
_PRODUCTS = {
    291: "GPSMAP 60C and 60CS",
    292: "GPSMAP 60CSx and 76CSx",
    315: "eTrex Legend C and Vista C",
    421: "eTrex Legend Cx",
    694: "eTrex Legend HCx and Vista HCx",
}


class ImagePid(IntEnum):
    """A packet that asks for data also confirms the receipt of such data."""

    ASK_NAME = 875
    NAME = 876
    ASK_LIST = 877
    LIST = 878
    ASK_PROPERTIES = 879
    PROPERTIES = 880
    OPEN = 881
    HANDLE = 882
    CLOSE = 883
    ASK_PIXELS = 884
    PIXELS = 885
    ASK_PALETTE = 886
    PALETTE = 887


class Kind(IntEnum):
    SCREEN = 0
    ICON = 2


class Slot(NamedTuple):
    index_bytes: bytes
    raster: Raster
    transparent: bytes


class Content(NamedTuple):
    table: bytes  # The palette as the unit sent it, four bytes to a colour.
    rows: bytes

    def palette(self, raster: Raster) -> list[bytes]:
        return [entry[:3] for entry in pieces(self.table, 4) if len(entry) == 4][: raster.palette_size]


def has_images(info: UnitInfo) -> bool:
    """Whether the model is known to speak this protocol. It does so only over USB."""
    return is_standard(info) and info.product_id in _PRODUCTS


def list_indexes(session: Session, kind: Kind) -> Exchange[list[int]]:
    """An icon that cannot be written is no custom one."""
    entries = parsed(ImageList, (yield from _ask(session, ImagePid.ASK_LIST, b"", ImagePid.LIST)), "list of images")
    return [entry.index for entry in entries if entry.kind == kind and (entry.writable or kind != Kind.ICON)]


def get_slot(session: Session, index: int) -> Exchange[Slot]:
    payload = yield from _ask(session, ImagePid.ASK_PROPERTIES, uint16(index), ImagePid.PROPERTIES)
    properties = parsed(ImageProperties, payload, "description of an image")
    return Slot(uint16(index), Raster.of(properties), properties.transparent)


def get_name(session: Session, slot: Slot) -> Exchange[str]:
    payload = yield from _ask(session, ImagePid.ASK_NAME, slot.index_bytes, ImagePid.NAME)
    return decode_text(payload, session.codec.encoding)


def read(session: Session, slot: Slot, progress: Progress | None = None) -> Exchange[Content]:
    raster, table, rows = slot.raster, b"", bytearray()
    handle = yield from _ask(session, ImagePid.OPEN, slot.index_bytes, ImagePid.HANDLE)
    try:
        if raster.palette_size:
            table = yield from _ask(session, ImagePid.ASK_PALETTE, handle, ImagePid.PALETTE)
        while len(rows) < raster.size:
            payload = yield from _ask(session, ImagePid.ASK_PIXELS, handle, ImagePid.PIXELS)
            if len(payload) <= HANDLE_SIZE:
                raise LinkError(f"The unit ended a picture after {len(rows)} of {raster.size} bytes. Try again.")
            rows += payload[HANDLE_SIZE:]
            if progress:
                progress("screen", min(len(rows) // raster.row_size, raster.height), raster.height)
    finally:
        yield from session.link.send(Packet(ImagePid.CLOSE, handle))
    return Content(table[HANDLE_SIZE:], bytes(rows))


def write(session: Session, slot: Slot, content: Content) -> Exchange[None]:
    """Overwrite an image and read it back."""
    yield from _ask(session, ImagePid.ASK_PROPERTIES, slot.index_bytes, ImagePid.PROPERTIES)
    handle = yield from _ask(session, ImagePid.OPEN, slot.index_bytes, ImagePid.HANDLE)
    try:
        yield from _ask(session, ImagePid.ASK_PALETTE, handle, ImagePid.PALETTE)
        yield from _ask(session, ImagePid.PALETTE, handle + content.table, ImagePid.ASK_PALETTE)
        for row in pieces(content.rows, slot.raster.row_size):
            yield from _ask(session, ImagePid.PIXELS, handle + row, ImagePid.ASK_PIXELS)
    finally:
        yield from session.link.send(Packet(ImagePid.CLOSE, handle))
    stored = yield from read(session, slot)
    if slot.raster.unpack(stored.rows) != slot.raster.unpack(content.rows):
        raise LinkError("Read back, it differs from what was sent.")


def _ask(session: Session, pid: ImagePid, payload: bytes, reply: ImagePid) -> Exchange[bytes]:
    return (yield from request(session, Packet(pid, payload), reply)).payload
