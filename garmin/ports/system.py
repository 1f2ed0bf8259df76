"""What the operating system knows about ports: which exist, who holds one, and who may open it."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from .base import PortInfo

if TYPE_CHECKING:
    from serial.tools.list_ports_common import ListPortInfo

__all__ = ["PortInfo", "holders_of", "list_ports", "permission_remedy"]


def list_ports() -> list[PortInfo]:
    """The serial ports, and the Garmin units on USB."""
    from serial.tools.list_ports import comports

    from .usb import usb_ports

    return [*(PortInfo(port.device, _adapter(port)) for port in sorted(comports())), *usb_ports()]


def _adapter(port: "ListPortInfo") -> str:
    if port.vid is None:
        return "" if port.description in ("n/a", port.name) else port.description
    name = " ".join(filter(None, [port.manufacturer, port.product])) or port.description
    return f"{name} (USB {port.vid:04x}:{port.pid:04x})"


def holders_of(device: str) -> list[str]:
    """The other processes that have a device open, as far as Linux lets this user see."""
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
