"""Finding out why a unit does not answer, and whether all that it holds can be read."""

from ..ports.system import PortInfo, list_ports
from ..ports.usb import UDEV_RULE
from .steps import Finding, examine

__all__ = ["UDEV_RULE", "Finding", "PortInfo", "examine", "list_ports"]
