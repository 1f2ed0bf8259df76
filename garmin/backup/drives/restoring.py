"""A restore onto a drive, and the comparison of a drive with an archive."""

from contextlib import AbstractContextManager, nullcontext
from functools import partial

from ...drive.download import STORED
from ...drive.mounted import Drive
from ...drive.plan import DIFFERS
from ...drive.upload import carry_out, read_holdings
from ...edit.differences import Change, changes
from ...link.exchange import Exchange, computed
from ...protocols.session import Progress
from ...protocols.unit import require
from ..archive import Archive
from ..planning import RestoreOptions
from ..restoring import Restoration, SafetyCopy
from .archive import DriveArchive, Reader
from .capture import capture
from .history import changed_files
from .planning import is_same_model, make_plan


def restore_drive(
    archive: Archive, drive: Drive, port: str, options: RestoreOptions, safety: SafetyCopy, progress: Progress | None
) -> Exchange[Restoration]:
    for kind in options.only:
        if kind != "icons" and (kind != "activities" or kind not in drive.info.downloads):
            require(drive.info, kind, upload=True)
    unit = yield from capture(drive, port, maps=options.maps, progress=progress)
    safety.require_whole(unit)
    holdings = yield from read_holdings(drive, progress)
    with _reading(archive) as read:
        plan, copies = yield from computed(partial(make_plan, archive, read, drive, unit, holdings, options))
        result = Restoration(plan.report, converted=not is_same_model(archive, unit))
        result.files = [str(copy.path) for copy in copies] + [str(file.path) for file in plan.files]
        if result.files and not options.dry_run:
            result.saved = yield from computed(partial(safety.make, unit))
        yield from carry_out(drive, plan, copies, progress)
    return result


def differences(archive: Archive, drive: Drive, unit: DriveArchive) -> Exchange[tuple[list[Change], list[str]]]:
    """From the archive to the drive, of which `unit` is a backup as it is now; and notices."""
    if isinstance(archive, DriveArchive) and is_same_model(archive, unit):
        return (yield from computed(partial(_changes, archive, unit))), []
    holdings = yield from read_holdings(drive, None)
    with _reading(archive) as read:
        options = RestoreOptions(dry_run=True)
        plan, copies = yield from computed(partial(make_plan, archive, read, drive, unit, holdings, options))
    found = [Change("removed", item.kind, item.name) for item in plan.items]
    found += [Change("removed", "file", copy.path.name) for copy in copies]
    for note in (note for note in plan.report.notes if note.name):
        if note.action == "omitted":
            found.append(Change("removed", note.kind, note.name))
        elif note.detail.startswith(DIFFERS):
            found.append(Change("changed", note.kind, note.name, note.detail))
    return found, ["The archive is of another model, so only what a restore would give this one is looked for."]


def _changes(old: DriveArchive, new: DriveArchive) -> list[Change]:
    """Years of activities take minutes to read, so those whose files are the same on both sides are not."""
    before, after = (
        {file.sha256 for file in one.files.manifest.files if file.role == "activities"} for one in (old, new)
    )
    one, other = (archive.files.data(without=before & after) for archive in (old, new))
    return [*changes(one, other, STORED), *changed_files(old, new)]


def _reading(archive: Archive) -> AbstractContextManager[Reader | None]:
    return archive.files.reading() if isinstance(archive, DriveArchive) else nullcontext()
