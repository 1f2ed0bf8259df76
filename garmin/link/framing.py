"""The serial frame: DLE, id, size, payload, checksum, DLE, ETX, with each DLE from size to checksum doubled."""

import re
from functools import lru_cache

from ..errors import UnsupportedError
from .ids import Packet, Pid

DLE = b"\x10"
MAX_PAYLOAD = 255
_LONGEST_FRAME = 2 + 2 * (MAX_PAYLOAD + 2) + 2
_FRAME = re.compile(rb"\x10([^\x10\x03])([^\x10]{0,257}(?:\x10\x10[^\x10]{0,257}){0,257})\x10\x03")
_FRAME_START = re.compile(rb"(\x10([^\x10\x03]([^\x10]|\x10\x10)*\x10?)?)?")


@lru_cache(maxsize=1024)  # Every second frame is one of a few ACKs.
def frame(packet: Packet) -> bytes:
    size = len(packet.payload)
    if packet.id > 255 or size > MAX_PAYLOAD:
        raise UnsupportedError(f"Packet {packet.id} of {size} bytes does not fit a serial frame; it needs USB.")
    checksum = -(packet.id + size + sum(packet.payload)) % 256
    body = bytes([size, *packet.payload, checksum])
    return DLE + bytes([packet.id]) + body.replace(DLE, DLE + DLE) + DLE + b"\x03"


@lru_cache(maxsize=512)
def reply(verdict: Pid, answered_id: int) -> bytes:
    """An ACK or NAK frame, in the two-byte form that every unit takes."""
    return frame(Packet(verdict, bytes([answered_id, 0])))


@lru_cache(maxsize=1024)
def _intact(packet_id: bytes, stuffed: bytes) -> Packet | None:
    """The packet of a frame whose size and checksum are right."""
    body = stuffed.replace(DLE + DLE, DLE)
    if body and body[0] == len(body) - 2 and sum(packet_id + body) % 256 == 0:
        return Packet(packet_id[0], body[1:-1])
    return None


class Framer:
    """Finds the intact frames in a stream of bytes, however it is cut into chunks and whatever lies between."""

    def __init__(self) -> None:
        self.loose = b""  # What has come since the last intact frame: the start of another, or damage.
        self.skipped = 0  # Bytes that were part of no intact frame.

    def feed(self, data: bytes) -> list[Packet]:
        buffer = self.loose + data
        packets = []
        consumed = start = 0
        while start < len(buffer) and (match := _FRAME.search(buffer, start)):
            if packet := _intact(*match.groups()):
                packets.append(packet)
                self.skipped += match.start() - consumed
                consumed = start = match.end()
            else:
                start = match.start() + 1  # A stray DLE may have swallowed the start of a real frame.
        self.loose = buffer[max(consumed, len(buffer) - _LONGEST_FRAME) :]
        self.skipped += len(buffer) - consumed - len(self.loose)
        return packets

    @property
    def holds_junk(self) -> bool:
        """Whether the loose bytes are more than the start of a frame."""
        return not _FRAME_START.fullmatch(self.loose)

    def reset(self) -> None:
        self.skipped += len(self.loose)
        self.loose = b""
