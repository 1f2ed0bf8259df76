"""The layouts of map transfers, of the list of installed maps, and of the directory of a gmapsupp.img."""

from typing import NamedTuple

from construct import (
    Array,
    Bytes,
    Const,
    ConstructError,
    Flag,
    GreedyBytes,
    GreedyRange,
    Int8ul,
    Int16ul,
    Int32ul,
    Padded,
    Padding,
    Prefixed,
    Struct,
)

from ..errors import DataError
from ..model import MapProduct, MapSet, MapTile
from .fields import decode_text, string
from .schema import parsed, part

SECTOR = 512
NO_BLOCK = 0xFFFF
BLOCKS_IN_ENTRY = 240

Capacity = Struct("region" / Int16ul, "tiles" / Int16ul, "size" / Int32ul)
ReadRequest = Struct(Padding(4), "region" / Int16ul, "name" / string())

_IDS = ("product_id" / Int16ul, "family_id" / Int16ul)
MapList = Struct("records" / GreedyRange(Struct("kind" / Bytes(1), "body" / Prefixed(Int16ul, GreedyBytes))))
Product = part(MapProduct, *_IDS, "name" / string())
Tile = part(MapTile, *_IDS, "tile_id" / Int32ul, "product" / string(), "name" / string(), "area" / string())

ImageHeader = Struct(
    Padding(0x10),
    Padded(0x30, Const(b"DSKIMG")),
    "directory_sector" / Int8ul,
    Padded(0x20, Const(b"GARMIN")),
    "block_exponents" / Array(2, Int8ul),
)
DirectoryEntry = Struct(
    "used" / Flag,
    "name" / Bytes(8),
    "kind" / Bytes(3),
    "size" / Int32ul,
    Padding(16),
    "blocks" / Array(BLOCKS_IN_ENTRY, Int16ul),
)


def map_set(data: bytes, encoding: str) -> MapSet:
    """Read MAPSOURC.MPS. Records of other kinds are passed over."""
    found = MapSet()
    for record in parsed(MapList, data, "list of maps").records:
        match record.kind:
            case b"F":
                found.products.append(parsed(Product, record.body, "map product", encoding))
            case b"L":
                found.tiles.append(parsed(Tile, record.body, "map tile", encoding))
            case b"U":
                found.unlock_keys.append(decode_text(record.body, encoding))
            case b"V":
                found.name = decode_text(record.body, encoding)
    return found


class Subfile(NamedTuple):
    size: int
    blocks: list[int]


class MapImage:
    """A gmapsupp.img: a small file system, with every byte XORed by the first. Raises DataError unless it is whole."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._unmasking = bytes(byte ^ (data[0] if data else 0) for byte in range(256))
        try:
            header = ImageHeader.parse(self._read(0, SECTOR))
        except ConstructError:
            raise DataError("it has no header of a Garmin map image" if data else "it is empty") from None
        self._block_size: int = 1 << sum(header.block_exponents)
        if not SECTOR <= self._block_size <= 2**24:
            raise DataError("its header is damaged")
        self.subfiles = self._directory(max(1, header.directory_sector) * SECTOR)
        if not self.subfiles:
            raise DataError("it holds no maps")
        if len(data) < (needed := max(map(self._end_of, self.subfiles.values()))):
            raise DataError(f"it is cut short: {len(data):,} bytes of at least {needed:,}")

    @property
    def tiles(self) -> int:
        return sum(name.endswith((".TRE", ".GMP")) for name in self.subfiles)

    def content(self, name: str) -> bytes:
        size, blocks = self.subfiles[name]
        return b"".join(self._read(block * self._block_size, self._block_size) for block in blocks)[:size]

    def _directory(self, position: int) -> dict[str, Subfile]:
        """It ends where the first subfile begins. A long subfile has several entries, and its size in the first."""
        subfiles: dict[str, Subfile] = {}
        end = len(self._data)
        while position + SECTOR <= min(end, len(self._data)):
            entry = DirectoryEntry.parse(self._read(position, SECTOR))
            blocks = [block for block in entry.blocks if block != NO_BLOCK]
            if entry.used and entry.name.strip() and blocks:  # The nameless entry is the directory itself.
                name = (entry.name + b"." + entry.kind).decode("latin-1")
                subfiles.setdefault(name, Subfile(entry.size, [])).blocks.extend(blocks)
                end = min(end, min(blocks) * self._block_size)
            position += SECTOR
        return subfiles

    def _end_of(self, subfile: Subfile) -> int:
        starts = zip(subfile.blocks, range(0, subfile.size, self._block_size), strict=False)
        ends = (block * self._block_size + min(self._block_size, subfile.size - done) for block, done in starts)
        return max(ends, default=0)

    def _read(self, start: int, size: int) -> bytes:
        return self._data[start : start + size].translate(self._unmasking)
