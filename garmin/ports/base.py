"""What every port does."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..link.base import Link, Tap
from ..link.serial import SerialLink
from ..link.usb import UsbLink


@dataclass(frozen=True)
class PortInfo:
    """A port that this computer has."""

    name: str  # What to give as the port.
    adapter: str = ""
    same_as: str = ""  # The `usb:` port that reaches the same unit, if there is one.

    @property
    def is_bluetooth(self) -> bool:
        """Whether this looks like a Bluetooth port, which is tried only when it is named."""
        return "bluetooth" in f"{self.name} {self.adapter}".lower()


class Port(ABC):
    """An open line to a unit. Its methods raise PortError and nothing else."""

    transport = "serial"
    can_change_baud = True
    inputs: tuple[str, ...] = ()  # Files that the port reads, and that a recording must not replace.

    def __init__(self, name: str) -> None:
        self.name = name

    @abstractmethod
    def read(self, timeout: float) -> bytes:
        """The first bytes to arrive, or none after `timeout` seconds."""

    @abstractmethod
    def write(self, data: bytes) -> None: ...

    def set_baud(self, rate: int) -> None:  # noqa: B027
        """Change the rate, once all that was written has left."""

    def close(self) -> None:  # noqa: B027
        """Release the port."""

    def compute(self, work: Callable[[], Any]) -> Any:
        return work()

    def clock(self) -> float:
        """The time against which deadlines run. Simulations and replays have their own."""
        return time.monotonic()

    def link(self, tap: Tap | None = None) -> Link:
        return UsbLink(self.clock, tap) if self.transport == "usb" else SerialLink(self.clock, tap)
