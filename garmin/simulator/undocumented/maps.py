"""The unit's side of map transfers."""

from contextlib import suppress

from construct import ConstructError

from ...datatypes.graphics import pieces
from ...datatypes.maps import Capacity, MapImage, ReadRequest
from ...errors import DataError
from ...link.ids import Packet, number_in, uint16, uint32
from ...protocols.undocumented.map_memory import CAPACITY_COMMAND, USER_MAP, MapPid
from ..cables.serial_side import SerialSide
from ..samples.map import sample_map
from ..unit.protocols import Unit

_MOST_TILES = 2025
_LONGEST_CHUNK = 250
_FAILED = uint16(0xFFFF)


class MapMemory:
    """`image` is the user map, and empty if there is none. Without a `line`, as on USB, erasing takes no time."""

    def __init__(self, unit: Unit, line: SerialSide | None) -> None:
        self._unit, self._line = unit, line
        self.capacity = unit.profile.map_capacity
        self.image = sample_map() if self.capacity and not unit.options.empty and unit.options.load is None else b""
        self.unlock_keys: list[str] = []
        self.erase_seconds = 3.0
        self._draft: bytearray | None = None  # Only between the end of the erasing and the end of the upload.
        self._spoilt = False
        if self.capacity:
            unit.command_handlers[CAPACITY_COMMAND] = self._tell_capacity
            unit.packet_handlers |= {
                MapPid.READ: self._read,
                MapPid.UNLOCK: self._unlock,
                MapPid.ERASE: self._erase,
                MapPid.WRITE: self._write,
                MapPid.FINISH: self._finish,
            }

    def _tell_capacity(self) -> None:
        capacity = Capacity.build({"region": USER_MAP, "tiles": _MOST_TILES, "size": self.capacity})
        self._unit.reply(MapPid.CAPACITY, capacity + bytes(4))

    def _read(self, packet: Packet) -> None:
        data = b""
        with suppress(ConstructError, DataError, KeyError):
            request = ReadRequest.parse(packet.payload, encoding="ascii")
            if request.region == USER_MAP:
                data = MapImage(self.image).content(request.name) if request.name else self.image
        chunks = pieces(data, 254)
        self._unit.outbox.clear()
        self._unit.reply(MapPid.COUNT if chunks else MapPid.NOT_FOUND, uint32(len(chunks)))
        for number, chunk in enumerate(chunks):
            self._unit.reply(MapPid.DATA, bytes([number % 256]) + chunk)

    def _unlock(self, packet: Packet) -> None:
        self.unlock_keys.append(packet.payload.rstrip(b"\0").decode("latin-1"))
        self._unit.reply(MapPid.UNLOCKED, uint16(0))

    def _erase(self, packet: Packet) -> None:
        if number_in(packet.payload) != USER_MAP:
            self._unit.reply(MapPid.STATUS, _FAILED)
            return
        self.image, self._draft = b"", None
        if self._line:
            self._line.later(self.erase_seconds, self._erased)
        else:
            self._erased()

    def _erased(self) -> None:
        self._draft, self._spoilt = bytearray(), False
        self._unit.reply(MapPid.STATUS, uint16(0))

    def _write(self, packet: Packet) -> None:
        offset, data = number_in(packet.payload, 4), packet.payload[4:]
        if self._draft is None or offset + len(data) > self.capacity:
            self._unit.reply(MapPid.STATUS, _FAILED)
            return
        self._spoilt |= self._line is not None and len(data) > _LONGEST_CHUNK
        self._draft += b"\xff" * (offset - len(self._draft))
        self._draft[offset : offset + len(data)] = data

    def _finish(self, _: Packet) -> None:
        if self._draft is not None and not self._spoilt:
            self.image = bytes(self._draft)
        self._draft = None
        if self._line and self._unit.options.restart:
            self._line.restart(self._unit.options.restart)
