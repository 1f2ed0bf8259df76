"""Looking for units on the ports and among the mounted volumes."""

import logging

from ..drive.search import find_cards, find_drives
from ..messages import Message
from ..ports import discovery
from ..ports.discovery import PORT, FoundUnit

__all__ = ["FoundUnit", "find_port", "find_units"]

log = logging.getLogger(__name__)


def find_units() -> list[FoundUnit]:
    """Return the units that are plugged in: on serial ports, on USB and as drives. Raises nothing if there is none."""
    return discovery.find_units(find_drives())


def find_port() -> str:
    """The port of the only unit. A memory card only gets a notice, since nothing tells which unit it is in."""
    drives = find_drives()
    port = discovery.find_port(drives)
    if port in (drive.port for drive in drives):
        for card in find_cards():
            if str(card) != port:
                log.warning(Message(f"The memory card at {card} is not included. Name it with ", PORT, " to use it."))
    return port
