"""Custom icons: reading them, and fitting pictures to the fixed palettes of their slots."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ...datatypes.graphics import CLEAR, OPAQUE, mirrored, pieces
from ...errors import DataError, LinkError, PortError, UploadError
from ...link.exchange import Exchange
from ...messages import Message
from ...messages.words import counted
from ...model import ColorChange, Icon, IconSlot
from ..session import Progress, Session
from ..unit.info import UnitInfo, needs_usb, unsupported
from . import images
from .images import Content, Kind, Slot


def has_icons(info: UnitInfo) -> bool:
    """Whether custom icons can be read and written over this connection."""
    return images.has_images(info) and info.transport == "usb"


def list_icons(session: Session) -> Exchange[list[IconSlot]]:
    """The unit's places for custom icons."""
    slots = yield from _icon_slots(session, None)
    listing = []
    for number, slot in slots.items():
        name = yield from images.get_name(session, slot)
        raster = slot.raster
        listing.append(
            IconSlot(number=number, name=name, width=raster.width, height=raster.height, colors=1 << raster.depth)
        )
    return listing


def get_icons(
    session: Session, numbers: Iterable[int] | None = None, *, progress: Progress | None = None, mirror: bool = False
) -> Exchange[list[Icon]]:
    """The custom icons with these numbers, or all. `mirror` swaps left and right, for a model that needs that."""
    slots = yield from _icon_slots(session, numbers)
    icons = []
    for number, slot in slots.items():
        content = yield from images.read(session, slot)
        image = slot.raster.image(content.rows, content.palette(slot.raster), slot.transparent)
        name = yield from images.get_name(session, slot)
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
    if dry_run:
        return changes
    for done, (number, content) in enumerate(contents.items()):
        try:
            yield from images.write(session, slots[number], content)
        except (LinkError, PortError) as error:
            stopped = f"The upload stopped after {counted(done, 'icon')}, and icon {number} may be half written. "
            raise UploadError(Message(stopped, error)) from error
        if progress:
            progress("sending icons", done + 1, len(contents))
    return changes


def _icon_slots(session: Session, numbers: Iterable[int] | None) -> Exchange[dict[int, Slot]]:
    info = session.info
    if not images.has_images(info):
        raise unsupported(info, f"The {info.model} is not known to have custom icons")
    if not has_icons(info):
        raise unsupported(info, needs_usb("icons"))
    indexes = yield from images.list_indexes(session, Kind.ICON)
    slots = {}
    for number in range(len(indexes)) if numbers is None else numbers:
        if number not in range(len(indexes)):
            raise DataError(f"There is no icon {number}: the {info.model} has {len(indexes)}, numbered from 0.")
        slots[number] = yield from images.get_slot(session, indexes[number])
    return slots


def _fitted(session: Session, icon: Icon, slot: Slot) -> Exchange[tuple[Content, list[ColorChange]]]:
    raster, image = slot.raster, icon.image
    if (image.width, image.height) != (raster.width, raster.height):
        raise DataError(
            f"Icon {icon.number} must be {raster.width} x {raster.height} pixels, and the picture is "
            f"{image.width} x {image.height}. Resize it; nothing was sent."
        )
    present = yield from images.read(session, slot)
    if not (palette := present.palette(raster)):
        raise unsupported(session.info, f"Icon {icon.number} has no palette, and how to write such icons is not known")
    values, changes = _fit_to_palette(icon, palette, slot.transparent)
    return Content(present.table, raster.pack(values)), changes


def _fit_to_palette(icon: Icon, palette: list[bytes], transparent: bytes) -> tuple[list[int], list[ColorChange]]:
    """The palette's index for each pixel, and the colours that this changes.

    A pixel of the transparent colour itself counts as clear, as it does in icons made for Garmin's own tools.
    """
    pixels = pieces(icon.image.pixels, 4)
    visible = [index for index, color in enumerate(palette) if color != transparent] or [0]
    indexes, changes = {}, []
    for pixel, count in Counter(pixels).most_common():
        color, alpha = pixel[:3], pixel[3]
        if (alpha < 128 or color == transparent) and transparent in palette:
            indexes[pixel], stored = palette.index(transparent), transparent + CLEAR
            exact = not alpha or color == transparent
        else:
            indexes[pixel] = min((math.dist(color, palette[index]), index) for index in visible)[1]
            stored = palette[indexes[pixel]] + OPAQUE
            exact = stored == pixel
        if not exact:
            changes.append(ColorChange(icon=icon.number, wanted=_spelled(pixel), stored=_spelled(stored), pixels=count))
    return [indexes[pixel] for pixel in pixels], changes


def _spelled(pixel: bytes) -> str:
    return f"#{pixel.removesuffix(OPAQUE).hex()}"
