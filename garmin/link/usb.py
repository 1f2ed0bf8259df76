"""The USB link: a 12-byte header before each packet, a session to start, and no ACKs."""

import struct
from collections.abc import Container
from enum import IntEnum

from ..errors import LinkError, NoAnswerError
from .base import ACK_TIMEOUT, TRIES, Link, Tap
from .exchange import Clock, Exchange
from .ids import Packet, number_in

HEADER = struct.Struct("<B3xH2xI")
MAX_PACKET = 4096
_START_TIMEOUT = 2.0


class Layer(IntEnum):
    USB = 0
    APPLICATION = 20


class UsbPid(IntEnum):
    DATA_AVAILABLE = 2
    START_SESSION = 5
    SESSION_STARTED = 6


def pack(packet: Packet, layer: Layer = Layer.APPLICATION) -> bytes:
    return HEADER.pack(layer, packet.id, len(packet.payload)) + packet.payload


class Unpacker:
    """Joins USB transfers into packets by their size fields."""

    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, data: bytes) -> list[tuple[int, Packet]]:
        """Each packet that is now whole, with its layer."""
        self._buffer += data
        packets = []
        while len(self._buffer) >= HEADER.size:
            if _lost_its_first_byte(self._buffer):
                self._buffer = bytes([Layer.APPLICATION]) + self._buffer
            layer, packet_id, size = HEADER.unpack_from(self._buffer)
            end = HEADER.size + size
            if end > MAX_PACKET or layer not in tuple(Layer):
                self._buffer = b""  # The tail of an earlier packet. The next transfer starts afresh.
            elif end <= len(self._buffer):
                packets.append((layer, Packet(packet_id, self._buffer[HEADER.size : end])))
                self._buffer = self._buffer[end:]
            else:
                break
        return packets


def _lost_its_first_byte(data: bytes) -> bool:
    """The Forerunner 305 and Edge 205 now and then do this during a track download."""
    return data[:3] == bytes(3) and data[3] != 0 and data[4] <= 4 and data[5:7] == bytes(2) and data[7] != 0


class UsbLink(Link):
    transport = "usb"

    def __init__(self, clock: Clock, tap: Tap | None = None) -> None:
        super().__init__(clock, tap)
        self.unit_id: int | None = None
        self._unpacker = Unpacker()

    def start_session(self, rounds: int = 5) -> Exchange[None]:
        """Some units miss the first request, and some first finish sending what an earlier program left unread."""
        for _ in range(rounds):
            for _ in range(3):
                yield self._write(pack(Packet(UsbPid.START_SESSION), Layer.USB))
            deadline = self.clock() + _START_TIMEOUT
            while self.unit_id is None and (left := deadline - self.clock()) > 0:
                yield from self.listen(left)
            if self.unit_id is not None:
                self.inbox.clear()
                return
        raise NoAnswerError(
            "The unit is on the USB bus but does not start a session. Switch it off and on, plug it in without a hub, "
            "and exempt it from USB autosuspend if a power-saving tool is running."
        )

    def send(
        self, packet: Packet, answered_by: Container[int] = (), *, tries: int = TRIES, timeout: float = ACK_TIMEOUT
    ) -> Exchange[None]:
        data = pack(packet)
        if len(data) > MAX_PACKET:
            raise LinkError(f"Packet {packet.id} of {len(data)} bytes is too long for USB.")
        yield self._write(data)

    def listen(self, timeout: float) -> Exchange[bool]:
        data = yield from self._read(timeout)
        for layer, packet in self._unpacker.feed(data):
            if layer == Layer.APPLICATION:
                self.inbox.append(packet)
            elif packet.id == UsbPid.SESSION_STARTED:
                self.unit_id = number_in(packet.payload, 4)
        return bool(data)
