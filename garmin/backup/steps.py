"""The steps of a backup and of a comparison that need the unit, for both faces and both sorts of unit."""

from collections.abc import Callable
from functools import partial

from ..device.base import BaseDevice
from ..link.exchange import Exchange, computed
from ..protocols.session import Progress
from .archive import Archive
from .capture import capture, require_owners_data
from .choosing import Candidate, for_unit
from .comparing import Verification, beside, compared
from .drives import capture as drive_capture
from .drives import restoring as drive_restoring


def read_unit(
    gps: BaseDevice, maps: bool, progress: Progress | None, on_interrupt: Callable[[Archive], object] | None = None
) -> Exchange[Archive]:
    if gps.drive:
        return drive_capture.capture(gps.drive, gps.port, maps=maps, progress=progress)
    require_owners_data(gps.session)
    return capture(gps.session, gps.port, maps=maps, progress=progress, on_interrupt=on_interrupt)


def verify(gps: BaseDevice, choices: list[Candidate], maps: bool, progress: Progress | None) -> Exchange[Verification]:
    archive = yield from for_unit(gps, choices)
    if not gps.drive:
        present = yield from capture(gps.session, gps.port, maps=maps, progress=progress)
        return (yield from computed(partial(compared, archive, present)))
    unit = yield from drive_capture.capture(gps.drive, gps.port, maps=maps, progress=progress)
    result = beside(archive, unit)
    result.changes, notices = yield from drive_restoring.differences(archive, gps.drive, unit)
    result.notices += notices
    return result
