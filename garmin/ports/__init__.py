"""Bytes in and out: serial ports, USB, recordings, and finding a unit. Internal."""

from importlib import import_module
from pathlib import Path

from .base import Port
from .folder import FolderPort, names_folder

# Named, not imported: each loads only when used, and the simulator plugs in from above.
_SCHEMES = {"usb": "garmin.ports.usb", "replay": "garmin.ports.replay", "sim": "garmin.simulator"}
_ANY_OTHER = "garmin.ports.serial"


def open_port(name: str) -> Port:
    """Open a device path, a pyserial URL, `usb:`, a drive's folder, `sim://MODEL` or `replay://FILE`."""
    scheme = name.partition(":")[0].lower() if ":" in name or name.lower() == "usb" else ""
    if scheme not in _SCHEMES and names_folder(name):
        return FolderPort(name, Path(name))
    port: Port = import_module(_SCHEMES.get(scheme, _ANY_OTHER)).open_port(name)
    return port
