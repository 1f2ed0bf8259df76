"""Making a copy of a capture that names no place, person or unit.

Nothing is copied unless it is understood. Records are decoded, changed and encoded again, which also drops the
left-over memory in their padding. Any other payload becomes zeros, and bytes outside packets are left out.
"""

import re
from collections import defaultdict
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from string import ascii_uppercase
from typing import Any

from .. import storage
from ..datatypes.fields import to_semicircles
from ..errors import DataError
from ..formats import Place
from ..formats.common.target import open_output
from ..link.framing import MAX_PAYLOAD, frame
from ..link.ids import Packet, Pid, uint32
from ..link.usb import Layer, UsbPid, pack
from ..model.position import DEGREES_PER_SEMICIRCLE, Position
from ..ports.recording import CapturedPacket, first_line, line_for
from .decoding import Decoder, open_capture

_UNIT_ID = uint32(1_000_000_000)
_HEART_RATE = 120
_NUMBERS = {Pid.ACK, Pid.NAK, Pid.COMMAND, Pid.RECORDS, Pid.TRANSFER_COMPLETE, Pid.PERIODIC_OUTPUT}
_RATES = {Pid.BAUD_REQUEST, Pid.BAUD_OFFER}
_UNITS_OWN_NAME = re.compile(r"(ACTIVE LOG ?\d*)?")
_CORNER = Position(-45.0, -135.0)
_STEP = 1024  # Semicircles, or about 10 m: a multiple of any grid on which a unit stores positions.
_ROW_LENGTH = 1000
_HEIGHTS = {"altitude", "max_altitude", "depth", "ellipsoid_height", "ellipsoid_above_sea"}
_TELL_THE_PLACE = _HEIGHTS | {"east", "north", "up"}  # Heights make a profile, and velocities add up to a shape.


def scrub(path: storage.FilePath, output: Place, protocols: str = "", encoding: str | None = None) -> None:
    """Write a capture as a recording in which positions are moved, and names and the unit id are replaced.

    Altitudes, heart rates and the athlete's profile are replaced too, and tracks lose their shapes. Maps and
    their unlock keys become zeros. Times stay. Raises a FileError if a file cannot be read or written.
    """
    capture, decoder = open_capture(path), Decoder(protocols, encoding)
    scrubber = _Scrubber(decoder)
    oversize = any(one.packet.id > 255 or len(one.packet.payload) > MAX_PAYLOAD for one in capture.packets)
    transport = "usb" if oversize else capture.transport
    lines = [first_line(transport, capture.can_change_baud)]
    for captured in capture.packets:
        size = len(captured.packet.payload)
        packet = Packet(captured.packet.id, scrubber.payload(captured)[:size].ljust(size, b"\0"))
        data = pack(packet, Layer(captured.layer)) if transport == "usb" else frame(packet)
        lines.append(line_for(captured.time, captured.direction, data))
    with open_output(output, storage.RECORDING, inputs=[path], like=path) as stream:
        stream.write("".join(f"{line}\n" for line in lines).encode())


class _Scrubber:
    """Equal names and positions stay equal, and different ones stay different, so that records still fit together."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        self._numbers: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)

    def payload(self, captured: CapturedPacket) -> bytes:
        """What may stay of a payload. The caller fills it up with zeros."""
        entry, payload = self._decoder.entry(captured), captured.packet.payload
        if captured.layer == Layer.USB:
            return _UNIT_ID if entry.id == UsbPid.SESSION_STARTED else b""
        pid, codec = self._decoder.dialect.pids.get(entry.id), self._decoder.codec
        if pid == Pid.UNIT_ID:
            return _UNIT_ID
        if pid == Pid.PROTOCOLS or (pid in _NUMBERS and len(payload) <= 2) or (pid in _RATES and len(payload) <= 4):
            return payload
        if pid == Pid.PRODUCT:
            return payload[:4] + payload[4:].partition(b"\0")[0]  # The strings after the model may hold any number.
        if pid and pid != Pid.PROFILE and codec.carries(pid) and not entry.error:
            record = codec.read(pid, payload)
            joins = {name: self._scrubbed(value, name) for name, value in record.joins.items()}
            with suppress(DataError):
                return codec.type_of(pid).encode(self._scrubbed(record.value), codec.encoding, **joins)
        return b""

    def _scrubbed(self, value: Any, name: str = "") -> Any:
        if isinstance(value, Position):
            return self._moved(value)
        if type(value) is str:
            return self._renamed(value)
        if isinstance(value, bytes):  # The key of a place in the unit's map, or bytes of unknown meaning.
            return bytes(len(value))
        if isinstance(value, list):
            return [self._scrubbed(item) for item in value]
        if is_dataclass(value) and not isinstance(value, type):
            changed = {one.name: self._scrubbed(getattr(value, one.name), one.name) for one in fields(value)}
            return replace(value, **changed)
        if value and name in _TELL_THE_PLACE:
            return 1.0 + self._number(name, value)
        return _HEART_RATE if value and name.endswith("heart_rate") else value

    def _number(self, sort: Hashable, value: Hashable) -> int:
        """Counts the different values of each sort from 0, in the order in which they first come."""
        numbers = self._numbers[sort]
        return numbers.setdefault(value, len(numbers))

    def _renamed(self, text: str) -> str:
        """Letters of the same length: AAAA, BAAA, CAAA."""
        if _UNITS_OWN_NAME.fullmatch(text):
            return text
        number, base = self._number(len(text), text), len(ascii_uppercase)
        return "".join(ascii_uppercase[number // base**place % base] for place in range(len(text)))

    def _moved(self, position: Position) -> Position:
        """To the next free place of a pattern in the South Pacific.

        One shift for all would keep the shapes, which a map can be searched for, and any known waypoint would give it
        away. Only the lowest set bit stays, because it shows on what grid the unit stores positions.
        """
        row, column = divmod(self._number("position", position), _ROW_LENGTH)
        latitude, longitude = to_semicircles(position)
        north, east = row * _STEP + _lowest_bit(latitude) % _STEP, column * _STEP + _lowest_bit(longitude) % _STEP
        return Position(
            _CORNER.latitude + north * DEGREES_PER_SEMICIRCLE, _CORNER.longitude + east * DEGREES_PER_SEMICIRCLE
        )


def _lowest_bit(number: int) -> int:
    return number & -number
