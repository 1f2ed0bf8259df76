"""The recording of a conversation: a text file with one timed event a line."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .. import storage
from ..errors import FileError, FormatError
from ..link.exchange import Clock
from ..link.framing import Framer
from ..link.ids import Packet
from ..link.usb import Layer, Unpacker
from ..storage import FilePath
from .base import Port

log = logging.getLogger(__name__)

VERSION = 1
SIGNATURE = "garmin-link recording"
FIXED_RATE = "fixed-rate"
_HEADER = re.compile(rf"{SIGNATURE} (\d+)(?: (serial|usb)( {FIXED_RATE})?)?")
_EVENT = re.compile(r"(\d+(?:\.\d*)?)\s+(?:([<>])\s+((?:[0-9a-fA-F]{2})+)|=\s+\d+)")


def first_line(transport: str, can_change_baud: bool) -> str:
    line = f"{SIGNATURE} {VERSION} {transport}"
    return line if can_change_baud else f"{line} {FIXED_RATE}"


def line_for(time: float, direction: str, data: bytes | int) -> str:
    return f"{time:.3f} {direction} {data.hex() if isinstance(data, bytes) else data}"


class Recorder:
    """Writes down what a link sends and hears. The file appears on `close`, also after a failed conversation."""

    def __init__(
        self,
        path: FilePath,
        clock: Clock,
        transport: str,
        can_change_baud: bool = True,
        inputs: Iterable[str] = (),
    ) -> None:
        self._clock, self._start = clock, clock()
        self._file = ExitStack()
        self._stream = self._file.enter_context(
            storage.writing(path, storage.RECORDING, refuse_others=True, inputs=tuple(inputs))
        )
        self._failure: OSError | None = None
        self._write_line(first_line(transport, can_change_baud))

    def __call__(self, direction: str, data: bytes | int) -> None:
        self._write_line(line_for(self._clock() - self._start, direction, data))

    def close(self) -> None:
        with self._file:
            if self._failure:
                raise self._failure

    def _write_line(self, line: str) -> None:
        try:
            self._stream.write(f"{line}\n".encode())
        except OSError as error:  # A full disk must not break off the conversation.
            self._failure = error


def recorder_for(port: Port, path: FilePath) -> Recorder | None:
    """A recorder of the conversation on this port. For a drive there is none, and a notice says so."""
    if port.transport == "drive":
        log.warning("A drive has no conversation, so nothing is recorded in %s.", path)
        return None
    return Recorder(path, port.clock, port.transport, port.can_change_baud, port.inputs)


class Event(NamedTuple):
    time: float
    direction: str  # ">" from the host, "<" from the unit.
    data: bytes


class CapturedPacket(NamedTuple):
    """An intact packet of a conversation."""

    direction: str
    packet: Packet
    layer: int = Layer.APPLICATION
    time: float = 0.0


@dataclass(frozen=True)
class Recording:
    transport: str
    can_change_baud: bool
    events: list[Event]

    @classmethod
    def parse(cls, text: str, name: str) -> "Recording":
        first, *lines = text.strip().splitlines() or [""]
        header = _HEADER.match(first)
        if header and int(header[1]) > VERSION:
            raise FormatError(f"{name} is a recording of version {header[1]}; it needs a newer garmin-link.")
        if not header or not header[2]:
            raise FormatError(f"{name} is not a recording of a conversation with a unit.")
        events = []
        for number, line in enumerate(map(str.strip, lines), 2):
            if not line or line.startswith("#"):
                continue
            if not (match := _EVENT.fullmatch(line)):
                raise FormatError(f"{name}, line {number}: expected a time, then < or > and bytes in hex.")
            time, direction, data = match.groups()
            if direction:  # A change of rate has none, and a replay does not need it.
                events.append(Event(float(time), direction, bytes.fromhex(data)))
        return cls(header[2], not header[3], events)

    def packets(self) -> Iterator[CapturedPacket]:
        framers, unpackers = {">": Framer(), "<": Framer()}, {">": Unpacker(), "<": Unpacker()}
        for time, direction, data in self.events:
            if self.transport == "usb":
                for layer, packet in unpackers[direction].feed(data):
                    yield CapturedPacket(direction, packet, layer, time)
            else:
                for packet in framers[direction].feed(data):
                    yield CapturedPacket(direction, packet, time=time)


def read_bytes(path: FilePath) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error


def as_text(data: bytes) -> str:
    """The text, in whichever encoding an editor saved it. All that matters in it is ASCII."""
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
