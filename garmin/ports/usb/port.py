"""When to read which of a unit's USB pipes. The rules are the same whichever driver carries the bytes."""

from contextlib import suppress
from typing import Protocol

from ...errors import PortBusyError, PortError
from ...link.base import LONGEST_PAUSE, LONGEST_READ
from ...link.ids import Packet, Pid
from ...link.usb import Layer, UsbPid, pack
from ..base import Port

WRITE_TIMEOUT = 5.0
_DATA_AVAILABLE = pack(Packet(UsbPid.DATA_AVAILABLE), Layer.USB)
_FIX_HEADER = pack(Packet(Pid.PVT))[:8]  # Up to the size.
_QUIET = 0.05  # Seconds of silence that show a pipe to be empty.
_LONGEST_LEFT_OVER = 30.0


class Pipes(Protocol):
    """An open unit. A read gives None when its time is up, and no bytes for a transfer of length zero."""

    packet_size: int  # Of the pipe to the unit.

    def read_interrupt(self, timeout: float) -> bytes | None: ...
    def read_bulk(self, timeout: float) -> bytes | None: ...
    def write(self, data: bytes, timeout: float) -> None: ...
    def close(self) -> None: ...


def connection_failed(cause: object) -> PortError:
    return PortError(f"The USB connection failed ({cause}). Check the cable, and plug the unit in again.")


def held_by_another_program() -> PortBusyError:
    return PortBusyError(
        "The USB unit is busy: another program holds it, such as BaseCamp or Garmin Express. Close that and try again."
    )


class UsbPort(Port):
    transport = "usb"
    can_change_baud = False

    def __init__(self, name: str, pipes: Pipes) -> None:
        super().__init__(name)
        self._pipes = pipes
        self._in_bulk_phase = False
        self._was_silent = False
        self._takes_data = False
        try:
            with suppress(PortError):  # A driver may refuse to read a pipe that has nothing; a true fault shows later.
                self._discard_left_overs()
        except BaseException:
            pipes.close()
            raise

    def read(self, timeout: float) -> bytes:
        """The interrupt pipe is read until the unit says "data available", then the bulk pipe until it is empty."""
        deadline = self.clock() + timeout
        while True:
            read = self._pipes.read_bulk if self._in_bulk_phase else self._pipes.read_interrupt
            data = read(deadline - self.clock())
            self._was_silent = data is None and (self._was_silent or timeout >= LONGEST_READ)
            if data is None:
                return b""
            if data and data != _DATA_AVAILABLE:
                return data
            self._in_bulk_phase = data == _DATA_AVAILABLE  # An empty transfer ends the phase.
            if self.clock() >= deadline:
                return b""

    def write(self, data: bytes) -> None:
        if self._was_silent:  # It was no pause, then: the end of the phase was lost.
            self._in_bulk_phase = False
        # A unit that has been taking data may pause. One that has not is not waited for.
        timeout = LONGEST_PAUSE if self._takes_data else WRITE_TIMEOUT
        self._takes_data = False
        self._pipes.write(data, timeout)
        if len(data) % self._pipes.packet_size == 0:
            self._pipes.write(b"", timeout)  # Or the unit waits for the rest.
        self._takes_data = True

    def close(self) -> None:
        # A bulk phase that is left unread hangs the next program.
        deadline = self.clock() + 1
        try:
            with suppress(PortError):
                while self._in_bulk_phase and self.clock() < deadline:
                    self._in_bulk_phase = bool(self._pipes.read_bulk(0.2))
        finally:
            self._pipes.close()

    def _discard_left_overs(self) -> None:
        """A unit answers nothing until what it had for a killed program has been read."""
        pipes, deadline = self._pipes, self.clock() + _LONGEST_LEFT_OVER
        while self.clock() < deadline and pipes.read_bulk(_QUIET) is not None:
            pass
        while self.clock() < deadline and (data := pipes.read_interrupt(_QUIET)) is not None:
            if data.startswith(_FIX_HEADER):
                return  # Live fixes never end, and are no obstacle.
            while data == _DATA_AVAILABLE and self.clock() < deadline and pipes.read_bulk(_QUIET):
                pass
