"""A unit's pipes through Garmin's own USB driver for Windows, which BaseCamp and MapSource need too."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from uuid import UUID

from ...link.usb import MAX_PACKET
from . import windows
from .port import WRITE_TIMEOUT, Pipes, connection_failed, held_by_another_program

_INTERFACE = UUID("2C9C45C2-8E7D-4C08-A12D-816BBAE722C0")
_IOCTL_INTERRUPT_IN, _IOCTL_BULK_OUT_PACKET_SIZE = 0x222140, 0x222144
_INTERRUPT_SIZE = 64  # The driver gives this much a call, and refuses to give less.
_PIECE_TIMEOUT = 0.5
_IN_USE = (windows.ERROR_ACCESS_DENIED, windows.ERROR_SHARING_VIOLATION, windows.ERROR_BUSY)


class DriverPipes:
    def __init__(self, path: str) -> None:
        with _as_port_errors():
            self._file = windows.DeviceFile(path)
            try:
                answer = self._file.control(_IOCTL_BULK_OUT_PACKET_SIZE, 4, WRITE_TIMEOUT)
                self.packet_size = int.from_bytes(answer or b"", "little")
                if not self.packet_size:
                    raise connection_failed("Garmin's driver does not tell the packet size")
            except BaseException:
                self._file.close()
                raise

    def read_interrupt(self, timeout: float) -> bytes | None:
        """A transfer comes in pieces, up to the first that is not full."""
        with _as_port_errors():
            data = piece = self._file.control(_IOCTL_INTERRUPT_IN, _INTERRUPT_SIZE, timeout)
            while data and piece and len(piece) == _INTERRUPT_SIZE and len(data) < MAX_PACKET:
                piece = self._file.control(_IOCTL_INTERRUPT_IN, _INTERRUPT_SIZE, _PIECE_TIMEOUT)
                data += piece or b""
            return data

    def read_bulk(self, timeout: float) -> bytes | None:
        with _as_port_errors():
            return self._file.read(MAX_PACKET, timeout)

    def write(self, data: bytes, timeout: float) -> None:
        with _as_port_errors():
            if self._file.write(data, timeout) != data:
                raise connection_failed("the unit takes no data")

    def close(self) -> None:
        self._file.close()


def units() -> dict[str, Callable[[], Pipes]]:
    """By port name, the call that opens each."""
    with _as_port_errors():
        paths = sorted(windows.interface_paths(_INTERFACE))
    return {f"usb:{number}": partial(DriverPipes, path) for number, path in enumerate(paths)}


@contextmanager
def _as_port_errors() -> Iterator[None]:
    try:
        yield
    except windows.SystemCallError as error:
        raise (held_by_another_program() if error.code in _IN_USE else connection_failed(error)) from error
