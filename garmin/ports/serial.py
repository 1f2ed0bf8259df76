"""Serial ports and pyserial's URLs, with the reason in plain words when one cannot be opened."""

import errno
import os
import re
import select
import sys
import time
from contextlib import suppress
from pathlib import Path

import serial

from ..errors import PortBusyError, PortError, PortNotFoundError, PortPermissionError
from ..link.serial import DEFAULT_BAUD
from ..messages import Message, Remedy
from . import system
from .base import Port

_POLL_INTERVAL = 0.02
_WRITE_TIMEOUT = 5.0
_COM_NAME = re.compile(r"(?i)com\d+")
_FAILURES: tuple[type[Exception], ...] = (OSError, ValueError)
if os.name == "posix":
    import termios

    _FAILURES += (termios.error,)


class SerialPort(Port):
    """Any port that pyserial can open."""

    def __init__(self, name: str, connection: serial.Serial) -> None:
        super().__init__(name)
        self.connection = connection
        self.can_change_baud = not name.startswith("socket://")  # A plain socket cannot tell the far end.

    def read(self, timeout: float) -> bytes:
        # Setting pyserial's timeout reconfigures the port, which is slow, so it stays short and we loop.
        deadline = time.monotonic() + timeout
        try:
            while True:
                data = self.connection.read(self.connection.in_waiting or 1)
                if data or time.monotonic() >= deadline:
                    return data
        except _FAILURES as error:
            raise self.lost(error) from error

    def write(self, data: bytes) -> None:
        try:
            self.connection.write(data)
        except _FAILURES as error:
            raise self.lost(error) from error

    def set_baud(self, rate: int) -> None:
        try:
            self.connection.flush()
            self.connection.baudrate = rate
        except _FAILURES as error:
            problem = f"{self.name} cannot be set to {rate} baud ({error})."
            raise PortError(Message(problem, " Use ", Remedy("connect", "baud", DEFAULT_BAUD), ".")) from error

    def close(self) -> None:
        with suppress(*_FAILURES):
            self.connection.close()

    def lost(self, cause: object) -> PortError:
        if "returned no data" in str(cause):  # pyserial's words for it mean nothing to an owner.
            cause = "the cable was pulled, or another program uses the port"
        return PortError(f"The connection through {self.name} was lost ({cause}). Check the cable or the network.")


class DescriptorPort(SerialPort):
    """A device or socket on POSIX. Using its descriptor directly takes a third of the system calls."""

    def __init__(self, name: str, connection: serial.Serial) -> None:
        super().__init__(name, connection)
        self._descriptor = connection.fileno()

    def read(self, timeout: float) -> bytes:
        try:
            if not select.select([self._descriptor], [], [], timeout)[0]:
                return b""
            if data := os.read(self._descriptor, 4096):
                return data
        except BlockingIOError:
            return b""
        except OSError as error:
            raise self.lost(error.strerror) from error
        raise self.lost("it was unplugged or closed, or another program is reading it")

    def write(self, data: bytes) -> None:
        try:
            data = data[os.write(self._descriptor, data) :]
        except BlockingIOError:
            pass
        except OSError as error:
            raise self.lost(error.strerror) from error
        if data:
            super().write(data)


def open_port(name: str) -> SerialPort:
    name = spelled_out(name)
    try:
        connection = serial.serial_for_url(name, DEFAULT_BAUD, timeout=_POLL_INTERVAL, exclusive=True, do_not_open=True)
        if not name.startswith("rfc2217://"):  # pyserial has no write timeout there.
            connection.write_timeout = _WRITE_TIMEOUT
        connection.open()
        connection.reset_input_buffer()
    except _FAILURES as error:
        raise _reason(name, error) from error
    if "://" not in name:
        _ask_for_low_latency(connection)
    has_descriptor = os.name == "posix" and ("://" not in name or name.startswith("socket://"))
    return DescriptorPort(name, connection) if has_descriptor else SerialPort(name, connection)


def spelled_out(name: str) -> str:
    """Accept the obvious variants: `ttyUSB0`, `/dev/ttyUSB0:`, `com3:`."""
    bare = name.strip().rstrip(":")
    if sys.platform != "win32":  # On Windows a port's name is no path, and asking whether it exists would open it.
        with suppress(OSError):  # Opening the port will tell what is wrong.
            if "://" in name or Path(name).exists():
                return name
            for path in bare, f"/dev/{bare}", f"/{bare}":
                if bare and Path(path).is_char_device():
                    return path
    return bare.upper() if _COM_NAME.fullmatch(bare) else name


def _ask_for_low_latency(connection: serial.Serial) -> None:
    """FTDI adapters otherwise hold every short packet for 16 ms, which can quadruple the time of a transfer."""
    if sys.platform == "linux":
        with suppress(*_FAILURES):  # Most other ports have no such setting.
            connection.set_low_latency_mode(True)


def _reason(name: str, error: Exception) -> PortError:
    if "://" in name:
        cause = error.__context__ or error
        return PortNotFoundError(f"Cannot connect to {name} ({cause}). Check the address, and that its server runs.")
    code, text = getattr(error, "errno", None), str(error)
    # On Windows, pyserial gives only text, and "access denied" means that the port is in use.
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in text:
        present = ", ".join(port.name for port in system.list_ports())
        hint = f"This computer has {present}." if present else "No serial port is present; is the adapter plugged in?"
        remedy = "Leave out the port to have the unit looked for."
        return PortNotFoundError(f"The port {name} does not exist. {hint} {remedy}")
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        holder = ", ".join(system.holders_of(name)) or "another program"
        return PortBusyError(f"The port {name} is busy: {holder} is using it. Close that and try again.")
    if code in (errno.EACCES, errno.EPERM):
        return PortPermissionError(f"Permission denied for the port {name}. {system.permission_remedy(name)}")
    return PortError(f"{name} is not a usable serial port ({text}). `garmin ports` lists those that are.")
