"""Garmin's USB interface through pyusb: the endpoints, the two pipes from the unit, and the kernel's driver."""

import errno
import math
from contextlib import suppress
from typing import Any

import usb.core
import usb.util

from ..errors import (
    GarminError,
    MissingDependencyError,
    PortBusyError,
    PortError,
    PortNotFoundError,
    PortPermissionError,
)
from ..link.ids import Packet
from ..link.usb import MAX_PACKET, Layer, UsbPid, pack
from .base import Port, PortInfo

VENDOR, PRODUCT = 0x091E, 0x0003
UDEV_RULE = 'SUBSYSTEM=="usb", ATTR{idVendor}=="091e", ATTR{idProduct}=="0003", GROUP="plugdev", TAG+="uaccess"'
_UDEV_REMEDY = f"Put this line in /etc/udev/rules.d/51-garmin.rules, then plug the unit in again:\n  {UDEV_RULE}"
_DATA_AVAILABLE = pack(Packet(UsbPid.DATA_AVAILABLE), Layer.USB)
_INTERFACE = 0
_WRITE_TIMEOUT_MS = 5000


class UsbPort(Port):
    transport = "usb"
    can_change_baud = False

    def __init__(self, name: str, device: Any) -> None:
        super().__init__(name)
        self._device = device
        self._detached = False
        self._in_bulk_phase = False
        try:
            self._claim()
        except BaseException as error:
            self.close()
            if isinstance(error, usb.core.USBError):
                raise _reason(error) from error
            raise

    def read(self, timeout: float) -> bytes:
        """The interrupt pipe is read until the unit says "data available", then the bulk pipe until it is empty."""
        deadline = self.clock() + timeout
        while True:
            pipe = self._bulk_in if self._in_bulk_phase else self._interrupt_in
            try:
                data = bytes(pipe.read(MAX_PACKET, max(1, math.ceil((deadline - self.clock()) * 1000))))
            except usb.core.USBTimeoutError:
                self._in_bulk_phase = self._in_bulk_phase and timeout < 1  # A long silence ends the phase too.
                return b""
            except usb.core.USBError as error:
                raise _reason(error) from error
            if data == _DATA_AVAILABLE or not data:
                self._in_bulk_phase = bool(data)
            else:
                return data
            if self.clock() >= deadline:
                return b""

    def write(self, data: bytes) -> None:
        try:
            self._bulk_out.write(data, _WRITE_TIMEOUT_MS)
            if len(data) % self._bulk_out.wMaxPacketSize == 0:
                self._bulk_out.write(b"", _WRITE_TIMEOUT_MS)  # Or the unit waits for the rest.
        except usb.core.USBError as error:
            raise _reason(error) from error

    def close(self) -> None:
        # A bulk phase that is left unread hangs the next program.
        deadline = self.clock() + 1
        with suppress(usb.core.USBError):
            while self._in_bulk_phase and self.clock() < deadline and self._bulk_in.read(MAX_PACKET, 200):
                pass
        with suppress(usb.core.USBError):
            usb.util.release_interface(self._device, _INTERFACE)
        if self._detached:
            with suppress(usb.core.USBError):
                self._device.attach_kernel_driver(_INTERFACE)
        usb.util.dispose_resources(self._device)

    def _claim(self) -> None:
        with suppress(NotImplementedError):  # Only Linux has such a driver, garmin_gps.
            if self._device.is_kernel_driver_active(_INTERFACE):
                self._device.detach_kernel_driver(_INTERFACE)
                self._detached = True
        interface = self._configuration()[_INTERFACE, 0]
        usb.util.claim_interface(self._device, _INTERFACE)
        self._bulk_out = _endpoint(interface, usb.util.ENDPOINT_OUT, usb.util.ENDPOINT_TYPE_BULK)
        self._bulk_in = _endpoint(interface, usb.util.ENDPOINT_IN, usb.util.ENDPOINT_TYPE_BULK)
        self._interrupt_in = _endpoint(interface, usb.util.ENDPOINT_IN, usb.util.ENDPOINT_TYPE_INTR)

    def _configuration(self) -> Any:
        """Setting the configuration when it is set already makes every second connection hang."""
        with suppress(usb.core.USBError):
            if (active := self._device.get_active_configuration()).bConfigurationValue == 1:
                return active
        self._device.set_configuration(1)
        return self._device.get_active_configuration()


def _endpoint(interface: Any, direction: int, kind: int) -> Any:
    for endpoint in interface:
        address, attributes = endpoint.bEndpointAddress, endpoint.bmAttributes
        if usb.util.endpoint_direction(address) == direction and usb.util.endpoint_type(attributes) == kind:
            return endpoint
    raise PortError("The USB device lacks an endpoint that Garmin's protocol needs. Is it in mass storage mode?")


def _reason(error: Any) -> PortError:
    if error.errno in (errno.EACCES, errno.EPERM):
        return PortPermissionError(f"Permission denied for the USB unit. {_UDEV_REMEDY}")
    if error.errno == errno.EBUSY:
        return PortBusyError(
            "The USB unit is busy: another program, or the kernel module garmin_gps, holds it. Close the program, or "
            "run `sudo modprobe -r garmin_gps`."
        )
    return PortError(f"The USB connection failed ({error.strerror}). Check the cable, and plug the unit in again.")


def _devices() -> list[Any]:
    try:
        return list(usb.core.find(find_all=True, idVendor=VENDOR))
    except usb.core.NoBackendError as error:
        raise MissingDependencyError(
            "USB needs the libusb library. Install it with `sudo apt install libusb-1.0-0` on Debian or Ubuntu, or "
            "`brew install libusb` on macOS; on Windows, install libusb-1.0.dll and the WinUSB driver."
        ) from error
    except usb.core.USBError as error:
        raise _reason(error) from error


def _name_of(device: Any) -> str:
    return f"usb:{device.bus}.{device.address}"


def usb_ports() -> list[PortInfo]:
    try:
        return [PortInfo(_name_of(device), "Garmin USB") for device in _devices() if device.idProduct == PRODUCT]
    except GarminError:
        return []  # Serial ports work without libusb.


def open_port(name: str) -> UsbPort:
    """`usb:` is the only unit; `usb:BUS.ADDRESS` is one of several."""
    devices = _devices()
    units = {_name_of(device): device for device in devices if device.idProduct == PRODUCT}
    chosen = [unit for unit in units if not name.partition(":")[2].strip("/") or unit == name.lower()]
    if len(chosen) == 1:
        return UsbPort(chosen[0], units[chosen[0]])
    if units:
        raise PortNotFoundError(f"{name} does not name one unit. Choose from {', '.join(units)}.")
    if devices:
        raise PortNotFoundError(
            "The Garmin on USB is acting as a drive. Copy its GPX or FIT files, or set its USB mode to Garmin Spanner."
        )
    raise PortNotFoundError(
        "No Garmin unit is on USB. Check that it is on and plugged in. A unit on a USB-serial adapter has a serial "
        "port instead; `garmin ports` lists those."
    )
