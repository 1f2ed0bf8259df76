"""A unit's pipes through pyusb and libusb: on Linux, on macOS, and on Windows for those who have WinUSB."""

import errno
import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import usb.core
import usb.util

from ...errors import MissingDependencyError, PortBusyError, PortError, PortPermissionError
from ...link.usb import MAX_PACKET
from .port import Pipes, connection_failed, held_by_another_program

VENDOR, PRODUCT = 0x091E, 0x0003
UDEV_RULE = 'SUBSYSTEM=="usb", ATTR{idVendor}=="091e", ATTR{idProduct}=="0003", GROUP="plugdev", TAG+="uaccess"'
_UDEV_REMEDY = f"Put this line in /etc/udev/rules.d/51-garmin.rules, then plug the unit in again:\n  {UDEV_RULE}"
_NO_DRIVER = (
    "The unit is on USB, but the system has no driver through which it can be opened. On Windows, install Garmin's "
    "USB drivers, which also come with BaseCamp, and plug the unit in again."
)
_INTERFACE = 0


class LibusbPipes:
    def __init__(self, device: Any) -> None:
        self._device = device
        self._detached = False
        try:
            with _as_port_errors():
                interface = self._claim()
                self._bulk_out = _endpoint(interface, usb.util.ENDPOINT_OUT, usb.util.ENDPOINT_TYPE_BULK)
                self._bulk_in = _endpoint(interface, usb.util.ENDPOINT_IN, usb.util.ENDPOINT_TYPE_BULK)
                self._interrupt_in = _endpoint(interface, usb.util.ENDPOINT_IN, usb.util.ENDPOINT_TYPE_INTR)
        except BaseException:
            self.close()
            raise
        self.packet_size: int = self._bulk_out.wMaxPacketSize

    def read_interrupt(self, timeout: float) -> bytes | None:
        return _read(self._interrupt_in, timeout)

    def read_bulk(self, timeout: float) -> bytes | None:
        return _read(self._bulk_in, timeout)

    def write(self, data: bytes, timeout: float) -> None:
        with _as_port_errors():
            self._bulk_out.write(data, _milliseconds(timeout))

    def close(self) -> None:
        with suppress(usb.core.USBError, NotImplementedError):
            usb.util.release_interface(self._device, _INTERFACE)
        if self._detached:
            with suppress(usb.core.USBError):
                self._device.attach_kernel_driver(_INTERFACE)
        usb.util.dispose_resources(self._device)

    def _claim(self) -> Any:
        if sys.platform == "linux":  # Only it has a driver of its own for these units, garmin_gps.
            with suppress(NotImplementedError):
                if self._device.is_kernel_driver_active(_INTERFACE):
                    self._device.detach_kernel_driver(_INTERFACE)
                    self._detached = True
        # On macOS, some units work only once after a reset unless this is set each time. Elsewhere, setting it when
        # it is set already makes every second connection hang.
        if sys.platform == "darwin" or not self._is_configured():
            self._device.set_configuration(1)
        interface = self._device.get_active_configuration()[_INTERFACE, 0]
        usb.util.claim_interface(self._device, _INTERFACE)
        return interface

    def _is_configured(self) -> bool:
        try:
            return bool(self._device.get_active_configuration().bConfigurationValue == 1)
        except usb.core.USBError:
            return False


def units() -> dict[str, Callable[[], Pipes]]:
    """By port name, the call that opens each."""
    devices = (device for device in _garmins() if device.idProduct == PRODUCT)
    return {port_name(device.bus, device.address): partial(LibusbPipes, device) for device in devices}


def has_drive() -> bool:
    return any(device.idProduct != PRODUCT for device in _garmins())


def port_name(bus: int, address: int) -> str:
    return f"usb:{bus}.{address}"


def is_forbidden(name: str) -> bool:
    """Whether Linux would deny this user the unit of this port name."""
    bus, _, address = name.removeprefix("usb:").partition(".")
    node = Path("/dev/bus/usb", bus.zfill(3), address.zfill(3))
    return node.exists() and not os.access(node, os.R_OK | os.W_OK)


def _garmins() -> list[Any]:
    try:
        with _as_port_errors():
            return list(usb.core.find(find_all=True, backend=_packaged_backend(), idVendor=VENDOR))
    except usb.core.NoBackendError as error:
        if sys.platform in ("win32", "darwin"):
            remedy = "`pip install libusb-package`"
        else:
            remedy = "`sudo apt install libusb-1.0-0` on Debian or Ubuntu"
        raise MissingDependencyError(f"The libusb library is missing. Install it with {remedy}.") from error


def _packaged_backend() -> Any:
    """The libusb that is installed with us where the system has none. None leaves the search to pyusb."""
    try:
        import libusb_package
    except ImportError:
        return None
    return libusb_package.get_libusb1_backend()


def _endpoint(interface: Any, direction: int, kind: int) -> Any:
    for endpoint in interface:
        address, attributes = endpoint.bEndpointAddress, endpoint.bmAttributes
        if usb.util.endpoint_direction(address) == direction and usb.util.endpoint_type(attributes) == kind:
            return endpoint
    raise PortError("The USB device lacks an endpoint that Garmin's protocol needs. Is it in mass storage mode?")


def _read(endpoint: Any, timeout: float) -> bytes | None:
    with _as_port_errors(), suppress(usb.core.USBTimeoutError):
        return bytes(endpoint.read(MAX_PACKET, _milliseconds(timeout)))
    return None


def _milliseconds(timeout: float) -> int:
    return max(1, math.ceil(timeout * 1000))  # To libusb, 0 means for ever.


@contextmanager
def _as_port_errors() -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:  # How pyusb reports a device that libusb can list but not open.
        raise PortError(_NO_DRIVER) from error
    except usb.core.USBError as error:
        raise _reason(error) from error


def _reason(error: Any) -> PortError:
    denied, busy = error.errno in (errno.EACCES, errno.EPERM), error.errno == errno.EBUSY
    if sys.platform in ("win32", "darwin"):
        if denied or busy:  # These report a unit that is in use as "access denied".
            return held_by_another_program()
        if error.errno == errno.ENOENT and sys.platform == "win32":
            return PortError(_NO_DRIVER)
    elif denied:
        return PortPermissionError(f"Permission denied for the USB unit. {_UDEV_REMEDY}")
    elif busy:
        return PortBusyError(
            "The USB unit is busy: another program, or the kernel module garmin_gps, holds it. Close the program, or "
            "run `sudo modprobe -r garmin_gps`."
        )
    return connection_failed(error.strerror)
