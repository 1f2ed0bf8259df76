"""A restore in its three steps: reading the unit, saving what it holds, and sending what it lacks."""

from pathlib import Path

from ...device.base import BaseDevice
from ...errors import DataError, TransferError
from ...link.exchange import Exchange, computed
from ...messages import Message, Remedy
from ...protocols.session import Progress
from ...protocols.unit.info import require
from ...storage import FilePath, check_writable, make_folder
from ..archive import free_name, save
from ..archive.files import DriveArchive
from ..archive.records import Archive
from ..capture import capture
from ..folder.latest import Candidate, for_unit
from ..results import Restoration
from .files import restore_files
from .planning import RestoreOptions
from .records import check_map, restore_records

_WITH_MAPS = Message("A backup made with ", Remedy("make", "maps", True), " includes one.")


def restore_unit(
    gps: BaseDevice,
    choices: list[Candidate],
    options: RestoreOptions,
    save_in: FilePath | None,
    progress: Progress | None,
) -> Exchange[Restoration]:
    archive = yield from for_unit(gps, choices)
    if options.maps and not archive.counts.get("map"):
        raise DataError(Message(f"{archive.path or 'The archive'} holds no map. ", _WITH_MAPS))
    stem = yield from computed(_stem_of_copy, archive, save_in, options.dry_run)
    for kind in options.only:
        if kind != "icons" and not (kind == "activities" and gps.drive and kind in gps.info.downloads):
            require(gps.info, kind, upload=True)
    if options.maps and not gps.drive:
        yield from check_map(gps.session, archive)
    unit = yield from capture(gps, options.maps, progress)
    if unit.gaps:
        reason = next(iter(unit.gaps.values()))
        raise TransferError(f"Nothing was changed, because what the unit holds could not be saved first. {reason}")

    def save_unit() -> Path | None:
        return save(unit, free_name(stem, unit)).path

    if gps.drive and isinstance(unit, DriveArchive):
        return (yield from restore_files(gps.drive, archive, unit, options, save_unit, progress))
    return (yield from restore_records(gps.session, archive, unit, options, save_unit, progress))


def _stem_of_copy(archive: Archive, save_in: FilePath | None, dry_run: bool) -> Path:
    """How the name of the unit's backup starts. Fails now if that could not be written."""
    source = archive.path or Path("backup")
    stem = Path(save_in or source.parent) / f"{source.stem}.before-restore"
    if not dry_run:
        if save_in:
            make_folder(save_in)
        check_writable(stem)
    return stem
