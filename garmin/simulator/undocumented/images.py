"""The unit's side of screenshots and custom icons."""

import math
from collections import deque
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, islice, product, repeat

from ...datatypes.graphics import GREYS, ImageList, ImageProperties, Raster, ScreenHeader, ScreenPart, mirrored, pieces
from ...link.ids import Packet, number_in, uint32
from ...model import Image
from ...protocols.undocumented.images import HANDLE_SIZE, ImagePid, Kind
from ...protocols.undocumented.screen import SCREEN_DATA, SCREENSHOT_COMMAND, Section
from ..samples.pictures import BLANK_ICON, ICONS, MAGENTA, Painter, map_page
from ..unit.protocols import Unit

_ICON_SIDE = 16
_PALETTES = {
    2: list(GREYS),
    4: [bytes([17 * level] * 3) for level in reversed(range(16))],
    8: [*map(bytes, product(range(0, 256, 51), repeat=3)), *(bytes([6 * level + 8] * 3) for level in range(40))],
}


@dataclass
class Picture:
    name: str
    kind: Kind
    raster: Raster
    painter: Painter
    is_mirrored: bool = False  # Stored with its rows from left to right.

    @property
    def palette(self) -> list[bytes]:
        return _PALETTES[self.raster.depth]

    @cached_property
    def rows(self) -> bytes:
        width, height = self.raster.width, self.raster.height
        columns = range(width)[::-1] if self.is_mirrored else range(width)
        colors = [self.painter((x + 0.5) / width, (y + 0.5) / height) for y in range(height) for x in columns]
        indexes = {color: self._nearest(bytes.fromhex(color)) for color in set(colors)}
        return self.raster.pack([indexes[color] for color in colors])

    @property
    def image(self) -> Image:
        """As the unit shows it."""
        image = self.raster.image(self.rows, self.palette, MAGENTA if self.kind == Kind.ICON else None)
        return mirrored(image) if self.is_mirrored else image

    def _nearest(self, color: bytes) -> int:
        return self.palette.index(min(self.palette, key=partial(math.dist, color)))


def _raster(width: int, height: int, depth: int) -> Raster:
    return Raster(width, height, depth, 4 * math.ceil(width * depth / 32))


class Graphics:
    def __init__(self, unit: Unit) -> None:
        self._unit, profile = unit, unit.profile
        picture = partial(Picture, is_mirrored=unit.options.mirrored_pictures)
        self.screen: Picture | None = None
        if profile.screen:
            self.screen = picture("Screen Shot", Kind.SCREEN, _raster(*profile.screen), map_page)
            unit.command_handlers[SCREENSHOT_COMMAND] = partial(self._dump, self.screen)
        painters = islice(chain(ICONS, repeat(BLANK_ICON)), profile.icons)
        self.icons = [
            picture(f"Waypoint Symbol {number:03}", Kind.ICON, _raster(_ICON_SIDE, _ICON_SIDE, 8), painter)
            for number, painter in enumerate(painters)
        ]
        self._pictures = dict(enumerate(filter(None, [self.screen, *self.icons])))
        self._open: Picture | None = None
        self._unread: deque[bytes] = deque()
        self._written = b""
        if self.icons:
            unit.packet_handlers |= dict.fromkeys(ImagePid, self._handle)

    def _dump(self, screen: Picture) -> None:
        raster = screen.raster
        sections = {
            Section.HEADER: [ScreenHeader.build(vars(raster)) + bytes(12)],
            Section.PALETTE: [color[::-1] for color in screen.palette if raster.depth != 2],
            Section.PIXELS: [piece for row in pieces(screen.rows, raster.row_size) for piece in pieces(row, 128)],
        }
        for section, parts in sections.items():
            offset = 0
            for data in parts:
                self._unit.reply(SCREEN_DATA, ScreenPart.build({"section": section, "offset": offset, "data": data}))
                offset += len(data)

    def _handle(self, packet: Packet) -> None:
        if packet.id in (ImagePid.ASK_LIST, ImagePid.ASK_NAME, ImagePid.ASK_PROPERTIES, ImagePid.OPEN):
            self._describe(packet.id, self._pictures.get(number_in(packet.payload)))
        elif self._open:
            self._transfer(packet.id, self._open, packet.payload[:HANDLE_SIZE], packet.payload[HANDLE_SIZE:])

    def _describe(self, pid: int, picture: Picture | None) -> None:
        match pid:
            case ImagePid.ASK_LIST:
                entries = [
                    {"index": index, "writable": one.kind == Kind.ICON, "kind": one.kind}
                    for index, one in self._pictures.items()
                ]
                self._unit.reply(ImagePid.LIST, ImageList.build(entries))
            case ImagePid.ASK_PROPERTIES:
                properties = ImageProperties.build(vars(picture.raster) | {"transparent": MAGENTA}) if picture else b""
                self._unit.reply(ImagePid.PROPERTIES, properties)
            case ImagePid.ASK_NAME if picture:
                self._unit.reply(ImagePid.NAME, picture.name.encode() + b"\0")
            case ImagePid.OPEN if picture:
                self._open, self._unread, self._written = picture, deque(pieces(picture.rows, 496)), b""
                self._unit.reply(ImagePid.HANDLE, uint32(self._unit.random.getrandbits(32)))

    def _transfer(self, pid: int, picture: Picture, handle: bytes, data: bytes) -> None:
        match pid:
            case ImagePid.ASK_PALETTE:
                self._unit.reply(ImagePid.PALETTE, handle + b"".join(color + b"\0" for color in picture.palette))
            case ImagePid.ASK_PIXELS:
                self._unit.reply(ImagePid.PIXELS, handle + (self._unread.popleft() if self._unread else b""))
            case ImagePid.PALETTE:
                self._unit.reply(ImagePid.ASK_PALETTE, handle)
            case ImagePid.PIXELS:
                self._written += data
                self._unit.reply(ImagePid.ASK_PIXELS, handle)
            case ImagePid.CLOSE:
                if picture.kind == Kind.ICON and len(self._written) == picture.raster.size:
                    picture.rows = self._written
                self._open = None
