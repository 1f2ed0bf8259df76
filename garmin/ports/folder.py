"""A mounted drive in the place of a port, so that both faces run its steps as they run those of a protocol."""

import re
from contextlib import suppress
from pathlib import Path

from ..errors import PortError
from .base import Port


class FolderPort(Port):
    transport = "drive"
    can_change_baud = False

    def __init__(self, name: str, folder: Path) -> None:
        super().__init__(name)
        self.folder = folder

    def read(self, timeout: float) -> bytes:
        raise self._no_packets()

    def write(self, data: bytes) -> None:
        raise self._no_packets()

    def _no_packets(self) -> PortError:
        return PortError(f"{self.name} is a drive, which holds files and speaks no protocol.")


def names_folder(name: str) -> bool:
    """On Windows, asking whether COM3 is a folder would open the port."""
    if "://" in name or re.fullmatch(r"(?i)\W*com[0-9]+:?\s*", name):
        return False
    with suppress(OSError):
        return Path(name).is_dir()
    return False
