"""A restore onto a drive."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from ...drive.mounted import Drive
from ...drive.upload import carry_out
from ...link.exchange import Exchange, computed
from ...protocols.session import Progress
from ..archive.files import DriveArchive, Reader
from ..archive.records import Archive
from .drive_planning import is_same_model, make_plan
from .planning import RestoreOptions
from .result import Restoration


def restore_files(
    drive: Drive,
    archive: Archive,
    unit: DriveArchive,
    options: RestoreOptions,
    save_unit: Callable[[], Path | None],
    progress: Progress | None,
) -> Exchange[Restoration]:
    """`unit` is a backup of the drive as it is now, which `save_unit` saves if anything is to change."""
    with reading(archive) as read:
        plan, copies = yield from make_plan(archive, read, drive, unit, options, progress)
        result = Restoration(plan.report, converted=not is_same_model(archive, unit))
        result.files = [str(copy.path) for copy in copies] + [str(file.path) for file in plan.files]
        if result.files and not options.dry_run:
            result.saved = yield from computed(save_unit)
        yield from carry_out(drive, plan, copies, progress)
    return result


def reading(archive: Archive) -> AbstractContextManager[Reader | None]:
    return archive.files.reading() if isinstance(archive, DriveArchive) else nullcontext()
