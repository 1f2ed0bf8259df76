"""The file of a prepared map, of which any part can be read alone.

After the signature come blocks, each a length and packed JSON with zlib's checksum: one for each record, one for each
tile with the offsets of its records, and the index of the tiles. The file ends with the offset of that index.
"""

import json
import os
import weakref
import zlib
from array import array
from collections import defaultdict
from collections.abc import Iterable
from threading import Lock
from typing import Any, BinaryIO

from construct import ConstructError, Int32ul, Int64ul

from .grid import Cell

SIGNATURE = b"garmin-link prepared map\n"
VERSION = 2  # Raise it when the layout, the records or the choice of ways change.

_LARGEST_BLOCK = 2**28


class DamagedError(Exception):
    """The file is not whole, or not of this version. It can always be made again, so no user sees this."""


def write_tiles(stream: BinaryIO, records: Iterable[tuple[Any, set[Cell]]], stamp: str) -> None:
    """Each record is JSON, given with the tiles that it lies in. The stamp tells which file they came from."""

    def block(value: Any) -> int:
        offset, packed = stream.tell(), zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)
        stream.write(Int32ul.build(len(packed)) + packed)
        return offset

    stream.write(SIGNATURE)
    offsets: dict[Cell, array[int]] = defaultdict(lambda: array("q"))
    for record, tiles in records:
        offset = block(record)
        for tile in tiles:
            offsets[tile].append(offset)
    tiles_at = [(*tile, block(list(offsets[tile]))) for tile in sorted(offsets)]
    stream.write(Int64ul.build(block({"version": VERSION, "stamp": stamp, "tiles": tiles_at})))


class TileFile:
    """An open prepared map, which owns its stream. Opening it and reading a block may raise a DamagedError."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._lock = stream, Lock()
        self.close = weakref.finalize(self, stream.close)
        try:
            stream.seek(-Int64ul.sizeof(), os.SEEK_END)
            index = self.block(Int64ul.parse_stream(stream))
            self.stamp: str = index["stamp"]
            self.tiles: dict[Cell, int] = {(row, column): offset for row, column, offset in index["tiles"]}
            if index["version"] != VERSION:
                raise DamagedError("it is from another release")
        except (DamagedError, OSError, ConstructError, ValueError, TypeError, KeyError) as error:
            self.close()
            raise DamagedError(str(error)) from error

    def block(self, offset: int) -> Any:
        try:
            with self._lock:
                self._stream.seek(offset)
                packed = self._stream.read(min(Int32ul.parse_stream(self._stream), _LARGEST_BLOCK))
            return json.loads(zlib.decompress(packed))
        except (OSError, ConstructError, zlib.error, ValueError, OverflowError) as error:
            raise DamagedError(str(error)) from error
