"""Comparing an archive with what a unit holds."""

from dataclasses import replace

from ...device.base import BaseDevice
from ...drive.download import DRIVE_KINDS
from ...drive.mounted import Drive
from ...edit.differences import Change, changes
from ...errors import TransferError
from ...link.exchange import Exchange, computed
from ...messages.words import counted, listed
from ...protocols.session import Progress
from ...upload.plan import DIFFERS, as_stored
from ..archive.files import DriveArchive
from ..archive.records import Archive, partial_notice
from ..capture import capture
from ..folder.latest import Candidate, for_unit
from ..history import is_same_unit
from ..history.files import changed_files
from ..restoring.files import plan_restore, reading
from ..restoring.planning import RestoreOptions, is_same_model
from ..results import Verification
from .allowances import as_converted, conversion, forget_times, with_cut_names
from .diff import changed_bytes


def checked(archive: Archive) -> Verification:
    return Verification(archive, notices=[partial_notice(archive)] if archive.gaps else [])


def verify_unit(
    gps: BaseDevice, choices: list[Candidate], maps: bool, progress: Progress | None
) -> Exchange[Verification]:
    archive = yield from for_unit(gps, choices)
    result = checked(archive)
    unit = yield from capture(gps, maps, progress)
    if unit.gaps:
        raise TransferError(f"The unit could not be compared with the archive. {next(iter(unit.gaps.values()))}")
    if not is_same_unit(archive, unit):
        result.notices.append(f"The archive is of {_who(archive)}, and this is {_who(unit)}.")
    if not (gps.drive and isinstance(unit, DriveArchive)):
        yield from computed(_compare_records, result, unit)
    elif isinstance(archive, DriveArchive) and is_same_model(archive, unit):
        result.changes = yield from computed(_changes_of_files, archive, unit)
    else:
        yield from _compare_by_restore(result, gps.drive, unit)
    return result


def _changes_of_files(old: DriveArchive, new: DriveArchive) -> list[Change]:
    """Years of activities take minutes to read, so those whose files are the same on both sides are not."""
    before, after = (
        {file.sha256 for file in one.files.manifest.files if file.role == "activities"} for one in (old, new)
    )
    one, other = (archive.files.data(without=before & after) for archive in (old, new))
    return [*changes(one, other, DRIVE_KINDS), *changed_files(old, new)]


def _compare_by_restore(result: Verification, drive: Drive, unit: DriveArchive) -> Exchange[None]:
    """The drive of another model lacks whatever a restore would give it."""
    with reading(result.archive) as read:
        plan = yield from plan_restore(drive, result.archive, read, unit, RestoreOptions(dry_run=True), None)
    result.changes = [Change("removed", item.kind, item.name) for item in plan.items]
    result.changes += [Change("removed", "file", copy.path.name) for copy in plan.copies]
    for note in plan.report.notes:
        if note.action == "omitted" and note.name:
            result.changes.append(Change("removed", note.kind, note.name))
        elif note.action == "omitted" and note.kind in drive.info.uploads:  # As when it has no room for more files.
            result.changes.append(Change("removed", note.kind, "", note.detail))
        elif note.action == "omitted":
            result.notices.append(f"Not compared: {note.detail}.")
        elif note.detail.startswith(DIFFERS):
            result.changes.append(Change("changed", note.kind, note.name, note.detail))
    result.notices.append("The archive is of another model, so only what a restore would give this one is looked for.")


def _compare_records(result: Verification, unit: Archive) -> None:
    archive = result.archive
    # A clock that was set since, or an option left off, must not make every date and name differ.
    ours, theirs = archive.contents, unit.contents
    theirs = replace(theirs, manifest=replace(theirs.manifest, rollover=ours.manifest.rollover))
    old, new = (one.data(theirs.manifest.encoding or ours.manifest.encoding) for one in (ours, theirs))
    is_other_model = archive.info.product_id != unit.info.product_id
    offered = unit.info.uploads if is_other_model else theirs.kinds
    kinds = [kind for kind in ours.kinds if kind != "almanac" and kind in offered]
    apart = [kind for kind in old.counts() if kind not in offered]
    omitted: list[Change] = []
    if plan := conversion(archive, unit):
        old, new = as_converted(plan, as_stored(theirs.store()))
        kinds += [kind for kind in old.counts() if kind not in kinds]
        omitted = [Change("removed", one.kind, one.name) for one in plan.report.notes if one.action == "omitted"]
        result.notices.append("What a restore converts for this model, and reports, does not count as a difference.")
    old, cut = with_cut_names(old, new, unit, is_other_model)
    if untimed := forget_times(old, new):
        lost = counted(untimed, "track point")
        result.notices.append(f"The unit has no times for {lost}, as after any restore. The archive has them.")
    if cut:
        result.notices.append(f"The unit has cut {counted(cut, 'name')} short.")
    if apart:
        reason = "cannot receive them as they are" if is_other_model else "does not offer them on this connection"
        result.notices.append(f"Not compared, since the unit {reason}: {listed(apart)}.")
    result.changes = [*changes(old, new, kinds), *(one for one in omitted if one.name)]
    if not plan:
        result.changes += changed_bytes(archive, unit)


def _who(archive: Archive) -> str:
    return f"the {archive.info.model} with id {archive.unit_id}" if archive.unit_id else f"the {archive.info.model}"
