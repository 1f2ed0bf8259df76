"""The unit's end of a USB cable, as a pyusb back end, so that the driver's real USB code runs against it."""

import errno
from array import array
from collections import deque
from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any

import usb.backend
import usb.core

from ..link.ids import Packet, uint32
from ..link.usb import Layer, Unpacker, UsbPid, pack
from ..ports.usb import PRODUCT, VENDOR, UsbPort
from .port import VirtualClock
from .unit import Unit

ENDPOINT_SIZE = 64
_BULK, _INTERRUPT = 2, 3


class Descriptor(SimpleNamespace):
    """pyusb copies many fields that do not matter here."""

    def __getattr__(self, name: str) -> int:
        return 0


class Backend(usb.backend.IBackend):  # type: ignore[misc]
    def __init__(self, unit: Unit, clock: VirtualClock, addresses: tuple[int, int, int] = (0x81, 0x02, 0x83)) -> None:
        self.unit, self.clock = unit, clock
        self.configuration = 1
        self.kernel_driver_attached = True
        self.interrupt: deque[bytes] = deque()
        self.bulk: deque[bytes] = deque()
        self._endpoints = list(zip(addresses, (_INTERRUPT, _BULK, _BULK), strict=True))  # In, out, in.
        self._unpacker = Unpacker()
        self._unfinished = b""
        self._in_session = False
        self._next_fix = 0.0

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
        return device

    def close_device(self, handle: object) -> None:
        self._in_session = False

    def get_configuration(self, handle: object) -> int:
        return self.configuration

    def set_configuration(self, handle: object, value: int) -> None:
        self.configuration = value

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
        self._unfinished += data.tobytes()
        if not data or len(data) % ENDPOINT_SIZE:  # Only a short packet ends a transfer.
            transfer, self._unfinished = self._unfinished, b""
            for layer, packet in self._unpacker.feed(transfer):
                self.receive(layer, packet)
        return len(data)

    def intr_read(self, handle: object, endpoint: int, interface: int, buffer: "array[int]", timeout: int) -> int:
        deadline = self.clock.now + timeout / 1000
        if self.unit.streaming and self.unit.powered and not self.interrupt and self._next_fix <= deadline:
            self.clock.wait_until(self._next_fix)
            self._next_fix = self.clock.now + self.unit.options.fix_interval
            for data in map(pack, self.unit.fix_packets()):
                self.interrupt.extend(data[at : at + ENDPOINT_SIZE] for at in range(0, len(data), ENDPOINT_SIZE))
        return self._deliver(self.interrupt, buffer, deadline)

    def bulk_read(self, handle: object, endpoint: int, interface: int, buffer: "array[int]", timeout: int) -> int:
        return self._deliver(self.bulk, buffer, self.clock.now + timeout / 1000)

    def receive(self, layer: int, packet: Packet) -> None:
        unit = self.unit
        if layer == Layer.USB and packet.id == UsbPid.START_SESSION and unit.powered:
            self._in_session = True
            self.interrupt.append(pack(Packet(UsbPid.SESSION_STARTED, uint32(unit.unit_id)), Layer.USB))
        elif layer == Layer.APPLICATION and self._in_session and unit.survives(packet):
            if unit.is_request(packet) and self.bulk:
                self.bulk = deque([b""])
            unit.handle(packet)
            if replies := [pack(reply) for reply in unit.outbox if unit.survives(reply)]:
                self.interrupt.append(pack(Packet(UsbPid.DATA_AVAILABLE), Layer.USB))
                self.bulk.extend([*replies, b""])
            unit.outbox.clear()

    def _deliver(self, pipe: deque[bytes], buffer: "array[int]", deadline: float) -> int:
        if not pipe:
            self.clock.wait_until(deadline)
            raise usb.core.USBTimeoutError("Operation timed out", errno=errno.ETIMEDOUT)
        data = pipe.popleft()
        buffer[: len(data)] = array("B", data)
        return len(data)


class SimulatedUsbPort(UsbPort):
    def __init__(self, name: str, backend: Backend) -> None:
        self._backend = backend
        device: Any = usb.core.find(backend=backend)
        super().__init__(name, device)

    def clock(self) -> float:
        return self._backend.clock.now
