"""Bytes in and out: serial ports, USB, recordings, and finding a unit. Internal."""

from importlib import import_module

from .base import Port

# Named, not imported: each loads only when used, and the simulator plugs in from above.
_SCHEMES = {"usb": "garmin.ports.usb", "replay": "garmin.ports.replay", "sim": "garmin.simulator"}
_ANY_OTHER = "garmin.ports.serial"


def open_port(name: str) -> Port:
    """Open a device path, a pyserial URL, `usb:`, `sim://MODEL` or `replay://FILE`."""
    scheme = name.partition(":")[0].lower() if ":" in name or name.lower() == "usb" else ""
    port: Port = import_module(_SCHEMES.get(scheme, _ANY_OTHER)).open_port(name)
    return port
