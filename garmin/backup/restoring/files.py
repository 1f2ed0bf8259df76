"""A restore of any archive onto a drive.

A file goes back as it is if the unit has nothing of it and can take all of it. Any other data goes through the planner.
"""

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from pathlib import Path

from ...drive.download import DRIVE_KINDS
from ...drive.layout import GARMIN
from ...drive.mounted import Drive
from ...drive.new_files import plan_files
from ...drive.plan import NEVER_CHANGED, DrivePlan, NewFile
from ...drive.upload import carry_out, empty_plan
from ...edit.identity import Namesakes
from ...errors import UnsupportedError
from ...link.exchange import Exchange, computed
from ...messages.words import counted
from ...model import Collection
from ...protocols.session import Progress
from ...upload.sendable import left_out, sendable_part
from ..archive.files import DriveArchive, Reader
from ..archive.records import Archive
from ..results import Restoration
from .copying import FileCopier
from .planning import RestoreOptions, is_same_model, note_damaged_records, note_gaps, usable_data

_ANY_LENGTH = 255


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
        plan = yield from plan_restore(drive, archive, read, unit, options, progress)
        result = Restoration(plan.report, converted=not is_same_model(archive, unit))
        if (plan.copies or plan.files) and not options.dry_run:
            result.saved = yield from computed(save_unit)
        paths = yield from carry_out(drive, plan, progress)
    result.files = list(map(str, paths))
    return result


def reading(archive: Archive) -> AbstractContextManager[Reader | None]:
    """The files that a plan copies stay in the archive, so they can be read only within this block."""
    return archive.files.reading() if isinstance(archive, DriveArchive) else nullcontext()


def plan_restore(
    drive: Drive,
    archive: Archive,
    read: Reader | None,
    unit: DriveArchive,
    options: RestoreOptions,
    progress: Progress | None,
) -> Exchange[DrivePlan]:
    plan = yield from empty_plan(drive, options.for_upload(), progress)

    def fill() -> None:
        note_gaps(plan, archive, options)
        if isinstance(archive, DriveArchive) and read:
            if is_same_model(archive, unit):  # A name that it has written is one that it can hold.
                plan.limits = replace(plan.limits, name_length=_ANY_LENGTH, title_length=_ANY_LENGTH)
            data = FileCopier(plan, archive, read, unit, options).rest
        else:
            note_damaged_records(plan, archive, options)
            _add_icons_and_map(plan, archive, drive, options)
            data = archive.contents.data()
        data = usable_data(plan, archive, drive.info, data, options)
        _convert(plan, _without_held(plan, data), options.only_data)

    yield from computed(fill)
    return plan


def _without_held(plan: DrivePlan, data: Collection) -> Collection:
    """What the unit has is no loss, even if it could not be sent."""
    lacking = replace(data)
    for kind in DRIVE_KINDS:
        if kind == "activities":  # They go back only as files.
            continue
        held = Namesakes(plan.held.items(kind))
        setattr(lacking, kind, [item for item in data.items(kind) if item not in held.of(item)])
        plan.report.unchanged += Counter({kind: len(data.items(kind)) - len(lacking.items(kind))})
    return lacking


def _convert(plan: DrivePlan, data: Collection, only: tuple[str, ...]) -> None:
    try:
        chosen, notes = sendable_part(data, plan.info, only, plan.options)
    except UnsupportedError:  # A restore gives back all else that it can.
        reasons = {kind: str(plan.info.obstacle(kind, upload=True)) for kind in data.counts()}
        chosen, notes = Collection(), [left_out(kind, count, reasons[kind]) for kind, count in data.counts().items()]
    plan.report.notes += notes
    plan_files(plan, chosen)


def _add_icons_and_map(plan: DrivePlan, archive: Archive, drive: Drive, options: RestoreOptions) -> None:
    """Those of a unit that speaks the protocol."""
    if archive.icons and options.include("icons"):
        icons = counted(len(archive.icons), "icon")
        plan.note("icons", "", "altered", f"{icons} left out: a drive has no slots for them")
    if options.maps and archive.map:
        if drive.volume.find(path := GARMIN / "gmapsupp.img"):
            plan.note("map", "", "kept", f"the unit has a {path.name} already; {NEVER_CHANGED} first")
        else:
            plan.copies.append(NewFile.of(path, archive.map))
