"""The image protocol of the colour handhelds, over USB: custom icons, and the screen."""

from collections.abc import Iterable
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from ..datatypes.fields import decode_text
from ..datatypes.graphics import ImageList, ImageProperties, Raster, mirrored, parsed, pieces
from ..errors import DataError, LinkError, PortError, UploadError
from ..link.exchange import Exchange
from ..link.ids import Packet, uint16
from ..messages.words import counted
from ..model import ColorChange, Icon, IconSlot, Image
from .palettes import fit_to_palette
from .requests import is_standard, request
from .session import Progress, Session
from .unit import UnitInfo, unsupported

HANDLE_SIZE = 4
# No entry of the protocol array announces images.
_PRODUCTS = {
    291,  # GPSMAP 60C and 60CS
    292,  # GPSMAP 60CSx and 76CSx
    315,  # eTrex Legend C and Vista C
    421,  # eTrex Legend Cx
    694,  # eTrex Legend HCx and Vista HCx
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


class _Slot(NamedTuple):
    index_bytes: bytes
    raster: Raster
    transparent: bytes


class _Content(NamedTuple):
    table: bytes  # The palette as the unit sent it, four bytes to a colour.
    rows: bytes

    def palette(self, raster: Raster) -> list[bytes]:
        return [entry[:3] for entry in pieces(self.table, 4) if len(entry) == 4][: raster.palette_size]


def has_icons(info: UnitInfo) -> bool:
    """Whether custom icons can be read and written over this connection."""
    return _is_known(info) and info.transport == "usb"


def list_icons(session: Session) -> Exchange[list[IconSlot]]:
    """The unit's places for custom icons."""
    listing = []
    for number, (index, raster, _) in (yield from _icon_slots(session, None)).items():
        name = yield from _name(session, index)
        listing.append(
            IconSlot(number=number, name=name, width=raster.width, height=raster.height, colors=1 << raster.depth)
        )
    return listing


def get_icons(
    session: Session, numbers: Iterable[int] | None = None, *, progress: Progress | None = None, mirror: bool = False
) -> Exchange[list[Icon]]:
    """The custom icons with these numbers, or all. `mirror` swaps left and right, for a model that needs that."""
    slots, icons = (yield from _icon_slots(session, numbers)), []
    for number, slot in slots.items():
        content = yield from _read(session, slot)
        image = slot.raster.image(content.rows, content.palette(slot.raster), slot.transparent)
        name = yield from _name(session, slot.index_bytes)
        icons.append(Icon(number=number, image=mirrored(image) if mirror else image, name=name))
        if progress:
            progress("icons", len(icons), len(slots))
    return icons


def put_icons(
    session: Session,
    icons: Iterable[Icon],
    *,
    dry_run: bool = False,
    progress: Progress | None = None,
    mirror: bool = False,
) -> Exchange[list[ColorChange]]:
    """Overwrite the icons of these numbers and read them back. All are checked before any is sent.

    Returns the colours that the unit's palette lacks, with those that take their place. `mirror` is as in `get_icons`.
    """
    icons = [replace(icon, image=mirrored(icon.image)) if mirror else icon for icon in icons]
    slots = yield from _icon_slots(session, [icon.number for icon in icons])
    if len(slots) < len(icons):
        raise DataError("Two of the icons have the same number. Give each its own.")
    contents, changes = {}, []
    for icon in icons:
        contents[icon.number], own_changes = yield from _fitted(session, icon, slots[icon.number])
        changes += own_changes
    for done, (number, content) in enumerate(() if dry_run else contents.items()):
        try:
            yield from _write(session, slots[number], content)
        except (LinkError, PortError) as error:
            raise UploadError(
                f"The upload stopped after {counted(done, 'icon')}, and icon {number} may be half written. {error}"
            ) from error
        if progress:
            progress("sending icons", done + 1, len(contents))
    return changes


def get_screen(session: Session, progress: Progress | None) -> Exchange[Image]:
    if not (indexes := (yield from _indexes(session, Kind.SCREEN))):
        raise unsupported(session.info, f"The {session.info.model} does not list its screen among its images")
    slot = yield from _slot(session, indexes[0])
    content = yield from _read(session, slot, progress)
    return slot.raster.image(content.rows, content.palette(slot.raster))


def _is_known(info: UnitInfo) -> bool:
    return is_standard(info) and info.product_id in _PRODUCTS


def _icon_slots(session: Session, numbers: Iterable[int] | None) -> Exchange[dict[int, _Slot]]:
    info = session.info
    if not _is_known(info):
        raise unsupported(info, f"The {info.model} is not known to have custom icons")
    if not has_icons(info):
        raise unsupported(
            info, "The transfer of icons needs USB (-p usb:), because its packets do not fit a serial line"
        )
    indexes = yield from _indexes(session, Kind.ICON)
    slots = {}
    for number in range(len(indexes)) if numbers is None else numbers:
        if number not in range(len(indexes)):
            raise DataError(f"There is no icon {number}: the {info.model} has {len(indexes)}, numbered from 0.")
        slots[number] = yield from _slot(session, indexes[number])
    return slots


def _indexes(session: Session, kind: Kind) -> Exchange[list[int]]:
    """An icon that cannot be written is no custom one."""
    entries = parsed(ImageList, (yield from _ask(session, ImagePid.ASK_LIST, b"", ImagePid.LIST)), "list of images")
    return [entry.index for entry in entries if entry.kind == kind and (entry.writable or kind != Kind.ICON)]


def _slot(session: Session, index: int) -> Exchange[_Slot]:
    payload = yield from _ask(session, ImagePid.ASK_PROPERTIES, uint16(index), ImagePid.PROPERTIES)
    properties = parsed(ImageProperties, payload, "description of an image")
    return _Slot(uint16(index), Raster.of(properties), properties.transparent)


def _name(session: Session, index: bytes) -> Exchange[str]:
    return decode_text((yield from _ask(session, ImagePid.ASK_NAME, index, ImagePid.NAME)), session.codec.encoding)


def _fitted(session: Session, icon: Icon, slot: _Slot) -> Exchange[tuple[_Content, list[ColorChange]]]:
    raster, image = slot.raster, icon.image
    if (image.width, image.height) != (raster.width, raster.height):
        raise DataError(
            f"Icon {icon.number} must be {raster.width} x {raster.height} pixels, and the picture is "
            f"{image.width} x {image.height}. Resize it; nothing was sent."
        )
    present = yield from _read(session, slot)
    if not (palette := present.palette(raster)):
        raise unsupported(session.info, f"Icon {icon.number} has no palette, and how to write such icons is not known")
    values, changes = fit_to_palette(icon, palette, slot.transparent)
    return _Content(present.table, raster.pack(values)), changes


def _read(session: Session, slot: _Slot, progress: Progress | None = None) -> Exchange[_Content]:
    raster, rows = slot.raster, bytearray()
    handle = yield from _ask(session, ImagePid.OPEN, slot.index_bytes, ImagePid.HANDLE)
    try:
        table = (yield from _ask(session, ImagePid.ASK_PALETTE, handle, ImagePid.PALETTE)) if raster.depth <= 8 else b""
        while len(rows) < raster.size:
            if not (more := (yield from _ask(session, ImagePid.ASK_PIXELS, handle, ImagePid.PIXELS))[HANDLE_SIZE:]):
                raise LinkError(f"The unit ended a picture after {len(rows)} of {raster.size} bytes. Try again.")
            rows += more
            if progress:
                progress("screen", min(len(rows) // raster.row_size, raster.height), raster.height)
    finally:
        yield from session.link.send(Packet(ImagePid.CLOSE, handle))
    return _Content(table[HANDLE_SIZE:], bytes(rows))


def _write(session: Session, slot: _Slot, content: _Content) -> Exchange[None]:
    yield from _ask(session, ImagePid.ASK_PROPERTIES, slot.index_bytes, ImagePid.PROPERTIES)
    handle = yield from _ask(session, ImagePid.OPEN, slot.index_bytes, ImagePid.HANDLE)
    try:
        yield from _ask(session, ImagePid.ASK_PALETTE, handle, ImagePid.PALETTE)
        yield from _ask(session, ImagePid.PALETTE, handle + content.table, ImagePid.ASK_PALETTE)
        for row in pieces(content.rows, slot.raster.row_size):
            yield from _ask(session, ImagePid.PIXELS, handle + row, ImagePid.ASK_PIXELS)
    finally:
        yield from session.link.send(Packet(ImagePid.CLOSE, handle))
    if slot.raster.unpack((yield from _read(session, slot)).rows) != slot.raster.unpack(content.rows):
        raise LinkError("Read back, it differs from what was sent.")


def _ask(session: Session, pid: ImagePid, payload: bytes, reply: ImagePid) -> Exchange[bytes]:
    return (yield from request(session, Packet(pid, payload), reply)).payload
