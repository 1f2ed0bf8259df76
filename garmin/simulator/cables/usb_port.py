"""A simulated USB unit as a pyusb back end, so that the driver's real USB code runs against it."""

import errno
import sys
from array import array
from collections import deque
from collections.abc import Iterable
from types import SimpleNamespace

import usb.backend
import usb.core

from ...link.usb import Unpacker
from ...ports.usb.libusb import PRODUCT, VENDOR, LibusbPipes
from ...ports.usb.port import UsbPort
from ..unit.protocols import Unit
from .serial_port import VirtualClock
from .usb_side import ENDPOINT_SIZE, UsbSide

_BULK, _INTERRUPT = 2, 3


class Descriptor(SimpleNamespace):
    """pyusb copies many fields that do not matter here."""

    def __getattr__(self, name: str) -> int:
        return 0


class Backend(UsbSide, usb.backend.IBackend):  # type: ignore[misc]
    def __init__(self, unit: Unit, clock: VirtualClock, addresses: tuple[int, int, int] = (0x81, 0x02, 0x83)) -> None:
        super().__init__(unit)
        self.clock = clock
        self._pause_ends = 0.0
        self.configuration = 1
        self.kernel_driver_attached = sys.platform == "linux"
        self._endpoints = list(zip(addresses, (_INTERRUPT, _BULK, _BULK), strict=True))  # In, out, in.

    def enumerate_devices(self) -> Iterable[object]:
        return [self]

    def get_device_descriptor(self, device: object) -> Descriptor:
        return Descriptor(idVendor=VENDOR, idProduct=PRODUCT, bNumConfigurations=1, bus=1, address=7)

    def get_configuration_descriptor(self, device: object, index: int) -> Descriptor:
        return Descriptor(bConfigurationValue=1, bNumInterfaces=1)

    def get_interface_descriptor(self, device: object, interface: int, alternative: int, _: int) -> Descriptor:
        if interface or alternative:
            raise IndexError
        return Descriptor(bNumEndpoints=len(self._endpoints))

    def get_endpoint_descriptor(self, device: object, index: int, *_: int) -> Descriptor:
        address, kind = self._endpoints[index]
        return Descriptor(bEndpointAddress=address, bmAttributes=kind, wMaxPacketSize=ENDPOINT_SIZE)

    def open_device(self, device: object) -> object:
        self.connect()
        return device

    def close_device(self, handle: object) -> None:
        self.disconnect()

    def get_configuration(self, handle: object) -> int:
        return self.configuration

    def set_configuration(self, handle: object, value: int) -> None:
        self.configuration = value
        self.configure()

    def claim_interface(self, handle: object, interface: int) -> None:
        if self.kernel_driver_attached:
            raise usb.core.USBError("Resource busy", errno=errno.EBUSY)

    def release_interface(self, handle: object, interface: int) -> None:
        pass

    def is_kernel_driver_active(self, handle: object, interface: int) -> bool:
        return self.kernel_driver_attached

    def detach_kernel_driver(self, handle: object, interface: int) -> None:
        self.kernel_driver_attached = False

    def attach_kernel_driver(self, handle: object, interface: int) -> None:
        self.kernel_driver_attached = True

    def bulk_write(self, handle: object, endpoint: int, interface: int, data: "array[int]", timeout: int) -> int:
        self._await_unit(self.clock.now + timeout / 1000)
        self.hear(data.tobytes())
        self._note_records(data.tobytes())
        return len(data)

    def intr_read(self, handle: object, endpoint: int, interface: int, buffer: "array[int]", timeout: int) -> int:
        deadline = self.clock.now + timeout / 1000
        if self.is_fix_due(deadline):
            self.clock.wait_until(self.next_fix)
            self.send_fix(self.clock.now)
        return self._deliver(self.interrupt, buffer, deadline)

    def bulk_read(self, handle: object, endpoint: int, interface: int, buffer: "array[int]", timeout: int) -> int:
        return self._deliver(self.bulk, buffer, self.clock.now + timeout / 1000)

    def _deliver(self, pipe: deque[bytes], buffer: "array[int]", deadline: float) -> int:
        self._await_unit(deadline, has_data=bool(pipe))
        data = pipe.popleft()
        self._note_records(data)
        buffer[: len(data)] = array("B", data)
        return len(data)

    def _await_unit(self, deadline: float, *, has_data: bool = True) -> None:
        if not has_data or self._pause_ends > deadline:
            self.clock.wait_until(deadline)
            raise usb.core.USBTimeoutError("Operation timed out", errno=errno.ETIMEDOUT)
        if self._pause_ends > self.clock.now:
            self.clock.wait_until(self._pause_ends)

    def _note_records(self, transfer: bytes) -> None:
        if self.unit.options.pause:
            for _, packet in Unpacker().feed(transfer):
                self._pause_ends = self.clock.now + self.unit.pause_at(packet)


class SimulatedUsbPort(UsbPort):
    def __init__(self, name: str, backend: Backend) -> None:
        self._backend = backend
        super().__init__(name, LibusbPipes(usb.core.find(backend=backend)))

    def clock(self) -> float:
        return self._backend.clock.now
