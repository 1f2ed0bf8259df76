"""Garmin units on USB: finding them through Garmin's driver on Windows and through libusb, and opening one."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field

from ...errors import GarminError, PortNotFoundError
from ..base import PortInfo
from . import libusb
from .libusb import UDEV_RULE
from .port import Pipes, UsbPort

__all__ = ["UDEV_RULE", "open_port", "search", "usb_ports"]


@dataclass
class Search:
    units: dict[str, Callable[[], Pipes]] = field(default_factory=dict)  # By port name, the call that opens each.
    has_drive: bool = False
    failure: GarminError | None = None  # Why a unit may have been missed.


def search() -> Search:
    """Look for units without opening any."""
    found = Search()
    if sys.platform == "win32":
        from . import garmin_driver

        try:
            found.units = garmin_driver.units()
        except GarminError as error:
            found.failure = error
        if found.units:
            return found  # libusb would list the same units again, and cannot open them.
    try:
        found.units, found.has_drive = libusb.units(), libusb.has_drive()
    except GarminError as error:
        found.failure = found.failure or error
    return found


def usb_ports() -> list[PortInfo]:
    return [PortInfo(name, "Garmin USB") for name in search().units]


def open_port(name: str) -> UsbPort:
    """`usb:` is the only unit; a name from `usb_ports` is one of several."""
    found = search()
    chosen = [unit for unit in found.units if not name.partition(":")[2].strip("/") or unit == name.lower()]
    if len(chosen) == 1:
        return UsbPort(chosen[0], found.units[chosen[0]]())
    if found.units:
        raise PortNotFoundError(f"{name} does not name one unit. Choose from {', '.join(found.units)}.")
    if found.failure:
        raise found.failure
    if found.has_drive:
        raise PortNotFoundError(
            "The Garmin on USB is acting as a drive. Leave out the port, or name the drive's folder as the port."
        )
    raise PortNotFoundError(
        "No Garmin unit is on USB. Check that it is on and plugged in. A unit on a USB-serial adapter has a serial "
        "port instead; `garmin ports` lists those."
    )
