"""Reading all that a unit holds, over the protocol or from its drive."""

from collections.abc import Callable
from datetime import UTC, datetime

from ...device.base import BaseDevice
from ...link.exchange import Exchange
from ...protocols.session import Progress
from ..archive.records import Archive
from .files import capture_files
from .records import capture_records


def capture(
    gps: BaseDevice, maps: bool, progress: Progress | None, on_interrupt: Callable[[Archive], object] | None = None
) -> Exchange[Archive]:
    """If the unit fails midway, what had arrived makes a partial backup. After Ctrl-C, `on_interrupt` gets that."""
    time = datetime.now(UTC)
    if gps.drive:
        return capture_files(gps.drive, gps.port, time, maps, progress)
    return capture_records(gps.session, gps.port, time, maps, progress, on_interrupt)
