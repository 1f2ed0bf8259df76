"""Reading a captured conversation as decoded packets: a recording, a raw serial log, or a list of packets."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..datatypes.code_page import check_encoding
from ..datatypes.receiver import Pvt
from ..errors import DataError, FormatError
from ..link.framing import Framer
from ..link.ids import Packet, Pid, number_in
from ..link.usb import Layer, UsbPid
from ..ports.recording import SIGNATURE, CapturedPacket, Recording, as_text, read_bytes
from ..protocols.live import derive_fix, satellites_in
from ..protocols.records.codec import Codec
from ..protocols.unit import products
from ..protocols.unit.capabilities import Capabilities
from ..protocols.unit.identify import Product, strings_in
from ..storage import FilePath

_LISTED_PACKET = re.compile(r"([<>])\s*(\d{1,5})(?!\d)((?:\s*[0-9a-fA-F]{2})*)")
_LARGEST_ID = 0xFFFF
_ONE_TYPE_ONLY = "A101 D120 A600 D600 A650 D650 A700 D700 A800 D800"  # These need no identification.


@dataclass(frozen=True)
class Entry:
    """One packet of a conversation, and what it means."""

    direction: str  # ">" from the host, "<" from the unit.
    id: int
    name: str
    payload: bytes = field(repr=False)
    type: str | None = None  # Such as "D108".
    value: Any = None
    joins: dict[str, Any] | None = None  # The indexes and flags that fit records together.
    error: str | None = None


def read(path: FilePath, protocols: str = "", encoding: str | None = None) -> list[Entry]:
    """Return the packets of a capture. Raises a FileError if the file cannot be read or is no capture.

    `protocols`, such as "A100 D108", gives the data types until the capture identifies its unit. An unusable
    `protocols` or `encoding` raises DataError.
    """
    decoder = Decoder(protocols, encoding)
    return [decoder.entry(captured) for captured in open_capture(path).packets]


@dataclass(frozen=True)
class Capture:
    packets: list[CapturedPacket]
    transport: str = "serial"
    can_change_baud: bool = False


def open_capture(path: FilePath) -> Capture:
    data, name = read_bytes(path), os.fspath(path)
    text = as_text(data)
    if text.lstrip().startswith(SIGNATURE):
        recording = Recording.parse(text, name)
        capture = Capture(list(recording.packets()), recording.transport, recording.can_change_baud)
    else:
        capture = Capture([CapturedPacket("<", packet) for packet in Framer().feed(data)] or list(_listed(text, name)))
    if not capture.packets:
        raise FormatError(f"{path} holds no packets. It should be a recording, a raw serial log or a packet list.")
    return capture


def _listed(text: str, name: str) -> Iterator[CapturedPacket]:
    for number, line in enumerate(text.splitlines(), 1):
        content = line.partition("#")[0].strip()
        match = _LISTED_PACKET.fullmatch(content)
        if match and int(match[2]) <= _LARGEST_ID:
            yield CapturedPacket(match[1], Packet(int(match[2]), bytes.fromhex("".join(match[3].split()))))
        elif content:
            raise FormatError(f"{name}, line {number}: expected < or >, a packet id, and its payload in hex.")


class Decoder:
    """Follows a conversation, and takes up the unit's data types when it identifies itself."""

    def __init__(self, protocols: str, encoding: str | None) -> None:
        if unknown := [entry for entry in protocols.split() if not re.fullmatch(r"[A-Z]\d{1,5}", entry)]:
            raise DataError(f"{unknown[0]!r} is no protocol or data type. They look like A100 and D108.")
        check_encoding(encoding)
        self._encoding = encoding
        self._adopt(Capabilities.parse(f"{protocols} {_ONE_TYPE_ONLY}"))

    def entry(self, captured: CapturedPacket) -> Entry:
        direction, packet, layer, _ = captured
        if layer == Layer.USB:
            name = UsbPid(packet.id).name.lower() if packet.id in tuple(UsbPid) else "unknown"
            return Entry(direction, packet.id, f"usb_{name}", packet.payload)
        pid = self.dialect.pids.get(packet.id)
        entry = partial(Entry, direction, packet.id, pid.name.lower() if pid else "unknown", packet.payload)
        if not pid or not self.codec.carries(pid):
            return entry(value=self._meaning(pid, packet))
        record = self.codec.read(pid, packet.payload)
        value = derive_fix(record.value, record.value.fix, []) if isinstance(record.value, Pvt) else record.value
        return entry(f"D{self.codec.number_of(pid)}", value, record.joins or None, record.fault or None)

    def _meaning(self, pid: Pid | None, packet: Packet) -> Any:
        match pid:
            case Pid.ACK | Pid.NAK:
                return number_in(packet.payload, 1)
            case Pid.RECORDS | Pid.UNIT_ID | Pid.BAUD_REQUEST | Pid.BAUD_OFFER:
                return number_in(packet.payload, 2 if pid == Pid.RECORDS else 4)
            case Pid.COMMAND | Pid.TRANSFER_COMPLETE:
                command = self.dialect.command_in(packet)
                return number_in(packet.payload) if command is None else command.name.lower()
            case Pid.SATELLITES:
                return satellites_in(packet.payload)
            case Pid.EXTENDED_PRODUCT:
                return strings_in(packet.payload)
            case Pid.PRODUCT:
                product_id, version, strings = Product.unpack(packet.payload)
                if known := products.look_up(product_id, version):
                    self._adopt(known)
                return {"product_id": product_id, "software_version": version / 100, "strings": strings}
            case Pid.PROTOCOLS:
                self._adopt(capabilities := Capabilities.unpack(packet.payload))
                return " ".join(capabilities.entries)
        return None

    def _adopt(self, capabilities: Capabilities) -> None:
        self.dialect, self.codec = capabilities.dialect, Codec(capabilities, self._encoding)
