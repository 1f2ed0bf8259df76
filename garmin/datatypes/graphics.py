"""The layouts of screens and icons, and the step between a unit's rows of pixels and an Image."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from construct import Bytes, Flag, GreedyBytes, GreedyRange, Int8ul, Int16ul, Int32ul, Padding, Struct

from ..errors import DataError
from ..model import Image

GREYS = tuple(bytes([level] * 3) for level in (255, 192, 128, 0))  # A screen of 2 bits sends no palette.
OPAQUE, CLEAR = b"\xff", b"\x00"
_LONGEST_SIDE = 2048

ScreenPart = Struct("section" / Int32ul, "offset" / Int32ul, "data" / GreedyBytes)
ScreenHeader = Struct("row_size" / Int32ul, "depth" / Int32ul, "width" / Int32ul, "height" / Int32ul)
ImageList = GreedyRange(Struct("index" / Int16ul, "writable" / Flag, "kind" / Int8ul))
ImageProperties = Struct(
    Padding(1),
    "depth" / Int8ul,
    Padding(2),
    "height" / Int16ul,
    "width" / Int16ul,
    "row_size" / Int16ul,
    Padding(2),
    "transparent" / Bytes(3),
    Padding(1),
)


@dataclass(frozen=True)
class Raster:
    """How a unit stores a picture: padded rows that start at the bottom right, the first pixel in the lowest bits."""

    width: int
    height: int
    depth: int  # Bits for a pixel.
    row_size: int

    def __post_init__(self) -> None:
        if not (
            self.depth in (1, 2, 4, 8, 16, 24, 32)
            and all(0 < side <= _LONGEST_SIDE for side in (self.width, self.height))
            and self.width * self.depth <= 8 * self.row_size <= 32 * _LONGEST_SIDE
        ):
            raise DataError(
                f"The unit announced a picture of {self.width} x {self.height} pixels of {self.depth} bits, in rows "
                f"of {self.row_size} bytes, which cannot be right. This model may differ."
            )

    @classmethod
    def of(cls, header: Any) -> "Raster":
        return cls(header.width, header.height, header.depth, header.row_size)

    @property
    def size(self) -> int:
        return self.row_size * self.height

    @property
    def palette_size(self) -> int:
        return 1 << self.depth if self.depth <= 8 else 0

    def unpack(self, data: bytes) -> list[int]:
        """The value of each pixel, from the top left."""
        starts = reversed(range(0, self.size, self.row_size))
        rows = (int.from_bytes(data[start : start + self.row_size], "little") for start in starts)
        mask = (1 << self.depth) - 1
        return [row >> x * self.depth & mask for row in rows for x in reversed(range(self.width))]

    def pack(self, values: Sequence[int]) -> bytes:
        rows = (values[start : start + self.width] for start in reversed(range(0, len(values), self.width)))
        numbers = (sum(value << x * self.depth for x, value in enumerate(reversed(row))) for row in rows)
        return b"".join(number.to_bytes(self.row_size, "little") for number in numbers)

    def image(self, data: bytes, palette: Sequence[bytes], transparent: bytes | None = None) -> Image:
        values = self.unpack(data)
        if self.palette_size and max(values) >= len(palette):
            raise DataError(f"The unit's picture uses colour {max(values)}, but its palette has only {len(palette)}.")
        colors = {value: palette[value] if self.palette_size else self._color_of(value) for value in set(values)}
        pixels = {value: color + (CLEAR if color == transparent else OPAQUE) for value, color in colors.items()}
        return Image(self.width, self.height, b"".join(map(pixels.__getitem__, values)))

    def _color_of(self, value: int) -> bytes:
        """Without a palette, a pixel is taken to be as in a Windows bitmap."""
        if self.depth == 16:
            return bytes((value >> shift & top) * 255 // top for shift, top in ((11, 31), (5, 63), (0, 31)))
        return (value & 0xFFFFFF).to_bytes(3, "big")


def mirrored(image: Image) -> Image:
    """With left and right swapped."""
    rows = pieces(image.pixels, 4 * image.width)
    return Image(image.width, image.height, b"".join(pixel for row in rows for pixel in reversed(pieces(row, 4))))


def pieces(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]
