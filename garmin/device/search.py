"""Looking for units on the ports and among the mounted volumes."""

from ..drive.search import find_drives
from ..ports import discovery
from ..ports.discovery import FoundUnit

__all__ = ["FoundUnit", "find_port", "find_units"]


def find_units() -> list[FoundUnit]:
    """Return the units that are plugged in: on serial ports, on USB and as drives. Raises nothing if there is none."""
    return discovery.find_units(find_drives())


def find_port() -> str:
    return discovery.find_port(find_drives())
