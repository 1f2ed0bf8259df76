"""Screenshots: by the image protocol where a unit has it, otherwise by the older screen dump."""

from enum import IntEnum

from ...datatypes.graphics import GREYS, Raster, ScreenHeader, ScreenPart, mirrored
from ...datatypes.schema import parsed
from ...errors import LinkError, NoAnswerError
from ...link.exchange import Exchange
from ...model import Image
from ..session import Progress, Session
from ..unit.info import unsupported
from . import images
from .custom_icons import has_icons
from .requests import MOST_REPEATS, command, is_standard, request, with_restarts

SCREENSHOT_COMMAND = 32
SCREEN_DATA = 69
_FIRST_WAIT = 3.0


class Section(IntEnum):
    HEADER = 0
    PIXELS = 1
    PALETTE = 2


def get_screenshot(session: Session, *, progress: Progress | None = None, mirror: bool = False) -> Exchange[Image]:
    """What the unit's screen shows now. `mirror` swaps left and right, for a model whose pictures need that."""
    if has_icons(session.info):
        image = yield from _read_image(session, progress)
    elif is_standard(session.info):
        yield from session.raise_rate()  # Even a grey screen takes some seconds at 9600 baud.
        image = yield from with_restarts(session, lambda: _dump(session, progress))
    else:
        raise unsupported(session.info, f"The {session.info.model} has no known way to send its screen")
    return mirrored(image) if mirror else image


def _read_image(session: Session, progress: Progress | None) -> Exchange[Image]:
    indexes = yield from images.list_indexes(session, images.Kind.SCREEN)
    if not indexes:
        raise unsupported(session.info, f"The {session.info.model} does not list its screen among its images")
    slot = yield from images.get_slot(session, indexes[0])
    content = yield from images.read(session, slot, progress)
    return slot.raster.image(content.rows, content.palette(slot.raster))


def _dump(session: Session, progress: Progress | None) -> Exchange[Image]:
    session.in_transfer = True
    raster = yield from _ask_for_screen(session)
    # The colours and the bytes that are still to come.
    due = {Section.PALETTE: 0 if raster.depth == 2 else raster.palette_size, Section.PIXELS: raster.size}
    parts: dict[int, dict[int, bytes]] = {section: {} for section in due}  # By offset, which shows up a resend.
    repeats = 0
    while any(left > 0 for left in due.values()):
        packet = yield from session.link.receive({SCREEN_DATA})
        part = parsed(ScreenPart, packet.payload, "part of a screen")
        is_new = due.get(part.section, 0) > 0 and part.data and part.offset not in parts[part.section]
        repeats = 0 if is_new else repeats + 1
        if repeats > MOST_REPEATS:
            raise LinkError("The unit repeats itself and does not finish its screen. Check the cable.")
        if is_new:
            parts[part.section][part.offset] = part.data
            due[part.section] -= len(part.data) if part.section == Section.PIXELS else 1
            if progress and part.section == Section.PIXELS:
                progress("screen", raster.height - max(0, due[Section.PIXELS]) // raster.row_size, raster.height)
    session.in_transfer = False
    colors, rows = ([data for _, data in sorted(parts[section].items())] for section in due)
    palette = [color[2::-1] for color in colors]  # They come as blue, green, red.
    return raster.image(b"".join(rows), palette or GREYS)


def _ask_for_screen(session: Session) -> Exchange[Raster]:
    try:
        packet = yield from request(session, command(SCREENSHOT_COMMAND), SCREEN_DATA, patience=_FIRST_WAIT)
    except NoAnswerError as error:
        raise NoAnswerError(
            f"The {session.info.model} did not send its screen. Not every model can, and none says so beforehand."
        ) from error
    first = parsed(ScreenPart, packet.payload, "part of a screen")
    if first.section != Section.HEADER:
        raise LinkError("The start of the screen was lost. Check the cable.")
    return Raster.of(parsed(ScreenHeader, first.data, "screen header"))
