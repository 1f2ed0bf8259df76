"""Finding out why a unit does not answer, and whether all that it holds can be read."""

from ..ports.system import PortInfo, list_ports
from ..ports.usb import UDEV_RULE
from .finding import Finding
from .search import examine_all
from .steps import examine

__all__ = ["UDEV_RULE", "Finding", "PortInfo", "examine", "examine_all", "list_ports"]
