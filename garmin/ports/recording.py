"""The recording of a conversation: a text file with one timed event a line."""

import os
import re
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..errors import FileError, FormatError
from ..link.exchange import Clock
from ..storage.atomic import replacing

VERSION = 1
SIGNATURE = "garmin-link recording"
FIXED_RATE = "fixed-rate"
_HEADER = re.compile(rf"{SIGNATURE} (\d+)(?: (serial|usb)( {FIXED_RATE})?)?")
_EVENT = re.compile(r"(\d+(?:\.\d*)?)\s+(?:([<>])\s+((?:[0-9a-fA-F]{2})+)|=\s+\d+)")


class Recorder:
    """The tap of a link. The file appears on `close`, also after a failure, when it is of most use."""

    def __init__(
        self, path: str | os.PathLike[str], clock: Clock, transport: str, can_change_baud: bool = True
    ) -> None:
        self._path, self._clock, self._start = Path(path), clock, clock()
        self._spare_other_files()
        self._file = ExitStack()
        self._stream = self._file.enter_context(replacing(path))
        self._failure: OSError | None = None
        self._put(f"{SIGNATURE} {VERSION} {transport}{'' if can_change_baud else f' {FIXED_RATE}'}")

    def __call__(self, direction: str, data: bytes | int) -> None:
        self._put(f"{self._clock() - self._start:.3f} {direction} {data.hex() if isinstance(data, bytes) else data}")

    def close(self) -> None:
        with self._file:
            if self._failure:
                raise self._failure
            self._spare_other_files()

    def _spare_other_files(self) -> None:
        """A slip of the keyboard must not cost the command's own input or output."""
        with suppress(OSError):
            if self._path.is_file() and self._path.stat().st_size:
                with self._path.open("rb") as file:
                    if SIGNATURE not in as_text(file.read(100)):
                        raise FileError(f"{self._path} exists and is no recording. Choose another name for --record.")

    def _put(self, line: str) -> None:
        try:
            self._stream.write(f"{line}\n".encode())
        except OSError as error:  # A full disk must not break off the conversation.
            self._failure = error


class Event(NamedTuple):
    time: float
    direction: str  # ">" from the host, "<" from the unit.
    data: bytes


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
            raise FormatError(f"{name} is not a recording made with --record.")
        events = []
        for number, line in enumerate(map(str.strip, lines), 2):
            if (match := _EVENT.fullmatch(line)) and match[2]:
                events.append(Event(float(match[1]), match[2], bytes.fromhex(match[3])))
            elif line and not match and not line.startswith("#"):
                raise FormatError(f"{name}, line {number}: expected a time, then < or > and bytes in hex.")
        return cls(header[2], not header[3], events)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error


def as_text(data: bytes) -> str:
    """However an editor saved it. All that matters in it is ASCII."""
    return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
