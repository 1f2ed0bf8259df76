"""What the operating system knows: which ports and volumes exist, who holds a port, and who may open it."""

import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from .base import PortInfo

if TYPE_CHECKING:
    from serial.tools.list_ports_common import ListPortInfo

__all__ = ["PortInfo", "holders_of", "list_mtp_units", "list_ports", "list_volumes", "permission_remedy", "unsearched"]

USB_DEVICES = Path("/sys/bus/usb/devices")


def list_ports() -> list[PortInfo]:
    """Return the serial ports, and the Garmin units on USB. Those that cannot be listed are left out."""
    from .usb import usb_ports

    units = usb_ports()
    ports, _ = _serial_ports()
    return [*(PortInfo(port.device, _adapter(port), _same_unit(port, units)) for port in ports), *units]


def list_volumes() -> list[Path]:
    """The roots of the mounted disks, and of what GNOME has mounted of Garmin units that speak only MTP."""
    import psutil

    volumes = []
    with suppress(OSError, psutil.Error):
        # An empty card reader has no file system, and a network drive that is down would hold up the search.
        disks = [disk for disk in psutil.disk_partitions() if disk.fstype and "remote" not in disk.opts]
        volumes += [Path(disk.mountpoint) for disk in disks]
    if runtime := os.environ.get("XDG_RUNTIME_DIR"):
        with suppress(OSError):
            mounts = [path for path in Path(runtime, "gvfs").glob("mtp:*") if re.search("(?i)garmin|091e", path.name)]
            volumes += [storage for mount in mounts for storage in mount.iterdir()]
    return list(dict.fromkeys(volumes))


def list_mtp_units() -> list[str]:
    """The Garmin units on USB that offer their files by MTP and not as a disk. Only Linux tells."""
    units = []
    for interface in USB_DEVICES.glob("*:*/interface") if sys.platform == "linux" else ():
        device = USB_DEVICES / interface.parent.name.partition(":")[0]
        with suppress(OSError, ValueError):
            if "MTP" in interface.read_text() and (device / "idVendor").read_text().strip() == "091e":
                units.append(f"USB 091e:{(device / 'idProduct').read_text().strip()}")
    return units


def unsearched() -> list[str]:
    """A sentence for each kind of port that `list_ports` could not look for."""
    from .usb import search

    _, serial_failure = _serial_ports()
    sentences = [f"The serial ports could not be listed ({serial_failure})."] if serial_failure else []
    if usb_failure := search().failure:
        sentences.append(f"USB could not be searched. {usb_failure}")
    return sentences


def _serial_ports() -> tuple[list["ListPortInfo"], Exception | None]:
    try:
        from serial.tools.list_ports import comports

        return sorted(comports()), None
    except Exception as error:  # pyserial fails in many ways: for a device that has just gone, or under Wine.
        return [], error


def _adapter(port: "ListPortInfo") -> str:
    if port.vid is not None:
        name = " ".join(filter(None, [port.manufacturer, port.product])) or port.description
        return f"{name} (USB {port.vid:04x}:{port.pid:04x})"
    if (port.hwid or "").startswith("BTH") or port.device.startswith("/dev/rfcomm"):
        return "Bluetooth"
    if sys.platform == "darwin" and "usb" not in port.device.lower():
        return "Bluetooth or internal"  # macOS names such a port after the paired device, and tells no more.
    return "" if port.description in ("n/a", port.name) else port.description


def _same_unit(port: "ListPortInfo", units: list[PortInfo]) -> str:
    """Linux's garmin_gps gives a unit on USB a serial port too. This is that unit's other name."""
    from .usb.libusb import PRODUCT, VENDOR, port_name

    if (port.vid, port.pid) != (VENDOR, PRODUCT) or not units:
        return ""
    with suppress(OSError, ValueError):
        if folder := getattr(port, "usb_device_path", None):
            return port_name(*(int(Path(folder, name).read_text()) for name in ("busnum", "devnum")))
    return units[0].name


def holders_of(device: str) -> list[str]:
    """The other processes that have a device open, as far as Linux lets this user see."""
    if sys.platform != "linux":  # On Windows, even resolving the name would open the port.
        return []
    target, holders = os.path.realpath(device), []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            files = {_target_of(descriptor) for descriptor in (process / "fd").iterdir()}
            owns_the_pty = target.startswith("/dev/pts/") and files & {"/dev/ptmx", "/dev/pts/ptmx"}
            if target in files and not owns_the_pty and process.name != str(os.getpid()):
                holders.append(f"{(process / 'comm').read_text().strip()} (process {process.name})")
    return holders


def _target_of(descriptor: Path) -> str:
    try:
        return str(descriptor.readlink())
    except OSError:  # It was closed meanwhile.
        return ""


def permission_remedy(device: str) -> str:
    try:
        group = Path(device).group()
    except (OSError, KeyError, NotImplementedError):
        group = "root"
    if group == "root":
        return "Ask the administrator to let you read and write it."
    return f"Join its group with `sudo usermod -aG {group} $USER`, then log in again."
